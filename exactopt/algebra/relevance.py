"""Which of the many premises in scope a step may have used. The letters that come and go tell, before any trial."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from exactopt.algebra.context import Definition, Premise, Property, Trait
from exactopt.algebra.instances import Rules, sides
from exactopt.algebra.letters import IDENTITY, differentiated, names, occurrences, plain
from exactopt.algebra.shapes import is_bare_zero
from exactopt.records import record
from exactopt.terms.tree import (
    DERIVATIVE,
    Call,
    Function,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    children,
    per_term,
    walk,
)

_DEEPEST, _MOST_DEFINITIONS, _MOST_EQUATIONS = 3, 8, 4


@record()
class Level:
    """A link with some `definitions` written out. `counts` says how often each letter then stands on each side.

    `others` are the premises about no other letters than those met so far, and `likely` those of them that can be
    met and would explain what comes and goes. All are at the indices that the link needs.
    """

    definitions: tuple[Premise, ...]
    traits: tuple[Premise, ...]
    others: tuple[Premise, ...]
    likely: tuple[Premise, ...]
    counts: tuple[Counter[Symbol], Counter[Symbol]]
    has_derivative: bool

    @property
    def premises(self) -> tuple[Premise, ...]:
        return (*self.definitions, *self.traits, *self.others)

    @cached_property
    def _lone(self) -> set[Symbol]:
        total = Counter(differentiated(name)[0] for side in self.counts for name in side.elements())
        special = (each for each in self.traits if isinstance(each, Property))
        gone = {each.letter for each in special if each.trait in (Trait.UNIT, Trait.ORTHOGONAL)}
        # A derivative loses its constants, and need not name its variables.
        variables = (name for each in self.definitions for name in names(sides(each)[0])[1:])
        lost = {*self.counts[0], *variables} if self.has_derivative else set()
        return {name for name, count in total.items() if count == 1} - gone - lost

    def strangers(self, others: Sequence[Premise]) -> set[Symbol]:
        """The letters that stand once in all, and in none of these premises. No identity has one."""
        lone = self._lone - {differentiated(name)[0] for each in others for name in names(*sides(each))}
        if any(is_bare_zero(side) for each in (*others, *self.definitions) for side in sides(each)):
            # A zero takes its factors with it.
            lone -= set(self.counts[0])
        return lone

    def choices(self) -> Iterator[tuple[Premise, ...]]:
        """The premises under which the sides may agree, the fewest first."""
        for others in dict.fromkeys([(), *((each,) for each in self.likely), self.likely]):
            if not self.strangers(others):
                yield (*self.definitions, *self.traits, *others)


def levels(left: Term, right: Term, premises: Sequence[Premise]) -> Iterator[Level]:
    """With no definition written out, and then with more and more. The latest premise comes first."""
    counts, reached = (_counted(left), _counted(right)), names(left, right)
    rules, chosen = Rules(premises, reached), dict[Symbol, Definition]()
    has_derivative = any(isinstance(node, Function) and node.name == DERIVATIVE for node in walk(left))
    likely: list[Premise] = []
    for _ in range(_DEEPEST + 1):
        facts = dict.fromkeys(rules.about(reached))
        # A letter that is defined has its traits only by luck.
        traits = [fact for fact in facts if isinstance(fact, Property) and fact.letter not in chosen]
        kept = set(counts[0]) & set(counts[1])
        definitions = tuple(dict.fromkeys(chosen.values()))
        others = [fact for fact in facts if _may_be_used(fact, kept) and fact not in (*traits, *definitions)]
        likely = [fact for fact in others if fact in likely or (_explains(fact, counts) and _is_solvable(fact))]
        likely = likely[:_MOST_EQUATIONS]
        others = list(dict.fromkeys([*likely, *others]))[: _MOST_EQUATIONS + 1]
        yield Level(definitions, tuple(traits), tuple(others), tuple(likely), counts, has_derivative)
        present = (name for name in {**counts[0], **counts[1]} if name not in chosen)
        more = {name: each for name in present if (each := _used(name, rules.defining(name), counts, chosen))}
        if not more or len(chosen) + len(more) > _MOST_DEFINITIONS:
            return
        chosen |= more
        has_derivative |= any(names(each.head)[0] != name for name, each in more.items())
        counts = (_written_out(counts[0], more), _written_out(counts[1], more))
        reached += [name for name in {**counts[0], **counts[1]} if name not in reached]


@per_term
def _counted(term: Term) -> Counter[Symbol]:
    return Counter(name for name in occurrences(term) if name.name != IDENTITY.name)


@per_term
def _body(definition: Definition) -> Counter[Symbol]:
    """The letters of a definition, but for a function's variables."""
    own = names(definition.head)[1:]
    return Counter({name: count for name, count in _counted(definition.term).items() if name not in own})


def _may_be_used(fact: Premise, kept: set[Symbol]) -> bool:
    """A number that was given to a letter has not been put in, if the letter is `kept`."""
    if not isinstance(fact, Definition):
        return True
    return isinstance(fact.head, Symbol) and (bool(_body(fact)) or plain(fact.head) not in kept)


def _explains(fact: Premise, counts: tuple[Counter[Symbol], Counter[Symbol]]) -> bool:
    """Whether it trades a letter that is on one side only for others, or else only rearranges or removes some."""
    if isinstance(fact, Property):
        return False
    left, right = (set(_counted(side)) for side in sides(fact))
    is_traded = not (left ^ right).isdisjoint(set(counts[0]) ^ set(counts[1]))
    return left | right <= {*counts[0], *counts[1]} and (is_traded or left == right or not left or not right)


@per_term
def _is_solvable(fact: Premise) -> bool:
    """Whether it is linear in some letter. Trials meet no other equation."""
    whole = Sum(sides(fact))
    return isinstance(fact, Definition) or any(_degree(whole, name) == 1 for name in _counted(whole))


def _degree(term: Term, letter: Symbol) -> int:
    """2 stands for anything that is not linear."""
    if isinstance(term, Symbol | Call) and names(term)[0] == letter:
        return 1
    parts = [_degree(child, letter) for child in children(term)]
    match term:
        case Product() | Function("dot" | "trace"):
            return sum(parts)
        case Quotient():
            return parts[0] + 2 * parts[1]
        case Power() | Function():
            return 2 * sum(parts)
    return max(parts, default=0)


def _used(
    name: Symbol,
    facts: list[Definition],
    counts: tuple[Counter[Symbol], Counter[Symbol]],
    chosen: dict[Symbol, Definition],
) -> Definition | None:
    """A letter that is on both sides was written out in part only if its formula's letters are there too."""
    own = [fact for fact in facts if chosen.keys().isdisjoint(_body(fact))]
    if functions := [fact for fact in own if isinstance(fact.head, Call)]:
        return functions[0]
    if name in counts[0] and name in counts[1]:
        return next((fact for fact in own if set() < set(_body(fact)) <= {*counts[0], *counts[1]}), None)
    opposite = counts[name in counts[0]]
    return max(own, key=lambda fact: bool(_body(fact)) and set(_body(fact)) <= set(opposite), default=None)


def _written_out(counts: Counter[Symbol], definitions: dict[Symbol, Definition]) -> Counter[Symbol]:
    letters: list[Symbol] = []
    for name, count in counts.items():
        letters += [*(_body(definitions[name]).elements() if name in definitions else [name])] * min(count, 2)
    # A function may use each of its arguments many times.
    is_called = any(isinstance(each.head, Call) for name, each in definitions.items() if name in counts)
    return Counter(letters + [name for name in counts if is_called and name not in definitions])
