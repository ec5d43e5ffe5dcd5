"""All real solutions of equations made of arithmetic, roots, exp, log and trigonometric functions."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from exactopt.algebra.systems.algebraic import algebraic_solutions, as_set, is_obstructed, obstructed
from exactopt.algebra.systems.ideals import Ideal, TooHard, components
from exactopt.algebra.systems.inverting import simpler_systems
from exactopt.algebra.systems.lifting import Lifting
from exactopt.algebra.systems.roots import normal
from exactopt.algebra.systems.solutions import Solution, Solutions, joined
from exactopt.arithmetic.closed_forms import closed
from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.scalars import Scalar, has_parameters, to_ball
from exactopt.arithmetic.signs import vanishing_factors
from exactopt.arithmetic.symbolic import scalar_to_sympy
from exactopt.errors import LimitError, Undefined, Unsettled
from exactopt.records import replace

_DEEPEST = 12


def solve_system(equations: Sequence[Any], unknowns: Sequence[Any], wanted: Sequence[Any] = ()) -> Solutions:
    """The real zeros of SymPy expressions, to the working precision where they are not exact. May raise `TooClose`.

    Other symbols are parameters. A point may lie outside the equations' domain, which is for the caller to test.
    `wanted` are polynomials whose exact values are of use even at a point that has none.
    """
    found = _solved(equations, unknowns, wanted, _DEEPEST)
    pairs = list(map(_with_periods, found.points))
    # With a whole number in it, an assumption is a branch that was not followed.
    is_whole = all(is_all for _, is_all in pairs) and not any(map(whole_numbers, found.assumed))
    points: list[Solution] = []
    for point in sorted((point for point, _ in pairs if point), key=lambda point: -len(point.periods)):
        if not any(is_same_point(point.values, other.values) and says_no_more(point, other) for other in points):
            points.append(point)
    assumed = tuple(each for each in found.assumed if not whole_numbers(each))
    return Solutions(tuple(points), found.sets, found.unsolved or (() if is_whole else (tuple(equations),)), assumed)


def is_same_point(first: Sequence[Scalar], second: Sequence[Scalar]) -> bool:
    """Balls are the same if they overlap."""
    return all(
        a - b == 0
        if (is_exact(a) and is_exact(b)) or has_parameters(a) or has_parameters(b)
        else to_ball(a).overlaps(to_ball(b))
        for a, b in zip(first, second, strict=True)
    )


def says_no_more(point: Any, other: Any) -> bool:
    """Of two records of one point, whether the first has no further period and holds for no further parameters."""
    return set(point.periods) <= set(other.periods) and set(other.provided) <= set(point.provided)


def whole_numbers(expression: Any) -> list[Any]:
    """The symbols that count turns of an angle."""
    return sorted((each for each in expression.free_symbols if each.is_integer), key=sympy.default_sort_key)


def _solved(equations: Sequence[Any], unknowns: Sequence[Any], wanted: Sequence[Any], depth: int) -> Solutions:
    equations = list(map(sympy.S, equations))
    if any(equation.has(sympy.I, sympy.zoo, sympy.nan) for equation in equations):
        return Solutions()
    try:
        constants = [value for each in equations if not each.has(*unknowns) and (value := normal(each)) != 0]
    except Undefined:
        return Solutions()
    if constants:
        fewest = min(constants, key=lambda value: len(vanishing_factors(value)))
        return Solutions(assumed=tuple(vanishing_factors(fewest)))
    try:
        lifting = Lifting([equation for equation in equations if equation.has(*unknowns)], unknowns)
        if not lifting.kernels:
            return algebraic_solutions(lifting, wanted)
        return joined(_attempted(lifting, part, depth) for part in components(lifting.ideal))
    except Undefined:  # a denominator that is zero everywhere
        return Solutions()
    except (TooHard, LimitError):
        return Solutions(unsolved=(tuple(equations),))


def _attempted(lifting: Lifting, part: Ideal, depth: int) -> Solutions:
    try:
        return joined(_inverted(lifting, part, depth))
    except TooHard:
        return Solutions(unsolved=(tuple(map(lifting.restored, part.basis)),))


def _inverted(lifting: Lifting, part: Ideal, depth: int, *, is_apart: bool = False) -> Iterator[Solutions]:
    if is_obstructed(lifting, part):
        yield obstructed(lifting, part)
        return
    equations = tuple(map(lifting.restored, part.basis))
    branches = simpler_systems(lifting, part) if depth and not part.obstacles else None
    for branch in branches or ():
        found = _solved(branch.equations, lifting.unknowns, (), depth - 1)
        points = tuple(replace(point, provided=(*branch.provided, *point.provided)) for point in found.points)
        yield replace(found, points=points, assumed=(*found.assumed, *branch.assumed))
    if branches is not None:
        return
    if (dimension := len(part.free) - len(lifting.kernels)) > 0:
        yield Solutions(sets=(as_set(lifting, part, dimension),))
    elif is_apart or not depth:
        yield Solutions(unsolved=(equations,))
    else:
        apart = Lifting(equations, lifting.unknowns, apart=True)
        for piece in components(apart.ideal):
            yield from _inverted(apart, piece, depth, is_apart=True)


def _with_periods(point: Solution) -> tuple[Solution | None, bool]:
    """The point with 0 for each whole number, and whether its periods lead to all the others."""
    if not all(map(is_exact, point.values)):
        return point, True
    values = sympy.Matrix([scalar_to_sympy(value) for value in point.values])
    turns = whole_numbers(sympy.Tuple(values, *(condition.expression for condition in point.provided)))
    periods = [values.diff(turn).applyfunc(normal) for turn in turns]
    provided = tuple(condition for condition in point.provided if not whole_numbers(condition.expression))
    is_all = provided == point.provided and not any(map(whole_numbers, periods))
    try:
        first = tuple(_printable(closed(value)) for value in values.xreplace(dict.fromkeys(turns, sympy.S.Zero)))
    except Undefined:
        return None, is_all
    except Unsettled:  # a parameter stands beside a root that has no closed form
        return None, False
    kept = tuple(tuple(map(closed, period)) for period in periods) if is_all else ()
    return replace(point, values=first, provided=provided, periods=kept), is_all


def _printable(value: Scalar) -> Scalar:
    """A ball in place of a number that is known only as a root of a polynomial."""
    return to_ball(value) if scalar_to_sympy(value).has(sympy.CRootOf) else value
