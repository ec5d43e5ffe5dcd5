"""Which of the many premises in scope a step may have used. The letters that come and go tell, before any trial."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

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
# Letters with these traits may go without a trace.
_VANISHING = (Trait.UNIT, Trait.ORTHOGONAL)
# How often each letter stands in a term. A `Counter` is slow to make.
_Counts: TypeAlias = dict[Symbol, int]


@record(slots=True)
class Level:
    """A link with some `definitions` written out. Then its left side has the letters `left`, and some are `lone`.

    `others` are the premises about no other letters than those met so far, and `likely` those of them that can be
    met and would explain what comes and goes. All are at the indices that the link needs.
    """

    definitions: tuple[Definition, ...]
    traits: tuple[Property, ...]
    others: tuple[Premise, ...]
    likely: tuple[Premise, ...]
    left: set[Symbol]
    lone: set[Symbol]

    @property
    def premises(self) -> tuple[Premise, ...]:
        return (*self.definitions, *self.traits, *self.others)

    def strangers(self, others: Sequence[Premise]) -> set[Symbol]:
        """The letters that stand once in all, and in none of these premises. No identity has one."""
        lone = self.lone.difference(*map(_functions_in, others))
        # A zero takes its factors with it.
        return lone - self.left if any(map(_has_zero, (*others, *self.definitions))) else lone

    def choices(self) -> Iterator[tuple[Premise, ...]]:
        """The premises under which the sides may agree, the fewest first."""
        for others in dict.fromkeys([(), *zip(self.likely), self.likely]):
            if not self.strangers(others):
                yield (*self.definitions, *self.traits, *others)


def levels(left: Term, right: Term, premises: Sequence[Premise]) -> Iterator[Level]:
    """With no definition written out, and then with more and more. The latest premise comes first."""
    counts, reached = (_counted(left), _counted(right)), names(left, right)
    rules, chosen = Rules(premises, reached), dict[Symbol, Definition]()
    has_derivative = any(isinstance(node, Function) and node.name == DERIVATIVE for node in walk(left))
    likely: list[Premise] = []
    for _ in range(_DEEPEST + 1):
        present, definitions = counts[0] | counts[1], dict.fromkeys(chosen.values())
        traits, others = list[Property](), list[Premise]()
        for fact in dict.fromkeys(rules.about(reached)):
            # A letter that is defined has its traits only by luck.
            if isinstance(fact, Property) and fact.letter not in chosen:
                traits.append(fact)
            elif fact not in definitions and _may_be_used(fact, counts):
                others.append(fact)
        likely = [fact for fact in others if fact in likely or (_explains(fact, counts) and _is_solvable(fact))]
        likely = likely[:_MOST_EQUATIONS]
        others = list(dict.fromkeys([*likely, *others]))[: _MOST_EQUATIONS + 1]
        lone = _lone(counts).difference([each.letter for each in traits if each.trait in _VANISHING])
        if has_derivative:
            # A derivative loses its constants, and need not name its variables.
            lone = lone.difference(counts[0], *(names(each.head)[1:] for each in definitions))
        yield Level(tuple(definitions), tuple(traits), tuple(others), tuple(likely), set(counts[0]), lone)
        more = {}
        for name in present:
            if name not in chosen and (own := rules.defining(name)) and (used := _used(name, own, counts, chosen)):
                more[name] = used
                has_derivative |= names(used.head)[0] != name
        if not more or len(chosen) + len(more) > _MOST_DEFINITIONS:
            return
        chosen |= more
        counts = (_written_out(counts[0], more), _written_out(counts[1], more))
        reached += [name for name in counts[0] | counts[1] if name not in reached]


def _lone(counts: tuple[_Counts, _Counts]) -> set[Symbol]:
    """The letters that stand once in all. A function and its derivatives are one letter."""
    total: _Counts = {}
    for name, count in (*counts[0].items(), *counts[1].items()):
        function = differentiated(name)[0]
        total[function] = total.get(function, 0) + count
    return {name for name, count in total.items() if count == 1}


@per_term
def _counted(term: Term) -> _Counts:
    counts: _Counts = {}
    for name in occurrences(term):
        if name.name != IDENTITY.name:
            counts[name] = counts.get(name, 0) + 1
    return counts


@per_term
def _body(definition: Definition) -> _Counts:
    """The letters of a definition, but for a function's variables."""
    own = names(definition.head)[1:]
    return {name: count for name, count in _counted(definition.term).items() if name not in own}


@per_term
def _functions_in(fact: Premise) -> list[Symbol]:
    return [differentiated(name)[0] for name in names(*sides(fact))]


@per_term
def _has_zero(fact: Premise) -> bool:
    return any(map(is_bare_zero, sides(fact)))


def _may_be_used(fact: Premise, counts: tuple[_Counts, _Counts]) -> bool:
    """A number that was given to a letter has not been put in, if the letter is on both sides."""
    if not isinstance(fact, Definition):
        return True
    if not isinstance(fact.head, Symbol):
        return False
    return bool(_body(fact)) or plain(fact.head) not in counts[0].keys() & counts[1].keys()


def _explains(fact: Premise, counts: tuple[_Counts, _Counts]) -> bool:
    """Whether it trades a letter that is on one side only for others, or else only rearranges or removes some."""
    if isinstance(fact, Property):
        return False
    left, right = map(set, map(_counted, sides(fact)))
    if (left | right).difference(*counts):
        return False
    return left == right or not left or not right or not (left ^ right).isdisjoint(counts[0].keys() ^ counts[1].keys())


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
    name: Symbol, facts: list[Definition], counts: tuple[_Counts, _Counts], chosen: dict[Symbol, Definition]
) -> Definition | None:
    """A letter that is on both sides was written out in part only if its formula's letters are there too."""
    own = [fact for fact in facts if chosen.keys().isdisjoint(_body(fact))]
    for fact in own:
        if isinstance(fact.head, Call):
            return fact
    is_kept = name in counts[0] and name in counts[1]
    there = counts[0] | counts[1] if is_kept else counts[name in counts[0]]
    for fact in own:
        if (body := _body(fact)) and body.keys() <= there.keys():
            return fact
    return own[0] if own and not is_kept else None


def _written_out(counts: _Counts, definitions: dict[Symbol, Definition]) -> _Counts:
    # A function may use each of its arguments many times.
    is_called = any(isinstance(each.head, Call) for name, each in definitions.items() if name in counts)
    found: _Counts = {}
    for name, count in counts.items():
        if name not in definitions:
            found[name] = found.get(name, 0) + min(count, 2) + is_called
            continue
        for part, times in _body(definitions[name]).items():
            found[part] = found.get(part, 0) + times * min(count, 2)
    return found
