"""What theory promises, in exact arithmetic. SymPy works out each side afresh from the run's values."""

from itertools import combinations, pairwise

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactopt import solve

SMALL = st.integers(-4, 4)
UPDATES = [(method, form) for method in ("dfp", "bfgs", "sr1") for form in ("direct", "inverse")]
FEWER = settings(max_examples=12)


def tables(height, width):
    return st.lists(SMALL, min_size=height * width, max_size=height * width).map(
        lambda entries: sympy.Matrix(height, width, entries)
    )


def definite(size):
    return tables(size, size).map(lambda root: root.T * root + sympy.eye(size))


@st.composite
def quadratics(draw, least=1):
    size = draw(st.integers(least, 5))
    A, b, x0 = draw(definite(size)), draw(tables(size, 1)), draw(tables(size, 1))
    assume(any(A * x0 + b))
    return {"A": A, "b": b, "x0": x0}


def steps_of(run):
    return list(pairwise(run.iterations))


@pytest.mark.parametrize(("method", "form"), UPDATES)
@FEWER
@given(quadratics(), st.sampled_from(["exact", "armijo", "unit"]), st.data())
def test_updates_meet_the_secant_condition_in_both_forms(method, form, keys, search, data):
    size = keys["A"].rows
    run = solve(**keys, method=method, form=form, line_search=search, B0=data.draw(definite(size)), steps=2)
    assert run.steps
    for step, after in steps_of(run):
        assert step.s == after.x - step.x
        assert step.y == keys["A"] * step.s
        if after.B is not None and after.H is not None and not step.notes and not after.notes:
            assert after.B * step.s == step.y
            assert sympy.eye(size) == after.B * after.H
            assert after.B.is_symmetric()


@pytest.mark.parametrize("method", ["dfp", "bfgs", "sr1"])
@FEWER
@given(quadratics())
def test_the_two_forms_are_each_others_inverses(method, keys):
    direct, inverse = (
        solve(**keys, method=method, form=form, eta=0 if method == "sr1" else None) for form in ("direct", "inverse")
    )
    assume(not any(step.notes for step in (*direct.iterations, *inverse.iterations)))
    for one, other in zip(direct.iterations, inverse.iterations, strict=True):
        assert sympy.eye(keys["A"].rows) == one.B * other.H


@pytest.mark.parametrize(
    "options",
    [
        *({"method": "cg", "beta": rule} for rule in ("fr", "pr", "pr+", "hs", "dy")),
        {"method": "cg", "preconditioner": "jacobi"},
        *({"method": method, "form": form} for method, form in UPDATES),
    ],
    ids=lambda options: "-".join(options.values()),
)
@FEWER
@given(quadratics())
def test_conjugate_directions_end_within_n_steps(options, keys):
    run, A = solve(**keys, **options, arithmetic="exact"), keys["A"]
    assume(options["method"] != "sr1" or not any(step.notes for step in run.iterations))
    assert run.steps <= A.rows
    assert A * run.x == -keys["b"]
    for p, q in combinations([step.p for step in run.iterations[:-1]], 2):
        assert p.dot(A * q) == 0
    if options["method"] != "cg" and run.steps == A.rows:
        assert run.iterations[-1].B == A


@pytest.mark.parametrize("method", ["steepest", "newton", "cg", "dfp", "bfgs", "sr1"])
@FEWER
@given(quadratics())
def test_an_exact_search_leaves_the_gradient_orthogonal_to_the_direction(method, keys):
    run = solve(**keys, method=method, line_search="exact", steps=3)
    assert run.steps
    for step, after in steps_of(run):
        assert after.g == keys["A"] * after.x + keys["b"]
        assert after.g.dot(step.p) == 0


@given(quadratics())
def test_cg_and_bfgs_take_the_same_iterates(keys):
    cg, bfgs = ([step.x for step in solve(**keys, method=method).iterations] for method in ("cg", "bfgs"))
    assert cg == bfgs


@given(st.lists(st.integers(1, 3), min_size=1, max_size=5))
def test_cg_takes_as_many_steps_as_there_are_distinct_eigenvalues(eigenvalues):
    assert solve(A=sympy.diag(*eigenvalues), b=1, x0=0, method="cg").steps == len(set(eigenvalues))


@pytest.mark.parametrize(
    ("search", "zoom"),
    [
        ("armijo", None),
        *((search, zoom) for search in ("wolfe", "strong-wolfe") for zoom in ("bisection", "interpolation")),
    ],
)
@FEWER
@given(tables(2, 1), st.sampled_from([("1/10000", "9/10"), ("1/100", "1/10"), ("2/5", "1/2")]), st.integers(-9, 3))
def test_returned_steps_meet_their_conditions(search, zoom, start, constants, power):
    u, v = sympy.symbols("u v")
    f, (c1, c2), first = u**4 + u * v - 3 * u + v**2, map(sympy.Rational, constants), sympy.Integer(2) ** power
    options = {"line_search": search, "zoom": zoom, "c1": c1, "c2": c2, "first_step": first}
    options |= {"zoom": None, "c2": None} if search == "armijo" else {}
    step = solve(f=f, x0=start, method="steepest", steps=1, arithmetic="exact", **options).iterations[0]
    t = sympy.Symbol("t")
    phi = sympy.Poly(f.subs(zip((u, v), start + t * step.p, strict=True)), t)
    slope = phi.diff()
    assert step.alpha > 0
    assert phi(step.alpha) <= phi(0) + c1 * step.alpha * slope(0)
    if search == "armijo":
        assert step.alpha == first or phi(2 * step.alpha) > phi(0) + 2 * c1 * step.alpha * slope(0)
    else:
        assert slope(step.alpha) >= c2 * slope(0)
        assert search == "wolfe" or slope(step.alpha) <= -c2 * slope(0)


@FEWER
@given(tables(2, 1))
def test_the_exact_search_takes_the_first_minimiser_of_a_polynomial(start):
    u, v, t = sympy.symbols("u v t")
    f = (u**2 - 4) ** 2 + (v**2 - 1) ** 2 + u * v + u / 3
    step = solve(f=f, x0=start, method="steepest", line_search="exact", steps=1).iterations[0]
    roots = sympy.Poly(f.subs(zip((u, v), start + t * step.p, strict=True)), t).diff().nroots(n=20)
    assert float(step.alpha) == pytest.approx(
        min(float(root) for root in roots if root.is_real and root > 0), rel=1e-14
    )


@FEWER
@given(quadratics(least=2), st.integers(1, 9))
def test_the_second_leg_ends_on_the_boundary(keys, tenths):
    A, g = keys["A"], keys["A"] * keys["x0"] + keys["b"]
    steepest, newton = -g.dot(g) / g.dot(A * g) * g, -A.inv() * g
    between = (tenths * float(steepest.norm()) + (10 - tenths) * float(newton.norm())) / 10
    radius = sympy.Rational(between).limit_denominator(200)
    assume(steepest.dot(steepest) < radius**2 < newton.dot(newton))
    step = solve(**keys, method="dogleg", radius=radius, steps=1).iterations[0]
    assume(step.exact)
    assert (step.case, step.pU, step.pN, step.rho) == ("second leg", steepest, newton, 1)
    assert sympy.expand(step.p.dot(step.p)) == radius**2
    assert 0 < step.t < 1


@given(quadratics())
def test_gamma_is_negative_unless_the_two_points_are_one(keys):
    step = solve(**keys, method="dogleg", steps=1).iterations[0]
    assert step.gamma == (step.pN - step.pU).dot(-step.pU)
    assert step.gamma < 0 or step.pN == step.pU
