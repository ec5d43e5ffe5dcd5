"""A page's boxes in drawing order, in which neighbours are replaced by the structure that they form."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from exactopt import limits
from exactopt.reading.pdf.boxes import Box
from exactopt.reading.pdf.ink.operations import Allowance


class Strip:
    def __init__(self, boxes: Sequence[Box], allowance: Allowance) -> None:
        self._after: dict[Box | None, Box | None] = dict(pairwise([None, *boxes, None]))
        self._before = {after: before for before, after in self._after.items()}
        self._allowance = allowance

    def __iter__(self) -> Iterator[Box]:
        box = self._after[None]
        while box is not None:
            yield box
            box = self._after[box]

    def __contains__(self, box: Box) -> bool:
        return box in self._after

    def after(self, start: Box, fits: Callable[[Box], object]) -> list[Box]:
        """The unbroken run of boxes that fit."""
        return self._run(self._after, start, fits)

    def before(self, start: Box, fits: Callable[[Box], object]) -> list[Box]:
        """Likewise, and in drawing order."""
        return self._run(self._before, start, fits)[::-1]

    def _run(self, links: dict[Box | None, Box | None], start: Box, fits: Callable[[Box], object]) -> list[Box]:
        run: list[Box] = []
        box = links[start]
        while box is not None and len(run) < limits.FORMULA_GLYPHS and fits(box):
            run.append(box)
            box = links[box]
        self._allowance.spend(len(run) // 2)
        return run

    def remove(self, boxes: Iterable[Box]) -> None:
        for box in boxes:
            before, after = self._before.pop(box), self._after.pop(box)
            self._after[before], self._before[after] = after, before

    def replace(self, anchor: Box, others: Iterable[Box], whole: Box) -> None:
        self._allowance.spend(len(whole.spans) // 4)
        self.remove(others)
        before, after = self._before.pop(anchor), self._after.pop(anchor)
        self._after[before] = self._before[after] = whole
        self._before[whole], self._after[whole] = before, after
