"""The pieces of a formula that a student would work out first, found from the shapes of their values."""

from collections.abc import Hashable, Iterator

from exactopt.arithmetic.operations import shape
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.terms.tree import (
    MINUS_ONE,
    Call,
    Function,
    Negation,
    Power,
    Product,
    Quotient,
    Sum,
    Term,
    Transpose,
    children,
    integer,
    rewrite,
    ungrouped,
)

_NUMBER, _ROW, _COLUMN, _SQUARE = "number", "row", "column", "square"
# Nobody inverts a larger matrix by hand.
_LARGEST_INVERSE = 4


def _kind(frame: Frame, term: Term) -> str:
    """Read off the tree where that is possible, since a product of large matrices is dear."""
    match ungrouped(term):
        case Negation(first) | Quotient(first, _) | Power(first, _) | Sum((first, *_)):
            return _kind(frame, first)
        case Product(factors):
            kinds = [kind for factor in factors if (kind := _kind(frame, factor)) != _NUMBER]
            tall, wide = bool(kinds) and kinds[0] != _ROW, bool(kinds) and kinds[-1] != _COLUMN
        case _:
            tall, wide = (size > 1 for size in shape(frame.value(term)))
    return (_SQUARE if wide else _COLUMN) if tall else _ROW if wide else _NUMBER


def regrouped(frame: Frame, term: Term) -> Term:
    """The same term, in which Hy within HyyᵀH and sᵀy within 2sᵀy are products of their own."""

    def rule(node: Term) -> Term | None:
        if not isinstance(node, Product):
            return None
        factors = [rewrite(factor, rule) for factor in node.factors]
        is_long = sum(_kind(frame, factor) != _NUMBER for factor in factors) > 2
        for pair in ((_SQUARE, _COLUMN), (_ROW, _SQUARE), (_ROW, _COLUMN))[0 if is_long else 2 :]:
            factors = _paired(frame, factors, pair)
        return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    return rewrite(term, rule)


def _paired(frame: Frame, factors: list[Term], pair: tuple[str, str]) -> list[Term]:
    result: list[Term] = []
    for factor in factors:
        if result and (_kind(frame, result[-1]), _kind(frame, factor)) == pair:
            result[-1] = Product((result[-1], factor))
        else:
            result.append(factor)
    return result


def parts_of(frame: Frame, term: Term) -> Iterator[Term]:
    """The outermost parts of a regrouped term, from left to right."""
    inside = term.base if is_squared_length(term) and isinstance(term, Power) else term
    for child in map(ungrouped, children(inside)):
        if _is_part(frame, child, inside):
            yield child
        elif isinstance(child, Negation) and isinstance(inside, Sum):
            yield from parts_of(frame, Sum((child.operand,)))
        else:
            yield from parts_of(frame, child)


def is_squared_length(term: Term) -> bool:
    match term:
        case Power(Function("norm"), exponent):
            return exponent == integer(2)
    return False


def _is_part(frame: Frame, term: Term, parent: Term) -> bool:
    if isinstance(term, Call) or is_squared_length(term):
        return True
    kind = _kind(frame, term)
    match term:
        case Function("norm"):
            return True
        case Power(_, exponent):
            return exponent == MINUS_ONE and kind == _SQUARE and frame.scope.problem.size <= _LARGEST_INVERSE
        case Sum() | Quotient():
            return kind != _NUMBER
        case Product(factors) if kind == _NUMBER:
            return _kind(frame, factors[0]) == _ROW
        case Product():
            return isinstance(parent, Sum if kind == _SQUARE else Product)
    return False


def identity_of(frame: Frame, term: Term) -> Hashable:
    """The same for sᵀy and yᵀs, and for Hy and yᵀH, since every matrix of a method is symmetric."""
    if isinstance(term, Product) and len(term.factors) == 2 and _kind(frame, term) != _SQUARE:
        return frozenset(factor.operand if isinstance(factor, Transpose) else factor for factor in term.factors)
    return term
