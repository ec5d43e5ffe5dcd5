"""LaTeX text as tokens that remember where they stood."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress, count
from operator import attrgetter

from exactopt.records import blank_record, record
from exactopt.terms.literals import SUBSCRIPTS, SUPERSCRIPTS

PARAGRAPH = "\\par"
# Stands for a character that a reader has struck out, so that the others keep their positions.
STRUCK = "\0"
# No token from a file starts with a blank, so a reader's own marks cannot be forged.
_FAULT, _LIMIT = " fault ", " limit "

_BELOW, _ABOVE = "".join(SUBSCRIPTS), "".join(SUPERSCRIPTS)
_TOKEN = re.compile(
    rf"""([\0 \s]*)
    ([!-/:-@[\]-`{{-~]|[0-9]+
    |\\(?:(?:begin|end)[ ]?\{{[ ]?[^{{}}\\\s]{{1,40}}[ ]?\}}|[A-Za-z]+|\\\*|[^\0]|)
    |[^\W\d_{_BELOW}{_ABOVE}]+|[{_BELOW}]+|[{_ABOVE}]+|[^\s\0]|\Z)""",
    re.VERBOSE,
)
_TEXT, _BRACES = attrgetter("text"), frozenset("{}")
_EMPTY_LINE = re.compile(r"\n[^\S\n]*+\n")


@record(frozen=False, slots=True)
class Token:
    """A command, `\\begin{name}`, a run of digits or of letters, or one other character. `spaced` is about its left."""

    text: str
    start: int
    end: int
    spaced: bool = False


def tokenise(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    tokens = []
    for blank, spelt in _TOKEN.findall(text, start, len(text) if end is None else end):
        first = start + len(blank) if blank else start
        start = first + (length := len(spelt))
        if "\n" in blank and _EMPTY_LINE.search(blank):
            tokens.append(Token(PARAGRAPH, first, first, True))
        if length > 2 and spelt[-1] in "}*":
            # Blanks in \begin {name} mean nothing, and the star of a row's end only forbids a page break.
            spelt = spelt.replace(" ", "").removesuffix("*")
        if spelt:
            token = blank_record(Token)
            token.text = spelt
            token.start, token.end, token.spaced = first, start, blank != ""
            tokens.append(token)
    return tokens


def fault(cause: str, start: int, end: int, *, past_limit: bool = False) -> Token:
    """A token that makes its side unread."""
    return Token((_LIMIT if past_limit else _FAULT) + cause, start, end)


def fault_cause(text: str) -> str:
    return text[len(_FAULT) :] if text.startswith((_FAULT, _LIMIT)) else ""


def is_past_limit(text: str) -> bool:
    return text.startswith(_LIMIT)


def environment_name(text: str) -> str:
    """The name in `\\begin{name*}` or `\\end{name}`, without its star."""
    return text[text.index("{") + 1 : -1].rstrip("*")


def spelling(tokens: Sequence[Token]) -> str:
    """The tokens as text again, on one line."""
    parts, after_command = [], False
    for token in tokens:
        if (text := token.text)[0] != " ":
            parts.append(" " + text if token.spaced or (after_command and text[0].isalpha()) else text)
            after_command = text[0] == "\\" and text[-1].isalpha()
    return "".join(parts).replace("\n", " ").strip()


def positions_of(is_wanted: Callable[[str], object], parts: Iterable[object]) -> Iterator[int]:
    """Those of the tokens or atoms that have a wanted text. The loop over the others runs in C."""
    return compress(count(), map(is_wanted, map(_TEXT, parts)))


def brace_partners(tokens: Sequence[Token]) -> dict[int, int]:
    """For each opening brace that is closed, the position of its closing brace."""
    partners, opened = {}, []
    for position in positions_of(_BRACES.__contains__, tokens):
        if tokens[position].text == "{":
            opened.append(position)
        elif opened:
            partners[opened.pop()] = position
    return partners
