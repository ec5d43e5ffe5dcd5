"""A file that was handed in, wherever its bytes are."""

import os
from pathlib import Path

from exactopt.errors import InputError
from exactopt.files import decode, read_bytes
from exactopt.reading.document import Document
from exactopt.reading.formats import document_among, document_from, packed_format, size_limit
from exactopt.reading.tex.files import Files
from exactopt.records import record


@record(slots=True)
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

        return self.store / sha256(os.path.normpath(self.path).encode(errors="surrogatepass")).hexdigest()

    def content(self) -> bytes:
        if self.error:
            raise InputError(self.error)
        return read_bytes(self.file, size_limit(self.path))

    def document(self) -> Document:
        data, name = self.content(), str(self.path)
        if self.store is None or self.suffix != ".tex" or packed_format(data):
            return document_from(data, name)
        files = _Archived(self.store)
        return document_among(files, files.text(self.path), name)


class _Archived(Files):
    """The members of an archive, which have no links."""

    def __init__(self, store: Path) -> None:
        self._store = store

    def resolved(self, path: Path) -> Path:
        return Path(os.path.abspath(path))

    def exists(self, path: Path) -> bool:
        return Handed(path, self._store).file.is_file()

    def text(self, path: Path) -> str:
        return decode(Handed(path, self._store).content(), str(path))
