"""A run of text being read: offsets become places, and what is not to be read is struck out in place."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import attrgetter

from exactopt import limits
from exactopt.files import plain_typography
from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Directive, Layout, Notice, Place, Source
from exactopt.reading.tally import check_size
from exactopt.terms.latex.tokens import STRUCK, Token

_DIRECTIVE = lazy_pattern(r"[%#\s]*+exactopt\s?:\s*+", re.IGNORECASE)
_SHOWN_CHARACTERS = 200
_START, _END = attrgetter("start"), attrgetter("end")


class Page:
    """`decimal_commas` is the habit of the whole document that the page belongs to."""

    def __init__(
        self,
        text: str,
        path: str,
        *,
        cell: int | None = None,
        decimal_commas: bool = False,
        layout: Layout | None = None,
    ) -> None:
        check_size(path, text.count("\n"), limits.DOCUMENT_TOKENS, "words, signs and line ends")
        self.source = Source(path, tuple(text.split("\n")), cell, layout)
        self.text = plain_typography(text)
        self.decimal_commas = decimal_commas
        self._line_starts = [0, *accumulate(len(line) + 1 for line in self.source.lines[:-1])]

    def place(self, start: int, end: int) -> Place:
        line, end_line = bisect_right(self._line_starts, start), bisect_right(self._line_starts, end)
        column, end_column = start - self._line_starts[line - 1], end - self._line_starts[end_line - 1]
        return Place(self.source, line, column + 1, end_line, end_column + 1)

    def span(self, tokens: Sequence[Token]) -> Place:
        """A macro's own tokens cover its whole call, and so may start before the arguments that precede them."""
        return self.place(min(map(_START, tokens)), max(map(_END, tokens)))

    def excerpt(self, start: int, end: int) -> str:
        return " ".join(self.text[start : min(end, start + _SHOWN_CHARACTERS)].split())

    def notice(self, cause: str, start: int, end: int) -> Notice:
        return Notice(self.excerpt(start, end), cause, self.place(start, end))

    def directive(self, start: int, end: int) -> Directive | None:
        """The directive in the comment between these offsets, if it is one."""
        match = _DIRECTIVE.match(self.text, start, end)
        if not match:
            return None
        text = self.text[match.end() : end].rstrip()
        return Directive(text, self.place(match.end(), match.end() + len(text)))


def struck_out(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """The text without these stretches, which come in order. Line ends stay."""
    parts, position = [], 0
    for start, end in spans:
        lines = text[start:end].split("\n")
        parts += [text[position:start], "\n".join(STRUCK * len(line) for line in lines)]
        position = end
    return "".join(parts) + text[position:]
