import warnings

import pytest

import exactopt
from exactopt.library import problem_files
from exactopt.problems.ignored_keys import ignored_keys
from exactopt.problems.problem import build_problem
from exactopt.problems.settings import gather

PROBLEM = {"A": [[2, 1], [1, 6]], "b": 1, "x0": 0, "steps": 1}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "bfgs", "beta": "pr"}, "beta: ignored, since bfgs does not take it"),
        ({"method": "dogleg", "line_search": "armijo"}, "line_search: ignored, since dogleg does not take it"),
        ({"method": "dogleg", "B0": 2}, "B0: ignored, since hessian is exact, not sr1 or bfgs"),
        ({"method": "cg", "shrink": 0.3}, "shrink: ignored, since line_search is exact, not armijo"),
    ],
)
@pytest.mark.parametrize("function", [exactopt.solve, exactopt.derive])
def test_python_warns_at_the_callers_line(function, keys, message):
    with pytest.warns(UserWarning) as caught:
        function(**PROBLEM, **keys)
    assert [(str(each.message), each.filename) for each in caught] == [(message, __file__)]


@pytest.mark.parametrize("command", [("solve", "--json"), ("derive",), ("compare", "--json")])
def test_a_saved_file_still_runs_and_the_warning_names_its_line(cli, tmp_path, command):
    (path := tmp_path / "p.toml").write_text('f = "x^2"\nx0 = 1\nmethod = "newton"\nradius = 2\n')
    outcome = cli(*command, path, "--memory", 3)
    assert outcome.status == 0
    assert "warning" not in outcome.out
    assert outcome.err.splitlines() == [
        f"exactopt: warning: {path}:4: radius: ignored, since newton does not take it",
        "exactopt: warning: --memory: ignored, since newton does not take it",
    ]


def test_a_comparison_warns_only_of_what_no_row_uses():
    with pytest.warns(UserWarning) as caught:
        exactopt.compare(**PROBLEM, methods=["cg", "sr1"], beta="pr", eta=0, radius=1)
    assert [str(each.message).partition(":")[0] for each in caught] == ["radius"]


def test_check_leaves_open_what_the_document_may_choose():
    with warnings.catch_warnings(action="error"):
        exactopt.check(text="x0 = (0, 0)", method="steepest", c1=0.25)
        exactopt.check(text="x0 = (0, 0)", beta="pr")
    with pytest.warns(UserWarning, match="beta"):
        exactopt.check(text="x0 = (0, 0)", method="steepest", beta="pr")


def test_the_library_sets_no_key_in_vain():
    problems = [gather(path, {}) for path in problem_files().values()]
    assert [message for settings in problems for message in ignored_keys([settings], build_problem(settings))] == []
