"""Which files of a class are somebody's work. All others are skipped, each with its reason."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import field
from pathlib import Path

from exactopt.checking.findings import Skipped
from exactopt.checking.submissions.gathering import Gatherer, is_class
from exactopt.checking.submissions.handed import Handed
from exactopt.errors import InputError
from exactopt.files import decode
from exactopt.patterns import lazy_pattern
from exactopt.reading.formats import PACKED_SUFFIXES, SUFFIXES
from exactopt.records import record

MARKED = ".marked"
_COPY = "a marked copy"
_SOURCES = (".tex", ".qmd", ".rmd", ".ipynb", ".md", ".markdown", ".docx")
_UNREADABLE = lazy_pattern(r"\.(doc|odt|rtf|pages|jpe?g|png|heic|7z|rar)")
_FIGURE_FOLDER = lazy_pattern(r"(fig(ure)?|image|img|pic(ture)?|plot|graphic)s?|.*_files", re.IGNORECASE)
_FIGURE = lazy_pattern(
    r"""(?:\\includegraphics\*?(?:\[[^]]{0,200}\])?\{|!\[[^]]{0,200}\]\(|savefig\(\\?["'])([^})"'\\\n]{1,200})"""
)
# Canvas puts the student, the student's number and the upload's number before each name.
_UPLOAD_NUMBER = lazy_pattern(r"^([^_]+_(?:late_)?[0-9]+)_[0-9]+_")
# Blackboard writes a .txt for each attempt, and starts the names of the attempt's files with that name.
_ATTEMPT = lazy_pattern(r".*_attempt_[0-9]{4}(?:-[0-9]{2}){5}")


@record(frozen=False)
class Class:
    """`files` are to be checked. Each of the `twins` is a PDF beside the source whose path is its key."""

    files: list[Handed] = field(default_factory=list)
    twins: dict[Path, Handed] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def inputs(self) -> list[Path]:
        """What no output may replace: all but the sheets, pages and copies that an earlier run left here."""
        others = (Path(path) for path, reason in self.skipped if reason != _COPY)
        handed = (file.path for file in (*self.files, *self.twins.values()))
        return [*handed, *(path for path in others if path.suffix.lower() not in (".csv", ".html"))]


def submissions_in(paths: Sequence[Path], store: Path | None, marked: Path | None) -> Class:
    """The files named, and the work in the folders and archives named. Archives are unpacked into `store`, and
    the copies in `marked` are our own.
    """
    found, gatherer, seen = Class(), Gatherer(store), set(filter(lambda path: not is_class(path), paths))
    for top in paths:
        if not is_class(top):
            found.files.append(Handed(top))
            continue
        everything = list(gatherer.within(top))
        files = [each for each in everything if isinstance(each, Handed)]
        sorter = _Sorter([file for file in files if not _is_copy(file, marked)])
        if not any(sorter.reason(file) == "" for file in sorter.files):
            raise InputError(f"{top}: no file here ends in {', '.join(sorted(SUFFIXES))}")
        for each in everything:
            if Path(each.path) in seen:
                continue
            seen.add(Path(each.path))
            if isinstance(each, Skipped):
                found.skipped.append(each)
            elif reason := _COPY if _is_copy(each, marked) else sorter.reason(each):
                found.skipped.append(Skipped(str(each.path), reason))
            elif (source := sorter.source_of(each)) and source not in found.twins:
                found.twins[source] = each
            else:
                found.files.append(each)
    return found


def _is_copy(file: Handed, marked: Path | None) -> bool:
    is_named_so = file.suffix in PACKED_SUFFIXES and file.path.stem.endswith(MARKED)
    return is_named_so and marked is not None and file.path.parent.resolve() == marked.resolve()


def _may_be_picture(file: Handed) -> bool:
    return file.suffix == ".pdf" or bool(_UNREADABLE.fullmatch(file.suffix))


def _work(path: Path) -> tuple[Path, str]:
    """What the forms of one piece of work have in common."""
    return path.parent, _UPLOAD_NUMBER.sub(r"\1_", path.stem.lower())


class _Sorter:
    def __init__(self, files: list[Handed]) -> None:
        self.files = files
        documents = [file for file in files if file.suffix in SUFFIXES]
        # Downloads often wrap the whole class in one more folder.
        self.top = Path(os.path.commonpath([file.path.parent for file in files] or [Path()]))
        self.works = {_work(file.path) for file in documents}
        self.folders = {file.path.parent for file in documents if not self.is_among_figures(file)} - {self.top}
        sources = [file for file in documents if file.suffix in _SOURCES]
        sources.sort(key=lambda file: -_SOURCES.index(file.suffix))
        self.sources = {_work(file.path): file.path for file in sources}
        self.figures = set(_figures(sources)) if any(map(_may_be_picture, files)) else set()
        attempts = ((file, _ATTEMPT.match(file.path.stem)) for file in documents)
        self.attempts = {attempt[0] for file, attempt in attempts if attempt and attempt[0] != file.path.stem}

    def is_among_figures(self, file: Handed) -> bool:
        folder = file.path.parent
        is_picture = file.suffix == ".pdf" or file.suffix not in SUFFIXES
        return is_picture and folder != self.top and bool(_FIGURE_FOLDER.fullmatch(folder.name))

    def source_of(self, file: Handed) -> Path | None:
        return self.sources.get(_work(file.path)) if file.suffix == ".pdf" else None

    def reason(self, file: Handed) -> str:
        """Why a file is skipped, or nothing if it is not."""
        path = file.path
        if file.suffix == ".zip" or (file.error and file.suffix not in SUFFIXES):
            return ""
        if file.suffix == ".txt" and path.stem in self.attempts:
            return "Blackboard's receipt for an attempt"
        if file.suffix in SUFFIXES - {".pdf"} or self.source_of(file):
            return ""
        has_document = not self.folders.isdisjoint(path.parents)
        is_picture = _may_be_picture(file)
        is_filed = self.is_among_figures(file) and (has_document or path.parent.parent == self.top)
        if is_picture and (is_filed or not self.figures.isdisjoint((path, path.with_suffix("")))):
            return "a figure"
        if file.suffix == ".pdf":
            return ""
        if has_document or _work(path) in self.works:
            return "cannot be read, and stands beside a document"
        return "" if is_picture else "cannot be read, and no document comes with it"


def _figures(sources: Iterable[Handed]) -> Iterator[Path]:
    """The files that these show as figures. LaTeX may leave out the ending."""
    for source in sources:
        with suppress(InputError):
            text = "" if source.suffix in PACKED_SUFFIXES else decode(source.content(), "")
            yield from (source.path.parent / name.strip() for name in _FIGURE.findall(text))
