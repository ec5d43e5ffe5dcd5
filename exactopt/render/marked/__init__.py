"""A copy of the author's own PDF or Word file, with the findings in it."""

from exactopt.checking.findings import FileReport
from exactopt.errors import InputError
from exactopt.reading.formats import packed_format


def marked_copy(report: FileReport, data: bytes) -> bytes:
    """`data` is the file that the report is on."""
    match packed_format(data):
        case ".pdf":
            from exactopt.render.marked.pdf import marked_pdf

            return marked_pdf(report, data)
        case ".docx":
            from exactopt.render.marked.word import marked_word

            return marked_word(report, data)
    raise InputError(f"{report.path}: only a PDF or Word file has a marked copy; --html marks any other")
