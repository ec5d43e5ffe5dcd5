"""What a derivation takes from the way its problem was written."""

import json
from collections.abc import Mapping
from typing import Any

from exactopt import limits
from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.operations import is_exact
from exactopt.problems.problem import Problem, read_values
from exactopt.problems.settings import Settings
from exactopt.terms.text import value_text

_WRITTEN = ("f", "residuals", "A", "b", "x0", "alphas", "bracket")


def key_comments(settings: Settings) -> tuple[str, ...]:
    """The problem's keys, so that `exactopt check` has nothing to guess."""
    lines = []
    for key, value in read_values(settings).items():
        is_matrix = isinstance(value, Matrix)
        if key != "title" and not (is_matrix and 2 * value.shape[0] * value.shape[1] > limits.STATEMENT_CHARACTERS):
            # A matrix may have come from a file, which the derivation's reader will not have.
            raw = value_text(value) if is_matrix and is_exact(value) else settings[key].raw
            lines.append(f"exactopt: {key} = {_toml(raw)}")
    return tuple(line for line in lines if len(line) <= limits.STATEMENT_CHARACTERS)


def prefers_decimals(problem: Problem, settings: Settings) -> bool:
    """Whether the author wrote 1.2 and not 6/5, or searches a grid of decimals."""
    written = (str(settings[key].raw) for key in _WRITTEN if key in settings)
    return problem.line_search == "grid" or any("." in text for text in written)


def _toml(raw: Any) -> str:
    if isinstance(raw, Mapping):
        return f"{{ {', '.join(f'{key} = {_toml(value)}' for key, value in raw.items())} }}"
    if hasattr(raw, "tolist"):
        return _toml(raw.tolist())
    if isinstance(raw, list | tuple):
        return f"[{', '.join(map(_toml, raw))}]"
    if isinstance(raw, int) and abs(raw) < 2**63:
        return json.dumps(raw)
    return json.dumps(" ".join(str(raw).split()), ensure_ascii=False)
