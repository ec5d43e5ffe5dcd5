"""What a level rule is: a fraction's bar, the top of a root, a line over or through maths, or none of these."""

from itertools import pairwise

from exactopt.reading.pdf.boxes import Box, Kind, Span, built, extent_of, gap
from exactopt.reading.pdf.maths.rows import Row, row_spans, rows_of
from exactopt.reading.pdf.maths.spelling import WIDE
from exactopt.reading.pdf.maths.strip import Strip

# How far a part may stand from its bar, and how far its scripts may.
_NEAR, _FAR = 0.85, 9
_LONGEST_FRACTION = 25
# TeX leaves this much on each side of a fraction.
_MARGIN = 0.12


def read_bar(bar: Box, strip: Strip) -> bool:
    """Whether it is part of a formula. Either way it leaves the strip."""

    def fits(box: Box) -> bool:
        slack = 0.15 * box.size
        is_within = bar.left - slack < box.left and box.right < bar.right + slack
        return is_within and box.kind is not Kind.RULE and abs(box.axis - bar.axis) < _FAR * box.size

    before, after = rows_of(strip.before(bar, fits)), rows_of(strip.after(bar, fits))
    if _root(bar, strip, before[-1:] + after[:1]) or _fraction(bar, strip, before[-2:], after[:1]):
        return True
    rows = before[-2:] + after[:1]
    above, below = ([row for row in rows if _is_on_side(row, bar, side)] for side in (1, -1))
    if len(below) == 1 and not above and _fills(below[0], bar):
        row, parts = below[0], below[0].boxes
        spans = [Span("\\overline{", bar.extent), *row_spans(row), Span("}")]
        strip.replace(bar, parts, built([bar, *parts], spans, axis=row.axis, size=row.size))
        return True
    if above and below and any(_fills(row, bar) or _is_formula_on(row, bar) for row in above + below):
        _doubt(above + below, "a bar may or may not be that of a fraction")
    _doubt([row for row in rows if abs(row.axis - bar.axis) < 0.15 * row.size], "it is struck out")
    strip.remove([bar])
    return False


def _doubt(rows: list[Row], cause: str) -> None:
    for row in rows:
        for box in row.boxes:
            box.doubt = cause


def _is_on_side(row: Row, bar: Box, side: int) -> bool:
    _, bottom, _, top = extent_of(row.boxes)
    clearance = bottom - bar.axis if side > 0 else bar.axis - top
    return side * (row.axis - bar.axis) > 0.2 * row.size and -0.3 * row.size < clearance < _NEAR * row.size


def _fills(row: Row, bar: Box) -> bool:
    left, _, right, _ = extent_of(row.boxes)
    return left - bar.left < 0.25 * row.size and bar.right - right < 0.4 * row.size and not _has_columns(row)


def _is_formula_on(row: Row, bar: Box) -> bool:
    """Whether it stands as a numerator would, and as no row of a table does."""
    return bar.width < _LONGEST_FRACTION * row.size and _is_centred(row, bar) and not _has_columns(row)


def _has_columns(row: Row) -> bool:
    return any(gap((scripts or [before])[-1], after) >= WIDE for (before, scripts), (after, _) in pairwise(row.bases))


def _is_centred(row: Row, bar: Box) -> bool:
    left, _, right, _ = extent_of(row.boxes)
    return abs((left + right) / 2 - bar.centre) < 0.17 * row.size


def _are_parts(top: Row, bottom: Row, bar: Box) -> bool:
    are_centred = _is_centred(top, bar) and _is_centred(bottom, bar)
    are_apart = _is_on_side(top, bar, 1) and _is_on_side(bottom, bar, -1)
    return are_centred and are_apart and (_fills(top, bar) or _fills(bottom, bar))


def _fraction(bar: Box, strip: Strip, before: list[Row], after: list[Row]) -> bool:
    """TeX draws the bar between the parts, and Typst after them."""
    pairs = (pair for pair in (before, before[-1:] + after) if len(pair) == 2 and _are_parts(pair[0], pair[1], bar))
    if (pair := next(pairs, None)) is None:
        return False
    top, bottom = pair
    parts, size = top.boxes + bottom.boxes, max(top.size, bottom.size)
    spans = [Span("\\frac{", bar.extent), *row_spans(top), Span("}{"), *row_spans(bottom), Span("}")]
    whole = built([bar, *parts], spans, axis=bar.axis, size=size)
    whole.left, whole.right = bar.left - _MARGIN * size, bar.right + _MARGIN * size
    strip.replace(bar, parts, whole)
    return True


def _root(bar: Box, strip: Strip, rows: list[Row]) -> bool:
    def is_its_sign(box: Box) -> bool:
        slack = 0.2 * box.size
        return box.kind is Kind.RADICAL and abs(box.right - bar.left) < slack and abs(box.top - bar.axis) < slack

    found = strip.before(bar, is_its_sign)
    row = next((row for row in rows if found and found[0].bottom < row.axis < bar.axis and _fills(row, bar)), None)
    if row is None:
        return False
    sign = found[0]

    def is_in_index(box: Box) -> bool:
        is_in_crook = sign.left + 0.1 * box.size < box.right < sign.right and sign.axis < box.axis
        return is_in_crook and box.baseline < sign.top and box.size <= row.size and box.kind is not Kind.RULE

    indices = rows_of(strip.before(sign, is_in_index))
    parts = [sign, *row.boxes, *(box for index in indices for box in index.boxes)]
    index = [Span("["), *(span for each in indices for span in row_spans(each)), Span("]")] if indices else []
    spans = [Span("\\sqrt", sign.extent), *index, Span("{"), *row_spans(row), Span("}")]
    strip.replace(bar, parts, built([bar, *parts], spans, axis=row.axis, size=row.size))
    return True
