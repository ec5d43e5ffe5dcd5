"""All that a method declares, and the table in which every command looks it up."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import field
from typing import TYPE_CHECKING, Any

from exactopt.algebra.shapes import COLUMN, SCALAR, Shape
from exactopt.methods.formulas import Formula
from exactopt.methods.work import Work
from exactopt.problems.keys import admit
from exactopt.problems.problem import Problem
from exactopt.problems.profiles import Feature, Profile
from exactopt.records import record

if TYPE_CHECKING:
    from exactopt.methods.invariants.records import Theory

__all__ = ["METHODS", "SHAPES", "Feature", "Method", "has", "methods_with", "register"]

# A step has these before the method's own quantities, and those after them.
_OPENING = {"x": COLUMN, "f": SCALAR, "g": COLUMN}
_CLOSING = {"p": COLUMN, "alpha": SCALAR, "rho": SCALAR, "s": COLUMN, "y": COLUMN, "beta": SCALAR}


@record(eq=False, kw_only=True)
class Method(Profile):
    # Yields once when it is set up, and again after each step.
    steps: Callable[[Work], Iterator[None]]
    # Those that it has beside x, f, g, p, alpha, s and y, in the order of a step.
    quantities: Mapping[str, Shape] = field(default_factory=dict)
    # Values of its working, which only derivations show.
    scratch: Mapping[str, Shape] = field(default_factory=dict)
    # A sentence or two for derivations, with typed formulas between dollar signs.
    idea: str = ""
    # How `check` knows it in lower-case prose. A method that is registered later has the first pick of the words.
    cue: str = ""
    # The first iterate that tells it from what other courses teach under its name.
    known_by: int = 0
    # Whether its steps hang on the recorded quantities and the outcomes of tests alone: not on k, past the first
    # step, nor on anything that its generator keeps. A long run on a quadratic is then faster.
    is_memoryless: Callable[[Problem], bool] = lambda _: False
    # For `prove`, given the choices among its keys: the formulas that hold at every step of a run on a quadratic,
    # and its invariants, which also take H[0] as a factor.
    recurrence: Callable[[Mapping[str, Any]], tuple[Formula, ...]] = lambda _: ()
    theory: Callable[[Mapping[str, Any], str], Theory] | None = None

    @property
    def listed(self) -> tuple[str, ...]:
        """The quantities that its runs may show, in the order of a step."""
        return *_OPENING, *(name for name in self.quantities if name not in _CLOSING), *_CLOSING


METHODS: dict[str, Method] = {}
# Every method's quantities.
SHAPES: dict[str, Shape] = _OPENING | _CLOSING


def register(*methods: Method) -> None:
    for method in methods:
        shapes = {**method.quantities, **method.scratch}
        if clash := next((name for name, shape in shapes.items() if SHAPES.get(name, shape) != shape), None):
            raise ValueError(f"{method.name}: elsewhere {clash} is {SHAPES[clash].value}")
        admit(method)
        METHODS[method.name] = method
        SHAPES.update(shapes)


def has(method: str, feature: Feature) -> bool:
    return feature in METHODS[method].features


def methods_with(feature: Feature) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if feature in method.features)
