"""The eigenvalues, determinant and trace of a matrix."""

from collections.abc import Iterator

from flint import fmpq, fmpq_mat, fmpq_poly

from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import entries, rows
from exactopt.arithmetic.polynomials import real_roots
from exactopt.arithmetic.scalars import Scalar, to_ball, to_rational
from exactopt.checking.closeness import distance, matched
from exactopt.checking.facts.premises import Known, Premise
from exactopt.checking.facts.sides import worked
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.evidence import Calculation, Evidence, of_the_source
from exactopt.checking.literal import is_literal
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import family_of
from exactopt.checking.text.spelling import polynomial_term, readable
from exactopt.terms.tree import Function, Symbol, Term

_LARGEST = 12
_EXTREMES = {"min": 0, "max": -1}


def is_spectral(term: Term) -> bool:
    return isinstance(term, Function) and term.name in ("det", "trace")


def spectrum(calculation: Calculation, facts: Facts) -> Evidence | None:
    term, name = calculation.source.term, calculation.name
    if term is not None and is_spectral(term) and not is_literal(term):
        return None if calculation.is_symbolic else of_the_source("spectrum", calculation, facts)
    if name is None or name.name not in letters.EIGENVALUES or calculation.is_symbolic or facts.matrix is None:
        return None
    result, written = worked([facts.matrix.body], facts), entries(calculation.written.value)
    if result is None or not (eigenvalues := eigenvalues_of(result.values[0])):
        return None
    premises: tuple[Premise, ...] = (facts.matrix, *result.premises)
    if name.label in _EXTREMES:
        expected = [eigenvalues[_EXTREMES[name.label]]]
    else:
        earlier = list(_listed_before(calculation, facts, facts.matrix))
        taken = matched([known.written for known in earlier], eigenvalues)
        expected = matched(written, _without(eigenvalues, taken) if len(earlier) < len(eigenvalues) else eigenvalues)
    if len(expected) != len(written):
        return None
    chain = calculation.chain
    is_cued = cues.EIGENVALUES.search(
        f"{chain.sentence} {chain.before} {facts.matrix.chain and facts.matrix.chain.after}"
    )
    if not is_cued and not (name.name == "lambda" and distance(vector(expected), vector(written)) < 1):
        return None
    coefficients = _characteristic(result.values[0]).coeffs()
    is_short = all(isinstance(entry, fmpq) for entry in entries(result.values[0]))
    lead = f"a root of det(λI − M) = {readable(polynomial_term(coefficients, Symbol('lambda')))}" if is_short else ""
    return Evidence(
        "spectrum",
        (vector(expected),),
        premises,
        lead=lead or "an eigenvalue",
        # σ is as often a singular value.
        only_confirms=not is_cued or len(chain.sides) > 2 or name.name == "sigma" or _is_estimated(calculation, facts),
    )


def _is_estimated(calculation: Calculation, facts: Facts) -> bool:
    """What an iteration has reached so far is not meant to be an eigenvalue."""
    words = " ".join([calculation.chain.sentence, *facts.scope.titles])
    return bool(cues.ESTIMATING.search(words))


def _characteristic(square: Value) -> fmpq_poly:
    return fmpq_mat([[to_rational(entry) for entry in row] for row in rows(square)]).charpoly()


def eigenvalues_of(square: Value) -> list[Scalar]:
    """In increasing order, if all are real."""
    if not isinstance(square, Matrix) or not square.shape[0] == square.shape[1] <= _LARGEST:
        return []
    polynomial = _characteristic(square)
    is_rational = all(isinstance(entry, fmpq) for entry in entries(square))
    roots = [root if is_rational else to_ball(root) for root, count in real_roots(polynomial) for _ in range(count)]
    return roots if len(roots) == square.shape[0] else []


def _listed_before(calculation: Calculation, facts: Facts, matrix: Premise) -> Iterator[Known]:
    """The eigenvalues of this matrix that the author has already listed under other indices."""
    name, seen = calculation.chain.names[0], {calculation.chain.names[0].index}
    while (known := facts.latest(family_of(name))) and known.chain and known.scope and matrix.scope:
        index = known.chain.names[0].index if known.chain.names else None
        if known.scope.position < matrix.scope.position or (index in seen and index is not None):
            return
        if index is None and known.chain.sentence_number != calculation.chain.sentence_number:
            return
        seen.add(index)
        yield known
        facts = facts.at(known.scope.position)


def _without(values: list[Scalar], taken: list[Scalar]) -> list[Scalar]:
    left = list(values)
    for value in taken:
        left.pop(next(place for place, each in enumerate(left) if each is value))
    return left
