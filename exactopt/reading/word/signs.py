"""The text of a formula as LaTeX, and the doubts that travel inside it."""

import re

from exactopt.reading.transcripts import escaped
from exactopt.reading.word.characters import THIN_SPACE
from exactopt.terms.latex.vocabulary import FUNCTION_NAMES, RELATIONS, word_set

RELATION_SIGNS = "".join(sign for sign in RELATIONS if len(sign) == 1)
ARROWS = "⇒⟹⇔⟺∴→⟶"
OPERATORS = "-+*/×·⋅∗∙÷±∓"
# Words that may follow a value without being its unit, and that are no product of letters.
LINKS = word_set(
    """an and are as at be because but by for from hence if in is it of on or since so then the therefore thus to
    has have was will can must gives yields using starting subject until near
    we when where which while with also bei daher für ist mit oder und avec donc est et où pour con donde entonces es
    para а и или где при для то тогда значит"""
)
# `escaped` lets no control character through, so an author cannot write this one.
DOUBT = "\x01"
# This doubt holds only in a document that writes 0,5 or 1.000.000.
THOUSANDS = "its point may group thousands"
COMMANDS = {name: f"\\{name} " for name in (*FUNCTION_NAMES, "min", "max", "lim") if name != "sqrt"}

_LETTERS = r"[A-Za-zÀ-ÖØ-öø-ɏЀ-ӿ]"
_GROUPED = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
_PIECE = re.compile(rf"({_LETTERS}+)|([ \t{THIN_SPACE}]+)|([α-ωϵϕΑ-Ω])|(.)", re.DOTALL)
# A single blank beside these signs is only for the looks. One before a minus may part two entries.
_SPACED = re.escape(RELATION_SIGNS + ARROWS + OPERATORS[2:])
_IDLE_BLANK = re.compile(rf"(?<=[-+(\[,;{_SPACED}]) (?! )|(?<! ) (?=[)\],;{_SPACED}]|[-+] )")


def doubt(cause: str) -> str:
    return f"{DOUBT}{cause}{DOUBT}"


def with_thousands_doubted(latex: str) -> str:
    return _GROUPED.sub(lambda number: number[0] + doubt(THOUSANDS), latex)


def gap(blanks: str) -> str:
    return "\\," if blanks == THIN_SPACE else "\\ " if len(blanks) < 3 and "\t" not in blanks else "\\quad "


def formula_text(text: str, *, bold: str = "", is_prose: bool = False) -> str:
    """`bold` is the command for each letter. In text that `is_prose`, all letters that stand together are words."""
    parts: list[str] = []
    text = _IDLE_BLANK.sub("\0", text.replace("\0", ""))
    for match in _PIECE.finditer(text):
        word, blanks, greek, other = match.groups("")
        before, after = text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        if word in COMMANDS:
            parts.append(COMMANDS[word])
        elif _is_word(word, is_prose, is_spaced=bool({before, after} & {" ", "\t"})):
            parts.append(f"\\text{{{' ' * (before == ' ')}{word}{' ' * (after == ' ')}}}")
        elif word or greek:
            parts.append(f"{bold}{{{word or greek}}}" if bold else word or greek)
        else:
            parts.append(gap(blanks) if blanks else {"\0": " ", "\n": " \\\\ "}.get(other) or escaped(other))
    return re.sub(r" \}\\ \\text\{ ", " ", "".join(parts)).replace("\\ \\text{ ", "\\text{ ").replace(" }\\ ", " }")


def _is_word(letters: str, is_prose: bool, *, is_spaced: bool) -> bool:
    if len(letters) < 2:
        return False
    has_vowel = len(letters) > 2 and letters[1:].islower() and bool(re.search("[aeiou]", letters))
    return is_prose or not letters.isascii() or (is_spaced and (has_vowel or letters.lower() in LINKS))
