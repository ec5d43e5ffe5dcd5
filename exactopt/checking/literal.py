"""Evaluation as people mean it: a row may be a column, I has the size that fits, and · may be an inner product."""

from collections.abc import Callable
from typing import Any, NamedTuple
from zlib import crc32

from flint import arb, fmpq

from exactopt import limits
from exactopt.arithmetic.matrices import Matrix, Value, identity, matrix
from exactopt.arithmetic.operations import FUNCTIONS, as_column, bits, divide, entries, inner, power, shape, transpose
from exactopt.arithmetic.scalars import BITS_PER_DIGIT, ELEMENTARY, Scalar
from exactopt.checking.closeness import equal
from exactopt.errors import LimitError, ShapeError, Undefined
from exactopt.terms.evaluation import CONSTANTS, UnknownName, combined, multiply_all
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    as_integer,
    called,
    calls_as_products,
    children,
    integer,
    per_term,
    symbols,
    walk,
)

_MOST_BITS = int(limits.DIGITS * BITS_PER_DIGIT)
_MOST_MATRIX_BITS = 10 * _MOST_BITS
# In bits of results.
_WORK_A_SECOND, STEP_WORK = 20_000_000, 5_000
_IN_FRACTIONS = frozenset({Number, Negation, Quotient})
_PI = Symbol("pi")
_CIRCULAR = ("sin", "cos", "tan")


class Habit(NamedTuple):
    """One way to read a side: whether (1, 2) is a column, the base of log, the unit of angles, and what (u, v) is.

    With `entrywise`, squares, roots and quotients of vectors go entry by entry, as in Adam's rule.
    """

    tuples_are_columns: bool = False
    log_base: int | None = None
    degrees: bool = False
    pairs_are_products: bool = False
    entrywise: bool = False


USUAL = Habit()


class Effort:
    """Work is counted, not timed, so that a busy machine gives the same findings as an idle one."""

    def __init__(self) -> None:
        self._work = 0

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > limits.STATEMENT_SECONDS * _WORK_A_SECOND:
            raise LimitError(
                f"this is more than the limit of about {limits.STATEMENT_SECONDS} seconds' work a statement"
            )


def is_identity(symbol: Term) -> bool:
    return isinstance(symbol, Symbol) and symbol.name == "I" and not (symbol.label or symbol.accent)


@per_term
def holds_identity(term: Term) -> bool:
    return any(map(is_identity, symbols(term)))


@per_term
def is_literal(term: Term) -> bool:
    """Whether the term has a value with no context."""
    return not called(term) and all(name in CONSTANTS or is_identity(name) for name in symbols(term))


@per_term
def habits_for(term: Term) -> list[Habit]:
    """The readings that could change the term's value, the usual one first."""
    habits = [USUAL]
    nodes = walk(term)
    if any(isinstance(node, Product) for node in nodes) and any(isinstance(n, Array) and n.inline for n in nodes):
        habits.append(Habit(tuples_are_columns=True))
    if any(
        isinstance(node, Array) and node.inline and len(node.rows[0]) == 2 and not is_literal(node) for node in nodes
    ):
        habits.append(Habit(pairs_are_products=True))
    names = {node.name for node in nodes if isinstance(node, Function)}
    if "log" in names:
        habits += [Habit(log_base=10), Habit(log_base=2)]
    if names.intersection(_CIRCULAR) and _PI not in symbols(term):
        habits.append(Habit(degrees=True))
    return habits


class Evaluator:
    """`names` gives the value of a Symbol or a Call, and raises UnknownName for one that has none.

    `blur` gives all that a decimal may stand for.
    """

    def __init__(
        self,
        names: Callable[[Term, "Evaluator"], Value] | None = None,
        habit: Habit = USUAL,
        blur: Callable[[Number], Scalar] | None = None,
        size: int | None = None,
    ) -> None:
        self.names, self.habit, self.blur, self.size = names, habit, blur, size
        self.effort = Effort()

    def __call__(self, term: Term) -> Value:
        return _EVALUATIONS.get(type(term), Evaluator._combined)(self, term)

    def _number(self, term: Number) -> Value:
        return self.blur(term) if self.blur and term.place is not None else term.value

    def _combined(self, term: Term) -> Value:
        return self._entrywise(term) if self.habit.entrywise and isinstance(term, Quotient) else combined(term, self)

    def _power(self, term: Power) -> Value:
        if self.habit.entrywise:
            return self._entrywise(term)
        return self._bounded(power(self(term.base), self(term.exponent)))

    def _function(self, term: Function) -> Value:
        match term.name, term.arguments:
            case "sqrt", _ if self.habit.entrywise:
                return self._entrywise(term)
            case "entry", (whole, position):
                return _entry(self(whole), as_integer(position) or 0)
            case "diag", arguments:
                _check_dimension(len(arguments))
            case "log", (argument,) if radix := self.habit.log_base:
                return FUNCTIONS["log"](self(argument)) / ELEMENTARY["log"](fmpq(radix))
            case name, (argument,) if name in _CIRCULAR and self.habit.degrees:
                return FUNCTIONS[name](self(argument) * (arb.pi() / 180))
        return combined(term, self)

    def _named(self, term: Symbol | Call) -> Value:
        try:
            if self.names is None:
                raise UnknownName(term if isinstance(term, Symbol) else term.function)
            return self.names(term, self)
        except UnknownName:
            if isinstance(term, Symbol) and term in CONSTANTS:
                return CONSTANTS[term]()
            if isinstance(term, Symbol) and is_identity(term) and (size := as_integer(term.index) or self.size):
                _check_dimension(size)
                return identity(size)
            raise

    def _entrywise(self, term: Term) -> Value:
        parts = [as_column(self(part)) for part in children(term)]
        length = max(len(entries(part)) for part in parts)
        if any(shape(part) not in ((1, 1), (length, 1)) for part in parts):
            raise ShapeError("only vectors go entry by entry")
        operations: dict[type, Callable[..., Value]] = {Power: power, Quotient: divide, Function: FUNCTIONS["sqrt"]}
        operation = operations.get(type(term), _added)
        table = zip(*(entries(part) * (length // len(entries(part))) for part in parts), strict=True)
        return self._bounded(matrix([[operation(*row)] for row in table]))

    def _array(self, term: Array) -> Value:
        _check_dimension(max(len(term.rows), len(term.rows[0])))
        if self.blur is None and (known := _of_fractions(term)) is not None:
            return self._as_written(term, known)
        cells = [list(map(self, row)) for row in term.rows]
        if len(cells) == 1 and all(isinstance(cell, Matrix) for cell in cells[0]):
            if self.habit.pairs_are_products and term.inline and len(cells[0]) == 2:
                return inner(*map(as_column, cells[0]))
            # Vectors side by side are the columns of a matrix.
            return transpose(matrix([entries(cell) for cell in cells[0]]))
        return self._as_written(term, matrix(cells))

    def _as_written(self, term: Array, value: Value) -> Value:
        self._bounded(value)
        return as_column(value) if term.inline and self.habit.tuples_are_columns else value

    def _sum(self, whole: Sum) -> Value:
        if self.habit.entrywise:
            return self._entrywise(whole)
        terms = whole.terms
        values = self._sizing(terms) if holds_identity(whole) else list(map(self, terms))
        total = values[0]
        for value in values[1:]:
            fitted = transpose(value) if shape(value) != shape(total) and min(shape(value)) == 1 else value
            total = self._bounded(total + fitted)
        return total

    def _sizing(self, terms: tuple[Term, ...]) -> list[Value]:
        """The values of a sum's terms. Those without I go first, and tell its size."""
        outer, values = self.size, dict[int, Value]()
        for index in sorted(range(len(terms)), key=lambda index: holds_identity(terms[index])):
            values[index] = value = self(terms[index])
            if shape(value)[0] == shape(value)[1] > 1:
                self.size = shape(value)[0]
        self.size = outer
        return [values[index] for index in range(len(terms))]

    def _product(self, term: Product) -> Value:
        values = list(map(self, term.factors))
        if sum(map(bits, values)) > 2 * _MOST_BITS:
            raise LimitError(f"a product is past the limit of {limits.DIGITS:,} digits")
        try:
            return self._bounded(multiply_all(values))
        except ShapeError:
            product = values[0]
            for value in values[1:]:
                product = _forgiving_product(product, value)
            return self._bounded(product)

    def _bounded(self, value: Value) -> Value:
        length, (height, width) = bits(value), shape(value)
        self.effort.spend((length + 64) * height * width)
        if length > _MOST_BITS or length * height * width > _MOST_MATRIX_BITS:
            raise LimitError(f"a value is past the limit of {limits.DIGITS:,} digits")
        return value


_EVALUATIONS: dict[type, Callable[[Evaluator, Any], Value]] = {
    Number: Evaluator._number,
    Symbol: Evaluator._named,
    Call: Evaluator._named,
    Sum: Evaluator._sum,
    Product: Evaluator._product,
    Power: Evaluator._power,
    Array: Evaluator._array,
    Function: Evaluator._function,
}


@per_term
def _of_fractions(array: Term) -> Value | None:
    """The value of a matrix of plain fractions. A function's is asked for at every point."""
    assert isinstance(array, Array)
    is_plain = _IN_FRACTIONS.issuperset(map(type, walk(array)[1:]))
    return matrix([list(map(Evaluator(), row)) for row in array.rows]) if is_plain else None


def _added(*summands: Value) -> Value:
    return sum(summands, fmpq(0))


def _entry(whole: Value, place: int) -> Value:
    if not 0 <= place < len(entries(whole)):
        raise ShapeError("there is no such entry")
    return entries(whole)[place]


def entry_term(whole: Term, place: int) -> Term:
    """One entry of a term's value, counted from 0 and row by row."""
    cells = [cell for row in whole.rows for cell in row] if isinstance(whole, Array) else []
    return cells[place] if 0 <= place < len(cells) else Function("entry", (whole, integer(place)))


def decimals_in(term: Term) -> list[Number]:
    return [node for node in walk(term) if isinstance(node, Number) and node.place is not None]


def numbers_in(term: Term) -> set[fmpq]:
    """The sizes of its numbers and of its fractions."""
    parts = (node for node in walk(term) if isinstance(node, Number | Quotient) and len(walk(node)) <= 4)
    return {abs(value) for part in parts if isinstance(value := literal_value(part), fmpq)}


def _check_dimension(size: int) -> None:
    if size > limits.WRITTEN_DIMENSION:
        raise LimitError(f"a matrix is past the limit of {limits.WRITTEN_DIMENSION} rows or columns in a document")


def _forgiving_product(left: Value, right: Value) -> Value:
    try:
        return left * right
    except ShapeError:
        left_is_vector, right_is_vector = (min(shape(value)) == 1 for value in (left, right))
        if left_is_vector and right_is_vector:
            return inner(left, right)
        return transpose(left) * right if left_is_vector else left * (as_column(right) if right_is_vector else right)


def height_of_arrays(term: Term) -> int | None:
    """The size that I has if nothing else says."""
    return next((len(node.rows) for node in walk(term) if isinstance(node, Array) and len(node.rows) > 1), None)


def literal_value(term: Term) -> Value | None:
    """The usual reading of plain arithmetic, with a vector as a column, or None if it has no value."""
    try:
        return as_column(Evaluator(size=height_of_arrays(term))(term))
    except (Undefined, LimitError):
        return None


def probe(name: Symbol, which: int) -> fmpq:
    """A letter's value at a point where two different formulas are most unlikely to agree. It is positive, for log."""
    return fmpq(2003 + crc32(f"{which} {symbol_text(name)} {name.accent} {which}".encode()) % 15013, 10007)


def same_formula(left: Term, right: Term) -> bool:
    """Whether two formulas in scalars agree, with every letter left free."""

    def at(which: int, term: Term) -> Value:
        def named(name: Term, _: Evaluator) -> Value:
            assert isinstance(name, Symbol)
            return CONSTANTS[name]() if name in CONSTANTS else probe(name, which)

        return Evaluator(named)(calls_as_products(term, lambda _: False))

    try:
        return left == right or all(equal(at(which, left), at(which, right)) for which in range(2))
    except (Undefined, LimitError):
        return False
