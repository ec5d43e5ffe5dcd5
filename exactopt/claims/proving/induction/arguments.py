"""Proving one relation about a run: by substituting equations into its sides, by signs, and by cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from heapq import heappop, heappush
from itertools import islice
from typing import TypeAlias

from exactopt.algebra.shapes import is_bare_zero
from exactopt.claims.connectives import on_sides, sides
from exactopt.claims.proving.fractions import TooHard
from exactopt.claims.proving.induction.expansion import without_zeros
from exactopt.claims.proving.induction.indices import AtMost
from exactopt.claims.proving.induction.rules import Rule, is_quantity
from exactopt.claims.proving.induction.signs import as_stated, by_signs
from exactopt.claims.proving.induction.situation import Situation, Use
from exactopt.claims.statement import difference
from exactopt.claims.verdicts import Passage, Working
from exactopt.claims.writing.lemmas import Argument, cited, in_turn, said
from exactopt.claims.writing.phrases import SIMPLIFYING, working
from exactopt.terms.tree import Function, Power, Relation, Sum, Symbol, Term, integer, symbols, walk

# A rule, and the one quantity at which to use it, if not everywhere.
Move: TypeAlias = tuple[Rule, Symbol | None]
Attempt: TypeAlias = Callable[[Situation], Argument | None]

_MOST_STATES, _MOST_FOR_A_SIGN, _MOST_BY_SIGNS = 30, 25, 8
_DEEPEST_CASES, _SPLITS_TRIED = 2, 2
# In the search, one more link counts as much as this many more nodes in the terms.
_LINK_WEIGHT = 4


@dataclass(frozen=True)
class Side:
    """A term, and the equal terms that it has been rewritten to, each with its reason."""

    first: Term
    links: tuple[tuple[Term, Passage], ...] = ()
    uses: tuple[Use, ...] = ()

    @property
    def last(self) -> Term:
        return self.links[-1][0] if self.links else self.first

    def simplified(self, situation: Situation) -> Side:
        simple = situation.expansion().simplified(self.last)
        return self if simple == self.last else replace(self, links=(*self.links, (simple, SIMPLIFYING)))

    def moved(self, situation: Situation, move: Move) -> Side | None:
        new, uses = situation.substituted(self.last, *move)
        if not uses:
            return None
        new = without_zeros(new)
        simple, reason = situation.expansion().simplified(new), cited(uses[0].rule, uses[0].hypothesis)
        # A reader needs to see a sum put in before it is multiplied out.
        shown = any(isinstance(node, Sum) for node in walk(uses[0].relation.right)) or is_bare_zero(simple)
        links = ((new, reason), (simple, SIMPLIFYING)) if shown else ((simple, reason),)
        return Side(self.first, self.links + links, (*self.uses, *uses))

    @property
    def reversed(self) -> Side:
        terms = [self.first, *(term for term, _ in self.links)]
        links = [(term, reason) for term, (_, reason) in zip(terms, self.links, strict=False)]
        return Side(self.last, tuple(links[::-1]), self.uses)

    def joined(self, other: Side) -> Side:
        """On through a side that has come to the same normal form, back to its first term."""
        back = other.reversed.links
        # Two spellings of one normal form need no link between them.
        bridge = () if back and (self.links or back[0][1] == SIMPLIFYING) else ((other.last, SIMPLIFYING),)
        return Side(self.first, (*self.links, *bridge, *back), self.uses + other.uses)

    @property
    def chain(self) -> Working:
        return working(self.first, *self.links)

    @property
    def argument(self) -> Argument:
        rules = frozenset(use.rule for use in self.uses)
        return Argument(rules, lambda: (chain,) if (chain := self.chain).links else ())


def _met(situation: Situation, left: Side, right: Side) -> Side | None:
    gap = difference(Relation("==", left.last, right.last))
    return left.joined(right) if situation.expansion().is_zero(gap) else None


def _by_signs(situation: Situation, operator: str, left: Side, right: Side) -> Argument | None:
    rest = by_signs(situation, Relation(operator, left.last, right.last))
    return rest and in_turn(left.argument, right.argument, rest)


def _followed(situation: Situation, left: Side, right: Side, route: Sequence[Move], equal: bool) -> tuple[Side, Side]:
    for move in route:
        moved = [side.moved(situation, move) for side in (left, right)]
        if any(moved):
            left, right = moved[0] or left, moved[1] or right
            if equal and _met(situation, left, right):
                break
    return left, right


def equal_by_route(situation: Situation, left: Term, right: Term, route: Sequence[Move]) -> Side | None:
    return _met(situation, *_followed(situation, Side(left), Side(right), route, True))


def by_route(situation: Situation, start: Side, operator: str, right: Term, route: Sequence[Move]) -> Argument | None:
    left, other = _followed(situation, start, Side(right), route, operator == "==")
    if operator == "==" and (whole := _met(situation, left, other)):
        return whole.argument
    # An equation is left to the signs only for a function, such as max, that has no normal form.
    if operator == "==" and not situation.expansion().has_functions(left.last):
        return None
    return _by_signs(situation, operator, left, other)


def _moves(situation: Situation, left: Side, right: Side) -> Iterator[Move]:
    quantities = [name for name in dict.fromkeys(symbols(left.last) + symbols(right.last)) if is_quantity(name)]
    letters = {name.name for name in quantities}
    for rule in reversed(situation.rules):
        needed = {name.name for name in symbols(rule.relation.left) if is_quantity(name)}
        if rule.relation.operator == "==" and not (rule.kind or rule.is_auxiliary) and needed <= letters:
            places = [name for name in quantities if name.name in needed]
            yield from ((rule, only) for only in (None, *(places if places[1:] else ())))


def _rewritings(situation: Situation, left: Side, right: Side) -> Iterator[tuple[Side, Side]]:
    """What the two sides come to under every equation, going on from the shortest."""
    pending = [(0, 0, left, right), (0, 1, left.simplified(situation), right.simplified(situation))]
    seen = {(each[2].last, each[3].last): each[2:] for each in pending[::-1]}
    yield from list(seen.values())[::-1]
    for _ in range(_MOST_STATES):
        if not pending:
            return
        _, _, left, right = heappop(pending)
        for move in _moves(situation, left, right):
            moved = [side.moved(situation, move) for side in (left, right)]
            new = moved[0] or left, moved[1] or right
            if any(moved) and (key := (new[0].last, new[1].last)) not in seen:
                seen[key] = new
                heappush(pending, (_size(new), len(seen) + 1, *new))
                yield new


def _size(pair: tuple[Side, Side]) -> int:
    return sum(len(walk(side.last)) + _LINK_WEIGHT * len({use.rule for use in side.uses}) for side in pair)


def by_search(situation: Situation, goal: Relation) -> Argument | None:
    """Without a route, so that the goal's spelling does not matter."""
    if all(isinstance(side, Function) and side.name == "norm" for side in (goal.left, goal.right)):
        squares = by_search(situation, on_sides(goal, lambda side: Power(side, integer(2))))
        return squares and in_turn(said("We compare the squares of the two norms. "), squares)
    found: list[tuple[Side, Side]] = []
    rewritings = _rewritings(situation, Side(situation.at(goal.left)), Side(situation.at(goal.right)))
    for left, right in islice(rewritings, None if goal.operator == "==" else _MOST_FOR_A_SIGN):
        if goal.operator == "==" and (whole := _met(situation, left, right)):
            return whole.argument if whole.chain.links else said("The two sides are the same. ")
        if goal.operator != "==" and (stated := as_stated(situation, Relation(goal.operator, left.last, right.last))):
            return in_turn(left.argument, right.argument, stated)
        found.append((left, right))
    has_functions = any(map(situation.expansion().has_functions, sides((goal,))))
    if goal.operator == "==" and not (situation.assumed or has_functions):
        return None
    likeliest = sorted(found, key=_size)[:_MOST_BY_SIGNS]
    return next(filter(None, (_by_signs(situation, goal.operator, *pair) for pair in likeliest)), None)


def in_each_case(situation: Situation, bounds: Iterable[AtMost], attempt: Attempt) -> Argument | None:
    """One of the bounds must hold."""
    cases = []
    for bound in bounds:
        narrowed = situation.given([bound])
        if not (found := attempt(narrowed)):
            return None
        cases += [said("In the case ", narrowed.order.relation(bound), ": "), found]
    return in_turn(*cases)


def by_cases(situation: Situation, attempt: Attempt, depth: int = 0) -> Argument | None:
    """Where a rule would apply for some indices only, treat those and the others apart."""
    if not situation.order.is_possible:
        return said("No indices are in this case. ")
    try:
        if found := attempt(situation):
            return found
    except TooHard:
        if situation.budget.work < 0:
            raise
    deeper = partial(by_cases, attempt=attempt, depth=depth + 1)
    for doubt in situation.doubts[:_SPLITS_TRIED] if depth < _DEEPEST_CASES else ():
        if found := in_each_case(situation, (doubt, doubt.opposite), deeper):
            return found
    return None
