"""Findings as GitHub Actions' workflow commands, which show beside the lines of a pull request."""

from collections.abc import Iterator, Mapping

from exactopt.checking.findings import FileReport, Finding
from exactopt.render.findings.text import details, headline, label, summary_line
from exactopt.render.terminal import printable

_LEVELS = {"wrong": "error", "carried": "notice", "note": "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotation_lines(report: FileReport) -> Iterator[str]:
    if report.error:
        yield _command("error", {"file": report.path, "title": "exactopt: unreadable"}, report.error)
        return
    yield from (_annotation(finding) for finding in report.findings if label(finding) in _LEVELS)
    # The prefix keeps a file's name from being taken for a command.
    yield f"checked {summary_line(report)}".replace("##[", "## [")


def _annotation(finding: Finding) -> str:
    place, message = finding.place, "\n".join([headline(finding), *details(finding)])
    properties: dict[str, object] = {"file": place.source.path}
    if place.source.cell:
        # A line of a cell is no line of the notebook's file.
        message = f"cell {place.source.cell}, line {place.line}: {message}"
    elif place.end_line == place.line:
        properties |= {"line": place.line, "col": place.column, "endColumn": place.end_column}
    else:
        properties |= {"line": place.line, "endLine": place.end_line}
    return _command(_LEVELS[label(finding)], properties | {"title": f"exactopt: {label(finding)}"}, message)


def _command(level: str, properties: Mapping[str, object], message: str) -> str:
    listed = ",".join(f"{name}={printable(str(value)).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return f"::{level} {listed}::{printable(message).translate(_IN_MESSAGE)}"
