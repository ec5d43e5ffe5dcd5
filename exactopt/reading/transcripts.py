"""A PDF or Word file is written down as LaTeX, which is then read as any other. It has no macros and no \\input."""

import re
from heapq import merge
from operator import attrgetter

from exactopt import limits
from exactopt.reading.document import Directive, Document, Layout, Notice
from exactopt.reading.sources import Page
from exactopt.reading.tally import Tally, check_size
from exactopt.reading.tex.running_text import Insert, read_tokens
from exactopt.terms.latex.commas import writes_decimal_commas
from exactopt.terms.latex.tokens import Token, fault, tokenise

_COMMANDS = {sign: f"\\{sign}" for sign in "{}$&%#_"} | {"\\": "\\backslash ", "^": "ˆ", "~": "∼"}
_SPECIAL = re.compile(r"[{}$&%#_\\^~\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def escaped(text: str) -> str:
    """The author's characters, such that none of them is markup."""
    return _SPECIAL.sub(lambda match: _COMMANDS.get(match[0], " "), text)


class Transcript:
    def __init__(self, name: str) -> None:
        self.name, self.length = name, 0
        self._parts: list[str] = []
        self._doubts: list[Token] = []
        self._losses: list[tuple[int, str, str]] = []
        self._directives: list[str] = []

    def write(self, latex: str) -> None:
        self._parts.append(latex)
        self.length += len(latex)
        check_size(self.name, self.length, limits.DOCUMENT_CHARACTERS, "characters of text")

    def doubt(self, cause: str, *, past_limit: bool = False) -> None:
        """Inside a formula: the side that is being written is left unread."""
        self._doubts.append(fault(cause, self.length, self.length, past_limit=past_limit))

    def lose(self, what: str, cause: str) -> None:
        """Outside formulas: something here could not be read, and may hold calculations."""
        self._losses.append((self.length, what, cause))

    def direct(self, key_and_value: str) -> None:
        """As a comment at the top of the file would."""
        self._directives.append(key_and_value)

    def document(self, layout: Layout | None = None) -> Document:
        text = "".join(self._parts)
        Tally().add_text(text, self.name)
        page = Page(text, self.name, decimal_commas=writes_decimal_commas(text), layout=layout or Layout())
        inserts: list[Insert] = [
            (start, [Notice(what, cause, page.place(start, start), hides_work=True)])
            for start, what, cause in self._losses
        ]
        inserts.insert(0, (0, [Directive(text, page.place(0, 0)) for text in self._directives]))
        tokens = list(merge(self._doubts, tokenise(page.text), key=attrgetter("start")))
        return Document(self.name, tuple(read_tokens(page, tokens, inserts)), (page.source,))
