"""Objectives that are sums of squares, and their residuals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from exactopt.arithmetic.matrices import Value, matrix, vector
from exactopt.arithmetic.operations import entries
from exactopt.problems.objectives import Objective, Smooth
from exactopt.terms.evaluation import evaluate
from exactopt.terms.tree import (
    Function,
    Group,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    integer,
    symbols,
    ungrouped,
)
from exactopt.terms.values import value_term

_ONE, _TWO = integer(1), integer(2)


class Residuals(NamedTuple):
    parts: tuple[Smooth, ...]

    def at(self, x: Value) -> Value:
        return vector([part.value(x) for part in self.parts])

    def jacobian(self, x: Value) -> Value:
        return matrix([entries(part.gradient(x)) for part in self.parts])


def half_sum_of_squares(residuals: Sequence[Term]) -> Term:
    squares = tuple(Power(term if isinstance(term, Symbol | Group) else Group(term), _TWO) for term in residuals)
    return Product((Quotient(_ONE, _TWO), Group(Sum(squares)) if len(squares) > 1 else squares[0]))


def residuals_of(objective: Objective) -> Residuals | None:
    """Those of which f is written as the sum of squares, up to a factor that all share."""
    squares = list(_squares(objective.term, fmpq(1))) if objective.term is not None else []
    if not squares or any(weight <= 0 for weight, _ in squares):
        return None
    least = min(weight for weight, _ in squares)
    terms = (
        ungrouped(base) if weight == least else Product((Function("sqrt", (value_term(weight / least),)), base))
        for weight, base in squares
    )
    kind = type(objective) if isinstance(objective, Smooth) else Smooth
    return Residuals(tuple(kind(term, objective.variables, objective.parameters) for term in terms))


def _squares(term: Term, weight: fmpq) -> Iterator[tuple[fmpq, Term]]:
    """Each square's weight and base. What is no square has the weight 0."""
    match ungrouped(term):
        case Power(base, exponent) if exponent == _TWO:
            yield weight, base
        case Sum(terms):
            yield from (square for each in terms for square in _squares(each, weight))
        case Product((first, *rest)) if rest and (factor := _rational(first)):
            yield from _squares(Product(tuple(rest)) if rest[1:] else rest[0], weight * factor)
        case Quotient(top, bottom) if divisor := _rational(bottom):
            yield from _squares(top, weight / divisor)
        case _:
            yield fmpq(0), term


def _rational(term: Term) -> fmpq | None:
    return value if not symbols(term) and isinstance(value := evaluate(term), fmpq) else None
