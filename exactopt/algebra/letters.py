"""Letters and their running indices: x_{k+1} is the letter x, one step after k."""

from collections.abc import Callable, Collection, Mapping
from functools import cache, lru_cache, partial
from typing import NamedTuple

from exactopt.records import replace
from exactopt.terms.tree import (
    MINUS_ONE,
    Call,
    Negation,
    Power,
    Sum,
    Symbol,
    Term,
    as_integer,
    integer,
    per_term,
    rewrite,
    ungrouped,
    walk,
)

IDENTITY = Symbol("I")
_GRADIENTS = {"nabla": 1, "nabla^2": 2}


class Family(NamedTuple):
    """Letters that share a shape, as x_k and x_{k+1} do. The x_1 beside an x may be its entry, so it stands apart."""

    name: str
    has_index: bool
    has_entry: bool


class Step(NamedTuple):
    """An index such as k + 1, or 3, which has no `letter`."""

    letter: Symbol | None
    offset: int

    def plus(self, steps: int) -> "Step":
        return Step(self.letter, self.offset + steps)

    @property
    def term(self) -> Term:
        if self.letter is None:
            return integer(self.offset)
        return Sum((self.letter, integer(self.offset))) if self.offset else self.letter


def step_of(index: Term | None) -> Step | None:
    return None if index is None else _step_of(index)


@per_term
def _step_of(index: Term) -> Step | None:
    if (whole := as_integer(index)) is not None:
        return Step(None, whole)
    match ungrouped(index):
        case Symbol(_, None) as letter:
            return Step(letter, 0)
        case Sum((first, second)):
            left, right = step_of(first), step_of(second)
            if left and right and not (left.letter and right.letter):
                return Step(left.letter or right.letter, left.offset + right.offset)
    return None


def shifted(symbol: Symbol, steps: int) -> Symbol:
    """The same letter some steps on, if it has an index and that stays at 0 or above."""
    step = step_of(symbol.index)
    if step is None or isinstance(index := step.plus(steps).term, Negation):
        return symbol
    return replace(symbol, index=index)


def at_steps(term: Term, steps: Mapping[Symbol, Step]) -> Term:
    """The term with other values for its running indices, such as 0 or k − 1 for k."""
    return _moving(tuple(steps.items()))(term)


@lru_cache(maxsize=64)
def _moving(pairs: tuple[tuple[Symbol, Step], ...]) -> Callable[[Term], Term]:
    steps = dict(pairs)

    @cache
    def moved(symbol: Symbol) -> Symbol:
        step = step_of(symbol.index)
        if step is None or step.letter is None or step.letter not in steps:
            return symbol
        return replace(symbol, index=steps[step.letter].plus(step.offset).term)

    def rule(node: Term) -> Term | None:
        if isinstance(node, Call):
            return Call(moved(node.function), tuple(rewrite(argument, rule) for argument in node.arguments))
        if isinstance(node, Symbol):
            return steps[node].term if node in steps else moved(node)
        return None

    return per_term(partial(rewrite, rule=rule))


def powers_as_indices(term: Term, letters: Collection[str]) -> Term:
    """Read x^k and x^0 as iterates, for these letters."""

    def rule(node: Term) -> Term | None:
        match node:
            case Power(Symbol(name, None) as letter, exponent) if name in letters and step_of(exponent):
                return None if exponent == MINUS_ONE else replace(letter, index=ungrouped(exponent), raised=True)
        return None

    return rewrite(term, rule) if letters else term


@lru_cache(maxsize=4096)
def plain(symbol: Symbol) -> Symbol:
    """One spelling for a letter that is sometimes bold, and whose index is sometimes raised or reordered."""
    step = step_of(symbol.index)
    raised = symbol.raised and symbol.entry is not None
    return Symbol(symbol.name, step.term if step else symbol.index, symbol.label, symbol.accent, symbol.entry, raised)


@lru_cache(maxsize=4096)
def family(symbol: Symbol) -> Family:
    return Family(symbol.name, symbol.index is not None, symbol.entry is not None)


def names(*terms: Term) -> list[Symbol]:
    """The letters and the names of functions, each once and in its plain spelling."""
    found: dict[Symbol, None] = {}
    for term in terms:
        if type(term) is Symbol:
            found[plain(term)] = None
        else:
            found |= _names(term)
    return list(found)


@per_term
def _names(term: Term) -> dict[Symbol, None]:
    return dict.fromkeys(occurrences(term))


def occurrences(term: Term) -> list[Symbol]:
    """As `names`, but each as often as it stands."""
    found = []
    for node in walk(term):
        if type(node) is Symbol:
            found.append(plain(node))
        elif type(node) is Call:
            found.append(plain(node.function))
    return found


@lru_cache(maxsize=4096)
def differentiated(function: Symbol) -> tuple[Symbol, int]:
    """The function behind a name, and the order of the derivative: f and 2 for ∇²f and for f″."""
    prefix, _, rest = function.name.rpartition(" ")
    name = rest if prefix in _GRADIENTS else function.name
    stem = name.rstrip("'")
    return replace(function, name=stem), _GRADIENTS.get(prefix, 0) + len(name) - len(stem)
