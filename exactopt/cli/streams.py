"""Standard output and error that lose no symbol."""

import codecs
import io
import os
import sys

from exactopt.render.terminal import spelt_out


def _spelling(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spelt_out(error.object[error.start : error.end]), error.end


def prepare_streams() -> None:
    """A pipe or a file gets UTF-8, where Windows would give it a code page, unless the user has chosen an encoding."""
    codecs.register_error("exactopt", _spelling)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="exactopt")
