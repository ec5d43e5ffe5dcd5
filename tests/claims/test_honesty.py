"""A verdict says no more than is known: of each conclusion, of each dimension, and of each branch of a method."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactopt
from exactopt import limits
from exactopt.arithmetic.operations import entries
from exactopt.claims.testing.branches import branching_problems
from exactopt.methods.driver import drive
from exactopt.methods.events import Note
from exactopt.methods.work import Work
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import Problem

SR1 = {"given": "B=spd, s=vector, y=vector", "let": "Bnew = @sr1-direct", "assume": "y'*s > 0"}
# Each false one fails only where a true one has no value.
MEMBERS = ["t != 0", "t/t == 1", "t >= 0", "sqrt(t)^2 == t", "t != 1", "u*(t - 1) == 1", "t^2 >= 0"]
SCALARS = {"given": "t=scalar", "let": "u = 1/(t - 1)"}


@pytest.fixture(scope="module")
def alone():
    return {member: exactopt.prove(**SCALARS, claim=member) for member in MEMBERS}


@settings(max_examples=12)
@given(st.lists(st.sampled_from(MEMBERS), min_size=2, max_size=3, unique=True))
def test_a_list_is_proved_only_if_each_member_is_proved_alone(alone, members):
    together = exactopt.prove(**SCALARS, claim=members)
    assert (together.verdict == "proved") == all(alone[member].verdict == "proved" for member in members)
    if together.verdict == "proved":
        assert {*together.side_conditions} == {text for member in members for text in alone[member].side_conditions}


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "cg", "claim": ["g[k]'*p[k] != 0", "g[k] != 0"]},
        {"method": "cg", "let": "slope = g[k]'*p[k]", "claim": "g[k] != 0"},
        {**SR1, "claim": ["Bnew*s == y", "(y - B*s)'*s != 0"]},
        {"method": "sr1", "claim": "B[n] == A"},
        {"method": "cg", "claim": "steps <= 9"},
    ],
)
def test_claims_that_fail_only_in_a_corner_are_refuted(keys):
    assert exactopt.prove(**keys).verdict == "refuted"


def test_a_dimension_in_which_the_assumptions_cannot_hold_is_not_listed():
    orthogonal = ["u'*v == 0", "u != 0", "v != 0"]
    result = exactopt.prove(given="u=vector, v=vector", assume=orthogonal, claim="det(u*u' + v*v') >= 0")
    assert result.dimensions == [2, 3]


@pytest.mark.parametrize(("expect", "status"), [("proved", 0), ("proved for every n", 1)])
def test_a_proof_for_small_n_does_not_meet_the_stronger_expectation(cli, tmp_path, expect, status):
    text = f'given = "u=vector"\nclaim = "det(u*u\') >= 0"\nexpect = "{expect}"'
    (path := tmp_path / "claim.toml").write_text(text, encoding="utf-8")
    assert cli("prove", path).status == status


def test_the_search_reaches_each_branch_of_sr1():
    notes, early = set(), False
    for A, b in branching_problems():
        drive(work := Work(Problem(Quadratic.of(A, b, 0), b - b, "sr1", options={"form": "direct"})))
        notes |= {event.text for step in work.events for event in step if isinstance(event, Note)}
        early |= work.k < len(entries(b))
    assert early
    for branch in ("denominator is zero", "threshold", "is reset"):
        assert any(branch in note for note in notes)


def test_an_attempt_ends_when_its_counted_work_is_spent(monkeypatch):
    monkeypatch.setattr(limits, "PROOF_WORK", 100)
    assert exactopt.prove("kantorovich").verdict == "held"
