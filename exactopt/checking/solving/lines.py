"""One line of equations as it is written: what it follows from, and the one edit that would mend it."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from exactopt.algebra.polynomials import Polynomial, fraction_of, polynomials_of
from exactopt.algebra.repairs import Repair, Slip, is_copy, smallest_repair
from exactopt.algebra.varieties import Solution
from exactopt.checking.facts.premises import Equation
from exactopt.checking.facts.view import AS_WRITTEN, TRUTH, Facts
from exactopt.checking.facts.worksheet import Worksheet
from exactopt.checking.literal import is_literal
from exactopt.checking.solving.rows import TACIT, Origin, Row
from exactopt.checking.solving.scalars import equation_of, in_scalars
from exactopt.checking.solving.supports import Pool, Rows, letters_of, solved
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.spelling import shown
from exactopt.errors import Undefined
from exactopt.reading.document import Side
from exactopt.records import cached_property, record
from exactopt.terms.tree import Group, Negation, Sum, Term

Goals = tuple[Polynomial, ...]


def may_give(rows: Rows, goal: Polynomial) -> bool:
    """Whether the goal holds in one of the cases that the rows leave open."""
    return goal.letters <= letters_of(rows) and bool((variety := solved(rows, goal)) and variety.allows(goal))


def must_give(rows: Rows, goal: Polynomial) -> bool:
    """Whether it holds in all of them, or comes of dividing one equation by a factor or taking its root."""
    if len(equations := [row for row in rows if row.origin is not Origin.VALUE]) == 1:
        return may_give(rows, goal) and (equations[0].origin is not Origin.SLACKNESS or len(rows) == 1)
    return goal.letters <= letters_of(rows) and bool((variety := solved(rows, goal)) and variety.implies(goal))


@record()
class Line:
    """`left` and `right` are the terms of two `sides` of the chain, and `rows` the equations in scope."""

    chain: Chain
    sides: tuple[Side, Side]
    left: Term
    right: Term
    rows: list[Row]
    facts: Facts

    @cached_property
    def goals(self) -> Goals:
        return equation_of(self.left, self.right, self.facts, self.chain)

    @cached_property
    def copies(self) -> list[Row]:
        return [row for row in self.rows if _is_copied(row, self.left, self.right)]

    @cached_property
    def others(self) -> list[Row]:
        return [row for row in self.rows if row not in self.copies]

    def support(self, goal: Polynomial, gives: Callable[[Rows, Polynomial], bool]) -> Rows | None:
        """Equations with no slip, if any will do."""
        true, own = (Pool(self.others, goal.letters, self.facts, world) for world in (TRUTH, AS_WRITTEN))
        pools = (true, own) if true.has_slips or self.facts.habits.rounds else (true,)
        return next(filter(None, (pool.support(lambda rows: gives(rows, goal)) for pool in pools)), None)

    def mended_at(self, solution: Solution) -> tuple[Term, Side] | None:
        """What a side that is a number should be, for the line to hold at a solution."""
        sides = in_scalars(self.left, self.right, self.facts)
        for formula, number, side in zip(sides or (), (self.right, self.left), self.sides[::-1], strict=False):
            if is_literal(number):
                with suppress(Undefined):
                    return shown(Worksheet(self.facts).value(formula, solution)), side
        return None

    def repair(
        self, sources: Rows, fits: Callable[[Goals], bool], slips: Sequence[Slip], lost: Sequence[Term] = ()
    ) -> tuple[Repair, Side] | None:
        """One edit of either side. The best leaves a line that is its source rearranged, and no multiple of it."""
        sides = in_scalars(self.left, self.right, self.facts)
        assert sides is not None
        left, right = sides
        gaps = {_gap(old.left, old.right) for row in sources if isinstance(old := row.premise, Equation)} - {None}
        # Two lines that differ in one sign are a system, but a constraint is written out again.
        is_restated = len(sources) == 1 and sources[0].origin is Origin.CONSTRAINT
        rivals = [row for row in self.rows if not (is_restated and row.origin is Origin.CONSTRAINT)]

        def mends(new_left: Term, new_right: Term) -> bool:
            goals = tuple(each for each in polynomials_of(new_left, new_right) or () if each.terms)
            return fits(goals) and not any(_is_copied(row, new_left, new_right) for row in rivals)

        def first(test: Callable[[Term, Term], bool]) -> tuple[Repair, Side] | None:
            for slip in slips:
                if found := smallest_repair(right, lambda new: test(left, new), lost_terms=lost, slips=(slip,)):
                    return found, self.sides[1]
                if found := smallest_repair(left, lambda new: test(new, right), lost_terms=lost, slips=(slip,)):
                    return found, self.sides[0]
            return None

        found = first(mends)
        return found and (first(lambda *pair: mends(*pair) and _gap(*pair) in gaps) or found)


def _gap(left: Term, right: Term) -> tuple[Polynomial, Polynomial] | None:
    return fraction_of(Sum((left, Negation(Group(right)))))


def _is_copied(row: Row, left: Term, right: Term) -> bool:
    old = row.premise
    if row.origin in TACIT or not isinstance(old, Equation):
        return False
    return any(is_copy(old.left, one) and is_copy(old.right, other) for one, other in ((left, right), (right, left)))
