"""A reading of an example: one pick for each thing that the text leaves open, and the problem that results."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import field
from typing import Any

from flint import fmpq

from exactopt.arithmetic.matrices import Matrix, Value, identity
from exactopt.arithmetic.operations import inverse, is_symmetric, shape
from exactopt.checking.facts.premises import Standing
from exactopt.checking.literal import is_identity, is_literal, literal_value
from exactopt.checking.runs import methods
from exactopt.checking.runs.casting import Casting
from exactopt.checking.runs.goals import goal_options
from exactopt.checking.runs.options import INEXACT, Cast, Cost, Goal, Option, Start
from exactopt.checking.runs.starts import start_options
from exactopt.checking.runs.survey import Survey
from exactopt.checking.runs.usages import Usage, usages_in
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Family, family_of
from exactopt.errors import Undefined
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.least_squares import residuals_of
from exactopt.problems.problem import Problem
from exactopt.records import cached_property, record
from exactopt.terms.tree import Product, Symbol, as_integer, integer, walk

_CHECK_DIGITS, _CHECK_BUDGET = 40, 400
Picks = Mapping[Hashable, Option[Any]]


@record(eq=False)
class Reading:
    """`picks` maps "goal", "start", "method", "search", "dictated", "root", some keys and families to options."""

    survey: Survey
    picks: Picks

    def _pick(self, name: str, default: Any = None) -> Any:
        return self.picks[name].value if name in self.picks else default

    def standing(self, name: Hashable) -> Standing:
        return self.picks[name].standing if name in self.picks else Standing.STATED

    @cached_property
    def goal(self) -> Goal:
        goal: Goal = self._pick("goal")
        return goal

    @cached_property
    def start(self) -> Start:
        start: Start = self._pick("start")
        return start

    @cached_property
    def method(self) -> str:
        return str(self._pick("method"))

    @cached_property
    def search(self) -> str:
        return str(self._pick("search", "unit"))

    @property
    def dictated(self) -> bool:
        """Whether the directions are the exercise's and not the method's."""
        return bool(self._pick("dictated"))

    @property
    def seeks_root(self) -> bool:
        return bool(self._pick("root"))

    @cached_property
    def is_supplied(self) -> bool:
        return all(self.standing(name) is Standing.SUPPLIED for name in ("goal", "start", "method"))

    @property
    def has_loose_letters(self) -> bool:
        """Whether all but the iterate may mean something else, as the direction does if it holds the momentum."""
        return has(self.method, Feature.VARIES) and not self.survey.is_answer_sheet

    @property
    def computes_steps(self) -> bool:
        """Whether a step length is known without the author's word for it."""
        return self.search in ("exact", "unit") or self.standing("search") is Standing.SUPPLIED

    @cached_property
    def casts(self) -> dict[Family, Cast]:
        return {key: option.value for key, option in self.picks.items() if isinstance(key, Family) and option.value}

    @cached_property
    def constants(self) -> dict[str, Any]:
        """A line search's constants, where the author's name for them leaves no doubt."""
        found: dict[str, Any] = {}
        for constant, spellings in letters.CONSTANTS.items():
            stated = (self.survey.value(Symbol(name, integer(index) if index else None)) for name, index in spellings)
            shares = [each[0] for each in stated if each and isinstance(each[0], fmpq) and 0 < each[0] < 1]
            found |= {constant: shares[0]} if shares else {}
        halves = {"shrink": fmpq(1, 2)} if cues.HALVING.search(self.survey.example.text) else {}
        return found | halves | self.survey.keys.constants

    @cached_property
    def problem(self) -> Problem:
        keys, start = self.survey.keys, self.start
        is_set = self.standing("goal") == self.standing("method") == Standing.SUPPLIED and keys.problem
        problem = (is_set and keys.problem) or Problem(self.goal.objective, start.point, self.method)
        search = self.search if self.computes_steps or self.search in INEXACT else "unit"
        changes: dict[str, Any] = {"x0": start.point, "method": self.method, "line_search": search, "tol": None}
        changes |= {"bracket": start.ends, "arithmetic": "auto", "digits": _CHECK_DIGITS, "digit_budget": _CHECK_BUDGET}
        changes |= {key: self._pick(key) for key in _cued_keys(self.method)}
        changes |= self.survey.stated_keys(self.method) or {}
        return problem.with_keys(changes if is_set else self.constants | changes | self._first_matrix(problem.size))

    @property
    def updates_matrix(self) -> bool:
        return has(self.method, Feature.UPDATES) or self.problem["hessian"] != "exact"

    def _first_matrix(self, size: int) -> dict[str, Any]:
        """The form that the author updates, and the matrix that it starts from."""
        survey = self.survey
        casts = {family: cast for family, cast in self.casts.items() if cast.quantity in ("B", "H")}
        if not survey.updates_matrix(self.method):
            return {"form": "direct"}
        stated = [(key[0], survey.keys.values[key]) for key in ("B0", "H0") if key in survey.keys.values]
        inherited = survey.earlier.survey.chains if survey.earlier and survey.is_same_exercise else []
        for chain in (*survey.chains, *inherited):
            cast = casts.get(family_of(chain.name)) if chain.name else None
            if cast and chain.name and as_integer(chain.name.index) in (cast.shift, None):
                stated += [(cast.quantity, value) for value in [set_matrix(chain)] if value is not None]
        name, first = stated[0] if stated else (next((cast.quantity for cast in casts.values()), "H"), fmpq(1))
        first = first if isinstance(first, Matrix) else identity(size) * first
        first = first if shape(first) == (size, size) else identity(size)
        if has(self.method, Feature.TRUST_REGION) and name == "H":
            with suppress(Undefined):
                name, first = "B", inverse(first)
        return {"form": "direct" if name == "B" else "inverse", f"{name}0": first}


def set_matrix(chain: Chain) -> Value | None:
    """The symmetric matrix that a chain states. A number stands for that multiple of I."""
    last = chain.sides[-1].term
    if isinstance(chain.stated, Matrix) and is_symmetric(chain.stated):
        return chain.stated
    if isinstance(last, Product) and is_literal(last) and any(map(is_identity, walk(last))):
        return literal_value(Product((integer(1), *last.factors[:-1])))
    return fmpq(1) if last is not None and is_identity(last) else None


@record(eq=False)
class Readings:
    """All the readings of one example."""

    survey: Survey
    _offers: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def usages(self) -> dict[Family, Usage]:
        return usages_in(self.survey)

    @cached_property
    def _starts(self) -> list[tuple[Option[Goal], list[Option[Start]]]]:
        offers = ((goal, start_options(self.survey, goal.value)) for goal in goal_options(self.survey))
        return [offer for offer in offers if offer[1]]

    def likeliest(self, kept: Picks | None = None) -> Reading | None:
        """The first reading that keeps those of these picks that are still on offer."""
        picks: dict[Hashable, Option[Any]] = {}
        for name, options in self._dimensions(picks):
            same = (option for option in options if kept and name in kept and _is_same(option, kept[name]))
            picks[name] = next(same, options[0])
        return Reading(self.survey, picks) if picks else None

    def neighbours(self, reading: Reading, chosen: set[Hashable], limit: float) -> Iterator[tuple[Hashable, Reading]]:
        """The readings that differ in one pick, which costs less than `limit`. They keep only the `chosen` picks."""
        kept = {key: reading.picks[key] for key in chosen if key in reading.picks}
        for name, options in self._dimensions(dict(reading.picks)):
            is_idle = isinstance(name, Family) and not self.usages[name].valued
            for option in () if is_idle else options:
                is_open = not _is_same(option, reading.picks[name]) and option.cost.weight < limit
                if is_open and (other := self.likeliest(kept | {name: option})):
                    yield name, other

    def rivals(self, reading: Reading) -> Iterator[Reading]:
        """The readings with another objective, start, method or variant that the text states just as plainly."""
        for name, options in self._dimensions(dict(reading.picks)):
            if (
                name in ("goal", "start", "method", *_cued_keys(reading.method))
                and reading.standing(name) is not Standing.SUPPLIED
            ):
                stated = (each for each in options if each.cost is Cost.NONE and each.standing is Standing.STATED)
                others = (each for each in stated if not _is_same(each, reading.picks[name]))
                # These methods begin with a step of steepest descent, and say so.
                if name == "method" and not has(reading.method, Feature.NEWTON_STEP):
                    others = (each for each in others if not has(each.value, Feature.DOWNHILL))
                yield from filter(None, (self.likeliest({**reading.picks, name: each}) for each in others))

    def _dimensions(self, picks: dict[Hashable, Option[Any]]) -> Iterator[tuple[Hashable, list[Option[Any]]]]:
        """Each thing to pick, in an order in which the caller's `picks` already hold what it depends on."""
        survey = self.survey
        if not self._starts:
            return
        yield "goal", [goal for goal, _ in self._starts]
        yield "start", next(starts for goal, starts in self._starts if goal is picks["goal"])
        start, size = picks["start"].value, len(picks["goal"].value.objective.variables)
        goal = picks["goal"].value
        has_residuals = self._offer(id(goal), residuals_of, goal.objective) is not None
        offer = ("method", bool(start.ends), has_residuals)
        yield "method", self._offer(offer, methods.method_options, survey, self.usages, start, has_residuals)
        method, standing = picks["method"].value, picks["method"].standing
        if size == 1 and has(method, Feature.FINDS_ROOTS):
            yield "root", methods.root_options(survey)
        if has(method, Feature.LINE_SEARCH):
            yield "search", self._offer(("search", method), methods.search_options, survey, self.usages, method)
        if has(method, Feature.LINE_SEARCH) and not has(method, Feature.VARIES):
            yield (
                "dictated",
                self._offer(("dictated", standing), methods.dictation_options, survey, self.usages, standing),
            )
        for key in _cued_keys(method):
            yield key, self._offer(key, methods.choice_options, survey, key)
        casting = Casting(survey, self.usages, method, start.base, size)
        yield from self._offer((method, start.base, size), casting.options).items()

    def _offer(self, key: Hashable, make: Any, *arguments: Any) -> Any:
        if key not in self._offers:
            self._offers[key] = make(*arguments)
        return self._offers[key]


def _cued_keys(method: str) -> list[str]:
    return [name for name, key in METHODS[method].keys.items() if key.cues]


def _is_same(left: Option[Any], right: Option[Any]) -> bool:
    return left.value is right.value or (not isinstance(left.value, Goal | Start) and left.value == right.value)
