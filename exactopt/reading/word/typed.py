"""Where the formulas of a line start and end.

Nothing marks off arithmetic that is typed as text, and half of a formula looks like a slip. So a stretch of numbers,
letters and signs is a formula if it holds an equation, an equals sign or a script, and its end is in doubt where a word
might belong to it, as in "10% of 50 = 5" and "x = 2 million".
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from exactopt.reading.transcripts import escaped
from exactopt.reading.word.pieces import CODE, PICTURE, Foreign, Piece, Text, Written
from exactopt.reading.word.signs import LINKS, OPERATORS, RELATION_SIGNS, doubt, gap, with_thousands_doubted
from exactopt.reading.word.tokens import ENDS, STARTS, Kind, LineToken, tokens_of
from exactopt.terms.latex.vocabulary import ARITHMETIC_WORDS, OPERATOR_WORDS
from exactopt.terms.literals import SUPERSCRIPTS

_PROGRAM = re.compile(r"==|[-+/]=|\+\+|//|[{}]\s*$|\w\[\w+\] ?=|[A-Za-z]{2}\.[A-Za-z]+\(")
_PROSE = (Kind.WORD, Kind.OTHER, Kind.STOP)
_ACTING_WORDS = ARITHMETIC_WORDS | OPERATOR_WORDS | {"of", "mod", "norm", "von", "de", "от"}
_LONGEST_FACTOR = 60
_UNCLEAR = doubt("it is typed as text, and it is unclear where it starts or ends")


def written_line(line: Sequence[Piece], *, may_display: bool) -> list[Written]:
    tokens = tokens_of(line)
    is_program = _PROGRAM.search("".join(piece.text for piece in line if isinstance(piece, Text)))
    if is_program and all(token.kind is not Kind.EQUATION for token in tokens):
        return [Written(f"[{CODE}]", line[0].anchor)]
    written, position = [], 0
    for start, end in _formulas(tokens):
        written += _prose(tokens[position:start])
        is_alone = start == 0 and all(token.kind in (Kind.STOP, Kind.COMMA) for token in tokens[end:])
        is_display = may_display and (is_alone or tokens[start].is_display)
        opener, closer = ("\\[", "\\]") if is_display else ("$", "$")
        formula = (part._replace(latex=with_thousands_doubted(part.latex)) for part in _formula(tokens, start, end))
        written += [Written(" " * bool(start) + opener), *formula, Written(closer)]
        position = end
    return written + _prose(tokens[position:])


def _formulas(tokens: list[LineToken]) -> Iterator[tuple[int, int]]:
    for start, end in _stretches(tokens):
        start, end = _trimmed(tokens, start, end)
        if any(_is_maths(token) for token in tokens[start:end]):
            yield start, end


def _is_maths(token: LineToken) -> bool:
    is_script = token.kind is Kind.SCRIPT and token.text[0] != "'"
    return is_script or token.kind is Kind.EQUATION or (token.kind is Kind.RELATION and token.text in "=≈")


def _stretches(tokens: list[LineToken]) -> Iterator[tuple[int, int]]:
    start = depth = 0
    for position, token in enumerate(tokens):
        if token.kind in _PROSE:
            yield start, position
            start, depth = position + 1, 0
        elif position > start and _parts(tokens, position, is_enclosed=depth > 0):
            yield start, position
            start, depth = position, 0
        depth = max(0, depth + (token.kind is Kind.OPENER) - (token.kind is Kind.CLOSER))
    yield start, len(tokens)


def _parts(tokens: list[LineToken], position: int, *, is_enclosed: bool) -> bool:
    """Whether an equation and the text beside it are two things."""
    before, token = tokens[position - 1 : position + 1]
    if before.is_display or token.is_display:
        return True
    if is_enclosed or Kind.EQUATION not in (before.kind, token.kind):
        return False
    if Kind.COMMA in (before.kind, token.kind):
        following = tokens[position + 1 : position + 2] if token.kind is Kind.COMMA else [token]
        return not following or bool(following[0].blank) or following[0].kind is not Kind.NUMBER
    if before.text == "-":
        return bool(token.blank) and "=" in token.text
    awaits = before.kind is Kind.EQUATION and before.text[-1] in RELATION_SIGNS + OPERATORS
    is_value = before.kind is Kind.NUMBER and position > 1 and tokens[position - 2].kind in (Kind.RELATION, Kind.SIGN)
    goes_on = awaits or is_value or _is_factor(tokens, position)
    return bool(token.blank) and before.kind in ENDS and token.kind in STARTS and not goes_on


def _is_factor(tokens: list[LineToken], start: int) -> bool:
    """Whether a number or bracket starts here, and a sign follows it."""
    if tokens[start].kind not in (Kind.NUMBER, Kind.OPENER) or tokens[start].is_apart:
        return False
    depth = 0
    for token in tokens[start : start + _LONGEST_FACTOR]:
        depth += (token.kind is Kind.OPENER) - (token.kind is Kind.CLOSER)
        if token.kind in _PROSE or (depth <= 0 and token.kind in (Kind.SIGN, Kind.RELATION, Kind.COMMA)):
            return token.kind in (Kind.SIGN, Kind.RELATION)
    return False


def _trimmed(tokens: list[LineToken], start: int, end: int) -> tuple[int, int]:
    """Without the brackets, commas and dashes of the sentence around it."""
    opened, closers = [], {}
    for position in range(start, end):
        if tokens[position].kind is Kind.OPENER:
            opened.append(position)
        elif tokens[position].kind is Kind.CLOSER and opened:
            closers[opened.pop()] = position
    unclosed, closing = set(opened), set(closers.values())
    equations = [position for position in range(start, end) if tokens[position].kind is Kind.EQUATION]
    # An equation may hold the other half of a bracket that is typed beside it.
    surplus = sum(
        len(re.findall(r"[(\[]", tokens[each].text)) - len(re.findall(r"[)\]]", tokens[each].text))
        for each in equations
    )
    has_relation = any(token.kind is Kind.RELATION or "=" in token.text for token in tokens[start:end])
    while start < end:
        first, last = tokens[start], tokens[end - 1]
        is_bullet = first.text == "-" and equations[:1] == [start + 1] and bool(tokens[start + 1].blank)
        is_dash = last.text == "-" and equations[-1:] == [end - 2] and _kind_at(tokens, end) is Kind.WORD
        is_stray = last.kind is Kind.CLOSER and end - 1 not in closing and not surplus
        if first.kind is Kind.COMMA or (start in unclosed and not surplus) or is_bullet:
            start += 1
        elif last.kind is Kind.COMMA or end - 1 in unclosed or is_dash or is_stray:
            end -= 1
        elif closers.get(start) == end - 1 and has_relation:
            start, end = start + 1, end - 1
        elif end - start > 2 and first.kind is Kind.NUMBER and _ends_clause(tokens, start + 1, word=start - 1):
            start += 2
        elif end - start > 2 and last.kind is Kind.LETTER and _ends_clause(tokens, end - 2, word=end):
            end -= 2
        else:
            break
    return start, end


def _kind_at(tokens: list[LineToken], position: int) -> Kind:
    return tokens[position].kind if 0 <= position < len(tokens) else Kind.STOP


def _ends_clause(tokens: list[LineToken], comma: int, *, word: int) -> bool:
    """As the commas do in "in step 2, x = 1, a minimum"."""
    return tokens[comma].kind is Kind.COMMA and _kind_at(tokens, word) is Kind.WORD


def _formula(tokens: list[LineToken], start: int, end: int) -> Iterator[Written]:
    inside = tokens[start:end]
    has_powers = any(token.kind is Kind.SCRIPT and token.latex[0] in ("^", *SUPERSCRIPTS) for token in inside)
    is_typed = any(token.kind is not Kind.EQUATION for token in inside)
    if start and _may_start_earlier(tokens[start - 1], inside[0]):
        yield Written(_UNCLEAR)
    yield Written(inside[0].latex, inside[0].piece.anchor)
    if inside[0].kind is Kind.SIGN and (inside[0].text in "*·∙" or (inside[0].text == "-" and inside[1].blank)):
        yield Written(doubt("it is typed as text, and its first sign may be a bullet"))
    for position, (before, token) in enumerate(pairwise(inside), 1):
        following = inside[position + 1] if position + 1 < len(inside) else token
        is_entry = token.text in "-+" and not following.blank and following is not token
        touches = before.kind in ENDS and (token.kind in STARTS or is_entry)
        blank = gap(token.blank) if token.blank and (touches or (token.is_apart and before.kind is Kind.COMMA)) else ""
        cause = _risk(inside, position, has_powers=has_powers) if is_typed else ""
        yield Written((blank or " " * bool(token.blank)) + token.latex, token.piece.anchor)
        yield Written(cause and doubt(f"it is typed as text, and {cause}"))
    if end < len(tokens) and _may_end_later(inside[-1], tokens[end]):
        yield Written(_UNCLEAR)


def _risk(tokens: list[LineToken], position: int, *, has_powers: bool) -> str:
    before, token = tokens[position - 1 : position + 1]
    if before.kind is Kind.LETTER and token.kind is Kind.NUMBER and not token.is_apart:
        if before.text in "xX" and _kind_at(tokens, position - 2) in (Kind.NUMBER, Kind.CLOSER) and not has_powers:
            return "x may stand for times"
    elif before.kind is Kind.CLOSER and token.kind is Kind.NUMBER and not token.blank:
        return "a number after a bracket may be a power"
    elif before.kind in (Kind.NUMBER, Kind.CLOSER) and token.kind is Kind.LETTER and token.blank == " ":
        return "a letter after a blank may be a unit or a word"
    return ""


def _may_start_earlier(before: LineToken, first: LineToken) -> bool:
    if first.is_apart or before.kind not in (Kind.WORD, Kind.OTHER):
        return False
    if first.kind is Kind.EQUATION:
        return isinstance(before.piece, Foreign) and not first.blank and not first.is_display
    if first.kind is Kind.RELATION:
        return before.kind is Kind.OTHER and not isinstance(before.piece, Foreign)
    is_name = first.kind in (Kind.LETTER, Kind.FUNCTION)
    is_spaced = bool(first.blank) or before.text[-1:] > "\u2e80"
    return not (is_name and is_spaced and before.kind is Kind.WORD and before.text.lower() not in _ACTING_WORDS)


def _may_end_later(last: LineToken, after: LineToken) -> bool:
    if after.kind not in (Kind.WORD, Kind.OTHER):
        return after.kind is Kind.OPENER and not after.blank and not last.is_display
    if last.kind is Kind.EQUATION:
        is_glued = isinstance(after.piece, Foreign) or after.text in "%‰!°"
        return is_glued and not after.blank and not last.is_display
    word = after.text.lower()
    is_prose = bool(after.blank) and (word in LINKS or (last.kind is Kind.CLOSER and word not in _ACTING_WORDS))
    return not (after.kind is Kind.WORD and (after.is_apart or is_prose))


def _prose(tokens: list[LineToken]) -> list[Written]:
    written = []
    for token in tokens:
        kind = token.piece.kind if isinstance(token.piece, Foreign) else ""
        text = f"[{kind}]" if kind else escaped(token.text)
        written.append(
            Written(" " * bool(token.blank) + text, token.piece.anchor, kind * (kind not in (CODE, PICTURE)))
        )
    return written
