"""The manual's examples do what it says.

A `console` block lists commands after `$ ` and their output, in which `...` stands for anything. A `pycon` block is a
doctest. A block whose info string has `title="name"` is first saved under that name.
"""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import exactopt.api

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"^(`{3,})(\w*)([^\n]*)\n(.*?)^\1$", re.MULTILINE | re.DOTALL)
_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def _run_console(text, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        done = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert doctest.OutputChecker().check_output(shown, done.stdout, _FLAGS), f"$ {command}\n{done.stdout}"
        assert done.returncode in (0, 1) or "error" in shown, command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, program):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs" / "samples", tmp_path / "docs" / "samples")
    names = {}
    for _, language, info, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if title := re.search(r'title="(.+?)"', info):
            (tmp_path / title[1]).parent.mkdir(exist_ok=True, parents=True)
            (tmp_path / title[1]).write_text(text, encoding="utf-8")
        elif language == "console":
            if re.search(r"^\$ exactopt (derive|prove).*\.pdf", text, re.MULTILINE):
                program("pdflatex")
            _run_console(text, tmp_path)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=_FLAGS).run(examples, clear_globs=False).failed
            names = examples.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = _BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`[^`\n]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(exactopt.api.__path__)])
def test_docstring_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not doctest.testmod(importlib.import_module(f"exactopt.api.{name}"), optionflags=_FLAGS).failed


def _save_example(path):
    blocks = _BLOCK.findall((ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"))
    path.write_text(next(text for *_, info, text in blocks if path.name in info), encoding="utf-8")


def _package_with(folder, module, edits):
    """A copy of the package with the manual's example saved as `module`."""
    package = shutil.copytree(ROOT / "exactopt", folder / "exactopt")
    _save_example(package / module)
    for name, old, new in edits:
        (package / name).write_text((package / name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_a_ground_added_as_the_manual_says_confirms_accuses_and_carries(tmp_path):
    old = "GROUNDS: tuple[Ground, ...] = ("
    new = f"from exactopt.checking.grounds.rayleigh import rayleigh\n{old}rayleigh,"
    _package_with(tmp_path, "checking/grounds/rayleigh.py", [("checking/grounds/__init__.py", old, new)])
    script = r"""
        import exactopt
        given = r"Let $A = \begin{pmatrix} 2 & 1 \\ 1 & 4 \end{pmatrix}$ and $v = (1, 2)^T$."
        for value, twice in [("22/5", "44/5"), ("-22/5", "-44/5")]:
            report = exactopt.check(text=f"{given} The Rayleigh quotient is $R = {value}$. So $z = 2R = {twice}$.")
            print(*(finding.verdict for finding in report.findings))
        because = report.first_slip.because
        print(because["ground"], len(because["premises"]), because["working"].split(" = ")[-1])
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["correct correct", "wrong carried", "rayleigh 2 22/5"], done.stderr


def test_a_method_added_from_outside_in_one_file_serves_every_command(tmp_path):
    _save_example(tmp_path / "scaled.py")
    script = r"""
        import exactopt, exactopt.cli, scaled
        problem = dict(A=[[2, 1], [1, 6]], b=1, x0=0, method="scaled", steps=2)
        print(list(exactopt.solve(**problem, weight=2).iterations[0].p))
        handout = exactopt.derive(**problem).text()
        print("divided by the trace" in handout, exactopt.check(text=handout).first_slip)
        report = exactopt.check(text=(
            r"Minimise $f(x, y) = x^2 + xy + 3y^2 + x + y$ by trace descent with unit steps, from $x_0 = (0, 0)$. "
            r"We find $g_0 = (1, 1)$, and $p_0 = (-1/11, -1/11)$."
        ))
        print(report.assumed[0].partition(" on ")[0], report.first_slip.expected, report.first_slip.hint, sep="; ")
        print(exactopt.prove(method="scaled", claim="g[k+1]'*p[k] == 0").dimensions)
        print(exactopt.prove(method="scaled", claim="p[k] == -g[k]").verdict)
        exactopt.cli.main("solve --f x^2 --x0 1 --method scaled --weight 3 --json".split())
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines()[:-1] == [
        *("[-1/4, -1/4]", "True None"),
        "trace descent with unit steps; (-1/8, -1/8); this is what the determinant in place of the trace gives",
        *("all", "refuted"),
    ], done.stderr
    assert '"p": ["-3"]' in done.stdout
