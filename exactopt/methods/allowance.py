"""The memory and the time that one run may take."""

from collections import deque
from math import inf
from time import monotonic

from flint import ctx

from exactopt import limits
from exactopt.arithmetic.matrices import BallMatrix, Matrix, Value
from exactopt.arithmetic.room import Exhausted, ball_bytes, integer_bytes, past_limit
from exactopt.methods.events import Comparison, Let
from exactopt.methods.work import Work
from exactopt.records import record

# Events take little room, but long to vouch for and print.
_KEPT_EVENTS = 20_000
# The last steps that stay whole: enough to show three, or if they are large, just what the next step needs.
_ALWAYS_KEPT, _ALWAYS_KEPT_IF_LARGE, _LARGE_STEP = 5, 2, 5_000_000
# Python's own share, in bytes. A step's includes the f and ‖g‖ that it gains when its vectors go.
_A_STEP, _AN_ARRAY, _AN_EVENT, _A_TRIAL = 450, 150, 100, 800
# Small steps with no long exact value are much alike, so only one in so many is weighed.
_SMALL_STEP, _LONG_BITS, _FIRST_WEIGHED, _WEIGHED_EVERY = 20_000, 500, 3, 32


@record()
class Allowance:
    """A run may hold `room` bytes. Past `kept` bytes, it keeps only the scalars of its middle steps.

    It ends at the `deadline`, or at the `rounded_deadline` if it has rounded anything, but time does not stop it
    short of `least_steps`. `room` is its share of the `limit` that users know.
    """

    room: int
    kept: int
    deadline: float = inf
    rounded_deadline: float = inf
    least_steps: int = 0
    limit: int = limits.RUN_BYTES


WHOLE = Allowance(limits.RUN_BYTES, limits.RUN_BYTES)


class Watch:
    """Keeps the first steps of a run whole, and always the last ones. Raises Exhausted at the allowance's end."""

    def __init__(self, work: Work, allowance: Allowance) -> None:
        self.work, self.allowance = work, allowance
        self._events_left, self._is_full = _KEPT_EVENTS, False
        self._ball = self._number = ball_bytes(ctx.prec)
        self._is_small = work.problem.size**2 * self._ball < _SMALL_STEP
        self._scalars = self._arrays = self._an_event = 0
        self._always_kept = _ALWAYS_KEPT
        # The bytes of the arrays and of the events of each step that must still stay whole.
        self._latest: deque[tuple[int, int]] = deque()

    def record_step(self) -> None:
        work, latest = self.work, self._latest
        done = work.k - 1
        if not self._is_small or done % _WEIGHED_EVERY == _FIRST_WEIGHED or work.longest > _LONG_BITS:
            self._weigh(done)
        events = len(work.events[done]) * self._an_event
        work.held += self._scalars + self._arrays + events
        latest.append((self._arrays, events))
        while len(latest) >= self._always_kept:
            k = work.k - len(latest)
            arrays, events = latest.popleft()
            self._events_left -= len(work.events[k])
            if k and (self._is_full or work.held > self.allowance.kept):
                self._is_full = True
                work.forget(k)
                work.held -= arrays + events
            elif self._events_left < 0 < k:
                work.forget_events(k)
                work.held -= events

    def require_more(self, trials: int = 0) -> None:
        """Before a step, or before another of its trials."""
        work, allowance = self.work, self.allowance
        if work.held + trials * (_A_TRIAL + 4 * self._number) > allowance.room:
            raise past_limit("the memory of a longer run", allowance.limit)
        is_late = (now := monotonic()) > allowance.rounded_deadline and (now > allowance.deadline or work.was_rounded)
        if is_late and work.k >= allowance.least_steps:
            raise Exhausted(f"the time limit of {work.problem.seconds:g} s is reached; --seconds raises it")

    def _weigh(self, k: int) -> None:
        work, events = self.work, self.work.events[k]
        exact, work.longest = integer_bytes(work.longest), 0
        # f and the sides of a test are several times as long as the iterate.
        self._number = number = max(self._ball, 4 * exact)

        def weight(value: Value) -> int:
            if not isinstance(value, Matrix):
                return number
            return _AN_ARRAY + value.shape[0] * value.shape[1] * (self._ball if type(value) is BallMatrix else exact)

        values = work.rows[k].values()
        arrays = [weight(value) for value in values if isinstance(value, Matrix)]
        self._arrays, self._scalars = sum(arrays), _A_STEP + (len(values) - len(arrays) + 2) * number
        scratch = sum(weight(each.value) for each in events if type(each) is Let and each.formula.slot[1] is None)
        scratch += 2 * number * list(map(type, events)).count(Comparison)
        self._an_event = _AN_EVENT + scratch // max(len(events), 1)
        size = self._arrays + scratch
        self._is_small = size < _SMALL_STEP
        self._always_kept = max(_ALWAYS_KEPT_IF_LARGE if size > _LARGE_STEP else _ALWAYS_KEPT, work.reach + 1)
