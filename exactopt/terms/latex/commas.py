"""Whether a comma between digits is a decimal mark, groups thousands or separates entries."""

import re
from collections.abc import Sequence
from dataclasses import field
from typing import TypeAlias

from exactopt.patterns import lazy_pattern
from exactopt.records import record
from exactopt.terms.latex.atoms import Atom
from exactopt.terms.latex.vocabulary import BLANK, SPACE, TOUCHING, is_digits, nesting_change

# What each comma becomes, by position: "." or "". A comma that is not listed separates.
Reading: TypeAlias = dict[int, str]

_AFTER_A_DIGIT = re.compile(r",(?:(?<=[0-9],)[0-9]|(?<=[0-9]\{,)\})")
_HABIT = lazy_pattern(
    r"""(?=[=≈\\0-9(])(?:  # passes over most characters at once
    (?:=|≈|\\approx)[ $]{0,3}-?(?:0,[0-9]{2,}+|[0-9]{1,9},(?:[0-9]{2}|[0-9]{4,}+))(?![0-9]|,[0-9\\.]|\.[0-9])
    |(?<![a-z])(?<![ijkn][ ])(?<![ijkn])=[ $]{0,3}-?0,[2-9](?![0-9]|,[0-9\\.]|\.[0-9])
    |[0-9]\{,\}(?:[0-9]{1,2}|[0-9]{4,}+)(?![0-9])
    |(?<![0-9])0\{,\}[0-9]
    |\(-?[0-9]{1,9},[0-9]{1,20};[ ]?-?[0-9])""",
    re.VERBOSE,
)


def writes_decimal_commas(text: str) -> bool:
    """Whether a document has a comma that can hardly be anything but a decimal mark."""
    return bool(_AFTER_A_DIGIT.search(text) and _HABIT.search(text))


@record(frozen=False, slots=True)
class _Scope:
    """One pair of brackets, and the commas between digits that stand directly in it."""

    opener: str
    commas: list[int] = field(default_factory=list)
    signs: set[str] = field(default_factory=set)


def is_tight_comma(atoms: Sequence[Atom], position: int) -> bool:
    if not 0 < position < len(atoms) - 1 or atoms[position].text not in (",", "{,}"):
        return False
    before, comma, after = atoms[position - 1 : position + 2]
    touching = comma.text == "{,}" or comma.gap == after.gap == TOUCHING
    has_period = after.text == "\\bar" or (
        after.text == "(" and [atom.text for atom in atoms[position + 3 : position + 4]] == [")"]
    )
    return touching and is_digits(before.text) and (is_digits(after.text) or has_period)


def comma_readings(atoms: Sequence[Atom], habit: bool) -> list[Reading]:
    """The likelier reading, then the other one if there is a real doubt."""
    likely: Reading = {}
    other: Reading = {}
    for scope in _scopes(atoms):
        plain = [position for position in scope.commas if atoms[position].text == ","]
        likely_marks, other_marks = _plain_are_marks(atoms, scope, plain, habit) if plain else (False, False)
        for position in scope.commas:
            first, second = _marks(atoms, position, habit)
            if first is not None and (likely_marks or atoms[position].text == "{,}"):
                likely[position] = first
            if second is not None and (other_marks or atoms[position].text == "{,}"):
                other[position] = second
    return [likely] if likely == other else [likely, other]


def _scopes(atoms: Sequence[Atom]) -> list[_Scope]:
    scopes = [_Scope("")]
    opened = scopes[:]
    for position, atom in enumerate(atoms):
        change, before = nesting_change(atom.text), atoms[position - 1].text if position else ""
        if change > 0:
            scopes.append(_Scope("_" if before == "_" else atom.text))
            opened.append(scopes[-1])
        elif change < 0 and len(opened) > 1:
            opened.pop()
        elif is_tight_comma(atoms, position):
            opened[-1].commas.append(position)
        elif is_digits(before) and (atom.gap >= SPACE or (atom.gap >= BLANK and is_digits(atom.text))):
            opened[-1].signs |= {" ", atom.text}
        elif atom.text != "-" or is_digits(before):
            opened[-1].signs.add(atom.text)
    return [scope for scope in scopes if scope.commas and scope.opener != "_"]


def _plain_are_marks(atoms: Sequence[Atom], scope: _Scope, commas: list[int], habit: bool) -> tuple[bool, bool]:
    """Whether a scope's plain commas are inside numbers, in the likelier reading and in the other."""
    pairs = [(atoms[position - 1].text, atoms[position + 1].text) for position in commas]
    sure = any(len(fraction) > 1 and fraction[0] == "0" for _, fraction in pairs)
    below_one = any(whole == "0" and fraction != "0" for whole, fraction in pairs)
    long = any(len(fraction) > 1 for _, fraction in pairs)
    is_matrix = scope.opener.startswith("\\begin")
    if scope.opener in ("", "{") or (is_matrix and scope.signs & {"&", "\\\\"}):
        inside = habit or below_one or long or scope.opener == "{" or bool(scope.signs & {"&", "*"})
        return inside, inside
    if sure:
        return True, True
    if "." in scope.signs or len(commas) < len(scope.commas):
        return False, False
    if " " in scope.signs and "," not in scope.signs:
        return True, True
    if ";" in scope.signs:
        # [1,2; 3,4] is a matrix in MATLAB.
        return (True, True) if scope.opener == "(" else (habit, below_one and not habit)
    if "," in scope.signs:
        return (True, False) if habit or (below_one and long) else (False, below_one)
    has_operator = bool(scope.signs & {"+", "-", "*"}) and "/" not in scope.signs
    if habit:
        return (True, False) if has_operator else (False, pairs[0][1] != "0")
    return False, below_one and has_operator


def _marks(atoms: Sequence[Atom], position: int, habit: bool) -> tuple[str | None, str | None]:
    """What a comma inside a number is, in the likelier reading and in the other. None if it cannot be in one."""
    whole, fraction = atoms[position - 1].text, atoms[position + 1].text
    before = atoms[position - 2].text if position > 1 else ""
    after = atoms[position + 2].text if position + 3 < len(atoms) and is_digits(atoms[position + 3].text) else ""
    continues = is_tight_comma(atoms, position - 2)
    groups = len(fraction) == 3 and (continues or (len(whole) <= 3 and whole[0] != "0"))
    if before in (".", "_"):
        return None, None
    if continues or is_tight_comma(atoms, position + 2) or after == ".":
        return ("", "") if groups else (None, None)
    if groups:
        return (".", "") if habit else ("", ".")
    return ".", "."
