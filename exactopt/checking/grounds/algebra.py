"""Two formulas in scalars agree at exact random points, with their letters left free."""

from exactopt.checking.facts.free_letters import letters_in
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function
from exactopt.checking.grounds.evidence import Calculation, Evidence, of_the_source
from exactopt.checking.literal import is_literal
from exactopt.checking.text.letters import names_in
from exactopt.records import replace


def algebra(calculation: Calculation, facts: Facts) -> Evidence | None:
    source, side = calculation.source.term, calculation.side.term
    if not calculation.is_symbolic or calculation.is_named or source is None or side is None or is_literal(source):
        return None
    if any(is_function(name, facts) and name not in calculation.points[0] for name in names_in(source)):
        return None
    if (evidence := of_the_source("algebra", calculation, facts)) is None:
        return None
    # Where a letter comes or goes, something has been put in for it, or the link is an equation.
    free = set(calculation.points[0])
    return replace(evidence, only_confirms=letters_in(source, facts) & free != letters_in(side, facts) & free)
