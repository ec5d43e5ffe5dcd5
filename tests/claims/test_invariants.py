"""No invariant is trusted: each is proved, each holds on real runs, and a corrupted one has no proof."""

from dataclasses import replace

import pytest

from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR
from exactopt.claims.proving.fractions import TooHard
from exactopt.claims.proving.induction.invariants import Invariants
from exactopt.claims.proving.induction.rules import NAMES, rules_of
from exactopt.claims.proving.induction.whole_runs import theories_of
from exactopt.methods.invariants.records import Role
from exactopt.terms.text import term_text

RUNS = [("steepest",), ("cg",), ("dfp",), ("bfgs",), ("sr1",), ("cg", "bfgs")]
OPPOSITE = {">": "<", "<": ">", "!=": "=="}


def rules_for(methods, beta="fr", any_start=False):
    return rules_of(*theories_of(methods, {"beta": beta}, any_start))


def own_rules(methods):
    """Those that no earlier entry of RUNS has in the same words and with the same hints."""
    earlier = {rule.invariant for other in RUNS[: RUNS.index(methods)] for rule in rules_for(other)}
    rules = rules_for(methods)
    return rules, [rule for rule in rules if rule.invariant not in earlier]


def corrupted(rules, rule):
    left, operator, right = term_text(rule.relation.left), rule.relation.operator, term_text(rule.relation.right)
    if rule.is_formula:
        text = f"{left} = 2*({right})"
    elif operator == "==":
        extra = {SCALAR: "1", COLUMN: "b", MATRIX: "A"}[NAMES.compared(rule.relation)]
        text = f"{left} == {extra}" if right == "0" else f"{left} == {right} + {extra}"
    else:
        text = f"{left} <= {right} - 1" if operator == "<=" else f"{left} {OPPOSITE[operator]} {right}"
    changed = replace(rule, invariant=replace(rule.invariant, text=text))
    return changed, Invariants(tuple(changed if each is rule else each for each in rules))


@pytest.mark.parametrize("methods", RUNS, ids="-".join)
def test_each_invariant_is_proved_and_fails_once_corrupted(methods):
    rules, own = own_rules(methods)
    Invariants(rules).support(rule for rule in rules if not rule.ending)
    for rule in (rule for rule in own if rule.invariant.role == Role.LEMMA):
        changed, invariants = corrupted(rules, rule)
        with pytest.raises(TooHard):
            invariants.proof_of(changed)


@pytest.mark.parametrize("methods", RUNS[:-1], ids="-".join)
def test_a_corrupted_formula_breaks_the_proof(methods):
    rules, own = own_rules(methods)
    for rule in (rule for rule in own if rule.is_formula):
        _, invariants = corrupted(rules, rule)
        name = rule.quantities[0].name
        users = [each for each in invariants.rules if any(hint.startswith(f"{name}[") for hint in each.invariant.route)]
        with pytest.raises(TooHard):
            invariants.support(users)


@pytest.mark.parametrize("beta", ["pr+", "hs", "dy"])
def test_conjugacy_is_proved_for_the_other_rules_for_beta(beta):
    rules = rules_for(("cg",), beta)
    support = Invariants(rules).support(rule for rule in rules if rule.invariant.name == "conjugacy")
    assert any(rule.is_formula and rule.quantities[0].name == "beta" for rule in support)


@pytest.mark.parametrize("method", ["steepest", "cg", "dfp", "bfgs", "sr1"])
def test_the_formulas_and_invariants_hold_on_the_runs_that_solve_makes(claim_of, evaluated, method):
    plain = ["skips == 0", "resets == 0"] if method == "sr1" else []
    for rule in (rule for rule in own_rules((method,))[1] if not rule.is_auxiliary):
        where = [rule.invariant.where] if rule.where else []
        if rule.invariant.name == "the stopping rule":
            continue  # steepest descent has no number of steps
        search = evaluated(claim_of(method=method, assume=plain + where, claim=rule.invariant.text))
        assert search.counterexample is None and search.sizes_met, rule.invariant.text
