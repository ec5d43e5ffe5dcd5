"""Glyphs that a reader sees as one: the pieces of a bracket, a letter and its accent, ⟹ and ≠, words and numbers."""

import unicodedata
from collections.abc import Iterable, Iterator

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, Span, gap
from exactopt.reading.pdf.maths.spelling import spans_of

_OVERLAID = {
    ("=", "⇒"): "⟹",
    ("⇐", "⇒"): "⟺",
    ("⇐", "="): "⟸",
    ("←", "→"): "↔",
    ("↦", "→"): "↦",
    ("↦", "−"): "↦",
    ("−", "→"): "⟶",
    ("−", "−"): "−",
    ("←", "−"): "←",
    ("∼", "="): "≅",
    ("∈", "/"): "∉",
    ("/", "∈"): "∉",
    ("/", "="): "≠",
}
_STACKED = (Kind.FENCE, Kind.RADICAL)
_RUNS = (Kind.LETTERS, Kind.DIGITS)
# A listing in the text font spreads each word over columns of a fixed width.
_SPREAD, _WIDEST_KERN = 0.035, 0.11
# A square bracket that is built without a top or a bottom.
_HALF_BRACKETS = {"⎣": "⌊", "⎦": "⌋", "⎡": "⌈", "⎤": "⌉"}


def joined(glyphs: list[Box]) -> list[Box]:
    boxes: list[Box] = []
    for box in _accented(list(_whole_brackets(_printed_once(glyphs)))):
        if boxes and _absorbs(boxes[-1], box):
            boxes[-1].cover(box)
        else:
            boxes.append(box)
    return boxes


def _printed_once(glyphs: list[Box]) -> Iterator[Box]:
    """\\pmb makes a glyph bold by printing it three times."""
    last: Box | None = None
    for box in glyphs:
        if (
            last
            and last.text == box.text != ""
            and max(abs(last.left - box.left), abs(last.axis - box.axis)) < 0.07 * box.size
        ):
            last.face = last.face._replace(bold=True)
        else:
            last = box
            yield box


def _whole_brackets(glyphs: Iterable[Box]) -> Iterator[Box]:
    pieces: list[Box] = []
    for box in glyphs:
        if pieces and not _is_next_piece(pieces[-1], box):
            yield _bracket(pieces)
            pieces = []
        if box.kind in _STACKED or (box.text in signs.BRACKETS and box.face.is_maths):
            pieces.append(box)
        else:
            yield box
    if pieces:
        yield _bracket(pieces)


def _is_next_piece(last: Box, box: Box) -> bool:
    touches = box.top > last.bottom - 0.1 * box.size and box.bottom < last.top + 0.1 * box.size
    is_piece = box.kind in _STACKED or box.text in signs.BRACKETS
    return is_piece and touches and box.axis != last.axis and abs(box.left - last.left) < 0.05 * box.size


def _bracket(pieces: list[Box]) -> Box:
    first, *others = pieces
    if others or first.text in signs.PIECES:
        texts = dict.fromkeys(piece.text for piece in pieces)
        wholes = {signs.PIECES.get(text, text) for text in texts} - {"", signs.UNKNOWN}
        half = _HALF_BRACKETS.get("".join(text for text in texts if text not in "⎢⎥"))
        for piece in others:
            first.cover(piece)
        first.text = half or (wholes.pop() if len(wholes) == 1 else signs.UNKNOWN)
        first.kind, first.axis = Kind.RADICAL if first.text == "√" else Kind.FENCE, (first.bottom + first.top) / 2
        first.doubt = "the pieces of a large bracket do not fit" if first.text == signs.UNKNOWN else ""
    return first


def _accented(boxes: list[Box]) -> Iterator[Box]:
    """TeX draws an accent before its letter, and other typesetters after it."""
    taken: set[Box] = set()
    for position, accent in enumerate(boxes):
        if accent.kind is Kind.ACCENT:
            near = [box for box in boxes[max(position - 1, 0) : position + 2] if _lies_under(box, accent)]
            if near:
                _put_accent(accent, min(near, key=lambda box: abs(box.centre - accent.centre)))
                taken.add(accent)
            else:
                accent.kind, accent.doubt = Kind.SIGN, "it is unclear what an accent belongs to"
    return (box for box in boxes if box not in taken)


def _lies_under(box: Box, accent: Box) -> bool:
    is_below = -0.5 < (accent.baseline - box.baseline) / box.size < 0.8
    is_base = box.kind not in (Kind.ACCENT, Kind.RULE)
    return is_base and is_below and box.left - 0.1 * box.size < accent.centre < box.right + 0.25 * box.size


def _put_accent(accent: Box, base: Box) -> None:
    command, combining = signs.ACCENTS[accent.text]
    if accent.width > base.width + 0.45 * base.size:
        base.doubt = "an accent stands over several signs"
    elif command in ("\\hat", "\\tilde", "\\bar", "\\vec", "\\dot") and not _spells_a_word(accent, base, combining):
        base.spans = [Span(f"{command}{{", base.extent), *spans_of(base), Span("}")]
        base.kind, base.text, base.top = Kind.BUILT, "", base.top + 0.15 * base.size
    else:
        base.text = unicodedata.normalize("NFC", base.text + combining)


def _spells_a_word(accent: Box, base: Box, combining: str) -> bool:
    """As the ñ of a Spanish word does, whose accent comes from the same text font."""
    is_letter = base.text + combining in ("n\u0303", "a\u0303", "o\u0303") or (
        combining == "\u0302" and base.text in "aeiou"
    )
    return is_letter and accent.face == base.face and not base.face.is_maths


def _absorbs(last: Box, box: Box) -> bool:
    """Whether `last` now spells both."""
    if last.kind in _RUNS:
        return _goes_on(last, box)
    if box.text == "." and last.text in (".", "⋮") and _is_next_dot(last, box):
        last.text, last.axis = "⋮", box.axis
        return True
    if last.kind is not Kind.SIGN or abs(last.axis - box.axis) > 0.35 * last.size:
        return False
    overlaps = box.left < last.right - 0.08 * last.size and box.right > last.left - 0.1 * last.size
    if signs.NEGATION in (last.text, box.text) and gap(last, box) < 0.1:
        last.text = "≠" if "=" in (last.text, box.text) else "∉" if "∈" in (last.text, box.text) else "≰"
    elif (overlaps or last.text == "↦") and (last.text, box.text) in _OVERLAID:
        last.text, last.axis = _OVERLAID[last.text, box.text], box.axis
    elif box.text in (".", "·") and last.text in (box.text, box.text * 2) and 0 <= gap(last, box) + 0.01 < 0.3:
        last.text = "…" if len(last.text) == 2 else last.text * 2
    else:
        return False
    return True


def _is_next_dot(last: Box, box: Box) -> bool:
    """TeX builds ⋮ and ⋱ from full stops."""
    return 0.2 < (last.axis - box.axis) / box.size < 0.45 and -0.4 < gap(last, box) < 0.2


def _goes_on(last: Box, box: Box) -> bool:
    size = last.size
    is_alike = box.kind is last.kind and box.face == last.face and abs(box.size - size) < 0.1 and not last.doubt
    if not (is_alike and abs(box.axis - last.axis) < 0.02 * size) or box.doubt:
        return False
    space = (box.left - last.right) / size
    if -0.2 < space < _WIDEST_KERN or (last.text == "arg" and box.text == "m" and 0 < space < 0.25):
        last.text += box.text
        last.spread += _SPREAD < space < _WIDEST_KERN
        return True
    return False
