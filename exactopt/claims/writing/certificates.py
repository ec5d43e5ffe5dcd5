"""Why a number is not negative, in a form that a reader can verify: as a sum of terms whose signs are plain."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from exactopt.algebra.shapes import COLUMN
from exactopt.claims.proving.fractions import Polynomial, RationalFunction
from exactopt.claims.proving.gram import Gram, Metric, Vector
from exactopt.claims.proving.reasoning import Bound, Fact, Reasoner
from exactopt.claims.proving.solver import QUICK, sign_is
from exactopt.claims.proving.words import Element, NewVariable
from exactopt.terms.tree import Term

_MOST_SUMMANDS = 3
_TRIES = ((1, ">"), (-1, ">"), (1, ">="), (-1, ">="), (1, "!="))


@dataclass(frozen=True, eq=False)
class Square:
    """wᵀMw, for w = `lead` + `weight`·`other`."""

    metric: Metric
    lead: Vector
    weight: RationalFunction
    other: Vector

    @property
    def vector(self) -> Element:
        column: Element = self.lead.element + self.other.element * self.weight
        return column


class Summand(NamedTuple):
    """`weight` times `bound`, which a fact or a square keeps from being negative. Without a source it is a product."""

    weight: RationalFunction
    bound: Bound
    source: Fact | Square | None = None


class Certificate(NamedTuple):
    """With a `witness` r, the terms cannot both vanish: one is a square in z, and one a multiple of (rᵀz)²."""

    summands: tuple[Summand, ...]
    witness: Term | None = None


def _slope(value: RationalFunction, variable: int) -> RationalFunction | None:
    """The coefficient of a variable in which the value is linear."""
    if value.top.degrees()[variable] != 1 or value.bottom.degrees()[variable] > 0:
        return None
    return RationalFunction(value.ring, value.top.derivative(variable), value.ring.unit) / value.ring.of(value.bottom)


def _lone_variable(value: RationalFunction) -> int | None:
    is_one = len(value.top) == value.top.total_degree() == 1 and value.bottom.is_one() and value.top.coeffs() == [1]
    return min(value.variables) if is_one else None


class Certifier:
    """`known` holds all that may be cited, and `needed` the few facts from which z3 proved the goal."""

    def __init__(self, reasoner: Reasoner, gram: Gram, known: list[Fact], needed: list[Fact]) -> None:
        self.reasoner, self.ring, self.gram, self.known = reasoner, reasoner.ring, gram, known
        self.bounded = [fact for fact in needed if fact.bound and fact.bound.operator[0] == ">"]
        self._stated = [
            factor for fact in known if fact.bound and fact in needed for factor, _ in fact.bound.value.factors[1]
        ]
        self._signs: dict[str, Bound | None] = {}

    def factor_sign(self, factor: Polynomial) -> Bound | None:
        """Only of a factor that a fact states, whose terms all have one sign, or that linear facts settle."""
        if str(factor) not in self._signs:
            is_plain = factor in self._stated or min(factor.coeffs()) > 0
            linear = [fact for fact in self.known if fact.bound and fact.bound.value.top.total_degree() == 1]
            logics = [fact.logic for fact in (self.known if is_plain else linear)]
            bounds = (
                Bound(self.ring.of(factor * way), sign)
                for way, sign in _TRIES
                if is_plain or factor.total_degree() == 1
            )
            shown = (
                each
                for each in bounds
                if self.reasoner.solver.follows(sign_is(each.value, each.operator), logics, QUICK)
            )
            self._signs[str(factor)] = next(shown, None)
        return self._signs[str(factor)]

    def sign(self, value: RationalFunction) -> str:
        """ ">" or ">=" if the factors show as much, and otherwise nothing."""
        if not value:
            return ">="
        (constant, factors), strict = value.factors, True
        for factor, power in factors:
            bound = self.factor_sign(factor)
            if power % 2 and (bound is None or bound.operator == "!="):
                return ""
            constant *= -1 if power % 2 and bound and bound.value != self.ring.of(factor) else 1
            strict &= power < 0 or (bound is not None and bound.operator != ">=")
        return "" if constant < 0 else ">" if strict else ">="

    def certificate(self, gap: RationalFunction, strict: bool) -> Certificate | None:
        for fact in self.bounded:
            if fact.bound and fact.bound.term and len(fact.bound.value.top) > 1:
                sign = self.sign(weight := gap / fact.bound.value)
                if len(weight.top) < len(gap.top) and sign and (not strict or sign == fact.bound.operator == ">"):
                    return Certificate((Summand(weight, fact.bound, fact),))
        for count in range(_MOST_SUMMANDS):
            for summands in self._sums(gap, count):
                if not strict or any(self.sign(each.weight) == each.bound.operator == ">" for each in summands):
                    return Certificate(summands)
                if witness := self._witness(summands):
                    return Certificate(summands, witness)
        return None

    def _sums(self, rest: RationalFunction, count: int) -> Iterator[tuple[Summand, ...]]:
        """With so many summands taken out, before a last one whose factors show its sign."""
        if not count and self.sign(rest):
            yield (Summand(rest, Bound(self.ring.of(1), ">")),) if rest else ()
        for summand in self._summands(rest) if count and rest else ():
            if self.sign(summand.weight):
                for others in self._sums((rest - summand.weight * summand.bound.value).settled(), count - 1):
                    yield summand, *others

    def _summands(self, rest: RationalFunction) -> Iterator[Summand]:
        """Each is weighted so as to take a variable out of the rest. Those that are shortest to write come first."""
        yield from self._multiples(rest, [fact for fact in self.bounded if fact.bound and fact.bound.term])
        vectors = self.gram.word_vectors(rest.variables)
        for metric in (metric for metric in self.gram.metrics() if metric.definite):
            for lead, other in permutations(vectors, 2):
                yield from self._squares(rest, metric, lead, other)
        yield from self._multiples(rest, [fact for fact in self.bounded if fact.bound and not fact.bound.term])

    def _multiples(self, rest: RationalFunction, facts: list[Fact]) -> Iterator[Summand]:
        for fact in facts:
            if fact.bound and len(fact.bound.value.top) > 1:
                pairs = ((_slope(rest, index), _slope(fact.bound.value, index)) for index in sorted(rest.variables))
                weights = [self.ring.of(1), *(mine / its for mine, its in pairs if mine and its)]
                yield from (
                    Summand(each, fact.bound, fact) for at, each in enumerate(weights) if each not in weights[:at]
                )

    def _squares(self, rest: RationalFunction, metric: Metric, lead: Vector, other: Vector) -> list[Summand]:
        """The square that completes the terms in `lead`, or else what is left of it after projecting on `other`."""
        with suppress(NewVariable), self.gram.algebra.closed():
            length, overlap, base = (
                u.element.transpose * (metric.element * v.element)
                for u, v in ((lead, lead), (other, lead), (other, other))
            )
            first, second = _lone_variable(length), _lone_variable(overlap)
            if first is None or second is None or second not in rest.variables or not (weight := _slope(rest, first)):
                return []
            if (cross := _slope(rest, second)) is None and self.sign(base) != ">":
                return []
            square = Square(metric, lead, cross / (weight * 2) if cross else -overlap / base, other)
            if not cross or self.sign(weight) == ">":
                return [
                    Summand(weight, Bound(square.vector.transpose * (metric.element * square.vector), ">="), square)
                ]
        return []

    def _witness(self, summands: tuple[Summand, ...]) -> Term | None:
        match summands:
            case (Summand(weight, _, Square() as square), Summand(last, _, None)) if self.sign(weight) == ">":
                lead = square.lead.element
                if not any(each.nonzero and each.element.ratio_to(lead) is not None for each in self.gram.named):
                    return None
                for letter, name in self.gram.algebra.letters.items():
                    if letter.vector and self._separates(self.gram.algebra.word(COLUMN, (letter,)), square, last):
                        return name
        return None

    def _separates(self, column: Element, square: Square, last: RationalFunction) -> bool:
        with suppress(NewVariable), self.gram.algebra.closed():
            along, across = (column.transpose * each.element for each in (square.lead, square.other))
            return (
                bool(along)
                and self.sign(last / along**2) == ">"
                and self.sign(across**2) == ">"
                and len(along.top) == 1
            )
        return False
