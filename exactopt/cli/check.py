import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from exactopt.cli.options import Flags, Json, print_json, settings_from, with_problem_flags
from exactopt.errors import InputError
from exactopt.files import refuse_overwriting, write_whole
from exactopt.problems.settings import Settings, input_files
from exactopt.render.terminal import one_line, progress

if TYPE_CHECKING:
    from exactopt.checking.findings import FileReport

_MOST_IN_FULL = 10
_CELL_AND_LINE = re.compile(r"((?P<cell>[1-9][0-9]{0,8}):)?(?P<line>[1-9][0-9]{0,8})")


@with_problem_flags
def check(
    flags: Flags,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE_OR_FOLDER...", help="Documents or typed answers. Default: standard input."),
    ] = None,
    problem: Annotated[Path | None, typer.Option("--problem", help="A TOML file that states the problem.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="List the correct and unchecked values too.")] = False,
    hints_only: Annotated[bool, typer.Option("--hints-only", help="Show places and hints, but no answers.")] = False,
    html: Annotated[Path | None, typer.Option("--html", help="Write a page with each value marked.")] = None,
    csv: Annotated[Path | None, typer.Option("--csv", help="Write a row for each file: first slip, counts.")] = None,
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
      exactopt check submissions/ --csv marks.csv --html marks.html
    """
    from exactopt.checking.files import check_files, submissions_in, without_included

    if github and as_json:
        raise InputError("--github and --json both print to standard output; give one")
    if html and csv and html.resolve() == csv.resolve():
        raise InputError(f"{html}: --html and --csv need a file each")
    named, settings, reports = paths or [Path("-")], settings_from(problem, flags), []
    if explain is not None:
        others = {"--all": everything, "--html": html, "--csv": csv, "--github": github, "--json": as_json}
        if hints_only:
            raise InputError("--explain shows the answers, which --hints-only holds back; give one")
        if clash := next((flag for flag, given in others.items() if given), None):
            raise InputError(f"--explain prints one line's reasons in place of the report; leave out {clash}")
        raise typer.Exit(_explain(named, settings, explain))
    files = submissions_in(named)
    inputs = [*files, *input_files(problem, settings)]
    for output in filter(None, (html, csv)):
        refuse_overwriting(output, inputs)
    with progress("files", len(files)) as advance:
        for report in check_files(files, settings, keep_documents=html is not None):
            reports.append(report.without_answers() if hints_only else report)
            advance(len(reports))
    reports = without_included(reports, keep=named)
    _write(reports, html, csv, [*inputs, *(path for report in reports for path in report.included)])
    for report in reports:
        if report.error:
            typer.echo(f"exactopt: error: {one_line(report.error)}", err=True)
    if as_json:
        from exactopt.render.findings.json import reports_json

        print_json(reports_json(reports))
    else:
        for line in _lines(reports, github=github, everything=everything, is_class=any(map(Path.is_dir, named))):
            print(line)
    raise typer.Exit(_exit_status(reports))


def _exit_status(reports: Sequence["FileReport"]) -> int:
    statuses = {report.status for report in reports}
    return 2 if "unreadable" in statuses else int("slip" in statuses)


def _explain(paths: Sequence[Path], settings: Settings, asked: str) -> int:
    from exactopt.checking.files import check_files
    from exactopt.render.findings.explanation import explanation_lines

    if len(paths) > 1 or paths[0].is_dir():
        raise InputError("--explain takes one file, not several or a folder")
    cell, line = _cell_and_line(asked, paths[0])
    (report,) = check_files(paths, settings, explain=(cell, line))
    if report.error:
        raise InputError(report.error)
    for text in explanation_lines(report, cell, line):
        print(text)
    return _exit_status([report])


def _cell_and_line(asked: str, path: Path) -> tuple[int | None, int]:
    is_notebook = path.suffix.lower() == ".ipynb"
    found = _CELL_AND_LINE.fullmatch(asked)
    if not found or bool(found["cell"]) != is_notebook:
        form = (
            "a notebook, so give CELL:LINE, such as 3:2" if is_notebook else "no notebook, so give a line, such as 11"
        )
        raise InputError(f"--explain {asked}: {path} is {form}, counted from 1")
    return int(found["cell"]) if is_notebook else None, int(found["line"])


def _write(reports: Sequence["FileReport"], html: Path | None, csv: Path | None, inputs: list[Path]) -> None:
    if csv:
        from exactopt.render.findings.class_summary import class_csv

        # Without the mark, Excel reads α as two Latin letters.
        write_whole(csv, "\ufeff" + class_csv(reports), inputs=inputs)
    if html:
        from exactopt.render.findings.html import reports_html

        write_whole(html, reports_html(reports), inputs=inputs)


def _lines(reports: Sequence["FileReport"], *, github: bool, everything: bool, is_class: bool) -> Iterator[str]:
    from exactopt.render.findings.annotations import annotation_lines
    from exactopt.render.findings.class_summary import brief_lines, class_lines
    from exactopt.render.findings.text import report_lines

    is_brief = is_class and len(reports) > _MOST_IN_FULL and not everything
    for report in reports:
        if github:
            yield from annotation_lines(report)
        elif not report.error:
            yield from brief_lines(report) if is_brief else report_lines(report, everything=everything)
    if len(reports) > 1 and not github:
        yield ""
        yield from class_lines(reports)
