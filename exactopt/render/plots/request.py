"""From a user's problem and options to a figure, for the command and the Python function alike."""

from collections.abc import Callable
from typing import Any

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.methods.run import Run, run_problem
from exactopt.problems.objectives import Objective
from exactopt.problems.problem import build_objective
from exactopt.problems.readers import one_of, read_list
from exactopt.problems.settings import located
from exactopt.render.plots import figure_bytes
from exactopt.render.plots.kinds import KINDS
from exactopt.render.plots.scene import Window, floats
from exactopt.studies.cases import Variant

_OBJECTIVE_KEYS = ("f", "residuals", "variables", "A", "b", "c", "spectrum", "size", "seed")


def plot_cases(
    cases: list[Variant],
    file_format: str,
    kind: str | None,
    step: int,
    window: Any,
    on_run: Callable[[int], None] = lambda _: None,
) -> tuple[bytes, list[Run]]:
    """The figure, and the runs in it. A problem without a method has none, and shows its objective alone."""
    with located("kind"):
        kind = None if kind is None else one_of(KINDS)(kind)
    with located("window"):
        ranges = () if window is None else _read_window(window)
    if len(cases) > limits.PLOTTED_RUNS:
        raise LimitError(f"{len(cases):,} runs are past the limit of {limits.PLOTTED_RUNS} in one figure")
    runs: list[Run] = []
    for problem in [case.problem() for case in cases if "method" in case.settings]:
        runs.append(run_problem(problem, rerun=False))
        on_run(len(runs))
    objective: Objective = runs[0].problem.objective if runs else build_objective(cases[0].settings, cases[0].name)
    varied = next((key for key in cases[0].choices if key in _OBJECTIVE_KEYS), None)
    kind = kind or ("contour" if len(objective.variables) <= 2 and not (varied and runs) else "convergence")
    if varied and kind in ("contour", "surface"):
        raise InputError(f"a {kind} figure shows one objective, so {varied} cannot vary")
    labels = [case.label for case in cases if case.choices]
    return figure_bytes(kind, runs, file_format, step=step, labels=labels, window=ranges, objective=objective), runs


def _read_window(raw: Any) -> Window:
    ends = tuple(floats(end)[0] for end in read_list(raw))
    if len(ends) not in (2, 4) or any(low >= high for low, high in zip(ends[::2], ends[1::2], strict=True)):
        raise InputError("expected the least and greatest x, then the least and greatest y, as in -2, 2, -1, 3")
    return ends
