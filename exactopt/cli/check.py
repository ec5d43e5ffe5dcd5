from pathlib import Path
from typing import Annotated

import typer

from exactopt.cli.options import Json, with_problem_flags
from exactopt.cli.shared import Flags


@with_problem_flags
def check(
    flags: Flags,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE_OR_FOLDER...",
            help="Documents, typed answers, or a class as a folder or .zip. Default: standard input.",
        ),
    ] = None,
    problem: Annotated[Path | None, typer.Option("--problem", help="A TOML file that states the problem.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="List the correct and unchecked values too.")] = False,
    hints_only: Annotated[bool, typer.Option("--hints-only", help="Show places and hints, but no answers.")] = False,
    html: Annotated[Path | None, typer.Option("--html", help="Write a page with each value marked.")] = None,
    csv: Annotated[Path | None, typer.Option("--csv", help="Write a row for each file: first slip, counts.")] = None,
    marked: Annotated[
        Path | None,
        typer.Option("--marked", metavar="OUT", help="Write a marked copy of a PDF or Word file; for many, a folder."),
    ] = None,
    github: Annotated[bool, typer.Option("--github", help="Print annotations for GitHub Actions.")] = False,
    explain: Annotated[
        str | None,
        typer.Option("--explain", metavar="LINE", help="Show how one line was judged; CELL:LINE in a notebook."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Find the wrong steps in hand calculations, and tell them from the steps that only carry a slip on.

    \b
    Examples:
      exactopt check homework.tex
      exactopt check answers.txt --problem cg.toml
      echo "alpha0 = 1/5" | exactopt check --A "[2 1; 1 6]" --b 1 --x0 0 --method cg
      exactopt check homework.tex --explain 11
      exactopt check homework.docx --marked marked.docx
      exactopt check class.zip --csv marks.csv --html marks.html --marked returned/
    """
    from exactopt.cli.checking import check_paths

    status = check_paths(
        paths,
        flags,
        problem=problem,
        everything=everything,
        hints_only=hints_only,
        html=html,
        csv=csv,
        marked=marked,
        github=github,
        explain=explain,
        as_json=as_json,
    )
    raise typer.Exit(status)
