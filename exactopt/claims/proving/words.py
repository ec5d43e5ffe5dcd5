"""Vectors and matrices without coordinates: sums of words, weighted by rational functions of inner products.

A word is a product of matrix letters with at most one column and one row, the column first. A row that meets a
column is an inner product, and becomes a variable of the ring. Equal normal forms mean equal values for every n.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, ROW, SCALAR, Shape, product_shape
from exactopt.claims.proving.fractions import RationalFunction, Ring, TooHard
from exactopt.terms.tree import Function, Negation, Power, Product, Quotient, Term, Transpose, integer

_MOST_WORDS, _LONGEST_WORD, _MOST_REWRITES = 400, 70, 100


class Letter(NamedTuple):
    number: int
    vector: bool
    symmetric: bool
    transposed: bool = False
    inverted: bool = False

    @property
    def plain(self) -> Letter:
        return self._replace(transposed=False, inverted=False)

    @property
    def inverse(self) -> Letter:
        return self._replace(inverted=not self.inverted)


Word: TypeAlias = tuple[Letter, ...]
Terms: TypeAlias = dict[Word, RationalFunction]


class NewVariable(Exception):
    """An inner product is needed that has not occurred."""


def flipped(word: Word) -> Word:
    """The transpose."""
    return tuple(x if x.symmetric else x._replace(transposed=not x.transposed) for x in reversed(word))


def is_pure(word: Word) -> bool:
    """Whether the word has no vectors."""
    return not any(letter.vector for letter in word)


def by_length(word: Word) -> tuple[int, Word]:
    return len(word), word


def _raised(name: Term, power: int) -> Term:
    """A name that is itself a power stands for a square root."""
    if not isinstance(name, Power):
        return name if power == 1 else Power(name, integer(power))
    if power % 2 == 0:
        return _raised(name.base, power // 2)
    size = Quotient(integer(abs(power)), integer(2))
    return Power(name.base, size if power > 0 else Negation(size))


def _collected(pairs: Iterable[tuple[Word, RationalFunction]]) -> Terms:
    total: Terms = {}
    for word, weight in pairs:
        total[word] = total[word] + weight if word in total else weight
    if len(total) > _MOST_WORDS:
        raise TooHard
    return {word: total[word] for word in sorted(total, key=by_length) if total[word]}


@dataclass(frozen=True, eq=False)
class Element:
    """A column, a row or a matrix. The empty word is I."""

    algebra: Algebra
    shape: Shape
    terms: Terms

    def __neg__(self) -> Element:
        return self.weighted(lambda weight: -weight)

    def __add__(self, other: Element) -> Element:
        return Element(self.algebra, self.shape, _collected([*self.terms.items(), *other.terms.items()]))

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element | RationalFunction) -> Any:
        if not isinstance(other, Element):
            return self.weighted(lambda weight: weight * other)
        products = ((left + right, a * b) for left, a in self.terms.items() for right, b in other.terms.items())
        return self.algebra.normal(product_shape(self.shape, other.shape), products)

    __rmul__ = __mul__

    def weighted(self, change: Callable[[RationalFunction], RationalFunction]) -> Element:
        return Element(self.algebra, self.shape, _collected((word, change(c)) for word, c in self.terms.items()))

    def settled(self) -> Element:
        return self.weighted(RationalFunction.settled)

    @property
    def transpose(self) -> Element:
        shape = {COLUMN: ROW, ROW: COLUMN}.get(self.shape, MATRIX)
        element: Element = self.algebra.normal(shape, ((flipped(word), c) for word, c in self.terms.items()))
        return element

    @property
    def word_inverse(self) -> Element:
        """Of a matrix that is a multiple of one word without vectors."""
        ((word, weight),) = self.terms.items()
        result: Element = self.algebra.word(MATRIX, tuple(letter.inverse for letter in reversed(word))) * (1 / weight)
        return result

    @property
    def is_symmetric(self) -> bool:
        return not (self - self.transpose).settled().terms

    def ratio_to(self, other: Element) -> RationalFunction | None:
        """The c for which self = c·other, if there is one."""
        if not self.terms or self.shape != other.shape or self.terms.keys() != other.terms.keys():
            return None
        first, *others = (weight / other.terms[word] for word, weight in self.terms.items())
        return first if all(ratio == first for ratio in others) else None

    def split(self) -> tuple[Element, list[tuple[Element, Element]]]:
        """A matrix as its words without vectors, plus a few products of a column and a row."""
        rows: dict[Word, Terms] = {}
        for word, weight in self.terms.items():
            if not is_pure(word):
                end = 1 + next(place for place, letter in enumerate(word) if letter.vector)
                rows.setdefault(word[:end], {})[word[end:]] = weight
        pairs: list[tuple[Element, Element]] = []
        for left in sorted(rows, key=lambda left: max(weight.top.total_degree() for weight in rows[left].values())):
            column, row = self.algebra.word(COLUMN, left), Element(self.algebra, ROW, rows[left])
            for place, (known_column, known_row) in enumerate(pairs):
                # A ratio with a denominator would bring in a division that the claim does not make.
                if (ratio := row.ratio_to(known_row)) is not None and ratio.bottom.is_one():
                    pairs[place] = known_column + column * ratio, known_row
                    break
            else:
                pairs.append((column, row))
        return Element(self.algebra, MATRIX, {word: c for word, c in self.terms.items() if is_pure(word)}), pairs


class Algebra:
    """`rules` rewrite words, by what is assumed. `definite` and `invertible` hold plain letters.

    A letter that is written as a power stands for a square root.
    """

    def __init__(self, ring: Ring, new_variable: Callable[[Term], RationalFunction]) -> None:
        self.ring, self._new_variable = ring, new_variable
        self.letters: dict[Letter, Term] = {}
        self.definite: list[Letter] = []
        self.invertible: set[Letter] = set()
        self.rules: dict[Word, Element] = {}
        # Keyed by "" for an inner product, "trace" or "det", and the word.
        self.variables: dict[tuple[str, Word], RationalFunction] = {}
        self._reduced: dict[Word, Terms] = {}
        self._may_grow = True

    def letter(self, term: Term, kind: str) -> Letter:
        letter = Letter(len(self.letters), kind == "vector", kind in ("symmetric", "spd"))
        self.letters[letter] = term
        if kind == "spd":
            self.definite.append(letter)
            self.invertible.add(letter)
        return letter

    def word(self, shape: Shape, word: Word) -> Any:
        return self.normal(shape, [(word, self.ring.of(1))])

    def normal(self, shape: Shape | None, pairs: Iterable[tuple[Word, RationalFunction]]) -> Any:
        """The sum of weighted words: an Element, or a RationalFunction if it is a number."""
        if shape is None:
            raise TooHard
        terms = _collected((short, weight * c) for word, weight in pairs for short, c in self._reduce(word).items())
        return terms.get((), self.ring.of(0)) if shape == SCALAR else Element(self, shape, terms)

    def add_rule(self, word: Word, value: Element) -> None:
        mirrored = value.transpose
        self.rules[word] = value
        if flipped(word) != word and flipped(word) not in value.terms:
            self.rules[flipped(word)] = mirrored
        self._reduced.clear()

    @contextmanager
    def closed(self) -> Iterator[None]:
        """Inside, a new inner product raises NewVariable."""
        before, self._may_grow = self._may_grow, False
        try:
            yield
        finally:
            self._may_grow = before

    def variable(self, role: str, word: Word) -> RationalFunction:
        key = role, min(word, flipped(word), key=lambda way: (sum(letter.transposed for letter in way), way))
        if key not in self.variables:
            if not self._may_grow:
                raise NewVariable
            term = self.word_term(key[1])
            self.variables[key] = self._new_variable(Function(role, (term,)) if role else term)
        return self.variables[key]

    def trace(self, word: Word) -> RationalFunction:
        """A trace does not change when its word is rotated."""
        turns = [word[place:] + word[:place] for place in range(len(word))] or [word]
        if not is_pure(word):
            return self.ring.of(self.word(SCALAR, next(t for t in turns if t[0].vector and t[0].transposed)))
        for turn in turns:
            if (terms := self._reduce(turn)).keys() != {turn} and all(len(short) < len(word) for short in terms):
                return sum((weight * self.trace(short) for short, weight in terms.items()), self.ring.of(0))
        return self.variable("trace", min(*turns, *map(flipped, turns)))

    def word_term(self, word: Word) -> Term:
        runs: list[tuple[Letter, int]] = []
        for letter in word:
            runs.append((letter, runs.pop()[1] + 1 if runs and runs[-1][0] == letter else 1))
        factors = []
        for letter, count in runs:
            name = _raised(self.letters[letter.plain], -count if letter.inverted else count)
            factors.append(Transpose(name) if letter.transposed else name)
        return Product(tuple(factors)) if len(factors) > 1 else factors[0] if factors else IDENTITY

    def _reduce(self, word: Word, depth: int = 0) -> Terms:
        if word not in self._reduced:
            if len(word) > _LONGEST_WORD or depth > _MOST_REWRITES:
                raise TooHard
            step = self._rewritten(word)
            self._reduced[word] = (
                {word: self.ring.of(1)}
                if step is None
                else _collected((end, a * b) for new, a in step for end, b in self._reduce(new, depth + 1).items())
            )
        return self._reduced[word]

    def _rewritten(self, word: Word) -> list[tuple[Word, RationalFunction]] | None:
        """One step towards the normal form: cancel an inverse, apply a rule, or take out an inner product."""
        for place in range(len(word) - 1):
            if word[place + 1] == word[place].inverse:
                return [(word[:place] + word[place + 2 :], self.ring.of(1))]
        for pattern, value in self.rules.items():
            for start in range(len(word) - len(pattern) + 1):
                if word[start : (end := start + len(pattern))] == pattern:
                    return [(word[:start] + middle + word[end:], weight) for middle, weight in value.terms.items()]
        vectors = [place for place, letter in enumerate(word) if letter.vector]
        for row, column in pairwise(vectors):
            if word[row].transposed:
                return [(word[:row] + word[column + 1 :], self.variable("", word[row : column + 1]))]
        return None
