"""One trial: values for the free letters, drawn when first needed, and the value of any term there."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq

from exactopt.algebra.gradients import Functions, along_directions, derivative_at, spelt_out
from exactopt.algebra.letters import IDENTITY, differentiated, family, plain
from exactopt.algebra.shapes import SCALAR, Shapes, multiplied
from exactopt.arithmetic.matrices import Matrix, Value, identity
from exactopt.arithmetic.operations import (
    FUNCTIONS,
    as_column,
    bits,
    inner,
    inverse,
    is_zero,
    power,
    shape,
)
from exactopt.arithmetic.scalars import to_ball
from exactopt.errors import LimitError, ShapeError, Undefined
from exactopt.records import record
from exactopt.terms.evaluation import CONSTANTS, combined
from exactopt.terms.text import symbol_text, value_text
from exactopt.terms.tree import (
    DERIVATIVE,
    Array,
    Call,
    Function,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    Term,
    ungrouped,
)

_HALF, _PI = fmpq(1, 2), Symbol("pi")
_APPLICATIONS = (Power, Function, Call, Array)
_MOST_BITS = 20_000
_MOST_NESTED_CALLS = 4
# The root of a longer number takes too long to keep exact.
_EXACT_ROOT_BITS = 10


class OutOfWork(Exception):
    """No LimitError, since that only ends one trial."""


@record(frozen=False, slots=True)
class Budget:
    """How many more nodes may be evaluated."""

    left: int

    def spend(self) -> None:
        self.left -= 1
        if self.left < 0:
            raise OutOfWork


class Unknown(NamedTuple):
    """A free letter, or the value of a function without a formula `at` some arguments."""

    letter: Symbol
    at: str = ""

    def __str__(self) -> str:
        return symbol_text(self.letter) + (f"({self.at})" if self.at else "")


_free = lru_cache(maxsize=4096)(Unknown)


@record(eq=False, slots=True)
class Model:
    """What all the points of a trial share. `slopes` keeps each derivative's formula, beside the term that it is of."""

    shapes: Shapes
    definitions: Mapping[Symbol, Term]
    functions: Functions
    budget: Budget
    slopes: dict[Hashable, tuple[Term, Term]]


@record(eq=False, slots=True)
class Draw:
    """`value` always gives an unknown the same value, and `root` that value's square root."""

    size: int
    value: Callable[[Unknown], Value]
    root: Callable[[Unknown], Value]


class Point:
    """The `fixed` values override those that are drawn. `used` has the unknowns met so far."""

    def __init__(self, draw: Draw, model: Model, fixed: Mapping[Unknown, Value], depth: int = 0) -> None:
        self.draw, self.model, self.fixed, self.depth = draw, model, fixed, depth
        self.used: dict[Unknown, Value] = {}
        # By identity, since the edits of a term share most of its nodes. Holding the node keeps its identity its own.
        self._values: dict[int, tuple[Term, Value]] = {}

    def changed(self, values: Mapping[Unknown, Value], deeper: int = 0) -> Point:
        return Point(self.draw, self.model, {**self.fixed, **values}, self.depth + deeper)

    def value(self, term: Term) -> Value:
        if (found := self._values.get(id(term))) is not None:
            return found[1]
        if type(term) is Number:
            return term.value
        if type(term) is Symbol:
            value = self._letter(plain(term))
        else:
            self.model.budget.spend()
            if type(term) is Product:
                value = multiplied(map(self.value, term.factors), term.dots, _times)
            elif type(term) is Sum:
                value = reduce(_plus, map(self.value, term.terms))
            else:
                value = self._applied(term) if type(term) in _APPLICATIONS else combined(term, self.value)
        self._values[id(term)] = term, value
        return value

    def gap(self, left: Term, right: Term) -> Value:
        return _plus(self.value(left), -self.value(right))

    def _applied(self, term: Term) -> Value:
        match term:
            case Power(base, exponent):
                return self._power(ungrouped(base), self.value(exponent), exponent)
            case Function("sqrt", (base,)):
                return self._power(ungrouped(base), _HALF)
            case Function("norm" | "abs", (inside,)) if _is_vector(value := self.value(inside)):
                return _raised(inner(value, value), _HALF)
            case Function(name, (inside, Symbol() as variable)) if name == DERIVATIVE:
                return self._derivative(inside, {plain(variable): self.value(variable)}, 1)
            case Call(function, arguments):
                return self._call(plain(function), [self.value(argument) for argument in arguments])
        value = combined(term, self.value)
        return as_column(value) if isinstance(term, Array) and term.inline else value

    def _letter(self, letter: Symbol) -> Value:
        if letter in self.model.definitions and _free(letter) not in self.fixed:
            return _bounded(self.value(self.model.definitions[letter]))
        if letter.name == IDENTITY.name:
            return identity(1 if self.model.shapes.get(family(letter)) == SCALAR else self.draw.size)
        function, order = differentiated(letter)
        if order and function in self.model.functions:
            return self._call(letter, [self.value(variable) for variable in self.model.functions[function][0]])
        return CONSTANTS[letter]() if letter is _PI else self._unknown(_free(letter))

    def _unknown(self, unknown: Unknown) -> Value:
        value = self.fixed.get(unknown)
        return self.used.setdefault(unknown, self.draw.value(unknown) if value is None else value)

    def _power(self, base: Term, exponent: Value, written: Term | None = None) -> Value:
        rational, defined = isinstance(exponent, fmpq), self.model.definitions
        match base:
            case Symbol("e", None) if written and not isinstance(written, Number) and base not in defined:
                return FUNCTIONS["exp"](exponent)
            case Function("norm" | "abs", (inside,)) if rational and _is_vector(value := self.value(inside)):
                return _raised(inner(value, value), exponent / 2)
            case Symbol() if rational and exponent.q == 2 and isinstance(value := self.value(base), Matrix):
                if (root := self.draw.root(Unknown(plain(base)))) * root != value:
                    raise Undefined("a matrix has no known root")
                return _raised(root, exponent * 2)
        return _raised(self.value(base), exponent)

    def _call(self, name: Symbol, arguments: list[Value]) -> Value:
        function, order = (name, 0) if name in self.model.functions else differentiated(name)
        if function not in self.model.functions:
            if family(name) not in self.model.shapes:
                raise ShapeError("the link does not name this derivative")
            return self._unknown(Unknown(name, ", ".join(value_text(argument, 20) for argument in arguments)))
        variables, body = self.model.functions[function]
        if len(variables) != len(arguments) or order > 2:
            raise ShapeError("a function cannot take these arguments")
        at = dict(zip(variables, arguments, strict=True))
        return self._derivative(body, at, order) if order else self._value_at(body, at)

    def _value_at(self, term: Term, at: Mapping[Symbol, Value]) -> Value:
        if self.depth >= _MOST_NESTED_CALLS:
            raise Undefined("the calls are nested too deeply")
        inside = self.changed({_free(letter): value for letter, value in at.items()}, deeper=1)
        value = inside.value(term)
        self.used.update({key: own for key, own in inside.used.items() if key.at or key.letter not in at})
        return value

    def _derivative(self, term: Term, at: Mapping[Symbol, Value], order: int) -> Value:
        model, key = self.model, (id(term), *at, order)
        if key not in model.slopes:
            whole = spelt_out(term, model.definitions, model.functions, list(at), model.budget.spend)
            model.slopes[key] = term, along_directions(whole, list(at), order, model.shapes)
        return derivative_at(model.slopes[key][1], at, order, self._value_at)


def _is_vector(value: Value) -> bool:
    return isinstance(value, Matrix) and min(value.shape) == 1


def _times(left: Value, right: Value, dotted: bool) -> Value | None:
    if not isinstance(left, Matrix) or not isinstance(right, Matrix):
        return right * left if type(left) is fmpq else left * right
    if left.shape[1] == right.shape[0]:
        return left * right
    return inner(left, right) if dotted and left.shape[1] == right.shape[1] == 1 else None


def _plus(left: Value, right: Value) -> Value:
    """A bare 0 stands for a zero of any shape."""
    if type(left) is type(right) is fmpq or shape(left) == shape(right):
        return left + right
    for zero, other in ((left, right), (right, left)):
        if not isinstance(zero, Matrix) and is_zero(zero):
            return other
    raise ShapeError("the terms of a sum do not fit")


def _raised(base: Value, exponent: Value) -> Value:
    if not isinstance(exponent, fmpq) or isinstance(base, Matrix) or exponent.q == 1:
        if isinstance(exponent, fmpq) and bits(base) * abs(exponent) > _MOST_BITS:
            raise LimitError("a power is too long for a trial")
        return inverse(base) if exponent == -1 else power(base, exponent)
    is_square = isinstance(base, fmpq) and exponent.q == 2 and base > 0 and (base.p * base.q).is_square()
    return _bounded(power(base if is_square or bits(base) <= _EXACT_ROOT_BITS else to_ball(base), exponent))


def _bounded(value: Value) -> Value:
    if bits(value) > _MOST_BITS:
        raise LimitError("a value is too long for a trial")
    return value
