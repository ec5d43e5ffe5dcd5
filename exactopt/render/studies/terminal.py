"""The paper of an analysis or a comparison, for the terminal."""

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table as RichTable
from rich.text import Text as RichText

from exactopt.render.paper.blocks import Block, Display, Heading, Paper, Paragraph, Span, Table, Text, TypesetChain
from exactopt.render.terminal import printable
from exactopt.terms.text import pretty_symbol, term_text
from exactopt.terms.tree import Array, Function, Relation, Symbol, Term, rewrite

_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}
_JUSTIFY = {"l": "left", "c": "center", "r": "right"}


def paper_terminal(paper: Paper) -> RenderableType:
    return Group(RichText(printable(paper.title), style="bold"), *map(_block, paper.blocks))


def _block(block: Block) -> RenderableType:
    match block:
        case Heading(text):
            return RichText(f"\n{text}", style="bold")
        case Paragraph(text):
            return RichText(_text(text))
        case Display(chains):
            return RichText("\n".join(map(_displayed, chains)))
        case Table(header, rows, alignment):
            table = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
            for heading, side in zip(header, alignment, strict=True):
                table.add_column(_text(heading), justify=_JUSTIFY[side], overflow="fold")  # type: ignore[arg-type]
            for row in rows:
                table.add_row(*map(_text, row))
            return table
    raise AssertionError(block)


def _text(text: Text) -> str:
    return printable("".join(map(_span, text)))


def _span(span: Span) -> str:
    if isinstance(span, TypesetChain):
        return _maths(span.first) + "".join(f" {_sign(link.sign)} {_maths(link.side)}" for link in span.links)
    return span if isinstance(span, str) else _maths(span)


def _sign(sign: str) -> str:
    return _SIGNS.get(sign, sign)


def _maths(term: Term | Relation) -> str:
    if isinstance(term, Array) and (len(term.rows) == 1 or len(term.rows[0]) == 1):
        return f"({', '.join(_maths(entry) for row in term.rows for entry in row)})"
    if isinstance(term, Function) and term.name == "norm":
        return f"‖{_maths(term.arguments[0])}‖"
    if isinstance(term, Relation):
        return f"{_maths(term.left)} {_sign(term.operator)} {_maths(term.right)}"
    return term_text(rewrite(term, _prettily))


def _prettily(term: Term) -> Term | None:
    return Symbol(pretty_symbol(term)) if isinstance(term, Symbol) else None


def _displayed(chain: TypesetChain) -> str:
    """A matrix is laid out in rows, and then each link starts a line."""
    if not any(_is_matrix(link.side) for link in chain.links):
        return "  " + _span(chain)
    first = f"  {_maths(chain.first)}"
    lines: list[str] = []
    for link in chain.links:
        for position, row in enumerate(_rows(link.side)):
            lines.append(f"{' ' * len(first) if lines else first} {' ' if position else _sign(link.sign)} {row}")
    return "\n".join(lines)


def _is_matrix(term: Term) -> bool:
    return isinstance(term, Array) and min(len(term.rows), len(term.rows[0])) > 1


def _rows(term: Term) -> list[str]:
    if not isinstance(term, Array):
        return [_maths(term)]
    cells = [list(map(_maths, row)) for row in term.rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [f"[ {'   '.join(map(str.rjust, row, widths))} ]" for row in cells]
