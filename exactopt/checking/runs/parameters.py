"""A run whose problem has a parameter is worked at the exact random values at which formulas are tried."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import field

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.checking.facts import functions
from exactopt.checking.facts.sides import bracketed
from exactopt.checking.literal import is_literal, probe
from exactopt.checking.runs.fitting import fitted
from exactopt.checking.runs.placing import Placing
from exactopt.checking.runs.readings import Readings
from exactopt.checking.runs.rerun import Adoption, Rerun
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.examples import iterate_index
from exactopt.checking.text.scopes import Example
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Symbol, Term, calls_as_products, rewrite, symbols

_MOST_PARAMETERS, _MOST_STEPS = 3, 4


def parameters_of(survey: Survey) -> frozenset[Symbol]:
    """Those that are supplied, or the small letters with no value in the objective and the start."""
    found = set(survey.keys.parameters)
    for definition in (each for each in survey.definitions if each.may_be_objective and each.bodies):
        body = calls_as_products(definition.bodies[0], lambda _: False)
        if own := functions.coordinates_in(body, definition.arguments):
            found |= set(symbols(body)) - {*own, *definition.arguments}
    starts = (chain.sides[-1].term for chain in survey.chains if iterate_index(chain) == 0 and len(chain.sides) == 2)
    found |= {name for term in starts if term for name in symbols(term) if name == Symbol(name.name)}
    free = {name for name in found if not is_literal(name) and not survey.value(name)}
    is_scalar = all(name.name.islower() for name in free)
    return frozenset(free) if is_scalar and len(free) <= _MOST_PARAMETERS else frozenset()


@record(eq=False)
class Instance:
    """The example with a number for each parameter, as at the trial point of this `number`."""

    survey: Survey
    parameters: frozenset[Symbol]
    number: int
    _reruns: dict[Hashable, Rerun] = field(default_factory=dict)

    @cached_property
    def _chains(self) -> dict[Chain, Chain]:
        table: dict[Term, Term] = {name: bracketed(probe(name, self.number)) for name in self.parameters}

        def valued(term: Term | None) -> Term | None:
            return term and rewrite(calls_as_products(term, lambda name: name not in table), table.get)

        return {
            chain: replace(chain, sides=tuple(replace(side, term=valued(side.term)) for side in chain.sides))
            for chain in self.survey.chains
        }

    @cached_property
    def placing(self) -> Placing | None:
        example = self.survey.example
        lines = tuple(self._chains[line] if isinstance(line, Chain) else line for line in example.lines)
        scopes = {self._chains[chain]: scope for chain, scope in example.scopes.items()}
        keys = self.survey.keys.at({name: probe(name, self.number) for name in self.survey.keys.parameters})
        placing = fitted(Readings(replace(self.survey, example=Example(lines, scopes), keys=keys)))
        return placing.up_to(_MOST_STEPS) if placing else None

    def _rerun(self, as_written: bool) -> Rerun:
        assert self.placing is not None
        if known := self._reruns.get(as_written):
            return known
        values = {slot: figure.value for slot, figure in self.placing.written.items() if as_written}
        return self.survey.shelf.put(self._reruns, as_written, Rerun(self.placing, Adoption(values), _MOST_STEPS + 1))

    def value(self, chain: Chain, *, as_written: bool) -> tuple[Value, str] | None:
        """The value that the method gives the chain's name, and what it is."""
        for slot, sign, _ in self.placing.places.get(self._chains[chain], ())[:1] if self.placing else ():
            found = self._rerun(as_written).result(slot)
            if found and not (found.free or found.open) and (found.formula.term or slot.name == "alpha"):
                return found.value * fmpq(sign), found.formula.about
        return None
