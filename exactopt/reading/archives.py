"""Strangers' zip archives, read within limits. A Word file is one."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from exactopt import limits
from exactopt.errors import InputError, LimitError

_ENCRYPTED = 1


@contextmanager
def _as_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, OverflowError, ValueError) as error:
        raise InputError(f"{name}: this file is damaged or cut short ({error}). Get it again") from None


def open_archive(file: Path | IO[bytes], name: str) -> ZipFile:
    with _as_damage(name):
        archive = ZipFile(file)
    if len(archive.filelist) > limits.ARCHIVE_ENTRIES:
        archive.close()
        raise LimitError(f"{name}: it has more than the limit of {limits.ARCHIVE_ENTRIES:,} entries")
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
