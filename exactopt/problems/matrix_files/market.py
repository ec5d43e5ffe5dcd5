"""Matrix Market files: coordinate or array; any field but complex; general or symmetric."""

from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from exactopt.arithmetic.matrices import Value
from exactopt.errors import InputError
from exactopt.problems.matrix_files.cells import Cells, read_cell

BANNER = "%matrixmarket"
# SciPy adds unsigned-integer to the format's own fields. A real Hermitian matrix is symmetric.
_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("real", "integer", "unsigned-integer", "pattern", "double"),
    ("general", "symmetric", "hermitian"),
)
# A row, a column, and the entry as it is written.
Entry: TypeAlias = tuple[int, int, str]


def read_matrix_market(lines: Iterator[str]) -> Value:
    """`lines` holds none that is empty. An error is about the line that was drawn last."""
    layout, field, symmetry = _banner(next(lines))
    content = (words for line in lines if not (words := line.split())[0].startswith("%"))
    sizes, symmetric = _whole_numbers(next(content, [])), symmetry != "general"
    if len(sizes) != (3 if layout == "coordinate" else 2) or not all(sizes[:2]):
        raise InputError(f"expected the numbers of rows and columns{' and entries' * (layout == 'coordinate')}")
    height, width = sizes[:2]
    if symmetric and height != width:
        raise InputError(f"a symmetric matrix must be square, not {height}×{width}")
    cells = Cells(height, width)
    if layout == "coordinate":
        stated, entries = sizes[2], _coordinates(content, height, width, field == "pattern", symmetric)
    else:
        stated = height * (height + 1) // 2 if symmetric else height * width
        entries = _by_columns(content, height, width, symmetric)
    count = 0
    for row, column, cell in islice(entries, min(stated, height * width)):
        cells.put(row, column, ratio := read_cell(cell))
        if symmetric:
            cells.put(column, row, ratio)
        count += 1
    if count < stated:
        raise InputError(f"the file ends after {count:,} of its {stated:,} entries")
    if next(content, None):
        raise InputError(f"more than the {stated:,} entries that the size line states")
    return cells.value()


def _banner(line: str) -> list[str]:
    first, *words = line.lower().split()
    if not first.endswith(BANNER) or len(words) != len(_WORDS):
        raise InputError("expected a first line such as %%MatrixMarket matrix coordinate real symmetric")
    for word, known in zip(words, _WORDS, strict=True):
        if word not in known:
            raise InputError(f"a '{word[:40]}' file cannot be used, only {' or '.join(known)}")
    return words[1:]


def _whole_numbers(words: list[str]) -> list[int]:
    """Empty unless every word is one."""
    return [int(word) for word in words] if all(word.isdecimal() and len(word) < 20 for word in words) else []


def _coordinates(
    content: Iterator[list[str]], height: int, width: int, pattern: bool, symmetric: bool
) -> Iterator[Entry]:
    seen = bytearray(height * width)
    for words in content:
        if len(words) != (2 if pattern else 3) or not (place := _whole_numbers(words[:2])):
            raise InputError(f"expected a row, a column{'' if pattern else ' and a value'}")
        if not (1 <= place[0] <= height and 1 <= place[1] <= width):
            raise InputError(f"entry {tuple(place)} is outside the {height}×{width} matrix; rows count from 1")
        row, column = (index - 1 for index in (sorted(place) if symmetric else place))
        if seen[row * width + column]:
            hint = "; a symmetric file lists one triangle only" * symmetric
            raise InputError(f"entry {tuple(place)} is given twice{hint}")
        seen[row * width + column] = True
        yield row, column, "1" if pattern else words[2]


def _by_columns(content: Iterator[list[str]], height: int, width: int, symmetric: bool) -> Iterator[Entry]:
    places = ((row, column) for column in range(width) for row in range(column if symmetric else 0, height))
    for (row, column), words in zip(places, content, strict=False):
        if len(words) != 1:
            raise InputError("expected one value a line")
        yield row, column, words[0]
