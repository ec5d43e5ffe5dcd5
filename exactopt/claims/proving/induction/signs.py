"""What is left of a relation after substituting, proved from the signs that the invariants give."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from exactopt.algebra.letters import IDENTITY
from exactopt.claims.connectives import on_sides, sides
from exactopt.claims.proving.every_n import prove_for_every_n
from exactopt.claims.proving.induction.rules import is_quantity
from exactopt.claims.proving.induction.situation import Situation, Use
from exactopt.claims.proving.reasoning import Need, needs_of
from exactopt.claims.statement import DIMENSION, ZERO_TERM, Claim, difference
from exactopt.claims.verdicts import Passage, Proof
from exactopt.claims.writing.lemmas import Argument, about_need, cited, in_turn, said
from exactopt.terms.tree import Relation, Symbol, Term, symbols

# Most of what is tried here is false or out of reach, so no one attempt may take long.
_SHARE = 400_000
_IMPLIED = {">": (">", ">=", "!="), "<": ("<", "<=", "!=")}


def _facts(situation: Situation, terms: Iterable[Term]) -> list[Use]:
    quantities = [name for term in terms for name in symbols(situation.at(term)) if is_quantity(name)]
    signs = [rule for rule in situation.rules if rule.relation.operator != "==" and not rule.kind and rule.quantities]
    return [use for rule in signs for use in situation.instances(rule, quantities)]


def as_stated(situation: Situation, goal: Relation, wording: Passage = ()) -> Argument | None:
    """If one invariant says as much."""
    stated = next((use for use in _facts(situation, sides((goal,))) if _says(situation, use.relation, goal)), None)
    return stated and said(
        *(wording or ("We have ", goal)), ", ", *cited(stated.rule, stated.hypothesis), ". ", using=stated.rule
    )


def by_signs(situation: Situation, goal: Relation, lets: Mapping[Symbol, Term] | None = None) -> Argument | None:
    """Every term here is known to have a value."""
    lets = lets or {}
    facts = _facts(situation, (*sides((goal, *situation.assumed)), *lets.values()))
    if stated := as_stated(situation, goal):
        return stated
    if (proof := _proof(situation, goal, lets, facts)) is None:
        return None
    rules = frozenset(use.rule for use in facts)
    return Argument(rules, lambda: tuple(span for text in proof.write() for span in text))


def has_value(situation: Situation, need: Need, otherwise: Callable[[Relation], Argument | None]) -> Argument | None:
    """That a denominator is not zero, or a radicand not negative."""
    goal = Relation("!=" if need.quality == "nonzero" else ">=", need.term, ZERO_TERM)
    if stated := as_stated(situation, goal, about_need(need)):
        return stated
    found = otherwise(goal)
    return found and in_turn(said(*about_need(need), ", as follows. "), found)


def _says(situation: Situation, fact: Relation, goal: Relation) -> bool:
    if goal.operator not in _IMPLIED.get(fact.operator, (fact.operator,)):
        return False
    if situation.names.compared(fact) != situation.names.compared(goal):
        return False
    return situation.expansion().is_zero(difference(Relation("==", difference(fact), difference(goal))))


def _proof(situation: Situation, goal: Relation, lets: Mapping[Symbol, Term], facts: Sequence[Use]) -> Proof | None:
    assumed = (*(on_sides(link, situation.at) for link in situation.assumed), *(use.relation for use in facts))
    terms = [*lets.values(), *sides((*assumed, goal))]
    names = dict.fromkeys(name for term in terms for name in symbols(term) if name != IDENTITY and name not in lets)
    given = {name: situation.kind(name) for name in names if name != DIMENSION}
    sources = {use.relation: cited(use.rule, use.hypothesis) for use in facts}
    claim = Claim("", given, lets, assumed, (goal,), sources=sources)
    granted = frozenset(need.term for term in terms for need in needs_of(situation.names, term))
    with situation.budget.share(_SHARE) as budget:
        proof = prove_for_every_n(claim, budget, granted)
    return proof if proof and not proof.side_conditions else None
