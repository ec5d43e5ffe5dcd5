"""Trees as MathML Core, which browsers typeset with no script and no network."""

from html import escape

from exactopt.render.maths.boxes import Accented, Box, Fenced, FractionBox, Glyph, Grid, Root, Row, Scripts, is_tall
from exactopt.render.maths.layout import GAP, layout
from exactopt.render.terminal import printable
from exactopt.terms.tree import Relation, Term

# A page that holds this MathML should have these rules.
MATH_CSS = """\
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
mtd { padding: 0.15em 0.4em; }
"""
_ACCENTS = {"tilde": "~", "hat": "^", "bar": "¯"}
_TIGHT = ' lspace="0" rspace="0"'


def term_mathml(term: Term | Relation, *, display: bool = False, as_written: bool = False) -> str:
    """A whole <math> element. It stays in its line; `display` gives it full-size fractions."""
    return box_mathml(layout(term, as_written=as_written), display=display)


def box_mathml(box: Box, *, display: bool = False) -> str:
    return f'<math displaystyle="{str(display).lower()}">{_element(box)}</math>'


def _element(box: Box) -> str:
    match box:
        case Glyph():
            return _glyph(box)
        case Row(parts):
            return _tag("mrow", *(part for part in parts if not isinstance(part, Glyph) or part.text or part == GAP))
        case FractionBox(top, bottom):
            return _tag("mfrac", top, bottom)
        case Scripts(base, below, above):
            name = "msubsup" if below and above else "msub" if below else "msup"
            return _tag(name, base, *filter(None, (below, above)))
        case Fenced(inside, opener, closer):
            return _fenced(opener, _element(inside), closer, stretchy=is_tall(inside))
        case Root(inside):
            return _tag("msqrt", inside)
        case Accented(base, accent):
            return f'<mover accent="true">{_element(base)}<mo>{_ACCENTS[accent]}</mo></mover>'
        case Grid(rows):
            body = "".join(f"<mtr>{''.join(_tag('mtd', entry) for entry in entries)}</mtr>" for entries in rows)
            return _fenced("[", f"<mtable>{body}</mtable>", "]", stretchy=True)


def _tag(name: str, *parts: Box) -> str:
    return f"<{name}>{''.join(map(_element, parts))}</{name}>"


def _fenced(opener: str, inside: str, closer: str, *, stretchy: bool) -> str:
    left, right = (f'<mo stretchy="{str(stretchy).lower()}"{_TIGHT}>{sign}</mo>' for sign in (opener, closer))
    return f"<mrow>{left}{inside}{right}</mrow>"


def _glyph(glyph: Glyph) -> str:
    text = escape(printable(glyph.text))
    match glyph.kind:
        case "gap":
            return '<mspace width="2em"></mspace>'
        case "number":
            return f"<mn>{text}</mn>"
        case "letter" if text.isascii() or text.islower():
            return f"<mi>{text}</mi>"
        case "bold":
            return f'<mi mathvariant="normal" style="font-weight:bold">{text}</mi>'
        case "letter" | "word" | "function":
            return f'<mi mathvariant="normal">{text}</mi>'
        case "sign" | "big" if text != ",":
            return f'<mo stretchy="false"{_TIGHT}>{text}</mo>'
    return f'<mo form="infix" stretchy="false">{text}</mo>'
