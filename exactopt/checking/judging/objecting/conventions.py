"""Numbers that differ from ours by a convention: an estimate, a unit, a remainder, a quadrant."""

from flint import arb, fmpq

from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.operations import shape
from exactopt.checking.closeness import (
    distance,
    equal,
    multiple,
    nearest_multiple,
    plain_numbers,
    size,
    stands_for,
)
from exactopt.checking.facts.premises import Known
from exactopt.checking.facts.sides import is_nought
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.evidence import Calculation
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.literal import is_literal, literal_value
from exactopt.checking.text import cues, equation_cues
from exactopt.checking.text.letters import DERIVATIVES, derivative_of, name_of
from exactopt.checking.text.misreadings import has_cross
from exactopt.checking.text.roles import is_whole
from exactopt.checking.text.scopes import SPAN
from exactopt.patterns import lazy_pattern
from exactopt.terms.text import number_text
from exactopt.terms.tree import Function, Number, Power, Term, as_integer, rewrite, walk
from exactopt.terms.values import value_term

_UNITS = tuple(fmpq(10) ** power for power in (-9, -8, -6, -4, -3, -2, 2, 3, 6))
_SQUARE_BRACKETS = lazy_pattern(r"(?:\\left ?)?(?:\[|\\lbrack)[^][]*(?:\]|\\rbrack)")
_SAME_ANGLE = 0.01
_LEAST_ROUNDED_COUNT = 10


def may_be_a_convention(comparison: Comparison, facts: Facts) -> bool:
    return (
        is_estimate(comparison)
        or _is_a_difference(comparison.calculation, facts)
        or _is_in_other_units(comparison)
        or _is_a_whole_part(comparison)
        or _is_binary(comparison)
        or _may_be_a_congruence(comparison, facts)
        or _is_of_a_multiple(comparison, facts)
        or _may_be_another_product(comparison)
        or _is_another_angle(comparison)
    )


def is_estimate(comparison: Comparison) -> bool:
    """Only the last places of plain numbers say how close they claim to be, and a count may be rounded up."""
    calculation, numbers = comparison.calculation, comparison.calculation.written.numbers
    if _is_a_count(comparison):
        return True
    return calculation.side.relation == "≈" and (
        _is_reached_by_iterating(calculation) or not (numbers and all(numbers))
    )


def _is_a_count(comparison: Comparison) -> bool:
    calculation = comparison.calculation
    value, has_unit = calculation.written.value, bool(cues.UNIT.match(calculation.chain.after))
    if calculation.side.relation == "≈":
        may_count = size(value) > 1 or (size(value) == 1 and has_unit)  # a lone 1 is as often a step length
    else:
        may_count = has_unit and size(value) >= _LEAST_ROUNDED_COUNT
    return bool(may_count) and is_whole(calculation.side.term) and distance(value, comparison.own.values[0]) < 1


def _is_reached_by_iterating(calculation: Calculation) -> bool:
    """√2 ≈ 1.42 may say how far an iteration has got."""
    source = calculation.source.term
    is_constant = isinstance(source, Function) and all(map(plain_numbers, source.arguments))
    return is_constant and bool(cues.ESTIMATING.search(calculation.chain.sentence))


def _is_binary(comparison: Comparison) -> bool:
    """The value of 1.1·2¹ may be given in either base."""
    source, side = comparison.calculation.source.term, comparison.calculation.side.term
    if not (source and side and is_literal(source) and is_literal(side)):
        return False
    nodes = (*walk(source), *walk(side))
    is_scaled = any(isinstance(node, Power) and as_integer(node.base) == 2 for node in nodes)
    if not is_scaled and not all(_in_binary(node) for node in nodes if isinstance(node, Number)):
        return False
    values = [literal_value(rewrite(term, _in_binary)) for term in (source, side)]
    return all(value is not None for value in values) and equal(*values)


def _in_binary(node: Term) -> Term | None:
    whole, _, places = (number_text(node) if isinstance(node, Number) else "").partition(".")
    is_numeral = whole and set(whole + places) <= set("01")
    return value_term(fmpq(int(whole + places, 2), 2 ** len(places))) if is_numeral else None


def _is_a_difference(calculation: Calculation, facts: Facts) -> bool:
    """Where the text leaves the textbook, a derivative after ≈ may be a difference quotient."""
    name = name_of(calculation.source.term)
    is_roughly = calculation.side.relation == "≈" and name is not None and derivative_of(name).order > 0
    return is_roughly and facts.run is not None and facts.run.survey.is_variant


def _is_in_other_units(comparison: Comparison) -> bool:
    """The word after a number may be "million", "万", "kB" or "per cent"."""
    calculation = comparison.calculation
    is_named = calculation.side is calculation.chain.sides[-1] and cues.UNIT.match(calculation.chain.after)
    figure, approximate = calculation.written, calculation.side.relation == "≈"
    scaled = (comparison.own.values[0] * each for each in _UNITS if is_named)
    return any(stands_for(figure, each, approximate=approximate) for each in scaled)


def _is_a_whole_part(comparison: Comparison) -> bool:
    """Square brackets round a number may stand for ⌊ ⌋ or ⌈ ⌉."""
    calculation = comparison.calculation
    is_bracketed = (
        _SQUARE_BRACKETS.fullmatch(calculation.source.written) and as_integer(calculation.side.term) is not None
    )
    return bool(is_bracketed) and distance(calculation.written.value, comparison.own.values[0]) < 1


def _may_be_a_congruence(comparison: Comparison, facts: Facts) -> bool:
    """Near a modulus, whole numbers are set equal that only leave the same remainder."""
    values = (comparison.calculation.written.value, comparison.own.values[0])
    if facts.run is None or not all(isinstance(each, fmpq) and each.q == 1 for each in values):
        return False
    example = facts.run.survey.example
    place = example.place_of(facts.scope)
    around = example.chains[max(place - SPAN // 2, 0) : place + SPAN // 2]
    texts = (text for chain in around for text in (chain.sentence, *(side.written for side in chain.sides)))
    return any(map(equation_cues.MODULAR.search, texts))


def _is_of_a_multiple(comparison: Comparison, facts: Facts) -> bool:
    """g and H may belong to −f or f/2, if the text brings that in."""
    name = comparison.calculation.name
    if name is None or name.name not in DERIVATIVES or not (facts.run and facts.run.survey.rescales):
        return False
    return multiple(comparison.calculation.written, comparison.own.values[0]) is not None


def _may_be_another_product(comparison: Comparison) -> bool:
    """× may be a cross product, and an inner product that comes to 0 would pass for a zero vector or matrix."""
    written, true = comparison.calculation.written, comparison.own.values[0]
    is_worked_to_nought = is_nought(written.value) and not written.numbers and isinstance(true, Matrix)
    triples = [each for each in comparison.own.premises if isinstance(each, Known) and shape(each.written) == (3, 1)]
    if len(triples) > 1 and has_cross(comparison.calculation.source):
        return True
    return is_worked_to_nought or (is_nought(true) and isinstance(written.value, Matrix))


def _is_another_angle(comparison: Comparison) -> bool:
    """An inverse tangent is often taken in the quadrant that the problem needs."""
    source, true = comparison.calculation.source.term, comparison.own.values[0]
    if (
        not isinstance(source, Function)
        or source.name != "atan"
        or isinstance(comparison.calculation.written.value, Matrix)
    ):
        return False
    turns = (comparison.calculation.written.value - true) / arb.pi()
    return distance(turns, nearest_multiple(turns, fmpq(1))) < _SAME_ANGLE
