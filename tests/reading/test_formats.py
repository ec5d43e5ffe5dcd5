import io
import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from exactopt.errors import InputError
from exactopt.reading import parse_document, read_document

FUZZ = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "fuzz.py"))


def test_a_notebook_gives_cell_and_line(sides):
    cells = [
        {"cell_type": "markdown", "source": r"$\def\two{2}$"},
        {"cell_type": "code", "source": "# $1 = 2$"},
        {"cell_type": "markdown", "source": ["Then\n", r"$a = \two$"]},
    ]
    found = sides(json.dumps({"cells": cells}), "work.ipynb")
    assert [(side.written, side.place.source.cell, side.place.line) for side in found] == [("a", 3, 2), ("2", 3, 2)]


@pytest.mark.parametrize("text", ["{", "[]", '{"cells": 1}', "[" * 100_000], ids=lambda text: text[:12])
def test_a_damaged_notebook_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"work\.ipynb"):
        parse_document(text, "work.ipynb")


@pytest.mark.parametrize(
    "text",
    [
        "a = 1  # $1 = 2$",
        "\\section{One}\n$a = 1$ % $1 = 2$",
        "```py\n1 = 2\n```\n$a = 1$",
        json.dumps({"cells": [{"cell_type": "markdown", "source": "$a = 1$"}]}),
    ],
)
def test_finds_the_format_of_text_with_no_name(read, text):
    assert read(text, "-") == ["a = 1"]


def test_standard_input_includes_no_files(monkeypatch, tmp_path):
    (tmp_path / "other.tex").write_text("$1 = 2$")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(rb"\input{other}")))
    (notice,) = read_document(Path("-")).items
    assert "no folder" in notice.cause


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
@pytest.mark.parametrize("name", ["work.tex", "work.md", "work.txt"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, newline, name):
    text, path = "Lösung: $a = 1$\n\nb = 2 and $$c = \n3$$\n", tmp_path / name
    path.write_text(text, encoding=encoding, newline=newline)
    assert read_document(path) == parse_document(text, str(path))


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("work.PDF", b"", "no PDF"),
        ("work.tex", b"%PDF-1.7", "damaged"),
        ("work.docx", b"PK", "Save it as .docx"),
        ("work.md", b"\xff\xd8\xff\xe0", "photo"),
    ],
)
def test_says_what_to_do_with_other_files(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{advice}"):
        read_document(tmp_path / name)


def test_reading_imports_neither_sympy_nor_rich():
    code = "import sys, exactopt.reading; print({'sympy', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("target", FUZZ["TARGETS"])
def test_random_text_gives_sound_places_and_no_crash(target):
    FUZZ["search_crashes"](FUZZ["TARGETS"][target], 0, examples=60)
