"""Testing a claim on seeded exact cases."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from flint import fmpq

from exactopt.algebra.kinds import entry_count, from_entries
from exactopt.arithmetic.matrices import Value, identity
from exactopt.arithmetic.operations import entries, shape, transpose
from exactopt.claims.statement import HESSIAN, LINEAR_PART, START
from exactopt.claims.testing.adjusting import meeting_assumptions
from exactopt.claims.testing.cases import ClaimEvaluator, Specimen

_SMALL_SIZES = (1,) * 12 + (2,) * 50 + (3,) * 8


class _Enough(BaseException):
    """Ends a search at once. Hypothesis would replay and shrink an ordinary exception."""


class Search:
    """Keeps the distinct cases that met the assumptions, and the first that broke the claim.

    The claim is `doubted` if z3 has found it false at a point that could not be confirmed.
    """

    def __init__(self, judge: ClaimEvaluator, seed: int) -> None:
        self.judge, self.seed = judge, seed
        self.counterexample: Specimen | None = None
        self.doubted = False
        self._tried: set[str] = set()
        self.sizes_met: list[int] = []

    def examine(self, case: Specimen) -> None:
        key = repr([case.size, *map(entries, case.values.values())])
        if key in self._tried:
            return
        self._tried.add(key)
        verdict = self.judge.verdict(case)
        if verdict:
            self.sizes_met.append(case.size)
        elif verdict is False and self.counterexample is None:
            self.counterexample = case

    def try_small_integers(self) -> None:
        """Most false claims fail here, and then the counterexample does not depend on Hypothesis's version."""
        dice, given, may_go_on = Random(self.seed), self.judge.claim.given, self.judge.allowance()
        for size in _SMALL_SIZES if self.judge.claim.has_dimension else [1] * len(_SMALL_SIZES):
            if self.counterexample or not may_go_on():
                return
            values = {name: _small_value(dice, kind, size) for name, kind in given.items()}
            self.examine(meeting_assumptions(self.judge, Specimen(size, values)))

    def try_problems(self, problems: Iterable[tuple[Value, Value]]) -> None:
        """Runs from the origin, each given by A and b. A first approximation that may be any starts as I."""
        dice, given, may_go_on = Random(self.seed), self.judge.claim.given, self.judge.allowance()
        for A, b in problems:
            if self.counterexample or not may_go_on():
                return
            size = shape(A)[0]
            values = {
                name: identity(size) if kind == "spd" else _small_value(dice, kind, size)
                for name, kind in given.items()
            }
            self.examine(Specimen(size, values | {HESSIAN: A, LINEAR_PART: b, START: b - b}))

    def sample(self, counts: Mapping[int, int]) -> None:
        """Try `counts[n]` cases of each dimension n, until one is a counterexample."""
        if self.counterexample:
            return
        from exactopt.claims.testing.sampling import cases

        may_go_on = self.judge.allowance()

        def visit(case: Specimen) -> None:
            self.examine(meeting_assumptions(self.judge, case))
            if self.counterexample or not may_go_on():
                raise _Enough

        claim = self.judge.claim
        with suppress(_Enough), _leaving_no_files():
            for size, count in counts.items() if claim.has_dimension else [(1, sum(counts.values()))]:
                _draw(cases(claim.given, size), count, self.seed + len(self._tried), visit)


def _small_value(dice: Random, kind: str, size: int) -> Value:
    if kind == "spd":
        root = _small_value(dice, "matrix", size)
        return transpose(root) * root + identity(size)
    return from_entries([fmpq(int(5 * dice.random()) - 2) for _ in range(entry_count(kind, size))], kind, size)


def _draw(strategy: Any, count: int, seed: int, visit: Callable[[Specimen], None]) -> None:
    import hypothesis

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategy)
    def test(case: Specimen) -> None:
        visit(case)

    test()


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Even without a database, Hypothesis writes a cache into the working folder."""
    from hypothesis.configuration import set_hypothesis_home_dir

    with TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            # Back to HYPOTHESIS_STORAGE_DIRECTORY, or else its default. It has no public way to ask for the last one.
            set_hypothesis_home_dir(None)
