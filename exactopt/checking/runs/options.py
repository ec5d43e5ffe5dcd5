"""The candidates from which a reading is picked."""

from enum import Enum
from typing import Generic, NamedTuple, TypeVar

from exactopt.arithmetic.matrices import Value
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.runs import weights
from exactopt.problems.objectives import Objective
from exactopt.terms.tree import Symbol

T = TypeVar("T")
# The author picks the steps: "given" if the text says so, "open" if nothing says how they were found.
AUTHORS_STEPS = ("given", "open")
INEXACT = ("armijo", "wolfe", "strong-wolfe")


class Cost(Enum):
    """The names of the weights that an option can carry."""

    NONE = ""
    UNUSUAL = "unusual"
    UNLIKELY = "unlikely"
    AGAINST_THE_TEXT = "against_the_text"

    @property
    def weight(self) -> float:
        return getattr(weights.WEIGHTS, self.value, 0)


class Option(NamedTuple, Generic[T]):
    value: T
    cost: Cost = Cost.NONE
    standing: Standing = Standing.STATED


class Goal(NamedTuple):
    """An objective, the names by which the author calls it, and where it is stated.

    Without `has_level` it is known up to a constant.
    """

    objective: Objective
    names: frozenset[Symbol]
    premises: tuple[Premise, ...]
    has_level: bool = True


class Start(NamedTuple):
    """The first iterate and the index that the author gives it. A search in one variable starts from two `ends`."""

    point: Value
    base: int
    premise: Premise
    ends: tuple[Value, ...] = ()
    # Whether such a search's x is the point that `solve` gives, and not the middle of the interval.
    x_is_ours: bool = False


class Cast(NamedTuple):
    """The author's value of index k + `shift` is `sign` times our quantity of index k."""

    quantity: str
    shift: int = 0
    sign: int = 1


class Slot(NamedTuple):
    """A quantity of the run, or one `entry` of it, counted from 0."""

    name: str
    k: int
    entry: int | None = None
