"""An example read as a run: the value that each quantity has in each world, and what that rests on."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import field
from itertools import islice
from math import inf

from flint import fmpq

from exactopt import limits
from exactopt.algebra.roots import polynomial_through
from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries, inner, solve_linear
from exactopt.checking.closeness import Figure, equal, stands_for, within
from exactopt.checking.facts.free_letters import POINTS
from exactopt.checking.facts.premises import Departure, Known, Premise, Standing
from exactopt.checking.facts.view import Facts, View, World
from exactopt.checking.facts.worksheet import Worksheet
from exactopt.checking.runs.assumptions import method_words
from exactopt.checking.runs.fitting import fitted
from exactopt.checking.runs.options import Slot
from exactopt.checking.runs.parameters import Instance, parameters_of
from exactopt.checking.runs.placing import Placing, placing_of
from exactopt.checking.runs.readings import Reading, Readings
from exactopt.checking.runs.rerun import Adoption, Computed, Rerun
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.examples import is_work, iterate_index
from exactopt.checking.text.letters import Derivative
from exactopt.checking.text.spelling import polynomial_term
from exactopt.errors import LimitError, Undefined
from exactopt.methods.formulas import Formula, slot_of
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.objectives import Quadratic
from exactopt.reading.document import Heading, Prose
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Symbol, Term, as_integer, per_term, symbols

# These follow from the point alone, whatever the method.
_AT_A_POINT = ("g", "f", "hessian", "gnorm")
_MOST_RERUNS, _STEPS_AHEAD = 24, 2
_LONGEST_SEARCH = 60
_MOST_RIVALS, _RIVAL_STEPS = 6, 4
_PRECONDITIONER = Symbol("M")
_FINE = fmpq(1, 1000)
_MOST_STEPS = 16 * limits.CHECKED_STEPS
Grounded = tuple[Value, tuple[Premise, ...]]
_Key = tuple[View, int | None, frozenset[Slot], tuple[Departure, ...], tuple[Premise, ...]]


@record(eq=False)
class Run:
    """The reading is fitted when a ground first asks for it. Reruns and premises are kept, to be made only once."""

    survey: Survey
    _reruns: dict[Hashable, Rerun] = field(default_factory=dict)
    _rival_reruns: dict[Hashable, Rerun] = field(default_factory=dict)
    _cuts: dict[int, str] = field(default_factory=dict)
    _steps_run: list[int] = field(default_factory=list)
    _premises: dict[Hashable, Premise] = field(default_factory=dict)

    @cached_property
    def _fit(self) -> Placing | None:
        vars(self)["_fit"] = None  # so that a search that fails is not made again for every statement
        has_values = any(chain.gives_value and not chain.in_words for chain in self.survey.chains)
        return fitted(self._readings) if has_values else None

    @cached_property
    def reading(self) -> Reading | None:
        return self._fit.reading if self._fit else None

    @cached_property
    def instances(self) -> list[Instance]:
        """The example at each trial point, if it has parameters and a start."""
        has_start = self.survey.keys.parameters or any(iterate_index(chain) == 0 for chain in self.survey.chains)
        parameters = parameters_of(self.survey) if has_start else frozenset()
        return [Instance(self.survey, parameters, number) for number in range(POINTS) if parameters]

    @cached_property
    def _readings(self) -> Readings:
        return Readings(self.survey)

    @cached_property
    def _rivals(self) -> list[tuple[Placing, Adoption]]:
        readings = islice(self._readings.rivals(self.reading), _MOST_RIVALS) if self.reading else ()
        return [
            (placing, Adoption(adopted))
            for placing in (placing_of(reading, _RIVAL_STEPS) for reading in readings)
            for adopted in ({}, {slot: figure.value for slot, figure in placing.written.items() if slot.name == "x"})
        ]

    def rival_values(self, chain: Chain) -> Iterator[Value]:
        """What the chain's name would be under the other problems that the example states."""
        kept = self._rival_reruns
        for number, rival in enumerate(self._rivals):
            rerun = kept.get(number) or self.survey.shelf.put(kept, number, Rerun(*rival, _RIVAL_STEPS))
            for placed in rerun.placing.places.get(chain, ())[:1]:
                if (found := rerun.result(placed.slot)) and not found.free:
                    yield placed.signed(found.value)

    @cached_property
    def placing(self) -> Placing | None:
        return self._fit.up_to(limits.CHECKED_STEPS) if self._fit else None

    @property
    def size(self) -> int | None:
        return self.reading.problem.size if self.reading else None

    @cached_property
    def _chain_at(self) -> dict[int, Chain]:
        return {scope.position: chain for chain, scope in self.survey.example.scopes.items()}

    def step_at(self, facts: Facts) -> int:
        chain = self._chain_at.get(facts.scope.position)
        return self.placing.steps[chain] if self.placing and chain else 0

    def slot_of(self, chain: Chain) -> Slot | None:
        places = self.placing.places.get(chain) if self.placing else None
        return places[0].slot if places else None

    def is_a_move(self, chain: Chain) -> bool:
        """Directions and iterates are where one method differs from the next."""
        slot = self.slot_of(chain)
        return slot is None or slot.name in ("p", "x")

    def rerun(self, facts: Facts) -> Rerun | None:
        placing, world = self.placing, facts.world
        if placing is None or world.view is View.BLURRED:
            return None
        key, needed = facts.once("rerun", lambda: self._wanted(placing, facts))
        self._require_room(needed)
        rerun, shelf = self._reruns.get(key), self.survey.shelf
        if rerun is None or not rerun.reaches(needed):
            _, places, mended, departures, misstated = key
            # A rerun that may serve again goes further than it must, so that a long table takes few.
            steps = needed if mended or places else max(needed, min(2 * needed + 4, self._length))
            self._steps_run.append(steps)
            if sum(self._steps_run) > _MOST_STEPS:
                raise LimitError("this run has been worked again too many times")
            shelf.require_room(placing.reading.problem.size)
            # Many worlds differ only in values that the run does not take.
            adoption = self._adoption(facts, mended, departures, bool(misstated))
            rerun = next((each for each in self._reruns.values() if each.is_same(adoption, steps)), None)
            while len(self._reruns) >= _MOST_RERUNS:
                shelf.remove(self._reruns, next(reversed(self._reruns)))
            rerun = shelf.put(self._reruns, key, rerun or Rerun(placing, adoption, steps))
            if rerun.is_cut_short:
                self._cuts[rerun.k] = rerun.stop
                self._require_room(needed)
        return rerun

    def _wanted(self, placing: Placing, facts: Facts) -> tuple[_Key, int]:
        """What sets the rerun for these facts apart, and how many steps it must take."""
        world, chain = facts.world, self._chain_at.get(facts.scope.position)
        departures = tuple([each for each in facts.departures if _changes_the_run(each, world)])
        key = world.view, world.places, _mended_slots(placing, facts), departures, _misstated(placing.reading, facts)
        slot = self.slot_of(chain) if chain else None
        return key, max(self.step_at(facts), slot.k if slot else 0) + _STEPS_AHEAD

    def _require_room(self, needed: int) -> None:
        """Where one rerun has used up its memory, so would another."""
        if self._cuts and (last := min(self._cuts)) < needed - _STEPS_AHEAD:
            raise LimitError(self._cuts[last])

    @cached_property
    def _length(self) -> int:
        return _STEPS_AHEAD + max((slot.k for slot in self.placing.written), default=0) if self.placing else 0

    def _adoption(
        self, facts: Facts, mended: frozenset[Slot], departures: tuple[Departure, ...], is_misstated: bool
    ) -> Adoption:
        placing, world = self.placing, facts.world
        assert placing is not None
        written = placing.written if world.view is View.WRITTEN else {}
        values = {slot: figure.value for slot, figure in written.items() if slot not in mended}
        values |= {each.key: world.value_of(each.known) for each in departures if isinstance(each.key, Slot)}
        if placing.reading.has_loose_letters:
            slips = {each.key for each in departures if each.known.slips}
            values = {slot: value for slot, value in values.items() if slot.name == "x" or slot in slips}
        swaps = [
            (each.instead_of, each.known.written)
            for each in departures
            if each.instead_of is not None and world.adopts(each.known)
        ]

        def derivatives(order: int, x: Value) -> Value:
            names = (*placing.reading.goal.names, letters.F)
            function = next(name for name in names if facts.formulas(name) or name == letters.F)
            return Worksheet(replace(facts, run=None)).function_value(Derivative(function, order), x)

        return Adoption(values, swaps, derivatives if is_misstated else None, world.places)

    def premises(self, slot: Slot, found: Computed, facts: Facts, is_rewritten: bool = False) -> tuple[Premise, ...]:
        """The problem, the method, and the stated values that the formula takes. Another form of it takes others."""
        reading = self.reading
        assert reading is not None
        inputs = [Slot(name, found.step + shift) for name, shift in _inputs(found.formula)]
        stated = [facts.value(each) for each in inputs if each != slot]
        is_whole = all(stated)
        start = [] if is_whole else [reading.start.premise]
        is_of_the_point = slot.name in _AT_A_POINT or (
            slot.name in ("B", "H") and not has(reading.method, Feature.UPDATES)
        )
        method = [] if is_of_the_point and (is_whole or not slot.k) else [self.method_premise(facts)]
        may_carry = not is_whole or is_rewritten
        slips = [
            each.known for each in facts.departures if (each.known.slips and may_carry) or each.instead_of is not None
        ]
        found_all = [
            *reading.goal.premises,
            *method,
            *start,
            *filter(None, stated),
            *slips,
            *_misstated(reading, facts),
        ]
        return tuple({premise.identity: premise for premise in found_all}.values())

    def method_premise(self, facts: Facts) -> Premise:
        reading, survey = self.reading, self.survey
        assert reading is not None
        standing = Standing.DOUBTED if self.is_doubted(facts) else self._standing
        if ("method", standing) not in self._premises:
            naming = (line for line in survey.example.lines if isinstance(line, Heading | Prose))
            place = next((line.place for line in naming if reading.method in cues.methods_in(line.text)), None)
            self._premises["method", standing] = Premise(words=method_words(reading), place=place, standing=standing)
        return self._premises["method", standing]

    @cached_property
    def _standing(self) -> Standing:
        """That of the method and its line search together."""
        assert self.reading is not None
        method, search = self.reading.standing("method"), self.reading.standing("search")
        if method is Standing.SUPPLIED and search is not method and "search" in self.reading.picks:
            method = Standing.STATED
        return Standing.ASSUMED if search is Standing.ASSUMED else method

    def rests_on_method(self, premises: tuple[Premise, ...]) -> bool:
        return any(self._premises.get(("method", premise.standing)) is premise for premise in premises)

    def meaning_premise(self, key: Hashable, words: str, standing: Standing, needs: int) -> Premise:
        if (key, standing) not in self._premises:
            self._premises[key, standing] = Premise(words=words, standing=standing, needs=needs)
        return self._premises[key, standing]

    def is_doubted(self, facts: Facts) -> bool:
        """Whether the prose has turned to something else than the textbook's method."""
        assert self.reading is not None
        if self.reading.standing("method") is Standing.SUPPLIED:
            return False
        position = facts.scope.position
        return self._departs or self._is_confined or not self._borne_out_at < position < self._turn

    @cached_property
    def _departs(self) -> bool:
        assert self.reading is not None
        method, supplied = self.reading.method, self.survey.keys.values.get("method")
        if supplied and has(supplied, Feature.VARIES):
            return True
        return self.survey.departs_from(method) if has(method, Feature.VARIES) else self.survey.is_variant

    @cached_property
    def _borne_out_at(self) -> float:
        """The position of the first right iterate that other variants of the method would not have."""
        assert self.placing is not None
        if not (first := METHODS[self.placing.reading.method].known_by):
            return -inf
        truth = Rerun(self.placing, Adoption(), _RIVAL_STEPS + first)
        for chain, ((slot, *_), *_) in self.placing.places.items():
            is_late = slot.name == "x" and slot.k >= first and slot.entry is None and chain.gives_value
            found = truth.result(slot) if is_late else None
            if found and not found.open and _is_telling(self.placing.written[slot], found.value):
                return self.survey.example.scopes[chain].position
        return inf

    @cached_property
    def _is_confined(self) -> bool:
        is_search = self.reading is not None and has(self.reading.method, Feature.LINE_SEARCH)
        return is_search and bool(cues.SUBJECT_TO.search(self.survey.example.introduction))

    @cached_property
    def _turn(self) -> float:
        """The position from which another method may be at work."""
        assert self.reading is not None
        example, method, has_begun = self.survey.example, self.reading.method, False
        # Words are read when a statement comes after them, and a sentence only once.
        words, sentence = list[Heading | Prose](), None
        for line in example.lines:
            if isinstance(line, Heading | Prose) and has_begun:
                words.append(line)
            elif isinstance(line, Chain) and has_begun:
                is_beside = line.sentence != sentence and cues.turns_from(method, line.sentence, beside_maths=True)
                if is_beside or any(
                    cues.turns_from(method, each.text, is_heading=type(each) is Heading) for each in words
                ):
                    return example.scopes[line].position
                words, sentence = [], line.sentence
            elif isinstance(line, Chain):
                has_begun = is_work(line)
        return inf

    def value_of(self, name: Symbol, facts: Facts) -> Grounded | None:
        """A name that the author uses without having stated its value."""
        return facts.once(("of the run", name), lambda: self._value_of(name, facts))

    def _value_of(self, name: Symbol, facts: Facts) -> Grounded | None:
        if self.reading is None or self.placing is None:
            return None
        if (unstated := self._unstated(name)) is not None:
            return unstated, self.reading.goal.premises
        placed = self.placing.of_name(name, self.step_at(facts))
        rerun = self.rerun(facts) if placed and (placed.slot.k >= 0) else None
        found = rerun.result(placed.slot) if rerun and placed else None
        if placed is None or found is None or found.open or (placed.floating and not isinstance(found.value, Matrix)):
            return None
        if known := facts.value(placed.slot):
            return placed.signed(facts.world.value_of(known)), (known,)
        words = f"{name.name} is {found.formula.about}"
        is_sure = (placed.slot.name in ("x", "g") and not placed.floating) or self.survey.keys.problem
        meaning = [] if is_sure else [self.meaning_premise(letters.family_of(name), words, Standing.ASSUMED, 1)]
        return placed.signed(found.value), (*self.premises(placed.slot, found, facts), *meaning)

    def _unstated(self, name: Symbol) -> Value | None:
        assert self.reading is not None
        objective = self.reading.goal.objective
        if name is _PRECONDITIONER:
            return self.reading.problem["preconditioner"]
        if not isinstance(objective, Quadratic):
            return None
        if name.name in self.survey.iterate_letters and name.label in letters.OPTIMAL and name.index is None:
            return None if self.survey.has_constraints else solve_linear(objective.A, -objective.b)
        return objective.A if name in letters.FORM_NAMES[:2] else None

    def along_the_line(self, found: Derivative, alpha: Value, facts: Facts) -> Grounded | None:
        """φ(α) = f(x + αp) and its derivatives, at the step that is being worked on."""
        is_line = found.function.name == "phi" or facts.is_function(found.function)
        rerun = self.rerun(facts) if is_line and not isinstance(alpha, Matrix) and found.order <= 2 else None
        k = self.step_at(facts)
        direction = rerun.result(Slot("p", k)) if rerun else None
        if rerun is None or direction is None or direction.open or direction.at_rest or self._is_in_a_gap(facts):
            return None
        sign = next((cast.sign for cast in rerun.reading.casts.values() if cast.quantity == "alpha"), 1)
        x, p, objective = rerun.value("x", k), rerun.value("p", k) * fmpq(sign), rerun.problem.objective
        value = (objective.value, objective.gradient, objective.hessian)[found.order](x + p * alpha)
        along = value if not found.order else inner(p, value if found.order == 1 else value * p)
        stated: list[Known] = [known for name in "xp" if (known := facts.value(Slot(name, k)))]
        premises = self.premises(Slot("alpha", k), direction, facts) if len(stated) < 2 else rerun.reading.goal.premises
        return along, tuple(dict.fromkeys((*premises, *stated)))

    def _is_in_a_gap(self, facts: Facts) -> bool:
        """Whether steps are left out here, so that a line may be that of the step which is shown next."""
        positions = range(facts.scope.position, facts.scope.position + _LONGEST_SEARCH)
        names = (chain.name for position in positions if (chain := self._chain_at.get(position)) and chain.name)
        index = next((index for name in names if (index := as_integer(name.index)) is not None), 0)
        assert self.reading is not None
        return index - self.reading.start.base > self.step_at(facts) + 1

    def line_formula(self, found: Derivative, variable: Symbol, facts: Facts) -> Term | None:
        def along(alpha: fmpq) -> Value:
            if (value := self.along_the_line(found, alpha, facts)) is None:
                raise Undefined("there is no line")
            return entries(value[0])[0]

        with suppress(Undefined):
            if (polynomial := polynomial_through(along)) is not None:
                return polynomial_term(polynomial.coeffs(), variable)
        return None


@per_term
def _inputs(formula: Formula) -> list[tuple[str, int]]:
    """The quantities that it takes, each with its distance from the step."""
    parts = dict.fromkeys(map(slot_of, symbols(formula.term)) if formula.term else [("x", 0), ("p", 0)])
    return [(name, shift) for name, shift in parts if shift is not None]


def _misstated(reading: Reading, facts: Facts) -> tuple[Premise, ...]:
    """The author's slips in the objective's derivatives."""
    names = reading.goal.names
    return facts.once("misstated", lambda: tuple(each for name in names for each in facts.formulas(name) if each.slips))


def _mended_slots(placing: Placing, facts: Facts) -> frozenset[Slot]:
    """Those whose written values are slips that the author has not gone on from."""
    slots = placing.written if facts.world.mended and facts.world.view is View.WRITTEN else ()
    return frozenset(slot for slot in slots if (known := facts.value(slot)) and not facts.world.adopts(known))


def _is_telling(written: Figure, value: Value) -> bool:
    """Variants differ by little, so a coarse rounding would fit several."""
    return equal(written.value, value) or (stands_for(written, value) and within(written.value, value, _FINE))


def _changes_the_run(departure: Departure, world: World) -> bool:
    """A value that the author chose holds in every world, and is among the written values anyway."""
    if departure.known.slips or departure.instead_of is not None:
        return world.adopts(departure.known)
    return world.view is not View.WRITTEN or not departure.known.chain or not departure.known.chain.gives_value
