"""A paper as one HTML file."""

from base64 import b64encode

from exactopt.render.html_page import html_page, html_text
from exactopt.render.maths.mathml import box_mathml
from exactopt.render.paper.blocks import (
    PAGE_WIDTH,
    Block,
    Display,
    Figure,
    Heading,
    Paper,
    Paragraph,
    Table,
    Text,
    TypesetChain,
)
from exactopt.render.paper.lines import Line, alignments, inline_box
from exactopt.terms.text import term_text

PAPER_CSS = """\
.exactopt { overflow-wrap: anywhere; }
.exactopt .wide { overflow: auto hidden; margin: 0.6em 0; padding: 0.2em 0; }
.exactopt .aligned { display: grid; grid-template-columns: auto auto auto; gap: 0.6em 0; align-items: baseline;
  width: max-content; margin: auto; }
.exactopt .aligned > .left { grid-column: 1; justify-self: end; }
.exactopt .reason { padding-left: 1.5em; }
.exactopt .indented { padding-left: 1em; }
.exactopt table { border-collapse: collapse; margin: auto; border-block: 2px solid; }
.exactopt th { border-bottom: 1px solid; font-weight: normal; position: relative; }
.exactopt .unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%);
  user-select: none; }
.exactopt th, .exactopt td { padding: 0.25em 0.6em; white-space: nowrap; }
.exactopt figure { text-align: center; }
.exactopt img { max-width: 100%; }
"""
_ALIGNMENTS = {"l": "left", "c": "center", "r": "right"}


def paper_html(paper: Paper, *, fragment: bool = False) -> str:
    return html_page(paper.title, PAPER_CSS, paper_body(paper), fragment=fragment)


def paper_body(paper: Paper, *, level: int = 1) -> str:
    """For a page that has PAPER_CSS. `level` is that of the title's heading."""
    blocks = (_block(block, level) for block in (Heading(paper.title, 0), *paper.blocks))
    return "\n".join(['<div class="exactopt">', *blocks, "</div>"])


def _block(block: Block, top: int) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level + top}>{html_text(text)}</h{level + top}>"
        case Paragraph(text):
            return f"<p>{_text(text)}</p>"
        case Display():
            return "\n".join(
                f'<div class="wide"><div class="aligned">{"".join(map(_line, lines))}</div></div>'
                for lines in alignments(block, PAGE_WIDTH)
            )
        case Table():
            rows = "\n".join(_row(block, cells, "td") for cells in block.rows)
            return f'<div class="wide"><table>\n{_row(block, block.header, "th")}\n{rows}\n</table></div>'
        case Figure():
            source, caption = b64encode(block.draw("svg")).decode(), html_text(block.caption)
            picture = f'<img src="data:image/svg+xml;base64,{source}" alt="{caption}">'
            return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _line(line: Line) -> str:
    left, right = (box_mathml(box, display=True) for box in (line.left, line.right))
    reason = f'<div class="reason">{_text(line.reason)}</div>' if line.reason else ""
    return f'<div class="left">{left}</div><div class="{"indented" if line.indented else "side"}">{right}</div>{reason}'


def _row(table: Table, cells: tuple[Text, ...], tag: str) -> str:
    content = _header if tag == "th" else _text
    aligned = zip(table.alignment, cells, strict=True)
    body = (f'<{tag} style="text-align:{_ALIGNMENTS[to]}">{content(cell, table.roomy)}</{tag}>' for to, cell in aligned)
    return f"<tr>{''.join(body)}</tr>"


def _header(cell: Text, roomy: bool) -> str:
    """A screen reader names a column by its header's text, in which MathML does not count."""
    match cell:
        case [maths] if not isinstance(maths, str | TypesetChain):
            spoken = html_text(term_text(maths))
            return f'<span aria-hidden="true">{_text(cell, roomy)}</span><span class="unseen">{spoken}</span>'
    return _text(cell, roomy)


def _text(text: Text, roomy: bool = False) -> str:
    return "".join(
        html_text(span) if isinstance(span, str) else box_mathml(inline_box(span), display=roomy) for span in text
    )
