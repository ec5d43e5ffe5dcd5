"""Normal forms as short terms, in the claim's own names where those fit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flint import fmpq

from exactopt.algebra.shapes import COLUMN, ROW
from exactopt.claims.proving.fractions import Polynomial, RationalFunction
from exactopt.claims.proving.words import Algebra, Element
from exactopt.claims.statement import ZERO_TERM
from exactopt.claims.verdicts import Passage, Working
from exactopt.terms.text import term_text
from exactopt.terms.tree import (
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Term,
    Transpose,
    integer,
    walk,
)

# A longer step in a chain would not be read.
_LONGEST = 170
SIMPLIFYING: Passage = ("simplifying",)
MULTIPLYING: Passage = ("multiplying out",)


def is_readable(term: Term) -> bool:
    return sum(1 for _ in walk(term)) <= _LONGEST


def total(terms: Sequence[Term]) -> Term:
    flat = [part for term in terms for part in (term.terms if isinstance(term, Sum) else (term,))]
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO_TERM


def negated(term: Term) -> Term:
    return term.operand if isinstance(term, Negation) else Negation(term)


def product(factors: Iterable[Term]) -> Term:
    """With the factors' minus signs gathered in front."""
    listed = list(factors)
    plain = [factor.operand if isinstance(factor, Negation) else factor for factor in listed]
    flat = [part for factor in plain for part in (factor.factors if isinstance(factor, Product) else (factor,))]
    whole = Product(tuple(flat)) if len(flat) > 1 else flat[0] if flat else integer(1)
    return Negation(whole) if sum(isinstance(factor, Negation) for factor in listed) % 2 else whole


def listed(items: Iterable[Passage]) -> Passage:
    """a, b and c."""
    *others, last = items
    commas = [span for item in others for span in (", ", *item)][1:]
    return (*commas, " and ", *last) if others else last


def _look(term: Term) -> str:
    return term_text(term).translate({ord("("): None, ord(")"): None})


def only_reordered(first: Term, second: Term) -> bool:
    """Of two equal terms: whether they are made of the same signs."""
    return sorted(re.sub("[ +]", "", _look(first))) == sorted(re.sub("[ +]", "", _look(second)))


def working(first: Term, *sides: Term | tuple[Term, Passage], ending: tuple[str, Term] | None = None) -> Working:
    """A chain of equal terms, each perhaps with its reason.

    A term that only repeats or reorders the one before is left out. So is one that is too long to read, and the next
    link then has its reason too.
    """
    shown: list[tuple[Term, Passage]] = [(first, ())]
    pending: list[Passage] = []
    for place, (side, reason) in enumerate((side if isinstance(side, tuple) else (side, ()) for side in sides), 1):
        looks = [_look(term) for term, _ in shown]
        if reason == SIMPLIFYING and place < len(sides) and only_reordered(side, shown[-1][0]):
            continue
        if _look(side) in looks:
            shown, pending = shown[: looks.index(_look(side)) + 1], []
            continue
        pending += [reason] if reason and reason not in pending else []
        if is_readable(side):
            telling = [each for each in pending if each != SIMPLIFYING] or pending
            shown.append((side, listed(telling) if telling else ()))
            pending = []
    links = (*(("==", side) for side, _ in shown[1:]), *([ending] if ending else []))
    return Working(first, links, (*(reason for _, reason in shown[1:]), *([()] if ending else [])))


def _bracketed(term: Term) -> Term:
    """An inner product stays in brackets, so that it is not mistaken for more letters of its neighbour."""
    return Group(term) if isinstance(term, Product | Sum) else term


class Phrasebook:
    """`numbers` and `vectors` hold the terms that the claim's author wrote, with their values."""

    def __init__(self, algebra: Algebra, variable_terms: Mapping[int, Term]) -> None:
        self.algebra, self.variable_terms = algebra, variable_terms
        self.numbers: dict[Term, RationalFunction] = {}
        self.vectors: dict[Term, Element] = {}

    def phrase(self, value: RationalFunction | Element, *, names: bool = True) -> Term:
        """Without `names`, in the given names alone."""
        book = self if names else Phrasebook(self.algebra, self.variable_terms)
        value = value.settled()
        return book._weighted(value, []) if isinstance(value, RationalFunction) else book._element(value)

    def factor(self, factor: Polynomial) -> tuple[fmpq, Term]:
        """A constant and a term, whose product is the polynomial."""
        for term, value in self.numbers.items():
            if (ratio := (factor / value).constant) is not None:
                return ratio, term
        return fmpq(1), self.polynomial(factor)

    def polynomial(self, polynomial: Polynomial) -> Term:
        terms = [
            self._fraction(weight, [(self.variable_terms[index], int(p)) for index, p in enumerate(powers) if p], [])
            for powers, weight in polynomial.terms()
        ]
        return total(sorted(terms, key=lambda term: isinstance(term, Negation)))

    def outer(self, column: Element, row: Element) -> tuple[RationalFunction, Term, Term]:
        """column·row as a weight, a column and a row."""
        (left_weight, left), (right_weight, right) = self.vector(column), self.vector(row)
        return left_weight * right_weight, left, right

    def vector(self, vector: Element) -> tuple[RationalFunction, Term]:
        """A column or a row as a weight, and a name or a word or a sum."""
        column = vector if vector.shape == COLUMN else vector.transpose
        for term, value in self.vectors.items():
            if len(value.terms) > 1 and (ratio := column.ratio_to(value)) is not None:
                return ratio, term if vector is column else Transpose(term)
        if len(vector.terms) == 1:
            ((word, weight),) = vector.terms.items()
            return weight, self.algebra.word_term(word)
        return self.algebra.ring.of(1), self._words(vector)

    def scaled(self, weight: RationalFunction, *factors: Term) -> Term:
        return self._weighted(weight, list(factors))

    def _element(self, value: Element) -> Term:
        if not value.terms:
            return ZERO_TERM
        if value.shape in (COLUMN, ROW):
            return self.scaled(*self.vector(value))
        pure, pairs = value.split()
        if len(pairs) > 1:
            return self._words(value)
        outers = [self.scaled(*self.outer(*pair)) for pair in pairs]
        return total([*([self._words(pure)] if pure.terms else []), *outers])

    def _words(self, value: Element) -> Term:
        terms = [self.scaled(weight, self.algebra.word_term(word)) for word, weight in value.terms.items()]
        return total(sorted(terms, key=lambda term: isinstance(term, Negation)))

    def _weighted(self, weight: RationalFunction, after: list[Term]) -> Term:
        if not weight:
            return ZERO_TERM
        for term, value in self.numbers.items():
            if (ratio := (weight / value).constant) is not None:
                return self._fraction(ratio, [(term, 1)], after)
        constant, factors = weight.factors
        named = [(*self.factor(factor), power) for factor, power in factors]
        if not after and [power for _, power in factors] == [1] and named[0][1] not in self.numbers:
            return self.polynomial(weight.top)
        for ratio, _, power in named:
            constant *= ratio**power
        for place, (factor, power) in enumerate(factors):
            # b − a reads better than −(a − b).
            unnamed = named[place][1] not in self.numbers
            if constant < 0 and power == 1 and unnamed and any(weight < 0 for weight in factor.coeffs()):
                constant, named[place] = -constant, (fmpq(1), self.polynomial(-factor), power)
        return self._fraction(constant, [(term, power) for _, term, power in named], after)

    def _fraction(self, constant: fmpq, powers: list[tuple[Term, int]], after: list[Term]) -> Term:
        def side(whole: Any, chosen: list[tuple[Term, int]], rest: list[Term]) -> Term:
            crowded = len(chosen) + len(rest) > 1
            factors = [
                Power(_bracketed(term), integer(power)) if power > 1 else _bracketed(term) if crowded else term
                for term, power in chosen
            ]
            return product([*([Number(fmpq(whole))] if whole != 1 else []), *factors, *rest])

        above, below = ([(term, way * p) for term, p in powers if way * p > 0] for way in (1, -1))
        if constant.q == 1 and not below:
            size = side(abs(constant.p), above, after)
        elif above or abs(constant.p) != 1:
            size = product([Quotient(side(abs(constant.p), above, []), side(constant.q, below, [])), *after])
        else:
            size = Quotient(product(after), side(constant.q, below, []))
        return negated(size) if constant < 0 else size
