"""What a reader makes of a file: its maths, and the words around it, in reading order."""

from dataclasses import field
from typing import NamedTuple, TypeAlias

from exactopt.records import record
from exactopt.terms.tree import Relation, Term


class Region(NamedTuple):
    """A rectangle on a page of a PDF, in points from its lower left corner. Pages count from 1."""

    page: int
    left: float
    bottom: float
    right: float
    top: float


@record(slots=True, eq=False)
class Layout:
    """Where the lines of a PDF's transcript stand: each one's page, and the region of what starts at each column."""

    pages: tuple[int, ...] = ()
    regions: tuple[tuple[tuple[int, Region], ...], ...] = ()


@record(slots=True)
class Source:
    """One run of text as the author saved it: a file, an `\\input` file, or a notebook's cell (counted from 1).

    With a `layout`, it is our transcript of a PDF or Word file.
    """

    path: str
    lines: tuple[str, ...]
    cell: int | None = None
    layout: Layout | None = field(default=None, compare=False)


@record(slots=True)
class Place:
    """A stretch of a source. Lines and columns count from 1, and the end column is one past the last character."""

    source: Source
    line: int
    column: int
    end_line: int
    end_column: int

    @property
    def page(self) -> int | None:
        layout = self.source.layout
        return layout.pages[self.line - 1] if layout and layout.pages else None

    @property
    def regions(self) -> list[Region]:
        lines = self.source.layout.regions[self.line - 1 : self.end_line] if self.source.layout else ()
        return [
            region
            for line, marks in enumerate(lines, self.line)
            for column, region in marks
            if (self.line, self.column) <= (line, column) < (self.end_line, self.end_column)
        ]


@record(slots=True)
class Branch:
    """One case of a piecewise function. Its `conditions` all hold; "otherwise" has none. What is unread is None."""

    term: Term | None
    conditions: tuple[Relation, ...] | None


@record(slots=True)
class Side:
    """What stands between two relation signs. It is read whole, or `term` is None and `unread` says why.

    `relation` joins it to the side before: "=", "≈", ":=" (also ← and ≡), "<", "<=", ">", ">=", "!=", or "other"
    (∈, →, a struck-out sign, one with a question mark); it is "" for the first side, unless a table's cell
    starts with a sign, as ≈ 0 does. `written` is its text with
    the author's macros expanded. Text that can be read in two ways, such as 2½ or 1{,}250, has the other
    readings in `alternatives`.

    A side that is several values, as 3, 9 and ±2 are, has no term, and has them as its `members`. One that is given by
    cases has no term either, and has `branches`. `past_limit` says that one of our limits left it unread.
    """

    term: Term | None
    written: str
    place: Place
    relation: str = ""
    unread: str = ""
    alternatives: tuple[Term, ...] = ()
    members: tuple[Term, ...] = ()
    past_limit: bool = False
    branches: tuple[Branch, ...] = ()


@record(slots=True)
class Statement:
    """A chain of sides, across rows and displays where it continues. A lone expression is a chain of one.

    `implied` says that ⟹ or its like joins it to the statement before. `typed` says that it is not LaTeX.
    """

    sides: tuple[Side, ...]
    implied: bool = False
    display: bool = False
    typed: bool = False


@record(slots=True)
class Heading:
    """A title at a depth from 1. Its maths follows as statements."""

    text: str
    level: int
    place: Place


@record(slots=True)
class Prose:
    """Words between two pieces of maths, without markup. `opens` marks the start of a paragraph or list item."""

    text: str
    place: Place
    opens: bool = False
    opens_item: bool = False


@record(slots=True)
class Boundary:
    """Where an environment that sets a passage apart, such as an example or a theorem, `opens` or closes."""

    name: str
    opens: bool
    place: Place


@record(slots=True)
class Notice:
    """A part of the file that could not be read, such as a missing `\\input`, and that is no formula.

    One that `hides_work`, as a scanned page may, counts as a calculation that was not checked.
    """

    text: str
    cause: str
    place: Place
    hides_work: bool = False


@record(slots=True)
class Directive:
    """What follows `exactopt:` in a comment: TOML, not yet parsed."""

    text: str
    place: Place


@record(slots=True)
class Table:
    """Rows of cells, the header first. A cell is a chain, usually of one side; an empty cell is None."""

    rows: tuple[tuple[Statement | None, ...], ...]


Item: TypeAlias = Statement | Heading | Prose | Boundary | Notice | Directive | Table


@record(slots=True)
class Document:
    path: str
    items: tuple[Item, ...]
    sources: tuple[Source, ...]
