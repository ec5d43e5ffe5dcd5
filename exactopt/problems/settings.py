"""Keys with their unread values and where each was written, from a TOML file, flags or keywords."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from exactopt import limits
from exactopt.errors import InputError, LimitError, Undefined
from exactopt.files import plain_typography, read_text
from exactopt.problems.formula_text import RAW_QUOTES, parse_formula, widest
from exactopt.problems.keys import KEYS, key_named
from exactopt.problems.matrix_files import names_a_file
from exactopt.records import record

FORMAT = 1


@record()
class Setting:
    """`place` starts an error message, as in "cg.toml:3: x0". File names in `raw` are relative to `folder`.

    A setting without a folder comes from a comment in a document, perhaps a stranger's, and may name no file.
    """

    raw: Any
    place: str
    folder: Path | None = None


Settings: TypeAlias = dict[str, Setting]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place before the message of any error in the input."""
    try:
        yield
    except (InputError, Undefined) as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"{place}: {error}") from None


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """The table, with decimals kept exact and the format version checked and removed."""
    import tomllib  # most checks read no problem file

    try:
        try:
            table = tomllib.loads(text, parse_float=Decimal)
        except tomllib.TOMLDecodeError:
            table = tomllib.loads(_straightened(text), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at line (\d+), column (\d+)\)", str(error))
        where = f"{name}:{place[1]}:{place[2]}" if place else name
        cause = str(error)[: place.start() if place else None]
        advice = RAW_QUOTES if "\\" in cause else 'Words, fractions and formulas go in quotes: "1/3"'
        raise InputError(f"{where}: not TOML: {cause}. {advice}") from None
    except RecursionError:
        raise LimitError(f"{name}: lists are nested past the limit of {limits.NESTING} levels") from None
    except (ValueError, ArithmeticError):
        raise LimitError(f"{name}: a number is past TOML's limit of 4,300 digits; put it in quotes") from None
    if (version := table.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"{name}: format {version} is not one that this exactopt reads (it reads format {FORMAT})")
    return table


def _straightened(text: str) -> str:
    """TOML as a word processor leaves it, with the capitals that it gives true and false undone."""
    return re.sub(r"(?<== )(True|False)\b", lambda word: word[0].lower(), plain_typography(text))


def line_of(key: str, text: str) -> int:
    """The line on which a TOML key is set."""
    found = re.search(rf"""^[ \t\["']*{re.escape(key)}["']?[ \t]*[=.\]]""", text, re.MULTILINE)
    return text.count("\n", 0, found.start()) + 1 if found else 1


def read_settings(path: Path) -> Settings:
    text, settings = read_text(path), {}
    for spelling, raw in parse_toml(text, str(path)).items():
        place = f"{path}:{line_of(spelling, text)}"
        with located(place):
            if (key := key_named(spelling)) in settings:
                raise InputError(f"{key} is set twice")
        settings[key] = Setting(raw, f"{place}: {key}", path.parent)
    return settings


def file_of(key: str, setting: Setting) -> Path | None:
    """The file that holds the setting's value, if it names one."""
    if not KEYS[key].in_file or not names_a_file(setting.raw):
        return None
    if setting.folder is None:
        raise InputError("a comment cannot name a file; give it in a problem file or a flag")
    return setting.folder / Path(setting.raw)


def check_comment_size(size: int) -> None:
    """A few characters in a stranger's comment must not ask for a huge matrix."""
    if size > limits.COMMENT_DIMENSION:
        raise LimitError(f"{size:,} rows or columns are past the limit of {limits.COMMENT_DIMENSION} for a comment")


def written_size(raw: Any) -> int:
    """A bound on the rows and columns that a value's text or lists call for."""
    if isinstance(raw, list):
        return max([len(raw), *map(written_size, raw)])
    if isinstance(raw, str):
        with suppress(InputError):  # a word or a title; the key's own reader reports what is wrong
            return widest(parse_formula(raw))
    return 1


def input_files(problem_file: Path | str | None, *settings: Settings) -> list[Path]:
    """The files that a problem was read from, which no output may replace."""
    named = (file_of(key, setting) for each in settings for key, setting in each.items())
    return [Path(path) for path in (problem_file, *named) if path is not None]


def flag_of(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def gather(path: Path | str | None, keywords: Mapping[str, Any], *, flags: bool = False) -> Settings:
    """A file's settings, overridden by the keywords or flags that are not None."""
    if not isinstance(path, str | PathLike | None):
        raise InputError(f"a problem is a file's name or keywords, not a {type(path).__name__}; for a dict, use **")
    given = {key_named(spelling): raw for spelling, raw in keywords.items() if raw is not None}
    later = {key: Setting(raw, flag_of(key) if flags else key, Path()) for key, raw in given.items()}
    return overridden(read_settings(Path(path)) if path is not None else {}, later)


def overridden(earlier: Settings, later: Settings) -> Settings:
    dropped = {other for key in later for other in KEYS[key].replaces}
    return {key: setting for key, setting in earlier.items() if key not in dropped} | later
