"""Holding one side against one ground: on the true values, then on the author's, then with their rounding."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from enum import IntEnum
from itertools import chain, combinations

from flint import arb, fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import as_column, entries, is_zero, shape
from exactopt.arithmetic.scalars import Scalar
from exactopt.checking.closeness import (
    Figure,
    distance,
    equal,
    has_many_digits,
    hull,
    is_rounding,
    is_short_decimal,
    is_shortened,
    last_place,
    paired,
    rounds_to,
    significant_digits,
    size,
    within,
)
from exactopt.checking.facts.premises import Known, Slips
from exactopt.checking.facts.sides import readings_of, worked
from exactopt.checking.facts.view import AS_WRITTEN, Facts, View, World
from exactopt.checking.grounds.evidence import Calculation, Evidence, Ground
from exactopt.checking.literal import decimals_in, is_literal, literal_value
from exactopt.errors import Undefined
from exactopt.records import record, replace
from exactopt.terms.text import number_text
from exactopt.terms.tree import Call, Function, Number, Power, Quotient, Sum, walk

_RECENT_SLIPS, _MOST_PARTS = 3, 40
_CALCULATOR, _TYPED_IN_FULL, _MOST_SLACK = 9, 6, 3
_EPSILON = fmpq(1, 2**52)
_PAPER_PLACES = (2, 3, 4)
_NEAR, _CLOSE, _SMALL = fmpq(1, 500), fmpq(1, 50), fmpq(1, 20)


class Match(IntEnum):
    EXACT = 0
    ROUNDED = 1
    NEAR = 2
    DIFFERS = 3
    OTHER_SHAPE = 4


@record()
class Comparison:
    """`true` is the evidence with no slip adopted, and `own` that in the author's world, which holds these `slips`."""

    calculation: Calculation
    match: Match
    own: Evidence
    true: Evidence | None = None
    slips: Slips = frozenset()

    @property
    def agrees(self) -> bool:
        return self.match <= Match.ROUNDED

    @property
    def is_true(self) -> bool:
        return self.agrees and self.own is self.true


def compared(ground: Ground, calculation: Calculation, figures: tuple[Figure, ...], facts: Facts) -> Comparison | None:
    true = ground(calculation, facts)
    return _Comparer(ground, calculation, figures, facts).comparison(true) if true or facts.habits.departs else None


@record()
class _Comparer:
    ground: Ground
    calculation: Calculation
    figures: tuple[Figure, ...]
    facts: Facts

    def comparison(self, true: Evidence | None) -> Comparison | None:
        if true and (found := self._agreement(self.figures, true, true)):
            return found
        if (own := self._evidence(AS_WRITTEN) or true) is None:
            return None
        if all(paired(figure.value, value) is None for figure in self.figures for value in own.values):
            return Comparison(self.calculation, Match.OTHER_SHAPE, own, true)
        seen = [true or own]
        for world, evidence in self._worlds(own, true):
            if found := self._agreement(self._figures(world), evidence, true, world):
                return (found.slips and self._on_paper(View.TRUE, own, true)) or found
            seen.append(evidence)
        if found := self._by_rounding(seen, own, true) or self._by_a_factor(own, true):
            return found
        return Comparison(self.calculation, Match.NEAR if self._is_near(seen, own) else Match.DIFFERS, own, true)

    def _evidence(self, world: World) -> Evidence | None:
        try:
            return self.ground(self.calculation, self.facts.seen(world))
        except Undefined:
            return None

    def _figures(self, world: World) -> tuple[Figure, ...]:
        calculation = self.calculation
        if calculation.side.term is None or (world.blur is None and is_literal(calculation.side.term)):
            return self.figures
        with suppress(Undefined):
            result = worked(
                readings_of(calculation.side), self.facts.seen(world), calculation.chain, calculation.points
            )
            return result.figures if result else ()
        return ()

    def _agreement(
        self, figures: Iterable[Figure], own: Evidence, true: Evidence | None, world: World = AS_WRITTEN
    ) -> Comparison | None:
        pairs = [(figure, value) for figure in figures for value in own.values]
        exact = ((Match.EXACT, *pair) for pair in pairs if equal(pair[0].value, pair[1]))
        rounded = ((Match.ROUNDED, *pair) for pair in pairs if self._rounds(*pair, own))
        for match, figure, value in chain(exact, rounded):
            found = own if value is own.values[0] else replace(own, values=(value,))
            calculation = replace(self.calculation, written=figure) if figure.numbers else self.calculation
            slips = frozenset[int]() if own is true else _slips_in(own) - world.mended
            return Comparison(calculation, match, found, found if own is true else true, slips)
        return None

    def _rounds(self, figure: Figure, value: Value, evidence: Evidence, slack: int = 0) -> bool:
        approximate = self.calculation.side.relation == "≈"
        if approximate and is_zero(figure.value) and figure.numbers and paired(figure.value, value) is not None:
            return bool(size(value) <= _CLOSE * self._scale(evidence))
        return is_rounding(figure, value, approximate=approximate, slack=slack)

    def _scale(self, evidence: Evidence) -> Value:
        """The size of the terms that a value came from. A number that came from none is measured against 1."""
        term = self.calculation.source.term
        if term is not None and is_literal(term):
            sums = (node.terms for node in walk(term) if isinstance(node, Sum))
            parts = [literal_value(part) for terms in sums for part in terms[:_MOST_PARTS]]
        else:
            parts = [premise.written for premise in evidence.premises if isinstance(premise, Known)]
        return max((size(part) for part in parts if part is not None and not is_zero(part)), default=fmpq(1))

    def _worlds(self, own: Evidence, true: Evidence | None) -> Iterator[tuple[World, Evidence]]:
        """An author may go on from a slip or from the right value, and from a rounded value or the full one."""
        if not self.facts.habits.departs and own.values[0] == (true or own).values[0]:
            return
        slips = _slips_in(own)
        is_close = true is not None and within(own.values[0], true.values[0], _CLOSE)
        mended, recent = World(View.WRITTEN, slips), sorted(slips)[-_RECENT_SLIPS:]
        some = (slips - set(kept) for count in range(len(recent), 0, -1) for kept in combinations(recent, count))
        worlds = [*[mended] * (bool(slips) and is_close), AS_WRITTEN, World(View.MEANT), *[mended] * bool(slips)]
        for world in dict.fromkeys([*worlds, *(World(View.WRITTEN, each) for each in some)]):
            if evidence := own if world == AS_WRITTEN else self._evidence(world):
                yield world, evidence

    def _by_rounding(self, seen: list[Evidence], own: Evidence, true: Evidence | None) -> Comparison | None:
        """Any value that the rounded numbers on the two sides may stand for will do."""
        calculation, slips = self.calculation, _slips_in(own)
        if not (self._decimals() or self.facts.habits.rounds or calculation.side.relation == "≈"):
            return None
        values = [each.values[0] for each in seen]
        close = [each for each in values if distance(each, values[0]) <= float(_SMALL * (1 + size(values[0])))]
        if not slips and len(close) > 1 and any(self._rounds(each, hull(close), own) for each in self.figures):
            return Comparison(calculation, Match.ROUNDED, own, true)
        for mended in dict.fromkeys((slips, frozenset[int]())):
            if self._overlaps(World(View.BLURRED, mended, self._blur(generous=False)), seen):
                return Comparison(calculation, Match.ROUNDED, own, true, slips - mended)
        return self._on_paper(View.TRUE, own, true) or (self._on_paper(View.MEANT, own, true) if slips else None)

    def _on_paper(self, view: View, own: Evidence, true: Evidence | None) -> Comparison | None:
        """A run in which every value is rounded as it is written down."""
        for places in self._paper_places() if own.ground == "method" else ():
            evidence = self._evidence(World(view, places=places))
            if evidence and self._agreement(self.figures, evidence, true):
                slips = _slips_in(own) if view is View.MEANT else frozenset[int]()
                return Comparison(self.calculation, Match.ROUNDED, own, true, slips)
        return None

    def _by_a_factor(self, own: Evidence, true: Evidence | None) -> Comparison | None:
        """A wrong determinant or length above is carried into whatever is divided by it."""
        for part in self.facts.departures if own.premises and not self.calculation.is_symbolic else ():
            old, new = part.instead_of, part.known.written
            if old is not None and part.known.slips and shape(old) == shape(new) == (1, 1) and not is_zero(new):
                carried = replace(own, values=(own.values[0] * (old / new),), premises=(*own.premises, part.known))
                if found := self._agreement(self.figures, carried, true):
                    return found
        return self._as_scaled(own, true)

    def _as_scaled(self, own: Evidence, true: Evidence | None) -> Comparison | None:
        """A function that has lost or gained a factor at one point has it at the next, with no second slip."""
        head = self.calculation.source.term
        if not isinstance(head, Call) or (scaling := self.facts.scaling_of(head.function)) is None:
            return None
        scaled = replace(own, values=(own.values[0] * scaling.factor,), premises=(*own.premises, scaling.known))
        if found := self._agreement(self.figures, scaled, true):
            return found
        is_close = self._decimals() and within(self.figures[0].value, scaled.values[0], _CLOSE)
        return Comparison(self.calculation, Match.ROUNDED, scaled, true, _slips_in(scaled)) if is_close else None

    def _overlaps(self, world: World, seen: list[Evidence]) -> bool:
        blurred, own = self._evidence(world), seen[-1]
        values = blurred.values if blurred else (own.values if world.mended != _slips_in(own) else seen[0].values)
        figures = self.figures
        if not all(self.figures[0].numbers or [None]):
            wide = self._figures(world)
            figures = tuple(replace(figure, blurred=ball.value) for figure, ball in zip(figures, wide, strict=False))
        return any(self._rounds(figure, value, own) for figure in figures for value in values)

    def _decimals(self) -> list[Number]:
        sides = (self.calculation.source, self.calculation.side)
        return [number for side in sides if side.term is not None for number in decimals_in(side.term)]

    def _paper_places(self) -> list[int]:
        """Someone who works in fractions has rounded nothing on the way."""
        habits, places = self.facts.habits, {-(number.place or 0) for number in self._decimals()}
        if not places or (habits.keeps_fractions and not habits.rounds) or not all(self.figures[0].numbers or [None]):
            return []
        return [count for count in sorted(places & set(range(2, 9)) | set(_PAPER_PLACES)) if count >= max(places) - 1]

    def _blur(self, *, generous: bool) -> Callable[[Number], Scalar]:
        """Long decimals may be rounded, and so may short ones that are a rounding of something in sight."""
        calculation = self.calculation
        earlier = calculation.chain.sides[: calculation.chain.sides.index(calculation.side)]
        nodes = [node for side in earlier if side.term for node in walk(side.term)]
        parts = [node for node in nodes if isinstance(node, Quotient | Function | Power) and is_literal(node)]
        exact = [part for part in parts[:_MOST_PARTS] if not any(map(has_many_digits, decimals_in(part)))]
        values = filter(lambda value: value is not None, map(literal_value, exact))
        in_sight = [
            abs(entry) if isinstance(entry, fmpq) else size(entry) for value in values for entry in entries(value)
        ]

        finest = min((each.place or 0 for each in self.figures[0].numbers if each), default=0)
        longest = max(
            (len(number_text(each).replace(".", "").strip("0")) for each in self.figures[0].numbers if each), default=0
        )

        def blur(number: Number) -> Scalar:
            known = self.facts.meaning_of(number.value)
            # A result with more digits than its operands may come from more of theirs, and a long operand has more.
            is_loose = calculation.side.relation == "≈" or finest < (number.place or 0)
            is_loose |= not longest <= significant_digits(number) < _TYPED_IN_FULL
            if known is not None and not (isinstance(known, fmpq) and generous and is_loose):
                return known
            return arb(number.value) + last_place(number) if may_be_rounded(number) else number.value

        def may_be_rounded(number: Number) -> bool:
            if not number.value or any(isinstance(known, fmpq) and known == number.value for known in in_sight):
                return False
            if has_many_digits(number) or calculation.is_symbolic:
                return (number.place or 0) <= -2 or not calculation.is_symbolic
            is_fine, rounds = (number.place or 0) <= -2, self.facts.habits.rounds
            return (is_fine and any(rounds_to(number.value, number, known) for known in in_sight)) or (
                generous and ((is_fine and (significant_digits(number) == 2 or rounds)) or not self._is_short())
            )

        return blur

    def _rounds_on_the_way(self) -> bool:
        """Whether the side is working in which decimals have taken the place of a function's values."""
        source, side = self.calculation.source.term, self.calculation.side.term
        return bool(source and side and decimals_in(side) and Function in map(type, walk(source)))

    def _is_short(self) -> bool:
        true = self._evidence(AS_WRITTEN)
        return true is None or is_short_decimal(true.values[0])

    def _is_near(self, seen: list[Evidence], own: Evidence) -> bool:
        """Whether rounding that we could not retrace may explain the gap."""
        targets, figure = [value for evidence in seen for value in evidence.values], self.figures[0]
        if any(is_shortened(figure, target) or within(figure.value, target, _EPSILON) for target in targets):
            return True
        # A calculator's last digit is unsure after a few operations.
        is_long = bool(figure.numbers) and all(
            each and significant_digits(each) >= _CALCULATOR for each in figure.numbers
        )
        if is_long and any(self._rounds(figure, target, own, _MOST_SLACK) for target in targets):
            return True
        habits, source = self.facts.habits, self.calculation.source.term
        is_closed = source is not None and is_literal(source)
        rounds = bool(decimals_in(source)) if source is not None and is_closed else habits.rounds
        is_difference = source is not None and is_closed and any(isinstance(node, Sum) for node in walk(source))
        if is_zero(figure.value) and is_difference:
            return any(size(target) < _SMALL * 4 * self._scale(own) for target in targets) and rounds
        if is_zero(figure.value) and (rounds or self.calculation.side.relation == "≈"):
            return any(
                size(target) < (_SMALL if self.calculation.side.relation == "≈" else _NEAR * 3) for target in targets
            )
        if self._decimals() and self._overlaps(World(View.BLURRED, blur=self._blur(generous=True)), [*seen, own]):
            return True
        if is_closed and rounds and not figure.numbers and self._rounds_on_the_way():
            return any(within(figure.value, target, _NEAR) for target in targets)
        if is_closed or self.calculation.is_symbolic or not (rounds or self._decimals()):
            return False
        places = [number.place for number in figure.numbers if number and number.place is not None and number.value]
        slack = _MOST_SLACK if rounds and max(places, default=0) <= -3 else int(rounds)
        return any(
            (places and self._rounds(figure, target, own, slack))
            or (rounds and shape(as_column(target)) == shape(figure.value) and within(figure.value, target, _NEAR))
            for target in targets
        )


def _slips_in(evidence: Evidence) -> Slips:
    return frozenset[int]().union(*(premise.slips for premise in evidence.premises))
