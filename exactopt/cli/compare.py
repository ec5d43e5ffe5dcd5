from typing import Annotated

import typer

from exactopt.cli.options import Json, ProblemFile, with_problem_flags
from exactopt.cli.shared import Flags
from exactopt.cli.sheets import Fragment, Output, sheet_writer
from exactopt.cli.variations import Methods, Vary, cases_from


@with_problem_flags
def compare(
    flags: Flags,
    path: ProblemFile = None,
    methods: Methods = None,
    vary: Vary = None,
    starts: Annotated[int | None, typer.Option("--starts", help="Average over this many random starts.")] = None,
    box: Annotated[str | None, typer.Option("--box", help="The range of their coordinates. Default: -2,2.")] = None,
    jobs: Annotated[int | None, typer.Option("--jobs", help="Processes for them. Default: one a core.")] = None,
    output: Output = None,
    fragment: Fragment = False,
    as_json: Json = False,
) -> None:
    """Tabulate several methods, several values of a key, or random starts.

    \b
    Examples:
      exactopt compare --f rosenbrock --x0 "(-1.2, 1)" --methods newton,bfgs,cg
      exactopt compare problem.toml --vary max_radius=0.5,1,10 -o table.tex
      exactopt compare --f rosenbrock --methods cg,bfgs --starts 30 --box 0,2
    """
    from exactopt.problems.settings import input_files
    from exactopt.render.studies.comparison_sheet import comparison_sheet
    from exactopt.render.terminal import progress
    from exactopt.studies.comparison import compare_cases

    cases = cases_from(path, flags, methods, vary)
    write = sheet_writer(output, fragment, as_json, input_files(path, *(case.settings for case in cases)))
    with progress("runs", len(cases) * (starts or 1)) as advance:
        comparison = compare_cases(cases, starts, box, jobs, advance)
    write(comparison_sheet(comparison))
    raise typer.Exit(int(any(row.failures for row in comparison.rows)))
