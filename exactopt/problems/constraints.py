"""The constraints of `subject_to`."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from exactopt import limits
from exactopt.arithmetic.operations import number
from exactopt.arithmetic.scalars import ONE
from exactopt.errors import InputError, LimitError, ShapeError, Undefined
from exactopt.files import plain_typography
from exactopt.patterns import lazy_pattern
from exactopt.problems.formula_text import parse_formula
from exactopt.terms.evaluation import evaluate
from exactopt.terms.tree import Array, Negation, Relation, Sum, Term, integer, symbols, walk

_SIGN = lazy_pattern(r"([<>=!]=|[<>=≤≥≠⩽⩾]|\\(?:[lg]eq?(?:slant)?|neq?|[lg]t)(?![A-Za-z]))")
_SPELLINGS = {"==": r"==?", "<=": r"<=|[≤⩽]|\\le.*", ">=": r">=|[≥⩾]|\\ge.*"}
_ZERO = integer(0)


def read_constraints(raw: Any) -> tuple[Relation, ...]:
    """One relation for each constraint: "0 <= x <= 1" and "x, y >= 0" are two each."""
    texts = raw if isinstance(raw, list | tuple) else [raw]
    relations = tuple(relation for text in texts for relation in _relations(_as_text(text)))
    if len(relations) > limits.CONSTRAINTS:
        raise LimitError(f"{len(relations):,} constraints are past the limit of {limits.CONSTRAINTS}")
    return relations


def constraint_term(relation: Relation) -> Term:
    """The c of L = f + λc, which the constraint holds at zero or below."""
    low, high = (relation.right, relation.left) if relation.operator == ">=" else (relation.left, relation.right)
    return low if high == _ZERO else Negation(high) if low == _ZERO else Sum((low, Negation(high)))


def require_number(side: Term) -> None:
    """Raises ShapeError for a side that is a vector, or whose sizes do not fit."""
    if any(isinstance(node, Array) for node in walk(side)):
        try:
            number(evaluate(side, dict.fromkeys(symbols(side), ONE)), "a side of a constraint")
        except ShapeError:
            raise
        except Undefined:
            return


def _as_text(raw: Any) -> str:
    if hasattr(raw, "rel_op"):
        return f"{raw.lhs} {raw.rel_op} {raw.rhs}"
    if not isinstance(raw, str):
        raise InputError(f'expected constraints in quotes, such as ["x + 2y = 7", "x >= 0"], not {raw}')
    return plain_typography(raw)


def _relations(text: str) -> Iterator[Relation]:
    waiting: list[Term] = []
    for piece in _pieces(text):
        parts = _SIGN.split(piece)
        if not all(part.strip("$ ") for part in parts):
            raise InputError(f'"{piece.strip()}" lacks a side; expected a constraint such as x + 2y = 7 or x >= 0')
        sides, operators = list(map(parse_formula, parts[::2])), list(map(_operator, parts[1::2]))
        if not operators:
            waiting += sides
            continue
        if waiting and len(operators) > 1:
            raise InputError(f'"{text}" can be read in two ways; write each constraint on its own')
        yield from (Relation(operators[0], left, sides[1]) for left in waiting)
        yield from (Relation(operator, *pair) for operator, pair in zip(operators, pairwise(sides), strict=True))
        waiting = []
    if waiting:
        raise InputError(f'"{text}" needs =, <= or >=')


def _pieces(text: str) -> Iterator[str]:
    """The text between the commas and semicolons that are outside all brackets."""
    depth = start = 0
    for mark in re.finditer(r"[(\[{}\])]|(?<!\\)[,;]", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] in ",;" and not depth:
            if text[: mark.start()][-1:].isdigit() and text[mark.end() :][:1].isdigit():
                raise InputError(
                    f'"{text}": write decimals with a point, and a space after a comma between constraints'
                )
            yield text[start : mark.start()]
            start = mark.end()
    yield text[start:]


def _operator(spelling: str) -> str:
    for operator, pattern in _SPELLINGS.items():
        if re.fullmatch(pattern, spelling):
            return operator
    raise InputError(f"a constraint takes =, <= or >=, not {spelling}: without its boundary, a minimum need not exist")
