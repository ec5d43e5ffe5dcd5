"""Typeset mathematics before it has a format, and how wide TeX will set it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

# An "operator" or a "join" (of two factors, or after a comma) may start a new line. A "big" is half a pair of brackets.
Kind: TypeAlias = Literal[
    "letter", "bold", "word", "function", "number", "sign", "operator", "join", "relation", "big", "gap"
]


@dataclass(frozen=True, slots=True)
class Glyph:
    """`text` is Unicode."""

    kind: Kind
    text: str


@dataclass(frozen=True, slots=True)
class Row:
    parts: tuple[Box, ...]


@dataclass(frozen=True, slots=True)
class FractionBox:
    top: Box
    bottom: Box


@dataclass(frozen=True, slots=True)
class Scripts:
    base: Box
    below: Box | None = None
    above: Box | None = None


@dataclass(frozen=True, slots=True)
class Fenced:
    inside: Box
    opener: str = "("
    closer: str = ")"


@dataclass(frozen=True, slots=True)
class Root:
    inside: Box


@dataclass(frozen=True, slots=True)
class Accented:
    """`accent` is "tilde", "hat" or "bar"."""

    base: Box
    accent: str


@dataclass(frozen=True, slots=True)
class Grid:
    """A matrix, with its square brackets."""

    rows: tuple[tuple[Box, ...], ...]


Box: TypeAlias = Glyph | Row | FractionBox | Scripts | Fenced | Root | Accented | Grid

DISPLAY, INLINE, SCRIPT = range(3)
_SCALES = (1.0, 1.0, 0.8, 0.68)
_SIGN_WIDTHS = {"": 0.0, "⋅": 0.28, ",": 0.45, ".": 0.28, "′": 0.3, "/": 0.5, "⋯": 1.5, "…": 1.5, "⋱": 1.6, "←": 1.0}
_SPACING = {"operator": 0.45, "join": 0.45, "relation": 0.56, "function": 0.34, "big": 0.2}


def row(*parts: Box) -> Box:
    return parts[0] if len(parts) == 1 else Row(parts)


def is_tall(box: Box) -> bool:
    """Whether brackets around it must grow."""
    match box:
        case Row(parts):
            return any(map(is_tall, parts))
        case Scripts(inner) | Fenced(inner) | Root(inner):
            return is_tall(inner)
    return isinstance(box, FractionBox | Grid)


def width(box: Box | None, style: int = DISPLAY) -> float:
    """In ems of Computer Modern, and never much too small."""
    scale = _SCALES[min(style, len(_SCALES) - 1)]
    match box:
        case None:
            return 0.0
        case Glyph("gap"):
            return 2.0
        case Glyph(kind, text):
            spacing = _SPACING.get(kind, 0.0) if text and style < SCRIPT else 0.0
            return spacing + scale * _letters_width(kind, text)
        case Row(parts):
            return sum(width(part, style) for part in parts)
        case FractionBox(top, bottom):
            return max(width(top, style + 1), width(bottom, style + 1)) + 0.25
        case Scripts(base, below, above):
            smaller = max(style, INLINE) + 1
            return width(base, style) + max(width(below, smaller), width(above, smaller)) + 0.06
        case Fenced(inside, opener):
            return width(inside, style) + (1.95 if is_tall(inside) else 1.0 if opener == "‖" else 0.8 * scale)
        case Root(inside):
            return width(inside, style) + 1.06
        case Accented(base):
            return width(base, style)
        case Grid(rows):
            columns = [max(width(row[j], INLINE) for row in rows if j < len(row)) for j in range(max(map(len, rows)))]
            return sum(columns) + len(columns) + 0.65


def text_width(text: str) -> float:
    return sum(0.33 if character in " ijlft.,'" else _character_width("word", character) for character in text)


@lru_cache(maxsize=4096)
def _letters_width(kind: str, text: str) -> float:
    return sum(_character_width(kind, character) for character in text)


def _character_width(kind: str, character: str) -> float:
    if character in _SIGN_WIDTHS:
        return _SIGN_WIDTHS[character]
    if character.isdigit():
        return 0.5
    if not character.isalpha():
        return 0.84 if character == "∇" else 0.78
    plain = 1.09 if character in "MW" else 0.88 if character in "mw" or character.isupper() else 0.56
    return plain if kind in ("word", "function") else plain + 0.06
