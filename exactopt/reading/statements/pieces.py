"""Cutting one formula at its commas, spaces, rows and words. `chains` decides which pieces belong together."""

from collections.abc import Iterator, Sequence

from exactopt.reading.statements.objectives import goal_length
from exactopt.records import record, replace
from exactopt.terms.latex.atoms import Atom
from exactopt.terms.latex.commas import is_tight_comma
from exactopt.terms.latex.names import starts_name
from exactopt.terms.latex.parser import is_equation_number
from exactopt.terms.latex.tokens import environment_name, positions_of
from exactopt.terms.latex.vocabulary import (
    ARROW,
    BARE_MATRICES,
    CLOSERS,
    GOALS,
    IMPLIES,
    OPENERS,
    RELATION,
    SPACE,
    SUBJECT_TO,
    THIN,
    TOUCHING,
    WIDE,
    WORDS,
    is_digits,
    nesting_change,
)

OPERATORS = frozenset({"+", "-", "*", "/", "\\pm", "\\mp"})
_ROWS = frozenset({"aligned", "alignedat", "gathered", "split", "multlined", "align", "alignat", "gather", "equation"})
_ROWS |= {"eqnarray", "multline", "flalign"}
_SYSTEMS = BARE_MATRICES | {"cases", "dcases", "rcases"}
_BRACKETS = (OPENERS | CLOSERS) - {"{", "}"}
_SEPARATORS = frozenset({",", ";", "\\\\", "&", IMPLIES, ARROW})


class Joint:
    """What stands between a piece and the one before it, as bits. An enum's are many times slower to test."""

    NONE = 0
    FORMULA, ROW, COLUMN, SPACE, COMMA, STOP, WORDS, IMPLIES, ARROW = (1 << place for place in range(9))


_JOINTS = {",": Joint.COMMA, ";": Joint.COMMA, "\\\\": Joint.ROW, "&": Joint.COLUMN, IMPLIES: Joint.IMPLIES}
_JOINTS |= {ARROW: Joint.ARROW, ".": Joint.STOP, ":": Joint.STOP, "。": Joint.STOP}


@record(frozen=False, slots=True)
class Piece:
    """`runs` are the atoms around its `signs`; the first is empty if it starts with one, and alone if it has none.

    `column` counts the & before it in its row. `aligned` is that count at its relation sign, if an & touches the sign.
    """

    joint: int
    column: int
    runs: list[list[Atom]]
    signs: list[Atom]
    aligned: int | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.signs or self.runs[0])


def awaits_operand(run: Sequence[Atom]) -> bool:
    return not run or (run[-1].text in OPERATORS and not (len(run) > 1 and run[-2].text in ("^", "_")))


def cut(atoms: Sequence[Atom], joint: int) -> Iterator[Piece | Atom]:
    """The pieces, and the atoms of words between them. The last piece is empty, and carries what follows."""
    return _Cutter(_rows_opened(atoms), joint).run()


def _partners(atoms: Sequence[Atom]) -> dict[int, int]:
    """Where each bracket closes. One that is left open does not reach past the braces or environment around it."""
    partners: dict[int, int] = {}
    frames: list[list[int]] = [[]]
    for position in positions_of(nesting_change, atoms):
        change = nesting_change(text := atoms[position].text)
        is_frame = text not in _BRACKETS
        if change > 0 and is_frame:
            frames.append([position])
        elif change > 0:
            frames[-1].append(position)
        elif is_frame and len(frames) > 1:
            partners[frames.pop()[0]] = position
        elif not is_frame and len(frames[-1]) > (len(frames) > 1):
            partners[frames[-1].pop()] = position
    return partners


def _rows_opened(atoms: Sequence[Atom]) -> list[Atom]:
    """Alignments and systems of equations become plain rows."""
    names = {environment_name(text) for text in {atom.text for atom in atoms} if text.startswith("\\begin{")}
    if names.isdisjoint(_ROWS) and names.isdisjoint(_SYSTEMS):
        return list(atoms)
    partners = _partners(atoms)
    result: list[Atom] = []
    position, ends = 0, set()
    while position < len(atoms):
        atom, after = atoms[position], position + 1
        if not nesting_change(atom.text):
            result.append(atom)
            position = after
            continue
        braced = atom.text == "\\{" and after < len(atoms) and atoms[after].text.startswith("\\begin{")
        start = position + braced
        if position in ends:
            is_braced = after < len(atoms) and atoms[after].text == "\\}"
            after += is_braced
            # In min {a = 3; b = 4} = 3, the last sign does not go on from the last row.
            is_of_all = is_braced and after < len(atoms) and atoms[after].text[0] == RELATION
            result.append(replace(atom, text=IMPLIES if is_of_all else "\\\\"))
        elif start in partners and _holds_rows(atoms, start, partners, result[-1].text if result else ""):
            result.append(replace(atom, text="\\\\"))
            ends.add(partners[start])
            after = start + 1
        else:
            is_piecewise = braced and position not in partners and _starts_with_value(atoms, start, partners)
            after = partners.get(start if is_piecewise else position, position) + 1
            result += atoms[position:after]
        position = after
    return result


def _starts_with_value(atoms: Sequence[Atom], start: int, partners: dict[int, int]) -> bool:
    """Whether the first cell of this environment is a whole value, as in a piecewise function and in no system."""
    position, end = start + 1, partners.get(start, start) - 1
    while position < end and atoms[position].text not in ("&", "\\\\") and atoms[position].text[0] != RELATION:
        position = partners.get(position, position) + 1
    if position >= end or atoms[position].text != "&":
        return False
    following = atoms[position + 1].text
    return following[0] != RELATION and following not in OPERATORS


def _holds_rows(atoms: Sequence[Atom], start: int, partners: dict[int, int], before: str) -> bool:
    name = environment_name(atoms[start].text) if atoms[start].text.startswith("\\begin{") else ""
    is_value = before[:1] == RELATION or before in OPERATORS
    if name in _ROWS:
        return not (is_value and atoms[start - 1].text == "\\{")
    position = start + 1
    while name in _SYSTEMS and not is_value and position < partners[start]:
        if atoms[position].text[0] == RELATION or (position == start + 1 and atoms[position].text in GOALS):
            return True
        position = partners.get(position, position) + 1
    return False


class _Cutter:
    def __init__(self, atoms: list[Atom], joint: int) -> None:
        self.atoms, self.partners = atoms, _partners(atoms)
        self.piece = Piece(joint, 0, [[]], [])
        self.column = 0
        # After a bracket that is never closed, a comma may be inside it.
        self.unclosed = False

    def text(self, position: int) -> str:
        return self.atoms[position].text if 0 <= position < len(self.atoms) else ""

    def run(self) -> Iterator[Piece | Atom]:
        position = 0
        while position < len(self.atoms):
            atom, end = self.atoms[position], self.partners.get(position, position) + 1
            if atom.text[0] == RELATION:
                self.relation(position)
            elif atom.text in _JOINTS and self.separates(position):
                yield from self.separator(position)
            elif atom.text[0] == WORDS and self.is_prose(position):
                yield from self.cut(Joint.WORDS | (Joint.SPACE if atom.gap == WIDE else Joint.NONE))
                yield atom
            else:
                is_apart = atom.gap == WIDE or (atom.gap == SPACE and self.follows_label(atom))
                if is_apart and not self.unclosed and not self.is_waiting():
                    yield from self.cut(Joint.SPACE)
                follows_goal = position and self.atoms[position - 1].text == "&" and self.holds_only_goal()
                self.piece.runs[-1].append(replace(atom, gap=WIDE) if follows_goal else atom)
                if end > position + 1:
                    self.piece.runs[-1] += self.atoms[position + 1 : end]
                elif nesting_change(atom.text) > 0:
                    self.unclosed = True
            position = end
        yield from self.cut(Joint.NONE)
        yield self.piece

    def follows_label(self, atom: Atom) -> bool:
        """Whether this is the x of `(2) \\; x = 1`."""
        starts_statement = not self.piece.signs and starts_name(atom.text)
        return starts_statement and len(self.piece.runs[0]) == 3 and is_equation_number(self.piece.runs[0])

    def is_waiting(self) -> bool:
        return not self.piece.is_empty and (awaits_operand(self.piece.runs[-1]) or self.holds_only_goal())

    def holds_only_goal(self) -> bool:
        return not self.piece.signs and 0 < goal_length(self.piece.runs[0]) == len(self.piece.runs[0])

    def cut(self, joint: int) -> Iterator[Piece]:
        if not self.piece.is_empty:
            yield self.piece
            self.piece = Piece(Joint.NONE, 0, [[]], [])
        self.piece.joint |= joint
        self.piece.column = self.column

    def relation(self, position: int) -> None:
        if self.piece.aligned is None and "&" in (self.text(position - 1), self.text(position + 1)):
            self.piece.aligned = self.column + (self.text(position - 1) != "&")
        self.piece.signs.append(self.atoms[position])
        self.piece.runs.append([])
        self.unclosed = False

    def separates(self, position: int) -> bool:
        text, after = self.text(position), self.text(position + 1)
        if text in (",", ";"):
            return not self.unclosed and not is_tight_comma(self.atoms, position)
        if text == ".":
            return not after or after in _SEPARATORS or after[0] == WORDS or self.atoms[position + 1].gap > THIN
        # Between numbers, a colon divides.
        return text != ":" or not (is_digits(after) or after in ("(", "\\frac", "-")) or self.piece.is_empty

    def separator(self, position: int) -> Iterator[Piece]:
        text = self.text(position)
        self.column = 0 if text == "\\\\" else self.column + (text == "&")
        self.unclosed &= text != "\\\\"
        at_relation = self.text(position + 1)[:1] == RELATION
        if text != "&" or self.piece.is_empty or not (at_relation or self.is_waiting()):
            yield from self.cut(_JOINTS[text])

    def is_prose(self, position: int) -> bool:
        """Words are a name, and so part of a side, where a sign or a script leans on them."""
        atom, run, after = self.atoms[position], self.piece.runs[-1], self.text(position + 1)
        if atom.text == SUBJECT_TO:
            return True
        if atom.text[1:2] == "(" or atom.text.rstrip().endswith(":"):
            return not self.is_waiting()
        if self.is_waiting() or (run and run[-1].text in ("^", "_")):
            return False
        if after == "&" and not run:
            after = self.text(position + 2)
        if after[:1] == RELATION or after in ("^", "_", "*", "/", "+"):
            return False
        if after == "-" and not atom.text.endswith(" ") and self.atoms[position + 1].gap < THIN:
            return False
        if atom.text.rstrip().endswith((" of", " at")) and (after == "(" or is_digits(after)):
            return False
        is_bare_word = " " not in atom.text
        if is_bare_word and after == "(" and self.atoms[position + 1].gap == TOUCHING:
            return False
        return not (is_bare_word and run and atom.gap == TOUCHING)
