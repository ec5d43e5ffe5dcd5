"""What a ground is asked, and what it answers."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from exactopt.arithmetic.matrices import Value
from exactopt.checking.closeness import Figure
from exactopt.checking.facts.premises import Premise
from exactopt.checking.facts.sides import NO_POINTS, Points, readings_of, substituted, worked
from exactopt.checking.facts.view import Facts
from exactopt.checking.text.chains import Chain
from exactopt.reading.document import Side
from exactopt.records import cached_property, record
from exactopt.terms.tree import Symbol, Term


@record()
class Calculation:
    """The claim that `side` equals `source`, which is the chain's first side or the one before it.

    `written` is the side's value at the `points`, at which any free letters are tried.
    """

    chain: Chain
    source: Side
    side: Side
    written: Figure
    points: Points = NO_POINTS

    @property
    def name(self) -> Symbol | None:
        """The name that is given a value, if the source is one."""
        return self.chain.name if self.is_named else None

    @cached_property
    def is_named(self) -> bool:
        return self.source is self.chain.sides[0] and bool(self.chain.names)

    @property
    def is_symbolic(self) -> bool:
        return self.points is not NO_POINTS


@record()
class Evidence:
    """The side should have one of these `values`, given the `premises`.

    `working` gives the steps that lead to the first value, and `lead` says what the first of them is. `mistakes` gives
    the wrong values that have a name. Evidence that `only_confirms` is too weak to say that a value is wrong.
    Evidence that `yields` confirms nothing that another ground objects to. `formula` gives the right side, where it has
    free letters, and `instead` where only words can. Evidence `is_shown` if the author has just written its premises
    down in order to get this value.
    """

    ground: str
    values: tuple[Value, ...]
    premises: tuple[Premise, ...] = ()
    lead: str = ""
    working: Callable[[], Iterable[Term]] = tuple
    mistakes: Callable[[], Iterable[tuple[str, Value]]] = tuple
    only_confirms: bool = False
    yields: bool = False
    is_shown: bool = False
    instead: str = ""
    formula: Callable[[], Term | None] = lambda: None


Ground: TypeAlias = Callable[[Calculation, Facts], Evidence | None]


def of_the_source(ground: str, calculation: Calculation, facts: Facts) -> Evidence | None:
    """The value of the source as it stands."""
    chain, points = calculation.chain, calculation.points
    if (result := worked(readings_of(calculation.source), facts, chain, points)) is None:
        return None
    term = result.term
    return Evidence(
        ground,
        result.values,
        result.premises,
        working=lambda: (term, substituted(term, facts, chain, points[0])),
        formula=lambda: substituted(term, facts, chain, points[0]),
    )
