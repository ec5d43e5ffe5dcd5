"""A formula that the text presents under its textbook name is that formula, in the author's letters."""

from exactopt.algebra.context import Context, Definition
from exactopt.checking.facts.assertions import bearing_on, example_of, term_of
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.rulings import Link, Ruling
from exactopt.checking.text import algebra_cues, cues
from exactopt.checking.text.letters import names_in
from exactopt.terms.tree import Array, Power, Symbol, walk

_LINES_BEFORE, _LINES_AFTER, _LINES_TO_A_VERDICT = 24, 1, 16
_FEWEST_LETTERS, _MOST_LETTERS, _MOST_NAMES = 2, 40, 3


def formula(link: Link, facts: Facts) -> Ruling | None:
    chain = link.chain
    if link.position != 1 or link.side.relation == "≈" or chain.gives_value:
        return None
    head, term = term_of(chain.sides[0], chain), term_of(link.side, chain)
    if not isinstance(head, Symbol | Power) or term is None:
        return None
    if not _FEWEST_LETTERS <= len(names_in(term)) <= _MOST_LETTERS or any(isinstance(n, Array) for n in walk(term)):
        return None
    if not (possible := algebra_cues.formulas_for(head)):
        return None
    titles = " ".join(facts.scope.titles)
    words = algebra_cues.passage(example_of(facts), chain, _LINES_BEFORE, _LINES_AFTER)
    if not (named := algebra_cues.formulas_in(f"{titles} {words}", possible)):
        return None
    # Numerical work has no such formulas, and should not wait for this import.
    from exactopt.algebra.repairs import restores_an_index
    from exactopt.checking.named_formulas import Fit, Name, match_formula

    definitions = tuple(each.fact for each in bearing_on([term], chain, facts) if isinstance(each.fact, Definition))
    matches = [match_formula(Name(name), head, term, Context(definitions)) for name in named[:_MOST_NAMES]]
    match = min(matches, key=lambda each: list(Fit).index(each.fit))
    premises: tuple[Premise, ...] = (Premise(words=f"the text presents it as {match.about}", scope=facts.scope),)
    if match.fit is Fit.STANDARD:
        return Ruling("formula", True, premises, match.about, (term,))
    if match.repair is None or cues.DENIAL.search(chain.after) or algebra_cues.ALTERED.search(chain.sentence):
        return None
    if algebra_cues.REFUTED.search(algebra_cues.passage(example_of(facts), chain, _LINES_BEFORE, _LINES_TO_A_VERDICT)):
        return None
    if restores_an_index(term, match.repair):
        premises += (Premise(words="the letter without its index is another", standing=Standing.ASSUMED),)
    lead = match.counterexample.told("the textbook's formula and this one") if match.counterexample else ""
    return Ruling("formula", False, premises, lead, (), match.repair.term, match.repair.words)
