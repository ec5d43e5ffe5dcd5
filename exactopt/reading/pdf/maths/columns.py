"""Setting the entries of several rows into columns, for a matrix or a table."""

from bisect import bisect_right
from collections.abc import Callable
from itertools import pairwise
from math import inf
from typing import TypeAlias

from exactopt.reading.pdf.boxes import Box

Cells: TypeAlias = list[list[list[Box]]]


def split_where(units: list[Box], starts_entry: Callable[[int], bool]) -> list[list[Box]]:
    cuts = [0, *filter(starts_entry, range(1, len(units))), len(units)]
    return [units[start:end] for start, end in pairwise(cuts)]


def in_columns(rows: Cells) -> tuple[Cells, bool]:
    """The columns are the stretches that some entry covers. The second says that no two entries share a cell."""
    starts: list[float] = []
    reach = -inf
    for entry in sorted((entry for row in rows for entry in row), key=lambda entry: entry[0].left):
        starts += [entry[0].left] if entry[0].left > reach else []
        reach = max(reach, entry[-1].right)
    cells: Cells = [[[] for _ in starts] for _ in rows]
    fit = True
    for filled, row in zip(cells, rows, strict=True):
        for entry in row:
            cell = filled[bisect_right(starts, entry[0].left) - 1]
            fit &= not cell
            cell += entry
    return cells, fit
