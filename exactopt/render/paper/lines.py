"""Breaking a paper's mathematics into lines that fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from exactopt.render.maths.boxes import (
    DISPLAY,
    INLINE,
    Box,
    Fenced,
    FractionBox,
    Glyph,
    Root,
    Row,
    Scripts,
    row,
    text_width,
    width,
)
from exactopt.render.maths.layout import GAP, TIMES, layout, relation_sign
from exactopt.render.paper.blocks import Display, Table, Text, TypesetChain
from exactopt.terms.tree import MINUS_ONE, Relation, Term

INDENT = 1.0
_PUNCTUATION, _SIGN, _COLUMN_GAP = 0.5, 1.4, 1.2
# A first side wider than this share of the line gets a line of its own.
_LEFT_SHARE = 0.4
_NOTHING = Row(())


class Line(NamedTuple):
    """A row of an alignment, `indented` if it goes on with the side above. `room` is what `right` may take."""

    left: Box
    right: Box
    indented: bool
    room: float
    reason: Text = ()

    @property
    def continues_chain(self) -> bool:
        return self.left == _NOTHING and not self.indented

    @property
    def overflows(self) -> bool:
        return width(self.right) > self.room + _PUNCTUATION


def inline_box(maths: Term | Relation | TypesetChain) -> Box:
    if not isinstance(maths, TypesetChain):
        return layout(maths)
    links = (part for link in maths.links for part in (relation_sign(link.sign), layout(link.side)))
    return row(layout(maths.first), *links)


def cell_width(text: Text, *, roomy: bool = False) -> float:
    style = DISPLAY if roomy else INLINE
    return sum(text_width(span) if isinstance(span, str) else width(inline_box(span), style) for span in text)


def table_width(table: Table) -> float:
    columns = zip(table.header, *table.rows, strict=True)
    return sum(max(cell_width(cell, roomy=table.roomy) for cell in column) + _COLUMN_GAP for column in columns)


def _left_width(first: Term, page: float) -> float:
    return own if (own := width(layout(first))) <= _LEFT_SHARE * page else 0.0


def fits(first: Term, side: Term, page: float, most_lines: int | None = None) -> bool:
    """Whether a side of a chain can be set with no break inside brackets or fractions."""
    left, sign, box = _left_width(first, page), relation_sign("=="), layout(side)
    room = page - left - _PUNCTUATION
    if width(sign) + width(box) <= room:
        return True
    if any(width(piece) > room - INDENT - _SIGN for piece in _pieces(sign, _parts(box, room - INDENT, False))):
        return False
    return most_lines is None or len(_broken(sign, box, room)) <= most_lines


def alignments(display: Display, page: float) -> list[list[Line]]:
    """One alignment, or several where a long left side and a wide right side cannot share it."""
    endings = ["," if display.ending else ""] * (len(display.chains) - 1) + [display.ending]
    pairs = list(zip(display.chains, endings, strict=True))
    if display.side_by_side:
        parts = [part for chain, ending in pairs for part in (GAP, inline_box(chain), Glyph("sign", ending))]
        if width(whole := row(*parts[1:])) <= page:
            return [[Line(_NOTHING, whole, False, page)]]
    groups: list[list[tuple[TypesetChain, str]]] = []
    for pair in pairs:
        if groups and _can_share([*groups[-1], pair], page):
            groups[-1].append(pair)
        else:
            groups.append([pair])
    return [_aligned(group, page) for group in groups]


def _widest_left(group: list[tuple[TypesetChain, str]], page: float) -> float:
    return max(_left_width(chain.first, page) for chain, _ in group)


def _can_share(group: list[tuple[TypesetChain, str]], page: float) -> bool:
    """Whether the widest left side forces no break on a side that would otherwise fit its line."""
    widest = _widest_left(group, page)
    room = page - widest - _PUNCTUATION - _SIGN
    for chain, _ in group:
        own = _left_width(chain.first, page)
        sides = [link.side for link in chain.links] + ([] if own else [chain.first])
        if own < widest and any(width(layout(side)) > room for side in sides):
            return False
    return True


def _aligned(group: list[tuple[TypesetChain, str]], page: float) -> list[Line]:
    left_width = _widest_left(group, page)
    return [line for chain, ending in group for line in _lines(chain, ending, page, left_width)]


def _lines(chain: TypesetChain, ending: str, page: float, left_width: float) -> list[Line]:
    room, first = page - left_width - _PUNCTUATION, layout(chain.first)
    beside = bool(chain.links) and _left_width(chain.first, page) > 0
    lines = [] if beside else _broken(_NOTHING, first, room)
    may_join = len(lines) == 1 and len(chain.links) == 1
    for link in chain.links:
        sign, side = relation_sign(link.sign), layout(link.side)
        if may_join and not link.reason and width(joined := row(lines[-1].right, sign, side)) <= room:
            lines[-1] = lines[-1]._replace(right=joined)
        else:
            lines += _broken(sign, side, room)
            may_join = not lines[-1].indented and not link.reason
            lines[-1] = lines[-1]._replace(reason=link.reason)
    lines[0] = lines[0]._replace(left=first if beside else _NOTHING)
    if ending:
        lines[-1] = lines[-1]._replace(right=row(lines[-1].right, Glyph("sign", ending)))
    return lines


def _broken(sign: Box, side: Box, room: float) -> list[Line]:
    if width(whole := row(sign, side)) <= room:
        return [Line(_NOTHING, whole, False, room)]
    first, *others = _pieces(sign, _parts(side, room - INDENT - 3 * _SIGN, True))
    lines = [Line(_NOTHING, first, False, room)]
    for piece in others:
        if width(joined := row(lines[-1].right, piece)) <= lines[-1].room:
            lines[-1] = lines[-1]._replace(right=joined)
        else:
            start, *rest = piece.parts
            is_product = isinstance(start, Glyph) and start.kind == "join"
            lines.append(Line(_NOTHING, row(TIMES if is_product else start, *rest), True, room - INDENT))
    return lines


def _pieces(sign: Box, parts: Iterator[Box]) -> list[Row]:
    """Runs of boxes that stay together. Each starts with a sign before which the line may break."""
    pieces = [[sign]]
    for part in parts:
        if isinstance(part, Glyph) and part.kind in ("operator", "join"):
            pieces.append([])
        pieces[-1].append(part)
    return [Row(tuple(piece)) for piece in pieces]


def _parts(box: Box, room: float, inside_brackets: bool) -> Iterator[Box]:
    """The box, taken apart only as far as is needed for each part to fit."""
    opened = None if width(box) <= room else box if isinstance(box, Row) else _opened(box) if inside_brackets else None
    if opened is None:
        yield box
    else:
        for part in opened.parts:
            yield from _parts(part, room, inside_brackets)


def _opened(box: Box) -> Row | None:
    """The same mathematics in a form that may run over several lines."""
    match box:
        case Fenced(inside, opener, closer):
            return Row((Glyph("big", opener), inside, Glyph("big", closer)))
        case Scripts(Fenced() as base) if opened := _opened(base):
            return Row((*opened.parts[:-1], replace(box, base=opened.parts[-1])))
        case FractionBox(top, bottom):
            return Row((Fenced(top), TIMES, Scripts(Fenced(bottom), above=layout(MINUS_ONE))))
        case Root(inside):
            half = row(Glyph("number", "1"), Glyph("sign", "/"), Glyph("number", "2"))
            return Row((Scripts(Fenced(inside), above=half),))
    return None
