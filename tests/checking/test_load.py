"""A document that would take too much memory is refused whole, with the limit named."""

import json

import pytest

from exactopt import limits
from exactopt.checking.files import check_file
from exactopt.checking.submissions.handed import Handed

SLIP = "$2 + 2 = 5$"
PICTURE = "iVBORw0KGgo+/" * 2_000
RUN = "## Exercise {}\nMinimise $f(x, y) = x^2 + 9y^2$ by steepest descent from $x_0 = (9, 1)$. $x_8 = (1, 1)$.\n\n"


def notebook(*cells):
    return json.dumps({"cells": list(cells)})


def markdown(text):
    return {"cell_type": "markdown", "source": [text]}


@pytest.fixture
def checked(tmp_path):
    def check(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return check_file(Handed(tmp_path / name), {})

    return check


@pytest.mark.parametrize(
    ("limit", "size", "name", "document", "unit"),
    [
        ("DOCUMENT_CHARACTERS", 100, "a.tex", lambda n: "word " * 15 * n, "characters"),
        ("DOCUMENT_CHARACTERS", 100, "a.ipynb", lambda n: notebook(*[markdown("word " * 15)] * n), "characters"),
        ("DOCUMENT_TOKENS", 100, "a.txt", lambda n: "x = 1\n" * 20 * n, "words, signs"),
        ("DOCUMENT_TOKENS", 100, "a.md", lambda n: "\n" * 70 * n, "words, signs"),
        ("DOCUMENT_TOKENS", 300, "a.tex", lambda n: r"\def\a{1, 2, 3, 4, 5, 6} " + r"\a " * 15 * n, "words, signs"),
        ("DOCUMENT_SIDES", 10, "a.md", lambda n: "$1 = 1$ and " * 4 * n, "formulas"),
        ("DOCUMENT_SIDES", 10, "a.md", lambda n: "|k|$x$|\n|-|-|\n" + "|1|2|\n" * 3 * n, "formulas"),
        ("DOCUMENT_DIGITS", 3_000, "a.md", lambda n: "$x = 10^{1000}$ and " * n, "digits"),
        ("DOCUMENT_DIGITS", 3_000, "a.md", lambda n: "$a = 10$ and " + "$x_1 = a^{2000}$ and " * n, "digits"),
        ("DOCUMENT_STEPS", 10, "a.md", lambda n: "".join(map(RUN.format, range(n))), "steps"),
        ("NOTEBOOK_MARKS", 100, "a.ipynb", lambda n: notebook(*[{}] * 70 * n), "brackets"),
    ],
)
def test_twice_as_much_is_refused(checked, monkeypatch, limit, size, name, document, unit):
    monkeypatch.setattr(limits, limit, size)
    assert not checked(name, document(1)).error
    error = checked(name, document(2)).error
    assert name in error
    assert f"past the limit of {size:,} {unit}" in error


def test_included_files_count_together(checked, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_CHARACTERS", 100)
    checked("first.tex", "word " * 12)
    checked("second.tex", "word " * 12)
    (notice,) = checked("main.tex", r"\input{first} \input{second}").findings
    assert "second" in notice.written
    assert "past the limit of 100 characters" in notice.reason


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.md", f"![plot](data:image/png;base64,{PICTURE})\n\n{SLIP}", 3),
        ("a.md", f'<img src="data:image/png;base64,{PICTURE}">\n\n{SLIP}', 3),
        ("a.ipynb", notebook(markdown(f"![plot](data:image/png;base64,{PICTURE})\n\n{SLIP}")), 3),
        ("a.ipynb", notebook({"cell_type": "code", "outputs": [{"data": {"image/png": PICTURE}}]}, markdown(SLIP)), 1),
    ],
    ids=["pasted", "tag", "pasted in a cell", "output"],
)
def test_pictures_are_no_text(checked, monkeypatch, name, text, line):
    monkeypatch.setattr(limits, "DOCUMENT_CHARACTERS", 100)
    assert [(each.verdict, each.place.line) for each in checked(name, text).findings] == [("wrong", line)]


def test_a_run_is_followed_only_as_far_as_its_memory_allows(checked, monkeypatch):
    text = RUN.format(1).replace("$x_8 = (1, 1)$", "$x_1 = (7.2, -0.8)$, $x_{40} = (0.0011963, 0.00013292)$")
    assert [finding.verdict for finding in checked("a.md", text).findings][-2:] == ["correct", "rounded"]
    monkeypatch.setattr(limits, "CHECKED_RUN_BYTES", 20_000)
    *_, early, late = checked("a.md", text).findings
    assert (early.verdict, late.verdict, late.past_limit) == ("correct", "unchecked", True)
    assert "EXACTOPT_SIZE_FACTOR" in late.reason


def test_reruns_that_are_dropped_for_room_change_no_verdict(checked, monkeypatch):
    text = "".join(RUN.format(n).replace("$x_8", "$x_1 = (7.2, 0.8)$, $x_8") for n in range(6))
    before = [(finding.verdict, finding.expected) for finding in checked("a.md", text).findings]
    monkeypatch.setattr(limits, "CHECKED_RUN_BYTES", 30_000)
    assert [(finding.verdict, finding.expected) for finding in checked("a.md", text).findings] == before
