"""The trust-region loop and its radius rule (Nocedal and Wright, Algorithms 4.1 and 6.2)."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from exactopt.arithmetic.operations import FUNCTIONS
from exactopt.arithmetic.scalars import ONE, compare
from exactopt.methods.directions.updates import (
    ETA,
    FIRST_MATRIX_KEYS,
    prepare_approximation,
    skip_update,
    start_approximation,
    update,
)
from exactopt.methods.events import Breakdown
from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.point import HESSIAN, INVERSE, NEXT_GRADIENT
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import REGION, Key, choice
from exactopt.problems.problem import Builder

FIRST_RADIUS = Formula("radius[k]", "the first radius")
_ACTUAL, _PREDICTED = "(f[k] - f(x[k] + p[k]))", "(-g[k]'*p[k] - 1/2*p[k]'*B[k]*p[k])"
RATIO = Formula(
    f"rho[k] = {_ACTUAL}/{_PREDICTED}",
    "the ratio of actual to predicted reduction",
    mistakes={
        "the ratio upside down": f"{_PREDICTED}/{_ACTUAL}",
        "losing the model's ½": f"{_ACTUAL}/(-g[k]'*p[k] - p[k]'*B[k]*p[k])",
    },
)
ACCEPTABLE = Condition("rho[k] >= accept", "acceptance", "The step is accepted.", "The step is rejected.")
POOR = Condition(
    "rho[k] < 1/4", "a poor model", "The model is poor and the radius shrinks.", "The radius need not shrink."
)
GOOD = Condition("rho[k] > 3/4", "a good model", "The model is good.", "The radius stays as it is.")
TAKE = Formula("x[k+1] = x[k] + p[k]", "the next iterate", mistakes={"subtracting the step": "x[k] - p[k]"})
STAY = Formula("x[k+1] = x[k]", TAKE.about, mistakes={"accepting the step": TAKE.right_side})
SHRINK = Formula("radius[k+1] = radius[k]/4", "the next radius")
KEEP_RADIUS = Formula("radius[k+1] = radius[k]", SHRINK.about)
GROW = Formula("radius[k+1] = 2*radius[k]", SHRINK.about)
GROW_TO_MAX = Formula(f"radius[k+1] = min({GROW.right_side}, radius_max)", SHRINK.about)
# A rejected step still says something about the curvature.
TRIAL_STEP = Formula("s[k] = p[k]", "the trial step")
TRIAL_CHANGE = Formula("y[k] = ∇f(x[k] + p[k]) - g[k]", "the change in the gradient")
CURVATURE = Condition("s[k]'*y[k] > 0", "curvature", "The curvature condition holds.", "The curvature is not positive.")


def trust_region(model_step: Callable[[Work], bool], work: Work) -> Iterator[None]:
    """`model_step` sets p[k], and says whether it ends on the boundary."""
    problem = work.problem
    work.give(FIRST_RADIUS, problem["radius"])
    if problem["hessian"] == "exact":
        work.rules |= {"B": HESSIAN, "H": INVERSE}
    else:
        start_approximation(work)
    while True:
        yield
        if problem["hessian"] == "exact":
            work.let(HESSIAN)
        on_boundary = model_step(work)
        in_domain = _rate(work)
        accepted = in_domain and work.test(ACCEPTABLE)
        work.mark("accepted", accepted)
        work.let(TAKE if accepted else STAY)
        work.let(NEXT_GRADIENT)
        work.let(_radius_rule(work, accepted, on_boundary))
        if problem["hessian"] != "exact":
            _update_model(work, in_domain)


def _rate(work: Work) -> bool:
    try:
        work.let(RATIO)
    except Breakdown:
        work.note("The step leaves the domain of f, so it is rejected.")
        return False
    return True


def _radius_rule(work: Work, accepted: bool, on_boundary: bool) -> Formula:
    # With a threshold above 1/4, a rejected step would come again unless the radius shrank.
    if not accepted or work.test(POOR):
        return SHRINK
    if on_boundary and work.test(GOOD):
        work.note("The step also reaches the boundary, so the radius may grow.", notable=False)
        return GROW if work.problem["max_radius"] is None else GROW_TO_MAX
    return KEEP_RADIUS


def _update_model(work: Work, in_domain: bool) -> None:
    if not in_domain:
        skip_update(work, "the trial point has no gradient")
        return
    work.let(TRIAL_STEP)
    work.let(TRIAL_CHANGE)
    if work.problem["hessian"] == "bfgs" and not work.test(CURVATURE):
        skip_update(work, "the curvature condition fails")
    else:
        update(work, work.problem["hessian"])


_UPDATES = ("sr1", "bfgs")
REGION_KEYS = {
    "hessian": choice(REGION, "The model's matrix: {}. Default: exact.", ("exact", *_UPDATES), default="exact"),
    "radius": Key(
        REGION, "The first radius. Default: 1, or max_radius if smaller.", readers.read_positive, default=ONE
    ),
    "max_radius": Key(REGION, "The largest radius. Default: none.", readers.read_positive, symbol="radius_max"),
    "accept": Key(
        REGION,
        "The least ρ that accepts a step. Default: 1/8.",
        readers.read_not_negative,
        default=fmpq(1, 8),
        symbol="accept",
    ),
    **{name: replace(key, only_with=("hessian", _UPDATES)) for name, key in FIRST_MATRIX_KEYS.items()},
    "eta": replace(ETA, only_with=("hessian", ("sr1",))),
}
REGION_IDEA = (
    "Each step reduces the quadratic model of $f$ with gradient $g[k]$ and matrix $B[k]$, within the radius "
    "$radius[k]$. {} How well the model predicts the change in $f$ decides whether the step is taken, and the next "
    "radius."
)


def prepare_region(builder: Builder) -> None:
    prepare_approximation(builder, "direct")
    if (largest := builder.values.get("max_radius")) is not None:
        first = builder.values.setdefault("radius", FUNCTIONS["min"](ONE, largest))
        if compare(first, largest) > 0:
            raise builder.error("radius", "is larger than max_radius")
