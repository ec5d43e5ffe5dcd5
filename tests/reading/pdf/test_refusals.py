from io import BytesIO

import fuzz_pdf
import pytest
import typst
from pypdf import PdfReader, PdfWriter

from exactopt import limits
from exactopt.errors import InputError
from exactopt.reading.formats import document_from

SCAN = b"q 590 0 0 840 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q"
GLYPH = b"BT /f2 10 Tf 100 700 Td <0003> Tj ET\n"


def rewritten(change, data=None):
    writer = PdfWriter(clone_from=PdfReader(BytesIO(data or fuzz_pdf.sample())))
    change(writer)
    writer.write(file := BytesIO())
    return file.getvalue()


def refusal(data):
    with pytest.raises(InputError, match=r"^work\.pdf: ") as error:
        document_from(data, "work.pdf")
    return str(error.value)


def made_by(name):
    return lambda writer: writer.add_metadata({"/Creator": name, "/Producer": name})


def test_each_refusal_names_the_cause_and_what_to_do():
    assert "scan" in refusal(fuzz_pdf.with_drawing(SCAN))
    assert "type the values" in refusal(fuzz_pdf.with_drawing(SCAN))
    assert "without a password" in refusal(rewritten(lambda writer: writer.encrypt("secret", algorithm="RC4-128")))
    assert "Check the .docx" in refusal(rewritten(made_by("Microsoft® Word for Microsoft 365")))
    assert "Export it again" in refusal(fuzz_pdf.sample()[:2000])
    assert "no PDF" in refusal(b"<html>Please sign in</html>")
    plain = typst.compile(b"Only words: 1 + 1 = 3")
    assert "not by TeX or Typst" in refusal(rewritten(made_by("Skia/PDF"), plain))


def test_a_file_that_another_program_saved_again_is_read():
    assert document_from(rewritten(made_by("Quartz PDFContext")), "work.pdf").items


@pytest.mark.parametrize(("drawing", "cause"), [(SCAN, "scan"), (b"BT /absent 10 Tf (x) Tj ET", "damaged")])
def test_a_page_that_is_not_read_counts_against_coverage(cli, tmp_path, drawing, cause):
    good = typst.compile(b"So $1 + 1 = 2$.")
    bad = PdfReader(BytesIO(fuzz_pdf.with_drawing(drawing))).pages[0]
    (path := tmp_path / "work.pdf").write_bytes(rewritten(lambda writer: writer.add_page(bad), good))
    out = cli("check", path).out
    assert "1 of 2 calculations checked" in out
    assert any("page 2" in line and cause in line for line in out.splitlines())


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "PDF_PAGES", 3)
    assert "limit of 3 pages" in refusal(fuzz_pdf.with_drawing(GLYPH, pages=4))
    monkeypatch.setattr(limits, "PDF_GLYPHS", 100)
    assert "100 glyphs" in refusal(fuzz_pdf.with_drawing(GLYPH * 60, pages=2))
    monkeypatch.setattr(limits, "PAGE_OPERATIONS", 5000)
    assert "5,000 operations" in refusal(fuzz_pdf.with_drawing(b"q Q " * 3000))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    assert "1 MB unpacked" in refusal(fuzz_pdf.with_drawing(b" " * 2_000_000))


def test_the_authors_text_is_never_markup():
    data = typst.compile(rb"""A `\input{secret}` and \\input\{secret\} 50% \$ \\iffalse and so $1 + 1 = 2$.""")
    assert [type(item).__name__ for item in document_from(data, "work.pdf").items] == ["Prose", "Statement"]


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_scattered_glyphs_and_damaged_files_break_nothing(first):
    for seed in range(first, first + 20):
        fuzz_pdf.survives(seed)
