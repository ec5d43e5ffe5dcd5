"""A quantity in a run of the method, rerun with the author's values."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from flint import fmpq

from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import entries, shape
from exactopt.checking.closeness import equal, stands_for
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.sides import bracketed, substituted, worked
from exactopt.checking.facts.view import TRUTH, Facts
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.runs import choices
from exactopt.checking.runs.options import INEXACT, Slot
from exactopt.checking.runs.placing import Placed
from exactopt.checking.runs.rerun import Computed, Rerun
from exactopt.checking.runs.run import Run
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import Derivative, derivative_of, family_of
from exactopt.checking.text.spelling import readable
from exactopt.errors import Undefined
from exactopt.methods.directions.updates import MATRIX, RESET_MATRIX, UPDATES
from exactopt.methods.events import Let
from exactopt.methods.formulas import renamed
from exactopt.methods.registry import METHODS
from exactopt.records import replace
from exactopt.terms.tree import Call, Group, Negation, Symbol, Term, as_integer, integer, rewrite

_UNSHOWN_STEPS = 2
# The golden ratio as people round it.
_ROUNDED_RATIO = {
    "u": ("hi[k] - 0.618*(hi[k] - lo[k])", "hi[k] - (hi[k] - lo[k])/1.618", "v[k-1]"),
    "v": ("lo[k] + 0.618*(hi[k] - lo[k])", "lo[k] + (hi[k] - lo[k])/1.618", "u[k-1]"),
}


def method(calculation: Calculation, facts: Facts) -> Evidence | None:
    chain, run = calculation.chain, facts.run
    if run is None or calculation.source is not chain.sides[0]:
        return None
    if calculation.is_symbolic:
        return _line_function(calculation, facts, run)
    places = run.placing.places.get(chain) if run.placing else None
    rerun = run.rerun(facts) if places else None
    if not places or rerun is None:
        return None if places else _lone_update(calculation, facts, run)
    placed, slot = places[0], places[0].slot
    found = rerun.result(slot)
    if (
        found is None
        or found.free
        or _is_given(slot, found, run)
        or _would_fit_anyway(slot, found, rerun, facts)
        or (slot.name == "f" and not rerun.reading.goal.has_level)
    ):
        return None

    def authors(value: Value) -> Value:
        return placed.signed(value if slot.entry is None else entries(value)[slot.entry])

    def others(texts: dict[str, str]) -> Iterator[tuple[str, Value]]:
        values = ((words, rerun.by_formula(found.step, text)) for words, text in texts.items())
        return ((words, authors(value)) for words, value in values if value is not None)

    def for_every_side() -> tuple[list[Value], list[Premise], bool]:
        texts = {text: text for text in (*_equivalents(slot, found, facts, run), *_resets(slot, facts, run))}
        meaning = _meaning(calculation, placed, found, facts, run)
        is_weak = found.open or found.at_rest or _is_unsure(calculation, placed, facts, rerun)
        return [value for _, value in others(texts)], meaning, is_weak

    def rivals() -> Iterator[Value]:
        yield from run.rival_values(chain)
        # Where the method is only our guess, another method's formula is no mistake.
        if rerun.reading.standing("method") is Standing.ASSUMED:
            by_others = {words: text for words, text in dict(found.formula.mistakes).items() if cues.methods_in(words)}
            yield from (each for _, each in others(by_others))

    def mistakes() -> Iterator[tuple[str, Value]]:
        yield from _failed_test(calculation, slot, rerun)
        yield from ((f"this is what {words} gives", value) for words, value in others(dict(found.formula.mistakes)))

    equivalents, meaning, is_weak = facts.once(("method", chain), for_every_side)
    value, written = placed.signed(found.value), calculation.written
    differs = not stands_for(written, value)
    is_rewritten = differs and any(stands_for(written, each) for each in equivalents)
    premises = facts.once(("method", chain, is_rewritten), lambda: run.premises(slot, found, facts, is_rewritten))
    return Evidence(
        "method",
        (value, *equivalents),
        (*premises, *meaning),
        found.formula.about,
        working=lambda: _working(found, rerun, placed.sign) if slot.entry is None else (),
        mistakes=mistakes,
        only_confirms=is_weak or (differs and any(stands_for(written, each) for each in rivals())),
        yields=placed.floating and facts.point is not None and slot.name in ("g", "B", "f", "hessian"),
    )


def _would_fit_anyway(slot: Slot, found: Computed, rerun: Rerun, facts: Facts) -> bool:
    """At rest any step will do. That excuses one after a slip, and confirms none."""
    if slot.name == "alpha":
        return found.at_rest and not any(each.known.slips for each in facts.departures)
    return slot.name == "x" and slot.k > 0 and choices.fits_any_iterate(rerun, slot.k - 1)


def _is_given(slot: Slot, found: Computed, run: Run) -> bool:
    """The start, the first radius and the first matrix are the exercise's to state."""
    assert run.reading is not None
    is_start = found.formula.term is None and slot.name != "alpha" and not found.at_rest
    return is_start and run.reading.standing("start") is not Standing.SUPPLIED


def _equivalents(slot: Slot, found: Computed, facts: Facts, run: Run) -> list[str]:
    """Formulas that agree on a right run may part after a slip, and the author may have used any of them."""
    truth = run.rerun(facts.seen(TRUTH)) if facts.world is not TRUTH else None
    true = truth.result(slot._replace(entry=None)) if truth else None
    if truth is None or true is None:
        return []
    values = ((text, truth.by_formula(true.step, text)) for text in found.formula.equivalents)
    return [
        *(text for text, value in values if value is not None and equal(value, true.value)),
        *_ROUNDED_RATIO.get(slot.name, ()),
    ]


def _resets(slot: Slot, facts: Facts, run: Run) -> list[str]:
    """A matrix that is reset has two values under one index."""
    truth = run.rerun(facts.seen(TRUTH)) if slot.name in MATRIX.values() else None
    events = truth.events[slot.k] if truth and slot.k < len(truth.events) else []
    formulas = (event.formula for event in events if isinstance(event, Let))
    return [formula.right_side for formula in formulas if formula in RESET_MATRIX.values()]


def _meaning(calculation: Calculation, placed: Placed, found: Computed, facts: Facts, run: Run) -> list[Premise]:
    """That the name means this quantity. A first step tells little, since most methods share it."""
    reading, name = run.reading, calculation.chain.name
    assert reading is not None
    if reading.is_supplied or (name is None and not calculation.chain.names):
        return []
    family = family_of(name) if name else None
    standing = Standing.DOUBTED if run.is_doubted(facts) else reading.standing(family)
    is_scalar = shape(found.value) == (1, 1) and placed.slot.name not in ("x", "p", "g")
    if is_scalar and standing is Standing.STATED:
        return []
    words = f"{readable(replace(name, index=None, entry=None)) if name else 'the pair'} is {found.formula.about}"
    needs = 2 if placed.slot.name in ("x", "p") and reading.problem.size > 1 else 1
    return [run.meaning_premise((placed.slot.name, family), words, standing, needs)]


def _is_unsure(calculation: Calculation, placed: Placed, facts: Facts, rerun: Rerun) -> bool:
    chain, reading, slot = calculation.chain, rerun.reading, placed.slot
    if reading.has_loose_letters and slot.name != "x":
        return True
    if reading.survey.keys.problem and not placed.floating:
        return False
    if chain.name and chain.name.name in reading.survey.unread_rules:
        return True
    is_named_in_words = chain.sides[0].place is chain.sides[1].place
    is_in_passing = not chain.is_terse and not is_named_in_words and len(chain.sides) == 2
    # A dogleg step has but one place on its path.
    is_in_passing &= slot.name not in ("t", "tpath")
    is_at_a_point = chain.name is not None and derivative_of(chain.name).order > 0
    if placed.floating and (
        is_at_a_point
        or chain.implied
        or (is_in_passing and (chain.name is None or chain.name.label not in letters.NEXT))
    ):
        return True
    is_far = slot.k > rerun.placing.steps[chain] + _UNSHOWN_STEPS
    # β depends on how the direction before it was scaled.
    earlier = rerun.result(Slot("p", slot.k - (slot.name == "p"))) if slot.name in ("beta", "p") else None
    return is_far or bool("beta" in METHODS[reading.method].quantities and earlier and earlier.rescaled)


def _failed_test(calculation: Calculation, slot: Slot, rerun: Rerun) -> Iterator[tuple[str, Value]]:
    alpha = calculation.written.value
    if slot.name == "alpha" and rerun.reading.search in INEXACT and not isinstance(alpha, Matrix):
        failed = choices.failed_condition(rerun, slot.k, alpha)
        yield (
            f"this step fails the {failed.about} condition" if failed else "backtracking from 1 stops at another step",
            alpha,
        )


def _working(found: Computed, rerun: Rerun, sign: int) -> Iterator[Term]:
    """The textbook's formula in the author's letters, and then with their values."""
    term, reading = found.formula.term, rerun.reading
    if term is None:
        return
    casts = {
        cast.quantity: (family, cast) for family, cast in reversed(reading.casts.items()) if " " not in family.name
    }

    def named(quantity: str, shift: int) -> Term:
        family, cast = casts.get(quantity, (letters.Family(quantity), None))
        index = integer(found.step + shift + (cast.shift if cast else reading.start.base))
        name = Symbol(family.name, None if family.label else index, family.label, family.accent)
        return Group(Negation(name)) if cast and cast.sign < 0 else name

    def valued(node: Term) -> Term | None:
        value = rerun.at(found.step, lambda work: work.evaluate(node)) if isinstance(node, Symbol) else None
        return None if value is None else bracketed(value)

    for step in (renamed(found.formula, named), rewrite(term, valued)):
        yield Negation(Group(step)) if sign < 0 else step


def _line_function(calculation: Calculation, facts: Facts, run: Run) -> Evidence | None:
    """φ(α) or φ′(α) as a formula. Under another letter it may be any function of the step."""
    head = calculation.source.term
    variable = head.arguments[0] if isinstance(head, Call) and len(head.arguments) == 1 else None
    if not isinstance(head, Call) or not isinstance(variable, Symbol) or variable.name not in letters.STEPS:
        return None
    found = Derivative(Symbol("phi"), derivative_of(head.function).order)
    along = [run.along_the_line(found, point.get(variable, fmpq(1)), facts) for point in calculation.points]
    if not along[0] or (run.size == 1 and head.function.name.rstrip("'") != "phi"):
        return None
    is_phi = head.function.name.rstrip("'") in ("phi", *(name.name for name in [facts.objective] if name))
    meaning = run.meaning_premise(head.function.name, f"{readable(head)} is f along the direction", Standing.ASSUMED, 1)
    return Evidence(
        "method",
        (vector([each[0] for each in along if each]),),
        (*along[0][1], *([] if is_phi else [meaning])),
        "f along the direction" if not found.order else "the slope of f along the direction",
        working=lambda: filter(None, [head, run.line_formula(found, variable, facts)]),
        formula=lambda: run.line_formula(found, variable, facts),
        only_confirms=not is_phi and not found.order and len(calculation.chain.sides) == 2 and variable.name == "t",
    )


def _lone_update(calculation: Calculation, facts: Facts, run: Run) -> Evidence | None:
    """An exercise on one update gives a matrix, s and y, and no objective. B or H may be of either form."""
    name, named = calculation.name, cues.methods_in(run.survey.example.introduction)
    k = as_integer(name.index) if name and name.name in MATRIX.values() else None
    if not (name and k) or len(named) != 1 or (named[0], "direct") not in UPDATES:
        return None
    before = replace(name, index=integer(k - 1))
    for pair, index in product(letters.SECANT_PAIRS, (before.index, None)):
        parts = {"B": before, "H": before} | {
            ours: Symbol(theirs, index) for ours, theirs in zip("sy", pair, strict=True)
        }
        forms = sorted(MATRIX, key=lambda form: MATRIX[form] != name.name)
        terms = [renamed(UPDATES[named[0], form], lambda quantity, _: parts[quantity]) for form in forms]  # noqa: B023
        with suppress(Undefined):
            if facts.value(parts["s"]) and (result := worked(terms, facts)):
                standing = Standing.DOUBTED if run.survey.is_variant else Standing.STATED
                premise = run.meaning_premise(named[0], UPDATES[named[0], forms[0]].about, standing, 1)
                steps = (result.term, substituted(result.term, facts, None))
                return Evidence("method", result.values, (premise, *result.premises), premise.words, lambda: steps)  # noqa: B023
    return None
