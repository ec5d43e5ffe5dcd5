"""Joining pieces into statements, across rows and formulas.

Where it is unclear whether a side goes on, the sides concerned are left unread: a truncated side looks like a slip.
"""

from collections.abc import Sequence
from dataclasses import field
from itertools import pairwise

from exactopt.reading.document import Item, Prose, Side, Statement
from exactopt.reading.sources import Page
from exactopt.reading.statements.objectives import goal_length, states_goal
from exactopt.reading.statements.pieces import OPERATORS, Joint, Piece, awaits_operand, cut
from exactopt.reading.statements.piecewise import branches
from exactopt.reading.statements.sides import parsed
from exactopt.records import record, replace
from exactopt.terms.latex.atoms import APPEARANCE, Atom, to_atoms, top_level
from exactopt.terms.latex.names import starts_name
from exactopt.terms.latex.parser import is_equation_number, members, readings, without_punctuation
from exactopt.terms.latex.tokens import Token, brace_partners, spelling
from exactopt.terms.latex.vocabulary import (
    BLANK,
    BOLD,
    GOALS,
    RELATION,
    SPACE,
    TOUCHING,
    WORDS,
    WRAPPERS,
    is_digits,
    is_letter,
    nesting_change,
)
from exactopt.terms.tree import Term

UNCLEAR = "it is unclear where this side starts or ends"
_APART = Joint.COMMA | Joint.STOP | Joint.WORDS
_NEW_LINE = Joint.ROW | Joint.FORMULA
_AROUND = {"{", *WRAPPERS, *BOLD}


@record(frozen=False, slots=True)
class _Draft:
    """A side that may still grow. With no atoms, its tokens are the sign before it."""

    relation: str
    atoms: list[Atom]
    tokens: list[Token]
    doubt: str = ""


@record(frozen=False, slots=True, eq=False)
class _Chain:
    drafts: list[_Draft]
    implied: bool
    display: bool
    column: int


@record(frozen=False, slots=True)
class Chains:
    """Collects one page's items in order. A statement keeps the position of its start while it goes on growing."""

    page: Page
    _items: list[Item | _Chain] = field(default_factory=list)
    _open: _Chain | None = None
    _joint: int = Joint.NONE
    # The chain that a row continues, by the column of its relation sign.
    _aligned: dict[int, _Chain] = field(default_factory=dict)
    _tokens: Sequence[Token] = ()
    _display: bool = False
    # Names and values recur, and are parsed once.
    _readings: dict[tuple[tuple[str, int, bool], ...], tuple[Term, ...]] = field(default_factory=dict)

    def add(self, item: Item) -> None:
        self._items.append(item)

    def close(self) -> None:
        """Nothing that comes later continues what came before."""
        self._open, self._joint, self._aligned = None, Joint.NONE, {}

    def punctuate(self) -> None:
        self._joint |= Joint.STOP

    def items(self) -> list[Item]:
        return [self._statement(item) if isinstance(item, _Chain) else item for item in self._items]

    def formula(self, tokens: Sequence[Token], *, display: bool) -> None:
        self._tokens, self._display, self._aligned = tokens, display, {}
        parts = list(cut(to_atoms(tokens), self._joint | Joint.FORMULA))
        for part, following in pairwise(parts):
            if isinstance(part, Atom):
                self.add(Prose(part.text[1:].strip(), self.page.span(self._covered([part]))))
                continue
            part = self._without_goal(part)
            if part.is_empty:
                continue
            if halves := self._run_together(part):
                self._piece(*halves)
                self._doubt_from(halves[1])
            else:
                self._piece(part, following)
        self._joint = parts[-1].joint if isinstance(parts[-1], Piece) else Joint.NONE

    def _doubt_from(self, rest: Piece | None) -> None:
        """Leave the sides unread around each place where two statements may have run together."""
        while rest:
            if self._open:
                self._open.drafts[-1].doubt = UNCLEAR
            first, rest = self._run_together(rest) or (rest, None)
            self._start(first, UNCLEAR)

    def _covered(self, atoms: Sequence[Atom]) -> list[Token]:
        return list(self._tokens[atoms[0].first : atoms[-1].last + 1]) if atoms else []

    def _run_together(self, piece: Piece) -> tuple[Piece, Piece] | None:
        """The halves of `x = 1 \\; y = 2`, which may be two statements or one with a product."""
        for number, run in enumerate(piece.runs[1:-1], 1):
            for position in reversed(list(top_level(run))[1:]):
                if run[position].text in OPERATORS or run[position - 1].text in OPERATORS:
                    break
                if run[position].gap and starts_name(run[position].text) and self._stands_apart(run, position):
                    head = replace(piece, runs=[*piece.runs[:number], run[:position]], signs=piece.signs[:number])
                    rest = [run[position:], *piece.runs[number + 1 :]]
                    return head, Piece(Joint.SPACE, piece.column, rest, piece.signs[number:])
        return None

    def _stands_apart(self, run: list[Atom], position: int) -> bool:
        before, token = self._tokens[run[position - 1].last], self._tokens[run[position].first]
        is_new_line = self.page.text.find("\n", before.end, token.start) >= 0
        return is_new_line or (run[position].gap >= SPACE and not _has_names(run[:position]))

    def _piece(self, piece: Piece, following: Piece | Atom) -> None:
        chain, first = self._open, piece.runs[0]
        if _is_ornament(piece, following) and not (chain and awaits_operand(chain.drafts[-1].atoms)):
            if isinstance(following, Piece):
                following.joint |= piece.joint
            return
        if chain and piece.joint & Joint.ARROW and not piece.signs:
            chain.drafts.append(_Draft("other", first, self._covered(first)))
        elif chain is None or piece.joint & (Joint.IMPLIES | Joint.ARROW):
            self._start(piece, UNCLEAR if first and first[0].text == "+" else "")
        elif not first:
            self._continue_chain(chain, piece)
        elif awaits_operand(chain.drafts[-1].atoms) and not piece.joint & _APART:
            repeats_minus = first[0].text == "-" and [atom.text for atom in chain.drafts[-1].atoms[-1:]] == ["-"]
            self._extend(chain, piece, UNCLEAR if repeats_minus else "")
        elif first[0].text in OPERATORS and not piece.joint & _APART:
            self._continue_side(chain, piece)
        elif piece.signs:
            self._after_statement(chain, piece)
        else:
            self._lone(chain, piece, following)

    def _start(self, piece: Piece, doubt: str = "") -> None:
        first = piece.runs[0]
        drafts = [_Draft("", first, self._covered(first), doubt)] if first else []
        self._open = _Chain(drafts, bool(piece.joint & (Joint.IMPLIES | Joint.ARROW)), self._display, piece.column)
        self._items.append(self._open)
        # An equation that is indented as a whole may be an aside, after which the chain above goes on.
        if piece.joint & _NEW_LINE and piece.column <= (piece.aligned is not None or not piece.signs):
            self._aligned = {}
        self._link(self._open, piece)

    def _without_goal(self, piece: Piece) -> Piece:
        """Give out the "min" that opens a problem as a word. What follows it starts afresh."""
        first = piece.runs[0]
        goes_on = self._open and (piece.joint & Joint.ARROW or awaits_operand(self._open.drafts[-1].atoms))
        if goes_on or not states_goal(piece.runs):
            return piece
        self.close()
        self.add(Prose(GOALS[first[0].text], self.page.span(self._covered(first[:1]))))
        return replace(piece, runs=[first[goal_length(first) :], *piece.runs[1:]])

    def _link(self, chain: _Chain, piece: Piece) -> None:
        self._open = chain
        if piece.aligned is not None:
            self._aligned[piece.aligned] = chain
        for sign, run in zip(piece.signs, piece.runs[1:], strict=True):
            relation = sign.text.removeprefix(RELATION)
            if len(chain.drafts) > 1 and not chain.drafts[-1].atoms:
                repeated = chain.drafts.pop().relation
                relation = relation if repeated in (relation, "=") else "other"
            chain.drafts.append(
                _Draft(relation if chain.drafts or relation[:1] in "<>" else "", run, self._covered(run or [sign]))
            )

    def _extend(self, chain: _Chain, piece: Piece, doubt: str = "") -> None:
        draft, first = chain.drafts[-1], piece.runs[0]
        if not draft.atoms:
            draft.tokens.clear()
        draft.tokens += self._covered(first)
        draft.atoms += [replace(first[0], gap=BLANK), *first[1:]]
        draft.doubt = draft.doubt or doubt
        self._link(chain, piece)

    def _extend_list(self, chain: _Chain, piece: Piece) -> None:
        draft = chain.drafts[-1]
        draft.tokens.append(replace(draft.tokens[-1], text=",", spaced=False))
        draft.atoms.append(Atom(",", TOUCHING, 0, 0))
        self._extend(chain, piece, UNCLEAR if piece.joint & _NEW_LINE else "")

    def _owner(self, chain: _Chain, piece: Piece) -> _Chain | None:
        """The chain that a piece with no left side goes on with, or None if two could claim it."""
        aligned = self._aligned.get(piece.column, chain)
        if aligned is chain or not piece.joint & (Joint.ROW | Joint.COLUMN):
            return chain
        return aligned if max(chain.column, aligned.column) > 1 and chain.column != aligned.column else None

    def _continue_chain(self, chain: _Chain, piece: Piece) -> None:
        owner = self._owner(chain, piece)
        after_words = piece.joint & Joint.WORDS and piece.joint & Joint.FORMULA and not piece.joint & Joint.COLUMN
        if owner is None or after_words:
            self._start(piece)
        else:
            self._link(owner, piece)

    def _continue_side(self, chain: _Chain, piece: Piece) -> None:
        """A piece that starts with an operator goes on with the side before, unless it is a statement of its own."""
        owner, first, before = self._owner(chain, piece), piece.runs[0], chain.drafts[-1].atoms
        is_inline = piece.joint & Joint.FORMULA and not self._display
        may_stand_alone = first[0].text in ("+", "-", "\\pm") and (piece.signs or is_inline) and len(chain.drafts) > 1
        is_new_display = first[0].text == "-" and piece.signs and piece.joint & Joint.FORMULA and self._display
        is_indented = piece.joint & Joint.ROW and piece.column > chain.column
        if owner and (not may_stand_alone or is_indented):
            self._extend(owner, piece)
        elif is_new_display or (
            owner and (piece.aligned is not None or (_has_names(first) and not _has_names(before)))
        ):
            self._start(piece)
        elif owner and first[0].text == "+":
            self._extend(owner, piece)
        else:
            for claimant in (chain, self._aligned.get(piece.column, chain)):
                claimant.drafts[-1].doubt = UNCLEAR
            self._start(piece, UNCLEAR)

    def _after_statement(self, chain: _Chain, piece: Piece) -> None:
        is_lone, first = len(chain.drafts) == 1, piece.runs[0]
        same_row = not piece.joint & (_NEW_LINE | Joint.WORDS | Joint.STOP)
        closes_more = sum(nesting_change(atom.text) for atom in first) < 0
        if same_row and piece.joint & Joint.COMMA and (is_lone or closes_more):
            self._extend_list(chain, piece)
        elif self._may_go_on(chain, piece) and not is_letter(first[0].text):
            chain.drafts[-1].doubt = UNCLEAR
            self._start(piece, UNCLEAR)
        else:
            self._start(piece)

    def _may_go_on(self, chain: _Chain, piece: Piece) -> bool:
        """Whether a row starts to the right of the relation sign above it, as the rest of a long product does."""
        is_next_row = piece.joint & Joint.ROW and not piece.joint & (_APART | Joint.FORMULA)
        return bool(is_next_row) and piece.column > chain.column and piece.aligned is None

    def _lone(self, chain: _Chain, piece: Piece, following: Piece | Atom) -> None:
        """A piece with no relation sign may be the rest of a list or of a product."""
        first, joint = piece.runs[0], piece.joint
        is_number = is_digits(first[0].text) or first[0].text in ("-", "\\frac")
        is_value = is_number or nesting_change(first[0].text) > 0
        is_subject = isinstance(following, Atom) or not (following.is_empty or following.runs[0])
        if _is_remark(first) or joint & Joint.STOP or (joint & Joint.FORMULA and self._display):
            self._aside(chain, piece)
        elif joint & Joint.WORDS or joint & Joint.ROW:
            goes_on = is_number and not joint & (Joint.SPACE | _NEW_LINE) if joint & Joint.WORDS else is_value
            if self._may_go_on(chain, piece) or (goes_on and not is_subject):
                chain.drafts[-1].doubt = UNCLEAR
            self._start(piece, UNCLEAR if self._may_go_on(chain, piece) else "")
        elif (is_subject or joint & Joint.FORMULA) and not is_value:
            self._start(piece)
        elif joint & Joint.COMMA:
            self._extend_list(chain, piece)
        else:
            self._extend(chain, piece, UNCLEAR)

    def _aside(self, chain: _Chain, piece: Piece) -> None:
        """A statement of its own. If it is a remark at the end of a row, the next row still continues the chain."""
        self._start(piece)
        if not piece.joint & (_NEW_LINE | Joint.STOP):
            self._open = chain

    def _statement(self, chain: _Chain) -> Statement:
        return Statement(tuple(map(self._side, chain.drafts)), chain.implied, chain.display)

    def _side(self, draft: _Draft) -> Side:
        tokens = _balanced(draft.tokens)
        place = self.page.span(tokens)
        # A macro that could not be expanded leaves nothing but its call.
        written = (spelling(tokens) or self.page.text[tokens[0].start : tokens[0].end]) if draft.atoms else ""
        if draft.doubt or not draft.atoms:
            return Side(None, written, place, draft.relation, draft.doubt or "nothing follows the sign")
        atoms, habit = without_punctuation(draft.atoms), self.page.decimal_commas
        return parsed(
            Side(None, written, place, draft.relation),
            lambda: self._read(atoms),
            lambda unread: replace(
                unread, members=members(atoms, decimal_commas=habit), branches=branches(atoms, decimal_commas=habit)
            ),
        )

    def _read(self, atoms: Sequence[Atom]) -> tuple[Term, ...]:
        key = tuple(map(APPEARANCE, atoms))
        if key not in self._readings:
            self._readings[key] = readings(atoms, decimal_commas=self.page.decimal_commas)
        return self._readings[key]


def _has_names(atoms: Sequence[Atom]) -> bool:
    return any(is_letter(atom.text) and atom.text != "T" for atom in atoms)


def _is_ornament(piece: Piece, following: Piece | Atom) -> bool:
    """An equation's number, or the cross that marks a failed test."""
    first, is_apart = piece.runs[0], bool(piece.joint & (Joint.SPACE | Joint.COLUMN))
    if piece.signs or not (is_equation_number(first) or [atom.text for atom in first] == ["*"]):
        return False
    is_label = isinstance(following, Piece) and following.joint == Joint.SPACE and bool(following.signs)
    return is_apart or (is_label and first[0].text != "*")


def _is_remark(atoms: Sequence[Atom]) -> bool:
    if atoms[0].text in ("\\forall", "∀", "\\because"):
        return True
    in_brackets = atoms[0].text in ("(", "[") and len(list(top_level(atoms))) == 1
    return in_brackets and any(atom.text[0] in (RELATION, WORDS) for atom in atoms)


def _balanced(tokens: list[Token]) -> list[Token]:
    """Without the halves of a box or a colour that goes around several sides."""
    texts = [token.text for token in tokens]
    if texts.count("{") == texts.count("}"):
        return tokens
    partners = brace_partners(tokens)
    closed = set(partners.values())
    start, end = 0, len(tokens)
    for position, token in enumerate(tokens):
        if token.text == "{" and position not in partners and tokens[0].text in _AROUND:
            start = position + 1
        elif token.text == "}" and position not in closed:
            end = min(end, position)
    return tokens[start:end] or tokens
