"""The one driver: it starts a method, asks it for steps, and decides when to stop."""

from collections.abc import Callable
from itertools import islice

from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.room import Exhausted
from exactopt.arithmetic.scalars import ONE
from exactopt.errors import LimitError, Undefined, Unsettled
from exactopt.methods.allowance import WHOLE, Allowance, Watch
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


def describe_method(problem: Problem) -> str:
    """Such as "DFP with exact line search"."""
    title = METHODS[problem.method].title
    if has(problem.method, Feature.LINE_SEARCH):
        return f"{title} with {SEARCH_TITLES[problem.line_search]}"
    if problem["hessian"] != "exact":
        return f"{title} with {problem['hessian'].upper()} updates"
    return title


def drive(
    work: Work,
    on_step: Callable[[int], None] | None = None,
    allowance: Allowance = WHOLE,
    shortcut: Callable[[], bool] | None = None,
) -> Stop:
    """Run the problem's method on this recorder. Afterwards `work.k` is the number of steps.

    A `shortcut` is offered each step first, and says whether it took it.
    """
    watch, has_domain = Watch(work, allowance), not work.problem.objective.is_polynomial
    work.on_trial, rows, events = watch.require_more, work.rows, work.events
    begun = None
    try:
        work.rules |= {"f": VALUE, "gnorm": GRADIENT_NORM}
        # A start such as π is rounded to this run's precision, so that a rerun shows what the rounding does.
        work.give(START, x0 if is_exact(x0 := work.problem.x0) else x0 * ONE)
        _require_domain(work, 0)
        work.let(GRADIENT)
        stop_at = StoppingRule(work).stop_at
        steps = METHODS[work.problem.method].steps(work)
        next(steps)
        while not (stop := stop_at(work)):
            begun = len(rows[-2]), len(events[-1])
            watch.require_more()
            if not (shortcut and shortcut()):
                next(steps)
            if has_domain:
                _require_domain(work, work.k + 1)
            work.advance()
            watch.record_step()
            if on_step:
                on_step(work.k)
    except Exhausted as cause:
        if begun:
            _take_back(work, *begun)
        return Stop(str(cause), failed=True, is_cut_short=True)
    except (Breakdown, Undefined, LimitError, Unsettled) as cause:
        if "x" in work.rows[work.k + 1] and not isinstance(cause, _OutsideDomain):
            return _after_move(work, cause)
        return Stop(f"breakdown: {cause}", failed=True)
    finally:
        work.on_trial = None
    return stop


def _take_back(work: Work, quantities: int, events: int) -> None:
    """No rerun will vouch for a step that was cut short, so only what was known before it stays."""
    work.rows[-2:] = dict(islice(work.rows[-2].items(), quantities)), {}
    del work.events[-1][events:]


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
