"""A document as a flat list of words and chains of equalities."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.checking.literal import is_literal, literal_value
from exactopt.checking.text import cues
from exactopt.checking.text.letters import names_of
from exactopt.checking.text.notation import constant_taken, evened, raised_names, with_own_letters
from exactopt.checking.text.spelling import readable
from exactopt.checking.text.tables import table_statements
from exactopt.errors import InputError
from exactopt.reading import parse_document
from exactopt.reading.document import (
    Boundary,
    Directive,
    Document,
    Heading,
    Item,
    Notice,
    Place,
    Prose,
    Side,
    Statement,
    Table,
)
from exactopt.reading.tex.structure import EXERCISE_LEVEL
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Array, Symbol, Term, Transpose, as_integer, symbols
from exactopt.terms.typed import parse_typed

EQUALITIES, INEQUALITIES = ("=", "≈", ":="), ("<", "<=", ">", ">=")
_OPTIMUM = Symbol("x", label="*")
_CONTEXT, _SENTENCE, _SEARCHED = 80, 300, 2000
_FEW_WORDS = 2


@record(eq=False)
class Chain:
    """Sides joined by = or ≈. `before` and `after` are the words beside it, and `sentence` those since a full stop.

    `sentence_number` counts sentences. A `compared` chain stands beside an inequality. One that was made from a table
    of iterates has its `column`'s heading. One that is `in_words` was typed into a sentence, with no dollar signs: it
    may state the problem, but is never judged. `bold` holds the letters that were written as vectors. After an
    inequality, `previous` is the side before it.
    """

    sides: tuple[Side, ...]
    implied: bool = False
    typed: bool = False
    column: Term | None = None
    compared: bool = False
    in_words: bool = False
    before: str = ""
    after: str = ""
    sentence: str = ""
    sentence_number: int = 0
    bold: frozenset[str] = frozenset()
    previous: Side | None = None

    @cached_property
    def head(self) -> Term | None:
        return self.sides[0].term

    @property
    def place(self) -> Place:
        return self.sides[0].place

    @cached_property
    def names(self) -> tuple[Symbol, ...]:
        """The names that it gives a value or a formula to."""
        names = () if len(self.sides) == 1 or self.head is None or is_literal(self.head) else names_of(self.head)
        # On a number, a prime is no transpose.
        is_number = self.stated is not None and not isinstance(self.stated, Matrix)
        is_number |= any(as_integer(side.term) is not None for side in self.sides[1:])
        if isinstance(self.head, Transpose) and is_number:
            return ()
        is_inner_product = len(names) == 2 and self.stated is not None and not isinstance(self.stated, Matrix)
        return () if is_inner_product and (self.stated != 0 or names[0].index is not None) else names

    @cached_property
    def name(self) -> Symbol | None:
        return self.names[0] if len(self.names) == 1 else None

    @cached_property
    def stated(self) -> Value | None:
        """The value of the last side that is not a mere name, if that is plain arithmetic."""
        terms = (side.term for side in reversed(self.sides))
        term = next((term for term in terms if not isinstance(term, Symbol) or is_literal(term)), None)
        return literal_value(term) if term is not None and is_literal(term) else None

    @cached_property
    def gives_value(self) -> bool:
        return len(self.sides) > 1 and self.stated is not None

    @property
    def is_plain_arithmetic(self) -> bool:
        """Whether no name follows the first side."""
        return all(side.term is not None and is_literal(side.term) for side in self.sides[1:])

    @property
    def has_zero_side(self) -> bool:
        return any(as_integer(side.term) == 0 for side in self.sides)

    @property
    def states_vector(self) -> bool:
        return isinstance(self.stated, Matrix) and self.stated.shape[1] == 1

    @cached_property
    def is_terse(self) -> bool:
        """Whether its sentence has too few words to change what it is about."""
        return len(cues.WORD.findall(self.sentence)) <= _FEW_WORDS

    @property
    def is_set(self) -> bool:
        """Whether the words give it, alone or in a list, as "with a = 1, b = 2" does."""
        return bool(cues.GIVING.search(cues.LISTING.sub("", self.sentence)) and self.before)

    def text(self, last: Side | None = None) -> str:
        """Its first side and its last, or the one given."""
        ends = [self.sides[0], last or self.sides[-1]][: len(self.sides)]
        return " = ".join(side.written if side.term is None else readable(side.term) for side in ends)


Line: TypeAlias = Chain | Heading | Prose | Boundary | Notice | Directive


def lines_of(document: Document) -> list[Line]:
    items, lines = document.items, list[Line]()
    raised, taken = raised_names(items), frozenset[Symbol]()
    sentence, number = "", 0
    for position, item in enumerate(items):
        if isinstance(item, Statement):
            before, after = (_words(items, position + step) for step in (-1, 1))
            if position and _is_cut_off(items[position - 1], item):
                sentence, number = "", number + 1
            sides = [evened(side, item, raised) for side in item.sides]
            taken |= set(filter(None, [constant_taken(sides)]))
            sides = _named_in_words([with_own_letters(side, taken) for side in sides], before, lines)
            around = Chain(
                (), before=before[-_CONTEXT:], after=after[:_CONTEXT], sentence=sentence, sentence_number=number
            )
            lines += _chains(item, sides, around)
            lines += _definiteness(sides, before, after, around)
        elif isinstance(item, Table):
            for statement, column in table_statements(item):
                sides = [evened(side, statement, raised) for side in statement.sides]
                lines += _chains(statement, sides, Chain((), column=column, sentence_number=number))
        else:
            lines.append(item)
            if isinstance(item, Prose):
                *ended, last = cues.SENTENCE_END.split(item.text.lower())
                is_new = bool(ended) or item.opens
                sentence, number = (last if is_new else f"{sentence} {last}")[-_SENTENCE:], number + is_new
                lines += [*_values_in(item), *_givens_in(item)]
            elif isinstance(item, Heading):
                sentence, number = "", number + 1
            taken = frozenset() if opens_exercise(item) else taken
    return lines


def _definiteness(sides: list[Side], before: str, after: str, around: Chain) -> Iterator[Chain]:
    """A matrix of numbers and the words "is positive definite", as the two sides of a claim."""
    last, found = sides[-1], cues.DEFINITENESS.match(after)
    if found and last.term is not None and is_literal(last.term) and not cues.DEMAND.search(before):
        kind = re.sub(r"[- ](semi)?-?definite", r" \1definite", found["kind"])
        yield replace(around, sides=(last, Side(None, kind, last.place, "is", unread="it is in words")))


def _is_cut_off(earlier: Item, statement: Statement) -> bool:
    """Mathematics that follows mathematics on a new line has left the words behind."""
    return isinstance(earlier, Statement) and earlier.sides[-1].place.end_line < statement.sides[0].place.line


def opens_exercise(line: Line) -> bool:
    if isinstance(line, Prose):
        # "Problem 2" and "Exercise:" open one, but "Example of this" does not.
        word = cues.EXERCISE.match(line.text[:40].lower()) if line.opens else None
        rest = line.text[word.end() :].lstrip("aeo").lstrip() if word else ""
        return word is not None and word[0].strip()[:1].isalpha() and not rest[:1].isalpha()
    if not isinstance(line, Heading):
        return False
    title = line.text.lower()
    return bool(cues.EXERCISE.match(title) or (line.level == EXERCISE_LEVEL and not cues.GOING_ON.match(title)))


def _values_in(prose: Prose) -> Iterator[Chain]:
    """A step, radius or point that is named in words, with no mathematics around its numbers."""
    text = prose.text.lower()[:_SEARCHED]
    for pattern, names in ((cues.PLAIN_NUMBER, ("Delta", "alpha")), (cues.PLAIN_TUPLE, ("x", "nabla f", "p"))):
        for number in pattern.finditer(text):
            before = text[max(0, number.start() - _CONTEXT) : number.start()].strip()
            if any(words.search(before) for words, name, _ in cues.NAMING_WORDS if name in names):
                with suppress(InputError):
                    side = Side(parse_typed(number[0]), number[0], _place_of(number[0], prose.place))
                    sides = tuple(_named_in_words([side], before, []))
                    yield Chain(sides, in_words=pattern is cues.PLAIN_NUMBER, before=before, sentence=before)


def _place_of(text: str, around: Place) -> Place:
    for line in range(around.line, around.end_line + 1):
        if (column := around.source.lines[line - 1].find(text) + 1) > 0:
            return replace(around, line=line, column=column, end_line=line, end_column=column + len(text))
    return around


def _givens_in(prose: Prose) -> Iterator[Chain]:
    """A problem that is typed into a sentence. Unseen, it would leave the one before it in force."""
    if "=" not in prose.text or not cues.TYPED_GIVEN.search(prose.text[:_SEARCHED]):
        return
    for item in parse_document(prose.text[:_SEARCHED], "sentence.txt").items:
        if (
            isinstance(item, Statement)
            and len(item.sides) == 2
            and cues.TYPED_GIVEN.match(f"{item.sides[0].written} =")
        ):
            sides = [replace(evened(side, item, frozenset()), place=prose.place) for side in item.sides]
            yield from _chains(replace(item, typed=False), sides, Chain((), in_words=True))


def _words(items: tuple[Item, ...], position: int) -> str:
    item = items[position] if 0 <= position < len(items) else None
    if isinstance(item, Prose) and not item.text and position:
        item = items[position - 1]  # a display in a paragraph of its own goes on from an unfinished sentence
        return item.text.lower().strip() if isinstance(item, Prose) and item.text[-1:] not in ".!?" else ""
    return item.text.lower().strip() if isinstance(item, Prose) else ""


def _chains(statement: Statement, sides: list[Side], around: Chain) -> Iterator[Chain]:
    starts = [index for index, side in enumerate(sides) if index == 0 or side.relation not in EQUALITIES]
    bold = frozenset(name.name for side in statement.sides if side.term for name in symbols(side.term) if name.bold)
    for start, end in zip(starts, [*starts[1:], len(sides)], strict=True):
        implied, compared = statement.implied and start == 0, len(starts) > 1
        part = tuple(sides[start:end])
        chain = replace(around, sides=part, implied=implied, typed=statement.typed, compared=compared, bold=bold)
        yield replace(chain, previous=sides[start - 1]) if start else chain


def _listed_before(before: str, earlier: list[Line]) -> Chain | None:
    """The value that words have named, if this one goes on with its list."""
    last = next((line for line in earlier[:-3:-1] if isinstance(line, Chain)), None)
    is_listed = last and before in ("", ",", "and", ", and") and last.name and last.place is last.sides[-1].place
    is_same_paragraph = earlier and not (isinstance(earlier[-1], Prose) and earlier[-1].opens)
    return last if is_listed and is_same_paragraph else None


def _named_in_words(sides: list[Side], before: str, earlier: list[Line]) -> list[Side]:
    """In "with step size 0.1" the words stand for the first side, and so they do for the 6 of "eigenvalues 1 and 6"."""
    first, listing = sides[0], _listed_before(before, earlier)
    if first.relation in INEQUALITIES:
        return sides
    if not (before or listing) or not (first.members or (first.term is not None and is_literal(first.term))):
        return sides
    name = next((Symbol(name, label=label) for words, name, label in cues.NAMING_WORDS if words.search(before)), None)
    if listing and (listing.head == _OPTIMUM or (before and listing.head == Symbol("lambda"))):
        name = listing.name
    if name is None or (name == _OPTIMUM and not isinstance(first.term, Array)):
        return sides
    return [replace(first, term=name, alternatives=(), members=(), unread=""), replace(first, relation="="), *sides[1:]]
