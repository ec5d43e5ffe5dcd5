"""A formula has the value that the definitions and the values in scope give it."""

from exactopt.checking.facts.free_letters import holds_unknown_function
from exactopt.checking.facts.sides import Worked, worked
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function, resolved
from exactopt.checking.grounds.calls import call_evidence
from exactopt.checking.grounds.evidence import Calculation, Evidence, of_the_source
from exactopt.checking.grounds.spectrum import is_spectral
from exactopt.checking.literal import is_literal
from exactopt.checking.text.letters import name_of, names_in
from exactopt.records import replace
from exactopt.terms.tree import Symbol


def substitution(calculation: Calculation, facts: Facts) -> Evidence | None:
    term = calculation.source.term
    if term is None or is_literal(term) or is_spectral(term):
        return None
    if (name := name_of(term)) and is_function(name, facts):
        found = resolved(name, facts)
        return None if found.order else call_evidence("substitution", calculation, facts, found)
    if calculation.is_named:
        return _of_coordinates(calculation, facts) or _of_a_slip(calculation, facts)
    if calculation.is_symbolic and not any(is_function(name, facts) for name in names_in(term)):
        return None
    evidence = of_the_source("substitution", calculation, facts)
    # In a = b = 0, b gets a new value whatever it had.
    is_weak = isinstance(term, Symbol) or holds_unknown_function(term, facts)
    return evidence and replace(evidence, only_confirms=is_weak)


def _of_coordinates(calculation: Calculation, facts: Facts) -> Evidence | None:
    """(x, y, λ) = (1, 0, 2) gathers values that were found one by one."""
    chain = calculation.chain
    result: Worked | None = worked([chain.head], facts, chain) if chain.head and len(chain.names) > 1 else None
    sources = {premise.identity for premise in result.premises} if result else set()
    if result is None or len(sources) < len(chain.names):
        return None
    return Evidence("substitution", result.values, result.premises, only_confirms=True)


def _of_a_slip(calculation: Calculation, facts: Facts) -> Evidence | None:
    """A wrong value that is copied into a summary is no second slip."""
    name = calculation.name
    if name is None or name.index is None or calculation.is_symbolic or not facts.habits.departs:
        return None
    known = facts.value(name) or facts.value(replace(name, entry=None))
    result = worked([name], facts, calculation.chain) if known and known.slips else None
    return Evidence("substitution", result.values, result.premises, only_confirms=True) if result else None
