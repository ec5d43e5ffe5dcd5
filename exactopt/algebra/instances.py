"""The premises that bear on a link, at the values of their indices that it needs."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import permutations
from operator import is_
from typing import TypeAlias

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
# For each index of a link, its offsets from the lowest to one past the highest.
_Spans: TypeAlias = Mapping[Symbol | None, range]


@record(slots=True)
class Instance:
    """`fact` is the `premise` at particular indices, or in a form that is easier to meet."""

    premise: Premise
    fact: Premise

    def __hash__(self) -> int:
        return hash(self.fact)


class _Rule:
    """`running` are the indices that its instances may move."""

    def __init__(self, premise: Premise) -> None:
        self.fact = replace(trait, source=premise.source) if (trait := _as_property(premise)) else premise
        self.letters = names(*sides(self.fact))
        self.names = {name.name for name in self.letters}
        self.running = _running(self.letters if isinstance(self.fact, Hypothesis) else self.letters[:1])
        self.defines = self.letters[0].name if isinstance(self.fact, Definition) else None
        self.is_abbreviation = self.defines is not None and self.letters[0].index is None


class _Case:
    """A rule at particular indices. If one index has moved, `value` is what it has become."""

    def __init__(self, fact: Premise, value: Step | None = None) -> None:
        self.fact, self.value, self.letters = fact, value, names(*sides(fact))
        self.needs = {name for name in self.letters if name.name != IDENTITY.name}
        self._offsets = [step.offset for step in _steps(self.letters) if step.letter == value.letter] if value else []

    def is_near(self, spans: _Spans) -> bool:
        """Whether it stays among the link's indices. With none to go by, it is taken as written."""
        if self.value is None:
            return True
        if self.value.letter is None and min(self._offsets, default=0) < 0:
            return False
        if (span := spans.get(self.value.letter)) is None:
            return self.value.offset == 0
        return (self._offsets[0] if isinstance(self.fact, Definition) else max(self._offsets)) in span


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
        self._found: dict[tuple[_Rule, Symbol], list[_Case]] = {}
        self._steps = tuple(_steps(letters))
        self._spans: dict[Symbol | None, range] = {}
        for index, offset in self._steps:
            span = self._spans.get(index, range(offset, offset + 2))
            self._spans[index] = range(min(span.start, offset), max(span.stop, offset + 2))
        self._pinned = _pinned(self._rules) if moves else {name for rule in self._rules for name in rule.letters}

    def bearing_on(self, letter: Symbol) -> Iterator[tuple[int, Premise]]:
        """Each with the place of its premise."""
        own = {letter.name, differentiated(letter)[0].name}
        for place, rule in enumerate(self._rules):
            for case in () if own.isdisjoint(rule.names) else self._cases(letter, rule):
                yield place, case.fact

    def defining(self, letter: Symbol) -> list[Definition]:
        own, found = (letter.name, differentiated(letter)[0].name), []
        for rule in self._rules:
            for case in self._cases(letter, rule) if rule.defines in own else ():
                fact = case.fact
                assert isinstance(fact, Definition)
                if isinstance(fact.head, Call) or (case.letters[0] == letter and not self._goes_back(fact)):
                    found.append(fact)
        return found

    def _goes_back(self, definition: Definition) -> bool:
        """Whether it leads to a step before any that the link has."""
        for index, offset in _steps_in(definition.term):
            if index and index in self._spans and offset < self._spans[index].start:
                return True
        return False

    def about(self, letters: Sequence[Symbol]) -> list[Premise]:
        """Those that have no other letters than these."""
        by_name, known, found = {IDENTITY.name: list[Symbol]()}, set(letters), []
        for letter in letters:
            by_name.setdefault(letter.name, []).append(letter)
        allowed = set(by_name)
        for rule in self._rules:
            for letter in by_name[rule.letters[0].name] if rule.letters and rule.names <= allowed else ():
                for case in self._cases(letter, rule):
                    if case.needs <= known:
                        found.append(case.fact)
        return found

    def _cases(self, letter: Symbol, rule: _Rule) -> list[_Case]:
        if (found := self._found.get((rule, letter))) is None:
            steps = self._steps[:4] if len(rule.running) == 2 else ()
            cases = _bearing_on(letter, rule, steps, not self._pinned.isdisjoint(rule.letters))
            found = self._found[rule, letter] = [case for case in cases if case.is_near(self._spans)]
        return found


def instances(link: Sequence[Term], general: Sequence[Instance], *, moves: bool = True) -> list[Instance]:
    """All that share a letter with the link or with one another. Past MOST_INSTANCES the list is cut short.

    A recurrence is followed down to the link's lowest index, and no further.
    """
    reached = names(*link)
    rules = Rules([each.fact for each in general], reached, moves=moves)
    found: dict[Instance, None] = {}
    uses: dict[Symbol, list[Symbol]] = {}
    for letter in reached:
        for place, fact in rules.bearing_on(letter):
            premise = general[place].premise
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


@per_term
def _steps_in(term: Term) -> list[Step]:
    return _steps(names(term))


def _depends(parts: list[Symbol], head: Symbol, uses: dict[Symbol, list[Symbol]]) -> bool:
    pending = list(parts)
    for part in pending:
        pending += [name for name in uses.get(part, ()) if name not in pending]
    return head in pending


def _pinned(rules: list[_Rule]) -> set[Symbol]:
    """Letters without an index that abbreviate something with one, as ρ does 1/y_kᵀs_k. They hold k still."""
    definitions = [rule.letters for rule in rules if rule.is_abbreviation]
    pinned: set[Symbol] = set()
    while more := {head for head, *rest in definitions if _running(rest) or pinned.intersection(rest)} - pinned:
        pinned |= more
    return pinned


@lru_cache(maxsize=1024)
def _bearing_on(letter: Symbol, rule: _Rule, steps: tuple[Step, ...], is_pinned: bool) -> list[_Case]:
    """`steps` are the values that two running indices may take."""
    if isinstance(premise := rule.fact, Property):
        own = premise.letter
        is_meant = plain(own) == letter or (rule.running and plain(replace(own, index=letter.index)) == letter)
        return [_Case(replace(premise, letter=letter))] if is_meant else []
    if isinstance(premise, Definition) and isinstance(premise.head, Call):
        return [_case_of(rule)] if rule.letters[0] in (letter, differentiated(letter)[0]) else []
    if is_pinned or not rule.running:
        return [_case_of(rule)] if letter in rule.letters else []
    cases = (_case_of(rule, *values) for values in _index_values(letter, rule.letters, rule.running, steps))
    return [case for case in cases if letter in case.letters]


@lru_cache(maxsize=1024)
def _case_of(rule: _Rule, *values: Step) -> _Case:
    """With these values of the running indices, or as written."""
    if not values:
        return _Case(rule.fact)
    moved = [at_steps(side, dict(zip(rule.running, values, strict=True))) for side in sides(rule.fact)]
    return _Case(with_sides(rule.fact, moved), values[0] if len(values) == 1 else None)


def _running(letters: Sequence[Symbol]) -> list[Symbol]:
    return list(dict.fromkeys(step.letter for step in _steps(letters) if step.letter))


def _index_values(
    letter: Symbol, own: list[Symbol], running: list[Symbol], steps: Sequence[Step]
) -> Iterator[tuple[Step, ...]]:
    if len(running) > 1:
        yield from permutations(steps, 2)
    elif step := step_of(letter.index):
        alike = _steps([name for name in own if family(name) == family(letter)])
        yield from ((step.plus(-other.offset),) for other in alike if other.letter == running[0])
    else:
        yield (Step(running[0], 0),)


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
