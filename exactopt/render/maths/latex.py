"""Trees, values and plain text as LaTeX that needs amsmath alone. Users' text never becomes a command."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from exactopt.render.maths.boxes import Accented, Box, Fenced, FractionBox, Glyph, Grid, Root, Row, Scripts, is_tall
from exactopt.render.maths.layout import LETTERS, SIGNS
from exactopt.render.terminal import printable
from exactopt.terms.literals import GREEK, SUBSCRIPTS, SUPERSCRIPTS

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
# The paper defines it, to change to a font that has what the default one lacks.
OTHER_SCRIPT = r"\otherscript"


def text_latex(text: str) -> str:
    """Plain text. It comes out as ASCII, but for the words that pdflatex has no glyphs for."""
    words = unicodedata.normalize("NFC", re.sub(r"\s+", " ", text)).split(" ")
    return " ".join(map(_word, words))


def _word(word: str) -> str:
    visible = printable("".join(each for each in word if unicodedata.category(each) not in ("Cc", "Cf")))
    letters = list(map(_letter, visible))
    joint = r"\allowbreak{}" if len(letters) > _LONGEST_WORD else ""
    if all(map(str.isascii, letters)):
        return joint.join(letters)
    # One font for the whole word, so that a Greek one is not half mathematics.
    kept = (each if each.isalpha() else letter for each, letter in zip(visible, letters, strict=True))
    return f"{{{OTHER_SCRIPT}{{}}{joint.join(kept)}}}"


def _letter(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in _TEXT_AS_MATHS:
        return rf"\ensuremath{{{_TEXT_AS_MATHS[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    is_accented = base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS
    return f"\\{_ACCENTS[marks[0]]}{{{base}}}" if is_accented else character


class Dialect(NamedTuple):
    """What TeX and Markdown write differently: plain text, and the end of a row that asks for more space below."""

    text: Callable[[str], str]
    row_end: Callable[[str], str]


TEX = Dialect(text_latex, lambda option: rf"\\{option}")


def box_latex(box: Box, dialect: Dialect = TEX) -> str:
    return re.sub(r" +(?=[ }^_),]|$)", "", _latex(box, dialect)).strip()


def _latex(box: Box, dialect: Dialect) -> str:
    def inner(part: Box) -> str:
        return _latex(part, dialect)

    def script(sign: str, part: Box | None) -> str:
        if part is None:
            return ""
        return sign + (text if len(text := inner(part)) == 1 else f"{{{text}}}")

    match box:
        case Glyph():
            return _glyph(box, dialect)
        case Row(parts):
            return "".join(map(inner, parts))
        case FractionBox(top, bottom):
            return rf"\frac{{{inner(top)}}}{{{inner(bottom)}}}"
        case Scripts(base, below, Glyph("sign", primes)) if set(primes) == {"′"}:
            return inner(base) + "'" * len(primes) + script("_", below)
        case Scripts(base, below, above):
            return inner(base) + script("_", below) + script("^", above)
        case Fenced(inside, opener, closer):
            left, right = _FENCES.get(opener, (opener, closer))
            return rf"\left{left}{inner(inside)}\right{right}" if is_tall(inside) else left + inner(inside) + right
        case Root(inside):
            return rf"\sqrt{{{inner(inside)}}}"
        case Accented(base, accent):
            return rf"\{accent}{{{inner(base)}}}"
        case Grid(rows):
            return _grid(rows, dialect)


def _glyph(glyph: Glyph, dialect: Dialect) -> str:
    kind, text = glyph.kind, glyph.text
    if kind == "function" and text in _OPERATORS.split():
        return f"\\{text}"
    if kind in ("word", "function"):
        word = rf"\mathrm{{{text}}}" if text.isascii() and text.isalnum() else rf"\text{{{dialect.text(text)}}}"
        # GitHub refuses \operatorname.
        return word if kind == "word" else rf"\mathop{{{word}}}"
    if kind == "gap":
        return r" \qquad "
    if kind == "big":
        return _BIG[text]
    plain = "".join(_MATHS.get(character, character) for character in text)
    if kind == "bold":
        return rf"\mathbf{{{plain}}}" if text.isascii() else rf"\boldsymbol{{{plain}}}"
    return f" {plain} " if kind in ("operator", "join", "relation") else plain


def _grid(rows: tuple[tuple[Box, ...], ...], dialect: Dialect) -> str:
    # Stacked fractions would touch the row below.
    end = dialect.row_end("[3pt]" if any(is_tall(entry) for entries in rows for entry in entries) else "")
    body = f" {end} ".join(" & ".join(_latex(entry, dialect) for entry in entries) for entries in rows)
    if (columns := max(map(len, rows))) > _MOST_BMATRIX_COLUMNS:
        return rf"\left[\begin{{array}}{{{'c' * columns}}} {body} \end{{array}}\right]"
    return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
