"""The one rule for when an exact value is too long to show."""

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import bits, is_exact
from exactopt.arithmetic.radicals import Radical
from exactopt.arithmetic.scalars import ClosedForm

# The `length` of the longest number worth printing where it has a line to itself.
READABLE = 22
_HUGE_BITS = 400
_SHORTEST_CLOSED, _CLOSED_BITS_A_DIGIT = 4, 12


def length(value: Value) -> int:
    """The digits of a fraction's longer half. A radical counts for more with each term, and a formula by its size."""
    if isinstance(value, Matrix):
        return max(map(length, value.entries()))
    if isinstance(value, ClosedForm):
        return max(_SHORTEST_CLOSED, bits(value) // _CLOSED_BITS_A_DIGIT)
    if isinstance(value, Radical):
        radicands = (sum(len(str(prime)) for prime, _ in monomial) for monomial in value.terms)
        longest, count = max(*map(length, value.terms.values()), *radicands), len(value.terms)
        return longest * max(1, count - 1) + count
    return len(str(max(abs(value.p), value.q))) if value.height_bits() < _HUGE_BITS else value.height_bits() // 3


def is_short(value: Value, longest: int | None = READABLE) -> bool:
    """Whether to show a value exactly. Each place says how much room it has; None is no limit."""
    return is_exact(value) and (longest is None or length(value) <= longest)
