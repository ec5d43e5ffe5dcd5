"""The one driver: it starts a method, asks it for steps, and decides when to stop."""

from collections.abc import Callable

from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.scalars import ONE
from exactopt.errors import LimitError, Undefined, Unsettled
from exactopt.methods.events import Breakdown
from exactopt.methods.point import GRADIENT, GRADIENT_NORM, START, VALUE
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.methods.stopping import Stop, StoppingRule
from exactopt.methods.work import Work
from exactopt.problems.problem import Problem

SEARCH_TITLES = {
    "exact": "exact line search",
    "unit": "unit steps",
    "armijo": "Armijo backtracking",
    "wolfe": "a Wolfe line search",
    "strong-wolfe": "a strong Wolfe line search",
    "grid": "a grid search",
    "given": "given step lengths",
}

# Past this many stored numbers, a run keeps only the scalars of its middle steps.
KEPT_NUMBERS = 1_500_000
# An event takes the room of a few numbers, but far longer to vouch for and print.
_NUMBERS_AN_EVENT = 75
# The last steps that stay whole: enough to show three, or if they are large, just what the next step needs.
_ALWAYS_KEPT, _ALWAYS_KEPT_IF_LARGE, _LARGE_STEP = 5, 2, 50_000


def describe_method(problem: Problem) -> str:
    """Such as "DFP with exact line search"."""
    title = METHODS[problem.method].title
    if has(problem.method, Feature.LINE_SEARCH):
        return f"{title} with {SEARCH_TITLES[problem.line_search]}"
    if problem["hessian"] != "exact":
        return f"{title} with {problem['hessian'].upper()} updates"
    return title


def drive(work: Work, on_step: Callable[[int], None] | None = None, kept_numbers: int = KEPT_NUMBERS) -> Stop:
    """Run the problem's method on this recorder. Afterwards `work.k` is the number of steps."""
    try:
        work.rules |= {"f": VALUE, "gnorm": GRADIENT_NORM}
        # A start such as π is rounded to this run's precision, so that a rerun shows what the rounding does.
        work.give(START, x0 if is_exact(x0 := work.problem.x0) else x0 * ONE)
        _require_domain(work, 0)
        work.let(GRADIENT)
        stop_at = StoppingRule(work)
        steps, memory = METHODS[work.problem.method].steps(work), _Memory(work, kept_numbers)
        next(steps)
        while not (stop := stop_at(work)):
            next(steps)
            _require_domain(work, work.k + 1)
            work.advance()
            memory.trim()
            if on_step:
                on_step(work.k)
    except (Breakdown, Undefined, LimitError, Unsettled) as cause:
        if "x" in work.rows[work.k + 1] and not isinstance(cause, _OutsideDomain):
            return _after_move(work, cause)
        return Stop(f"breakdown: {cause}", failed=True)
    return stop


class _OutsideDomain(Breakdown):
    pass


def _after_move(work: Work, cause: Exception) -> Stop:
    """A breakdown after the move: the new iterate counts if f and its gradient have values there."""
    try:
        _require_domain(work, work.k + 1)
    except (_OutsideDomain, Unsettled) as outside:
        return Stop(f"breakdown: {outside}", failed=True)
    if "g" in work.rows[work.k + 1]:
        work.advance()
    return Stop(f"breakdown: {cause}", failed=True)


def _require_domain(work: Work, k: int) -> None:
    """The gradient's formula can have a value where f has none, as 1/x has where log x has not."""
    if work.problem.objective.is_polynomial:
        return
    try:
        work.problem.objective.value(work.value("x", k))
    except LimitError:
        return  # too long to write exactly, which is no matter of domain
    except Undefined as error:
        raise _OutsideDomain(
            f"{'the next iterate' if k else 'the start'} is outside the domain of f: {error}"
        ) from None


class _Memory:
    """Keeps the first steps of a run whole, up to a budget, and always the last ones."""

    def __init__(self, work: Work, budget: int) -> None:
        self.work, self.numbers_left, self.events_left = work, budget, budget // _NUMBERS_AN_EVENT
        self.step_size = 0

    def trim(self) -> None:
        work = self.work
        self.step_size = self.step_size or work.row_size(0)
        kept = _ALWAYS_KEPT_IF_LARGE if self.step_size > _LARGE_STEP else _ALWAYS_KEPT
        if (k := work.k - max(kept, work.reach + 1)) < 0:
            return
        self.numbers_left -= self.step_size
        self.events_left -= len(work.events[k])
        if self.numbers_left < 0 < k:
            work.forget(k)
        elif self.events_left < 0 < k:
            work.forget_events(k)
