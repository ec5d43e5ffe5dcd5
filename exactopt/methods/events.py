"""What the recorder writes down, in the order in which it happened."""

from typing import NamedTuple, TypeAlias

from exactopt.arithmetic.matrices import Value
from exactopt.methods.formulas import Condition, Formula


class Let(NamedTuple):
    formula: Formula
    value: Value


class Comparison(NamedTuple):
    """Both sides are None if one of them is outside f's domain."""

    condition: Condition
    left: Value
    right: Value
    holds: bool


class Note(NamedTuple):
    """A sentence without mathematics. It is `notable` if it reports a departure from the plain method."""

    text: str
    notable: bool = True


Event: TypeAlias = Let | Comparison | Note


class Repeated(list[Event]):
    """Stands for the events of a step with the same formulas and outcomes as these, but with values of its own."""


class Breakdown(Exception):
    """The method cannot go on. The message names the cause."""
