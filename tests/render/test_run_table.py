"""A run in the terminal."""

import io
import re

import pytest
from rich.console import Console

from exactopt.methods.run import run_problem
from exactopt.problems.problem import build_problem
from exactopt.problems.settings import gather
from exactopt.render.runs.arrays import ArrayText
from exactopt.render.runs.table import run_table


def printed(renderable, width):
    console = Console(file=io.StringIO(), width=width, markup=False)
    console.print(renderable)
    return [line.rstrip() for line in console.file.getvalue().splitlines()]


@pytest.mark.parametrize("width", [60, 80, 100, 120])
def test_no_row_of_a_matrix_of_surds_is_broken(width):
    run = run_problem(build_problem(gather(None, {"f": "x^4+y^4+x+y", "x0": 0, "method": "dogleg", "steps": 3})))
    lines = printed(run_table(run), width)
    assert any("9855*sqrt(2)" in line for line in lines)
    assert not [line for line in lines if re.search(r"[\[\]]", re.sub(r"\[[^\[\]]*\]", "", line))]


@pytest.mark.parametrize(
    ("width", "lines"),
    [
        (20, ["[ 1/7  22  333 ]", "[   4   5    6 ]"]),
        (15, ["columns 1 to 2", "[ 1/7  22 ]", "[   4   5 ]", "column 3", "[ 333 ]", "[   6 ]"]),
    ],
)
def test_a_wide_matrix_goes_by_blocks_of_columns(width, lines):
    assert printed(ArrayText([["1/7", "22", "333"], ["4", "5", "6"]]), width) == lines


def test_a_wide_vector_breaks_between_its_entries():
    assert printed(ArrayText([["1 + a"], ["2 + b"], ["3 + c"]], "≈ "), 18) == ["≈ (1 + a, 2 + b,", "   3 + c)"]
