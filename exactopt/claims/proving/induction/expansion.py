"""Terms multiplied out and collected, with each quantity of a run as a letter."""

from collections.abc import Callable
from functools import reduce
from operator import add, mul
from typing import Any

from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, Shape, is_bare_zero
from exactopt.arithmetic.scalars import whole_power
from exactopt.claims.proving.fractions import Budget, RationalFunction, Ring, TooHard
from exactopt.claims.proving.words import Algebra, Element, is_pure
from exactopt.claims.statement import ZERO_TERM
from exactopt.claims.writing.phrases import Phrasebook, total
from exactopt.terms.tree import (
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    children,
    rewrite,
    ungrouped,
    walk,
)

_HIGHEST_POWER = 16
_ZERO_AT_ZERO = ("norm", "abs", "dot", "sqrt", "trace", "det", "frobenius", "lambda_min", "lambda_max")


def without_zeros(term: Term) -> Term:
    """A bare 0 has no shape, so it must not stay inside a product or a sum."""
    if not children(term):
        return term
    term = rewrite(term, lambda node: None if node is term else without_zeros(node))
    zeros = [is_bare_zero(part) for part in children(term)]
    match term:
        case Sum(parts) if any(zeros):
            return total([part for part, zero in zip(parts, zeros, strict=True) if not zero])
        case Product() | Negation() | Transpose() | Group() if any(zeros):
            return ZERO_TERM
        case Function(name) if any(zeros) and name in _ZERO_AT_ZERO:
            return ZERO_TERM
        case Function("cond") if any(zeros):
            raise TooHard
        case Quotient() | Power() if zeros[0]:
            if zeros[1] or (isinstance(term, Power) and (as_integer(term.exponent) or 0) < 1):
                raise TooHard
            return ZERO_TERM
    return term


class Expansion:
    """Each denominator of a result divides a product of those of the term, so it has a value wherever the term has.

    What has no normal form, such as a root, is a variable or a letter of its own.
    """

    def __init__(self, budget: Budget, shape: Callable[[Term], Shape], kind: Callable[[Symbol], str]) -> None:
        self.ring, self.shape, self.kind = Ring(budget), shape, kind
        self._terms: dict[int, Term] = {}
        self._atoms: dict[Term, Any] = {}
        self.algebra = Algebra(self.ring, self._variable)
        self.book = Phrasebook(self.algebra, self._terms)

    def _variable(self, term: Term) -> RationalFunction:
        self._terms[self.ring.count] = term
        return self.ring.variable()

    def simplified(self, term: Term) -> Term:
        return self.book.phrase(self._value(without_zeros(term)))

    def is_zero(self, term: Term) -> bool:
        value = self._value(without_zeros(term))
        return not (value.terms if isinstance(value, Element) else value)

    def has_functions(self, term: Term) -> bool:
        return any(isinstance(node, Function) for node in walk(self.simplified(term)))

    def _value(self, term: Term) -> Any:
        match term:
            case Number(number):
                return self.ring.of(number)
            case Symbol():
                return self.algebra.word(MATRIX, ()) if term == IDENTITY else self._atom(term, self.kind(term))
            case Group(inside):
                return self._value(inside)
            case Negation(operand):
                return -self._value(operand)
            case Transpose(operand):
                return value.transpose if isinstance(value := self._value(operand), Element) else value
            case Sum(parts) | Product(parts):
                return reduce(add if isinstance(term, Sum) else mul, map(self._value, parts))
            case Quotient(top, bottom):
                return self._value(top) * (1 / self._value(bottom))
            case Function("dot", (left, right)):
                return self._value(Product((Transpose(left), right)))
            case Power(base, exponent) if (times := as_integer(exponent)) and abs(times) <= _HIGHEST_POWER:
                if (power := self._power(ungrouped(base), times)) is not None:
                    return power
        whole = without_zeros(rewrite(term, lambda node: None if node is term else self.simplified(node)))
        if is_bare_zero(whole):
            return self._value(whole) if self.shape(term) == SCALAR else Element(self.algebra, MATRIX, {})
        return self._atom(whole, "scalar") if self.shape(term) == SCALAR else self._atom(Group(whole), "matrix")

    def _power(self, base: Term, times: int) -> Any:
        match base:
            case Function("norm" | "abs", (inside,)) if times % 2 == 0 and self.shape(inside) == COLUMN:
                return self._value(Product((Transpose(inside), inside))) ** (times // 2)
        if isinstance(value := self._value(base), RationalFunction):
            return value**times
        if times < 0:
            if len(value.terms) != 1 or not is_pure(next(iter(value.terms))):
                return None
            value = value.word_inverse
        return whole_power(value, abs(times), self.algebra.word(MATRIX, ()))

    def _atom(self, term: Term, kind: str) -> Any:
        if term not in self._atoms and kind == "scalar":
            self._atoms[term] = self._variable(term)
        elif term not in self._atoms:
            self._atoms[term] = self.algebra.word(
                COLUMN if kind == "vector" else MATRIX, (self.algebra.letter(term, kind),)
            )
        return self._atoms[term]
