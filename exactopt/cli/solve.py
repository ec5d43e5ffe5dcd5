from typing import Annotated

import typer

from exactopt.cli.options import Json, ProblemFile, with_problem_flags
from exactopt.cli.shared import Flags, print_json, problem_from


@with_problem_flags
def solve(
    flags: Flags,
    path: ProblemFile = None,
    full: Annotated[bool, typer.Option("--full", help="Show every step, trial and digit.")] = False,
    as_json: Json = False,
) -> None:
    """Run a method and show every quantity of every step.

    \b
    Examples:
      exactopt solve --A "[2 1; 1 6]" --b "(1, 1)" --x0 "(0, 0)" --method cg
      exactopt solve --f rosenbrock --x0 "(-1.2, 1)" --method bfgs --tol 1e-8
      exactopt solve problem.toml --steps 3 --json
    """
    from exactopt.methods.run import run_problem
    from exactopt.render.terminal import console, progress

    problem, _ = problem_from(path, flags)
    with progress("steps", problem.steps) as advance:
        run = run_problem(problem, advance)
    if as_json:
        from exactopt.render.runs.json import run_json

        print_json(run_json(run))
    else:
        from exactopt.render.runs.table import run_table

        console().print(run_table(run, whole=full))
    raise typer.Exit(int(run.failed))
