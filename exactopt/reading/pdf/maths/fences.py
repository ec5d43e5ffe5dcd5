"""Tall brackets and what they hold: a formula, a matrix, or cases."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import AXIS, SCRIPT_SIZE, Box, Kind, Span, built
from exactopt.reading.pdf.maths.columns import Cells, in_columns, split_where
from exactopt.reading.pdf.maths.rows import Row, rows_of, units_of
from exactopt.reading.pdf.maths.spelling import COLUMN_GAP, formula_spans, is_word, parts_entries, relates, spans_of
from exactopt.reading.pdf.maths.strip import Strip

_MATRICES = {"()": "pmatrix", "[]": "bmatrix", "||": "vmatrix", "‖‖": "Vmatrix", "{}": "Bmatrix"}
_DEEPEST = 20
# The rows of \smallmatrix are parted by less than any other's.
_SMALL_COLUMN_GAP = 0.36
# How far apart the rows of \binom stand in a display, and in a sentence. A matrix's stand at 1.2.
_BINOMIAL_PITCH, _SMALL_BINOMIAL_PITCH = (1.33, 1.4), (1.08, 1.2)
_RAGGED = "the rows and columns of a matrix are unclear"


def fence_pairs(boxes: Iterable[Box]) -> Iterator[tuple[Box, Box]]:
    opened: list[Box] = []
    for box in boxes:
        if box.kind is not Kind.FENCE or box.text not in signs.BRACKETS:
            continue
        candidates = [] if box.text in signs.OPENERS else opened[-_DEEPEST:]
        if opener := next((each for each in reversed(candidates) if _closes(each, box)), None):
            while opened.pop() is not opener:
                pass
            yield opener, box
        elif box.text not in signs.CLOSERS:
            opened.append(box)


def _closes(opener: Box, closer: Box) -> bool:
    slack = 0.15 * opener.size
    is_alike = abs(opener.top - closer.top) < slack and abs(opener.bottom - closer.bottom) < slack
    fits = opener.text == closer.text if closer.text in signs.BARS else opener.text in signs.OPENERS
    return is_alike and fits and closer.left > opener.left and (opener.text == "{") == (closer.text == "}")


def read_pair(opener: Box, closer: Box, strip: Strip) -> None:
    inside = strip.after(opener, lambda box: box is not closer)
    content = [box for box in inside if box.kind is not Kind.RULE]
    slack = opener.size
    if not content or any(not opener.bottom - slack < box.axis < opener.top + slack for box in content):
        return
    rows = _in_order(rows_of(content))
    size = max(row.size for row in rows)
    cells, doubt = _cells([_units(row) for row in _by_height(rows)], size, is_small=size < SCRIPT_SIZE * opener.size)
    environment = _MATRICES.get(opener.text + closer.text)
    if len(cells) == 1 and (len(cells[0]) == 1 or not environment or not _may_be_entries(cells[0])):
        units = [unit for cell in cells[0] for unit in cell]
        spans = [
            Span("\\left", opener.extent),
            *spans_of(opener),
            *formula_spans(units),
            Span("\\right"),
            *spans_of(closer),
        ]
    elif environment == "pmatrix" and _may_be_binomial(cells, opener):
        (top,), (bottom,) = cells
        spans = [
            Span("\\binom{", opener.extent),
            *formula_spans(top),
            Span("}{"),
            *formula_spans(bottom),
            Span("}", closer.extent),
        ]
    else:
        spans = _environment(environment or "matrix", cells, opener, closer)
        doubt = doubt if environment and all(all(row) or len(row) > 2 for row in cells) else _RAGGED
    whole = built([opener, closer, *content], spans, axis=opener.axis, size=max(size, opener.size))
    whole.doubt = doubt or ("" if len(cells) > 1 or abs(rows[0].axis - opener.axis) < 0.2 * size else _RAGGED)
    strip.replace(opener, [*inside, closer], whole)


def read_cases(brace: Box, strip: Strip) -> None:
    """A tall brace with no partner."""
    inside = strip.after(
        brace,
        lambda box: (
            box.left > brace.left
            and brace.bottom - AXIS * box.size < box.axis < brace.top
            and box.kind is not Kind.RULE
        ),
    )
    rows: list[Row] = []
    for row in rows_of(inside):
        # What follows the cases goes back up to the line that they stand in.
        is_lower = not rows or row.axis < rows[-1].axis - 0.5 * row.size
        if not is_lower and abs(row.axis - rows[0].axis) > 0.1 * row.size:
            break
        rows.append(row)
    lines = _by_height(_in_order(rows))
    if len(lines) > 1:
        parts, size = [box for row in rows for box in row.boxes], max(row.size for row in rows)
        cells = [_case(_units(line)) for line in lines]
        spans = _environment("cases", cells, brace, brace)
        strip.replace(brace, parts, built([brace, *parts], spans, axis=brace.axis, size=max(size, brace.size)))


def _case(units: list[Box]) -> list[list[Box]]:
    cut = next((position for position in range(1, len(units)) if parts_entries(units, position, 0.8)), None)
    return [units] if cut is None else [units[:cut], units[cut:]]


def _in_order(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: -row.axis)


def _by_height(rows: list[Row]) -> list[list[Row]]:
    """Typst draws a matrix column by column, so one of its rows comes in several parts."""
    lines: list[list[Row]] = []
    for row in rows:
        if lines and lines[-1][0].axis - row.axis < 0.15 * row.size:
            lines[-1].append(row)
        else:
            lines.append([row])
    return lines


def _units(line: list[Row]) -> list[Box]:
    return sorted((unit for row in line for unit in units_of(row)), key=lambda unit: unit.left)


def _cells(lines: list[list[Box]], size: float, *, is_small: bool) -> tuple[Cells, str]:
    least = _SMALL_COLUMN_GAP if is_small else COLUMN_GAP
    cells, fit = in_columns([split_where(units, partial(parts_entries, units, least=least)) for units in lines])
    are_apart = all(upper[0].axis - lower[0].axis > 0.7 * size for upper, lower in pairwise(lines))
    return cells, "" if fit and are_apart else _RAGGED


def _may_be_entries(cells: list[list[Box]]) -> bool:
    units = [unit for cell in cells for unit in cell]
    is_listed = any(cell[-1].text in signs.PUNCTUATION for cell in cells)
    return not is_listed and not relates(units) and not any(map(is_word, units))


def _may_be_binomial(cells: Cells, opener: Box) -> bool:
    if [len(row) for row in cells] != [1, 1] or any(unit.kind is Kind.BUILT for (cell,) in cells for unit in cell):
        return False
    top, bottom = cells[0][0][0], cells[1][0][0]
    low, high = _SMALL_BINOMIAL_PITCH if top.size < SCRIPT_SIZE * opener.size else _BINOMIAL_PITCH
    return low < (top.axis - bottom.axis) / top.size < high


def _environment(name: str, cells: Cells, opener: Box, closer: Box) -> list[Span]:
    spans = [Span(f"\\begin{{{name}}} ", opener.extent)]
    for number, row in enumerate(cells):
        for column, cell in enumerate(row):
            spans += [Span(" & " if column else " \\\\ " if number else ""), *formula_spans(cell)]
    return [*spans, Span(f" \\end{{{name}}}", closer.extent if closer is not opener else None)]
