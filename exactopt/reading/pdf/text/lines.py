"""A line of a page, as stretches of words and of mathematics."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Extent


class Stretch(NamedTuple):
    units: Sequence[Box]
    is_maths: bool


@dataclass(slots=True, eq=False)
class Line:
    """`label` is the bullet or number of a list's item. `margins` are those of the column that it stands in.

    It `is_ruled` if a rule runs along it, as in a table. A heading has a `depth` from 1.
    """

    page: int
    units: list[Box]
    extent: Extent
    axis: float
    size: float
    label: Sequence[Box] = ()
    stretches: Sequence[Stretch] = ()
    margins: tuple[float, float] = (0, 0)
    is_ruled: bool = False
    depth: int = 0

    @property
    def is_title(self) -> bool:
        return self.depth > 0

    @property
    def left(self) -> float:
        """Past its label."""
        return self.units[0].left

    @property
    def ends_in_maths(self) -> bool:
        return self.stretches[-1].is_maths

    @property
    def is_waiting(self) -> bool:
        """Whether its last formula was broken after a sign."""
        return self.ends_in_maths and self.units[-1].text in signs.INFIXES

    @property
    def text(self) -> str:
        return " ".join(unit.text for unit in (*self.label, *self.units))

    @property
    def indent(self) -> float:
        return (self.extent.left - self.margins[0]) / self.size

    @property
    def is_full(self) -> bool:
        return self.margins[1] - self.extent.right < 0.5 * self.size

    @property
    def has_words(self) -> bool:
        return any(not each.is_maths and any(unit.text[:1].isalpha() for unit in each.units) for each in self.stretches)

    @property
    def has_maths(self) -> bool:
        return any(stretch.is_maths for stretch in self.stretches)

    def room_below(self, above: "Line") -> float:
        """The white space between the two, in ems."""
        return (above.extent.bottom - self.extent.top) / self.size
