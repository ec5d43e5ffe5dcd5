"""When a run is over."""

from typing import NamedTuple

from flint import arb

from exactopt.arithmetic.matrices import BallMatrix, Value
from exactopt.arithmetic.operations import inner, is_exact, is_zero, norm, widened
from exactopt.arithmetic.scalars import Scalar, compare, to_ball
from exactopt.errors import Undefined
from exactopt.methods.registry import Feature, has
from exactopt.methods.work import Work
from exactopt.problems.problem import Problem

ZERO_GRADIENT = "gradient is zero"
_DIVERGENCE = arb(10) ** 2000
_LEAST_DIGITS = 15


def sought_digits(problem: Problem) -> int:
    """A run that is to print few digits still must not stop far from the minimiser."""
    return max(problem.digits, _LEAST_DIGITS)


class Stop(NamedTuple):
    """`failed` is true after a breakdown or a missed tolerance, and when time or memory has cut the run short."""

    reason: str
    failed: bool = False
    is_cut_short: bool = False

    @property
    def converged(self) -> bool:
        return not self.failed and self.reason != "step limit"


class StoppingRule:
    """Lengths are compared as squares, so that an exact run needs no root."""

    def __init__(self, work: Work) -> None:
        self.problem = problem = work.problem
        first_gradient = work.value("g", 0)
        self.tolerance = None if problem.tol is None else problem.tol * problem.tol
        self.last_place = arb(10) ** -sought_digits(problem)
        if problem.parameters:
            return  # nothing is rounded, and a formula has no size
        first = to_ball(inner(first_gradient, first_gradient))
        # An approximate gradient this small says nothing more about the digits that were asked for.
        self.small = self.last_place**2 * first
        self.negligible = self.last_place**2 * first.min(arb(1))
        self.divergent = _DIVERGENCE * first.max(arb(1))
        # No rule stops a run while gᵀg is above this, in either norm.
        self.ample = self.small if self.tolerance is None else to_ball(self.tolerance) * (2 * problem.size)

    def stop_at(self, work: Work) -> Stop | None:
        problem = self.problem
        g = work.rows[work.k].get("g")
        if type(g) is BallMatrix and 0 < work.k < problem.steps and self.ample < inner(g, g) < self.divergent:
            return None
        # The left end of a given interval is no guess at a minimiser, and may be a maximiser.
        searches_interval = not work.k and problem["bracket"] and has(problem.method, Feature.INTERVAL)
        if not searches_interval and (stop := self._by_gradient(work)):
            return stop
        if work.k < problem.steps:
            return None
        return Stop("step limit") if self.tolerance is None else Stop("step limit, tolerance not met", failed=True)

    def _by_gradient(self, work: Work) -> Stop | None:
        g = work.value("g", work.k)
        if (exact := is_exact(g)) and is_zero(g):
            return Stop(ZERO_GRADIENT)
        square = None if exact and not work.f_was_rounded else to_ball(inner(g, g))
        if square is not None and square > self.divergent:
            return Stop("breakdown: the iterates diverge", failed=True)
        if self.tolerance is not None:
            met = compare(self._measured(g, None if exact else square), self.tolerance) < 0
            return Stop("tolerance met") if met else None
        if square is not None and self._vanishes(work.k, work.value("x", work.k), square):
            return Stop(f"{ZERO_GRADIENT} to {sought_digits(self.problem)} digits")
        return None

    def _measured(self, g: Value, square: arb | None) -> Scalar:
        if self.problem.norm == "inf":
            return (largest := norm(g, "inf")) * largest
        return inner(g, g) if square is None else square

    def _vanishes(self, k: int, x: Value, square: arb) -> bool:
        if k and square > self.small:
            return False
        if not square > self.negligible:
            return True
        # At the start, and for a very steep f, size alone cannot tell: see if the last digit of x could make g zero.
        try:
            return is_zero(self.problem.objective.gradient(widened(x, self.last_place)))
        except Undefined:
            return False
