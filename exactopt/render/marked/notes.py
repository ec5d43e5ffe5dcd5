"""What a marked copy says, as plain text."""

from exactopt.checking.findings import Citation, FileReport, Finding
from exactopt.reading.document import Source
from exactopt.render.findings.text import headline, hints, label, remarks, summary
from exactopt.render.findings.witness import source_name, witness_lines
from exactopt.render.terminal import printable

AUTHOR = "exactopt"


def needs_note(finding: Finding) -> bool:
    return label(finding) in ("wrong", "carried", "note")


def note_lines(finding: Finding) -> list[str]:
    """The verdict, the witness and the hint."""
    witness = witness_lines(finding.because, finding.place.source, name=_whence) if finding.because else ()
    lines = (f"{label(finding).capitalize()}: {headline(finding)}", *remarks(finding), *witness, *hints(finding))
    return [printable(line) for line in lines]


def _whence(premise: Citation, home: Source) -> str:
    """A Word file has neither lines nor pages that its author could look up."""
    return "above" if premise.place and not premise.place.page and not premise.is_ours else source_name(premise, home)


def summary_lines(report: FileReport) -> list[str]:
    assumed = (f"Assumed: {assumption.text}" for assumption in report.assumptions)
    lost = (f"Not read: {finding.written}: {finding.reason}" for finding in report.findings if finding.hides_work)
    return [printable(line) for line in (summary(report), *filter(None, [report.trivial]), *assumed, *lost)]
