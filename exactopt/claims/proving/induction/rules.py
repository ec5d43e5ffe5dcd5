"""The invariants of one or two runs, in the order in which they may be used."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, Shape
from exactopt.claims.connectives import on_sides, sides
from exactopt.claims.proving.induction.indices import AtMost, Place, as_bounds, place_of
from exactopt.claims.statement import DIMENSION, DISTINCT, HESSIAN, LINEAR_PART, OTHER_RUN, STEPS, ZERO_TERM, Claim
from exactopt.methods.formulas import K
from exactopt.methods.invariants.records import Induction, Invariant, Theory
from exactopt.methods.registry import SHAPES
from exactopt.terms.tree import Relation, Symbol, Term, Transpose, rewrite, symbols
from exactopt.terms.typed import parse_relations, parse_typed

VARIABLES = (Symbol("i"), Symbol("j"), K)
OTHER_STEPS = Symbol(STEPS.name + OTHER_RUN)
COUNTERS = (*VARIABLES, DIMENSION, DISTINCT, STEPS, OTHER_STEPS)
PROJECTION = Symbol("Q")
# The quantities that only proofs have.
AUXILIARY = {"d": COLUMN, "r": COLUMN, "e": SCALAR}
_OF_A_RUN = {name: SHAPES[name] for name in ("x", "g", "p", "s", "y", "f", "alpha", "beta", "B", "H")} | AUXILIARY
QUANTITIES: dict[str, Shape] = {name + ending: shape for name, shape in _OF_A_RUN.items() for ending in ("", OTHER_RUN)}
# Gives the shape of any term in a rule.
NAMES = Claim(
    "", {HESSIAN: "spd", LINEAR_PART: "vector", PROJECTION: "symmetric"}, quantities=QUANTITIES, indices=COUNTERS
)
# A run has these at its last iterate too, and the others only where it takes a step.
_AT_EVERY_ITERATE = ("x", "f", "g", "B", "H")


def is_quantity(node: Term) -> bool:
    return isinstance(node, Symbol) and node.index is not None and node.name in QUANTITIES


def existence(quantity: Symbol) -> list[AtMost]:
    """What it takes for a run to have this quantity."""
    name, place = quantity.name.removesuffix(OTHER_RUN), place_of(quantity.index)
    last = Place(Symbol(STEPS.name + quantity.name.removeprefix(name)), -(name not in _AT_EVERY_ITERATE))
    return [AtMost(Place(None), place), AtMost(place, last)]


@dataclass(frozen=True, eq=False)
class Rule:
    """An invariant of the run whose names have this `ending`. It may rest only on rules of a lower `position`.

    Those of one `induction` may also rest on each other at a lower k.
    """

    invariant: Invariant
    position: int
    ending: str = ""
    induction: Induction | None = None

    def own(self, term: Term) -> Term:
        """In the names of this rule's run."""

        def rule(node: Term) -> Term | None:
            if isinstance(node, Symbol) and (is_quantity(node) or node == STEPS):
                return Symbol(node.name + self.ending, node.index)
            return None

        return rewrite(term, rule)

    def parsed(self, text: str) -> Term:
        return self.own(parse_typed(text))

    @cached_property
    def relation(self) -> Relation:
        return on_sides(parse_relations(self.invariant.text)[0], self.own)

    @cached_property
    def where(self) -> tuple[Relation, ...]:
        return (
            tuple(on_sides(link, self.own) for link in parse_relations(text)) if (text := self.invariant.where) else ()
        )

    @cached_property
    def quantities(self) -> list[Symbol]:
        return [name for side in sides((self.relation,)) for name in symbols(side) if is_quantity(name)]

    @cached_property
    def variables(self) -> list[Symbol]:
        return [name for name in VARIABLES if any(place_of(each.index).counter == name for each in self.quantities)]

    @cached_property
    def conditions(self) -> list[AtMost]:
        stated = [bound for link in self.where for bound in as_bounds(link, COUNTERS) or ()]
        stated += [AtMost(Place(None), Place(name)) for name in self.variables]
        return list(dict.fromkeys([*stated, *(bound for name in self.quantities for bound in existence(name))]))

    @property
    def is_formula(self) -> bool:
        return not self.invariant.name

    @cached_property
    def level(self) -> Place:
        """The index on which an induction counts it: k, or that of the quantity which a formula defines."""
        return place_of(self.quantities[0].index) if self.is_formula else Place(K)

    @cached_property
    def kind(self) -> str:
        """What it shows a matrix to be, if it is about that."""
        operator, left, right = self.relation.operator, self.relation.left, self.relation.right
        if isinstance(left, Symbol) and QUANTITIES.get(left.name) == MATRIX and (operator, right) == (">", ZERO_TERM):
            return "spd"
        return "symmetric" if operator == "==" and left == Transpose(right) else ""

    @cached_property
    def is_auxiliary(self) -> bool:
        """Whether it names something that no claim can."""
        names = [name for side in sides((self.relation,)) for name in symbols(side)]
        return PROJECTION in names or any(name.name.removesuffix(OTHER_RUN) in AUXILIARY for name in self.quantities)

    def shares_induction(self, other: Rule) -> bool:
        return self.induction is not None and (self.induction, self.ending) == (other.induction, other.ending)


def rules_of(*theories: tuple[Theory, str]) -> tuple[Rule, ...]:
    """Each theory comes with the ending of its names."""

    def flat() -> Iterator[tuple[Invariant, str, Induction | None]]:
        for theory, ending in theories:
            for item in theory:
                yield from (
                    ((part, ending, item) for part in item.parts)
                    if isinstance(item, Induction)
                    else [(item, ending, None)]
                )

    return tuple(
        Rule(invariant, place, ending, induction) for place, (invariant, ending, induction) in enumerate(flat())
    )
