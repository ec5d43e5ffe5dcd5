"""The premises that bear on a link, at the values of their indices that it needs."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import permutations
from operator import is_

from exactopt.algebra.context import Definition, Hypothesis, Premise, Property, Trait
from exactopt.algebra.letters import IDENTITY, Step, at_steps, differentiated, family, names, plain, step_of
from exactopt.algebra.shapes import is_bare_zero
from exactopt.records import record, replace
from exactopt.terms.tree import (
    Call,
    Function,
    Power,
    Product,
    Relation,
    Symbol,
    Term,
    Transpose,
    as_integer,
    per_term,
    ungrouped,
)

MOST_INSTANCES = 24


@record()
class Instance:
    """`fact` is the `premise` at particular indices, or in a form that is easier to meet."""

    premise: Premise
    fact: Premise

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.fact)


class _Rule:
    """`running` are the indices that its instances may move."""

    def __init__(self, premise: Premise) -> None:
        self.fact = replace(trait, source=premise.source) if (trait := _as_property(premise)) else premise
        self.letters = names(*sides(self.fact))
        self.names = {name.name for name in self.letters}
        self.running = _running(self.letters if isinstance(self.fact, Hypothesis) else self.letters[:1])
        self.defines = self.letters[0].name if isinstance(self.fact, Definition) else None
        self._moved: dict[tuple[Step, ...], tuple[Premise, list[Symbol]]] = {}

    def at(self, values: tuple[Step, ...]) -> tuple[Premise, list[Symbol]]:
        """The instance with these values of the running indices, and its letters."""
        if values not in self._moved:
            moved = [at_steps(side, dict(zip(self.running, values, strict=True))) for side in sides(self.fact)]
            self._moved[values] = with_sides(self.fact, moved), names(*moved)
        return self._moved[values]


# One premise bears on many links.
_rule_of = per_term(_Rule)


def sides(premise: Premise) -> tuple[Term, ...]:
    if isinstance(premise, Property):
        return (premise.letter,)
    if isinstance(premise, Definition):
        return premise.head, premise.term
    return premise.relation.left, premise.relation.right


def with_sides(premise: Premise, new: Sequence[Term]) -> Premise:
    if all(map(is_, sides(premise), new)):
        return premise
    match premise, new:
        case Definition(), (Symbol() | Call() as head, term):
            return replace(premise, head=head, term=term)
        case Hypothesis(relation), (left, right):
            return replace(premise, relation=Relation(relation.operator, left, right))
    return premise


class Rules:
    """Premises that hold at every index, for a link that has these letters. Without `moves`, each holds as written."""

    def __init__(self, premises: Sequence[Premise], letters: Sequence[Symbol], *, moves: bool = True) -> None:
        self._rules = list(map(_rule_of, premises))
        self._found: dict[tuple[_Rule, Symbol], list[Premise]] = {}
        self._steps = _steps(letters)
        self._pinned = _pinned(self._rules) if moves else {name for rule in self._rules for name in rule.letters}

    def bearing_on(self, letter: Symbol) -> list[Premise]:
        """Each has the `source` of its premise."""
        own = {letter.name, differentiated(letter)[0].name}
        return self._instances(letter, [rule for rule in self._rules if not own.isdisjoint(rule.names)])

    def defining(self, letter: Symbol) -> list[Definition]:
        own = {letter.name, differentiated(letter)[0].name}
        return [
            fact
            for fact in self._instances(letter, [rule for rule in self._rules if rule.defines in own])
            if isinstance(fact, Definition)
            and (isinstance(fact.head, Call) or (plain(fact.head) == letter and not self._goes_back(fact)))
        ]

    def _goes_back(self, definition: Definition) -> bool:
        """Whether it leads to a step before any that the link has."""
        lowest = {step.letter: step.offset for step in sorted(self._steps, key=lambda step: -step.offset)}
        steps = _steps(names(definition.term))
        return any(step.letter and step.offset < lowest.get(step.letter, step.offset) for step in steps)

    def about(self, letters: Sequence[Symbol]) -> Iterator[Premise]:
        """Those that have no other letters than these."""
        allowed, known = {IDENTITY.name, *(letter.name for letter in letters)}, set(letters)
        for rule in [rule for rule in self._rules if rule.names <= allowed]:
            first = next(iter(rule.letters), IDENTITY).name
            for letter in [letter for letter in letters if letter.name == first]:
                for fact in self._instances(letter, [rule]):
                    if all(name.name == IDENTITY.name for name in set(names(*sides(fact))) - known):
                        yield fact

    def _instances(self, letter: Symbol, rules: list[_Rule]) -> list[Premise]:
        found = []
        for rule in rules:
            if (rule, letter) not in self._found:
                self._found[rule, letter] = list(_bearing_on(letter, rule, self._steps, self._pinned))
            found += self._found[rule, letter]
        return found


def instances(link: Sequence[Term], general: Sequence[Instance], *, moves: bool = True) -> list[Instance]:
    """All that share a letter with the link or with one another. Past MOST_INSTANCES the list is cut short.

    A recurrence is followed down to the link's lowest index, and no further.
    """
    reached = names(*link)
    rules = Rules([replace(each.fact, source=each.premise) for each in general], reached, moves=moves)
    found: dict[Instance, None] = {}
    uses: dict[Symbol, list[Symbol]] = {}
    for letter in reached:
        for fact in rules.bearing_on(letter):
            premise = fact.source
            assert isinstance(premise, Premise)
            if Instance(premise, fact) in found:
                continue
            if isinstance(fact, Definition) and isinstance(fact.head, Symbol):
                head, parts = plain(fact.head), names(fact.term)
                if head in uses or _depends(parts, head, uses):
                    fact = Hypothesis(Relation("==", fact.head, fact.term))
                else:
                    uses[head] = parts
            found[Instance(premise, fact)] = None
            reached += [name for name in names(*sides(fact)) if name not in reached]
            if sum(not isinstance(kept.fact, Property) for kept in found) > MOST_INSTANCES:
                return list(found)
    return list(found)


@lru_cache(maxsize=4096)
def _step_at(letter: Symbol) -> Step | None:
    return step_of(letter.index)


def _steps(letters: Sequence[Symbol]) -> list[Step]:
    return list(dict.fromkeys(filter(None, map(_step_at, letters))))


def _depends(parts: list[Symbol], head: Symbol, uses: dict[Symbol, list[Symbol]]) -> bool:
    pending = list(parts)
    for part in pending:
        pending += [name for name in uses.get(part, ()) if name not in pending]
    return head in pending


def _pinned(rules: list[_Rule]) -> set[Symbol]:
    """Letters without an index that abbreviate something with one, as ρ does 1/y_kᵀs_k. They hold k still."""
    definitions = [
        rule.letters for rule in rules if isinstance(rule.fact, Definition) and rule.letters[0].index is None
    ]
    pinned: set[Symbol] = set()
    while more := {head for head, *rest in definitions if _running(rest) or pinned.intersection(rest)} - pinned:
        pinned |= more
    return pinned


def _bearing_on(letter: Symbol, rule: _Rule, steps: list[Step], pinned: set[Symbol]) -> Iterator[Premise]:
    match premise := rule.fact:
        case Property(own):
            if plain(own) == letter or (_running([own]) and plain(replace(own, index=letter.index)) == letter):
                yield replace(premise, letter=letter)
        case Definition(Call(function)):
            if plain(function) in (letter, differentiated(letter)[0]):
                yield premise
        case _:
            if not (running := rule.running) or pinned.intersection(rule.letters):
                yield from [premise] if letter in rule.letters else []
                return
            for values in _index_values(letter, rule.letters, running, steps):
                moved, letters = rule.at(values)
                if letter in letters and (len(running) > 1 or _is_near(letters, values[0], steps, premise)):
                    yield moved


def _running(letters: Sequence[Symbol]) -> list[Symbol]:
    return list(dict.fromkeys(step.letter for step in _steps(letters) if step.letter))


def _index_values(
    letter: Symbol, own: list[Symbol], running: list[Symbol], steps: list[Step]
) -> Iterator[tuple[Step, ...]]:
    if len(running) > 1:
        yield from permutations(steps[:4], 2) if len(running) == 2 else ()
    elif step := step_of(letter.index):
        alike = _steps([name for name in own if family(name) == family(letter)])
        yield from ((step.plus(-other.offset),) for other in alike if other.letter == running[0])
    else:
        yield (Step(running[0], 0),)


def _is_near(letters: list[Symbol], value: Step, steps: list[Step], premise: Premise) -> bool:
    """Whether an instance stays among the link's indices. With none to go by, it is taken as written."""
    offsets = [step.offset for step in _steps(letters) if step.letter == value.letter]
    if value.letter is None and min(offsets, default=0) < 0:
        return False
    span = [step.offset for step in steps if step.letter == value.letter]
    if not span:
        return value.offset == 0
    leading = offsets[0] if isinstance(premise, Definition) else max(offsets)
    return min(span) <= leading <= max(span) + 1


def _as_property(premise: Premise) -> Property | None:
    """‖v‖ = 1 and QᵀQ = I are not linear, and α > 0 would waste half of the draws."""
    if not isinstance(premise, Hypothesis):
        return None
    operator, left, right = premise.relation.operator, premise.relation.left, premise.relation.right
    if operator in ("<", "<="):
        operator, left, right = operator.replace("<", ">"), right, left
    if operator in (">", ">=") and isinstance(left, Symbol) and is_bare_zero(right):
        return Property(left, Trait.POSITIVE)
    if operator != "==":
        return None
    match ungrouped(left):
        case Function("norm", (Symbol() as letter,)) | Power(Function("norm", (Symbol() as letter,))) if (
            as_integer(right) == 1
        ):
            return Property(letter, Trait.UNIT)
        case Product((Transpose(Symbol() as letter), other)) if other == letter and as_integer(right) == 1:
            return Property(letter, Trait.UNIT)
        case Product((Transpose(Symbol() as letter), other) | (other, Transpose(Symbol() as letter))) if (
            other == letter and names(right) == [IDENTITY] and isinstance(right, Symbol)
        ):
            return Property(letter, Trait.ORTHOGONAL)
        case Transpose(Symbol() as letter) if right == letter:
            return Property(letter, Trait.SYMMETRIC)
        case Symbol() as letter if right == Transpose(letter):
            return Property(letter, Trait.SYMMETRIC)
    return None
