"""A PDF with a highlight on each judged value, a note on each slip, and a summary on its first page."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import groupby

from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)

from exactopt.checking.findings import FileReport, Finding
from exactopt.errors import InputError
from exactopt.reading.document import Region
from exactopt.reading.pdf.boxes import Extent, extent_of
from exactopt.reading.pdf.ink.container import cause_of, opened
from exactopt.render.findings.text import label
from exactopt.render.marked.notes import AUTHOR, needs_note, note_lines, summary_lines

Colour = tuple[float, float, float]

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
_PRINTED = 4


def marked_pdf(report: FileReport, data: bytes) -> bytes:
    with opened(data, report.path) as reader:
        try:
            writer = PdfWriter(clone_from=reader)
            for finding in report.findings:
                for page, patches in _patches(finding) if label(finding) in _COLOURS else ():
                    writer.add_annotation(page - 1, _highlight(writer, finding, patches))
            paper = writer.pages[0].cropbox
            writer.add_annotation(0, _summary(report, float(paper.left), float(paper.top)))
            writer.write(copy := BytesIO())
        except Exception as error:  # a part that was not needed for reading may be damaged
            raise InputError(f"{report.path}: no marked copy can be made, since {cause_of(error, 'it')}") from None
    return copy.getvalue()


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


def _numbers(values: Sequence[float]) -> ArrayObject:
    return ArrayObject(FloatObject(round(value, 2)) for value in values)


def _dictionary(**entries: object) -> DictionaryObject:
    return DictionaryObject(
        {
            NameObject(f"/{key}"): NameObject(f"/{value}") if type(value) is str else value
            for key, value in entries.items()
        }
    )


def _annotation(subtype: str, extent: Extent, lines: Sequence[str], **entries: object) -> DictionaryObject:
    """A text string is shown as it is: nothing in it is markup."""
    text, author = TextStringObject("\n".join(lines)), TextStringObject(AUTHOR)
    flags = NumberObject(_PRINTED)
    return _dictionary(
        Type="Annot", Subtype=subtype, Rect=_numbers(extent), Contents=text, T=author, F=flags, **entries
    )


def _highlight(writer: PdfWriter, finding: Finding, patches: list[Extent]) -> DictionaryObject:
    kind, last = label(finding), patches[-1]
    sign = Extent(last.right - _PADDING, last.top - _SIGN / 2, last.right + _SIGN, last.top + _SIGN / 2 + _PADDING)
    whole, colour = extent_of([*patches, sign]), _COLOURS[kind]
    fill, pen = (" ".join(f"{part**power:.2f}" for part in colour) for power in (1, 8))
    dark = " ".join(f"{float(part) * 0.7:.2f}" for part in pen.split())
    rectangles = " ".join(
        f"{each.left:.2f} {each.bottom:.2f} {each.right - each.left:.2f} {each.top - each.bottom:.2f} re"
        for each in patches
    )
    look = StreamObject()
    look.set_data(
        f"q /Tint gs {fill} rg {rectangles} f Q {dark} RG 0.9 w 1 J 1 j "
        f"1 0 0 1 {sign.left + _PADDING:.2f} {sign.bottom + _PADDING:.2f} cm {_SIGNS[kind]} S".encode()
    )
    resources = _dictionary(ExtGState=_dictionary(Tint=_dictionary(BM="Multiply")))
    look.update(_dictionary(Type="XObject", Subtype="Form", BBox=_numbers(whole), Resources=resources))
    corners = [
        length
        for left, bottom, right, top in patches
        for length in (left, top, right, top, left, bottom, right, bottom)
    ]
    lines = note_lines(finding)
    return _annotation(
        "Highlight",
        whole,
        lines if needs_note(finding) else lines[:1],
        QuadPoints=_numbers(corners),
        C=_numbers(colour),
        AP=_dictionary(N=writer._add_object(look)),  # pypdf has no public way to add a stream
    )


def _summary(report: FileReport, left: float, top: float) -> DictionaryObject:
    extent = Extent(left + _EDGE, top - _EDGE - _ICON, left + _EDGE + _ICON, top - _EDGE)
    colour = _COLOURS["wrong" if report.first_slip else "correct" if report.coverage.checked else "note"]
    return _annotation("Text", extent, summary_lines(report), Name="Note", C=_numbers(colour))
