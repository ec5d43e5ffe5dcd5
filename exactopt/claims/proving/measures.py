"""What is known, in every dimension, of extreme eigenvalues and of the norms of matrices."""

from functools import partial

from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.claims.proving.fractions import RationalFunction, TooHard
from exactopt.claims.proving.gram import Gram, Metric, Vector
from exactopt.claims.proving.reasoning import Fact, Reasoner
from exactopt.claims.proving.solver import all_of, sign_is
from exactopt.claims.proving.words import Element
from exactopt.claims.statement import ZERO_TERM, difference
from exactopt.claims.verdicts import Passage
from exactopt.claims.writing.phrases import product, working
from exactopt.terms.tree import MINUS_ONE, Function, Power, Relation, Term, Transpose, as_factor, integer

# Each further matrix or vector brings lemmas about all the earlier ones.
_MOST_COMPARED = 3


def _squared(name: str, term: Term) -> Term:
    return Power(Function(name, (term,)), integer(2))


class Measures:
    def __init__(self, reasoner: Reasoner, gram: Gram) -> None:
        self.reasoner, self.gram, self.algebra = reasoner, gram, gram.algebra
        self._extremes: list[tuple[str, Element, RationalFunction]] = []
        self._squared: list[tuple[Element, Term]] = []

    def eigenvalue(self, name: str, value: Element, term: Term) -> RationalFunction:
        """ "lambda_min" or "lambda_max": a bound on the quadratic form, which a unit vector attains."""
        if not value.is_symmetric:
            raise TooHard
        for known_name, known, variable in self._extremes:
            if known_name == name and not (known - value).terms:
                return variable
        written, way = Function(name, (term,)), 1 if name == "lambda_min" else -1
        variable = self.reasoner.new_variable(written)
        self._extremes.append((name, value, variable))
        order = Relation(">=", *(term, product([written, IDENTITY]))[::way])
        shifted = (value - self.algebra.word(MATRIX, ()) * variable) * self.algebra.ring.of(way)
        self.gram.assumed.append(Metric((difference(order),), shifted, False, (written, " is an extreme eigenvalue")))
        self._attain(variable, written, value, term)
        return variable

    def _attain(self, variable: RationalFunction, written: Term, value: Element, term: Term) -> None:
        name = self.gram.unused_name("u")
        unit = self.algebra.word(COLUMN, (self.algebra.letter(name, "vector"),))
        self.gram.named.append(Vector(name, unit, Relation("!=", name, ZERO_TERM)))
        logic = all_of(
            sign_is(gap, "==") for gap in (unit.transpose * unit - 1, unit.transpose * (value * unit) - variable)
        )
        attained = Relation("==", product([Transpose(name), as_factor(term), name]), written)
        self.reasoner.facts.append(Fact(logic, lambda: ("Let ", name, " be a unit eigenvector with ", attained, ". ")))

    def norm(self, value: Element, term: Term) -> RationalFunction:
        match list(value.terms.items()):
            case [((letter,), weight)] if weight == 1 and letter.plain in self.algebra.definite:
                plain, name = self.algebra.word(MATRIX, (letter.plain,)), self.algebra.letters[letter.plain]
                extreme = self.eigenvalue("lambda_min" if letter.inverted else "lambda_max", plain, name)
                same = self.reasoner.variable_terms[min(extreme.variables)]
                meaning = Relation("==", Function("norm", (term,)), Power(same, MINUS_ONE) if letter.inverted else same)
                why: Passage = "Since ", name, " is positive definite, ", meaning, ", which is positive. "
                self.reasoner.facts.append(Fact.of(extreme, ">", lambda: why))
                self.reasoner.remark(why)
                return 1 / extreme if letter.inverted else extreme
        square = product([Transpose(as_factor(term)), as_factor(term)])
        return self.reasoner.root(
            self.eigenvalue("lambda_max", value.transpose * value, square), Function("norm", (term,))
        )

    def note_square(self, value: Element, term: Term) -> None:
        """The claim has the trace of XᵀX for this X: a sum of squares, as are those of its differences from others."""
        if len(self._squared) == _MOST_COMPARED or any(not (value - known).terms for known, _ in self._squared):
            return
        self._say_not_negative(value, term)
        for other, other_term in self._squared:
            self._say_not_negative(value - other, difference(Relation("==", term, other_term)))
            self._bound_overlap(value, term, other, other_term)
        self._squared.append((value, term))
        vectors = [(letter, name) for letter, name in self.algebra.letters.items() if letter.vector]
        for letter, name in vectors[:_MOST_COMPARED]:
            self._bound_image(value, term, self.algebra.word(COLUMN, (letter,)), name)

    def _size(self, value: Element) -> RationalFunction:
        return self.reasoner.invariant("trace", value.transpose * value)

    def _say_not_negative(self, value: Element, term: Term) -> None:
        size, square = self._size(value), _squared("frobenius", term)

        def why() -> Passage:
            return "As a sum of squares,", working(square, self.gram.book.phrase(size), ending=(">=", ZERO_TERM))

        self.reasoner.facts.append(Fact.of(size, ">=", why, square))

    def _bound_overlap(self, value: Element, term: Term, other: Element, other_term: Term) -> None:
        overlap = self.reasoner.invariant("trace", value.transpose * other)
        square = _squared("trace", product([Transpose(as_factor(term)), as_factor(other_term)]))
        bound = Relation("<=", square, product(_squared("frobenius", each) for each in (term, other_term)))
        gap = self._size(value) * self._size(other) - overlap * overlap
        self.reasoner.facts.append(Fact.of(gap, ">=", lambda: ("By Cauchy–Schwarz on the entries, ", bound, ". ")))

    def note_order(self, metric: Metric) -> None:
        """A semidefinite matrix has no negative trace, nor has its product with a definite one."""
        plain, *others = self.gram.metrics()
        for weight in (plain, *(own for own in others if own.definite)):
            term = Function("trace", (product(map(as_factor, (*metric.factors, *weight.factors))),))
            why: Passage = "As the trace of a product of semidefinite matrices, ", Relation(">=", term, ZERO_TERM), ". "
            size = self.reasoner.invariant("trace", metric.element * weight.element)
            self.reasoner.facts.append(Fact.of(size, ">=", partial(tuple, why), term))

    def _bound_image(self, value: Element, term: Term, column: Element, name: Term) -> None:
        image = value * column
        gap = self._size(value) * (column.transpose * column) - image.transpose * image
        upper = product([_squared("frobenius", term), _squared("norm", name)])
        bound = Relation("<=", _squared("norm", product([as_factor(term), name])), upper)
        self.reasoner.facts.append(Fact.of(gap, ">=", lambda: ("By Cauchy–Schwarz on each row, ", bound, ". ")))
