"""The function to minimise, with its gradient and Hessian."""

from __future__ import annotations

from dataclasses import field
from operator import itemgetter
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly

from exactopt.arithmetic.matrices import Value, matrix, vector
from exactopt.arithmetic.operations import entries, is_exact, number, shape
from exactopt.arithmetic.scalars import Scalar, to_rational
from exactopt.problems.parameters import Letters, value_of, without_rounding
from exactopt.records import cached_property, record
from exactopt.terms.evaluation import Compiled, compile_term
from exactopt.terms.tree import (
    Array,
    Group,
    Negation,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    children,
    integer,
    symbols,
)
from exactopt.terms.typed import parse_typed

QUADRATIC_VALUE = parse_typed("1/2*x'*A*x + b'*x + c")
QUADRATIC_GRADIENT = parse_typed("A*x + b")
_ISOLATION_DEGREE = 60


def _compiled(term: Term, names: tuple[Symbol, ...], letters: Letters | None = None) -> Compiled:
    """A function of a sequence that holds the names' values in order. With `letters`, it never rounds."""
    positions: dict[Term, int] = {name: position for position, name in enumerate(names)}

    def bind(node: Term) -> Compiled | None:
        return itemgetter(positions[node]) if isinstance(node, Symbol) and node in positions else None

    return compile_term(term, without_rounding(letters, bind) if letters else bind)


_QUADRATIC_NAMES = (Symbol("x"), Symbol("A"), Symbol("b"), Symbol("c"))
_quadratic_value = _compiled(QUADRATIC_VALUE, _QUADRATIC_NAMES)
_quadratic_gradient = _compiled(QUADRATIC_GRADIENT, _QUADRATIC_NAMES)


def coordinates(size: int) -> tuple[Symbol, ...]:
    return tuple(Symbol("x", integer(index)) for index in range(1, size + 1))


@record(eq=False)
class Quadratic:
    """½xᵀAx + bᵀx + c. `term` is the formula in coordinates, if it was given as one."""

    A: Value
    b: Value
    c: Scalar
    variables: tuple[Symbol, ...]
    term: Term | None = None
    parameters: Letters = field(default_factory=dict)
    is_polynomial = is_quadratic = True

    @staticmethod
    def of(A: Value, b: Value, c: Scalar) -> Quadratic:
        return Quadratic(A, b, c, coordinates(shape(A)[0]))

    def value(self, x: Value) -> Scalar:
        return _quadratic_value((x, self.A, self.b, self.c))

    def gradient(self, x: Value) -> Value:
        return _quadratic_gradient((x, self.A, self.b, self.c))

    def hessian(self, x: Value) -> Value:
        return self.A

    def as_formula(self) -> Smooth:
        if self.term is not None:
            return Smooth(self.term, self.variables, self.parameters)
        import sympy

        from exactopt.arithmetic.symbolic import matrix_to_sympy
        from exactopt.terms.symbolic import closed_term, sympy_symbols

        x = sympy.Matrix(list(sympy_symbols(self.variables).values()))
        A, b, c = map(matrix_to_sympy, (self.A, self.b, self.c))
        return Smooth(closed_term((x.T * A * x / 2 + b.T * x + c)[0].expand()), self.variables, self.parameters)


@record(eq=False)
class Smooth:
    """Any other formula. SymPy differentiates it when a derivative is first needed.

    With parameters, its values at exact points are closed forms and not balls.
    """

    term: Term
    variables: tuple[Symbol, ...]
    parameters: Letters = field(default_factory=dict)

    def __reduce__(self) -> tuple[Any, ...]:
        # Compiled closures cannot be pickled for another process.
        return Smooth, (self.term, self.variables, self.parameters)

    @cached_property
    def _degree(self) -> int | None:
        return degree(self.term, self.variables)

    @property
    def is_polynomial(self) -> bool:
        return self._degree is not None

    @property
    def is_quadratic(self) -> bool:
        """A quadratic with a coefficient such as π stays a formula, to be worked out afresh at each precision."""
        return self._degree is not None and self._degree <= 2

    @cached_property
    def gradient_term(self) -> Array:
        return Array(tuple((self._derivative(variable),) for variable in self.variables))

    @cached_property
    def hessian_term(self) -> Array:
        return Array(tuple(tuple(self._derivative(a, b) for b in self.variables) for a in self.variables))

    @cached_property
    def symbolic(self) -> tuple[Any, dict[Symbol, Any]]:
        """The formula in SymPy, and the symbols of its variables and parameters."""
        from exactopt.terms.symbolic import sympy_symbols, to_sympy

        names = sympy_symbols(self.variables) | {name: value.expression for name, value in self.parameters.items()}
        return to_sympy(self.term, names), names

    def _derivative(self, *variables: Symbol) -> Term:
        from exactopt.terms.symbolic import from_sympy

        expression, names = self.symbolic
        for variable in variables:
            expression = expression.diff(names[variable])
        return from_sympy(expression, names)

    @cached_property
    def _value(self) -> Compiled:
        return _compiled(self.term, self.variables, self.parameters)

    @cached_property
    def _gradient(self) -> Compiled:
        return _compiled(self.gradient_term, self.variables, self.parameters)

    @cached_property
    def _hessian(self) -> Compiled:
        return _compiled(self.hessian_term, self.variables, self.parameters)

    def value(self, x: Value) -> Scalar:
        return number(self._value(entries(x)), "f")

    def gradient(self, x: Value) -> Value:
        return self._gradient(entries(x))

    def hessian(self, x: Value) -> Value:
        return self._hessian(entries(x))

    def as_formula(self) -> Smooth:
        return self

    def along(self, x: Value, p: Value) -> fmpq_poly | None:
        """φ(α) = f(x + αp), if f is a polynomial with rational coefficients. Other x and p are rounded to rationals."""
        if self._degree is None or self._degree > _ISOLATION_DEGREE or self.parameters:
            return None
        line = [fmpq_poly([to_rational(a), to_rational(b)]) for a, b in zip(entries(x), entries(p), strict=True)]
        try:
            return fmpq_poly(self._value(line))
        except TypeError:  # an irrational coefficient
            return None


Objective: TypeAlias = Quadratic | Smooth


def degree(term: Term, variables: tuple[Symbol, ...]) -> int | None:
    """A bound on the degree of a polynomial in the variables, or None for any other function."""
    if isinstance(term, Symbol):
        return int(term in variables)
    parts = [order for child in children(term) if (order := degree(child, variables)) is not None]
    if len(parts) < len(children(term)):
        return None
    match term:
        case _ if not any(parts):
            return 0
        case Sum() | Array() | Group() | Negation() | Transpose():
            return max(parts)
        case Product():
            return sum(parts)
        case Quotient() if parts[1] == 0:
            return parts[0]
        case Power(_, exponent) if (times := as_integer(exponent)) is not None and times >= 0:
            return parts[0] * times
    return None


def objective_of(term: Term, variables: tuple[Symbol, ...], parameters: Letters | None = None) -> Objective:
    """The objective that a formula states, as a Quadratic if it is one."""
    smooth = Smooth(term, variables, parameters or {})
    evaluate_constants(term, variables, smooth.parameters)
    if not smooth.is_quadratic:
        return smooth
    size = len(variables)

    def at(*ones: int, scale: int = 1) -> Scalar:
        return smooth.value(vector([fmpq(scale * ones.count(index)) for index in range(size)]))

    # Differences of a quadratic's values are its coefficients, exactly.
    c, axes = at(), [at(i) for i in range(size)]
    b = vector([(axes[i] - at(i, scale=-1)) / 2 for i in range(size)])
    lower = [[at(i, j) - axes[i] - axes[j] + c for j in range(i + 1)] for i in range(size)]
    A = matrix([[lower[max(i, j)][min(i, j)] for j in range(size)] for i in range(size)])
    return Quadratic(A, b, c, variables, term, smooth.parameters) if is_exact(A) and is_exact(b) else smooth


def evaluate_constants(term: Term, variables: tuple[Symbol, ...], parameters: Letters) -> None:
    """Meet a division by zero or a tower of powers here, where limits apply, and not inside SymPy."""
    if set(symbols(term)).isdisjoint(variables):
        value_of(term, parameters if not parameters.keys().isdisjoint(symbols(term)) else {})
    else:
        for child in children(term):
            evaluate_constants(child, variables, parameters)
