"""Inverses and determinants of sums of words."""

from functools import partial

from exactopt.algebra.shapes import MATRIX
from exactopt.arithmetic import operations
from exactopt.arithmetic.matrices import Value, matrix
from exactopt.claims.proving.fractions import RationalFunction, TooHard
from exactopt.claims.proving.reasoning import Need, Reasoner
from exactopt.claims.proving.solver import sign_is
from exactopt.claims.proving.words import Algebra, Element, Word, by_length, flipped, is_pure
from exactopt.claims.verdicts import Passage, Working
from exactopt.claims.writing.narration import Narrator
from exactopt.claims.writing.phrases import (
    MULTIPLYING,
    SIMPLIFYING,
    Phrasebook,
    listed,
    negated,
    product,
    total,
    working,
)
from exactopt.terms.tree import (
    MINUS_ONE,
    Array,
    Function,
    Group,
    Power,
    Sum,
    Symbol,
    Term,
    Transpose,
    integer,
)
from exactopt.terms.typed import parse_relations

_HIGHEST_RANK = 4
_U, _V = Symbol("U"), Symbol("V")
(_DETERMINANT_LEMMA,) = parse_relations("det(M + U*V') == det(M)*det(I + V'*inv(M)*U)")
(_SHERMAN_MORRISON,) = parse_relations("inv(M + a*c') == inv(M) - inv(M)*a*c'*inv(M)/(1 + c'*inv(M)*a)")


class Inverter:
    def __init__(self, reasoner: Reasoner, algebra: Algebra, narrator: Narrator) -> None:
        self.reasoner, self.algebra, self.narrator = reasoner, algebra, narrator
        self._known: list[tuple[Element, Element]] = []

    def inverse(self, value: Element, term: Term) -> Element:
        """By its letters for one word; by Sherman–Morrison–Woodbury for an update of one; else a new letter."""
        for known, result in self._known:
            if not (known - value).terms:
                return result
        pure, pairs = value.split()
        if len(pure.terms) == 1 and not pairs:
            result = self._of_one_word(pure, term)
        elif len(pairs) <= _HIGHEST_RANK and (base := self.base_inverse(pure)):
            result = self._of_update(pure, base, pairs, term)
        else:
            result = self._as_new_letter(value, term)
        self._known.append((value, result))
        return result

    def base_inverse(self, pure: Element) -> Element | None:
        """The inverse of one word, if it is known to have one. That a sum is invertible says nothing of its parts."""
        if len(pure.terms) != 1:
            return None
        ((word, weight),) = pure.terms.items()
        if not all(letter.plain in self.algebra.invertible for letter in word) or not self.reasoner.is_known(
            weight, "!="
        ):
            return None
        self._rely_on_letters(word)
        return pure.word_inverse

    def _rely_on_letters(self, word: Word) -> None:
        algebra = self.algebra
        for letter in (letter.plain for letter in word):
            size = algebra.variables.get(("det", (letter,)))
            shown = letter in algebra.definite or (size is not None and self.reasoner.is_known(size, "!="))
            if not shown and isinstance(name := algebra.letters[letter], Symbol):
                self._take_as_invertible(name)
            algebra.invertible.add(letter)

    def _of_one_word(self, pure: Element, term: Term) -> Element:
        """A product of square matrices is invertible only if each of them is."""
        ((word, weight),) = pure.terms.items()
        self._rely_on_letters(word)
        if weight.constant is None:
            self.reasoner.require(Need(term, "invertible"), sign_is(weight, "!="))
        return pure.word_inverse

    def _take_as_invertible(self, term: Term) -> None:
        if (
            need := Need(term, "invertible")
        ) not in self.reasoner.side_conditions and term not in self.reasoner.granted:
            self.reasoner.side_conditions.append(need)

    def _of_update(self, pure: Element, base: Element, pairs: list[tuple[Element, Element]], term: Term) -> Element:
        small = _capacitance(base, pairs)
        if not (size := self.reasoner.ring.of(operations.determinant(small)).settled()):
            raise TooHard
        result, weights = base, operations.rows(operations.inverse(small))
        for (column, _), row_weights in zip(pairs, weights, strict=True):
            for (_, row), weight in zip(pairs, row_weights, strict=True):
                result = result - (base * column) * (row * base) * self.reasoner.ring.of(weight)
        story = _UpdateStory(self.narrator.book, pure, base, pairs, term)
        self.narrator.script.append(partial(story.opening, size))
        self.reasoner.require(Need(term, "invertible"), sign_is(size, "!="))
        self.narrator.script.append(partial(story.ending, result))
        return result

    def _as_new_letter(self, value: Element, term: Term) -> Element:
        """The inverse of a letter that stands for the sum, with rules which say that their products are I."""
        algebra, definite = self.algebra, self._is_definite(value)
        kind = "spd" if definite else "symmetric" if value.is_symmetric else "matrix"
        letter = algebra.letter(Group(term), kind)
        algebra.invertible.add(letter)
        algebra.add_rule((letter,), value)
        if not definite:
            self._take_as_invertible(term)
        result: Element = algebra.word(MATRIX, (letter.inverse,))
        lead: Word = max(filter(is_pure, value.terms), key=by_length, default=())
        if lead and self.reasoner.is_known(weight := value.terms[lead], "!="):
            rest, unit = value - algebra.word(MATRIX, lead) * weight, algebra.word(MATRIX, ())
            before, after = (unit - rest * result) * (1 / weight), (unit - result * rest) * (1 / weight)
            algebra.add_rule((*lead, letter.inverse), before)
            algebra.add_rule((letter.inverse, *lead), after)
        quality = (
            " is a definite matrix plus semidefinite ones, so it is positive definite. Its"
            if definite
            else " is invertible, and its"
        )
        use = " inverse is kept whole, and cancelled wherever it meets the matrix. "
        self.narrator.say("The matrix ", term, quality, use)
        return result

    def _is_definite(self, value: Element) -> bool:
        definite = self.algebra.definite

        def is_semidefinite(word: Word) -> bool:
            """WᵀW, or WᵀKW with K definite."""
            return flipped(word) == word and (len(word) % 2 == 0 or word[len(word) // 2].plain in definite)

        if not all(
            is_semidefinite(word) and self.reasoner.is_known(weight, ">=") for word, weight in value.terms.items()
        ):
            return False
        full_rank = (weight for word, weight in value.terms.items() if all(letter.plain in definite for letter in word))
        return any(self.reasoner.is_known(weight, ">") for weight in full_rank)

    def determinant_of(self, value: Element, term: Term | None) -> RationalFunction:
        """For one word, or an update of one: det(M + UVᵀ) = det(M)·det(I + VᵀM⁻¹U)."""
        pure, pairs = value.split()
        if list(pure.terms.values()) != [1] or len(pairs) > _HIGHEST_RANK:
            raise TooHard
        result = self.reasoner.ring.of(1)
        for letter in next(iter(pure.terms)):
            result *= self.algebra.variable("det", (letter.plain,)) ** (-1 if letter.inverted else 1)
        if not pairs:
            return result
        if not (base := self.base_inverse(pure)):
            raise TooHard
        small = _capacitance(base, pairs)
        result *= self.reasoner.ring.of(operations.determinant(small))
        story = _UpdateStory(self.narrator.book, pure, base, pairs, term or self.narrator.book.phrase(value))
        self.narrator.script.append(partial(story.determinant, small, result))
        return result


def _capacitance(base: Element, pairs: list[tuple[Element, Element]]) -> Value:
    """I + VᵀM⁻¹U for the update M + UVᵀ, which is invertible exactly when this is."""
    return matrix(
        [
            [row * (base * column) + int(i == j) for j, (column, _) in enumerate(pairs)]
            for i, (_, row) in enumerate(pairs)
        ]
    )


class _UpdateStory:
    def __init__(
        self, book: Phrasebook, pure: Element, base: Element, pairs: list[tuple[Element, Element]], term: Term
    ) -> None:
        self.book, self.pure, self.base, self.pairs, self.term = book, pure, base, pairs, term

    def _denominator(self) -> Term:
        weight, u, v = self.book.outer(*self.pairs[0])
        return total([integer(1), self.book.scaled(weight, v, *self._base_factors(), u)])

    def _base_factors(self) -> list[Term]:
        return [] if self.base.terms == {(): 1} else [self.book.phrase(self.base)]

    def determinant(self, small: Value, result: RationalFunction) -> Passage:
        book, pure = self.book, self.book.phrase(self.pure)
        outers = [book.outer(*pair) for pair in self.pairs]
        update = total([pure, *(book.scaled(*outer) for outer in outers)])
        rows = tuple(tuple(book.phrase(result.ring.of(entry)) for entry in row) for row in operations.rows(small))
        factor = Function("det", (Array(rows),)) if rows[1:] else Group(rows[0][0])
        columns = [(book.scaled(weight, u),) for weight, u, _ in outers]
        by_lemma = product([Function("det", (pure,)), factor]), ("by the lemma",)
        return (
            *("The matrix determinant lemma says that ", _DETERMINANT_LEMMA, ". Here"),
            Working(self.term, (("==", update),)),
            *(
                "So ",
                Symbol("M"),
                " is ",
                pure,
                ", ",
                _U,
                " has ",
                *listed(columns),
                " in its columns, and ",
                Transpose(_V),
                " has ",
            ),
            *(*listed((row,) for _, _, row in outers), " in its rows. Then"),
            working(Function("det", (self.term,)), by_lemma, (book.phrase(result), SIMPLIFYING)),
        )

    def opening(self, size: RationalFunction) -> Passage:
        book, pure = self.book, self.book.phrase(self.pure)
        if len(self.pairs) > 1:
            opening = self.term, " is ", pure, f" plus a matrix of rank at most {len(self.pairs)}. "
            rule = "Woodbury's formula divides by the determinant of a matrix of that size, which comes to"
            return "The matrix ", *opening, rule, working(book.phrase(size))
        (column, _), (weight, u, v) = self.pairs[0], book.outer(*self.pairs[0])
        image = self.base * column * (1 / book.vector(column)[0])
        helper = working(
            product([*self._base_factors(), u]),
            (book.phrase(image, names=False), MULTIPLYING),
            (book.phrase(image), SIMPLIFYING),
        )
        update = " is ", pure, " plus the rank-one term ", book.scaled(weight, u, v)
        denominator = working(
            self._denominator(), (book.phrase(size, names=False), MULTIPLYING), (book.phrase(size), SIMPLIFYING)
        )
        return (
            *("The matrix ", self.term, *update, ", so the Sherman–Morrison formula ", _SHERMAN_MORRISON, " applies. "),
            *(("First,", helper) if helper.links else ()),
            *("The formula's denominator is", denominator),
        )

    def ending(self, result: Element) -> Passage:
        book, inverse_term = self.book, Power(self.term, MINUS_ONE)
        if len(self.pairs) > 1:
            chain = working(inverse_term, book.phrase(result))
            return ("The formula gives", chain) if chain.links else ()
        weight, u, v = book.outer(*self.pairs[0])
        top = book.scaled(weight, *self._base_factors(), u, v, *self._base_factors())
        formula = Sum((book.phrase(self.base), negated(product([Power(self._denominator(), MINUS_ONE), top]))))
        return "The formula now gives", working(
            inverse_term, (formula, ("by Sherman–Morrison",)), (book.phrase(result), SIMPLIFYING)
        )
