"""The definitions and hypotheses about vectors and matrices that a chain adds to the facts."""

from collections.abc import Iterator

from exactopt.algebra.context import Definition, Property
from exactopt.checking.facts.assertions import Assertion, asserted, definition_by, term_of, traits_in, vectors_in
from exactopt.checking.facts.view import Entry, Facts, Kind
from exactopt.checking.judging.trials import Trial
from exactopt.checking.text.chains import Chain
from exactopt.records import replace
from exactopt.terms.tree import Call, symbols


def hypotheses_from(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    if chain.column:
        return
    for assertion in (*traits_in(chain, facts), *_assertions(chain, trials, facts)):
        for key in assertion.keys:
            yield Entry(Kind.HYPOTHESES, key, assertion)
    for side in chain.sides:
        for vector in vectors_in(term) if (term := term_of(side, chain)) else ():
            yield Entry(Kind.HYPOTHESES, vector, True)


def _assertions(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Assertion]:
    decided = {id(trial.side): trial for trial in trials if trial.agreements or trial.objections}
    for position, side in enumerate(chain.sides):
        trial = decided.get(id(side))
        if (trial and not _says_more(trial, position)) or not (assertion := asserted(chain, position, facts)):
            continue
        yield replace(assertion, slips=trial.slips) if trial else assertion
        if isinstance(fact := assertion.fact, Definition) and isinstance(fact.head, Call):
            # Its variables are variables again.
            yield from (replace(assertion, fact=Definition(each, each), withdraws=True) for each in symbols(fact.head))
    last = trials[-1] if trials else None
    if last and last.slips and (result := definition_by(chain, last.side, facts)) and not result.withdraws:
        yield replace(result, slips=last.slips)


def _says_more(trial: Trial, position: int) -> bool:
    """A link that was decided is no news, unless it gives a letter a formula or is a line of equations."""
    chain = trial.chain
    if position != 1 or chain.name:
        return position == 1 and not trial.slips
    rests_on = (
        premise for each in trial.comparisons for premise in each.own.premises if isinstance(premise, Assertion)
    )
    is_line = len(chain.sides) == 2 and not isinstance(chain.head, Call)
    return is_line and any(not isinstance(premise.fact, Property) for premise in rests_on)
