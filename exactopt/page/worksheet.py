"""Work on paper: a box for each quantity that a run works out. What is typed in them is checked as typed answers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter

from exactopt.arithmetic.operations import shape
from exactopt.arithmetic.scalars import precision
from exactopt.checking.documents import check_document
from exactopt.checking.findings import Citation, Finding
from exactopt.errors import InputError
from exactopt.methods.directions.updates import MATRIX
from exactopt.methods.driver import describe_method
from exactopt.methods.events import Let
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.methods.run import Run, run_problem
from exactopt.page.form import conditions
from exactopt.page.labels import choice_words, label_of
from exactopt.page.marks import mark, note, tally, verdict_words
from exactopt.problems.keys import KEYS
from exactopt.problems.problem import Problem, problem_to_run
from exactopt.problems.settings import Settings, gather
from exactopt.reading import parse_document
from exactopt.reading.document import Prose, Statement
from exactopt.render.derivation.calculations.naming import Naming, quantity
from exactopt.render.derivation.calculations.substitution import tidied
from exactopt.render.derivation.options import Options
from exactopt.render.derivation.sections.opening import (
    datum,
    given_at_start,
    is_given_at_start,
    quadratic_data,
    quadratic_definition,
)
from exactopt.render.derivation.settings import prefers_decimals
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import ROLES, capitalised
from exactopt.render.findings.marked_document import gravest
from exactopt.render.findings.notes import kind_of
from exactopt.render.html_page import html_text
from exactopt.render.maths.mathml import term_mathml
from exactopt.render.paper.blocks import Paper, equation
from exactopt.render.paper.html import paper_body
from exactopt.terms.text import term_text
from exactopt.terms.tree import Call, Symbol, Term

MOST_STEPS = 20
_ANSWERS = "answers.txt"
_LONGEST_PATTERN = 4
_NOT_ONE_VALUE = "this is not one value"


@dataclass(frozen=True)
class Box:
    """`key` is our name for the quantity, such as "alpha_0", and `symbol` is the notation's."""

    key: str
    symbol: Term
    about: str
    step: int
    shape: tuple[int, int]

    @property
    def pattern(self) -> str:
        """How to type a value of this shape."""
        rows, columns = self.shape
        if rows == columns == 1:
            return "a number"
        if rows > _LONGEST_PATTERN:
            return f"({rows} numbers)" if columns == 1 else f"[{rows} rows, parted by ;]"
        return f"({', '.join('…' * rows)})" if columns == 1 else f"[{'; '.join([', '.join('…' * columns)] * rows)}]"


class Worksheet:
    def __init__(self, settings: Settings) -> None:
        problem = problem_to_run(settings)
        self.is_cut_short = problem.steps > MOST_STEPS
        self.run = run_problem(replace(problem, steps=min(problem.steps, MOST_STEPS)))
        # Without these two, the checker would also try other ways of counting than the one that the labels show.
        self.settings = gather(None, {"notation": "standard", "x0": problem.x0}) | settings
        self.boxes = list(_boxes(self.run))

    def html(self) -> str:
        numbered = enumerate(self.boxes)
        steps = (
            f"<fieldset><legend>Iteration {step}</legend>{''.join(_row(*each) for each in boxes)}</fieldset>"
            for step, boxes in groupby(numbered, lambda each: each[1].step)
        )
        ending = ""
        if self.run.failed or not self.boxes:
            ending = f"The run ends here: {self.run.stop}."
        elif self.is_cut_short and self.run.steps == MOST_STEPS:
            ending = f"Only the first {MOST_STEPS} steps have boxes."
        return self._statement() + "".join(steps) + (ending and f'<p class="note assumed">{html_text(ending)}</p>')

    def _statement(self) -> str:
        run, problem = self.run, self.run.problem
        with precision(run.working_digits):
            sheet = Sheet(run, Options(), decimals=prefers_decimals(problem, self.settings))
            named = sheet.working.named
            if formula := sheet.working.formula:
                objective, data = equation(Call(named.function("f"), formula.variables), tidied(formula.term)), []
            else:
                objective, data = quadratic_definition(sheet, "f"), quadratic_data(sheet)
            given = [datum(sheet, quantity(event.formula.slot[0], 0), event.value) for event in given_at_start(run)]
            sheet.say("Minimise ", objective, ", given")
            sheet.show([*data, *given])
            if has(problem.method, Feature.UPDATES):
                form = problem["form"]
                other = f"If your course approximates {next(ROLES[each] for each in ROLES if each != form)}"
                advice = f"{other}, change “{label_of('form')}” in the problem."
                sheet.say(named(Symbol(MATRIX[form])), f" approximates {ROLES[form]}. {advice}")
            if constants := _constants(self.settings):
                sheet.say(constants)
        title = problem.title or capitalised(describe_method(problem))
        return paper_body(Paper(title, tuple(sheet.finished())), level=3)

    def judged(self, answers: Mapping[str, str], *, hints_only: bool) -> tuple[dict[str, str], str]:
        """The HTML to put beside each box that is filled, by its key, and an overview of them all."""
        filled, unread = {}, {}
        for box in self.boxes:
            if answer := answers.get(box.key, "").strip():
                try:
                    filled[box.key] = _line(box, answer)
                except InputError as error:
                    unread[box.key] = _unread(box, str(error))
        # Box n is line 2n + 1: a blank line keeps one answer from running on into the next.
        text = "\n\n".join(filled.get(box.key, "") for box in self.boxes)
        report = check_document(parse_document(text, _ANSWERS), self.settings)
        findings = (report.without_answers() if hints_only else report).findings
        by_line = groupby(sorted(findings, key=attrgetter("place.line")), attrgetter("place.line"))
        verdicts = {self.boxes[line // 2].key: _deciding(list(found)) for line, found in by_line}
        results = {box.key: _result(box, verdicts.get(box.key)) for box in self.boxes if box.key in filled}
        done, total = sum(finding.verdict != "unchecked" for finding in verdicts.values()), len(self.boxes)
        progress = (
            f'<p class="coverage"><progress aria-hidden="true" max="{total}" value="{done}"></progress> '
            f"{done} of {total} boxes checked{f', {len(unread)} not read' * bool(unread)}</p>"
        )
        return results | unread, tally(verdicts.values()) + progress


def _constants(settings: Settings) -> str:
    """What the method and its line search were given, as it was typed."""
    typed = {key: settings[key].raw for key in settings if "method" in conditions(key)}
    return " ".join(
        f"{label_of(key)}: {choice_words(key, text) if KEYS[key].choices else text}."
        for key, text in typed.items()
        if key not in ("line_search", "form")
    )


def _boxes(run: Run) -> Iterator[Box]:
    named, listed, seen = Naming(run.problem), METHODS[run.problem.method].listed, set()
    for step in range(run.steps):
        for event in run.events(step):
            if not isinstance(event, Let) or is_given_at_start(event, step):
                continue
            name, shift = event.formula.slot
            if name in listed and shift is not None and (key := f"{name}_{step + shift}") not in seen:
                seen.add(key)
                about = event.formula.about + _role(run.problem, name)
                yield Box(key, named(quantity(name, step + shift)), about, step, shape(event.value))


def _role(problem: Problem, name: str) -> str:
    """Books differ on which of the two matrices they call H."""
    form, is_updated = problem["form"], has(problem.method, Feature.UPDATES) or problem["hessian"] != "exact"
    return f", which approximates {ROLES[form]}" if is_updated and name == MATRIX[form] else ""


def _row(number: int, box: Box) -> str:
    spoken = html_text(f"{term_text(box.symbol)}, {box.about}")
    return (
        f'<div class="box" data-cited="{number}"><label for="box-{box.key}">{term_mathml(box.symbol)} ='
        f"<small>{html_text(box.about)}</small></label>"
        f'<input id="box-{box.key}" name="{box.key}" aria-label="{spoken}" aria-describedby="result-{box.key}" '
        f'placeholder="{box.pattern}" autocomplete="off" autocapitalize="off" spellcheck="false" enterkeyhint="next">'
        f'<div class="result" id="result-{box.key}"></div></div>'
    )


def _line(box: Box, answer: str) -> str:
    """The answer as a line of typed answers. Raises InputError unless it is one value, with or without working."""
    value = " ".join(answer.split())
    is_bare_list = box.shape != (1, 1) and not re.search(r"[\[(\\=]", value)
    line = f"{term_text(box.symbol)} = {f'[{value}]' if is_bare_list else value}"
    match [item for item in parse_document(line, _ANSWERS).items if not isinstance(item, Prose) or item.text]:
        case [Statement(sides)]:
            if side := next((side for side in sides[1:] if side.term is None), None):
                raise InputError(side.unread or _NOT_ONE_VALUE)
            return line
    raise InputError(_NOT_ONE_VALUE)


def _deciding(findings: list[Finding]) -> Finding:
    """A slip anywhere in a box's working, or else the verdict on its last value."""
    return gravest(findings[::-1])


def _result(box: Box, finding: Finding | None) -> str:
    if finding is None:
        return _unread(box, _NOT_ONE_VALUE)
    note_id, premises = f"note-{box.key}", finding.because.premises if finding.because else ()
    cites = [premise.place.line // 2 for premise in premises if premise.place]
    words = verdict_words(kind_of(finding)).capitalize()
    return mark(finding, note_id, words, finding.written) + note(finding, note_id, "", _source, cites)


def _unread(box: Box, cause: str) -> str:
    return (
        f'<div class="note unread"><p><b>Not read:</b> {html_text(cause)}.</p>'
        f"<p>Type it as {box.pattern}, with entries such as -3/4, 0.75 or sqrt(2).</p></div>"
    )


def _source(premise: Citation) -> str:
    return "your value" if premise.place else "given"
