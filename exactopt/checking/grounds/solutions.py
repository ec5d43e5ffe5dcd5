"""A stated solution, be it a number, a list or a tuple, is put back into its equations."""

from collections.abc import Sequence

from flint import fmpq

from exactopt.arithmetic.matrices import Value, vector
from exactopt.arithmetic.operations import as_column, entries, is_zero
from exactopt.checking.closeness import distance, equal, matched, stands_for, within
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.solving.rows import (
    TACIT,
    Mood,
    Origin,
    Row,
    goes_on,
    has_plain_words,
    known_value,
    mood_of,
    progress_in,
)
from exactopt.checking.solving.scalars import letter_of
from exactopt.checking.solving.stationarity import problem_in
from exactopt.checking.solving.supports import (
    Pool,
    Rows,
    has_decimals,
    letters_of,
    premises_of,
    rows_in,
    solved,
    trimmed,
)
from exactopt.checking.text import cues, equation_cues, letters
from exactopt.checking.text.letters import derivative_of
from exactopt.checking.text.roles import is_whole
from exactopt.checking.text.spelling import readable
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Symbol, as_integer

_MOST_IDLE, _FARTHEST = 2, 10
_ROUNDED_ON_THE_WAY = fmpq(1, 25)


def solution(calculation: Calculation, facts: Facts) -> Evidence | None:
    mood, last = mood_of(calculation.chain, facts), progress_in(facts)
    # "The slope is zero when x = 1" states a solution, but "If x = 1" opens a case.
    is_in_passing = last.is_in_sentence(calculation.chain)
    if mood is Mood.SUPPOSED and (last.idle or last.mood is Mood.SUPPOSED or not is_in_passing):
        return None
    rows = rows_in(facts)
    if not (unknowns := _unknowns(calculation, letters_of(rows), facts)):
        return None
    return _Claim(calculation, unknowns, Pool(rows, frozenset(unknowns), facts, facts.world), facts).evidence()


def _unknowns(calculation: Calculation, used: frozenset[Symbol], facts: Facts) -> tuple[Symbol, ...]:
    """The letter for each entry, or the one letter of which all are values. x₁ may be the first root for x."""
    names, count = tuple(map(letter_of, calculation.chain.names)), len(entries(calculation.written.value))
    if len(names) == count or (calculation.side.members and len(names) == 1):
        unindexed = tuple(Symbol(name.name) for name in names if as_integer(name.index) is not None)
        return next((each for each in (names, unindexed) if len(set(each)) == len(names) and set(each) <= used), ())
    own = facts.formulas(facts.objective)[:1] if facts.objective else ()
    if len(names) > 1 or names[0].index is not None or calculation.side.members:
        return ()
    numbered = functions.numbered(names[0].name, count)
    is_point = own and names[0].name in ("x", "X", "P", *(name.name for name in own[0].arguments[:1]))
    spelt = (numbered, own[0].coordinates if is_point else ())
    return next((each for each in spelt if len(each) == count and set(each) <= used), ())


@record()
class _Claim:
    calculation: Calculation
    unknowns: tuple[Symbol, ...]
    pool: Pool
    facts: Facts

    @cached_property
    def _written(self) -> Value:
        return as_column(self.calculation.written.value)

    def evidence(self) -> Evidence | None:
        return self._repeated_slip() or self._solved()

    def _repeated_slip(self) -> Evidence | None:
        """A wrong value that is written again is the same slip."""
        known = known_value(self.unknowns[0], self.facts) if len(self.unknowns) == 1 else None
        if not (known and known.slips and self.facts.world.adopts(known) and equal(known.written, self._written)):
            return None
        return Evidence("equations", (known.written,), (known,), "as above", only_confirms=True)

    def _solved(self) -> Evidence | None:
        # A point must meet all its conditions at once, where a single value may come from some of them.
        whole = (*self.pool.conditions, *self._supposed) if len(self.unknowns) > 1 or self._supposed else ()
        whole = whole if self.pool.conditions and self._settles(whole) else ()
        whole = whole or self._back_substitution()
        if found := (self._agrees(whole) and whole) if whole else self.pool.support(self._agrees):
            return self._from((*found, *self._supposed), self._nearest((*found, *self._supposed)), only_confirms=True)
        if not (rows := whole or next(filter(self._settles, self.pool.witnesses()), tuple[Row, ...]())):
            return None
        is_announced = equation_cues.STATIONARY.search(self.calculation.chain.sentence)
        if all(row.origin is Origin.STATIONARY for row in rows) and problem_in(self.facts).is_free and not is_announced:
            return None
        expected = self._nearest(rows)
        rows = trimmed(rows, lambda fewer: self._settles(fewer) and equal(self._nearest(fewer), expected))
        if not self._is_meant(rows) or (has_decimals(rows) and within(self._written, expected, _ROUNDED_ON_THE_WAY)):
            return self._from(rows, expected, only_confirms=True)
        doubt = Premise(words="this is meant to solve them", standing=Standing.ASSUMED)
        return self._from(rows, expected, *[doubt] * (not self._is_sure(rows, expected)), only_confirms=False)

    def _from(self, rows: Rows, value: Value, *doubts: Premise, only_confirms: bool) -> Evidence:
        lead = f"solving for {', '.join(map(readable, self.unknowns))}"
        is_tacit = all(row.origin in (*TACIT, Origin.VALUE) for row in rows)
        evidence = Evidence("equations", (value,), (*premises_of(rows), *doubts), lead)
        # A method that needs one of several roots says which.
        has_choice = bool((variety := solved(rows)) and len(variety.solutions) > 1) and not self.pool.has_slips
        return replace(evidence, only_confirms=only_confirms, yields=is_tacit or has_choice, is_shown=True)

    def _nearest(self, rows: Rows) -> Value | None:
        variety = solved(rows)
        points = [
            [point[name] for name in self.unknowns]
            for point in (variety.solutions if variety else ())
            if all(name in point for name in self.unknowns)
        ]
        if not self.calculation.side.members:
            return min(map(_as_value, points), key=lambda point: distance(self._written, point), default=None)
        roots = [root for place, (root,) in enumerate(points) if not any(equal(root, old) for (old,) in points[:place])]
        found = matched(entries(self._written), roots)
        return _as_value(found) if len(found) == len(entries(self._written)) else None

    def _back_substitution(self) -> Rows:
        """One equation that leaves no choice, once the values that this sentence has just found are put in."""
        chain, last = self.calculation.chain, progress_in(self.facts)
        if not (goes_on(chain) and last.followed and last.is_in_sentence(chain)) or self.pool.has_slips:
            return ()
        rows = next(filter(self._settles, self.pool.witnesses()), tuple[Row, ...]())
        rows = trimmed(rows, self._settles)
        values = [row.premise.chain for row in rows if row.origin is Origin.VALUE]
        is_listed = all(each and each.sentence_number == chain.sentence_number for each in values)
        is_first = all(self.pool.last_solved < row.position for row in rows)
        is_open = is_first and not equation_cues.ALTERNATIVE.search(chain.sentence)
        is_one = bool(values) and len(rows) == len(values) + 1 and self._is_meant(rows)
        return rows if is_one and is_listed and is_open and not has_decimals(rows) else ()

    @cached_property
    def _supposed(self) -> Rows:
        """The value that the words "if λ = 1, then" have just set. The solution of another case will not do."""
        here, cases = self.facts.scope.position, self.facts.scope.cases
        if self._mood is not Mood.CONCLUDED or not cases:
            return ()
        near = (row for row in self.pool.values if here - row.position <= _MOST_IDLE)
        return tuple(row for row in near if row.premise.chain and row.premise.chain.head == cases[-1].about)

    def _agrees(self, rows: Rows) -> bool:
        if (value := self._nearest((*rows, *self._supposed))) is None:
            return False
        return stands_for(self.calculation.written, value, approximate=self.calculation.side.relation == "≈")

    def _settles(self, rows: Rows) -> bool:
        variety = solved(rows) if rows else None
        return bool(variety and variety.fixes(self.unknowns)) and self._nearest(rows) is not None

    @cached_property
    def _mood(self) -> Mood:
        return mood_of(self.calculation.chain, self.facts)

    def _is_meant(self, rows: Rows) -> bool:
        """Whether the value may be offered as a solution of these equations."""
        chain, last, name = self.calculation.chain, progress_in(self.facts), self.calculation.chain.names[0]
        if self._mood in (Mood.SUPPOSED, Mood.ADDED) or name.name in letters.COUNTERS[:3] or self._is_iterated():
            return False
        # α₁ is a root for α only if the equation stands just above it.
        is_renamed = name.index is not None and self.unknowns[0].index is None
        is_far = self.facts.scope.position - max(row.position for row in rows) > _MOST_IDLE
        if (is_renamed and is_far) or not self.pool.is_stationarity_meant(rows, chain):
            return False
        if not self.pool.is_current(rows, goes_back=goes_on(chain) and last.followed):
            return False
        written = [row for row in rows if row.origin not in TACIT]
        stated = (row.position for row in written if row.origin is not Origin.VALUE)
        gap = min((self.facts.scope.position - position for position in stated), default=0)
        if gap > _FARTHEST and not (last.followed and last.mention is last.chain and self._mood is Mood.CONCLUDED):
            return False
        # With no words, it may be one more equation of a list.
        is_next = goes_on(chain) and (last.followed or all(row.premise.chain is last.chain for row in written))
        return name.label in letters.OPTIMAL or (last.idle <= _MOST_IDLE and (self._mood is Mood.CONCLUDED or is_next))

    def _is_iterated(self) -> bool:
        """Where a method is run, a value of its variable is an approximation."""
        survey, name = self.facts.run.survey if self.facts.run else None, self.calculation.chain.names[0]
        if survey is None or self.calculation.chain.implied or name.label in letters.OPTIMAL:
            return False
        return name.name in survey.iterate_letters and bool(cues.methods_in(survey.example.text))

    def _is_sure(self, rows: Rows, expected: Value) -> bool:
        chain, last, problem = self.calculation.chain, progress_in(self.facts), problem_in(self.facts)
        if not all(row.polynomial.is_algebraic for row in rows) or equation_cues.MODULAR.search(chain.sentence):
            return False
        # After "s = 0 ⟹", the value comes from an equation in s.
        reason = last.chain.name if chain.implied and last.chain and last.chain.gives_value else None
        if reason and not derivative_of(reason).order and letter_of(reason) not in letters_of(rows):
            return False
        # The equations above may be alternatives too, and never have been meant to hold at once.
        if equation_cues.ALTERNATIVE.search(chain.before) and sum(row.origin is not Origin.VALUE for row in rows) > 1:
            return False
        is_counted = is_whole(self.calculation.side.term) and distance(self._written, expected) < 1
        if (is_counted and chain.after[:1].isalpha()) or not (
            has_plain_words(chain) or equal(self._written, -expected)
        ):
            return False
        latest = max(row.position for row in rows if row.origin is not Origin.VALUE)
        # Once an unknown is found, a new value may be its rounding, or a bound that it broke.
        is_summary = len(self.unknowns) > 1 and (problem.is_free or self.pool.has_conditions)
        is_next = goes_on(chain) and last.followed and not is_zero(self._written)  # a zero may open a case
        if self.pool.last_solved > latest and not (is_summary or is_next):
            return False
        if last.sign > latest and is_zero(self._written):
            return False
        if any(row.origin in TACIT for row in rows) and not any(row.origin is Origin.DERIVED for row in rows):
            return problem.is_free or (problem.has_only_equalities and (problem.is_lagrangian or problem.is_supplied))
        return last.idle <= _MOST_IDLE and (self._mood is Mood.CONCLUDED or not last.idle)


def _as_value(numbers: Sequence[Value]) -> Value:
    return vector(list(numbers)) if len(numbers) > 1 else numbers[0]
