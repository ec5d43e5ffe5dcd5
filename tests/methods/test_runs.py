"""Every combination of options, and each way in which a run can end."""

import gc

import pytest
import sympy

from exactopt import solve
from exactopt.arithmetic.scalars import precision
from exactopt.methods.allowance import Allowance
from exactopt.methods.driver import drive
from exactopt.methods.events import Let
from exactopt.methods.run import run_problem
from exactopt.methods.work import Work

SMALL = {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": 0}
ROSENBROCK = {"f": "rosenbrock", "x0": "(-1.2, 1)"}
# Each with its minimiser.
BOWLS = [
    ({"f": "x^2/3 - x", "x0": 1}, [1.5]),
    ({"f": "(x - 1)^2/2 + (x - 1)*y/4 + y^2/3 + y^4/20", "x0": "(sqrt(2), 1/2)"}, [1, 0]),
    ({"f": "exp(x/2) - x + cosh(x - y)/4", "x0": "(1, 1/2)"}, [1.3862943611] * 2),
]
DIRECTIONS = [
    {"method": "steepest"},
    {"method": "newton"},
    *({"method": "cg", "beta": rule, "restart": 2} for rule in ("fr", "pr", "pr+", "hs", "dy")),
    {"method": "cg", "preconditioner": "jacobi", "restart": 2},
    *({"method": method, "form": form} for method in ("dfp", "bfgs", "sr1") for form in ("direct", "inverse")),
]
SEARCHES = [
    *({"line_search": name} for name in ("exact", "unit", "armijo", "wolfe", "strong-wolfe")),
    {"line_search": "strong-wolfe", "zoom": "interpolation", "c2": 0.1},
    {"line_search": "grid", "grid_step": 0.25},
    {"alphas": 0.75},
]
REGIONS = [
    {"method": method, "hessian": hessian} for method in ("dogleg", "cauchy") for hessian in ("exact", "sr1", "bfgs")
]


def named(options):
    return "-".join(map(str, options.values()))


def notes(run):
    return " ".join(note for step in run.iterations for note in step.notes)


@pytest.mark.parametrize("options", [*(a | b for a in DIRECTIONS for b in SEARCHES), *REGIONS], ids=named)
def test_every_method_with_every_search_finds_the_minimiser(options):
    for keys, minimiser in BOWLS:
        run = solve(**keys, **options, tol=1e-3, steps=300, digits=15, digit_budget=60)
        assert not run.failed, run
        assert [float(entry) for entry in run.x] == pytest.approx(minimiser, abs=0.02)


@pytest.mark.parametrize("options", [*DIRECTIONS, *REGIONS], ids=named)
def test_no_step_is_taken_from_a_stationary_point_or_with_none_allowed(options):
    at_rest, forbidden = solve(A="[2 1; 1 6]", x0=0, **options), solve(**SMALL, **options, steps=0)
    assert (at_rest.steps, at_rest.stop, forbidden.steps, forbidden.stop) == (0, "gradient is zero", 0, "step limit")


@pytest.mark.parametrize(
    ("keys", "steps", "cause"),
    [
        ({"f": "x^4 + y^2", "x0": "(0, 1)", "method": "newton"}, 0, "the Hessian is singular"),
        ({"f": "(x/3 + y/7)^2", "x0": 0.1, "method": "newton", "arithmetic": "decimal"}, 0, "the Hessian is singular"),
        (SMALL | {"method": "dfp", "B0": 0}, 0, "singular"),
        (SMALL | {"method": "cg", "preconditioner": "[1 0; 0 0]"}, 0, "the preconditioner is singular"),
        (SMALL | {"method": "bfgs", "alphas": 0}, 1, "zero denominator"),
        ({"A": "[1 0; 0 -4]", "b": 1, "x0": 0, "method": "steepest"}, 0, "unbounded"),
        ({"f": "x^3", "x0": 1, "method": "steepest", "line_search": "exact"}, 0, "unbounded"),
        ({"f": "exp(x)", "x0": 1, "method": "steepest", "line_search": "exact"}, 0, "unbounded"),
        ({"f": "x", "x0": 1, "method": "bfgs", "line_search": "wolfe"}, 0, "unbounded"),
        ({"f": "x", "x0": 1, "method": "golden"}, 0, "no bracket"),
        ({"f": "x^2", "bracket": "1, 2", "method": "bisection"}, 0, "no bracket"),
        ({"f": "x^2", "bracket": "1, 1", "method": "secant"}, 1, "zero denominator"),
        ({"f": "x - log(x)", "x0": -3, "method": "newton"}, 0, "the start is outside the domain"),
        ({"f": "x - log(x)", "x0": 3, "method": "newton"}, 0, "the next iterate is outside the domain"),
        ({"f": "x - log(x)", "x0": 2, "method": "newton"}, 0, "the next iterate is outside the domain"),
        ({"f": "sqrt(x^2 + y^2)", "x0": "(3, 4)", "method": "cg", "line_search": "exact"}, 0, "no gradient"),
        (ROSENBROCK | {"method": "steepest", "line_search": "unit"}, 6, "diverge"),
        ({"f": "-exp(x)", "x0": 1, "method": "steepest", "line_search": "unit"}, 2, "limit on size"),
        ({"f": "sin(exp(x))", "x0": 1e5, "method": "steepest"}, 0, "limit on size"),
        ({"f": "x^100000", "x0": 1000, "method": "newton", "arithmetic": "exact"}, 0, "100,000 digits"),
        ({"f": "exp(x) - 2x", "x0": 1, "method": "newton", "arithmetic": "exact"}, 0, "no exact form"),
    ],
)
def test_a_breakdown_keeps_its_steps_and_names_its_cause(solved, keys, steps, cause):
    run = solved(**keys)
    assert (run["failed"], run["steps"], len(run["iterations"])) == (True, steps, steps + 1)
    assert run["stop"].startswith("breakdown")
    assert cause in run["stop"]


@pytest.mark.parametrize("search", ["armijo", "wolfe", "exact", "grid"])
def test_a_trial_outside_the_domain_is_rejected(search):
    run = solve(f="x - log(x)", x0=3, method="newton", line_search=search, tol=1e-6)
    assert float(run.x[0]) == pytest.approx(1)


def test_a_trust_region_step_outside_the_domain_is_rejected():
    step, after, *_ = solve(f="x - log(x)", x0=3, method="dogleg", radius=8).iterations
    assert (step.accepted, after.x, after.radius) == (False, step.x, 2)
    assert "domain" in step.notes[0]


def test_an_uphill_direction_is_reset_only_if_the_search_needs_it():
    keys = {"f": "x^4 - x^2", "x0": "1/4", "method": "newton", "steps": 1}
    searched, unit = (solve(**keys, line_search=search).iterations[0] for search in ("armijo", "unit"))
    assert searched.p == -searched.g
    assert "reset" in searched.notes[0]
    assert unit.p.dot(unit.g) > 0
    assert not unit.notes


@pytest.mark.parametrize(
    "options", [{"method": "bfgs", "H0": -1}, {"method": "sr1", "B0": -1}, {"method": "cg", "preconditioner": -1}]
)
def test_an_uphill_first_direction_is_reset(options):
    run = solve(**SMALL, **options, line_search="armijo", steps=1)
    assert run.iterations[0].p == -run.iterations[0].g
    assert "reset" in notes(run)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"B0": "[2 1; 1 6]"}, "denominator is zero"),
        ({"H0": "[6/11 -1/11; -1/11 2/11]"}, "zero"),
        ({"eta": 1}, "threshold"),
    ],
)
def test_a_skipped_sr1_update_keeps_the_matrix_and_says_why(options, reason):
    step, after = solve(**SMALL, method="sr1", steps=1, **options).iterations
    assert after.B == step.B
    assert reason in step.notes[0]


def test_trust_region_bfgs_skips_negative_curvature():
    step, after = solve(f="x^4 - 9x^2", x0="1/10", method="dogleg", hessian="bfgs", radius="1/10", steps=1).iterations
    assert after.B == step.B
    assert "curvature" in step.notes[0]


@pytest.mark.parametrize(
    ("keys", "case", "p"),
    [
        ({"f": "x^2 + y^2", "radius": 1}, "first leg", "-3/5, -4/5"),
        ({"f": "x^2 + 2y^2", "radius": 5}, "Newton point", "-3, -4"),
        ({"f": "-x^2 - y^2", "radius": 10}, "Cauchy point", "6, 8"),
        ({"f": "x^2 + 0y", "radius": 9}, "Cauchy point", "-3, 0"),
    ],
)
def test_the_cases_of_the_dogleg(keys, case, p):
    step = solve(**keys, x0="(3, 4)", method="dogleg", steps=1).iterations[0]
    assert (step.case, tuple(step.p)) == (case, sympy.sympify(p))


def test_a_restart_takes_the_negative_gradient():
    run = solve(**ROSENBROCK, method="cg", restart=3, line_search="armijo", c1=0.4, steps=4, digit_budget=5000)
    assert [step.p == -step.g for step in run.iterations[:4]] == [True, False, False, True]


@pytest.mark.parametrize(("f", "alpha"), [("500x^2", "1/200"), ("x^2/1000", "2"), ("x^2", "1/2")])
def test_the_ends_of_the_grid(f, alpha):
    assert solve(f=f, x0=1, method="steepest", line_search="grid").iterations[0].alpha == sympy.Rational(alpha)


def test_golden_section_shrinks_by_the_golden_ratio_exactly():
    step = solve(f="x^2 - x", bracket="0, 3", method="golden").iterations[5]
    assert sympy.expand(step.hi - step.lo - 3 * ((sympy.sqrt(5) - 1) / 2) ** 5) == 0


@pytest.mark.parametrize("method", ["bisection", "hybrid", "golden"])
def test_an_interval_may_start_at_a_maximiser(method):
    assert float(solve(f="x^4 - 2x^2", bracket="0, 3", method=method, tol=1e-8).x[0]) == pytest.approx(1)


def test_radicals_in_the_start_stay_exact():
    run = solve(**SMALL | {"x0": "(sqrt(2), sqrt(3))"}, method="bfgs")
    assert (run.steps, run.stop, tuple(run.x)) == (2, "gradient is zero", sympy.sympify("-5/11, -1/11"))


@pytest.mark.parametrize("f", ["x^2 + 2y^2 + pi", "x^2 + log(2)*y^2"])
def test_a_quadratic_with_a_transcendental_coefficient_gets_the_exact_search(f):
    assert solve(f=f, x0=1, method="cg").steps == 2


def test_the_default_number_of_steps_lets_cg_finish():
    run = solve(A=sympy.diag(*range(1, 15)), b=1, x0=0, method="cg")
    assert (run.steps, run.stop) == (14, "gradient is zero")


def test_the_change_to_high_precision_is_announced_once_and_marked_by_points(solved):
    steps = solved(A="[4 1 0; 1 3 1; 0 1 7]", b="(1, 2, 4)", x0=0, method="steepest", digit_budget=100)["iterations"]
    (announced,) = [step["k"] for step in steps if "high precision" in str(step.get("notes"))]
    assert 0 < announced < 8
    for step in steps:
        points = ["." in text for text in (*step["x"], step["f"], *step["g"], step.get("alpha", step["f"]))]
        assert step["exact"] == (not any(points))
        assert step["k"] == announced or all(points) == any(points) == (step["k"] > announced)


@pytest.mark.parametrize(
    "keys",
    [
        *(SMALL | {"method": method, "arithmetic": "decimal"} for method in ("newton", "cg", "dfp", "sr1", "dogleg")),
        {"A": "[2 1; 1 6]", "x0": "(1, 2)", "method": "bfgs", "arithmetic": "decimal"},
        ROSENBROCK | {"method": "bfgs"},
        ROSENBROCK | {"method": "dogleg", "hessian": "sr1"},
        {"f": "1e150 + x^4 + x*y + y^2", "x0": 1, "method": "bfgs"},
        {"f": "1e200*(exp(x) - 3x)", "x0": 0, "method": "newton"},
        {"f": "x - log(x)", "x0": 30, "method": "dogleg", "radius": 100},
        {"f": "x - log(x)", "x0": 0.5, "method": "newton", "line_search": "wolfe"},
    ],
    ids=named,
)
def test_a_run_stops_before_it_reaches_rounding_noise(solved, keys):
    run = solved(**keys, steps=300)
    assert (run["stop"], run["settled"]) == ("gradient is zero to 50 digits", True)


@pytest.mark.parametrize("options", [{"f": "1e-200*(exp(x) - 3x)"}, {"f": "exp(x) - 3x", "digits": 2}])
def test_a_run_does_not_stop_early(options):
    run = solve(**options, x0=0, method="newton", steps=50)
    assert run.steps > 5
    assert float(run.x[0]) == pytest.approx(1.0986, abs=0.01)


def test_a_tolerance_below_the_digits_is_met():
    run = solve(**ROSENBROCK, method="bfgs", tol="1e-200")
    assert run.stop == "tolerance met"
    assert run.iterations[-1].g.norm() < sympy.Float("1e-200")


@pytest.mark.parametrize("arithmetic", ["auto", "decimal"])
def test_each_point_costs_one_call(solved, arithmetic):
    run = solved(**ROSENBROCK, method="newton", line_search="armijo", steps=15, arithmetic=arithmetic)
    trials = sum(len(step.get("trials", ())) for step in run["iterations"])
    changes = arithmetic == "auto"  # the point that is rounded is a new one
    assert trials + 1 <= run["calls"]["f"] <= trials + 1 + changes
    assert 16 <= run["calls"]["gradient"] <= 16 + changes
    assert run["calls"]["hessian"] == 15


def test_an_exact_search_on_a_quadratic_needs_no_value_of_f(solved):
    assert solved(**SMALL, method="cg")["calls"] == {"f": 0, "gradient": 3, "hessian": 0}


def test_saving_memory_changes_neither_the_run_nor_its_counts(problem):
    bfgs = problem(**ROSENBROCK, method="bfgs", steps=30)
    whole, lean = run_problem(bfgs), run_problem(bfgs, kept_bytes=0)
    assert lean.calls == whole.calls
    assert lean.value("f", 15).mid() == whole.value("f", 15).mid()
    assert [k for k in range(31) if lean.value("H", k) is not None] == [0, *range(26, 31)]
    assert not any(isinstance(event, Let) for event in lean.events(15))


def test_a_run_makes_no_cyclic_garbage_and_leaves_the_collector_on(problem):
    searching = problem(f="x - log(x) + (y - x^2)^2", x0=30, method="steepest", line_search="armijo", steps=50)
    run_problem(searching)
    gc.collect()
    run_problem(searching)
    assert gc.isenabled()
    assert gc.collect() < 50


def test_a_large_quasi_newton_run_keeps_few_matrices(problem):
    size = 240
    A = [[i + 1 if i == j else 0 for j in range(size)] for i in range(size)]
    work = Work(problem(A=A, b=1, x0=0, method="dfp", steps=8, arithmetic="decimal"))
    with precision(50):
        drive(work, allowance=Allowance(room=10**9, kept=0))
    in_rows = [row["H"] for row in work.rows if "H" in row]
    in_events = [event.value for step in work.events for event in step if isinstance(event, Let)]
    assert len({id(value) for value in in_rows + in_events if getattr(value, "shape", ()) == (size, size)}) == 4
