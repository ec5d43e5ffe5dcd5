"""The statement of the method: its idea and its constants."""

from collections.abc import Sequence

from exactopt.methods.events import Let
from exactopt.methods.formulas import Formula, slot_of
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.methods.scope import POINT_ON_LINE
from exactopt.render.derivation.needs import needed_events, surveyed, terms_of
from exactopt.render.derivation.sections.opening import datum
from exactopt.render.derivation.sections.rules import write_rules
from exactopt.render.derivation.sheet import Sheet, suits_a_line
from exactopt.render.derivation.wording import ROLES, SEARCH_IDEAS
from exactopt.render.paper.blocks import Heading, equation
from exactopt.render.runs.conditions import listed
from exactopt.terms.tree import Call, Symbol, Term, symbols, walk
from exactopt.terms.typed import parse_typed

_MOST_LISTED_STEPS = 6
# Stated with the problem, or in no need of it.
_DATA = ("A", "b", "c", "I")


def write_method(sheet: Sheet, worked: Sequence[int]) -> None:
    problem, run = sheet.problem, sheet.run
    events = [event for k in sorted({*surveyed(range(run.steps + 1)), *worked}) for event in needed_events(run, k)]
    formulas = list(dict.fromkeys(event.formula for event in events if isinstance(event, Let)))
    terms = list(dict.fromkeys(term for event in events for term in terms_of(event)))
    search = SEARCH_IDEAS.get(problem.line_search, "") if has(problem.method, Feature.LINE_SEARCH) else ""
    idea = f"{METHODS[problem.method].idea.replace('{role}', ROLES[problem['form']])} {search}".strip()
    sheet.add(Heading("Method"))
    sheet.say(*sheet.spans(idea))
    _write_line(sheet, terms, formulas)
    _write_constants(sheet, [*map(parse_typed, idea.split("$")[1::2]), *terms])
    if not worked:
        write_rules(sheet, "This run uses the following formulas.", events)


def _write_line(sheet: Sheet, terms: list[Term], formulas: list[Formula]) -> None:
    problem = sheet.problem
    calls = (node.function.name for term in terms for node in walk(term) if isinstance(node, Call))
    if "phi" in calls:
        line = equation(sheet.maths("phi(alpha)"), sheet.maths(f"f({POINT_ON_LINE})"))
        sheet.say("Along the direction, write ", line, ".")
    if any(formula.term is None and formula.slot == ("alpha", None) for formula in formulas):
        sheet.say("The first trial step is ", _number(sheet, problem.first_step), ".")
    if problem.line_search == "given" and len(problem.alphas) == 1:
        sheet.say("Every step length is ", _number(sheet, problem.alphas[0]), ".")
    elif problem.line_search == "given" and 0 < len(problem.alphas) <= _MOST_LISTED_STEPS:
        sheet.say("The step lengths are given: ", *listed([_number(sheet, alpha) for alpha in problem.alphas]), ".")
    for name, key in METHODS[problem.method].keys.items():
        if key.sentence and problem[name] is not None:
            sheet.say(*sheet.spans(key.sentence.format(problem[name])))


def _number(sheet: Sheet, value: object) -> Term:
    return datum(sheet, Symbol("h"), value).links[0].side


def _write_constants(sheet: Sheet, terms: list[Term]) -> None:
    values = sheet.run.scope(0).named
    names = dict.fromkeys([*(name for term in terms for name in symbols(term)), Symbol("radius_max")])
    used = {
        name: value
        for name in names
        if slot_of(name)[0] not in _DATA
        if (value := values.get(slot_of(name)[0])) is not None
    }
    if chains := [datum(sheet, name, value, decimals=True) for name, value in used.items()]:
        sheet.say("The constants are" if len(chains) > 1 else "Here")
        if all(map(suits_a_line, chains)):
            sheet.say(*listed(chains), ".")
        else:
            sheet.show(chains)
