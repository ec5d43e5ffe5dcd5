"""A rerun of the method in which some of the author's values take the place of ours.

Patching a finished run would fail once a slip changes a branch.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import field

from flint import fmpq

from exactopt import limits
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries, is_zero, map_entries, shape
from exactopt.checking.closeness import nearest_multiple
from exactopt.checking.facts.swaps import patched, swapped
from exactopt.checking.literal import STEP_WORK, Effort
from exactopt.checking.runs import choices
from exactopt.checking.runs.options import Slot
from exactopt.checking.runs.placing import Placing
from exactopt.errors import InputError, Undefined
from exactopt.methods.allowance import Allowance
from exactopt.methods.directions.descent import DESCENT, SLOPED
from exactopt.methods.directions.updates import GRADIENT_CHANGE, MATRIX, RESET_MATRIX, STEP_TAKEN
from exactopt.methods.driver import drive
from exactopt.methods.formulas import Condition, Formula, compiled
from exactopt.methods.line_searches.exact import CURVES_UP
from exactopt.methods.line_searches.shared import SUFFICIENT_DECREASE
from exactopt.methods.line_searches.wolfe import CURVATURE
from exactopt.methods.one_variable import INNER_POINT
from exactopt.methods.point import HESSIAN, INVERSE
from exactopt.methods.regions.model_steps import CAUCHY_SHARE, GAMMA, NEWTON_POINT, STEEPEST_POINT
from exactopt.methods.stopping import ZERO_GRADIENT
from exactopt.methods.work import Work
from exactopt.problems.objectives import Quadratic
from exactopt.records import cached_property, record, replace
from exactopt.terms.typed import parse_typed

# Quantities that people write down although the method has no use for them.
_ALSO_WRITTEN = {
    rule.target.name: rule
    for rule in (
        STEP_TAKEN,
        GRADIENT_CHANGE,
        STEEPEST_POINT,
        NEWTON_POINT,
        GAMMA,
        CAUCHY_SHARE,
        replace(HESSIAN, text=f"hessian[k] = {HESSIAN.right_side}"),
        replace(INNER_POINT["bisection"], text=f"middle[k] = {INNER_POINT['bisection'].right_side}"),
        Formula("pC[k] = min(1, radius[k]/norm(pU[k]))*pU[k]", "the Cauchy point"),
        Formula("tpath[k] = 1 + t[k]", "the place on the dogleg path"),
        Formula("xU[k] = x[k] + pU[k]", "the end of the first leg"),
        Formula("xN[k] = x[k] + pN[k]", "the Newton point"),
    )
}
# After a slip in the gradient, the author's slope gᵀp is not that of φ.
_BY_THE_GRADIENT = {
    test: replace(test, text=test.text.replace("phi'(0)", "(g[k]'*p[k])"))
    for test in (SUFFICIENT_DECREASE, *CURVATURE.values())
}


@record()
class Adoption:
    """The author's values for slots and for parts of formulas, and their own derivatives of f, by order and point.

    With `places`, every value is rounded to that many decimals, as on paper.
    """

    values: Mapping[Slot, Value] = field(default_factory=dict)
    swaps: Sequence[tuple[Value, Value]] = ()
    derivatives: Callable[[int, Value], Value] | None = None
    places: int | None = None

    @cached_property
    def has_entries(self) -> bool:
        return any(slot.entry is not None for slot in self.values)


@record()
class Computed:
    """What a formula gave at a `step`, before any value of the author's took its place.

    A value that is `free` was the author's to choose. One that is `open` hangs on something that they have not stated.
    """

    value: Value
    formula: Formula
    step: int
    free: bool = False
    open: bool = False
    rescaled: bool = False
    at_rest: bool = False


class Rerun(Work):
    def __init__(self, placing: Placing, adoption: Adoption, steps: int) -> None:
        reading = placing.reading
        super().__init__(replace(reading.problem, steps=steps))
        self.placing, self.reading, self.adoption, self.stop = placing, reading, adoption, ""
        self.computed: dict[Slot, Computed] = {}
        self.is_open = self.is_cut_short = False
        self.rules |= _ALSO_WRITTEN
        if not reading.updates_matrix:
            self.rules |= {"B": HESSIAN, "H": INVERSE}
        if adoption.derivatives and isinstance(self.problem.objective, Quadratic):
            with suppress(Undefined):
                self.named["A"] = self.hessian(self.problem.x0)
        effort = Effort()
        # `computed` keeps every value, so nothing is gained by dropping steps.
        allowance = Allowance(room := limits.CHECKED_RUN_BYTES, kept=room, limit=room)
        with suppress(InputError):
            stop = drive(self, lambda _: effort.spend(STEP_WORK * self.problem.size), allowance)
            self.stop, self.is_cut_short = stop.reason, stop.is_cut_short

    @property
    def _is_over(self) -> bool:
        """Whether it has stopped for another reason than its number of steps."""
        return self.k < self.problem.steps or self.has_zero_gradient

    def reaches(self, steps: int) -> bool:
        return self.problem.steps >= steps or self._is_over or self.is_cut_short

    def is_same(self, adoption: Adoption, steps: int) -> bool:
        """Whether a rerun with these would come out as this one."""
        return (steps == self.problem.steps or (self._is_over and self.k < steps)) and adoption == self.adoption

    def result(self, slot: Slot) -> Computed | None:
        whole = slot if slot.entry is None else Slot(slot.name, slot.k)
        if whole not in self.computed:
            with suppress(KeyError, Undefined, InputError):
                self.value(slot.name, slot.k)
        found = self.computed.get(whole) or self._at_rest(whole)
        if found is None or slot.entry is None:
            return found
        return next((replace(found, value=each) for each in entries(found.value)[slot.entry :]), None)

    def _at_rest(self, slot: Slot) -> Computed | None:
        """What someone writes who goes on after g = 0: the point stays, and every move is zero."""
        if not self.has_zero_gradient or slot.k < self.k or not self.adoption.values:
            return None
        x = self.rows[self.k]["x"]
        values = dict.fromkeys(("g", "p", "s", "y"), x * fmpq(0)) | {"x": x, "beta": fmpq(0), "f": self.f(x)}
        written = self.placing.written.get(slot)
        value = written.value if slot.name == "alpha" and written else values.get(slot.name)
        formula = Formula(f"{slot.name}[k]", "the run has ended")
        return None if value is None else Computed(value, formula, slot.k, at_rest=True)

    @property
    def has_zero_gradient(self) -> bool:
        return self.stop.startswith(ZERO_GRADIENT)

    def at(self, k: int, compute: Callable[[Work], Value]) -> Value | None:
        """Work something out as at step k."""
        now, self.k = self.k, k
        if k != now:
            self._line.clear()
        try:
            return compute(self)
        except (KeyError, Undefined, TypeError, InputError):
            return None
        finally:
            self.k = now

    def by_formula(self, k: int, text: str) -> Value | None:
        if not self.adoption.swaps:
            return self.at(k, compiled(text))
        return self.at(k, lambda _: self.evaluate(swapped(parse_typed(text), self.adoption.swaps, self.evaluate)))

    def value(self, name: str, k: int) -> Value:
        if 0 <= k < len(self.rows) and (found := self.rows[k].get(name)) is not None:
            return found
        if 0 <= k < len(self.rows) and name not in self.rows[k] and name in self.rules:
            self.rows[k][name] = self._settled(self.rules[name], Slot(name, k), k, super().value(name, k))
        return super().value(name, k)

    def let(self, formula: Formula) -> Value:
        if self.adoption.swaps and formula.term is not None and formula.slot[1] is not None:
            with suppress(Undefined):
                return self.give(formula, self.evaluate(swapped(formula.term, self.adoption.swaps, self.evaluate)))
        return super().let(formula)

    def give(self, formula: Formula, value: Value) -> Value:
        name, shift = formula.slot
        if shift is None or (name in MATRIX.values() and formula in RESET_MATRIX.values()):
            return super().give(formula, value)
        if self.adoption.places is not None and formula.term is not None:
            value = map_entries(lambda entry: nearest_multiple(entry, fmpq(10) ** -(self.adoption.places or 0)), value)
        given = super().give(formula, self._settled(formula, Slot(name, self.k + shift), self.k, value))
        if name == "p" and (step := choices.own_step(self)) is not None:
            self.known_steps[self.k] = step
        return given

    def _settled(self, formula: Formula, slot: Slot, step: int, value: Value) -> Value:
        choice = choices.chosen(self, slot, value)
        self.is_open = (self.is_open or choice.open) and not (
            slot.name == "x" and slot in self.adoption.values and not choice.open
        )
        is_open = choice.open or self.is_open or slot.k >= self.placing.lost_from
        self.computed[slot] = Computed(choice.value, formula, step, choice.free, is_open, choice.value is not value)
        value, new = choice.value, self.adoption.values.get(slot)
        if new is not None and (shape(new) == shape(value) or is_zero(new)):
            value = new if shape(new) == shape(value) else value * new
        for entry in range(shape(value)[0]) if self.adoption.has_entries and slot.name in ("x", "g", "p") else ():
            if (new := self.adoption.values.get(slot._replace(entry=entry))) is not None:
                value = patched(value, entry, new)
        return value

    def test(self, condition: Condition) -> bool:
        # Few people test for descent on paper, and fewer reset.
        is_skipped = not self.reading.is_supplied and condition in (DESCENT, SLOPED)
        is_maximum = condition is CURVES_UP and self.reading.survey.ascends
        if Slot("g", self.k) in self.adoption.values:
            condition = _BY_THE_GRADIENT.get(condition, condition)
        return is_skipped or is_maximum or super().test(condition)

    def gradient(self, x: Value) -> Value:
        return self._derivative(1, x)

    def hessian(self, x: Value) -> Value:
        return self._derivative(2, x)

    def _derivative(self, order: int, x: Value) -> Value:
        order -= self.reading.seeks_root
        if self.adoption.derivatives:
            return self.adoption.derivatives(order, x)
        return (super().f, super().gradient, super().hessian)[order](x)
