"""Vectors and matrices in files of their own."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import Any

from exactopt import limits
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.room import past_limit
from exactopt.errors import InputError, LimitError
from exactopt.files import plain_typography, read_text

_TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".mtx", ".mm")
_OTHER_ENDINGS = (".xlsx", ".xls", ".ods", ".mat", ".npy", ".npz", ".gz", ".zip")


def names_a_file(raw: Any) -> bool:
    return isinstance(raw, PurePath) or (isinstance(raw, str) and raw.lower().endswith(_TEXT_ENDINGS + _OTHER_ENDINGS))


def read_matrix(path: Path) -> Value:
    from exactopt.problems.matrix_files.csv_text import read_csv
    from exactopt.problems.matrix_files.market import BANNER, read_matrix_market

    if "\0" in str(path):
        raise InputError("a file's name cannot hold a null character")
    if path.suffix.lower() in _OTHER_ENDINGS:
        raise InputError(f"{path}: a {path.suffix} file cannot be read; save the matrix as CSV or Matrix Market text")
    try:
        lines = _Lines(read_text(path, limits.MATRIX_FILE_BYTES))
    except LimitError:
        raise past_limit(f"{path}: its size", limits.MATRIX_FILE_BYTES) from None
    try:
        first = next(lines.restarted(), "")
        if first and (BANNER in first.lower() or path.suffix.lower() in (".mtx", ".mm")):
            return read_matrix_market(lines.restarted())
        return read_csv(lines.restarted)
    except InputError as error:
        raise type(error)(f"{path}:{lines.number}: {error}") from None


class _Lines:
    """The lines that are not empty, and the number of the one that was drawn last."""

    def __init__(self, text: str) -> None:
        self._text, self._position = text if text.isascii() else plain_typography(text), 0

    @property
    def number(self) -> int:
        return self._text.count("\n", 0, self._position) + 1

    def restarted(self) -> Iterator[str]:
        for line in re.finditer(r"[^\n]+", self._text):
            if not (text := line[0]).isspace():
                self._position = line.start()
                # Split into cells, a line takes twenty times its room.
                if len(text) > 2 * limits.DIMENSION * limits.MATRIX_CELL_DIGITS:
                    raise LimitError(f"this line is too long for the dimension limit of {limits.DIMENSION:,}")
                yield text
