import pytest

from exactopt.methods.run import run_problem
from exactopt.problems.problem import build_problem
from exactopt.problems.settings import gather
from exactopt.render.runs.json import run_json


@pytest.fixture(scope="session")
def problem():
    return lambda **keys: build_problem(gather(None, keys))


@pytest.fixture(scope="session")
def solved(problem):
    """What `solve --json` prints for these keys."""
    return lambda **keys: run_json(run_problem(problem(**keys)))
