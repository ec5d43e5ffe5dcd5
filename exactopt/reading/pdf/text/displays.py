"""Displayed formulas, and the alignment of their rows."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, Span, gap
from exactopt.reading.pdf.maths.spelling import WIDE, formula_spans, is_infix, is_unary, is_word, words_of
from exactopt.reading.pdf.text.lines import Line
from exactopt.reading.pdf.text.tables import table_at

_REMEMBERED = 6
_INDENT = 1.9
# Rows of one alignment are closer than this, and two displays are further apart.
_ROW_GAP = 1.15
# In points.
_ALIGNED = 0.4


def display_at(lines: Sequence[Line], start: int) -> Sequence[Line]:
    """The rows of the display that starts at this line, if one does."""
    end = start
    while end < len(lines) and _is_displayed(lines, end):
        if end > start and (
            not _is_next_row(lines[max(start, end - _REMEMBERED) : end], lines[end]) or table_at(lines, end)
        ):
            break
        end += 1
    return lines[start:end]


def _is_displayed(lines: Sequence[Line], position: int) -> bool:
    line, before = lines[position], lines[position - 1] if position else None
    if line.label or line.is_title or not line.has_maths or (line.is_waiting and line.is_full and line.indent < 0.5):
        return False
    if not line.has_words:
        return before is None or not _ends_paragraph(before, line)
    neighbours = (each for each in lines[max(position - 1, 0) : position + 2] if not each.has_words)
    return _has_remark(line) or (line.indent > _INDENT and any(_share_a_column(line, each) for each in neighbours))


def _ends_paragraph(before: Line, line: Line) -> bool:
    """Whether a line of nothing but mathematics is the rest of the text above it."""
    goes_on = before.has_words and not _has_remark(before) and (before.is_waiting or before.is_full)
    return goes_on and (line.indent < 0.5 or abs(before.left - line.left) < line.size)


def _has_remark(line: Line) -> bool:
    """Whether its words stand well apart, after a formula."""
    first, *others = line.stretches
    worded = (
        stretch.units[0]
        for stretch in others
        if not stretch.is_maths and stretch.units[0].text not in signs.PUNCTUATION
    )
    word = next(worded, None)
    return first.is_maths and word is not None and gap(line.units[line.units.index(word) - 1], word) >= WIDE


def without_lowered_remarks(lines: Sequence[Line]) -> list[Line]:
    """A remark that does not fit beside its row is set below it, at the right margin."""
    return [
        line
        for before, line in zip([None, *lines], lines, strict=False)
        if not (before and line.is_full and line.has_words and not before.has_words and before.has_maths)
        or line.left < sum(line.margins) / 2
        or _relations(line)
    ]


def _relations(line: Line) -> list[float]:
    return [unit.left for unit in line.units if unit.text in signs.RELATION_SIGNS]


def _share_a_column(first: Line, second: Line) -> bool:
    return any(abs(one - other) < _ALIGNED for one in _relations(first)[:4] for other in _relations(second)[:4])


def _is_next_row(rows: Sequence[Line], line: Line) -> bool:
    above, first = rows[-1], line.units[0]
    if above.margins != line.margins or above.page != line.page:
        return above.is_waiting or (first.text in signs.INFIXES and not is_unary(line.units, 0))
    if any(_share_a_column(row, line) for row in rows):
        return True
    room = line.room_below(above)
    is_centred = abs(line.left + line.units[-1].right - sum(line.margins)) < line.size
    may_be_factor = (
        room < 0.8
        and not is_centred
        and first.kind is not Kind.LETTERS
        and any(x < line.left for x in _relations(above)[:1])
    )
    return -1 < room < _ROW_GAP and (above.is_waiting or first.text in signs.INFIXES or may_be_factor)


def aligned_rows(rows: Sequence[Line]) -> Iterator[list[Span]]:
    """Each row, with an & for each column of the alignment that it passes."""
    for _, group in groupby(rows, key=lambda row: row.margins):
        # Overleaf the margin may differ.
        part = list(group)
        points = _alignment_points(part)
        yield from (_aligned(row, points) for row in part)


def _aligned(row: Line, points: list[float]) -> list[Span]:
    """Column 2n - 1 starts at the nth point, and column 2n holds what leads up to the next."""
    units, remark = without_remark(row)
    signs_at = {number for number, point in enumerate(points) for x in _relations(row) if abs(x - point) < _ALIGNED}
    spans: list[Span] = []
    column = start = 0
    for position, unit in enumerate(units):
        passed = bisect_right(points, unit.left + _ALIGNED)
        is_apart = position == 0 or gap(units[position - 1], unit) >= WIDE
        if passed - 1 in signs_at and unit.left - points[passed - 1] < _ALIGNED:
            wanted = 2 * passed - 1
        elif is_apart and passed in signs_at:
            wanted = 2 * passed
        else:
            wanted = 2 * passed - 1 if position == 0 else 0
        if wanted > column:
            spans += [*formula_spans(units[start:position]), Span(" " * (position > 0) + "&" * (wanted - column) + " ")]
            column, start = wanted, position
    return [*spans, *formula_spans(units[start:]), *remark]


def without_remark(row: Line) -> tuple[Sequence[Box], list[Span]]:
    """The formula, and the words at the end of its row, such as "by the formula for g", if they state nothing."""
    units = row.units
    for position in range(len(units) - 1, 0, -1):
        if units[position].text in signs.RELATION_SIGNS:
            break
        before, opening = units[position - 1], units[position + (units[position].text in ("(", "[")) :][:1]
        is_worded = any(is_word(unit) and unit.text not in signs.FUNCTION_WORDS for unit in opening)
        if is_worded and gap(before, units[position]) >= WIDE and not is_infix(before):
            return units[:position], [Span(f" \\quad \\text{{ {words_of(units[position:])} }}")]
    return units, []


def _alignment_points(rows: Sequence[Line]) -> list[float]:
    """Where the first relation signs of several rows stand above each other."""
    places = sorted(x for row in rows for x in _first_relations(row))
    points: list[float] = []
    for x, following in pairwise(places):
        if following - x < _ALIGNED and not (points and x - points[-1] < 1):
            points.append(x)
    return points or _relations(rows[0])[:1]


def _first_relations(row: Line) -> Iterator[float]:
    """Of each part that a wide gap sets apart."""
    is_first = True
    for position, unit in enumerate(row.units):
        is_first |= position > 0 and gap(row.units[position - 1], unit) >= WIDE
        if is_first and unit.text in signs.COMPARISONS:
            is_first = False
            yield unit.left
