"""Telling the formulas in a line from its words. Digits, + and = come from the text font, so their company decides."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import groupby, pairwise

from exactopt.reading.pdf import signs
from exactopt.reading.pdf.boxes import Box, Kind, gap
from exactopt.reading.pdf.maths.spelling import SPACED, THIN, WIDE, is_infix, is_unary, is_word, relates, spare_room
from exactopt.reading.pdf.text.lines import Stretch
from exactopt.reading.statements.chains import UNCLEAR

_SHARED_SIGNS = (signs.BRACKETS | signs.PUNCTUATION | signs.INFIXES | frozenset("/!…%*") | {".."}) - {"-"}
_NO_MATHS = frozenset("•□■∎✓◦†‡§▶▷")
# No sentence ends in one of these words, so one that stands before a formula belongs to it.
_NEVER_PROSE = signs.FUNCTION_WORDS - {"trace", "norm", "sign", "inv", "span", "dot", "inverse", "transpose"}
# In ems: the least that a line is squeezed to.
_WORD_SPACE = 0.18
_ONE_LETTER_WORDS = frozenset("aAI")


class _Use(Enum):
    WORDS = auto()
    MATHS = auto()
    EITHER = auto()


def stretches_of(units: Sequence[Box], *, has_maths_italic: bool, goes_on: bool) -> list[Stretch]:
    """In Times and Palatino, formulas have no italic of their own. A formula from the line above `goes_on` here."""
    uses = [_use(units, position, has_maths_italic) for position in range(len(units))]
    for end, is_open in ((0, goes_on), (-1, is_infix(units[-1]))):
        uses[end] = _Use.MATHS if is_open and uses[end] is _Use.EITHER else uses[end]
    for position in range(len(units)):
        if uses[position] is _Use.WORDS and _is_within_formula(units, uses, position):
            uses[position] = _Use.MATHS
        elif position and uses[position - 1] is _Use.WORDS and _ends_word(units[position - 1], units[position]):
            uses[position] = _Use.WORDS
    certain = {unit for unit, use in zip(units, uses, strict=True) if use is _Use.MATHS}
    found: list[Stretch] = []
    has_words = _Use.WORDS in uses
    for are_words, group in groupby(zip(units, uses, strict=True), key=lambda pair: pair[1] is _Use.WORDS):
        run = [unit for unit, _ in group]
        found += (
            [Stretch(run, False)] if are_words else _formulas_in(run, certain, has_words, follows_words=bool(found))
        )
    return [stretch for stretch in found if stretch.units]


def _use(units: Sequence[Box], position: int, has_maths_italic: bool) -> _Use:
    unit = units[position]
    face = unit.face
    if unit.text in _NO_MATHS or face.mono:
        return _Use.WORDS
    if unit.kind is Kind.LETTERS:
        if face.is_maths and (face.italic or len(unit.text) == 1):
            return _Use.MATHS
        may_be_name = face.bold or (face.italic and not has_maths_italic) or len(unit.text) == 1
        return _Use.MATHS if may_be_name and _is_name(units, position, has_maths_italic) else _Use.WORDS
    if face.is_maths or unit.spans or (unit.scripts and unit.text not in signs.PUNCTUATION) or unit.doubt:
        return _Use.MATHS
    if face.italic and has_maths_italic:
        return _Use.WORDS
    return _Use.EITHER if unit.kind is Kind.DIGITS or unit.text in _SHARED_SIGNS else _Use.WORDS


def _ends_word(word: Box, unit: Box) -> bool:
    """As the 0 of w0 does."""
    is_latin = word.kind is Kind.LETTERS and word.text.isascii()
    return is_latin and unit.kind is Kind.DIGITS and not unit.face.is_maths and gap(word, unit) < THIN / 2


def _neighbours(units: Sequence[Box], position: int) -> Iterator[tuple[Box, float]]:
    if position:
        yield units[position - 1], gap(units[position - 1], units[position])
    if position + 1 < len(units):
        yield units[position + 1], spare_room(units[position], units[position + 1])


def _is_name(units: Sequence[Box], position: int, has_maths_italic: bool) -> bool:
    """Whether these letters of a text font are mathematics."""
    unit, near = units[position], list(_neighbours(units, position))
    face, is_short = unit.face, len(unit.text) <= 3
    if not (unit.text.isascii() or "Α" <= unit.text[0] <= "ω") or (face.italic and has_maths_italic and not face.bold):
        return False
    if unit.scripts:
        return is_short or unit.scripts[0].latex == "_{"
    if any(is_infix(other) and other.text != "-" and other.face != face for other, room in near if room < WIDE):
        following = position + 1 < len(units) and is_unary(units, position + 1)
        if is_short and (len(unit.text) == 1 or not following):
            return True
    touching = [other for other, room in near if room < SPACED and other.face != face]
    if is_short and any(other.face.is_maths or other.kind is Kind.DIGITS for other in touching):
        return True
    if not (face.bold or face.italic):
        return "Α" <= unit.text <= "Ω"
    if is_short and any(other.text in signs.BRACKETS for other in touching) and not unit.text.islower():
        return True
    if face.bold:
        return len(unit.text) == 1 and all(other.face != face for other, _ in near)
    in_sentence = any(other.face == face and other.kind is Kind.LETTERS and len(other.text) > 1 for other, _ in near)
    if len(unit.text) == 1:
        return not (in_sentence and unit.text in _ONE_LETTER_WORDS and not touching)
    return is_short and not in_sentence and (bool(touching) or not unit.text[1:].islower())


def _is_within_formula(units: Sequence[Box], uses: Sequence[_Use], position: int) -> bool:
    """Whether a word is a name or a function, as in rank(A), 2 cos x or η · loss."""
    unit = units[position]
    if unit.kind is not Kind.LETTERS or unit.face.mono:
        return False
    if unit.face.is_maths and any(other.face.is_maths for other, _ in _neighbours(units, position)):
        return True
    before = units[position - 1] if position and uses[position - 1] is not _Use.WORDS else None
    after = units[position + 1] if position + 1 < len(units) and uses[position + 1] is not _Use.WORDS else None
    if unit.scripts and unit.scripts[0].latex == "_{":
        return True
    is_alone = after is not None or position + 1 == len(units)
    if before and is_alone and before.text in signs.COMPARISONS:
        return True
    if after and after.kind is Kind.DIGITS and THIN / 2 < gap(unit, after) < _WORD_SPACE:
        return True
    if before and (
        before.text in signs.OPERATORS or (uses[position - 1] is _Use.MATHS and gap(before, unit) < _WORD_SPACE)
    ):
        return before.text not in signs.PUNCTUATION | signs.OPENERS or before.face.is_maths
    if after is None or after.text in signs.ENDINGS:
        return False
    if after.text in signs.OPERATORS and not is_unary(units, position + 1):
        return True
    is_called = after.text in signs.OPENERS and _Use.WORDS not in uses[position + 2 : position + 3]
    is_operand = uses[position + 1] is _Use.MATHS or is_called
    is_function = unit.text in _NEVER_PROSE and not is_infix(after)
    return is_function or (is_operand and gap(unit, after) < _WORD_SPACE)


def _formulas_in(run: list[Box], certain: set[Box], has_words: bool, *, follows_words: bool) -> list[Stretch]:
    """The run holds no word, but may hold the sentence's own numbers, brackets and punctuation."""
    found: list[Stretch] = []
    for number, group in enumerate(_groups(run)):
        start, end = _core(group)
        core = group[start:end]
        is_maths = not certain.isdisjoint(core) or _is_arithmetic(core, has_words)
        last = found[-1] if found and start == 0 and core else Stretch((), False)
        # A number that opens the line is a factor. After words, it is the 2 of "Step 2".
        is_factor = number == 1 and not follows_words and bool(last.units) and last.units[-1].kind is Kind.DIGITS
        if (last.is_maths and (is_maths or any(unit.kind is Kind.DIGITS for unit in core))) or (is_maths and is_factor):
            if gap(last.units[-1], core[0]) < WIDE and (not is_maths or (relates(last.units) and relates(core))):
                core[0].doubt = UNCLEAR
            found[-1] = Stretch([*last.units, *core], True)
        else:
            found += [Stretch(part, kind) for part, kind in ((group[:start], False), (core, is_maths)) if part]
        found += [Stretch(group[end:], False)] if group[end:] else []
    return found


def _groups(run: list[Box]) -> Iterator[list[Box]]:
    """Cut where a space stands that no operator explains, outside the brackets that close."""
    closes_at = _closers(run)
    start = reach = 0
    for position, (before, unit) in enumerate(pairwise(run), 1):
        reach = max(reach, closes_at.get(position - 1, 0))
        is_stop = before.text in signs.PUNCTUATION and not before.face.is_maths and gap(before, unit) >= SPACED
        is_formulas = is_infix(before) or is_infix(unit) or before.text in signs.PUNCTUATION or is_word(before)
        is_space = spare_room(before, unit) >= (SPACED + THIN if before.scripts else SPACED) and not is_formulas
        is_ratio = before.text == ":" and position > 1 and gap(run[position - 2], before) >= SPACED
        if position > reach and (is_space or (is_stop and not is_ratio)):
            yield run[start:position]
            start = position
    yield run[start:]


def _closers(run: Sequence[Box]) -> dict[int, int]:
    closers, opened = {}, []
    for position, unit in enumerate(run):
        if unit.text in signs.OPENERS:
            opened.append(position)
        elif unit.text in signs.CLOSERS and opened:
            closers[opened.pop()] = position
    return closers


def _core(group: list[Box]) -> tuple[int, int]:
    """Without the punctuation and the brackets of the sentence."""
    closers = _closers(group)
    paired = {*closers, *closers.values()}
    start, end = 0, len(group)

    def is_sentences(position: int, bracket: str) -> bool:
        unit, following = group[position], group[position + 1 : min(end, position + 2)]
        is_decimal = unit.text == "." and bool(following) and following[0].kind is Kind.DIGITS
        is_mark = (unit.text in signs.PUNCTUATION and not is_decimal) or (
            unit.text in bracket and position not in paired
        )
        return is_mark and not (unit.face.is_maths or unit.scripts or unit.spans)

    while start < end:
        is_aside = group[start].text == "(" and not group[start].face.is_maths and closers.get(start) == end - 1
        if is_sentences(end - 1, ")"):
            end -= 1
        elif is_sentences(start, ")" if is_infix(group[-1]) else "()"):
            start += 1
        elif is_aside and not group[end - 1].scripts and relates(group[start + 1 : end]):
            start, end = start + 1, end - 1
        else:
            break
    return start, end


def _is_arithmetic(units: Sequence[Box], has_words: bool) -> bool:
    """2 + 3 = 5 is all in the text font. TeX gives = more room than +, and a sentence gives them the same."""
    if not has_words:
        return any(unit.kind is Kind.DIGITS for unit in units) and any(map(is_infix, units))
    rooms = {sign: [gap(before, unit) for before, unit in pairwise(units) if unit.text == sign] for sign in "+="}
    return bool(rooms["+"] and rooms["="]) and rooms["="][0] - rooms["+"][0] > 0.02
