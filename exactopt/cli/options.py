"""Arguments and output that several commands share."""

import inspect
import json
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

import exactopt.methods  # noqa: F401 (each method brings its keys)
from exactopt.problems.keys import KEYS, help_of, keys_by_group
from exactopt.problems.problem import Problem, problem_to_run
from exactopt.problems.settings import Settings, flag_of, gather

Flags = dict[str, str]
ProblemFile = Annotated[Path | None, typer.Argument(metavar="[PROBLEM]", help="A TOML file. Flags override its keys.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]


def with_problem_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each problem key. Those that were used arrive in its `flags` parameter."""
    names = {f"key_{position}": key for position, key in enumerate(keys_by_group())}  # Click folds names' case

    @wraps(command)
    def wrapper(**arguments: Any) -> None:
        flags = {key: text for name, key in names.items() if (text := arguments.pop(name)) is not None}
        command(flags=flags, **arguments)

    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "flags"]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_flag(key))
        for name, key in names.items()
    ]
    wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *added]}
    return wrapper


def _flag(key: str) -> Any:
    option = typer.Option(flag_of(key), help=help_of(key), metavar="", rich_help_panel=KEYS[key].group)
    return Annotated[str | None, option]


def settings_from(path: Path | None, flags: Flags) -> Settings:
    return gather(path, flags, flags=True)


def problem_from(path: Path | None, flags: Flags) -> Problem:
    return problem_to_run(settings_from(path, flags), str(path or "the problem"))


def print_json(data: Any) -> None:
    print(json.dumps(data))
