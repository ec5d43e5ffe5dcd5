"""A position in a run of atoms, and the choices made where a formula can be read in two ways."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from functools import lru_cache
from typing import TypeAlias

from exactopt import limits
from exactopt.records import record, replace
from exactopt.terms.latex.atoms import APPEARANCE, Atom
from exactopt.terms.latex.vocabulary import RELATION, TOUCHING, WORDS, is_digits, nesting_change
from exactopt.terms.literals import ParseError, check_nesting, read_number
from exactopt.terms.tree import Term

_PADDING = [""] * 10
_SHORT_PART = 8
Rule: TypeAlias = "Callable[[Cursor], Term]"


@record(slots=True)
class Choices:
    """The kinds of doubt that one attempt settles the less likely way, and all the kinds that it has met.

    Inside sums, it also holds the values of their `counters`, and the number of `copies` that they make in all.
    """

    reversed: frozenset[str] = frozenset()
    met: dict[str, bool] = field(default_factory=dict)
    counters: Mapping[str, int] = field(default_factory=dict)
    copies: int = 1

    def choose(self, doubt: str, likely: bool) -> bool:
        self.met.setdefault(doubt, likely)
        return likely != (doubt in self.reversed)

    def choose_alike(self, doubt: str, likely: bool) -> bool:
        """Settle a doubt as it was settled where it first came up."""
        return self.choose(doubt, self.met.get(doubt, likely))


class Cursor:
    """`grammar` reads a whole run of atoms. It is passed in so that names and brackets can hold formulas."""

    def __init__(self, atoms: Sequence[Atom], grammar: Rule, choices: Choices, depth: int) -> None:
        check_nesting(depth)
        self.atoms, self.grammar, self.choices, self.depth = list(atoms), grammar, choices, depth
        # Padded, so that looking a little ahead or behind needs no test.
        self.texts = [atom.text for atom in atoms] + _PADDING
        self.position = 0
        self.open_bar = ""

    def peek(self, distance: int = 0) -> str:
        return self.texts[self.position + distance]

    def gap(self, distance: int = 0) -> int:
        position = self.position + distance
        return self.atoms[position].gap if position < len(self.atoms) else TOUCHING

    def advance(self) -> Atom:
        if self.position >= len(self.atoms):
            raise self.unexpected()
        self.position += 1
        return self.atoms[self.position - 1]

    def take(self, *texts: str) -> str:
        text = self.texts[self.position]
        if text not in texts:
            return ""
        self.position += 1
        return text

    def deepen(self) -> None:
        self.depth += 1
        check_nesting(self.depth)

    def unexpected(self) -> ParseError:
        text = self.peek()
        if not text:
            return ParseError("something is missing at the end" if self.atoms else "a part is empty")
        if text in (",", ";"):
            return ParseError("a list, not one value")
        if text[0] == RELATION:
            return ParseError("a relation sign stands inside a formula")
        return ParseError(f"cannot read '{text.removeprefix(WORDS).strip()[:40] or text}' here")

    def enclosed(self) -> tuple[Sequence[Atom], str]:
        """Pass the bracket ahead. Gives what it holds and what closes it."""
        start, depth = self.position, 0
        for position in range(start, len(self.atoms)):
            depth += nesting_change(self.texts[position])
            if depth == 0:
                self.position = position + 1
                return self.atoms[start + 1 : position], self.atoms[position].text
        raise ParseError(f"'{self.peek()}' is never closed")

    def inside(self, closer: str) -> Sequence[Atom]:
        opener = self.peek()
        atoms, found = self.enclosed()
        if found != closer:
            raise ParseError(f"'{opener}' is closed by '{found}'")
        return atoms

    def argument(self, *, splits_digits: bool = False) -> Sequence[Atom]:
        """A braced group or one atom. TeX takes one digit of x^10, which is rarely what the author wanted."""
        if self.peek() == "{":
            return self.inside("}")
        atom = self.advance()
        if is_digits(atom.text) and len(atom.text) > 1 and splits_digits:
            self.position -= 1
            self.texts[self.position] = atom.text[1:]
            self.atoms[self.position] = replace(atom, text=atom.text[1:], gap=TOUCHING)
            return [replace(atom, text=atom.text[0])]
        if is_digits(atom.text) and (len(atom.text) > 1 or (self.peek() == "." and is_digits(self.peek(1)))):
            raise ParseError("several digits follow ^, _ or a root without braces")
        return [atom]

    def read(self, atoms: Sequence[Atom]) -> Term:
        if len(atoms) == 1 and is_digits(atoms[0].text):
            return read_number(atoms[0].text)
        if len(atoms) <= _SHORT_PART and (term := self.recall(self.grammar, atoms)) is not None:
            return term
        return self.grammar(Cursor(atoms, self.grammar, self.choices, self.depth + 1))

    def recall(self, rule: Rule, atoms: Sequence[Atom]) -> Term | None:
        """Indices, entries and small matrices recur. None if their reading may hang on what stands around them."""
        if self.choices.counters or self.depth + len(atoms) >= limits.NESTING:
            return None
        return _only_reading(tuple(map(APPEARANCE, atoms)), rule, self.grammar)


@lru_cache(maxsize=1024)
def _only_reading(looks: tuple[tuple[str, int, bool], ...], rule: Rule, grammar: Rule) -> Term | None:
    """None if it has no reading, or more than one."""
    atoms, choices = [Atom(text, gap, 0, 0, bold) for text, gap, bold in looks], Choices()
    try:
        term = rule(Cursor(atoms, grammar, choices, 0))
    except ParseError:
        return None
    return None if choices.met else term
