"""What a link may rest on. A premise's `source` is the caller's own, such as the statement that it came from."""

from collections.abc import Mapping
from dataclasses import field
from enum import Enum
from typing import TypeAlias

from exactopt.algebra.shapes import Shape
from exactopt.records import record
from exactopt.terms.text import pretty_symbol, term_text
from exactopt.terms.tree import Call, Relation, Symbol, Term, symbols


class Trait(Enum):
    SYMMETRIC = "is symmetric"
    POSITIVE_DEFINITE = "is positive definite"
    ORTHOGONAL = "is orthogonal"
    UNIT = "has length 1"
    POSITIVE = "is positive"

    __hash__ = object.__hash__  # Enum's own is slow


@record(slots=True)
class Definition:
    """y_k = g_{k+1} − g_k, for every value of the index, or f(x) = ½xᵀAx, with its derivatives."""

    head: Symbol | Call
    term: Term
    source: object = field(default=None, compare=False)

    def __hash__(self) -> int:
        return hash(symbols(self.term))  # they are remembered, and hashing a term walks all of it

    def __str__(self) -> str:
        return f"{term_text(self.head)} = {term_text(self.term)}"


@record(slots=True)
class Hypothesis:
    """An equation or inequality, for every value of its indices. Two indices, as in p_iᵀAp_j = 0, differ."""

    relation: Relation
    source: object = field(default=None, compare=False)

    def __hash__(self) -> int:
        return hash(symbols(self.relation.left))

    def __str__(self) -> str:
        return term_text(self.relation).replace("==", "=")


@record(slots=True)
class Property:
    """A trait of B_k holds for every k, and a trait of a function's name for all its values."""

    letter: Symbol
    trait: Trait
    source: object = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{pretty_symbol(self.letter)} {self.trait.value}"


Premise: TypeAlias = Definition | Hypothesis | Property


@record(slots=True)
class Context:
    """`shapes` and `functions` are what the caller knows of letters. The rest is inferred.

    Premises that are `general` hold at every value of their indices, and others as they are written.
    """

    premises: tuple[Premise, ...] = ()
    shapes: Mapping[Symbol, Shape] = field(default_factory=dict)
    functions: frozenset[Symbol] = frozenset()
    general: bool = True
