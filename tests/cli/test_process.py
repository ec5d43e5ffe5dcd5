"""The command line as a process."""

import os
import subprocess
import sys

import pytest

from exactopt import __version__
from exactopt.cli.application import COMMANDS

SOLVE = ("solve", "--A", "[2 1; 1 6]", "--b", "1", "--x0", "0", "--method", "steepest")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def imported(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "exactopt", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_version(cli):
    outcome = cli("--version")
    assert (outcome.status, outcome.out) == (0, f"exactopt {__version__}\n")


@pytest.mark.parametrize("command", [(), *((name,) for name in COMMANDS)], ids=" ".join)
def test_help_has_examples(cli, command):
    outcome = cli(*command, "--help")
    assert outcome.status == 0
    assert "Examples:" in outcome.out


@pytest.mark.parametrize("arguments", [("--help",), SOLVE], ids=["help", "solve"])
def test_slow_libraries_are_not_imported(arguments):
    modules = imported(*arguments)
    assert "exactopt.cli" in modules
    assert modules.isdisjoint({"sympy", "matplotlib", "z3", "hypothesis"})


@posix_only
@pytest.mark.parametrize("form", [(), ("--json",), ("--json", "--tol", "1e-99")], ids=["table", "short", "long"])
def test_a_closed_pipe_ends_quietly(form):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "exactopt", *SOLVE, *form], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@posix_only
def test_ctrl_c_in_the_middle_of_a_run_ends_quietly():
    interrupted_at_the_first_step = """
import signal
from exactopt.cli import main
from exactopt.methods.work import Work
signal.signal(signal.SIGINT, signal.default_int_handler)
Work.advance = lambda work: signal.raise_signal(signal.SIGINT)
main()
"""
    done = subprocess.run([sys.executable, "-c", interrupted_at_the_first_step, *SOLVE], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr.strip()) == (130, b"", b"")


def piped(*arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"} | variables
    return subprocess.run([sys.executable, "-m", "exactopt", *arguments], capture_output=True, env=environment)


def test_a_pipe_gets_utf8_whatever_the_locale():
    done = piped(*SOLVE, LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0")
    assert "α₀" in done.stdout.decode("utf-8")


def test_a_chosen_code_page_spells_out_what_it_lacks():
    text = piped(*SOLVE, "--tol", "1e-2", PYTHONIOENCODING="cp1252").stdout.decode("cp1252")
    assert "alpha_0" in text
    assert "||g_1||" in text
    assert "?" not in text


def test_the_size_factor_raises_a_limit(tmp_path):
    (path := tmp_path / "long.md").write_text("$2 + 2 = 5$ " + "a" * 2_000_000, encoding="utf-8")
    refused, allowed, faulty = (piped("check", path, EXACTOPT_SIZE_FACTOR=factor) for factor in ("", "2", "many"))
    assert (refused.returncode, allowed.returncode, faulty.returncode) == (2, 1, 2)
    assert b"EXACTOPT_SIZE_FACTOR" in refused.stdout + refused.stderr
    assert faulty.stderr.startswith(b"exactopt: error: EXACTOPT_SIZE_FACTOR: expected a whole number")
