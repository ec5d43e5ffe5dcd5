"""A class as it is downloaded: every file has a row, or a reason."""

import csv
import os
import sys
import threading
from pathlib import Path

import pytest
import typst
from word_files import equation, paragraph, word_file, zipped

from exactopt import limits
from exactopt.render.terminal import progress

RIGHT, WRONG = "$1 + 1 = 2$", "$20 + 21 = 42$"
WORD = word_file(paragraph(equation("20+21=42")))
MOODLE = {
    "Anna Öz_11_assignsubmission_file_/hw.docx": WORD,
    "Anna Öz_11_assignsubmission_file_/hw.pdf": "%PDF-1.4",
    "Anna Öz_11_assignsubmission_file_/~$hw.docx": "",
    "Bo_12_assignsubmission_file_/hw.zip": zipped(
        {
            "main.tex": r"\usepackage{own}\input{parts/one} \includegraphics[width=3cm]{path} \input{../../hw}",
            "own.sty": r"\def\two{2}",
            "parts/one.tex": r"$1 + 1 = \two$ \input{two}",
            "parts/two.tex": WRONG,
            "path.pdf": "%PDF-1.4",
            "figures/other.pdf": "%PDF-1.4",
            "run.py": "",
        }
    ),
    "Imran_13_assignsubmission_file_/page.jpg": b"\xff\xd8\xff",
    "Jo_14_assignsubmission_file_/run.py": "",
    "Kim_15_assignsubmission_file_/hw.zip": "cut short",
    "__MACOSX/Jo_14_assignsubmission_file_/._run.py": "",
    "__MACOSX/._Jo_14_assignsubmission_file_": "",
}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def handed_in(files, top):
    for name, content in ({top: zipped(files)} if top.endswith(".zip") else files).items():
        path = Path(name) if name == top else Path(top, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return top


def fates(outcome):
    rows = [(file["path"], file["status"]) for file in outcome.json["files"]]
    rows += [(file["path"], file["reason"]) for file in outcome.json["skipped"]]
    return {"/".join(Path(path).parts[1:]).replace("_assignsubmission_file_", ""): fate for path, fate in rows}


@pytest.mark.parametrize("top", ["class", "class.zip"])
def test_every_file_has_a_row_or_a_reason(cli, top):
    outcome = cli("check", handed_in(MOODLE, top), "--json", "--csv", "marks.csv", "--html", "marks.html")
    included, hidden = "read as part of a document that includes it", "hidden, or made by the system"
    assert fates(outcome) == {
        "Anna Öz_11/hw.docx": "slip",
        "Anna Öz_11/hw.pdf": "a PDF beside its source",
        "Anna Öz_11/~$hw.docx": hidden,
        "Bo_12/hw.zip/main.tex": "slip",
        **{f"Bo_12/hw.zip/{name}": included for name in ("own.sty", "parts/one.tex", "parts/two.tex")},
        **{f"Bo_12/hw.zip/{name}": "a figure" for name in ("path.pdf", "figures/other.pdf")},
        "Bo_12/hw.zip/run.py": "cannot be read, and stands beside a document",
        "Imran_13/page.jpg": "unreadable",
        "Jo_14/run.py": "cannot be read, and no document comes with it",
        "Kim_15/hw.zip": "unreadable",
        "__MACOSX": hidden,
    }
    bo = outcome.json["files"][1]["findings"]
    assert [finding["verdict"] for finding in bo if "outside" not in (finding["reason"] or "")] == ["correct", "wrong"]
    with open("marks.csv", encoding="utf-8-sig", newline="") as file:
        assert len(list(csv.DictReader(file))) == len(fates(outcome))
    for text in (Path("marks.html").read_text("utf-8"), cli("check", top).out, cli("check", top, "--github").out):
        assert "no document comes with it" in text
        assert "Jo_14" in text


def test_the_flat_downloads_of_canvas_and_blackboard(cli):
    attempt = "HW1_%s_attempt_2025-01-31-23-59-01"
    files = {"lee_late_7_101_hw.tex": RIGHT, "lee_late_7_102_hw.pdf": "%PDF-1.4", "max_8_103_hw.pdf": "%PDF-1.4"}
    files |= {
        f"{attempt % 'ng'}.txt": "Name: Ng",
        f"{attempt % 'ng'}_hw.md": RIGHT,
        f"{attempt % 'ola'}.txt": "1+1 = 2",
    }
    found = fates(cli("check", handed_in(files, "class.zip"), "--json"))
    assert [found[name] for name in files] == [
        *("clean", "a PDF beside its source", "unreadable"),
        *("Blackboard's receipt for an attempt", "clean", "clean"),
    ]


@pytest.mark.parametrize("encoding", ["cp437", "utf-8"])
def test_names_that_do_not_say_their_encoding(cli, encoding):
    name = "Müller.md".encode(encoding)
    Path("class.zip").write_bytes(zipped({"x" * len(name): RIGHT}).replace(b"x" * len(name), name))
    assert fates(cli("check", "class.zip", "--json")) == {"Müller.md": "clean"}


def test_no_name_in_an_archive_decides_where_anything_is_written(cli, tmp_path):
    names = ["../up.docx", f"{tmp_path.as_posix()}/root.docx", "a\\b.docx", "a/b.docx", "A/B.docx", "nul.docx"]
    handed_in(dict.fromkeys([*names, "é" * 300 + ".docx"], WORD), "in/class.zip")
    before = set(tmp_path.rglob("*"))
    outcome = cli("check", "in/class.zip", "--marked", "in/out", "--json")
    copies = {Path(copy["copy"]).resolve() for copy in outcome.json["marked"]}
    assert len(copies) == len(outcome.json["files"]) == 7
    assert set(tmp_path.rglob("*")) - before == copies | {tmp_path / "in/out"}
    assert {copy.parent for copy in copies} == {tmp_path / "in/out"}


def test_a_pdf_beside_its_source_is_marked_and_has_a_row_only_if_the_source_is_silent(cli):
    pdf = typst.compile(b"Adding up, $20 + 21 = 42$ as we see.")
    files = {"a/hw.tex": WRONG, "a/hw.pdf": pdf, "b/hw.ipynb": '{"cells": []}', "b/hw.pdf": pdf, "c.docx": WORD}
    outcome = cli("check", handed_in(files, "class.zip"), "--marked", "out", "--json")
    assert [fates(outcome)[name] for name in files] == ["slip", "a PDF beside its source", "unchecked", "slip", "slip"]
    assert sorted(os.listdir("out")) == ["a_hw.marked.pdf", "b_hw.marked.pdf", "c.marked.docx"]


def test_marked_copies_in_the_class_folder_are_no_submissions(cli):
    handed_in({"anna/hw.docx": WORD, "bo/hw.md": RIGHT}, "class")
    for _ in range(2):
        outcome = cli("check", "class", "--marked", "class/back")
    assert "2 files, by first slip" in outcome.out
    assert "1 marked file written; --html marks" in outcome.out
    assert os.listdir("class/back") == ["anna_hw.marked.docx"]


@pytest.mark.parametrize(
    ("limit", "value", "heavy"),
    [
        ("FILE_BYTES", 1000, {"b.md": " " * 2000}),
        ("ARCHIVE_BYTES", 1000, {"b.md": " " * 2000}),
        ("ARCHIVE_ENTRIES", 4, {"b.zip": zipped(dict.fromkeys("abc", ""))}),
        ("NESTING", 1, {"b.zip": zipped({"c.zip": zipped({"d.md": RIGHT})})}),
    ],
)
def test_a_file_past_a_limit_costs_only_its_own_row(cli, monkeypatch, limit, value, heavy):
    monkeypatch.setattr(limits, limit, value)
    outcome = cli("check", handed_in({"a.md": RIGHT, **heavy, "c.md": RIGHT}, "class.zip"), "--json")
    assert list(fates(outcome).values()) == ["clean", "unreadable", "clean"]
    assert "limit" in outcome.err


def test_a_pattern_that_the_shell_left_is_expanded(cli):
    handed_in({"a.tex": RIGHT, "b.tex": WRONG, "c.md": WRONG}, "hw[1]")
    assert fates(cli("check", "hw[1]/*.tex", "--json")) == {"a.tex": "clean", "b.tex": "slip"}
    assert "*.qmd: " in cli("check", "*.qmd").err


def test_a_pool_is_no_larger_than_windows_allows(cli, monkeypatch):
    def pool(workers, **_):
        raise SystemExit(workers)

    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    assert cli("check", handed_in({f"{number}.md": "" for number in range(200)}, "class")).status == 61


def test_the_bar_of_work_that_forks_runs_no_thread(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    before = threading.active_count()
    with progress("files", 3, forks=True) as advance:
        advance(2)
        assert threading.active_count() == before
        assert "2/3" in capsys.readouterr().err


def test_the_job_summary_has_what_the_annotations_cannot_show(cli, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    Path("summary.md").write_text("Earlier")
    handed_in({"```.md": "\n\n".join(f"${number} + 100 = 7$" for number in range(12))}, "class")
    assert cli("check", "class", "--github").out.count("::error") == 12
    earlier, block, after = Path("summary.md").read_text("utf-8").split("```")
    assert (earlier[:7], after.strip()) == ("Earlier", "")
    assert [f"should be {number}" in block for number in (109, 110, 111)] == [False, True, True]


def test_an_archive_may_be_named_by_a_roundabout_path(cli):
    Path("other").mkdir()
    Path("class.zip").write_bytes(zipped({"anna/main.tex": r"\input{part}", "anna/part.tex": WRONG}))
    (report,) = cli("check", "other/../class.zip", "--json").json["files"]
    assert report["status"] == "slip"
