"""A Lagrangian, a penalty function or a barrier function is made of the objective and the constraints."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import fmpz_mat

from exactopt.algebra.polynomials import Monomial, Polynomial, fraction_of
from exactopt.algebra.repairs import Slip, smallest_repair
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function
from exactopt.checking.grounds.rulings import Link, Ruling
from exactopt.checking.literal import decimals_in
from exactopt.checking.solving.scalars import written_out
from exactopt.checking.solving.stationarity import Constraint, body_of, problem_in
from exactopt.checking.text.letters import derivative_of, is_lagrangian, names_in
from exactopt.checking.text.roles import definition_in
from exactopt.errors import InputError, Undefined
from exactopt.records import cached_property, record
from exactopt.terms.tree import Function, Group, Negation, Power, Symbol, Term, integer

_Part = dict[Monomial, int]


def lagrangian(link: Link, facts: Facts) -> Ruling | None:
    definition, problem, term = definition_in(link.chain), problem_in(facts), link.side.term
    if not (definition and problem.constraints and facts.objective) or term is None:
        return None
    if derivative_of(definition.name).order or definition.name == facts.objective:
        return None
    if any(is_function(name, facts) for name in names_in(term)) or not (own := facts.formulas(facts.objective)):
        return None
    with suppress(Undefined, InputError):
        if (objective := _top(body_of(own[0], facts))) is None:
            return None
        recipe, body = _Recipe(objective, problem.constraints), written_out(term, facts, link.chain)
        premises = (own[0], *dict.fromkeys(each.premise for each in problem.constraints))
        if recipe.is_lagrangian(body) or recipe.is_penalty(body):
            return Ruling("equations", True, premises, "it is made of the objective and the constraints")
        # A second Lagrangian may be that of a changed problem.
        if (
            is_lagrangian(definition.name)
            and not problem.is_lagrangian
            and all(each.boundary for each in problem.constraints)
        ):
            slips = (Slip.SIGN,) if decimals_in(body) else (Slip.SIGN, Slip.NUMBER, Slip.POWER)
            if repair := smallest_repair(body, lambda new: recipe.is_lagrangian(new, is_whole=True), slips=slips):
                lead = "a Lagrangian is the objective plus a multiple of each constraint"
                return Ruling("equations", False, premises, lead, (repair.term,), repair.term, repair.words)
    return None


@record()
class _Recipe:
    """Any sign and any constant factor will do, on the objective and on each constraint."""

    objective: Polynomial
    constraints: Sequence[Constraint]

    @cached_property
    def _boundaries(self) -> list[Polynomial]:
        return [each.boundary for each in self.constraints if each.boundary]

    @cached_property
    def _own(self) -> frozenset[Symbol]:
        return self.objective.letters.union(*(each.letters for each in self._boundaries))

    def _parts(self, body: Term) -> dict[Monomial, _Part]:
        """What each product of multipliers and weights is multiplied by."""
        parts: dict[Monomial, _Part] = defaultdict(dict)
        for monomial, weight in top.terms if (top := _top(body, self._own)) else ():
            foreign = tuple(each for each in monomial if each[0].is_letter and each[0].term not in self._own)
            parts[foreign][tuple(each for each in monomial if each not in foreign)] = weight
        return parts

    def is_lagrangian(self, body: Term, *, is_whole: bool = False) -> bool:
        parts = self._parts(body)
        if len(parts) < 2 or not _is_made_of(parts.pop((), {}), [self.objective]):
            return False
        used = {each for part in parts.values() for each in self._boundaries if _is_made_of(part, [each])}
        return len(used) == len(parts) and (not is_whole or len(used) == len(self._boundaries))

    def is_penalty(self, body: Term) -> bool:
        parts, penalties = self._parts(body).values(), list(self._penalties())
        mixed = [part for part in parts if not _is_made_of(part, penalties)]
        whole = [part for part in mixed if not any(_is_made_of(part, [each]) for each in self._boundaries)]
        if len(whole) != 1 or not _is_made_of(whole[0], [self.objective, *penalties]):
            return False
        return len(mixed) < len(parts) or not _is_made_of(whole[0], [self.objective])

    def _penalties(self) -> Iterator[Polynomial]:
        for inside in (Group(each.term) for each in self.constraints if each.term):
            logarithms = (Function("log", (each,)) for each in (inside, Negation(inside)))
            terms: list[Term] = [Power(inside, integer(2)), *logarithms]
            yield from filter(None, map(_top, terms))


def _top(term: Term | None, variables: frozenset[Symbol] | None = None) -> Polynomial | None:
    """The term but for a factor, if it is divided by none of the variables."""
    if term is None or (fraction := fraction_of(term)) is None:
        return None
    below = fraction[1].letters
    return None if (below if variables is None else below & variables) else fraction[0]


def _is_made_of(part: _Part, pieces: Sequence[Polynomial]) -> bool:
    """Whether it is a sum of multiples of them."""
    rows = [*(dict(piece.terms) for piece in pieces), part]
    monomials = {monomial for row in rows for monomial in row}
    table = [[row.get(monomial, 0) for monomial in monomials] for row in rows]
    return bool(part and pieces) and fmpz_mat(table).rank() == fmpz_mat(table[:-1]).rank()
