"""A value in the fullest form that fits the page."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from exactopt.arithmetic.lengths import length
from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries, is_exact, shape, transpose
from exactopt.arithmetic.radicals import Radical
from exactopt.render.derivation.calculations.substitution import LARGEST_OPERAND
from exactopt.render.maths.numbers import Style, Written, is_known, is_symbolic, written
from exactopt.terms.tree import Array, Number, Product, Quotient, Symbol, Term, Transpose, walk

_TALLEST = 20
# From this many digits on, a fraction no longer shows its size.
_OPAQUE_DIGITS = 4
_DOTS, _ACROSS, _DOWN, _DIAGONAL = map(Symbol, ("dots", "cdots", "vdots", "ddots"))
ELLIPSES = frozenset({_DOTS, _ACROSS, _DOWN, _DIAGONAL})


def in_decimals(style: Style) -> Style:
    return replace(style, longest=0, decimals=False)


def result_sides(value: Value, style: Style, fits: Callable[[Term], bool]) -> list[Written]:
    """The value, and after a radical or a long fraction its decimal. Nothing if no digit of it is sure."""
    if not is_known(value):
        return []
    if is_symbolic(value):
        return [written(value, style)]
    for form in _forms(value, style):
        if fits(form.term):
            break
    if form.exact and max(shape(value)) <= LARGEST_OPERAND and _is_opaque(value, form.term):
        decimal = written(value, in_decimals(style))
        return [form, decimal] if fits(decimal.term) else [form]
    return [form]


def _is_opaque(value: Value, term: Term) -> bool:
    if not is_exact(value) or shape(value)[1] > 1 or (isinstance(value, fmpq) and value.p == 1):
        return False
    denominators = (node.bottom for node in walk(term) if isinstance(node, Quotient))
    long = any(isinstance(bottom, Number) and length(bottom.value) >= _OPAQUE_DIGITS for bottom in denominators)
    return long or any(isinstance(entry, Radical) for entry in entries(value))


def _forms(value: Value, style: Style) -> Iterator[Written]:
    height, width = shape(value)
    for attempt in (style, in_decimals(style), in_decimals(Style())) if height <= _TALLEST else ():
        if width == 1 and height > LARGEST_OPERAND:
            yield _as_row(written(transpose(value), attempt))
        yield written(value, attempt)
    if isinstance(value, Matrix):
        for count in range(max(1, min(3, height - 2)), 0, -1):
            yield _corner(value, count, Style(longest=_OPAQUE_DIGITS, decimals=style.decimals))


def _as_row(row: Written) -> Written:
    if isinstance(row.term, Product):
        scale, whole = row.term.factors
        return row._replace(term=Product((scale, Transpose(whole))))
    return row._replace(term=Transpose(row.term))


def _corner(value: Matrix, count: int, style: Style) -> Written:
    """The first entries of a matrix, or those and the last of a vector."""
    rows = value.rows()
    corner = [[written(entry, style) for entry in row[:count]] for row in rows[:count]]
    exact = all(cell.exact for row in corner for cell in row)
    if value.shape[1] == 1:
        last = written(rows[-1][0], style)
        listed = (*(row[0].term for row in corner), _DOTS, last.term)
        return Written(Transpose(Array((listed,), inline=True)), exact and last.exact)
    body = tuple((*(cell.term for cell in row), _ACROSS) for row in corner)
    return Written(Array((*body, (*[_DOWN] * count, _DIAGONAL))), exact)
