"""Whether two sides agree, by exact evaluation at random points in more than one dimension. That is no proof."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import field
from itertools import islice, tee

from flint import arb

from exactopt.algebra.context import Context, Premise, Property
from exactopt.algebra.draws import SMALL, Powers, powers_in
from exactopt.algebra.instances import Instance, sides
from exactopt.algebra.letters import IDENTITY, family, names
from exactopt.algebra.links import Link, customary, occasional, readings
from exactopt.algebra.outcomes import Comparison, Counterexample, Mending, Outcome, Reason
from exactopt.algebra.points import Budget, OutOfWork, Point
from exactopt.algebra.repairs import Repair, Slip, is_copy, smallest_repair, summands
from exactopt.algebra.sampling import Sampler
from exactopt.algebra.shapes import SCALAR, is_bare_zero, shape_of
from exactopt.arithmetic.matrices import RationalMatrix
from exactopt.arithmetic.operations import entries, is_exact, is_zero
from exactopt.arithmetic.scalars import ZERO, precision
from exactopt.errors import LimitError, ShapeError, Undefined
from exactopt.records import cached_property, record, replace
from exactopt.terms.evaluation import relation_holds
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Number,
    Power,
    Product,
    Symbol,
    Term,
    as_integer,
    children,
    symbols,
    walk,
)

MOST_NODES = 15_000
_DIGITS = 100
_HEIGHT = 50
_LARGEST_SIZE = 5
# A rational identity needs few trials. One with branches, as |a| has, or an inequality needs many.
_TRIALS, _BRANCHING_TRIALS, _INEQUALITY_TRIALS = 3, 8, 16
_SPARE_DRAWS, _PATIENCE = 30, 6
_D = Symbol("d")


def compare(
    left: Term, right: Term, context: Context | None = None, operator: str = "==", *, mend: Mending | None = None
) -> Comparison:
    """Try left `operator` right, where the operator is ==, <, <=, > or >=. `right` is the side just written.

    With `mend`, an equation that differs, or whose right side is ill shaped, gets the smallest repair of that side.
    """
    budget, links = Budget(MOST_NODES), readings(left, right, context or Context())
    if (link := next(links, None)) is None:
        return Comparison(Outcome.UNDECIDED, reason=Reason.ILL_SHAPED)
    trials = _Trials(link, operator, budget)
    result = Comparison(Outcome.UNDECIDED, reason=Reason.TOO_HARD if link.well_formed else Reason.ILL_SHAPED)
    with suppress(OutOfWork), precision(_DIGITS):
        if link.well_formed:
            if agreement := trials.agreement() or trials.agreement_if():
                return agreement
            for other in links:
                if other.well_formed and (agreement := _Trials(other, operator, budget).agreement()):
                    return replace(agreement, outcome=Outcome.AGREE_IF)
            result = trials.disagreement()
        if mend and operator == "==" and (result.outcome == Outcome.DIFFER or not link.well_formed):
            return replace(result, repair=trials.repair(mend))
    return result


def agreement(
    left: Term, right: Term, context: Context, budget: Budget, *, is_zero_meant: bool = False
) -> Comparison | None:
    """A quick answer, in the likeliest reading and with no more than the customary hypotheses. Raises OutOfWork.

    It has a `reason` if it may cite more premises than it needs.
    """
    if (link := next(readings(left, right, context), None)) is None or not link.well_formed:
        return None
    with precision(_DIGITS):
        return _Trials(link, "==", budget).likely_agreement(is_zero_meant)


def likely_repair(left: Term, right: Term, context: Context, budget: Budget) -> Repair | Reason | None:
    """The repair of a step, before anything has shown that it needs one, or why none was sought. Raises OutOfWork."""
    if (link := next(readings(left, right, context), None)) is None or not link.well_formed:
        return Reason.ILL_SHAPED
    with precision(_DIGITS):
        trials = _Trials(link, "==", budget)
        return trials.obstacle() or (None if trials.holds() else trials.repair(Mending.STEP))


def _holds(point: Point, left: Term, operator: str, right: Term) -> bool:
    first, second = point.value(left), point.value(right)
    if operator == "==" and type(first) is type(second) is RationalMatrix and first.shape == second.shape:
        return first == second
    gap = point.gap(left, right)
    if not is_exact(gap) and is_zero(gap) and any(entry.rad() > arb(10) ** -15 for entry in entries(gap)):
        raise Undefined("rounding leaves it open")
    return is_zero(gap) if operator == "==" else relation_holds(operator, gap, ZERO)


@record(eq=False, frozen=False)
class _Trials:
    link: Link
    operator: str
    budget: Budget
    _most_trials: int | None = None
    _results: dict[tuple[Instance, ...], bool | Reason] = field(default_factory=dict)
    _samplers: dict[tuple[Instance, ...], Sampler] = field(default_factory=dict)
    # Points that meet equations are dear, so a repair is sought at those of the trial.
    _drawn: dict[Sampler, Iterator[Point]] = field(default_factory=dict)
    # For each success, the premises that shaped its points, and all that those points met.
    _passed: list[tuple[set[Instance], set[Instance]]] = field(default_factory=list)

    def agreement(self) -> Comparison | None:
        every = self.link.instances
        if self._result(()) is True:
            return self._agreed(())
        if (result := self._result(every)) is True:
            return self._agreed(every)
        # Hypotheses that cannot be met together may do one at a time.
        for premise in _premises(every) if result else ():
            if self._result(own := tuple(each for each in every if each.premise is premise)) is True:
                return self._agreed(own)
        return None

    def likely_agreement(self, is_zero_meant: bool) -> Comparison | None:
        every = self.link.instances
        if not self.holds():
            return None
        # Stale hypotheses that contradict each other force a zero, and then anything agrees.
        may_vanish = (
            is_zero_meant or is_bare_zero(self.link.right) or all(isinstance(each.fact, Property) for each in every)
        )
        points = () if may_vanish else islice(self.points(self.strictest, self.link.left), 1)
        if any(is_zero(point.value(self.link.left)) for point in points):
            return None
        # The sides agree. What is left is to name the premises that they need, and there a rare fluke does no harm.
        self._most_trials, enough = 1 if self.wanted == _TRIALS else None, self.strictest
        with suppress(OutOfWork):
            enough = next(chosen for chosen in ((), every, enough) if self._result(chosen) is True)
            return self._agreed(enough)
        return replace(self._outcome(enough), reason=Reason.TOO_HARD)

    def agreement_if(self) -> Comparison | None:
        extras: list[list[Premise]] = [[]]
        if self.operator == "==" and self._result(self.link.instances) is False:
            extras += occasional(self.link)
        for extra in extras:
            # An orthogonal matrix is not to be symmetric as well.
            special = {premise.letter for premise in extra if isinstance(premise, Property)}
            usual = [each for each in self._usual if special.isdisjoint(sides(each.fact))]
            every = (*self.link.instances, *usual, *(Instance(premise, premise) for premise in extra))
            if self._result(every) is True:
                return self._agreed(every)
        return None

    def holds(self) -> bool:
        return self._result(self.strictest) is True

    def obstacle(self) -> Reason | None:
        result = self._result(self.strictest)
        return result if isinstance(result, Reason) else self._doubt()

    def disagreement(self) -> Comparison:
        if reason := self.obstacle():
            return Comparison(Outcome.UNDECIDED, shapes=self.link.shapes, reason=reason)
        left, right = self.link.left, self.link.right
        for point in self._from_small_to_large(self.strictest):
            with suppress(Undefined, LimitError):
                if not _holds(point, left, self.operator, right):
                    values = {str(unknown): value for unknown, value in {**point.used, **point.fixed}.items()}
                    example = Counterexample(values, point.value(left), point.value(right))
                    return Comparison(Outcome.DIFFER, _premises(self.link.instances), (), self.link.shapes, example)
        raise AssertionError("the failed trial is among the points")

    def repair(self, mending: Mending) -> Repair | None:
        """One that needs no customary hypothesis is better than one that does."""
        found = self._repair(mending, self.strictest)
        if found is None or self.strictest == self.link.instances:
            return found
        mended = _Trials(replace(self.link, right=found.term), self.operator, self.budget)
        return (
            found
            if mended._result(self.link.instances) is True
            else self._repair(mending, self.link.instances) or found
        )

    def _repair(self, mending: Mending, chosen: tuple[Instance, ...]) -> Repair | None:
        left, right = self.link.left, self.link.right
        # A letter that comes from nowhere is being defined or solved for, unless it is there to cancel.
        known = {
            name.name for name in names(left, *(side for each in self.link.instances for side in sides(each.fact)))
        }
        written = Counter(
            name.name for node in walk(right) if isinstance(node, Symbol | Call) for name in names(node)[:1]
        )
        new = set(written) - known - {IDENTITY.name}
        if any(written[name] == 1 for name in new):
            return None
        points = list(islice(self.points(chosen, left), self.wanted))
        # Many an edit gives 0, so that it fits tells nothing.
        if len(points) < self.wanted or is_zero(points[0].value(left)):
            return None

        def fits(edited: Term) -> bool:
            return all(_holds(point, left, "==", edited) for point in points)

        lost = summands(left) if len(summands(left)) > 1 else []
        slips = frozenset(Slip) if self.link.well_formed else {Slip.TRANSPOSE}
        found = smallest_repair(right, fits, symbols(left), lost_terms=lost, slips=slips)
        if found is None or not new <= {name.name for name in names(found.term)}:
            return None
        return None if mending == Mending.STEP and is_copy(left, found.term) else found

    @cached_property
    def _usual(self) -> tuple[Instance, ...]:
        return tuple(Instance(premise, premise) for premise in customary(self.link, self.operator))

    @cached_property
    def strictest(self) -> tuple[Instance, ...]:
        """A counterexample should meet the customary hypotheses too, where the stated ones allow that."""
        every = (*self.link.instances, *self._usual)
        return self.link.instances if self._result(every) == Reason.UNMET else every

    @cached_property
    def _nodes(self) -> list[Term]:
        terms = (self.link.left, self.link.right, *(side for each in self.link.instances for side in sides(each.fact)))
        return [node for term in terms for node in walk(term)]

    @cached_property
    def _applied(self) -> list[Term]:
        return [node for node in self._nodes if type(node) in (Power, Function, Array)]

    @cached_property
    def wanted(self) -> int:
        if self.operator != "==":
            return _INEQUALITY_TRIALS
        return _BRANCHING_TRIALS if any(map(self._branches, self._applied)) else _TRIALS

    def _branches(self, node: Term) -> bool:
        """Whether it is a choice, or the size or root of a number."""
        if isinstance(node, Function) and node.name in ("min", "max", "norm1", "norminf"):
            return True
        is_root = isinstance(node, Power) and as_integer(node.exponent) is None
        if is_root or (isinstance(node, Function) and node.name in ("abs", "norm", "sqrt")):
            with suppress(ShapeError):
                inside = children(node)[0]
                return any(shape_of(part, self.link.shapes) == SCALAR for part in (inside, *symbols(inside)))
        return False

    @cached_property
    def _powers(self) -> Powers:
        return powers_in(self._applied)

    @cached_property
    def _written_size(self) -> int:
        return max(
            (max(len(node.rows), len(node.rows[0])) for node in self._applied if isinstance(node, Array)), default=0
        )

    def _sampler(self, chosen: tuple[Instance, ...]) -> Sampler:
        if chosen not in self._samplers:
            self._samplers[chosen] = Sampler(
                [each.fact for each in chosen], self.link.shapes, self._powers, self.budget
            )
        return self._samplers[chosen]

    def points(self, chosen: tuple[Instance, ...], *defined: Term) -> Iterator[Point]:
        """Points in general position, with room for the equations, at which these terms have values."""
        sampler = self._sampler(chosen)
        size = self._written_size or min(max(3, len(sampler.equations) + 2), _LARGEST_SIZE)
        drawn = self._drawn.get(sampler) or sampler.points(size, _HEIGHT, self.wanted + _SPARE_DRAWS)
        self._drawn[sampler], points = tee(drawn)
        for point in points:
            with suppress(Undefined, LimitError):
                for term in defined:
                    point.value(term)
                yield point

    def _from_small_to_large(self, chosen: tuple[Instance, ...]) -> Iterator[Point]:
        sampler = self._sampler(chosen)
        for size, height in ((2, 1), (2, 2), (2, SMALL), (3, 2)):
            yield from sampler.points(self._written_size or size, height, 6)
        yield from self.points(chosen)

    def _result(self, chosen: tuple[Instance, ...]) -> bool | Reason:
        if (result := self._results.get(chosen)) is None:
            is_shown = any(least <= set(chosen) <= most for least, most in self._passed)
            result = self._results[chosen] = is_shown or self._tried(chosen)
        return result

    def _tried(self, chosen: tuple[Instance, ...]) -> bool | Reason:
        passed, reason, sampler = 0, Reason.UNMET, self._sampler(chosen)
        for number, point in enumerate(self.points(chosen)):
            if number == _PATIENCE and not passed:
                break
            try:
                if not _holds(point, self.link.left, self.operator, self.link.right):
                    return False
            except ShapeError:
                return Reason.UNDEFINED
            except (Undefined, LimitError):
                reason = Reason.UNDEFINED
                continue
            if (passed := passed + 1) == (self._most_trials or self.wanted):
                self._passed.append(({each for each in chosen if not sampler.is_idle(each.fact)}, set(chosen)))
                return True
        return reason

    def _agreed(self, chosen: tuple[Instance, ...]) -> Comparison:
        for premise in reversed(_premises(chosen)):
            if self._result(fewer := tuple(each for each in chosen if each.premise is not premise)) is True:
                chosen = fewer
        return self._outcome(chosen)

    def _outcome(self, chosen: tuple[Instance, ...]) -> Comparison:
        stated = _premises([each for each in chosen if each in self.link.instances])
        assumed = _premises([each for each in chosen if each not in self.link.instances])
        return Comparison(Outcome.AGREE_IF if assumed else Outcome.AGREE, stated, assumed, self.link.shapes)

    def _doubt(self) -> Reason | None:
        """Why a failed trial may be no counterexample."""
        if not self.link.complete:
            return Reason.UNMET
        # A decimal such as 0.5 or 0.25 is taken at its word.
        if any(isinstance(node, Number) and (node.place or 0) < -1 and node.value.q > 8 for node in self._nodes):
            return Reason.ROUNDED
        multipliers = (factor for node in self._nodes if isinstance(node, Product) for factor in node.factors[:-1])
        if _D in multipliers and self.link.shapes[family(_D)] == SCALAR and len(set(self.link.shapes.values())) > 1:
            return Reason.DIFFERENTIAL
        shapes = {(name.name, self.link.shapes[family(name)]) for name in names(self.link.left, self.link.right)}
        return Reason.ENTRIES if len(shapes) > len(dict(shapes)) else None


def _premises(chosen: Sequence[Instance]) -> tuple[Premise, ...]:
    return tuple({id(each.premise): each.premise for each in chosen}.values())
