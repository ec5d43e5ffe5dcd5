import numpy as np
import pytest
import sympy
from scipy.optimize import least_squares

import exactopt
from exactopt.errors import InputError

DECAY = ["2 - x1", "0.7 - x1*exp(x2)", "0.3 - x1*exp(2*x2)", "0.1 - x1*exp(3*x2)"]


def test_heaths_example_starts_as_published_and_ends_where_scipy_does():
    # Heath, Scientific Computing, Example 6.15.
    run = exactopt.solve(residuals=DECAY, x0=[1, 0], method="gauss-newton", tol=1e-12)
    theirs = least_squares(lambda x: [2, 0.7, 0.3, 0.1] - x[0] * np.exp(x[1] * np.arange(4)), [1, 0], xtol=1e-14)
    assert list(map(float, run.iterations[1].x)) == pytest.approx([1.690, -0.610], abs=1e-3)
    assert list(map(float, run.x)) == pytest.approx(theirs.x, abs=1e-6)


@pytest.mark.parametrize(
    "residuals", ["x + y - 1; x - y; 2x - 3", "[x + y - 1; x - y; 2x - 3]", "(x +y -1, x -y, 2x -3)"]
)
def test_linear_residuals_take_one_step_to_the_pseudoinverses_solution(cli, residuals):
    found = cli("solve", "--residuals", residuals, "--x0", 5, "--method", "gauss-newton", "--json").json
    J = sympy.Matrix([[1, 1], [1, -1], [2, 0]])
    assert found["steps"] == 1
    assert sympy.Matrix(found["iterations"][0]["J"]) == J
    assert sympy.Matrix(found["iterations"][1]["x"]) == J.pinv() * sympy.Matrix([1, 0, 3])


def test_a_sum_of_squares_gives_its_residuals_with_their_weights():
    run = exactopt.solve(f="rosenbrock", x0=[-1.2, 1], method="gauss-newton")
    assert list(run.iterations[0].r) == [sympy.Rational(-22, 5), sympy.Rational(11, 5)]
    assert (run.steps, list(run.x)) == (2, [1, 1])


def test_residuals_serve_any_method_and_analyse():
    assert exactopt.solve(residuals=["x - 1", "x - 3"], x0=0, method="newton").iterations[-1].f == 1
    assert [point["kind"] for point in exactopt.analyse(residuals="x^2 - 1")["points"]].count("minimum") == 2


def test_too_few_residuals_are_a_breakdown():
    assert "linearly dependent" in exactopt.solve(residuals="x*y - 2", x0=1, method="gauss-newton").stop


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"f": "x^2 + x"}, "needs residuals"),
        ({"f": "x^2 - y^2"}, "needs residuals"),
        ({"A": 2}, "needs residuals"),
        ({"f": "x^2", "residuals": "x"}, "either residuals or f"),
        ({"residuals": []}, "residuals: expected a list"),
        ({"residuals": ["x +"]}, "residuals: cannot read"),
    ],
)
def test_keys_that_do_not_go_together(keys, message):
    with pytest.raises(InputError, match=message):
        exactopt.solve(x0=1, method="gauss-newton", **keys)
