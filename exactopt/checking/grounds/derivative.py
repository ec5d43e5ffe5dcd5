"""A gradient, a Hessian or a partial derivative of a function that the author has defined."""

from flint import fmpq

from exactopt.arithmetic.operations import entries, shape
from exactopt.checking.closeness import count_differing
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import resolved
from exactopt.checking.grounds.calls import call_evidence
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import Derivative, derivative_of, name_of, names_in
from exactopt.checking.text.spelling import readable
from exactopt.records import replace
from exactopt.terms.tree import Call, Symbol

_FORM_MATRICES = (Symbol("A"), Symbol("Q"))


def derivative(calculation: Calculation, facts: Facts) -> Evidence | None:
    term = calculation.source.term
    if (name := name_of(term)) is None:
        return None
    if name in _FORM_MATRICES and calculation.is_named:
        return _of_a_form(calculation, facts, name)
    found = resolved(name, facts)
    if not found.order:
        return None
    if derivative_of(name).order:
        return call_evidence("derivative", calculation, facts, found)
    spelt = _spelt(found)
    if isinstance(term, Call):
        return _by_letter(
            call_evidence("derivative", calculation, facts, found, Call(spelt, term.arguments)), calculation, found
        )
    return (
        _by_letter(call_evidence("derivative", calculation, facts, found, spelt), calculation, found)
        if calculation.is_named
        else None
    )


def _spelt(found: Derivative) -> Symbol:
    return replace(found.function, name=f"{'nabla' if found.order == 1 else 'nabla^2'} {found.function.name}")


def _by_letter(evidence: Evidence | None, calculation: Calculation, found: Derivative) -> Evidence | None:
    """g and H are the gradient and the Hessian if the words say so. Otherwise most of the entries must."""
    written, chain = calculation.written.value, calculation.chain
    if evidence is None or shape(written) != shape(evidence.values[0]):
        return None
    cue, meaning = (cues.GRADIENT, "gradient") if found.order == 1 else (cues.HESSIAN, "Hessian")
    if cue.search(chain.sentence) or cue.search(chain.before):
        return evidence
    least = min(count_differing(written, value) for value in evidence.values)
    name = name_of(calculation.source.term)
    assert name is not None
    premise = Premise(words=f"{readable(name)} is the {meaning}", standing=Standing.ASSUMED)
    is_like = 2 * least <= len(entries(written))
    is_mostly_right = 4 * least <= len(entries(written)) and found.order == 2 and name.index is None
    is_clear = isinstance(calculation.source.term, Call) or calculation.is_symbolic or is_mostly_right
    premises = evidence.premises if is_like and is_clear else (*evidence.premises, premise)
    return replace(evidence, premises=premises, only_confirms=not is_like)


def _of_a_form(calculation: Calculation, facts: Facts, name: Symbol) -> Evidence | None:
    """A matrix that is read off a polynomial, for a form with the ½ or without it."""
    formulas = facts.formulas(facts.objective) if facts.objective else ()
    if not formulas or formulas[0].body is None or name in names_in(formulas[0].body) or not formulas[0].scope:
        return None
    if not facts.scope.adjoins(formulas[0].scope) or facts.objective is None:
        return None
    found = Derivative(facts.objective, letters.DERIVATIVES["H"])
    evidence = call_evidence("derivative", calculation, facts, found, _spelt(found))
    halved = evidence and replace(evidence, values=(*evidence.values, evidence.values[0] * fmpq(1, 2)))
    return _by_letter(halved, calculation, found)
