"""Several versions of a problem side by side, from one start or from many random ones."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from statistics import fmean, stdev
from typing import Any, NamedTuple

from exactopt import limits
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import Scalar, compare
from exactopt.errors import InputError
from exactopt.methods.driver import describe_method
from exactopt.methods.run import run_problem
from exactopt.problems.readers import read_list, whole_number
from exactopt.problems.settings import Setting, located
from exactopt.studies.cases import Variant
from exactopt.studies.convergence import Speed, observed_speed
from exactopt.studies.sampling import COUNTS, Sampling, Tally, sampled, tally_of

DEFAULT_TOLERANCE, DEFAULT_BOX = "1e-6", "-2, 2"
_MOST_JOBS = 1024


class Spread(NamedTuple):
    """`deviation` is the sample standard deviation, which one run does not have."""

    mean: float | None
    deviation: float | None


@dataclass(frozen=True)
class Ending:
    x: Value
    f: Scalar
    gnorm: Scalar
    speed: Speed | None
    stop: str
    settled: bool
    digits: int


@dataclass(frozen=True)
class Row:
    """One case: a tally for each start, and for a single start how the run ended."""

    choices: dict[str, str]
    description: str
    tallies: tuple[Tally, ...]
    ending: Ending | None = None

    @property
    def failures(self) -> int:
        return sum(tally.failed for tally in self.tallies)

    def spread(self, name: str) -> Spread:
        """Over the runs that did not fail: the counts of the others measure only where they were stopped."""
        counts = [tally.counts[COUNTS.index(name)] for tally in self.tallies if not tally.failed]
        return Spread(fmean(counts) if counts else None, stdev(counts) if len(counts) > 1 else None)


@dataclass(frozen=True)
class Comparison:
    """`box` is None for one start. `tol` is None unless all rows share one."""

    rows: tuple[Row, ...]
    box: tuple[Scalar, ...] | None
    tol: Scalar


def compare_cases(
    cases: Sequence[Variant],
    starts: int | None = None,
    box: Any = None,
    jobs: int | None = None,
    on_run: Callable[[int], None] = lambda _: None,
) -> Comparison:
    """`on_run` is given the number of runs that are done."""
    sampling = _sampling(starts, box, jobs)
    cases = [_with_defaults(case, sampling is not None) for case in cases]
    _read_choices(cases)
    done = count(1)

    def tick() -> None:
        on_run(next(done))

    rows = tuple(_averaged(case, sampling, tick) if sampling else _single(case, tick) for case in cases)
    tol = None if "tol" in cases[0].choices else cases[0].value("tol")
    return Comparison(rows, sampling.box if sampling else None, tol)


def _sampling(starts: int | None, box: Any, jobs: int | None) -> Sampling | None:
    if starts is None:
        if box is not None:
            raise InputError("box: goes with starts, the number of random starts")
        return None
    with located("starts"):
        starts = whole_number(1, limits.RANDOM_STARTS)(starts)
    with located("jobs"):
        jobs = whole_number(1, _MOST_JOBS)((os.cpu_count() or 1) if jobs is None else jobs)
    with located("box"):
        if len(ends := read_list(DEFAULT_BOX if box is None else box)) != 2 or compare(*ends) > 0:
            raise InputError("expected the least and the greatest value of a coordinate, as in 0, 2")
    return Sampling(starts, ends, jobs)


def _with_defaults(case: Variant, random_starts: bool) -> Variant:
    """Counts of steps say something only if the runs go on to a tolerance."""
    settings = dict(case.settings)
    if not {"tol", "steps", "alphas"} & set(settings):
        settings["tol"] = Setting(DEFAULT_TOLERANCE, "tol")
    if random_starts:
        if "x0" in case.choices or "bracket" in settings:
            raise InputError("starts: random starts cannot go with a bracket or a varied x0")
        settings.setdefault("x0", Setting(0, "x0"))
    return replace(case, settings=settings)


def _read_choices(cases: Sequence[Variant]) -> None:
    """Find a faulty value in the last row before the long runs of the first."""
    holders = {choice: case for case in cases for choice in case.choices.items()}
    for (key, _), case in holders.items():
        case.value(key)


def _single(case: Variant, tick: Callable[[], None]) -> Row:
    run = run_problem(case.problem())
    x, f, gnorm = (run.value(name, run.steps) for name in ("x", "f", "gnorm"))
    ending = Ending(x, f, gnorm, observed_speed(run), run.stop, run.settled, run.problem.digits)
    tick()
    return Row(case.choices, describe_method(run.problem), (tally_of(run),), ending)


def _averaged(case: Variant, sampling: Sampling, tick: Callable[[], None]) -> Row:
    began = time.process_time()
    problem, tallies = case.problem(), []
    for tally in sampled(case, problem, sampling, time.process_time() - began):
        tallies.append(tally)
        tick()
    return Row(case.choices, describe_method(problem), tuple(tallies))
