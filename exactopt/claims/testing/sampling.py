"""Hypothesis strategies for exact values, rich in the special cases that break claims. Import this module late."""

from collections.abc import Mapping
from functools import cache

from flint import fmpq
from hypothesis import strategies as st

from exactopt.algebra.kinds import reflection
from exactopt.arithmetic.matrices import Value, identity, matrix, vector
from exactopt.arithmetic.operations import FUNCTIONS, entries, inner, inverse, transpose
from exactopt.claims.testing.cases import Specimen
from exactopt.terms.tree import Symbol

# One draw gives a whole vector, since a draw costs more than most claims take to evaluate.
_ENTRIES = (1, 0, -1, 2, -2, 3, -3, 5)
_SMALL = (1, 0, -1, 2, -2, 3, -3, 4, 5, -5, 7, 10, -10, 100, -100, 10**4)
_SHARES = ((1, 2), (-1, 2), (1, 3), (2, 3), (3, 2), (1, 4), (3, 4), (1, 10), (9, 10), (1, 100), (99, 100), (1, 10**4))
_SPECTRA = (
    (1, 2, 3, 4, 5, 6, 7, 9),
    (2, 1),
    (1, 3, 3, 8),
    (fmpq(1, 2), fmpq(3, 2), fmpq(1, 3), 2),
    (1, 10**3, fmpq(1, 10**3), 10**6),
)
_SCALARS = st.sampled_from([*map(fmpq, _SMALL), *(fmpq(*share) for share in _SHARES)])
_ODDS = st.integers(0, 11)


@cache
def _picks(choices: tuple[Value, ...], count: int) -> st.SearchStrategy[list[Value]]:
    octets = st.binary(min_size=count, max_size=count)
    return octets.map(lambda drawn: [fmpq(choices[octet % len(choices)]) for octet in drawn])


def _plain_vector(draw: st.DrawFn, size: int) -> Value:
    return vector(draw(_picks(_ENTRIES, size)))


def _plain_matrix(draw: st.DrawFn, size: int) -> Value:
    flat = draw(_picks(_ENTRIES, size * size))
    return matrix([flat[start : start + size] for start in range(0, len(flat), size)])


def _reflection(draw: st.DrawFn, size: int) -> Value:
    return reflection(_plain_vector(draw, size))


def _with_spectrum(draw: st.DrawFn, size: int, choices: tuple[Value, ...]) -> tuple[Value, Value]:
    axes = _reflection(draw, size) if draw(st.booleans()) else identity(size)
    return axes * FUNCTIONS["diag"](*draw(_picks(choices, size))) * transpose(axes), axes


def draw_matrix(draw: st.DrawFn, size: int, kind: str) -> tuple[Value, Value]:
    """A matrix, and an orthogonal one whose columns are often its eigenvectors."""
    odds, unit = draw(_ODDS), identity(size)
    if kind == "spd":
        if odds < len(_SPECTRA) + 2:
            return _with_spectrum(draw, size, _SPECTRA[odds % len(_SPECTRA)])
        root = _plain_matrix(draw, size)
        return transpose(root) * root + unit, unit
    if odds >= 8:
        # Projections, reflections, and matrices that are singular, definite or neither.
        return _with_spectrum(draw, size, ((1, 0), (1, -1), _ENTRIES, _SPECTRA[0])[odds - 8])
    if kind == "matrix" and odds == 7:
        return _reflection(draw, size) * _reflection(draw, size), unit
    plain = _plain_matrix(draw, size)
    if kind == "symmetric":
        return plain + transpose(plain), unit
    return (plain - transpose(plain) if odds == 6 else plain), unit


def draw_vector(draw: st.DrawFn, size: int, vectors: list[Value], matrices: list[tuple[Value, Value]]) -> Value:
    """Half the time, a vector that stands in a special position to the earlier values."""
    odds, plain = draw(_ODDS), _plain_vector(draw, size)
    square, axes = matrices[draw(_ODDS) % len(matrices)] if matrices and odds >= 6 else (identity(size), identity(size))
    earlier = vectors[draw(_ODDS) % len(vectors)] if vectors and odds >= 6 else plain
    match odds:
        case 6:  # an eigenvector, or a sum of two
            chosen = {draw(_ODDS) % size, draw(_ODDS) % size}
            return axes * vector([fmpq(index in chosen) for index in range(size)])
        case 7:
            return earlier * draw(_SCALARS)
        case 8:
            return square * earlier
        case 9 if FUNCTIONS["det"](square) != 0:
            return inverse(square) * earlier
        case 10:  # orthogonal to an earlier vector
            return plain * inner(earlier, earlier) - earlier * inner(earlier, plain)
        case 11:  # of length 1
            return vector(entries(_reflection(draw, size))[:size])
    return plain


@st.composite
def cases(draw: st.DrawFn, given: Mapping[Symbol, str], size: int) -> Specimen:
    squares = {name: draw_matrix(draw, size, kind) for name, kind in given.items() if kind not in ("scalar", "vector")}
    values = {name: square for name, (square, _) in squares.items()}
    vectors: list[Value] = []
    # With many vectors, independent ones would otherwise be rare.
    unrelated = draw(_ODDS) >= 9
    for name, kind in given.items():
        if kind == "vector":
            values[name] = draw_vector(draw, size, [] if unrelated else vectors, list(squares.values()))
            vectors.append(values[name])
        elif kind == "scalar":
            values[name] = draw(_SCALARS)
    return Specimen(size, {name: values[name] for name in given})
