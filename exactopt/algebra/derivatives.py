"""The derivative of a term by a scalar. Products keep their order, so it serves for vectors and matrices too."""

from collections.abc import Callable, Mapping
from functools import cache

from exactopt.errors import Undefined
from exactopt.terms.tree import (
    MINUS_ONE,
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
    as_integer,
    integer,
    rewrite,
    ungrouped,
)
from exactopt.terms.typed import parse_typed

# The derivative of a call, given the change in its arguments as one column.
ChainRule = Callable[[Call, Term], Term]

_ZERO, _ONE = integer(0), integer(1)
_SLOPES = {
    "exp": "exp(u)",
    "log": "1/u",
    "sqrt": "1/(2*sqrt(u))",
    "sin": "cos(u)",
    "cos": "-sin(u)",
    "tan": "1/cos(u)^2",
    "asin": "1/sqrt(1 - u^2)",
    "acos": "-1/sqrt(1 - u^2)",
    "atan": "1/(1 + u^2)",
    "sinh": "cosh(u)",
    "cosh": "sinh(u)",
    "tanh": "1 - tanh(u)^2",
}


def derivative(term: Term, variable: Symbol, chain_rule: ChainRule | None = None) -> Term | None:
    """None stands for a zero of any shape. Raises Undefined for a function that has no derivative."""
    return derivative_along(term, {variable: _ONE}, chain_rule)


def derivative_along(term: Term, directions: Mapping[Symbol, Term], chain_rule: ChainRule | None) -> Term | None:
    """As each variable moves in its direction."""

    def slope(node: Term) -> Term | None:
        if isinstance(node, Symbol):
            return directions.get(node)
        match node:
            case Number():
                return None
            case Group(inside):
                return slope(inside)
            case Negation(operand) | Transpose(operand):
                return (inner := slope(operand)) and type(node)(inner)
            case Sum(terms):
                return _sum(*map(slope, terms))
            case Product(factors, dots):
                parts = [(place, part) for place, part in enumerate(map(slope, factors)) if part]
                if dots:
                    # A dot between two vectors is their inner product.
                    kept = ((*factors[:place], part, *factors[place + 1 :]) for place, part in parts)
                    return _sum(*(Product(each, dots) for each in kept))
                return _sum(*(_product(*factors[:place], part, *factors[place + 1 :]) for place, part in parts))
            case Quotient(top, bottom):
                above, below = slope(top), _product(top, slope(bottom))
                falling = below and Negation(Quotient(below, Power(bottom, integer(2))))
                return _sum(above and Quotient(above, bottom), falling)
            case Power(base, exponent):
                return of_power(base, exponent)
            case Array(rows):
                table = tuple(tuple(slope(entry) or _ZERO for entry in row) for row in rows)
                return Array(table, node.inline) if any(entry is not _ZERO for row in table for entry in row) else None
            case Function():
                return of_function(node)
        change = slope(node.arguments[0] if len(node.arguments) == 1 else Array(tuple((a,) for a in node.arguments)))
        if change is not None and chain_rule is None:
            raise Undefined(f"the derivative of {node.function.name} is not known")
        return chain_rule(node, change) if chain_rule and change else None

    def of_power(base: Term, exponent: Term) -> Term | None:
        whole = Power(base, exponent)
        if exponent == MINUS_ONE:
            return (change := _product(whole, slope(base), whole)) and Negation(change)
        if isinstance(length := ungrouped(base), Function) and length.name == "norm" and as_integer(exponent) == 2:
            return slope(Function("dot", length.arguments * 2))
        lower = integer(times - 1) if (times := as_integer(exponent)) is not None else Sum((exponent, MINUS_ONE))
        lowered = _ONE if lower == _ZERO else base if lower == _ONE else Power(base, lower)
        growth = _ONE if base == Symbol("e") else Function("log", (base,))
        return _sum(_product(exponent, lowered, slope(base)), _product(whole, growth, slope(exponent)))

    def of_function(node: Function) -> Term | None:
        first, *others = node.arguments
        if node.name == "derivative" and isinstance(others[0], Symbol):
            return (inner := derivative(first, others[0], chain_rule)) and slope(inner)
        changes = list(map(slope, node.arguments))
        if not any(changes):
            return None
        if node.name == "dot":
            left, right = changes
            return _sum(left and Function("dot", (left, others[0])), right and Function("dot", (first, right)))
        if node.name in ("trace", "entry") and changes[0]:
            return Function(node.name, (changes[0], *others))
        if node.name in ("norm", "abs") and changes[0]:
            return Quotient(Function("dot", (first, changes[0])), node)
        if node.name not in _SLOPES:
            raise Undefined(f"{node.name} has no derivative")
        return _product(rewrite(_slope_of(node.name), lambda u: Group(first) if u == Symbol("u") else None), changes[0])

    return slope(term)


@cache
def _slope_of(name: str) -> Term:
    return parse_typed(_SLOPES[name])


def _sum(*terms: Term | None) -> Term | None:
    kept = tuple(filter(None, terms))
    return Sum(kept) if len(kept) > 1 else kept[0] if kept else None


def _product(*factors: Term | None) -> Term | None:
    if not all(factors):
        return None
    kept = tuple([factor for factor in factors if factor and (type(factor) is not Number or factor != _ONE)])
    return Product(kept) if len(kept) > 1 else kept[0] if kept else _ONE
