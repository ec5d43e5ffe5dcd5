"""What inner products must satisfy: their Gram matrices, in each known inner product, are positive semidefinite."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.arithmetic.matrices import matrix
from exactopt.arithmetic.operations import determinant
from exactopt.claims.proving.fractions import RationalFunction
from exactopt.claims.proving.reasoning import Fact
from exactopt.claims.proving.solver import TRUE, Logic, all_of, any_of, sign_is
from exactopt.claims.proving.words import Algebra, Element, NewVariable, Word, by_length, flipped
from exactopt.claims.statement import ZERO_TERM
from exactopt.claims.verdicts import Passage, Working
from exactopt.claims.writing.phrases import MULTIPLYING, Phrasebook, product, working
from exactopt.terms.tree import Group, Power, Relation, Symbol, Term, Transpose, as_factor, integer

# How far the lemmas go: squares of lengths; Cauchy–Schwarz; the same for defined vectors, and triples.
LENGTHS, PAIRS, TRIPLES = range(3)
_MOST_VECTORS = 24


@dataclass(frozen=True)
class Metric:
    """A positive semidefinite matrix, as the product of `factors`. `why` completes "Since …"."""

    factors: tuple[Term, ...]
    element: Element
    definite: bool
    why: Passage = ()

    def inner_term(self, left: Term, right: Term) -> Term:
        return product([Transpose(left), *map(as_factor, (*self.factors, right))])


@dataclass(frozen=True)
class Vector:
    """`nonzero` is the assumption which says that it is not zero, if there is one."""

    term: Term
    element: Element
    nonzero: Relation | None = None


class Gram:
    """`assumed` holds the metrics that assumptions give, and `named` the vectors that the claim speaks of."""

    def __init__(self, algebra: Algebra, book: Phrasebook, taken: Collection[Symbol]) -> None:
        self.algebra, self.book, self.taken = algebra, book, taken
        self.assumed: list[Metric] = []
        self.named: list[Vector] = []

    def unused_name(self, letter: str) -> Symbol:
        taken = {*self.taken, *self.algebra.letters.values()}
        names = (Symbol(letter, integer(count) if count else None) for count in range(len(taken) + 1))
        return next(name for name in names if name not in taken)

    def metrics(self) -> list[Metric]:
        algebra = self.algebra
        words = [(letter,) for letter in algebra.definite] + [(letter.inverse,) for letter in algebra.definite]
        own = [
            Metric((term,), algebra.word(MATRIX, word), True, (term, " is positive definite"))
            for word in words
            for term in [algebra.word_term(word)]
        ]
        return [Metric((), algebra.word(MATRIX, ()), True), *own, *self.assumed, *self._commuting_products(own)]

    def _commuting_products(self, own: list[Metric]) -> Iterator[Metric]:
        """Semidefinite functions of one symmetric matrix commute, so their products are semidefinite too."""
        pairs = list(combinations(self.assumed, 2))
        triples = [(*some, last) for some in [*((only,) for only in self.assumed), *pairs] for last in own]
        for chosen in (*pairs, *triples):
            letters = {letter.plain for metric in chosen for word in metric.element.terms for letter in word}
            if len(letters) == 1 and next(iter(letters)).symmetric:
                factors, element = tuple(term for metric in chosen for term in metric.factors), chosen[0].element
                for metric in chosen[1:]:
                    element = element * metric.element
                why = "the factors of ", product(factors), " commute and are positive semidefinite"
                yield Metric(factors, element, False, why)

    def word_vectors(self, known: frozenset[int]) -> list[Vector]:
        """The columns that the known inner products are made of, and their images under definite matrices."""
        algebra = self.algebra
        inner = [word for (role, word), value in algebra.variables.items() if not role and value.variables <= known]
        ends: set[Word] = {way[cut:] for word in inner for way in (word, flipped(word)) for cut in range(1, len(word))}
        ends |= {(way, word[-1]) for word in ends for letter in algebra.definite for way in (letter, letter.inverse)}
        chosen = sorted(ends, key=by_length)[:_MOST_VECTORS]
        return [Vector(algebra.word_term(word), algebra.word(COLUMN, word)) for word in chosen]

    def neighbours(self, known: frozenset[int]) -> frozenset[int]:
        """More inner products, which may link the known ones: those of the given vectors in each metric."""
        vectors = self.word_vectors(known)
        plain = [vector for vector in vectors if all(len(word) == 1 for word in vector.element.terms)]
        # The inverse of a sum is tied to the other letters only through the lengths of its images.
        sums = {word[0].inverse for word in self.algebra.rules if len(word) == 1}
        # So is the inverse of a matrix that an assumption compares with another.
        sums |= {letter.inverse for metric in self.assumed for word in metric.element.terms for letter in word}
        images = [
            vector for vector in vectors if [word[:-1] for word in vector.element.terms] in [[(x,)] for x in sums]
        ]
        pairs = [*combinations(plain, 2), *((vector, vector) for vector in plain + images + self.named)]
        values = [_inner(u, metric, v) for metric in self.metrics() for u, v in pairs]
        return known.union(*(value.variables for value in values))

    def lemmas(self, known: frozenset[int], reach: int) -> list[Fact]:
        """Those that speak of the known variables only, the plainest first."""
        table = _Table(self, known)
        found: dict[Logic, Fact] = {}
        for fact in table.facts(reach):
            found.setdefault(fact.logic, fact)
        return [fact for logic, fact in found.items() if logic != TRUE]


def _inner(left: Vector, metric: Metric, right: Vector) -> Any:
    return left.element.transpose * (metric.element * right.element)


def _since(*reasons: Passage) -> Passage:
    spans = [span for reason in reasons if reason for span in (" and ", *reason)]
    return ("Since ", *spans[1:], ", ") if spans else ("As a sum of squares, ",)


class _Table:
    """The lemmas for one set of known variables."""

    def __init__(self, gram: Gram, known: frozenset[int]) -> None:
        self.gram, self.book, self.known = gram, gram.book, known
        self.metrics, self.words = gram.metrics(), gram.word_vectors(known)
        self.rows = [vector.element.transpose for vector in self.words]

    def within(self, compute: Callable[[], RationalFunction]) -> RationalFunction | None:
        with suppress(NewVariable), self.gram.algebra.closed():
            if (value := compute()).variables <= self.known:
                return value
        return None

    def inner(self, left: Vector, metric: Metric, right: Vector) -> RationalFunction | None:
        return self.within(partial(_inner, left, metric, right))

    def facts(self, reach: int) -> Iterator[Fact]:
        vectors = sorted(self.words + self.gram.named, key=lambda vector: vector.nonzero is None)
        lengths = [(metric, u, size) for u in vectors for metric in self.metrics if (size := self.inner(u, metric, u))]
        for metric, vector, size in lengths:
            strict = vector.nonzero is not None and metric.definite
            why = partial(self._about_length, metric, vector, size, strict)
            yield Fact.of(size, ">" if strict else ">=", why, metric.inner_term(vector.term, vector.term))
        yield from self._consequences_of_rules()
        for metric, vector, size in lengths:
            if metric.definite and vector.nonzero is None:
                why = partial(self._about_zero, metric, vector)
                yield Fact(any_of([sign_is(size, ">"), self._vanishes(vector.element)]), why)
        if reach >= PAIRS:
            for metric in self.metrics:
                usable = [u for own, u, _ in lengths if own is metric and (reach == TRIPLES or u in self.words)]
                for count in (2, 3) if reach == TRIPLES else (2,):
                    for chosen in combinations(usable, count):
                        yield from self._minor(metric, chosen)

    def _vanishes(self, column: Element) -> Logic:
        """What follows for the known inner products if the column is zero."""
        products = (self.within(partial(row.__mul__, column)) for row in self.rows)
        return all_of(sign_is(value, "==") for value in products if value is not None)

    def _consequences_of_rules(self) -> Iterator[Fact]:
        """A rule such as Bx = λx, multiplied by a row that cancels its first letter and so hides it."""
        algebra = self.gram.algebra
        for word, value in algebra.rules.items():
            for other in self.words if value.shape == COLUMN and len(word) > 1 else []:
                left = Element(algebra, COLUMN, {word: algebra.ring.of(1)}) - value
                if gap := self.within(partial(other.element.transpose.__mul__, left)):
                    yield Fact(sign_is(gap, "=="), partial(self._about_rule, word, other, gap))

    def _about_rule(self, word: Word, other: Vector, gap: RationalFunction) -> Passage:
        algebra = self.gram.algebra
        rule = Relation("==", algebra.word_term(word), self.book.phrase(algebra.rules[word], names=False))
        result = working(self.book.phrase(gap), ending=("==", ZERO_TERM))
        return "Multiplying ", rule, " by ", Transpose(other.term), " gives", result

    def _minor(self, metric: Metric, chosen: tuple[Vector, ...]) -> Iterator[Fact]:
        if len(chosen) == 3 and not all(vector in self.words for vector in chosen):
            return
        table = [[self.inner(u, metric, v) for v in chosen] for u in chosen]
        if any(entry is None for row in table for entry in row):
            return
        if not (minor := self.gram.algebra.ring.of(determinant(matrix(table)))):
            return
        yield Fact.of(minor, ">=", partial(self._about_minor, metric, chosen, minor))
        if len(chosen) == 2 and metric.definite:
            (u, v), (length, overlap) = chosen, table[0]
            assert length is not None and overlap is not None
            parallel = self._vanishes(v.element * length - u.element * overlap)
            yield Fact(any_of([sign_is(minor, ">"), parallel]), partial(self._about_equality, metric, u, v))

    def _about_length(self, metric: Metric, vector: Vector, size: RationalFunction, strict: bool) -> Passage:
        square, sign = metric.inner_term(vector.term, vector.term), ">" if strict else ">="
        since = _since((vector.nonzero,) if vector.nonzero and strict else (), metric.why)
        chain = working(square, (self.book.phrase(size, names=False), MULTIPLYING), ending=(sign, ZERO_TERM))
        if len(chain.links) == 1:
            return *since, Relation(sign, square, ZERO_TERM), ". "
        return *since, chain, *self._as_cauchy_schwarz(metric, size, strict)

    def _as_cauchy_schwarz(self, metric: Metric, size: RationalFunction, strict: bool) -> Passage:
        """Name the inequality, if the length is that of one vector less its projection on another."""
        for u, v in combinations(self.words, 2):
            first, second, overlap = (self.inner(a, metric, b) for a, b in ((u, u), (v, v), (u, v)))
            if first and second and overlap and size * first == first * second - overlap * overlap:
                inequality = self._cauchy_schwarz(metric, u, v, "<" if strict else "<=")
                opening = f"This is the {'strict ' if strict else ''}Cauchy–Schwarz inequality for "
                return opening, u.term, " and ", v.term, *_product_name(metric), ":", inequality
        return ()

    def _about_zero(self, metric: Metric, vector: Vector) -> Passage:
        square = metric.inner_term(vector.term, vector.term)
        positive, zero = Relation(">", square, ZERO_TERM), Relation("==", vector.term, ZERO_TERM)
        return *_since(metric.why), positive, " unless ", zero, ", in which case every inner product with it is zero. "

    def _cauchy_schwarz(self, metric: Metric, u: Vector, v: Vector, sign: str) -> Working:
        def entry(left: Vector, right: Vector) -> Term:
            plain = left in self.words and right in self.words
            value = self.book.phrase(_inner(left, metric, right), names=False)
            return Group(value if plain else metric.inner_term(left.term, right.term))

        return Working(Power(entry(u, v), integer(2)), ((sign, product([entry(u, u), entry(v, v)])),))

    def _about_minor(self, metric: Metric, chosen: tuple[Vector, ...], minor: RationalFunction) -> Passage:
        if len(chosen) == 2:
            u, v = chosen
            names = u.term, " and ", v.term, *_product_name(metric)
            return "The Cauchy–Schwarz inequality for ", *names, " is", self._cauchy_schwarz(metric, u, v, "<=")
        first, second, third = (vector.term for vector in chosen)
        opening = (
            "The Gram determinant of ",
            first,
            ", ",
            second,
            " and ",
            third,
            *_product_name(metric),
            " is not negative:",
        )
        return *opening, working(self.book.phrase(minor, names=False), ending=(">=", ZERO_TERM))

    def _about_equality(self, metric: Metric, u: Vector, v: Vector) -> Passage:
        sides = (product([Group(metric.inner_term(u.term, a.term)), b.term]) for a, b in ((u, v), (v, u)))
        parallel = Relation("==", *sides)
        strict = self._cauchy_schwarz(metric, u, v, "<")
        ending = "If they are, then ", parallel, ", which fixes their inner products with any other vector. "
        opening = "If ", u.term, " and ", v.term, " are not parallel, the Cauchy–Schwarz inequality"
        return *opening, *_product_name(metric), " is strict:", strict, *ending


def _product_name(metric: Metric) -> Passage:
    return (" in the inner product of ", product(metric.factors)) if metric.factors else ()
