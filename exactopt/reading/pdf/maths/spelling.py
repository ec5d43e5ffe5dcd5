"""A row of boxes as a LaTeX formula, with the spaces that its author put in."""

import re
from collections.abc import Sequence

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, Span, gap
from exactopt.reading.pdf.maths.commas import comma_spans, is_between_digits
from exactopt.reading.transcripts import escaped

# In ems: \, and \; and \quad, each with room for rounding.
THIN, SPACED, WIDE = 0.12, 0.2, 0.9
# What parts the entries of a row, where no operator does.
COLUMN_GAP = 0.44
# The room that we allow an italic letter for its overhang.
_OVERHANG = 0.12
_TALL = 1.1
_COMMANDS = {"ℓ": "\\ell ", "−": "-", "∗": "*", "⋆": "\\star ", "′": "'", "√": "\\surd "}
# Typed with no backslash, it is set like the letters around it.
_FUNCTION = re.compile(r"((?:arc)?(?:sin|cos|tan)h?|log|exp|det)")
_KNOWN_WORDS = signs.FUNCTION_WORDS | signs.LIMIT_WORDS
_SPELT_OUT = str.maketrans(_COMMANDS)


def spans_of(box: Box) -> list[Span]:
    doubt = [Span("", doubt=box.doubt)] if box.doubt else []
    return [*(box.spans or [Span(_spelt(box), box.extent)]), *box.scripts, *doubt]


def _spelt(box: Box) -> str:
    text, face = escaped(box.text).translate(_SPELT_OUT), box.face
    if box.kind is not Kind.LETTERS:
        return text
    if text == "tg" and face.italic and box.scripts:
        return "t g"  # no tangent
    if len(text) > 1 and text.isalpha() and not (face.italic or (face.bold and len(text) <= 3)):
        return f"\\text{{{text}}}"
    return (
        "".join(f"\\mathbf{{{letter}}}" for letter in box.text).translate(_SPELT_OUT)
        if face.bold
        else _FUNCTION.sub(r" \1 ", text).strip()
    )


def is_word(box: Box) -> bool:
    return box.kind is Kind.LETTERS and len(box.text) > 1 and not box.face.italic and not box.face.bold


def count_long_words(units: Sequence[Box]) -> int:
    return sum(unit.kind is Kind.LETTERS and len(unit.text) > 2 for unit in units)


def relates(units: Sequence[Box]) -> bool:
    return any(unit.text in signs.RELATION_SIGNS for unit in units)


def is_infix(box: Box) -> bool:
    return box.text in signs.INFIXES


def spare_room(before: Box, after: Box) -> float:
    """The gap, less what a letter's overhang may have taken."""
    overhangs = before.face.italic and not before.scripts and before.text[-1:] in "fFVWYPTUNHMΓΨ"
    return gap(before, after) - (_OVERHANG if overhangs and before.text else 0)


def parts_entries(units: Sequence[Box], position: int, least: float) -> bool:
    """Whether the gap before this unit is that of [1  −2], and not of [1 − 2]."""
    before, unit = units[position - 1], units[position]
    room = spare_room(before, unit)
    if room >= WIDE or room < least or is_infix(before) or before.text in signs.PUNCTUATION:
        return room >= WIDE
    return not is_infix(unit) or is_unary(units, position)


def is_unary(units: Sequence[Box], position: int) -> bool:
    """TeX leaves a thin space before a tall bracket, and more after an operator."""
    if units[position].text not in ("+", "-", "−", "±", "∓") or position + 1 == len(units):
        return False
    operand = units[position + 1]
    is_tall = operand.kind is Kind.BUILT and operand.top - operand.bottom > _TALL * operand.size
    return gap(units[position], operand) < (SPACED if is_tall else THIN)


def formula_spans(units: Sequence[Box]) -> list[Span]:
    spans: list[Span] = []
    depth = 0
    for position, unit in enumerate(units):
        space, spelt = _space(units, position, in_brackets=depth > 0) if position else "", spans_of(unit)
        if _is_operator_name(units, position):
            spelt[0] = spelt[0]._replace(latex=f"\\operatorname{{{unit.text}}}")
        elif is_between_digits(units, position):
            spelt = comma_spans(units, position)
        elif position and is_between_digits(units, position - 1):
            space = ""
        if space and _are_one_phrase(units[position - 1], unit) and spans[-1].latex.startswith("\\text{"):
            spans[-1] = spans[-1]._replace(latex=spans[-1].latex[:-1].rstrip() + " " + spelt[0].latex[len("\\text{") :])
            spans += spelt[1:]
        else:
            spans += [Span(space), *spelt] if space else spelt
        if is_word(unit) and _is_prose(units, position) and spans[-1].latex.startswith("\\text{"):
            spans[-1] = spans[-1]._replace(latex=spans[-1].latex[:-1] + " }")
        depth += (unit.text in signs.OPENERS) - (unit.text in signs.CLOSERS)
    return spans


def _are_one_phrase(before: Box, after: Box) -> bool:
    return is_word(before) and is_word(after) and after.text not in signs.FUNCTION_WORDS and gap(before, after) < WIDE


def _is_operator_name(units: Sequence[Box], position: int) -> bool:
    """A word that we do not know, with a thin space before its operand."""
    word, following = units[position], units[position + 1 : position + 2]
    if not (is_word(word) and following) or word.spans or word.text in _KNOWN_WORDS:
        return False
    return following[0].kind is not Kind.SIGN and THIN / 2 < gap(word, following[0]) < SPACED


def _is_prose(units: Sequence[Box], position: int) -> bool:
    """A word with a space after it is no name."""
    word, following = units[position], units[position + 1 : position + 2]
    is_spaced = bool(following) and gap(word, following[0]) >= SPACED and not is_infix(following[0])
    return is_spaced and word.text not in signs.FUNCTION_WORDS


def _space(units: Sequence[Box], position: int, *, in_brackets: bool) -> str:
    before, unit = units[position - 1], units[position]
    room = spare_room(before, unit)
    if parts_entries(units, position, COLUMN_GAP if in_brackets else WIDE):
        return " \\quad "
    if room < THIN:
        return " " if _would_fuse(before, unit) else ""
    is_automatic = is_infix(before) or before.text in signs.PUNCTUATION or is_word(before) or is_word(unit)
    if is_infix(unit) and not is_automatic and room >= SPACED and is_unary(units, position) and unit.text != "+":
        return " \\; "
    if is_automatic or is_infix(unit) or unit.text in signs.ENDINGS:
        return " "
    if room >= (COLUMN_GAP if before.scripts else SPACED + 0.04):
        return " \\; "
    return "\\," if before.kind is unit.kind is Kind.DIGITS else " "


def _would_fuse(before: Box, after: Box) -> bool:
    """Numbers of two sizes are two numbers."""
    return before.kind is after.kind is Kind.DIGITS and not before.scripts and abs(before.size - after.size) > 0.1


def words_of(units: Sequence[Box]) -> str:
    """As running text."""
    spaces = (" " * (position > 0 and gap(units[position - 1], unit) >= THIN) for position, unit in enumerate(units))
    return "".join(space + escaped(unit.text) for space, unit in zip(spaces, units, strict=True))
