"""Opening a PDF, and saying why one cannot be read."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import pypdf
from pypdf.errors import DependencyError, LimitReachedError

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.reading.pdf.ink.faces import is_typesetters
from exactopt.reading.pdf.ink.fonts import entry
from exactopt.reading.tally import check_size

_FILTERS = ("zlib", "lzw", "run_length", "brotli", "ascii85", "array_based_stream")
_TYPESETTERS = re.compile(r"tex|dvi|typst", re.IGNORECASE)
_WORD_PROCESSORS = re.compile(r"\bword\b|office|writer|google docs|\bpages\b|\bwps\b", re.IGNORECASE)
_PASSWORD = "this PDF is encrypted. Save a copy without a password or restrictions, and check that"

# pypdf logs each flaw that it gets past, and Python prints a log that nobody handles.
logging.getLogger("pypdf").addHandler(logging.NullHandler())
logging.getLogger("fontTools").addHandler(logging.NullHandler())


@contextmanager
def opened(data: bytes, name: str) -> Iterator[pypdf.PdfReader]:
    unpacked: dict[str, Any] = {f"{kind}_maximum_output_length": limits.UNPACKED_BYTES for kind in _FILTERS}
    with pypdf.apply_configuration(jbig2dec_binary=None, **unpacked):
        try:
            reader = pypdf.PdfReader(BytesIO(data))
            if reader.is_encrypted and not reader.decrypt(""):
                raise InputError(f"{name}: {_PASSWORD}")
            count = len(reader.pages)
        except InputError:
            raise
        except DependencyError:
            raise InputError(f"{name}: {_PASSWORD}") from None
        except Exception as error:  # pypdf raises many kinds on a damaged file
            raise InputError(f"{name}: {cause_of(error, 'this PDF')}. Export it again") from None
        check_size(name, count, limits.PDF_PAGES, "pages")
        yield reader


def cause_of(error: Exception, subject: str) -> str:
    if isinstance(error, LimitError):
        return str(error)
    if isinstance(error, LimitReachedError):
        return f"a part of {subject} is past a limit, such as {limits.UNPACKED_BYTES // 1_000_000} MB unpacked"
    if isinstance(error, DependencyError):
        return f"{subject} is encrypted or packed in a way that cannot be read"
    return f"{subject} is damaged or cut short"


def _about(reader: pypdf.PdfReader, key: str) -> str:
    try:
        return str(entry(reader.metadata or {}, key, ""))
    except Exception:  # the pages may be whole all the same
        return ""


def stated_keys(reader: pypdf.PdfReader) -> list[str]:
    """A PDF keeps no comments, so a derivation states its problem in the file's properties."""
    return _about(reader, "/exactopt")[: limits.STATEMENT_CHARACTERS].splitlines()


def refuse_untypeset(reader: pypdf.PdfReader, fonts: Iterable[str], name: str) -> None:
    """Other programs place and order their glyphs in ways that we would misread."""
    makers = [_about(reader, key)[:80] for key in ("/Creator", "/Producer")]
    maker = next(filter(None, makers), "")
    if processor := next(filter(_WORD_PROCESSORS.search, makers), None):
        raise InputError(f"{name}: this PDF was made by {processor}, whose formulas cannot be read. Check the .docx")
    if not any(map(_TYPESETTERS.search, makers)) and not any(map(is_typesetters, fonts)):
        made = f"was made by {maker}, not" if maker else "was not made"
        raise InputError(f"{name}: this PDF {made} by TeX or Typst, so its formulas cannot be read. Check its source")
