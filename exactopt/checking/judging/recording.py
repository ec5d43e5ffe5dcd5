"""What a chain adds to the facts, once it has been tried."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import as_column, entries, is_zero, shape
from exactopt.arithmetic.scalars import to_ball
from exactopt.checking.closeness import (
    Figure,
    distance,
    equal,
    has_many_digits,
    hull,
    is_short_decimal,
    last_place,
    within,
)
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Departure, Known, Point, Premise, Rule, Scaling, Standing
from exactopt.checking.facts.sides import readings_of, worked
from exactopt.checking.facts.swaps import patched
from exactopt.checking.facts.view import AS_WRITTEN, Entry, Facts, Habits, Kind
from exactopt.checking.facts.worksheet import Worksheet, call_key, is_at_variables, is_function, resolved
from exactopt.checking.judging.equations import equations_from
from exactopt.checking.judging.formulas import formulas_from
from exactopt.checking.judging.hypotheses import hypotheses_from
from exactopt.checking.judging.roundings import roundings_in
from exactopt.checking.judging.trials import Trial
from exactopt.checking.literal import is_literal
from exactopt.checking.runs.options import Slot
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import derivative_of, family_of, name_of
from exactopt.checking.text.roles import Role, role_of
from exactopt.checking.text.spelling import exact_text
from exactopt.errors import InputError, Undefined
from exactopt.records import replace
from exactopt.terms.tree import Array, Call, Symbol, as_integer

_MOST_DEPARTURES, _MOST_PARTS, _HIDDEN_PLACES = 8, 3, 3
_PLAIN_FACTORS = (fmpq(1, 2), fmpq(2))
_ONLY_ROUNDED = fmpq(1, 1000)
_LAST_MATRIX = Symbol("the matrix")


def facts_from(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    yield from formulas_from(chain, trials, facts)
    yield from equations_from(chain, trials, facts)
    yield from hypotheses_from(chain, trials, facts)
    known = _known(chain, trials, facts) if role_of(chain) not in (Role.EQUATION, Role.RULE) else None
    if any(trial.slips or trial.is_rounded for trial in trials) or known:
        yield from _habits(known, trials, facts)
    is_similar = isinstance(chain.head, Array) and chain.sides[0].relation == "other"
    if is_similar and chain.previous and isinstance(chain.previous.term, Symbol):
        # After H ∼ […], H may be either matrix.
        yield Entry(Kind.VALUE, chain.previous.term, None)
    if known is None:
        yield from _withdrawn(chain, facts)
        return
    yield from _named(chain, known, facts)
    yield from _of_the_run(chain, known, trials, facts)
    yield from _at_a_point(chain, known, facts)
    yield from _scaled(chain, known, trials)
    if isinstance(known.written, Matrix) and known.written.shape[0] == known.written.shape[1]:
        # A matrix that stands alone after an arrow has been through row operations.
        is_reduced = len(chain.sides) == 1 and (chain.implied or chain.sides[0].relation == "other")
        yield Entry(Kind.VALUE, _LAST_MATRIX, None if is_reduced else known)
        yield Entry(Kind.MATRIX, None, Rule(chain=chain, scope=facts.scope, name=_LAST_MATRIX, body=_LAST_MATRIX))


def _known(chain: Chain, trials: list[Trial], facts: Facts) -> Known | None:
    """The value with which the chain ends."""
    sides = [
        side for side in chain.sides if side.term is None or is_literal(side.term) or not isinstance(side.term, Symbol)
    ]
    side = sides[-1] if sides and (sides[-1] is not chain.sides[0] or len(chain.sides) == 1) else None
    if side is None or side.term is None:
        return None
    trial = next((trial for trial in trials if trial.side is side), None)
    if not is_literal(side.term) and not (chain.name and as_integer(chain.name.index) is not None):
        return None
    try:
        true = worked(readings_of(side), facts, chain)
        own = true if true and not true.premises else worked(readings_of(side), facts.seen(AS_WRITTEN), chain)
    except (Undefined, InputError):
        return None
    if true is None or own is None or (trial and trial.comparisons and trial.comparisons[0].calculation.is_symbolic):
        return None
    figure = (
        trial.comparisons[0].calculation.written if trial and trial.comparisons and not own.premises else own.figures[0]
    )
    if trial is None and _is_equation(chain):
        return None
    slips = trial.slips if trial else frozenset[int]().union(*(premise.slips for premise in own.premises))
    value = true.values[0] if trial is None or trial.true is None else as_column(trial.true)
    written = figure.value if shape(figure.value) == shape(value) or not is_zero(figure.value) else value * figure.value
    meant = as_column(trial.agreements[0].own.values[0]) if trial and trial.agreements else written
    if shape(value) != shape(written) or (
        not slips and not within(written, value, fmpq(1, 5)) and not is_zero(written)
    ):
        value = meant if shape(meant) == shape(written) else written
    meant = meant if shape(meant) == shape(written) else written
    name = chain.name
    return Known(
        chain=chain,
        side=side,
        scope=facts.scope,
        slips=slips,
        written=written,
        true=value,
        meant=meant,
        blurred=_blurred(replace(figure, value=written), meant, trial),
        trial=trial.number if trial else None,
        given=not any(trial.comparisons for trial in trials),
        lasting=isinstance(written, Matrix) and name is not None and name in letters.LASTING and not trials,
        reused=name is not None
        and (old := facts.value(name)) is not None
        and old.scope is not None
        and old.scope.example == facts.scope.example
        and not equal(old.written, written),
    )


def _is_equation(chain: Chain) -> bool:
    """x = 2y = 0 and ∇f = 0 give no value to their first side."""
    head = chain.head
    is_derivative = isinstance(head, Symbol) and derivative_of(head).order > 0 and head.index is None
    return (is_derivative or isinstance(head, Call)) and chain.stated is not None and is_zero(chain.stated)


def _blurred(figure: Figure, meant: Value, trial: Trial | None) -> Value:
    """The author may know more digits of a decimal than they wrote."""
    # A table is mostly a program's output, whose hidden digits need not be ours.
    is_loose = trial and trial.is_rounded and (trial.chain.column or _shows_no_more_digits(figure, meant))
    if trial and trial.agreements and not is_loose:
        return None if equal(figure.value, meant) else hull([figure.value, meant])
    blurred = None
    for place, number in enumerate(figure.numbers if len(figure.numbers) == len(entries(figure.value)) else ()):
        if number and has_many_digits(number):
            ball = to_ball(entries(figure.value)[place]) + last_place(number)
            blurred = patched(figure.value if blurred is None else blurred, place, ball)
    return blurred


def _shows_no_more_digits(figure: Figure, meant: Value) -> bool:
    """Whether our own value comes from numbers that were rounded just as far."""
    places = [number.place for number in figure.numbers if number and number.place and number.place < 0]
    return bool(places) and distance(figure.value, meant) < 10.0 ** (max(min(places), -200) - _HIDDEN_PLACES)


def _habits(known: Known | None, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    old = facts.habits
    is_loose = (
        known is not None
        and known.blurred is not None
        and (bool(trials) or bool(facts.run and known.chain not in facts.run.survey.in_opening))
    )
    rounds = old.rounds or is_loose or any(trial.is_rounded for trial in trials)
    fractions = old.keeps_fractions or (known is not None and not is_short_decimal(known.written))
    departs = old.departs or rounds or any(trial.slips for trial in trials)
    if (new := Habits(rounds, fractions, departs)) != old:
        yield Entry(Kind.HABITS, None, new)
    if known and (not is_loose or (trials and trials[-1].agreements)):
        yield from roundings_in(known, trials, facts)


def _withdrawn(chain: Chain, facts: Facts) -> Iterator[Entry]:
    """A letter that gets a formula, a list or something unread loses its value."""
    if role_of(chain) is not Role.RULE:
        for name in chain.names:
            yield Entry(Kind.VALUE, name, None)
    last = chain.sides[-1].term
    if isinstance(last, Array) and len(last.rows) == len(last.rows[0]) > 1 and name_of(chain.head):
        yield Entry(Kind.MATRIX, None, Rule(chain=chain, scope=facts.scope, name=_LAST_MATRIX, body=last))


def _part(known: Known, place: int) -> Known:
    parts = {
        field: entries(value)[place]
        for field in ("written", "true", "meant", "blurred")
        if (value := getattr(known, field)) is not None
    }
    return replace(known, **parts)


def _named(chain: Chain, known: Known, facts: Facts) -> Iterator[Entry]:
    names = chain.names
    if len(names) > 1:
        parts = (
            [(name, _part(known, place)) for place, name in enumerate(names)]
            if len(names) == len(entries(known.written))
            else []
        )
    else:
        others = (side.term for side in chain.sides[1:] if isinstance(side.term, Symbol) and not is_literal(side.term))
        twins = [name for name in others if not (old := facts.value(name)) or not equal(old.written, known.written)]
        parts = [(name, known) for name in (*names, *twins)]
    for name, value in parts:
        yield Entry(Kind.VALUE, name, value)
        if name.entry is None and name.label in (*letters.LATEST, *letters.NEXT, "*" * (name.name in letters.STEPS)):
            yield Entry(Kind.LATEST, family_of(name), value)
    if isinstance(chain.column, Symbol) and not letters.running_index(chain.column.index):
        # A heading w₂ for a coordinate does not displace the iterate w₂.
        old = facts.value(chain.column)
        if not old or shape(old.written) == shape(known.written):
            yield Entry(Kind.VALUE, chain.column, known)
    head = chain.head
    if isinstance(head, Call) and is_function(head.function, facts):
        found, formulas = resolved(head.function, facts), facts.formulas(resolved(head.function, facts).function)
        if not (formulas and is_at_variables(head, formulas[0])):
            with suppress(Undefined, InputError):
                sheet = Worksheet(facts.seen(AS_WRITTEN), chain)
                at = vector([entry for argument in head.arguments for entry in entries(sheet.value(argument))])
                yield Entry(Kind.VALUE, call_key(found, at), known)
                if found.order and found.function == facts.objective and is_literal(Array((head.arguments,))):
                    yield _point(
                        replace(known, written=at, true=at, meant=at, blurred=None, slips=frozenset(), trial=None)
                    )
    elif (letter := name_of(head)) and (found := resolved(letter, facts)).order and facts.point and known.slips:
        yield Entry(Kind.VALUE, call_key(found, facts.point.known.written), known)


def _of_the_run(chain: Chain, known: Known, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    run, departures = facts.run, facts.departures
    is_root = any(trial.number in known.slips for trial in trials)
    places = run.placing.places.get(chain, []) if run and len(chain.sides) > 1 and run.placing else []
    for slot, sign, floating in places:
        ours = (
            known
            if sign > 0
            else replace(known, written=-known.written, true=-known.true, meant=-known.meant, blurred=None)
        )
        yield Entry(Kind.VALUE, slot, ours)
        if not floating and not known.slips:
            departures = tuple(each for each in departures if each.key != slot or each.known.slips)
        if len(departures) < _MOST_DEPARTURES and (is_root or (not floating and _is_chosen(slot, ours, facts))):
            departures = (*(each for each in departures if each.key != slot), Departure(slot, ours))
    head = chain.head
    is_part = head is not None and not places and not name_of(head) and not is_literal(head) and not chain.column
    if (
        is_part
        and (expected := _expected(trials)) is not None
        and not is_zero(expected)
        and not equal(expected, known.written)
    ):
        kept = [each for each in departures if each.instead_of is not None][-_MOST_PARTS + 1 :]
        departures = (
            *(each for each in departures if each.instead_of is None),
            *kept,
            Departure(chain, known, expected),
        )
    if departures != facts.departures:
        yield Entry(Kind.DEPARTURES, None, departures)


def _expected(trials: list[Trial]) -> Value | None:
    """What the chain's first side comes to on the author's values."""
    found = (each for trial in trials for each in trial.comparisons if each.calculation.source is trial.chain.sides[0])
    return next((as_column(each.own.values[0]) for each in found), None)


def _scaled(chain: Chain, known: Known, trials: list[Trial]) -> Iterator[Entry]:
    is_root = isinstance(known.written, fmpq) and any(trial.number in known.slips for trial in trials)
    if is_root and isinstance(chain.head, Call) and (expected := _expected(trials)) is not None:
        factors = (each for each in _PLAIN_FACTORS if equal(expected * each, known.written))
        yield from (Entry(Kind.SCALING, chain.head.function, Scaling(known, each)) for each in factors)


def _is_chosen(slot: Slot, known: Known, facts: Facts) -> bool:
    """Whether the author has set a value of their own, by a rule, a formula or their say-so."""
    rerun = facts.run.rerun(facts) if facts.run and not known.slips and slot.name != "f" else None
    found = rerun.result(slot) if rerun else None
    if found is None or equal(found.value, known.true) or is_zero(known.true):
        return False
    return known.blurred is None or not within(known.true, found.value, _ONLY_ROUNDED)


def _at_a_point(chain: Chain, known: Known, facts: Facts) -> Iterator[Entry]:
    formulas = facts.formulas(facts.objective) if facts.objective else ()
    own = formulas[0].coordinates if formulas else ()
    iterates = {*letters.ITERATES[:2], *(name.name for name in (formulas[0].arguments[:1] if formulas else ()))}
    names, is_vector = chain.names, isinstance(known.written, Matrix) and known.written.shape[1] == 1
    is_called = cues.AT_A_POINT.search(chain.before) and (is_vector or (len(own) == 1 and not names))
    is_called = is_called and not any(resolved(name, facts).order for name in names)
    if (is_called and (names or len(chain.sides) == 1)) or (
        names and names[0].name in iterates and (is_vector or len(own) <= 1)
    ):
        if not names or names[0].entry is None:
            yield _point(known)
        if not names and len(own) > 1:
            # "At (0, 0)" ends the values that x and y had.
            yield from (Entry(Kind.VALUE, each, None) for each in own)
    elif chain.name and len(own) > 1 and not is_vector:
        yield from _by_coordinates(chain.name, known, own, facts)


def _by_coordinates(name: Symbol, known: Known, own: tuple[Symbol, ...], facts: Facts) -> Iterator[Entry]:
    """The point is named once its last coordinate is."""
    if name.entry is not None:
        spelt = [tuple(replace(name, entry=each.index) for each in functions.numbered("x", len(own)))]
    else:
        indexed = tuple(replace(each, index=name.index) for each in own if each.index is None)
        spelt = [*functions.spellings(own, [name]), *[indexed] * (len(indexed) == len(own))]
    for names in (names for names in spelt if name in names):
        parts = [known if each == name else facts.value(each) for each in names]
        found = [part for part in parts if part and not isinstance(part.written, Matrix)]
        if len(found) < len(names):
            yield Entry(Kind.POINT, None, None)
            return
        values = {field: vector([getattr(part, field) for part in found]) for field in ("written", "true", "meant")}
        slips = frozenset[int]().union(*(part.slips for part in found))
        words = f"the point is {exact_text(values['written'])}"
        yield _point(replace(known, **values, blurred=None, slips=slips, words=words))
        return


def _point(known: Known) -> Entry:
    words = "this is taken at the point that was named last"
    return Entry(Kind.POINT, None, Point(known, Premise(words=words, scope=known.scope, standing=Standing.ASSUMED)))
