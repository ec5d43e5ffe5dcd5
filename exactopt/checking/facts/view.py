"""The facts in scope at one statement: a frozen view of a log that only grows."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import Scalar
from exactopt.checking.facts.premises import Departure, Equation, Formula, Known, Point, Premise, Rule, Scaling, Slips
from exactopt.checking.text import letters
from exactopt.checking.text.letters import F, Family
from exactopt.checking.text.scopes import Scope
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Number, Symbol

if TYPE_CHECKING:
    from exactopt.checking.runs.run import Run

# How many earlier entries under one key are tried, when the latest has gone out of scope.
_LOOK_BACK = 8
_AT_HAND = 12
_LASTING = {whole.name: whole for whole in letters.LASTING}
T = TypeVar("T")


class Kind(IntEnum):
    VALUE = auto()
    LATEST = auto()
    FORMULAS = auto()
    OBJECTIVE = auto()
    RULES = auto()
    EQUATIONS = auto()
    HYPOTHESES = auto()
    POINT = auto()
    MATRIX = auto()
    DEPARTURES = auto()
    SCALING = auto()
    HABITS = auto()
    ROUNDING = auto()


class Entry(NamedTuple):
    """With no `fact`, what was known under this kind and key is withdrawn."""

    kind: Kind
    key: Hashable
    fact: Any


class Habits(NamedTuple):
    """Whether, in this example, the author has rounded, kept a fraction that no decimal can say, or left the truth."""

    rounds: bool = False
    keeps_fractions: bool = False
    departs: bool = False


class View(IntEnum):
    TRUE = auto()
    WRITTEN = auto()
    MEANT = auto()
    BLURRED = auto()


class World(NamedTuple):
    """Which of its values each name has. The author has gone on from the true values of the `mended` slips.

    `blur` gives all that a decimal may stand for. With `places`, a method rounds every value, as on paper.
    """

    view: View = View.TRUE
    mended: Slips = frozenset()
    blur: Callable[[Number], Scalar] | None = None
    places: int | None = None

    def adopts(self, premise: Premise) -> bool:
        return self.view is not View.TRUE and not (premise.slips and premise.slips <= self.mended)

    def value_of(self, known: Known) -> Value:
        if not self.adopts(known):
            return known.true
        if self.view is View.BLURRED and known.blurred is not None:
            return known.blurred
        return known.meant if self.view is View.MEANT else known.written


TRUTH, AS_WRITTEN = World(), World(View.WRITTEN)


class Log:
    def __init__(self) -> None:
        self._entries: dict[tuple[Kind, Hashable], tuple[list[int], list[tuple[Scope, Any]]]] = {}

    def add(self, scope: Scope, entries: Iterable[Entry]) -> None:
        for kind, key, fact in entries:
            positions, facts = self._entries.setdefault((kind, key), ([], []))
            positions.append(scope.position)
            facts.append((scope, fact))

    def before(self, scope: Scope, kind: Kind, key: Hashable) -> list[tuple[Scope, Any]]:
        """The last few entries above a statement, the latest first."""
        if (found := self._entries.get((kind, key))) is None:
            return []
        positions, facts = found
        end = bisect_left(positions, scope.position)
        return facts[max(end - _LOOK_BACK, 0) : end][::-1]

    def last(self, scope: Scope, kind: Kind, key: Hashable) -> Any:
        """The fact of the last entry above a statement, or None."""
        found = self._entries.get((kind, key))
        return found[1][end - 1][1] if found and (end := bisect_left(found[0], scope.position)) else None

    def __iter__(self) -> Iterator[tuple[Kind, Hashable]]:
        return iter(self._entries)


@record()
class Facts:
    """With `afresh`, a function's value is worked out even if the author has stated it before."""

    log: Log
    scope: Scope
    run: Run | None = None
    world: World = TRUTH
    afresh: bool = False

    @cached_property
    def _answers(self) -> dict[Hashable, Any]:
        return {}

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """These facts never change, and every ground asks much the same of them."""
        answers: dict[Hashable, T] = self._answers
        if key not in answers:
            answers[key] = compute()
        return answers[key]

    def restating(self) -> Facts:
        return self.once("afresh", lambda: Facts(self.log, self.scope, self.run, self.world, afresh=True))

    def seen(self, world: World) -> Facts:
        if world == self.world and not self.afresh:
            return self
        return self._answers.get(world) or self.once(world, lambda: Facts(self.log, self.scope, self.run, world))

    def at(self, position: int) -> Facts:
        return Facts(self.log, replace(self.scope, position=position), self.run, self.world, self.afresh)

    def inherited(self, kind: Kind, key: Hashable = None) -> Any:
        return self.log.last(self.scope, kind, key)

    def in_example(self, kind: Kind, key: Hashable = None) -> Any:
        for scope, fact in self.log.before(self.scope, kind, key):
            if scope.example == self.scope.example and self.scope.keeps_values_of(scope):
                return fact
        return None

    def value(self, key: Hashable, kind: Kind = Kind.VALUE) -> Known | None:
        """What was worked out ends with its example, what was given with its exercise, and a definition lasts."""
        entries: list[tuple[Scope, Known | None]] = self.log.before(self.scope, kind, key)
        for scope, known in entries:
            if known is not None and known.lasting:
                return known
            if self.scope.keeps_values_of(scope) and (
                known is None or known.given or scope.example == self.scope.example
            ):
                return None if self._is_of_an_earlier_matrix(key, scope) else known
        return None

    def _is_of_an_earlier_matrix(self, key: Hashable, scope: Scope) -> bool:
        """A new A ends the A₁, A₂, … that were made from the old one."""
        if not isinstance(key, Symbol) or key.index is None or (whole := _LASTING.get(key.name)) is None:
            return False
        given = self.log.before(self.scope, Kind.VALUE, whole)[:1]
        return any(known and known.lasting and later.position > scope.position for later, known in given)

    def latest(self, family: Family) -> Known | None:
        return self.value(family, Kind.LATEST)

    def formulas(self, name: Symbol) -> tuple[Formula, ...]:
        """A function's definition, then the derivatives that were stated for it. A slip holds only in its own world."""
        formulas: tuple[Formula, ...] | None = self.inherited(Kind.FORMULAS, self.function_called(name))
        if not formulas or self._belongs_to_an_earlier_step(formulas[0]):
            return ()
        return tuple(formula for formula in formulas if not formula.slips or self.world.adopts(formula))

    def _belongs_to_an_earlier_step(self, formula: Formula) -> bool:
        """φ(α) is another function after each move."""
        if len(formula.arguments) != 1 or formula.arguments[0].name not in letters.USUAL_STEPS or not formula.scope:
            return False
        iterate = self.latest(Family("x")) if formula.derivative.function not in (F, self.objective) else None
        return bool(iterate and iterate.scope and iterate.scope.position > formula.scope.position)

    def is_function(self, name: Symbol) -> bool:
        return bool(self.inherited(Kind.FORMULAS, name))

    @cached_property
    def objective(self) -> Symbol | None:
        name: Symbol | None = self.inherited(Kind.OBJECTIVE)
        return name

    def function_called(self, name: Symbol) -> Symbol:
        """People call the objective f, whatever name they gave it."""
        return (self.objective or name) if name is F and not self.is_function(F) else name

    def rules(self, key: Symbol | tuple[Family, int | None]) -> tuple[Rule, ...]:
        """The latest first. A formula for one name ends as a value does, and a general rule is inherited."""
        rules = self.in_example(Kind.RULES, key) if isinstance(key, Symbol) else self.inherited(Kind.RULES, key)
        return tuple(rules or ())

    @property
    def equations(self) -> tuple[Equation, ...]:
        return tuple(self.in_example(Kind.EQUATIONS) or ())

    @property
    def point(self) -> Point | None:
        points = (
            point for scope, point in self.log.before(self.scope, Kind.POINT, None) if self.scope.keeps_values_of(scope)
        )
        return next(points, None)

    @property
    def matrix(self) -> Rule | None:
        """The square matrix that was named last."""
        matrix: Rule | None = self.in_example(Kind.MATRIX)
        return matrix

    @cached_property
    def departures(self) -> tuple[Departure, ...]:
        """A part of a formula that is only rounded is used at once, if at all."""
        found: tuple[Departure, ...] = self.in_example(Kind.DEPARTURES) or ()
        return tuple(
            each for each in found if each.instead_of is None or each.known.slips or self._is_at_hand(each.known)
        )

    def _is_at_hand(self, known: Known) -> bool:
        return known.scope is not None and self.scope.position - known.scope.position <= _AT_HAND

    def scaling_of(self, function: Symbol) -> Scaling | None:
        scaling: Scaling | None = self.in_example(Kind.SCALING, function)
        return scaling

    @cached_property
    def habits(self) -> Habits:
        habits: Habits = self.in_example(Kind.HABITS) or Habits()
        return habits

    def meaning_of(self, number: fmpq) -> Scalar | None:
        """A number that was worked out or given above: itself if it was exact, or else a ball of all it may be."""
        meaning: Scalar | None = self.in_example(Kind.ROUNDING, (int(number.p), int(number.q)))
        return meaning

    def in_scope(self) -> Iterator[Premise]:
        for kind, key in self.log:
            if kind is Kind.VALUE:
                yield from filter(None, [self.value(key)])
            elif kind is Kind.FORMULAS and isinstance(key, Symbol):
                yield from self.seen(AS_WRITTEN).formulas(key)
            elif kind is Kind.RULES and isinstance(key, Symbol | tuple):
                yield from self.rules(key)
        yield from self.equations
