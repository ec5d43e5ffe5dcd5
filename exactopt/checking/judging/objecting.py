"""Whether a side that differs is a slip, or else a condition, an estimate or something that we may have misread."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import arb, fmpq

from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.scalars import ELEMENTARY
from exactopt.checking.closeness import distance, equal, is_rounding, multiple, nearest_multiple, size
from exactopt.checking.facts.free_letters import (
    holds_unknown_function,
    letters_in,
    parameters_in,
    value_of,
    variables_of,
)
from exactopt.checking.facts.sides import is_nought
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function, variants
from exactopt.checking.grounds.evidence import Calculation
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.judging.slips import is_constant_gap
from exactopt.checking.literal import is_literal
from exactopt.checking.solving.rows import Mood, mood_of
from exactopt.checking.text import cues, equation_cues
from exactopt.checking.text.letters import DERIVATIVES, derivative_of, family_of, name_of, names_in, running_index
from exactopt.checking.text.misreadings import may_be_misread
from exactopt.checking.text.roles import Role, definition_in, is_whole, role_of
from exactopt.checking.text.scopes import SPAN
from exactopt.patterns import lazy_pattern
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Negation,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    as_integer,
    children,
    symbols,
    walk,
)

if TYPE_CHECKING:
    from exactopt.checking.judging.trials import Trial

_UNITS = tuple(fmpq(10) ** power for power in (-9, -8, -6, -4, -3, -2, 2, 3, 6))
_SQUARE_BRACKETS = lazy_pattern(r"(?:\\left ?)?(?:\[|\\lbrack)[^][]*(?:\]|\\rbrack)")
_SAME_ANGLE = 0.01
_BRANCHING = ("min", "max", "abs", "sign")


def may_object(comparison: Comparison, before: list[Trial], facts: Facts) -> bool:
    """Whether a side that differs is a slip, and not something that the author asks for or sets."""
    calculation = comparison.calculation
    chain, side = calculation.chain, calculation.side
    is_slope = calculation.is_symbolic and comparison.own.ground == "derivative" and side.term in calculation.points[0]
    if comparison.own.only_confirms or (isinstance(side.term, Symbol) and not is_literal(side.term) and not is_slope):
        return False
    if side is chain.sides[-1] and not chain.compared and cues.DENIAL.search(chain.after):
        return False
    if any(may_be_misread(each, chain) for each in (calculation.source, side)) or _is_a_constraint(calculation, facts):
        return False
    if calculation.is_symbolic:
        return _is_meant_as_identity(comparison, facts)
    if role_of(chain) is Role.EQUATION or is_estimate(comparison) or _is_a_difference(calculation, facts):
        return False
    if _is_in_other_units(comparison) or _is_a_whole_part(comparison) or _may_be_a_congruence(comparison, facts):
        return False
    if _is_of_a_multiple(comparison, facts) or _may_be_a_cross_product(comparison) or _is_another_angle(comparison):
        return False
    if side.term is not None and not is_literal(side.term):
        return len(chain.sides) > 2 and side is not chain.sides[-1]
    if all(map(is_whole, (side.term, calculation.source.term))) or _may_be_row_operations(calculation):
        return False
    return not _is_condition(calculation, before, facts)


def _is_a_constraint(calculation: Calculation, facts: Facts) -> bool:
    chain, source = calculation.chain, calculation.source.term
    is_bound = calculation.side is chain.sides[-1] and not calculation.is_symbolic
    return is_bound and source is not None and not is_literal(source) and mood_of(chain, facts) is Mood.CONSTRAINT


def _is_meant_as_identity(comparison: Comparison, facts: Facts) -> bool:
    calculation = comparison.calculation
    chain, source, side = calculation.chain, calculation.source.term, calculation.side.term
    if source is None or side is None or any(holds_unknown_function(each, facts) for each in (source, side)):
        return False
    if _is_hedged(calculation) or _is_divided_through(comparison) or _is_a_differential_equation(source, side):
        return False
    if comparison.own.ground == "method" and calculation.is_named:
        return True
    if comparison.own.ground == "algebra" and cues.DEMAND.search(chain.before) and not _holds_arithmetic(source):
        return False
    variables = variables_of(chain, side, facts)
    free = letters_in(side, facts) & set(calculation.points[0])
    # A variable that has gone, and has a value or a formula, has been substituted for.
    if any(facts.rules(name) or facts.value(name) for name in variables - free if name.name != "x" or name.index):
        return False
    if comparison.own.premises and any(_is_an_abbreviation(name, facts) for name in free):
        return False
    if calculation.source is not chain.sides[0] and isinstance(source, Call) and _names_its_variables(source, facts):
        return False
    # In other letters altogether, it is the function along a curve.
    own, theirs = letters_in(side, facts), variables | letters_in(source, facts)
    if own and theirs and own.isdisjoint(theirs) and isinstance(source, Call):
        return False
    has_functions = any(is_function(name, facts) and name not in free for name in names_in(side))
    if has_functions or free - letters_in(source, facts) - parameters_in(source, facts) - variables:
        return False
    if any(is_function(name, facts) and name not in free for name in names_in(source)):
        return calculation.source is chain.sides[0] or len(chain.sides) > 2
    is_rewriting = cues.REWRITING.search(chain.sentence) and is_constant_gap(calculation, comparison.own)
    return len(chain.sides) > 2 or _holds_arithmetic(source) or bool(is_rewriting) or _is_multiplied_out(source)


def _is_an_abbreviation(name: Symbol, facts: Facts) -> bool:
    """h_i = x_{i+1} − x_i ties together letters that were tried apart, as a recurrence does not."""
    rules = facts.rules((family_of(name), None)) if running_index(name.index) else ()
    return any(name.name not in {each.name for each in names_in(rule.body)} for rule in rules)


def _is_a_differential_equation(source: Term, side: Term) -> bool:
    found = derivative_of(name) if (name := name_of(source)) else None
    return bool(found and found.order and found.function in names_in(side))


def _names_its_variables(call: Call, facts: Facts) -> bool:
    """V = f(a, b) = … defines f anew."""
    is_free = (isinstance(each, Symbol) and value_of(each, facts) is None for each in call.arguments)
    return not derivative_of(call.function).order and all(is_free)


def _is_hedged(calculation: Calculation) -> bool:
    """Whether a formula is offered only as an approximation, or only for some values of its letters."""
    chain = calculation.chain
    sides = chain.sides[chain.sides.index(calculation.source) : chain.sides.index(calculation.side) + 1]
    nodes = (node for side in sides if side.term for node in walk(side.term))
    has_branches = any(isinstance(node, Function) and node.name in _BRANCHING for node in nodes)
    return has_branches or any(side.relation == "≈" for side in sides[1:]) or bool(cues.PROVISO.match(chain.after))


def _is_divided_through(comparison: Comparison) -> bool:
    """What equals zero may lose a constant factor on the way."""
    calculation = comparison.calculation
    return calculation.chain.has_zero_side and multiple(calculation.written, comparison.own.values[0]) is not None


def _is_multiplied_out(term: Term) -> bool:
    """A matrix of numbers times a vector of letters, set equal to letters, is seldom a system to be solved."""
    first = term.factors[0] if isinstance(term, Product) and len(term.factors) == 2 else None
    return isinstance(first, Array) and is_literal(first) and len(first.rows) > 1


def _holds_arithmetic(term: Term) -> bool:
    """An equation to be solved has its numbers worked out already."""
    return any(isinstance(node, Sum) and is_literal(node) for node in walk(term))


def _may_be_row_operations(calculation: Calculation) -> bool:
    """Tables of plain fractions are joined by = in an elimination."""
    terms = (calculation.source.term, calculation.side.term)
    tables = [term.rows for term in terms if isinstance(term, Array) and 1 < len(term.rows) <= len(term.rows[0])]
    cells = (cell.operand if isinstance(cell, Negation) else cell for rows in tables for row in rows for cell in row)
    parts = (part for cell in cells for part in (children(cell) if isinstance(cell, Quotient) else (cell,)))
    return len(tables) == 2 and all(as_integer(part) is not None for part in parts)


def is_estimate(comparison: Comparison) -> bool:
    """Only the last places of plain numbers say how close they claim to be, and a count may be rounded up."""
    calculation = comparison.calculation
    figure = calculation.written
    if calculation.side.relation != "≈":
        return False
    # A lone 1 is as often a step length.
    may_count = size(figure.value) > 1 or (size(figure.value) == 1 and cues.UNIT.match(calculation.chain.after))
    is_count = may_count and is_whole(calculation.side.term) and distance(figure.value, comparison.own.values[0]) < 1
    return bool(is_count) or not (figure.numbers and all(figure.numbers))


def _is_of_a_multiple(comparison: Comparison, facts: Facts) -> bool:
    """g and H may belong to −f or f/2, if the text brings that in."""
    name = comparison.calculation.name
    if name is None or name.name not in DERIVATIVES or not (facts.run and facts.run.survey.rescales):
        return False
    return multiple(comparison.calculation.written, comparison.own.values[0]) is not None


def _may_be_a_cross_product(comparison: Comparison) -> bool:
    """An inner product that comes to 0 would pass for a zero vector."""
    return is_nought(comparison.own.values[0]) and isinstance(comparison.calculation.written.value, Matrix)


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


def _is_in_other_units(comparison: Comparison) -> bool:
    """The word after a number may be "million", "万", "kB" or "per cent"."""
    calculation = comparison.calculation
    is_named = calculation.side is calculation.chain.sides[-1] and cues.UNIT.match(calculation.chain.after)
    figure, approximate = calculation.written, calculation.side.relation == "≈"
    scaled = (comparison.own.values[0] * each for each in _UNITS if is_named)
    return any(equal(figure.value, each) or is_rounding(figure, each, approximate=approximate) for each in scaled)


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


def _is_a_whole_part(comparison: Comparison) -> bool:
    """Square brackets round a number may stand for ⌊ ⌋ or ⌈ ⌉."""
    calculation = comparison.calculation
    is_bracketed = (
        _SQUARE_BRACKETS.fullmatch(calculation.source.written) and as_integer(calculation.side.term) is not None
    )
    return bool(is_bracketed) and distance(calculation.written.value, comparison.own.values[0]) < 1


def _is_a_difference(calculation: Calculation, facts: Facts) -> bool:
    """Where the text leaves the textbook, a derivative after ≈ may be a difference quotient."""
    name = name_of(calculation.source.term)
    is_roughly = calculation.side.relation == "≈" and name is not None and derivative_of(name).order > 0
    return is_roughly and facts.run is not None and facts.run.survey.is_variant


def _is_condition(calculation: Calculation, before: list[Trial], facts: Facts) -> bool:
    chain, source = calculation.chain, calculation.source.term
    if source is None or is_literal(source) or chain.column:
        return False
    if _follows_a_formula(calculation, before):
        return True
    is_first = calculation.source is chain.sides[0]
    is_plain_name = calculation.is_named and not any(derivative_of(name).order for name in chain.names)
    if is_nought(calculation.written.value) and calculation.written.numbers:
        return not is_plain_name or calculation.name is None or calculation.name.name in ("g", "r")
    if is_plain_name or not is_first:
        return definition_in(chain) is not None and not is_first
    return bool(len(chain.sides) == 2 and cues.CONDITION.search(chain.before)) or _is_in_unknowns(source, facts)


def _follows_a_formula(calculation: Calculation, before: list[Trial]) -> bool:
    """A number after a formula in free letters is its value at a point that we may not know, or makes an equation."""
    last = before[-1].comparisons if before else ()
    return bool(last) and bool(last[0].calculation.points[0])


def _is_in_unknowns(term: Term, facts: Facts) -> bool:
    """y₁ + 5y₂ = 7 and sin t = ½ are equations, whatever values their letters had."""
    plain = variants(term, facts)[0]
    applied = (node for node in walk(plain) if isinstance(node, Call | Function))
    if any(isinstance(node, Call) or node.name not in ELEMENTARY for node in applied) or name_of(plain):
        return False
    values = [value_of(name, facts) for name in symbols(plain) if not is_literal(name)]
    holds_unknowns = any(isinstance(node, Array) and not is_literal(node) for node in walk(plain))
    return holds_unknowns or not any(isinstance(value, Matrix) for value in values)
