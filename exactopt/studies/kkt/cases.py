"""One case of the KKT conditions: some inequalities have positive multipliers, and the others have none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy

from exactopt.algebra.systems.elimination import eliminate
from exactopt.algebra.systems.solutions import Solution, SolutionSet
from exactopt.algebra.systems.solving import is_same_point, solve_system
from exactopt.arithmetic.factoring import factors_of
from exactopt.arithmetic.feasibility import Sign, is_feasible
from exactopt.arithmetic.matrices import Value, vector
from exactopt.arithmetic.operations import entries
from exactopt.arithmetic.scalars import ONE, ZERO, Scalar, precision
from exactopt.errors import Undefined, Unsettled
from exactopt.problems.objectives import Smooth
from exactopt.studies.findings import MAXIMUM, MINIMUM, Candidate, Family, KktCase, Point
from exactopt.studies.kkt.programme import Programme, certain
from exactopt.studies.kkt.second_order import kkt_point
from exactopt.studies.landscape import Landscape
from exactopt.studies.places import Place
from exactopt.studies.searching import proved_points
from exactopt.terms.tree import Relation, Term, integer, rewrite

_ZERO = integer(0)


@dataclass
class Outcome:
    """A case as it is being worked, with the KKT points that it gives."""

    case: KktCase
    points: list[Point] = field(default_factory=list)
    assumed: list[Any] = field(default_factory=list)


def solve_case(programme: Programme, binding: tuple[int, ...], centre: Value, digits: int) -> Outcome:
    return _Solver(programme, binding, centre, digits).outcome


class _Solver:
    """The case's equations say that the Lagrangian of its active constraints is stationary."""

    def __init__(self, programme: Programme, binding: tuple[int, ...], centre: Value, digits: int) -> None:
        self.programme, self.binding = programme, binding
        self.active = sorted(programme.equalities + binding)
        self.idle = [index for index in programme.inequalities if index not in binding]
        whole, zeros = programme.whole.objective, dict[Term, Term]({programme.names[i]: _ZERO for i in self.idle})
        unknowns = whole.variables[: programme.size] + tuple(programme.names[index] for index in self.active)
        self.own = own = Landscape(Smooth(rewrite(whole.term, zeros.get), unknowns, whole.parameters))
        self.outcome = Outcome(self._worked())
        self._tried: set[frozenset[Any]] = set()
        self._solve(frozenset())
        if not self.outcome.case.solved and not whole.parameters:
            with precision(2 * (digits := digits // 2 + 10) + 10):
                for values in proved_points(own.objective, vector(entries(centre) + [ONE] * len(self.active)), digits):
                    self._judge(Solution(values))

    def _worked(self) -> KktCase:
        own, programme = self.own, self.programme
        shown = (*programme.partial_terms(self.active), *(programme.terms[index] for index in self.active))
        try:
            steps, left = eliminate(own.gradient, own.variables, keep_last=True)
        except Undefined:
            return KktCase(self.binding, shown)
        names = {symbol: name for name, symbol in own.names.items()}
        solved = tuple((names[unknown], own.term(value)) for unknown, value in steps)
        return KktCase(self.binding, shown, solved, tuple(own.term(_as_by_hand(equation)) for equation in left))

    def _update(self, **changes: Any) -> None:
        self.outcome.case = replace(self.outcome.case, **changes)

    def _solve(self, added: frozenset[Any]) -> None:
        if added in self._tried:
            return
        self._tried.add(added)
        programme, own = self.programme, self.own
        wanted = [*programme.landscape.wanted, *(programme.functions[index] for index in self.idle)]
        found = solve_system([*own.gradient, *sorted(added, key=sympy.default_sort_key)], own.variables, wanted)
        self.outcome.assumed += found.assumed
        if found.unsolved:
            self._update(solved=False)
        for solution in found.points:
            repeats, is_all = programme.unrolled(solution, own.variables)
            self._update(solved=self.outcome.case.solved and is_all)
            for repeat in repeats:
                self._judge(repeat)
        for each in found.sets:
            for more in self._narrowed(each):
                self._solve(added | {*each.equations, more})

    def _judge(self, solution: Solution) -> None:
        try:
            self._add(solution)
        except Unsettled:
            self._update(solved=False)

    def _add(self, solution: Solution) -> None:
        programme, outcome = self.programme, self.outcome
        if (place := self.own.confirmed(solution)) is None:
            return
        place.values |= {programme.names[index]: ZERO for index in self.idle}
        values = tuple(place.values[name] for name in programme.whole.objective.variables)
        x, multipliers = values[: programme.size], values[programme.size :]
        if not solution.periods and any(is_same_point(x, other.x) and not other.provided for other in outcome.points):
            return
        fault = self._bad_multiplier(place) or programme.violated(self.idle, solution, place)
        f = programme.landscape.height(solution, place)
        if fault is None:
            slacks = {index: programme.slack(index, solution, place) for index in self.idle}
            touching = [index for index, slack in slacks.items() if slack == 0]
            point = Point(x, f, "", "", polynomials=self.own.polynomials(solution)[: programme.size])
            point = replace(point, periods=tuple(period[: programme.size] for period in solution.periods))
            outcome.points.append(point := kkt_point(programme, place, point, self.active, touching))
            # One more active constraint could bar the way down, or the way up.
            for slack in slacks.values() if point.kind not in (MINIMUM, MAXIMUM) else ():
                place.assume_not_zero(slack)
        outcome.assumed += place.assumed
        self._update(candidates=(*outcome.case.candidates, Candidate(x, multipliers, f, fault, place.conditions)))

    def _bad_multiplier(self, place: Place) -> tuple[Term, Scalar] | None:
        """One that is negative, or else one that is zero. Those that depend on the parameters become conditions."""
        names = (self.programme.names[index] for index in self.binding)
        pairs = [(name, certain(place.values[name], place, name)) for name in names]
        for name, value in sorted(pairs, key=lambda pair: pair[1] == 0):
            if len(place.signs(value)) == 1:
                place.assume_not_zero(value)
            if not place.require(value, ">"):
                return name, value
        return None

    def _narrowed(self, found: SolutionSet) -> Iterator[Any]:
        """Record a set of solutions, or else give the equations with which to solve it again, one at a time."""
        programme, case = self.programme, self.outcome.case
        given = [*(Sign(equation, "==") for equation in found.equations), *self.own.domain]
        given += [Sign(programme.multipliers[index], ">") for index in self.binding]
        given += [Sign(programme.functions[index], "<=") for index in self.idle]
        terms, turns = self.own.written(found.equations)
        if (is_inhabited := is_feasible(given)) is False:
            self._update(refused=(*case.refused, Family(terms, turns=turns)))
        elif unsure := self._loose_multipliers(found):
            # The same points have multipliers of which one more is zero (Carathéodory's theorem).
            self._update(covered=True)
            yield from (programme.multipliers[index] for index in unsure if index in programme.equalities)
        elif forced := self._forced(found, given):
            yield forced[0]
        else:
            conditions = [Relation(">", programme.names[index], _ZERO) for index in self.binding]
            conditions += [programme.constraints[index] for index in self.idle]
            level = self.own.level(programme.landscape.f, found.equations)
            is_sure = bool(is_inhabited) and not self.own.objective.parameters
            family = Family(terms, f=level, inhabited=is_sure, turns=turns, conditions=tuple(conditions))
            if family not in case.families:
                self._update(families=(*case.families, family))

    def _loose_multipliers(self, found: SolutionSet) -> list[int]:
        """Those that are not zero already, if their constraints' gradients are dependent all over the set."""
        programme, given = self.programme, [Sign(equation, "==") for equation in found.equations]
        loose = [i for i in self.active if is_feasible([*given, Sign(programme.multipliers[i], "!=")]) is not False]
        is_dependent = loose and is_feasible([*given, Sign(programme.dependence(loose), "!=")]) is False
        return loose if is_dependent else []

    def _forced(self, found: SolutionSet, given: Sequence[Sign]) -> list[Any]:
        """The other inequalities that leave no room on the set, and so cut it down."""
        on_set = [Sign(equation, "==") for equation in found.equations]
        return [
            c
            for c in (self.programme.functions[index] for index in self.idle)
            if is_feasible([*given, Sign(c, "<")]) is False and is_feasible([*on_set, Sign(c, "!=")])
        ]


def _as_by_hand(equation: Any) -> Any:
    """In factors if it is a polynomial that has several, and otherwise term by term."""
    powers = [times for base, times in factors_of(equation) if base.free_symbols]
    return equation if powers and min(powers) > 0 and sum(powers) > 1 else equation.expand()
