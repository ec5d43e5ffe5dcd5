"""Filling in a side from its parser, so that whatever goes wrong costs that side only."""

from collections.abc import Callable
from contextlib import suppress

from exactopt.errors import InputError, LimitError
from exactopt.reading.document import Side
from exactopt.records import replace
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import Term

READER_FAILED = "a fault in exactopt stopped it from being read"


def parsed(side: Side, readings: Callable[[], tuple[Term, ...]], in_parts: Callable[[Side], Side]) -> Side:
    """`in_parts` gives its members or branches to a side that is not one value."""
    try:
        try:
            terms = readings()
        except ParseError as error:
            side = replace(side, unread=str(error))
            with suppress(ParseError):
                return in_parts(side)
            return side
    except InputError as error:
        return replace(side, unread=str(error), past_limit=isinstance(error, LimitError))
    except Exception as error:
        return replace(side, unread=f"{READER_FAILED} ({type(error).__name__})")
    return Side(terms[0], side.written, side.place, side.relation, alternatives=terms[1:])
