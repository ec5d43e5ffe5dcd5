"""Whether a side that differs is a slip, or else a condition, an estimate or something that we may have misread."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.scalars import ELEMENTARY
from exactopt.checking.facts.free_letters import value_of
from exactopt.checking.facts.sides import is_nought
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import variants
from exactopt.checking.grounds.evidence import Calculation
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.judging.objecting.conventions import may_be_a_convention
from exactopt.checking.judging.objecting.identities import is_meant_as_identity
from exactopt.checking.literal import is_literal
from exactopt.checking.reasons import Reason
from exactopt.checking.solving.rows import Mood, mood_of
from exactopt.checking.text import cues
from exactopt.checking.text.letters import derivative_of, name_of
from exactopt.checking.text.misreadings import may_be_misread
from exactopt.checking.text.roles import Role, definition_in, is_whole, role_of
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Negation,
    Quotient,
    Symbol,
    Term,
    as_integer,
    children,
    symbols,
    walk,
)

if TYPE_CHECKING:
    from exactopt.checking.judging.trials import Trial


def may_object(comparison: Comparison, before: list[Trial], facts: Facts) -> bool:
    """Whether a side that differs is a slip, and not something that the author asks for or sets."""
    calculation = comparison.calculation
    chain, side = calculation.chain, calculation.side
    is_slope = calculation.is_symbolic and comparison.own.ground == "derivative" and side.term in calculation.points[0]
    if comparison.own.only_confirms or (isinstance(side.term, Symbol) and not is_literal(side.term) and not is_slope):
        return False
    if side is chain.sides[-1] and not chain.compared and cues.DENIAL.search(chain.after):
        return False
    if may_be_misread(calculation.source, side, chain, partial(_is_array, facts=facts)):
        return False
    if _is_a_constraint(calculation, facts):
        return False
    if calculation.is_symbolic:
        return not _spans_a_hypothesis(comparison, before) and is_meant_as_identity(comparison, facts)
    if role_of(chain) is Role.EQUATION or may_be_a_convention(comparison, facts):
        return False
    if not all(map(is_literal, side.members)):
        return False  # y = ±x is an equation
    if side.term is not None and not is_literal(side.term):
        return len(chain.sides) > 2 and side is not chain.sides[-1]
    if all(map(is_whole, (side.term, calculation.source.term))) or _may_be_row_operations(calculation):
        return False
    return not _is_condition(calculation, before, facts)


def _spans_a_hypothesis(comparison: Comparison, before: list[Trial]) -> bool:
    """Past a link that needs a hypothesis, the sides before it say nothing against those after it."""
    sides = comparison.calculation.chain.sides
    between = sides[sides.index(comparison.calculation.source) + 1 :]
    return any(trial.unchecked is Reason.HYPOTHESIS and trial.side in between for trial in before)


def _is_array(name: Symbol, facts: Facts) -> bool:
    return isinstance(value_of(name, facts), Matrix) and not facts.is_function(name)


def _is_a_constraint(calculation: Calculation, facts: Facts) -> bool:
    chain, source = calculation.chain, calculation.source.term
    is_bound = calculation.side is chain.sides[-1] and not calculation.is_symbolic
    return is_bound and source is not None and not is_literal(source) and mood_of(chain, facts) is Mood.CONSTRAINT


def _may_be_row_operations(calculation: Calculation) -> bool:
    """Tables of plain fractions are joined by = in an elimination."""
    terms = (calculation.source.term, calculation.side.term)
    tables = [term.rows for term in terms if isinstance(term, Array) and 1 < len(term.rows) <= len(term.rows[0])]
    cells = (cell.operand if isinstance(cell, Negation) else cell for rows in tables for row in rows for cell in row)
    parts = (part for cell in cells for part in (children(cell) if isinstance(cell, Quotient) else (cell,)))
    return len(tables) == 2 and all(as_integer(part) is not None for part in parts)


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
