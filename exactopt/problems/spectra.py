"""Matrices with chosen eigenvalues, and seeded random vectors. The same seed gives the same numbers everywhere."""

from collections.abc import Sequence
from math import lcm
from random import Random
from typing import Any

from flint import arb, fmpq, fmpz_mat

from exactopt import limits
from exactopt.arithmetic.matrices import RationalMatrix, Value, vector
from exactopt.arithmetic.scalars import precision, to_decimal
from exactopt.errors import InputError, LimitError, suggestion
from exactopt.patterns import lazy_pattern
from exactopt.problems.matrix_files.cells import check_room
from exactopt.problems.readers import read_list
from exactopt.records import record

_SPACINGS = ("linear", "geometric")
_SPACED = lazy_pattern(r"\s*([A-Za-z]{6,})\s*(\(.*\))\s*")
_GEOMETRIC_DIGITS, _BAND = 6, 100
# The smallest right triangle gives the rotation with the shortest exact entries.
_COSINE, _SINE, _HYPOTENUSE = 3, 4, 5


@record()
class Spectrum:
    """The eigenvalues themselves or, with a `spacing`, the first and the last."""

    values: tuple[fmpq, ...]
    spacing: str = ""

    def eigenvalues(self, size: int | None) -> list[fmpq]:
        if not self.spacing:
            if size is not None and size < len(self.values):
                raise InputError(f"has {len(self.values)} eigenvalues, but size is {size}")
            return [self.values[index % len(self.values)] for index in range(size or len(self.values))]
        if size is None or size < 2:
            raise InputError(f"{self.spacing}(…) needs a size of at least 2")
        first, last = self.values
        shares = [fmpq(index, size - 1) for index in range(1, size - 1)]
        if self.spacing == "linear":
            return [first, *(first + share * (last - first) for share in shares), last]
        with precision(4 * _GEOMETRIC_DIGITS):
            between = [to_decimal(first * arb(last / first) ** arb(share), _GEOMETRIC_DIGITS) for share in shares]
        return [first, *(fmpq(*number.as_integer_ratio()) for number in between), last]


def read_spectrum(raw: Any) -> Spectrum:
    spaced = _SPACED.fullmatch(raw) if isinstance(raw, str) else None
    spacing, values = (spaced[1].lower(), read_list(spaced[2])) if spaced else ("", read_list(raw))
    if not all(isinstance(value, fmpq) for value in values):
        raise InputError("eigenvalues must be rational, so that A is exact")
    if spacing and spacing not in _SPACINGS:
        raise InputError(f"unknown spacing '{spacing}'. {suggestion(spacing, _SPACINGS)}")
    if spacing and len(values) != 2:
        raise InputError(f"expected the first and last eigenvalue, as in {spacing}(1, 100)")
    if spacing == "geometric" and min(values) <= 0:
        raise InputError("geometric spacing needs positive eigenvalues")
    if max(value.height_bits() for value in values) > 4 * limits.EIGENVALUE_DIGITS:
        raise LimitError(f"an eigenvalue is past the limit of {limits.EIGENVALUE_DIGITS} digits")
    return Spectrum(values, spacing)


def matrix_with(eigenvalues: list[fmpq], seed: int) -> Value:
    """QΛQᵀ for a dense orthogonal Q with rational entries."""
    if (size := len(eigenvalues)) == 1:
        return eigenvalues[0]
    denominator = lcm(*(int(value.q) for value in eigenvalues))
    whole = [int(value * denominator) for value in eigenvalues]
    length = _HYPOTENUSE ** (layers := (size - 1).bit_length())
    check_room(size * size, (max(map(abs, whole)) * length**2).bit_length())
    rows = _orthogonal_rows(size, layers, _generator("spectrum", seed))
    columns, integers = fmpz_mat(size, size), fmpz_mat(size, size)
    for index, row in enumerate(rows):
        for column, entry in enumerate(row):
            columns[column, index] = entry
    # FLINT multiplies whole matrices in several times their room.
    for first in range(0, size, _BAND):
        band = [
            [entry * weight for entry, weight in zip(row, whole, strict=True)] for row in rows[first : first + _BAND]
        ]
        for place, total in enumerate((fmpz_mat(band) * columns).entries(), first * size):
            integers[divmod(place, size)] = total
    return RationalMatrix.reduced(fmpq(1, denominator * length**2), integers)


def _orthogonal_rows(size: int, layers: int, random: Random) -> list[Sequence[int]]:
    """Orthogonal integer rows of length 5^layers. Rotations in the pattern of an FFT mix them all."""
    from array import array

    order = sorted(range(size), key=lambda _: random.random())
    rows: list[Sequence[int]] = [array("q", [column == one for column in range(size)]) for one in order]
    for layer in range(layers):
        for first in range(size):
            if (second := first ^ (1 << layer)) >= size:
                rows[first] = array("q", [_HYPOTENUSE * entry for entry in rows[first]])
            elif first < second:
                sine, pair = _SINE if random.random() < 0.5 else -_SINE, (rows[first], rows[second])
                rows[first] = array("q", [_COSINE * a + sine * b for a, b in zip(*pair, strict=True)])
                rows[second] = array("q", [_COSINE * b - sine * a for a, b in zip(*pair, strict=True)])
    return rows


def random_b(size: int, seed: int | str) -> Value:
    """Whole numbers from −9 to 9, none of them zero."""
    draws = _draws("b", seed, size, 18)
    return vector([fmpq(draw - 9 if draw < 9 else draw - 8) for draw in draws])


def random_point(size: int, seed: int | str, low: Value, high: Value) -> Value:
    """Each coordinate is one of 10,001 evenly spaced numbers from `low` to `high`."""
    return vector([low + (high - low) * fmpq(draw, 10_000) for draw in _draws("start", seed, size, 10_001)])


def _draws(purpose: str, seed: int | str, count: int, choices: int) -> list[int]:
    random = _generator(purpose, seed)
    return [int(random.random() * choices) for _ in range(count)]


def _generator(purpose: str, seed: int | str) -> Random:
    """Python promises the same sequence in later versions for `random()` alone, so nothing else is called."""
    return Random(f"{purpose} {seed}")
