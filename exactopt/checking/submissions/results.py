"""Checking a class, such that each piece of work has one row."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from exactopt.checking.findings import FileReport, Skipped
from exactopt.checking.submissions.handed import Handed
from exactopt.checking.submissions.sorting import Class
from exactopt.records import record

Checked = tuple[Handed, FileReport]
_INCLUDED = "read as part of a document that includes it"


@record(slots=True)
class Results:
    """`twins` are PDFs that were checked only to be marked. They are among the `skipped`."""

    rows: list[Checked]
    twins: list[Checked]
    skipped: list[Skipped]


def results_of(
    found: Class, check: Callable[[Sequence[Handed]], Iterable[FileReport]], *, keep: Iterable[Path], with_twins: bool
) -> Results:
    """A file that another includes has no row unless it is one to `keep`."""
    rows = list(zip(found.files, check(found.files), strict=True))
    parts = _parts([report for _, report in rows], keep)
    # A source that shows nothing, such as a notebook of code, may not be what its PDF was made from.
    silent = {file.path for file, report in rows if not report.coverage.checked}
    wanted = {source: twin for source, twin in found.twins.items() if with_twins or source in silent}
    reports = dict(zip(wanted, check(list(wanted.values())), strict=True)) if wanted else {}
    results = Results([], [], [])
    for file, report in rows:
        if file.path.resolve() in parts:
            results.skipped.append(Skipped(report.path, _INCLUDED))
        else:
            results.rows.append((file, report))
    for source, twin in found.twins.items():
        if source in silent and reports[source].coverage.checked:
            results.rows.append((twin, reports[source]))
            continue
        results.skipped.append(Skipped(str(twin.path), "a PDF beside its source"))
        if with_twins and not reports[source].error:
            results.twins.append((twin, reports[source]))
    for path, reason in found.skipped:
        is_package = path.endswith(".sty") and Path(path).resolve() in parts
        results.skipped.append(Skipped(path, _INCLUDED if is_package else reason))
    results.skipped.sort()
    return results


def _parts(reports: Sequence[FileReport], keep: Iterable[Path]) -> set[Path]:
    """Of files that include each other, the one that includes most is the whole."""
    parts, wholes = set[Path](), {path.resolve() for path in keep}
    for report in sorted(reports, key=lambda report: -len(report.included)):
        if (path := Path(report.path).resolve()) not in parts:
            wholes.add(path)
            parts.update(part for part in report.included if part not in wholes)
    return parts
