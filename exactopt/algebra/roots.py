"""The roots of a function of one scalar that is known only by its values."""

from collections.abc import Callable

from flint import arb, fmpq, fmpq_mat, fmpq_poly

from exactopt.arithmetic.polynomials import real_roots
from exactopt.arithmetic.scalars import Scalar, to_ball
from exactopt.errors import Undefined

_MOST_DEGREE = 8
_MOST_STEPS = 60
_SETTLED, _VANISHED = arb(10) ** -70, arb(10) ** -30


def polynomial_through(function: Callable[[fmpq], Scalar]) -> fmpq_poly | None:
    """The function as a polynomial with rational coefficients, if its values at enough points say that it is one."""
    points, values = [], []
    for count in range(1, _MOST_DEGREE + 4):
        points.append(fmpq(7 * count + 4, 17))
        values.append(function(points[-1]))
        if not isinstance(values[-1], fmpq):
            return None
        powers = fmpq_mat([[point**power for power in range(count)] for point in points])
        found = fmpq_poly(powers.solve(fmpq_mat([[value] for value in values])).entries())
        # Two points to spare rule out a coincidence.
        if found.degree() < count - 2 and count > 2:
            return found
    return None


def roots_of(function: Callable[[Scalar], Scalar], near: Scalar) -> list[Scalar] | None:
    """All the real roots of a polynomial, or else the one that is found from a guess. None if every value is a root."""
    polynomial = polynomial_through(function)
    if polynomial is not None:
        return None if polynomial.is_zero() else [root for root, _ in real_roots(polynomial)]
    before, here = (to_ball(near) + fmpq(1, 1000)).mid(), to_ball(near).mid()
    try:
        at_before = to_ball(function(before)).mid()
        for _ in range(_MOST_STEPS):
            at_here = to_ball(function(here)).mid()
            if abs(here - before) < _SETTLED or at_here.is_zero():
                return [here] * bool(abs(at_here) < _VANISHED)  # beside a pole, the steps settle too
            if at_here == at_before:
                break
            before, at_before, here = here, at_here, (here - at_here * (here - before) / (at_here - at_before)).mid()
    except Undefined:
        pass  # the search left the domain
    return []
