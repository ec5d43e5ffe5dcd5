"""Tokens of running text, with macros expanded, become headings, prose, statements and tables."""

from collections.abc import Iterable
from typing import TypeAlias

from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Boundary, Directive, Heading, Item, Place, Prose, Side, Statement
from exactopt.reading.sources import Page
from exactopt.reading.statements.chains import Chains
from exactopt.reading.tex.formulas import Finder, opens_formula
from exactopt.reading.tex.structure import (
    BOLD_TYPE,
    CLOSES,
    EXERCISE_COMMANDS,
    EXERCISE_LEVEL,
    EXERCISES,
    HEADING_END,
    HEADING_MARKS,
    HEADINGS,
    ITEMS,
    LINE_BREAKS,
    OPENS,
    SETTINGS,
    TABLES,
    sets_apart,
)
from exactopt.reading.tex.tables import array_table, cells_of, table_of
from exactopt.terms.latex.atoms import words_of
from exactopt.terms.latex.tokens import PARAGRAPH, Token, environment_name, fault_cause
from exactopt.terms.latex.vocabulary import is_digits

# Items that were found apart from the tokens, such as directives, with the offset at which they belong.
Insert: TypeAlias = tuple[int, list[Item]]

_EMPHASIS = lazy_pattern(r"\*\**|_(?:(?<!\w_)_*|(?!\w))")
_LENGTH = lazy_pattern(r"-?[0-9.]++(?:pt|em|ex|[cm]m|in)")
_LONGEST_OPTION = 60
_LONGEST_TITLE = 300
_SHOWN_AFTER_STRAY = 60


def read_tokens(page: Page, tokens: list[Token], inserts: Iterable[Insert] = ()) -> list[Item]:
    chains = Chains(page)
    _Reader(page, tokens, chains, sorted(inserts, key=lambda insert: insert[0])).run()
    return chains.items()


def _plain(tokens: list[Token]) -> str:
    words = words_of(tokens)
    return _EMPHASIS.sub("", words).strip() if "*" in words or "_" in words else words


class _Reader:
    def __init__(self, page: Page, tokens: list[Token], chains: Chains, inserts: list[Insert] | None) -> None:
        """`inserts` is None inside a table's cell."""
        self.page, self.tokens, self.chains, self.finder = page, tokens, chains, Finder(tokens)
        self.in_cell, self.inserts = inserts is None, (inserts or [])[::-1]
        self.position = self.title_end = 0
        self.words: list[Token] = []
        self.opens, self.opens_item = not self.in_cell, False
        # Whether nothing has been typeset on this line yet, so that bold type here is a heading.
        self.starts_line = False

    def run(self) -> None:
        tokens, count = self.tokens, len(self.tokens)
        while self.position < count:
            token = tokens[self.position]
            if self.inserts and self.inserts[-1][0] <= token.start:
                self.insert()
            elif token.text == "$":
                self.formula(token)
            elif token.text[0] in "\\ ":
                self.markup(token)
            elif token.text == "*" or self.starts_line or self.position < self.title_end:
                self.word(token)
            else:
                self.words.append(token)
                self.position += 1
        self.flush()
        while self.inserts:
            self.insert()

    def word(self, token: Token) -> None:
        if token.text in BOLD_TYPE or (token.text == "*" and self.finder.text(self.position + 1) == "*"):
            self.bold(token)
        elif token.text.isalnum():
            self.starts_line = False
        if self.position >= self.title_end:
            self.words.append(token)
        elif token.text.isalnum():
            self.chains.close()
        self.position += 1

    def bold(self, token: Token) -> None:
        before = self.page.text[max(token.start - _LONGEST_OPTION, 0) : token.start].rstrip(" \t>")
        if not self.in_cell and (self.starts_line or (token.text == "*" and before.endswith("\n"))):
            self.flush()
            self.opens = True

    def insert(self) -> None:
        self.flush()
        for item in self.inserts.pop()[1]:
            if not isinstance(item, Directive):
                self.chains.close()
            self.chains.add(item)

    def flush(self, before: Token | None = None) -> None:
        """Give out the words so far. A paragraph that opens with a formula, `before`, gets an empty Prose."""
        text = _plain(self.words) if self.words else ""
        if any(map(str.isalnum, text)):
            self.chains.close()
            self.prose(text, self.page.span(self.words))
        elif text == ":":
            self.chains.close()
        elif text:
            self.chains.punctuate()
        if before and self.opens and self.position >= self.title_end:
            self.prose("", self.page.place(before.start, before.start))
        self.words = []

    def prose(self, text: str, place: Place) -> None:
        self.chains.add(Prose(text, place, self.opens, self.opens_item))
        self.opens = self.opens_item = False

    def markup(self, token: Token) -> None:
        text = token.text
        environment = environment_name(text) if text.startswith("\\begin{") else ""
        self.starts_line |= text in LINE_BREAKS
        if opens_formula(text):
            self.formula(token)
        elif text in ITEMS or text in (PARAGRAPH, HEADING_END):
            self.paragraph(token)
        elif text in HEADINGS or text in HEADING_MARKS:
            self.heading(token)
        elif environment.lower() in EXERCISES or text in EXERCISE_COMMANDS:
            if environment:
                self.boundary(token, environment, opens=True)
            self.exercise(token, environment or text[1:])
        elif text.startswith((OPENS, CLOSES)):
            self.boundary(token, text.split(" ", 2)[2], opens=text.startswith(OPENS))
            self.position += 1
        elif text.startswith(("\\begin{", "\\end{")) and sets_apart(environment_name(text)):
            self.boundary(token, environment_name(text), opens=bool(environment))
            self.position += 1
            if environment:
                self.option()
        elif text in ("\\vskip", "\\hskip", "\\\\"):
            self.word(token)
            self.skip_length()
        elif environment in TABLES and not self.in_cell and (end := self.finder.closer(self.position)):
            self.flush(token)
            self.table(self.tokens[self.position + 1 : end], TABLES[environment] + text.endswith("*}"))
            self.position = end + 1
        elif cause := fault_cause(text):
            self.interrupt(self.page.notice(cause, token.start, token.end))
            self.position += 1
        elif text in SETTINGS or environment:
            self.position += 1
            self.skip_arguments(SETTINGS.get(text, int(environment in ("minipage", "multicols"))))
        else:
            self.word(token)

    def interrupt(self, item: Item) -> None:
        self.flush()
        self.chains.close()
        self.chains.add(item)

    def boundary(self, token: Token, name: str, *, opens: bool) -> None:
        self.interrupt(Boundary(name, opens, self.page.place(token.start, token.end)))
        self.opens = True

    def skip_length(self) -> None:
        """Pass the 2mm of \\vskip 2mm, or of a line break's [2mm]."""
        texts = [token.text for token in self.tokens[self.position : self.position + 7]]
        lengths = (count for count in range(len(texts), 1, -1) if _LENGTH.fullmatch("".join(texts[:count]).strip("[]")))
        self.position += next(lengths, 0)

    def paragraph(self, token: Token) -> None:
        self.flush()
        self.position += 1
        self.opens = True
        if token.text in ITEMS:
            start, self.opens_item = self.position, True
            label = self.option()
            if any(part.text in BOLD_TYPE for part in label) and all(part.text != "$" for part in label):
                self.words += label
            else:
                self.position = start
        if token.text != PARAGRAPH:
            self.chains.close()
        elif self.finder.text(self.position) == "$" and not self.finder.is_double(self.position):
            self.chains.punctuate()

    def option(self) -> list[Token]:
        ahead = self.tokens[self.position : self.position + _LONGEST_OPTION]
        texts = [token.text for token in ahead]
        if texts[:1] != ["["] or "]" not in texts:
            return []
        self.position += texts.index("]") + 1
        return ahead[1 : texts.index("]")]

    def skip_arguments(self, count: int) -> None:
        self.position += self.finder.text(self.position) == "*"
        self.option()
        for _ in range(count):
            self.position = self.finder.partners.get(self.position, self.position - 1) + 1

    def titled(self, token: Token, title: list[Token], level: int, name: str = "") -> None:
        self.interrupt(Heading(f"{name} {_plain(title)}".strip(), level, self.page.span([token, *title])))
        self.opens = True

    def heading(self, token: Token) -> None:
        self.position += 1
        if token.text in HEADINGS:
            self.skip_arguments(0)
            end = self.finder.partners.get(self.position, self.position)
        else:
            ahead = range(self.position, min(self.position + _LONGEST_TITLE, len(self.tokens)))
            end = next((position for position in ahead if self.tokens[position].text == HEADING_END), self.position)
        title = self.tokens[self.position : min(end, self.position + _LONGEST_TITLE)]
        self.titled(token, title, HEADINGS.get(token.text) or HEADING_MARKS[token.text])
        self.title_end = self.position + len(title)

    def exercise(self, token: Token, name: str) -> None:
        self.position += 1
        start = self.position
        title = self.option()
        end = self.finder.partners.get(self.position, -1)
        if self.finder.touches(self.position) and 0 < end - self.position < _LONGEST_OPTION:
            title, self.position = title + self.tokens[self.position : end], end + 1
        self.titled(token, title, EXERCISE_LEVEL, name)
        self.title_end, self.position = self.position, start

    def formula(self, opener: Token) -> None:
        start = self.position
        formula = self.finder.formula(start)
        if formula is None:
            self.stray(opener)
            return
        self.flush(opener)
        if not formula.display:
            formula = self.finder.joined(start, formula)
        if table := array_table(self.page, formula.tokens):
            self.interrupt(table)
        else:
            self.chains.formula(formula.tokens, display=formula.display)
        self.position, self.starts_line = formula.end, formula.display

    def stray(self, opener: Token) -> None:
        is_double = self.finder.is_double(self.position)
        if opener.text == "$" and is_digits(self.finder.text(self.position + 1)) and self.is_price():
            self.word(opener)
            return
        line = self.page.text[opener.start : opener.start + _SHOWN_AFTER_STRAY].partition("\n")[0]
        span, cause = (opener.start, opener.start + len(line)), f"{opener.text * (1 + is_double)} has no partner"
        self.interrupt(Statement((Side(None, self.page.excerpt(*span), self.page.place(*span), unread=cause),)))
        self.position += 1 + is_double

    def is_price(self) -> bool:
        return not any(token.text in ("=", "+", "^") for token in self.tokens[self.position + 2 : self.position + 5])

    def table(self, tokens: list[Token], layout_arguments: int) -> None:
        rows = cells_of(tokens, layout_arguments=layout_arguments)
        self.chains.close()
        if table := table_of(self.page, rows):
            self.chains.add(table)
            return
        for row in rows:
            for cell in row:
                _Reader(self.page, cell, self.chains, None).run()
                self.chains.punctuate()
            self.chains.close()
