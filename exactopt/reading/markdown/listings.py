"""A code fence with no language may hold arithmetic done by hand. It may as well hold a program, or its output."""

import re

from exactopt.patterns import lazy_pattern
from exactopt.reading.answers.reader import typed_items
from exactopt.reading.document import Item, Statement
from exactopt.reading.sources import Page
from exactopt.terms.latex.vocabulary import FUNCTION_NAMES, GREEK_NAMES, word_set

_MACHINE = lazy_pattern(
    r"""\*\*|==|[-+*/]=|<-|//|>>|[#"@$\\`]|;[ ]*+$|=[ ]*+$|[^\W\d]\.[^\W\d]|\.[*^/]|\w\[|[0-9]{12}|[0-9]\.[ \]]""",
    re.MULTILINE,
)
_BY_HAND = lazy_pattern(r"[×·÷≈√∇²³₀-₉α-ω]|=[^=,\n]*+\n?[ ]*+=")
_WORD = lazy_pattern(r"(?<![A-Za-z_])[A-Za-z]{3,}+")
_MATHS_WORDS = GREEK_NAMES | set(FUNCTION_NAMES) | word_set("grad nabla")


def arithmetic_in(page: Page, start: int, listing: str) -> list[Item]:
    """The statements of a listing that starts at this offset, if every line of it is a chain that can be read."""
    if _MACHINE.search(listing) or not (_MATHS_WORDS.issuperset(_WORD.findall(listing)) or _BY_HAND.search(listing)):
        return []
    items = typed_items(page, start, listing)
    lines = {page.place(start, start).line + number for number, line in enumerate(listing.split("\n")) if line.strip()}
    for item in items:
        if not isinstance(item, Statement) or len(item.sides) < 2:
            return []
        if not all(side.term or side.members for side in item.sides):
            return []
        lines.difference_update(range(item.sides[0].place.line, item.sides[-1].place.end_line + 1))
    return [] if lines else items
