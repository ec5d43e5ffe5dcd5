"""TeX sets 0,5 and 0, 5 alike. Which is meant depends on whether the document writes decimal commas."""

from collections.abc import Sequence

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, Span, gap

# Each is told by its identity. In a document that writes decimal commas, it becomes the second of its pair.
_UNSURE_SPACE, _UNSURE_COMMA = Span(" "), Span(", ")
_AS_DECIMAL = {id(_UNSURE_SPACE): Span(""), id(_UNSURE_COMMA): Span("{,}")}
# In ems: no room at all, as {,} leaves, and no more than TeX adds by itself.
_NONE, _AUTOMATIC = 0.05, 0.2
# In points.
_LARGEST_SCRIPT = 9.2


def is_between_digits(units: Sequence[Box], position: int) -> bool:
    if units[position].text != "," or not 0 < position < len(units) - 1:
        return False
    whole, comma, fraction = units[position - 1 : position + 2]
    are_digits = whole.kind is fraction.kind is Kind.DIGITS and not whole.scripts
    return are_digits and abs(gap(whole, comma)) < _NONE and gap(comma, fraction) < _AUTOMATIC


def comma_spans(units: Sequence[Box], position: int) -> list[Span]:
    """TeX adds no room in a script, nor after a comma that was typed in a sentence."""
    comma = units[position]
    if _is_small_decimal(units[position - 1].text, units[position + 1].text):
        return [_UNSURE_COMMA]
    if gap(comma, units[position + 1]) >= _NONE:
        return [Span(",", comma.extent), _UNSURE_SPACE]
    is_braced = comma.size > _LARGEST_SCRIPT and any(unit.face.is_maths for unit in units)
    return [Span("{,}" if is_braced else ",", comma.extent)]


def as_decimal(span: Span) -> Span:
    return _AS_DECIMAL.get(id(span), span)


def commas_over_points(boxes: Sequence[Box]) -> int:
    """How many more of the numbers have a comma that can hardly part a list than have a decimal point."""
    balance = 0
    for position in range(2, len(boxes) - 1):
        mark = boxes[position]
        if mark.text == ",":
            balance += is_between_digits(boxes, position) and _is_decimal_mark(boxes, position)
        elif mark.text == ".":
            balance -= boxes[position - 1].text == "0" and _touch(mark, boxes[position + 1])
    return balance


def _is_decimal_mark(boxes: Sequence[Box], position: int) -> bool:
    before, whole, fraction = (boxes[position + step].text for step in (-2, -1, 1))
    after = boxes[position + 2 : position + 4]
    if before in (",", ".") or (len(after) == 2 and after[0].text in (",", ".") and _touch(after[0], after[1])):
        return False
    is_value = before in ("=", "≈") and len(whole) < 3 and (len(fraction) > 3 or whole == "0")
    is_small = _is_small_decimal(whole, fraction) and before not in signs.OPENERS
    is_factor = whole == "0" and before in ("·", "⋅", "×")
    return is_factor or (len(fraction) > 1 and (fraction[0] == "0" or is_value or is_small))


def _touch(mark: Box, digits: Box) -> bool:
    return digits.kind is Kind.DIGITS and abs(gap(mark, digits)) < _AUTOMATIC


def _is_small_decimal(whole: str, fraction: str) -> bool:
    """As 0,125 is. An interval such as (0, 100) ends in a zero."""
    return whole == "0" and len(fraction) > 2 and fraction[-1] != "0"
