"""What `check` does, once its arguments are read."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING

from exactopt.checking.files import check_files
from exactopt.checking.findings import FileReport, Skipped
from exactopt.checking.submissions.gathering import expanded, is_class
from exactopt.checking.submissions.handed import Handed
from exactopt.checking.submissions.results import results_of
from exactopt.checking.submissions.sorting import submissions_in
from exactopt.cli.shared import Flags, print_json, settings_from, warn_of_ignored_keys
from exactopt.errors import InputError
from exactopt.files import STANDARD_INPUT, append_text, refuse_overwriting, write_whole
from exactopt.patterns import lazy_pattern
from exactopt.problems.settings import Settings, input_files
from exactopt.render.terminal import counted, one_line, progress

if TYPE_CHECKING:
    from exactopt.cli.marked import Copy

_MOST_IN_FULL = 10
_CELL_AND_LINE = lazy_pattern(r"((?P<cell>[1-9][0-9]{0,8}):)?(?P<line>[1-9][0-9]{0,8})")


def check_paths(
    paths: list[Path] | None,
    flags: Flags | None = None,
    *,
    problem: Path | None = None,
    everything: bool = False,
    hints_only: bool = False,
    html: Path | None = None,
    csv: Path | None = None,
    marked: Path | None = None,
    github: bool = False,
    explain: str | None = None,
    as_json: bool = False,
) -> int:
    """Print and write the findings, and give the exit status."""
    if github and as_json:
        raise InputError("--github and --json both print to standard output; give one")
    outputs = {flag: path for flag, path in {"--html": html, "--csv": csv, "--marked": marked}.items() if path}
    for first, second in combinations(outputs, 2):
        if outputs[first].resolve() == outputs[second].resolve():
            raise InputError(f"{outputs[first]}: {first} and {second} need a file each")
    named, settings = expanded(paths or [Path(STANDARD_INPUT)]), settings_from(problem, flags or {})
    warn_of_ignored_keys([settings])
    if marked and Path(STANDARD_INPUT) in named:
        raise InputError("--marked copies a file, so name one; it cannot be standard input")
    if explain is not None:
        others = {"--all": everything, **outputs, "--github": github, "--json": as_json}
        if hints_only:
            raise InputError("--explain shows the answers, which --hints-only holds back; give one")
        if clash := next((flag for flag, given in others.items() if given), None):
            raise InputError(f"--explain prints one line's reasons in place of the report; leave out {clash}")
        return _explain(named, settings, explain)

    def check_all(files: Sequence[Handed]) -> list[FileReport]:
        reports = []
        with progress("files", len(files), forks=True) as advance:
            for report in check_files(files, settings, keep_documents=html is not None):
                reports.append(report.without_answers() if hints_only else report)
                advance(len(reports))
        return reports

    has_class = any(map(is_class, named))
    with ExitStack() as stack:
        found = submissions_in(named, _store(stack) if has_class else None, marked)
        inputs = [*named, *input_files(problem, settings), *found.inputs]
        for output in filter(None, (html, csv)):
            refuse_overwriting(output, inputs)
        results = results_of(found, check_all, keep=named, with_twins=marked is not None)
        reports, skipped, copies = [report for _, report in results.rows], results.skipped, []
        inputs += [path for report in reports for path in report.included]
        if marked:
            from exactopt.cli.marked import write_copies, write_copy

            if has_class or len(named) > 1 or marked.is_dir() or not (marked.suffix or marked.exists()):
                copies = write_copies([*results.rows, *results.twins], marked, named, inputs)
            else:
                copies = write_copy(results.rows[0], marked, inputs)
    _write(reports, skipped, html, csv, inputs)
    errors = [error for error in (*(report.error for report in reports), *(copy.error for copy in copies)) if error]
    for error in errors:
        print(f"exactopt: error: {one_line(error)}", file=sys.stderr)
    if as_json:
        from exactopt.render.findings.json import reports_json

        more = {"skipped": [each._asdict() for each in skipped], "marked": [copy._asdict() for copy in copies]}
        print_json(reports_json(reports) | more)
    elif github:
        _annotate(reports, skipped)
    else:
        for line in _lines(reports, skipped, everything=everything, is_class=has_class):
            print(line)
        if marked:
            print(one_line(f"{marked}: {_copies_text(copies, reports)}"))
    return 2 if errors else _exit_status(reports)


def _store(stack: ExitStack) -> Path:
    from tempfile import TemporaryDirectory

    return Path(stack.enter_context(TemporaryDirectory(prefix="exactopt-", ignore_cleanup_errors=True)))


def _copies_text(copies: Sequence["Copy"], reports: Sequence[FileReport]) -> str:
    written = f"{counted(sum(not copy.error for copy in copies), 'marked file')} written"
    has_others = any(report.findings and not report.findings[0].place.source.layout for report in reports)
    return written + "; --html marks the files that are neither PDF nor Word" * has_others


def _exit_status(reports: Sequence[FileReport]) -> int:
    statuses = {report.status for report in reports}
    return 2 if "unreadable" in statuses else int("slip" in statuses)


def _explain(paths: Sequence[Path], settings: Settings, asked: str) -> int:
    from exactopt.render.findings.explanation import explanation_lines

    if len(paths) > 1 or is_class(paths[0]):
        raise InputError("--explain takes one file, not several or a folder")
    cell, line = _cell_and_line(asked, paths[0])
    (report,) = check_files([Handed(paths[0])], settings, explain=(cell, line))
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


def _write(
    reports: Sequence[FileReport],
    skipped: Sequence[Skipped],
    html: Path | None,
    csv: Path | None,
    inputs: list[Path],
) -> None:
    if csv:
        from exactopt.render.findings.class_summary import class_csv

        # Without the mark, Excel reads α as two Latin letters.
        write_whole(csv, "\ufeff" + class_csv(reports, skipped), inputs=inputs)
    if html:
        from exactopt.render.findings.html import reports_html

        write_whole(html, reports_html(reports, skipped), inputs=inputs)


def _annotate(reports: Sequence[FileReport], skipped: Sequence[Skipped]) -> None:
    from exactopt.render.findings.annotations import annotation_lines, job_summary, log_line
    from exactopt.render.findings.class_summary import skipped_lines

    for report in reports:
        print(*annotation_lines(report), sep="\n")
    for line in skipped_lines(skipped, everything=True):
        print(log_line(line))
    if (path := os.environ.get("GITHUB_STEP_SUMMARY")) and (summary := job_summary(reports)):
        append_text(Path(path), summary)


def _lines(
    reports: Sequence[FileReport], skipped: Sequence[Skipped], *, everything: bool, is_class: bool
) -> Iterator[str]:
    from exactopt.render.findings.class_summary import brief_lines, class_lines, skipped_lines
    from exactopt.render.findings.text import report_lines

    is_brief = is_class and len(reports) > _MOST_IN_FULL and not everything
    for report in reports:
        if not report.error:
            yield from brief_lines(report) if is_brief else report_lines(report, everything=everything)
    if len(reports) > 1:
        yield ""
        yield from class_lines(reports)
    yield from skipped_lines(skipped, everything=everything)
