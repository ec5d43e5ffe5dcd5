"""One author's document in HTML: the maths typeset, each value marked by its verdict, and a note under each slip."""

import zlib
from collections.abc import Iterator

from exactopt.checking.findings import FileReport, Finding
from exactopt.reading.document import (
    Boundary,
    Directive,
    Heading,
    Item,
    Notice,
    Place,
    Prose,
    Side,
    Source,
    Statement,
    Table,
)
from exactopt.render.findings.notes import assumption_note, finding_note, kind_of, typeset
from exactopt.render.findings.text import headline
from exactopt.render.html_page import html_text

# A sign as well as a colour, for print and for readers who cannot tell red from green.
SIGNS = {"correct": "✓", "rounded": "≈✓", "carried": "↪", "wrong": "✗", "query": "?!", "unchecked": "?"}
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "other": "…"}
_NOTED = ("wrong", "carried", "query")

_Line = tuple[str, int | None, int]
_Spot = tuple[_Line, int]


def _line(place: Place) -> _Line:
    return place.source.path, place.source.cell, place.line


def _spot(place: Place) -> _Spot:
    return _line(place), place.column


def marked_document(report: FileReport) -> str:
    return "\n".join(_Marker(report).blocks(report.document.items if report.document else ()))


class _Marker:
    """Findings wait in `unplaced` until their side is drawn, and then in `notes` until its paragraph ends."""

    def __init__(self, report: FileReport) -> None:
        self.home = Source(report.path, ())
        premises = (premise for finding in report.findings if finding.because for premise in finding.because.premises)
        self.cited = {_line(premise.place) for premise in premises if premise.place}
        self.anchors: dict[_Line, str] = {}
        # Several reports may share a page, as they do in a notebook.
        self.stamp = zlib.crc32(ascii((report.path, report.document and report.document.sources)).encode())
        self.unplaced: dict[_Spot, list[Finding]] = {}
        for finding in report.findings:
            self.unplaced.setdefault(_spot(finding.place), []).append(finding)
        self.assumed = {_spot(assumption.place): assumption for assumption in report.assumptions}
        self.typed_line = 0
        self.leads: list[str] = []
        self.spans: list[str] = []
        self.notes: list[str] = []

    def blocks(self, items: tuple[Item, ...]) -> Iterator[str]:
        for item in items:
            match item:
                case Prose(text, place, opens):
                    yield from self._paragraph() if opens or self._leaves_typed_line(place) else ()
                    self.spans.append(self._anchored(place, html_text(text.strip())))
                case Statement(sides, typed=True):
                    yield from self._paragraph() if self._leaves_typed_line(sides[0].place) else ()
                    self.typed_line = sides[-1].place.end_line
                    self.spans.append(self._statement(item) + "&ensp;")
                case Statement(display=False):
                    self.spans.append(self._statement(item))
                case _:
                    yield from self._paragraph()
                    block = self._block(item)
                    yield from self._paragraph(block)
        self.leads += map(assumption_note, self.assumed.values())
        self.notes += (self._note(finding) for findings in self.unplaced.values() for finding in findings)
        yield from self._paragraph()

    def _leaves_typed_line(self, place: Place) -> bool:
        """In typed answers, a line is a paragraph."""
        return 0 < self.typed_line < place.line

    def _paragraph(self, block: str = "") -> Iterator[str]:
        words = "".join(span if span[:1] in ".,;:)" else f" {span}" for span in self.spans).strip()
        yield from filter(None, [*self.leads, words and f"<p>{words}</p>", block, *self.notes])
        self.leads, self.spans, self.notes, self.typed_line = [], [], [], 0

    def _block(self, item: Statement | Heading | Directive | Table | Boundary | Notice) -> str:
        match item:
            case Boundary():
                return ""
            case Notice(place=place):
                self.notes += map(self._note, self.unplaced.pop(_spot(place), ()))
                return ""
            case Statement():
                return f'<div class="display">{self._statement(item)}</div>'
            case Heading(text):
                return f"<h3>{html_text(text)}</h3>"
            case Directive(text, place):
                self.notes += map(self._note, self.unplaced.pop(_spot(place), ()))
                return f"<p><code>exactopt: {self._anchored(place, html_text(text))}</code></p>"
            case Table(rows):
                cells = ("".join(f"<td>{self._statement(cell) if cell else ''}</td>" for cell in row) for row in rows)
                return f'<div class="display"><table>{"".join(f"<tr>{row}</tr>" for row in cells)}</table></div>'

    def _statement(self, statement: Statement) -> str:
        sides = [self._side(side, statement.display) for side in statement.sides]
        return "⟹ " * statement.implied + " ".join(sides)

    def _side(self, side: Side, display: bool) -> str:
        if assumption := self.assumed.pop(_spot(side.place), None):
            self.leads.append(assumption_note(assumption))
        relation = html_text(_RELATIONS.get(side.relation, side.relation))
        value = typeset(side.term, side.written, display=display, as_written=True)
        body = self._anchored(side.place, value)
        if findings := self.unplaced.pop(_spot(side.place), []):
            noted = [finding for finding in findings if kind_of(finding) in _NOTED]
            self.notes += (self._note(finding, value) for finding in noted)
            worst = min(noted, key=lambda finding: _NOTED.index(kind_of(finding)), default=findings[0])
            kind = kind_of(worst)
            tip = html_text(f"{kind}: {headline(worst)}")
            body = f'<mark class="{kind}" title="{tip}">{body}<sup>{SIGNS[kind]}</sup></mark>'
        return f'<span class="side">{relation} {body}</span>' if relation else f'<span class="side">{body}</span>'

    def _anchored(self, place: Place, body: str) -> str:
        """The first thing drawn of a line that a witness cites is what its link leads to."""
        line = _line(place)
        if line not in self.cited or line in self.anchors:
            return body
        self.anchors[line] = f"cited-{self.stamp:x}-{len(self.anchors)}"
        return f'<span class="cited" id="{self.anchors[line]}">{body}</span>'

    def _note(self, finding: Finding, written: str = "") -> str:
        return finding_note(finding, self.home, lambda place: self.anchors.get(_line(place)), written)
