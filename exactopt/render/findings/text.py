"""Findings as a compiler prints them: the place, the source with the value marked, and what it should be."""

import os
import sys
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from exactopt.checking.findings import Coverage, FileReport, Finding
from exactopt.files import STANDARD_INPUT
from exactopt.reading.document import Place
from exactopt.render.findings.witness import shortened, witness_line, witness_lines
from exactopt.render.terminal import counted, one_line, printable

_COLOURS = {
    "wrong": "1;31",
    "carried": "1;33",
    "unchecked": "1;36",
    "correct": "32",
    "rounded": "32",
    "assumed": "2",
    "note": "1;35",
}
_WIDTH, _LEAD, _LONGEST_WRITTEN = 100, 24, 60


class Value(NamedTuple):
    """Maths within a sentence, which a page typesets."""

    text: str
    is_authors: bool = False


def _coloured(text: str, kind: str) -> str:
    # Importing Rich would take longer than checking a short file.
    wanted = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return f"\x1b[{_COLOURS[kind]}m{text}\x1b[0m" if wanted else text


def file_name(path: str) -> str:
    return "<stdin>" if path == STANDARD_INPUT else path


def place_text(place: Place) -> str:
    part = f":cell {place.source.cell}" if place.source.cell else f":page {place.page}" if place.page else ""
    return f"{file_name(place.source.path)}{part}:{place.line}:{place.column}"


def label(finding: Finding) -> str:
    return "note" if finding.query else finding.verdict


def headline_parts(finding: Finding) -> list[str | Value]:
    subject = finding.name if 0 < len(finding.name) <= 40 else "this"
    value: list[str | Value] = [Value(finding.expected), f" ≈ {finding.decimal}" if finding.decimal else ""]
    if finding.query:
        written = Value(shortened(finding.written, _LONGEST_WRITTEN), is_authors=True)
        doubt = [", but may have to be ", *value] if finding.expected else [", which may not be right"]
        return [f"{subject} is written as ", written, *doubt]
    if finding.verdict == "unchecked":
        return [finding.reason]
    if finding.verdict == "correct":
        return [f"{subject} is right"]
    if finding.verdict == "wrong":
        return [f"{subject} should be ", *value] if finding.expected else [f"{subject} is not right"]
    said = f"{subject} {'follows from an earlier slip' if finding.verdict == 'carried' else 'is rounded'}"
    return [f"{said}; the true value is ", *value] if finding.expected else [said]


def headline(finding: Finding) -> str:
    """One sentence on a finding, without its verdict."""
    return "".join(part.text if isinstance(part, Value) else part for part in headline_parts(finding))


def remarks(finding: Finding) -> list[str]:
    is_in_headline = finding.verdict == "unchecked" and not finding.query
    lines = [finding.reason] if finding.reason and not is_in_headline else []
    return lines + ([f"the earlier values as written would give {finding.follows}"] if finding.follows else [])


def hints(finding: Finding) -> list[str]:
    return [f"hint: {finding.hint}"] if finding.hint else []


def details(finding: Finding, *, everything: bool = False) -> list[str]:
    witness, home = finding.because, finding.place.source
    if witness is None:
        because = []
    elif finding.verdict == "carried" and not everything:
        because = [witness_line(witness, home)]
    else:
        because = list(witness_lines(witness, home, every_premise=everything))
    return [*remarks(finding), *filter(None, because), *hints(finding)]


def wrapped(margin: str, text: str) -> list[str]:
    """Only a space breaks a line, so that no number is cut in two."""
    return textwrap.wrap(
        printable(text),
        len(margin) + _WIDTH,
        initial_indent=margin,
        subsequent_indent=" " * (len(margin) + 2),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _columns(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text)


def _excerpt(finding: Finding) -> Iterator[str]:
    place = finding.place
    if not 0 < place.line <= len(place.source.lines):
        return
    line = printable(place.source.lines[place.line - 1]).replace("\t", " ")
    start = place.column - 1
    end = place.end_column - 1 if place.end_line == place.line else len(line)
    first = max(0, start - _LEAD) if end > _WIDTH else 0
    shown = ("…" if first else "") + line[first : first + _WIDTH] + ("…" if len(line) > first + _WIDTH else "")
    indent = _columns(line[first:start]) + bool(first)
    marks = "^" * max(1, _columns(line[start : min(end, first + _WIDTH)]))
    yield f"{place.line:>5} | {shown}"
    yield f"{'':>5} | {' ' * indent}{_coloured(marks, label(finding))}"


def coverage_text(coverage: Coverage) -> str:
    return f"{coverage.checked:,} of {counted(coverage.calculations, 'calculation')} checked"


def summary(report: FileReport) -> str:
    counts, coverage = report.counts, report.coverage
    if not coverage.calculations:
        return "nothing to check"
    count = sum(finding.query for finding in report.findings)
    queries = f", {count:,} {'query' if count == 1 else 'queries'}" if count else ""
    if not coverage.checked:
        return f"nothing could be checked{queries}; {coverage_text(coverage)}"
    right = counts["correct"] + counts["rounded"]
    rounded = f" ({counts['rounded']} rounded)" if counts["rounded"] else ""
    slips = f"{counts['wrong']} wrong, {counts['carried']} carried"
    return f"{slips}, {right} correct{rounded}{queries}; {coverage_text(coverage)}"


def summary_line(report: FileReport) -> str:
    return one_line(f"{file_name(report.path)}: {summary(report)}")


def report_lines(report: FileReport, *, everything: bool = False) -> Iterator[str]:
    assumptions, hidden = list(report.assumptions), 0
    unchecked_are_few = sum(label(finding) == "unchecked" for finding in report.findings) <= 5
    for finding in report.findings:
        while assumptions and _is_before(assumptions[0].place, finding.place):
            yield _labelled(assumptions[0].place, "assumed", assumptions.pop(0).text)
        is_notable = label(finding) in ("wrong", "carried", "note") or (
            finding.verdict == "unchecked" and (unchecked_are_few or needs_action(finding))
        )
        if not (everything or is_notable):
            hidden += finding.verdict == "unchecked"
            continue
        yield from finding_lines(finding, everything=everything)
    yield from (_labelled(assumption.place, "assumed", assumption.text) for assumption in assumptions)
    if report.trivial:
        yield f"note: {report.trivial}"
    yield summary_line(report) + (" (--all lists them)" if hidden else "")


def finding_lines(finding: Finding, *, everything: bool) -> Iterator[str]:
    yield _labelled(finding.place, label(finding), headline(finding))
    yield from _excerpt(finding)
    for detail in details(finding, everything=everything):
        yield from wrapped(f"{'':>5} = ", detail)


def needs_action(finding: Finding) -> bool:
    return finding.notice or finding.past_limit


def _is_before(first: Place, second: Place) -> bool:
    return first.source is second.source and first.line <= second.line


def _labelled(place: Place, kind: str, text: str) -> str:
    return f"{one_line(place_text(place))}: {_coloured(kind, kind)}: {one_line(text)}"
