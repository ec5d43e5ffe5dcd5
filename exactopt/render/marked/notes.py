"""What a marked copy says, as plain text."""

from exactopt.checking.findings import FileReport, Finding
from exactopt.render.findings.text import details, headline, label, summary
from exactopt.render.terminal import printable

AUTHOR = "exactopt"


def needs_note(finding: Finding) -> bool:
    return label(finding) in ("wrong", "carried", "note")


def note_lines(finding: Finding) -> list[str]:
    """The verdict, the witness and the hint."""
    return [printable(line) for line in (f"{label(finding).capitalize()}: {headline(finding)}", *details(finding))]


def summary_lines(report: FileReport) -> list[str]:
    assumed = (f"Assumed: {assumption.text}" for assumption in report.assumptions)
    lost = (f"Not read: {finding.written}: {finding.reason}" for finding in report.findings if finding.hides_work)
    return [printable(line) for line in (summary(report), *filter(None, [report.trivial]), *assumed, *lost)]
