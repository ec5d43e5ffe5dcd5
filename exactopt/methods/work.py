"""The recorder. Methods reach numbers only through it, so a subclass can rerun one on other values."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flint import arb, arb_mat, fmpq

from exactopt import limits
from exactopt.arithmetic.matrices import BallMatrix, Matrix, Value
from exactopt.arithmetic.operations import approximate, bits, is_exact
from exactopt.arithmetic.scalars import BITS_PER_DIGIT, Scalar
from exactopt.errors import LimitError, Undefined
from exactopt.methods.events import Breakdown, Comparison, Event, Let, Note, Repeated
from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.scope import Scope
from exactopt.problems.problem import Problem
from exactopt.terms.evaluation import relation_holds
from exactopt.terms.tree import Relation

# f and trial values are several times as long as the iterate, and feed no later step.
_BY_PRODUCT_ALLOWANCE = 4


class Work(Scope):
    """`rows[k]` holds the quantities of index k, and `events[k]` what happened during step k.

    `rules` gives the quantities that are worked out only when someone asks, such as f under an exact search.
    `known_steps` holds step lengths that a run at higher precision has found, so that no search is needed.
    With parameters, `assumptions` gives the step that first needs each, and `branch` the condition that ends the run.
    `reach` is how many steps back the method reads. `held` is about how many bytes the record takes, and `longest`
    the bits of the longest exact value since that was last counted. `on_trial` is told how many a search has made.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.rows: list[dict[str, Any]] = [{}, {}]
        self.events: list[list[Event]] = [[]]
        self.known_steps: dict[int, Scalar] = {}
        self.reach, self.held, self.longest = 1, 0, 0
        self.on_trial: Callable[[int], None] | None = None
        self.abridged: set[int] = set()
        self._noted: set[int] = set()
        self.rules: dict[str, Formula] = {}
        self.assumptions: dict[Relation, int] = {}
        self.branch: Relation | None = None
        self.calls = {"f": 0, "gradient": 0, "hessian": 0}
        self.rounded_from: int | None = 0 if problem.arithmetic == "decimal" else None
        # Exact iterates can still rest on comparisons of approximate values, as those of x − log x do.
        self.f_was_rounded = False
        self._budget = (problem.digit_budget if problem.arithmetic == "auto" else limits.DIGITS) * BITS_PER_DIGIT
        self._recent: dict[str, deque[tuple[object, Value]]] = {name: deque(maxlen=3) for name in self.calls}
        self._line: dict[tuple[Any, ...], Scalar] = {}

    @property
    def was_rounded(self) -> bool:
        return self.rounded_from is not None or self.f_was_rounded

    def value(self, name: str, k: int) -> Value:
        if not 0 <= k < len(self.rows):
            raise KeyError(name)
        found = self.rows[k].get(name)
        return self._by_rule(name, k) if found is None else found

    def _by_rule(self, name: str, k: int) -> Value:
        row = self.rows[k]
        if name in row:
            raise KeyError(name)
        rule, now = self.rules[name], self.k
        row[name] = None  # B and H are each other's rule
        self.k = k
        try:
            computed = rule.compute(self)
        finally:
            self.k = now
            del row[name]
        row[name] = self._by_product(computed) if is_exact(computed) else computed
        return row[name]

    def let(self, formula: Formula) -> Value:
        try:
            value = formula.compute(self)
        except Undefined as error:
            raise Breakdown(formula.failure or f"{formula.about} cannot be computed: {error}") from None
        return self.give(formula, value)

    def give(self, formula: Formula, value: Value) -> Value:
        """Record a value under the formula's name."""
        name, shift = formula.slot
        if shift is None:
            self.named[name] = value = self._by_product(value)
        else:
            self.rows[self.k + shift][name] = value = self._within_budget(value, formula, self.k + max(shift, 0))
            if name == "p":
                self._line.clear()
        self.events[-1].append(Let(formula, value))
        return value

    def test(self, condition: Condition) -> bool:
        """Whether the condition holds. It does not if a side is outside f's domain."""
        try:
            first, second = condition.sides
            left, right = first(self), second(self)
            holds = self._holds(condition.relation.operator, left, right)
        except Undefined:
            left, right, holds = None, None, False
        self.events[-1].append(Comparison(condition, left, right, holds))
        return holds

    _holds = staticmethod(relation_holds)

    def note(self, text: str, *, notable: bool = True) -> None:
        self.events[-1].append(Note(text, notable))
        self._noted.add(len(self.events) - 1)

    def mark(self, name: str, fact: str | bool) -> None:
        """Record something about this step that is not a number, such as the case that applied."""
        self.rows[self.k][name] = fact

    def advance(self) -> None:
        self.k += 1
        self.rows.append({})
        self.events.append([])

    def events_of(self, k: int) -> list[Event]:
        """With the values of a repeated step filled in."""
        if type(events := self.events[k]) is not Repeated:
            return events

        def own(event: Event) -> Event:
            if isinstance(event, Comparison):
                return event._replace(left=event.condition.sides[0](self), right=event.condition.sides[1](self))
            assert isinstance(event, Let)
            name, shift = event.formula.slot
            return event._replace(value=self.rows[k + (shift or 0)][name])

        now, self.k = self.k, k
        try:
            return list(map(own, events))
        finally:
            self.k = now

    def forget(self, k: int) -> None:
        """Drop a finished step's vectors and matrices, to save memory. Its f and ‖g‖ stay, and cost no call."""
        self.events[k - 1] = self.events_of(k - 1)
        counted = self.calls, self._recent
        self.calls, self._recent = dict(self.calls), {name: known.copy() for name, known in self._recent.items()}
        for name in ("f", "gnorm"):
            with suppress(KeyError, Undefined):
                self.value(name, k)
        self.calls, self._recent = counted
        self.rows[k] = {name: value for name, value in self.rows[k].items() if not isinstance(value, Matrix)}
        self.forget_events(k)

    def forget_events(self, k: int) -> None:
        """Drop a finished step's trials and working, and keep its notes."""
        self.events[k] = [event for event in self.events[k] if type(event) is Note] if k in self._noted else []
        self.abridged.add(k)

    def f(self, x: Value) -> Scalar:
        value = self._counted("f", self.problem.objective.value, x)
        if type(value) is arb:
            self.f_was_rounded = True
        return value

    def gradient(self, x: Value) -> Value:
        return self._counted("gradient", self.problem.objective.gradient, x)

    def hessian(self, x: Value) -> Value:
        return self._counted("hessian", self.problem.objective.hessian, x)

    def phi(self, alpha: Scalar) -> Scalar:
        return self._on_line(Scope.phi, alpha)

    def slope(self, alpha: Scalar) -> Scalar:
        return self._on_line(Scope.slope, alpha)

    def _on_line(self, function: Callable[[Scope, Scalar], Scalar], alpha: Scalar) -> Scalar:
        # FLINT's numbers are slow to hash, and their parts are not.
        kind = type(alpha)
        parts = (int(alpha.p), int(alpha.q)) if kind is fmpq else alpha.mid().man_exp() if kind is arb else alpha
        if (found := self._line.get(key := (function, kind, parts))) is None:
            if self.on_trial:
                self.on_trial(len(self._line))
            found = self._line[key] = function(self, alpha)
        return found

    def _counted(self, name: str, function: Callable[[Value], Value], x: Value) -> Value:
        point = approximate(x) if type(x) is BallMatrix or type(x) is arb else x
        # FLINT's own arrays compare many times faster than their wrappers.
        key = point.array if type(point) is BallMatrix else point
        if (result := self._recalled(name, key)) is not None:
            return result
        self.calls[name] += 1
        try:
            result = function(point)
        except LimitError:
            if self.problem.arithmetic == "exact" or self.problem.parameters:
                raise
            result = function(approximate(point))
        self._recent[name].appendleft((key, result))
        return result

    def count_call(self, name: str, point: arb_mat, result: Value) -> None:
        """A call that was worked out elsewhere."""
        if self._recalled(name, point) is None:
            self.calls[name] += 1
            self._recent[name].appendleft((point, result))

    def _recalled(self, name: str, key: object) -> Value | None:
        """A call at one of the last few points is free, as it is in any real implementation."""
        for known, result in self._recent[name]:
            if type(known) is type(key) and known == key:
                return result
        return None

    def _by_product(self, value: Value) -> Value:
        if not is_exact(value):
            return approximate(value)
        length = value.height_bits() if type(value) is fmpq else bits(value)
        short = length <= _BY_PRODUCT_ALLOWANCE * self._budget
        return value if short or self.problem.arithmetic == "exact" else approximate(value)

    def _within_budget(self, value: Value, formula: Formula, k: int) -> Value:
        mode = self.problem.arithmetic
        if mode == "decimal" or (not (exact := is_exact(value)) and self.rounded_from is not None):
            return approximate(value)
        if exact and (length := bits(value)) <= self._budget:
            self.longest = max(self.longest, length)
            return value
        if mode == "exact":
            cause = f"is past the limit of {limits.DIGITS:,} digits" if exact else "has no exact form in radicals"
            raise Breakdown(f"{formula.about} {cause}; arithmetic = auto would go on in high precision")
        if self.rounded_from is None:
            self.rounded_from = k
            cause = f"outgrows {self.problem.digit_budget:,} digits" if exact else "has no short exact form"
            self.note(f"Here {formula.about} {cause}, so the run goes on in high precision.")
        return approximate(value)
