"""f on a grid, in floating point: enough for a picture, and far faster than exact arithmetic."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq

from exactopt.arithmetic.scalars import ELEMENTARY
from exactopt.errors import InputError
from exactopt.problems.objectives import Objective, Quadratic
from exactopt.render.plots.scene import floats
from exactopt.terms.evaluation import Compiled, compile_term, evaluate
from exactopt.terms.tree import Array, Function, Power, Quotient, Symbol, Term, symbols, walk

Grid: TypeAlias = Any

_NUMPY_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_LEVELS = 16
_HALF_WIDTH, _MARGIN = 2.0, 1.4


def heights(objective: Objective, coordinates: Sequence[Grid]) -> Grid:
    """f at each point, from one array for each variable. It is NaN outside the domain."""
    if isinstance(objective, Quadratic):
        x = np.stack(coordinates, axis=-1)
        A = np.reshape(floats(objective.A), (len(coordinates), -1))
        values = np.sum((x @ A / 2 + floats(objective.b)) * x, axis=-1) + floats(objective.c)[0]
    else:
        values = _compiled(_in_scalars(objective.term, objective.variables), objective.variables)(coordinates)
    return np.where(np.isfinite(values), values + np.zeros_like(coordinates[0]), np.nan)


def _in_scalars(term: Term, variables: tuple[Symbol, ...]) -> Term:
    """The formula with its vectors and matrices multiplied out."""
    if not any(
        isinstance(node, Array) or (isinstance(node, Function) and node.name not in ELEMENTARY) for node in walk(term)
    ):
        return term
    from exactopt.terms.symbolic import from_sympy, sympy_symbols, to_sympy

    names = sympy_symbols(variables)
    if (expression := to_sympy(term, names)).is_Matrix:
        raise InputError("f is a matrix, not a number")
    return from_sympy(expression, names)


def _compiled(term: Term, variables: tuple[Symbol, ...]) -> Compiled:
    def is_constant(node: Term) -> bool:
        return set(symbols(node)).isdisjoint(variables)

    def applied(function: Callable[..., Grid], *operands: Term) -> Compiled:
        parts = [compile_term(operand, bind) for operand in operands]
        return lambda grid: function(*(part(grid) for part in parts))

    def bind(node: Term) -> Compiled | None:
        match node:
            case _ if is_constant(node):
                (constant,) = floats(evaluate(node))
                return lambda _: constant
            case Symbol():
                return itemgetter(variables.index(node))
            case Quotient(top, bottom):
                return applied(np.divide, top, bottom)
            case Power(base, exponent):
                return applied(_power(evaluate(exponent) if is_constant(exponent) else None), base, exponent)
            case Function(name, arguments):
                return applied(getattr(np, _NUMPY_NAMES.get(name, name)), *arguments)
        return None

    return compile_term(term, bind)


def _power(exact_exponent: object) -> Callable[[Grid, Grid], Grid]:
    """An odd root of a negative number is real, as it is in a run."""
    if isinstance(exact_exponent, fmpq) and exact_exponent.q % 2:
        odd = bool(exact_exponent.p % 2)
        return lambda base, exponent: np.abs(base) ** exponent * (np.sign(base) if odd else 1)
    return np.power


def window_around(points: Grid, squareness: float) -> Grid:
    """The least and greatest value of each variable, one a row. No side is below `squareness` times the longest."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    centre, reach = (low + high) / 2, (high - low) / 2 * _MARGIN
    reach = np.maximum(reach, squareness * reach.max()) if reach.any() else reach + _HALF_WIDTH
    reach = np.maximum(reach, 1e-6 * np.abs(centre).max())
    return np.column_stack([centre - reach, centre + reach])


def levels(values: Grid) -> Grid:
    """Round contour levels that crowd towards the lowest ground, so that a narrow valley shows.

    They are chosen by the share of the picture below them, which no pole or steep wall can upset.
    """
    exact = np.unique(np.nanquantile(values, np.linspace(0.05, 0.97, _LEVELS) ** 2.5))
    if len(exact) < 2:
        return exact
    places = -np.floor(np.log10(np.gradient(exact) / 2)).astype(int)
    return np.unique([round(float(level), int(place)) for level, place in zip(exact, places, strict=True)])
