"""`analyse` with constraints, run in this process."""

import subprocess

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, minimize

from exactopt.arithmetic.matrices import vector
from exactopt.arithmetic.scalars import to_ball
from exactopt.errors import LimitError
from exactopt.problems.problem import build_objective, read_values
from exactopt.problems.settings import gather
from exactopt.render.paper.formats import paper_text
from exactopt.render.studies.analysis_sheet import analysis_sheet
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import Ground
from exactopt.studies.kkt.stages import kkt_stages
from exactopt.terms.text import term_text, value_text


def analysed(f, subject_to, **keys):
    given = gather(None, dict(f=f, subject_to=subject_to, **keys))
    objective, values = build_objective(given), read_values(given)
    centre = vector([0] * len(objective.variables))
    findings = list(kkt_stages(objective.as_formula(), values["subject_to"], centre, 60))[-1]
    return Analysis(objective, findings, 10, values["subject_to"], values.get("parameters", {}))


def kkt(f, subject_to, **keys):
    return analysed(f, subject_to, **keys).findings


def text(values):
    return ", ".join(value_text(value, 6) for value in values)


def listed(findings):
    return [(text(point.x), text(point.constrained.multipliers), point.kind) for point in findings.points]


def floats(values):
    return [float(to_ball(value)) for value in values]


# Nocedal and Wright, Numerical Optimization, 2nd edition. They write L = f − Σ λc with c ≥ 0, which gives the same
# multipliers for inequalities, and the opposite ones for equalities.
@pytest.mark.parametrize(
    ("f", "subject_to", "points"),
    [
        pytest.param("x + y", "x^2 + y^2 = 2", [("-1, -1", "1/2", "minimum"), ("1, 1", "-1/2", "maximum")], id="12.1"),
        pytest.param("x + y", "2 - x^2 - y^2 >= 0", [("-1, -1", "1/2", "minimum")], id="12.2"),
        pytest.param("x + y", "x^2 + y^2 <= 2, y >= 0", [("-sqrt(2), 0", "sqrt(2)/4, 1", "minimum")], id="12.3"),
        pytest.param(
            "(x - 3/2)^2 + (y - 1/2)^4",
            "x + y <= 1, x - y <= 1, -x + y <= 1, -x - y <= 1",
            [("1, 0", "3/4, 1/4, 0, 0", "minimum")],
            id="12.6",
        ),
        pytest.param(
            "3x^2 + 2x y + x z + 2.5y^2 + 2y z + 2z^2 - 8x - 3y - 3z",
            "x + z = 3, y + z = 0",
            [("2, -1, 1", "-3, 2", "minimum")],
            id="16.2",
        ),
        pytest.param(
            "(x - 1)^2 + (y - 2.5)^2",
            "x - 2y + 2 >= 0, -x - 2y + 6 >= 0, -x + 2y + 2 >= 0, x, y >= 0",
            [("7/5, 17/10", "4/5, 0, 0, 0, 0", "minimum")],
            id="16.4",
        ),
    ],
)
def test_published_examples(f, subject_to, points):
    findings = kkt(f, subject_to)
    assert (listed(findings), findings.complete, findings.points[0].is_global) == (points, True, True)


def test_a_local_minimum_of_a_problem_that_has_no_global_one():
    # Nocedal and Wright, Example 12.9.
    findings = kkt("-0.1(x - 4)^2 + y^2", "x^2 + y^2 - 1 >= 0")
    assert listed(findings)[0] == ("1, 0", "3/10", "minimum")
    assert [point.kind for point in findings.points[1:]] == ["saddle"] * 3
    assert (findings.points[0].is_global, findings.working.has_no_minimum) == (False, True)


def test_the_cusp_of_kuhn_and_tucker_is_a_minimum_but_no_kkt_point():
    findings = kkt("-x", "y <= (1 - x)^3, x, y >= 0")
    (cusp,) = findings.working.irregular
    assert (findings.points, findings.complete, text(cusp.x), cusp.is_global) == ((), True, "1, 0", True)


@pytest.mark.parametrize(
    ("f", "subject_to", "points"),
    [
        # The lines x = 0 and y = 0 solve two cases' equations, but with the wrong signs.
        ("-x y", "x + y <= 2, x, y >= 0", [("1, 1", "1, 0, 0", "minimum"), ("0, 0", "0, 0, 0", "maximum")]),
        ("(x + y)^2", "x, y >= 0", [("0, 0", "0, 0", "minimum")]),
        ("x^2 + y^2", "x + y = 1, 2x + 2y = 2", [("1/2, 1/2", "0, -1/2", "minimum")]),
        ("x + y", "x, y >= 0, x + y >= 0", [("0, 0", "0, 0, 1", "minimum")]),
        ("x^3", "x >= -1", [("-1", "3", "minimum"), ("0", "0", "saddle")]),
        ("-log(x) - 2 log(y)", "x + y <= 6", [("2, 4", "1/2", "minimum")]),
        ("x log(x) + y log(y)", "x + y = 1", [("1/2, 1/2", "log(2) - 1", "minimum")]),
        ("x", "x^2 + y^2 <= 1", [("-1, 0", "1/2", "minimum")]),
        (
            "cos(x)",
            "1 <= x <= 10",
            [("pi", "0, 0", "minimum"), ("3*pi", "0, 0", "minimum"), ("2*pi", "0, 0", "maximum")],
        ),
    ],
)
def test_awkward_problems(f, subject_to, points):
    findings = kkt(f, subject_to)
    assert (listed(findings), findings.families, findings.complete) == (points, (), True)


def test_a_constraint_that_only_touches_narrows_the_second_order_test():
    # The Hessian is indefinite, but positive on the quadrant.
    (point,) = kkt("x^2 + 4x y + y^2", "x, y >= 0").points
    assert (point.kind, point.constrained.active) == ("minimum", (0, 1))
    assert "curves up" in point.reason
    assert kkt("x^2 - 4x y + y^2", "x, y >= 0").points[0].kind == "saddle"


def test_an_edge_of_minima_is_a_set():
    findings = kkt("-x - y", "x + y <= 1, x, y >= 0")
    (edge,) = findings.families
    assert set(map(term_text, edge.equations)) == {"lambda_1 - 1", "x + y - 1"}
    assert (edge.f, edge.is_global, edge.inhabited, findings.working.ground) == (-1, True, True, Ground.CONVEX)


def test_no_feasible_point():
    findings = kkt("x", "x >= 1, x <= 0")
    assert (findings.points, findings.complete, findings.working.is_infeasible) == ((), True, True)


def test_a_case_without_closed_form_is_searched_and_the_list_is_not_called_complete():
    findings = kkt("exp(x) + y^2", "x + y >= 3")
    found = minimize(lambda v: np.exp(v[0]) + (3 - v[0]) ** 2, [0], tol=1e-12).x[0]
    assert floats(findings.points[0].x) == pytest.approx([found, 3 - found], abs=1e-6)
    assert not findings.complete


def test_cobb_douglas_demand():
    findings = kkt("-x y", "p x + q y <= m, x, y >= 0", parameters="p > 0, q > 0, m > 0")
    assert ("m/(2*p), m/(2*q)", "m/(2*p*q), 0, 0", "minimum") in listed(findings)


def test_a_parameter_decides_which_case_holds():
    findings = kkt("(x - a)^2", "x >= 1", parameters="a")
    assert [(text(point.x), list(map(term_text, point.provided))) for point in findings.points] == [
        ("a", ["a >= 1"]),
        ("1", ["a < 1"]),
    ]


def test_too_many_cases_are_refused():
    names = [f"x{index}" for index in range(1, 14)]
    with pytest.raises(LimitError, match="8,192 sets of active inequalities"):
        kkt(" + ".join(names), ", ".join(names) + " >= 0")


SMALL = st.integers(-3, 3)


@settings(max_examples=12)
@given(st.lists(SMALL, min_size=5, max_size=5), st.tuples(SMALL, SMALL, st.integers(0, 2)))
def test_the_least_value_on_a_cut_disc_is_scipys(weights, cut):
    x, y = sympy.symbols("x y")
    f = sum(weight * term for weight, term in zip(weights, (x**2, x * y, y**2, x, y), strict=True)) + x**3
    findings = kkt(str(f), ["x^2 + y^2 <= 4", f"({cut[0]})*x + ({cut[1]})*y <= {cut[2]}"])
    rooms = (lambda v: 4 - v @ v, lambda v: cut[2] - cut[0] * v[0] - cut[1] * v[1])
    limits = [{"type": "ineq", "fun": room} for room in rooms]
    starts = 1.9 * np.array([[np.cos(angle), np.sin(angle)] for angle in np.arange(0, 6.2, 0.7)])
    runs = [minimize(sympy.lambdify([(x, y)], f), start, constraints=limits, tol=1e-10) for start in starts]
    least = min(run.fun for run in runs if min(room(run.x) for room in rooms) > -1e-7)
    assert findings.complete
    assert min(floats(each.f for each in findings.points + findings.families)) == pytest.approx(least, abs=1e-5)


@settings(max_examples=8)
@given(st.lists(st.integers(1, 9), min_size=8, max_size=8))
def test_a_linear_programme_has_scipys_value_and_multipliers(numbers):
    c, A, b = np.array(numbers[:2]), np.reshape(numbers[2:6], (2, 2)), numbers[6:]
    rows = [f"{row[0]}*x + {row[1]}*y <= {most}" for row, most in zip(A, b, strict=True)]
    findings, theirs = kkt(f"-{c[0]}*x - {c[1]}*y", [*rows, "x, y >= 0"]), linprog(-c, A, b)
    assert floats({each.f for each in findings.points + findings.families}) == pytest.approx([theirs.fun])
    if not findings.families and findings.points[0].constrained.regular:
        expected = [*-theirs.ineqlin.marginals, *theirs.lower.marginals]
        assert floats(findings.points[0].constrained.multipliers) == pytest.approx(expected, abs=1e-9)


def test_the_worked_solution_goes_case_by_case_and_compiles(tmp_path, program):
    source = paper_text(analysis_sheet(analysed("x + y", "x^2 + y^2 <= 2, y >= 0")).paper, "tex")
    for expected in (
        r"= x + y + \lambda_1(x^2 + y^2 - 2) - \lambda_2y",
        r"\frac{\partial L}{\partial y} & = 1 + 2\lambda_1y - \lambda_2",
        "Case 4: constraints 1 and 2 bind",
        r"It is rejected, since $\lambda_1 = -\frac{1}{2} < 0$",
        "It is rejected as infeasible, since $y = -1 < 0$",
        r"This is a KKT point, with $f(-\sqrt{2}, 0) = -\sqrt{2}$",
    ):
        assert expected.replace(" ", "") in source.replace(" ", "")
    (tmp_path / "kkt.tex").write_text(source, encoding="utf-8")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "kkt.tex"]
    assert b"Overfull" not in subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout


def test_the_lagrangian_takes_no_name_that_the_problem_uses():
    working = kkt("K^2 + L^2 + lambda^2", "K + L + lambda = 3").working
    assert (working.name.name, working.multipliers[0].name) == ("Phi", "mu")
