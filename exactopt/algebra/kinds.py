"""Values of a kind, such as symmetric matrices: their free entries, and the value that solves linear equations."""

from collections.abc import Callable, Iterator
from itertools import islice

from flint import fmpq, fmpq_mat

from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR
from exactopt.arithmetic.matrices import Value, identity, matrix, vector
from exactopt.arithmetic.operations import (
    entries,
    inner,
    is_exact,
    is_positive_definite,
    is_symmetric,
    is_zero,
    rows,
    shape,
    transpose,
)
from exactopt.arithmetic.scalars import ZERO, Scalar
from exactopt.errors import LimitError, Undefined

KINDS = {"scalar": SCALAR, "vector": COLUMN, "matrix": MATRIX, "symmetric": MATRIX, "spd": MATRIX}
_MOST_UNKNOWNS = 25


def is_of_kind(value: Value, kind: str) -> bool:
    if kind in ("symmetric", "spd") and not is_symmetric(value):
        return False
    return is_exact(value) and (kind != "spd" or is_positive_definite(value))


def free_entries(value: Value, kind: str) -> list[Scalar]:
    """All entries, or the lower triangle of a symmetric matrix."""
    if kind in ("symmetric", "spd"):
        return [entry for index, row in enumerate(rows(value)) for entry in row[: index + 1]]
    return entries(value)


def entry_count(kind: str, size: int) -> int:
    return {"scalar": 1, "vector": size, "matrix": size * size}.get(kind, size * (size + 1) // 2)


def from_entries(free: list[Scalar], kind: str, size: int) -> Value:
    if KINDS[kind] != MATRIX:
        return vector(free)
    if kind == "matrix":
        return matrix([free[start : start + size] for start in range(0, len(free), size)])
    return matrix([[free[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)] for j in range(size)] for i in range(size)])


def reflection(normal: Value) -> Value:
    """A rational orthogonal matrix: Householder's, or I for a zero."""
    unit = identity(shape(normal)[0])
    return unit if is_zero(normal) else unit - normal * transpose(normal) * (2 / inner(normal, normal))


def linear_solution(start: Value, kind: str, size: int, residual: Callable[[Value], list[Scalar]]) -> Value | None:
    """One Newton step with unit differences, kept only if it lands on a solution that is no zero vector or matrix."""
    free = free_entries(start, kind)

    def moved(change: list[Scalar]) -> Value:
        return from_entries([a + b for a, b in zip(free, change, strict=True)], kind, size)

    try:
        base = residual(start)
        if all(entry == 0 for entry in base):
            return start
        if len(free) > _MOST_UNKNOWNS:
            return None
        units = ([fmpq(place == index) for place in range(len(free))] for index in range(len(free)))
        columns = ([a - b for a, b in zip(residual(moved(unit)), base, strict=True)] for unit in units)
        if (change := _first_solution(columns, [-entry for entry in base])) is None:
            return None
        value = moved(change + [ZERO] * (len(free) - len(change)))
        useful = is_of_kind(value, kind) and (kind == "scalar" or not is_zero(value))
        return value if useful and all(entry == 0 for entry in residual(value)) else None
    except (Undefined, LimitError):
        return None


def _first_solution(columns: Iterator[list[Scalar]], right: list[Scalar]) -> list[Scalar] | None:
    """As many columns as there are equations mostly do, and each costs an evaluation."""
    first = list(islice(columns, len(right)))
    return _solution(first, right) or _solution([*first, *columns], right)


def _solution(columns: list[list[Scalar]], right: list[Scalar]) -> list[Scalar] | None:
    if not all(isinstance(entry, fmpq) for column in (*columns, right) for entry in column):
        return None
    echelon, rank = fmpq_mat([*columns, right]).transpose().rref()
    solution = [ZERO] * len(columns)
    for row in echelon.tolist()[:rank]:
        pivot = next(place for place, entry in enumerate(row) if entry != 0)
        if pivot == len(columns):
            return None
        solution[pivot] = row[-1]
    return solution
