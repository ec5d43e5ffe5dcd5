"""Running headers and footers, which would break a chain that goes on overleaf."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Extent, Kind
from exactopt.reading.pdf.text.lines import Line
from exactopt.reading.pdf.text.tables import table_at

_PAGE_NUMBER = re.compile(
    r"(?:page|seite|p[aá]gina)? ?[-–—]? ?(?:\d{1,4}|[ivx]{1,5}) ?(?:(?:of|von|de|/) \d{1,4}|[-–—])?", re.I
)
# The share of the paper's height, at each end, in which they stand.
_MARGIN = 0.2
_ROWS, _UNNUMBERED_PAGES = 2, 3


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
        band = [line for line in lines if outermost - end * line.axis < 2]
        heads_table = any(len(table_at(lines, lines.index(line))) > 2 for line in band[:1])
        if edge - outermost < _MARGIN * (paper.top - paper.bottom) and not heads_table:
            by_height[round(outermost)] += band
    found: set[Line] = set()
    for lines in by_height.values():
        pages = {line.page for line in lines}
        masked = Counter(map(_unnumbered, lines))
        repeats = 2 * sum(count for count in masked.values() if count > 1) >= len(lines) and len(pages) > 1
        is_work = any(map(_holds_work, lines))
        numbers_pages = len(pages) > 1 and all(
            str(line.page) in line.text.split() and not line.is_title for line in lines
        )
        if not is_work and (repeats or numbers_pages) and 2 * len(pages) >= len(leaves) - 1:
            found.update(lines)
        found.update(line for line in lines if _PAGE_NUMBER.fullmatch(line.text))
    return found


def _holds_work(line: Line) -> bool:
    """Rows of a long calculation look alike, and may well stand at the same height on every page."""
    formulas = (unit for stretch in line.stretches if stretch.is_maths for unit in stretch.units)
    return any(unit.kind is Kind.BUILT or unit.text in signs.INFIXES - {"·"} for unit in formulas)


def _unnumbered(line: Line) -> str:
    """Without what may be the page's number. The "Problem 2" that heads page 2 keeps its own."""
    words = line.text.split()
    is_page = [word.isdecimal() and len(word) < 5 and abs(int(word) - line.page) <= _UNNUMBERED_PAGES for word in words]
    return " ".join(
        "" if is_number and not line.is_title else word for word, is_number in zip(words, is_page, strict=True)
    )
