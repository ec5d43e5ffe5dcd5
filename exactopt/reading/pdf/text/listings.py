"""Lines of a program or of its output. Their = assigns or labels, and is nobody's calculation."""

from collections.abc import Sequence
from itertools import groupby

from exactopt.reading.pdf.boxes import Box, Kind

# A listing may have this many lines in a row that could as well be text.
_LONGEST_LULL = 4


def are_code(lines: Sequence[Sequence[Box]]) -> list[bool]:
    runs = [(verdict, len(list(run))) for verdict, run in groupby(map(_is_code, lines))]
    found: list[bool] = []
    for position, (verdict, length) in enumerate(runs):
        is_amid_code = 0 < position < len(runs) - 1 and runs[position - 1][0] and runs[position + 1][0]
        found += [bool(verdict or (verdict is None and is_amid_code and length <= _LONGEST_LULL))] * length
    return found


def _is_code(units: Sequence[Box]) -> bool | None:
    """None if it could be either. A listing's line numbers, keywords and minus signs may come from other fonts."""
    if any(unit.spans or unit.scripts or (unit.face.is_maths and unit.kind is Kind.LETTERS) for unit in units):
        return False
    runs = [unit for unit in units if unit.kind in (Kind.LETTERS, Kind.DIGITS) and not unit.face.mono]
    typed = sum(len(unit.text) for unit in units if unit.face.mono) + sum(
        len(unit.text) for unit in runs if _is_spread(unit)
    )
    loose = sum(
        unit.kind is Kind.LETTERS and len(unit.text) == 1 and not (unit.face.italic or unit.face.bold) for unit in runs
    )
    words = sum(
        len(unit.text) for unit in runs if unit.kind is Kind.LETTERS and len(unit.text) > 1 and not _is_spread(unit)
    )
    is_numbered = len(units) > 1 and units[0].kind is Kind.DIGITS and units[0].size < 0.8 * units[1].size
    if is_numbered or (typed + loose > words and (typed > 0 or loose > 3)):
        return True
    return False if words > 25 or (words and units[0].face.bold and units[-1].face.bold) else None


def _is_spread(unit: Box) -> bool:
    return unit.spread > 0 and unit.spread == len(unit.text) - 1 and not unit.face.italic
