"""A function given by cases."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from exactopt.reading.document import Branch
from exactopt.records import replace
from exactopt.terms.latex.atoms import Atom, split_at, top_level
from exactopt.terms.latex.commas import is_tight_comma
from exactopt.terms.latex.parser import readings, without_punctuation
from exactopt.terms.latex.tokens import environment_name
from exactopt.terms.latex.vocabulary import BARE_MATRICES, RELATION, WORDS, word_set
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import Relation, Term

_CASES = ("cases", "dcases")
_JOINING = word_set("if for when and si pour falls wenn für und se если при")
_OTHERWISE = word_set("otherwise else elsewhere ow sinon sonst иначе")
_OPERATORS = {RELATION + sign: sign for sign in ("<", "<=", ">", ">=", "!=")} | {RELATION + "=": "=="}


def branches(atoms: Sequence[Atom], *, decimal_commas: bool) -> tuple[Branch, ...]:
    """The branches of a side that is nothing but `cases`, or an `array` behind a brace."""
    is_braced = bool(atoms) and atoms[0].text == "\\{"
    atoms = atoms[is_braced:]
    if len(atoms) < 3 or not atoms[0].text.startswith("\\begin{") or list(top_level(atoms)) != [0]:
        return ()
    if environment_name(atoms[0].text) not in ((*BARE_MATRICES, "aligned") if is_braced else _CASES):
        return ()

    def term(part: Sequence[Atom]) -> Term | None:
        try:
            first, *others = readings(without_punctuation(part), decimal_commas=decimal_commas)
        except ParseError:
            return None
        return None if others else first

    rows = [[cell for cell in split_at(row, "&") if cell] for row in split_at(atoms[1:-1], "\\\\") if row]
    if not all(len(row) > 1 for row in rows):
        return ()
    return tuple(Branch(term(row[0]), _conditions([atom for cell in row[1:] for atom in cell], term)) for row in rows)


def _word(atom: Atom) -> str:
    return re.sub(r"\W", "", atom.text).lower() if atom.text[0] == WORDS or atom.text.isalpha() else ""


def _conditions(atoms: Sequence[Atom], term: Callable[[Sequence[Atom]], Term | None]) -> tuple[Relation, ...] | None:
    atoms = without_punctuation(atoms)
    if len(atoms) == 1 and _word(atoms[0]) in _OTHERWISE:
        return ()
    parted = [
        replace(atom, text=";")
        if _word(atom) in _JOINING or (atom.text == "," and not is_tight_comma(atoms, at))
        else atom
        for at, atom in enumerate(atoms)
    ]
    relations = []
    for chain in filter(None, split_at(parted, ";")):
        signs = [position for position in top_level(chain) if chain[position].text in _OPERATORS]
        sides = [term(chain[start + 1 : end]) for start, end in pairwise([-1, *signs, len(chain)])]
        if not signs:
            return None
        for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
            if left is None or right is None:
                return None
            relations.append(Relation(_OPERATORS[chain[sign].text], left, right))
    return tuple(relations) or None
