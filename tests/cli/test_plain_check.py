"""A plain `check` does without Typer, and must not differ from the route through it."""

import io
import subprocess
import sys

import pytest

from exactopt.cli.application import application

RIGHT, SLIP = "We have $2 + 3 \\cdot 4 = 14$.\n", "We have $2 + 3 \\cdot 4 = 15$.\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class").mkdir()
    for name, text in {"right.md": RIGHT, "slip.tex": SLIP, "class/a.md": RIGHT, "class/b.md": SLIP}.items():
        (tmp_path / name).write_text(text)


def through_typer(arguments):
    application(arguments)(arguments, prog_name="exactopt")


@pytest.mark.parametrize("flags", [(), ("--json",)], ids=["text", "json"])
@pytest.mark.parametrize(
    ("paths", "status"),
    [
        (["right.md"], 0),
        (["slip.tex"], 1),
        (["right.md", "slip.tex"], 1),
        (["*.md"], 0),
        (["missing.tex"], 2),
        (["class"], 1),
        ([], 1),
    ],
    ids=str,
)
def test_both_routes_agree(cli, monkeypatch, paths, status, flags):
    def run(*arguments):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"2 + 3*4 = 15\n")))
        return cli("check", *arguments)

    plain = run(*paths, *flags)
    assert plain.status == status
    assert plain.out or plain.err
    assert run(*flags, *paths) == plain
    monkeypatch.setattr("exactopt.cli._run", through_typer)
    assert run(*paths, *flags) == plain


def test_a_plain_check_does_not_import_typer():
    command = [sys.executable, "-X", "importtime", "-m", "exactopt", "check", "right.md"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "exactopt.cli.checking" in log
    assert "typer" not in log
