"""What an example states or inherits, as far as it bears on a run."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import field
from typing import TYPE_CHECKING, Any

from exactopt.arithmetic.matrices import Value
from exactopt.checking.closeness import equal
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import Facts
from exactopt.checking.literal import is_literal
from exactopt.checking.runs.shelf import Shelf
from exactopt.checking.stated_keys import StatedKeys
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.examples import is_work, iterate_index
from exactopt.checking.text.letters import names_in
from exactopt.checking.text.roles import Definition, Role, definition_in, role_of
from exactopt.checking.text.scopes import Example
from exactopt.errors import InputError
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.keys import Key
from exactopt.records import cached_property, record
from exactopt.terms.tree import Call, Negation, Product, Quotient, Sum, Symbol, ungrouped

if TYPE_CHECKING:
    from exactopt.checking.runs.readings import Reading


@record(eq=False)
class Survey:
    """`facts` are those in scope where the example begins, and `earlier` is the last reading that was borne out."""

    example: Example
    facts: Facts
    keys: StatedKeys
    earlier: Reading | None = None
    shelf: Shelf = field(default_factory=Shelf)

    @property
    def chains(self) -> list[Chain]:
        return self.example.chains

    @cached_property
    def opening(self) -> list[Chain]:
        return [line for line in self.example.opening if isinstance(line, Chain)]

    @cached_property
    def in_opening(self) -> frozenset[Chain]:
        return frozenset(self.opening)

    @cached_property
    def definitions(self) -> list[Definition]:
        return [definition for chain in self.chains if (definition := definition_in(chain))]

    @cached_property
    def values(self) -> dict[Symbol, Chain]:
        """The chain that first gives each name a value."""
        values: dict[Symbol, Chain] = {}
        for chain in (chain for chain in self.chains if chain.gives_value):
            for side in chain.sides:
                if isinstance(side.term, Symbol) and not is_literal(side.term):
                    values.setdefault(side.term, chain)
        return values

    def value(self, name: Symbol) -> tuple[Value, Premise] | None:
        """A name's first value here, or else the one that it inherits."""
        if chain := self.values.get(name):
            return chain.stated, self.premise(chain)
        return (known.true, known) if (known := self.facts.value(name)) and known.given else None

    def premise(self, chain: Chain, standing: Standing = Standing.STATED) -> Premise:
        return Premise(chain=chain, scope=self.example.scopes[chain], standing=standing)

    @cached_property
    def is_same_exercise(self) -> bool:
        before = self.earlier and self.earlier.survey.example
        return bool(
            before and before.scopes[before.chains[-1]].exercise == self.example.scopes[self.chains[-1]].exercise
        )

    @cached_property
    def is_typed(self) -> bool:
        return all(chain.typed for chain in self.chains)

    @property
    def is_answer_sheet(self) -> bool:
        """Whether these are typed answers to a problem that is set in full."""
        return self.is_typed and self.keys.problem is not None

    @cached_property
    def iterate_letters(self) -> frozenset[str]:
        """x, and whatever letter the objective takes as its argument."""
        defined = [each.arguments for each in self.definitions if each.may_be_objective]
        defined += [formula.arguments for formula in self.facts.formulas(letters.F)[:1] if not defined]
        heads = (chain.head for chain in self.chains)
        points = [head.arguments for head in heads if isinstance(head, Call) and head.function.name == "nabla f"]
        found = {first.name for first, *_ in filter(None, defined) if isinstance(first, Symbol)}
        found |= {at[0].name for at in points if len(at) == 1 and isinstance(at[0], Symbol)} - set("ypdab")
        return frozenset({"x", "X"} | found)

    @cached_property
    def has_steps(self) -> bool:
        return any(iterate_index(chain) and chain.states_vector for chain in self.chains)

    @cached_property
    def ascends(self) -> bool:
        return bool(cues.ASCENT.search(self.example.introduction))

    @cached_property
    def unread_rules(self) -> frozenset[str]:
        """The letters for which the author has a general rule that could not be read."""
        rules = (chain for chain in self.chains if chain.name and letters.running_index(chain.name.index))
        return frozenset(chain.names[0].name for chain in rules if chain.sides[1].term is None)

    @cached_property
    def rescales(self) -> bool:
        """Whether the work may be on a multiple of the objective, such as −f."""
        terms = (side.term for chain in self.chains for side in chain.sides if side.term is not None)
        multiples = (term for term in terms if isinstance(term, Negation | Quotient | Product))
        names = ([name for name in names_in(term) if name != Symbol("x")] for term in multiples)
        return self.ascends or [letters.F] in names

    @cached_property
    def is_variant(self) -> bool:
        """Whether the words before the work, or the author's own rule for the iterate, depart from the textbook."""
        return self.departs_from(None)

    def departs_from(self, method: str | None) -> bool:
        first = next(filter(is_work, self.chains), self.chains[-1])
        sentences = {chain.sentence for chain in (*self.opening, first)} | set(self.example.titles[-1:])
        if any(cues.names_a_variant(sentence, beside_maths=True, of=method) for sentence in sentences):
            return True
        return cues.names_a_variant(self.example.introduction, of=method) or any(map(self._is_own_move, self.chains))

    def updates_matrix(self, method: str) -> bool:
        """Whether the method, with the keys that are stated, updates a matrix in place of the Hessian."""
        return has(method, Feature.UPDATES) or self.keys.values.get("hessian", "exact") != "exact"

    def stated_keys(self, method: str) -> dict[str, Any] | None:
        """The values that the text gives to those of the method's keys that have letters. None if one is unknown."""
        own = METHODS[method].keys
        found = {name: self._stated(key) for name, key in own.items() if key.letters and name not in self.keys.values}
        is_set = self.keys.values.get("method") == method
        if any(value is None and (own[name].required or not is_set) for name, value in found.items()):
            return None
        return {name: value for name, value in found.items() if value is not None}

    def _stated(self, key: Key) -> Any:
        """A letter that takes two values is no constant."""
        for name in map(Symbol, key.letters):
            stated = [chain.stated for chain in self.chains if chain.name == name and chain.gives_value]
            if (found := self.value(name)) and all(equal(value, found[0]) for value in stated):
                with suppress(InputError):
                    return key.read(found[0])
        return None

    def _is_own_move(self, chain: Chain) -> bool:
        if chain.name is None or chain.name.name not in self.iterate_letters or role_of(chain) is not Role.RULE:
            return False
        body = chain.sides[1].term and ungrouped(chain.sides[1].term)
        moved = names_in(body) if isinstance(body, Sum) and len(body.terms) == 2 else []
        is_plain = any(name.name == chain.name.name for name in moved[:1])
        return not is_plain or (any(name.name in ("m", "v") for name in moved[1:]) and len(moved) < 4)

    @cached_property
    def has_constraints(self) -> bool:
        """Whether words, an inequality or an interval may confine the variables."""
        return bool(cues.CONSTRAINED.search(self.example.text)) or any(map(self._confines, self.opening))

    def _confines(self, chain: Chain) -> bool:
        if chain.compared and chain.head:
            return any(name.name in (*self.iterate_letters, "y", "z") for name in names_in(chain.head))
        return len(chain.sides) == 1 and chain.sides[0].written.replace("\\left", "").startswith("[")
