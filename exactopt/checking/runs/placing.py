"""Which quantity of which step each of the author's statements gives, under one reading."""

from collections.abc import Iterator
from dataclasses import field
from itertools import count, islice
from math import inf
from typing import NamedTuple

from flint import fmpq

from exactopt.algebra.shapes import SCALAR
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import is_zero, shape
from exactopt.checking.closeness import Figure, equal, is_rounding, plain_numbers
from exactopt.checking.literal import is_literal, literal_value
from exactopt.checking.runs.casting import AFTER_THE_STEP
from exactopt.checking.runs.iterates import iterate_in
from exactopt.checking.runs.options import AUTHORS_STEPS, INEXACT, Slot
from exactopt.checking.runs.readings import Reading
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import derivative_of, family_of, running_index
from exactopt.methods.directions.gauss_newton import JACOBIAN, RESIDUALS
from exactopt.methods.registry import SHAPES, Feature, has
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import MINUS_ONE, Array, Call, Number, Power, Symbol, Term, as_integer

FIXED_STEP = "fixed step"
_TRIAL_LENGTH, _MOST_UNSHOWN = 10, 10
# These have as many rows as there are residuals.
_OF_RESIDUALS = (RESIDUALS.slot[0], JACOBIAN.slot[0])
_SCALARS = ("gnorm", "tpath", "middle", FIXED_STEP)


class Placed(NamedTuple):
    """The author's value is `sign` times the slot's. A `floating` name leaves its index to the context."""

    slot: Slot
    sign: int = 1
    floating: bool = False

    def signed(self, value: Value) -> Value:
        """The author's value for ours, or ours for theirs."""
        return value if self.sign > 0 else -value


@record(frozen=False)
class Placing:
    """`steps` has the step that is being worked on at each chain, and `written` the last value given for each slot.

    `trials` are the step lengths that were only tried, by step. It `is_cut` if later steps were left out.
    """

    reading: Reading
    places: dict[Chain, list[Placed]] = field(default_factory=dict)
    steps: dict[Chain, int] = field(default_factory=dict)
    written: dict[Slot, Figure] = field(default_factory=dict)
    trials: dict[int, list[Value]] = field(default_factory=dict)
    is_cut: bool = False

    def up_to(self, more_steps: int) -> "Placing":
        return placing_of(self.reading, more_steps) if self.is_cut else self

    @cached_property
    def fixed_steps(self) -> list[Slot]:
        return sorted((slot for slot in self.written if slot.name == FIXED_STEP), key=lambda slot: slot.k)

    @cached_property
    def lost_from(self) -> float:
        """An inexact search may take another step for a change in a far digit, so it is not followed far unseen."""
        if self.reading.search not in INEXACT:
            return inf
        shown = {slot.k for slot in self.written}
        return next(islice((k for k in count() if k not in shown), _MOST_UNSHOWN, None))

    def of_name(self, name: Symbol, k: int) -> Placed | None:
        """Where a name in a formula belongs, while step k is worked on."""
        reading = self.reading
        if (iterate := iterate_in((name,), None, reading.survey, reading.goal)) and not self._is_inner_point(name):
            index = as_integer(iterate.name.index)
            return None if index is None else Placed(Slot("x", index - reading.start.base, iterate.entry))
        return self._of_cast(name, k)

    def _is_inner_point(self, name: Symbol) -> bool:
        return has(self.reading.method, Feature.INNER_POINTS) and name.name == "x" and as_integer(name.entry) in (1, 2)

    def _of_cast(self, name: Symbol, k: int) -> Placed | None:
        reading = self.reading
        if self._is_inner_point(name) and (index := as_integer(name.index)) is not None:
            return Placed(Slot(self._inner_points()[(as_integer(name.entry) or 1) - 1], index - reading.start.base))
        if (cast := reading.casts.get(family_of(name))) is None or derivative_of(name).variables:
            return None
        entry = None if name.entry is None else (as_integer(name.entry) or 0) - 1
        if entry is not None and not 0 <= entry < reading.problem.size:
            return None
        quantity = _for_a_root(cast.quantity) if reading.seeks_root else cast.quantity
        if (index := as_integer(name.index)) is not None:
            return Placed(Slot(quantity, index - cast.shift, entry), cast.sign)
        if (name.index is not None and not running_index(name.index)) or name.name in reading.survey.keys.settings:
            return None
        ahead = running[1] if (running := running_index(name.index)) else int(name.label in letters.NEXT)
        behind = quantity in AFTER_THE_STEP and k > 0 and name.index is None
        return Placed(Slot(quantity, k + ahead - behind, entry), cast.sign, floating=True)

    def _inner_points(self) -> str:
        """x₁ is the left one of a golden section's two points in some books, and the right in others."""
        values = self.reading.survey.values
        first: list[Value] = [chain.stated for name, chain in values.items() if self._is_inner_point(name)][:2]
        return (
            "vu" if len(first) == 2 and all(isinstance(each, fmpq) for each in first) and first[0] > first[1] else "uv"
        )

    def _of_term(self, term: Term, chain: Chain, k: int) -> Placed | None:
        reading = self.reading
        if isinstance(term, Power) and term.exponent == MINUS_ONE:
            placed = self._of_term(term.base, chain, k)
            inverted = {"B": "H", "H": "B"}.get(placed.slot.name) if placed else None
            return placed._replace(slot=placed.slot._replace(name=inverted)) if placed and inverted else None
        if isinstance(term, Call):
            return self._of_call(term, k)
        names = () if is_literal(term) else letters.names_of(term)
        iterate = (
            None
            if not names or self._is_inner_point(names[0])
            else iterate_in(names, chain.stated, reading.survey, reading.goal)
        )
        if iterate is None:
            return self._of_cast(names[0], k) if len(names) == 1 else None
        if (index := as_integer(iterate.name.index)) is not None:
            is_middle = _calls_the_middle_x(reading.method) and not reading.start.x_is_ours
            if is_middle and (iterate.entry is not None or iterate.name.entry is not None):
                return None
            return Placed(Slot("middle" if is_middle else "x", index - reading.start.base, iterate.entry))
        if chain.stated is None or (iterate.entry is not None and iterate.name.label not in letters.NEXT):
            return None
        here = self.written.get(Slot("x", k, iterate.entry))
        current = reading.start.point if here is None and iterate.entry is None else here and here.value
        stays = current is not None and (
            equal(chain.stated, current) or is_rounding(Figure(chain.stated, _numbers(chain)), current)
        )
        is_later_entry = bool(iterate.entry) and Slot("x", k, 0) in self.written and here is None and k > 0
        return Placed(Slot("x", k + (not stays and not is_later_entry), iterate.entry), floating=True)

    def _of_call(self, call: Call, k: int) -> Placed | None:
        reading = self.reading
        function, order, variables, among = derivative_of(call.function)
        if call.function == Symbol(call.function.name) and function not in reading.goal.names:
            function, order = letters.F, letters.DERIVATIVES.get(call.function.name, 3)
        order += reading.seeks_root
        if function not in reading.goal.names or order > 2 or variables or among:
            return None
        quantity = ("f", "g", "hessian" if reading.updates_matrix else "B")[order]
        arguments = letters.arguments_of(call)
        if names := letters.names_of(Array((arguments,)) if len(arguments) > 1 else arguments[0]):
            iterate = iterate_in(names, None, reading.survey, reading.goal)
            index = as_integer(iterate.name.index) if iterate and iterate.entry is None else None
            is_iterate = index is not None and not _calls_the_middle_x(reading.method)
            return Placed(Slot(quantity, (index or 0) - reading.start.base)) if is_iterate else None
        point = literal_value(Array((arguments,))) if is_literal(Array((arguments,))) else None
        here = self.written[Slot("x", k)].value if Slot("x", k) in self.written else reading.start.point
        is_here = point is not None and shape(point) == shape(here) and equal(point, here)
        return Placed(Slot(quantity, k)) if is_here else None

    def _fits(self, slot: Slot, value: Value | None) -> bool:
        size = self.reading.problem.size
        if slot.name in _OF_RESIDUALS:
            return slot.k >= 0
        wanted = (
            (1, 1)
            if slot.entry is not None or slot.name in _SCALARS or SHAPES.get(slot.name) == SCALAR
            else (size, size if slot.name in ("B", "H", "hessian") else 1)
        )
        return slot.k >= 0 and (value is None or shape(value) == wanted or (shape(value) == (1, 1) and is_zero(value)))

    def of_chain(self, chain: Chain, k: int) -> Iterator[Placed]:
        """The first side's place, then those of the other names in the chain, as p₀ in r₀ = p₀ = (1, 2)."""
        terms = [chain.head] + [side.term for side in chain.sides[1:] if isinstance(side.term, Symbol)]
        for number, term in enumerate(terms):
            placed = term and self._of_term(term, chain, k)
            if placed and self._fits(placed.slot, chain.stated):
                if not number or not (placed.slot in self.written or placed.floating or placed.slot.name == "x"):
                    yield placed
            elif not number:
                return

    def is_trial(self, position: int, placed: Placed) -> bool:
        """A step is only tried if the words say so, or if another is stated before the move."""
        survey, search = self.reading.survey, self.reading.search
        chain = survey.chains[position]
        if placed.slot.name != "alpha" or chain.column or survey.is_answer_sheet or not chain.name:
            return False
        if cues.TRYING.search(chain.before) or (chain.stated == 0 and search == "exact"):
            return True
        if placed.floating or search in AUTHORS_STEPS:
            is_also_indexed = any(name.name == chain.name.name and name.index is not None for name in survey.values)
            return placed.floating and (search in INEXACT or (is_also_indexed and search not in AUTHORS_STEPS))
        neighbours = [*survey.chains[position + 1 : position + 2], *survey.chains[max(position - 1, 0) : position]]
        alike = (other for other in neighbours if other.name and other.gives_value and len(other.sides) == 2)
        return any(
            other.name != chain.name and replace(other.name or chain.name, index=chain.name.index) == chain.name
            for other in alike
        )


def placing_of(reading: Reading, most_steps: int) -> Placing:
    placing, k = Placing(reading), 0
    for position, chain in enumerate(reading.survey.chains):
        placing.steps[chain] = k
        if len(chain.sides) == 1 or not (found := list(placing.of_chain(chain, k))):
            continue
        if placing.is_trial(position, found[0]):
            placing.trials.setdefault(k, []).extend([chain.stated] if chain.gives_value else [])
            continue
        placing.is_cut |= found[0].slot.k > most_steps
        # With no rule for the step length, steps that are not shown cannot be made up.
        if found[0].slot.k > (min(k + 2, most_steps) if reading.search == "open" else most_steps):
            continue
        if found[0].slot.name == "x" and placing.trials.get(k) and _is_superseded(chain, reading, position):
            continue
        placing.places[chain] = found
        for placed in found if chain.gives_value else ():
            is_fixed = placed.floating and placed.slot.name == "alpha" and reading.search in AUTHORS_STEPS
            slot = placed.slot._replace(name=FIXED_STEP) if is_fixed else placed.slot
            placing.written[slot] = Figure(placed.signed(chain.stated), _numbers(chain))
        slot, _, floating = found[0]
        if chain.gives_value and slot.name in ("x", "g", "p", "lo") and (slot.name == "x" or not floating):
            k = slot.k if slot.name == "x" and slot.k else max(k, slot.k)
    return placing


def _calls_the_middle_x(method: str) -> bool:
    return has(method, Feature.MIDPOINT) or has(method, Feature.INNER_POINTS)


def _is_superseded(chain: Chain, reading: Reading, position: int) -> bool:
    """A line search's trial point has the name of the point that is accepted after it."""
    later = reading.survey.chains[position + 1 : position + _TRIAL_LENGTH]
    is_indexed = chain.name is not None and chain.name.index is not None and chain.gives_value
    return is_indexed and any(
        each.name == chain.name and each.gives_value and each.stated != chain.stated for each in later
    )


def _for_a_root(quantity: str) -> str:
    """A method for a root of f is that for a minimum of f's integral."""
    return {"f": "g", "g": "B"}.get(quantity, quantity)


def _numbers(chain: Chain) -> tuple[Number | None, ...]:
    last = next(side.term for side in reversed(chain.sides) if side.term is not None and is_literal(side.term))
    return plain_numbers(last)
