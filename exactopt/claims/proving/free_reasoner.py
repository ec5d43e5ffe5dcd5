"""A claim's terms and assumptions as words and facts about inner products, for every n at once."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from exactopt.algebra.kinds import KINDS
from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, ROW, SCALAR
from exactopt.claims.proving.fractions import Budget, RationalFunction, TooHard
from exactopt.claims.proving.gram import LENGTHS, PAIRS, TRIPLES, Gram, Metric, Vector
from exactopt.claims.proving.inverses import Inverter
from exactopt.claims.proving.measures import Measures
from exactopt.claims.proving.reasoning import Fact, Need, Reasoner
from exactopt.claims.proving.solver import Logic, sign_is
from exactopt.claims.proving.words import Algebra, Element, Word, by_length
from exactopt.claims.statement import DIMENSION, ZERO_TERM, Claim, difference, divisors, halves
from exactopt.claims.verdicts import Passage
from exactopt.claims.writing.narration import Narrator
from exactopt.claims.writing.phrases import Phrasebook, product, working
from exactopt.terms.tree import Function, Power, Quotient, Relation, Symbol, Term, Transpose, integer, ungrouped, walk

_HALF = Quotient(integer(1), integer(2))


class FreeReasoner(Reasoner):
    def __init__(self, claim: Claim, budget: Budget, granted: frozenset[Term] = frozenset()) -> None:
        super().__init__(claim, budget, granted)
        self.algebra = Algebra(self.ring, self.new_variable)
        self.book = Phrasebook(self.algebra, self.variable_terms)
        self.gram = Gram(self.algebra, self.book, {*claim.given, *claim.lets})
        self.narrator = Narrator(self, self.gram)
        self.measures = Measures(self, self.gram)
        # A definite matrix whose root the claim takes is the square of a letter.
        powers = (node for term in claim.terms for node in walk(term) if isinstance(node, Power))
        halved = {ungrouped(node.base) for node in powers if (halves(node.exponent) or 0) % 2}
        self.squares = {name for name, kind in claim.given.items() if kind == "spd" and name in halved}
        self.letters = {
            name: self.algebra.letter(Power(name, _HALF) if name in self.squares else name, kind)
            for name, kind in claim.given.items()
            if kind != "scalar"
        }
        self.scalars = {name: self.new_variable(name) for name, kind in claim.given.items() if kind == "scalar"}
        self.inverter = Inverter(self, self.algebra, self.narrator)
        # A matrix that the claim inverts anywhere is invertible wherever the claim has a meaning.
        inverted = {divisor for term in claim.terms for divisor in divisors(term)}
        self.algebra.invertible |= {letter for name, letter in self.letters.items() if name in inverted}

    def given(self, name: Symbol) -> Any:
        if name in self.letters:
            return self.algebra.word(
                KINDS[self.claim.given[name]], (self.letters[name],) * (1 + (name in self.squares))
            )
        if name in self.scalars:
            return self.scalars[name]
        assert name in (IDENTITY, DIMENSION)
        identity = self.algebra.word(MATRIX, ())
        return identity if name == IDENTITY else self.invariant("trace", identity)

    def named(self, name: Symbol) -> Any:
        is_new, value = name not in self.values, super().named(name)
        if is_new and name in self.claim.lets and self.claim.shape(name) == COLUMN:
            self.book.vectors[name] = value
            self.gram.named.append(Vector(name, value))
        return value

    def transposed(self, value: Any) -> Any:
        return value.transpose if isinstance(value, Element) else value

    def inverted(self, value: Any, term: Term) -> Any:
        return self.inverter.inverse(value.settled(), term)

    def invariant(self, name: str, value: Any, term: Term | None = None) -> RationalFunction:
        before = set(self.algebra.variables)
        if name == "det":
            result = self.inverter.determinant_of(value.settled(), term)
        else:
            result = sum((weight * self.algebra.trace(word) for word, weight in value.terms.items()), self.ring.of(0))
        for (role, word), variable in self.algebra.variables.items():
            if role and (role, word) not in before:
                self._bound_invariant(word, variable)
        return result

    def measure(self, name: str, value: Any, term: Term) -> RationalFunction:
        value = value.settled()
        return self.measures.norm(value, term) if name == "norm" else self.measures.eigenvalue(name, value, term)

    def matrix_root(self, term: Term) -> Any:
        if not isinstance(term, Symbol) or term not in self.squares:
            raise TooHard
        return self.algebra.word(MATRIX, (self.letters[term],))

    def note_square(self, term: Term) -> None:
        if self.claim.shape(term) == MATRIX:
            self.measures.note_square(self.value(term), term)

    def remark(self, passage: Passage) -> None:
        self.narrator.say(*passage)

    def _bound_invariant(self, word: Word, variable: RationalFunction) -> None:
        (index,) = variable.variables
        if not word:
            self.variable_terms[index] = DIMENSION if not self.claim.owns(DIMENSION) else self.variable_terms[index]
            bound, logic = Relation(">=", self.variable_terms[index], integer(1)), sign_is(variable - 1, ">=")
            self.facts.append(Fact(logic, lambda: ("The dimension is ", bound, ". ")))
        elif len(set(word)) == 1 and word[0].plain in self.algebra.definite:
            bound = Relation(">", self.variable_terms[index], ZERO_TERM)
            self.facts.append(Fact(sign_is(variable, ">"), lambda: ("The eigenvalues are positive, so ", bound, ". ")))

    def about_root(self, term: Term, radicand: RationalFunction) -> Passage:
        square = working(Power(term, integer(2)), self.book.phrase(radicand))
        return ("The root ", term, " is not negative, and", square) if square.links else ()

    def selections(self, goal: Logic) -> Iterator[list[Fact]]:
        """Widening circles of variables around the goal's, with ever more lemmas about them."""

        def widened(start: frozenset[int], facts: list[Fact]) -> frozenset[int]:
            return self.ring.with_radicands(start.union(*(fact.logic.variables for fact in facts)))

        def circles() -> Iterator[tuple[frozenset[int], int]]:
            near = widened(goal.variables, [])
            touching = widened(near, [fact for fact in self.facts if fact.logic.variables & near])
            wide = widened(near, self.facts)
            yield from ((known, reach) for known in (near, touching, wide) for reach in (LENGTHS, PAIRS))
            yield from ((near, TRIPLES), (wide, TRIPLES))
            widest = self.ring.with_radicands(self.gram.neighbours(wide))
            yield from ((widest, reach) for reach in (LENGTHS, PAIRS, TRIPLES))

        yield [fact for fact in self.facts if fact.logic.variables <= goal.variables]
        seen = set()
        for known, reach in circles():
            if (known, reach) not in seen:
                seen.add((known, reach))
                yield [fact for fact in self.facts if fact.logic.variables <= known] + self.gram.lemmas(known, reach)

    def require(self, need: Need, logic: Logic) -> None:
        is_new = need not in self.needs
        super().require(need, logic)
        # A denominator is usually shorter as its author wrote it.
        if is_new and need.quality == "nonzero" and len((value := self.value(need.term).settled()).top) > 1:
            self.book.numbers[need.term] = value

    def settle_need(self, need: Need, logic: Logic, grounds: list[Fact] | None) -> None:
        if grounds is not None:
            self.narrator.script.append(partial(self.narrator.about_need, need, logic, grounds))
            return
        if need.term not in self.granted:
            self.side_conditions.append(need)
        why = "The terms have values, so " if need.term in self.granted else "By the side condition, "
        self.facts.append(Fact(logic, lambda: (why, *need.passage, ". ")))

    def assume(self, relation: Relation) -> None:
        shape, operator, term = self.claim.compared(relation), relation.operator, difference(relation)
        gap = self.value(term).settled()
        if shape == SCALAR:
            self.facts.append(Fact.of(gap, operator, partial(self.narrator.about_assumption, relation, gap)))
        elif operator == "==":
            self._assume_zero(gap, relation)
        elif operator == "!=":
            self._assume_nonzero(gap, relation)
        else:
            upper = relation if operator[0] == ">" else Relation(operator, relation.right, relation.left)
            element, definite = gap if operator[0] == ">" else -gap, "=" not in operator
            if not element.is_symmetric:
                self._assume_zero(element - element.transpose, Relation("==", term, Transpose(term)))
                element = self.algebra.normal(MATRIX, element.terms.items())
            self.gram.assumed.append(Metric((difference(upper),), element, definite, (relation,)))
            if any(
                isinstance(node, Function) and node.name == "trace" for own in self.claim.terms for node in walk(own)
            ):
                self.measures.note_order(self.gram.assumed[-1])

    def squared_size(self, gap: Element, term: Term, nonzero: Relation | None = None) -> RationalFunction:
        """Zero if, and only if, the vector or matrix is."""
        if gap.shape == MATRIX:
            return self.invariant("trace", gap.transpose * gap)
        column = gap.transpose if gap.shape == ROW else gap
        self.gram.named.append(Vector(Transpose(term) if gap.shape == ROW else term, column, nonzero))
        return self.ring.of(column.transpose * column)

    def _assume_nonzero(self, gap: Element, relation: Relation) -> None:
        size = self.squared_size(gap, difference(relation), relation)
        term = difference(relation)
        square = product([term, Transpose(term)] if gap.shape == ROW else [Transpose(term), term])
        positive = Relation(">", Function("trace", (square,)) if gap.shape == MATRIX else square, ZERO_TERM)
        self.facts.append(Fact.of(size, ">", lambda: ("Since ", relation, ", ", positive, ". "), positive.left))

    def _assume_zero(self, gap: Element, relation: Relation) -> None:
        """Solve for one word, and rewrite it from here on. Failing that, say that the length is zero."""
        letters = [letter.plain for word in gap.terms for letter in word]

        def preference(word: Word) -> tuple[bool, tuple[int, Word]]:
            alone = len(word) == 1 and word[0].vector and letters.count(word[0].plain) == 1
            return alone and gap.terms[word].constant is not None, by_length(word)

        word = max(gap.terms, key=preference, default=())
        if not word or not self.is_known(gap.terms[word], "!="):
            size = self.squared_size(gap, difference(relation))
            self.facts.append(Fact(sign_is(size, "=="), lambda: ("By assumption, ", relation, ". ")))
            return
        rest = Element(self.algebra, gap.shape, {other: c for other, c in gap.terms.items() if other != word})
        value = rest * (-1 / gap.terms[word])
        rule = self.algebra.word_term(word), " is replaced by ", self.book.phrase(value, names=False)
        self.narrator.say("Since ", relation, ", from here on ", *rule, ". ")
        self.algebra.add_rule(word, value)
        self._bring_up_to_date(relation)

    def _bring_up_to_date(self, relation: Relation) -> None:
        """What was worked out before a new rule is still true, but no longer in normal form."""
        self.values.clear()
        for (role, word), variable in list(self.algebra.variables.items()):
            if not role and (gap := variable - self.algebra.word(SCALAR, word)):
                self.facts.append(Fact(sign_is(gap, "=="), partial(self._about_rewriting, relation, word)))

    def _about_rewriting(self, relation: Relation, word: Word) -> Passage:
        rewritten = self.book.phrase(self.algebra.word(SCALAR, word))
        return "Since ", relation, ",", working(self.algebra.word_term(word), rewritten)
