"""Finding where a formula ends in running text, so that a stray delimiter costs only itself."""

from bisect import bisect_left, bisect_right

from exactopt.reading.tex.structure import DISPLAYS, HEADING_MARKS, HEADINGS, PARAGRAPH_ENDS
from exactopt.records import record
from exactopt.terms.latex.tokens import PARAGRAPH, Token, brace_partners, environment_name, fault
from exactopt.terms.latex.vocabulary import (
    ARITHMETIC_WORDS,
    FUNCTION_NAMES,
    GREEK_NAMES,
    RELATIONS,
    SPELLINGS,
    TEXTS,
    commands,
    is_digits,
)

_HOLDING_TEXT = {*TEXTS, "\\tag", "\\fbox", "\\colorbox"}
_STOPS = {"$", *HEADINGS, *HEADING_MARKS, *_HOLDING_TEXT}
_MARKED = _STOPS | PARAGRAPH_ENDS
_CLOSERS = {"\\(": "\\)", "\\[": "\\]"}
_OPERATORS = frozenset("+-*/×·^")
_SIGNS = _OPERATORS | frozenset("=≈<>≤≥")
_NOT_PROSE = GREEK_NAMES | set(FUNCTION_NAMES)
_IN_ARITHMETIC = _SIGNS | _NOT_PROSE | ARITHMETIC_WORDS | set("_'%²³√") | commands("% cdot times frac sqrt pm")
_LONGEST_JOIN = 200


@record(slots=True)
class Formula:
    """`end` is the position after its closing delimiter."""

    tokens: list[Token]
    end: int
    display: bool


def is_word(token: Token) -> bool:
    return len(token.text) > 1 and token.text.isalpha() and token.text not in _NOT_PROSE


def opens_formula(text: str) -> bool:
    if text.startswith("\\begin{"):
        return environment_name(text) in DISPLAYS
    return text in ("$", "\\(", "\\[", "\\ensuremath")


class Finder:
    def __init__(self, tokens: list[Token]) -> None:
        # One pass over all the tokens leaves the few that the others need look at.
        marked = [(position, token.text) for position, token in enumerate(tokens) if token.text in _MARKED]
        self.tokens, self.partners = tokens, brace_partners(tokens)
        self.dollars = [position for position, text in marked if text == "$"]
        self.doubles = [position for position in self.dollars if self.is_double(position)]
        self.breaks = [*[position for position, text in marked if text in PARAGRAPH_ENDS], len(tokens)]
        self.stops = [*[position for position, text in marked if text in _STOPS], len(tokens)]

    def text(self, position: int) -> str:
        return self.tokens[position].text if 0 <= position < len(self.tokens) else ""

    def touches(self, position: int) -> bool:
        """Whether there is a token here with no space before it."""
        return 0 < position < len(self.tokens) and not self.tokens[position].spaced

    def is_double(self, position: int) -> bool:
        return self.text(position + 1) == "$" and self.text(position) == "$" and self.touches(position + 1)

    def formula(self, start: int) -> Formula | None:
        """The formula that opens here, or None if it is never closed."""
        opener = self.text(start)
        if opener == "\\ensuremath":
            end = self.partners.get(start + 1)
            return None if end is None else Formula(self.tokens[start + 2 : end], end + 1, False)
        if self.is_double(start):
            end = self._double_dollar(start)
            return None if end is None else Formula(self.tokens[start + 2 : end], end + 2, True)
        if opener == "$":
            end = self._dollar(start)
            return None if end is None else Formula(self.tokens[start + 1 : end], end + 1, False)
        end = self.closer(start)
        if end is None:
            return None
        is_environment = opener not in _CLOSERS and environment_name(opener) not in ("math", "displaymath", "dmath")
        inside = self.tokens[start : end + 1] if is_environment else self.tokens[start + 1 : end]
        return Formula(inside, end + 1, opener not in ("\\(", "\\begin{math}"))

    def closer(self, start: int) -> int | None:
        """The end of what opens here. The search stops at the next opening of the same kind, so it stays linear."""
        opener = self.text(start)
        closer = _CLOSERS.get(opener) or opener.replace("\\begin", "\\end", 1)
        for position in range(start + 1, len(self.tokens)):
            text = self.tokens[position].text
            if text == closer:
                return position
            if text == opener or text in HEADINGS or text in HEADING_MARKS:
                break
        return None

    def _next_dollar(self, position: int, stop: int) -> int | None:
        """The next $ that is not inside \\text{…}."""
        while position < stop and (position := self.stops[bisect_left(self.stops, position)]) < stop:
            text = self.tokens[position].text
            if text == "$":
                return position
            if text not in _HOLDING_TEXT:
                break
            position = self.partners.get(position + 1, position) + 1
        return None

    def _words(self, start: int, end: int) -> int:
        """How many words of prose stand outside braces."""
        count = 0
        while start < end:
            token = self.tokens[start]
            count += len(token.text) > 2 and token.spaced and is_word(token) and token.text[1:].islower()
            start = self.partners.get(start, start) + 1
        return count

    def _double_dollar(self, start: int) -> int | None:
        end = self._next_dollar(start + 2, len(self.tokens))
        if end is None or not self.is_double(end):
            return None
        if self.breaks[bisect_right(self.breaks, start)] > end:
            return end
        # Across paragraphs, this may be the gap between two displays, or run into the next one.
        is_gap = all(token.text == PARAGRAPH for token in self.tokens[start + 2 : end])
        is_odd = (len(self.doubles) - bisect_right(self.doubles, start)) % 2 == 0
        opens_next = self.text(end - 1) == PARAGRAPH and (is_odd or self.touches(end + 2))
        return None if is_gap or opens_next or self._words(start, end) else end

    def _dollar(self, start: int) -> int | None:
        stop = self.breaks[bisect_right(self.breaks, start)]
        end = self._next_dollar(start + 1, stop)
        if end is None:
            return None
        is_odd = (bisect_right(self.dollars, stop) - bisect_right(self.dollars, start)) % 2 == 0
        starts_like_an_end = self.touches(start) and not self.touches(start + 1)
        after = self.text(end + 1) if self.touches(end + 1) else ""
        ends_like_a_start = is_digits(after) or (not self.touches(end) and after[:1] not in ".,;:)}*-")
        signs = [is_odd, starts_like_an_end or ends_like_a_start, self._words(start, end) > 0]
        are_prices = is_digits(self.text(start + 1)) and is_digits(after) and not self.touches(end)
        return None if sum(signs) > 1 or are_prices else end

    def joined(self, start: int, formula: Formula) -> Formula:
        """An inline formula with the arithmetic that leaks out of it, as in `$x_1$ = $(1, 2)$` or `$\\alpha = 1$/5`."""
        tokens, end = list(formula.tokens), formula.end
        while tokens and (leak := self._leak(tokens[-1], end)):
            tokens += leak.tokens
            end = leak.end
        if tokens and self._follows_arithmetic(start, tokens[0]):
            tokens.insert(0, fault("its start stands outside the formula", tokens[0].start, tokens[0].start))
        return Formula(tokens, end, False)

    def _follows_arithmetic(self, start: int, first: Token) -> bool:
        before, earlier = self.text(start - 1), self.text(start - 2)
        if before in ARITHMETIC_WORDS:
            return is_digits(first.text)
        if before in ("+", "×", "·") or (before in ("-", "/") and self.touches(start) and not earlier.isalpha()):
            return earlier != "-"
        ends_in_value = is_digits(before) or (before == ")" and is_digits(earlier))
        return (ends_in_value and _canonical(first.text) in _OPERATORS) or (is_digits(before) and self.touches(start))

    def _leak(self, last: Token, start: int) -> Formula | None:
        """The plain arithmetic from here on, with the formula that follows it if it ends in a sign."""
        first, waiting = self.text(start), _is_sign(last.text)
        if not (waiting or first in _SIGNS or (is_digits(first) and self.touches(start))):
            return None
        end = self._arithmetic_end(start)
        run = self.tokens[start:end]
        is_dash = first in ("-", "*") and not waiting
        if is_dash and ((len(run) > 1 and run[1].text == first) or self.text(end).isalpha()):
            return None
        if run and _is_sign(run[-1].text) and self.text(end) in ("$", "\\(") and (following := self.formula(end)):
            is_statement = any(token.text in RELATIONS for token in following.tokens)
            if following.display or (is_dash and len(run) == 1 and is_statement):
                return None
            return Formula(run + following.tokens, following.end, False)
        while run and run[-1].text in ("-", "*"):
            run.pop()
        return Formula(run, start + len(run), False) if run else None

    def _arithmetic_end(self, start: int) -> int:
        depth, position = 0, start
        while position < min(len(self.tokens), start + _LONGEST_JOIN):
            text, before = self.text(position), self.text(position - 1)
            attached = self.touches(position) or before in _SIGNS or (position == start) or depth > 0
            if text in ("(", "[") and attached:
                depth += 1
            elif text in (")", "]") and depth:
                depth -= 1
            elif text in (",", ".", ";"):
                if not depth and not is_digits(self.text(position + 1)):
                    break
            elif len(text) == 1 and text.isalpha():
                if not (attached or is_digits(self.text(position + 1)) or self.text(position + 1) in _SIGNS):
                    break
            elif not (is_digits(text) or text in _IN_ARITHMETIC):
                break
            position += 1
        return position


def _canonical(text: str) -> str:
    return SPELLINGS.get(text, text)


def _is_sign(text: str) -> bool:
    return text in RELATIONS or _canonical(text) in ("+", "-", "/") or text in ("\\cdot", "\\times", "×", "·")
