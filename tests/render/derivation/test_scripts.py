"""Titles that pdflatex cannot set."""

import shutil

import pypdf
import pytest

import exactopt
from exactopt.errors import InputError

KEYS = {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": 0, "method": "newton"}
COMMANDS = r"\input{x} \directlua{error()} ^^5c 100%"


def derived(title):
    return exactopt.derive(**KEYS, title=title)


@pytest.mark.parametrize("engine", ["xelatex", "lualatex"])
def test_either_engine_sets_the_title_as_text_and_states_the_problem(engine, program, tmp_path, monkeypatch):
    found = program(engine)
    monkeypatch.setattr(shutil, "which", lambda name: found if name == engine else None)
    derived(f"Метод Ньютона ą{COMMANDS}").save(tmp_path / "out.pdf")
    pdf = pypdf.PdfReader(tmp_path / "out.pdf")
    text = "".join(pdf.pages[0].extract_text().split())
    assert text.startswith(r"МетодНьютонаą\input{x}\directlua{error()}")
    assert 'method = "newton"' in pdf.metadata["/exactopt"]


@pytest.mark.parametrize(
    ("title", "message"),
    [("Sheet \U00013000", "No font that was tried.*\U00013000 need"), ("שיטת ניוטון", "right to left.*write .html")],
)
def test_what_cannot_be_set_is_named_and_the_latex_is_kept(title, message, program, tmp_path):
    program("xelatex")
    with pytest.raises(InputError, match=message):
        derived(title).save(tmp_path / "out.pdf")
    assert [path.name for path in tmp_path.iterdir()] == ["out.tex"]


def test_a_missing_engine_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"needs xelatex or lualatex, which was not found.*牛顿法"):
        derived("牛顿法").save(tmp_path / "out.pdf")


def test_the_latex_keeps_the_title_and_tells_pdflatex_what_it_needs(complaints):
    source = derived("牛顿法").text()
    assert "牛顿法" in source
    assert complaints(source)[0] == "! The text needs xelatex or lualatex."
    assert r"\tracinglostchars=3" in derived("牛顿法").text(fragment=True)


def test_invisible_characters_and_common_accents_need_no_other_engine():
    assert derived("\ufeffGra\u00addient\x00 Żółć α₀").text().isascii()
