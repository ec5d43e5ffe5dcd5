"""The part of a step that all line-search methods share: search along p, then move."""

from collections.abc import Callable

from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.line_searches import LINE_SEARCHES
from exactopt.methods.line_searches.fixed import GIVEN_STEP
from exactopt.methods.point import NEXT_GRADIENT
from exactopt.methods.work import Work
from exactopt.problems.objectives import Quadratic

STEEPEST = Formula(
    "p[k] = -g[k]",
    "the direction",
    mistakes={"the gradient without its minus sign": "g[k]", "the previous gradient (a stale gradient)": "-g[k-1]"},
)
MOVE = Formula(
    "x[k+1] = x[k] + alpha[k]*p[k]",
    "the next iterate",
    mistakes={
        "subtracting the step": "x[k] - alpha[k]*p[k]",
        "leaving out the step length": "x[k] + p[k]",
        "leaving out the current iterate": "alpha[k]*p[k]",
        "stepping along the negative gradient": "x[k] - alpha[k]*g[k]",
        "the previous step length": "x[k] + alpha[k-1]*p[k]",
        "the previous direction": "x[k] + alpha[k]*p[k-1]",
        "starting from the previous iterate": "x[k-1] + alpha[k]*p[k]",
    },
)
DESCENT = Condition("g[k]'*p[k] < 0", "descent", fails="This is not a descent direction.")
SLOPED = Condition("g[k]'*p[k] != 0", "descent", fails="The function is level along this direction.")


def may_reset(work: Work) -> bool:
    """Unit and given steps need no descent direction, so they change nothing."""
    return work.problem.line_search not in ("unit", "given")


def ensure_descent(work: Work, reset: Callable[[], None] | None = None) -> None:
    """Replace a direction that the line search cannot use by the negative gradient."""
    # On a quadratic the exact step is a formula, which serves for either sign of the slope.
    whole_line = work.problem.line_search == "exact" and isinstance(work.problem.objective, Quadratic)
    if may_reset(work) and not work.test(SLOPED if whole_line else DESCENT):
        work.note("No descent along the direction, so it is reset to the negative gradient.")
        if reset:
            reset()
        work.let(STEEPEST)


def search_and_move(work: Work, move: Formula = MOVE) -> None:
    if work.k in work.known_steps:
        work.give(GIVEN_STEP, work.known_steps[work.k])
    else:
        LINE_SEARCHES[work.problem.line_search](work)
    work.let(move)
    work.let(NEXT_GRADIENT)
