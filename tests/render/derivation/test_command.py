"""`exactopt derive` and `exactopt examples`, and the same from Python."""

import re
import tomllib

import pytest

import exactopt
from exactopt.library import problem_file, problem_files

CG = problem_file("quadratic-cg")


def test_latex_is_printed_without_an_output_file(cli):
    done = cli("derive", CG)
    assert (done.status, done.out) == (0, exactopt.derive(CG).text())


def test_a_pdf_is_made_with_its_figure(cli, program, tmp_path):
    program("pdflatex")
    assert cli("derive", CG, "--plot", "contour", "-o", tmp_path / "my $notes%.pdf").status == 0
    assert [path.read_bytes()[:5] for path in tmp_path.iterdir()] == [b"%PDF-"]


def test_without_tex_the_latex_is_kept_and_replaces_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "out.tex").write_text("my own work")
    done = cli("derive", CG, "-o", tmp_path / "out.pdf")
    assert done.status == 2
    assert "Install TeX Live" in done.err
    assert (tmp_path / "out.tex").read_text() == "my own work"
    assert (tmp_path / "out-2.tex").read_text() == exactopt.derive(CG).text()


def test_html_needs_nothing_else(cli, tmp_path):
    cli("derive", CG, "--plot", "gradient", "-o", tmp_path / "out.HTML")
    page = (tmp_path / "out.HTML").read_text(encoding="utf-8")
    assert "<math" in page
    assert re.findall(r'(?:src|href)="(\w+)', page) == ["data"]
    assert "<script" not in page


def test_markdown_has_its_figure_beside_it(cli, tmp_path):
    cli("derive", CG, "--plot", "value", "-o", tmp_path / "my notes.md")
    assert "](my-notes-value.png)" in (tmp_path / "my notes.md").read_text(encoding="utf-8")
    assert (tmp_path / "my-notes-value.png").read_bytes().startswith(b"\x89PNG")


def test_the_comments_state_the_problem():
    keys = {"f": "x^2 +\n y^4", "x0": [0.1, "pi"], "method": "cg", "steps": 1, "symbols": {"alpha": r"\lambda"}}
    source = exactopt.derive(**keys).text()
    stated = tomllib.loads("\n".join(re.findall(r"^% exactopt: (.*)", source, re.MULTILINE)))
    assert exactopt.derive(**stated).text() == source


def test_a_breakdown_is_written_up_and_exits_with_one(cli, tmp_path):
    done = cli("derive", "--A", "[1 2; 2 4]", "--b", "(1, 0)", "--x0", 0, "--method", "newton", "-o", tmp_path / "a.md")
    assert done.status == 1
    assert "breaks down at once: the Hessian is singular" in (tmp_path / "a.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "out.docx"], "ending must name a format"),
        (["-o", "out.pdf", "--fragment"], "cannot be a fragment"),
        (["-o", "missing/out.tex"], "cannot be written"),
        (["--detail", "ful"], "Did you mean 'full'?"),
        (["--worked", "0"], "--worked: expected a whole number"),
        (["--plot", "contour"], "give -o"),
        (["--plot", "contours", "-o", "out.tex"], "Did you mean 'contour'?"),
        (["--plot", "radius", "-o", "out.tex"], "radius"),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    done = cli("derive", CG, *arguments)
    assert done.status == 2
    assert message in done.err
    assert not list(tmp_path.iterdir())


def test_the_problem_file_is_never_overwritten(cli, tmp_path):
    (problem := tmp_path / "problem.md").write_bytes(CG.read_bytes())
    assert cli("derive", problem, "-o", problem).status == 2
    assert problem.read_bytes() == CG.read_bytes()


def test_notebooks_get_typeset_runs_and_derivations():
    assert "<mn>25</mn>" in exactopt.solve(CG)._repr_html_()
    assert "Iteration 1" in exactopt.derive(CG)._repr_html_()


def test_examples_are_listed_and_copied_but_spare_an_edited_copy(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert [line.split()[0] for line in cli("examples").out.splitlines()] == list(problem_files())
    assert cli("examples", "quadratic-cg").status == 0
    copy = tmp_path / "quadratic-cg.toml"
    assert copy.read_bytes() == CG.read_bytes()
    copy.write_text("steps = 1")
    assert cli("examples", "quadratic-cg").status == 2
    assert copy.read_text() == "steps = 1"
    assert "Did you mean 'quadratic-cg'?" in cli("examples", "quadratic-gc").err
