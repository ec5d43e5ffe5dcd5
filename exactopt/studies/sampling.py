"""Runs from seeded random starts, on several cores when that pays."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from exactopt.arithmetic.scalars import Scalar
from exactopt.methods.run import Run, run_problem
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import Problem
from exactopt.problems.spectra import random_b, random_point
from exactopt.studies.cases import Variant
from exactopt.studies.isolation import isolated

COUNTS = ("steps", "f_calls", "gradient_calls", "hessian_calls")
# The pace is judged after the first span. A process pays for its start only if it gets the second span of work.
_TRIAL_SECONDS, _BATCH_SECONDS = 0.5, 6.0


@dataclass(frozen=True)
class Sampling:
    starts: int
    box: tuple[Scalar, ...]
    jobs: int


class Tally(NamedTuple):
    """What one run cost, in the order of `COUNTS`."""

    counts: tuple[int, ...]
    failed: bool


def tally_of(run: Run) -> Tally:
    return Tally((run.steps, *(run.calls[name] for name in ("f", "gradient", "hessian"))), run.failed)


def sampled(case: Variant, problem: Problem, sampling: Sampling, set_up: float = 0) -> Iterator[Tally]:
    """A tally for each start, in order. Runs are made here until their pace shows that other processes would pay.

    `set_up` is the seconds that it took to build the problem, which each of them must do again.
    """
    tallies = _tallies(case, problem, sampling, range(sampling.starts))
    yield next(tallies)  # its time includes imports and derivatives, so it says little about the pace
    began = time.process_time()
    for timed, tally in enumerate(tallies, start=1):
        yield tally
        spent, left = time.process_time() - began, range(timed + 1, sampling.starts)
        if sampling.jobs > 1 and spent > _TRIAL_SECONDS:
            batch = max(1, int(_BATCH_SECONDS * (1 + set_up) * timed / spent))
            if len(left) > batch:
                yield from in_parallel(case, sampling, left, batch)
                return


def in_parallel(case: Variant, sampling: Sampling, numbers: range, batch: int) -> Iterator[Tally]:
    """The same tallies from other processes, each of which gets about `batch` starts."""
    count = min(len(numbers), sampling.jobs * max(1, len(numbers) // (sampling.jobs * batch)))
    cuts = [len(numbers) * index // count for index in range(count + 1)]
    pool = ThreadPoolExecutor(sampling.jobs)
    try:
        batches = [pool.submit(isolated, _tallies, case, None, sampling, numbers[a:b]) for a, b in pairwise(cuts)]
        for future in batches:
            yield from future.result()[0]
    finally:
        pool.shutdown(cancel_futures=True)


def _tallies(case: Variant, problem: Problem | None, sampling: Sampling, numbers: range) -> Iterator[Tally]:
    """A start depends only on the seed and its number, so every case and every process sees the same ones."""
    problem, seed, redraws_b = problem or case.problem(), case.value("seed") or 0, isinstance(case.value("b"), str)
    for draw in (f"{seed} {number}" for number in numbers):
        if redraws_b and isinstance(objective := problem.objective, Quadratic):
            problem = replace(problem, objective=replace(objective, b=random_b(problem.size, draw)))
        yield tally_of(run_problem(replace(problem, x0=random_point(problem.size, draw, *sampling.box)), rerun=False))
