"""A paper as Markdown with $…$ mathematics, as GitHub, Jupyter and Pandoc read it."""

import re
from collections.abc import Callable

from exactopt.render.maths.latex import Dialect, box_latex
from exactopt.render.paper.blocks import PAGE_WIDTH, Block, Display, Figure, Heading, Paper, Paragraph, Table, Text
from exactopt.render.paper.latex import aligned_latex
from exactopt.render.paper.lines import alignments, inline_box
from exactopt.render.terminal import printable

_RULES = {"l": ":--", "c": ":-:", "r": "--:"}
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "\\": "&#92;"})
# MathJax has no escapes within \text, so what TeX or Markdown would act on becomes its full-width twin.
_TWINS = {ord(character): ord(character) + 0xFEE0 for character in "\\{}$%#&_^~*<>[]|`"}
# GitHub reads Markdown's escapes before the mathematics, which would halve a \\.
_DIALECT = Dialect(lambda text: re.sub(r"\s+", " ", printable(text)).translate(_TWINS), lambda _: r"\cr")


def paper_markdown(paper: Paper, figure_file: Callable[[Figure], str]) -> str:
    # In the TOML string where alone it can occur, \u003e is the same character.
    comments = "\n".join("<!-- " + comment.replace(">", r"\u003e") + " -->" for comment in paper.comments)
    blocks = (_block(block, figure_file) for block in paper.blocks)
    return "\n\n".join(filter(None, [comments, f"# {_plain(paper.title)}", *blocks])) + "\n"


def _block(block: Block, figure_file: Callable[[Figure], str]) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {_plain(text)}"
        case Paragraph(text):
            return _text(text)
        case Display():
            bodies = (_unemphatic(aligned_latex(lines, _DIALECT)) for lines in alignments(block, PAGE_WIDTH))
            return "\n\n".join("\n".join(["$$", r"\begin{aligned}", body, r"\end{aligned}", "$$"]) for body in bodies)
        case Table(header, rows, alignment):
            head, *body = ([_text(cell) for cell in cells] for cells in (header, *rows))
            return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, map(_RULES.__getitem__, alignment), *body))
        case Figure():
            return f"![{_plain(block.caption)}]({figure_file(block)})"


def _plain(text: str) -> str:
    return re.sub(r"[`*_\[\]|~{}]|#(?!\d+;)", r"\\\g<0>", re.sub(r"\s+", " ", printable(text)).translate(_ENTITIES))


def _unemphatic(maths: str) -> str:
    """GitHub also looks for emphasis there. An underscore before a space opens none."""
    return re.sub(r"(?<![A-Za-z0-9])_", "_ ", maths).replace("*", r"{\ast}")


def _text(text: Text) -> str:
    return "".join(
        _plain(span) if isinstance(span, str) else f"${_unemphatic(box_latex(inline_box(span), _DIALECT))}$"
        for span in text
    )
