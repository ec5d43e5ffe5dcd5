"""A line search's trials, read back from a step's events."""

from typing import NamedTuple

from exactopt.arithmetic.scalars import Scalar
from exactopt.methods.events import Comparison, Event, Let


class Trial(NamedTuple):
    alpha: Scalar
    tests: list[Comparison]


def trials_of(events: list[Event]) -> list[Trial]:
    trials: list[Trial] = []
    for event in events:
        if isinstance(event, Let) and event.formula.slot == ("alpha", 0):
            break
        if isinstance(event, Let) and event.formula.slot == ("alpha", None):
            trials.append(Trial(event.value, []))
        elif isinstance(event, Comparison) and trials:
            trials[-1].tests.append(event)
    return trials
