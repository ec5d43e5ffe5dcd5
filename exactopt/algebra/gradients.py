"""Gradients and Hessians of formulas in vectors, entry by entry, from the derivative along a direction."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TypeAlias

from exactopt.algebra.derivatives import derivative_along
from exactopt.algebra.letters import differentiated, family, plain
from exactopt.algebra.shapes import SCALAR, Shapes
from exactopt.arithmetic.matrices import Matrix, Value, identity, matrix, vector
from exactopt.arithmetic.operations import rows, shape
from exactopt.errors import Undefined
from exactopt.records import replace
from exactopt.terms.tree import Call, Function, Group, Product, Symbol, Term, integer, rewrite

# Each function's variables and formula.
Functions: TypeAlias = Mapping[Symbol, tuple[tuple[Symbol, ...], Term]]
_DEEPEST = 12


def spelt_out(
    term: Term,
    letters: Mapping[Symbol, Term],
    functions: Functions,
    variables: Sequence[Symbol],
    spend: Callable[[], None],
) -> Term:
    """The term with its defined letters and functions written out, so that it shows how it depends on the variables."""

    def written(whole: Term, arguments: Mapping[Symbol, Term], depth: int) -> Term:
        def rule(node: Term) -> Term | None:
            spend()
            if isinstance(node, Symbol) and (letter := plain(node)) in arguments:
                return arguments[letter]
            if isinstance(node, Symbol) and letter in letters:
                return Group(written(letters[letter], arguments, depth + 1))
            if isinstance(node, Call) and plain(node.function) in functions:
                own, body = functions[plain(node.function)]
                if len(own) == len(node.arguments):
                    given = {name: Group(rewrite(each, rule)) for name, each in zip(own, node.arguments, strict=True)}
                    return Group(written(body, {**arguments, **given}, depth + 1))
            return None

        if depth > _DEEPEST:
            raise Undefined("the definitions are nested too deeply")
        return rewrite(whole, rule)

    return written(term, {variable: variable for variable in variables}, 0)


def along_directions(term: Term, variables: list[Symbol], order: int, shapes: Shapes) -> Term:
    """The first or second derivative along directions that are left open."""
    for turn in range(order):
        term = _along(term, variables, turn, shapes)
    return term


def derivative_at(
    term: Term, at: Mapping[Symbol, Value], order: int, value_at: Callable[[Term, Mapping[Symbol, Value]], Value]
) -> Value:
    """The derivative by one vector, or by some numbers, from the term that `along_directions` gave."""
    height, width = shape(next(iter(at.values())))
    if width > 1 or (len(at) > 1 and any(isinstance(value, Matrix) for value in at.values())):
        raise Undefined("the variable of a derivative is not clear")
    size = height * len(at)
    units = rows(identity(size)) if len(at) > 1 else [[vector(row)] for row in rows(identity(size))]

    def entry(*places: int) -> Value:
        values = dict(at)
        for turn, place in enumerate(places):
            values |= {_direction(turn, number): part for number, part in enumerate(units[place])}
        value = value_at(term, values)
        if size > 1 and isinstance(value, Matrix):
            raise Undefined("a Jacobian may be laid out in two ways")
        return value

    if size == 1:
        return entry(*[0] * order)
    if order == 1:
        return vector([entry(i) for i in range(size)])
    lower = {(i, j): entry(i, j) for i in range(size) for j in range(i + 1)}
    return matrix([[lower[max(i, j), min(i, j)] for j in range(size)] for i in range(size)])


@cache
def _direction(turn: int, number: int) -> Symbol:
    return Symbol(f"direction-{turn}-{number}")


def _along(term: Term, variables: list[Symbol], turn: int, shapes: Shapes) -> Term:
    def chain_rule(call: Call, change: Term) -> Term:
        """A function without a formula has the derivative that the author names, if they name one."""
        function, order = differentiated(plain(call.function))
        spellings = (f"{('nabla', 'nabla^2')[order > 0]} {function.name}", function.name + "'" * (order + 1))
        spelt = [replace(function, name=name) for name in spellings]
        if order > 1:
            raise Undefined(f"the third derivative of {function.name} is not known")
        outer = Call(next((name for name in spelt if family(name) in shapes), spelt[0]), call.arguments)
        is_number = shapes.get(family(call.function)) == SCALAR
        return Function("dot", (outer, change)) if is_number else Product((outer, Group(change)))

    directions = {variable: _direction(turn, number) for number, variable in enumerate(variables)}
    return derivative_along(term, directions, chain_rule) or integer(0)
