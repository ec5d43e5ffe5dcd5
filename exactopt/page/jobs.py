"""What the page may ask for. `web/src/protocol.d.ts` has the same requests and replies as types."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from exactopt import limits
from exactopt.checking.documents import check_document
from exactopt.checking.findings import FileReport
from exactopt.checking.stated_keys import StatedKeys
from exactopt.errors import InputError, LimitError
from exactopt.files import STANDARD_INPUT
from exactopt.page.documents import marked_html, text_as_read
from exactopt.page.marks import overview
from exactopt.problems.keys import KEYS
from exactopt.problems.settings import Settings
from exactopt.reading.formats import document_from, packed_format
from exactopt.render.terminal import printable

if TYPE_CHECKING:
    from exactopt.methods.run import Run
    from exactopt.render.paper.blocks import Paper

Reply = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """`data` is the work, from the file `name` if there is one. `problem` holds the form's values by key."""

    job: str
    data: bytes = b""
    name: str = ""
    problem: Mapping[str, str] = field(default_factory=dict)
    answers: Mapping[str, str] = field(default_factory=dict)
    hints: bool = False
    plot: bool = False
    format: str = "html"

    @cached_property
    def settings(self) -> Settings:
        if not self.problem:  # the first verdict need not wait for the form's imports
            return {}
        from exactopt.page.form import settings_from

        return settings_from(self.problem)


def answer(request: str, data: bytes = b"") -> Reply:
    """The reply to a request in JSON. A failure is a reply too: its `error`, and the `key` of the field to blame."""
    try:
        asked = Request(data=data, **json.loads(request))
        return _JOBS[asked.job](asked)
    except InputError as error:
        message = printable(str(error)).removeprefix(f"{STANDARD_INPUT}: ")
        key, _, cause = message.partition(": ")
        return {"error": cause, "key": key} if key in KEYS else {"error": message}
    except Exception as error:
        return {"error": printable(f"exactopt failed here, through no fault of yours: {error!r}")}


def _styled(html: str) -> str:
    """The page's policy forbids inline styles, so its style sheet has a rule for each. A user's quotes are escaped."""
    return html.replace(' style="', ' data-style="')


def _report(request: Request) -> FileReport:
    name = PurePath(request.name).name or STANDARD_INPUT
    limit = limits.PACKED_BYTES if packed_format(request.data) else limits.FILE_BYTES
    if len(request.data) > limit:
        raise LimitError(f"{name}: this is past the limit of {limit:,} bytes")
    settings = StatedKeys(request.settings).validated().settings
    report = check_document(document_from(request.data, name), settings)
    return report.without_answers() if request.hints else report


def _check(request: Request) -> Reply:
    report = _report(request)
    assert report.document
    return {
        "html": _styled(marked_html(report)),
        "overview": overview(report),
        "checked": report.coverage.checked,
        "text": text_as_read(report.document),
        "markable": bool(packed_format(request.data)),
    }


def _marked(request: Request) -> Reply:
    from exactopt.render.marked import marked_copy

    name = f"{PurePath(request.name).stem}-marked{packed_format(request.data)}"
    return {"name": name, "data": marked_copy(_report(request), request.data)}


def _paper(request: Request) -> Reply:
    from exactopt.page.form import defaults_taken
    from exactopt.page.worksheet import Worksheet

    worksheet = Worksheet(request.settings)
    results, progress = worksheet.judged(request.answers, hints_only=request.hints)
    styled = {key: _styled(html) for key, html in results.items()}
    defaults = defaults_taken(worksheet.run.problem, request.settings)
    return {"html": _styled(worksheet.html()), "overview": progress, "results": styled, "defaults": defaults}


def _run(request: Request) -> "Run":
    from exactopt.methods.run import run_problem
    from exactopt.problems.problem import problem_to_run

    return run_problem(problem_to_run(request.settings))


def _derivation(run: "Run", settings: Settings, *, plot: bool) -> "Paper":
    from exactopt.render.derivation import derivation
    from exactopt.render.derivation.options import Options
    from exactopt.render.paper.blocks import Block, Figure, paragraph

    paper = derivation(run, settings, Options())
    if not plot:
        return paper
    from exactopt.page.contours import CAPTION, contour_svg

    try:
        picture = contour_svg(run)
        figure: Block = Figure("contour", lambda _: picture, CAPTION)
    except InputError as error:
        figure = paragraph(f"There is no figure: {error}.")
    return replace(paper, blocks=(figure, *paper.blocks))


def _solution(request: Request) -> Reply:
    from exactopt.page.form import defaults_taken
    from exactopt.render.paper.html import paper_body

    run, settings = _run(request), request.settings
    html = paper_body(_derivation(run, settings, plot=request.plot), level=3)
    return {"html": _styled(html), "defaults": defaults_taken(run.problem, settings)}


def _handout(request: Request) -> Reply:
    """LaTeX cannot include an SVG file, so only HTML has the plot."""
    from exactopt.render.paper.formats import paper_text

    paper = _derivation(_run(request), request.settings, plot=request.plot and request.format == "html")
    return {"name": f"solution.{request.format}", "data": paper_text(paper, request.format).encode(errors="replace")}


_JOBS: dict[str, Callable[[Request], Reply]] = {
    "check": _check,
    "marked": _marked,
    "paper": _paper,
    "solution": _solution,
    "handout": _handout,
}
