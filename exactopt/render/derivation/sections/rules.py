"""A method's formulas and tests in their general form. Each is stated once, where it is first needed."""

from collections.abc import Hashable, Iterable

from exactopt.methods.directions.descent import STEEPEST
from exactopt.methods.events import Comparison, Event, Let
from exactopt.methods.registry import Feature, has
from exactopt.render.derivation.calculations.naming import at_step
from exactopt.render.derivation.needs import surveyed, terms_of
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import capitalised
from exactopt.render.paper.blocks import Display, Link, Table, Text, TypesetChain
from exactopt.render.paper.lines import table_width
from exactopt.terms.tree import Term, symbols

_Rule = tuple[str, TypesetChain]


def rule_of(event: Event) -> Hashable:
    """What tells one rule from another, or None for an event that has none. That for g[k+1] repeats that for g[k]."""
    if not terms_of(event):
        return None
    if isinstance(event, Comparison):
        return event.condition
    assert isinstance(event, Let)
    formula = event.formula.general or event.formula
    assert formula.term is not None
    return formula.target.name, at_step(formula.term, 1 - (formula.slot[1] or 0))


def _general(sheet: Sheet, event: Event) -> _Rule:
    def named(term: Term) -> Term:
        return sheet.working.named(at_step(term, None))

    if isinstance(event, Comparison):
        about, relation = event.condition.about, event.condition.relation
        return f"the test of {about}", TypesetChain(
            named(relation.left), (Link(relation.operator, named(relation.right)),)
        )
    assert isinstance(event, Let)
    formula = event.formula.general or event.formula
    assert formula.term is not None
    sign = ":=" if event.formula.slot[1] is None else "=="
    return formula.about, TypesetChain(named(formula.target), (Link(sign, named(formula.term)),))


def _new_rule(sheet: Sheet, event: Event) -> _Rule | None:
    if (rule := rule_of(event)) is None or rule in sheet.stated:
        return None
    sheet.stated.add(rule)
    return _general(sheet, event)


def _starts_afresh(sheet: Sheet, event: Event) -> bool:
    """Whether this is the direction of a method that builds on earlier ones, and has none."""
    return isinstance(event, Let) and event.formula is STEEPEST and has(sheet.problem.method, Feature.CONJUGATE)


def recurs(sheet: Sheet, event: Let, k: int) -> bool:
    """Whether a general form adds anything to this step's own. That of a special first step would even mislead."""
    formula, run = event.formula, sheet.run
    if formula.term is None or not symbols(formula.term) or rule_of(event) in sheet.stated:
        return False
    if trial_names := sheet.working.trial_names(formula.term):
        # The step's own form has only their numbers.
        return [formula.term] != trial_names
    if formula.general or formula.slot[1] is None or _starts_afresh(sheet, event):
        return True
    later = (other for j in surveyed(range(k + 1, run.steps + 1)) for other in run.events(j))
    return rule_of(event) in map(rule_of, later)


def state_rule(sheet: Sheet, event: Event, ending: str = ".") -> bool:
    """Whether the event's rule was new, and so has been stated."""
    if rule := _new_rule(sheet, event):
        proviso = "with no earlier direction to build on, " * _starts_afresh(sheet, event)
        sheet.say(f"{capitalised(proviso + sheet.words(rule[0]))} is")
        sheet.show([rule[1]], ending)
    return rule is not None


def write_rules(sheet: Sheet, lead: str, events: Iterable[Event]) -> None:
    """The new rules of events that are not worked out: a table, and after it those that are too wide for a row."""
    groups: dict[str, list[_Rule]] = {}
    for rule in filter(None, (_new_rule(sheet, event) for event in events)):
        groups.setdefault(rule[0], []).append(rule)
    rules = [rule for group in groups.values() for rule in group]

    def table(chosen: Iterable[_Rule]) -> Table:
        rows: list[tuple[Text, Text]] = []
        before = ""
        for about, chain in chosen:
            rows.append(
                (("or" if about == before else capitalised(sheet.words(about).removeprefix("the ")),), (chain,))
            )
            before = about
        return Table((("Name",), ("Formula",)), tuple(rows), "ll", roomy=True)

    narrow: list[_Rule] = []
    for rule in rules:
        narrow += [rule] if table_width(table([*narrow, rule])) <= sheet.page else []
    if rules:
        sheet.say(lead)
    if narrow:
        sheet.add(table(narrow))
    for about, chain in (rule for rule in rules if rule not in narrow):
        sheet.say(f"{capitalised(about)} is")
        sheet.add(Display((chain,), "."))
