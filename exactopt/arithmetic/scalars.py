"""Scalars: FLINT rationals, radicals and closed forms are exact, FLINT balls (`arb`) are approximate.

An exact and an approximate operand give an approximate result, so a rounded number never passes as exact.
"""

from abc import abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from exactopt import limits
from exactopt.arithmetic import pickling
from exactopt.arithmetic.precision import WorkingBits
from exactopt.arithmetic.radicals import Radical, rational_power
from exactopt.errors import LimitError, Undefined

pickling.register()

# Open on purpose: polynomials and the prover's rational functions go through the same operators.
Scalar: TypeAlias = Any

_LONGEST_RATIONAL = 10 * limits.DIGITS
BITS_PER_DIGIT = 3.3219280948873626
ZERO, ONE = fmpq(0), fmpq(1)
_NOISE_BITS = 20
# What `Decimal` can print, and a bound on functions' values that leaves room for their products and powers.
_PRINTABLE_EXPONENT = 10**17
_LARGEST = arb(10) ** 10**9
_UNDERFLOW = arb(0, 1 / _LARGEST)


class ClosedForm:
    """A number such as 1/e, or a formula in parameters. `closed_forms` makes them; this much needs no SymPy.

    One with parameters has a sign if it has the same one wherever it is not zero, and otherwise raises `Unsettled`.
    """

    expression: Any

    @abstractmethod
    def ball(self) -> arb: ...

    @abstractmethod
    def raised(self, base: Scalar, exponent: Scalar) -> Scalar:
        """A power of a positive base, where this is the base or the exponent."""

    @abstractmethod
    def function(self, name: str) -> Scalar: ...

    @abstractmethod
    def bits(self) -> int: ...


_IRRATIONAL = (Radical, ClosedForm)


def has_parameters(value: Scalar) -> bool:
    return isinstance(value, ClosedForm) and bool(value.expression.free_symbols)


def precision(digits: int) -> AbstractContextManager[None]:
    """Work to this many digits."""
    return WorkingBits(int(digits * BITS_PER_DIGIT) + _NOISE_BITS)


def to_ball(value: Scalar) -> arb:
    if isinstance(value, arb):
        return value
    return value.ball() if type(value) is not fmpq and isinstance(value, _IRRATIONAL) else arb(value)


def to_rational(value: Scalar) -> fmpq:
    """The value itself if rational, or else the rational that stands for it at the working precision."""
    if isinstance(value, fmpq):
        return value
    middle = to_ball(value).mid()
    # A run that diverges soon has an exponent whose rational would fill the memory.
    if middle.is_finite() and abs(int(middle.man_exp()[1])) > _LONGEST_RATIONAL * BITS_PER_DIGIT:
        raise LimitError(f"a value is past the limit of {_LONGEST_RATIONAL:,} digits")
    return middle.fmpq()


def sign(value: Scalar) -> int:
    """−1, 0 or 1. A ball that holds zero counts as zero."""
    number = value.ball() if isinstance(value, Radical) else value
    return 1 if number > 0 else -1 if number < 0 else 0


def compare(left: Scalar, right: Scalar) -> int:
    """The sign of left − right. Approximate numbers that differ by rounding noise alone are equal."""
    gap = left - right
    if type(gap) is not arb:
        return sign(gap)
    noise = abs(left if type(left) is arb else to_ball(left)) * _relative_noise(ctx.prec)
    return 1 if gap > noise else -1 if gap < -noise else 0


@cache
def _relative_noise(bits: int) -> arb:
    return arb(2) ** (_NOISE_BITS - bits)


def absolute(value: Scalar) -> Scalar:
    if isinstance(value, arb):
        return abs(value)
    return -value if sign(value) < 0 else value


def reciprocal(value: Scalar) -> Scalar:
    if value.contains(0) if type(value) is arb else value == 0:
        raise Undefined("zero denominator")
    return 1 / value


def scalar_bits(value: Scalar) -> int:
    """How long an exact number is to write down."""
    if isinstance(value, Radical):
        return sum(weight.height_bits() for weight in value.terms.values())
    return value.height_bits() if isinstance(value, fmpq) else value.bits() if isinstance(value, ClosedForm) else 0


def scalar_power(base: Scalar, exponent: Scalar) -> Scalar:
    if not isinstance(exponent, fmpq):
        if not isinstance(base, fmpq | Radical | ClosedForm | arb) or sign(base) <= 0:
            raise Undefined("an irrational power of a number that is not positive")
        form = exponent if isinstance(exponent, ClosedForm) else base
        if isinstance(form, ClosedForm) and arb not in (type(base), type(exponent)):
            return form.raised(base, exponent)
        return _within_size(to_ball(base) ** to_ball(exponent), "a power")
    check_power(scalar_bits(base), exponent)
    if exponent.q == 1:
        return whole_power(reciprocal(base) if exponent < 0 else base, abs(int(exponent.p)), ONE)
    direction = sign(base)
    if direction == 0:
        if exponent < 0:
            raise Undefined("zero denominator")
        return base.union(to_ball(base.abs_upper()) ** arb(exponent)) if isinstance(base, arb) else ZERO
    if direction < 0:
        if exponent.q % 2 == 0:
            raise Undefined("an even root of a negative number")
        return scalar_power(-base, exponent) * (-1 if exponent.p % 2 else 1)
    if isinstance(base, arb):
        return base.sqrt() if exponent == fmpq(1, 2) else base ** arb(exponent)
    if isinstance(base, ClosedForm):
        return base.raised(base, exponent)
    return base.power(exponent) if isinstance(base, Radical) else rational_power(base, exponent)


def check_power(base_bits: int, exponent: fmpq) -> None:
    if abs(exponent) > limits.EXPONENT:
        raise LimitError(f"a power is past the exponent limit of {limits.EXPONENT:,}")
    if (base_bits - 1) * abs(exponent) > int(limits.DIGITS * BITS_PER_DIGIT):
        raise LimitError(f"a power is past the limit of {limits.DIGITS:,} digits")


def whole_power(base: Any, exponent: int, one: Any) -> Any:
    """Repeated squaring, for anything that multiplies."""
    if exponent <= 1:
        return base if exponent else one
    half = whole_power(base, exponent // 2, one)
    return half * half * base if exponent % 2 else half * half


def square_root(value: Scalar) -> Scalar:
    return scalar_power(value, fmpq(1, 2))


def _within_size(value: arb, what: str) -> arb:
    size = abs(value)
    if not size < _LARGEST:
        raise Undefined(f"{what} is past the limit on size")
    return _UNDERFLOW if size * _LARGEST < 1 and not value.is_zero() else value


def _elementary(method: str, at: int, exact: int) -> Callable[[Scalar], Scalar]:
    """A transcendental function, with the one rational point at which its value is rational too."""

    def function(value: Scalar) -> Scalar:
        if isinstance(value, fmpq) and value == at:
            return fmpq(exact)
        if isinstance(value, ClosedForm):
            return value.function(method)
        ball = to_ball(value)
        # Past this, rounding alone moves the angle by a whole turn.
        if method in ("sin", "cos", "tan") and abs(ball) * _relative_noise(ctx.prec) > 1:
            raise Undefined(f"the argument of {method} is past the limit on size")
        result: arb = getattr(ball, method)()
        if method in ("exp", "sinh", "cosh"):
            return _within_size(result, method)
        if not result.is_finite():
            raise Undefined(f"{method} is outside its domain")
        return result

    return function


ELEMENTARY: dict[str, Callable[[Scalar], Scalar]] = {
    **{name: _elementary(name, 0, 0) for name in ("sin", "tan", "asin", "atan", "sinh", "tanh")},
    **{name: _elementary(name, 0, 1) for name in ("exp", "cos", "cosh")},
    **{name: _elementary(name, 1, 0) for name in ("log", "acos")},
    "sqrt": square_root,
}


def to_decimal(value: Scalar, digits: int) -> Decimal:
    """The value to at most `digits` significant digits, and no more than a ball can vouch for.

    A ball with no sure digit gives a zero whose exponent bounds its size, such as 0E-50.
    """
    if type(value) is not arb:
        with precision(digits + 10):
            value = to_ball(value)
    if value.is_zero():
        return Decimal(0)
    middle, radius, exponent = value.mid_rad_10exp(digits + 5)
    if int(exponent) > _PRINTABLE_EXPONENT or not value.is_finite():
        raise LimitError("a number is past the limit on size")
    if int(exponent) < -_PRINTABLE_EXPONENT:
        return Decimal(f"0E-{_PRINTABLE_EXPONENT // 2}")
    sure = len(str(abs(middle))) - len(str(radius + radius)) if radius else digits
    if sure < 1:
        return Decimal(f"0E{exponent + len(str(abs(middle) + radius))}")
    return _rounding(min(digits, sure)).create_decimal(f"{middle}E{exponent}")


@cache
def _rounding(digits: int) -> Context:
    return Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)


def decimal_text(value: Scalar, digits: int) -> str:
    """`to_decimal` as text that always has a decimal point, the mark of an approximate number."""
    number = to_decimal(value, digits)
    if not number:
        return "0.0" if value == 0 else f"0.0e{number.adjusted() + 1}"
    if -5 <= number.adjusted() < digits and "." in (plain := f"{number:f}"):
        return plain
    mantissa, exponent = f"{number:e}".split("e")
    return f"{mantissa if '.' in mantissa else mantissa + '.'}e{int(exponent)}"
