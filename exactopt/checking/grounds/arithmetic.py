"""A side with no names has a value of its own."""

from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.evidence import Calculation, Evidence, of_the_source
from exactopt.checking.literal import is_literal
from exactopt.records import replace
from exactopt.terms.tree import Power, Symbol, Term, walk

_E = Symbol("e")


def arithmetic(calculation: Calculation, facts: Facts) -> Evidence | None:
    term = calculation.source.term
    if term is None or not is_literal(term) or (evidence := of_the_source("arithmetic", calculation, facts)) is None:
        return None
    if _has_lone_e(term) and calculation.side.relation != "≈":
        return replace(evidence, premises=(Premise(words="e is Euler's number", standing=Standing.ASSUMED),))
    return evidence


def _has_lone_e(term: Term) -> bool:
    nodes = walk(term)
    return nodes.count(_E) > sum(isinstance(node, Power) and node.base == _E for node in nodes)
