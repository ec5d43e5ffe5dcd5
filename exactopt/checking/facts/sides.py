"""The values of one side: one for each way of reading it, at each of the points at which its letters are tried."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product

from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import as_column, entries, is_zero
from exactopt.checking.closeness import Figure, plain_numbers
from exactopt.checking.facts.premises import Premise
from exactopt.checking.facts.swaps import swapped
from exactopt.checking.facts.view import Facts, View
from exactopt.checking.facts.worksheet import NO_BINDINGS, Bindings, Worksheet, variants
from exactopt.checking.literal import Evaluator, Habit, habits_for, height_of_arrays, holds_identity, is_literal
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.roles import INNER_PRODUCT
from exactopt.checking.text.spelling import shown
from exactopt.errors import InputError, ShapeError, Undefined
from exactopt.reading.document import Side
from exactopt.records import record
from exactopt.terms.evaluation import UnknownName
from exactopt.terms.tree import (
    Call,
    Function,
    Group,
    Negation,
    Power,
    Quotient,
    Sum,
    Symbol,
    Term,
    rewrite,
    walk,
)

Points = tuple[Bindings, ...]
NO_POINTS: Points = (NO_BINDINGS,)


@record()
class Worked:
    """`term` is the reading that gave the first of the `figures`."""

    figures: tuple[Figure, ...]
    premises: tuple[Premise, ...]
    term: Term

    @property
    def values(self) -> tuple[Value, ...]:
        return tuple(figure.value for figure in self.figures)


def readings_of(side: Side) -> tuple[Term, ...]:
    return () if side.term is None else (side.term, *side.alternatives)


def worked(
    terms: Sequence[Term], facts: Facts, chain: Chain | None = None, points: Points = NO_POINTS, updating: bool = False
) -> Worked | None:
    """None if a name has no value. If no reading has a value for another cause, raises Undefined."""
    if points is not NO_POINTS:
        return _worked(terms, facts, chain, points, updating)
    key = (tuple(map(id, terms)), chain, updating)
    # The terms are kept beside the answer, so that no others take their identities.
    return facts.once(key, lambda: (terms, _worked(terms, facts, chain, points, updating)))[1]


def _worked(terms: Sequence[Term], facts: Facts, chain: Chain | None, points: Points, updating: bool) -> Worked | None:
    figures, premises, first, failure = [], tuple[Premise, ...](), None, None
    for term, habit in _readings(terms, facts):
        if first is None and (habit.degrees or habit.log_base):
            continue  # another unit or base may excuse a value, but cannot be all that speaks against one
        try:
            value, used = _packed(term, facts, chain, points, habit, updating)
        except UnknownName:
            continue
        except Undefined as error:
            failure = failure or error
            continue
        if first is None:
            first, premises = term, used
        figures.append(Figure(value, plain_numbers(term) * len(points)))
    if failure and first is None:
        raise failure
    return Worked(tuple(figures), premises, first) if first else None


def _readings(terms: Sequence[Term], facts: Facts) -> Iterator[tuple[Term, Habit]]:
    for term in terms:
        yield from product(variants(term, facts), habits_for(term))


def _packed(
    term: Term, facts: Facts, chain: Chain | None, points: Points, habit: Habit, updating: bool
) -> tuple[Value, tuple[Premise, ...]]:
    """A formula's values at all the points make one long vector."""
    if points is NO_POINTS and facts.world.blur is None and is_literal(term) and not _needs_a_size(term):
        return _closed(term, habit), _own_lengths(term, facts)
    sheet = Worksheet(facts, chain, habit, updating)
    if facts.world.view is not View.TRUE and points is NO_POINTS:
        term = _with_parts(term, sheet)
    try:
        values = [as_column(sheet.value(term, point)) for point in points]
    except (ShapeError, TypeError):
        if is_literal(term) or not any(map(_may_go_entrywise, walk(term))):
            raise ShapeError("the sizes of its parts do not fit") from None
        sheet = Worksheet(facts, chain, Habit(entrywise=True), updating)
        values = [as_column(sheet.value(term, point)) for point in points]
    value = values[0] if len(values) == 1 else vector([entry for value in values for entry in entries(value)])
    return value, (*sheet.used, *_own_lengths(term, facts))


def _may_go_entrywise(node: Term) -> bool:
    return isinstance(node, Quotient | Power) or (isinstance(node, Function) and node.name == "sqrt")


def _needs_a_size(term: Term) -> bool:
    return holds_identity(term) and height_of_arrays(term) is None


@lru_cache(maxsize=64)
def _closed(term: Term, habit: Habit) -> Value:
    return as_column(Evaluator(habit=habit, size=height_of_arrays(term))(term))


def _own_lengths(term: Term, facts: Facts) -> tuple[Premise, ...]:
    """Where the author has an inner product of their own, a length may be measured by it."""
    own = facts.formulas(INNER_PRODUCT)[:1]
    return own if own and any(isinstance(node, Function) and node.name == "norm" for node in walk(term)) else ()


def _with_parts(term: Term, sheet: Worksheet) -> Term:
    facts = sheet.facts
    parts = [each for each in facts.departures if each.instead_of is not None and facts.world.adopts(each.known)]
    for part in parts:
        trial = Worksheet(facts, sheet.chain, sheet.habit)
        changed = swapped(term, [(part.instead_of, part.known.written)], trial.value)
        if changed is not term and part.known.chain is not sheet.chain and not is_literal(term):
            sheet.used |= trial.used | {part.known: None}
            term = changed
    return term


def substituted(
    term: Term, facts: Facts, chain: Chain | None, free: Iterable[Symbol] = (), updating: bool = False
) -> Term:
    """The term with its values in the place of its names, for a witness."""
    sheet, kept = Worksheet(facts, chain, updating=updating), set(free)

    def rule(node: Term) -> Term | None:
        if not isinstance(node, Symbol | Call) or is_literal(node) or kept.intersection(walk(node)):
            return None
        with suppress(Undefined, InputError):
            return bracketed(sheet.value(node))
        return None

    return rewrite(term, rule)


def bracketed(value: Value) -> Term:
    term = shown(value)
    return Group(term) if isinstance(term, Negation | Quotient | Sum) else term


def is_nought(value: Value) -> bool:
    return not isinstance(value, Matrix) and is_zero(value)
