"""What only an embedded font knows: the names of its glyphs, and how far the ink of a large bracket reaches."""

import re
from collections.abc import Callable
from functools import cached_property
from io import BytesIO
from typing import Any

from fontTools.misc import eexec, psCharStrings
from fontTools.pens.boundsPen import ControlBoundsPen

from exactopt.reading.pdf.boxes import Extent

_ENCODED = re.compile(rb"dup (\d{1,3}) ?/([^\s/]+) put")
_ROUTINE = re.compile(rb"(?:dup (\d+)|/([^\s/]+)) (\d{1,5}) (?:RD|-\|) ")
_EEXEC_KEY, _CHARSTRING_KEY, _RANDOM_BYTES = 55665, 4330, 4
_LONGEST_PROGRAM = 300_000
_MOST_CALLS = 500
_EM = 1000


class Outlines:
    """A font that is not embedded. A glyph is given by its name, or in a composite font by its number."""

    def names(self) -> dict[int, str]:
        return {}

    def _drawing(self, glyph: str | int) -> Callable[[Any], object] | None:
        return None

    def ink(self, glyph: str | int) -> Extent | None:
        """In ems from the glyph's origin."""
        pen = ControlBoundsPen({})
        try:
            if draw := self._drawing(glyph):
                draw(pen)
        except Exception:  # fontTools raises many kinds on a damaged font, and the glyph is then in doubt
            return None
        return Extent(*(length / self._units for length in pen.bounds)) if pen.bounds else None

    @property
    def _units(self) -> float:
        return _EM


def _bounded(charstring: Any, extractor: Any) -> Callable[[Any], object]:
    """Subroutines call each other, so a short program can run for ever."""
    calls = iter(range(_MOST_CALLS))

    def execute(self: Any, routine: Any, **options: Any) -> Any:
        next(calls)
        return extractor.execute(self, routine, **options)

    charstring.outlineExtractor = type("Bounded", (extractor,), {"execute": execute})
    if extractor is psCharStrings.T1OutlineExtractor:
        return lambda pen: charstring.outlineExtractor(pen, charstring.subrs).execute(charstring)
    return lambda pen: charstring.draw(pen)


class Type1(Outlines):
    """fontTools reads these with a PostScript interpreter, which is too slow, and would run a stranger's program."""

    def __init__(self, program: bytes) -> None:
        self._clear, _, self._hidden = program.partition(b"currentfile eexec")

    def names(self) -> dict[int, str]:
        return {int(code): name.decode("latin-1") for code, name in _ENCODED.findall(self._clear)}

    @cached_property
    def _routines(self) -> dict[str | int, bytes]:
        private = eexec.decrypt(self._hidden.lstrip(b"\r\n\t ")[:_LONGEST_PROGRAM], _EEXEC_KEY)[0]
        padding = re.search(rb"/lenIV (\d)", private)
        routines: dict[str | int, bytes] = {}
        position = 0
        while found := _ROUTINE.search(private, position):
            position = found.end() + int(found[3])
            code = eexec.decrypt(private[found.end() : position], _CHARSTRING_KEY)[0]
            key = int(found[1]) if found[1] else found[2].decode("latin-1")
            routines[key] = code[int(padding[1]) if padding else _RANDOM_BYTES :]
        return routines

    def _drawing(self, glyph: str | int) -> Callable[[Any], object] | None:
        subroutines = {key: psCharStrings.T1CharString(code) for key, code in self._routines.items()}
        charstring = psCharStrings.T1CharString(self._routines[glyph], subrs=subroutines)
        return _bounded(charstring, psCharStrings.T1OutlineExtractor)


class Compact(Outlines):
    def __init__(self, program: bytes) -> None:
        self._program = program

    @cached_property
    def _font(self) -> Any:
        from fontTools.cffLib import CFFFontSet
        from fontTools.ttLib import TTFont

        if self._program.startswith(b"OTTO"):
            return TTFont(BytesIO(self._program))["CFF "].cff[0]
        fonts = CFFFontSet()
        fonts.decompile(BytesIO(self._program), None)
        return fonts[0]

    def names(self) -> dict[int, str]:
        encoding = self._font.Encoding
        return {} if isinstance(encoding, str) else dict(enumerate(encoding))

    def _drawing(self, glyph: str | int) -> Callable[[Any], object] | None:
        if isinstance(glyph, int):
            glyph = f"cid{glyph:05}" if hasattr(self._font, "ROS") else self._font.charset[glyph]
        return _bounded(self._font.CharStrings[glyph], psCharStrings.T2OutlineExtractor)


class TrueType(Outlines):
    def __init__(self, program: bytes) -> None:
        self._program = program

    @cached_property
    def _font(self) -> Any:
        from fontTools.ttLib import TTFont

        return TTFont(BytesIO(self._program))

    @property
    def _units(self) -> float:
        return float(self._font["head"].unitsPerEm or _EM)

    def _drawing(self, glyph: str | int) -> Callable[[Any], object] | None:
        outline = self._font["glyf"][self._font.getGlyphName(glyph) if isinstance(glyph, int) else glyph]
        return lambda pen: (pen.moveTo((outline.xMin, outline.yMin)), pen.lineTo((outline.xMax, outline.yMax)))
