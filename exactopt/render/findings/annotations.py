"""Findings as GitHub Actions' workflow commands, which show beside the lines of a pull request."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from exactopt.checking.findings import FileReport, Finding
from exactopt.render.findings.text import details, headline, label, place_text, summary_line
from exactopt.render.terminal import printable

_LEVELS = {"wrong": "error", "carried": "notice", "note": "notice"}
# GitHub shows this many annotations of each level for a step, and drops a job summary of over 1 MiB.
_SHOWN, _SUMMARY_BYTES = 10, 900_000
_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotation_lines(report: FileReport) -> Iterator[str]:
    if report.error:
        yield _command("error", {"file": report.path, "title": "exactopt: unreadable"}, report.error)
        return
    yield from (_annotation(finding) for finding in report.findings if label(finding) in _LEVELS)
    # The prefix keeps a file's name from being taken for a command.
    yield log_line(f"checked {summary_line(report)}")


def log_line(text: str) -> str:
    """The runner finds commands of an older form anywhere in a line."""
    return text.replace("##[", "## [")


def job_summary(reports: Sequence[FileReport]) -> str:
    """Markdown with what the annotations leave out, if anything. In a code block, no text is markup or maths."""
    counts, left_out = Counter[str](), []
    for report in reports:
        entries = [("error", f"unreadable: {report.error}")] if report.error else []
        for finding in report.findings:
            if level := _LEVELS.get(label(finding)):
                lines = [f"{place_text(finding.place)}: {label(finding)}: {headline(finding)}", *details(finding)]
                entries.append((level, "\n    ".join(lines)))
        for level, text in entries:
            counts[level] += 1
            left_out += [printable(text)] * (counts[level] > _SHOWN)
    if not left_out:
        return ""
    whole = "\n".join(left_out).encode()
    text = whole[:_SUMMARY_BYTES].decode(errors="ignore") + "\n… the log has the rest" * (len(whole) > _SUMMARY_BYTES)
    text = re.sub("`{3,}", lambda ticks: " ".join(ticks[0]), text)
    return f"\n### exactopt: {len(left_out):,} more than the annotations show\n\n```text\n{text}\n```\n"


def _annotation(finding: Finding) -> str:
    place, message = finding.place, "\n".join([headline(finding), *details(finding)])
    properties: dict[str, object] = {"file": place.source.path}
    if place.source.cell:
        # A line of a cell is no line of the notebook's file.
        message = f"cell {place.source.cell}, line {place.line}: {message}"
    elif place.source.layout:
        # Nor is a line of a transcript one of its PDF or Word file.
        message = f"{place_text(place)}: {message}"
    elif place.end_line == place.line:
        properties |= {"line": place.line, "col": place.column, "endColumn": place.end_column}
    else:
        properties |= {"line": place.line, "endLine": place.end_line}
    return _command(_LEVELS[label(finding)], properties | {"title": f"exactopt: {label(finding)}"}, message)


def _command(level: str, properties: Mapping[str, object], message: str) -> str:
    listed = ",".join(f"{name}={printable(str(value)).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return f"::{level} {listed}::{printable(message).translate(_IN_MESSAGE)}"
