"""Whether a side claims something that was worked out, and why it is left unchecked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactopt import limits
from exactopt.checking.facts.premises import Known
from exactopt.checking.facts.sides import is_nought
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function
from exactopt.checking.grounds.evidence import Evidence
from exactopt.checking.judging.comparing import Comparison, Match
from exactopt.checking.judging.objecting.conventions import is_estimate
from exactopt.checking.literal import is_literal
from exactopt.checking.reasons import Reason
from exactopt.checking.text import cues
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.examples import is_start, is_work
from exactopt.checking.text.letters import name_of, names_in, running_index
from exactopt.checking.text.roles import Role, definition_in, is_whole, role_of
from exactopt.reading.document import Side
from exactopt.terms.tree import (
    Array,
    Call,
    Symbol,
    Term,
    as_integer,
    symbols,
)

if TYPE_CHECKING:
    from exactopt.checking.judging.trials import Trial


def says_something(chain: Chain, position: int, agreeing: list[Comparison]) -> bool:
    """The formula that opens a calculation is its recipe, and a second name is no result."""
    term = chain.sides[position].term
    if term is None or agreeing[0].calculation.is_symbolic:
        return True
    # What is said of every k is not shown by one step's numbers.
    if is_literal(term):
        return not (_is_in_k(chain.head) and not chain.names and as_integer(term) == 0)
    if _is_in_k(term) or all(_holds_at_zero(term, each) for each in agreeing):
        return False
    if isinstance(term, Symbol):
        return len(chain.sides) == 2 and any(each.own.ground in ("method", "derivative") for each in agreeing)
    return position > 1 or not chain.gives_value


def _holds_at_zero(term: Term, agreement: Comparison) -> bool:
    """Where x is 0, a formula in x agrees whatever its coefficients."""
    zeros = (each.chain for each in agreement.own.premises if isinstance(each, Known) and is_nought(each.written))
    return any(name.index is None and name in names_in(term) for chain in zeros if chain for name in chain.names)


def _is_in_k(term: Term | None) -> bool:
    return term is not None and any(running_index(name.index) for name in names_in(term))


def is_near(evidence: Evidence, facts: Facts) -> bool:
    return all(
        premise.scope is None or premise.scope.example == facts.scope.example for premise in evidence.premises[:1]
    )


def why_unchecked(
    chain: Chain, position: int, comparisons: list[Comparison], before: list[Trial], facts: Facts
) -> Reason | None:
    """None if the side is no calculation."""
    side = chain.sides[position]
    for comparison in (each for each in comparisons if not each.own.only_confirms or each.match is Match.NEAR):
        if comparison.match is Match.NEAR:
            return Reason.NEAR
        if comparison.match is Match.DIFFERS and is_estimate(comparison) and not comparison.calculation.is_symbolic:
            return Reason.ESTIMATE
    if not is_worked_out(chain, position, facts):
        return None
    if side.term is None:
        return Reason.UNREAD
    if not is_literal(side.term):
        return Reason.HYPOTHESIS if any(each.match is Match.DIFFERS for each in comparisons) else Reason.TOO_HARD
    if comparisons and any(each.calculation.is_symbolic for trial in before[-1:] for each in trial.comparisons):
        return None
    if comparisons and all(each.match is Match.OTHER_SHAPE for each in comparisons):
        return Reason.OTHER_SHAPE
    if not (facts.run and facts.run.reading):
        return Reason.NO_PROBLEM if is_work(chain) and chain.states_vector else Reason.NOTHING_TO_COMPARE
    index = as_integer(chain.name.index) if chain.name else None
    return Reason.TOO_FAR if index and index > limits.CHECKED_STEPS else Reason.NOTHING_TO_COMPARE


def is_worked_out(chain: Chain, position: int, facts: Facts) -> bool:
    """Whether a side counts as a calculation even if nothing can be said of it."""
    side, source = chain.sides[position], chain.sides[position - 1]
    if side.past_limit or (source.past_limit and position == 1):
        return True
    if role_of(chain) is Role.EQUATION or (isinstance(side.term, Symbol) and not is_literal(side.term)):
        return False
    is_closed = side.term is not None and is_literal(side.term)
    if source.term is not None and is_literal(source.term):
        return side.term is None or (is_closed and not (is_whole(side.term) and is_whole(source.term)))
    if is_closed and _is_beyond_us(source) and side.term is not None and not is_whole(side.term):
        return True
    if not is_closed:
        is_compound = not (isinstance(source.term, Symbol) or (position == 1 and name_of(source.term)))
        return len(chain.sides) > 2 and is_compound and not (position == 1 and chain.head is None)
    if position < len(chain.sides) - 1 or (as_integer(side.term) == 0 and not chain.typed and not chain.column):
        return False
    if position > 1:
        return (
            not isinstance(source.term, Symbol)
            and not definition_in(chain)
            and bool(chain.names or name_of(chain.head))
        )
    slot = facts.run.slot_of(chain) if facts.run and chain.column else None
    is_first_row = slot is not None and slot.k == 0 and slot.name in ("x", "lo", "hi")
    return not is_first_row if chain.column else _is_a_result(chain, facts)


def _is_beyond_us(side: Side) -> bool:
    """Whether it is unread, or holds only numbers and functions that we do not know."""
    return not (side.members or side.branches) if side.term is None else all(map(is_literal, symbols(side.term)))


def _is_a_result(chain: Chain, facts: Facts) -> bool:
    """x₁ = (1, 2) and f(3) = 5 are results, but A = … and x₀ = … are given."""
    head, survey = chain.head, facts.run.survey if facts.run else None
    if isinstance(head, Call):
        arguments = Array((head.arguments,))
        is_at_a_point = is_literal(arguments) or any(as_integer(name.index) is not None for name in symbols(arguments))
        return is_at_a_point and is_function(head.function, facts) and not cues.CONDITION.search(chain.before)
    if survey is None or not chain.name or is_start(chain) or chain.is_set:
        return False
    if survey.is_answer_sheet:
        return True
    is_indexed = as_integer(chain.name.index) is not None and chain.name.name != "c"
    return is_indexed and chain not in survey.in_opening
