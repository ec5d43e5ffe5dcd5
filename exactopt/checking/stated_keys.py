"""The problem keys in force at a place in a document: from `--problem`, flags, and `exactopt:` comments."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import shape
from exactopt.errors import InputError
from exactopt.methods.registry import METHODS
from exactopt.problems.keys import KEYS, OBJECTIVE_KEYS, key_named
from exactopt.problems.notation import PRESETS, Notation
from exactopt.problems.objectives import Objective
from exactopt.problems.problem import FIELDS, At, Problem, build_objective, build_problem, read_values
from exactopt.problems.settings import Setting, Settings, located, overridden, parse_toml
from exactopt.reading.document import Directive
from exactopt.records import cached_property, record
from exactopt.terms.tree import Symbol

_NO_CONSTANTS = ("x0", "method", "line_search", "notation", "parameters", "subject_to")


@record()
class StatedKeys:
    """A problem with parameters is none until they have `numbers`."""

    settings: Settings
    numbers: At = None

    def at(self, numbers: At) -> StatedKeys:
        return StatedKeys(self.settings, numbers) if numbers else self

    @cached_property
    def parameters(self) -> frozenset[Symbol]:
        kinds = {key: self.settings[key] for key in self.settings if key == "parameters" and not self.numbers}
        return frozenset(read_values(kinds).get("parameters", ()))

    def validated(self) -> StatedKeys:
        """Raise InputError if the keys cannot be used. They need not make a whole problem."""
        read_values(self.settings)
        if any(key in self.settings for key in OBJECTIVE_KEYS):
            (build_problem if {"method", "x0"} <= set(self.settings) else build_objective)(self.settings)
        return self

    def after(self, directive: Directive) -> StatedKeys:
        """The keys with a comment's added. Raises InputError if it cannot be used."""
        later = {}
        for spelling, raw in parse_toml(directive.text, "the comment").items():
            with located("the comment"):
                key = key_named(spelling)
            later[key] = Setting(raw, key)
        read_values({key: self.settings[key] for key in self.settings if key == "parameters"} | later)
        # A new objective starts a new problem, to which the old one's constants do not belong.
        is_new = any(key in later for key in OBJECTIVE_KEYS) and {"method", "x0"} <= set(self.settings)
        commented = self.settings and all(setting.folder is None for setting in self.settings.values())
        kept: Settings = {key: self.settings[key] for key in ("notation", "symbols", "method") if key in self.settings}
        replaced = is_new and commented and any(key in self.settings for key in OBJECTIVE_KEYS)
        return StatedKeys(overridden(kept if replaced else self.settings, later))

    def has_objective_of(self, other: StatedKeys) -> bool:
        return all(self.settings.get(key) is other.settings.get(key) for key in (*OBJECTIVE_KEYS, "b", "c"))

    @cached_property
    def values(self) -> dict[str, Any]:
        return read_values(self.settings, at=self.numbers)

    @cached_property
    def problem(self) -> Problem | None:
        """The problem, if the keys make a whole one."""
        with suppress(InputError):
            return None if self.parameters else build_problem(self.settings, at=self.numbers)
        return None

    @cached_property
    def objective(self) -> Objective | None:
        if self.problem:
            return self.problem.objective
        with suppress(InputError):
            return None if self.parameters else build_objective(self.settings, at=self.numbers)
        return None

    @cached_property
    def constants(self) -> dict[str, Any]:
        """The keys that a Problem takes as they stand. A method's matrices must first be fitted to the objective."""
        own = {key for method in METHODS.values() for key in method.keys if not KEYS[key].in_file}
        return {key: value for key, value in self.values.items() if key in FIELDS | own and key not in _NO_CONSTANTS}

    @cached_property
    def notation(self) -> Notation | None:
        if not {"notation", "symbols"} & set(self.settings):
            return None
        return PRESETS[self.values.get("notation", "standard")].renamed(self.values.get("symbols", {}))

    def start(self, size: int) -> Value | None:
        point = self.problem.x0 if self.problem else self.values.get("x0")
        if self.parameters:
            return None
        if point is not None and not isinstance(point, Matrix):
            return vector([point] * size)
        return point if point is not None and shape(point)[0] == size else None
