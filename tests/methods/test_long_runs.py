"""Long runs: repeated steps change no digit, and the limits on time and memory end a run cleanly."""

from itertools import count

import mpmath
import pytest

import exactopt
from exactopt import limits
from exactopt.methods import allowance, repeating
from exactopt.methods import run as running
from exactopt.methods.events import Repeated
from exactopt.methods.run import run_problem
from exactopt.render.runs.json import run_json

WILSON = {"A": [[10, 7, 8, 7], [7, 5, 6, 5], [8, 6, 10, 9], [7, 5, 9, 10]], "b": [1, 2, 3, 4], "x0": 0}
STEEPEST = {**WILSON, "method": "steepest", "arithmetic": "decimal"}
LARGE = {"spectrum": "linear(1, 9)", "size": 60, "b": 1, "x0": 0}


def record(run):
    return run_json(run), [[str(event[1:]) for event in run.events(k)] for k in range(run.steps + 1)]


@pytest.mark.parametrize(
    ("keys", "kept"),
    [
        (STEEPEST, None),
        (STEEPEST, 120_000),
        ({**STEEPEST, "arithmetic": "auto", "digit_budget": 20}, None),
        ({**STEEPEST, "alphas": "1/31"}, None),
        ({**STEEPEST, "alphas": [f"1/{31 + k}" for k in range(70)]}, None),
        ({**STEEPEST, "A": [[2, 1], [1, 3]], "b": 1, "tol": "1e-45", "norm": "inf"}, None),
        ({**STEEPEST, "A": [[1, 0], [0, 0.5]], "b": 1, "line_search": "unit"}, None),
        ({**STEEPEST, "A": [[100, 0, 0], [0, 1, 0], [0, 0, -1]], "b": [1, 1, "1e-3"], "steps": 400}, None),
        ({**STEEPEST, "method": "heavy-ball", "momentum": 0.9, "alphas": 0.01}, None),
        ({**STEEPEST, "method": "nesterov", "momentum": 0.9, "alphas": 0.01}, None),
        ({**STEEPEST, "method": "cg", "beta": "pr", "alphas": 0.01}, None),
    ],
)
def test_repeated_steps_are_the_ordinary_ones(problem, monkeypatch, keys, kept):
    built = problem(**{"steps": 70} | keys)
    quick = run_problem(built, kept_bytes=kept)
    is_repeated = Repeated in map(type, quick._attempt.work.events)
    assert is_repeated != isinstance(keys.get("alphas"), list)
    monkeypatch.setattr(repeating, "_MOST_VARIABLES", 0)
    assert record(quick) == record(run_problem(built, kept_bytes=kept))


def after(steps):
    with mpmath.workdps(200):
        A, b, x = mpmath.matrix(WILSON["A"]), mpmath.matrix(WILSON["b"]), mpmath.zeros(4, 1)
        for _ in range(steps):
            g = A * x + b
            x -= mpmath.fdot(g, g) / mpmath.fdot(g, A * g) * g
        return x


def assert_fifty_digits(run):
    with mpmath.workdps(60):
        assert all(abs(mpmath.mpf(str(a)) / b - 1) < 1e-49 for a, b in zip(run.x, after(run.steps), strict=True))


def test_a_long_run_has_the_digits_of_a_plain_loop():
    assert_fifty_digits(exactopt.solve(**STEEPEST, steps=500))


@pytest.fixture
def ticking(monkeypatch):
    """A clock on which a second passes at each look."""
    clock = count().__next__
    monkeypatch.setattr(allowance, "monotonic", clock)
    monkeypatch.setattr(running, "monotonic", clock)


def test_the_time_limit_leaves_sure_digits(ticking):
    run = exactopt.solve(**STEEPEST, steps=10**6, seconds=200)
    assert (run.steps, run.failed) == (100, True)
    assert run.stop == "the time limit of 200 s is reached; --seconds raises it"
    assert_fifty_digits(run)


def test_the_time_limit_stops_a_long_search(ticking, solved):
    run = solved(f="x^4 - x", x0=0, method="steepest", line_search="grid", grid_step="1e-4", seconds=50)
    assert "time limit" in run["stop"]
    assert run["iterations"] == [{"k": 0, "exact": True, "x": ["0"], "f": "0", "g": ["-1"]}]


def test_a_run_stops_when_its_memory_is_used_up(monkeypatch):
    monkeypatch.setattr(limits, "RUN_BYTES", 600_000)
    run = exactopt.solve(**STEEPEST, steps=10**6)
    assert 100 < run.steps < 1000
    assert "EXACTOPT_SIZE_FACTOR" in run.stop
    assert_fifty_digits(run)


@pytest.mark.parametrize("arithmetic", ["decimal", "exact"])
def test_a_matrix_that_would_be_too_large_is_not_made(monkeypatch, arithmetic):
    monkeypatch.setattr(limits, "WORKED_MATRIX_BYTES", 100_000)
    run = exactopt.solve(**LARGE, method="dfp", arithmetic=arithmetic, steps=3)
    assert run.failed
    assert "60×60 matrix" in run.stop
    assert not exactopt.solve(**LARGE, method="cg", arithmetic=arithmetic, steps=3).failed


def test_a_large_matrix_times_balls_agrees_with_exact_arithmetic():
    exact, rounded = (exactopt.solve(**LARGE, method="cg", steps=3, arithmetic=mode).x for mode in ("exact", "decimal"))
    assert all(abs(b / a - 1) < 1e-49 for a, b in zip(exact, rounded, strict=True))
