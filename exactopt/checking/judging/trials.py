"""Trying each side of a chain on every ground. What comes of it is no verdict yet: that takes the whole document."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import ZERO
from exactopt.checking import grounds
from exactopt.checking.closeness import Figure, distance, equal, size, within
from exactopt.checking.facts.free_letters import points_for
from exactopt.checking.facts.premises import Formula, Premise, Slips, Standing
from exactopt.checking.facts.sides import readings_of, worked
from exactopt.checking.facts.view import AS_WRITTEN, Facts
from exactopt.checking.facts.view import Kind as FactKind
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.grounds.rulings import Link
from exactopt.checking.judging import claims
from exactopt.checking.judging.comparing import Comparison, Match, compared
from exactopt.checking.judging.objecting import may_object
from exactopt.checking.judging.slips import Kind, Slip, is_one_edit_off, slip_in
from exactopt.checking.literal import decimals_in, is_literal
from exactopt.checking.reasons import Reason
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import family_of, name_of
from exactopt.checking.text.roles import is_whole
from exactopt.checking.text.scopes import Scope
from exactopt.errors import InputError, LimitError, Undefined
from exactopt.reading.document import Side
from exactopt.records import record, replace
from exactopt.terms.tree import Array, Call, Number, symbols

_MOST_SOURCES, _MOST_SLIPS = 3, 6
_ROUNDING = fmpq(1, 20)


class Objection(NamedTuple):
    """A ground on which the side differs, with all that this rests on, and the one slip that would explain it."""

    comparison: Comparison
    premises: tuple[Premise, ...]
    slip: Slip | None
    is_one_edit_off: Callable[[], bool] = bool

    @property
    def is_explained(self) -> bool:
        """A sign or a factor of 2 on a whole value fits by chance too often."""
        return self.slip is not None and self.slip.kind is not Kind.WHOLE


@record(eq=False)
class Trial:
    """One side that the author has worked out. It has `agreements`, or `objections`, or a reason to be `unchecked`.

    `slips` are those that it carries on, or its own number if it differs. `true` is what it would be with no slip.
    """

    number: int
    chain: Chain
    side: Side
    scope: Scope
    agreements: tuple[Comparison, ...] = ()
    objections: tuple[Objection, ...] = ()
    unchecked: Reason | Exception | None = None
    slips: Slips = frozenset()
    true: Value = None
    is_rounded: bool = False

    @property
    def comparisons(self) -> tuple[Comparison, ...]:
        return (*self.agreements, *(objection.comparison for objection in self.objections))


def trials_of(chain: Chain, facts: Facts, first_number: int) -> list[Trial]:
    trials: list[Trial] = []
    start = 0
    for position, side in enumerate(chain.sides):
        blank, trial = Trial(first_number + len(trials), chain, side, facts.scope), None
        try:
            if position:
                subject, link = _comparisons(chain, chain.sides[start:position], side, facts)
                if _is_own_formula(chain, position, subject, facts) or _follows_a_label(chain, position, subject):
                    start = position
                else:
                    trial = _trial(blank, subject, link, trials, facts)
                    start = position if _is_approximation(side) and not (trial and trial.agreements) else start
        except (Undefined, InputError) as error:
            is_counted = isinstance(error, LimitError) or claims.is_worked_out(chain, position, facts)
            trial = replace(blank, unchecked=error) if is_counted else None
        if (position or chain.previous) and not (trial and trial.comparisons):
            trial = _ruled(blank, Link(chain, position), trials, facts) or trial
        trials += filter(None, [trial])
    return trials


def _ruled(blank: Trial, link: Link, before: list[Trial], facts: Facts) -> Trial | None:
    ruling = next(filter(None, (ground(link, facts) for ground in grounds.RULING_GROUNDS)), None)
    if ruling is None:
        return None
    blank = replace(blank, side=ruling.side or link.side)
    calculation = Calculation(link.chain, ruling.source or link.source, blank.side, Figure(ZERO), ({},))
    evidence = Evidence(
        ruling.ground,
        (ZERO,),
        ruling.premises,
        ruling.lead,
        lambda: ruling.steps,
        formula=lambda: ruling.expected,
        is_shown=ruling.is_shown,
        instead=ruling.instead,
    )
    if ruling.holds:
        slips = frozenset[int]().union(*(premise.slips for premise in ruling.premises))
        return _agreed(blank, [Comparison(calculation, Match.EXACT, evidence, evidence, slips)], None, before)
    slip = Slip(Kind.REPAIR, ruling.repair, ruling.expected) if ruling.repair else None
    premises = ruling.premises
    if ruling.ground == "algebra" and _may_be_the_slip(calculation.source, link.chain, before, facts):
        premises += (Premise(words="the side before is right", standing=Standing.ASSUMED, needs=0),)
    objection = Objection(Comparison(calculation, Match.DIFFERS, evidence), premises, slip)
    return replace(blank, objections=(objection,), slips=frozenset({blank.number}))


def _may_be_the_slip(source: Side, chain: Chain, before: list[Trial], facts: Facts) -> bool:
    """Two sides that differ do not say which is wrong, unless the first is given, defines a name, or was judged."""
    if source is chain.sides[0] or source not in chain.sides:
        return False
    if any(trial.side is source and trial.comparisons for trial in before):
        return False
    name = chain.name if source is chain.sides[1] else None
    return name is None or bool(facts.rules((family_of(name), None)))


def _comparisons(
    chain: Chain, earlier: Sequence[Side], side: Side, facts: Facts
) -> tuple[list[Comparison], list[Comparison]]:
    """With the first side that has a value, and with the last."""
    read = [source for source in earlier if source.term is not None]
    subject = next(filter(None, (_with(chain, source, side, facts) for source in read[:_MOST_SOURCES])), [])
    later = [
        source for source in read[-_MOST_SOURCES:][::-1] if not subject or source is not subject[0].calculation.source
    ]
    later = [
        source for source in later if not subject or read.index(source) > read.index(subject[0].calculation.source)
    ]
    link = next(
        filter(
            None,
            (_with(chain, source, side, facts) for source in (later if subject or len(read) > _MOST_SOURCES else ())),
        ),
        [],
    )
    return subject, link


def _with(chain: Chain, source: Side, side: Side, facts: Facts) -> list[Comparison]:
    terms = readings_of(side) or ((Array(tuple((member,) for member in side.members)),) if side.members else ())
    if not terms or (points := points_for(chain, source.term, terms[0], facts)) is None:
        return []
    if (written := worked(terms, facts, chain, points) or worked(terms, facts.seen(AS_WRITTEN), chain, points)) is None:
        return []
    calculation, found = Calculation(chain, source, side, written.figures[0], points), list[Comparison]()
    for ground in grounds.GROUNDS if side.term is not None else grounds.FOR_LISTS:
        try:
            if comparison := compared(ground, calculation, written.figures, facts):
                found.append(comparison)
        except Undefined:
            if source.term is not None and is_literal(source.term):
                raise
    return [
        replace(each, own=replace(each.own, premises=(*each.own.premises, *written.premises)))
        if written.premises and not each.is_true
        else each
        for each in found
    ]


def _follows_a_label(chain: Chain, position: int, subject: list[Comparison]) -> bool:
    """In "node 4 = 60 + 70", the words are part of the first side."""
    is_after_a_word = position == 1 and chain.before[-1:].isalpha() and isinstance(chain.head, Number)
    return is_after_a_word and is_whole(chain.head) and not any(each.agrees for each in subject)


def _is_approximation(side: Side) -> bool:
    """With nothing in it that may have been rounded, what follows ≈ is another quantity, such as a Taylor sum."""
    return side.relation == "≈" and not (side.term and is_literal(side.term) and decimals_in(side.term))


def _is_own_formula(chain: Chain, position: int, subject: list[Comparison], facts: Facts) -> bool:
    """What the author defines outranks the textbook: a name's own formula stands, if the result follows from it."""
    side = chain.sides[position]
    if not subject or not subject[0].calculation.is_named or any(each.agrees for each in subject):
        return False
    if (
        side.term is None
        or is_literal(side.term)
        or any(each.calculation.is_symbolic and each.own.ground == "method" for each in subject)
        or any(each.own.ground == "derivative" and not each.own.only_confirms for each in subject)
    ):
        return False
    following = next(
        (later for later in chain.sides[position + 1 :] if later.term is not None and is_literal(later.term)), None
    )
    if following and not any(each.match <= Match.NEAR for each in _with(chain, side, following, facts)):
        return not any(each.agrees for each in _with(chain, chain.sides[0], following, facts))
    has_matrix = any(name.name in ("B", "H") for name in symbols(side.term))
    is_move = chain.name is None or facts.run is None or (facts.run.is_a_move(chain) and not has_matrix)
    slips = (slip_in(each, facts) for each in subject if _is_by_a_named_method(each.own))
    return is_move or not any(
        slip and slip.kind is Kind.KNOWN and chain.name and chain.name.index is not None for slip in slips
    )


def _is_by_a_named_method(evidence: Evidence) -> bool:
    is_stated = all(premise.standing in (Standing.STATED, Standing.SUPPLIED) for premise in evidence.premises)
    return evidence.ground == "method" and is_stated and not evidence.only_confirms


def _trial(
    blank: Trial, subject: list[Comparison], link: list[Comparison], before: list[Trial], facts: Facts
) -> Trial | None:
    chain, position = blank.chain, blank.chain.sides.index(blank.side)
    true = next(
        (
            each.true.values[0]
            for each in subject
            if each.true and each.match < Match.OTHER_SHAPE and not each.own.only_confirms
        ),
        None,
    )
    objecting = [each for each in (*link, *subject) if each.match is Match.DIFFERS and may_object(each, before, facts)]
    if any(each.own.only_confirms and each.own.ground == "derivative" for each in subject) and isinstance(
        chain.head, Call
    ):
        objecting = [each for each in objecting if each.own.ground != "method"]
    agreeing = [
        each for each in (*subject, *link) if each.agrees and not (each.own.yields and objecting and not each.slips)
    ]
    if agreeing:
        return _agreed(blank, agreeing, true, before) if claims.says_something(chain, position, agreeing) else None
    if any(each.match is Match.NEAR for each in (*link, *subject)):
        # Plain arithmetic has had its own rounding allowed for, whatever happened on the way to it.
        objecting = [each for each in objecting if each in link and each.own.ground == "arithmetic"]
    if objections := tuple(_objections(objecting, facts)):
        return replace(blank, objections=objections, slips=frozenset({blank.number}), true=true)
    reason = claims.why_unchecked(chain, position, [*link, *subject], before, facts)
    return reason and replace(blank, unchecked=reason, true=true if reason is Reason.NEAR else None)


def _agreed(blank: Trial, agreeing: list[Comparison], true: Value, before: list[Trial]) -> Trial:
    def slips_of(comparison: Comparison) -> Slips:
        source = next((trial for trial in before if trial.side is comparison.calculation.source), None)
        return comparison.slips | (source.slips if source else frozenset())

    best = min(
        agreeing,
        key=lambda each: (
            bool(slips_of(each)),
            not each.is_true or each.calculation.source is not agreeing[0].calculation.source,
            each.match,
        ),
    )
    source = next((trial for trial in before if trial.side is best.calculation.source), None)
    slips = frozenset(sorted(slips_of(best))[-_MOST_SLIPS:])
    if best.is_true and not slips:
        found = source.true if source and source.true is not None else best.own.values[0]
        # Arithmetic on rounded numbers does not change what the first side truly is.
        is_rounded_on = any(
            each.match is Match.ROUNDED and each.true and each.true.values[0] is true for each in agreeing
        )
        true = true if is_rounded_on and within(found, true, _ROUNDING) else found
    elif true is None:
        true = source.true if source and source.true is not None else (best.true or best.own).values[0]
    is_rounded = best.match is Match.ROUNDED or bool(source and source.is_rounded)
    if not best.is_true and not slips:
        # It follows from a rounded value, or from one that the author chose.
        is_close = distance(true, best.own.values[0]) <= float(_ROUNDING) * max(1, float(size(true)))
        true, is_rounded = (
            (true, is_rounded or not equal(true, best.own.values[0])) if is_close else (best.own.values[0], is_rounded)
        )
    ordered = (best, *(each for each in agreeing if each is not best))
    return replace(blank, agreements=ordered, slips=slips, true=true, is_rounded=is_rounded)


def _fits_an_earlier_function(comparison: Comparison, facts: Facts) -> bool:
    """Where a name has stood for several functions, the author may have gone back to one of them."""
    calculation = comparison.calculation
    for formula in (each for each in comparison.own.premises if isinstance(each, Formula) and each.scope):
        earlier = facts.log.before(facts.scope, FactKind.FORMULAS, formula.derivative.function)
        ends = [
            later.position for (later, _), (scope, _) in pairwise(earlier) if scope.exercise == facts.scope.exercise
        ]
        with suppress(Undefined, InputError):
            found = (_with(calculation.chain, calculation.source, calculation.side, facts.at(end)) for end in ends)
            if any(
                each.agrees and not each.slips
                for comparisons in found
                for each in comparisons
                if _is_by_a_function(each, formula)
            ):
                return True
    return False


def _is_by_a_function(comparison: Comparison, other_than: Formula) -> bool:
    used = [each for each in comparison.own.premises if isinstance(each, Formula)]
    return bool(used) and other_than not in used


def _objections(objecting: list[Comparison], facts: Facts) -> Iterator[Objection]:
    rule = next((each.own for each in objecting if each.own.ground == "rule"), None)
    for comparison in objecting:
        calculation, premises = comparison.calculation, comparison.own.premises
        if (
            rule
            and comparison.own.ground == "method"
            and comparison.own.values[0] != rule.values[0]
            and claims.is_near(rule, facts)
        ):
            continue
        if _fits_an_earlier_function(comparison, facts):
            continue
        sides = calculation.chain.sides
        if any(side.term is None for side in sides[sides.index(calculation.source) : sides.index(calculation.side)]):
            premises += (
                Premise(words="the side that could not be read equals both", standing=Standing.ASSUMED, needs=0),
            )
        slip = slip_in(comparison, facts)
        # A link between formulas may rest on a hypothesis that was not read.
        is_between_formulas = calculation.is_symbolic and name_of(calculation.source.term) is None
        if not is_between_formulas or (slip and slip.kind is Kind.REPAIR):
            distinct = tuple({premise.identity: premise for premise in premises}.values())
            yield Objection(comparison, distinct, slip, partial(is_one_edit_off, comparison, replace(facts)))
