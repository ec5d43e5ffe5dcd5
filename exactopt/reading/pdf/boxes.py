"""What stands on a page: a glyph, a word, a rule, or a structure that was built from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

# How far fraction bars and the middles of brackets lie above the baseline, in ems.
AXIS = 0.25
# The first script is at most this much of its base's size, in every font that we read.
SCRIPT_SIZE = 0.87


class Kind(Enum):
    LETTERS = auto()
    DIGITS = auto()
    SIGN = auto()
    ACCENT = auto()
    FENCE = auto()  # a tall bracket, or a piece of one
    RADICAL = auto()
    OPERATOR = auto()  # ∑ and its like
    BRACE = auto()  # a piece of a horizontal one
    RULE = auto()
    BUILT = auto()


class Face(NamedTuple):
    """A face that `is_maths` is used in formulas alone."""

    is_maths: bool = False
    italic: bool = False
    bold: bool = False
    mono: bool = False


MATHS = Face(is_maths=True)


class Extent(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


class Span(NamedTuple):
    """A bit of LaTeX, and where it stands. A `doubt` leaves its side unread."""

    latex: str
    extent: Extent | None = None
    doubt: str = ""


@dataclass(slots=True, eq=False)
class Box:
    """`spans` spell a structure. `scripts` follow the box, and lie within its extent. A `doubt` is about the box."""

    kind: Kind
    text: str
    left: float
    bottom: float
    right: float
    top: float
    axis: float
    size: float
    face: Face = MATHS
    spans: Sequence[Span] = ()
    scripts: Sequence[Span] = ()
    doubt: str = ""
    # How many of its letters or digits stand a little apart from the one before.
    spread: int = 0

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def baseline(self) -> float:
        return self.axis - AXIS * self.size

    @property
    def extent(self) -> Extent:
        return Extent(self.left, self.bottom, self.right, self.top)

    def cover(self, other: "Box") -> None:
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.bottom, self.top = min(self.bottom, other.bottom), max(self.top, other.top)


def extent_of(parts: Sequence[Box] | Sequence[Extent]) -> Extent:
    return Extent(
        min(part.left for part in parts),
        min(part.bottom for part in parts),
        max(part.right for part in parts),
        max(part.top for part in parts),
    )


def built(parts: Sequence[Box], spans: Sequence[Span], *, axis: float, size: float) -> Box:
    return Box(Kind.BUILT, "", *extent_of(parts), axis, size, spans=spans)


def gap(before: Box, after: Box) -> float:
    return (after.left - before.right) / max(before.size, after.size)
