"""Immutable matrices in three forms behind one set of operators.

A vector is a matrix of one column. A 1×1 matrix is never built: it is its scalar, so that inner products
are numbers and a problem in one variable needs no code of its own.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any, TypeAlias

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly

from exactopt.arithmetic.room import ball_bytes, integer_bytes, require_room
from exactopt.arithmetic.scalars import ONE, ZERO, Scalar, reciprocal, to_ball
from exactopt.errors import ShapeError, Undefined

# A scalar or a Matrix.
Value: TypeAlias = Any
# From this many entries, or rows, an operation minds the memory that it takes.
_LARGE, _MANY_ROWS = 2_600, 150
# Up to this many entries, a matrix keeps their list, and they are fetched one by one.
_SMALL = 9
_UNIT = fmpz(1)


class Matrix:
    """Abstract, but no `ABC`: that would slow the `isinstance` test in every operator several times over."""

    __slots__ = ("shape",)
    shape: tuple[int, int]

    @abstractmethod
    def entries(self) -> list[Scalar]:
        """Row after row."""

    @abstractmethod
    def transpose(self) -> Matrix: ...

    @abstractmethod
    def scaled(self, factor: Scalar) -> Matrix: ...

    @abstractmethod
    def inverse(self) -> Matrix: ...

    @abstractmethod
    def determinant(self) -> Scalar: ...

    @abstractmethod
    def _plus(self, other: Any) -> Matrix:
        """The sum with a matrix of the same form and shape."""

    @abstractmethod
    def _times(self, other: Any) -> Value:
        """The product with a matrix of the same form and a fitting shape."""

    @property
    def is_large(self) -> bool:
        return self.shape[0] * self.shape[1] >= _LARGE

    def rows(self) -> list[list[Scalar]]:
        entries, width = self.entries(), self.shape[1]
        return [entries[start : start + width] for start in range(0, len(entries), width)]

    def balls(self) -> BallMatrix:
        return BallMatrix(arb_mat(*self.shape, [to_ball(entry) for entry in self.entries()]), self.shape)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.rows()})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self.shape == other.shape and self.entries() == other.entries()

    def __neg__(self) -> Matrix:
        return self.scaled(-ONE)

    def __add__(self, other: Value) -> Value:
        if not isinstance(other, Matrix) or other.shape != self.shape:
            raise ShapeError(f"cannot add {describe(self)} and {describe(other)}")
        if type(other) is type(self):
            return self._plus(other)
        if type(self) is BallMatrix or type(other) is BallMatrix:
            return self.balls()._plus(other.balls())
        return EntryMatrix(self.rows())._plus(EntryMatrix(other.rows()))

    __radd__ = __add__

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    def __mul__(self, other: Value) -> Value:
        if not isinstance(other, Matrix):
            return self.scaled(other)
        if self.shape[1] != other.shape[0]:
            raise ShapeError(f"cannot multiply {describe(self)} by {describe(other)}")
        if type(other) is type(self):
            return self._times(other)
        if type(self) is BallMatrix or type(other) is BallMatrix:
            if type(self) is RationalMatrix and self.is_large:
                return self._on_balls(other)
            if type(other) is RationalMatrix and other.is_large:
                turned = other.transpose()._on_balls(self.transpose())
                return turned.transpose() if isinstance(turned, Matrix) else turned
            return self.balls()._times(other.balls())
        return EntryMatrix(self.rows())._times(EntryMatrix(other.rows()))

    def __rmul__(self, factor: Scalar) -> Matrix:
        return self.scaled(factor)


class RationalMatrix(Matrix):
    """One rational times an integer matrix with no common factor: one gcd a matrix, not one an entry."""

    __slots__ = ("_bits", "_entries", "_is_symmetric", "_length", "_rounded", "_whole", "integers", "scale")

    def __init__(self, scale: fmpq, integers: fmpz_mat, shape: tuple[int, int] | None = None) -> None:
        self.scale, self.integers, self.shape = scale, integers, shape or (integers.nrows(), integers.ncols())
        self._rounded: tuple[int, BallMatrix] | None = None
        self._whole: BallMatrix | None = None
        self._entries: tuple[Scalar, ...] | None = None
        self._is_symmetric, self._bits, self._length = False, 0, 0

    def __reduce__(self) -> tuple[Any, ...]:
        return RationalMatrix, (self.scale, self.integers)

    @staticmethod
    def reduced(scale: fmpq, integers: fmpz_mat, shape: tuple[int, int] | None = None) -> RationalMatrix:
        height, width = shape = shape or (integers.nrows(), integers.ncols())
        # Two entries mostly show that there is no common factor, and listing them all takes long.
        content = integers[0, 0].gcd(integers[height - 1, width - 1])
        if content == _UNIT:
            return RationalMatrix(scale, integers, shape)
        if height * width <= _SMALL:
            for place in _places(shape)[1:-1]:
                if (content := content.gcd(integers[place])) == _UNIT:
                    return RationalMatrix(scale, integers, shape)
        elif height < _MANY_ROWS:
            content = fmpz_poly(integers.entries()).content()
        else:
            content = fmpz_poly([fmpz_poly(row).content() for row in _row_by_row(integers)]).content()
        return RationalMatrix(scale * content, integers / content if content > _UNIT else integers, shape)

    @staticmethod
    def of(rationals: fmpq_mat, shape: tuple[int, int] | None = None) -> RationalMatrix:
        integers, denominator = rationals.numer_denom()
        return RationalMatrix.reduced(ONE / denominator, integers, shape)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RationalMatrix):
            return super().__eq__(other)
        if self.shape != other.shape or abs(self.scale) != abs(other.scale):
            return False
        return not self.scale or self.integers == (other.integers if self.scale == other.scale else -other.integers)

    def entries(self) -> list[Scalar]:
        if self._entries is not None:
            return list(self._entries)
        listed = list(map(self.scale.__mul__, self._listed()))
        self._entries = tuple(listed) if len(listed) <= _SMALL else None
        return listed

    def _listed(self) -> Iterable[fmpz]:
        height, width = self.shape
        if height * width <= _SMALL:
            return map(self.integers.__getitem__, _places(self.shape))
        return self.integers.entries() if height < _MANY_ROWS else chain.from_iterable(_row_by_row(self.integers))

    def bits(self) -> int:
        """About the length of the longest numerator or denominator."""
        if not self._length:
            self._length = max(self.scale.p.bit_length() + self.integer_bits(), self.scale.q.bit_length())
        return self._length

    def integer_bits(self) -> int:
        """The length of the longest of the integers."""
        if not self._bits:
            self._bits = max(map(fmpz.bit_length, self._listed()))
        return self._bits

    def transpose(self) -> RationalMatrix:
        if self._is_symmetric:
            return self
        turned, (height, width) = self.integers.transpose(), self.shape
        self._is_symmetric = height == width and turned == self.integers
        return self if self._is_symmetric else RationalMatrix(self.scale, turned, (width, height))

    def scaled(self, factor: Scalar) -> Matrix:
        if type(factor) is fmpq or isinstance(factor, int):
            return RationalMatrix(self.scale * factor, self.integers, self.shape)
        return (self.balls() if isinstance(factor, arb) else EntryMatrix(self.rows())).scaled(factor)

    def __neg__(self) -> Matrix:
        return RationalMatrix(-self.scale, self.integers, self.shape)

    def inverse(self) -> Matrix:
        try:
            if self.is_large:
                # One column tells how long the entries will be, and how many of them are zero.
                size = self.shape[0]
                column = fmpq_mat(self.integers).solve(fmpq_mat(size, 1, [1] + [0] * (size - 1))).entries()
                require_room(size, size, sum(2 * integer_bytes(entry.height_bits()) for entry in column) // size)
            return RationalMatrix.of(fmpq_mat(self.integers).inv(), self.shape).scaled(1 / self.scale)
        except ZeroDivisionError:
            raise Undefined("singular matrix") from None

    def determinant(self) -> Scalar:
        return self.scale ** self.shape[0] * self.integers.det()

    def balls(self) -> BallMatrix:
        # A problem's matrix meets an approximate vector at every step of a long run.
        if self._rounded is None or self._rounded[0] != ctx.prec:
            if self.is_large:
                require_room(*self.shape, ball_bytes(ctx.prec))
            integers = arb_mat(self.integers)
            rounded = integers if self.scale == 1 else integers * arb(self.scale)
            self._rounded = (ctx.prec, BallMatrix(rounded, self.shape))
        return self._rounded[1]

    def _on_balls(self, other: Any) -> Value:
        """The product with balls. The integers take far less room than rounded entries, and serve every precision."""
        if self._whole is None:
            self._whole = BallMatrix(arb_mat(self.integers), self.shape)
        return self._whole._times(other) * arb(self.scale)

    def _plus(self, other: RationalMatrix) -> Matrix:
        if not self.scale or not other.scale:
            return self if self.scale else other
        ratio, (height, width) = other.scale / self.scale, self.shape
        if height * width >= _LARGE:
            longest = max(self.integer_bits(), other.integer_bits()) + ratio.height_bits()
            require_room(height, width, integer_bytes(longest))
        below = ratio.q
        return RationalMatrix.reduced(self.scale / below, self.integers * below + other.integers * ratio.p, self.shape)

    def _times(self, other: RationalMatrix) -> Value:
        (height, between), width = self.shape, other.shape[1]
        if height * width >= _LARGE:
            require_room(height, width, integer_bytes(self.integer_bits() + other.integer_bits()))
        scale, integers = self.scale * other.scale, self.integers * other.integers
        if height == width == 1:
            return scale * integers[0, 0]
        # An outer product of primitive vectors is primitive.
        return (RationalMatrix if between == 1 else RationalMatrix.reduced)(scale, integers, (height, width))


class BallMatrix(Matrix):
    __slots__ = ("array",)

    def __init__(self, array: arb_mat, shape: tuple[int, int]) -> None:
        self.array, self.shape = array, shape

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BallMatrix) and self.shape == other.shape and self.array == other.array

    def entries(self) -> list[Scalar]:
        return self.array.entries()

    def transpose(self) -> Matrix:
        height, width = self.shape
        return BallMatrix(self.array.transpose(), (width, height))

    def scaled(self, factor: Scalar) -> Matrix:
        return BallMatrix(self.array * (factor if type(factor) is arb else to_ball(factor)), self.shape)

    def inverse(self) -> Matrix:
        try:
            return BallMatrix(self.array.inv(), self.shape)
        except ZeroDivisionError:
            raise Undefined("singular matrix") from None

    def determinant(self) -> Scalar:
        return self.array.det()

    def balls(self) -> BallMatrix:
        return self

    def __neg__(self) -> Matrix:
        return BallMatrix(-self.array, self.shape)

    __rmul__ = scaled

    def _plus(self, other: BallMatrix) -> Matrix:
        return BallMatrix(self.array + other.array, self.shape)

    def _times(self, other: BallMatrix) -> Value:
        height, width = self.shape[0], other.shape[1]
        if height * width >= _LARGE:
            require_room(height, width, ball_bytes(ctx.prec))
        product = self.array * other.array
        return product[0, 0] if height == width == 1 else BallMatrix(product, (height, width))


class EntryMatrix(Matrix):
    """Entries of any exact kind: radicals, polynomials, rational functions."""

    __slots__ = ("_rows",)

    def __init__(self, rows: list[list[Scalar]]) -> None:
        self._rows, self.shape = rows, (len(rows), len(rows[0]))

    def entries(self) -> list[Scalar]:
        return [entry for row in self._rows for entry in row]

    def transpose(self) -> Matrix:
        return EntryMatrix([list(column) for column in zip(*self._rows, strict=True)])

    def scaled(self, factor: Scalar) -> Any:
        return matrix([[entry * factor for entry in row] for row in self._rows])

    def inverse(self) -> Any:
        size = self.shape[0]
        reduced, determinant = _eliminate([a + b for a, b in zip(self._rows, identity(size).rows(), strict=True)])
        if determinant == 0:
            raise Undefined("singular matrix")
        return matrix([row[size:] for row in reduced])

    def determinant(self) -> Scalar:
        return _eliminate(list(self._rows))[1]

    def _plus(self, other: EntryMatrix) -> Any:
        pairs = zip(self._rows, other._rows, strict=True)
        return matrix([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def _times(self, other: EntryMatrix) -> Value:
        columns = list(zip(*other._rows, strict=True))
        return matrix(
            [[sum((a * b for a, b in zip(row, col, strict=True)), ZERO) for col in columns] for row in self._rows]
        )


@cache
def _places(shape: tuple[int, int]) -> list[tuple[int, int]]:
    """Those of a small matrix. FLINT takes four times as long to list the entries as to give each."""
    return [(row, column) for row in range(shape[0]) for column in range(shape[1])]


def _row_by_row(integers: fmpz_mat) -> Iterator[list[fmpz]]:
    """All at once, as Python objects, the entries would take five times their room."""
    if (width := integers.ncols()) == 1:
        return iter([integers.entries()])
    return ([integers[row, column] for column in range(width)] for row in range(integers.nrows()))


def _eliminate(rows: list[list[Scalar]]) -> tuple[list[list[Scalar]], Scalar]:
    """Gauss–Jordan elimination of the leading square block, and that block's determinant."""
    determinant = ONE
    for step in range(len(rows)):
        pivot = next((index for index in range(step, len(rows)) if rows[index][step] != 0), None)
        if pivot is None:
            return rows, ZERO
        rows[step], rows[pivot] = rows[pivot], rows[step]
        determinant = determinant * rows[step][step] * (1 if pivot == step else -1)
        factor = reciprocal(rows[step][step])
        rows[step] = [entry * factor for entry in rows[step]]
        for index, row in enumerate(rows):
            if index != step:
                rows[index] = [a - row[step] * b for a, b in zip(row, rows[step], strict=True)]
    return rows, determinant


def matrix(rows: Sequence[Sequence[Scalar]]) -> Value:
    """The fastest form that holds these entries."""
    if len(set(map(len, rows))) != 1 or not rows[0]:
        raise ShapeError("the rows of a matrix differ in length" if rows and rows[0] else "a matrix has no entries")
    size, listed = (len(rows), len(rows[0])), list(chain(*rows))
    kinds = set(map(type, listed))
    if not kinds.isdisjoint((RationalMatrix, BallMatrix, EntryMatrix)):
        raise ShapeError("an entry of a matrix is not a number")
    if size == (1, 1):
        return fmpq(listed[0]) if int in kinds else listed[0]
    if arb in kinds:
        return BallMatrix(arb_mat(*size, listed if len(kinds) == 1 else list(map(to_ball, listed))), size)
    if kinds <= {fmpq, int}:
        return RationalMatrix.of(fmpq_mat(*size, listed), size)
    return EntryMatrix([[fmpq(entry) if type(entry) is int else entry for entry in row] for row in rows])


def vector(entries: Sequence[Scalar]) -> Value:
    if len(entries) > 1 and set(map(type, entries)) == {fmpq}:
        return RationalMatrix.of(fmpq_mat(len(entries), 1, entries), (len(entries), 1))
    return matrix([[entry] for entry in entries])


def identity(size: int) -> Value:
    integers = fmpz_mat(size, size)
    for index in range(size):
        integers[index, index] = 1
    return RationalMatrix(ONE, integers, (size, size)) if size > 1 else ONE


def describe(value: Value) -> str:
    if not isinstance(value, Matrix):
        return "a number"
    height, width = value.shape
    if width == 1 or height == 1:
        return f"a {'column' if width == 1 else 'row'} of {height * width}"
    return f"a {height}×{width} matrix"
