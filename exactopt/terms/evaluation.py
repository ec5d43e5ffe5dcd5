"""Evaluation of trees. A tree is compiled to closures once, since a long run evaluates it thousands of times."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from flint import arb

from exactopt.arithmetic.matrices import Matrix, Value, matrix
from exactopt.arithmetic.operations import FUNCTIONS, divide, is_zero, number, power, solve_linear, transpose
from exactopt.arithmetic.scalars import ELEMENTARY, ONE, compare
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
)

# Takes the scope in which names have their values.
Compiled: TypeAlias = Callable[[Any], Value]
# Compiles the nodes that it knows, names among them, and returns None for the others.
Binder: TypeAlias = Callable[[Term], Compiled | None]

CONSTANTS: dict[Symbol, Callable[[], Value]] = {Symbol("pi"): arb.pi, Symbol("e"): lambda: ELEMENTARY["exp"](ONE)}
ORDERS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ARGUMENTS = {"dot": 2, "min": None, "max": None, "diag": None}


class UnknownName(Undefined):
    def __init__(self, symbol: Symbol) -> None:
        super().__init__(f"'{symbol.name}' has no value")
        self.symbol = symbol


def compile_term(term: Term, bind: Binder) -> Compiled:
    if bound := bind(term):
        return bound
    match term:
        case Number(value):
            return lambda _: value
        case Symbol() if term in CONSTANTS:
            constant = CONSTANTS[term]
            return lambda _: constant()
        case Symbol():
            raise UnknownName(term)
        case Call(function):
            raise UnknownName(function)
        case Group(inside):
            return compile_term(inside, bind)
        case Negation(operand):
            negated = compile_term(operand, bind)
            return lambda scope: -negated(scope)
        case Transpose(operand):
            transposed = compile_term(operand, bind)
            return lambda scope: transpose(transposed(scope))
        case Sum((first, Negation(second) as negation)) if not bind(negation):
            left, right = compile_term(first, bind), compile_term(second, bind)
            return lambda scope: left(scope) - right(scope)
        case Quotient(first, second) | Power(first, second):
            combine = divide if isinstance(term, Quotient) else power
            left, right = compile_term(first, bind), compile_term(second, bind)
            return lambda scope: combine(left(scope), right(scope))
        case Sum(terms):
            return _compile_sum([compile_term(part, bind) for part in terms])
        case Product(factors):
            return _compile_product(factors, bind)
        case Array(rows):
            cells = [[compile_term(entry, bind) for entry in row] for row in rows]
            return lambda scope: matrix([[cell(scope) for cell in row] for row in cells])
        case Function(name) if name not in FUNCTIONS:
            raise Undefined(f"a {name} cannot be evaluated as it stands")
        case Function(name, arguments):
            if _ARGUMENTS.get(name, 1) not in (None, len(arguments)):
                raise Undefined(f"{name} cannot take {len(arguments)} arguments")
            apply, parts = FUNCTIONS[name], [compile_term(argument, bind) for argument in arguments]
            return lambda scope: apply(*(part(scope) for part in parts))


def combined(term: Term, value_of: Callable[[Term], Value]) -> Value:
    """One node's value, from its operands'. For a term that is evaluated once, compiling it all would cost more."""
    if isinstance(term, Negation):
        return -value_of(term.operand)
    if isinstance(term, Group):
        return value_of(term.inside)
    if isinstance(term, Transpose):
        return transpose(value_of(term.operand))
    if isinstance(term, Quotient):
        return divide(value_of(term.top), value_of(term.bottom))
    return compile_term(term, lambda node: None if node is term else lambda _: value_of(node))(None)


def _compile_sum(parts: list[Compiled]) -> Compiled:
    first, *others = parts
    if len(others) == 1:
        second = others[0]
        return lambda scope: first(scope) + second(scope)

    def total(scope: Any) -> Value:
        value = first(scope)
        for part in others:
            value = value + part(scope)
        return value

    return total


def _compile_product(factors: tuple[Term, ...], bind: Binder) -> Compiled:
    match factors:
        case (Power(base, exponent), right) if exponent == MINUS_ONE and not bind(factors[0]):
            system, side = compile_term(base, bind), compile_term(right, bind)
            return lambda scope: solve_linear(system(scope), side(scope))
    parts = [compile_term(factor, bind) for factor in factors]
    if len(parts) == 2:
        first, second = parts
        return lambda scope: first(scope) * second(scope)
    if len(parts) == 3:
        return _compile_triple(*parts)
    return lambda scope: multiply_all([part(scope) for part in parts])


def _compile_triple(first: Compiled, second: Compiled, third: Compiled) -> Compiled:
    def product(scope: Any) -> Value:
        left, middle, right = first(scope), second(scope), third(scope)
        return multiply_all((left, middle, right)) if isinstance(left, Matrix) else left * middle * right

    return product


def multiply_all(values: Sequence[Value]) -> Value:
    """Left to right, except that a column waits for all that follows it.

    So H·y·yᵀ·H costs n² and not n³, and in p·gᵀ·g the inner product is a number.
    """
    waiting, product = [], values[0]
    for value in values[1:]:
        if hasattr(product, "shape") and product.shape[1] == 1 and hasattr(value, "shape") and value.shape[0] == 1:
            waiting.append(product)
            product = value
        else:
            product = product * value
    while waiting:
        product = waiting.pop() * product
    return product


def relation_holds(relation: str, left: Value, right: Value) -> bool:
    """Whether left and right stand in this relation. A bare 0 equals a zero of any shape."""
    if isinstance(left, Matrix) or isinstance(right, Matrix):
        if relation in ("==", "!="):
            return _are_equal(left, right) == (relation == "==")
        left, right = number(left, "the left side"), number(right, "the right side")
    return bool(ORDERS[relation](compare(left, right), 0))


def _are_equal(left: Value, right: Value) -> bool:
    for zero, other in ((left, right), (right, left)):
        if not isinstance(zero, Matrix) and is_zero(zero):
            return is_zero(other)
    return is_zero(left - right)


def evaluate(term: Term, values: Mapping[Symbol, Value] | None = None) -> Value:
    def bind(node: Term) -> Compiled | None:
        return operator.itemgetter(node) if values and isinstance(node, Symbol) and node in values else None

    return compile_term(term, bind)(values)
