"""A PDF with a highlight on each judged value, a note on each slip, and a summary on its first page."""

from collections.abc import Iterator
from io import BytesIO
from itertools import groupby

from pypdf import PdfWriter
from pypdf.generic import DictionaryObject

from exactopt.checking.findings import FileReport, Finding
from exactopt.errors import InputError
from exactopt.reading.document import Region
from exactopt.reading.pdf.boxes import Extent, extent_of
from exactopt.reading.pdf.ink.container import cause_of, opened
from exactopt.render.findings.text import label
from exactopt.render.marked.notes import needs_note, note_lines, summary_lines
from exactopt.render.marked.pdf_margin import Margin
from exactopt.render.marked.pdf_objects import Colour, annotation, appearance, dictionary, numbers, operands

_GREEN: Colour = (0.8, 0.94, 0.8)
_COLOURS: dict[str, Colour] = {
    "wrong": (1, 0.72, 0.7),
    "carried": (1, 0.9, 0.58),
    "note": (0.87, 0.82, 1),
    "correct": _GREEN,
    "rounded": _GREEN,
}
# Strokes in a box of 5 by 5 points, for print and for readers who cannot tell red from green.
_TICK = "0 2.2 m 1.7 0.3 l 4.8 4.8 l"
_SIGNS = {
    "wrong": "0.3 0.3 m 4.7 4.7 l 0.3 4.7 m 4.7 0.3 l",
    "carried": "0.4 5 m 0.4 1.8 l 4.8 1.8 l 3.2 3.4 m 4.8 1.8 l 3.2 0.2 l",
    "note": "0.9 3.8 m 1 5.4 4 5.4 4 3.7 c 4 2.6 2.5 2.8 2.5 1.5 c 2.5 0.1 m 2.5 0.2 l",
    "correct": _TICK,
    "rounded": _TICK,
}
# In points.
_PADDING, _SIGN, _ICON, _EDGE = 1.0, 6.0, 18.0, 14.0


def marked_pdf(report: FileReport, data: bytes) -> bytes:
    with opened(data, report.path) as reader:
        try:
            writer = PdfWriter(clone_from=reader)
            for page, mark in _marks(report, writer):
                writer.add_annotation(page - 1, mark)
            writer.write(copy := BytesIO())
        except Exception as error:  # a part that was not needed for reading may be damaged
            raise InputError(f"{report.path}: no marked copy can be made, since {cause_of(error, 'it')}") from None
    return copy.getvalue()


def _marks(report: FileReport, writer: PdfWriter) -> Iterator[tuple[int, DictionaryObject]]:
    yield 1, _summary(report, writer)
    judged = [finding for finding in report.findings if label(finding) in _COLOURS]
    margins = _margins(judged[0], writer) if judged else {}
    for finding in judged:
        for number, (page, patches) in enumerate(_patches(finding)):
            yield page, _highlight(writer, finding, patches)
            if finding.verdict == "wrong" and number == 0 and (remark := margins[page].remark(finding, patches[0].top)):
                yield page, remark


def _margins(finding: Finding, writer: PdfWriter) -> dict[int, Margin]:
    layout, rights = finding.place.source.layout, dict[int, float]()
    for line in layout.regions if layout else ():
        for _, region in line:
            rights[region.page] = max(region.right, rights.get(region.page, 0))
    return {page: Margin(writer, right, float(writer.pages[page - 1].cropbox.right)) for page, right in rights.items()}


def _patches(finding: Finding) -> Iterator[tuple[int, list[Extent]]]:
    """For each page, a rectangle on each line that the value covers."""
    place = finding.place
    for page, regions in groupby(place.regions, key=lambda region: region.page):
        patches: list[Extent] = []
        for region in regions:
            extent = _padded(region)
            if patches and _is_same_line(patches[-1], extent):
                extent = extent_of([patches.pop(), extent])
            patches.append(extent)
        yield page, patches


def _padded(region: Region) -> Extent:
    return Extent(region.left - _PADDING, region.bottom - _PADDING, region.right + _PADDING, region.top + _PADDING)


def _is_same_line(patch: Extent, extent: Extent) -> bool:
    """A denominator lies below the patch, but within its width."""
    is_level = extent.bottom < patch.top and extent.top > patch.bottom
    return extent.left >= patch.left - _PADDING and (is_level or extent.right <= patch.right + _SIGN)


def _highlight(writer: PdfWriter, finding: Finding, patches: list[Extent]) -> DictionaryObject:
    kind, last = label(finding), patches[-1]
    sign = Extent(last.right - _PADDING, last.top - _SIGN / 2, last.right + _SIGN, last.top + _SIGN / 2 + _PADDING)
    whole, colour = extent_of([*patches, sign]), _COLOURS[kind]
    dark = [0.7 * part**8 for part in colour]
    tint = " ".join(f"{operands(left, bottom, right - left, top - bottom)} re" for left, bottom, right, top in patches)
    drawing = (
        f"q /Tint gs {operands(*colour)} rg {tint} f Q {operands(*dark)} RG 0.9 w 1 J 1 j "
        f"1 0 0 1 {operands(sign.left + _PADDING, sign.bottom + _PADDING)} cm {_SIGNS[kind]} S"
    )
    look = appearance(writer, whole, drawing, ExtGState=dictionary(Tint=dictionary(BM="Multiply")))
    corners = [
        at for left, bottom, right, top in patches for at in (left, top, right, top, left, bottom, right, bottom)
    ]
    lines = note_lines(finding)[: None if needs_note(finding) else 1]
    return annotation("Highlight", whole, lines, QuadPoints=numbers(corners), C=numbers(colour), AP=look)


def _summary(report: FileReport, writer: PdfWriter) -> DictionaryObject:
    paper = writer.pages[0].cropbox
    left, top = float(paper.left) + _EDGE, float(paper.top) - _EDGE
    colour = _COLOURS["wrong" if report.first_slip else "correct" if report.coverage.checked else "note"]
    extent = Extent(left, top - _ICON, left + _ICON, top)
    return annotation("Text", extent, summary_lines(report), Name="Note", C=numbers(colour))
