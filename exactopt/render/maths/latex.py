"""Trees, values and plain text as LaTeX that needs amsmath alone. Users' text never becomes a command."""

import re
import unicodedata

from exactopt.render.maths.boxes import Accented, Box, Fenced, FractionBox, Glyph, Grid, Root, Row, Scripts, is_tall
from exactopt.render.maths.layout import LETTERS, SIGNS, layout
from exactopt.terms.literals import GREEK, SUBSCRIPTS, SUPERSCRIPTS
from exactopt.terms.tree import Relation, Term

_COMMANDS = (
    {letter: name for name, letter in (LETTERS | SIGNS).items()}
    | GREEK
    | {"φ": "varphi", "ε": "varepsilon", "≠": "neq", "≤": "leq", "≥": "geq", "≈": "approx", "←": "leftarrow"}
    | {"×": "times", "⋅": "cdot", "·": "cdot", "′": "prime", "‖": "Vert", "→": "rightarrow", "±": "pm", "√": "surd"}
    | {"⟹": "Longrightarrow", "∈": "in", "≻": "succ", "⪰": "succeq", "\\": "backslash"}
)
_MATHS = {sign: f"\\{name} " for sign, name in _COMMANDS.items()} | {"−": "-", "∗": "*"}
_FENCES = {"|": (r"\lvert ", r"\rvert "), "‖": (r"\lVert ", r"\rVert "), "⟨": (r"\langle ", r"\rangle ")}
_BIG = {"(": r"\Bigl(", ")": r"\Bigr)", "|": r"\Big\vert ", "‖": r"\Big\Vert ", "⟨": r"\Bigl\langle "}
_BIG |= {"⟩": r"\Bigr\rangle "}
_OPERATORS = "sin cos tan arcsin arccos arctan sinh cosh tanh exp ln det min max"
_MOST_BMATRIX_COLUMNS = 10

# Only what the default font encoding has, so that a basic install needs no further fonts.
_TEXT = (
    {character: f"\\{character}" for character in "#%&_"}
    | {"$": r"{\char36}", "~": r"\~{}", "^": r"\^{}", '"': "''", "`": "{`}", "[": "{[}", "]": "{]}"}
    | {"–": "--", "—": "---", "−": "--", "‘": "{`}", "’": "'", "“": "``", "”": "''", "…": r"\dots{}"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "œ": r"\oe{}"}
    | {"Æ": r"\AE{}", "ı": r"\i{}", "«": "``", "»": "''", "½": "1/2", "„": ",,", "¿": "?`", "¡": "!`"}
)
_TEXT_AS_MATHS = (
    {sign: command.strip() for sign, command in _MATHS.items()}
    | {"<": "<", ">": ">", "|": r"\vert", "{": r"\{", "}": r"\}"}
    | {small: f"_{{{plain}}}" for small, plain in SUBSCRIPTS.items()}
    | {small: f"^{{{plain}}}" for small, plain in SUPERSCRIPTS.items()}
)
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_LONGEST_WORD = 18


def term_latex(term: Term | Relation, *, as_written: bool = False) -> str:
    return box_latex(layout(term, as_written=as_written))


def text_latex(text: str) -> str:
    """Plain text. A character that pdflatex has no glyph for becomes a question mark."""
    words = re.split(r"\s+", unicodedata.normalize("NFC", text))
    return " ".join((r"\allowbreak{}" if len(word) > _LONGEST_WORD else "").join(map(_letter, word)) for word in words)


def _letter(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in _TEXT_AS_MATHS:
        return rf"\ensuremath{{{_TEXT_AS_MATHS[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not (base.isascii() and base.isprintable()) or (marks and not base.isalpha()):
        return "?"
    return f"\\{_ACCENTS[marks[0]]}{{{base}}}" if marks and marks[0] in _ACCENTS else base


def box_latex(box: Box) -> str:
    return re.sub(r" +(?=[ }^_),]|$)", "", _latex(box)).strip()


def _latex(box: Box) -> str:
    match box:
        case Glyph():
            return _glyph(box)
        case Row(parts):
            return "".join(map(_latex, parts))
        case FractionBox(top, bottom):
            return rf"\frac{{{_latex(top)}}}{{{_latex(bottom)}}}"
        case Scripts(base, below, Glyph("sign", primes)) if set(primes) == {"′"}:
            return _latex(base) + "'" * len(primes) + _script("_", below)
        case Scripts(base, below, above):
            return _latex(base) + _script("_", below) + _script("^", above)
        case Fenced(inside, opener, closer):
            left, right = _FENCES.get(opener, (opener, closer))
            return rf"\left{left}{_latex(inside)}\right{right}" if is_tall(inside) else left + _latex(inside) + right
        case Root(inside):
            return rf"\sqrt{{{_latex(inside)}}}"
        case Accented(base, accent):
            return rf"\{accent}{{{_latex(base)}}}"
        case Grid(rows):
            return _grid(rows)


def _script(sign: str, box: Box | None) -> str:
    if box is None:
        return ""
    script = _latex(box)
    return sign + (script if len(script) == 1 else f"{{{script}}}")


def _glyph(glyph: Glyph) -> str:
    kind, text = glyph.kind, glyph.text
    if kind == "word":
        return rf"\mathrm{{{text}}}" if text.isascii() and text.isalnum() else rf"\text{{{text_latex(text)}}}"
    if kind == "function":
        return f"\\{text}" if text in _OPERATORS.split() else rf"\operatorname{{{text_latex(text)}}}"
    if kind == "gap":
        return r" \qquad "
    if kind == "big":
        return _BIG[text]
    plain = "".join(_MATHS.get(character, character) for character in text)
    if kind == "bold":
        return rf"\mathbf{{{plain}}}" if text.isascii() else rf"\boldsymbol{{{plain}}}"
    return f" {plain} " if kind in ("operator", "join", "relation") else plain


def _grid(rows: tuple[tuple[Box, ...], ...]) -> str:
    # Stacked fractions would touch the row below.
    end = r" \\[3pt] " if any(is_tall(entry) for entries in rows for entry in entries) else r" \\ "
    body = end.join(" & ".join(map(_latex, entries)) for entries in rows)
    if (columns := max(map(len, rows))) > _MOST_BMATRIX_COLUMNS:
        return rf"\left[\begin{{array}}{{@{{}}{'c' * columns}@{{}}}} {body} \end{{array}}\right]"
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
