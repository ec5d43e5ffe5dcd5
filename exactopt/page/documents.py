"""Check: a document with a mark on each value."""

from collections.abc import Iterator
from itertools import count

from exactopt.checking.findings import Citation, FileReport, Finding
from exactopt.page.marks import mark, note
from exactopt.reading.document import Document, Place, Side
from exactopt.render.findings.marked_document import Line, Marker, gravest, line_of
from exactopt.render.findings.notes import typeset
from exactopt.render.findings.witness import line_name, shortened, source_name
from exactopt.render.html_page import html_text
from exactopt.terms.text import term_text


def marked_html(report: FileReport) -> str:
    trivial = f'<p class="note assumed"><b>Note:</b> {html_text(report.trivial)}</p>' if report.trivial else ""
    return trivial + _LiveMarker(report).html()


def text_as_read(document: Document) -> str:
    """The transcript of a PDF or Word file, or the cells of a notebook."""
    return "\n\n".join("\n".join(source.lines) for source in document.sources)


class _LiveMarker(Marker):
    """Each finding has a mark and a note of its own."""

    def __init__(self, report: FileReport) -> None:
        super().__init__(report)
        self.serials = count()
        # A number for each premise, by the line and column where it starts.
        self.numbers: dict[Line, dict[int, int]] = {}
        for number, place in enumerate(self.premises):
            self.numbers.setdefault(line_of(place), {})[place.column] = number

    def mark(self, findings: list[Finding], side: Side, value: str) -> str:
        worst, spoken = gravest(findings), side.written if side.term is None else term_text(side.term)
        others = (self._marked(finding, "", spoken) for finding in findings if finding is not worst)
        return "".join([self._marked(worst, value, spoken), *others])

    def loose(self, finding: Finding) -> str:
        button, its_note = self._pair(finding, typeset(None, finding.written), finding.written)
        return f"<p>{button}</p>{its_note}"

    def cited(self, places: list[Place], body: str) -> str:
        numbers = [number for place in places for number in self._premises_in(place)]
        return f'<span data-cited="{" ".join(map(str, numbers))}">{body}</span>' if numbers else body

    def _premises_in(self, place: Place) -> Iterator[int]:
        for row in range(place.line, place.end_line + 1):
            for column, number in self.numbers.get((place.source.path, place.source.cell, row), {}).items():
                if (place.line, place.column) <= (row, column) < (place.end_line, place.end_column):
                    yield number

    def _marked(self, finding: Finding, value: str, spoken: str) -> str:
        button, its_note = self._pair(finding, value, spoken)
        self.notes.append(its_note)
        return button

    def _pair(self, finding: Finding, value: str, spoken: str) -> tuple[str, str]:
        def name(premise: Citation) -> str:
            return html_text(source_name(premise, finding.place.source))

        note_id, premises = f"note-{next(self.serials)}", finding.because.premises if finding.because else ()
        cites = [self.numbers[line_of(place)][place.column] for place, *_ in premises if place]
        return (
            mark(finding, note_id, value, shortened(spoken)),
            note(finding, note_id, value, name, cites, self._whereabouts(finding.place)),
        )

    def _whereabouts(self, place: Place) -> str:
        """A button that selects the value in the text box, unless the box shows several cells."""
        name = html_text(line_name(place, self.home))
        if place.source.cell:
            return f"<span>{name}</span>"
        span = f"{place.line} {place.column} {place.end_line} {place.end_column}"
        return f'<button type="button" class="link" data-span="{span}">Go to {name}</button>'
