"""Claims about runs in one small dimension: the method itself, run on unknowns.

Any real run is this general run, or its beginning if it stops early, provided that every test of the method comes
out the same way for all values. That is shown here at each test, and otherwise the attempt is given up.
"""

from itertools import product
from typing import Any

from exactopt.arithmetic.operations import inner, is_zero
from exactopt.claims.proving.coordinates import Coordinates
from exactopt.claims.proving.fractions import Budget, RationalFunction, Ring, TooHard
from exactopt.claims.runs import problem_of, quantity, with_differences
from exactopt.claims.statement import DISTINCT, HESSIAN, LINEAR_PART, START, STEPS, Claim
from exactopt.claims.testing.search import Search
from exactopt.errors import Undefined
from exactopt.methods import point
from exactopt.methods.directions.descent import SLOPED
from exactopt.methods.events import Breakdown
from exactopt.methods.formulas import Condition
from exactopt.methods.line_searches.exact import CURVES_UP
from exactopt.methods.registry import METHODS
from exactopt.methods.work import Work
from exactopt.problems.problem import Problem
from exactopt.terms.tree import Symbol, Term


class _GeneralRun(Work):
    def __init__(self, problem: Problem, ring: Ring) -> None:
        super().__init__(problem)
        self.ring = ring
        # A run that goes on has met no zero gradient, so no factor of these gradients' squared lengths is zero.
        self.nonzero: list[Any] = []

    def run(self) -> None:
        self.rules |= {"f": point.VALUE}
        self.give(point.START, self.problem.x0)
        self.let(point.GRADIENT)
        steps = METHODS[self.problem.method].steps(self)
        next(steps)
        while not is_zero(gradient := self.value("g", self.k)):
            if self.k == self.problem.size:
                raise TooHard
            self.nonzero += _upper_factors(self.ring.of(inner(gradient, gradient)))
            next(steps)
            self.advance()

    def test(self, condition: Condition) -> bool:
        """Where gᵀp is not zero, nor is p, and so pᵀAp > 0."""
        slope = self.ring.of(inner(self.value("g", self.k), self.value("p", self.k)))
        if condition in (SLOPED, CURVES_UP) and slope and all(part in self.nonzero for part in _upper_factors(slope)):
            return True
        raise TooHard


def _upper_factors(value: RationalFunction) -> list[Any]:
    return [factor for factor, _ in value.top.factor()[1]]


class RunCoordinates(Coordinates):
    def __init__(self, claim: Claim, budget: Budget, groups: tuple[int, ...], search: Search) -> None:
        super().__init__(claim, budget, groups, search)
        self._counts: dict[Symbol, int] = {}
        self.runs: dict[str, Work] = {ending: self._run(method) for ending, method in claim.methods.items()}

    def _run(self, method: str) -> Work:
        # Unknowns have no larger of two, and a general first matrix outgrows every budget.
        if self.claim.choices.get("beta") == "pr+" or self.claim.first_matrix:
            raise TooHard
        try:
            work = with_differences(_GeneralRun(problem_of(self.claim, method, self._given_value), self.ring))
            work.run()
        except (Breakdown, Undefined):
            raise TooHard from None
        return work

    def _given_value(self, term: Term) -> Any:
        if isinstance(term, Symbol) and term in (HESSIAN, LINEAR_PART, START):
            return self.general[term]
        if (constant := self.value(term).constant) is None:
            raise TooHard
        return constant

    def given(self, name: Symbol) -> Any:
        if name in self._counts:
            return self.ring.of(self._counts[name])
        if name in self.general or name.index is None:
            return super().given(name)
        if (index := self.value(name.index).constant) is None or index.q != 1:
            raise TooHard
        return quantity(self.runs, name.name, int(index.p))

    def holds(self) -> bool:
        """For every choice of the indices, and for every number of steps at which a real run may stop."""
        names = [*self.claim.indices, *([STEPS] if STEPS in self.claim.mentioned else [])]
        last, always = max(run.k for run in self.runs.values()), list(self.facts)
        for choice in product(range(last + 1), repeat=len(names)):
            self._counts = dict(zip(names, choice, strict=True)) | {DISTINCT: len(self.groups)}
            self.facts, self.values, self.needs = list(always), {}, set()
            try:
                if not super().holds():
                    return False
            except Undefined:
                continue
        return True
