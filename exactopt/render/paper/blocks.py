"""A document before it has a format. `formats.py` turns one into LaTeX, PDF, Markdown or HTML."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from exactopt.terms.tree import Relation, Term

# Line widths in ems: our own page, and the narrowest of LaTeX's standard classes, for a fragment.
PAGE_WIDTH, FRAGMENT_WIDTH = 41.0, 32.0


@dataclass(frozen=True)
class Link:
    """`sign` is a Relation's operator, "≈", ":=" for an assignment, or "⟹". A display sets `reason` beside it."""

    sign: str
    side: Term
    reason: "Text" = ()


@dataclass(frozen=True)
class TypesetChain:
    """first = … = …. In a display it breaks by itself: at its signs, then at + and −, then at ×."""

    first: Term
    links: tuple[Link, ...] = ()


def equation(first: Term, *sides: Term) -> TypesetChain:
    return TypesetChain(first, tuple(Link("==", side) for side in sides))


# A string is plain text in every format, whatever it holds. The rest is mathematics within the line.
Span: TypeAlias = str | Term | Relation | TypesetChain
Text: TypeAlias = tuple[Span, ...]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: Text


def paragraph(*spans: Span) -> Paragraph:
    return Paragraph(spans)


@dataclass(frozen=True)
class Display:
    """Chains aligned at their first signs. Commas part them if there is an `ending`, "." or ",", after the last.

    With `side_by_side` they share one line if they fit.
    """

    chains: tuple[TypesetChain, ...]
    ending: str = ""
    side_by_side: bool = False


@dataclass(frozen=True)
class Table:
    """`alignment` has l, c or r for each column. A `roomy` table sets its mathematics at full size."""

    header: tuple[Text, ...]
    rows: tuple[tuple[Text, ...], ...]
    alignment: str
    roomy: bool = False


@dataclass(frozen=True)
class Figure:
    """`draw` takes "pdf", "png" or "svg". `name` goes into a file's name."""

    name: str
    draw: Callable[[str], bytes]
    caption: str


Block: TypeAlias = Heading | Paragraph | Display | Table | Figure


@dataclass(frozen=True)
class Paper:
    """`comments` are lines at the top of the source, which no reader sees."""

    title: str
    blocks: tuple[Block, ...]
    comments: tuple[str, ...] = ()
