"""What `check --explain` prints: how each statement on one line was read and judged."""

from collections.abc import Iterator

from exactopt.checking.findings import Explanation, FileReport
from exactopt.render.findings.text import file_name, finding_lines, place_text, wrapped
from exactopt.render.findings.witness import citation_text, shortened, witness_lines
from exactopt.render.terminal import one_line

_LABEL_WIDTH = 12


def explanation_lines(report: FileReport, cell: int | None, line: int) -> Iterator[str]:
    if not report.explanations:
        where = f"line {line} of cell {cell}" if cell else f"line {line}"
        yield one_line(f"{file_name(report.path)}: {where} holds no statement that exactopt read as maths")
    for explanation in report.explanations:
        yield from _statement_lines(explanation)
        yield ""
    for finding in report.findings:
        place = finding.place
        if (place.source.path, place.source.cell) == (report.path, cell) and place.line <= line <= place.end_line:
            yield from finding_lines(finding, everything=True)


def _statement_lines(explanation: Explanation) -> Iterator[str]:
    home = explanation.place.source
    yield one_line(f"{place_text(explanation.place)}: {shortened(explanation.text)}")
    yield from _field("scope", [explanation.scope])
    yield from _field("role", [explanation.role])
    yield from _field("facts", [citation_text(fact, home) for fact in explanation.facts])
    for side, witness, outcome in explanation.evidence:
        yield from _field("evidence", [f"{shortened(side)}, by {witness.ground}: {outcome}"])
        for text in witness_lines(witness, home, every_premise=True):
            yield from wrapped(" " * (_LABEL_WIDTH + 2), text)
    if not explanation.evidence:
        yield from _field("evidence", [])


def _field(label: str, texts: list[str]) -> Iterator[str]:
    for position, text in enumerate(texts or ["none"]):
        yield from wrapped(("" if position else f"  {label}:").ljust(_LABEL_WIDTH), text)
