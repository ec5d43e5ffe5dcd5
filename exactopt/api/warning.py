"""The warning about keys that have no effect."""

import warnings
from collections.abc import Sequence

from exactopt.problems.ignored_keys import ignored_keys
from exactopt.problems.problem import Problem
from exactopt.problems.settings import Settings


def warn_of_ignored_keys(versions: Sequence[Settings], problem: Problem | None = None) -> None:
    """To be called by a public function itself, under `in_turn`, so that the warning names its caller's line."""
    for message in ignored_keys(versions, problem):
        warnings.warn(message, stacklevel=4)
