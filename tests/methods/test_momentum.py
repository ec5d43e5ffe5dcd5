import pytest
import sympy

import exactopt
from exactopt.errors import InputError

BOWL = {"A": "diag(1, 9)", "x0": 1, "steps": 6}


def test_the_heavy_ball_at_polyaks_constants_has_a_double_root():
    # With curvatures 1 and 9, α = μ = 1/4, and the errors are (c + dk)(±1/2)^k.
    run = exactopt.solve(**BOWL, method="heavy-ball", alphas="1/4", momentum="1/4")
    for k, step in enumerate(run.iterations):
        assert list(step.x) == [sympy.Rational(2 + k, 2 * 2**k), sympy.Rational(2 + 3 * k, 2 * (-2) ** k)]


def test_nesterov_at_its_constants_has_one_too():
    # α = 1/L and μ = (√κ − 1)/(√κ + 1) give the rate 1 − 1/√κ, and clear the steepest direction at once.
    run = exactopt.solve(**BOWL, method="nesterov", alphas="1/9", momentum="1/2")
    for k, step in enumerate(run.iterations[1:], start=1):
        assert list(step.x) == [sympy.Rational(3 + k, 3) * sympy.Rational(2, 3) ** k, 0]


@pytest.mark.parametrize(("method", "ahead"), [("heavy-ball", 0), ("nesterov", 1)])
def test_the_form_with_a_velocity_has_the_same_iterates(method, ahead):
    t, alpha, mu = sympy.Symbol("t"), sympy.Rational(1, 10), sympy.Rational(2, 3)
    x, velocity = 1, 0
    for step in exactopt.solve(f="t^4 + t", x0=1, method=method, alphas=alpha, momentum=mu, steps=4).iterations:
        assert step.x[0] == x
        velocity = mu * velocity - alpha * sympy.diff(t**4 + t).subs(t, x + ahead * mu * velocity)
        x += velocity


def test_the_momentum_may_be_a_parameter():
    run = exactopt.solve(f="x^2/2", x0=1, method="heavy-ball", alphas="1/2", momentum="m", parameters="m > 0", steps=2)
    assert sympy.expand(4 * run.x[0]) == 1 - 2 * sympy.Symbol("m", positive=True)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "nesterov needs momentum and alphas"),
        ({"alphas": 1, "momentum": -1}, "momentum: must not be negative"),
        ({"alphas": 1, "momentum": 0, "line_search": "armijo"}, "line_search: nesterov takes only given steps"),
    ],
)
def test_keys_that_do_not_go_together(keys, message):
    with pytest.raises(InputError, match=message):
        exactopt.solve(**BOWL, method="nesterov", **keys)
