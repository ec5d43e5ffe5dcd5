"""Markdown's blocks become marks among the LaTeX tokens, and stretches that are not to be read."""

import re
from itertools import accumulate

from markdown_it.token import Token as Block

from exactopt.patterns import lazy_pattern
from exactopt.reading.markdown.rules import BULLET, parse_blocks
from exactopt.reading.tex.structure import HEADING_END, ITEM
from exactopt.terms.latex.tokens import PARAGRAPH, STRUCK, Token

_QUOTE = lazy_pattern(r"[ \t]*+>")
_HASHES = lazy_pattern(r"[ \t]*+#++[ ]*+")
_CELL_PARTS = lazy_pattern(r"\\.|[$|]")
_MATHS_COMMENT = lazy_pattern(r"(?<!\S)%[^$]*")
# Maths is matched only to be passed over: in it, ~~ is a space.
_WITHDRAWN = lazy_pattern(
    r"""\$\$.{1,5000}?\$\$|\$[^$]{1,2000}+\$|\\[(\[](?:[^\\]++|\\[^][()])*+\\[])]|`[^`]{1,200}+`
    |\\begin\{(?P<name>[a-z*]{1,20})\}(?:(?!\\begin\{(?P=name)\}).){1,5000}?\\end\{(?P=name)\}
    |(?P<struck>~~(?=[^\s~])(?:[^~]++|~(?!~))++(?<=\S)~~)""",
    re.VERBOSE | re.DOTALL,
)
_PASSAGES = {"exr": "exercise", "exm": "example", "thm": "theorem", "lem": "lemma", "cor": "corollary"}
_PASSAGES |= {"prp": "proposition", "def": "definition", "sol": "solution"}
_PASSAGE = lazy_pattern(
    rf"""[\s:`~]*+(?:\{{(?:admonition|dropdown)\}}[ ]*+)?\{{?[.\#]?(?:prf:)?
    ({"|".join((*_PASSAGES, *_PASSAGES.values()))}|problem|proof)\b(-start|-end)?""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN_FENCES = ("", "text", "plain", "plaintext", "txt")
_WORDS_BEFORE_OUTPUT = 3


class Layout:
    """`shown` is the text without code and block markup. `listings` are the insides of fences with no language."""

    def __init__(self, text: str) -> None:
        self.text, self.characters = text, list(text)
        self.marks: list[Token] = []
        self.listings: list[tuple[int, str]] = []
        lengths = [len(line) + 1 for line in text.split("\n")]
        # Where each line starts, once the markup of the blocks around it has been passed.
        self.starts = [0, *accumulate(lengths)]
        self.ends = [start - 1 for start in self.starts[1:]]
        self.passages: list[str] = []
        self.program_end: int | None = None
        for block in parse_blocks(text):
            if block.map:
                self.take(block, *block.map)
        self.shown = "".join(self.characters)

    def mark(self, text: str, offset: int) -> None:
        self.marks.append(Token(text, offset, offset, True))

    def strike(self, start: int, end: int, filler: str = STRUCK) -> None:
        self.characters[start:end] = "\n".join(filler * len(line) for line in self.text[start:end].split("\n"))

    def strike_lines(self, first: int, after: int) -> None:
        if first < after:
            self.strike(self.starts[first], self.ends[after - 1])

    def pass_over(self, markup: re.Pattern[str], line: int, filler: str = STRUCK) -> None:
        if match := markup.match(self.text, self.starts[line], self.ends[line]):
            self.strike(*match.span(), filler)
            self.starts[line] = match.end()

    def take(self, block: Block, first: int, after: int) -> None:
        match block.type:
            case "blockquote_open":
                for line in range(first, after):
                    self.pass_over(_QUOTE, line, " ")
            case "list_item_open":
                self.mark(ITEM, self.starts[first])
                self.pass_over(BULLET, first)
            case "heading_open":
                self.heading(int(block.tag[1]), first, after)
            case "code_block" | "hr":
                self.strike_lines(first, after)
            case "fence":
                self.fence(block.info.strip(" {}").lower(), first, after, is_closed=block.meta["closed"])
            case "passage" | "division":
                self.passage(first)
            case "passage_close":
                self.close_passage(min(self.starts[first], len(self.text)))
                self.strike_lines(first, after)
            case "table":
                self.table(first, after)
            case "maths":
                self.maths(first)
            case "text" | "inline":
                self.withdraw(self.starts[first], self.ends[after - 1])

    def withdraw(self, start: int, end: int) -> None:
        if self.text.find("~~", start, end) >= 0:
            for match in _WITHDRAWN.finditer(self.text, start, end):
                if match["struck"]:
                    self.strike(*match.span())

    def maths(self, line: int) -> None:
        if comment := _MATHS_COMMENT.search(self.text, self.starts[line], self.ends[line]):
            self.strike(*comment.span())

    def heading(self, level: int, first: int, after: int) -> None:
        self.mark(f" heading {level}", self.starts[first])
        self.pass_over(_HASHES, first)
        start, end = self.starts[first], self.ends[first]
        self.strike(start + len(self.text[start:end].rstrip("# ")), end)
        self.mark(HEADING_END, end)
        self.strike_lines(first + 1, after)

    def fence(self, language: str, first: int, after: int, *, is_closed: bool) -> None:
        if language == "math" and is_closed:
            for line, delimiter in ((first, "\\["), (after - 1, "\\]")):
                self.mark(delimiter, self.starts[line])
                self.strike_lines(line, line + 1)
            for line in range(first + 1, after - 1):
                self.maths(line)
            return
        if language in _PLAIN_FENCES and is_closed and not self.follows_program(self.starts[first]):
            start = self.ends[first]
            self.listings.append((start, "".join(self.characters[start : self.ends[after - 2]])))
        self.program_end = None if language in _PLAIN_FENCES else self.ends[after - 1]
        self.strike_lines(first, after)

    def follows_program(self, offset: int) -> bool:
        """What stands right after a program, with at most "Output:" between, is what it printed."""
        return (
            self.program_end is not None and len(self.text[self.program_end : offset].split()) <= _WORDS_BEFORE_OUTPUT
        )

    def passage(self, line: int) -> None:
        start, end = self.starts[line], self.ends[line]
        self.strike(start, end)
        if not self.text[start:end].strip(": \t"):
            self.close_passage(start)
            return
        kind = _PASSAGE.match(self.text, start, end)
        name = _PASSAGES.get(kind[1].lower(), kind[1].lower()) if kind else ""
        self.mark(f"\\{'end' if kind[2] == '-end' else 'begin'}{{{name}}}" if kind else PARAGRAPH, start)
        # MyST's {exercise-start} stays open until {exercise-end}.
        self.passages.append("" if kind and kind[2] else name)

    def close_passage(self, offset: int) -> None:
        name = self.passages.pop() if self.passages else ""
        self.mark(f"\\end{{{name}}}" if name else PARAGRAPH, offset)

    def table(self, first: int, after: int) -> None:
        for text in ("\\begin{tabular}", "{", "}"):
            self.mark(text, self.starts[first])
        self.strike_lines(first + 1, first + 2)
        for line in (first, *range(first + 2, after)):
            self.table_row(self.starts[line], self.ends[line])
        self.mark("\\end{tabular}", self.ends[after - 1])

    def table_row(self, start: int, end: int) -> None:
        line, in_maths = self.text[start:end], False
        first, last, pairs_up = len(line) - len(line.lstrip()), len(line.rstrip()) - 1, line.count("$") % 2 == 0
        for part in _CELL_PARTS.finditer(line):
            in_maths ^= part[0] == "$" and pairs_up
            if part[0] == "|" and not in_maths:
                if first < part.start() < last:
                    self.mark("&", start + part.start())
                self.strike(start + part.start(), start + part.end())
        self.withdraw(start, end)
        self.mark("\\\\", end)
