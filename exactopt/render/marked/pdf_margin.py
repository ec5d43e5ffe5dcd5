"""A few words beside each slip, for whoever prints the page or never points at a highlight."""

import textwrap
import unicodedata

from pypdf import PdfWriter
from pypdf.generic import DictionaryObject, TextStringObject

from exactopt.checking.findings import Finding
from exactopt.reading.pdf.boxes import Extent
from exactopt.render.findings.witness import shortened
from exactopt.render.marked.pdf_objects import annotation, appearance, dictionary, operands

# In points. Helvetica's letters are no wider than this on average.
_SIZE, _LEADING, _LETTER, _GAP, _NARROWEST, _WIDEST = 7.5, 9.0, 3.9, 10.0, 38.0, 110.0
_INK = "0.65 0.05 0.05"
_LONGEST_VALUE, _LONGEST_HINT = 60, 90
_SPELT = {"≈": "about", "∇": "grad ", "−": "-", "‖": "||", "≤": "<=", "≥": ">=", "⁄": "/"}


class Margin:
    """The right margin of one page, filled from the top."""

    def __init__(self, writer: PdfWriter, text_right: float, paper_right: float) -> None:
        self._writer, self._left = writer, text_right + _GAP
        self._width = min(paper_right - self._left - _GAP / 2, _WIDEST)
        self._taken: list[Extent] = []

    def remark(self, finding: Finding, top: float) -> DictionaryObject | None:
        """Nothing if there is no room."""
        if self._width < _NARROWEST:
            return None
        is_short = 0 < len(finding.expected) <= _LONGEST_VALUE
        hint = finding.hint and f"Hint: {shortened(finding.hint, _LONGEST_HINT)}"
        said = [f"Should be {finding.expected}" if is_short else "Not right", hint]
        lines = [line for text in said for line in textwrap.wrap(_in_latin(text), int(self._width / _LETTER))]
        height = len(lines) * _LEADING + 2
        for taken in sorted(self._taken, key=lambda each: -each.top):
            top = taken.bottom - 2 if taken.bottom < top and top - height < taken.top else top
        extent = Extent(self._left, top - height, self._left + self._width, top)
        self._taken.append(extent)
        # In hexadecimal, no character of the text can end its string.
        shown = " ".join(f"T* <{line.encode('cp1252', 'replace').hex()}> Tj" for line in lines)
        style = f"{_INK} rg /Helv {_SIZE} Tf"
        font = dictionary(Type="Font", Subtype="Type1", BaseFont="Helvetica", Encoding="WinAnsiEncoding")
        drawing = f"BT {style} {_LEADING} TL {operands(extent.left, top + 1)} Td {shown} ET"
        look = appearance(self._writer, extent, drawing, Font=dictionary(Helv=font))
        return annotation("FreeText", extent, lines, DA=TextStringObject(style), AP=look)


def _in_latin(text: str) -> str:
    """The fonts that every viewer has hold no Greek, and no subscripts."""

    def spelt(character: str) -> str:
        name = unicodedata.name(character, "")
        if name.startswith("GREEK") and "LETTER" in name:
            word = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
            return word.capitalize() if character.isupper() else word.lower()
        is_latin = character.encode("cp1252", "ignore")
        return _SPELT.get(character, character if is_latin else unicodedata.normalize("NFKC", character))

    return "".join(map(spelt, text))
