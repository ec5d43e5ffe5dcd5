"""What the trials of a step of matrix algebra allow us to say. A failed trial may only show a hypothesis we missed."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain as concatenate

from exactopt.algebra.context import Context, Property, Trait
from exactopt.algebra.outcomes import Comparison, Outcome, Reason
from exactopt.algebra.points import Budget, OutOfWork
from exactopt.algebra.relevance import Level
from exactopt.algebra.repairs import Repair, Slip, is_copy, restores_an_index
from exactopt.algebra.trials import agreement, compare, likely_repair
from exactopt.checking.facts.assertions import Assertion, example_of, letters_of
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.grounds.matrix_steps import Step, steps_to
from exactopt.checking.grounds.rulings import Link, Ruling
from exactopt.checking.literal import is_literal
from exactopt.checking.text import algebra_cues, cues
from exactopt.checking.text.chains import INEQUALITIES, Chain
from exactopt.checking.text.letters import names_in
from exactopt.checking.text.misreadings import may_be_misread
from exactopt.records import replace
from exactopt.terms.tree import Power, Product, Symbol, as_integer, ungrouped, walk

_GROUND = "algebra"
_MOST_NODES, _MOST_NODES_TO_MEND = 2_500, 8_000
# No usual hypothesis changes a sign or a number. Many make a term or a factor go, or one letter stand for another.
_PLAIN_SLIPS = (Slip.SIGN, Slip.NUMBER, Slip.HALF)
# Only unit vectors, projections and orthogonal matrices excuse these.
_SLIPS_OF_MARKS = (Slip.POWER, Slip.TRANSPOSE)
# With fewer letters on a side, some edit fits by chance.
_FEWEST_LETTERS, _FEWEST_IN_AN_EQUATION = 3, 5


def ruling_on(first: Step, others: Iterable[Step]) -> Ruling | None:
    """The steps lead to one side, each from another before it."""
    if first.link.side.relation in INEQUALITIES:
        return _false_inequality(first)
    steps = []
    for step in concatenate([first], others):
        if result := _agreement(step, step.levels):
            return _confirmed(step, result)
        steps.append(step)
    for step in steps:
        if result := _agreement(step, step.levels_as_written):
            # A right step must not be said to carry a slip that it has no need of.
            return None if result.reason else _confirmed(step, result)
    # A side that is only a name, or is ill shaped, leaves the step to be held against the one before that.
    for step in filter(_may_be_objected_to, steps):
        # A misprint may be one letter that has no business there.
        levels = [level for level in step.levels if len(level.strangers(level.likely)) <= 1]
        for level in levels[::-1][:2]:
            context = replace(step.context, premises=(*level.definitions, *level.traits, *level.likely))
            try:
                repair = likely_repair(step.left, step.right, context, Budget(_MOST_NODES_TO_MEND))
            except OutOfWork:
                return None
            if not isinstance(repair, Reason):
                return _objection(step, context, repair, level) if repair else None
    return None


def _agreement(step: Step, levels: Sequence[Level]) -> Comparison | None:
    budget = Budget(_MOST_NODES)
    with suppress(OutOfWork):
        for premises in (choice for level in levels for choice in level.choices()):
            context = replace(step.context, premises=premises)
            if result := agreement(step.left, step.right, context, budget, is_zero_meant=step.link.chain.has_zero_side):
                return result
    return None


def _cited(result: Comparison) -> tuple[Assertion, ...]:
    return tuple(dict.fromkeys(each.source for each in result.premises if isinstance(each.source, Assertion)))


def _confirmed(step: Step, result: Comparison) -> Ruling | None:
    if not _is_plausible(step, result):
        return None
    assumed = (Premise(words=str(each), standing=Standing.ASSUMED) for each in result.assumed)
    return Ruling(_GROUND, True, (*_cited(result), *assumed), steps=(step.left, step.right), source=step.source)


def _is_plausible(step: Step, result: Comparison) -> bool:
    """Whether the sides agree with no more than authors leave unsaid."""
    if result.outcome is not Outcome.AGREE_IF:
        return result.outcome is Outcome.AGREE
    traits = [each for each in result.assumed if isinstance(each, Property)]
    if len(traits) < len(result.assumed) or any(each.trait in (Trait.UNIT, Trait.ORTHOGONAL) for each in traits):
        return False
    if not (symmetric := [each.letter.name for each in traits if each.trait is Trait.SYMMETRIC]):
        return True
    is_usual = all(name in algebra_cues.USUALLY_SYMMETRIC for name in symmetric)
    return not algebra_cues.ASYMMETRY.search(step.words) and bool(is_usual or algebra_cues.SYMMETRY.search(step.words))


def _may_be_objected_to(step: Step) -> bool:
    chain = step.link.chain
    if not step.is_of_matrices or (step.link.side is chain.sides[-1] and cues.DENIAL.search(chain.after)):
        return False
    is_assignment = step.link.position == 1 and isinstance(step.left, Symbol) and step.left in names_in(step.right)
    if is_assignment or may_be_misread(
        step.source, step.link.side, chain, lambda name: not step.facts.is_function(name)
    ):
        return False
    if algebra_cues.CLAIM.search(chain.sentence) and algebra_cues.REFUTED.search(step.words):
        return False
    return bool(names_in(step.right) and step.line_before) or _is_meant_as_identity(step)


def _is_meant_as_identity(step: Step) -> bool:
    chain, count = step.link.chain, len(names_in(step.right))
    if step.meaning or step.is_derivative:
        return count > 0
    if step.is_of_a_name:
        # A new formula for a name defines it again, unless the chain goes on as if it had been the old one.
        return step.link.position == 1 and count >= _FEWEST_LETTERS and _recovers(step)
    if len(chain.sides) > 2 or chain.compared:
        return count >= _FEWEST_LETTERS
    is_asked = cues.DEMAND.search(chain.before) or cues.CONDITION.search(chain.before)
    return count >= _FEWEST_IN_AN_EQUATION and not is_asked


def _objection(step: Step, context: Context, repair: Repair, level: Level) -> Ruling | None:
    if algebra_cues.OTHER_ALGEBRA.search(step.words) or _is_divided_through(step, repair):
        return None
    if _inverts_a_label(repair):
        return None
    if any(map(replace(step, right=repair.term).restates, step.assertions)):
        return None
    if not _is_plausible(step, mended := compare(step.left, repair.term, context)):
        return None
    if step.line_before not in _cited(mended) and not _is_meant_as_identity(step):
        return None
    # The counterexample must meet every hypothesis in scope, and no other reading may save the step.
    fullest = replace(context, premises=level.premises, shapes=context.shapes if step.is_spatial else {})
    if (result := compare(step.left, step.right, fullest)).outcome is not Outcome.DIFFER:
        return None
    premises: tuple[Premise, ...] = _cited(mended)
    if not _is_telling(step, repair):
        premises += (_no_other_hypothesis(),)
    lead = str(result.counterexample)
    return Ruling(_GROUND, False, premises, lead, (), repair.term, repair.words, step.source)


def _is_divided_through(step: Step, repair: Repair) -> bool:
    """What equals zero may lose a constant factor on the way."""
    factors = repair.term.factors if isinstance(repair.term, Product) else ()
    is_scaled = [ungrouped(each) for each in factors if not is_literal(each)] == [ungrouped(step.right)]
    return is_scaled and step.link.chain.has_zero_side


def _inverts_a_label(repair: Repair) -> bool:
    """The class labels yᵢ are ±1, and so are their own inverses."""
    bases = (node.base for node in walk(repair.term) if isinstance(node, Power) and as_integer(node.exponent) == -1)
    return repair.slip is Slip.POWER and any(isinstance(each, Symbol) and each.name == "y" for each in bases)


def _is_telling(step: Step, repair: Repair) -> bool:
    """Whether no hypothesis that we missed is likely to make the side right as it stands."""
    if restores_an_index(step.right, repair):
        return False
    if repair.slip in _PLAIN_SLIPS or step.is_derivative or step.meaning or _recovers(step):
        return True
    return repair.slip in _SLIPS_OF_MARKS and not algebra_cues.SPECIAL.search(step.words)


def _recovers(step: Step) -> bool:
    """Whether the next side is right again, so that the author cannot have meant this one."""
    chain, position = step.link.chain, step.link.position + 1
    onward = steps_to(Link(chain, position), step.facts) if position < len(chain.sides) else ()
    same = (each for each in onward if each.source is step.source and not is_copy(each.left, each.right))
    return any(_agreement(each, each.levels) for each in same)


def _no_other_hypothesis() -> Premise:
    return Premise(words="no other hypothesis is meant", standing=Standing.ASSUMED)


def _false_inequality(step: Step) -> Ruling | None:
    """Trials seldom come near the case of equality, so they refute an inequality and never confirm one."""
    chain = step.link.chain
    around = (chain, *algebra_cues.lines_around(example_of(step.facts), chain, 1, 0))
    # On its own, an inequality is a condition.
    is_worked = any(isinstance(each, Chain) and len(each.sides) > 1 for each in around)
    if not is_worked or not step.is_spatial or letters_of(step.left) != letters_of(step.right):
        return None
    context = replace(step.context, premises=step.levels[-1].premises if step.levels else ())
    result = compare(step.left, step.right, context, step.link.side.relation.rstrip("=") + "=")
    if result.outcome is not Outcome.DIFFER:
        return None
    return Ruling(_GROUND, False, (*_cited(result), _no_other_hypothesis()), str(result.counterexample))
