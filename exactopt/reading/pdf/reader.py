"""A PDF as a document."""

from typing import Any

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.reading.document import Document
from exactopt.reading.pdf.boxes import Box, Kind
from exactopt.reading.pdf.ink.container import cause_of, opened, refuse_untypeset, stated_keys
from exactopt.reading.pdf.ink.drawing import Drawing, drawing_of
from exactopt.reading.pdf.ink.fonts import Font
from exactopt.reading.pdf.ink.operations import Allowance
from exactopt.reading.pdf.maths.assembly import assembled
from exactopt.reading.pdf.text.blocks import mark_titles, write_lines
from exactopt.reading.pdf.text.margins import Leaf, without_margins
from exactopt.reading.pdf.text.page_lines import lines_of
from exactopt.reading.pdf.text.writer import Writer
from exactopt.reading.statements.sides import READER_FAILED
from exactopt.reading.tally import check_size

_SCAN = "it is a scan, a photo or handwriting, with no typeset text"
# A page is a picture if one covers this share of it, or a pen drew this many strokes, beside so little text.
_PICTURE, _STROKES, _CAPTION = 0.35, 300, 120
_UNKNOWN_SHARE = 0.3


def read_pdf(data: bytes, name: str) -> Document:
    return _written_down(data, name).document()


def _written_down(data: bytes, name: str) -> Writer:
    """The boxes are freed before the transcript is read, which halves the peak of memory."""
    pages = _Pages(name)
    with opened(data, name) as reader:
        for number, page in enumerate(reader.pages, 1):
            pages.read(number, page)
        if not any(leaf.lines for leaf in pages.leaves):
            cause = next(iter(pages.lost.values()), "it holds no text, outside figures and listings")
            advice = ". Instead, type the values into a text file, such as: x1 = (0.5, -1)" * (cause == _SCAN)
            raise InputError(f"{name}: no page of this PDF can be read: {cause}{advice}")
        refuse_untypeset(reader, (font.name for font in pages.fonts.values()), name)
        writer = Writer(name, stated_keys(reader), decimal_commas=pages.commas_over_points > 0)
    mark_titles([line for leaf in pages.leaves for line in leaf.lines])
    lines, start = without_margins(pages.leaves), 0
    for number, cause in pages.lost.items():
        end = next((position for position in range(start, len(lines)) if lines[position].page > number), len(lines))
        write_lines(lines[start:end], writer)
        writer.lose(number, f"this page was not read: {cause}")
        start = end
    write_lines(lines[start:], writer)
    return writer


class _Pages:
    """A page that cannot be read costs only itself."""

    def __init__(self, name: str) -> None:
        self.name, self.allowance = name, Allowance()
        self.fonts: dict[int, Font] = {}
        self.leaves: list[Leaf] = []
        self.lost: dict[int, str] = {}
        self.glyphs = self.commas_over_points = 0
        self.has_maths_italic = False

    def read(self, number: int, page: Any) -> None:
        try:
            drawing = drawing_of(page, self.fonts, self.allowance)
        except Exception as error:  # pypdf and fontTools raise many kinds on a damaged file
            self.lost[number] = cause_of(error, "it")
        else:
            if cause := _why_unreadable(drawing) or self._lay_out(number, drawing):
                self.lost[number] = cause
        check_size(self.name, self.glyphs, limits.PDF_GLYPHS, "glyphs")
        check_size(self.name, limits.PDF_OPERATIONS - self.allowance.file, limits.PDF_OPERATIONS, "drawing operations")

    def _lay_out(self, number: int, drawing: Drawing) -> str:
        """The cause, if it fails."""
        try:
            self.leaves.append(self._leaf(number, drawing))
        except LimitError as error:
            return str(error)
        except Exception as error:
            return f"{READER_FAILED}: {error!r}"
        return ""

    def _leaf(self, number: int, drawing: Drawing) -> Leaf:
        self.glyphs += len(drawing.boxes)
        self.has_maths_italic = self.has_maths_italic or any(
            box.face.is_maths and box.face.italic and box.kind is Kind.LETTERS and box.text.isascii()
            for box in drawing.boxes
        )
        rows, rules, balance = assembled(drawing, self.allowance)
        self.commas_over_points += balance
        # The last page's number, or its footer, was drawn after its text.
        goes_on = any(line.is_waiting for leaf in self.leaves[-1:] for line in leaf.lines[-2:])
        lines = lines_of(number, rows, rules, drawing, has_maths_italic=self.has_maths_italic, goes_on=goes_on)
        return Leaf(drawing.paper, lines)


def _why_unreadable(drawing: Drawing) -> str:
    glyphs = [box for box in drawing.boxes if box.kind is not Kind.RULE]
    if drawing.turned_glyphs > max(len(glyphs), _CAPTION):
        return "its text is turned on its side"
    is_picture = sum(map(drawing.share_of, drawing.pictures)) > _PICTURE or len(drawing.sketches) > _STROKES
    if is_picture and len(glyphs) < _CAPTION and not _has_caption(glyphs):
        return _SCAN
    if sum(bool(box.doubt) for box in glyphs) > _UNKNOWN_SHARE * len(glyphs):
        return "its fonts do not say which characters they hold"
    return ""


def _has_caption(glyphs: list[Box]) -> bool:
    text = "".join(box.text for box in glyphs).lower()
    return any(word in text for word in ("figur", "fig.", "abbildung", "рис", "图"))
