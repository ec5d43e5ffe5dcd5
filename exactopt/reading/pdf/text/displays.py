"""Displayed formulas, and the alignment of their rows."""

from collections import Counter
from collections.abc import Iterator, Sequence

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Span, gap
from exactopt.reading.pdf.maths.spelling import WIDE, formula_spans
from exactopt.reading.pdf.text.lines import Line

_INDENT = 1.9
# Rows of one alignment are closer than this, and two displays are further apart.
_ROW_GAP = 1.15
# In points.
_ALIGNED = 0.4


def display_at(lines: Sequence[Line], start: int) -> Sequence[Line]:
    """The rows of the display that starts at this line, if one does."""
    end = start
    while end < len(lines) and _is_displayed(lines, end) and (end == start or _is_next_row(lines[end - 1], lines[end])):
        end += 1
    return lines[start:end]


def _is_displayed(lines: Sequence[Line], position: int) -> bool:
    line, before = lines[position], lines[position - 1] if position else None
    if line.label or line.is_title or not line.has_maths:
        return False
    if not line.has_words:
        goes_on = before and before.has_words and (before.is_waiting or before.is_full)
        return not (before and goes_on and abs(before.left - line.left) < line.size)
    first = line.stretches[0]
    has_remark = first.is_maths and any(gap(first.units[-1], unit) >= WIDE for unit in line.stretches[1].units[:1])
    neighbours = (each for each in lines[max(position - 1, 0) : position + 2] if each is not line and not each.has_words)
    return line.indent > _INDENT and (has_remark or any(_share_a_column(line, each) for each in neighbours))


def _relations(line: Line) -> list[float]:
    return [unit.left for unit in line.units if unit.text in signs.RELATION_SIGNS]


def _share_a_column(first: Line, second: Line) -> bool:
    return any(abs(one - other) < _ALIGNED for one in _relations(first)[:4] for other in _relations(second)[:4])


def _is_next_row(above: Line, line: Line) -> bool:
    goes_on = line.units[0].text in signs.INFIXES or above.is_waiting
    is_close = above.page == line.page and -1 < (above.extent.bottom - line.extent.top) / line.size < _ROW_GAP
    is_overleaf = above.page != line.page or line.axis > above.axis
    return is_close or (is_overleaf and goes_on) or (above.page == line.page and _share_a_column(above, line))


def aligned_rows(rows: Sequence[Line]) -> Iterator[list[Span]]:
    """Each row, with an & for each column of the alignment that it passes."""
    points = _alignment_points(rows)
    for row in rows:
        # Overleaf the margin may differ, so a row there is aligned with none.
        own = points.get(row.margins, [])
        spans: list[Span] = []
        column = start = 0
        for position, unit in enumerate(row.units):
            passed = sum(point < unit.left + _ALIGNED for point in own)
            is_at_point = passed > 0 and abs(own[passed - 1] - unit.left) < _ALIGNED and unit.text in signs.RELATION_SIGNS
            is_apart = position == 0 or gap(row.units[position - 1], unit) >= WIDE
            leads_to_next = is_apart and passed < len(own) and any(abs(x - own[passed]) < _ALIGNED for x in _relations(row))
            wanted = 2 * passed - 1 if is_at_point or (position == 0 and not leads_to_next) else 2 * passed * leads_to_next
            if wanted > column:
                spans += [*formula_spans(row.units[start:position]), Span(" " + "&" * (wanted - column) + " ")]
                column, start = wanted, position
        yield [*spans, *formula_spans(row.units[start:])]


def _alignment_points(rows: Sequence[Line]) -> dict[tuple[float, float], list[float]]:
    """For each column of the page, where the first relation signs of several rows stand above each other."""
    counts: Counter[tuple[tuple[float, float], float]] = Counter()
    for row in rows:
        counts.update((row.margins, round(x, 0)) for x in _first_relations(row))
    points: dict[tuple[float, float], list[float]] = {}
    for row in rows:
        own = points.setdefault(row.margins, [])
        for x in _first_relations(row):
            shared = sum(counts[row.margins, round(x, 0) + step] for step in (-1, 0, 1))
            if (shared > 1 or not own) and all(abs(x - point) > 1 for point in own):
                own.append(x)
    return {margins: sorted(own) for margins, own in points.items()}


def _first_relations(row: Line) -> Iterator[float]:
    """Of each part that a wide gap sets apart."""
    is_first = True
    for position, unit in enumerate(row.units):
        is_first |= position > 0 and gap(row.units[position - 1], unit) >= WIDE
        if is_first and unit.text in signs.RELATION_SIGNS - signs.ARROWS:
            is_first = False
            yield unit.left
