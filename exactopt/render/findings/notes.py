"""The notes in a marked document: a finding with its witness, and what was assumed."""

import re
from collections.abc import Callable
from contextlib import suppress

from exactopt.checking.findings import Assumption, Citation, Finding, Witness
from exactopt.errors import InputError
from exactopt.reading.document import Source
from exactopt.render.findings.text import Value, headline_parts, hints, label, remarks
from exactopt.render.findings.witness import MOST_PREMISES, line_name, shortened
from exactopt.render.html_page import html_text
from exactopt.render.maths.mathml import term_mathml
from exactopt.terms.text import term_text
from exactopt.terms.tree import Term
from exactopt.terms.typed import parse_typed

_LONGEST_TYPESET = 2_000
_EQUALS = '<math><mo lspace="0">=</mo></math>'
_MATHS_KEYS = ("f", "A", "b", "c", "x0", "B0", "H0")
# Typed text would read these as a product of letters.
_WORDS = re.compile(r"(?<![\w\\])[^\W\d_]{2,} +\w")

# What to call a premise's source, in HTML.
Namer = Callable[[Citation], str]


def kind_of(finding: Finding) -> str:
    return "query" if finding.query else finding.verdict


def typeset(term: Term | None, written: str, *, display: bool = False, as_written: bool = False) -> str:
    if term is not None and len(written) <= _LONGEST_TYPESET:
        with suppress(InputError, RecursionError):
            return term_mathml(term, display=display, as_written=as_written)
    cut = "…" * (len(written) > _LONGEST_TYPESET)
    return f"<code>{html_text(written[:_LONGEST_TYPESET])}{cut}</code>"


def assumption_note(assumption: Assumption) -> str:
    values = sorted((text for key, text in assumption.keys if key in _MATHS_KEYS and text), key=len, reverse=True)
    any_value = rf"(?<!\S)({'|'.join(map(re.escape, values))})(?![^\s,;])"
    parts = re.split(any_value, assumption.text) if values else [assumption.text]
    body = "".join(_typed(part) if position % 2 else html_text(part) for position, part in enumerate(parts))
    return f'<p class="note assumed"><b>Assumed:</b> {body}</p>'


def finding_note(finding: Finding, home: Source, name: Namer, written: str = "") -> str:
    """`written` is the author's value in HTML."""
    title = html_text(f"{label(finding).capitalize()} ({line_name(finding.place, home)}):")
    parts = [f"<b>{title}</b> {headline_html(finding, written)}", lines_html(remarks(finding))]
    if finding.because and (witness := witness_html(finding.because, name)):
        is_folded = finding.verdict == "carried"
        parts.append(f"<details><summary>Working</summary>{witness}</details>" if is_folded else witness)
    parts.append(lines_html(hints(finding)))
    return f'<div class="note {kind_of(finding)}">{"".join(parts)}</div>'


def lines_html(lines: list[str]) -> str:
    return "".join(f"<div>{html_text(line)}</div>" for line in lines)


def headline_html(finding: Finding, written: str) -> str:
    return "".join(_headline_part(part, written) for part in headline_parts(finding))


def _headline_part(part: str | Value, written: str) -> str:
    if isinstance(part, str):
        return html_text(part)
    return written if part.is_authors and written else _typed(part.text, display=True)


def witness_html(witness: Witness, name: Namer) -> str:
    premises = [(name(premise), _premise(premise)) for premise in witness.premises]
    body = _rows(premises[:MOST_PREMISES])
    if rest := premises[MOST_PREMISES:]:
        body += f"<details><summary>{len(rest):,} more</summary>{_rows(rest)}</details>"
    steps = _chain([typeset(step, term_text(step), display=True) for step in witness.steps])
    if working := ": ".join(filter(None, [html_text(witness.lead), steps])):
        body += _rows([("working", working)])
    return body and f'<div class="witness">{body}</div>'


def _rows(rows: list[tuple[str, str]]) -> str:
    return "".join(f"<dl><dt>{name}</dt><dd>{text}</dd></dl>" for name, text in rows)


def _premise(premise: Citation) -> str:
    sides = premise.text.split(" = ")
    terms = [_parsed(side) for side in sides]
    if len(sides) == 1 or None in terms or _WORDS.search(premise.text):
        return html_text(shortened(premise.text, _LONGEST_TYPESET))
    return _chain([typeset(term, side) for term, side in zip(terms, sides, strict=True)])


def _chain(sides: list[str]) -> str:
    """A line may break before each equals sign."""
    return " ".join(
        f'<span class="side">{_EQUALS * bool(position)}{side}</span>' for position, side in enumerate(sides)
    )


def _parsed(text: str) -> Term | None:
    if len(text) <= _LONGEST_TYPESET:
        with suppress(InputError):
            return parse_typed(text)
    return None


def _typed(text: str, *, display: bool = False) -> str:
    term = None if _WORDS.search(text) else _parsed(text)
    return html_text(text) if term is None else typeset(term, text, display=display)
