"""A witness in a few lines of text: the premises with their places, then the working."""

from collections.abc import Callable, Iterator

from exactopt.checking.findings import Citation, Witness
from exactopt.reading.document import Place, Source
from exactopt.terms.text import term_text

Namer = Callable[[Citation, Source], str]

MOST_PREMISES = 8
_LONGEST_PART, _LONGEST_LINE = 180, 92


def shortened(text: str, longest: int = _LONGEST_PART) -> str:
    """The text on one line, without its middle if it is too long."""
    text, kept = " ".join(text.split()), (longest - 3) // 2
    return text if len(text) <= longest else f"{text[:kept]} … {text[-kept:]}"


def line_name(place: Place | None, home: Source) -> str:
    """What to call a line for a reader who is looking at `home`."""
    if place is None:
        return "given"
    source = place.source
    file = f"{source.path}, " if source.path != home.path else ""
    cell = f"cell {source.cell}, " if source.cell else ""
    # The lines of a PDF are those of our transcript, which its author has not seen.
    return f"{file}page {place.page}" if place.page else f"{file}{cell}line {place.line}"


def source_name(citation: Citation, home: Source) -> str:
    return "taken to hold" if citation.is_ours else line_name(citation.place, home)


def citation_text(citation: Citation, home: Source, name: Namer = source_name) -> str:
    return f"{name(citation, home)}: {shortened(citation.text)}"


def witness_lines(
    witness: Witness, home: Source, *, every_premise: bool = False, name: Namer = source_name
) -> Iterator[str]:
    shown = witness.premises if every_premise else witness.premises[:MOST_PREMISES]
    yield from (citation_text(premise, home, name) for premise in shown)
    if rest := witness.premises[len(shown) :]:
        yield shortened(f"and {len(rest):,} more: {_line_names(rest, home, name)}", _LONGEST_LINE)
    # Each step is shortened alone, so that the first and the last both stay in sight.
    steps = " = ".join(shortened(term_text(step)) for step in witness.steps)
    if working := ": ".join(filter(None, [shortened(witness.lead), steps])):
        yield f"working: {working}"


def witness_line(witness: Witness, home: Source) -> str:
    """For a value that only carries a slip on: where to look, and the working if it fits."""
    placed = tuple(premise for premise in witness.premises if premise.place)
    lines = f"from {_line_names(placed, home)}" if placed else ""
    whole = ": ".join(filter(None, [lines, witness.working]))
    return whole if len(whole) <= _LONGEST_LINE else shortened(lines or whole, _LONGEST_LINE)


def _line_names(premises: tuple[Citation, ...], home: Source, name: Namer = source_name) -> str:
    return ", ".join(dict.fromkeys(name(premise, home) for premise in premises))
