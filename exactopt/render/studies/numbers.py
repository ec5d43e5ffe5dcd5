"""The values of an analysis or a comparison, as data and in a paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from exactopt.arithmetic.lengths import is_short
from exactopt.arithmetic.scalars import Scalar, has_parameters
from exactopt.render.maths.numbers import Style, written
from exactopt.render.paper.blocks import Link, TypesetChain
from exactopt.render.runs.json import relation_json, scalar_json
from exactopt.terms.text import term_text
from exactopt.terms.tree import Array, Relation, Symbol, Term
from exactopt.terms.values import value_term


@dataclass(frozen=True)
class Writer:
    """Writes values for JSON, as text that SymPy reads. The Python functions put SymPy's objects in their place."""

    digits: int

    def scalar(self, value: Scalar) -> Any:
        return scalar_json(value, self.digits)

    def vector(self, values: Sequence[Any]) -> Any:
        return list(values)

    def matrix(self, rows: Sequence[Sequence[Any]]) -> Any:
        return list(rows)

    def formula(self, term: Term, variables: tuple[Symbol, ...]) -> Any:
        return term_text(term).replace("^", "**")

    def relation(self, relation: Relation) -> Any:
        return relation_json(relation)

    def optional(self, value: Scalar | None) -> Any:
        return None if value is None else self.scalar(value)

    def column(self, values: Sequence[Scalar]) -> Any:
        return self.vector([self.scalar(value) for value in values])


def stated(name: Term, table: Sequence[Sequence[Scalar]], digits: int, *, brief: bool = False) -> TypesetChain:
    """name = the exact value ≈ its decimal, less either one that would add nothing. If `brief`, only one of them."""

    def term(cells: list[list[Term]]) -> Term:
        return cells[0][0] if len(cells) == len(cells[0]) == 1 else Array(tuple(map(tuple, cells)))

    values, links = [value for row in table for value in row], []
    is_symbolic = any(map(has_parameters, values))
    if is_symbolic or all(map(is_short, values)):
        links.append(Link("==", term([list(map(value_term, row)) for row in table])))
    is_plain = all(isinstance(value, fmpq) and is_short(value) and value.q < 1000 for value in values)
    if not (is_symbolic or is_plain or (brief and links)):
        links.append(Link("≈", term([[written(cell, Style(digits, longest=0)).term for cell in row] for row in table])))
    return TypesetChain(name, tuple(links))
