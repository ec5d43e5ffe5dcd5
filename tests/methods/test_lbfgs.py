import numpy as np
import pytest
import sympy
from scipy.optimize import LbfgsInvHessProduct

import exactopt
from exactopt.methods.run import run_problem
from exactopt.problems.problem import build_problem
from exactopt.problems.settings import gather

QUARTIC = {"f": "x^4 + x*y + (1 + y)^2 + z^2 + y*z", "x0": [1, 1, 1], "line_search": "armijo", "steps": 5}


@pytest.mark.parametrize("start", [{}, {"B0": "diag(1, 2, 3)"}])
def test_with_full_memory_it_takes_the_steps_of_bfgs_under_an_inexact_search(start):
    keys = QUARTIC | start | {"steps": 4, "digit_budget": 10_000}
    ours, theirs = exactopt.solve(**keys, method="lbfgs"), exactopt.solve(**keys, method="bfgs")
    assert ours.iterations[3].exact
    assert [step.p for step in ours.iterations] == [step.p for step in theirs.iterations]


@pytest.mark.parametrize("memory", [1, 2])
def test_its_directions_are_scipys_product_with_the_latest_pairs(memory):
    steps = exactopt.solve(**QUARTIC, method="lbfgs", memory=memory).iterations
    s, y, g, p = (np.array([[*getattr(step, name)] for step in steps[:-1]], dtype=float) for name in "sygp")
    for k in range(1, 5):
        kept = slice(max(k - memory, 0), k)
        assert p[k] == pytest.approx(-LbfgsInvHessProduct(s[kept], y[kept]).matvec(g[k]))


def test_scaling_updates_a_multiple_of_the_identity():
    first, second, *_ = exactopt.solve(**QUARTIC, method="lbfgs", scaling="latest").iterations
    scale = first.s.dot(first.y) / first.y.dot(first.y)
    assert second.p == -exactopt.update("bfgs", scale * sympy.eye(3), first.s, first.y, form="inverse") * second.g


def test_a_reset_forgets_the_pairs():
    steps = exactopt.solve(
        f="x^4 - 4*x^2", x0="1/10", method="lbfgs", line_search="armijo", first_step="1/4", steps=3
    ).iterations
    assert "reset" in steps[1].notes[0]
    assert steps[1].p == -steps[1].g
    assert steps[2].z == steps[2].g * steps[1].s[0] / steps[1].y[0]


def test_a_run_that_saves_memory_keeps_the_pairs_that_it_needs():
    problem = build_problem(gather(None, {"f": "rosenbrock", "x0": -1, "method": "lbfgs", "memory": 8, "steps": 15}))
    lean, whole = (run_problem(problem, rerun=False, kept_bytes=kept) for kept in (10, 10**8))
    assert lean.value("x", 3) is None
    assert str(lean.value("f", 15)) == str(whole.value("f", 15))
