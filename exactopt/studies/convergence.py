"""Where a run is heading, and how fast."""

from dataclasses import dataclass
from itertools import groupby, pairwise
from math import log, sqrt
from statistics import StatisticsError, correlation, linear_regression

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import approximate, is_positive_definite, is_zero, solve_linear
from exactopt.arithmetic.scalars import Scalar, precision, to_ball
from exactopt.errors import Undefined
from exactopt.methods.registry import Feature, has
from exactopt.methods.run import Run, run_problem
from exactopt.methods.stopping import ZERO_GRADIENT
from exactopt.problems.objectives import Objective, Quadratic
from exactopt.problems.problem import Problem
from exactopt.studies.findings import LARGEST_EXACT

_SURE_BITS = 4
_POLISHING_STEPS = 400
_FEWEST_FOR_A_FIT = 6
_GOOD_FIT = 0.95


@dataclass(frozen=True)
class Speed:
    """Estimates from the end of a run: ‖gₖ₊₁‖ ≈ C‖gₖ‖^`order`, and ‖g‖ falls by the factor `rate` a step.

    `order` is None where the lengths are too erratic to show one.
    """

    order: float | None
    rate: float


def log10_of(value: Scalar | None) -> float | None:
    """The logarithm of a size, which a float could not always hold itself. None if no digit of it is sure."""
    if value is None or is_zero(value) or (ball := to_ball(value)).rel_accuracy_bits() < _SURE_BITS:
        return None
    return float(abs(ball).log()) / log(10)


def settle(objective: Objective, start: Value, digits: int, steps: int, method: str = "newton") -> Value | None:
    """The point at which a second-order method, started here, brings the gradient to zero. None if it does not."""
    problem = Problem(objective, start, method, line_search="unit", arithmetic="decimal", digits=digits, steps=steps)
    run = run_problem(problem, rerun=False)
    return run.value("x", run.steps) if run.stop.startswith(ZERO_GRADIENT) else None


def limit_point(run: Run) -> Value | None:
    """The stationary point x* that the run approaches, to more digits than the run has, or None if none is found."""
    objective, last = run.problem.objective, run.value("x", run.steps)
    if run.stop == ZERO_GRADIENT:
        return last
    try:
        with precision(2 * run.working_digits):
            if isinstance(objective, Quadratic):
                return _solution(objective)
            return _polished(run, approximate(last))
    except Undefined:
        return None


def _solution(objective: Quadratic) -> Value:
    from exactopt.studies.large_matrices import refined_solution

    refined = refined_solution(objective) if len(objective.variables) > LARGEST_EXACT else None
    return -solve_linear(objective.A, objective.b) if refined is None else refined


def _polished(run: Run, last: Value) -> Value | None:
    objective, digits = run.problem.objective, run.working_digits
    point = settle(objective, last, digits, _POLISHING_STEPS)
    if point is not None and (
        has(run.problem.method, Feature.NEWTON_STEP) or is_positive_definite(objective.hessian(point))
    ):
        return point
    # From a rough iterate Newton's method can jump to a saddle, where a descent method would not go.
    return settle(objective, last, digits, _POLISHING_STEPS, "dogleg")


def observed_speed(run: Run) -> Speed | None:
    """None if the run is too short, ends at a zero gradient in exact arithmetic, or is not converging."""
    if run.stop == ZERO_GRADIENT:
        return None
    sizes = (log10_of(run.value("gnorm", k)) for k in range(run.steps + 1))
    # A rejected trust-region step repeats its iterate.
    return speed_of([size for size, _ in groupby(sizes) if size is not None])


def speed_of(logs: list[float]) -> Speed | None:
    """The speed of a sequence, from its logarithms to base 10."""
    if len(logs) < 3 or logs[-1] >= logs[0]:
        return None
    falls = [before - after for before, after in pairwise(logs[-4:])]
    accelerating = falls == sorted(falls) and falls[0] > 0
    if accelerating or len(logs) < _FEWEST_FOR_A_FIT:
        # The mean over two steps, since Newton's method can alternate between a lower and a higher order.
        return Speed((falls[-1] / falls[0]) ** (1 / (len(falls) - 1)), 10 ** -falls[-1]) if min(falls) > 0 else None
    # Steps are taken in pairs, because steepest descent zigzags with period two.
    tail = logs[-(max(len(logs) // 2, _FEWEST_FOR_A_FIT - 1) | 1) :]
    try:
        slope, fit = linear_regression(tail[:-2], tail[2:]).slope, correlation(tail[:-2], tail[2:])
    except StatisticsError:
        return None
    fall = (tail[0] - tail[-1]) / (len(tail) - 1)
    return Speed(sqrt(slope) if fit > _GOOD_FIT else None, 10**-fall) if fall > 0 else None
