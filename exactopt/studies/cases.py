"""One problem in several versions: other methods, or other values of any key."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.problems.keys import key_named
from exactopt.problems.problem import NO_CONSTRAINTS, Problem, build_problem, read_values
from exactopt.problems.readers import split_outside_brackets
from exactopt.problems.settings import Setting, Settings, overridden

_REFUSED = {
    "parameters": "figures and comparisons need numbers; put one in place of each parameter",
    "subject_to": NO_CONSTRAINTS,
}


@dataclass(frozen=True)
class Variant:
    """`choices` holds the value, as it was written, of each key that varies."""

    settings: Settings
    name: str
    choices: dict[str, str]

    @property
    def label(self) -> str:
        return ", ".join(text if key == "method" else f"{key} = {text}" for key, text in self.choices.items())

    def value(self, key: str) -> Any:
        """None if the key is not set."""
        return read_values({key: self.settings[key]})[key] if key in self.settings else None

    def problem(self) -> Problem:
        return build_problem(self.settings, self.name)


def listed(values: Any) -> list[Any]:
    """The items of a list, or of text whose commas outside brackets separate them."""
    if not isinstance(values, str):
        return list(values) if hasattr(values, "__iter__") else [values]
    return split_outside_brackets(values, ",")


def cases_of(settings: Settings, name: str, methods: Any, vary: Sequence[tuple[str, Any]]) -> list[Variant]:
    """Every combination of the methods and of the values of each key in `vary`."""
    columns: dict[str, list[Any]] = {}
    for spelling, values in [*([] if methods is None else [("method", methods)]), *vary]:
        if (key := key_named(spelling.strip())) in columns:
            raise InputError(f"{key} is varied twice")
        columns[key] = listed(values)
        if not columns[key]:
            raise InputError(f"no values to try for {key}: list them, as in max_radius=0.5,1,10")
    if (count := prod(map(len, columns.values()))) > limits.COMPARED_CASES:
        raise LimitError(f"{count:,} combinations are past the limit of {limits.COMPARED_CASES:,}")
    return [_case(settings, name, dict(zip(columns, values, strict=True))) for values in product(*columns.values())]


def _case(settings: Settings, name: str, choices: Mapping[str, Any]) -> Variant:
    varied = {key: Setting(raw, f"{key} = {raw}", Path()) for key, raw in choices.items()}
    settings = overridden(settings, varied)
    for key, cause in _REFUSED.items():
        if key in settings:
            raise InputError(f"{settings[key].place}: {cause}")
    return Variant(settings, name, {key: str(raw) for key, raw in choices.items()})
