"""Arguments that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

import exactopt.methods  # noqa: F401 (each method brings its keys)
from exactopt.problems.keys import help_of, keys_by_group
from exactopt.problems.settings import flag_of

ProblemFile = Annotated[Path | None, typer.Argument(metavar="[PROBLEM]", help="A TOML file. Flags override its keys.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]
Command: TypeAlias = Callable[..., None]


def with_flags(command: Command, options: Mapping[str, Any]) -> Command:
    """Give a command a flag for each key. Those that were used arrive in its `flags` parameter."""
    names = {f"key_{position}": key for position, key in enumerate(options)}  # Click folds the case of names

    @wraps(command)
    def wrapper(**arguments: Any) -> None:
        flags = {key: text for name, key in names.items() if (text := arguments.pop(name)) is not None}
        command(flags=flags, **arguments)

    own = [parameter for parameter in inspect.signature(command).parameters.values() if parameter.name != "flags"]
    added = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, options[key]]
        )
        for name, key in names.items()
    ]
    wrapper.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *added]}
    return wrapper


def option(key: str, text: str, panel: str) -> Any:
    return typer.Option(flag_of(key), help=text, metavar="", rich_help_panel=panel)


def with_problem_flags(command: Command) -> Command:
    """A flag for each key, unless the command has its own of that name."""
    own = inspect.get_annotations(command)
    keys = {name: key for name, key in keys_by_group().items() if name not in own}
    return with_flags(command, {name: option(name, help_of(name), key.group) for name, key in keys.items()})
