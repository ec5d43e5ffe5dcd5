"""Numbers, vectors and matrices in any dimension, and the shape of a term whose letters have theirs."""

from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from itertools import repeat
from typing import TypeAlias, TypeVar

from exactopt.algebra.letters import Family, differentiated, family
from exactopt.errors import ShapeError
from exactopt.terms.tree import (
    DERIVATIVE,
    Array,
    Call,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    children,
    ungrouped,
)


class Shape(Enum):
    SCALAR = "a number"
    COLUMN = "a vector"
    ROW = "a row"
    MATRIX = "a matrix"

    __hash__ = object.__hash__  # Enum's own is slow


SCALAR, COLUMN, ROW, MATRIX = Shape
TRANSPOSED = {SCALAR: SCALAR, COLUMN: ROW, ROW: COLUMN, MATRIX: MATRIX}
Shapes: TypeAlias = Mapping[Family, Shape]
_Factor = TypeVar("_Factor")
_PRODUCTS = {
    (MATRIX, MATRIX): MATRIX,
    (MATRIX, COLUMN): COLUMN,
    (ROW, MATRIX): ROW,
    (ROW, COLUMN): SCALAR,
    (COLUMN, ROW): MATRIX,
}
_MEASURES = ("abs", "norm", "norm1", "norminf")


def product_shape(left: Shape, right: Shape) -> Shape | None:
    return right if left == SCALAR else left if right == SCALAR else _PRODUCTS.get((left, right))


def shape_of_size(height: int, width: int) -> Shape:
    return (SCALAR if width == 1 else ROW) if height == 1 else COLUMN if width == 1 else MATRIX


def is_bare_zero(term: Term) -> bool:
    return isinstance(inside := ungrouped(term), Number) and inside.value == 0


def multiplied(
    factors: Iterable[_Factor], dots: frozenset[int], times: Callable[[_Factor, _Factor, bool], _Factor | None]
) -> _Factor:
    """A product as people read it: a factor that does not fit waits for what follows, as A does in A·gᵀ·g.

    `times` is told whether a sign stands between its operands, and gives None if they do not fit.
    """
    waiting: list[tuple[_Factor, bool]] = []
    for place, factor in enumerate(factors):
        dotted = place in dots
        while waiting and (product := times(waiting[-1][0], factor, dotted)) is not None:
            factor, dotted = product, waiting.pop()[1]
        waiting.append((factor, dotted))
    if len(waiting) > 1:
        raise ShapeError("the factors of a product do not fit")
    return waiting[0][0]


def shape_of(term: Term, shapes: Shapes) -> Shape | None:
    """None if it is open, for a bare 0 or for want of a letter's shape. Raises ShapeError if the term has none."""
    if type(term) is Symbol:
        return shapes.get(family(term))
    if type(term) is Number:
        return SCALAR if term.value else None
    parts = list(map(shape_of, children(term), repeat(shapes)))
    if type(term) is Product:
        known = list(filter(None, parts))
        return multiplied(known, term.dots, _times) if len(known) == len(parts) else None
    if type(term) in (Sum, Negation, Group):
        return _common(parts)
    match term:
        case Transpose(operand):
            _require(parts[0] != SCALAR or not isinstance(operand, Symbol))
            return parts[0] and TRANSPOSED[parts[0]]
        case Quotient():
            _common([parts[1], SCALAR])
        case Power():
            _common([parts[1], SCALAR])
            _require(parts[0] not in (COLUMN, ROW))
        case Array(rows, inline):
            _common([*parts, SCALAR])
            shape = shape_of_size(len(rows), len(rows[0]))
            return COLUMN if inline and shape == ROW else shape
        case Function(name):
            return _function(name, parts)
        case Call(function):
            own, order = shapes.get(family(function)), differentiated(function)[1]
            if order and len(parts) == 1 and parts[0] == COLUMN:
                _require(own != SCALAR and (order == 1 or own != COLUMN))
            return own
    return parts[0]


def _times(left: Shape, right: Shape, dotted: bool) -> Shape | None:
    return SCALAR if dotted and left == right == COLUMN else product_shape(left, right)


def _function(name: str, parts: list[Shape | None]) -> Shape | None:
    if name == "sqrt":
        _require(parts[0] not in (COLUMN, ROW))
        return parts[0]
    if name == DERIVATIVE:
        if parts[1] in (SCALAR, None):
            return parts[1] and parts[0]
        _common([parts[0], SCALAR])
        return _common([parts[1], COLUMN])
    if name == "diag":
        _require(MATRIX not in parts)
        return MATRIX
    if name in ("det", "trace", "dot"):
        _common([*parts, COLUMN if name == "dot" else MATRIX])
    elif name not in _MEASURES:
        _common([*parts, SCALAR])
    return SCALAR


def _common(parts: list[Shape | None]) -> Shape | None:
    known = set(filter(None, parts))
    _require(len(known) <= 1)
    return known.pop() if known else None


def _require(condition: bool) -> None:
    if not condition:
        raise ShapeError("the shapes do not fit")
