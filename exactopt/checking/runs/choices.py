"""Values that differ from ours and are right all the same: a rescaled direction, another Wolfe step."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import divide, inner, is_zero, norm, shape
from exactopt.arithmetic.scalars import ONE, ZERO, Scalar, compare, sign
from exactopt.checking.closeness import (
    Figure,
    equal,
    is_rounding,
    multiple,
    stands_for,
    within,
)
from exactopt.checking.facts.premises import Standing
from exactopt.checking.runs.options import INEXACT, Slot
from exactopt.checking.runs.placing import Placing
from exactopt.methods.formulas import Condition
from exactopt.methods.line_searches.shared import SUFFICIENT_DECREASE
from exactopt.methods.line_searches.wolfe import CURVATURE
from exactopt.methods.registry import Feature, has
from exactopt.methods.work import Work
from exactopt.problems.objectives import Quadratic

if TYPE_CHECKING:
    from exactopt.checking.runs.rerun import Rerun

# Where a constant is not stated, a step is accepted if some constant would accept it.
_LENIENT = {"c1": fmpq(1, 10**12), "c2": 1 - fmpq(1, 10**12)}
_ROUGHLY = fmpq(1, 50)
_AROUND = (fmpq(99, 100), ONE, fmpq(101, 100))


class Choice(NamedTuple):
    """The value is `free` if any would have done, and `open` if the author's choice is not known."""

    value: Value
    free: bool = False
    open: bool = False


def chosen(run: Rerun, slot: Slot, ours: Value) -> Choice:
    """The author's value for the slot, if it is theirs to choose and valid, or else ours."""
    reading, written = run.reading, run.placing.written.get(slot)
    if slot.name == "p" and has(reading.method, Feature.LINE_SEARCH):
        if reading.dictated:
            return (
                Choice(written.value, free=True) if written and not is_zero(written.value) else Choice(ours, open=True)
            )
        if written and not _fits(written, ours) and _is_in_step(run, slot.k, "xgBH"):
            return Choice(_rescaled(run, written, ours))
        return Choice(ours)
    if slot.name == "alpha" and not reading.computes_steps:
        is_stated = stated_step(run.placing, slot.k) is not None
        is_guessed = not is_stated and (run.k not in run.known_steps or run.problem.size == 1)
        return Choice(ours, free=reading.search not in INEXACT, open=is_guessed)
    if not has(reading.method, Feature.TRUST_REGION) or reading.survey.keys.problem:
        return Choice(ours)
    if slot.name == "radius":
        is_valid = written is not None and sign(written.value) > 0
        return (
            Choice(written.value, free=True)
            if written and is_valid
            else Choice(ours, open="radius" not in reading.constants and not slot.k)
        )
    if slot.name == "x" and slot.k and written:
        # The threshold for accepting a step is the author's.
        x, p = run.value("x", slot.k - 1), run.value("p", slot.k - 1)
        return Choice(next((point for point in (x + p, x) if _fits(written, point)), x + p))
    return Choice(ours)


def _is_in_step(run: Rerun, k: int, names: str) -> bool:
    """A choice that the author made on other values than these is none of this run's."""
    pairs = ((run.placing.written.get(Slot(name, k)), run.rows[k].get(name)) for name in names if k < len(run.rows))
    stated = ((written, ours) for written, ours in pairs if written and ours is not None)
    return all(_fits(written, ours) or within(written.value, ours, _ROUGHLY) for written, ours in stated)


def _fits(written: Figure, value: Value) -> bool:
    return stands_for(written, value, slack=1)


def _rescaled(run: Rerun, written: Figure, ours: Value) -> Value:
    """Under a fixed step, only steepest descent is commonly rescaled: elsewhere the length is the method's point."""
    reading = run.reading
    if is_zero(ours) or not (has(reading.method, Feature.DOWNHILL) or reading.search == "exact"):
        return ours
    if is_rounding(written, unit := divide(ours, norm(ours))):
        return unit
    factor = multiple(written, ours)
    is_fine = any(number and (number.place or 0) <= -2 for number in written.numbers)
    if factor is not None and not is_fine and not equal(written.value, ours * factor):
        return ours
    return ours * factor if factor is not None and sign(factor) > 0 and shape(ours) != (1, 1) else ours


def stated_step(placing: Placing, k: int) -> Scalar | None:
    """A fixed step holds until another is stated."""
    if written := placing.written.get(Slot("alpha", k)):
        return written.value
    fixed = [slot for slot in placing.fixed_steps if slot.k <= k]
    return placing.written[fixed[-1]].value if fixed else None


def fits_any_iterate(run: Rerun, k: int) -> bool:
    """In one variable, a step length that is only read off the next iterate leads to that iterate, whatever it is."""
    reading = run.reading
    is_free = has(reading.method, Feature.LINE_SEARCH) and reading.search not in INEXACT
    is_shown = stated_step(run.placing, k) is not None or bool(run.placing.trials.get(k))
    return run.problem.size == 1 and is_free and not (reading.computes_steps or is_shown)


def own_step(run: Rerun) -> Scalar | None:
    """The step length that the author states, tries or shows by the next iterate, if the search allows it."""
    reading, k = run.reading, run.k
    if not has(reading.method, Feature.LINE_SEARCH) or reading.search == "unit":
        return None
    if reading.search in INEXACT and not _is_in_step(run, k, "xgp"):
        return None
    stated, following = stated_step(run.placing, k), run.placing.written.get(Slot("x", k + 1))
    if stated is None and following and not (reading.computes_steps and reading.search not in INEXACT):
        x, p = run.value("x", k), run.value("p", k)
        tried = [alpha for alpha in run.placing.trials.get(k, ()) if _fits(following, x + p * alpha)]
        nearest = (
            ZERO if is_zero(p) or shape(following.value) != shape(p) else inner(following.value - x, p) / inner(p, p)
        )
        if tried or not _fits(following, x + p * nearest):
            last = run.placing.trials.get(k, [])[-1:]
            return next(iter(tried + [alpha for alpha in last if is_valid_step(run, alpha)]), None)
        stated = nearest
    return stated if stated is not None and is_valid_step(run, stated) else None


def is_valid_step(run: Rerun, alpha: Scalar) -> bool:
    reading = run.reading
    if reading.search not in (*INEXACT, "exact"):
        return not reading.computes_steps
    if reading.search == "exact":
        return not isinstance(run.problem.objective, Quadratic) and _is_stationary(run, alpha)
    if sign(alpha) <= 0 or failed_condition(run, run.k, alpha):
        return False
    if reading.search != "armijo":
        return True
    # Backtracking from 1 with stated constants leaves no choice.
    shrink, tried = reading.constants.get("shrink"), run.placing.trials.get(run.k, [])
    is_determined = bool(tried) and tried[0] == ONE and "c1" in reading.constants and shrink is not None
    if is_determined and compare(alpha / shrink, ONE) <= 0:
        return not _holds(run, run.k, SUFFICIENT_DECREASE, alpha / shrink)
    return reading.standing("search") is not Standing.SUPPLIED or not reading.survey.keys.problem


def _is_stationary(run: Rerun, alpha: Scalar) -> bool:
    """Another local minimiser, or one that was found numerically to a few digits."""

    def slope_share(step: Scalar) -> Value:
        return run.at(run.k, lambda work: divide(work.slope(step), work.slope(ZERO)))

    shares = [slope_share(alpha * share) for share in _AROUND]
    if sign(alpha) <= 0 or any(share is None for share in shares):
        return False
    is_level = within(shares[1] + 1, ONE, fmpq(1, 1000)) or sign(shares[0]) > 0 > sign(shares[2])
    return is_level and _holds(run, run.k, SUFFICIENT_DECREASE, alpha)


def failed_condition(run: Rerun, k: int, alpha: Scalar) -> Condition | None:
    conditions = filter(None, (SUFFICIENT_DECREASE, CURVATURE.get(run.reading.search)))
    return next((condition for condition in conditions if not _holds(run, k, condition, alpha)), None)


def _holds(run: Rerun, k: int, condition: Condition, alpha: Scalar) -> bool:
    reading = run.reading
    is_set = reading.standing("search") is Standing.SUPPLIED and reading.survey.keys.problem
    stated = {name: getattr(run.problem, name) for name in _LENIENT} if is_set else reading.constants
    c1, c2 = (stated.get(name, lenient) for name, lenient in _LENIENT.items())
    named = run.named

    def test(work: Work) -> bool:
        # The author may have taken the slope from φ itself, and not from their own gradient.
        return work.test(condition) or Work.test(work, condition)

    run.named = named | {"alpha": alpha, "c_1": c1, "c_2": c2}
    try:
        return bool(run.at(k, test))
    finally:
        run.named = named
