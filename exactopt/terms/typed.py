"""The parser for typed formulas: `x^2 + 2*x*y`, `p[k]'*A*p[k]`, `[2 1; 1 6]`, `α₀`.

It consumes the whole text or raises ParseError. Nothing is executed.
"""

import re

from exactopt.arithmetic.operations import FUNCTIONS
from exactopt.files import plain_typography
from exactopt.patterns import lazy_pattern
from exactopt.records import record, replace
from exactopt.terms.literals import (
    FRACTIONS,
    FUNCTION_ALIASES,
    GREEK,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    ParseError,
    check_length,
    check_nesting,
    read_number,
)
from exactopt.terms.tree import (
    MINUS_ONE,
    Array,
    Call,
    Function,
    Group,
    Negation,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
)

_SPELLINGS = {"**": "^", "·": "*", "⋅": "*", "×": "*", "÷": "/", ".'": "'", "||": "‖", "=": "=="}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "≠": "!=", "~=": "!="}
_RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    rf"""(?P<sign>\*\*|\.'|\|\||[=!<>~]=|[-+*/^'_,;()\[\]{{}}|<>=·⋅×÷‖≤≥≠√])|(?P<space>\s+)
    |(?P<number>(?:[0-9]+(?:\.(?!')[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>(?:∇(?:²|\^2)?\s?|[Δ∆](?=[xgf]))?(?:[A-Za-z]+(?:(?:_[A-Za-z]{{2,}})+)?|[{"".join(GREEK)}]))(?P<digits>[0-9]*)""",
    re.VERBOSE,
)
_SMALL = lazy_pattern(
    f"(?P<sub>[{''.join(SUBSCRIPTS)}]+)|(?P<sup>[{''.join(SUPERSCRIPTS)}]+)|(?P<fraction>[{''.join(FRACTIONS)}])"
)
# A prime on one of these, before a bracket, is a derivative and not a transpose.
_PRIMED = ("f", "phi", "phi'", "f'")


@record(slots=True)
class _Token:
    kind: str
    text: str
    offset: int
    spaced: bool


def _tokens(text: str) -> list[_Token]:
    tokens: list[_Token] = []
    offset, spaced = 0, False
    while offset < len(text):
        match = _TOKEN.match(text, offset) or _SMALL.match(text, offset)
        if not match:
            raise ParseError(f"unexpected '{text[offset]}'", offset)
        if (kind := match.lastgroup) in ("number", "sign"):
            tokens.append(_Token(kind, _SPELLINGS.get(match[0], match[0]), offset, spaced))
        elif kind == "digits":
            tokens.append(_Token("name", _spelt_out(match["name"]), offset, spaced))
            if match["digits"]:
                tokens += [_Token("sign", "_", offset, False), _Token("number", match["digits"], offset, False)]
        elif kind != "space":
            script = "".join((SUBSCRIPTS | SUPERSCRIPTS).get(character, "") for character in match[0])
            plain = f"_{{{script}}}" if match["sub"] else f"^{{{script}}}" if match["sup"] else FRACTIONS[match[0]]
            first, *rest = (replace(token, offset=offset) for token in _tokens(plain)[:-1])
            tokens += [replace(first, spaced=spaced), *rest]
        offset, spaced = match.end(), kind == "space"
    return [*tokens, _Token("end", "", len(text), True)]


def _spelt_out(name: str) -> str:
    if name[0] == "∇":
        return f"{'nabla^2' if name[1] in '²^' else 'nabla'} {name.lstrip('∇²^2').strip()}"
    if name[0] in GREEK:
        return f"{GREEK[name[0]]} {name[1:]}".strip()
    return name


class _Parser:
    def __init__(self, text: str) -> None:
        check_length(len(text))
        self.tokens = _tokens(plain_typography(text))
        self.position = self.depth = 0
        # Inside square brackets, as in MATLAB, a space separates entries.
        self.spaces_separate = False
        self.closer = ""

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def ahead(self, distance: int) -> _Token:
        return self.tokens[min(self.position + distance, len(self.tokens) - 1)]

    def take(self, *signs: str) -> str:
        token = self.tokens[self.position]
        if token.text in signs and token.kind == "sign":
            self.position += 1
            return token.text
        return ""

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise self.unexpected(f"'{sign}'")

    def unexpected(self, wanted: str) -> ParseError:
        found = f"'{self.next.text}'" if self.next.text else "the end"
        return ParseError(f"expected {wanted} but found {found}", self.next.offset)

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("an operator or the end")

    def sum(self) -> Term:
        terms = [self.signed()]
        while self.next.text in ("+", "-") and not self.starts_entry():
            terms.append(self.signed())
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0]

    def starts_entry(self) -> bool:
        return self.spaces_separate and self.next.spaced and not self.ahead(1).spaced

    def signed(self, tight: bool = False) -> Term:
        signs = []
        while sign := self.take("+", "-"):
            signs.append(sign)
        check_nesting(self.depth + len(signs))
        term = self.postfixed() if tight else self.product()
        for _ in range(signs.count("-")):
            term = Negation(term)
        return term

    def product(self) -> Term:
        factors, dots, depth = [self.postfixed()], set(), self.depth
        while True:
            if self.take("*"):
                dots.add(len(factors))
                factors.append(self.signed(tight=True))
            elif self.take("/"):
                self.depth += 1
                factors, dots = [Quotient(_product(factors, dots), self.signed(tight=True))], set()
            elif self.starts_factor():
                factors.append(self.postfixed())
            else:
                self.depth = depth
                return _product(factors, dots)

    def starts_factor(self) -> bool:
        token = self.next
        if self.spaces_separate and token.spaced:
            return False
        return token.kind == "name" or (token.text in ("(", "[", "√", "‖", "|") and token.text != self.closer)

    def postfixed(self) -> Term:
        depth = self.depth
        self.depth += 1
        check_nesting(self.depth)
        term = self.atom()
        while sign := self.take("'", "^"):
            self.depth += 1
            check_nesting(self.depth)
            term = Transpose(term) if sign == "'" or self.take_word("T") else Power(term, self.signed(tight=True))
        self.depth = depth
        return term

    def take_word(self, *words: str) -> str:
        """One of these words, bare or in braces."""
        braced = self.next.text == "{" and self.ahead(2).text == "}"
        word = self.ahead(braced).text
        if word not in words:
            return ""
        self.position += 3 if braced else 1
        return word

    def atom(self) -> Term:
        token = self.next
        if token.kind in ("number", "name"):
            self.position += 1
            return read_number(token.text) if token.kind == "number" else self.named(token.text)
        if self.take("√"):
            self.depth += 1
            check_nesting(self.depth)
            return Function("sqrt", (self.atom(),))
        if bar := self.take("‖", "|"):
            ((inside,),) = self.single(self.listed(bar))
            return Function("abs" if bar == "|" else self.norm_kind(), (inside,))
        if opener := self.take(*_CLOSERS):
            return _bracketed(self.listed(_CLOSERS[opener]), opener)
        raise self.unexpected("a number, a name or a bracket")

    def norm_kind(self) -> str:
        kind = self.take_word("1", "2", "inf") if self.take("_") else "2"
        if not kind:
            raise self.unexpected("1, 2 or inf")
        return "norm" if kind == "2" else f"norm{kind}"

    def single(self, rows: list[list[Term]]) -> list[list[Term]]:
        if len(rows) > 1 or len(rows[0]) > 1:
            raise ParseError("expected one value, not a list", self.next.offset)
        return rows

    def listed(self, closer: str) -> list[list[Term]]:
        outer = self.spaces_separate, self.closer
        self.spaces_separate, self.closer = closer == "]", closer
        rows = [[self.sum()]]
        while not self.take(closer):
            separator = self.take(",", ";")
            if separator and self.take(closer):
                break
            if not separator and not (self.spaces_separate and self.next.spaced and self.next.kind != "end"):
                raise self.unexpected(f"'{closer}'")
            if separator == ";":
                rows.append([])
            rows[-1].append(self.sum())
        self.spaces_separate, self.closer = outer
        return rows

    def named(self, name: str) -> Term:
        function = FUNCTION_ALIASES.get(name, name)
        if (function in FUNCTIONS or function == "inv") and self.take("("):
            arguments = self.arguments()
            if function == "inv":
                return Power(self.single([list(arguments)])[0][0], MINUS_ONE)
            return Function(function, arguments)
        symbol = self.decorated(name)
        while symbol.name in _PRIMED and self.next.text == "'" and self.ahead(1).text in ("(", "'"):
            self.position += 1
            symbol = replace(symbol, name=symbol.name + "'")
        if not self.next.spaced and self.take("("):
            return Call(symbol, self.arguments())
        return symbol

    def arguments(self) -> tuple[Term, ...]:
        return tuple(entry for row in self.listed(")") for entry in row)

    def decorated(self, name: str) -> Symbol:
        index: Term | None = None
        if not self.next.spaced and self.take("["):
            index = self.lone_counter() or self.single(self.listed("]"))[0][0]
        elif self.take("_"):
            if self.take("{"):
                index = self.single(self.listed("}"))[0][0]
            elif self.next.kind == "number" or (self.next.kind == "name" and len(self.next.text) == 1):
                token = self.next
                self.position += 1
                index = read_number(token.text) if token.kind == "number" else Symbol(token.text)
            else:
                raise self.unexpected("an index")
        symbol = Symbol(name, index)
        if self.next.text != "^":
            return symbol
        if [self.ahead(1).text, self.ahead(2).text] == ["{", "("] and self.ahead(5).text == "}":
            index = read_number(self.ahead(3).text) if self.ahead(3).kind == "number" else Symbol(self.ahead(3).text)
            self.position += 6
            return replace(symbol, index=index, entry=symbol.index, raised=True)
        self.position += 1
        if label := self.take_word("*", "U", "N", "B", "C", "D"):
            return replace(symbol, label=label)
        self.position -= 1
        return symbol

    def lone_counter(self) -> Symbol | None:
        """The k of x[k], which is most of what the methods' own formulas hold."""
        if self.next.text != "k" or self.ahead(1).text != "]":
            return None
        self.position += 2
        return Symbol("k")


def _product(factors: list[Term], dots: set[int]) -> Term:
    return Product(tuple(factors), frozenset(dots)) if len(factors) > 1 else factors[0]


def _bracketed(rows: list[list[Term]], opener: str) -> Term:
    if len(rows) == len(rows[0]) == 1 and opener != "[":
        return rows[0][0] if opener == "{" else Group(rows[0][0])
    if len(rows) == 1:
        inner = [entry.rows for entry in rows[0] if isinstance(entry, Array)]
        if opener == "[" and len(inner) == len(rows[0]) and all(len(part) == 1 for part in inner):
            # [[1], [2]] and [[1, 2], [3, 4]] list their rows.
            return Array(tuple(part[0] for part in inner))
    return Array(tuple(map(tuple, rows)), inline=len(rows) == 1)


def parse_typed(text: str) -> Term:
    parser = _Parser(text)
    term = parser.sum()
    parser.finish()
    return term


def parse_relations(text: str) -> tuple[Relation, ...]:
    """The links of a chain such as `0 < t <= 1`."""
    parser = _Parser(text)
    left, links = parser.sum(), []
    while sign := parser.take(*_RELATIONS):
        links.append(Relation(sign, left, left := parser.sum()))
    if not links:
        raise parser.unexpected("==, !=, <, <=, > or >=")
    parser.finish()
    return tuple(links)
