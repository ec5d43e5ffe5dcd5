"""The command line. A command's module imports its work late, so that `--help` and `check` start quickly."""

import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from exactopt import __version__
from exactopt.cli.streams import prepare_streams
from exactopt.errors import InputError
from exactopt.render.terminal import printable

# Each is a module here with a function of the same name.
COMMANDS = ("check", "solve", "derive", "prove", "plot", "analyse", "compare", "examples")
UNUSABLE_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141
_YOUNG_OBJECTS = 200_000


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


def main(arguments: list[str] | None = None) -> None:
    is_the_process = arguments is None
    arguments = sys.argv[1:] if arguments is None else arguments
    prepare_streams()
    usual = gc.get_threshold()
    try:
        try:
            # Start-up makes many objects and little garbage.
            gc.set_threshold(_YOUNG_OBJECTS)
            application(arguments)(arguments, prog_name="exactopt")
        finally:
            if is_the_process:
                gc.freeze()  # looking for garbage on the way out would take a tenth of a short check
            gc.set_threshold(*usual)
            sys.stdout.flush()
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("this needs more memory than the machine's limit allows")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        _leave_closed_pipe()
    except SystemExit as stop:
        # Typer and Rich catch a closed pipe first and exit with 1, which here means a mistake in the mathematics.
        if isinstance(stop.__context__, BrokenPipeError):
            _leave_closed_pipe()
        raise


def _leave_closed_pipe() -> None:
    # Python flushes once more as it exits, and would complain.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(CLOSED_PIPE)


def _fail(message: str) -> None:
    print(f"exactopt: error: {printable(message)}", file=sys.stderr)
    sys.exit(UNUSABLE_INPUT)
