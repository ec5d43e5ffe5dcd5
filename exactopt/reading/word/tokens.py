"""A line of text as numbers, letters, signs and words, with each equation and object as one token."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby

from exactopt.reading.word.pieces import Equation, Piece, Text
from exactopt.reading.word.signs import (
    ARROWS,
    COMMANDS,
    LINKS,
    OPERATORS,
    RELATION_SIGNS,
    doubt,
    formula_text,
)
from exactopt.terms.literals import FRACTIONS, SUBSCRIPTS, SUPERSCRIPTS


class Kind(Enum):
    NUMBER = auto()
    LETTER = auto()
    FUNCTION = auto()
    SCRIPT = auto()
    SIGN = auto()
    RELATION = auto()
    OPENER = auto()
    CLOSER = auto()
    COMMA = auto()
    STOP = auto()
    EQUATION = auto()
    WORD = auto()
    OTHER = auto()


_SCRIPTS = "".join([*SUBSCRIPTS, *SUPERSCRIPTS])
_LETTERS = rf"[^\W\d_α-ωϵϕΑ-Ω{_SCRIPTS}{''.join(FRACTIONS)}]"
_PATTERNS = {
    Kind.NUMBER: rf"(?:[0-9]+(?:[.,][0-9]+)*|(?<![\w.])\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[{''.join(FRACTIONS)}∞]",
    Kind.SCRIPT: rf"[{_SCRIPTS}]+|'+(?![a-z])|[_^](?:-?[0-9]+(?:\.[0-9]+)?|[A-Za-z*](?![A-Za-z])|\([^()]{{1,40}}\))",
    Kind.LETTER: rf"[A-Za-z](?!{_LETTERS})|[α-ωϵϕΑ-Ω∆]",
    Kind.WORD: rf"{_LETTERS}+(?:'{_LETTERS}+)?",
    Kind.FUNCTION: "[∇∂√]",
    Kind.RELATION: f"[<>!:=]=|[-=]>|[{re.escape(RELATION_SIGNS + ARROWS)}]",
    Kind.SIGN: f"[{re.escape(OPERATORS)}|‖]|(?<=[0-9) ]):(?= ?[0-9(][0-9.,]* ?[=≈)])",
    Kind.OPENER: r"[(\[]",
    Kind.CLOSER: r"[)\]]",
    Kind.COMMA: "[,;]",
    Kind.STOP: r"[.:?](?![0-9.])|[。•]",
    Kind.OTHER: r"\S",
}
_TOKEN = re.compile(r"(\s*+)(?:" + "|".join(f"(?P<{kind.name}>{form})" for kind, form in _PATTERNS.items()) + r"|\Z)")
_LABEL = re.compile(r"\s*(?:\(?(?:[0-9]{1,2}(?:\.[0-9]{1,2})*|[a-zA-Z]|[ivx]{1,4})[.)])\s+(?![-+*/=×·≈])")
ENDS = (Kind.NUMBER, Kind.LETTER, Kind.SCRIPT, Kind.CLOSER, Kind.EQUATION)
STARTS = (Kind.NUMBER, Kind.LETTER, Kind.FUNCTION, Kind.OPENER, Kind.EQUATION)


@dataclass(slots=True)
class LineToken:
    """`blank` stands before it. `latex` is for a formula, and `piece` is where it starts."""

    kind: Kind
    text: str
    latex: str
    blank: str
    piece: Piece

    @property
    def is_apart(self) -> bool:
        return "\t" in self.blank or len(self.blank) > 2

    @property
    def is_display(self) -> bool:
        return isinstance(self.piece, Equation) and self.piece.is_display


def tokens_of(line: Sequence[Piece]) -> list[LineToken]:
    return _in_context(list(_tokens(line)))


def _tokens(line: Sequence[Piece]) -> Iterator[LineToken]:
    blank, is_first = "", True
    for script, group in groupby(line, lambda piece: _script(piece) if isinstance(piece, Text) else None):
        pieces = list(group)
        if script is None:
            for piece in pieces:
                kind, text = (Kind.EQUATION, piece.latex) if isinstance(piece, Equation) else (Kind.OTHER, "")
                yield LineToken(kind, text, text, blank, piece)
                blank = ""
        else:
            owners = [piece for piece in pieces if isinstance(piece, Text) for _ in piece.text]
            text = "".join(piece.text for piece in pieces if isinstance(piece, Text))
            for kind, start, end, before in _spans(text, script, is_first=is_first):
                blank += before
                if start < end:
                    latex = _latex(kind, text[start:end], script, owners[start:end])
                    yield LineToken(kind, text[start:end], latex, blank, owners[start])
                    blank = ""
        is_first = False


def _script(piece: Text) -> str:
    return "" if piece.text.isspace() else piece.look.script


def _spans(text: str, script: str, *, is_first: bool) -> Iterator[tuple[Kind, int, int, str]]:
    """Each token's kind, start and end, and the blanks before it."""
    if script:
        end = len(text.rstrip())
        yield from ((Kind.SCRIPT, 0, end, ""), (Kind.OTHER, end, end, text[end:]))
        return
    start = label.end() if is_first and (label := _LABEL.match(text)) else 0
    yield Kind.STOP, 0, start, ""
    for match in _TOKEN.finditer(text, start):
        kind = Kind[match.lastgroup or "OTHER"]
        is_function = match[0].strip() in (*COMMANDS, "sqrt")
        yield Kind.FUNCTION if is_function else kind, match.end(1), match.end(), match[1]


def _latex(kind: Kind, text: str, script: str, pieces: list[Text]) -> str:
    if script:
        # A full stop is often typed before the script is turned off.
        inside = text.strip()
        is_odd = re.search(f"[{re.escape(RELATION_SIGNS)}]|[-+.,;]$", inside)
        return f"{script}{{{formula_text(inside)}}}" + doubt("its script runs on") * bool(is_odd)
    if kind is Kind.SCRIPT and text[0] in "^_":
        return f"{text[0]}{{{formula_text(text[1:])}}}"
    if any(piece.look.is_shifted or (piece.look.is_underlined and kind is Kind.SIGN) for piece in pieces):
        return formula_text(text) + doubt("it is typed as text, and laid out by hand")
    return formula_text(text)


def _in_context(tokens: list[LineToken]) -> list[LineToken]:
    for before, token, after in zip(tokens[:1] + tokens, tokens, tokens[1:] + tokens[-1:], strict=False):
        if token.kind is Kind.WORD and _is_product(before, token, after):
            token.kind = Kind.LETTER
        elif token.kind is Kind.STOP and _is_operator(before, token, after):
            token.kind = Kind.SIGN
    return tokens


def _is_product(before: LineToken, word: LineToken, after: LineToken) -> bool:
    """As are the letters of 4xy and Ax = b."""
    if not re.fullmatch("[A-Za-z]{2}", word.text) or word.text.lower() in LINKS:
        return False
    has_factor = before.kind is Kind.NUMBER and not word.blank
    return (
        has_factor or bool({before.kind, after.kind} & {Kind.RELATION, Kind.SCRIPT}) or "+" in before.text + after.text
    )


def _is_operator(before: LineToken, stop: LineToken, after: LineToken) -> bool:
    """As are the point of 2.(3 + 4) and the colon of 6 : (1 + 2)."""
    if stop.text not in (".", ":") or before.kind not in ENDS or after.kind not in STARTS or after.is_display:
        return False
    is_even = bool(stop.blank) == bool(after.blank)
    return is_even and (stop.text == "." or after.kind in (Kind.NUMBER, Kind.OPENER))
