"""Building a page's structures from the inside out."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from statistics import mode
from typing import NamedTuple

from exactopt.reading.pdf.boxes import Box, Extent, Kind
from exactopt.reading.pdf.ink.drawing import Drawing
from exactopt.reading.pdf.ink.operations import Allowance
from exactopt.reading.pdf.maths.bars import read_bar
from exactopt.reading.pdf.maths.commas import commas_over_points
from exactopt.reading.pdf.maths.fences import fence_pairs, read_cases, read_pair
from exactopt.reading.pdf.maths.joining import joined
from exactopt.reading.pdf.maths.rows import Row, rows_of
from exactopt.reading.pdf.maths.stacks import stack, takes_stack
from exactopt.reading.pdf.maths.strip import Strip

# In points.
_TOUCH, _LEAST_BODY = 1.0, 10.0


class Assembly(NamedTuple):
    """A page's lines in drawing order, and the level rules that belong to no formula."""

    rows: list[Row]
    rules: list[Extent]
    commas_over_points: int


def assembled(drawing: Drawing, allowance: Allowance) -> Assembly:
    frames = _frames(drawing)
    rules = [rule.extent for rule in drawing.boxes if rule in frames]
    boxes = joined([box for box in drawing.boxes if box not in frames])
    _doubt_crossed(boxes, drawing.sketches, allowance)
    strip, balance = Strip(boxes, allowance), commas_over_points(boxes)
    body = mode(box.size for box in boxes) if boxes else 0
    for box in boxes:
        if box.kind is Kind.OPERATOR:
            box.size = min(box.size, max(body, _LEAST_BODY))  # Times and Palatino enlarge a small ∑
        if takes_stack(box) and box in strip:
            stack(box, strip)

    def bar(rule: Box) -> None:
        if not read_bar(rule, strip):
            rules.append(rule.extent)

    # What holds another structure is wider than it, or is a bar and just as wide.
    steps: list[tuple[float, tuple[Box, ...], Callable[[], None]]] = [
        *((box.width + _TOUCH, (box,), partial(bar, box)) for box in strip if box.kind is Kind.RULE),
        *((pair[1].right - pair[0].left, pair, partial(read_pair, *pair, strip)) for pair in fence_pairs(strip)),
    ]
    for _, parts, step in sorted(steps, key=itemgetter(0)):
        if all(part in strip for part in parts):
            step()
    for box in reversed(list(strip)):
        if box.kind is Kind.FENCE and box.text == "{":
            read_cases(box, strip)
        elif box.kind is Kind.RADICAL:
            box.doubt = "it is unclear how far a root reaches"
    return Assembly(rows_of(strip), rules, balance)


def _frames(drawing: Drawing) -> set[Box]:
    """The rules that end at an upright one, as those of a box or a grid do."""
    ends = {
        (round((upright.left + upright.right) / 2 / _TOUCH) + across, round(y / _TOUCH) + up)
        for upright in drawing.uprights
        for y in (upright.bottom, upright.top)
        for across in (-1, 0, 1)
        for up in (-1, 0, 1)
    }
    rules = (box for box in drawing.boxes if box.kind is Kind.RULE)
    return {rule for rule in rules if (round(rule.left / _TOUCH), round(rule.axis / _TOUCH)) in ends}


def _doubt_crossed(boxes: list[Box], sketches: list[Extent], allowance: Allowance) -> None:
    """A short slanted stroke cancels what it crosses."""
    strokes = [each for each in sketches if 4 < each.top - each.bottom < 40 and each.right - each.left < 150]
    for stroke in strokes[: allowance.page // (len(boxes) // 8 + 1) // 2]:
        for box in boxes:
            if stroke.bottom < box.axis < stroke.top and stroke.left < box.centre < stroke.right:
                box.doubt = "a stroke crosses it"
