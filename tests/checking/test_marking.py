"""A folder of submissions, and what a marker gets from it."""

import csv
import json
import os
import re
import subprocess
import sys
from html import unescape
from pathlib import Path

import pytest

import exactopt

PROBLEM = "Steepest descent with exact line search on $f(x, y) = x^2 + 2y^2 + x$ from $x_0 = (1, 1)$.\n\n"
RIGHT = PROBLEM + "$g_0 = (3, 4)$\n\n$\\alpha_0 = 25/82$\n"
NO_HESSIAN = PROBLEM + "$g_0 = (3, 4)$\n\n$\\alpha_0 = 1$\n\n$x_1 = (-2, -3)$\n"
ZERO_GRADIENT = PROBLEM + "$g_0 = (0, 0)^T$\n\n$p_0 = (0, 0)^T$\n\n$x_1 = (1, 1)$\n"


@pytest.fixture
def submissions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "a.md": RIGHT,
        "b.md": NO_HESSIAN,
        "c.md": NO_HESSIAN.replace("alpha", "lambda"),
        "d.md": ZERO_GRADIENT,
        "e.pdf": "%PDF-1.4",
        "f/main.tex": PROBLEM + "\\input{work}",
        "f/work.tex": "$g_0 = (3, 4)$",
        "g.md": "I was ill.",
    }
    for name, text in files.items():
        Path("class", name).parent.mkdir(exist_ok=True, parents=True)
        Path("class", name).write_text(text, encoding="utf-8")
    return Path("class")


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {Path(row["file"]).name: row for row in csv.DictReader(file)}


def test_the_class_is_grouped_by_first_slip(cli, submissions):
    outcome = cli("check", submissions)
    assert outcome.out[outcome.out.index("7 files") :].replace(os.sep, "/").splitlines() == [
        "7 files, by first slip:",
        "    2  first slip in α₀: class/b.md, class/c.md",
        "         2 × this is what leaving the Hessian out of the denominator gives",
        "    1  first slip in g₀: class/d.md",
        "         1 × the slip made the rest trivial",
        "    2  no slip found (3 of 3 calculations checked): class/a.md, class/f/main.tex",
        "    1  nothing could be checked: class/g.md",
        "    1  could not be read: class/e.pdf",
        "1 skipped:",
        "    1  read as part of a document that includes it: class/f/work.tex",
    ]
    assert outcome.status == 2
    assert "e.pdf: " in outcome.err


def test_the_csv_has_a_row_for_each_submission(cli, submissions):
    cli("check", submissions, "--csv", "marks.csv")
    rows = rows_of("marks.csv")
    assert {name: row["status"] for name, row in rows.items()} == {
        **dict.fromkeys(("a.md", "main.tex"), "clean"),
        **dict.fromkeys(("b.md", "c.md", "d.md"), "slip"),
        "e.pdf": "unreadable",
        "g.md": "unchecked",
        "work.tex": "skipped",
    }
    slip = [rows["c.md"][column] for column in ("line", "name", "quantity", "written", "expected", "wrong", "carried")]
    assert slip == ["5", "λ₀", "alpha_0", "1", "'25/82", "1", "1"]
    assert (rows["c.md"]["calculations"], rows["c.md"]["checked"]) == ("3", "3")
    assert "trivial" in rows["d.md"]["trivial"]


def test_files_that_include_each_other_are_one_submission(cli, tmp_path):
    (tmp_path / "a.tex").write_text("$1 + 1 = 2$ \\input{b}")
    (tmp_path / "b.tex").write_text("$1 + 2 = 3$ \\input{a}")
    assert len(cli("check", tmp_path, "--json").json["files"]) == 1


def test_a_large_folder_shows_first_slips_and_ends_cleanly(submissions):
    for number in range(20):
        (submissions / f"more{number}.md").write_text(NO_HESSIAN)
    (submissions / "e.pdf").unlink()
    done = subprocess.run([sys.executable, "-m", "exactopt", "check", "class"], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.count("first slip: α₀ should be 25/82") == 21
    assert "   22  first slip in α₀" in done.stdout
    assert "^" not in done.stdout


def test_hints_only_holds_the_answer_back_everywhere(cli, submissions):
    path = submissions / "b.md"
    texts = [cli("check", path, "--hints-only", *flags).out for flags in (["--all"], ["--json"], ["--github"])]
    cli("check", path, "--hints-only", "--csv", "out.csv", "--html", "out.html")
    for text in [*texts, Path("out.csv").read_text("utf-8"), Path("out.html").read_text("utf-8")]:
        assert "Hessian out" in text
        assert "82" not in re.sub(r"cited-[\w-]+", "", text[text.find("</style>") + 1 :])


@pytest.mark.parametrize("target", ["class/a.md", "class/f/work.tex"])
def test_no_output_replaces_an_input(cli, submissions, target):
    before = Path(target).read_bytes()
    outcome = cli("check", submissions / "a.md", submissions / "f" / "main.tex", "--html", target)
    assert (outcome.status, Path(target).read_bytes()) == (2, before)
    assert "is an input" in outcome.err


def test_annotations(cli, submissions):
    Path("a,b.md").write_text(NO_HESSIAN)
    head, *_, hint = cli("check", "a,b.md", "--github").out.splitlines()[0].split("%0A")
    assert head == "::error file=a%2Cb.md,line=5,col=13,endColumn=14,title=exactopt%3A wrong::α₀ should be 25/82"
    assert hint == "hint: this is what leaving the Hessian out of the denominator gives"


def test_the_hook_takes_every_kind_of_document(cli, submissions):
    hook = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text()
    entry, files = (re.search(rf"{key}: (.*)", hook)[1] for key in ("entry", "files"))
    assert all(re.search(files, f"sheet.{ending}") for ending in ("tex", "md", "qmd", "Rmd", "ipynb"))
    assert [cli(*entry.split()[1:], submissions / name).status for name in ("a.md", "g.md", "b.md")] == [0, 0, 1]


_INSPECTION = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const box = (element) => element.getBoundingClientRect();
const seen = {
  wrong: all("section mark.wrong").map((mark) => mark.querySelector("math").textContent),
  stacked: all("mfrac").map((fraction) => box(fraction.children[0]).bottom <= box(fraction.children[1]).top),
  colours: new Set(all(".legend mark").map((mark) => getComputedStyle(mark).backgroundColor)).size,
  overflows: document.documentElement.scrollWidth > document.documentElement.clientWidth,
  strangers: all("img, script").length - 1,
  deadLinks: all("a").filter((link) => !document.querySelector(link.hash)).length,
};
document.title = JSON.stringify(seen);
</script>"""


def test_the_page_in_a_browser(cli, submissions, program, tmp_path):
    (submissions / "x&amp;.md").write_text("# &lt;img src=x&gt;\n\n$\\text{<img src=x>} + 1 = 2$ `<script>`")
    cli("check", submissions, "--html", "marks.html")
    page = Path("marks.html").read_text("utf-8")
    assert not re.search(r"https?:|<script|<link", page)
    Path("seen.html").write_text(page + _INSPECTION, "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync dump-dom" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [program("chromium"), *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'user'}"]
    done = subprocess.run([*command, (tmp_path / "seen.html").as_uri()], capture_output=True, text=True, timeout=120)
    seen = json.loads(unescape(re.search(r"<title>(.*)</title>", done.stdout)[1]))
    assert set(seen.pop("stacked")) == {True}
    assert seen == {"wrong": ["1", "1", "(0,0)T"], "colours": 5, "overflows": False, "strangers": 0, "deadLinks": 0}


def test_check_from_python(submissions):
    report = exactopt.check(submissions / "b.md")
    assert (report.first_slip.line, report.first_slip.expected) == (5, "25/82")
    assert [finding.verdict for finding in report.findings] == ["correct", "wrong", "carried"]
    assert "α₀ should be 25/82" in repr(report)
    assert '<mark class="carried"' in report._repr_html_()
    assert exactopt.check(text=NO_HESSIAN, hints_only=True).first_slip.expected is None
    with pytest.raises(exactopt.InputError, match="either"):
        exactopt.check()


CG = {"A": [[2, 1], [1, 6]], "b": [1, 1], "x0": [0, 0], "method": "cg"}


def test_a_comment_that_changes_the_exercise_is_reported():
    changed, same = (exactopt.check(text=f"# exactopt: x0 = {x0}\nalpha0 = 1/5", **CG) for x0 in ([1, 1], [0, 0]))
    assert "replaces the given x0" in repr(changed)
    assert same.counts["unchecked"] == 0


@pytest.mark.parametrize(("comment", "keys"), [("X0 = [1, 1]", "x0"), ('f = "x^2 + y^2"', "A, b")])
def test_a_change_of_the_exercise_is_reported_once_however_it_is_spelt(comment, keys):
    report = exactopt.check(text=f"# exactopt: {comment}\n# exactopt: steps = 3\nalpha0 = 1/5", **CG)
    assert [each.line for each in report.findings if f"replaces the given {keys}," in (each.reason or "")] == [1]


def test_a_miscopied_objective_is_given_as_a_polynomial():
    report = exactopt.check(text="$f(x) = x_1^2 + 3x_2^2 + x_1 + x_2$, $g_0 = (1, 1)$", **CG)
    assert report.first_slip.expected == "x_1^2 + x_1*x_2 + 3*x_2^2 + x_1 + x_2"


@pytest.mark.parametrize(
    ("answer", "reason"),
    [("x1 = (0, 1, 0)", "3 entries"), ("aplha1 = 7", "Did you mean 'alpha'"), ("x4000 = (1, 1)", "limit of 3,000")],
)
def test_an_answer_that_cannot_be_judged_says_why(answer, reason):
    assert reason in exactopt.check(text=answer, **CG).findings[0].reason


def test_typed_steps_may_count_from_one_if_several_do():
    assert exactopt.check(text="alpha1 = 1/5\nalpha2 = 5/11", **CG).counts["correct"] == 2
    assert exactopt.check(text="alpha1 = 1/5", **CG).first_slip.expected == "5/11"


@pytest.mark.parametrize(
    "arguments", [{"text": b"x1 = 3"}, {"text": "x1 = 3", "problem": CG}, {"text": "", "f": "cosx"}]
)
def test_unusable_arguments(arguments):
    with pytest.raises(exactopt.InputError):
        exactopt.check(**arguments)
