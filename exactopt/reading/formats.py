"""Choosing the reader for a file."""

import re
from pathlib import Path

from exactopt import limits
from exactopt.errors import InputError
from exactopt.files import STANDARD_INPUT, decode, read_bytes, unix_text
from exactopt.reading.answers.reader import read_answers
from exactopt.reading.document import Document
from exactopt.reading.markdown.reader import read_markdown
from exactopt.reading.sources import Page
from exactopt.reading.tex.files import Files, Submission, read_tex
from exactopt.terms.latex.commas import writes_decimal_commas

_READERS = {".tex": read_tex, ".txt": read_answers} | dict.fromkeys((".md", ".markdown", ".qmd", ".rmd"), read_markdown)
_TEXT_SUFFIXES = frozenset({*_READERS, ".ipynb"})
PACKED_SUFFIXES = frozenset({".pdf", ".docx"})
# In lower case: compare with `path.suffix.lower()`.
SUFFIXES = _TEXT_SUFFIXES | PACKED_SUFFIXES

_TYPE_THEM = "type the values into a text file, one to a line, such as: x1 = (0.5, -1)"
# The endings of a kind of file, what it starts with, and the advice.
_REFUSALS = (
    (
        ".doc .docx .odt .rtf .pages",
        rb"PK\x03\x04.{0,3000}opendocument|\xd0\xcf\x11\xe0|\{\\rtf",
        "this is no .docx file as Word saves them, or it has a password. Save it as .docx, without one",
    ),
    (".pdf", None, "this is no PDF, whatever its name says. Export it again"),
    (
        ".png .jpg .jpeg .heic .heif .gif .webp .tif .tiff .bmp",
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|.{4}ftyphei|RIFF.{4}WEBP",
        f"a photo or scan cannot be read. Instead, {_TYPE_THEM}",
    ),
    (".zip .gz .tgz .7z .rar", rb"PK\x03\x04|\x1f\x8b", "this archive cannot be read. Unpack it, and check the folder"),
)
_SNIFFED = (
    (".ipynb", r"\A\s*+\{\s*+\"(?:cells|metadata|nbformat)\""),
    (".tex", r"^[ \t]*+\\(?:documentclass|begin\{document\}|(?:sub)*section|usepackage|item|input)\b"),
    (".md", r"^```|^[ \t]*+<!--|^\|[ :]?-{3}"),
)


def packed_format(data: bytes) -> str:
    """ ".pdf", ".docx" or nothing, by the content: files are often misnamed."""
    if data.startswith(b"PK\x03\x04"):
        return ".docx" if b"[Content_Types].xml" in data and re.search(rb"word/document\d*\.xml", data) else ""
    return ".pdf" if b"%PDF-" in data and re.match(rb"(?s)\s*%PDF-|.{0,1024}?%PDF-\d\.\d\s+%[\x80-\xff]", data) else ""


def size_limit(path: Path) -> int:
    return limits.PACKED_BYTES if path.suffix.lower() in PACKED_SUFFIXES else limits.FILE_BYTES


def read_document(path: Path) -> Document:
    """Read a file, or standard input for "-"."""
    return document_from(read_bytes(path, size_limit(path)), str(path))


def document_from(data: bytes, name: str) -> Document:
    """Read the content of the file `name`."""
    match packed_format(data):
        case ".pdf":
            from exactopt.reading.pdf.reader import read_pdf

            return read_pdf(data, name)
        case ".docx":
            from exactopt.reading.word.reader import read_word

            return read_word(data, name)
    refusals = [advice for _, signature, advice in _REFUSALS if signature and re.match(signature, data, re.DOTALL)]
    refusals += [advice for endings, _, advice in _REFUSALS if Path(name).suffix.lower() in endings.split()]
    if refusals:
        raise InputError(f"{name}: {refusals[0]}")
    return parse_document(decode(data, name), name)


def parse_document(text: str, name: str) -> Document:
    """Read text as the file `name`, whose ending gives the format and whose folder holds the files that it includes."""
    return document_among(Files(), unix_text(text), name)


def document_among(files: Files, text: str, name: str) -> Document:
    """As `parse_document`, for decoded text that takes what it includes from these `files`."""
    path = Path(name)
    suffix = path.suffix.lower()
    if suffix not in _TEXT_SUFFIXES or suffix == ".txt":
        suffix = _sniffed(text, is_answers=suffix == ".txt")
    submission = Submission(None if name == STANDARD_INPUT else path.parent, files, seen={files.resolved(path)})
    if suffix == ".ipynb":
        from exactopt.reading.notebook import read_notebook

        items = read_notebook(text, name, submission)
    else:
        items = _READERS[suffix](Page(text, name, decimal_commas=writes_decimal_commas(text)), submission)
    return Document(name, tuple(items), tuple(submission.sources))


def _sniffed(text: str, *, is_answers: bool) -> str:
    for suffix, pattern in _SNIFFED:
        if re.search(pattern, text, re.MULTILINE) and not (is_answers and suffix == ".md"):
            return suffix
    has_headings = re.search(r"^#{1,6} (?!exactopt)", text, re.MULTILINE) and "# exactopt" not in text
    return ".md" if has_headings and text.count("$") > 1 and not is_answers else ".txt"
