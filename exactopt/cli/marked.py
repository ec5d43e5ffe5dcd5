"""Where `check --marked` puts the copies."""

import re
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from exactopt.checking.submissions.results import Checked
from exactopt.checking.submissions.sorting import MARKED
from exactopt.errors import InputError
from exactopt.files import write_whole
from exactopt.reading.formats import packed_format
from exactopt.render.marked import marked_copy
from exactopt.render.terminal import progress

_LONGEST_NAME = 180


class Copy(NamedTuple):
    """The marked `copy` of the file at `path`, or the `error` that prevented it."""

    path: str
    copy: str | None
    error: str | None = None


def write_copy(checked: Checked, target: Path, inputs: Sequence[Path]) -> list[Copy]:
    file, report = checked
    if report.error:
        return []
    data = file.content()
    if (ending := packed_format(data)) and target.suffix.lower() in {".pdf", ".docx"} - {ending}:
        raise InputError(f"{target}: the marked copy of {report.path} is a {ending} file; give it that ending")
    write_whole(target, marked_copy(report, data), inputs=inputs)
    return [Copy(report.path, str(target))]


def write_copies(checked: Sequence[Checked], folder: Path, named: Sequence[Path], inputs: Sequence[Path]) -> list[Copy]:
    """One file that cannot be marked stops nothing."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {(error.strerror or str(error)).lower()}") from None
    copies, taken = [], set[str]()
    with progress("marking", len(checked)) as advance:
        for done, (file, report) in enumerate(checked, 1):
            try:
                if not report.error and (ending := packed_format(data := file.content())):
                    name = next(name for name in _names(file.path, named, ending) if name.casefold() not in taken)
                    taken.add(name.casefold())
                    write_whole(folder / name, marked_copy(report, data), inputs=inputs)
                    copies.append(Copy(report.path, str(folder / name)))
            except InputError as error:
                copies.append(Copy(report.path, None, str(error)))
            except Exception as error:
                copies.append(Copy(report.path, None, f"{report.path}: exactopt failed to mark this file: {error!r}"))
            advance(done)
    return copies


def _names(path: Path, named: Sequence[Path], ending: str) -> Iterator[str]:
    """Names of our own making, with no folder and nothing that any file system treats specially."""
    inside = next((path.relative_to(top) for top in named if top in path.parents), Path(path.name))
    words = re.findall(r"\w+", "_".join([*inside.parent.parts, inside.stem]))
    stem = "-".join(words).encode(errors="ignore")[:_LONGEST_NAME].decode(errors="ignore")
    stem = f"file-{stem}" if re.fullmatch(r"(?i)|con|prn|aux|nul|com\w|lpt\w", stem) else stem
    yield f"{stem}{MARKED}{ending}"
    yield from (f"{stem}-{number}{MARKED}{ending}" for number in count(2))
