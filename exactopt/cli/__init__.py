"""The command line. A command's module imports its work late, so that `--help` and `check` start quickly."""

import gc
import os
import sys
from pathlib import Path

from exactopt.cli.streams import prepare_streams
from exactopt.errors import InputError
from exactopt.render.terminal import printable

UNUSABLE_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141
_YOUNG_OBJECTS = 500_000


def main(arguments: list[str] | None = None) -> None:
    is_the_process = arguments is None
    arguments = sys.argv[1:] if arguments is None else arguments
    prepare_streams()
    usual = gc.get_threshold()
    try:
        try:
            # Start-up makes many objects and little garbage.
            gc.set_threshold(_YOUNG_OBJECTS)
            _run(arguments)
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


def _run(arguments: list[str]) -> None:
    words = [word for word in arguments if word != "--json"]
    if arguments[:1] == ["check"] and not any(word.startswith("-") for word in words):
        # Editors and hooks check at every save, and the parser would take a quarter of a short check.
        from exactopt.cli.checking import check_paths

        sys.exit(check_paths(list(map(Path, words[1:])), as_json="--json" in arguments))
    from exactopt.cli.application import application

    application(arguments)(arguments, prog_name="exactopt")


def _leave_closed_pipe() -> None:
    # Python flushes once more as it exits, and would complain.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(CLOSED_PIPE)


def _fail(message: str) -> None:
    print(f"exactopt: error: {printable(message)}", file=sys.stderr)
    sys.exit(UNUSABLE_INPUT)
