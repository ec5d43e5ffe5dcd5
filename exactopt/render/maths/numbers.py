"""Values as a person would write them: short fractions, a common denominator in front, or else decimals."""

from collections.abc import Callable
from dataclasses import dataclass
from math import lcm
from typing import NamedTuple

from flint import arb, fmpq

from exactopt.arithmetic.lengths import is_short
from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries, is_exact, map_entries
from exactopt.arithmetic.radicals import Radical
from exactopt.arithmetic.scalars import ClosedForm, Scalar, has_parameters, to_decimal
from exactopt.terms.tree import Array, Negation, Number, Product, Quotient, Sum, Term, integer
from exactopt.terms.values import decimal_term, value_term

_LONGEST_EXACT_DECIMAL, _MOST_PLACES = 7, 30
_SMALL_NUMERATOR = 32
_SURE_DIGITS = 20
# A ball around zero that is narrower than this is rounding noise; a wider one is ignorance.
_NOISE = fmpq(1, 10**20)


@dataclass(frozen=True)
class Style:
    """An exact number whose `length` is more than `longest` is rounded to `digits` significant digits.

    With `decimals`, 6/5 is written 1.2, as the problem's author would have written it.
    """

    digits: int = 6
    longest: int | None = 8
    decimals: bool = False


class Written(NamedTuple):
    term: Term
    exact: bool


def is_known(value: Value) -> bool:
    """Whether every entry has a sure digit, or is zero for all that anyone could print."""
    return is_exact(value) or all(
        entry.rel_accuracy_bits() > 8 or entry.abs_upper() < _NOISE for entry in entries(value)
    )


def written(value: Value, style: Style) -> Written:
    if not isinstance(value, Matrix):
        return _scalar(value, style)
    if any(isinstance(entry, ClosedForm) for entry in value.entries()) and (style.longest != 0 or is_symbolic(value)):
        return Written(_formulas(value), True)
    if not all(_scalar(entry, style).exact for entry in value.entries()):
        return Written(_array(value, lambda entry: _decimal(entry, style)), False)
    if style.decimals and all(_exact_decimal(entry, style) for entry in value.entries()):
        return Written(_array(value, lambda entry: _exact_decimal(entry, style) or integer(0)), True)
    if not is_short(value, style.longest):
        return Written(_array(value, lambda entry: _scalar(entry, style).term), True)
    if (denominator := _common_denominator(value.entries())) > 1:
        whole = value_term(map_entries(lambda entry: entry * denominator, value))
        return Written(Product((Quotient(integer(1), integer(denominator)), whole)), True)
    return Written(_array(value, _fraction), True)


def is_symbolic(value: Value) -> bool:
    """Whether it holds a parameter, and so has no decimal."""
    return is_exact(value) and any(map(has_parameters, entries(value)))


def _formulas(value: Matrix) -> Term:
    """With the entries' common factor in front, unless just one of them is not zero."""
    from exactopt.arithmetic.closed_forms import common_factor

    if sum(entry != 0 for entry in value.entries()) < 2 or (shared := common_factor(value.entries())) == 1:
        return _array(value, _fraction)
    front, rest = value_term(shared), _array(value, lambda entry: _fraction(entry / shared))
    return Negation(Product((front.operand, rest))) if isinstance(front, Negation) else Product((front, rest))


def _array(value: Matrix, entry_term: Callable[[Scalar], Term]) -> Array:
    return Array(tuple(tuple(map(entry_term, row)) for row in value.rows()))


def _scalar(value: Scalar, style: Style) -> Written:
    if has_parameters(value):
        return Written(value_term(value), True)
    decimal = _exact_decimal(value, style) if style.decimals else None
    if is_short(value, style.longest) and (decimal is None or _halves(value)):
        return Written(_fraction(value), True)
    decimal = decimal or _finite_decimal(value, style.digits)
    return Written(decimal or _decimal(value, style), decimal is not None)


def _halves(value: fmpq) -> bool:
    """Whether the value comes of repeated halving, which 1/64 shows and 0.015625 hides."""
    return value.q % 5 != 0 and (value.p == 1 or 0 < value.p < _SMALL_NUMERATOR <= value.q)


def _exact_decimal(value: Scalar, style: Style) -> Term | None:
    return _finite_decimal(value, max(_LONGEST_EXACT_DECIMAL, style.longest or 0))


def _finite_decimal(value: Scalar, most_digits: int) -> Term | None:
    if not isinstance(value, fmpq) or 10**_MOST_PLACES % value.q:
        return None
    places = next(places for places in range(_MOST_PLACES + 1) if 10**places % value.q == 0)
    if abs(value) * 10**places >= 10**most_digits:
        return None
    size = Number(abs(value), -places if places else None)
    return Negation(size) if value < 0 else size


def _decimal(value: Scalar, style: Style) -> Term:
    if isinstance(value, arb):
        sure = to_decimal(value, _SURE_DIGITS)
        if not sure:
            return integer(0)
        # As far as anyone can tell it may be a short decimal, which a row of zeros would only hide.
        if len(sure.as_tuple().digits) == _SURE_DIGITS and abs(sure.adjusted()) < _MOST_PLACES:
            return _finite_decimal(fmpq(*sure.as_integer_ratio()), style.digits) or decimal_term(value, style.digits)
    return _finite_decimal(value, style.digits) or decimal_term(value, style.digits)


def _fraction(value: Scalar) -> Term:
    return _radical(value) if isinstance(value, Radical) else value_term(value)


def _denominator(value: Scalar) -> int:
    return lcm(*(int(weight.q) for weight in value.terms.values())) if isinstance(value, Radical) else int(value.q)


def _common_denominator(values: list[Scalar]) -> int:
    """1 where pulling it out would not help: few fractions, or unrelated ones."""
    denominators = [denominator for value in values if (denominator := _denominator(value)) > 1]
    if len(denominators) < 2:
        return 1
    common = lcm(*denominators)
    return common if common <= 30 * max(denominators) else 1


def _radical(value: Radical) -> Term:
    denominator = _denominator(value)
    top = value_term(value * denominator)
    if not isinstance(top, Sum):
        return value_term(value)
    top = Sum(tuple(sorted(top.terms, key=lambda term: isinstance(term, Negation))))
    return Quotient(top, integer(denominator)) if denominator > 1 else top
