"""Which letters are numbers, vectors or matrices: use decides, and custom breaks the ties."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count

from exactopt.algebra.letters import IDENTITY, Family, family, names
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, Shape, Shapes, shape_of
from exactopt.errors import ShapeError
from exactopt.terms.tree import (
    MINUS_ONE,
    Array,
    Call,
    Function,
    Power,
    Symbol,
    Term,
    Transpose,
    children,
    per_term,
    symbols,
    walk,
)

_MOST_STEPS = 300
# How much odder than the likeliest reading another may be.
_SLACK = 2
# How odd it is for a kind of letter to stand for each shape.
_NUMBER = {SCALAR: 0, COLUMN: 1, MATRIX: 4}
_VECTOR = {COLUMN: 0, SCALAR: 1, MATRIX: 4}
_CAPITAL = {MATRIX: 0, SCALAR: 1, COLUMN: 2}
_ODDNESS = {
    **dict.fromkeys("abcdegpqrsuvwxyz", _VECTOR),
    **dict.fromkeys(("Delta", "nabla"), _VECTOR),
    **dict.fromkeys((*"ABCDEFGHJKMNOPQRSTUVWXYZ", "Sigma", "Lambda", "nabla^2"), _CAPITAL),
    IDENTITY.name: {MATRIX: 0, SCALAR: 1},
}


def infer_shapes(terms: Sequence[Term], hints: Mapping[Symbol, Shape] | None = None) -> Iterator[Shapes]:
    """The readings under which every term is well formed, likeliest first. `hints` are taken as known.

    To say that two terms have the same shape, pass their Sum. Look a letter up by its `family`.
    """
    used = list(map(_families, terms))
    letters = dict.fromkeys(chain(*used))
    known = {family(symbol): shape for symbol, shape in (hints or {}).items() if family(symbol) in letters}
    bold, normed = set(chain(*map(_bold, terms))), set(chain(*map(_normed, terms)))
    spatial = any(map(_suggests_vectors, chain(*map(walk, terms)))) or any(shape != SCALAR for shape in known.values())
    oddness = {
        letter: _oddness(letter, spatial, letter in bold, letter in normed) for letter in letters if letter not in known
    }
    usual = known | {letter: min(costs, key=costs.__getitem__) for letter, costs in oddness.items()}
    best = None
    if _fit(terms, usual):
        best = 0
        yield usual
    # Cheapest first, and among those the most complete. A choice is tested when its turn comes.
    order, serial = list(oddness), count()
    pending = [(0, 0, next(serial), known)]
    for _ in range(_MOST_STEPS):
        if not pending or (best is not None and pending[0][0] > best + _SLACK):
            return
        cost, _, _, shapes = heapq.heappop(pending)
        done = len(shapes) - len(known)
        if not _fit(
            [term for term, own in zip(terms, used, strict=True) if not done or order[done - 1] in own], shapes
        ):
            continue
        if done < len(order):
            for shape, extra in oddness[order[done]].items():
                heapq.heappush(pending, (cost + extra, -done, next(serial), shapes | {order[done]: shape}))
        elif shapes != usual:
            best = cost if best is None else best
            yield shapes


@per_term
def _families(term: Term) -> dict[Family, None]:
    return dict.fromkeys(map(family, names(term)))


@per_term
def _bold(term: Term) -> list[Family]:
    return [family(symbol) for symbol in symbols(term) if symbol.bold]


@per_term
def _normed(term: Term) -> list[Family]:
    insides = [children(node)[0] for node in walk(term) if type(node) is Function and _is_norm(node)]
    return [family(inside) for inside in insides if isinstance(inside, Symbol)]


def _fit(terms: Sequence[Term], shapes: Shapes) -> bool:
    try:
        for term in terms:
            shape_of(term, shapes)
    except ShapeError:
        return False
    return True


def _is_norm(node: Term) -> bool:
    return isinstance(node, Function) and node.name.startswith("norm")


def _suggests_vectors(node: Term) -> bool:
    match node:
        case Symbol() | Call():
            name = node if isinstance(node, Symbol) else node.function
            return name.bold or name.name.startswith("nabla") or name == IDENTITY
        case Function(function):
            return _is_norm(node) or function in ("dot", "det", "trace", "diag")
        case Power(base, exponent):
            return exponent == MINUS_ONE and any(name.name.isupper() for name in names(base))
    return isinstance(node, Transpose | Array)


def _oddness(letter: Family, spatial: bool, bold: bool, normed: bool) -> dict[Shape, int]:
    # "Delta x" goes by its first word, but Δ alone is a radius.
    usual = _NUMBER if letter.has_entry or letter.name == "Delta" else _ODDNESS.get(letter.name.split()[0], _NUMBER)
    usual = _VECTOR if usual is _NUMBER and (bold or normed) else usual
    if bold:
        return {**usual, SCALAR: 4}
    return usual if spatial else {shape: 0 if shape == SCALAR else cost + 1 for shape, cost in usual.items()}
