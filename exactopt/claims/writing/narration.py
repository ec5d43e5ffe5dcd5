"""The written form of a proof for every n. Each step is worked out by the same algebra that found the proof."""

from collections.abc import Callable
from contextlib import suppress
from itertools import product as choices
from typing import Any

from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR
from exactopt.claims.proving.fractions import RationalFunction, TooHard
from exactopt.claims.proving.gram import Gram
from exactopt.claims.proving.reasoning import Fact, Need, Reasoner
from exactopt.claims.proving.solver import QUICK, Logic, full_budget, quick_budget, sign_is
from exactopt.claims.statement import ZERO_TERM, difference
from exactopt.claims.verdicts import Passage, Span, Working
from exactopt.claims.writing.certificates import Certifier
from exactopt.claims.writing.inequalities import Account
from exactopt.claims.writing.phrases import MULTIPLYING, SIMPLIFYING, negated, only_reordered, product, total, working
from exactopt.terms.tree import (
    MINUS_ONE,
    Function,
    Group,
    Negation,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_factor,
    integer,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

_MOST_SUMMANDS = 6
# A sign that takes more is not plain to a reader.
_MOST_FACTS_FOR_A_SIGN = 2
_BY_Z3 = "Taken as conditions on real numbers, these leave no other possibility, as z3's decision procedure shows. "


class Narrator:
    """`script` holds a function for each paragraph, called only if the proof is to be read."""

    def __init__(self, reasoner: Reasoner, gram: Gram) -> None:
        self.reasoner, self.gram, self.book, self.claim = reasoner, gram, gram.book, reasoner.claim
        self.script: list[Callable[[], Passage]] = []
        self._told: set[Logic] = set()
        self._shown: set[Logic] = set()

    def say(self, *spans: Span) -> None:
        self.script.append(lambda: spans)

    def write(self) -> list[Passage]:
        self._told, self._shown = set(), set()
        passages = []
        for paragraph in list(self.script):
            self.reasoner.ring.budget = full_budget()
            try:
                passages.append(paragraph())
            except TooHard:
                passages.append(("The next step, which the prover checked, is too long to write out. ",))
        return [passage for passage in passages if passage]

    def needed(self, goal: Logic, facts: list[Fact]) -> list[Fact]:
        """A few of the facts that are enough, preferring early ones (Junker's QuickXplain)."""

        def pick(kept: list[Fact], candidates: list[Fact], grown: bool) -> list[Fact]:
            if grown and self.reasoner.solver.follows(goal, [fact.logic for fact in kept], QUICK):
                return []
            if len(candidates) < 2:
                return candidates
            early, late = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
            late = pick(kept + early, late, True)
            return pick(kept + late, early, bool(late)) + late

        return pick([], facts, True)

    def tell(self, facts: list[Fact]) -> Passage:
        """The facts' sentences, each the first time only."""
        fresh = {fact.logic: fact for fact in reversed(facts) if fact.logic not in self._told}
        self._told |= fresh.keys()
        return tuple(span for fact in reversed(fresh.values()) for span in fact.why())

    def about_need(self, need: Need, logic: Logic, grounds: list[Fact]) -> Passage:
        if logic in self._shown:
            return ()
        self._shown.add(logic)
        facts = self.needed(logic, grounds)
        if need.quality == "invertible":
            reasons = self.tell(facts)
            because = "So this is not zero, and " if reasons else "By the above this is not zero, so "
            return *reasons, because, need.term, " is invertible. "
        role = "The denominator " if need.quality == "nonzero" else "The radicand "
        quality = need.quality.replace("nonzero", "not zero")
        if len(facts) == 1 and any(difference(link) == need.term for link in self.claim.plain_assumptions):
            self._told.add(facts[0].logic)
            return role, need.term, f" is {quality}, by assumption. "
        reasons = self.tell(facts)
        return (
            *reasons,
            f"So {role.lower()}" if reasons else f"By the above, {role.lower()}",
            need.term,
            f" is {quality}. ",
        )

    def about_assumption(self, relation: Relation, gap: RationalFunction) -> Passage:
        plain = self.book.phrase(gap, names=False)
        chain = working(difference(relation), plain, ending=(relation.operator, ZERO_TERM))
        if len(chain.links) == 1 or not any(name in self.claim.lets for name in symbols(difference(relation))):
            source = self.claim.sources.get(relation)
            return ("We have ", relation, ", ", *source, ". ") if source else ("By assumption, ", relation, ". ")
        return "By assumption,", chain

    def about_identity(self, relation: Relation) -> Passage:
        expansions = (self._expansion(side, self._phrase(side, side)) for side in (relation.left, relation.right))
        chains = [chain for chain in expansions if not _only_reorders(chain) and not _has_own_sentences(chain.first)]
        if not chains:
            return "So both sides come to the same, and ", relation, ". "
        zeros = self._vanishing_parts(relation.left) + self._vanishing_parts(relation.right)
        hints = [span for zero in zeros for span in ("Note that", zero)]
        opening = (
            "With the square of each root replaced by its radicand,"
            if self.reasoner.ring.roots
            else "So"
            if zeros
            else "We have"
        )
        if _has_own_sentences(relation.left) or _has_own_sentences(relation.right):
            opening = "This is what the other side comes to:"
        again = ("The other side is the same:", chains[1]) if chains[1:] else ()
        return *hints, *self._quadratics(), opening, chains[0], *again, "Hence ", relation, ". "

    def about_remainder(
        self, relation: Relation, gap: Any, goal: Logic, grounds: list[Fact], meaning: Passage = ()
    ) -> Passage:
        """An equation, or the negation of one, that needs more than cancelling."""
        chain = working(difference(relation), (self.book.phrase(gap), MULTIPLYING))
        opening = ("We have", chain) if chain.links else ()
        facts = self.needed(goal, grounds)
        closing = "" if [fact.logic for fact in facts] == [goal] else _BY_Z3
        return *opening, *meaning, *self.tell(facts), closing, "Hence ", relation, ". "

    def about_inequality(self, relation: Relation, gap: RationalFunction, goal: Logic, grounds: list[Fact]) -> Passage:
        facts = self.needed(goal, grounds)
        if [fact.logic for fact in facts] == [goal]:
            return *self.tell(facts), "Hence ", relation, ". "
        with suppress(TooHard):
            if certified := self._certified(
                relation, gap, Certifier(self.reasoner, self.gram, self.reasoner.facts + grounds, facts)
            ):
                return *certified, "Hence ", relation, ". "
        self.reasoner.ring.budget = full_budget()
        chain = self._expansion(difference(relation), self.book.phrase(gap))
        opening = () if _only_reorders(chain) else ("We have", chain)
        is_product = relation.operator == "!=" and all(len(factor) == 1 for factor, _ in gap.factors[1])
        return *opening, *self.tell(facts), "" if is_product else _BY_Z3, "Hence ", relation, ". "

    def _certified(self, relation: Relation, gap: RationalFunction, certifier: Certifier) -> Passage:
        """Nothing, unless the larger side less the smaller is a sum whose terms have plain signs."""
        if relation.operator == "!=":
            return ()
        self.reasoner.ring.budget = quick_budget()
        upper, lower = (
            (relation.right, relation.left) if relation.operator[0] == "<" else (relation.left, relation.right)
        )
        gap, strict = -gap if relation.operator[0] == "<" else gap, "=" not in relation.operator
        opening: Passage = ()
        if gap.variables & {*self.reasoner.ring.roots} and all(
            certifier.sign(self._value(side)) for side in (upper, lower)
        ):
            upper, lower = (Power(side, integer(2)) if side != ZERO_TERM else side for side in (upper, lower))
            gap, opening = (
                (self._value(upper) - self._value(lower)).settled(),
                ("Neither side is negative, so we compare their squares. ",),
            )
        if (certificate := certifier.certificate(gap, strict)) is None:
            return ()
        self.reasoner.ring.budget = full_budget()
        account, term = Account(certifier, certificate, strict), difference(Relation("==", upper, lower))
        sources = [each.source for each in certificate.summands if isinstance(each.source, Fact)]
        reasons = [self.needed(sign_is(bound.value, bound.operator), certifier.known) for bound in account.signs]
        if any(len(facts) > _MOST_FACTS_FOR_A_SIGN for facts in reasons):
            return ()
        grounds = [fact for facts in reasons for fact in facts]
        is_product = all(each.source is None for each in certificate.summands)
        chain = self._expansion(term, account.sum if is_product else None)
        expanded: Passage = () if _only_reorders(chain) else ("We have", chain)
        combined = ("Comparing these,", Working(term, (("==", account.sum),))) if not is_product else ()
        said = {sign_is(gap, ">"), *({fact.logic for fact in grounds} - self._told)}
        unsaid = [bound for bound in account.signs if sign_is(bound.value, bound.operator) not in said]
        told = *self.tell(sources), *account.definitions()
        return *opening, *expanded, *told, *combined, *self.tell(grounds), *account.conclusion(unsaid)

    def _substituted(self, term: Term, *, scalars: bool = False) -> Term:
        """With each definition that the term itself names written out, unless another of them names it."""
        lets = self.claim.lets
        inner = {name for outer in symbols(term) if outer in lets for name in symbols(lets[outer])}

        def rule(node: Term) -> Term | None:
            if (
                isinstance(node, Symbol)
                and node in lets
                and node not in inner
                and (scalars or self.claim.shape(node) != SCALAR)
            ):
                return lets[node] if node == term or isinstance(lets[node], Symbol | Power) else Group(lets[node])
            return node if _is_inverse(node) or isinstance(node, Function) else None

        return rewrite(term, rule)

    def _expansion(self, side: Term, result: Term | None) -> Working:
        """Its definitions are put in, it is multiplied out, and its terms are simplified and collected to `result`."""
        substituted = self._substituted(side, scalars=isinstance(side, Symbol))
        replaced = [name for name in dict.fromkeys(symbols(side)) if name not in symbols(substituted)]
        reason: Passage = ("by the definition of ", *replaced) if len(replaced) == 1 else ("by the definitions",)
        steps: list[tuple[Term, Passage]] = [(substituted, reason)]
        parts = _summands(substituted)
        reduced = [term for part in parts if (term := self._phrase(part, side)) != ZERO_TERM]
        steps += [(total(parts), MULTIPLYING)] if parts[1:] else []
        numbers: dict[Term, Term] = {
            name: Group(self.claim.lets[name]) for name in symbols(total(parts)) if self._is_plain_number(name)
        }
        if len(numbers) == 1:
            steps += [(rewrite(total(parts), numbers.get), ("by the definition of ", *numbers))]
        steps += [(total(reduced), SIMPLIFYING), *([(result, ("collecting terms",))] if result else [])]
        return working(side, *steps)

    def _is_plain_number(self, name: Symbol) -> bool:
        """A defined number that is short enough to put in: it has no root."""
        is_number = name in self.claim.lets and self.claim.shape(name) == SCALAR
        nodes = walk(self.claim.lets[name]) if is_number else ()
        return len(nodes) > 1 and not any(isinstance(node, Function) for node in nodes)

    def _phrase(self, term: Term, whole: Term) -> Term:
        """A name must not be explained by itself."""
        short = self.book.phrase(value := self._value(term))
        return self.book.phrase(value, names=False) if short == whole else short

    def _quadratics(self) -> Passage:
        """The equation that a definition (a + √r)/c solves."""
        spans: list[Span] = []
        for name, definition in self.claim.lets.items():
            match definition:
                case Quotient(Group(Sum((a, Function("sqrt", (radicand,))))), c):
                    root = Group(total([product([name, as_factor(c)]), negated(a)]))
                    spans += ["By the definition of ", name, ",", working(Power(root, integer(2)), radicand)]
        return tuple(spans)

    def _value(self, term: Term) -> Any:
        return self.reasoner.value(term).settled()

    def _vanishing_parts(self, side: Term) -> list[Working]:
        """Where a long product is zero because its last two factors are."""
        found = []
        for part in _summands(self._substituted(side)):
            match negated(part) if isinstance(part, Negation) else part:
                case Product((_, *_, before, last)) if self.claim.shape(last) == COLUMN:
                    pair = Product((before, last))
                    if self.claim.shape(before) == MATRIX and not self._value(pair).terms:
                        found.append(self._expansion(pair, ZERO_TERM))
        return list(dict.fromkeys(found))


def _is_inverse(term: Term) -> bool:
    return isinstance(term, Power) and term.exponent == MINUS_ONE


def _only_reorders(chain: Working) -> bool:
    return all(only_reordered(side, chain.first) for _, side in chain.links)


def _has_own_sentences(term: Term) -> bool:
    return _is_inverse(term) or (isinstance(term, Function) and term.name == "det")


def _summands(term: Term) -> list[Term]:
    """The term multiplied out, as far as stays short."""
    match ungrouped(term):
        case Product(factors):
            options: list[list[Term]] = []
            count = 1
            for factor in factors:
                parts_of_factor = _outer_summands(factor)
                fits = count * len(parts_of_factor) <= _MOST_SUMMANDS
                options.append([*map(_guarded, parts_of_factor)] if fits else [factor])
                count *= len(options[-1])
            return [product(choice) for choice in choices(*options)]
    return _outer_summands(term)


def _guarded(term: Term) -> Term:
    """Out of its brackets, the row that starts an inner product would meet the factor before it."""
    match term:
        case Negation(operand):
            return Negation(_guarded(operand))
        case Product((Transpose(), *_)):
            return Group(term)
    return term


def _outer_summands(term: Term) -> list[Term]:
    match ungrouped(term):
        case Sum(parts):
            return [summand for part in parts for summand in _outer_summands(part)]
        case Negation(operand):
            return [negated(part) for part in _outer_summands(operand)]
        case Transpose(operand) if len(inner := _outer_summands(operand)) > 1:
            return [
                negated(Transpose(part.operand)) if isinstance(part, Negation) else Transpose(part) for part in inner
            ]
    return [term]
