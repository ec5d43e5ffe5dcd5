"""What the author has asserted of vectors and matrices, and the part of it that bears on one link."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from enum import IntEnum, auto
from functools import lru_cache
from itertools import product

from exactopt.algebra.context import Definition, Hypothesis, Property, Trait
from exactopt.algebra.context import Premise as Fact
from exactopt.algebra.instances import sides
from exactopt.algebra.letters import IDENTITY, differentiated, names, plain
from exactopt.algebra.shapes import is_bare_zero
from exactopt.checking.facts.premises import Premise
from exactopt.checking.facts.view import Facts, Kind
from exactopt.checking.literal import is_literal
from exactopt.checking.text import algebra_cues
from exactopt.checking.text.chains import INEQUALITIES, Chain
from exactopt.checking.text.letters import OF_VECTORS
from exactopt.checking.text.roles import definition_in
from exactopt.checking.text.scopes import SPAN, Example
from exactopt.reading.document import Side
from exactopt.records import cached_property, record, replace
from exactopt.terms.text import term_text
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Relation,
    Symbol,
    Term,
    Transpose,
    as_integer,
    children,
    per_term,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

_MOST_DEFINITIONS, _MOST_HYPOTHESES, _LINES_AHEAD = 24, 8, 8


class Topic(IntEnum):
    """Assertions are logged by topic and letter."""

    DEFINITION = auto()
    HYPOTHESIS = auto()
    TRAIT = auto()
    VECTOR = auto()


@record(eq=False, kw_only=True)
class Assertion(Premise):
    """With `slips`, it is what the author went on from. One that `withdraws` only ends its letter's definition."""

    fact: Fact
    withdraws: bool = False

    @cached_property
    def written_letters(self) -> set[str]:
        return letters_of(*sides(self.fact))

    @cached_property
    def letters(self) -> set[str]:
        """But for a function's variables."""
        head = sides(self.fact)[0]
        variables = head.arguments if isinstance(self.fact, Definition) and isinstance(head, Call) else ()
        return self.written_letters - letters_of(*variables)

    @cached_property
    def sourced(self) -> Fact:
        return replace(self.fact, source=self)

    @cached_property
    def name(self) -> Symbol:
        """What a definition defines."""
        return names(sides(self.fact)[0])[0]

    @property
    def is_of_a_function(self) -> bool:
        return isinstance(self.fact, Definition) and isinstance(self.fact.head, Call)

    @property
    def is_of_a_derivative(self) -> bool:
        return isinstance(self.fact, Definition) and differentiated(self.name)[1] > 0

    def defines(self, name: Symbol | None) -> bool:
        return isinstance(self.fact, Definition) and name is not None and self.name == plain(name)

    @property
    def keys(self) -> list[tuple[Topic, str]]:
        if isinstance(self.fact, Definition):
            return [(Topic.DEFINITION, _letter(self.name))]
        return [(Topic.TRAIT if isinstance(self.fact, Property) else Topic.HYPOTHESIS, each) for each in self.letters]


@lru_cache(maxsize=4096)
def _letter(name: Symbol) -> str:
    """x₁ and x_k go under one letter, and so do f and ∇f."""
    return f"{differentiated(name)[0].name.removeprefix('partial ')}{name.label}{name.accent}"


def letters_of(*terms: Term) -> set[str]:
    return set[str]().union(*map(_letters, terms))


@per_term
def _letters(term: Term) -> set[str]:
    return {_letter(name) for name in names(term) if name.name != IDENTITY.name}


def outline_of(*terms: Term) -> frozenset[str]:
    """The same for two statements that differ only in their indices, outer brackets and the order of their sides."""
    return frozenset(map(_outline, terms))


@per_term
def _outline(term: Term) -> str:
    def unindexed(node: Term) -> Term | None:
        if isinstance(node, Call):
            return Call(replace(node.function, index=None), tuple(rewrite(each, unindexed) for each in node.arguments))
        return replace(node, index=None) if isinstance(node, Symbol) and node.index else None

    return term_text(rewrite(ungrouped(term), unindexed))


def term_of(side: Side, chain: Chain) -> Term | None:
    """The side with its vectors bold again."""
    return _making_bold(chain.bold)(side.term) if side.term and chain.bold else side.term


@lru_cache(maxsize=64)
def _making_bold(letters: frozenset[str]) -> Callable[[Term], Term]:
    def bold(term: Term) -> Term:
        table: dict[Term, Term] = {name: _bold(name) for name in symbols(term) if name.name in letters}
        return rewrite(term, lambda node: table.get(node) if type(node) is Symbol else None) if table else term

    return per_term(bold)


@lru_cache(maxsize=1024)
def _bold(name: Symbol) -> Symbol:
    return replace(name, bold=True)


@per_term
def vectors_in(term: Term) -> set[Hashable]:
    """The keys of the letters that are plainly no numbers."""
    found = [symbol for symbol in symbols(term) if symbol.bold]
    for node in walk(term) if symbols(term) else ():
        if type(node) is Transpose or (type(node) is Function and node.name in OF_VECTORS):
            found += [part for part in children(node) if isinstance(part, Symbol)]
    return set(map(_vector_key, found))


@lru_cache(maxsize=4096)
def _vector_key(name: Symbol) -> Hashable:
    """Beside a vector x, an x₁ may be its entry."""
    return Topic.VECTOR, _letter(name), name.index is None, name.entry is None


def example_of(facts: Facts) -> Example:
    assert facts.run is not None
    return facts.run.survey.example


def asserted(chain: Chain, position: int, facts: Facts) -> Assertion | None:
    """The link that ends at this position, taken at its word."""
    found = _link(chain, position, facts) if position or chain.previous else None
    is_open = found and (algebra_cues.CLAIM.search(chain.sentence) or algebra_cues.EXCEPTION.search(chain.before))
    return None if is_open else found


def _link(chain: Chain, position: int, facts: Facts) -> Assertion | None:
    side, source = chain.sides[position], chain.sides[position - 1] if position else chain.previous
    left, right = term_of(source, chain) if source else None, term_of(side, chain)
    if position == 1 and (definition := definition_by(chain, side, facts)):
        return definition
    if left is None or right is None or side.relation not in ("=", ":=", *INEQUALITIES):
        return None
    if (is_literal(left) and is_literal(right)) or _has_entries(left) or _has_entries(right):
        return None
    operator = side.relation if side.relation in INEQUALITIES else "=="
    words = "" if position == 1 else f"{source and source.written} {side.relation} {side.written}"
    fact = Hypothesis(Relation(operator, left, right))
    return Assertion(chain=chain, side=side, words=words, scope=facts.scope, fact=fact)


def definition_by(chain: Chain, side: Side, facts: Facts) -> Assertion | None:
    """That the chain's first side is this one, if the first is a letter, or a function of its variables."""
    head, term = term_of(chain.sides[0], chain), term_of(side, chain)
    if not isinstance(head, Symbol | Call) or is_literal(head) or side.relation == "≈":
        return None
    if isinstance(head, Call) and (definition_in(chain) is None or len(symbols(head)) != len(head.arguments)):
        return None
    if isinstance(head, Symbol) and term is not None and term == Transpose(head):
        return None
    if term is not None and is_bare_zero(term) and differentiated(names(head)[0])[1]:
        return None
    is_usable = term is not None and _is_formula_for(head, term)
    fact = Definition(head, term or head)
    return Assertion(chain=chain, side=side, scope=facts.scope, fact=fact, withdraws=not is_usable)


def _is_formula_for(head: Symbol | Call, term: Term) -> bool:
    """An assignment such as x = x + p is none, and nor is a formula in the entries of a function's variable."""
    if _has_entries(term):
        return False
    (name, *variables), used = names(head), names(term)
    if name in used or not variables:
        return name not in used
    entries = {each.name for each in used if each not in variables and (each.entry or as_integer(each.index))}
    is_in_variables = any(each in used for each in variables) or differentiated(name)[1] > 0
    return is_in_variables and not any(each.name in entries for each in variables)


def _has_entries(term: Term) -> bool:
    return Array in map(type, walk(term))


def traits_in(chain: Chain, facts: Facts) -> Iterator[Assertion]:
    side = chain.sides[0]
    subjects = [each for each in (side.members or [side.term]) if isinstance(each, Symbol)]
    traits = algebra_cues.traits_of(example_of(facts), chain) if subjects and not chain.previous else []
    for letter, trait in product(subjects, traits):
        if letter.name[:1].isupper() != (trait is Trait.UNIT):
            fact = Property(plain(letter), trait)
            yield Assertion(chain=chain, words=str(fact), scope=facts.scope, fact=fact)


def bearing_on(terms: Iterable[Term], chain: Chain, facts: Facts) -> list[Assertion]:
    """The definitions that the terms lead to, and the traits of and hypotheses on those letters alone."""
    later = facts.once(("afterwards", chain), lambda: list(_given_afterwards(chain, facts)))
    letters, definitions = sorted(letters_of(*terms)), list[Assertion]()
    for letter in letters:
        for definition in _definitions(_logged(Topic.DEFINITION, letter, facts, later)):
            if len(definitions) < _MOST_DEFINITIONS:
                definitions.append(definition)
                letters += sorted(definition.letters.difference(letters))
    traits = {each.fact: each for letter in letters for each in _logged(Topic.TRAIT, letter, facts, later)[::-1]}
    known = set(letters)
    found = [each for letter in letters for each in _logged(Topic.HYPOTHESIS, letter, facts, later)]
    hypotheses = {each.fact: each for each in found if each.letters <= known}
    nearest = sorted(hypotheses.values(), key=lambda each: -each.scope.position if each.scope else 0)
    return [*definitions, *traits.values(), *nearest[:_MOST_HYPOTHESES]]


def _logged(topic: Topic, letter: str, facts: Facts, later: list[Assertion]) -> list[Assertion]:
    """The latest first. A function and a trait are inherited, and the rest ends with its exercise or fades."""
    found = [each for each in later if (topic, letter) in each.keys] if later else []
    here = facts.scope
    for scope, each in facts.log.before(here, Kind.HYPOTHESES, (topic, letter)):
        is_near = here.position - scope.position <= 2 * SPAN or isinstance(each.fact, Property)
        if (is_near and here.keeps_values_of(scope)) or each.is_of_a_function:
            found.append(each)
    return found


def _definitions(logged: list[Assertion]) -> Iterator[Assertion]:
    """The latest for each name, and any slip in it. A new f ends what was said of ∇f."""
    settled = set[Symbol]()
    for each in logged:
        if (name := each.name) not in settled and differentiated(name)[0] not in settled:
            if not each.slips:
                settled.add(name)
            if not each.withdraws:
                yield each


def _given_afterwards(chain: Chain, facts: Facts) -> Iterator[Assertion]:
    """What follows "where" or "since" in this sentence or the next."""
    is_reason = False
    for line in algebra_cues.lines_around(example_of(facts), chain, 0, _LINES_AHEAD):
        if isinstance(line, Chain) and line.sentence_number <= chain.sentence_number + 1:
            is_listed = is_reason and line.before.strip(", ") in ("", "and")
            if is_reason := is_listed or bool(algebra_cues.REASON.search(line.before)):
                yield from traits_in(line, facts)
                yield from filter(None, [asserted(line, 1, facts)] if len(line.sides) > 1 else ())


def is_vector(name: Symbol, facts: Facts) -> bool:
    return bool(facts.in_example(Kind.HYPOTHESES, _vector_key(name)))
