"""One trial: values for the free letters, drawn when first needed, and the value of any term there."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from flint import fmpq

from exactopt.algebra.gradients import Functions, derivative_at, spelt_out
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


@dataclass(slots=True)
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


@record(eq=False)
class Point:
    """`draw` always gives an unknown the same value, and `root` that value's square root. `fixed` overrides it."""

    size: int
    shapes: Shapes
    definitions: Mapping[Symbol, Term]
    functions: Functions
    draw: Callable[[Unknown], Value]
    root: Callable[[Unknown], Value]
    budget: Budget
    fixed: Mapping[Unknown, Value] = field(default_factory=dict)
    depth: int = 0
    # The unknowns met so far.
    used: dict[Unknown, Value] = field(default_factory=dict)
    # By identity, since the edits of a term share most of its nodes. Holding the node keeps its identity its own.
    _values: dict[int, tuple[Term, Value]] = field(default_factory=dict, init=False)

    def changed(self, values: Mapping[Unknown, Value]) -> Point:
        return self._with(values, self.depth)

    def _with(self, values: Mapping[Unknown, Value], depth: int) -> Point:
        fixed = {**self.fixed, **values}
        return Point(
            self.size,
            self.shapes,
            self.definitions,
            self.functions,
            self.draw,
            self.root,
            self.budget,
            fixed,
            depth,
        )

    def value(self, term: Term) -> Value:
        if (found := self._values.get(id(term))) is None:
            found = self._values[id(term)] = term, self._computed(term)
        return found[1]

    def gap(self, left: Term, right: Term) -> Value:
        return _plus(self.value(left), -self.value(right))

    def _computed(self, term: Term) -> Value:
        if isinstance(term, Symbol):
            return self._letter(plain(term))
        if isinstance(term, Number):
            return term.value
        self.budget.spend()
        if isinstance(term, Product):
            return multiplied(map(self.value, term.factors), term.dots, _times)
        if isinstance(term, Sum):
            return reduce(_plus, map(self.value, term.terms))
        return self._applied(term) if isinstance(term, _APPLICATIONS) else combined(term, self.value)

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
        if letter in self.definitions and Unknown(letter) not in self.fixed:
            return _bounded(self.value(self.definitions[letter]))
        if letter.name == IDENTITY.name:
            return identity(1 if self.shapes.get(family(letter)) == SCALAR else self.size)
        function, order = differentiated(letter)
        if order and function in self.functions:
            return self._call(letter, [self.value(variable) for variable in self.functions[function][0]])
        return CONSTANTS[letter]() if letter is _PI else self._unknown(Unknown(letter))

    def _unknown(self, unknown: Unknown) -> Value:
        value = self.fixed.get(unknown)
        return self.used.setdefault(unknown, self.draw(unknown) if value is None else value)

    def _power(self, base: Term, exponent: Value, written: Term | None = None) -> Value:
        rational = isinstance(exponent, fmpq)
        match base:
            case Symbol("e", None) if written and not isinstance(written, Number) and base not in self.definitions:
                return FUNCTIONS["exp"](exponent)
            case Function("norm" | "abs", (inside,)) if rational and _is_vector(value := self.value(inside)):
                return _raised(inner(value, value), exponent / 2)
            case Symbol() if rational and exponent.q == 2 and isinstance(value := self.value(base), Matrix):
                if (root := self.root(Unknown(plain(base)))) * root != value:
                    raise Undefined("a matrix has no known root")
                return _raised(root, exponent * 2)
        return _raised(self.value(base), exponent)

    def _call(self, name: Symbol, arguments: list[Value]) -> Value:
        function, order = (name, 0) if name in self.functions else differentiated(name)
        if function not in self.functions:
            if family(name) not in self.shapes:
                raise Undefined("the link does not name this derivative")
            return self._unknown(Unknown(name, ", ".join(value_text(argument, 20) for argument in arguments)))
        variables, body = self.functions[function]
        if len(variables) != len(arguments) or order > 2:
            raise Undefined("a function cannot take these arguments")
        at = dict(zip(variables, arguments, strict=True))
        return self._derivative(body, at, order) if order else self._value_at(body, at)

    def _value_at(self, term: Term, at: Mapping[Symbol, Value]) -> Value:
        if self.depth >= _MOST_NESTED_CALLS:
            raise Undefined("the calls are nested too deeply")
        inside = self._with({Unknown(letter): value for letter, value in at.items()}, self.depth + 1)
        value = inside.value(term)
        self.used.update({key: own for key, own in inside.used.items() if key.at or key.letter not in at})
        return value

    def _derivative(self, term: Term, at: Mapping[Symbol, Value], order: int) -> Value:
        term = spelt_out(term, self.definitions, self.functions, list(at), self.budget.spend)
        return derivative_at(term, at, order, self.shapes, self._value_at)


def _is_vector(value: Value) -> bool:
    return isinstance(value, Matrix) and min(value.shape) == 1


def _times(left: Value, right: Value, dotted: bool) -> Value | None:
    if not isinstance(left, Matrix) or not isinstance(right, Matrix):
        return left * right
    if left.shape[1] == right.shape[0]:
        return left * right
    return inner(left, right) if dotted and left.shape[1] == right.shape[1] == 1 else None


def _plus(left: Value, right: Value) -> Value:
    """A bare 0 stands for a zero of any shape."""
    if shape(left) == shape(right):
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
