"""Rational functions over FLINT polynomials, in variables that are handed out one at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from exactopt.arithmetic.scalars import whole_power

Polynomial: TypeAlias = Any

_VARIABLES = 80
# FLINT cannot be interrupted, so no single operation may be large.
_MOST_TERM_PAIRS, _MOST_TERMS, _HIGHEST_DEGREE, _LONGEST_BITS = 3_000_000, 20_000, 300, 20_000
# In units of work, of which a product of two terms is one.
_OPERATION_COST, _FACTORING_COST = 25, 300


class TooHard(Exception):
    """This way of proving does not apply, or is past its budget. It says nothing about the claim."""


class Budget:
    """The work that one attempt may still do, and z3's share for one question, in the order in which to try.

    Work is counted and not timed, so that a verdict is the same on any machine.
    """

    def __init__(self, work: int, efforts: tuple[int, ...]) -> None:
        self.work, self.efforts = work, efforts

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise TooHard

    @contextmanager
    def share(self, most: int) -> Iterator[Budget]:
        """A smaller budget for one try, paid for from this one."""
        part = Budget(given := max(0, min(most, self.work)), self.efforts)
        yield part
        self.work -= given - part.work


class Ring:
    """`roots` maps a variable that stands for a square root to its radicand."""

    def __init__(self, budget: Budget) -> None:
        self.budget, self.count = budget, 0
        self.context = fmpq_mpoly_ctx.get(("v", _VARIABLES), "deglex")
        self.unit = self.context.constant(1)
        self.roots: dict[int, RationalFunction] = {}

    def variable(self) -> RationalFunction:
        if self.count == _VARIABLES:
            raise TooHard
        self.count += 1
        return self.of(self.context.gen(self.count - 1))

    def of(self, value: Any) -> RationalFunction:
        """A number, a polynomial or a fraction, as a fraction."""
        return value if isinstance(value, RationalFunction) else RationalFunction(self, self.unit * value, self.unit)

    def times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        if len(left) * len(right) > _MOST_TERM_PAIRS:
            raise TooHard
        self.budget.spend(_OPERATION_COST + len(left) * len(right))
        product = left * right
        if len(product) > _MOST_TERMS or product.total_degree() > _HIGHEST_DEGREE:
            raise TooHard
        if product and product.leading_coefficient().height_bits() > _LONGEST_BITS:
            raise TooHard
        return product

    def with_radicands(self, variables: Iterable[int]) -> frozenset[int]:
        closed = set(variables)
        for root, radicand in reversed(self.roots.items()):
            if root in closed:
                closed |= radicand.variables
        return frozenset(closed)


class RationalFunction:
    """In lowest terms, with a monic denominator.

    Its denominator divides a product of things that were divided by, so it is not zero wherever they are not.
    """

    def __init__(self, ring: Ring, top: Polynomial, bottom: Polynomial) -> None:
        leading = bottom.leading_coefficient()
        self.ring = ring
        self.top, self.bottom = (top, bottom) if leading == 1 else (top / leading, bottom / leading)

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalFunction | fmpq | int):
            return NotImplemented
        other = self.ring.of(other)
        return bool(self.top == other.top and self.bottom == other.bottom)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.ring, -self.top, self.bottom)

    def __add__(self, other: Any) -> RationalFunction:
        if not isinstance(other, RationalFunction | fmpq | int):
            return NotImplemented
        ring, other = self.ring, self.ring.of(other)
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        top = ring.times(self.top, theirs) + ring.times(other.top, mine)
        if top.is_zero():
            return ring.of(0)
        common = top.gcd(shared)
        return RationalFunction(ring, top / common, ring.times(mine, other.bottom / common))

    def __mul__(self, other: Any) -> RationalFunction:
        if not isinstance(other, RationalFunction | fmpq | int):
            return NotImplemented
        ring, other = self.ring, self.ring.of(other)
        if not self or not other:
            return ring.of(0)
        if self.bottom.is_one() and other.bottom.is_one():
            return other if self.top.is_one() else RationalFunction(ring, ring.times(self.top, other.top), ring.unit)
        first, second = self.top.gcd(other.bottom), other.top.gcd(self.bottom)
        top = ring.times(self.top / first, other.top / second)
        return RationalFunction(ring, top, ring.times(self.bottom / second, other.bottom / first))

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> RationalFunction:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> RationalFunction:
        return (-self).__add__(other)

    def __truediv__(self, other: Any) -> RationalFunction:
        return self * (1 / self.ring.of(other))

    def __rtruediv__(self, other: Any) -> RationalFunction:
        if not self:
            raise TooHard
        return RationalFunction(self.ring, self.bottom, self.top) * self.ring.of(other)

    def __pow__(self, exponent: int) -> RationalFunction:
        power: RationalFunction = whole_power(self if exponent >= 0 else 1 / self, abs(exponent), self.ring.of(1))
        return power

    @property
    def constant(self) -> fmpq | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return self.top.leading_coefficient() if self else fmpq(0)

    @cached_property
    def variables(self) -> frozenset[int]:
        parts = (self.top, self.bottom)
        return frozenset(index for part in parts for index, degree in enumerate(part.degrees()) if degree > 0)

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        """A constant, and irreducible factors with their powers, which are negative in the denominator."""
        self.ring.budget.spend(_FACTORING_COST)
        (above, upper), (below, lower) = self.top.factor(), self.bottom.factor()
        factors = [*upper, *((factor, -power) for factor, power in lower)]
        return above / below, sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0])))

    def settled(self) -> RationalFunction:
        """The same value, with no square of a root in its numerator."""
        ring, value = self.ring, self
        for root, radicand in reversed(ring.roots.items()):
            if value.top.degrees()[root] < 2:
                continue
            parts: dict[int, dict[tuple[int, ...], fmpq]] = defaultdict(dict)
            for powers, weight in value.top.terms():
                squares, left = divmod(int(powers[root]), 2)
                parts[squares][(*powers[:root], left, *powers[root + 1 :])] = weight
            summands = (ring.of(ring.context.from_dict(part)) * radicand**squares for squares, part in parts.items())
            value = sum(summands, ring.of(0)) / value.bottom
        return value
