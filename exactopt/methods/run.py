"""A finished run. An approximate value is a ball that spans the run and its rerun at another precision."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from time import monotonic
from typing import Any

from flint import arb

from exactopt import limits
from exactopt.algebra.shapes import MATRIX
from exactopt.arithmetic.matrices import RationalMatrix, Value
from exactopt.arithmetic.operations import entries, is_exact, spanning
from exactopt.arithmetic.precision import in_turn
from exactopt.arithmetic.room import given_bytes
from exactopt.arithmetic.scalars import Scalar, precision, to_ball, to_decimal
from exactopt.errors import LimitError, Undefined, Unsettled
from exactopt.methods.allowance import Allowance
from exactopt.methods.driver import drive
from exactopt.methods.events import Comparison, Event, Let, Note
from exactopt.methods.registry import METHODS, SHAPES
from exactopt.methods.scope import Scope
from exactopt.methods.stopping import Stop, sought_digits
from exactopt.methods.work import Work
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import Problem
from exactopt.records import record

# The names of all methods' quantities. `gnorm` is not among them, because it is irrational in most exact runs.
QUANTITIES = SHAPES.keys()
# In more variables, `quantities` leaves out the matrices: each would cost an inversion, and nobody could read it.
LARGEST_LISTED_MATRIX = 100
_MOST_DOUBLINGS = 2
_SETTLED_DIGITS, _PARTED_DIGITS = 10, 3
# A longer run doubles its precision once only, and reports it if that does not settle it.
_LONG_RUN_CALLS = 20_000
_MANY_OBJECTS = 50_000


@record()
class _Attempt:
    work: Work
    digits: int
    stop: Stop
    calls: dict[str, int]

    def value(self, name: str, k: int) -> Value | None:
        if not 0 <= k <= self.work.k:
            return None
        if (known := self.work.rows[k].get(name)) is not None or name not in self.work.rules:
            return known
        with precision(self.digits):
            try:
                return self.work.value(name, k)
            except (KeyError, Undefined, LimitError, Unsettled):
                return None

    def events(self, k: int) -> list[Event]:
        with precision(self.digits):
            return self.work.events_of(k)


class Run:
    """`steps` steps were taken, so there are iterates 0 to `steps`."""

    def __init__(self, problem: Problem, attempt: _Attempt, witness: _Attempt | None) -> None:
        self.problem, self._attempt, self._witness = problem, attempt, witness
        self.steps, self.calls = attempt.work.k, attempt.calls
        self.stop, self.failed = attempt.stop.reason, attempt.stop.failed
        self.converged = attempt.stop.converged and (witness is None or witness.stop.converged)
        self.rounded_from = attempt.work.rounded_from
        self.working_digits = attempt.digits
        self.rules = attempt.work.rules
        self.assumptions, self.branch = attempt.work.assumptions, attempt.work.branch

    @cached_property
    def settled(self) -> bool:
        """Whether the rerun took the same number of steps to the same place, to a few digits at least."""
        witness = self._witness
        return witness is None or (witness.work.k == self.steps and self._agrees(self.steps, _SETTLED_DIGITS))

    @cached_property
    def parted_at(self) -> int:
        """The first step at which the rerun is elsewhere, or `steps` + 1. Digits shared after it would be luck."""
        apart = () if self.settled else (k for k in range(self.steps + 1) if not self._agrees(k, _PARTED_DIGITS))
        return next(iter(apart), self.steps + 1)

    def _agrees(self, k: int, digits: int) -> bool:
        assert self._witness is not None
        name = "f" if self._attempt.value("x", k) is None else "x"
        ours, theirs, before = (
            [] if value is None else entries(value)
            for value in (self._attempt.value(name, k), self._witness.value(name, k), self._attempt.value(name, k - 1))
        )
        with precision(self.working_digits):
            # The step before gives the scale where the minimiser is 0.
            scale = max((abs(to_ball(entry)).mid() for entry in ours + before), default=arb(0))
            gaps = (abs(to_ball(a) - to_ball(b)).mid() for a, b in zip(ours, theirs, strict=True))
            return len(ours) == len(theirs) and all(gap * 10**digits <= scale for gap in gaps)

    def value(self, name: str, k: int) -> Value | None:
        """A quantity, or None if the run has none or has dropped it. Raw numbers: see `exactopt.solve` for SymPy's."""
        if (value := self._attempt.value(name, k)) is None:
            return None
        witness = self._witness
        if witness is None or (self.rounded_from is not None and k < self.rounded_from - 1 and is_exact(value)):
            return self._spanning(value, value)
        if k < self.parted_at:
            return self._spanning(value, witness.value(name, k))
        # Two paths that both converged still vouch for the place where they ended.
        at_the_end = k == self.steps and self.converged and name in ("x", "f")
        return self._spanning(value, witness.value(name, witness.work.k) if at_the_end else None)

    def quantities(self, k: int) -> dict[str, Value]:
        is_small = self.problem.size <= LARGEST_LISTED_MATRIX
        names = [name for name in METHODS[self.problem.method].listed if is_small or SHAPES[name] != MATRIX]
        return {name: value for name in names if (value := self.value(name, k)) is not None}

    def is_abridged(self, k: int) -> bool:
        """Whether step k's trials and working, and perhaps its vectors and matrices, were dropped to save memory."""
        return k in self._attempt.work.abridged

    def facts(self, k: int) -> dict[str, str | bool]:
        """The dogleg's `case`, and whether the step was `accepted`."""
        return {name: fact for name, fact in self._attempt.work.rows[k].items() if isinstance(fact, str | bool)}

    def notes(self, k: int) -> list[str]:
        return [event.text for event in self._attempt.work.events[k] if isinstance(event, Note) and event.notable]

    def events(self, k: int) -> list[Event]:
        """What happened during step k. Step 0 starts with the set-up."""
        events = self._attempt.events(k)
        if self._witness is None:
            return list(events)
        others = self._witness.events(k) if k < self.parted_at and k <= self._witness.work.k else []
        return [self._vouched(event, others[i] if i < len(others) else None) for i, event in enumerate(events)]

    def replay(self, k: int) -> Iterator[tuple[Event, Scope]]:
        """Each event of step k, with the scope in which it was worked out, good until the next one is drawn.

        Evaluate in it under `precision(run.working_digits)`: the balls then keep track of the digits that are sure.
        """
        scope = _Replay(self, k)
        for event in self.events(k):
            yield event, scope
            if isinstance(event, Let):
                scope.adopt(event)

    def scope(self, k: int) -> Scope:
        return _Replay(self, k)

    def _vouched(self, event: Event, other: Event | None) -> Event:
        if isinstance(event, Let):
            same = isinstance(other, Let) and other.formula is event.formula
            return event._replace(value=self._spanning(event.value, other[1] if same and other else None))
        if isinstance(event, Comparison) and event.left is not None:
            left, right = other[1:3] if isinstance(other, Comparison) and other[0] is event[0] else (None, None)
            return event._replace(left=self._spanning(event.left, left), right=self._spanning(event.right, right))
        return event

    def _spanning(self, value: Value, other: Value | None) -> Value:
        """With nothing to compare it with, no digit is sure. Nor is a trial step that the rerun did not take."""
        if is_exact(value) and (value is other or (type(value) is type(other) and value == other)):
            return value
        with precision(self.working_digits):
            return spanning(value, -value if other is None else other)


class _Replay(Scope):
    def __init__(self, run: Run, k: int) -> None:
        super().__init__(run.problem)
        self.k, self._run = k, run
        self._latest: dict[tuple[str, int], Any] = {}

    def adopt(self, event: Let) -> None:
        name, shift = event.formula.slot
        if shift is None:
            self.named[name] = event.value
        else:
            self._latest[name, self.k + shift] = event.value

    def value(self, name: str, k: int) -> Value:
        if (name, k) not in self._latest:
            # A reset overwrites the matrix that the step before left.
            before = reversed(self._run.events(k - 1)) if k == self.k > 0 and SHAPES.get(name) == MATRIX else ()
            left = (event.value for event in before if isinstance(event, Let) and event.formula.slot == (name, 1))
            self._latest[name, k] = next(left, self._run.value(name, k))
        if self._latest[name, k] is None:
            raise KeyError(name)
        return self._latest[name, k]


def working_digits(problem: Problem) -> int:
    """The least precision of a run. Comparing values of f near a minimiser costs half of the digits."""
    for_tolerance = 0 if problem.tol is None else -to_decimal(problem.tol, 1).adjusted()
    return 2 * max(sought_digits(problem), min(for_tolerance, limits.PRECISION_DIGITS)) + 10


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """A run's record has no cycles, and searching it for them as it grows takes a quarter of a long run's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
            # This makes them old at once, where collections would search them all twice on their way there.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()


@in_turn
@_without_cycle_collection()
def run_problem(
    problem: Problem,
    on_step: Callable[[int], None] | None = None,
    *,
    rerun: bool = True,
    kept_bytes: int | None = None,
) -> Run:
    """Run the method, and again at another precision if anything was rounded.

    Without `rerun`, only the counts of steps and calls, and values for plotting, are fit to show.
    """
    from exactopt.methods.repeating import Repeater  # `check` imports this module, and would start later for it

    def attempted(digits: int, allowed: Allowance, leader: Work | None = None) -> _Attempt:
        work = _recorder(problem)
        work.known_steps = _unrecorded_searches(leader) if leader else {}
        with precision(digits):
            stop = drive(work, on_step, allowed, Repeater(work).take_step)
        return _Attempt(work, digits, stop, dict(work.calls))

    # The first run leaves half of the memory and of the time to its rerun.
    room, deadline = limits.RUN_BYTES - _matrix_bytes(problem), monotonic() + problem.seconds
    allowance = Allowance(room // 2, room // 6 if kept_bytes is None else kept_bytes, deadline, deadline)
    if not rerun:
        return Run(problem, attempted(working_digits(problem), allowance), None)
    first = replace(allowance, rounded_deadline=deadline - problem.seconds / 2)
    attempt = attempted(working_digits(problem) + sought_digits(problem) + 10, first)
    if not attempt.work.was_rounded:
        return Run(problem, attempt, None)
    second = replace(allowance, least_steps=attempt.work.k)
    if attempt.stop.is_cut_short:
        second = replace(second, deadline=0, rounded_deadline=0)
    witness = attempted(working_digits(problem), second, attempt.work)
    run = Run(problem, attempt, witness)
    for count in range(_MOST_DOUBLINGS):
        if run.settled or attempt.stop.is_cut_short or (count and sum(run.calls.values()) > _LONG_RUN_CALLS):
            break
        finer = attempted(2 * attempt.digits, replace(allowance, room=room - attempt.work.held - witness.work.held))
        if finer.stop.is_cut_short:
            break
        witness, attempt = attempt, finer
        run = Run(problem, attempt, witness)
    return run


def _matrix_bytes(problem: Problem) -> int:
    given = [problem.objective.A] if isinstance(problem.objective, Quadratic) else []
    large = (each for each in (*given, *problem.options.values()) if isinstance(each, RationalMatrix) and each.is_large)
    return sum(given_bytes(each.shape[0] * each.shape[1], each.integer_bits()) for each in large)


def _recorder(problem: Problem) -> Work:
    if not problem.parameters:
        return Work(problem)
    from exactopt.methods.parametric import ParametricWork

    return ParametricWork(problem)


def _unrecorded_searches(work: Work) -> dict[int, Scalar]:
    """The exact step lengths whose trials were not kept. With nothing to vouch for, a rerun need not repeat those."""
    return {k: alpha for k in work.abridged if (alpha := work.rows[k].get("alpha")) is not None and is_exact(alpha)}
