"""From the codes in a PDF's strings to characters with their measures."""

import re
import struct
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from fontTools.encodings.StandardEncoding import StandardEncoding

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import AXIS, MATHS, Extent, Face, Kind
from exactopt.reading.pdf.ink import faces, outlines
from exactopt.reading.pdf.ink.glyph_names import MATHS_ITALIC, character_named, is_meaningful
from exactopt.reading.pdf.ink.operations import Allowance

_BLOCK = re.compile(rb"beginbf(char|range)([^n]*+)")
_RANGE = re.compile(rb"<(\w{1,8})>\s*<(\w{1,8})>\s*(?:<(\w*)>|\[([^]\[]*)\])")
_HEX = re.compile(rb"<(\w*)>")
_CODES = 1 << 16
_CODE_PAGES = {"/WinAnsiEncoding": "cp1252", "/MacRomanEncoding": "mac_roman"}
_PROGRAMS = {"/FontFile": outlines.Type1, "/FontFile2": outlines.TrueType, "/FontFile3": outlines.Compact}
# pdfTeX's bitmap fonts name no glyphs. They are text fonts in the Cork encoding, which is mostly Latin-1.
_CORK = dict(enumerate(["“", "”", "„", "«", "»", "–", "—", "", "", "i", "j", "ff", "fi", "fl", "ffi", "ffl"], 16))
_DESCENT, _ASCENT, _TALL = -0.2, 0.72, 1.1
_FIXED_PITCH = 1
_COST_OF_A_FONT = 1_000


class Character(NamedTuple):
    """Measures are in ems from its origin. A blank has no `kind`. An `alphabet` is a command, such as \\mathbb."""

    kind: Kind | None
    text: str
    advance: float
    extent: Extent
    axis: float
    face: Face
    alphabet: str = ""


def entry(holder: Any, key: str, default: Any = None) -> Any:
    return holder[key] if key in holder else default  # noqa: SIM401, as pypdf's `get` follows no reference


def numbers(array: Any) -> list[float]:
    return [float(each.get_object()) for each in array]


class Font(dict[int, Character]):
    """A character is worked out when it is first used."""

    def __init__(self, font: Any, allowance: Allowance) -> None:
        self._allowance = allowance
        self._font, self.is_composite = font, entry(font, "/Subtype") == "/Type0"
        self._base = font["/DescendantFonts"][0].get_object() if self.is_composite else font
        self._descriptor = entry(self._base, "/FontDescriptor", {})
        self.name = re.sub(r"^/([A-Z]{6}\+)?|-Identity-H$", "", str(entry(self._base, "/BaseFont", "")))
        self._is_bitmap = entry(font, "/Subtype") == "/Type3"
        self._widths = dict(self._listed_widths())
        allowance.spend(len(self._widths) + _COST_OF_A_FONT)
        face = faces.face_of(self.name)
        self.face = face._replace(mono=face.mono or (not face.is_maths and self._is_even()))

    def codes(self, string: bytes) -> Sequence[int]:
        return struct.unpack_from(f">{len(string) // 2}H", string) if self.is_composite else string

    def __missing__(self, code: int) -> Character:
        character = self[code] = self.character(code, self._text(code))
        return character

    def character(self, code: int, spelling: str) -> Character:
        advance = self._widths.get(code, float(entry(self._base, "/DW", 1000)) / 1000 if self.is_composite else 0.5)
        text, face, alphabet = faces.plain_character(spelling or signs.UNKNOWN, self.face)
        plain = Character(Kind.SIGN, text, advance, Extent(0, _DESCENT, advance, _ASCENT), AXIS, face)
        if text.isspace():
            return plain._replace(kind=None)
        if text in signs.ACCENTS and not face.mono:
            ink = None if advance else self._ink(code)
            return plain._replace(kind=Kind.ACCENT, extent=ink or plain.extent)
        if text.isalpha():
            alphabet = alphabet or (faces.alphabet_of(self.name) if text.isascii() else "")
            return plain._replace(kind=Kind.LETTERS, alphabet=alphabet)
        if text.isascii() and text.isdigit():
            return plain._replace(kind=Kind.DIGITS)
        if text in ("⏟", "⏞", "⎵", "⎴"):
            return plain._replace(kind=Kind.BRACE)
        if text in signs.ONLY_IN_FORMULAS and not face.mono:
            plain = plain._replace(face=face._replace(is_maths=True))
        return self._measured(code, plain) if plain.face.is_maths else plain

    def _measured(self, code: int, plain: Character) -> Character:
        text, is_large = plain.text, faces.holds_large_signs(self.name)
        if text in signs.LARGE_OPERATORS:
            kind = Kind.OPERATOR
        elif text == "√":
            kind = Kind.RADICAL
        elif text in signs.PIECES or (
            text in signs.BRACKETS | {"/", signs.UNKNOWN} and (is_large or self.is_composite)
        ):
            kind = Kind.FENCE
        else:
            return plain
        if (ink := self._ink(code)) is None:
            return plain._replace(text=signs.UNKNOWN)
        is_piece = is_large or text in signs.PIECES
        extent = Extent(0, ink.bottom, plain.advance, ink.top)
        if kind is Kind.FENCE and not is_piece and ink.top - ink.bottom < _TALL:
            return plain._replace(extent=extent)
        return plain._replace(kind=kind, extent=extent, axis=(ink.bottom + ink.top) / 2, face=MATHS)

    def _ink(self, code: int) -> Extent | None:
        return self._outlines.ink(code if self.is_composite else self._names.get(code, ""))

    def _text(self, code: int) -> str:
        """TeX's glyph names are surer than the Unicode that some drivers guess from them."""
        if faces.misnames_glyphs(self.name):
            return ""
        if self.is_composite:
            return self._unicode.get(code, "")
        if faces.is_maths_italic(self.name) and "/FontFile" in self._descriptor and "/Encoding" not in self._font:
            return MATHS_ITALIC.get(code, "")
        name = self._names.get(code)
        if self._is_bitmap and (name is None or re.fullmatch(r"a?\d+", name)):
            return _CORK.get(code, chr(code) if code >= ord(" ") else "")
        if text := (name and character_named(name)) or self._unicode.get(code):
            return text
        code_page = _CODE_PAGES.get(self._encoding_name)
        return bytes([code]).decode(code_page, "ignore") if code_page and name is None else ""

    @cached_property
    def _encoding_name(self) -> str:
        encoding = entry(self._font, "/Encoding", "")
        return str(encoding if isinstance(encoding, str) else entry(encoding, "/BaseEncoding", ""))

    @cached_property
    def _names(self) -> dict[int, str]:
        names = {} if self._encoding_name in _CODE_PAGES or self._is_bitmap else self._own_names()
        encoding, code = entry(self._font, "/Encoding", ""), 0
        for each in () if isinstance(encoding, str) else entry(encoding, "/Differences", ()):
            if isinstance(each, str):
                names[code] = each[1:]
            code = code + 1 if isinstance(each, str) else int(each)
        return names

    def _own_names(self) -> dict[int, str]:
        names = self._outlines.names() or ({} if self.face.is_maths else dict(enumerate(StandardEncoding)))
        return {code: name for code, name in names.items() if name != ".notdef"}

    @cached_property
    def _outlines(self) -> outlines.Outlines:
        key = next((key for key in _PROGRAMS if key in self._descriptor), None)
        return _PROGRAMS[key](self._allowance.unpack(self._descriptor[key])) if key else outlines.Outlines()

    @cached_property
    def _unicode(self) -> dict[int, str]:
        table = entry(self._font, "/ToUnicode")
        pairs = _mapped(self._allowance.unpack(table)) if hasattr(table, "get_data") else ()
        texts = dict(islice(pairs, _CODES))
        self._allowance.spend(len(texts))
        return {code: text for code, text in texts.items() if is_meaningful(text)}

    def _listed_widths(self) -> Iterator[tuple[int, float]]:
        if not self.is_composite:
            unit = numbers(self._font["/FontMatrix"])[0] if self._is_bitmap else 0.001
            widths = (width * unit for width in numbers(entry(self._font, "/Widths", ())))
            yield from enumerate(widths, int(entry(self._font, "/FirstChar", 0)))
            return
        listed, room = (each.get_object() for each in entry(self._base, "/W", ())), _CODES
        for first, second in zip(listed, listed, strict=False):
            run = (
                numbers(second)
                if isinstance(second, list)
                else [float(next(listed, 0))] * min(second - first + 1, room)
            )
            yield from enumerate((width / 1000 for width in run[:room]), first)
            room = max(0, room - len(run))

    def _is_even(self) -> bool:
        if self._is_bitmap:
            letters = [width for code, width in self._widths.items() if width and chr(code % 256).isalpha()]
            return len(letters) > 3 and len(set(letters)) == 1
        return bool(int(entry(self._descriptor, "/Flags", 0)) & _FIXED_PITCH) and not self.is_composite


def _mapped(table: bytes) -> Iterator[tuple[int, str]]:
    """The pairs of a ToUnicode table."""
    for kind, body in _BLOCK.findall(table):
        if kind == b"char":
            found = _HEX.findall(body)
            yield from ((int(code, 16), _utf16(text)) for code, text in zip(found[::2], found[1::2], strict=False))
            continue
        for first, last, start, listed in _RANGE.findall(body):
            codes, text = range(int(first, 16), int(last, 16) + 1), _utf16(start)
            counted = (text[:-1] + chr(ord(text[-1]) + step) for step in range(len(codes)))
            yield from zip(codes, counted if text else map(_utf16, _HEX.findall(listed)), strict=False)


def _utf16(digits: bytes) -> str:
    return bytes.fromhex(digits.decode().zfill(4)).decode("utf-16-be", "ignore").strip("\0\uffff\ufe00\ufe01\ufe0e")
