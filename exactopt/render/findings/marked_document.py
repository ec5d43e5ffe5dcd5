"""One author's document in HTML: the maths typeset, each value marked by its verdict, and a note under each slip."""

import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator

from exactopt.checking.findings import Citation, FileReport, Finding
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
from exactopt.render.findings.witness import source_name
from exactopt.render.html_page import html_text

# A sign as well as a colour, for print and for readers who cannot tell red from green.
SIGNS = {"correct": "✓", "rounded": "≈✓", "carried": "↪", "wrong": "✗", "query": "?!", "unchecked": "?"}
NOTED = ("wrong", "carried", "query")
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠", "other": "…"}

Line = tuple[str, int | None, int]
_Spot = tuple[Line, int]


def line_of(place: Place) -> Line:
    return place.source.path, place.source.cell, place.line


def _spot(place: Place) -> _Spot:
    return line_of(place), place.column


def gravest(findings: list[Finding]) -> Finding:
    noted = [finding for finding in findings if kind_of(finding) in NOTED]
    return min(noted, key=lambda finding: NOTED.index(kind_of(finding)), default=findings[0])


def marked_document(report: FileReport) -> str:
    return _StaticMarker(report).html()


class Marker(ABC):
    """Findings wait in `unplaced` until their side is drawn, and then in `notes` until its paragraph ends."""

    def __init__(self, report: FileReport) -> None:
        self.report, self.home = report, Source(report.path, ())
        premises = (premise for finding in report.findings if finding.because for premise in finding.because.premises)
        self.premises = [premise.place for premise in premises if premise.place]
        self.unplaced: dict[_Spot, list[Finding]] = {}
        for finding in report.findings:
            self.unplaced.setdefault(_spot(finding.place), []).append(finding)
        self.assumed = {_spot(assumption.place): assumption for assumption in report.assumptions}
        self.typed_line, self.ends_in_maths = 0, False
        self.leads: list[str] = []
        self.spans: list[str] = []
        self.notes: list[str] = []

    @abstractmethod
    def mark(self, findings: list[Finding], side: Side, value: str) -> str:
        """The side's `value`, which is HTML, with its verdict. Its notes are added to `notes`."""

    @abstractmethod
    def loose(self, finding: Finding) -> str:
        """A block for a finding that stands at no side."""

    @abstractmethod
    def cited(self, places: list[Place], body: str) -> str:
        """What is drawn of these places, such that a witness can point at it."""

    def html(self) -> str:
        return "\n".join(self._blocks(self.report.document.items if self.report.document else ()))

    def _blocks(self, items: tuple[Item, ...]) -> Iterator[str]:
        for item in items:
            match item:
                case Prose(text, place, opens):
                    yield from self._paragraph() if opens or self._leaves_typed_line(place) else ()
                    self._add_words(text.strip(), place)
                case Statement(sides, typed=True):
                    yield from self._paragraph() if self._leaves_typed_line(sides[0].place) else ()
                    self.typed_line = sides[-1].place.end_line
                    self._add_maths(item)
                case Statement(display=False):
                    self._add_maths(item)
                case _:
                    yield from self._paragraph()
                    block = self._block(item)
                    yield from self._paragraph(block)
        self.leads += map(assumption_note, self.assumed.values())
        self.notes += (self.loose(finding) for findings in self.unplaced.values() for finding in findings)
        yield from self._paragraph()

    def _add_words(self, words: str, place: Place) -> None:
        self.spans.append(" " * (words[:1] not in ".,;:)?!") + self.cited([place], html_text(words)))
        self.ends_in_maths &= not words

    def _add_maths(self, statement: Statement) -> None:
        """Reading drops the punctuation between two statements, and without any they would run into one."""
        gap = ",&ensp;" if self.ends_in_maths and not statement.implied else " "
        self.spans.append(gap + self._statement(statement))
        self.ends_in_maths = True

    def _leaves_typed_line(self, place: Place) -> bool:
        """In typed answers, a line is a paragraph."""
        return 0 < self.typed_line < place.line

    def _paragraph(self, block: str = "") -> Iterator[str]:
        words = "".join(self.spans).strip()
        yield from filter(None, [*self.leads, words and f"<p>{words}</p>", block, *self.notes])
        self.leads, self.spans, self.notes, self.typed_line, self.ends_in_maths = [], [], [], 0, False

    def _block(self, item: Statement | Heading | Directive | Table | Boundary | Notice) -> str:
        match item:
            case Boundary():
                return ""
            case Notice(place=place):
                self.notes += map(self.loose, self.unplaced.pop(_spot(place), ()))
                return ""
            case Statement():
                return f'<div class="display">{self._statement(item)}</div>'
            case Heading(text, _, place):
                return f"<h3>{self.cited([place], html_text(text))}</h3>"
            case Directive(text, place):
                self.notes += map(self.loose, self.unplaced.pop(_spot(place), ()))
                return f"<p><code>exactopt: {self.cited([place], html_text(text))}</code></p>"
            case Table(rows):
                cells = ("".join(f"<td>{self._statement(cell) if cell else ''}</td>" for cell in row) for row in rows)
                return f'<div class="display"><table>{"".join(f"<tr>{row}</tr>" for row in cells)}</table></div>'

    def _statement(self, statement: Statement) -> str:
        sides = " ".join(self._side(side, statement.display) for side in statement.sides)
        return "⟹ " * statement.implied + self.cited([side.place for side in statement.sides], sides)

    def _side(self, side: Side, display: bool) -> str:
        if assumption := self.assumed.pop(_spot(side.place), None):
            self.leads.append(assumption_note(assumption))
        relation = html_text(_RELATIONS.get(side.relation, side.relation))
        body = typeset(side.term, side.written, display=display, as_written=True)
        if findings := self.unplaced.pop(_spot(side.place), []):
            body = self.mark(findings, side, body)
        return f'<span class="side">{relation} {body}</span>' if relation else f'<span class="side">{body}</span>'


class _StaticMarker(Marker):
    """For a page with no script: each slip's note is open, and links to the lines of its premises."""

    def __init__(self, report: FileReport) -> None:
        super().__init__(report)
        self.cited_lines = set(map(line_of, self.premises))
        self.anchors: dict[Line, str] = {}
        # Several reports may share a page, as they do in a notebook.
        self.stamp = zlib.crc32(ascii((report.path, report.document and report.document.sources)).encode())

    def mark(self, findings: list[Finding], side: Side, value: str) -> str:
        self.notes += (self._note(finding, value) for finding in findings if kind_of(finding) in NOTED)
        kind = kind_of(worst := gravest(findings))
        tip = html_text(f"{kind}: {headline(worst)}")
        return f'<mark class="{kind}" title="{tip}">{value}<sup>{SIGNS[kind]}</sup></mark>'

    def loose(self, finding: Finding) -> str:
        return self._note(finding)

    def cited(self, places: list[Place], body: str) -> str:
        """The first thing drawn of a line that a witness cites is what its link leads to."""
        lines = [line for line in map(line_of, places) if line in self.cited_lines and line not in self.anchors]
        if not lines:
            return body
        anchor = f"cited-{self.stamp:x}-{len(self.anchors)}"
        self.anchors |= dict.fromkeys(lines, anchor)
        return f'<span class="cited" id="{anchor}">{body}</span>'

    def _note(self, finding: Finding, written: str = "") -> str:
        def linked(premise: Citation) -> str:
            name = html_text(source_name(premise, finding.place.source))
            anchor = premise.place and self.anchors.get(line_of(premise.place))
            return f'<a href="#{anchor}">{name}</a>' if anchor else name

        return finding_note(finding, self.home, linked, written)
