"""A mark is a button that opens a note. The note gives the hint, then the witness, then the right value."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from exactopt.checking.findings import FileReport, Finding
from exactopt.render.findings.marked_document import NOTED, SIGNS
from exactopt.render.findings.notes import Namer, headline_html, kind_of, lines_html, witness_html
from exactopt.render.findings.text import coverage_text, remarks
from exactopt.render.html_page import html_text
from exactopt.render.terminal import counted

_WORDS = {"correct": "right", "carried": "from earlier slip", "unchecked": "not checked"}
_UNMARKED = (
    '<p class="unmarked"><b>Only marked values were checked.</b> '
    "Anything with no mark was taken as given or not recognised, and may be wrong.</p>"
)


def verdict_words(kind: str) -> str:
    return _WORDS.get(kind, kind)


def mark(finding: Finding, note_id: str, body: str, spoken: str) -> str:
    """`body` is HTML, and `spoken` is the same value in text. Within a button, MathML would read ¼ as "1 4"."""
    kind = kind_of(finding)
    name = f"{' = '.join(filter(None, [finding.name, spoken]))}: {verdict_words(kind)}"
    return (
        f'<button type="button" class="mark {kind}" data-verdict="{finding.verdict}" aria-expanded="false" '
        f'aria-controls="{note_id}"><span aria-hidden="true">{body}</span>'
        f'<span class="unseen">{html_text(name)}</span>{_sign(kind)}</button>'
    )


def note(finding: Finding, note_id: str, written: str, name: Namer, cites: Iterable[int], footer: str = "") -> str:
    """Each of `cites` stands in the `data-cited` of something to highlight while the witness is open."""
    kind = kind_of(finding)
    if kind in NOTED:
        body = _stages(finding, written, name, " ".join(map(str, cites)))
    else:
        body = f"<p>{headline_html(finding, written)}</p>"
    title = f"<b>{_sign(kind)} {verdict_words(kind).capitalize()}</b>"
    return f'<div class="note {kind}" id="{note_id}" hidden><div class="note-head">{title}{footer}</div>{body}</div>'


def _stages(finding: Finding, written: str, name: Namer, cites: str) -> str:
    opening = f"<p>{headline_html(replace(finding, expected=''), written)}.</p>"
    hint = f"<p><b>Hint:</b> {html_text(finding.hint)}.</p>" if finding.hint else ""
    later = ""
    if finding.expected:
        answer = f"<p>{headline_html(finding, written)}</p>{lines_html(remarks(finding))}"
        later = f'<details class="answer"><summary>Show the right value</summary>{answer}</details>'
    # The last step of the working is the answer.
    if finding.because and (witness := witness_html(replace(finding.because, steps=finding.because.steps[:-1]), name)):
        later = f'<details data-cites="{cites}"><summary>Show why</summary>{witness}{later}</details>'
    return opening + hint + later


def tally(findings: Iterable[Finding]) -> str:
    """How many there are of each kind. It is also the key to the signs."""
    counts = Counter(map(kind_of, findings))
    kinds = [kind for kind in dict.fromkeys([*NOTED, *SIGNS]) if counts[kind]]
    items = (f'<li class="{kind}">{_sign(kind)} {counts[kind]:,} {verdict_words(kind)}</li>' for kind in kinds)
    return f'<ul class="tally">{"".join(items)}</ul>'


def overview(report: FileReport) -> str:
    calculations, checked = report.coverage
    if wrong := report.counts["wrong"]:
        verdict = f"{counted(wrong, 'slip')} found"
    elif checked:
        verdict = "No slip in what was checked"
    else:
        verdict = "Nothing could be checked" if calculations else "Nothing to check yet"
    coverage = f'<p class="coverage">{coverage_text(report.coverage)}</p>' if calculations else ""
    return f'<p class="verdict">{verdict}</p>{coverage}{tally(report.findings)}{_UNMARKED * bool(checked)}'


def _sign(kind: str) -> str:
    return f'<span class="sign" aria-hidden="true">{SIGNS[kind]}</span>'
