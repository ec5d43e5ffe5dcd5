"""What a derivation says, and that it is honest and fits its page."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import exactopt
from exactopt.arithmetic.operations import entries
from exactopt.arithmetic.scalars import precision, to_ball
from exactopt.errors import Undefined
from exactopt.library import problem_file
from exactopt.methods.directions.descent import search_and_move
from exactopt.methods.formulas import Formula
from exactopt.methods.registry import METHODS
from exactopt.methods.run import run_problem
from exactopt.problems.notation import PRESETS
from exactopt.problems.problem import build_problem
from exactopt.problems.settings import gather
from exactopt.render.derivation import derivation
from exactopt.render.derivation.options import Options
from exactopt.render.paper.blocks import Display
from exactopt.terms.evaluation import evaluate

QUADRATIC = {"A": [[2, 1], [1, 6]], "b": [1, 1], "x0": [0, 0]}
ROSENBROCK = {"f": "rosenbrock", "x0": ["-1.2", 1]}
HOST = r"\documentclass[11pt]{article}\usepackage{amsmath,booktabs,graphicx,longtable}\begin{document}"


def tex(*path, **keys):
    """The source with each chain on one line, and matrices as [1 2; 3 4]."""
    source = re.sub(r" \\\\\*(\[4pt\])?\n", " ", exactopt.derive(*path, **keys).text())
    source = source.replace(r"\begin{bmatrix} ", "[").replace(r" \end{bmatrix}", "]")
    return source.replace(r" \\ ", "; ").replace(" & ", " ").replace("&", "")


def tridiagonal(size):
    return [[2 * (i == j) - (abs(i - j) == 1) for j in range(size)] for i in range(size)]


def test_a_step_is_formula_then_numbers_then_result():
    source = tex(**QUADRATIC, method="cg")
    assert "p_0^T g_0 = [-1 -1] [1; 1] = -2" in source
    assert "p_0^T A p_0 = [-1 -1] [-3; -7] = 10" in source
    assert r"\alpha_0 = -\frac{p_0^T g_0}{p_0^T A p_0} = -\frac{(-2)}{10} = \frac{1}{5}" in source
    assert re.search(r"p_0\^T A p_1 = .* = 0\.", source)


def test_an_inverse_goes_by_its_determinant():
    assert r"\frac{1}{2 \cdot 6 - 1^2} [6 -1; -1 2] = \frac{1}{11} [6 -1; -1 2]" in tex(**QUADRATIC, method="newton")


def test_coursework_notation_approximates_the_hessian_by_h():
    source = tex(problem_file("quadratic-dfp"))
    assert re.search(r"H_1 = .* = \\frac\{1\}\{50\} \[107 29; 29 363\]", source)
    assert "H_2 = [2 1; 1 6] = A" in source
    assert re.search(r"\\tau_1 = .* = \\frac\{4\}\{5\}", source)
    assert re.search(r"H_1 \\mathbf\{s\}_0 = .* = \\mathbf\{y\}_0", source)


def test_a_book_that_subtracts_b_gets_the_opposite_b_and_renamed_symbols():
    source = tex(**QUADRATIC, method="steepest", steps=1, notation="chong-zak", symbols={"alpha": "lambda"})
    assert r"\mathbf{b} = [-1; -1]" in source
    assert r"Q \mathbf{x}^{(0)} - \mathbf{b}" in source
    assert r"\mathbf{x}^{(1)} = \mathbf{x}^{(0)} + \lambda_0 \mathbf{d}^{(0)}" in source


def test_armijo_trials_show_their_inequalities_and_constants():
    source = tex(**ROSENBROCK, method="steepest", line_search="armijo", c1="1/1000", steps=1)
    assert "$c_1 = 0.001$" in source
    assert r"$\frac{1}{512}$ Sufficient decrease $35.1074 > 24.0941$ no" in source
    assert r"$\frac{1}{1024}$ Sufficient decrease $5.10111 \leq 24.1470$ yes" in source


def test_constants_can_be_renamed():
    source = tex(**QUADRATIC, method="steepest", line_search="armijo", steps=1, symbols="c1=sigma, shrink=theta")
    assert r"\varphi (0) + \sigma \alpha \varphi '(0)" in source
    assert r"\alpha \leftarrow \theta \alpha" in source


def test_the_dogleg_names_its_case_and_solves_for_t():
    source = tex(problem_file("dogleg-second-leg"))
    assert "on its second leg" in source
    assert r"\frac{11680}{1681} t^2 + \frac{2880}{1681} t - \frac{6129}{6724} = 0" in source
    assert r"\frac{123 \sqrt{330} - 720}{5840}" in source


def test_a_formula_is_stated_once_and_where_it_is_first_needed():
    source = tex(problem_file("dogleg-sr1"))
    method, *steps = re.split(r"raggedright Iterations? ", source)
    assert "longtable" not in method.partition(r"\begin{document}")[2]
    places = {"B_{k + 1} =": 0, r"\gamma_k =": 2, r"\tau_k = 1": 3}
    assert {rule: [k for k, step in enumerate(steps) for _ in range(step.count(rule))] for rule in places} == {
        rule: [k] for rule, k in places.items()
    }


def test_what_a_step_does_not_use_is_left_out():
    source = tex(**QUADRATIC, method="dogleg", radius=10).partition("Iteration 0")[2]
    assert "Newton point" in source
    assert "^U" not in source and r"\gamma" not in source


def test_the_formula_of_a_special_first_step_is_not_stated_as_general():
    source = tex(A=tridiagonal(3), b=[1, 0, 0], x0=0, method="cg")
    assert re.findall(r"(.*), the direction is \$p_k = -g_k\$", source) == ["With no earlier direction to build on"]
    assert source.count("p_k = -g_k$") == 1


def test_a_long_run_works_out_the_parts_of_a_formula_once_unless_asked():
    keys = QUADRATIC | {"method": "steepest", "steps": 8}
    assert ["A p_1 = [2" in tex(**keys, worked=worked) for worked in (None, 3)] == [False, True]


@pytest.mark.parametrize("method", ["sr1", "bfgs"])
def test_check_accepts_a_matrix_that_is_reset(method):
    source = exactopt.derive(f="x^4 - 3*x^2 + x", x0="1/10", method=method, line_search="armijo", steps=2).text()
    assert "reset approximation" in source
    assert exactopt.check(text=source).first_slip is None


def test_the_two_loops_are_written_out():
    source = tex(problem_file("bowl-lbfgs"))
    last = source.partition("Iteration 2")[2]
    assert re.findall(r"\\leftarrow[^=]*?a_(\d)", last) == ["1", "0", "0", "1"]


def test_each_level_says_more_than_the_one_before():
    table, steps, full = (tex(**QUADRATIC, method="cg", detail=level) for level in ("table", "steps", "full"))
    assert ["Iterates" in source for source in (table, steps, full)] == [True, True, True]
    assert [r"\alpha_0 =" in source for source in (table, steps, full)] == [False, True, True]
    assert ["A p_0 = [2" in source for source in (table, steps, full)] == [False, False, True]


def test_a_long_run_works_its_first_steps_and_its_last():
    def worked(**keys):
        return re.findall(r"Iteration (\d+)\}", tex(**QUADRATIC, method="steepest", tol="1e-12", **keys))

    assert worked() == ["0", "1", "2", "42"]
    assert worked(worked=1) == ["0", "42"]


def test_a_promise_that_the_run_does_not_keep_is_not_made():
    assert "The last matrix is" not in tex(**QUADRATIC, method="dfp", steps=1)
    assert "need not be a minimiser" in tex(f="x^2 - y^2", x0=[1, 1], method="newton")


def test_a_new_formula_is_derived_with_no_further_code(monkeypatch):
    scaled = Formula("p[k] = -(g[k]'*A*g[k])*g[k]", "the scaled direction")

    def steps(work):
        while True:
            yield
            work.let(scaled)
            search_and_move(work)

    monkeypatch.setitem(METHODS, "steepest", replace(METHODS["steepest"], steps=steps))
    source = tex(**QUADRATIC, method="steepest", steps=1)
    assert "For the scaled direction we need" in source
    assert "g_0^T A g_0 = [1 1] [3; 7] = 10" in source


@pytest.mark.parametrize(
    "keys",
    [
        {"A": tridiagonal(12), "b": 1, "x0": "1/7", "method": "bfgs", "steps": 2},
        {"A": tridiagonal(100), "b": 1, "x0": 0, "method": "cg", "worked": 1},
        {"A": tridiagonal(6), "b": "1/3", "x0": "sqrt(2)", "method": "dogleg", "hessian": "sr1", "steps": 1},
        {"A": [[4, 1, 0], [1, 3, 1], [0, 1, 2]], "b": [-1, -2, -3], "x0": 0, "method": "steepest", "steps": 9},
        {"A": [[10**120 + 1, 1], [1, 3]], "b": 1, "x0": f"1/{7**150}", "method": "newton"},
        {"f": "+".join(f"exp(x{i}*x{i + 1}/9)" for i in range(1, 30)), "x0": 1, "method": "cg", "steps": 1},
        {"f": "sqrt(1 + x^2*y^2)/(2 + sin(x*y)) + log(x^2 + exp(y))^2", "x0": 1, "method": "newton", "steps": 1},
        {"f": "x^2 + y^2", "x0": 0, "method": "dfp", "title": "An unusually long title " * 9},
        {"f": "x - log(x)", "x0": 3, "method": "newton"},
        {**ROSENBROCK, "method": "cg", "zoom": "interpolation", "steps": 1},
    ],
    ids=lambda keys: f"{keys['method']}-{len(keys.get('A', ''))}",
)
def test_awkward_problems_fit_a_narrow_page(keys, complaints):
    fragment = exactopt.derive(**keys).text(fragment=True)
    assert "resizebox" not in fragment
    assert complaints(f"{HOST}\n{fragment}\\end{{document}}") == []


def numeric_links(paper):
    """Neighbouring sides that hold numbers alone, with their values."""

    def value(term):
        try:
            return evaluate(term)
        except Undefined:
            return None

    for chain in (chain for block in paper.blocks if isinstance(block, Display) for chain in block.chains):
        for before, after in pairwise(chain.links):
            values = value(before.side), value(after.side)
            if all(found is not None for found in values):
                yield after.sign, *values


@settings(max_examples=15, phases=[Phase.generate])
@given(data=st.data())
def test_equals_signs_are_exact_and_rounded_sides_give_their_results(problems, data):
    keys = gather(None, data.draw(problems(3)))
    with precision(60):
        for sign, left, right in numeric_links(derivation(run_problem(build_problem(keys)), keys, Options())):
            pairs = list(zip(entries(left), entries(right), strict=False))
            tolerance = {"==": 1e-40, "≈": 1e-5}.get(sign)
            assert not tolerance or not any(abs(to_ball(a - b)) > tolerance * abs(to_ball(b)) for a, b in pairs)


@pytest.mark.parametrize("notation", PRESETS)
def test_check_confirms_random_derivations(notation, problems, cli, tmp_path):
    @settings(max_examples=6, phases=[Phase.generate])
    @given(problems(3), st.sampled_from(["tex", "md"]), st.sampled_from(["full", "steps"]))
    def confirms(keys, ending, detail):
        path = tmp_path / f"derivation.{ending}"
        exactopt.derive(**keys, notation=notation, detail=detail).save(path)
        verdicts = [finding["verdict"] for finding in cli("check", path, "--json").json["files"][0]["findings"]]
        assert not {"wrong", "carried"} & set(verdicts)
        assert verdicts.count("correct") + verdicts.count("rounded") >= max(3, 0.8 * len(verdicts))

    confirms()


def test_gauss_newton_substitutes_into_the_residuals_and_the_jacobian():
    source = tex(residuals=["x^2 - y", "x*y - 3"], x0=[2, 3], method="gauss-newton", steps=1)
    assert r"\mathbf{r}(\mathbf{x}_0) = [2^2 - 3; 2 \cdot 3 - 3] = [1; 3]" in source
    assert r"J(\mathbf{x}_0) = [2 \cdot 2 -1; 3 2] = [4 -1; 3 2]" in source


def test_lbfgs_stores_no_pair_after_its_last_step():
    source = tex(**QUADRATIC, method="lbfgs", line_search="unit", steps=2)
    assert r"\rho_0" in source
    assert not re.search(r"(\\rho|s|y)_1", source)


def test_a_test_without_its_working_names_what_it_compares():
    assert not re.search(r"Since \$-?\d+\.\d+ \\(?:neq|geq)", tex(problem_file("dogleg-sr1")))


def test_steps_that_are_passed_over_say_which_were_rejected():
    assert "In iterations 7, 8 and 10 the step is rejected." in tex(problem_file("dogleg-sr1"))
