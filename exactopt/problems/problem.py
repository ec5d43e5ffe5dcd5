"""A problem: an objective, a start, a method and its constants, with every default filled in."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import field, fields, replace
from typing import Any

from flint import fmpq

from exactopt import limits
from exactopt.arithmetic.matrices import Matrix, Value, describe, identity, vector
from exactopt.arithmetic.operations import inverse, shape
from exactopt.arithmetic.scalars import ONE, ZERO, Scalar, compare, precision
from exactopt.errors import InputError
from exactopt.problems.constraints import require_number
from exactopt.problems.formula_text import plain_formula, read_objective, read_residuals
from exactopt.problems.keys import KEYS
from exactopt.problems.matrix_files import read_matrix
from exactopt.problems.notation import PRESETS, Notation
from exactopt.problems.objectives import Objective, Quadratic, evaluate_constants
from exactopt.problems.parameters import Letters, letters_for, symbolic, with_given_values
from exactopt.problems.profiles import PROFILES, Feature, Profile
from exactopt.problems.readers import read_value
from exactopt.problems.settings import Settings, check_comment_size, file_of, located, written_size
from exactopt.problems.spectra import matrix_with, random_b
from exactopt.records import cached_property, record
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import Relation, Symbol, symbols

DEFAULT_DIGITS = 50
NO_CONSTRAINTS = "the methods take no constraints; use analyse"
# A rational for each parameter that is not to stay symbolic.
At = Mapping[Symbol, fmpq] | None


@record(eq=False, class_defaults=True)
class Problem:
    """`KEYS` describes the fields. The method's own keys are in `options`, and read as `problem[key]`."""

    objective: Objective
    x0: Value
    method: str
    line_search: str = "exact"
    c1: Scalar = field(default=fmpq(1, 10**4))
    c2: Scalar = field(default=fmpq(9, 10))
    first_step: Scalar = ONE
    shrink: Scalar = field(default=fmpq(1, 2))
    zoom: str = "bisection"
    grid_step: Scalar = field(default=fmpq(1, 100))
    grid_max: Scalar = field(default=fmpq(2))
    alphas: tuple[Scalar, ...] = ()
    steps: int = 10
    seconds: float = limits.RUN_SECONDS
    tol: Scalar = None
    norm: str = "2"
    arithmetic: str = "auto"
    digits: int = DEFAULT_DIGITS
    digit_budget: int = 1000
    title: str = ""
    notation: Notation = field(default_factory=Notation)
    parameters: Mapping[Symbol, str] = field(default_factory=dict)
    subject_to: tuple[Relation, ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, key: str) -> Any:
        return self.options[key] if key in self.options else KEYS[key].default

    def with_keys(self, values: Mapping[str, Any]) -> "Problem":
        """With these values, which are in their final form."""
        options = {**self.options, **{key: value for key, value in values.items() if key not in FIELDS}}
        return replace(self, options=options, **{key: value for key, value in values.items() if key in FIELDS})

    @property
    def size(self) -> int:
        return len(self.objective.variables)

    @cached_property
    def identity(self) -> Value:
        return identity(self.size)

    @cached_property
    def inverse_preconditioner(self) -> Value:
        return inverse(self["preconditioner"])


FIELDS = frozenset(each.name for each in fields(Problem))


def read_values(settings: Settings, *, at: At = None) -> dict[str, Any]:
    """Each setting's value. Irrational ones get more digits than any rerun works to."""

    def read(key: str, letters: Letters | None = None) -> Any:
        with located(settings[key].place):
            path = file_of(key, settings[key])
            if settings[key].folder is None:
                check_comment_size(written_size(settings[key].raw))
            raw = settings[key].raw if path is None else read_matrix(path)
            if letters and KEYS[key].symbolic and not (isinstance(raw, str) and raw.lower() == "random"):
                raw = read_value(raw, letters)
            if key == "subject_to":
                variables = read("variables") if "variables" in settings else ()
                return tuple(_spelt_out(relation, variables, letters or {}) for relation in KEYS[key].read(raw))
            return KEYS[key].read(raw)

    with _ample_precision(read("digits") if "digits" in settings else DEFAULT_DIGITS):
        letters = letters_for(read("parameters"), at) if "parameters" in settings else None
        return {key: read(key, letters) for key in settings}


def _spelt_out(relation: Relation, variables: tuple[Symbol, ...], letters: Letters) -> Relation:
    sides = (plain_formula(side, variables, letters) for side in (relation.left, relation.right))
    return Relation(relation.operator, *(with_given_values(side, letters) for side in sides))


def _ample_precision(digits: int) -> AbstractContextManager[None]:
    return precision(16 * digits + 200)


def build_objective(settings: Settings, name: str = "the problem", *, at: At = None) -> Objective:
    """The objective alone, for work that needs no method."""
    return Builder(settings, name, at).objective


def build_problem(settings: Settings, name: str = "the problem", *, at: At = None) -> Problem:
    builder = Builder(settings, name, at)
    with _ample_precision(builder.values.get("digits", DEFAULT_DIGITS)):
        return builder.problem()


def problem_to_run(settings: Settings, name: str = "the problem") -> Problem:
    """A run that ignored the constraints would answer another question."""
    if "subject_to" in settings and read_values(settings)["subject_to"]:
        raise InputError(f"{settings['subject_to'].place}: {NO_CONSTRAINTS}")
    return build_problem(settings, name)


class Builder:
    """Checks keys against each other. It takes out of `values` those that a Problem does not keep."""

    def __init__(self, settings: Settings, name: str, at: At) -> None:
        self.settings, self.name, self.values = settings, name, read_values(settings, at=at)
        kinds = self.values.get("parameters", {})
        self.letters = letters_for(kinds, at)
        self.values["parameters"] = {name: kinds[name] for name in symbolic(self.letters)}

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.settings[key].place if key in self.settings else self.name}: {cause}")

    @cached_property
    def objective(self) -> Objective:
        sides = [side for relation in self.values.get("subject_to", ()) for side in (relation.left, relation.right)]
        others = [
            name for side in sides for name in symbols(side) if name not in CONSTANTS and name not in self.letters
        ]
        objective = self.function(others)
        if stray := next((name for name in others if name not in objective.variables), None):
            listed = ", ".join(map(symbol_text, objective.variables))
            raise self.error("subject_to", f"'{symbol_text(stray)}' is not one of the variables {listed}")
        if both := next((name for name in objective.variables if name in self.letters), None):
            raise self.error("parameters", f"{symbol_text(both)} is both a variable and a parameter")
        for side in sides:
            with located(self.settings["subject_to"].place):
                evaluate_constants(side, objective.variables, objective.parameters)
                require_number(side)
        return objective

    def function(self, others: list[Symbol]) -> Objective:
        values = self.values
        formula, variables = values.pop("f", None), values.pop("variables", ())
        seed, size = values.pop("seed", 0), shape(values["x0"])[0] if "x0" in values else None
        if "residuals" in values:
            if extra := next((key for key in KEYS["residuals"].replaces if key in self.settings), None):
                raise self.error(extra, f"give either residuals or {extra}, not both")
            with located(self.settings["residuals"].place):
                return read_residuals(values.pop("residuals"), variables, size, self.letters, others)
        if "spectrum" in values:
            values["A"] = self.from_spectrum(seed)
        elif "size" in values:
            raise self.error("size", "goes with spectrum; f and A have their own sizes")
        if formula is not None:
            if extra := next((key for key in "Abc" if key in values), None):
                raise self.error(extra, "give either f, or A, b and c, not both")
            with located(self.settings["f"].place):
                return read_objective(formula, variables, size, self.letters, others)
        if "A" not in values:
            raise self.error("f", "no objective: give f, or A and b, or spectrum")
        A = values.pop("A")
        if isinstance(values.get("b"), str):
            values["b"] = random_b(shape(A)[0], seed)
        quadratic = Quadratic.of(A, self.vector("b", shape(A)[0], "A's size"), values.pop("c", ZERO))
        return replace(quadratic, parameters=symbolic(self.letters))

    def from_spectrum(self, seed: int) -> Value:
        if other := next((key for key in "fA" if key in self.settings), None):
            raise self.error("spectrum", f"give either {other} or spectrum, not both")
        spectrum, size = self.values.pop("spectrum"), self.values.pop("size", None)
        commented = any(self.settings[key].folder is None for key in ("spectrum", "size") if key in self.settings)
        with located(self.settings["spectrum"].place):
            if commented:
                check_comment_size(size or len(spectrum.values))
            return matrix_with(spectrum.eigenvalues(size), seed)

    def vector(self, key: str, size: int, reason: str) -> Value:
        value = self.values.pop(key, ZERO)
        listed = key in self.settings and isinstance(self.settings[key].raw, list | tuple)
        if not isinstance(value, Matrix) and not listed:
            return vector([value] * size)
        if shape(value)[0] != size:
            raise self.error(key, f"has {shape(value)[0]} entries, but {reason} needs {size}")
        return value

    @property
    def size(self) -> int:
        return len(self.objective.variables)

    @cached_property
    def x0(self) -> Value:
        if "x0" not in self.values:
            raise self.error("x0", "no start: give x0")
        objective = self.objective
        names = f"f({', '.join(map(symbol_text, objective.variables))})" if objective.term else "A's size"
        return self.vector("x0", self.size, names)

    def square(self, key: str) -> Value:
        value, size = self.values.pop(key), self.size
        if not isinstance(value, Matrix):
            return identity(size) * value
        if value.shape[0] != size:
            raise self.error(key, f"is {describe(value)}, but the problem has {size} variables")
        return value

    def problem(self) -> Problem:
        objective, values = self.objective, self.values
        if "method" not in values:
            raise self.error("method", f"no method: choose from {', '.join(PROFILES)}")
        profile = PROFILES[values["method"]]
        values["notation"] = PRESETS[values.get("notation", "standard")].renamed(values.pop("symbols", {}))
        if values["parameters"] and values.get("arithmetic") == "decimal":
            raise self.error("arithmetic", "a run with parameters is exact, and cannot be in decimals")
        for key in values.keys() - FIELDS - profile.keys.keys():
            del values[key]
        if missing := [name for name, key in profile.keys.items() if key.required and name not in values]:
            raise self.error("method", f"{profile.name} needs {' and '.join(missing)}")
        if profile.prepare:
            profile.prepare(self)
        x0 = self.x0
        self.line_search(profile)
        if "tol" in values:
            values.setdefault("steps", 10_000)
        elif isinstance(objective, Quadratic) and Feature.CONJUGATE in profile.features:
            # These end within n steps, and the default should not stop them short of it.
            values.setdefault("steps", max(Problem.steps, self.size))
        problem = Problem(objective, x0, profile.name).with_keys({**profile.defaults, **values})
        if "wolfe" in problem.line_search and compare(problem.c1, problem.c2) >= 0:
            raise self.error("c2" if "c2" in self.settings else "c1", "the Wolfe conditions need c1 < c2")
        if not 2 * problem.grid_step <= problem.grid_max <= 100_000 * problem.grid_step:
            raise self.error("grid_step", "the grid up to grid_max must have from 2 points to the limit of 100,000")
        return problem

    def line_search(self, profile: Profile) -> None:
        values = self.values
        usual = profile.defaults.get("line_search", "exact" if self.objective.is_quadratic else "strong-wolfe")
        search = values.setdefault("line_search", "given" if "alphas" in values else usual)
        if profile.searches and search not in profile.searches:
            raise self.error("line_search", f"{profile.name} takes only {' or '.join(profile.searches)} steps")
        if search == "given" and Feature.LINE_SEARCH in profile.features:
            if "alphas" not in values:
                raise self.error("line_search", "given steps need alphas")
            if (count := len(values["alphas"])) > 1 and values.setdefault("steps", count) > count:
                raise self.error("alphas", f"has {count} step lengths, but steps is {values['steps']}")
