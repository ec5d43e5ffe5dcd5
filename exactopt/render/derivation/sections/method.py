"""The statement of the method: its idea, its constants, and the formulas and tests that the run used."""

from collections.abc import Iterable, Sequence

from exactopt.methods.events import Comparison, Let
from exactopt.methods.formulas import Condition, Formula, slot_of
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.methods.scope import POINT_ON_LINE
from exactopt.render.derivation.calculations.naming import at_step
from exactopt.render.derivation.sections.comparisons import is_routine
from exactopt.render.derivation.sections.opening import datum
from exactopt.render.derivation.sheet import Sheet, suits_a_line
from exactopt.render.derivation.wording import ROLES, SEARCH_IDEAS, capitalised
from exactopt.render.paper.blocks import Display, Heading, Link, Table, Text, TypesetChain, equation
from exactopt.render.paper.lines import table_width
from exactopt.render.runs.conditions import listed
from exactopt.terms.tree import Call, Symbol, Term, symbols, walk
from exactopt.terms.typed import parse_typed

_STEPS_SURVEYED = 50
_MOST_LISTED_STEPS = 6
# Stated with the problem, or in no need of it.
_DATA = ("A", "b", "c", "I")


def write_method(sheet: Sheet, worked: Sequence[int]) -> None:
    problem, run = sheet.problem, sheet.run
    events = [event for k in sorted({*range(min(run.steps + 1, _STEPS_SURVEYED)), *worked}) for event in run.events(k)]
    formulas = list(dict.fromkeys(event.formula for event in events if isinstance(event, Let)))
    conditions = list(dict.fromkeys(e.condition for e in events if isinstance(e, Comparison) and not is_routine(e)))
    terms = [formula.term for formula in formulas if formula.term is not None]
    terms += [side for test in conditions for side in (test.relation.left, test.relation.right)]
    search = SEARCH_IDEAS.get(problem.line_search, "") if has(problem.method, Feature.LINE_SEARCH) else ""
    idea = f"{METHODS[problem.method].idea.replace('{role}', ROLES[problem['form']])} {search}".strip()
    sheet.add(Heading("Method"))
    sheet.say(*sheet.spans(idea))
    _write_line(sheet, terms, formulas)
    _write_constants(sheet, [*map(parse_typed, idea.split("$")[1::2]), *terms])
    sheet.say("This run uses the following formulas.")
    _write_rules(sheet, [*_formula_rows(sheet, formulas), *_condition_rows(sheet, conditions)])


def _write_line(sheet: Sheet, terms: list[Term], formulas: list[Formula]) -> None:
    problem = sheet.problem
    calls = (node.function.name for term in terms for node in walk(term) if isinstance(node, Call))
    if "phi" in calls:
        line = equation(sheet.maths("phi(alpha)"), sheet.maths(f"f({POINT_ON_LINE})"))
        sheet.say("Along the direction, write ", line, ".")
    if any(formula.term is None and formula.slot == ("alpha", None) for formula in formulas):
        sheet.say("The first trial step is ", _number(sheet, problem.first_step), ".")
    if problem.line_search == "given" and 0 < len(problem.alphas) <= _MOST_LISTED_STEPS:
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


def _formula_rows(sheet: Sheet, formulas: list[Formula]) -> list[tuple[str, TypesetChain]]:
    """Formulas for the same quantity stand together. One such as g[k+1] repeats g[k], and is left out."""
    groups: dict[str, dict[Term, tuple[str, TypesetChain]]] = {}
    for formula in formulas:
        if formula.term is not None:
            name, shift = formula.slot
            sign = ":=" if shift is None else "=="
            target, term = (sheet.working.named(at_step(side, None)) for side in (formula.target, formula.term))
            row = formula.about, TypesetChain(target, (Link(sign, term),))
            groups.setdefault(name if shift is not None else f"trial {name}", {}).setdefault(
                at_step(formula.term, 1 - (shift or 0)), row
            )
    return [row for group in groups.values() for row in group.values()]


def _condition_rows(sheet: Sheet, conditions: list[Condition]) -> list[tuple[str, TypesetChain]]:
    def side(term: Term) -> Term:
        return sheet.working.named(at_step(term, None))

    return [
        (
            f"the test of {test.about}",
            TypesetChain(side(test.relation.left), (Link(test.relation.operator, side(test.relation.right)),)),
        )
        for test in conditions
    ]


def _write_rules(sheet: Sheet, rules: list[tuple[str, TypesetChain]]) -> None:
    """A table, and after it those rules that are too wide for a row."""

    def table(chosen: Iterable[tuple[str, TypesetChain]]) -> Table:
        rows: list[tuple[Text, Text]] = []
        before = ""
        for about, chain in chosen:
            rows.append(
                (("or" if about == before else capitalised(sheet.words(about).removeprefix("the ")),), (chain,))
            )
            before = about
        return Table((("Name",), ("Formula",)), tuple(rows), "ll", roomy=True)

    narrow: list[tuple[str, TypesetChain]] = []
    for rule in rules:
        narrow += [rule] if table_width(table([*narrow, rule])) <= sheet.page else []
    if narrow:
        sheet.add(table(narrow))
    for about, chain in (rule for rule in rules if rule not in narrow):
        sheet.say(f"{capitalised(about)} is")
        sheet.add(Display((chain,), "."))
