from pathlib import Path
from typing import Annotated

import typer

from exactopt.cli.options import ProblemFile, with_problem_flags
from exactopt.cli.shared import Flags
from exactopt.cli.variations import Methods, Vary, cases_from

_KINDS = (
    "contour, surface, convergence, value, gap, gradient, error, ratio, distance, radius, line-search, trust-region. "
    "Default: contour, or convergence past two variables."
)


@with_problem_flags
def plot(
    flags: Flags,
    output: Annotated[Path, typer.Option("--output", "-o", help="The figure's file: .png, .svg or .pdf.")],
    path: ProblemFile = None,
    kind: Annotated[str | None, typer.Option("--kind", help=_KINDS)] = None,
    methods: Methods = None,
    vary: Vary = None,
    step: Annotated[int, typer.Option("--step", help="The step that line-search and trust-region show.")] = 0,
    window: Annotated[str | None, typer.Option("--window", help='The ranges of x and y, as in "-2,2,-1,3".')] = None,
) -> None:
    """Draw contours with paths, convergence, a line search or a trust region.

    \b
    Examples:
      exactopt plot --f rosenbrock --x0 "(-1.2, 1)" --methods cg,bfgs --tol 1e-6 -o paths.png
      exactopt plot problem.toml --kind convergence -o convergence.pdf
      exactopt plot problem.toml --kind line-search --step 2 -o search.svg
    """
    from exactopt.files import write_whole
    from exactopt.problems.settings import input_files
    from exactopt.render.plots import format_of
    from exactopt.render.plots.request import plot_cases
    from exactopt.render.terminal import printable, progress

    cases = cases_from(path, flags, methods, vary)
    with progress("runs", len(cases)) as advance:
        figure, runs = plot_cases(cases, format_of(output), kind, step, window, advance)
    write_whole(output, figure, inputs=input_files(path, *(case.settings for case in cases)))
    print(printable(f"Wrote {output}."))
    for case, run in zip(cases, runs, strict=False):
        if run.failed:
            print(printable(f"{case.label or run.problem.method}: {run.stop}."))
    raise typer.Exit(int(any(run.failed for run in runs)))
