"""The author's own macros: their definitions are taken out of the tokens, and their calls are expanded."""

import re
from collections.abc import Callable
from dataclasses import field
from functools import cache

from exactopt import limits
from exactopt.reading.tally import Tally
from exactopt.reading.tex.structure import CLOSES, EXERCISES, INCLUDES, OPENS, PROTECTED, sets_apart
from exactopt.records import record, replace
from exactopt.terms.latex.tokens import PARAGRAPH, Token, brace_partners, environment_name, fault, spelling, tokenise
from exactopt.terms.latex.vocabulary import commands

_PACKAGES = r"""
\DeclarePairedDelimiter\norm{\|}{\|} \DeclarePairedDelimiter\abs{|}{|} \def\texorpdfstring#1#2{#1}
\def\pdv#1#2{\frac{\partial #1}{\partial #2}} \def\dv#1#2{\frac{d#1}{d#2}}
\def\pd#1#2{\frac{\partial #1}{\partial #2}} \def\pder#1#2{\frac{\partial #1}{\partial #2}}
\DeclarePairedDelimiter\paren{(}{)} \DeclarePairedDelimiter\parens{(}{)} \DeclarePairedDelimiter\pqty{(}{)}
\let\Tilde\tilde \let\Hat\hat \let\Bar\bar \let\Vec\vec \let\bgroup{ \let\egroup}
"""
_PACKAGE_NAMES = frozenset(re.findall(r"(?:def|let|Delimiter)(\\\w+)", _PACKAGES))
_NEW_COMMANDS = commands("newcommand renewcommand providecommand DeclareRobustCommand")
_DEFS = commands("def gdef edef xdef")
_ENVIRONMENTS = commands("newenvironment renewenvironment")
_DECLARATIONS = commands("DeclareMathOperator DeclarePairedDelimiter newtheorem")
_DEFINERS = _NEW_COMMANDS | _DEFS | _ENVIRONMENTS | _DECLARATIONS | INCLUDES | {"\\let"}
_LONGEST_OPTION = 200
# All the calls in one document may come to this many tokens for each that it has, and some more.
_GROWTH, _ALLOWANCE = 10, 2 * limits.STATEMENT_CHARACTERS
_RUNAWAY = f"a macro is past the limit of {limits.MACRO_EXPANSIONS:,} expansions, or grows too long"


@record(slots=True)
class Macro:
    """`default` is for an optional first argument. A `final` body is not expanded again: see \\let."""

    body: tuple[Token, ...]
    count: int = 0
    default: tuple[Token, ...] | None = None
    starred: bool = False
    final: bool = False


@cache
def _package_macros() -> tuple[tuple[str, Macro], ...]:
    macros = Macros(has_packages=True)
    macros.expand(tokenise(_PACKAGES), lambda *_: None, Tally())
    return tuple(macros.table.items())


@record(frozen=False, slots=True)
class Macros:
    """One document's definitions, and the number of tokens that their calls may still produce."""

    table: dict[str, Macro] = field(default_factory=dict)
    allowance: int = _ALLOWANCE
    has_packages: bool = False

    def expand(self, tokens: list[Token], include: Callable[[Token, str], None], tally: Tally) -> list[Token]:
        """`include` is called at each \\input and its like, with the file's name, since that may define more."""
        self.allowance += _GROWTH * len(tokens)
        texts = {token.text for token in tokens}
        if not self.has_packages and not texts.isdisjoint(_PACKAGE_NAMES):
            self.has_packages = True
            self.table.update(_package_macros())
        if texts.isdisjoint(self.table) and texts.isdisjoint(_DEFINERS):
            return tokens
        return _Expansion(self, tokens, include, tally).run()


def _is_layout(token: Token) -> bool:
    """Whether an environment that opens with this token is the author's own kind of display, matrix or list."""
    if token.text.startswith("\\begin{"):
        name = environment_name(token.text)
        return not sets_apart(name) and name not in ("trivlist", "list", "quote", "quotation", "minipage", "center")
    return token.text in ("$", "\\[", "\\left")


class _Broken(Exception):
    """A call or a definition lacks an argument."""


class _Expansion:
    def __init__(
        self, macros: Macros, tokens: list[Token], include: Callable[[Token, str], None], tally: Tally
    ) -> None:
        self.macros, self.table, self.include, self.tally = macros, macros.table, include, tally
        closed = brace_partners(tokens)
        self.unclosed = {token.start for at, token in enumerate(tokens) if token.text == "{" and at not in closed}
        self.ahead = tokens[::-1]
        self.output: list[Token] = []
        self.end = 0

    def run(self) -> list[Token]:
        while self.ahead:
            token = self.ahead.pop()
            if token.text in self.table:
                self.call(token)
            elif token.text not in _DEFINERS or not self.define(token):
                self.output.append(token)
        return self.output

    def call(self, outer: Token) -> None:
        """Expand one call in the source to its end, or leave a fault in its place."""
        floor, written, expansions, size = len(self.ahead), len(self.output), 0, 0
        self.ahead.append(outer)
        while len(self.ahead) > floor:
            token = self.ahead.pop()
            if token.text not in self.table:
                self.output += [] if self.define(token) else [token]
                continue
            macro = self.table[token.text]
            body = self.substituted(token, macro)
            floor = min(floor, len(self.ahead))
            expansions, size = expansions + 1, size + len(body) + 1
            too_long = size > min(self.macros.allowance, limits.STATEMENT_CHARACTERS)
            if expansions > limits.MACRO_EXPANSIONS or too_long:
                del self.ahead[floor:], self.output[written:]
                self.output.append(fault(_RUNAWAY, outer.start, max(outer.end, self.end), past_limit=True))
                if expansions > limits.MACRO_EXPANSIONS or macro.count == 0:
                    self.table[outer.text] = Macro((fault(_RUNAWAY, 0, 0, past_limit=True),))
            elif macro.final:
                self.output += body
            else:
                self.ahead += reversed(body)
        self.macros.allowance = max(self.macros.allowance - size, 2)
        self.tally.add_tokens(max(len(self.output) - written - 1, 0))

    def substituted(self, call: Token, macro: Macro) -> list[Token]:
        self.end = call.end
        try:
            if macro.starred:
                self.take("*")
            given = [] if macro.default is None else [self.option()]
            given += [self.argument() for _ in range(macro.count - len(given))]
        except _Broken:
            return [fault(f"{call.text} lacks an argument or a closing brace", call.start, call.end)]

        def at_call(token: Token) -> Token:
            return Token(token.text, call.start, self.end, token.spaced)

        body: list[Token] = []
        for token in macro.body:
            if token.text[0] == "#" and 0 < int(token.text[1:] or 0) <= len(given):
                argument = given[int(token.text[1:]) - 1]
                argument = [*map(at_call, macro.default or ())] if argument is None else argument
                body += [replace(argument[0], spaced=True), *argument[1:]] if token.spaced and argument else argument
                if len(body) > limits.STATEMENT_CHARACTERS:
                    break
            else:
                body.append(at_call(token))
        return [replace(body[0], spaced=call.spaced), *body[1:]] if body else []

    def pop(self) -> Token:
        if not self.ahead:
            raise _Broken
        self.end = max(self.end, self.ahead[-1].end)
        return self.ahead.pop()

    def take(self, text: str) -> bool:
        return bool(self.ahead and self.ahead[-1].text == text and self.pop())

    def argument(self) -> list[Token]:
        if not self.ahead or self.ahead[-1].text in ("}", "$", PARAGRAPH) or self.ahead[-1].text[0] == " ":
            raise _Broken
        if self.ahead[-1].text == "{" and self.ahead[-1].start in self.unclosed:
            raise _Broken
        token = self.pop()
        if token.text != "{":
            if len(token.text) > 1 and token.text.isalnum():
                cut = min(token.start + 1, token.end)
                self.ahead.append(Token(token.text[1:], cut, token.end))
                token = Token(token.text[0], token.start, cut, token.spaced)
            return [token]
        inside, depth = [], 1
        while depth := depth + {"{": 1, "}": -1}.get((token := self.pop()).text, 0):
            inside.append(token)
        return inside

    def option(self) -> list[Token] | None:
        if not self.ahead or self.ahead[-1].text != "[":
            return None
        depth = 0
        for length, token in enumerate(reversed(self.ahead[-_LONGEST_OPTION:]), 1):
            depth += {"{": 1, "}": -1}.get(token.text, 0)
            if token.text == "]" and depth == 0:
                return [self.pop() for _ in range(length)][1:-1]
        raise _Broken

    def define(self, token: Token) -> bool:
        """Take in the definition or the file that this token starts. Says whether the token is used up."""
        try:
            if token.text in _NEW_COMMANDS:
                self.new_command(replaces=token.text != "\\providecommand")
            elif token.text in _DEFS:
                self.plain_definition()
            elif token.text == "\\let":
                self.let()
            elif token.text in _ENVIRONMENTS:
                self.new_environment()
            elif token.text in _DECLARATIONS:
                self.declaration(token.text)
            else:
                if token.text in INCLUDES:
                    self.included(token)
                return False
        except _Broken:
            self.output.append(fault("a macro's definition is incomplete", token.start, token.end))
        if self.ahead:
            # Or else the dollars around a definition would become $$.
            self.ahead[-1] = replace(self.ahead[-1], spaced=True)
        return True

    def store(self, name: str, macro: Macro) -> None:
        if name[:1] == "\\" and name not in PROTECTED:
            self.table[name] = macro

    def parameters(self) -> tuple[int, tuple[Token, ...] | None]:
        count, default = spelling(self.option() or []), self.option()
        if count not in ("", *"0123456789"):
            raise _Broken
        return int(count or 0), None if default is None else tuple(default)

    def body(self) -> tuple[Token, ...]:
        """A definition's text, in which #1 is one token."""
        body: list[Token] = []
        for token in self.argument():
            if body and body[-1].text == "#" and token.text[0] in "123456789":
                body[-1] = replace(body[-1], text="#" + token.text[0])
                body += [replace(token, text=token.text[1:])] if token.text[1:] else []
            else:
                body.append(token)
        return tuple(body)

    def new_command(self, *, replaces: bool) -> None:
        self.take("*")
        name, (count, default) = spelling(self.argument()), self.parameters()
        macro = Macro(self.body(), count, default)
        if replaces or name not in self.table:
            self.store(name, macro)

    def plain_definition(self) -> None:
        name, pattern = self.pop(), ""
        while self.ahead and self.ahead[-1].text not in ("{", PARAGRAPH) and len(pattern) < _LONGEST_OPTION:
            pattern += self.pop().text
        body = self.body()
        if "#1#2#3#4#5#6#7#8#9".startswith(pattern):
            self.store(name.text, Macro(body, len(pattern) // 2))
        elif "@" not in pattern:
            self.store(name.text, Macro((fault(f"{name.text} has delimited arguments", 0, 0),)))

    def let(self) -> None:
        name = self.pop().text
        self.take("=")
        meaning = self.pop()
        if meaning.text in ("\\relax", "\\undefined"):
            self.table.pop(name, None)
        else:
            self.store(name, self.table.get(meaning.text) or Macro((meaning,), final=True))

    def new_environment(self) -> None:
        self.take("*")
        name, (count, default) = spelling(self.argument()), self.parameters()
        opening, closing = self.body(), self.body()
        if sets_apart(name) and not any(map(_is_layout, opening)):
            opening, closing = (Token(OPENS + name, 0, 0), *opening), (*closing, Token(CLOSES + name, 0, 0))
        if name.lower() not in EXERCISES:
            self.store(f"\\begin{{{name}}}", Macro(opening, count, default))
            self.store(f"\\end{{{name}}}", Macro(closing))

    def declaration(self, command: str) -> None:
        self.take("*")
        name = spelling(self.argument())
        self.option()
        first = self.argument()
        if command == "\\DeclareMathOperator":
            self.store(name, Macro((*tokenise("\\operatorname{"), *first, Token("}", 0, 0))))
        elif command == "\\DeclarePairedDelimiter":
            self.store(name, Macro((*first, Token("#2", 0, 0), *self.argument()), 2, (), starred=True))
        elif (kind := spelling(first).lower()) in EXERCISES and name.lower() not in EXERCISES:
            for end in ("begin", "end"):
                self.store(f"\\{end}{{{name}}}", Macro((Token(f"\\{end}{{{kind}}}", 0, 0),), final=True))

    def included(self, command: Token) -> None:
        self.end = command.end
        self.option()
        if self.ahead and self.ahead[-1].text == "{":
            name = self.argument()
        else:
            name = [self.pop()]
            while self.ahead and not self.ahead[-1].spaced:
                name.append(self.pop())
        self.include(replace(command, end=self.end), spelling(name))
