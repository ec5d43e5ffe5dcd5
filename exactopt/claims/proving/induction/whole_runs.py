"""A claim about runs, proved from the invariants of its methods."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial

from exactopt.claims.connectives import on_sides, sides
from exactopt.claims.proving.fractions import Budget, TooHard
from exactopt.claims.proving.induction.arguments import by_cases, by_search, in_each_case
from exactopt.claims.proving.induction.indices import AtMost, Order, Place, as_bounds, place_of
from exactopt.claims.proving.induction.invariants import Invariants
from exactopt.claims.proving.induction.rules import (
    AUXILIARY,
    NAMES,
    OTHER_STEPS,
    PROJECTION,
    Rule,
    existence,
    is_quantity,
    rules_of,
)
from exactopt.claims.proving.induction.signs import has_value
from exactopt.claims.proving.induction.situation import Situation
from exactopt.claims.proving.reasoning import Need, needs_of
from exactopt.claims.runs import BRANCHES, form_of, search_of
from exactopt.claims.statement import DIMENSION, DISTINCT, OTHER_RUN, STEPS, Claim, may_branch
from exactopt.claims.verdicts import Proof
from exactopt.claims.writing.lemmas import Argument, cited, in_turn, said, written
from exactopt.methods.directions.updates import MATRIX
from exactopt.methods.invariants import conjugate_directions
from exactopt.methods.invariants.exact_search import EXACT_SEARCH
from exactopt.methods.invariants.records import Role, Theory, formula, given
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.terms.text import term_text
from exactopt.terms.tree import Group, Relation, Symbol, Term, rewrite, symbols


def _first_factor(method: str | None, any_start: bool) -> str:
    if not (method and any_start and has(method, Feature.UPDATES)):
        return ""
    return "inv(B[0])*" if form_of(method) == "direct" else "H[0]*"


def theories_of(
    methods: tuple[str | None, ...], choices: Mapping[str, str], any_start: bool
) -> list[tuple[Theory, str]]:
    """None stands for a method of whose directions nothing is known."""
    firsts = [_first_factor(method, any_start) for method in methods]
    found = []
    for method, first, ending in zip(methods, firsts, ("", OTHER_RUN), strict=False):
        theory = METHODS[method].theory if method else None
        found.append((EXACT_SEARCH + (theory(choices, first) if theory else ()), ending))

    def both_have(feature: Feature) -> bool:
        return len(methods) > 1 and all(method and has(method, feature) for method in methods)

    if both_have(Feature.CONJUGATE) and all(firsts) == any(firsts):
        start = (given("the same first matrix", f"H_other[0] == {firsts[0][:-1]}"),) if firsts[0] else ()
        same = (conjugate_directions.SAME_DIRECTIONS,) if both_have(Feature.CG_DIRECTIONS) else ()
        found.append(((*start, *conjugate_directions.SAME_ITERATES, *same), ""))
    return found


@cache
def _invariants(methods: tuple[str | None, ...], choices: tuple[tuple[str, str], ...], any_start: bool) -> Invariants:
    return Invariants(rules_of(*theories_of(methods, dict(choices), any_start)))


def prove_from_invariants(claim: Claim, budget: Budget) -> Proof | None:
    # The invariants are about exact searches, and have names of their own.
    clashes = OTHER_STEPS in claim.indices or any(
        is_quantity(name) and not claim.is_quantity(name) for name in claim.given
    )
    is_foreign = any(
        claim.is_quantity(name) and (not is_quantity(name) or name.name.removesuffix(OTHER_RUN) in AUXILIARY)
        for name in claim.mentioned
    )
    if clashes or is_foreign or any(search_of(method) != "exact" for method in claim.methods.values()):
        return None
    try:
        return _Run(claim, budget).proof()
    except TooHard:
        return None


class _Run:
    def __init__(self, claim: Claim, budget: Budget) -> None:
        self.claim, self.counters = claim, (*claim.indices, *claim.counts)
        (self.goal,) = (on_sides(link, self._inlined) for link in claim.plain_conclusions)
        assumed = [on_sides(link, self._inlined) for link in claim.plain_assumptions]
        quantities = [name for term in sides((self.goal, *assumed)) for name in symbols(term) if is_quantity(name)]
        if any(place_of(name.index).counter not in (None, *self.counters) for name in quantities):
            raise TooHard
        order = Order().given(bound for name in quantities for bound in existence(name))
        order = order.given(bound for link in assumed for bound in as_bounds(link, self.counters) or ())
        self.unequal = [pair for link in assumed if (pair := self._either_way(link))]
        choices = tuple(claim.choices.items())
        self.invariants = _invariants(tuple(self._methods(order)), choices, claim.first_matrix is not None)
        own = {name: kind for name, kind in NAMES.given.items() if name != PROJECTION} | dict(claim.given)
        names = replace(NAMES, given=own, indices=self.counters)
        rest = tuple(link for link in assumed if as_bounds(link, self.counters) is None and not self._either_way(link))
        self.situation = Situation((*self.invariants.rules, *self._own_rules()), names, budget, order, rest)

    def _inlined(self, term: Term) -> Term:
        lets = self.claim.lets
        return rewrite(
            term, lambda node: Group(self._inlined(lets[node])) if isinstance(node, Symbol) and node in lets else None
        )

    def _either_way(self, relation: Relation) -> list[AtMost]:
        ways = (
            as_bounds(replace(relation, operator=sign), self.counters) for sign in "<>" if relation.operator == "!="
        )
        return [bound for way in ways for bound in way or ()]

    def _methods(self, order: Order) -> Iterator[str | None]:
        plain = all(name in self.counters and order.shows(AtMost(Place(name), Place(None))) for name in BRANCHES)
        for ending, method in self.claim.methods.items():
            branches = may_branch(method) and (ending or not plain)
            yield method if METHODS[method].theory and not branches else None

    def _own_rules(self) -> Iterator[Rule]:
        """What this claim's words add: a run that has a number of steps has ended, and its first matrix."""
        claim, position = self.claim, len(self.invariants.rules)
        if STEPS in claim.mentioned:
            yield Rule(given("the stopping rule", "g[steps] == 0"), position)
        if claim.first_matrix and not is_quantity(claim.first_matrix[1]):
            letter, text = claim.first_matrix[0], term_text(claim.first_matrix[1])
            for ending, method in claim.methods.items():
                if has(method, Feature.UPDATES):
                    own = MATRIX[form_of(method)]
                    yield Rule(
                        formula(f"{own}[0] = {text if own == letter else f'inv({text})'}", role=Role.GIVEN),
                        position,
                        ending,
                    )

    def proof(self) -> Proof:
        if (argument := self._shown(self.goal)) is None:
            raise TooHard
        needs = dict.fromkeys(need for term in self.claim.terms for need in needs_of(self.claim, term))
        met = {need: self._met(need) for need in needs}
        argument = in_turn(*filter(None, met.values()), argument)
        # The formulas are those of the real run only if none breaks down, and no direction is reset.
        self.invariants.support(rule for rule in self.invariants.rules if rule.is_formula and not rule.is_auxiliary)
        argument = replace(argument, uses=argument.uses | self.situation.kinds_used)
        support = self.invariants.support(argument.uses)
        return Proof(None, tuple(need.passage for need in needs if not met[need]), partial(written, support, argument))

    def _met(self, need: Need) -> Argument | None:
        term = self._inlined(need.term)
        if need.quality == "invertible":
            return said() if isinstance(term, Symbol) and self.situation.kind(self._at(term)) == "spd" else None
        try:
            return has_value(self.situation, Need(self.situation.at(term), need.quality), self._shown)
        except TooHard:
            return None

    def _at(self, name: Symbol) -> Symbol:
        return symbols(self.situation.at(name))[0]

    def _shown(self, goal: Relation) -> Argument | None:
        named = {name for side in sides((goal,)) for name in symbols(side)}
        situation, opening = self.situation, said()
        if STEPS in self.claim.mentioned or named & {*self.counters}:
            count = DISTINCT if DISTINCT in self.claim.mentioned else DIMENSION
            bound = Relation("<=", STEPS, count)
            for rule in (rule for rule in self.invariants.rules if rule.relation == bound):
                situation = situation.given(as_bounds(bound, self.counters) or ())
                situation = replace(situation, assumed=(*situation.assumed, bound))
                opening = said("We have ", bound, ", ", *cited(rule), ". ", using=rule)
        found = self._in_each_order(situation, goal, self.unequal)
        return found and in_turn(opening, found)

    def _attempt(self, goal: Relation, situation: Situation) -> Argument | None:
        bounds = as_bounds(goal, self.counters)
        return (
            said("Hence ", goal, ". ")
            if bounds and all(map(situation.order.shows, bounds))
            else by_search(situation, goal)
        )

    def _in_each_order(self, situation: Situation, goal: Relation, unequal: list[list[AtMost]]) -> Argument | None:
        if not unequal:
            return by_cases(situation.given(()), partial(self._attempt, goal))
        return in_each_case(situation, unequal[0], lambda case: self._in_each_order(case, goal, unequal[1:]))
