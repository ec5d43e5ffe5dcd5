"""The next term of the author's own recurrence, whatever method it is, or their own formula for a name."""

from collections.abc import Iterator
from contextlib import suppress

from exactopt.arithmetic.operations import as_column, entries
from exactopt.checking.closeness import equal
from exactopt.checking.facts.premises import Premise, Rule, Standing
from exactopt.checking.facts.rules import formulas_for
from exactopt.checking.facts.sides import Worked, substituted, worked
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.literal import is_literal
from exactopt.checking.solving.rows import Origin, written_rows
from exactopt.checking.text import letters
from exactopt.checking.text.letters import family_of, running_index
from exactopt.checking.text.roles import Role, role_of
from exactopt.checking.text.spelling import readable
from exactopt.errors import Undefined
from exactopt.records import replace
from exactopt.terms.tree import Array, Symbol, Term, as_integer, integer

_AT_HAND = 3


def rule(calculation: Calculation, facts: Facts) -> Evidence | None:
    chain = calculation.chain
    if not calculation.is_named or (chain.gives_value is False and len(chain.sides) == 2 and len(chain.names) > 1):
        return None
    results = list(_results(calculation, facts))
    if not results:
        return None
    rules, first, seen, updating = results[0]
    premises: tuple[Premise, ...] = (*rules, *first.premises)
    if updating and not _is_plainly_next(calculation):
        premises += (Premise(words=f"this is the next {readable(chain.names[0])}", standing=Standing.ASSUMED),)
    return Evidence(
        "rule",
        tuple(value for _, result, _, _ in results for value in result.values),
        tuple(dict.fromkeys(premises)),
        working=lambda: (first.term, substituted(first.term, seen, chain, calculation.points[0], updating)),
        only_confirms=calculation.is_symbolic
        or _may_be_equations(rules, first, calculation, facts)
        or _repeats_the_start(calculation, facts),
    )


def _repeats_the_start(calculation: Calculation, facts: Facts) -> bool:
    """A table that counts its rows from 1 gives the start a second index."""
    name = calculation.name
    if name is None or as_integer(name.index) != 1 or not calculation.chain.column:
        return False
    start = facts.value(replace(name, index=integer(0)))
    return start is not None and equal(start.written, calculation.written.value)


def _may_be_equations(rules: list[Rule], result: Worked, calculation: Calculation, facts: Facts) -> bool:
    """x = 4 − s relates two numbers for good. It is a recipe for x only right where it stands."""
    # x_n = y_n may speak of the last entry alone, and two rules for one letter belong to two sequences.
    family = family_of(calculation.chain.names[0])
    others = (each for each in result.premises if isinstance(each, Rule) and running_index(each.name.index))
    has_rival = any(family_of(each.name) == family and each.chain is not rules[0].chain for each in others)
    # An older rule is reached only because the latest could not be worked out.
    has_rival |= bool(running_index(rules[0].name.index)) and any(
        each.chain is not rules[0].chain for each in facts.rules((family, as_integer(rules[0].name.entry)))[:1]
    )
    if is_literal(result.term) or isinstance(result.term, Symbol) or has_rival or _skips_steps(calculation, facts):
        return True
    if calculation.chain.column or all(each.chain and role_of(each.chain) is Role.RULE for each in rules):
        return False
    if any(
        row.premise.chain is each.chain and row.origin is not Origin.GIVEN
        for row in written_rows(facts)
        for each in rules
    ):
        return True
    is_remote = any(each.scope and facts.scope.position - each.scope.position > _AT_HAND for each in rules)
    is_scalar = len(entries(result.values[0])) == len(rules)
    return is_scalar and (is_remote or any(isinstance(premise, Rule) for premise in result.premises))


def _skips_steps(calculation: Calculation, facts: Facts) -> bool:
    """Over steps that are not shown, nothing says that this rule is the one at work."""
    name = calculation.chain.names[0]
    latest, index = facts.latest(family_of(name)), as_integer(name.index)
    before = (as_integer(each.index) for each in latest.chain.names) if latest and latest.chain else ()
    return index is not None and any(each is not None and index - each > _AT_HAND for each in before)


def _results(calculation: Calculation, facts: Facts) -> Iterator[tuple[list[Rule], Worked, Facts, bool]]:
    chain = calculation.chain
    for updating in (False, True):
        each = [_updates(name, facts) if updating else _formulas(name, calculation, facts) for name in chain.names]
        for together in zip(*each, strict=False):
            rules, bodies = [rule for rule, _ in together], [body for _, body in together]
            term = bodies[0] if len(bodies) == 1 else Array(tuple((body,) for body in bodies))
            for seen in _moments(calculation, facts) if updating else (facts,):
                with suppress(Undefined):
                    if result := worked([term], seen, chain, calculation.points, updating):
                        yield rules, result, seen, updating


def _formulas(name: Symbol, calculation: Calculation, facts: Facts) -> list[tuple[Rule, Term]]:
    """In a table, a formula for the column's heading holds in every row."""
    column = calculation.chain.column
    in_each_row = [(rule, rule.body) for rule in facts.rules(column)] if isinstance(column, Symbol) else []
    return formulas_for(name, facts) + in_each_row


def _updates(name: Symbol, facts: Facts) -> list[tuple[Rule, Term]]:
    """The rules such as x ← x − η∇f(x), by which the name follows the latest of its family."""
    rules = [rule for rule in facts.rules((family_of(name), None)) if not running_index(rule.name.index)]
    if not rules or (latest := facts.latest(family_of(name))) is None:
        return []
    if latest.chain and (index := as_integer(name.index)) is not None:
        before = [as_integer(each.index) for each in latest.chain.names if each.name == name.name]
        rules = [rule for rule in rules if rule.name.index == name.index or before in ([index - 1], [None])]
    return [(rule, rule.body) for rule in rules if rule.name.index in (None, name.index)]


def _moments(calculation: Calculation, facts: Facts) -> Iterator[Facts]:
    """Coordinates are updated all at once, from the values that stood together, or in turn. None is merely restated."""
    latest = facts.latest(family_of(calculation.chain.names[0]))
    if latest is None or latest.scope is None:
        return
    is_whole = len(entries(calculation.written.value)) == len(entries(latest.written))
    if is_whole and equal(as_column(calculation.written.value), latest.written):
        return
    yield facts
    if facts.scope.position > latest.scope.position + 1 and len(entries(latest.written)) == 1:
        yield facts.at(latest.scope.position + 1)


def _is_plainly_next(calculation: Calculation) -> bool:
    chain = calculation.chain
    name = chain.names[0]
    is_marked = name.index is not None or name.label in letters.NEXT or calculation.side.relation == ":="
    return is_marked or (len(chain.sides) > 2 and chain.is_terse)
