"""A paper as LaTeX with the packages of a basic install, for pdflatex unless its text is in another script."""

import textwrap
from collections.abc import Callable, Iterator

from exactopt.render.maths.boxes import is_tall
from exactopt.render.maths.latex import TEX, Dialect, box_latex, text_latex
from exactopt.render.paper.blocks import (
    FRAGMENT_WIDTH,
    PAGE_WIDTH,
    Block,
    Display,
    Figure,
    Heading,
    Paper,
    Paragraph,
    Span,
    Table,
    Text,
)
from exactopt.render.paper.lines import Line, alignments, inline_box, table_width
from exactopt.render.paper.scripts import font_lines, foreign_characters

_PACKAGES = r"\usepackage{amsmath,booktabs,graphicx,longtable}"
_SETTINGS = "\n".join([r"\setlength{\emergencystretch}{12em}", r"\allowdisplaybreaks"])
_PREAMBLE = rf"""\documentclass[11pt,a4paper]{{article}}
\usepackage[margin=25mm]{{geometry}}
{_PACKAGES}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{4pt plus 2pt}}
\makeatletter\@beginparpenalty=10000\makeatother % A table stays with the sentence that leads to it.
{_SETTINGS}"""
_KEY, _HEX_LINE = "exactopt: ", 118
_UNBROKEN_ROWS = 14
_SMALL_TYPE_GAIN = 1.14


def paper_latex(paper: Paper, figure_file: Callable[[Figure], str], *, fragment: bool = False) -> str:
    title, page = text_latex(paper.title), FRAGMENT_WIDTH if fragment else PAGE_WIDTH
    body = (
        ["", rf"\section*{{\raggedright {title}}}"]
        if fragment
        else [r"\begin{document}", "", r"\begin{center}", rf"\Large\bfseries {title}", r"\end{center}"]
    )
    before: Block | None = None
    for block in paper.blocks:
        # A blank line before a display would leave a gap, and let the page break there.
        body += [] if isinstance(block, Display) or _goes_on(before, block) else [""]
        body.append(_block(block, page, figure_file))
        before = block
    fonts = font_lines(foreign_characters("\n".join(body)), fragment=fragment)
    if fragment:
        head = [f"% Needs {_PACKAGES}", r"\begingroup", _SETTINGS, *fonts]
    else:
        head = [_PREAMBLE, *fonts, *_properties(paper)]
    comments = (f"% {comment}" for comment in paper.comments)
    return "\n".join([*comments, *head, *body, "", r"\endgroup" if fragment else r"\end{document}", ""])


def _properties(paper: Paper) -> Iterator[str]:
    """The problem, for `check`, since a PDF keeps no comments. In hexadecimal, none of it is a command."""
    if text := "\n".join(each.removeprefix(_KEY) for each in paper.comments if each.startswith(_KEY)):
        data = text.encode("ascii") if text.isascii() else ("\ufeff" + text).encode("utf-16-be")
        digits = "\n".join(textwrap.wrap(data.hex(), _HEX_LINE))
        yield "% The problem again, so that exactopt can check the PDF too."
        yield f"\\def\\exactoptinfo{{/exactopt <\n{digits}>}}"
        yield r"\ifdefined\pdfinfo\pdfinfo{\exactoptinfo}\fi"
        yield r"\ifdefined\pdfextension\pdfextension info{\exactoptinfo}\fi"
        yield r"\ifdefined\XeTeXversion\AtBeginDocument{\special{pdf:docinfo <<\exactoptinfo\space>>}}\fi"


def _goes_on(before: Block | None, block: Block) -> bool:
    return isinstance(before, Display) and isinstance(block, Paragraph)


def _block(block: Block, page: float, figure_file: Callable[[Figure], str]) -> str:
    match block:
        case Heading(text, level):
            return rf"\{'sub' * min(level, 2)}section*{{\raggedright {text_latex(text)}}}"
        case Paragraph(text):
            return _text(text)
        case Display():
            return "\n".join(
                "\n".join([r"\begin{align*}", aligned_latex(lines, TEX), r"\end{align*}"])
                for lines in alignments(block, page)
            )
        case Table():
            return "\n".join(_table(block, page))
        case Figure():
            picture = rf"\includegraphics[width=0.8\linewidth]{{{figure_file(block)}}}\\*"
            return "\n".join([r"\begin{center}", picture, rf"\small {text_latex(block.caption)}", r"\end{center}"])


def aligned_latex(lines: list[Line], dialect: Dialect) -> str:
    """The rows of an alignment. In TeX, one that cannot be broken is shrunk, and a chain stays on one page."""
    on_pages = dialect is TEX

    def in_display(span: Span) -> str:
        return rf"\text{{{dialect.text(span)}}}" if isinstance(span, str) else box_latex(inline_box(span), dialect)

    def right(line: Line) -> str:
        maths = box_latex(line.right, dialect)
        if on_pages and line.overflows:
            maths = rf"\resizebox{{{line.room:.1f}em}}{{!}}{{$\displaystyle {{}}{maths}$}}"
        if line.reason:
            # A tag moves below a row that leaves it no room, but only a display of its own can have one.
            maths += rf" \tag*{{{_text(line.reason)}}}" if on_pages else f" && {''.join(map(in_display, line.reason))}"
        return rf"\quad {maths}" if line.indented else maths

    def end_before(line: Line) -> str:
        return f" {dialect.row_end('*' * line.continues_chain + gap)}\n"

    gap = "[4pt]" if any(is_tall(line.right) or is_tall(line.left) for line in lines) else ""
    return "".join(
        (end_before(line) if place else "") + f"{box_latex(line.left, dialect)} &{right(line)}".strip()
        for place, line in enumerate(lines)
    )


def _text(text: Text, style: str = "") -> str:
    return "".join(
        text_latex(span) if isinstance(span, str) else f"${style}{box_latex(inline_box(span))}$" for span in text
    )


def _table(table: Table, page: float) -> Iterator[str]:
    style, end = (r"\displaystyle ", r" \\ \addlinespace") if table.roomy else ("", r" \\[2pt]")
    rows = [" & ".join(_text(cell, style) for cell in cells) + end for cells in table.rows]
    rows[-1:] = [last.removesuffix(r" \addlinespace") for last in rows[-1:]]
    head = [r"\toprule", " & ".join(map(_text, table.header)) + r" \\", r"\midrule"]
    excess = table_width(table) / page
    is_narrow = excess <= 1
    if is_narrow and len(rows) > (_UNBROKEN_ROWS // 2 if table.roomy else _UNBROKEN_ROWS):
        yield from [rf"\begin{{longtable}}{{{table.alignment}}}", *head, r"\endhead", *rows]
        yield from [r"\bottomrule", r"\end{longtable}"]
        return
    opener, closer = ("", "") if is_narrow else (r"\footnotesize", "")
    if excess > _SMALL_TYPE_GAIN:
        opener, closer = r"\resizebox{\linewidth}{!}{", "}"
    for start in range(0, len(rows), _UNBROKEN_ROWS):
        yield from [r"\begin{center}", rf"{opener}\begin{{tabular}}{{{table.alignment}}}", *head]
        yield from [*rows[start : start + _UNBROKEN_ROWS], r"\bottomrule", rf"\end{{tabular}}{closer}", r"\end{center}"]
