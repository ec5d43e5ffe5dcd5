from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from exactopt.cli.options import ProblemFile, with_problem_flags
from exactopt.cli.shared import Flags, problem_from
from exactopt.errors import InputError
from exactopt.problems.settings import input_files


@with_problem_flags
def derive(
    flags: Flags,
    path: ProblemFile = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A .tex, .pdf, .md or .html file. Default: print LaTeX.")
    ] = None,
    detail: Annotated[str, typer.Option(help="table (the iterates), steps, or full (all the working).")] = "full",
    worked: Annotated[
        str | None, typer.Option(metavar="N", help="Work the first N steps and the last. Default: 3, or all up to 5.")
    ] = None,
    plot: Annotated[
        list[str] | None, typer.Option(metavar="KIND", help="Add one of the figures of exactopt plot. May be repeated.")
    ] = None,
    fragment: Annotated[bool, typer.Option("--fragment", help="No preamble, to go into your own document.")] = False,
) -> None:
    """Write out a run as a worked solution: formula = numbers = result.

    \b
    Examples:
      exactopt derive --A "[2 1; 1 6]" --b "(1, 1)" --x0 0 --method dfp -o dfp.pdf
      exactopt derive problem.toml --notation chong-zak --fragment -o solution.tex
      exactopt derive problem.toml --detail table --plot contour -o handout.html
    """
    from exactopt.methods.run import run_problem
    from exactopt.render.derivation import derivation
    from exactopt.render.derivation.options import read_options
    from exactopt.render.paper.formats import format_of, paper_text, write_paper
    from exactopt.render.terminal import printable, progress

    options = replace(read_options(detail, worked, plot or [], prefix="--"), fragment=fragment)
    if output is not None:
        format_of(output, fragment=fragment)
    elif plot:
        raise InputError("--plot: a figure needs a file to go with; give -o")
    problem, settings = problem_from(path, flags)
    with progress("steps", problem.steps) as advance:
        run = run_problem(problem, advance)
    paper = derivation(run, settings, options)
    if output is None:
        print(paper_text(paper, "tex", fragment=fragment), end="")
    else:
        write_paper(paper, output, fragment=fragment, inputs=input_files(path, settings))
        print(printable(f"Wrote {output}." + (f" The run ended with: {run.stop}." if run.failed else "")))
    raise typer.Exit(int(run.failed))
