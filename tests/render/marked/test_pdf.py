import subprocess

import pytest
import typst
from matplotlib.image import imread
from pypdf import PdfReader

WORK = b"""Minimise $f(x) = x_1^2 + x_1 x_2 + 2 x_2^2 - 4 x_1$ by conjugate gradients from $x_0 = (0, 0)$.
$ x_1 = (2, 0) $ $ g_1 = (0, 2) $ #pagebreak() $ beta_0 = 4 $ $ p_1 = (16, -2) $"""


@pytest.fixture
def work(tmp_path):
    (path := tmp_path / "work.pdf").write_bytes(typst.compile(WORK))
    return path


def marks(path):
    pages = enumerate(PdfReader(path).pages, 1)
    return [(number, mark["/Subtype"], mark["/Contents"]) for number, page in pages for mark in page["/Annots"]]


def test_each_value_is_marked_and_the_slip_has_its_witness(cli, work):
    before, copy = work.read_bytes(), work.with_name("marked.pdf")
    assert cli("check", work, "--marked", copy).status == 1
    summary, *_, slip, margin, carried = found = marks(copy)
    assert work.read_bytes() == before
    assert [kind for _, kind, _ in found].count("/Highlight") == 4
    assert "1 wrong, 1 carried" in summary[2]
    assert slip[:2] == (2, "/Highlight")
    assert all(part in slip[2] for part in ("β₀ should be 1/4", "page 1: g₁ =", "working:", "hint:"))
    assert margin[1] == "/FreeText"
    assert margin[2].startswith("Should be 1/4")
    assert carried[2].startswith("Carried")
    assert cli("check", copy, "--json").json["files"][0]["counts"]["wrong"] == 1, "the marks are no part of the work"


def test_hints_only_holds_back_the_answers(cli, work):
    cli("check", work, "--marked", copy := work.with_name("marked.pdf"), "--hints-only")
    text = " ".join(contents for *_, contents in marks(copy))
    assert "upside down" in text
    assert "1/4" not in text
    assert "(1, -2)" not in text


def test_the_slip_is_red_where_it_stands(cli, program, work):
    copy = work.with_name("marked.pdf")
    findings = cli("check", work, "--marked", copy, "--json").json["files"][0]["findings"]
    left, _, _, top = next(each for each in findings if each["verdict"] == "wrong")["box"]
    subprocess.run([program("pdftoppm"), "-r", "144", "-f", "2", "-png", "-singlefile", copy, copy], check=True)
    picture = imread(f"{copy}.png")
    red, green, blue = picture[len(picture) - round(2 * top), round(2 * left)][:3]
    assert red > 0.95
    assert max(green, blue) < 0.8
