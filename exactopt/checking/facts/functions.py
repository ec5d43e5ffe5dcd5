"""The author's functions: their coordinates, and a term for each of their derivatives."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from exactopt.algebra.derivatives import derivative
from exactopt.checking.facts.premises import Formula
from exactopt.checking.literal import entry_term, is_literal
from exactopt.checking.text import letters
from exactopt.checking.text.letters import Derivative, derivative_of
from exactopt.errors import Undefined
from exactopt.problems.objectives import coordinates
from exactopt.records import replace
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Group,
    Product,
    Symbol,
    Term,
    Transpose,
    as_integer,
    calls_as_products,
    integer,
    rewrite,
    symbols,
    walk,
)

MOST_VARIABLES = 30
_XYZ = tuple(map(Symbol, "xyz"))


def coordinates_in(body: Term, arguments: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
    """The scalar variables of a formula, as its body shows them. There are none if it is written in a whole vector."""
    used = {name for name in symbols(calls_as_products(body, lambda _: False)) if not is_literal(name)}
    if not arguments:
        return _unlisted(used)
    found: list[Symbol] = []
    for argument in arguments:
        indexed = [name for name in used if name.name.lower() == argument.name.lower() and as_integer(name.index)]
        size = max((as_integer(name.index) or 0 for name in indexed), default=0) if argument.index is None else 0
        is_whole = size and (argument not in used or _holds_vector(body, argument))
        found += numbered(indexed[0].name, min(max(size, 2), MOST_VARIABLES + 1)) if is_whole else [argument]
    # In f(x) = x² + y² and L(X, λ) = x² + y² + λx, the first argument is the whole point.
    is_the_point = found[0] == _XYZ[0] or (found[0] == Symbol("X") and found[0] not in used)
    is_alone = all(name.name in ("lambda", "mu") for name in arguments[1:])
    if is_the_point and is_alone and used >= set(_XYZ[:2]) and not _holds_vector(body, found[0]):
        return (*(letter for letter in _XYZ if letter in used), *found[1:])
    if len(arguments) == len(found) == 1 and _holds_vector(body, arguments[0]):
        return ()
    # In f(x, y) = xᵀAx and f(x, y) = x₁² + x₂², the list only counts the variables.
    is_counted = len(arguments) > 1 and arguments[1] not in used and any(name.name == "x" for name in used)
    if is_counted and (found[0].index or _holds_vector(body, arguments[0])) and arguments[1].name in "y":
        return numbered("x", len(arguments))
    return tuple(found)


def _unlisted(used: set[Symbol]) -> tuple[Symbol, ...]:
    """Where no variables are listed, they are x, y, z or x₁, x₂, … if those occur, and multipliers come last."""
    ordered = sorted(used, key=lambda name: (len(name.name), name.name, as_integer(name.index) or 0, symbol_text(name)))
    usual = [name for name in ordered if name.name in ("x", "y", "z", "lambda", "mu")]
    return tuple(usual if usual and usual[0].name == "x" else ordered)


def _holds_vector(body: Term, name: Symbol) -> bool:
    for node in walk(body):
        is_of_vectors = isinstance(node, Transpose) or (isinstance(node, Function) and node.name in ("norm", "dot"))
        if is_of_vectors and name in symbols(calls_as_products(node, lambda _: False)):
            return not any(name in symbols(cell) for cell in walk(node) if isinstance(cell, Array))
        if isinstance(node, Product) and node.factors[-1] == name and _is_matrix(node.factors[-2]):
            return True
    return False


def _is_matrix(term: Term) -> bool:
    return isinstance(term, Array) or (isinstance(term, Symbol) and term.name in ("A", "Q"))


@lru_cache(maxsize=64)
def numbered(letter: str, size: int) -> tuple[Symbol, ...]:
    return tuple(replace(coordinate, name=letter) for coordinate in coordinates(size))


def coordinates_of(formula: Formula, size: int) -> tuple[Symbol, ...]:
    whole = formula.arguments[0] if formula.arguments else Symbol("x")
    return formula.coordinates or (numbered(whole.name, size) if size > 1 else (whole,))


def spellings(own: tuple[Symbol, ...], used: Iterable[Symbol]) -> list[tuple[Symbol, ...]]:
    """The ways in which these names spell a function's variables: its own, x₁, x₂ or x, y, perhaps with stars."""
    names = set(map(letters.unmarked, used))
    found = [own]
    if 1 < len(own) <= 3 and names & set(_XYZ[1 : len(own)]) - set(own):
        found.append(_XYZ[: len(own)])
    if len(own) > 1 and names & set(coordinates(len(own))) - set(own):
        found.append(coordinates(len(own)))
    starred = [tuple(replace(name, label="*") for name in spelt) for spelt in found]
    return found + starred + [tuple(replace(name, accent="bar") for name in spelt) for spelt in found]


def place_of(variable: Term, own: tuple[Symbol, ...]) -> int:
    plain = replace(variable, bold=False, raised=False) if isinstance(variable, Symbol) else variable
    for spelt in spellings(own, symbols(plain)):
        if plain in spelt:
            return spelt.index(plain)
    raise Undefined("that is no variable of the function")


def axes_of(found: Derivative, own: tuple[Symbol, ...]) -> list[int]:
    """The places of the variables in which a gradient is taken."""
    among = {name.name for name in found.among if isinstance(name, Symbol)}
    if among == {"x"} and not own[0].index:
        among |= {"y", "z"}
    return [place for place, name in enumerate(own) if name.name in among or not among]


def in_coordinates(body: Term, whole: Symbol | None, own: tuple[Symbol, ...]) -> Term:
    """The body in the function's own coordinates, with the whole vector written out."""
    table: dict[Term, Term] = {}
    if whole and whole not in own and len(own) > 1:
        table[whole] = Array(
            tuple((name,) for name in own if name.name.lower() == whole.name.lower() or not name.index)
        )
    used = symbols(body)
    for spelt in spellings(own, used)[1:]:
        # In L(w₁, w₂) = w₁x₁ + w₂x₂, the xᵢ are data.
        if not any(
            ours in used and ours.name not in "xyz" for ours, theirs in zip(own, spelt, strict=True) if ours != theirs
        ):
            table |= zip(spelt, own, strict=True)
    return rewrite(body, lambda node: table.get(node) if isinstance(node, Symbol) else None)


def source_of(formulas: Sequence[Formula], places: tuple[int, ...], size: int) -> Formula | None:
    """The formula from which the author would get this partial derivative: the highest that covers it."""
    own = coordinates_of(formulas[0], size)

    def covers(formula: Formula) -> bool:
        _, order, variables, among = formula.derivative
        taken = sorted(place_of(variable, own) for variable in variables)
        return order <= len(places) and not among and (not taken or taken == sorted(places[:order]))

    return max(filter(covers, reversed(formulas)), key=lambda formula: formula.derivative.order, default=None)


@lru_cache(maxsize=2048)
def partial_term(formula: Formula, own: tuple[Symbol, ...], places: tuple[int, ...]) -> Term:
    """The derivative by the variables at these places."""
    _, order, variables, _ = formula.derivative
    assert formula.body is not None
    if len(places) > order:
        return derivative(partial_term(formula, own, places[:-1]), own[places[-1]], chain_rule) or integer(0)
    body = in_coordinates(formula.body, formula.arguments[0] if formula.arguments else Symbol("x"), own)
    if not order or variables or len(own) == 1:
        return body
    flat = places[0] if order == 1 else places[0] * len(own) + places[1]
    return entry_term(body.operand if isinstance(body, Transpose) and order == 1 else body, flat)


def chain_rule(call: Call, change: Term) -> Term:
    function, order, variables, among = derivative_of(call.function)
    if variables or among or order > 1:
        raise Undefined("a derivative of so high an order is not worked out")
    slope = Call(replace(function, name=f"{'nabla^2' if order else 'nabla'} {function.name}"), call.arguments)
    return Product((slope, Group(change))) if order else Function("dot", (slope, change))
