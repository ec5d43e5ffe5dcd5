"""What a marker wants of a folder: a row for each file, and the class grouped by first slip."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from exactopt.checking.findings import VERDICTS, Coverage, FileReport, Skipped
from exactopt.checking.marking import slip_groups
from exactopt.render.csv_text import csv_text
from exactopt.render.findings.text import coverage_text, headline, needs_action, place_text, summary_line
from exactopt.render.terminal import counted, one_line
from exactopt.terms.text import pretty_symbol
from exactopt.terms.tree import Symbol, integer

_NAMES_SHOWN = 4
_UNJUDGED = {"unchecked": "nothing could be checked", "unreadable": "could not be read"}
_SLIP_COLUMNS = ("name", "quantity", "written", "expected", "hint")


class Group(NamedTuple):
    title: str
    reports: Sequence[FileReport]
    notes: Sequence[str] = ()


def _slip_title(quantity: str) -> str:
    if not quantity:
        return "first slip in a formula or in arithmetic"
    name, _, k = quantity.rpartition("_")
    return f"first slip in {pretty_symbol(Symbol(name, integer(int(k))))}"


def _clean_group(reports: Sequence[FileReport]) -> Group:
    """Finding no slip means little if little was checked, and a total can hide one such file."""
    total = Coverage(*map(sum, zip(*(report.coverage for report in reports), strict=True)))
    least = min(reports, key=lambda report: report.coverage.checked / report.coverage.calculations)
    is_hidden = len(reports) > 1 and total.checked < total.calculations
    notes = [f"the least is {least.path}, with {coverage_text(least.coverage)}"] if is_hidden else []
    return Group(f"no slip found ({coverage_text(total)})", reports, notes)


def class_groups(reports: Sequence[FileReport]) -> list[Group]:
    """Every file is in exactly one group."""
    groups = []
    for group in slip_groups(reports):
        notes = [f"{count} × {hint}" for hint, count in group.hints]
        if trivial := sum(bool(report.trivial) for report in group.reports):
            notes.append(f"{trivial} × the slip made the rest trivial")
        groups.append(Group(_slip_title(group.quantity), group.reports, notes))
    if clean := [report for report in reports if report.status == "clean"]:
        groups.append(_clean_group(clean))
    groups += [
        Group(title, alike)
        for status, title in _UNJUDGED.items()
        if (alike := [report for report in reports if report.status == status])
    ]
    return groups


def _listed(title: str, names: Sequence[str], shown: int = _NAMES_SHOWN) -> str:
    count = len(names)
    more = f" and {count - shown:,} more" if count > shown else ""
    return one_line(f"{count:>5}  {title}: {', '.join(names[:shown])}{more}")


def class_lines(reports: Sequence[FileReport]) -> Iterator[str]:
    yield f"{counted(len(reports), 'file')}, by first slip:"
    for title, members, notes in class_groups(reports):
        yield _listed(title, [report.path for report in members])
        yield from (one_line(f"{'':>9}{note}") for note in notes)


def skipped_groups(skipped: Sequence[Skipped]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for each in skipped:
        groups.setdefault(each.reason, []).append(each.path)
    return groups


def skipped_lines(skipped: Sequence[Skipped], *, everything: bool) -> Iterator[str]:
    if skipped:
        yield f"{len(skipped):,} skipped:"
    for reason, paths in skipped_groups(skipped).items():
        yield _listed(reason, paths, len(paths) if everything else _NAMES_SHOWN)


def brief_lines(report: FileReport) -> Iterator[str]:
    """A file's first slip and its counts, for a folder too large to show each finding."""
    if slip := report.first_slip:
        yield one_line(f"{place_text(slip.place)}: first slip: {headline(slip)}")
    for finding in report.findings:
        if finding.query or needs_action(finding):
            yield one_line(f"{place_text(finding.place)}: {'note: ' * finding.query}{headline(finding)}")
    if report.trivial:
        yield f"note: {report.trivial}"
    yield summary_line(report)


def class_csv(reports: Sequence[FileReport], skipped: Sequence[Skipped] = ()) -> str:
    header = ("file", "status", *VERDICTS, "first_slip", "line", *_SLIP_COLUMNS, "trivial", "error", *Coverage._fields)
    others = ({"file": path, "status": "skipped", "error": reason} for path, reason in skipped)
    return csv_text([header, *map(_row, reports), *([row.get(column) for column in header] for row in others)])


def _row(report: FileReport) -> list[object]:
    slip = report.first_slip
    where = (place_text(slip.place), slip.place.line) if slip else (None, None)
    what = (getattr(slip, column) if slip else None for column in _SLIP_COLUMNS)
    rest = report.trivial, report.error, *report.coverage
    return [report.path, report.status, *report.counts.values(), *where, *what, *rest]
