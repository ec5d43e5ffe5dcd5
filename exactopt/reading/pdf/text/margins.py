"""Running headers and footers, which would break a chain that goes on overleaf."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from exactopt.reading.pdf.boxes import Extent
from exactopt.reading.pdf.text.lines import Line

_PAGE_NUMBER = re.compile(
    r"(?:page|seite|p[aá]gina)? ?[-–—]? ?(?:\d{1,4}|[ivx]{1,5}) ?(?:(?:of|von|de|/) \d{1,4}|[-–—])?", re.I
)
# The share of the paper's height, at each end, in which they stand.
_MARGIN = 0.2
_ROWS = 2


class Leaf(NamedTuple):
    paper: Extent
    lines: list[Line]


def without_margins(leaves: Sequence[Leaf]) -> list[Line]:
    running: set[Line] = set()
    for end in (1, -1):
        for _ in range(_ROWS):
            running |= _running(leaves, end, running)
    return [line for leaf in leaves for line in leaf.lines if line not in running]


def _running(leaves: Sequence[Leaf], end: int, gone: set[Line]) -> set[Line]:
    by_height: dict[int, list[Line]] = defaultdict(list)
    for paper, all_lines in leaves:
        lines = [line for line in all_lines if line not in gone]
        outermost = max((end * line.axis for line in lines), default=0)
        edge = paper.top if end > 0 else -paper.bottom
        if edge - outermost < _MARGIN * (paper.top - paper.bottom):
            by_height[round(outermost)] += [line for line in lines if outermost - end * line.axis < 2]
    found: set[Line] = set()
    for lines in by_height.values():
        pages = {line.page for line in lines}
        masked = Counter(re.sub(r"\d+", "0", line.text) for line in lines if not line.is_title)
        masked += Counter(line.text for line in lines if line.is_title)
        repeats = 2 * sum(count for count in masked.values() if count > 1) >= len(lines) and len(pages) > 1
        is_work = any(line.has_maths and "=" in line.text for line in lines)
        numbers_pages = len(pages) > 1 and all(
            str(line.page) in line.text.split() and not line.is_title for line in lines
        )
        if not is_work and (repeats or numbers_pages) and 2 * len(pages) >= len(leaves) - 1:
            found.update(lines)
        found.update(line for line in lines if _PAGE_NUMBER.fullmatch(line.text))
    return found
