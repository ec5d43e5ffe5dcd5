"""Minimisation in one variable. Row k holds the interval [lo, hi], and x[k+1] is the point that it yields."""

from collections.abc import Iterator
from dataclasses import replace

from exactopt.algebra.shapes import SCALAR
from exactopt.arithmetic.operations import FUNCTIONS
from exactopt.arithmetic.scalars import compare
from exactopt.methods.events import Breakdown
from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.point import NEXT_GRADIENT
from exactopt.methods.registry import Feature, Method, has
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import METHOD, Key
from exactopt.problems.problem import Builder

_MOST_BRACKETING_TRIALS = 200

FIRST_REACH = Formula("reach = 1/10", "the first reach")
LONGER_REACH = Formula("reach = 4*reach", "the next reach")
NEAR_AT_START = Formula("x_near = x[k]", "the last point downhill")
NEAR_MOVES = Formula("x_near = x_far", NEAR_AT_START.about)
FAR = Formula("x_far = x[k] - reach*g[k]/abs(g[k])", "the trial point")
PAST_MINIMUM = Condition(
    "∇f(x_far)*g[k] < 0",
    "a change of slope",
    "The slope has changed sign and a minimiser is bracketed.",
    "f is still falling.",
)
LOW_END, HIGH_END = Formula("lo[k]", "the left end"), Formula("hi[k]", "the right end")
FALLS_AT_LOW = Condition(
    "∇f(lo[k]) <= 0", "the slope at the left end", "f does not rise at the left end.", "f rises at the left end."
)
RISES_AT_HIGH = Condition(
    "∇f(hi[k]) >= 0", "the slope at the right end", "f does not fall at the right end.", "f falls at the right end."
)

_MIDDLE = "(lo[k] + hi[k])/2"
# The vertex of the parabola that has f's slopes at both ends.
_VERTEX = "lo[k] - ∇f(lo[k])*(hi[k] - lo[k])/(∇f(hi[k]) - ∇f(lo[k]))"
INNER_POINT = {
    "bisection": Formula(f"x[k+1] = {_MIDDLE}", "the midpoint"),
    "hybrid": Formula(f"x[k+1] = 1/2*({_MIDDLE} + {_VERTEX})", "the mean of the midpoint and the parabola's vertex"),
}
STILL_FALLING = Condition(
    "g[k+1] < 0", "the slope", "The minimiser lies to the right.", "The minimiser does not lie to the right."
)


def _narrowed(low: str, high: str) -> tuple[Formula, Formula]:
    return Formula(f"lo[k+1] = {low}", LOW_END.about), Formula(f"hi[k+1] = {high}", HIGH_END.about)


RIGHT_PART, LEFT_PART = _narrowed("x[k+1]", "hi[k]"), _narrowed("lo[k]", "x[k+1]")

GOLDEN_LEFT = Formula("u[k] = lo[k] + (3 - sqrt(5))/2*(hi[k] - lo[k])", "the left inner point")
GOLDEN_RIGHT = Formula("v[k] = lo[k] + hi[k] - u[k]", "the right inner point")
LEFT_IS_LOWER = Condition(
    "f(u[k]) < f(v[k])", "the inner values", "The right part is discarded.", "The left part is discarded."
)
GOLDEN_KEEP_LEFT = (Formula("x[k+1] = u[k]", "the better point"), *_narrowed("lo[k]", "v[k]"))
GOLDEN_KEEP_RIGHT = (Formula("x[k+1] = v[k]", "the better point"), *_narrowed("u[k]", "hi[k]"))

SECOND_START = Formula("x[k+1]", "the second start")
SECANT = Formula(
    "x[k+1] = x[k] - g[k]*(x[k] - x[k-1])/(g[k] - g[k-1])",
    "the secant step",
    mistakes={"adding the correction": "x[k] + g[k]*(x[k] - x[k-1])/(g[k] - g[k-1])"},
)


def _search_bracket(work: Work) -> None:
    """Go downhill in growing strides until the slope changes sign."""
    work.let(NEAR_AT_START)
    work.let(FIRST_REACH)
    for _ in range(_MOST_BRACKETING_TRIALS):
        work.let(FAR)
        if work.test(PAST_MINIMUM):
            return
        work.let(NEAR_MOVES)
        work.let(LONGER_REACH)
    raise Breakdown("no bracket: f is unbounded below, or its domain ends, in the downhill direction")


def _first_interval(work: Work) -> None:
    if not (ends := work.problem["bracket"]):
        _search_bracket(work)
        found = work.named["x_near"], work.named["x_far"]
        ends = FUNCTIONS["min"](*found), FUNCTIONS["max"](*found)
    work.give(LOW_END, ends[0])
    work.give(HIGH_END, ends[1])


def bisect_slope(work: Work) -> Iterator[None]:
    """Bisection, or its hybrid with a parabola."""
    yield
    _first_interval(work)
    if not (work.test(FALLS_AT_LOW) and work.test(RISES_AT_HIGH)):
        raise Breakdown("the interval is no bracket: f must fall at its left end and rise at its right end")
    while True:
        work.let(INNER_POINT[work.problem.method])
        work.let(NEXT_GRADIENT)
        for end in RIGHT_PART if work.test(STILL_FALLING) else LEFT_PART:
            work.let(end)
        yield


def golden_section(work: Work) -> Iterator[None]:
    yield
    _first_interval(work)
    while True:
        work.let(GOLDEN_LEFT)
        work.let(GOLDEN_RIGHT)
        for formula in GOLDEN_KEEP_LEFT if work.test(LEFT_IS_LOWER) else GOLDEN_KEEP_RIGHT:
            work.let(formula)
        work.let(NEXT_GRADIENT)
        yield


def secant(work: Work) -> Iterator[None]:
    yield
    if not (ends := work.problem["bracket"]):
        _search_bracket(work)
    work.give(SECOND_START, ends[1] if ends else work.named["x_far"])
    while True:
        work.let(NEXT_GRADIENT)
        yield
        work.let(SECANT)


def _prepare(builder: Builder) -> None:
    method = builder.values["method"]
    if builder.size != 1:
        raise builder.error("method", f"{method} needs a function of one variable, and this has {builder.size}")
    if ends := builder.values.get("bracket"):
        if len(ends) != 2 or (has(method, Feature.INTERVAL) and compare(*ends) >= 0):
            raise builder.error("bracket", "expected two numbers, the smaller first")
        builder.values["x0"] = ends[0]


_BRACKET = Key(METHOD, "One variable: the first interval. Default: search from x0.", readers.read_list, default=())
_NARROWING = "An interval from $lo[k]$ to $hi[k]$ that holds a minimiser is narrowed at each step. "
SECANT_METHOD = Method(
    name="secant",
    title="the secant method",
    steps=secant,
    features=(Feature.ONE_VARIABLE, Feature.FINDS_ROOTS, Feature.USUAL),
    keys={"bracket": _BRACKET},
    prepare=_prepare,
    idea="Each step goes to the zero of the straight line through the last two slopes.",
    cue=r"secant(?! (?:cond|eq|rel|prop|pair))|sekanten(?!bed|gl)|sécante|секущ|割线法",
)
HYBRID = Method(
    name="hybrid",
    title="bisection with a parabola",
    steps=bisect_slope,
    features=(Feature.ONE_VARIABLE, Feature.INTERVAL, Feature.FINDS_ROOTS),
    keys={"bracket": _BRACKET},
    prepare=_prepare,
    quantities={"lo": SCALAR, "hi": SCALAR},
    idea=_NARROWING + "The slope at an inner point tells which part to keep.",
)
BISECTION = replace(
    HYBRID,
    name="bisection",
    title="bisection",
    features=(*HYBRID.features, Feature.MIDPOINT),
    idea=_NARROWING + "The slope at its midpoint tells which half to keep.",
    cue=r"bise[ck]|bisez",
)
GOLDEN_SECTION = replace(
    HYBRID,
    name="golden",
    title="golden-section search",
    aliases=("golden-section",),
    steps=golden_section,
    features=(Feature.ONE_VARIABLE, Feature.INTERVAL, Feature.INNER_POINTS),
    quantities={**HYBRID.quantities, "u": SCALAR, "v": SCALAR},
    idea=_NARROWING + "The values of $f$ at two inner points tell which part to keep.",
    cue=r"golden|[áa]urea|goldene\w* schnitt|nombre d'or|section dorée|золот\w+ сеч|黄金",
)
