"""What a few polynomial equations imply, and their real solutions. It is quick, needs no SymPy, and gives up early."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from math import prod
from typing import Any

from flint import arb, fmpq, fmpq_poly, fmpz_mat, fmpz_mpoly_vec

from exactopt.algebra.polynomials import MOST_ATOMS, Atom, Polynomial, in_ring, ring_of
from exactopt.arithmetic.polynomials import real_roots
from exactopt.arithmetic.scalars import Scalar, to_ball
from exactopt.records import cached_property, record
from exactopt.terms.tree import Symbol

# The most members of a basis, terms of a member and bits of a coefficient.
_LIMITS = (24, 40, 160)
_MOST_SPLITS, _MOST_ROOTS, _MOST_POINTS, _MOST_BEZOUT = 64, 10, 200, 32
_NOISE = fmpq(1, 10**40)

Solution = Mapping[Symbol, Scalar]


class _TooHard(Exception):
    pass


@record(eq=False)
class _Branch:
    """A Gröbner basis, in a ring with one variable more than there are atoms."""

    members: tuple[Any, ...]
    ring: Any

    @cached_property
    def _vector(self) -> Any:
        return fmpz_mpoly_vec(list(self.members), self.ring)

    @property
    def is_empty(self) -> bool:
        return any(member.is_constant() for member in self.members)

    def plus(self, *added: Any) -> _Branch:
        members = [member for member in (*self.members, *added) if not member.is_zero()]
        if not members:
            return self
        basis: Any  # the stubs take it for one polynomial
        basis, is_whole = fmpz_mpoly_vec(members, self.ring).buchberger_naive(limits=_LIMITS)
        if not is_whole:
            raise _TooHard
        return _Branch(tuple(member * 1 for member in basis.autoreduction()), self.ring)

    def reduced(self, member: Any) -> Any:
        """A multiple of the remainder."""
        return member.reduction_primitive_part(self._vector) if self.members else member

    @cached_property
    def _leading(self) -> list[set[int]]:
        return [{at for at, power in enumerate(member.monomial(0)) if power} for member in self.members]

    @cached_property
    def rank(self) -> int:
        """How many unknowns are tied to the others: the fewest that meet every leading monomial."""
        sure = {at for used in self._leading if len(used) == 1 for at in used}
        rest = [used for used in self._leading if not used & sure]
        loose = sorted(set[int]().union(*rest))
        sizes = (size for size in range(len(loose) + 1) for chosen in combinations(loose, size) if _meets(chosen, rest))
        return len(sure) + next(sizes)

    def keeps(self, member: Any) -> bool:
        """Whether the member is zero on one of the largest pieces."""
        if (rest := self.reduced(member)).is_zero() or rest.is_constant():
            return bool(rest.is_zero())
        if all(each.total_degree() == 1 for each in self.members):
            return False
        return not (narrower := self.plus(rest)).is_empty and narrower.rank == self.rank

    def values(self, at: int) -> list[Scalar] | None:
        """The real values that one unknown may take, if they are few: its powers then have dependent remainders."""
        free = [place for place in range(self.ring.nvars() - 1) if {place} not in self._leading]
        if at in free:
            return None
        own = self.members[self._leading.index({at})]
        if own.total_degree() == 1 and any(own.degrees()[place] > 0 for place in free):
            return None
        tag = self.ring.gen(self.ring.nvars() - 1)
        rows: list[dict[Any, Any]] = []
        scales = []
        for power in range(_MOST_ROOTS + 1):
            rows.append(self.reduced(self.ring.gen(at) ** power + tag).to_dict())
            scales.append(rows[-1].pop(tag.monomial(0)))
            monomials = {monomial for row in rows for monomial in row}
            if len(monomials) > _LIMITS[1] or any(monomial[place] for monomial in rows[-1] for place in free):
                break
            kernel, count = fmpz_mat([[row.get(each, 0) for row in rows] for each in monomials]).nullspace()
            if count:
                least = fmpq_poly([kernel[place, 0] * scale for place, scale in enumerate(scales)])
                return [root for root, _ in real_roots(least)]
        return None


def _meets(chosen: Iterable[int], sets: list[set[int]]) -> bool:
    return not any(each.isdisjoint(chosen) for each in sets)


@record(eq=False)
class Variety:
    """The complex zeros of some equations, split into `branches` wherever a polynomial has factors."""

    atoms: tuple[Atom, ...]
    branches: tuple[_Branch, ...]

    @property
    def is_empty(self) -> bool:
        return not self.branches

    def _member(self, polynomial: Polynomial) -> Any:
        return in_ring(polynomial, self.atoms, ring_of(len(self.atoms) + 1))

    def implies(self, polynomial: Polynomial) -> bool:
        """Whether it is seen to be zero throughout."""
        if self.is_empty or not polynomial.atoms <= set(self.atoms):
            return False
        member = self._member(polynomial)
        return all(branch.reduced(member).is_zero() for branch in self.branches)

    def allows(self, polynomial: Polynomial) -> bool:
        """Whether it is zero throughout, or each of its factors is on some piece, as when a root is picked."""
        if self.is_empty or not polynomial.atoms <= set(self.atoms):
            return False
        if self.implies(polynomial):
            return True
        factors = [factor for factor, _ in self._member(polynomial).factor()[1]]
        try:
            return bool(factors) and all(any(branch.keeps(each) for branch in self.branches) for each in factors)
        except _TooHard:
            return False

    def is_idle(self, polynomial: Polynomial) -> bool:
        """Whether it is zero only where terms of it are, so that other coefficients would do as well.

        What holds throughout may have a term that is zero, as an equation of a system that is solved by x = 0 does.
        """
        vanishes = all if self.implies(polynomial) else any

        def is_tested(factor: Any, branch: _Branch) -> bool:
            terms = (branch.ring.from_dict({powers: 1}) for powers in factor.monoms())
            return branch.keeps(factor) and not vanishes(branch.reduced(term).is_zero() for term in terms)

        sums = [factor for factor, _ in self._member(polynomial).factor()[1] if len(factor) > 1]
        try:
            return bool(sums) and not any(is_tested(factor, branch) for factor in sums for branch in self.branches)
        except _TooHard:
            return False

    def fixes(self, letters: Iterable[Symbol]) -> bool:
        """Whether each of the letters has only a few values."""
        places = [self._places.get(letter) for letter in letters]
        return not self.is_empty and all(at in values for values in self._values for at in places)

    @cached_property
    def _places(self) -> dict[Symbol, int]:
        return {atom.term: at for at, atom in enumerate(self.atoms) if atom.is_letter and isinstance(atom.term, Symbol)}

    @cached_property
    def _values(self) -> list[dict[int, list[Scalar]]]:
        places = range(len(self.atoms))
        return [{at: found for at in places if (found := each.values(at)) is not None} for each in self.branches]

    @cached_property
    def solutions(self) -> list[Solution]:
        """The real ones. Each gives values to those letters that its branch fixes."""
        return [
            {letter: point[at] for letter, at in self._places.items() if at in point}
            for branch, values in zip(self.branches, self._values, strict=True)
            for point in self._points(branch, values)
        ]

    def _points(self, branch: _Branch, values: dict[int, list[Scalar]]) -> list[dict[int, Scalar]]:
        points: list[dict[int, Scalar]] = [{}]
        used = [(member, {at for at, power in enumerate(member.degrees()) if power > 0}) for member in branch.members]
        for at in sorted(values, key=lambda at: len(values[at])):
            degree = self.atoms[at].degree
            choices = [value for value in values[at] if not degree or degree % 2 or not to_ball(value) < 0]
            points = [{**point, at: value} for point in points for value in choices][:_MOST_POINTS]
            due = [member for member, places in used if points and at in places and places <= set(points[0])]
            if len(values[at]) > 1:
                points = [point for point in points if all(_is_zero_at(member, point) for member in due)]
        return points


def _is_zero_at(member: Any, point: Mapping[int, Scalar]) -> bool:
    balls = {at: to_ball(value) for at, value in point.items()}
    parts = [
        to_ball(fmpq(weight)) * prod(balls[at] ** int(power) for at, power in enumerate(powers) if power)
        for powers, weight in member.terms()
    ]
    return not abs(sum(parts, arb(0))) > sum(map(abs, parts), arb(0)) * _NOISE


def variety_of(equations: Iterable[Polynomial], beside: Iterable[Polynomial] = ()) -> Variety | None:
    """None if it is too hard. It can be asked about the polynomials `beside` it."""
    own = frozenset(equations)
    return _variety(own, frozenset[Atom]().union(*(each.atoms for each in (*own, *beside))))


@lru_cache(maxsize=1024)
def _variety(equations: frozenset[Polynomial], used: frozenset[Atom]) -> Variety | None:
    if len(used) > MOST_ATOMS:
        return None
    atoms, ring = tuple(sorted(used)), ring_of(len(used) + 1)
    members = [in_ring(each, atoms, ring) for each in sorted(equations, key=lambda each: (len(each.key), each.key))]
    for at, atom in enumerate(atoms):
        if atom.degree:
            top, bottom = (in_ring(part, atoms, ring) for part in atom.parts)
            members.append(ring.gen(at) ** atom.degree * bottom - top)
    if prod(max(each.total_degree() for each in _factors(member) or [member]) for member in members) > _MOST_BEZOUT:
        return None
    try:
        return Variety(atoms, tuple(_split(_Branch((), ring), members, iter(range(_MOST_SPLITS)), set())))
    except _TooHard:
        return None


def _split(branch: _Branch, waiting: Sequence[Any], budget: Iterator[int], seen: set[str]) -> Iterator[_Branch]:
    """Factors are taken before the basis is, which keeps complementary slackness cheap."""
    if next(budget, None) is None:
        raise _TooHard
    factored = [(member, _factors(member)) for member in waiting]
    branch = branch.plus(*(member for member, factors in factored if not factors))
    if branch.is_empty:
        return
    rest = [(member, factors) for member, factors in factored if factors and not branch.reduced(member).is_zero()]
    own = (factors for member in branch.members if (factors := _factors(member)))
    if factors := rest[0][1] if rest else next(own, []):
        for factor in factors:
            yield from _split(branch, [factor, *(member for member, _ in rest[1:])], budget, seen)
    elif (key := str(sorted(map(str, branch.members)))) not in seen:
        seen.add(key)
        yield branch


def _factors(member: Any) -> list[Any]:
    """None for a polynomial that is irreducible."""
    powers = member.factor()[1] if member.total_degree() > 1 else []
    return [factor for factor, _ in powers] if sum(times for _, times in powers) > 1 else []
