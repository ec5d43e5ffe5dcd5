"""The lines of one page: without figures, listings and equation numbers, and with doubt where rows do not add up."""

import re
from collections.abc import Iterator, Sequence

from exactopt import limits
from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import SCRIPT_SIZE, Box, Extent, Kind, Span, extent_of, gap
from exactopt.reading.pdf.ink.drawing import Drawing
from exactopt.reading.pdf.maths.rows import Row, script_spans, units_of
from exactopt.reading.pdf.maths.spelling import SPACED, WIDE, count_long_words, is_infix, spans_of
from exactopt.reading.pdf.text.lines import Line
from exactopt.reading.pdf.text.listings import are_code
from exactopt.reading.pdf.text.prose import stretches_of

_TAG = re.compile(r"\((?:[A-Z]?\.?\d{1,3}(?:[.\-]\d{1,3}){0,2}[a-z]?|[∗*⋆†]{1,3}|[A-Za-z]{1,4}\d?)\)")
_LABEL = re.compile(r"[•◦–∗·‣▶▷]|\(?(?:\d{1,2}|[a-zA-Z]|[ivx]{1,4})\)|(?:\d{1,2}|[a-zA-Z]|[ivx]{1,4})\.")
_LONGEST_TAG = 9
_LABEL_GAP = 0.4
_REMEMBERED = 8
_SCATTERED = "its rows do not stand as those of a formula that we know"
# In points. Tick labels lie outside a plot's strokes.
_SMALLEST_FIGURE, _AROUND_FIGURE = 45, 22
_SENTENCE = 6
_MOST_FIGURES, _MOST_RULES = 50, 300


def lines_of(
    number: int, rows: list[Row], rules: list[Extent], drawing: Drawing, *, has_maths_italic: bool, goes_on: bool
) -> list[Line]:
    figures = _figures(drawing.sketches)
    lines = []
    found = list(_with_prescripts(rows))
    for (row, units), is_code in zip(found, are_code([units for _, units in found]), strict=True):
        if is_code or _is_in_figure(units, figures):
            continue
        extent, label = extent_of(units), _label(units)
        if units := _without_tags(units[len(label) :]) or list(label):
            label = label if units != list(label) else ()
            if len(units) > limits.FORMULA_GLYPHS:
                units = units[:1]
                units[0].doubt = f"its line is past the limit of {limits.FORMULA_GLYPHS:,} glyphs"
            lines.append(
                Line(number, units, extent._replace(left=extent_of([*label, *units]).left), row.axis, row.size, label)
            )
    for line in lines:
        line.stretches = stretches_of(line.units, has_maths_italic=has_maths_italic, goes_on=goes_on)
        goes_on = line.is_waiting
        line.is_ruled = any(_runs_along(rule, line) for rule in rules[:_MOST_RULES])
    _doubt_scattered(lines)
    _set_margins(lines)
    return lines


def _with_prescripts(rows: list[Row]) -> Iterator[tuple[Row, list[Box]]]:
    """A row may open with a raised sign: a footnote's mark, or the t of a transpose. A closing brace is dropped."""
    lead: list[Span] = []
    for row, following in zip(rows, [*rows[1:], None], strict=False):
        if following and _is_prescript(row, following):
            lead = [Span("{}"), *script_spans("^", row)]
            continue
        units = units_of(row)
        first = units[0]
        if lead and (first.face.is_maths or first.text in signs.OPENERS):
            first.spans, first.scripts = [*lead, *spans_of(first)], ()
        lead = []
        is_brace = first.kind is Kind.FENCE and first.text == "}"
        if units := units[is_brace:]:
            yield row, units


def _is_prescript(row: Row, following: Row) -> bool:
    first, size = following.bases[0][0], following.size
    is_raised = 0.1 * size < row.axis - following.axis < 0.6 * size
    return (
        is_raised and row.size < SCRIPT_SIZE * size and len(row.bases) == 1 and abs(first.left - row.right) < 0.4 * size
    )


def _figures(sketches: Sequence[Extent]) -> list[Extent]:
    figures: list[Extent] = []
    for sketch in sketches:
        touching = [each for each in figures if _overlap(each, sketch, _AROUND_FIGURE)]
        figures = [*(each for each in figures[-_MOST_FIGURES:] if each not in touching), extent_of([sketch, *touching])]
    return [each for each in figures if min(each.right - each.left, each.top - each.bottom) > _SMALLEST_FIGURE]


def _overlap(first: Extent, second: Extent, slack: float) -> bool:
    across = first.left < second.right + slack and second.left < first.right + slack
    return across and first.bottom < second.top + slack and second.bottom < first.top + slack


def _is_in_figure(units: Sequence[Box], figures: Sequence[Extent]) -> bool:
    if not figures or count_long_words(units) >= _SENTENCE:
        return False
    left, bottom, right, top = extent_of(units)
    slack = _AROUND_FIGURE if len(units) < _SENTENCE else 0
    return any(
        each.left - 2 * slack < left
        and right < each.right + 2 * slack
        and each.bottom - slack < bottom
        and top < each.top + slack
        for each in figures
    )


def _runs_along(rule: Extent, line: Line) -> bool:
    left, bottom, right, top = line.extent
    return rule.left < left + 1 and rule.right > right - 1 and bottom - line.size < rule.top < top + line.size


def _spelt(units: Sequence[Box]) -> str:
    return "".join(unit.text if unit.text and not unit.scripts else "?" for unit in units)


def _label(units: list[Box]) -> Sequence[Box]:
    for count in range(1, min(len(units), 3) + 1):
        is_apart = count == len(units) or gap(units[count - 1], units[count]) > (
            _LABEL_GAP if count == 1 or is_infix(units[count]) else SPACED
        )
        is_maths = any(unit.face.is_maths and unit.kind is Kind.LETTERS for unit in units[:count])
        if is_apart and not is_maths and _LABEL.fullmatch(_spelt(units[:count])):
            is_lone_tag = count == len(units) and _TAG.fullmatch(_spelt(units)) and units[1].text.isdigit()
            return () if is_lone_tag else units[:count]
    return ()


def _without_tags(units: list[Box]) -> list[Box]:
    for count in range(3, min(len(units), _LONGEST_TAG) + 1):
        tag, rest = units[-count:], units[:-count]
        if tag[0].text == "(" and _TAG.fullmatch(_spelt(tag)):
            is_operand = any(unit.face.italic and unit.face.is_maths for unit in tag)
            room = gap(rest[-1], tag[0]) if rest else WIDE
            least = 2 * WIDE if rest and is_infix(rest[-1]) else _LABEL_GAP + 0.08
            return rest if not is_operand and room >= least else units
    return units


def _doubt_scattered(lines: list[Line]) -> None:
    """A line that starts beside an earlier one, and not below it, is part of a structure that we failed to build."""
    for position, line in enumerate(lines):
        for earlier in range(max(position - _REMEMBERED, 0), position):
            other = lines[earlier]
            size, last = max(line.size, other.size), other.units[-1]
            rise, room = (line.axis - other.axis) / size, (line.extent.left - last.right) / size
            is_beside = -1 < room < 2.5 and -0.85 < rise < (5 if earlier == position - 1 else 0.85)
            is_over = room <= -1 and abs(rise) < 0.6 and line.extent.right > other.extent.left
            is_open = other.ends_in_maths and last.text != "."
            if (is_beside and is_open) or (is_over and (other.has_maths or line.has_maths)):
                between = [each for each in lines[earlier + 1 : position] if not each.has_words]
                for unit in (last, line.units[0], *(unit for each in between for unit in each.units)):
                    unit.doubt = unit.doubt or _SCATTERED


def _set_margins(lines: list[Line]) -> None:
    """A column ends where the next line is far above."""
    start = 0
    for end in range(1, len(lines) + 1):
        if end == len(lines) or lines[end].axis > lines[end - 1].axis + 8 * lines[end].size:
            column = extent_of([line.extent for line in lines[start:end]])
            for line in lines[start:end]:
                line.margins = column.left, column.right
            start = end
