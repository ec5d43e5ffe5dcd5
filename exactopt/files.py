"""Reading users' text files however they were saved, and writing output whole or not at all."""

import codecs
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from exactopt import limits
from exactopt.errors import InputError, LimitError

STANDARD_INPUT = "-"

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_TYPOGRAPHY = (
    dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\u00a0\u2002\u2003\u2009\u200a\u202f\u3000\u200b\ufeff", " ")
)


def plain_typography(text: str) -> str:
    """Undo a word processor's quotes, dashes and spaces. Every character keeps its position."""
    # Finding the few that occur is many times faster than translating a whole document.
    for typeset, plain in () if text.isascii() else _TYPOGRAPHY.items():
        text = text.replace(typeset, plain)
    return text


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}")


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A file's content, or standard input for "-"."""
    try:
        if str(path) == STANDARD_INPUT:
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with path.open("rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise LimitError(f"{path}: larger than the file size limit of {limit // 1_000_000} MB; {limits.HOW_TO_RAISE}")
    return data


def decode(data: bytes, name: str) -> str:
    """Text with "\\n" line ends, from UTF-8, UTF-16, UTF-32 or, failing those, Windows' Western code page."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{name}: damaged {encoding.upper()} text at byte {error.start}") from None
        # One stray byte in a UTF-8 file should not turn all its Greek letters into mojibake.
        lenient = data.decode("utf-8", errors="replace")
        mostly_utf8 = sum(character > "\x7f" for character in lenient) > 2 * lenient.count("\ufffd")
        text = lenient if mostly_utf8 else data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{name}: this is a binary file, not text")
    return unix_text(text)


def unix_text(text: str) -> str:
    """With "\\n" line ends, and without the marks that Windows puts at a file's start and end."""
    return text.replace("\r\n", "\n").replace("\r", "\n").removeprefix("\ufeff").removesuffix("\x1a")


def _unmarked(data: bytes) -> str:
    """UTF-16 without a byte-order mark shows as a zero in every second byte."""
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    return "utf-8"


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    if os.path.exists(path) and any(os.path.exists(source) and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input file; choose another name for the output")


def append_text(path: Path, text: str) -> None:
    try:
        with path.open("a", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}")


def write_whole(path: Path, content: str | bytes, *, inputs: Iterable[Path] = ()) -> None:
    """Write `path` in one atomic step, unless it is one of the `inputs`."""
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    refuse_overwriting(path, inputs)
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device must not be replaced
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None
