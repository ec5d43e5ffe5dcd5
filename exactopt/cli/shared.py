"""What several commands do with the flags that they were given, and with their output."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import exactopt.methods  # noqa: F401 (each method brings its keys)
from exactopt.problems.ignored_keys import ignored_keys
from exactopt.problems.problem import Problem, problem_to_run
from exactopt.problems.settings import Settings, gather
from exactopt.render.terminal import one_line

Flags = dict[str, str]


def warn_of_ignored_keys(versions: Sequence[Settings], problem: Problem | None = None) -> None:
    for message in ignored_keys(versions, problem):
        print(f"exactopt: warning: {one_line(message)}", file=sys.stderr)


def settings_from(path: Path | None, flags: Flags) -> Settings:
    return gather(path, flags, flags=True)


def problem_from(path: Path | None, flags: Flags) -> tuple[Problem, Settings]:
    settings = settings_from(path, flags)
    problem = problem_to_run(settings, str(path or "the problem"))
    warn_of_ignored_keys([settings], problem)
    return problem, settings


def print_json(data: Any) -> None:
    import json

    print(json.dumps(data))
