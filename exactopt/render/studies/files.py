"""An analysis or a comparison as a file, in the format that the file's ending names."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactopt.errors import InputError, suggestion
from exactopt.files import write_whole
from exactopt.render.csv_text import csv_text
from exactopt.render.paper import formats
from exactopt.render.paper.blocks import Paper

_DATA_ENDINGS = (".csv", ".json")


@dataclass(frozen=True)
class Sheet:
    """A result in its three shapes: to read, as JSON data, and as the rows of a table with the headings first.

    The terminal gets the `summary`, if the paper has one.
    """

    paper: Paper
    data: dict[str, Any]
    table: list[list[object]]
    summary: Paper | None = None


def check_name(path: Path, fragment: bool) -> None:
    """Refuse a bad name before the long work."""
    if path.suffix.lower() not in (known := (*_DATA_ENDINGS, *(f".{kind}" for kind in formats.FORMATS))):
        raise InputError(f"{path}: the file's ending must name a format. {suggestion(path.suffix, known)}")
    if path.suffix.lower() not in _DATA_ENDINGS:
        formats.format_of(path, fragment=fragment)


def write_sheet(sheet: Sheet, path: Path, fragment: bool, inputs: Sequence[Path]) -> None:
    if (ending := path.suffix.lower()) not in _DATA_ENDINGS:
        formats.write_paper(sheet.paper, path, fragment=fragment, inputs=inputs)
    else:
        write_whole(path, csv_text(sheet.table) if ending == ".csv" else json.dumps(sheet.data) + "\n", inputs=inputs)
