"""The runs that a claim with a `method` is about: exact ones, on ½xᵀAx + bᵀx."""

from collections.abc import Callable
from typing import Any, TypeVar

from exactopt.algebra.kinds import is_of_kind
from exactopt.algebra.shapes import Shape
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import inverse, shape
from exactopt.arithmetic.scalars import ZERO
from exactopt.claims.statement import HESSIAN, LINEAR_PART, OTHER_RUN, RESETS, SKIPS, START, Claim
from exactopt.errors import InputError, Undefined
from exactopt.methods.directions import updates
from exactopt.methods.events import Let
from exactopt.methods.registry import METHODS, SHAPES, Feature, has
from exactopt.methods.work import Work
from exactopt.problems.keys import KEYS
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import Problem
from exactopt.terms.tree import Symbol, Term

Recorder = TypeVar("Recorder", bound=Work)

# Each count of branches, with the formulas that only such a branch uses.
BRANCHES = {SKIPS: updates.KEEP, RESETS: updates.RESET_MATRIX}
# Exact steepest descent triples its digits at each step from three variables on.
_ENDLESS_STEPS, _ENDLESS_STEPS_IN_THE_PLANE = 5, 10


def quantities_of(method: str) -> dict[str, Shape]:
    return {name: SHAPES[name] for name in ("x", "g", "p", "s", "y", "f", "alpha", *METHODS[method].quantities)}


def form_of(method: str) -> str:
    return str(METHODS[method].defaults.get("form", KEYS["form"].default))


def search_of(method: str) -> str:
    return str(METHODS[method].defaults.get("line_search", "exact"))


def always_ends(method: str) -> bool:
    return has(method, Feature.CONJUGATE) or has(method, Feature.NEWTON_STEP)


def problem_of(claim: Claim, method: str, value: Callable[[Term], Any]) -> Problem:
    """`value` evaluates the given names' formulas. One that a key does not allow raises Undefined."""
    A, b, x0 = map(value, (HESSIAN, LINEAR_PART, START))
    size, form = shape(A)[0], form_of(method)
    steps = 2 * size + 2 if always_ends(method) else _ENDLESS_STEPS if size > 2 else _ENDLESS_STEPS_IN_THE_PLANE
    keys: dict[str, Any] = {"line_search": search_of(method), "form": form, "steps": steps, "arithmetic": "exact"}
    for name, option in claim.options.items():
        try:
            keys[name] = option if isinstance(option, str) else KEYS[name].read(value(option))
        except InputError as error:
            raise Undefined(f"{name}: {error}") from None
    if claim.first_matrix:
        letter, first = claim.first_matrix[0], value(claim.first_matrix[1])
        if not is_of_kind(first, "spd"):
            raise Undefined("the first approximation is not positive definite")
        keys[f"{updates.MATRIX[form]}0"] = first if letter == updates.MATRIX[form] else inverse(first)
    return Problem(Quadratic.of(A, b, ZERO), x0, method).with_keys(keys)


def with_differences(work: Recorder) -> Recorder:
    """Every run has s and y, whether or not its method works them out."""
    work.rules |= {"s": updates.STEP_TAKEN, "y": updates.GRADIENT_CHANGE}
    return work


def branches_taken(run: Work, count: Symbol) -> int:
    formulas = BRANCHES[count].values()
    return sum(isinstance(event, Let) and event.formula in formulas for step in run.events for event in step)


def quantity(runs: dict[str, Work], name: str, k: int) -> Value:
    """Raises Undefined if the run has no such value."""
    ending = OTHER_RUN if name.endswith(OTHER_RUN) else ""
    try:
        if 0 <= k <= runs[ending].k:
            return runs[ending].value(name.removesuffix(OTHER_RUN), k)
    except KeyError:
        pass
    raise Undefined(f"the run has no {name}[{k}]")
