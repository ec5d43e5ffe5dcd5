"""The numbers of a matrix file. A million of them must be read in seconds, so the formula parser is not used."""

from math import lcm
from typing import TypeAlias

from flint import fmpq, fmpz_mat

from exactopt import limits
from exactopt.arithmetic.matrices import RationalMatrix, Value
from exactopt.arithmetic.room import given_bytes, past_limit
from exactopt.errors import InputError, LimitError
from exactopt.patterns import lazy_pattern

# A numerator and a denominator, not in lowest terms.
Ratio: TypeAlias = tuple[int, int]

# Fortran writes its exponents with a D.
_DECIMAL = lazy_pattern(r"([-+]?(?=\.?[0-9])[0-9]*)(?:\.([0-9]*))?(?:[eEdD]([-+]?[0-9]+))?")
_FRACTION = lazy_pattern(r"([-+]?[0-9]+) ?/ ?(0*[1-9][0-9]*)")


def is_number(cell: str) -> bool:
    return bool(_DECIMAL.fullmatch(cell) or _FRACTION.fullmatch(cell))


def read_cell(cell: str) -> Ratio:
    if len(cell) > limits.MATRIX_CELL_DIGITS:
        raise LimitError(f"an entry is past the limit of {limits.MATRIX_CELL_DIGITS:,} digits")
    if decimal := _DECIMAL.fullmatch(cell):
        whole, fraction, exponent = decimal.groups("")
        if abs(place := int(exponent or 0) - len(fraction)) > limits.MATRIX_CELL_DIGITS:
            raise LimitError(f"'{cell[:40]}' is past the limit of {limits.MATRIX_CELL_DIGITS:,} digits")
        return (int(whole + fraction) * 10**place, 1) if place >= 0 else (int(whole + fraction), 10**-place)
    if ratio := _FRACTION.fullmatch(cell):
        return int(ratio[1]), int(ratio[2])
    raise InputError(f"'{cell[:40]}' is not an integer, a decimal or a fraction" if cell else "a cell is empty")


def check_dimension(size: int) -> None:
    if size > limits.DIMENSION:
        raise LimitError(f"{size:,} rows or columns are past the dimension limit of {limits.DIMENSION:,}")


def check_room(count: int, bits: int) -> None:
    """Entries are stored over one denominator, so a single long entry lengthens them all."""
    if given_bytes(count, bits) > limits.MATRIX_BYTES:
        raise past_limit("the memory for the entries over one denominator", limits.MATRIX_BYTES)


class Cells:
    """A matrix that is filled entry by entry. Those left out are zero."""

    def __init__(self, height: int, width: int) -> None:
        check_dimension(max(height, width))
        self._tops = fmpz_mat(height, width)
        self._bottoms = [[1] * width for _ in range(height)]
        # Equal denominators share one object. With each goes the length of the longest numerator over it.
        self._denominators, self._longest = {1: 1}, {1: 0}
        self._common, self._count = 1, height * width

    def put(self, row: int, column: int, ratio: Ratio) -> None:
        top, bottom = ratio
        if (length := top.bit_length()) > self._longest.get(bottom, -1):
            self._denominators.setdefault(bottom, bottom)
            self._longest[bottom], self._common = length, lcm(self._common, bottom)
            check_room(self._count, length + (self._common // bottom).bit_length())
        self._tops[row, column], self._bottoms[row][column] = top, self._denominators[bottom]

    def value(self) -> Value:
        factors = {bottom: self._common // bottom for bottom in self._denominators}
        check_room(self._count, max(self._longest[bottom] + factor.bit_length() for bottom, factor in factors.items()))
        integers = self._tops
        for row, bottoms in enumerate(self._bottoms):
            for column, bottom in enumerate(bottoms):
                if bottom != self._common:
                    integers[row, column] *= factors[bottom]
        if self._count == 1:
            return fmpq(integers[0, 0], self._common)
        return RationalMatrix.reduced(fmpq(1, self._common), integers)
