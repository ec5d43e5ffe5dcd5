"""Finite sums and products, written out. The body is read once for each value of the counter."""

import re
from collections.abc import Sequence
from math import prod

from exactopt.records import replace
from exactopt.terms.latex.atoms import Atom
from exactopt.terms.latex.cursor import Cursor
from exactopt.terms.latex.vocabulary import RELATION, is_letter, nesting_change
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import Group, Negation, Product, Sum, Term, as_integer, integer

MOST_TERMS = 100


def series(cursor: Cursor, sign: str) -> Term:
    """What follows \\sum or \\prod."""
    scripts: dict[str, Sequence[Atom]] = {}
    while script := cursor.take("_", "^"):
        scripts[script] = cursor.argument()
    below = scripts.get("_", ())
    if "^" not in scripts or len(below) < 3 or not is_letter(below[0].text) or below[1].text != RELATION + "=":
        raise ParseError(f"{sign} has no first and last value")
    first, last = _whole_number(cursor.read(below[2:])), _whole_number(cursor.read(scripts["^"]))
    if first is None or last is None or last < first:
        raise ParseError(f"{sign} does not run from one whole number up to another")
    outer, body, parts = cursor.choices, _body(cursor), []
    copies = outer.copies * (last - first + 1)
    if copies > MOST_TERMS:
        raise ParseError(f"{sign} has more than {MOST_TERMS} terms")
    for value in range(first, last + 1):
        choices = replace(outer, counters={**outer.counters, below[0].text: value}, copies=copies)
        parts.append(cursor.grammar(Cursor(body, cursor.grammar, choices, cursor.depth + 1)))
    if len(parts) == 1:
        return parts[0]
    return Sum(tuple(parts)) if sign == "\\sum" else Product(tuple(parts), frozenset(range(1, len(parts))))


def _body(cursor: Cursor) -> Sequence[Atom]:
    """Pass the product ahead, which ends at a + or − outside all brackets and bars."""
    start, depth = cursor.position, 0
    bars: set[str] = set()
    while text := cursor.peek():
        is_outside = depth == 0 and not bars and cursor.position > start
        if is_outside and (text == cursor.open_bar or (text in ("+", "-") and cursor.peek(-1) not in ("*", "/", "^"))):
            break
        if depth == 0 and text in ("|", "\\|"):
            bars ^= {text}
        depth += nesting_change(text)
        cursor.position += 1
    return cursor.atoms[start : cursor.position]


def counter(cursor: Cursor) -> Term:
    value = cursor.choices.counters[cursor.advance().text]
    return integer(value) if value >= 0 else Group(integer(value))


def counted_index(cursor: Cursor, index: Term) -> Term:
    """Inside a sum, x_{i+1} is x₂ and not x_{1+1}."""
    value = _whole_number(index) if cursor.choices.counters else None
    return index if value is None else integer(value)


def counted_label(cursor: Cursor, label: str) -> str:
    """The ij of a_{ij}, or the i,j of a_{i,j}, with the counters' values in it."""
    counters = cursor.choices.counters
    if not any(letter in counters for letter in label) or (len(label) > 2 and label.isalpha()):
        return label
    if not re.fullmatch(r"\w\w|\w(?:,\w)++", label):
        raise ParseError("a counter stands in a subscript of several parts")
    return "".join(str(counters.get(letter, letter)) for letter in label)


def _whole_number(term: Term) -> int | None:
    match term:
        case Group(inside):
            return _whole_number(inside)
        case Negation(operand):
            return None if (value := _whole_number(operand)) is None else -value
        case Sum(parts) | Product(parts):
            values = [value for value in map(_whole_number, parts) if value is not None]
            return None if len(values) < len(parts) else sum(values) if isinstance(term, Sum) else prod(values)
    return as_integer(term)
