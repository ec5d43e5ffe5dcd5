"""Which of the equations in scope a line may have come from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice

from exactopt.algebra.polynomials import Polynomial
from exactopt.algebra.varieties import Variety, variety_of
from exactopt.checking.facts.premises import Known, Premise
from exactopt.checking.facts.view import AS_WRITTEN, Facts, World
from exactopt.checking.literal import decimals_in
from exactopt.checking.solving.rows import TACIT, Origin, Row, last_solved, progress_in, value_rows, written_rows
from exactopt.checking.solving.scalars import MULTIPLIERS
from exactopt.checking.solving.stationarity import problem_in
from exactopt.checking.text import equation_cues
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import OPTIMAL
from exactopt.records import cached_property, record
from exactopt.terms.tree import Symbol

_MOST_ROWS, _MOST_TOGETHER, _MOST_TRIED = 14, 4, 40

Rows = tuple[Row, ...]
Letters = frozenset[Symbol]


def letters_of(rows: Iterable[Row]) -> Letters:
    return frozenset[Symbol]().union(*(row.letters for row in rows))


def premises_of(rows: Iterable[Row]) -> tuple[Premise, ...]:
    return tuple(dict.fromkeys(row.premise for row in rows))


def has_decimals(rows: Iterable[Row]) -> bool:
    sides = (side for row in rows if row.premise.chain for side in row.premise.chain.sides)
    return any(decimals_in(side.term) for side in sides if side.term)


def solved(rows: Iterable[Row], *beside: Polynomial) -> Variety | None:
    """None if the equations contradict each other, or are too hard."""
    variety = variety_of((row.polynomial for row in rows), beside)
    return None if variety is None or variety.is_empty else variety


def rows_in(facts: Facts) -> list[Row]:
    """Those that are written, the latest first, and then those that the problem implies."""
    return [*written_rows(facts), *problem_in(facts).rows]


@record()
class Pool:
    """The equations that bear on the `wanted` letters, with the slips that the `world` adopts."""

    everything: Sequence[Row]
    wanted: Letters
    facts: Facts
    world: World

    @cached_property
    def _connected(self) -> list[Row]:
        return list(islice(_reached(self.everything, self.wanted), 3 * _MOST_ROWS))

    @cached_property
    def rows(self) -> list[Row]:
        """Of several that say the same, the latest that has no slip."""
        kept: dict[Polynomial, Row] = {}
        reached = set(self._connected)
        for written in (each for each in self.everything if each in reached):
            row = written.mended if written.premise.slips and not self.world.adopts(written.premise) else written
            if row and (row.polynomial not in kept or (kept[row.polynomial].premise.slips and not row.premise.slips)):
                kept[row.polynomial] = row
        rows = list(kept.values())
        lasting = [row for row in rows if row.origin is Origin.CONSTRAINT or row.origin in TACIT]
        others = [row for row in rows if row not in lasting]
        return [*others[: max(_MOST_ROWS - len(lasting), _MOST_ROWS // 2)], *lasting[:_MOST_ROWS]]

    @cached_property
    def values(self) -> list[Row]:
        return value_rows(letters_of(self.rows) - self.wanted, self.facts, self.world)

    @cached_property
    def has_slips(self) -> bool:
        values = value_rows(letters_of(self._connected) - self.wanted, self.facts, AS_WRITTEN)
        return any(row.premise.slips for row in (*self._connected, *values))

    def support(self, test: Callable[[Rows], object]) -> Rows | None:
        """The first few equations that pass the test, with none to spare."""
        found = next(filter(test, self.candidates()), None)
        return found and trimmed(found, test)

    def candidates(self) -> Iterator[Rows]:
        if not self.wanted <= letters_of(self.rows):
            return
        yield from islice(self._small(), _MOST_TRIED)
        yield from filter(None, [tuple(row for row in self.rows if row.polynomial in self._of_the_problem)])
        # The latest equations make the present case, and those that were written first hold in every case.
        oldest = sorted(self.rows, key=lambda row: (row.origin in TACIT, row.position))
        for values in self._choices_of_values[:4]:
            if solved(whole := (*values, *self.rows)):
                yield whole
            else:
                yield from (self._agreeing(rows, values) for rows in (self.rows, oldest)[: 1 if values else 2])

    @cached_property
    def _of_the_problem(self) -> frozenset[Polynomial]:
        return frozenset(row.polynomial for row in problem_in(self.facts).rows)

    @cached_property
    def _choices_of_values(self) -> list[Rows]:
        """Some may be left over from another case."""
        values = tuple(self.values)
        zeros = tuple(row for row in values if len(row.polynomial.terms) == 1)
        return list(dict.fromkeys([(), values, zeros, values[:1], values[:2]]))

    def _small(self) -> Iterator[Rows]:
        """A letter that is not wanted must cancel, so two of the equations must have it."""
        bits = {letter: 1 << place for place, letter in enumerate(letters_of(self.rows))}
        masks = {row: sum(bits[letter] for letter in row.letters) for row in (*self.rows, *self.values)}
        wanted = sum(bits[letter] for letter in self.wanted)
        for size in range(1, _MOST_TOGETHER + 1):
            for rows in _choices(len(self.rows), size):
                once = twice = 0
                for mask in (masks[self.rows[place]] for place in rows):
                    once, twice = once | mask, twice | (once & mask)
                if wanted & ~once:
                    continue
                for values in dict.fromkeys(
                    tuple(row for row in choice if masks[row] & once) for choice in self._choices_of_values
                ):
                    if size == 1 or not once & ~(twice | wanted | sum(masks[row] for row in values)):
                        yield (*(self.rows[place] for place in rows), *values)

    def _agreeing(self, rows: Sequence[Row], values: Rows) -> Rows:
        """As many as agree with each other."""
        taken = values
        for row in islice(_reached(rows, self.wanted), _MOST_ROWS):
            taken = (*taken, row) if solved((*taken, row)) else taken
        return taken

    def witnesses(self) -> Iterator[Rows]:
        """Ever more of the latest equations, for as long as they agree, with the values that were found from them."""
        taken: Rows = ()
        written = [row for row in self.rows if row.origin not in TACIT]
        tacit = [row for row in self.rows if row.origin in TACIT]
        first = list(_reached(written, self.wanted))
        for row in (*first, *(each for each in _reached([*written, *tacit], self.wanted) if each not in first)):
            if not solved(taken := (*taken, row)):
                return
            values = tuple(each for each in self.values if each.letters <= letters_of(taken) and self._is_fresh(each))
            yield from [(*taken, *values)] * bool(values and solved((*taken, *values)))
            yield taken

    @cached_property
    def last_solved(self) -> int:
        """Where one of the wanted letters last got a value."""
        return max(last_solved(letter, self.facts) for letter in self.wanted)

    def is_outdated(self, value: Row) -> bool:
        """Whether its letter has been an unknown again since."""
        return any(row.position > value.position for row in self._connected if row.letters & value.letters)

    def _is_fresh(self, value: Row) -> bool:
        """A value from before an equation was given, or from before the last solution, may belong to something else."""
        is_reused = isinstance(value.premise, Known) and value.premise.reused
        given = [row.position for row in self.rows if row.origin is Origin.GIVEN]
        return value.position > max([self.last_solved, *given]) and not (is_reused or self.is_outdated(value))

    def is_stationarity_meant(self, rows: Rows, chain: Chain) -> bool:
        """Whether the author is using those of the equations that are tacit."""
        if not any(row.origin in TACIT for row in rows):
            return True
        problem, name = problem_in(self.facts), chain.names[0] if chain.names else None
        last = progress_in(self.facts)
        # A multiplier beside a point that has just solved them has no other source.
        is_beside = name and name.name in MULTIPLIERS and last.followed and last.is_in_sentence(chain)
        is_begun = any(row.origin is Origin.DERIVED for row in rows) or bool(is_beside and problem.is_lagrangian)
        is_announced = equation_cues.STATIONARY.search(chain.sentence) or (name and name.label in OPTIMAL)
        is_known = problem.is_free or problem.is_lagrangian or bool(problem.constraints)
        return is_known and (is_begun or bool(is_announced))

    @cached_property
    def _stationarity(self) -> Rows:
        slopes = {row.polynomial for row in problem_in(self.facts).rows if row.origin is Origin.STATIONARY}
        written = (Origin.GIVEN, Origin.DERIVED)
        return tuple(row for row in self.rows if row.origin in written and row.polynomial in slopes)

    @property
    def has_conditions(self) -> bool:
        return bool(self._stationarity)

    @cached_property
    def conditions(self) -> Rows:
        """The conditions for a stationary point that the author has written down. They hold in every case."""
        problem, written = problem_in(self.facts), self._stationarity
        if not written or self.has_slips or not (problem.is_free or problem.has_only_equalities):
            return ()
        return (*written, *(row for row in self.rows if row.origin is Origin.CONSTRAINT))

    @property
    def _is_extended(self) -> bool:
        return any(row.origin is Origin.GIVEN and row.polynomial not in self._of_the_problem for row in self._connected)

    def is_current(self, rows: Rows, *, goes_back: bool = True) -> bool:
        """Whether the author is plainly still working on these equations.

        Those from before the last solution may belong to another case, unless the work `goes_back` to them.
        """
        own = [row for row in rows if row.origin in (Origin.GIVEN, Origin.DERIVED, Origin.SLOPE)]
        if self.has_slips and len([row for row in rows if row.origin is not Origin.VALUE]) > 1:
            return False
        is_restarted = any(row.origin is Origin.GIVEN and row.position > self.last_solved for row in self._connected)
        since, problem = 0 if goes_back and not is_restarted else self.last_solved, problem_in(self.facts)
        # Without constraints, one more equation takes the work away from the stationary points.
        is_lasting = problem.constraints or problem.is_lagrangian or (problem.is_free and not self._is_extended)
        if any(row.position <= since and not (is_lasting and row.polynomial in self._of_the_problem) for row in own):
            return False
        return all(row.position > progress_in(self.facts).barrier for row in own)


@cache
def _choices(count: int, size: int) -> list[tuple[int, ...]]:
    """Those among the first few come first."""
    return sorted(combinations(range(count), size), key=lambda places: places[::-1])


def trimmed(rows: Rows, test: Callable[[Rows], object]) -> Rows:
    for row in rows[::-1] if len(rows) > 1 else ():
        if (fewer := tuple(each for each in rows if each is not row)) and test(fewer):
            rows = fewer
    return rows


def _reached(rows: Sequence[Row], letters: Letters) -> Iterator[Row]:
    """Each time, the first that shares a letter with those before."""
    waiting = list(rows)
    while row := next((each for each in waiting if each.letters & letters), None):
        waiting.remove(row)
        letters |= row.letters
        yield row
