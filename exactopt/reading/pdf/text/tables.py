"""Lines whose cells stand in columns."""

from collections.abc import Sequence
from typing import NamedTuple

from exactopt.reading.pdf.boxes import Box, Kind, gap
from exactopt.reading.pdf.maths.columns import Cells, in_columns, split_where
from exactopt.reading.pdf.maths.spelling import is_infix, is_unary, relates
from exactopt.reading.pdf.text.lines import Line

_CELL_GAP = 0.8
_ROW_GAP = 1.8
_MOST_ROWS = 80


class Table(NamedTuple):
    """Each row has its page. `end` is the position of the line after it."""

    rows: list[tuple[int, list[list[Box]]]]
    end: int


def whole_table_at(lines: Sequence[Line], start: int) -> Table | None:
    """With what goes on overleaf, where its header may stand again."""
    rows: list[tuple[int, list[list[Box]]]] = []
    end = start
    while end < len(lines) and (part := table_at(lines, end, goes_on=bool(rows))):
        page = lines[end].page
        is_apart = bool(rows) and page == rows[-1][0] and not _follows(lines[end - 1], lines[end])
        if is_apart or (rows and len(part[0]) != len(rows[0][1])):
            break
        repeats_header = bool(rows) and lines[end].text == lines[start].text
        rows += [(page, row) for row in part[repeats_header:]]
        end += len(part)
        if end < len(lines) and _is_only_dots(lines[end]):
            end += 1
    return Table(rows, end) if rows else None


def _is_only_dots(line: Line) -> bool:
    return set(line.text) <= set("⋮… ") and all(unit.text for unit in line.units)


def table_at(lines: Sequence[Line], start: int, *, goes_on: bool = False) -> Cells:
    """The table that starts at this line, as far as its page holds it, or nothing."""
    rows: Cells = []
    for position in range(start, min(start + _MOST_ROWS, len(lines))):
        line = lines[position]
        cells = _cells(line)
        if not cells or (rows and not _follows(lines[position - 1], line)):
            break
        rows.append(cells)
    if len(rows) < 2:
        return []
    columned = _in_columns(rows)
    is_ruled = goes_on or any(line.is_ruled for line in lines[start : start + len(rows)])
    has_relation = any(relates(cell[1:]) for row in rows for cell in row)
    has_header = any(unit.kind is not Kind.DIGITS for cell in rows[0] for unit in cell)
    return columned if len(columned) > 1 and (is_ruled or (len(rows) > 2 and has_header and not has_relation)) else []


def _in_columns(rows: Cells) -> Cells:
    """As many rows as fit. A long table's header, and its parts, line up only after several runs of TeX."""
    whole, fit = in_columns(rows)
    if fit:
        return whole
    for end in range(len(rows), 1, -1):
        body, fit = in_columns(rows[1:end])
        if fit and len(body[0]) == len(rows[0]):
            return [rows[0], *body]
    return []


def _cells(line: Line) -> list[list[Box]]:
    units = [*line.label, *line.units]
    cells = split_where(units, lambda position: gap(units[position - 1], units[position]) >= _CELL_GAP)
    return cells if len(cells) > 1 and not any(map(_is_part_of_formula, cells)) else []


def _is_part_of_formula(cell: list[Box]) -> bool:
    starts_with_sign = is_infix(cell[0]) and not is_unary(cell, 0) and cell[0].text not in "≈<>"
    return (len(cell) > 1 and (starts_with_sign or is_infix(cell[-1]))) or (len(cell) == 1 and cell[0].text == "=")


def _follows(above: Line, line: Line) -> bool:
    return above.page == line.page and -1 < line.room_below(above) < _ROW_GAP
