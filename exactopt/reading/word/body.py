"""The paragraphs, lists and tables of a Word file, in reading order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial

from exactopt.reading.transcripts import escaped
from exactopt.reading.word.characters import characters
from exactopt.reading.word.omml import equation_latex
from exactopt.reading.word.package import Element, Package
from exactopt.reading.word.pieces import CODE, PICTURE, Equation, Foreign, Piece, Text, Written
from exactopt.reading.word.revisions import kept, runs_on
from exactopt.reading.word.styles import Settings, Styles, heading_level
from exactopt.reading.word.typed import written_line

OLD_EQUATION, OBJECT, FOOTNOTE = "old equation", "embedded object", "note with equations"

_HEADINGS = ("\\section", "\\subsection", "\\subsubsection", "\\paragraph", "\\subparagraph")
_DRAWINGS = ("w:drawing", "w:pict", "w:object", "w:contentPart")
_NOTES = {"w:footnoteReference": "footnotes", "w:endnoteReference": "endnotes"}
_EQUATION_PROGRAM = re.compile("equation|math|formula", re.IGNORECASE)
_DRAWING_PROGRAM = re.compile("visio|pbrush|paint|picture|chart|graph", re.IGNORECASE)
_EQUATION_FIELD = re.compile(r"\s*EQ\s", re.IGNORECASE)
_EQUATION_NUMBER = re.compile(r"\s*(?:\(\s*[0-9A-Z]{1,3}(?:[-.][0-9]{1,3})*[a-z]?\s*\)\s*)?")
_WIDEST_SPAN = 63
_NEW_PARAGRAPH = Written("\n\n")

Line = list[Written]


@dataclass(slots=True)
class _Paragraph:
    """The text `boxes` that hang on it come with their anchors."""

    lines: list[list[Piece]] = field(default_factory=lambda: [[]])
    boxes: list[tuple[Element, Element]] = field(default_factory=list)


@dataclass(slots=True)
class _Cell:
    lines: list[Line]
    columns: int
    holds_table: bool

    @property
    def latex(self) -> str:
        return "".join(part.latex for line in self.lines for part in line)


class Body:
    def __init__(self, package: Package) -> None:
        self.styles = Styles(package.beside_document("styles"), package.beside_document("numbering"))
        self.notes_with_equations = cache(partial(_notes_with_equations, package))
        self.pictures = self.equations = 0
        self.in_cell = False
        self.root = package.document.root.every("w:body")[0]

    def written(self) -> Iterator[Written]:
        for line in self.blocks(self.root):
            yield from (*line, _NEW_PARAGRAPH)

    def blocks(self, parent: Element) -> Iterator[Line]:
        paragraph = _Paragraph()
        blocks = list(kept(parent))
        last = next((block for block in reversed(blocks) if block.tag == "w:p"), None)
        for block in blocks:
            if block.tag == "w:tbl":
                yield from self.table(block)
            elif block.tag == "w:altChunk":
                yield [Written(f"[{OBJECT}]", None, OBJECT)]
            elif block.tag in ("m:oMathPara", "m:oMath"):
                # Outside a paragraph there is no room for a comment.
                yield from self.anchored(Element("", {}, children=[Element("w:p", {}, children=[block])]), None)
            elif block.tag == "w:p":
                self.gather(block, settings := self.styles.of_paragraph(block), paragraph)
                if block is last or not runs_on(block):
                    yield from self.paragraph(settings, paragraph)
                    paragraph = _Paragraph()

    def gather(self, parent: Element, settings: Settings, paragraph: _Paragraph) -> None:
        for child in kept(parent):
            if child.tag == "w:r":
                self.run(child, settings, paragraph)
            elif child.tag in ("m:oMath", "m:oMathPara"):
                look = cache(partial(self.styles.look, paragraph=settings))
                equations = [child] if child.tag == "m:oMath" else [e for e in kept(child) if e.tag == "m:oMath"]
                rows = [latex for equation in equations if (latex := equation_latex(equation, look))]
                latex = " \\\\ ".join(row.removesuffix("\\\\").rstrip() for row in rows)
                paragraph.lines[-1] += [Equation(latex, child.tag == "m:oMathPara", child)] * bool(latex)
                self.equations += len(rows)
            elif child.tag == "w:fldSimple" and _EQUATION_FIELD.match(child.attributes.get("instr", "")):
                paragraph.lines[-1].append(Foreign(OLD_EQUATION, child))
            elif child.tag == "w:fldSimple":
                self.gather(child, settings, paragraph)

    def run(self, run: Element, settings: Settings, paragraph: _Paragraph) -> None:
        look = self.styles.look(run, settings)
        for child in () if look.is_hidden or look.is_struck else kept(run):
            text, line = characters(child, look.font), paragraph.lines[-1]
            if text == "\n":
                paragraph.lines.append([])
            elif text.strip() and look.is_code:
                line += [Foreign(CODE, run)] * (not line or line[-1][0] != CODE)
            elif text:
                line.append(Text(text, look, run))
            elif kind := self.foreign(child, run, paragraph):
                line.append(Foreign(kind, run))

    def foreign(self, element: Element, run: Element, paragraph: _Paragraph) -> str:
        """The kind of what stands here in the line, if it is no text."""
        if element.tag == "w:instrText":
            return OLD_EQUATION * bool(_EQUATION_FIELD.match(element.text + " "))
        if element.tag in _NOTES:
            return FOOTNOTE * (element.attributes.get("id") in self.notes_with_equations(_NOTES[element.tag]))
        if element.tag not in _DRAWINGS:
            return ""
        if boxes := list(_text_boxes(element)):
            paragraph.boxes += [(box, run) for box in boxes]
            return ""
        programs = [each.attributes["ProgID"] for each in element.descendants() if "ProgID" in each.attributes]
        if programs and not _DRAWING_PROGRAM.search(programs[0]):
            return OLD_EQUATION if _EQUATION_PROGRAM.search(programs[0]) else OBJECT
        self.pictures += 1
        return "" if element.find("anchor") else PICTURE

    def paragraph(self, settings: Settings, paragraph: _Paragraph) -> Iterator[Line]:
        level = 0 if self.in_cell else heading_level(settings)
        label = None if self.in_cell else self.styles.next_label(settings)
        for pieces in paragraph.lines:
            if not (line := written_line(pieces, may_display=not (self.in_cell or level))):
                continue
            if level:
                line = [Written(f"{_HEADINGS[min(level, len(_HEADINGS)) - 1]}{{{escaped(label or '')}"), *line]
                line.append(Written("}"))
            elif label is not None:
                line.insert(0, Written(f"\\item {escaped(label)}"))
            label = None
            yield line
        for box, anchor in paragraph.boxes:
            # Word allows no comment inside a text box.
            yield from self.anchored(box, anchor)

    def anchored(self, parent: Element, anchor: Element | None) -> Iterator[Line]:
        return ([part._replace(anchor=anchor) for part in line] for line in self.blocks(parent))

    def table(self, table: Element) -> Iterator[Line]:
        outer, self.in_cell = self.in_cell, True
        rows = [list(self.cells(row)) for row in kept(table) if row.tag == "w:tr"]
        self.in_cell = outer
        rows = [row for row in rows if any(cell.lines for cell in row)]
        if outer or _is_layout(rows):
            for row in rows:
                is_numbered = _numbers_equation(row)
                shown = [cell for cell in row if not (is_numbered and _EQUATION_NUMBER.fullmatch(cell.latex))]
                yield from (line for cell in shown for line in cell.lines)
            return
        written = [Written("\\begin{tabular}{}\n")]
        for row in rows:
            for position, cell in enumerate(row):
                written.append(Written(" & " * bool(position)))
                for number, line in enumerate(cell.lines):
                    # The sign keeps the lines 1 and -2 from being read as a difference.
                    written += [Written(" ¶ " * bool(number)), *line]
                written.append(Written(" & " * (cell.columns - 1)))
            written.append(Written(" \\\\\n"))
        yield [*written, Written("\\end{tabular}")]

    def cells(self, row: Element) -> Iterator[_Cell]:
        if row.find("w:trPr", "w:gridBefore"):
            yield _Cell([], _columns(row.value("w:trPr", "w:gridBefore")), False)
        for cell in kept(row):
            if cell.tag == "w:tc":
                columns = _columns(cell.value("w:tcPr", "w:gridSpan"))
                yield _Cell(list(self.blocks(cell)), columns, cell.find("w:tbl") is not None)


def _columns(count: str) -> int:
    return min(int(count), _WIDEST_SPAN) if re.fullmatch("[1-9][0-9]?", count) else 1


def _numbers_equation(row: list[_Cell]) -> bool:
    filled = [cell for cell in row if not _EQUATION_NUMBER.fullmatch(cell.latex)]
    return len(filled) == 1 and "$" in filled[0].latex


def _is_layout(rows: list[list[_Cell]]) -> bool:
    """Whether a table only arranges text and equations, and holds no values under a header."""
    has_passage = any(cell.holds_table or (len(cell.lines) > 1 and "=" in cell.latex) for row in rows for cell in row)
    return len(rows) < 2 or has_passage or all(len(row) == 1 or _numbers_equation(row) for row in rows)


def _text_boxes(element: Element) -> Iterator[Element]:
    for child in kept(element):
        yield from [child] if child.tag == "w:txbxContent" else _text_boxes(child)


def _notes_with_equations(package: Package, kind: str) -> set[str | None]:
    notes = package.beside_document(kind).children
    return {note.attributes.get("id") for note in notes if any(each.tag == "m:oMath" for each in note.descendants())}
