"""The real solutions of polynomial equations: isolated points, and the sets that go on."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import sympy

from exactopt.algebra.systems.finite import Coordinate, as_expression, real_solutions
from exactopt.algebra.systems.ideals import Ideal, components, distinct_factors
from exactopt.algebra.systems.lifting import Lifting
from exactopt.algebra.systems.roots import NoClosedForm, closed_roots, coefficients, normal
from exactopt.algebra.systems.solutions import Solution, Solutions, SolutionSet, joined
from exactopt.arithmetic.closed_forms import closed
from exactopt.arithmetic.feasibility import Sign, is_feasible
from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.scalars import Scalar, sign, to_ball
from exactopt.arithmetic.signs import possible_signs, vanishing_factors
from exactopt.errors import Undefined
from exactopt.records import replace

# A root that needs more nested radicals than this allows is clearer as a decimal.
_HIGHEST_NESTED_DEGREE = 6


def algebraic_solutions(lifting: Lifting, wanted: Sequence[Any] = ()) -> Solutions:
    """The solutions of a lifting without kernels. Points on a set are left to the set."""
    parts = list(_real_parts(lifting, lifting.ideal))
    sets = [(part, known) for part, known in parts if part.free and not part.obstacles]
    sets = [pair for pair in sets if not any(o.basis != pair[0].basis and pair[0].lies_in(o) for o, _ in sets)]
    larger = [part for part, _ in sets]
    found = [Solutions(sets=tuple(as_set(lifting, part, len(part.free), known) for part, known in sets))]
    for part, _ in parts:
        if is_obstructed(lifting, part):
            found.append(obstructed(lifting, part))
        elif not part.free and not any(map(part.lies_in, larger)):
            points = finite_solutions(lifting, part, wanted, larger)
            places = [part.unknowns.index(unknown) for unknown in lifting.unknowns]
            found.append(replace(points, points=tuple(_restricted(point, places) for point in points.points)))
    return joined(found)


def as_set(lifting: Lifting, part: Ideal, dimension: int, inhabited: bool = False) -> SolutionSet:
    """With equations in the first unknowns alone, and as few of them as say the same."""
    members = list(part.basis)
    for member in sorted(members, key=sympy.count_ops, reverse=True):
        others = [other for other in members if other != member]
        if len(others) >= len(part.unknowns) - len(part.free) and replace(part, generators=tuple(others)).lies_in(part):
            members = others
    restored = (lifting.restored(member.as_content_primitive()[1]) for member in reversed(members))
    equations = (equation for equation in restored if sympy.expand(equation.rewrite(sympy.exp)) != 0)
    return SolutionSet(tuple(equations), dimension, inhabited and not part.letters)


def is_obstructed(lifting: Lifting, part: Ideal) -> bool:
    """An obstacle such as sin²1 + cos²1 − 1 is none."""
    return any(normal(lifting.restored(obstacle)) != 0 for obstacle in part.obstacles)


def obstructed(lifting: Lifting, part: Ideal) -> Solutions:
    """No solutions, on the assumption that rules the component out, if one is needed."""
    values = [value for obstacle in part.obstacles if (value := normal(lifting.restored(obstacle))) != 0]
    if not all(map(vanishing_factors, values)) or _is_real(lifting, part) is False:
        return Solutions()
    return Solutions(assumed=tuple(vanishing_factors(min(values, key=sympy.count_ops))))


def _is_real(lifting: Lifting, part: Ideal, *more: Sign) -> bool | None:
    conditions = [*(Sign(member, "==") for member in part.basis), *lifting.domain, *more]
    return is_feasible(Sign(lifting.with_constants(expression), relation) for expression, relation in conditions)


def _real_parts(lifting: Lifting, ideal: Ideal) -> Iterator[tuple[Ideal, bool]]:
    """Components, each with whether it is known to go on in the reals. x² + y² = 0 is replaced by its one point."""
    for part in components(ideal):
        minor = _minor(part) if part.free and part.basis and not part.obstacles else None
        # Where the minor is not zero, a real point has a whole real neighbourhood on the component.
        is_real = None if minor is None else _is_real(lifting, part, Sign(minor, "!="))
        if is_real is False:
            for factor in distinct_factors(minor):
                yield from _real_parts(lifting, part.plus(factor))
        else:
            yield part, bool(is_real) or not part.basis


def _minor(part: Ideal) -> Any:
    """A minor of the Jacobian, as large as the codimension, that is not in the ideal."""
    bound = [name for name in part.unknowns if name not in part.free]
    for members in combinations(reversed(part.basis), len(bound)):
        if (minor := part.remainder(sympy.Matrix(members).jacobian(bound).det(method="berkowitz"))) != 0:
            return minor
    return None


def finite_solutions(
    lifting: Lifting, part: Ideal, wanted: Sequence[Any] = (), avoided: Sequence[Ideal] = (), *, indexed: bool = False
) -> Solutions:
    """Of a component without free unknowns, with a value for each of its own unknowns."""
    if not indexed and not part.has_letters:
        return Solutions(tuple(_isolated(lifting, part, wanted, avoided)))
    try:
        return _back_substituted(lifting, part)
    except NoClosedForm:
        return Solutions(unsolved=(tuple(map(lifting.restored, part.triangular)),))


def _isolated(lifting: Lifting, part: Ideal, wanted: Sequence[Any], avoided: Sequence[Ideal]) -> Iterator[Solution]:
    size, members = len(part.unknowns), [member for other in avoided for member in other.basis]
    extras = [each for each in (*wanted, *members, *lifting.poles) if _is_rational(each, part.unknowns)]
    for found in real_solutions(part.basis, part.unknowns, extras) or ():
        known = {each: value for each, (value, _) in zip(extras, found[size:], strict=True) if is_exact(value)}
        values = dict(zip(part.unknowns, (coordinate.value for coordinate in found), strict=False))
        if any(known.get(pole) == 0 for pole in lifting.poles) or any(sign(values[w]) < 0 for w in lifting.even_roots):
            continue
        if not any(all(known.get(member) == 0 for member in other.basis) for other in avoided):
            yield Solution(tuple(map(_nested, found[:size])), tuple(minimal for _, minimal in found[:size]), known)


def _is_rational(expression: Any, unknowns: Sequence[Any]) -> bool:
    polynomial = expression.as_poly(*unknowns)
    return polynomial is not None and (polynomial.domain.is_ZZ or polynomial.domain.is_QQ)


def _nested(coordinate: Coordinate) -> Scalar:
    """In nested radicals, if they can say it."""
    value, minimal = coordinate
    if is_exact(value) or minimal.degree() > _HIGHEST_NESTED_DEGREE:
        return value
    try:
        roots = closed_roots(as_expression(minimal, unknown := sympy.Dummy()), unknown)
    except NoClosedForm:
        return value
    matches = [form for root in roots if to_ball(form := closed(root.value)).overlaps(value)]
    return matches[0] if len(matches) == 1 else value


def _back_substituted(lifting: Lifting, part: Ideal) -> Solutions:
    """Last unknown first. The lowest member that keeps its degree has all the roots (Gianni and Kalkbrener, 1989)."""
    members, assumed = [lifting.with_constants(member) for member in part.triangular], list[Any]()
    branches: list[tuple[dict[Any, Any], tuple[Sign, ...]]] = [({}, ())]
    for place, unknown in reversed(list(enumerate(part.unknowns))):
        own = [member for member in members if member.has(unknown) and not member.has(*part.unknowns[:place])]
        extended = []
        for values, given in branches:
            options = (coefficients(member.xreplace(values), unknown) for member in own)
            if not (weights := min(filter(None, options), key=len, default=[])):
                raise NoClosedForm
            assumed += vanishing_factors(weights[0])
            polynomial = sympy.Add(*(weight * unknown**power for power, weight in enumerate(reversed(weights))))
            for value, provided in closed_roots(polynomial, unknown, given, indexed=True):
                signs = possible_signs(value, provided) if unknown in lifting.even_roots else {1}
                if signs != {-1}:
                    extended.append((values | {unknown: value}, provided + (Sign(value, ">="),) * (len(signs) > 1)))
        branches = extended
    points = []
    for values, given in branches:
        try:
            points.append(Solution(tuple(closed(values[unknown]) for unknown in part.unknowns), provided=given))
        except Undefined:
            continue
    return Solutions(tuple(points), assumed=tuple(assumed))


def _restricted(point: Solution, places: Sequence[int]) -> Solution:
    minimal = tuple(point.minimal[place] for place in places) if point.minimal else ()
    return replace(point, values=tuple(point.values[place] for place in places), minimal=minimal)
