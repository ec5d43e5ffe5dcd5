"""Equations in scalars as polynomials with whole coefficients. A root, or a function's value, is one more unknown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import field
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from flint import fmpq, fmpz_mpoly_ctx

from exactopt.arithmetic.radicals import Radical
from exactopt.arithmetic.scalars import scalar_power
from exactopt.errors import LimitError, Undefined
from exactopt.records import cached_property, record
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import (
    Array,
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
    integer,
)

MOST_ATOMS = 16
_MOST_DEGREE, _MOST_TERMS, _MOST_BITS, _MOST_ENTRIES = 12, 120, 400, 36
_OPAQUE = ("exp", "log", "sin", "cos", "tan")


@record()
class Atom:
    """A letter, a root of this `degree` of the first of its `parts` over the second, or else something opaque."""

    key: str
    term: Term = field(compare=False)
    parts: tuple[Polynomial, ...] = field(default=(), compare=False)
    degree: int = field(default=0, compare=False)

    def __hash__(self) -> int:
        return hash(self.key)

    def __lt__(self, other: Atom) -> bool:
        return self.key < other.key

    @cached_property
    def is_letter(self) -> bool:
        return isinstance(self.term, Symbol) and self.term not in CONSTANTS


Monomial = tuple[tuple[Atom, int], ...]


@record()
class Polynomial:
    terms: tuple[tuple[Monomial, int], ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @cached_property
    def key(self) -> str:
        return str([([(atom.key, power) for atom, power in monomial], weight) for monomial, weight in self.terms])

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        """With those inside others."""
        own = {atom for monomial, _ in self.terms for atom, _ in monomial}
        return frozenset(own).union(*(part.atoms for atom in own for part in atom.parts))

    @cached_property
    def letters(self) -> frozenset[Symbol]:
        return frozenset(atom.term for atom in self.atoms if atom.is_letter and isinstance(atom.term, Symbol))

    @property
    def is_algebraic(self) -> bool:
        """Whether every relation between its atoms is known."""
        return all(atom.is_letter or atom.degree for atom in self.atoms)

    def term(self) -> Term:
        parts: list[Term] = []
        for monomial, weight in sorted(self.terms, key=lambda each: -sum(power for _, power in each[0])):
            factors = [atom.term if power == 1 else Power(atom.term, integer(power)) for atom, power in monomial]
            factors = [integer(abs(weight))] * (abs(weight) != 1 or not factors) + factors
            size = Product(tuple(factors)) if len(factors) > 1 else factors[0]
            parts.append(size if weight > 0 else Negation(size))
        return Sum(tuple(parts)) if len(parts) > 1 else parts[0] if parts else integer(0)


def ring_of(size: int) -> Any:
    return fmpz_mpoly_ctx.get(("v", size), "degrevlex")


def in_ring(polynomial: Polynomial, atoms: Sequence[Atom], ring: Any) -> Any:
    places, spare = {atom.key: place for place, atom in enumerate(atoms)}, [0] * ring.nvars()
    weights = {}
    for monomial, weight in polynomial.terms:
        powers = spare.copy()
        for atom, power in monomial:
            powers[places[atom.key]] = power
        weights[tuple(powers)] = weight
    return ring.from_dict(weights)


def from_ring(member: Any, atoms: Sequence[Atom]) -> Polynomial:
    def monomial(powers: Iterable[int]) -> Monomial:
        return tuple(sorted((atom, int(power)) for atom, power in zip(atoms, powers, strict=False) if power))

    return Polynomial(tuple(sorted((monomial(powers), int(weight)) for powers, weight in member.terms())))


@lru_cache(maxsize=2048)
def polynomials_of(left: Term, right: Term) -> tuple[Polynomial, ...] | None:
    """One for each entry, zero where the two sides agree. Multiples of one equation give the same polynomial."""
    reader = _Reader()
    try:
        ours, theirs = ([cell for row in reader.table(side) for cell in row] for side in (left, right))
        ours, theirs = (
            one * len(other) if len(one) == 1 and one[0].top.is_zero() else one
            for one, other in ((ours, theirs), (theirs, ours))
        )
        if len(ours) != len(theirs):
            return None
        gaps = (a.plus(b.negated()).top.primitive()[1] for a, b in zip(ours, theirs, strict=True))
        return tuple(_signed(from_ring(gap, reader.atoms)) for gap in gaps)
    except (Undefined, LimitError):
        return None


def fraction_of(term: Term) -> tuple[Polynomial, Polynomial] | None:
    """The top and the bottom of a scalar, in lowest terms."""
    reader = _Reader()
    try:
        return reader.exported(reader.scalar(term))
    except (Undefined, LimitError):
        return None


def _signed(polynomial: Polynomial) -> Polynomial:
    is_negative = bool(polynomial.terms) and polynomial.terms[-1][1] < 0
    return Polynomial(tuple((each, -weight) for each, weight in polynomial.terms)) if is_negative else polynomial


class _Ratio(NamedTuple):
    top: Any
    bottom: Any

    def negated(self) -> _Ratio:
        return _Ratio(-self.top, self.bottom)

    def plus(self, other: _Ratio) -> _Ratio:
        return _lowest(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def times(self, other: _Ratio) -> _Ratio:
        return _lowest(self.top * other.top, self.bottom * other.bottom)

    def inverse(self) -> _Ratio:
        return _lowest(self.bottom, self.top)

    def number(self) -> fmpq | None:
        is_number = self.top.is_constant() and self.bottom.is_constant()
        return fmpq(sum(self.top.coeffs()), self.bottom.coeffs()[0]) if is_number else None


def _lowest(top: Any, bottom: Any) -> _Ratio:
    if bottom.is_zero():
        raise Undefined("a division by zero")
    for part in (top, bottom):
        bits = max((weight.bit_length() for weight in part.coeffs()), default=0)
        if len(part) > _MOST_TERMS or part.total_degree() > _MOST_DEGREE or bits > _MOST_BITS:
            raise Undefined("the polynomial is too large")
    if bottom.is_one():
        return _Ratio(top, bottom)
    common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
    return _Ratio(top / common, bottom / common)


_Table = list[list[_Ratio]]


class _Reader:
    def __init__(self) -> None:
        self.ring, self.atoms = ring_of(MOST_ATOMS), list[Atom]()

    def exported(self, ratio: _Ratio) -> tuple[Polynomial, Polynomial]:
        return from_ring(ratio.top, self.atoms), from_ring(ratio.bottom, self.atoms)

    def table(self, term: Term) -> _Table:
        match term:
            case Group(inside):
                return self.table(inside)
            case Array(rows) if len(rows) * len(rows[0]) <= _MOST_ENTRIES:
                return [[self.scalar(cell) for cell in row] for row in rows]
            case Transpose(operand) if len((table := self.table(operand))[0]) * len(table) > 1:
                return _turned(table)
            case Negation(operand):
                return [[cell.negated() for cell in row] for row in self.table(operand)]
            case Sum(terms):
                return reduce(_added, map(self.table, terms))
            case Product(factors):
                return reduce(_multiplied, map(self.table, factors))
            case Quotient(top, bottom):
                return _multiplied(self.table(top), [[self.scalar(bottom).inverse()]])
        return [[self._single(term)]]

    def scalar(self, term: Term) -> _Ratio:
        if len(table := self.table(term)) * len(table[0]) > 1:
            raise Undefined("a matrix stands where a number should")
        return table[0][0]

    def _single(self, term: Term) -> _Ratio:
        match term:
            case Number(value):
                return self._number(value)
            case Symbol():
                return self._atom(Atom(repr(term), term))
            case Power(Symbol("e") as base, exponent) if base in CONSTANTS:
                return self._opaque("exp", term, exponent)
            case Power(base, exponent) if (power := self.scalar(exponent).number()) is not None:
                return self._raised(self.scalar(base), power, base)
            case Power(base, exponent):
                return self._opaque("power", term, base, exponent)
            case Function("sqrt", (inside,)):
                return self._raised(self.scalar(inside), fmpq(1, 2), inside)
            case Function(name, (inside,)) if name in _OPAQUE:
                return self._opaque(name, term, inside)
        raise Undefined("this is no formula in scalars")

    def _number(self, value: fmpq) -> _Ratio:
        return _lowest(self.ring.constant(value.p), self.ring.constant(value.q))

    def _atom(self, atom: Atom) -> _Ratio:
        if atom not in self.atoms:
            if len(self.atoms) == MOST_ATOMS:
                raise Undefined("there are too many unknowns")
            self.atoms.append(atom)
        return _Ratio(self.ring.gen(self.atoms.index(atom)), self.ring.constant(1))

    def _opaque(self, name: str, term: Term, *arguments: Term) -> _Ratio:
        parts = tuple(part for each in arguments for part in self.exported(self.scalar(each)))
        return self._atom(Atom(f"{name}{[part.key for part in parts]}", term, parts))

    def _raised(self, base: _Ratio, power: fmpq, written: Term) -> _Ratio:
        if max(abs(power.p), power.q) > _MOST_DEGREE:
            raise Undefined("the power is too high")
        if power.q > 1 and (number := base.number()) is not None:
            return self._radical(scalar_power(number, power))
        base = self._root(base, int(power.q), written) if power.q > 1 else base
        return reduce(_Ratio.times, [base if power > 0 else base.inverse()] * abs(int(power.p)), self._number(fmpq(1)))

    def _root(self, base: _Ratio, degree: int, written: Term) -> _Ratio:
        parts, share = self.exported(base), Quotient(integer(1), integer(degree))
        term = Function("sqrt", (written,)) if degree == 2 else Power(Group(written), share)
        return self._atom(Atom(f"root{degree}{[part.key for part in parts]}", term, parts, degree))

    def _radical(self, value: Any) -> _Ratio:
        """Roots of numbers are taken prime by prime, so that √8 is 2√2."""
        if isinstance(value, fmpq):
            return self._number(value)
        if not isinstance(value, Radical):
            raise Undefined("the root has no exact value")
        ((monomial, weight),) = value.terms.items()
        roots = (
            self._root(self._number(fmpq(prime)), share.denominator, integer(prime))
            for prime, share in monomial
            for _ in range(share.numerator)
        )
        return reduce(_Ratio.times, roots, self._number(weight))


def _turned(table: _Table) -> _Table:
    return [list(column) for column in zip(*table, strict=True)]


def _added(left: _Table, right: _Table) -> _Table:
    right = _turned(right) if len(left) != len(right) and 1 in (len(right), len(right[0])) else right
    if (len(left), len(left[0])) != (len(right), len(right[0])):
        raise Undefined("the sizes do not fit")
    return [list(map(_Ratio.plus, *rows)) for rows in zip(left, right, strict=True)]


def _multiplied(left: _Table, right: _Table) -> _Table:
    for one, other in ((left, right), (right, left)):
        if len(one) == len(one[0]) == 1:
            return [[cell.times(one[0][0]) for cell in row] for row in other]
    if len(left[0]) != len(right):
        raise Undefined("the sizes do not fit")
    return [[reduce(_Ratio.plus, map(_Ratio.times, row, column)) for column in _turned(right)] for row in left]
