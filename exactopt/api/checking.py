"""`exactopt.check`."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from exactopt.api.warning import warn_of_ignored_keys
from exactopt.arithmetic.precision import in_turn
from exactopt.checking import findings
from exactopt.checking.documents import check_document
from exactopt.checking.stated_keys import StatedKeys
from exactopt.errors import InputError
from exactopt.files import STANDARD_INPUT
from exactopt.problems.settings import gather
from exactopt.reading import parse_document, read_document
from exactopt.render.findings.html import reports_html
from exactopt.render.findings.json import finding_json
from exactopt.render.findings.text import report_lines


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A verdict on one written value. The fields are those of a finding in `exactopt check --json`."""

    path: str
    cell: int | None = None
    page: int | None = None
    box: list[float] | None = field(default=None, hash=False)
    line: int
    column: int
    end_line: int
    end_column: int
    verdict: str
    written: str
    name: str | None
    quantity: str | None
    expected: str | None
    follows: str | None
    reason: str | None
    hint: str | None
    because: dict[str, Any] | None = field(default=None, hash=False)
    query: bool = False


class Report:
    """What `check` returns. It prints as the command does, and a notebook shows it typeset."""

    def __init__(self, report: findings.FileReport) -> None:
        self._report = report
        self.findings = [
            Finding(**dict[str, Any](path=report.path) | finding_json(found, report)) for found in report.findings
        ]
        self.first_slip = next((finding for finding in self.findings if finding.verdict == "wrong"), None)
        self.counts = report.counts
        self.coverage: dict[str, int] = report.coverage._asdict()
        self.assumed = [assumption.text for assumption in report.assumptions]

    @in_turn
    def __repr__(self) -> str:
        return "\n".join(report_lines(self._report))

    @in_turn
    def _repr_html_(self) -> str:
        return reports_html([self._report], fragment=True)


@in_turn
def check(
    path: str | Path | None = None,
    /,
    *,
    text: str | None = None,
    problem: str | Path | None = None,
    hints_only: bool = False,
    **keys: Any,
) -> Report:
    """Check one file, or a `text` of typed answers, LaTeX or Markdown. A problem is given as for `solve`.

    >>> report = check(text="alpha0 = 1/4", A=[[2, 1], [1, 6]], b=[1, 1], x0=[0, 0], method="cg")
    >>> report.first_slip.expected
    '1/5'
    """
    settings = gather(problem, keys)
    StatedKeys(settings).validated()
    warn_of_ignored_keys([settings])
    if path is None and isinstance(text, str):
        document = parse_document(text, STANDARD_INPUT)
    elif isinstance(path, str | PathLike) and text is None:
        document = read_document(Path(path))
    else:
        raise InputError("check: give either the name of a file, or a string as text=")
    report = check_document(document, settings)
    return Report(report.without_answers() if hints_only else report)
