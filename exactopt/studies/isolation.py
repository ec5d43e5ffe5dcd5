"""Work in another process, which can be stopped on every platform even deep inside FLINT or SymPy.

It is a plain subprocess: `multiprocessing` would import the caller's script again on Windows and macOS.
"""

import io
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from exactopt.errors import InputError

Result = TypeVar("Result")


def isolated(
    work: Callable[..., Iterable[Result]], *arguments: object, seconds: float | None = None
) -> tuple[list[Result], bool]:
    """What `work` yielded in time, and whether that was all."""
    # Without -P a file in the current folder, which may be a stranger's, could stand in for a module.
    command = [sys.executable, "-P", "-m", __name__]
    home, here = os.path.dirname(os.path.dirname(os.path.dirname(__file__))), os.getcwd()
    # If this very package came from the current folder, an installed one must not stand in for it either.
    paths = os.pathsep.join(path or here for path in sys.path if (path or here) != here or here == home)
    environment = os.environ | {"PYTHONPATH": paths + os.pathsep + home}
    try:
        done = subprocess.run(
            command, input=pickle.dumps((work, arguments)), capture_output=True, timeout=seconds, env=environment
        )
    except subprocess.TimeoutExpired as late:
        return _results(late.stdout or b""), False
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or "it may have run out of memory"
        raise InputError(f"the calculation ended early: {cause}")
    return _results(done.stdout), True


def _results(content: bytes) -> list[Any]:
    stream, results = io.BytesIO(content), []
    with suppress(EOFError, pickle.UnpicklingError):  # the last one may be cut short
        while True:
            results.append(pickle.load(stream))
    if results and isinstance(results[-1], InputError):
        raise results[-1]
    return results


def _serve() -> None:
    def send(value: object) -> None:
        sys.stdout.buffer.write(pickle.dumps(value))
        sys.stdout.buffer.flush()

    work, arguments = pickle.load(sys.stdin.buffer)
    try:
        for result in work(*arguments):
            send(result)
    except InputError as error:
        send(error)


if __name__ == "__main__":
    _serve()
