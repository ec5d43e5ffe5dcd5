"""Operations that take scalars and matrices alike."""

from collections.abc import Callable
from functools import cmp_to_key

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat

from exactopt.arithmetic.matrices import BallMatrix, Matrix, RationalMatrix, Value, describe, identity, matrix
from exactopt.arithmetic.scalars import (
    ELEMENTARY,
    ZERO,
    Scalar,
    absolute,
    check_power,
    compare,
    reciprocal,
    scalar_bits,
    scalar_power,
    sign,
    square_root,
    to_ball,
    whole_power,
)
from exactopt.errors import ShapeError, Undefined

_APPROXIMATE = (arb, BallMatrix)
_TWO = fmpq(2)


def shape(value: Value) -> tuple[int, int]:
    return value.shape if isinstance(value, Matrix) else (1, 1)


def entries(value: Value) -> list[Scalar]:
    return value.entries() if isinstance(value, Matrix) else [value]


def rows(value: Value) -> list[list[Scalar]]:
    return value.rows() if isinstance(value, Matrix) else [[value]]


def map_entries(function: Callable[[Scalar], Scalar], value: Value) -> Value:
    return matrix([[function(entry) for entry in row] for row in rows(value)])


def is_exact(value: Value) -> bool:
    return type(value) not in _APPROXIMATE


def is_zero(value: Value) -> bool:
    if isinstance(value, RationalMatrix):
        return not value.scale
    return all(entry.contains(0) if isinstance(entry, arb) else entry == 0 for entry in entries(value))


def bits(value: Value) -> int:
    """About how many bits the longest exact entry takes to write."""
    if isinstance(value, RationalMatrix):
        return value.bits()
    return max(map(scalar_bits, value.entries())) if isinstance(value, Matrix) else scalar_bits(value)


def approximate(value: Value) -> Value:
    """The point that stands for the value at the working precision. Runs iterate on points: balls blow up."""
    if type(value) is BallMatrix:
        return BallMatrix(value.array.mid(), value.shape)
    if type(value) is arb:
        return value.mid()
    return approximate(value.balls()) if isinstance(value, Matrix) else to_ball(value).mid()


def transpose(value: Value) -> Value:
    return value.transpose() if isinstance(value, Matrix) else value


def as_column(value: Value) -> Value:
    """People write a column as a row to save space."""
    return value.transpose() if isinstance(value, Matrix) and value.shape[0] == 1 else value


def number(value: Value, role: str) -> Scalar:
    if isinstance(value, Matrix):
        raise ShapeError(f"{role} is {describe(value)}, not a number")
    return value


def _square(value: Matrix, operation: str) -> Matrix:
    if value.shape[0] != value.shape[1]:
        raise ShapeError(f"{describe(value)} has no {operation}")
    return value


def inverse(value: Value) -> Value:
    return _square(value, "inverse").inverse() if isinstance(value, Matrix) else reciprocal(value)


def determinant(value: Value) -> Scalar:
    return _square(value, "determinant").determinant() if isinstance(value, Matrix) else value


def trace(value: Value) -> Scalar:
    square = _square(value, "trace") if isinstance(value, Matrix) else value
    return sum((row[index] for index, row in enumerate(rows(square))), ZERO)


def divide(top: Value, bottom: Value) -> Value:
    kind = type(bottom)
    if type(top) is kind and (bottom if kind is fmpq else kind is arb and (bottom > 0 or bottom < 0)):
        return top / bottom
    return top * reciprocal(number(bottom, "a denominator"))


def power(base: Value, exponent: Value) -> Value:
    if type(base) is arb and type(exponent) is fmpq and exponent == _TWO:
        return base * base  # most powers in a long run, and it needs none of the checks
    exponent = number(exponent, "an exponent")
    if not isinstance(base, Matrix):
        return scalar_power(base, exponent)
    if not isinstance(exponent, fmpq) or exponent.q != 1:
        raise Undefined("a fractional power of a matrix")
    square = _square(base, "powers")
    check_power(bits(square) + square.shape[0].bit_length(), exponent)
    return whole_power(square.inverse() if exponent < 0 else square, abs(int(exponent.p)), identity(square.shape[0]))


def inner(left: Value, right: Value) -> Scalar:
    """The inner product of two vectors, each a row or a column."""
    if left is right and type(left) is BallMatrix and left.shape[1] == 1:
        return (left.array.transpose() * left.array)[0, 0]  # the stopping rule, at every step of a long run
    row = left.transpose() if isinstance(left, Matrix) and left.shape[0] != 1 else left
    return number(row * as_column(right), "an inner product")


def norm(value: Value, kind: str = "2") -> Scalar:
    """A vector's norm: "2", "1" or "inf"."""
    if min(shape(value)) > 1:
        raise ShapeError("only the norms of vectors are known")
    if kind == "2" and isinstance(value, Matrix):
        return square_root(inner(value, value))
    sizes = [absolute(entry) for entry in entries(value)]
    return sum(sizes, ZERO) if kind == "1" else max(sizes, key=cmp_to_key(compare))


def is_symmetric(value: Value) -> bool:
    if isinstance(value, RationalMatrix):
        return value == value.transpose()
    return shape(value)[0] == shape(value)[1] and is_zero(value - transpose(value))


def is_positive_definite(value: Value) -> bool:
    """Whether every pivot of a symmetric matrix is positive."""
    remaining = rows(value)
    while remaining:
        (pivot, *top), *others = remaining
        if sign(pivot) <= 0:
            return False
        factors = [row[0] / pivot for row in others]
        remaining = [
            [_point(entry - factor * above) for entry, above in zip(row[1:], top, strict=True)]
            for row, factor in zip(others, factors, strict=True)
        ]
    return True


def _point(entry: Scalar) -> Scalar:
    return entry.mid() if isinstance(entry, arb) and not entry.contains(0) else entry


def solve_linear(system: Value, right: Value) -> Value:
    """system⁻¹·right, without forming the inverse."""
    if isinstance(system, Matrix) and system.shape[0] == system.shape[1] == shape(right)[0]:
        try:
            if isinstance(system, RationalMatrix) and isinstance(right, RationalMatrix):
                solution = fmpq_mat(system.integers).solve(fmpq_mat(right.integers))
                return RationalMatrix.of(solution).scaled(right.scale / system.scale)
            if not (is_exact(system) and is_exact(right)):
                return BallMatrix(system.balls().array.solve(right.balls().array), right.shape)
        except ZeroDivisionError:
            raise Undefined("singular matrix") from None
    return inverse(system) * right


def widened(value: Value, share: arb, other: Value = None) -> Value:
    """Balls centred on `value`, wider by this share of each entry, that also reach `other`."""
    if not isinstance(value, Matrix):
        centre = to_ball(value)
        reach = abs(centre - (centre if other is None else to_ball(other)))
        return arb(centre.mid(), reach + abs(centre) * share)
    pairs = zip(value.entries(), entries(value if other is None else other), strict=True)
    return BallMatrix(arb_mat(*value.shape, [widened(entry, share, far) for entry, far in pairs]), value.shape)


def spanning(value: Value, other: Value) -> Value:
    """Balls centred on `value` that reach `other`, and are no narrower than the working precision."""
    return widened(value, arb((1, -ctx.prec)), other)


def _of_a_number(name: str) -> Callable[[Value], Scalar]:
    return lambda value: ELEMENTARY[name](number(value, f"the argument of {name}"))


def _extreme(pick: Callable[..., Scalar]) -> Callable[..., Scalar]:
    return lambda *values: pick((number(value, "an argument") for value in values), key=cmp_to_key(compare))


def _bars(value: Value) -> Scalar:
    """|v| is an absolute value, a length or a determinant, by the shape of v."""
    return norm(value) if min(shape(value)) == 1 else determinant(value)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: _of_a_number(name) for name in ELEMENTARY},
    "abs": _bars,
    "norm": norm,
    "norm1": lambda value: norm(value, "1"),
    "norminf": lambda value: norm(value, "inf"),
    "det": determinant,
    "trace": trace,
    "dot": inner,
    "min": _extreme(min),
    "max": _extreme(max),
    "diag": lambda *values: _diagonal([entry for value in values for entry in entries(value)]),
}


def _diagonal(values: list[Scalar]) -> Value:
    return matrix([[value if i == j else ZERO for j in range(len(values))] for i, value in enumerate(values)])
