"""The parser of the command line, with its help."""

from importlib import import_module
from typing import Annotated

import typer

from exactopt import __version__

# Each is a module here with a function of the same name.
COMMANDS = ("check", "solve", "derive", "prove", "plot", "analyse", "compare", "examples")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"exactopt {__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check, derive and prove textbook optimisation in exact arithmetic.

    \b
    Examples:
      exactopt check homework.tex
      exactopt solve --A "[2 1; 1 6]" --b "(1, 1)" --x0 0 --method cg
      exactopt derive problem.toml -o handout.pdf
      exactopt prove sr1-secant

    Exit status: 0 fine, 1 the mathematics says no, 2 the input cannot be used.
    """


def application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    for name in [name for name in COMMANDS if arguments[:1] == [name]] or COMMANDS:
        app.command(name)(getattr(import_module(f"exactopt.cli.{name}"), name))
    return app
