"""A formula with numbers in place of its names."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from exactopt.arithmetic.matrices import Matrix, Value, matrix
from exactopt.arithmetic.operations import determinant, entries, is_exact, rows, shape
from exactopt.methods.formulas import slot_of
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.render.derivation.calculations.parts import is_squared_length
from exactopt.render.maths.numbers import Style, Written, is_known, written
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import (
    MINUS_ONE,
    Function,
    Group,
    Negation,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    children,
    integer,
    rewrite,
    ungrouped,
)

_ONE, _TWO = integer(1), integer(2)
# Vectors and matrices that are any larger stay names in a substitution.
LARGEST_OPERAND = 6


class _Unwritable(Exception):
    pass


def tidied(term: Term) -> Term:
    """Without factors of 1, and brackets that are left with one number or name in them."""

    def rule(node: Term) -> Term | None:
        match node:
            case Product(factors):
                kept = tuple(factor for factor in map(tidied, factors) if factor != _ONE)
                return Product(kept) if len(kept) > 1 else kept[0] if kept else _ONE
            case Group(inside) if not children(tidied(inside)):
                return tidied(inside)
        return None

    return rewrite(term, rule)


@dataclass
class Substitution:
    """Builds one side. `exact` says afterwards whether nothing in it was rounded."""

    frame: Frame
    style: Style
    constants: Collection[str]
    exact: bool = True

    def attempt(self, build: Callable[["Substitution"], Term | None]) -> Written | None:
        try:
            term = build(self)
        except _Unwritable:
            return None
        return None if term is None else Written(tidied(term), self.exact)

    def number(self, value: Value | None, style: Style | None = None) -> Term:
        if value is None or max(shape(value)) > LARGEST_OPERAND or not is_known(value):
            raise _Unwritable
        term, exact = written(value, style or self.style)
        self.exact &= exact
        return term

    def value_of(self, term: Term) -> Term:
        is_constant = isinstance(term, Symbol) and slot_of(term)[0] in self.constants
        return self.number(self.frame.value(term), replace(self.style, decimals=True) if is_constant else None)

    def only(self, term: Term, names: Collection[Symbol]) -> Term:
        return rewrite(term, lambda node: self.value_of(node) if isinstance(node, Symbol) and node in names else None)

    def whole(self, term: Term, parts: Collection[Term]) -> Term:
        """Every name and every part as its value."""

        def rule(node: Term) -> Term | None:
            inner = ungrouped(node.operand if isinstance(node, Transpose) else node)
            if inner in parts or (isinstance(inner, Symbol) and inner not in CONSTANTS):
                return self.value_of(node)
            if isinstance(node, Quotient) and isinstance(self.frame.value(node.top), Matrix):
                return Product((self._reciprocal(node.bottom), rewrite(node.top, rule)))
            return None

        return self._by_entries(term) or rewrite(term, rule)

    def reduced(self, term: Term) -> Term | None:
        """The last operation alone, on the values of its operands."""
        match ungrouped(term):
            case Negation(operand):
                return None if (inner := self.reduced(operand)) is None else Negation(inner)
            case Sum(terms):
                return Sum(tuple(map(self._signed, terms)))
            case Quotient(top, bottom) if not isinstance(self.frame.value(top), Matrix):
                return Quotient(self.value_of(top), self.value_of(bottom))
            case Power(base, exponent) if exponent == MINUS_ONE and shape(value := self.frame.value(base)) == (2, 2):
                return Product((self._reciprocal_of(determinant(value)), self._adjugate(value)))
        return None

    def _signed(self, term: Term) -> Term:
        return Negation(self.value_of(term.operand)) if isinstance(term, Negation) else self.value_of(term)

    def _reciprocal(self, term: Term) -> Term:
        return self._reciprocal_of(self.frame.value(term))

    def _reciprocal_of(self, value: Value | None) -> Term:
        number = self.number(value)
        is_fraction = isinstance(number.operand if isinstance(number, Negation) else number, Quotient)
        if value is not None and is_exact(value) and (is_fraction or number == _ONE):
            return self.number(1 / value, replace(self.style, decimals=False))
        return Quotient(_ONE, number)

    def _adjugate(self, value: Value) -> Term:
        (a, b), (c, d) = rows(value)
        return self.number(matrix([[d, -b], [-c, a]]))

    def _by_entries(self, term: Term) -> Term | None:
        """A length by its squares, and the inverse of a 2×2 matrix by its determinant."""
        match term:
            case Power(Function(_, (inside,))) if is_squared_length(term):
                return self._squares(inside)
            case Function("norm", (inside,)):
                return Function("sqrt", (self._squares(inside),))
            case Power(base, exponent) if exponent == MINUS_ONE and shape(value := self.frame.value(base)) == (2, 2):
                a, b, _, d = map(self.number, entries(value))
                products = Sum((Product((a, d)), Negation(Power(b, _TWO))))
                return Product((Quotient(_ONE, products), self._adjugate(value)))
        return None

    def _squares(self, vector: Term) -> Term:
        if (value := self.frame.value(vector)) is None or shape(value)[0] > LARGEST_OPERAND:
            raise _Unwritable
        squares = tuple(Power(self.number(entry), _TWO) for entry in entries(value))
        return Sum(squares) if len(squares) > 1 else squares[0]
