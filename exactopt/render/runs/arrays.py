"""Vectors and matrices in the terminal. One that is too wide breaks between its entries, and keeps its rows."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderResult
from rich.measure import Measurement
from rich.text import Text

_GAP = "  "


@dataclass(frozen=True)
class ArrayText:
    """`lead`, such as "≈ ", stands before the first line. One row or one column of `cells` is a vector."""

    cells: list[list[str]]
    lead: str = ""

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement(1, max(map(len, self._lines(options.max_width))))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Text("\n".join(self._lines(options.max_width)))

    def _lines(self, room: int) -> list[str]:
        is_matrix = len(self.cells) > 1 and len(self.cells[0]) > 1
        first, *rest = (self._matrix if is_matrix else self._vector)(room - len(self.lead))
        return [self.lead + first, *(" " * len(self.lead) + line for line in rest)]

    def _vector(self, room: int) -> Iterator[str]:
        *cells, last = (cell for row in self.cells for cell in row)
        first, *rest = [*(f"{cell}," for cell in cells), f"{last})"]
        line = f"({first}"
        for cell in rest:
            if len(line) + 1 + len(cell) > room:
                yield line
                line = ""
            line += f" {cell}"
        yield line

    def _matrix(self, room: int) -> Iterator[str]:
        """In blocks of columns, or entry by entry if even one column is too wide."""
        widths = [max(map(len, column)) for column in zip(*self.cells, strict=True)]
        padded = [list(map(str.rjust, row, widths)) for row in self.cells]

        def bracketed(row: list[str]) -> str:
            return f"[ {_GAP.join(row)} ]"

        if len(bracketed([" " * max(widths)])) > room:
            yield from (f"[{i},{j}] {cell}" for i, row in enumerate(self.cells, 1) for j, cell in enumerate(row, 1))
            return
        starts = [0]
        for column in range(1, len(widths)):
            starts += [column] if len(bracketed(padded[0][starts[-1] : column + 1])) > room else []
        for start, stop in zip(starts, [*starts[1:], len(widths)], strict=True):
            if len(starts) > 1:
                yield f"column {stop}" if stop == start + 1 else f"columns {start + 1} to {stop}"
            yield from (bracketed(row[start:stop]) for row in padded)
