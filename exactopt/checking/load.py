"""What checking one document keeps in memory. It is counted, not measured, so that every machine stops alike."""

from collections.abc import Iterable

from exactopt import limits
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import bits, shape
from exactopt.arithmetic.scalars import BITS_PER_DIGIT
from exactopt.reading.document import Document, Statement, Table
from exactopt.reading.tally import check_size

# The shortest entry takes as much room as this many bits of a long one.
_ENTRY_BITS = 64


class Load:
    """Raises LimitError once there are too many sides, digits or steps."""

    def __init__(self, document: Document) -> None:
        self._name, self._bits, self._steps = document.path, 0, 0
        tables = (item for item in document.items if isinstance(item, Table))
        cells = (cell for table in tables for row in table.rows for cell in row)
        sides = sum(len(each.sides) for each in (*document.items, *cells) if isinstance(each, Statement))
        check_size(self._name, sides, limits.DOCUMENT_SIDES, "formulas, sides of equations and cells")

    def add_values(self, values: Iterable[Value]) -> None:
        for value in values:
            height, width = shape(value)
            self._bits += (bits(value) + _ENTRY_BITS) * height * width
        check_size(self._name, int(self._bits / BITS_PER_DIGIT), limits.DOCUMENT_DIGITS, "digits in all its values")

    def add_steps(self, count: int) -> None:
        self._steps += count
        check_size(self._name, self._steps, limits.DOCUMENT_STEPS, "steps in all its worked examples")
