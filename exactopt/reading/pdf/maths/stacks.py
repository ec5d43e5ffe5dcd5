"""What is written straight above or below a sign: the limits of ∑ and min, a note on =, the label of a brace."""

from functools import partial

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import SCRIPT_SIZE, Box, Kind, Span
from exactopt.reading.pdf.maths.rows import Row, row_spans, rows_of, script_spans
from exactopt.reading.pdf.maths.spelling import spans_of
from exactopt.reading.pdf.maths.strip import Strip


def takes_stack(box: Box) -> bool:
    return box.kind in (Kind.OPERATOR, Kind.BRACE) or box.text in signs.RELATION_SIGNS or box.text in signs.LIMIT_WORDS


def stack(base: Box, strip: Strip) -> None:
    if base.kind is Kind.BRACE:
        _drop_brace(base, strip)
        return
    for sign, rows in _stacked_on(base, strip):
        boxes = [box for row in rows for box in row.boxes]
        if base.text in signs.RELATION_SIGNS:
            note = [span for row in rows for span in row_spans(row)]
            base.spans = [Span("\\overset{", base.extent), *note, Span("}{"), *spans_of(base), Span("}")]
        else:
            base.scripts = [*base.scripts, *script_spans(sign, rows[0])]
            base.doubt = "its limits take several rows" if len(rows) > 1 else base.doubt
        for box in boxes:
            base.cover(box)


def _drop_brace(brace: Box, strip: Strip) -> None:
    pieces = strip.after(
        brace, lambda box: box.kind in (Kind.BRACE, Kind.RULE) and abs(box.axis - brace.axis) < 0.6 * brace.size
    )
    strip.remove(pieces)
    for piece in pieces:
        brace.cover(piece)
    _stacked_on(brace, strip)
    strip.remove([brace])


def _stacked_on(base: Box, strip: Strip) -> list[tuple[str, list[Row]]]:
    """They leave the strip. One may be drawn between the base and the other."""
    size, found = base.size, dict[str, list[Row]]()
    heights = {
        "_": (base.bottom - 2.2 * size, min(base.bottom, base.axis - 0.4 * size)),
        "^": (max(base.top - 0.15 * size, base.axis + 0.3 * size), base.top + 2.2 * size),
    }
    for sign in "_^_":
        fits = partial(_is_between, *heights[sign], size)
        run = _centred(strip.after(base, fits), base) or _centred(strip.before(base, fits)[::-1], base)[::-1]
        if run and sign not in found:
            strip.remove(run)
            found[sign] = rows_of(run)
    return sorted(found.items(), reverse=True)


def _is_between(low: float, high: float, size: float, box: Box) -> bool:
    return low < box.axis < high and box.size < SCRIPT_SIZE * size and box.kind is not Kind.RULE


def _centred(run: list[Box], base: Box) -> list[Box]:
    """The longest start of the run that is centred on the base."""
    left, right, length = base.centre, base.centre, 0
    for count, box in enumerate(run, 1):
        left, right = min(left, box.left), max(right, box.right)
        if abs((left + right) / 2 - base.centre) < 0.15 * base.size:
            length = count
    return run[:length]
