"""Following a page's drawing operators, to learn where each glyph and rule lands."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, TypeAlias

from exactopt import limits
from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Extent, Kind, Span
from exactopt.reading.pdf.ink.fonts import Character, Font, entry, numbers
from exactopt.reading.pdf.ink.operations import Allowance, operations

Matrix: TypeAlias = tuple[float, float, float, float, float, float]
Point: TypeAlias = tuple[float, float]

_IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
# In points. The rounded corner of a frame is no longer than the last.
_THICKEST_RULE, _STRAIGHT, _CORNER = 1.6, 0.05, 13
# A formula that runs off the paper is still read whole.
_OVERFULL = 1000
_SIZES = (2, 100)
_INVISIBLE = (3, 7)
# An included PDF this large is a page of the document. A smaller one is a figure.
_WHOLE_PAGE = 0.3


@dataclass(slots=True)
class Drawing:
    """`boxes` are glyphs and level rules. `sketches` are slanted or curved strokes, `pictures` are included whole."""

    paper: Extent
    boxes: list[Box] = field(default_factory=list)
    uprights: list[Extent] = field(default_factory=list)
    sketches: list[Extent] = field(default_factory=list)
    pictures: list[Extent] = field(default_factory=list)
    turned_glyphs: int = 0

    def share_of(self, part: Extent) -> float:
        paper = self.paper
        return (
            (part.right - part.left)
            * (part.top - part.bottom)
            / ((paper.right - paper.left) * (paper.top - paper.bottom))
        )


@dataclass(slots=True)
class _State:
    matrix: Matrix = _IDENTITY
    font: Font | None = None
    size: float = 0
    letter_spacing: float = 0
    word_spacing: float = 0
    stretch: float = 1
    leading: float = 0
    rise: float = 0
    mode: float = 0


def _times(first: Any, second: Matrix) -> Matrix:
    (a, b, c, d, e, f), (g, h, i, j, k, m) = first, second
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def _around(points: list[Point]) -> Extent:
    xs, ys = zip(*points, strict=True)
    return Extent(min(xs), min(ys), max(xs), max(ys))


def drawing_of(page: Any, fonts: dict[int, Font], allowance: Allowance) -> Drawing:
    """`fonts` are those that earlier pages used."""
    left, bottom, right, top = numbers(page.mediabox)
    artist = _Artist(Drawing(_around([(left, bottom), (right, top)])), fonts, allowance)
    contents = entry(page, "/Contents", [])
    allowance.turn_page()
    parts = map(allowance.unpack, contents if isinstance(contents, list) else [contents])
    artist.follow(b"\n".join(parts), entry(page, "/Resources", {}))
    return artist.drawing


class _Artist:
    def __init__(self, drawing: Drawing, fonts: dict[int, Font], allowance: Allowance) -> None:
        self.drawing, self.fonts, self.allowance = drawing, fonts, allowance
        self.state, self.saved = _State(), list[_State]()
        self.text = self.line = _IDENTITY
        self.resources: Any = {}
        self.paths: list[list[Point]] = []
        self.depth = 0
        # For each open stretch of marked content, the bracket that its glyphs are pieces of.
        self.marked: list[str] = []

    def follow(self, stream: bytes, resources: Any) -> None:
        outer, self.resources = self.resources, resources
        for operator, operands in operations(stream, self.allowance):
            if action := _ACTIONS.get(operator):
                action(self, *operands)
            elif setting := _SETTINGS.get(operator):
                setattr(self.state, setting, float(operands[-1]) / (100 if setting == "stretch" else 1))
        self.resources = outer

    def save(self, *_: object) -> None:
        self.saved.append(replace(self.state))

    def restore(self, *_: object) -> None:
        self.state = self.saved.pop() if self.saved else self.state

    def transform(self, *matrix: float) -> None:
        self.state.matrix = _times(matrix[-6:], self.state.matrix)

    def choose_font(self, name: str, size: float) -> None:
        font = self.resources["/Font"][name]
        if id(font) not in self.fonts:
            self.fonts[id(font)] = Font(font, self.allowance)
        self.state.font, self.state.size = self.fonts[id(font)], float(size)

    def place_text(self, *matrix: float) -> None:
        self.text = self.line = _times(matrix or _IDENTITY, _IDENTITY)

    def move_text(self, x: float, y: float) -> None:
        self.text = self.line = _times((1, 0, 0, 1, x, y), self.line)

    def move_and_lead(self, x: float, y: float) -> None:
        self.state.leading = -y
        self.move_text(x, y)

    def next_line(self, *operands: Any) -> None:
        if len(operands) == 3:
            self.state.word_spacing, self.state.letter_spacing = operands[:2]
        self.move_text(0, -self.state.leading)
        self.show(*operands[-1:])

    def show(self, *parts: bytes | float) -> None:
        state, font, paper = self.state, self.state.font, self.drawing.paper
        if font is None:
            return
        a, b, c, d, x, y = _times(self.text, state.matrix)
        size, wide, y = state.size * d, state.size * state.stretch * a, y + state.rise * d
        # Maths fonts are slanted on the fly, so only a turned baseline counts.
        is_level = abs(b) < 0.01 * a and size > 0 and abs(c) < d
        is_seen = state.mode not in _INVISIBLE and _SIZES[0] < size < _SIZES[1] and paper.bottom < y < paper.top
        bracket = self.marked[-1] if self.marked else ""
        offset, boxes = 0.0, self.drawing.boxes
        for part in parts:
            if not isinstance(part, bytes):
                offset -= part / 1000
                continue
            self.allowance.spend(len(part) // 2)
            for code in font.codes(part):
                character, origin = font.character(code, bracket) if bracket else font[code], x + offset * wide
                if not is_level:
                    self.drawing.turned_glyphs += 1
                elif character.kind and is_seen and paper.left < origin < paper.right + _OVERFULL:
                    boxes.append(_glyph(character, character.kind, origin, y, wide, size))
                spacing = state.letter_spacing + (code == 32 and not font.is_composite) * state.word_spacing
                offset += character.advance + (spacing and spacing / state.size)
        self.text = _times((1, 0, 0, 1, offset * state.size * state.stretch, 0), self.text)

    def open_marked(self, *operands: Any) -> None:
        """Typst names a bracket here, and not in the font, when it builds one from pieces."""
        said = operands[operands.index("/ActualText") + 1] if "/ActualText" in operands[:-1] else b""
        text = said.decode("utf-16" if said.startswith(b"\xfe\xff") else "latin-1", "ignore")
        self.marked.append(text if len(text) == 1 else "")

    def close_marked(self, *_: object) -> None:
        del self.marked[-1:]

    def point(self, x: float, y: float) -> Point:
        a, b, c, d, e, f = self.state.matrix
        return a * x + c * y + e, b * x + d * y + f

    def move_to(self, x: float, y: float) -> None:
        self.paths.append([self.point(x, y)])

    def draw_to(self, *coordinates: float) -> None:
        if self.paths:
            self.paths[-1].append(self.point(*coordinates[-2:]))

    def corners(self, x: float, y: float, width: float, height: float) -> list[Point]:
        return [
            self.point(x + width * across, y + height * up) for across, up in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        ]

    def rectangle(self, x: float, y: float, width: float, height: float) -> None:
        self.paths.append(self.corners(x, y, width, height))

    def forget_paths(self, *_: object) -> None:
        self.paths = []

    def paint(self, *_: object) -> None:
        for path in self.paths:
            if len(path) > 1:
                self.mark(path)
        self.paths = []

    def mark(self, path: list[Point]) -> None:
        extent = _around(path)
        width, height = extent.right - extent.left, extent.top - extent.bottom
        if height < _THICKEST_RULE and width > max(height, 1):
            middle = (extent.bottom + extent.top) / 2
            self.drawing.boxes.append(Box(Kind.RULE, "", *extent, middle, 1))
        elif width < _THICKEST_RULE:
            self.drawing.uprights.append(extent)
        else:
            steps = [(abs(u - x), abs(v - y)) for (x, y), (u, v) in pairwise(path)]
            slanted = [max(step) for step in steps if min(step) > _STRAIGHT]
            is_frame = len(path) > 2 and len(slanted) <= 4 and max(slanted, default=0) < _CORNER
            if not is_frame:
                self.drawing.sketches.append(extent)

    def image(self, *_: object) -> None:
        """Ghostscript draws rules as images."""
        corners = self.corners(0, 0, 1, 1)
        extent = _around(corners)
        if min(extent.right - extent.left, extent.top - extent.bottom) < _THICKEST_RULE:
            self.mark(corners)
        else:
            self.drawing.pictures.append(extent)

    def include(self, name: str) -> None:
        included = self.resources["/XObject"][name]
        if entry(included, "/Subtype") != "/Form":
            self.image()
            return
        outer, saved = self.state, self.saved
        self.state, self.saved = replace(outer), []
        self.transform(*numbers(entry(included, "/Matrix", ())) or _IDENTITY)
        left, bottom, right, top = numbers(included["/BBox"])
        extent = _around(self.corners(left, bottom, right - left, top - bottom))
        if self.drawing.share_of(extent) < _WHOLE_PAGE:
            self.drawing.pictures.append(extent)
        elif self.depth < limits.NESTING:
            self.depth += 1
            self.follow(self.allowance.unpack(included), entry(included, "/Resources", self.resources))
            self.depth -= 1
        self.state, self.saved = outer, saved


_BY_OPERATORS: dict[bytes, Callable[..., None]] = {
    b"q": _Artist.save,
    b"Q": _Artist.restore,
    b"cm": _Artist.transform,
    b"Tf": _Artist.choose_font,
    b"BT Tm": _Artist.place_text,
    b"Td": _Artist.move_text,
    b"TD": _Artist.move_and_lead,
    b"T* ' \"": _Artist.next_line,
    b"Tj TJ": _Artist.show,
    b"BDC BMC": _Artist.open_marked,
    b"EMC": _Artist.close_marked,
    b"m": _Artist.move_to,
    b"l c v y": _Artist.draw_to,
    b"re": _Artist.rectangle,
    b"n": _Artist.forget_paths,
    b"S s f F f* B B* b b*": _Artist.paint,
    b"BI": _Artist.image,
    b"Do": _Artist.include,
}
_ACTIONS = {operator: action for operators, action in _BY_OPERATORS.items() for operator in operators.split()}
_SETTINGS = {
    b"Tc": "letter_spacing",
    b"Tw": "word_spacing",
    b"Tz": "stretch",
    b"TL": "leading",
    b"Ts": "rise",
    b"Tr": "mode",
}


def _glyph(character: Character, kind: Kind, x: float, y: float, wide: float, size: float) -> Box:
    (left, bottom, right, top), text = character.extent, character.text
    box = Box(
        kind,
        text,
        x + left * wide,
        y + bottom * size,
        x + right * wide,
        y + top * size,
        y + character.axis * size,
        size,
        character.face,
    )
    if character.alphabet:
        box.kind, box.text, box.spans = Kind.BUILT, "", [Span(f"{character.alphabet}{{{text}}}", box.extent)]
    elif text == signs.UNKNOWN:
        box.doubt = "the PDF does not say what one of its glyphs is"
    return box
