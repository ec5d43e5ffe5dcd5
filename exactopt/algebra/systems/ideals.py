"""Polynomial equations as an ideal, and its split into components.

Coefficients may hold `letters`, which stand for parameters and for constants such as π. They come last in every
order of monomials, so that a basis serves for all their values but those at which a leading coefficient is zero.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, combinations, pairwise
from operator import itemgetter
from typing import Any

import sympy
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import MonomialOrder, ProductOrder, grevlex, lex

from exactopt.arithmetic.factoring import factored, factors_of
from exactopt.records import cached_property, record, replace


class TooHard(ArithmeticError):
    """A Gröbner basis needs more than the effort that it was allowed."""


class _Counted(MonomialOrder):  # type: ignore[misc]
    """SymPy's Buchberger has no limit of its own, but its work is in proportion to the monomials that it ranks."""

    def __init__(self, order: Any, effort: int) -> None:
        self.order, self.left = order, effort

    def __call__(self, monomial: tuple[int, ...]) -> Any:
        self.left -= 1
        if self.left < 0:
            raise TooHard
        return self.order(monomial)

    __eq__, __hash__ = object.__eq__, object.__hash__


def _basis(polynomials: Iterable[Any], effort: int | None, *blocks: Sequence[Any]) -> tuple[Any, list[Any]]:
    """The ring and the reduced Gröbner basis for an order that eliminates each block before the next."""
    blocks = tuple(filter(None, blocks))
    ends = pairwise(accumulate(map(len, blocks), initial=0))
    mixed = ProductOrder(*((grevlex, itemgetter(slice(*pair))) for pair in ends))
    order = grevlex if len(blocks) == 1 else lex if all(len(block) == 1 for block in blocks) else mixed
    order = order if effort is None else _Counted(order, effort)
    ring = sympy.polys.rings.PolyRing([name for block in blocks for name in block], sympy.QQ, order)
    return ring, groebner([member for each in polynomials if (member := ring.from_expr(each))], ring)


def distinct_factors(polynomial: Any) -> list[Any]:
    return [base for base, _ in factors_of(factored(polynomial)) if base.free_symbols]


@record()
class Ideal:
    """With an `effort`, any question about it, or about an ideal made from it, may raise TooHard."""

    generators: tuple[Any, ...]
    unknowns: tuple[Any, ...]
    letters: tuple[Any, ...] = ()
    effort: int | None = None

    @cached_property
    def _graded(self) -> tuple[Any, list[Any]]:
        return _basis(self.generators, self.effort, self.unknowns, self.letters)

    @cached_property
    def basis(self) -> tuple[Any, ...]:
        return tuple(member.as_expr() for member in self._graded[1])

    @property
    def obstacles(self) -> list[Any]:
        """The members without unknowns. There is no solution unless all of them are zero."""
        return [member for member in self.basis if member.free_symbols.isdisjoint(self.unknowns)]

    @property
    def has_letters(self) -> bool:
        return any(member.has(*self.letters) for member in self.basis)

    @cached_property
    def free(self) -> tuple[Any, ...]:
        """As many unknowns as can take any values. Their number is the dimension."""
        used = [{name for name, power in zip(self.unknowns, m.LM, strict=False) if power} for m in self._graded[1]]
        loose = [name for name in reversed(self.unknowns) if {name} not in used]
        choices = (chosen for size in range(len(loose), -1, -1) for chosen in combinations(loose, size))
        return next((chosen for chosen in choices if not any(names <= set(chosen) for names in used)), ())

    def remainder(self, polynomial: Any) -> Any:
        ring, members = self._graded
        return (ring.from_expr(polynomial).rem(members) if members else ring.from_expr(polynomial)).as_expr()

    def plus(self, *polynomials: Any) -> Ideal:
        return replace(self, generators=(*self.basis, *polynomials))

    def lies_in(self, other: Ideal) -> bool:
        """Whether its zeros are seen to be among the other's."""
        return all(self.remainder(member) == 0 for member in other.basis)

    def only_in(self, kept: Sequence[Any]) -> Ideal:
        """The consequences in which no other unknown occurs."""
        others = [name for name in self.unknowns if name not in kept]
        members = (member.as_expr() for member in _basis(self.generators, self.effort, others, kept, self.letters)[1])
        return replace(
            self, generators=tuple(m for m in members if m.free_symbols.isdisjoint(others)), unknowns=tuple(kept)
        )

    def away_from(self, polynomial: Any) -> Ideal:
        """Without the components on which the polynomial is zero."""
        guard = sympy.Dummy("t")
        guarded = replace(self, generators=(*self.generators, guard * polynomial - 1), unknowns=(guard, *self.unknowns))
        return guarded.only_in(self.unknowns)

    @cached_property
    def triangular(self) -> list[Any]:
        """A basis in which each unknown that is not free is tied to later ones."""
        bound = ([name] for name in self.unknowns if name not in self.free)
        return [member.as_expr() for member in _basis(self.basis, self.effort, *bound, self.free, self.letters)[1]]


def components(ideal: Ideal) -> list[Ideal]:
    """Ideals with the same zeros between them. Each has one dimension throughout, or else has obstacles."""
    found = list({part.basis: part for part in _split(ideal, set())}.values())
    return [part for part in found if not any(other is not part and part.lies_in(other) for other in found)]


def _split(ideal: Ideal, seen: set[tuple[Any, ...]]) -> Iterator[Ideal]:
    if ideal.basis == (1,) or ideal.basis in seen:
        return
    seen.add(ideal.basis)
    parts = _parts(ideal) if (ideal.free or ideal.has_letters) and not ideal.obstacles else []
    if not parts:
        yield ideal
    for part in parts:
        yield from _split(part, seen)


def _parts(ideal: Ideal) -> list[Ideal]:
    """Larger ideals that share its zeros out, or none if it cannot be split."""
    if factors := _first_factors(ideal.basis) or _first_factors(ideal.triangular):
        return [ideal.plus(factor) for factor in factors]
    # Components of lower dimension lie where a leading coefficient is zero (Gianni, Trager and Zacharias, 1988).
    bound = [name for name in ideal.unknowns if name not in ideal.free]
    leading = (sympy.Poly(member, *bound).LC() for member in ideal.triangular)
    factors = list(dict.fromkeys(factor for weight in leading for factor in distinct_factors(weight)))
    if not factors or (main := ideal.away_from(sympy.Mul(*factors))).basis == ideal.basis:
        return []
    return [main, *map(ideal.plus, factors)]


def _first_factors(members: Sequence[Any]) -> list[Any]:
    for member in reversed(members):
        powers = [(base, times) for base, times in factors_of(factored(member)) if base.free_symbols]
        if sum(times for _, times in powers) > 1:
            return [base for base, _ in powers]
    return []
