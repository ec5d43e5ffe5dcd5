"""Checked files as one page: the class by first slip, then each document with its values marked."""

from collections.abc import Iterator, Sequence

from exactopt.checking.findings import FileReport, Skipped
from exactopt.render.findings.class_summary import class_groups, skipped_groups
from exactopt.render.findings.marked_document import SIGNS, marked_document
from exactopt.render.findings.text import file_name, summary
from exactopt.render.html_page import html_page, html_text
from exactopt.render.terminal import counted

_CSS = """\
.exactopt-check { overflow-wrap: anywhere; }
.exactopt-check .correct, .exactopt-check .rounded { --ink: #17692f; --tint: #e4f5e8; }
.exactopt-check .wrong { --ink: #b3141b; --tint: #fde3e3; }
.exactopt-check .carried { --ink: #8a5a00; --tint: #fff2d1; }
.exactopt-check .unchecked, .exactopt-check .assumed { --ink: #55606b; --tint: #eef0f3; }
.exactopt-check .query { --ink: #5b3fa8; --tint: #eee9fb; }
.exactopt-check mark { display: inline-block; padding: 0.1em 0.25em; border-radius: 0.25em; color: #1a1a1a;
  background: var(--tint); print-color-adjust: exact; }
.exactopt-check mark.wrong { outline: 2px solid var(--ink); }
.exactopt-check mark sup { margin-left: 0.2em; color: var(--ink); font: bold 0.7em sans-serif; }
.exactopt-check .side { display: inline-block; max-width: 100%; margin: 0.15em 0; }
.exactopt-check .display { margin: 0.3em 0; padding: 0.2em 0.2em 0.2em 1.5em; overflow: auto hidden; }
.exactopt-check .note { margin: 0.4em 0 0.7em; padding: 0.3em 0.7em; border-left: 4px solid var(--ink);
  color: #1a1a1a; background: var(--tint); font: 0.85em/1.45 system-ui, sans-serif; }
.exactopt-check .note b { color: var(--ink); }
.exactopt-check .note math { font-size: 1.15em; }
.exactopt-check .note summary { color: var(--ink); cursor: pointer; }
.exactopt-check .witness { margin: 0.35em 0; padding: 0.2em 0.6em; border-radius: 0.25em; background: #fffc; }
.exactopt-check .witness dl { display: flex; align-items: baseline; gap: 0.7em; margin: 0.15em 0; }
.exactopt-check .witness dt { flex: none; min-width: 4.5em; max-width: 40%; color: #55606b; }
.exactopt-check .witness dd { flex: 1; min-width: 0; margin: 0; padding: 0.1em 0; overflow: auto hidden; }
.exactopt-check .witness .side { margin: 0.1em 0; white-space: nowrap; }
.exactopt-check .legend mark { margin: 0.2em 0; }
.exactopt-check .cited { scroll-margin: 30vh; }
.exactopt-check .cited:target { outline: 2px dashed #1a56b0; outline-offset: 2px; }
.exactopt-check .legend, .exactopt-check .counts { font: 0.85em/2 system-ui, sans-serif; }
.exactopt-check h2 { margin-bottom: 0; border-bottom: 1px solid; }
.exactopt-check h3 { margin: 1em 0 0.3em; font-size: 1.05em; }
.exactopt-check table { border-collapse: collapse; }
.exactopt-check td, .exactopt-check th { padding: 0.2em 0.6em; border-bottom: 1px solid #ccc; text-align: left;
  overflow-wrap: break-word; }
.exactopt-check .class td { vertical-align: top; }
.exactopt-check .class td:nth-child(2) { width: 45%; }
.exactopt-check .class a + small { white-space: nowrap; }
.exactopt-check section p { margin: 0.5em 0; }
.exactopt-check code { font-size: 0.85em; }
"""
_MEANINGS = {
    "correct": "correct",
    "rounded": "rounded",
    "wrong": "wrong",
    "carried": "carries a slip on",
    "query": "query: may not be right",
    "unchecked": "unchecked (hover for why)",
}


def reports_html(reports: Sequence[FileReport], skipped: Sequence[Skipped] = (), *, fragment: bool = False) -> str:
    title = f"Check of {counted(len(reports), 'file') if len(reports) != 1 else file_name(reports[0].path)}"
    legend = " ".join(f'<mark class="{kind}">{text}<sup>{SIGNS[kind]}</sup></mark>' for kind, text in _MEANINGS.items())
    is_class = len(reports) > 1
    parts = [
        '<div class="exactopt-check">',
        "" if fragment else f"<h1>{html_text(title)}</h1>",
        *(_class_table(reports) if is_class else ()),
        *(_skipped_table(skipped) if skipped else ()),
        f'<p class="legend">{legend}</p>',
        *(_section(report, place, is_class) for place, report in enumerate(reports)),
        "</div>",
    ]
    return html_page(title, _CSS, "\n".join(parts), fragment=fragment)


def _class_table(reports: Sequence[FileReport]) -> Iterator[str]:
    places = {report.path: place for place, report in enumerate(reports)}
    yield '<table class="class"><tr><th>Files</th><th>Group</th><th>Members</th></tr>'
    for title, members, notes in class_groups(reports):
        said = html_text(title) + "".join(f"<br><small>{html_text(note)}</small>" for note in notes)
        links = ", ".join(_member(each, places[each.path]) for each in members)
        yield f"<tr><td>{len(members)}</td><td>{said}</td><td>{links}</td></tr>"
    yield "</table>"


def _skipped_table(skipped: Sequence[Skipped]) -> Iterator[str]:
    yield '<table class="class"><tr><th>Skipped</th><th>Reason</th><th>Names</th></tr>'
    for reason, paths in skipped_groups(skipped).items():
        yield f"<tr><td>{len(paths)}</td><td>{html_text(reason)}</td><td>{html_text(', '.join(paths))}</td></tr>"
    yield "</table>"


def _member(report: FileReport, place: int) -> str:
    calculations, checked = report.coverage
    coverage = f" <small>({checked:,} of {calculations:,} checked)</small>" if calculations else ""
    return f'<a href="#file-{place}">{html_text(report.path)}</a>{coverage}'


def _section(report: FileReport, place: int, is_named: bool) -> str:
    parts = [f'<h2 id="file-{place}">{html_text(file_name(report.path))}</h2>'] if is_named else []
    if report.error:
        parts.append(f'<p class="note unchecked"><b>Not read:</b> {html_text(report.error)}</p>')
    else:
        parts.append(f'<p class="counts">{html_text(summary(report))}</p>')
    if report.trivial:
        parts.append(f'<p class="note carried"><b>Note:</b> {html_text(report.trivial)}</p>')
    return "\n".join(["<section>", *parts, marked_document(report), "</section>"])
