"""Matrices as spreadsheets, NumPy, pandas, R and MATLAB save them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import dropwhile, islice
from typing import TypeAlias

from exactopt.arithmetic.matrices import Value
from exactopt.errors import InputError
from exactopt.problems.matrix_files.cells import Cells, check_dimension, is_number, read_cell
from exactopt.records import record

# Starts again at the first line. An error is about the line that was drawn last.
Lines: TypeAlias = Callable[[], Iterator[str]]

_QUOTED = re.compile(r'"[^"]*"')
_MISSING = re.compile(r"[-+]?(nan|inf|infinity|na|n/a|null|none)|#.*", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_FIRST_ROWS = 20


@record()
class _Layout:
    """`separator` is None for spaces. `headings` rows come before the numbers, and `labels` columns."""

    separator: str | None
    headings: int = 0
    labels: int = 0

    def rows(self, lines: Iterable[str]) -> Iterator[list[str]]:
        split = (_split(line, self.separator) for line in lines if not _is_comment(line))
        return (row[self.labels :] for row in islice(filter(None, split), self.headings, None))


def read_csv(lines: Lines) -> Value:
    layout = _layout(lines)
    height, width, decimal_commas = _survey(layout, lines)
    cells = Cells(height, width)
    for index, row in enumerate(layout.rows(lines())):
        for column, cell in enumerate(row):
            try:
                cells.put(index, column, read_cell(_with_point(cell, decimal_commas)))
            except InputError as error:
                raise type(error)(f"column {layout.labels + column + 1}: {error}") from None
    return cells.value()


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("%", "# ", "##", "```")) or line.strip() == "#"


def _split(line: str, separator: str | None) -> list[str]:
    """The cells, without the empty ones that a spreadsheet pads a row with."""
    if '"' in line:
        try:
            (cells,) = csv.reader([line], delimiter=separator or " ", skipinitialspace=True)
        except csv.Error as error:
            raise InputError(f"not CSV: {error}") from None
    else:
        cells = line.split(separator)
    return list(dropwhile(lambda cell: not cell, map(str.strip, reversed(cells))))[::-1]


def _is_label(cell: str) -> bool:
    """A cell that starts like a number, or stands for a missing one, is a faulty entry and no label."""
    return not (re.match(r"[-+]?\.?[0-9]", cell) or _MISSING.fullmatch(cell))


def _is_faulty_entry(cell: str) -> bool:
    """Above a single column only its own look tells a heading, such as x0, from an entry, such as "about 1.5"."""
    return not _is_label(cell) or bool(re.search(r"(?<!\w)\d", cell))


def _layout(lines: Lines) -> _Layout:
    # The last line of numbers shows the separator: a title above them may hold any mark.
    sample = [line for line in islice(lines(), _FIRST_ROWS) if not _is_comment(line) and re.search("[0-9]", line)]
    bare = _QUOTED.sub("x", sample[-1]).strip() if sample else ""
    spaced = re.search(r"[0-9] +[-+]?[0-9]", bare)
    separator = next((mark for mark in ";\t|" + "," * (not spaced) if mark in bare), None)
    first = list(islice(_Layout(separator).rows(lines()), _FIRST_ROWS))
    body = list(dropwhile(lambda row: not any(is_number(cell.replace(",", ".")) for cell in row), first))
    while len(body) > 1 and _is_heading(body[0], body[-1]):
        body = body[1:]
    headings = first[: len(first) - len(body)]
    if body and len(body[-1]) == 1 and any(_is_faulty_entry(" ".join(row)) for row in headings):
        return _Layout(separator)
    # pandas and R leave the corner empty above a column of row numbers.
    numbered = bool(headings and body) and not headings[-1][0] and len(headings[-1]) == len(body[0])
    labelled = bool(body) and all(len(row) > 1 and _is_label(row[0]) for row in body)
    return _Layout(separator, len(headings), int(numbered or labelled))


def _is_heading(row: list[str], later: list[str]) -> bool:
    """Whether a row that holds a number is a title, such as "Matrix 1", or pandas' column numbers."""
    if not row[0]:
        return bool(later[0]) and row[1:] == [str(index) for index in range(len(row) - 1)]
    return _is_label(row[0]) and len(row) != len(later) and (not _is_label(later[0]) or len(row) == 1)


def _survey(layout: _Layout, lines: Lines) -> tuple[int, int, bool]:
    """The numbers of rows and columns, and whether some cell shows that commas are decimal marks."""
    height, width, decimal_commas = 0, 0, False
    for row in layout.rows(lines()):
        height, width = height + 1, width or len(row)
        check_dimension(max(height, width))
        if len(row) != width:
            raise InputError(f"this row has {len(row)} entries, but the first has {width}")
        decimal_commas = decimal_commas or any("," in cell and not _THOUSANDS.fullmatch(cell) for cell in row)
    if not height * width:
        raise InputError("no numbers found")
    return height, width, decimal_commas


def _with_point(cell: str, decimal_commas: bool) -> str:
    if "," in cell and is_number(cell.replace(",", ".")):
        if not decimal_commas:
            raise InputError(f"the comma in '{cell}' may mark decimals or thousands; save with a point or neither")
        return cell.replace(",", ".")
    if decimal_commas and _THOUSANDS.fullmatch(cell.replace(".", ",")) and "." in cell:
        raise InputError(f"the point in '{cell}' may mark decimals or thousands, since other cells have commas")
    return cell
