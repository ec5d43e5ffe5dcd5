"""Exact sums of rational multiples of real roots of rationals, such as 2^(-2/3) − 1.

Products of distinct primes to exponents strictly between 0 and 1 are linearly independent over the rationals
(Besicovitch, 1940). So the form below is canonical: a number is zero only if it has no terms.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mat, fmpz

from exactopt.arithmetic.precision import WorkingBits

Monomial = tuple[tuple[int, Fraction], ...]

# Past these sizes a radical is slow to keep canonical and too long to read, so it becomes a decimal.
_MOST_TERMS = 16
_RADICAND_BITS = 400
_FULL_FACTORING_BITS = 110


class Radical:
    """An irrational number. Arithmetic on it returns `fmpq` whenever the result is rational."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[Monomial, fmpq]) -> None:
        self.terms = terms

    def __repr__(self) -> str:
        return f"Radical({self.terms})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Radical) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __neg__(self) -> Radical:
        return Radical({monomial: -weight for monomial, weight in self.terms.items()})

    def __add__(self, other: Any) -> Any:
        if isinstance(other, arb):
            return self.ball() + other
        if (terms := _terms(other)) is None:
            return NotImplemented
        total = dict(self.terms)
        for monomial, weight in terms.items():
            total[monomial] = total.get(monomial, fmpq()) + weight
        return _number(total)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, arb):
            return self.ball() * other
        if (terms := _terms(other)) is None:
            return NotImplemented
        total: dict[Monomial, fmpq] = {}
        for left, left_weight in self.terms.items():
            for right, right_weight in terms.items():
                whole, monomial = _product(left, right)
                total[monomial] = total.get(monomial, fmpq()) + left_weight * right_weight * whole
        return _number(total)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.reciprocal() * other

    def reciprocal(self) -> Any:
        """Solve self·x = 1 in the span of the monomials that self generates."""
        basis: list[Monomial] = [()]
        for known in basis:
            for monomial in self.terms:
                if (new := _product(known, monomial)[1]) not in basis:
                    basis.append(new)
            if len(basis) > _MOST_TERMS:
                return 1 / self.ball()
        table = fmpq_mat(len(basis), len(basis))
        for column, known in enumerate(basis):
            for monomial, weight in self.terms.items():
                whole, new = _product(known, monomial)
                table[basis.index(new), column] = weight * whole
        one = fmpq_mat(len(basis), 1, [1] + [0] * (len(basis) - 1))
        return _number(dict(zip(basis, table.solve(one).entries(), strict=True)))

    def ball(self) -> arb:
        """The value to the working precision, however much the terms cancel."""
        wanted = bits = ctx.prec
        while True:
            bits *= 2
            with WorkingBits(bits):
                total = sum((_monomial_ball(monomial) * weight for monomial, weight in self.terms.items()), arb(0))
            if total.rel_accuracy_bits() >= wanted:
                return +total

    def power(self, exponent: fmpq) -> Any:
        """A fractional power of a positive radical: exact if it is a single term."""
        if len(self.terms) > 1:
            return self.ball() ** arb(exponent)
        ((monomial, weight),) = self.terms.items()
        result = rational_power(weight, exponent)
        for prime, share in monomial:
            result *= rational_power(fmpq(prime), fmpq(share.numerator, share.denominator) * exponent)
        return result


def rational_power(base: fmpq, exponent: fmpq) -> Any:
    """A positive rational to a rational power: exact unless the base is too large to factor."""
    top, bottom, degree = base.p, base.q, int(exponent.q)
    if degree > _RADICAND_BITS:
        return arb(base) ** arb(exponent)
    if top.root(degree) ** degree == top and bottom.root(degree) ** degree == bottom:
        return fmpq(top.root(degree), bottom.root(degree)) ** int(exponent.p)
    above, below = _prime_factors(int(top)), _prime_factors(int(bottom))
    if above is None or below is None:
        return arb(base) ** arb(exponent)
    weight, monomial = fmpq(1), []
    for prime, count in sorted([*above, *((prime, -count) for prime, count in below)]):
        whole, share = divmod(Fraction(count * int(exponent.p), degree), 1)
        weight *= fmpq(prime) ** whole
        if share:
            monomial.append((prime, share))
    return _number({tuple(monomial): weight})


@lru_cache(maxsize=1024)
def _prime_factors(number: int) -> tuple[tuple[int, int], ...] | None:
    if number.bit_length() > _RADICAND_BITS:
        return None
    counts: dict[int, int] = {}
    for factor, count in fmpz(number).factor_smooth(24):
        if factor.is_probable_prime():
            primes = [(factor, 1)]
        elif factor.bit_length() <= _FULL_FACTORING_BITS:
            primes = factor.factor()
        else:
            return None
        for prime, times in primes:
            counts[int(prime)] = counts.get(int(prime), 0) + count * times
    return tuple(counts.items())


def _terms(value: object) -> dict[Monomial, fmpq] | None:
    if isinstance(value, Radical):
        return value.terms
    return {(): fmpq(value)} if isinstance(value, int | fmpq) else None


def _number(terms: dict[Monomial, fmpq]) -> Any:
    kept = {monomial: weight for monomial, weight in terms.items() if weight != 0}
    if not any(kept):
        return kept.get((), fmpq())
    return Radical(kept) if len(kept) <= _MOST_TERMS else Radical(kept).ball()


@lru_cache(maxsize=4096)
def _product(left: Monomial, right: Monomial) -> tuple[int, Monomial]:
    shares, whole = dict(left), 1
    for prime, share in right:
        carry, shares[prime] = divmod(shares.get(prime, 0) + share, 1)
        whole *= prime**carry
    return whole, tuple(sorted((prime, share) for prime, share in shares.items() if share))


def _monomial_ball(monomial: Monomial) -> arb:
    result = arb(1)
    for prime, share in monomial:
        result *= arb(prime).root(share.denominator) ** share.numerator
    return result
