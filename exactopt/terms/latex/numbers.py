"""Numbers in LaTeX: 0.25, 1.25e-03, 1.25 \\times 10^{-3}, 1\\,000, 0.333\\ldots, 0.\\overline{3}, 2\\frac12."""

import re

from flint import fmpq, fmpz

from exactopt.patterns import lazy_pattern
from exactopt.terms.latex.cursor import Cursor
from exactopt.terms.latex.vocabulary import THIN, TOUCHING, is_digits
from exactopt.terms.literals import ParseError, read_number
from exactopt.terms.tree import Group, Number, Quotient, Sum, Term

_POWER_OF_TEN = lazy_pattern(r"\* 10 \^ (?:\{ ([-+] )?([0-9]+) \}|([0-9]))(?= |$)(?! [.^])")
_RAISED_EXPONENT = lazy_pattern(r"e \^ \{ - ([0-9]+) \}")
_PROPER_FRACTION = lazy_pattern(r"\\frac (?:\{ ([0-9]{1,4}) \} |([0-9]) ?)(?:\{ ([0-9]{1,4}) \}|([0-9]))(?= |$)(?! \^)")


def number(cursor: Cursor) -> Term:
    digits = _digit_groups(cursor, whole=True)
    if cursor.peek() == "." and (not digits or not (cursor.gap() or cursor.gap(1))):
        if not is_digits(cursor.peek(1)) and cursor.peek(1) not in ("", "\\bar") and not _has_period(cursor, 1):
            raise ParseError("a point follows a number")
        cursor.advance()
        digits += "." + _digit_groups(cursor, whole=False)
        if period := _period(cursor):
            return _recurring(digits, period)
        cursor.take("\\dots")
    elif cursor.peek() == "\\frac" and (mixed := _mixed(cursor, digits)):
        return mixed
    return read_number(digits + _exponent(cursor, is_decimal="." in digits))


def _digit_groups(cursor: Cursor, *, whole: bool) -> str:
    """Digits, with those that follow in groups of three after thin spaces."""
    groups = [cursor.advance().text] if is_digits(cursor.peek()) else []
    while groups and cursor.gap() == THIN and is_digits(cursor.peek()):
        if not (len(cursor.peek()) == 3 and len(groups[0]) <= 3 if whole else len(groups[-1]) == 3):
            break
        groups.append(cursor.advance().text)
    return "".join(groups)


def _period(cursor: Cursor) -> str:
    if cursor.take("\\bar"):
        period = "".join(atom.text for atom in cursor.argument())
        if not (period.isascii() and period.isdigit()):
            raise ParseError("a bar follows a decimal")
        return period
    # 0.1(6) is a recurring decimal in much of Europe. The doubt arises only where it stands alone.
    alone = len(cursor.atoms) - cursor.position == 3 and cursor.position <= 4
    if _has_period(cursor, 0) and (cursor.peek(-1) == "." or (alone and cursor.choices.choose("recurring", False))):
        return cursor.inside(")")[0].text
    return ""


def _has_period(cursor: Cursor, distance: int) -> bool:
    opener, digits, closer = (cursor.peek(distance + step) for step in range(3))
    return opener + closer == "()" and is_digits(digits) and cursor.gap(distance) == TOUCHING


def _recurring(digits: str, period: str) -> Number:
    start = read_number(digits + "0")
    nines = fmpz(10) ** len(period) - 1
    return Number(start.value + read_number(period).value / nines / fmpq(10) ** len(digits.partition(".")[2]))


def _ahead(cursor: Cursor, pattern: re.Pattern[str]) -> re.Match[str] | None:
    return pattern.match(" ".join(cursor.peek(distance) for distance in range(9)).rstrip())


def _mixed(cursor: Cursor, digits: str) -> Term | None:
    match = _ahead(cursor, _PROPER_FRACTION)
    if not match:
        return None
    top, bottom = match[1] or match[2], match[3] or match[4]
    if int(top) >= int(bottom) or not cursor.choices.choose("mixed number", False):
        return None
    cursor.position += match[0].count(" ") + 1
    return Group(Sum((read_number(digits), Quotient(read_number(top), read_number(bottom)))))


def _exponent(cursor: Cursor, *, is_decimal: bool) -> str:
    if cursor.peek() in ("e", "E"):
        length = 3 if cursor.peek(1) in ("+", "-") else 2
        if is_digits(cursor.peek(length - 1)) and all(cursor.gap(step) == TOUCHING for step in range(length)):
            return "".join(cursor.advance().text for _ in range(length))
        # A program's 1.5e-3 is often copied as 1.5e^{-3}.
        if (match := _ahead(cursor, _RAISED_EXPONENT)) and cursor.choices.choose("exponent", False):
            cursor.position += match[0].count(" ") + 1
            return f"e-{match[1]}"
    # 3 × 10⁻⁴ is as much a rounded value as 3e-4 is.
    elif cursor.peek() == "*" and (match := _ahead(cursor, _POWER_OF_TEN)) and (is_decimal or match[1] == "- "):
        after_slash = cursor.peek(-2) == "/" or cursor.peek(-4) == "/"
        if not after_slash or cursor.choices.choose("power of ten", is_decimal):
            cursor.position += match[0].count(" ") + 1
            return f"e{(match[1] or '').strip()}{match[2] or match[3]}"
    return ""
