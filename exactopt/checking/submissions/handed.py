"""A file that was handed in, wherever its bytes are."""

import posixpath
from dataclasses import dataclass
from pathlib import Path

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.files import decode, read_bytes
from exactopt.reading.document import Document, Item
from exactopt.reading.formats import PACKED_SUFFIXES, document_from, packed_format
from exactopt.reading.sources import Page
from exactopt.reading.tex.files import Submission, read_tex
from exactopt.terms.latex.commas import writes_decimal_commas


@dataclass(frozen=True, slots=True)
class Handed:
    """A member of an archive has a `path` like class.zip/anna/main.tex, and its bytes are in the `store`.

    With an `error`, it is known beforehand not to be readable.
    """

    path: Path
    store: Path | None = None
    error: str = ""

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def file(self) -> Path:
        """An archive's names never reach the disk."""
        if self.store is None:
            return self.path
        from hashlib import sha256

        return self.store / sha256(str(self.path).encode(errors="surrogatepass")).hexdigest()

    @property
    def size_limit(self) -> int:
        return limits.PACKED_BYTES if self.suffix in PACKED_SUFFIXES else limits.FILE_BYTES

    def content(self) -> bytes:
        if self.error:
            raise InputError(self.error)
        return read_bytes(self.file, self.size_limit)

    def document(self) -> Document:
        data, name = self.content(), str(self.path)
        if self.store is None or self.suffix != ".tex" or packed_format(data):
            return document_from(data, name)
        submission = _Archived(self.path.parent, seen={self.path}, store=self.store)
        items = read_tex(_page(self, decimal_commas=False), submission)
        return Document(name, tuple(items), tuple(submission.sources))


def _page(file: Handed, *, decimal_commas: bool) -> Page:
    text = decode(file.content(), str(file.path))
    return Page(text, str(file.path), decimal_commas=decimal_commas or writes_decimal_commas(text))


@dataclass(slots=True)
class _Archived(Submission):
    """A LaTeX document whose included files are members of an archive."""

    store: Path | None = None

    def _located(self, name: str, endings: tuple[str, ...], page: Page) -> Path:
        assert self.folder is not None
        for folder in (self.folder, Path(page.source.path).parent):
            for ending in endings:
                inner = Path(posixpath.normpath((folder.relative_to(self.folder) / (name + ending)).as_posix()))
                if inner.is_absolute() or ".." in inner.parts:
                    raise InputError(f"'{name}' is not read, since it lies outside the document's folder")
                if Handed(self.folder / inner, self.store).file.is_file():
                    return self.folder / inner
        raise InputError(f"'{name}' is not in the document's folder")

    def _read_file(self, parent: Page, path: Path) -> list[Item]:
        if path in self.seen:
            raise InputError(f"'{path.name}' is already included")
        if self.depth >= limits.NESTING:
            raise LimitError(f"files are nested past the limit of {limits.NESTING} levels")
        self.seen.add(path)
        page = _page(Handed(path, self.store), decimal_commas=parent.decimal_commas)
        self.depth += 1
        items = read_tex(page, self)
        self.depth -= 1
        return items
