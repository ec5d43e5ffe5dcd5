"""The scalar equations in scope, and how the work has gone so far."""

from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache

from exactopt.algebra.polynomials import Polynomial, polynomials_of
from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries, is_exact
from exactopt.checking.facts.premises import Known, Premise
from exactopt.checking.facts.view import Facts, Kind, World
from exactopt.checking.text import cues, equation_cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.records import record, replace
from exactopt.terms.tree import Call, Symbol, as_integer
from exactopt.terms.values import value_term

PROGRESS, SOLVED = "progress", "solved"
_OF_THE_SOLUTION = (*letters.LAGRANGIANS, "lambda", "mu")
# Words of this length have been cut short, perhaps inside the first.
_CUT = 80
_LAST_WORDS, _LIST_WORDS, _MOST_CASES = 40, 6, 6


class Origin(Enum):
    GIVEN = auto()  # written down, and follows from nothing that we know
    CONSTRAINT = auto()
    DERIVED = auto()
    VALUE = auto()
    # The rest are tacit: nobody has written them as equations.
    SLOPE = auto()  # a derivative that the author has worked out is zero
    STATIONARY = auto()
    SLACKNESS = auto()


TACIT = (Origin.SLOPE, Origin.STATIONARY, Origin.SLACKNESS)


@record(eq=False)
class Row:
    """The polynomial is zero. If it has a slip that one edit repairs, `mended` is the equation that was meant."""

    polynomial: Polynomial
    premise: Premise
    origin: Origin
    mended: "Row | None" = None

    @property
    def letters(self) -> frozenset[Symbol]:
        return self.polynomial.letters

    @property
    def position(self) -> int:
        return self.premise.scope.position if self.premise.scope else 0


class Mood(Enum):
    """What the words before a statement make of it."""

    CONSTRAINT = auto()
    SUPPOSED = auto()
    ADDED = auto()
    PLAIN = auto()
    CONCLUDED = auto()


@record()
class Progress:
    """The last statement that was more than a mention, and whether it `followed` from equations.

    The `mood` is that of the last `mention` or other statement.
    `idle` counts the statements since an equation or a solved value. `barrier` is the position of the last one that may
    have changed the subject, and `sign` that of the last comparison with zero.
    """

    chain: Chain | None = None
    mood: Mood = Mood.PLAIN
    mention: Chain | None = None
    followed: bool = False
    idle: int = 0
    barrier: int = 0
    sign: int = 0

    def is_in_sentence(self, chain: Chain) -> bool:
        return self.mention is not None and self.mention.sentence_number == chain.sentence_number


def progress_in(facts: Facts) -> Progress:
    return facts.inherited(Kind.EQUATIONS, (PROGRESS, facts.scope.example)) or Progress()


@lru_cache(maxsize=1)
def goes_on(chain: Chain) -> bool:
    """Whether nothing but a comma, "and" or "or" stands before it."""
    return not chain.implied and bool(equation_cues.JOINING.match(chain.before))


def has_plain_words(chain: Chain) -> bool:
    """The words before a list speak for all of it."""
    if goes_on(chain) and not equation_cues.is_plain(" ".join(chain.sentence.split()[-_LIST_WORDS:])):
        return False
    return equation_cues.is_plain(cues.SENTENCE_END.split(chain.before)[-1].split(" ", len(chain.before) // _CUT)[-1])


def is_below(above: Chain, chain: Chain) -> bool:
    """Whether it starts on the line on which the other ends, or on the next."""
    return chain.place.source is above.place.source and 0 <= chain.place.line - above.sides[-1].place.end_line <= 1


def mood_of(chain: Chain, facts: Facts) -> Mood:
    last = progress_in(facts)
    is_one_sentence = last.is_in_sentence(chain)
    if chain.implied:
        return Mood.CONSTRAINT if last.mood is Mood.CONSTRAINT and chain.compared else Mood.CONCLUDED
    if goes_on(chain):
        return last.mood if is_one_sentence or _is_next_row(chain, last) else Mood.PLAIN
    if last.followed and is_one_sentence and equation_cues.ALONG_WITH.match(chain.before):
        return last.mood
    return Mood.CONSTRAINT if _is_confining(chain) else _mood_of_words(chain.before)


@lru_cache(maxsize=256)
def _mood_of_words(before: str) -> Mood:
    words = cues.SENTENCE_END.split(before)[-1]
    if equation_cues.SUBJECT_TO.search(before):
        return Mood.CONSTRAINT
    if cues.CASE.match(words) and len(words.split()) < 3:
        return Mood.SUPPOSED
    if equation_cues.GOING_ON.search(words):
        return Mood.CONCLUDED
    if any(cue.search(words) for cue in (cues.SUPPOSING, cues.GIVING, cues.TRYING, cues.DEMAND)):
        return Mood.SUPPOSED
    if equation_cues.ADDING.search(words[-_LAST_WORDS:]):
        return Mood.ADDED
    concluding = [*equation_cues.CONCLUDING.finditer(words)]
    if equation_cues.AT.search(words[concluding[-1].end() if concluding else 0 :]):
        return Mood.ADDED
    return Mood.CONCLUDED if concluding and not equation_cues.LISTING.search(words) else Mood.PLAIN


def _is_next_row(chain: Chain, last: Progress) -> bool:
    """Whether the words before a display still speak of this row of it."""
    above = last.mention
    if above is None or not equation_cues.JOINING.match(above.after) or not is_below(above, chain):
        return False
    if last.mood is Mood.CONSTRAINT:
        names = (name for side in chain.sides if side.term for name in letters.names_in(side.term))
        is_work = any(name.name in _OF_THE_SOLUTION or letters.derivative_of(name).order for name in names)
        return not is_work and not cues.SENTENCE_END.search(above.after)
    return last.mood is Mood.CONCLUDED or (above.gives_value and bool(above.names))


def _is_confining(chain: Chain) -> bool:
    is_lagrangian = isinstance(chain.head, Call) and letters.is_lagrangian(chain.head.function)
    is_cued = not (chain.names or is_lagrangian) and equation_cues.CONFINING.search(chain.before)
    return bool(is_cued and equation_cues.OPTIMISING.search(chain.sentence)) and not equation_cues.CONCLUDING.search(
        chain.sentence
    )


def rows_key(facts: Facts, depth: int) -> tuple[object, ...]:
    return facts.scope.example, facts.scope.cases[:depth]


def own_rows(facts: Facts, depth: int) -> tuple[Row, ...]:
    """Those that were written in the case at this depth, and in none inside it."""
    return facts.inherited(Kind.EQUATIONS, rows_key(facts, depth)) or ()


def written_rows(facts: Facts) -> list[Row]:
    """The latest first."""
    depths = range(len(facts.scope.cases) + 1)
    rows = (row for depth in sorted({*depths[:2], *depths[-_MOST_CASES:]}) for row in own_rows(facts, depth))
    return sorted(rows, key=lambda row: -row.position)


def last_solved(letter: Symbol, facts: Facts) -> int:
    """Where it last got a value or a list of them, in whatever case."""
    entries = facts.log.before(facts.scope, Kind.EQUATIONS, (SOLVED, facts.scope.example, letter))
    known = known_value(letter, facts)
    return max(entries[0][0].position if entries else 0, known.scope.position if known and known.scope else 0)


def known_value(letter: Symbol, facts: Facts) -> Known | None:
    """The value that an unknown was given last, with a star or without, or as an entry of its vector."""
    spelt = (letter, replace(letter, label="*"), replace(letter, accent="bar"))
    found = [known for name in spelt if (known := facts.value(name)) and not isinstance(known.true, Matrix)]
    if (place := as_integer(letter.index)) and letter.name in letters.ITERATES:
        wholes = (facts.value(replace(name, index=None)) for name in spelt)
        found += [_entry(whole, place - 1) for whole in wholes if whole and 1 < len(entries(whole.true)) >= place > 0]
    return max(found, key=lambda known: known.scope.position if known.scope else 0, default=None)


def _entry(whole: Known, place: int) -> Known:
    written, true, meant = (entries(value)[place] for value in (whole.written, whole.true, whole.meant))
    return replace(whole, written=written, true=true, meant=meant, blurred=None)


def value_rows(names: Iterable[Symbol], facts: Facts, world: World) -> list[Row]:
    """The latest first."""
    rows = []
    for name in sorted(names, key=repr):
        if known := known_value(name, facts):
            value: Value = world.value_of(known)
            value = value if is_exact(value) else known.written
            premise = known if world.adopts(known) or not known.slips else replace(known, slips=frozenset())
            polynomials = polynomials_of(name, value_term(value)) if is_exact(value) else None
            rows += [Row(each, premise, Origin.VALUE) for each in polynomials or ()]
    return sorted(rows, key=lambda row: -row.position)
