"""Cutting boxes into rows, and hanging each script on its base."""

from collections.abc import Iterable, Sequence

from exactopt import limits
from exactopt.reading.pdf.boxes import SCRIPT_SIZE, Box, Kind, Span
from exactopt.reading.pdf.maths.spelling import formula_spans

_GLYPHS = (Kind.LETTERS, Kind.DIGITS, Kind.SIGN)
# In points.
_SMALLEST = 6.7
_UNCLEAR_SCRIPT = "it is unclear which signs are raised or lowered"


class Row:
    """Each of the `bases` stands on the axis, with the smaller boxes that follow it above or below."""

    __slots__ = ("axis", "bases", "right", "size")

    def __init__(self, first: Box) -> None:
        self.axis, self.size, self.right = first.axis, first.size, first.right
        self.bases: list[tuple[Box, list[Box]]] = [(first, [])]

    @property
    def boxes(self) -> list[Box]:
        return [box for base, scripts in self.bases for box in (base, *scripts)]

    def takes(self, box: Box) -> bool:
        base, scripts = self.bases[-1]
        size = max(self.size, box.size)
        if self._is_level(box) and box.left > base.right - 0.35 * size:
            self.bases.append((box, []))
            if box.size > self.size:
                self.axis, self.size = box.axis, box.size
        elif self._is_smaller(box) and self._is_beside(box, base):
            scripts.append(box)
        else:
            return False
        self.right = max(self.right, box.right)
        return True

    def _is_level(self, box: Box) -> bool:
        size = max(self.size, box.size)
        if box.kind in _GLYPHS and abs(box.baseline - self.bases[-1][0].baseline) < 0.015 * size:
            return abs(box.axis - self.axis) < 0.2 * size
        is_full_size = box.kind not in _GLYPHS or box.size >= SCRIPT_SIZE * self.size
        return abs(box.axis - self.axis) < (0.075 if is_full_size else 0.01) * size

    def _is_smaller(self, box: Box) -> bool:
        """There is no size below the script of a script."""
        is_last_size = box.size < 1.06 * self.size < _SMALLEST and abs(box.axis - self.axis) < 0.55 * self.size
        return box.size < SCRIPT_SIZE * self.size or (is_last_size and box.left < self.right + 0.2 * self.size)

    def _is_beside(self, box: Box, base: Box) -> bool:
        size, reach = self.size, 0.75 if base.kind is Kind.OPERATOR else 0.45  # ∫ leans far
        is_near = max(base.left + 0.1 * size, base.right - 0.6 * size) < box.left < self.right + reach * size
        return is_near and base.bottom - 0.5 * size < box.axis < base.top + 0.6 * size


def rows_of(boxes: Iterable[Box]) -> list[Row]:
    rows: list[Row] = []
    for box in boxes:
        if not (rows and rows[-1].takes(box)):
            rows.append(Row(box))
    return rows


def units_of(row: Row, depth: int = 0) -> list[Box]:
    """The bases, each of which now holds its scripts."""
    for base, scripts in row.bases:
        if scripts:
            _hang(base, scripts, depth)
            scripts.clear()
    return [base for base, _ in row.bases]


def row_spans(row: Row) -> list[Span]:
    return formula_spans(units_of(row))


def script_spans(sign: str, row: Row, depth: int = 0) -> list[Span]:
    units = units_of(row, depth + 1)
    if sign == "^" and all(unit.text and not unit.text.strip("′″") and not unit.scripts for unit in units):
        return [Span("'" * (len(unit.text) + unit.text.count("″")), unit.extent) for unit in units]
    return [Span(sign + "{"), *formula_spans(units), Span("}")]


def _hang(base: Box, scripts: Sequence[Box], depth: int) -> None:
    rows = rows_of(scripts)
    by_sign = {"^" if row.axis > base.axis else "_": row for row in rows}
    if len(by_sign) < len(rows) or depth > limits.NESTING:
        base.doubt = _UNCLEAR_SCRIPT
    else:
        spelt = {sign: script_spans(sign, row, depth) for sign, row in by_sign.items()}
        below, above = spelt.get("_", []), spelt.get("^", [])
        base.scripts = [*base.scripts, *below, *above]
    for script in scripts:
        base.cover(script)
    base.right += 0.05 * base.size
