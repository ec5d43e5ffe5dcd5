"""Every file in a folder or a .zip, and in the folders and .zip files within."""

import glob
import os
import re
import stat
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import field
from pathlib import Path
from typing import TYPE_CHECKING

from exactopt import limits
from exactopt.checking.findings import Skipped
from exactopt.checking.submissions.handed import Handed
from exactopt.errors import InputError, LimitError
from exactopt.files import unreadable, write_whole
from exactopt.patterns import lazy_pattern
from exactopt.reading.formats import SUFFIXES, size_limit
from exactopt.records import record, replace

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_HIDDEN, _LINK, _EMPTY = "hidden, or made by the system", "a link, or no ordinary file", "an empty folder"
_SYSTEM = lazy_pattern(r"\.|__|~\$|(?:Thumbs\.db|desktop\.ini)$")
_UNPACKED = SUFFIXES | {".zip", ".sty"}
_UTF8_NAME = 0x800
_LONGEST_NAME = 1_000


def expanded(paths: Iterable[Path]) -> list[Path]:
    """Windows' shells leave *.tex to the program. A pattern that matches nothing stays, to be reported as missing."""
    found: list[Path] = []
    for path in paths:
        is_pattern = re.search(r"[*?]", str(path)) and not os.path.lexists(path)
        matches = sorted(glob.glob(str(path).replace("[", "[[]"), recursive=True)) if is_pattern else []
        found += list(map(Path, matches)) or [path]
    return list(dict.fromkeys(found))


def is_class(path: Path) -> bool:
    return os.path.isdir(path) or path.suffix.lower() == ".zip"


@record(frozen=False)
class Gatherer:
    """Unpacks into the folder `store`, up to one limit for all archives together."""

    store: Path | None
    bytes_left: int = field(default_factory=lambda: limits.ARCHIVE_BYTES)
    entries_left: int = field(default_factory=lambda: limits.ARCHIVE_ENTRIES)

    def within(self, top: Path) -> Iterator[Handed | Skipped]:
        return self._walked(top) if top.is_dir() else self._opened(Handed(top), 0)

    def _walked(self, top: Path) -> Iterator[Handed | Skipped]:
        errors: list[OSError] = []
        for folder, folders, names in os.walk(top, onerror=errors.append):
            if not folders and not names:
                yield Skipped(folder, _EMPTY)
            below = set(folders)
            for name in sorted(names) + sorted(folders):
                path = Path(folder, name)
                if _SYSTEM.match(name):
                    yield Skipped(str(path), _HIDDEN)
                elif name in below:
                    yield from [Skipped(str(path), _LINK)] * os.path.islink(path)
                # A stranger's link could point anywhere.
                elif os.path.isfile(path) and path.resolve().is_relative_to(top.resolve()):
                    yield from self._opened(Handed(path), 0)
                else:
                    yield Skipped(str(path), _LINK)
            folders[:] = sorted(name for name in folders if not _SYSTEM.match(name))
        for error in errors:
            yield Handed(Path(error.filename), error=str(unreadable(error.filename, error)))

    def _opened(self, file: Handed, depth: int) -> Iterator[Handed | Skipped]:
        if file.suffix != ".zip" or file.error:
            yield file
            return
        from exactopt.reading.archives import open_archive

        try:
            if depth > limits.NESTING:
                raise LimitError(f"{file.path}: archives are nested past the limit of {limits.NESTING} levels")
            with open(file.file, "rb", buffering=0) as stream, open_archive(stream, str(file.path)) as archive:
                is_word = {"[Content_Types].xml", "word/document.xml"} <= set(archive.namelist())
                members = [] if is_word else list(self._members(archive, file.path))
        except (InputError, OSError) as error:
            yield replace(file, error=str(unreadable(file.path, error) if isinstance(error, OSError) else error))
            return
        if not members:
            yield file if is_word else Skipped(str(file.path), "an empty archive")
        for member in members:
            yield from self._opened(member, depth + 1) if isinstance(member, Handed) else [member]

    def _members(self, archive: "ZipFile", top: Path) -> Iterator[Handed | Skipped]:
        if len(archive.filelist) > self.entries_left:
            raise LimitError(f"{top}: the archives have more than the limit of {limits.ARCHIVE_ENTRIES:,} entries")
        self.entries_left -= len(archive.filelist)
        entries = sorted(((_parts(entry), entry) for entry in archive.filelist), key=lambda pair: pair[0])
        taken: set[Path] = set()
        for position, (parts, entry) in enumerate(entries):
            shown = next((count for count, part in enumerate(parts, 1) if _SYSTEM.match(part)), 0)
            path = top.joinpath(*(parts[:shown] if shown else parts))
            if shown:
                yield from [Skipped(str(path), _HIDDEN)] * (path not in taken)
            elif entry.filename.endswith(("/", "\\")):
                has_files = any(later[: len(parts)] == parts for later, _ in entries[position + 1 : position + 2])
                yield from [Skipped(str(path), _EMPTY)] * (not has_files)
            elif stat.S_ISLNK(entry.external_attr >> 16):
                yield Skipped(str(path), _LINK)
            else:
                path = path.with_stem(f"{path.stem} (entry {position + 1})") if path in taken else path
                yield self._stored(archive, entry, Handed(path, self.store))
            taken.add(path)

    def _stored(self, archive: "ZipFile", entry: "ZipInfo", member: Handed) -> Handed:
        from exactopt.reading.archives import unpacked

        if member.suffix not in _UNPACKED:
            return member
        name, limit = str(member.path), limits.PACKED_BYTES if member.suffix == ".zip" else size_limit(member.path)
        try:
            if self.bytes_left < entry.file_size <= limit:
                raise LimitError(
                    f"{name}: the archives unpack to more than the limit of {limits.ARCHIVE_BYTES:,} bytes"
                )
            self.bytes_left -= entry.file_size * (entry.file_size <= limit)
            write_whole(member.file, unpacked(archive, entry, name, limit))
        except InputError as error:
            return replace(member, error=str(error))
        return member


def _parts(entry: "ZipInfo") -> tuple[str, ...]:
    """The steps of a name that stays inside its archive. Many programs write UTF-8 and do not say so."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    steps = re.split(r"[/\\]", unicodedata.normalize("NFC", name[-_LONGEST_NAME:]).replace(":", "_"))
    return tuple("(up)" if step == ".." else step for step in steps if step not in ("", ".")) or ("(no name)",)
