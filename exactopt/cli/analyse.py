from typing import Annotated

import typer

from exactopt import limits
from exactopt.cli.options import Json, ProblemFile, with_problem_flags
from exactopt.cli.shared import Flags, settings_from
from exactopt.cli.sheets import Fragment, Output, sheet_writer


@with_problem_flags
def analyse(
    flags: Flags,
    path: ProblemFile = None,
    seconds: Annotated[float, typer.Option("--seconds", help="The time limit.")] = limits.ANALYSIS_SECONDS,
    output: Output = None,
    fragment: Fragment = False,
    as_json: Json = False,
) -> None:
    """Find and classify the stationary points, or with constraints the KKT points.

    \b
    Examples:
      exactopt analyse --f "x^3 - 3*x + y^2"
      exactopt analyse --A "[2 1; 1 6]" --b "(1, 1)"
      exactopt analyse --f "x^2 + 3y^2" --subject-to "x + 2y >= 7, x >= 0" -o solution.pdf
      exactopt analyse problem.toml -o analysis.tex
    """
    from exactopt.problems.settings import input_files
    from exactopt.render.studies.analysis_sheet import analysis_sheet
    from exactopt.render.terminal import progress
    from exactopt.studies.analysis import analyse_settings

    settings = settings_from(path, flags)
    write = sheet_writer(output, fragment, as_json, input_files(path, settings))
    with progress("analysing", None):
        analysis = analyse_settings(settings, str(path or "the problem"), seconds)
    write(analysis_sheet(analysis))
