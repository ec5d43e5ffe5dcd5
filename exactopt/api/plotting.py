"""`exactopt.plot`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from exactopt.api.warning import warn_of_ignored_keys
from exactopt.arithmetic.precision import in_turn
from exactopt.files import write_whole
from exactopt.problems.settings import gather, input_files
from exactopt.render.plots import format_of
from exactopt.render.plots.request import plot_cases
from exactopt.studies.cases import cases_of


class _Picture(bytes):
    """A PNG file's bytes, which a notebook shows."""

    def _repr_png_(self) -> bytes:
        return bytes(self)

    def __repr__(self) -> str:
        return "<PNG figure>"


@in_turn
def plot(
    problem: str | Path | None = None,
    /,
    *,
    output: str | Path | None = None,
    kind: str | None = None,
    methods: Sequence[str] | None = None,
    vary: Mapping[str, Any] | None = None,
    step: int = 0,
    window: Sequence[Any] | None = None,
    **keys: Any,
) -> bytes:
    """Draw a figure and return its bytes, in the format that `output` ends in, or as a PNG that a notebook shows.

    >>> plot(f="rosenbrock", x0=[-1.2, 1], methods=["cg", "bfgs"], tol=1e-6)
    <PNG figure>
    """
    file_format = "png" if output is None else format_of(Path(output))
    cases = cases_of(gather(problem, keys), str(problem or "plot"), methods, list((vary or {}).items()))
    warn_of_ignored_keys([case.settings for case in cases])
    figure, _ = plot_cases(cases, file_format, kind, step, window)
    if output is not None:
        write_whole(Path(output), figure, inputs=input_files(problem, *(case.settings for case in cases)))
    return _Picture(figure) if file_format == "png" else figure
