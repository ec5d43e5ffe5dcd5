"""Strangers' zip archives, read within limits. A Word file is one."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, BytesIO, FileIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from exactopt import limits
from exactopt.errors import InputError, LimitError

_ENCRYPTED = 1
_ENTRY_BYTES = 500


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError) as error:
        raise InputError(f"{name}: this file is damaged or cut short ({error}). Get it again") from None


class _Stream(BufferedReader):
    """zipfile reads an archive's list of entries in one piece and parses it all, before they can be counted."""

    refusal: LimitError | None = None

    def read(self, size: int | None = -1, /) -> bytes:
        if self.refusal and (size or 0) > _ENTRY_BYTES * limits.ARCHIVE_ENTRIES:
            raise self.refusal
        return super().read(size)


def open_archive(file: FileIO | BytesIO, name: str) -> ZipFile:
    stream = _Stream(file)
    stream.refusal = LimitError(f"{name}: it has more than the limit of {limits.ARCHIVE_ENTRIES:,} entries")
    with _as_damage(name):
        archive = ZipFile(stream)
    if len(archive.filelist) > limits.ARCHIVE_ENTRIES:
        raise stream.refusal
    stream.refusal = None
    return archive


def unpacked(archive: ZipFile, entry: ZipInfo, name: str, limit: int) -> bytes:
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(f"{name}: it is packed with a password. Pack it again without one")
    # With any other method, zipfile unpacks all that there is before it looks at the size.
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise InputError(f"{name}: it is packed by an unusual method. Unpack it with another program")
    if entry.file_size > limit:
        raise LimitError(f"{name}: it unpacks to more than the limit of {limit // 1_000_000:,} MB")
    with _as_damage(name), archive.open(entry) as file:
        return file.read(entry.file_size + 1)
