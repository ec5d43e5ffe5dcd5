import os
import subprocess
import sys
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactopt
from exactopt import strategies

CLAIM = """given = { B = "spd", x = "vector" }
let = { w = "x - B*x" }
claim = "w == 0"
"""


@pytest.fixture
def claim_file(tmp_path):
    def write(text=CLAIM, encoding="utf-8"):
        (path := tmp_path / "claim.toml").write_text(text, encoding=encoding)
        return path

    return write


def test_a_refutation_shows_both_sides_and_exits_with_1(cli, claim_file):
    outcome = cli("prove", claim_file())
    assert outcome.status == 1
    assert "refuted at n = 1" in outcome.out
    assert "w = -1" in outcome.out


def test_json_keeps_the_shapes_in_one_dimension(cli, claim_file):
    (result,) = cli("prove", claim_file(), "--json").json["claims"]
    assert result["counterexample"] == {"B": [["2"]], "x": ["1"]}


@pytest.mark.parametrize(("expected", "status"), [("refuted", 0), ("proved", 1)])
def test_the_exit_status_follows_expect(cli, claim_file, expected, status):
    outcome = cli("prove", claim_file(CLAIM + f'expect = "{expected}"'), "sr1-secant")
    assert outcome.status == status
    assert ("All as expected" in outcome.out) == (status == 0)


def test_a_claim_in_flags(cli):
    flags = "--given", "u=vector,v=vector", "--let", "d=u-v", "--assume", "u != v", "--claim", "d'*d > 0"
    assert cli("prove", *flags, "--json").json["claims"][0]["dimensions"] == "all"


def test_a_file_from_a_word_processor(cli, claim_file):
    text = CLAIM.replace("claim", "Claim").replace("spd", "SPD").replace(" - ", " − ").replace('"w == 0"', "“w = 0”")
    assert cli("prove", claim_file(text, "utf-16"), "--json").json == cli("prove", claim_file(), "--json").json


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("claim =", "claims =", ":3: claims: unknown key. Did you mean 'claim'?"),
        ('"spd"', '"sdp"', ":1: given: B: unknown value 'sdp'. Did you mean 'spd'?"),
        ("x - B*x", "x - B", ":2: let: w: cannot add a vector and a matrix"),
        ("x - B*x", "x*B", "cannot multiply a vector by a matrix"),
        ("x - B*x", "w + x", "unknown name 'w'"),
        ("x - B*x", "@bfgs", "unknown formula '@bfgs'"),
        ("x - B*x", "[1; 2]", "cannot list entries"),
        ("x - B*x", "sqrt(B)*x", "sqrt cannot take a matrix"),
        ("x - B*x", "(" * 200 + "x" + ")" * 200, "limit"),
        ("w == 0", "w < 0", "vectors have no order"),
        ("w == 0", "w == 1", "cannot compare a vector with a number"),
        ("w == 0", "w", "expected ==, !="),
        ('"w == 0"', "[]", "nothing is claimed"),
        ("w == 0", "w == 0 iff x == 0 iff w == x", "joins two statements"),
        ("x - B*x", "B^(1/3)*x", "whole ones and halves"),
        ("x - B*x", "cond(x)*x", "cond cannot take a vector"),
        ("given = {", 'method = "dfp"\nbeta = "pr"\ngiven = {', ":2: beta: only for cg"),
        ("given = {", 'B0 = "spd"\ngiven = {', ":1: B0: only for bfgs, dfp, sr1"),
        ("given = {", 'method = "dfp"\nH0 = "x"\ngiven = {', ':2: H0: expected "spd"'),
        ("{ w =", "{ I =", "the identity matrix"),
        ("given = {", 'method = "dogleg"\ngiven = {', "claims about runs are for"),
    ],
)
def test_bad_input_names_its_place_and_cause(cli, claim_file, old, new, message):
    outcome = cli("prove", claim_file(CLAIM.replace(old, new)))
    assert outcome.status == 2
    assert "claim.toml" in outcome.err
    assert message in outcome.err


def test_a_misspelt_name_gets_a_suggestion(cli):
    assert "Did you mean 'sr1-secant'?" in cli("prove", "sr1-secnt").err


@pytest.mark.parametrize(("ending", "danger"), [("tex", "\\input{"), ("html", "<script>"), ("md", "<script>")])
def test_a_title_stays_text(cli, claim_file, tmp_path, ending, danger):
    path = claim_file(CLAIM + "title = '\\input{x} <script> Marker'")
    cli("prove", path, "-o", tmp_path / f"out.{ending}")
    text = (tmp_path / f"out.{ending}").read_text(encoding="utf-8")
    assert "Marker" in text
    assert danger not in text.replace("\\<", "")


def test_a_verdict_is_typeset_in_a_notebook():
    assert "<math" in exactopt.prove("sr1-secant")._repr_html_()


def test_proving_leaves_no_files_and_needs_no_sympy(tmp_path):
    script = "import sys, exactopt; print(exactopt.prove('sr1-secant').verdict, 'sympy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["proved", "False"]
    assert not list(tmp_path.iterdir())


@given(st.data(), st.integers(1, 4))
def test_a_users_own_update_agrees_with_ours(data, n):
    B, (s, y) = data.draw(strategies.positive_definite_matrices(n)), data.draw(strategies.secant_pairs(n))
    assert B.is_positive_definite and s.dot(y) > 0
    mine = B - B * s * s.T * B / s.dot(B * s) + y * y.T / y.dot(s)
    assert exactopt.update("bfgs", B, s, y) == mine
    assert exactopt.update("bfgs", B.inv(), s, y, form="inverse") == mine.inv()


@given(strategies.quadratics())
def test_quadratics_are_keywords_for_solve(problem):
    assert problem["A"] * exactopt.solve(**problem, method="cg").x == -problem["b"]


@given(strategies.vectors(3))
def test_vectors_have_the_size_asked_for(v):
    assert v.shape == (3, 1)


def test_an_undefined_update_is_an_input_error():
    with pytest.raises(exactopt.InputError, match="zero denominator"):
        exactopt.update("sr1", [[1, 0], [0, 1]], [1, 0], [1, 0])


def test_hypothesis_leaves_no_files_and_gets_its_folder_back(tmp_path):
    script = """
        import exactopt, os
        from hypothesis import given, strategies as st
        exactopt.prove(given={"x": "vector"}, claim="x'*x >= 0")
        print(os.listdir())
        given(st.text())(lambda text: None)()
        print(os.listdir())
    """
    environment = os.environ | {"HYPOTHESIS_STORAGE_DIRECTORY": "mine"}
    command = [sys.executable, "-c", textwrap.dedent(script)]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["[]", "['mine']"], done.stderr


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "nesterov", "alphas": 1}, "nesterov needs momentum"),
        ({"method": "lbfgs", "memory": 0}, "memory: expected a whole number from 1"),
        ({"method": "lbfgs", "memory": "A"}, "memory: expected a number"),
        ({"method": "bfgs", "memory": 2}, "memory: only for lbfgs"),
    ],
)
def test_a_methods_own_keys_are_checked(keys, message):
    with pytest.raises(exactopt.InputError, match=message):
        exactopt.prove(claim="g[1] == 0", **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "nesterov", "alphas": "1/10", "momentum": "1/2", "claim": "p[k] == -g[k]"},
        {"method": "heavy-ball", "alphas": "1/10", "momentum": "1/2", "claim": "g[k+1]'*p[k] == 0"},
        {"method": "lbfgs", "scaling": "latest", "other": "bfgs", "claim": "p[k] == p_other[k]"},
    ],
)
def test_a_methods_own_keys_change_its_runs(keys):
    assert exactopt.prove(**keys).verdict == "refuted"


def test_a_methods_own_keys_are_flags(cli):
    flags = ("--method", "heavy-ball", "--alphas", "1/10", "--momentum", 0)
    assert "proved for every n" in cli("prove", *flags, "--claim", "x[k+1] == x[k] - g[k]/10").out
