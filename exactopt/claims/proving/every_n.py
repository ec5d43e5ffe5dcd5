"""Proofs for every n: identities by normal form, and inequalities from the Gram matrices of their inner products."""

from functools import partial
from typing import Any

from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, is_bare_zero
from exactopt.claims.proving.fractions import Budget, RationalFunction, TooHard
from exactopt.claims.proving.free_reasoner import FreeReasoner
from exactopt.claims.proving.gram import Vector
from exactopt.claims.proving.solver import Logic, all_of, sign_is
from exactopt.claims.statement import ZERO_TERM, Claim, difference
from exactopt.claims.verdicts import Passage, Proof
from exactopt.claims.writing.phrases import product
from exactopt.terms.tree import MINUS_ONE, Power, Relation, Symbol, Term, Transpose, as_factor, ungrouped


def prove_for_every_n(claim: Claim, budget: Budget, granted: frozenset[Term] = frozenset()) -> Proof | None:
    try:
        reasoner = FreeReasoner(claim, budget, granted)
        plain = [each for each in reasoner.ordered_assumptions() if isinstance(each, Relation)]
        # Equations between vectors go first, since they change how everything else is written.
        for relation in sorted(plain, key=lambda link: not _rewrites(claim, link)):
            reasoner.assume(relation)
        for relation in claim.plain_conclusions:
            _conclude(reasoner, relation)
    except TooHard:
        return None
    return Proof(None, tuple(need.passage for need in reasoner.side_conditions), reasoner.narrator.write)


def _rewrites(claim: Claim, relation: Relation) -> bool:
    return relation.operator == "==" and claim.compared(relation) != SCALAR


def _conclude(reasoner: FreeReasoner, relation: Relation) -> None:
    """Raises TooHard unless the relation is proved."""
    shape = reasoner.claim.compared(relation)
    if relation.operator == "==":
        _equation(reasoner, _without_inverse(reasoner, relation) if shape == MATRIX else relation)
    elif shape == MATRIX and relation.operator != "!=":
        _matrix_order(reasoner, relation)
    else:
        gap = reasoner.value(difference(relation)).settled()
        size = gap if shape == SCALAR else reasoner.squared_size(gap, difference(relation))
        goal = sign_is(size, relation.operator)
        if (grounds := reasoner.establish(goal)) is None:
            raise TooHard
        story = reasoner.narrator.about_inequality if shape == SCALAR else reasoner.narrator.about_remainder
        reasoner.narrator.script.append(partial(story, relation, gap, goal, grounds))


def _without_inverse(reasoner: FreeReasoner, relation: Relation) -> Relation:
    """inv(M) = N as M·N = I, which shows too that M is invertible. A named rank-one update is inverted directly."""
    for side, other in ((relation.left, relation.right), (relation.right, relation.left)):
        inverse = ungrouped(side)
        if not isinstance(inverse, Power) or inverse.exponent != MINUS_ONE or is_bare_zero(other):
            continue
        reasoner.value(other)  # its denominators may be what makes M invertible
        square = ungrouped(inverse.base)
        pure, pairs = reasoner.value(square).settled().split()
        if isinstance(square, Symbol) and len(pairs) == 1 and reasoner.inverter.base_inverse(pure):
            break
        factors = (as_factor(term) for term in (square, other))
        check = Relation("==", product(factors), IDENTITY)
        reason = ", since a square matrix with a right inverse is invertible. "
        reasoner.narrator.say("It is enough to show that ", check, reason)
        return check
    return relation


def _equation(reasoner: FreeReasoner, relation: Relation) -> None:
    narrator, gap = reasoner.narrator, reasoner.value(difference(relation)).settled()
    if not (gap if isinstance(gap, RationalFunction) else gap.terms):
        narrator.script.append(partial(narrator.about_identity, relation))
        return
    goals = _ways_to_be_zero(reasoner, gap, relation)
    for place, (goal, meaning) in enumerate(goals, 1):
        if (grounds := reasoner.establish(goal, quickly=place < len(goals))) is not None:
            narrator.script.append(partial(narrator.about_remainder, relation, gap, goal, grounds, meaning))
            return
    raise TooHard


def _ways_to_be_zero(reasoner: FreeReasoner, gap: Any, relation: Relation) -> list[tuple[Logic, Passage]]:
    """Each weight is zero; or else the length is, in some inner product. Each comes with the words that say so."""
    if isinstance(gap, RationalFunction):
        return [(sign_is(gap, "=="), ())]
    goals: list[tuple[Logic, Passage]] = [
        (all_of(sign_is(weight, "==") for weight in gap.terms.values()), ("We show that each coefficient is zero. ",))
    ]
    term = difference(relation)
    for metric in reasoner.gram.metrics()[1:] if gap.shape == COLUMN else ():
        if metric.definite:
            zero = Relation("==", metric.inner_term(term, term), ZERO_TERM)
            meaning = "Since ", *metric.why, ", it is enough that ", zero, ". "
            goals.append((sign_is(gap.transpose * (metric.element * gap), "=="), meaning))
    squares = "It is enough that the squares of the entries of ", term, " add up to zero. "
    return [*goals, (sign_is(reasoner.squared_size(gap, term), "=="), squares)]


def _matrix_order(reasoner: FreeReasoner, relation: Relation) -> None:
    """The difference is symmetric, and its quadratic form has the sign at any vector that is not zero."""
    narrator, term = reasoner.narrator, difference(relation)
    square = as_factor(term)
    if reasoner.value(term).is_symmetric:
        narrator.say("Expanded, ", term, " equals its transpose, so it is symmetric. ")
    else:
        _equation(reasoner, Relation("==", Transpose(square), term))
    name = reasoner.gram.unused_name("z")
    column = reasoner.values[name] = reasoner.algebra.word(COLUMN, (reasoner.algebra.letter(name, "vector"),))
    nonzero = Relation("!=", name, ZERO_TERM)
    reasoner.gram.named.append(Vector(name, column, nonzero))
    form = Relation(relation.operator, product([Transpose(name), square, name]), ZERO_TERM)
    gap = (column.transpose * (reasoner.value(term) * column)).settled()
    if (grounds := reasoner.establish(goal := sign_is(gap, relation.operator))) is None:
        raise TooHard
    narrator.script.append(lambda: ("Take any ", nonzero, ". ", *narrator.about_inequality(form, gap, goal, grounds)))
