"""A link and the premises that bear on it, read in the ways that its notation leaves open."""

from collections.abc import Container, Iterator, Sequence
from itertools import chain, combinations, islice

from exactopt.algebra.context import Context, Definition, Hypothesis, Premise, Property, Trait
from exactopt.algebra.inference import infer_shapes
from exactopt.algebra.instances import MOST_INSTANCES, Instance, instances, sides, with_sides
from exactopt.algebra.letters import IDENTITY, differentiated, family, names, plain, powers_as_indices, step_of
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, Shape, Shapes
from exactopt.records import record
from exactopt.terms.tree import (
    Call,
    Function,
    Number,
    Power,
    Product,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    called,
    calls_as_products,
    integer,
    per_term,
    symbols,
    walk,
)

_MOST_SHAPES = 4
_USUAL_FUNCTIONS = ("f", "g", "h", "m", "q", "F", "L", "phi", "varphi", "psi", "mathcalL")
_USUAL_ORTHOGONAL = ("P", "Q", "U", "V")
_SHAPE_OF_TRAIT = {
    **dict.fromkeys((Trait.SYMMETRIC, Trait.POSITIVE_DEFINITE, Trait.ORTHOGONAL), MATRIX),
    Trait.UNIT: COLUMN,
}


@record(slots=True)
class Link:
    """It is `complete` if no premise that bears on it was left out, and `well_formed` if its right side fits."""

    left: Term
    right: Term
    instances: tuple[Instance, ...]
    shapes: Shapes
    complete: bool
    well_formed: bool = True


def readings(left: Term, right: Term, context: Context) -> Iterator[Link]:
    """The likeliest first. If the sides have no shapes in common, the one reading goes by the left alone."""
    terms = [left, right, *(side for premise in context.premises for side in sides(premise))]
    calls = _calls_in(terms)
    sure = {*map(plain, context.functions), *(plain(call.function) for call in calls if _is_surely_call(call))}
    letters = set(map(plain, chain(*map(symbols, terms))))
    likely = {plain(call.function) for call in calls if call.function.name in _USUAL_FUNCTIONS} - letters - sure
    iterates = iterates_in(Sum((left, right)), sure | likely)
    yield from _readings(left, right, context, sure | likely, iterates)
    if likely.intersection(names(left, right)):
        yield from _readings(left, right, context, sure, iterates)
    if iterates:
        yield from _readings(left, right, context, sure | likely, set())


def iterates_in(term: Term, functions: Container[Symbol]) -> set[str]:
    """The letters raised to a running index, if that makes one of them a vector, which has no powers."""
    raised = {
        node.base.name
        for node in walk(term)
        if isinstance(node, Power)
        and isinstance(node.base, Symbol)
        and (step := step_of(node.exponent))
        and step.letter
    }
    if not raised:
        return raised
    link = powers_as_indices(calls_as_products(term, lambda name: plain(name) in functions), raised)
    shapes = next(infer_shapes([link]), {})
    return raised if any(own.name in raised and shape == COLUMN for own, shape in shapes.items()) else set()


def _is_surely_call(call: Call) -> bool:
    """No one puts brackets round a lone factor."""
    first, *others = call.arguments
    return bool(others) or isinstance(first, Symbol | Number) or differentiated(call.function)[1] > 0


def _readings(left: Term, right: Term, context: Context, functions: set[Symbol], iterates: set[str]) -> Iterator[Link]:
    def read(term: Term) -> Term:
        return powers_as_indices(calls_as_products(term, lambda name: plain(name) in functions), iterates)

    left, right = read(left), read(right)
    general = [Instance(each, with_sides(each, [read(side) for side in sides(each)])) for each in context.premises]
    found = instances((left, right), general, moves=context.general)
    complete = sum(not isinstance(each.fact, Property) for each in found) <= MOST_INSTANCES
    link: list[Term] = [Sum((left, right))]
    complete &= not _has_unknown_kin(link[0], context.premises)
    hints = {
        each.fact.letter: _SHAPE_OF_TRAIT[each.fact.trait]
        for each in found
        if isinstance(each.fact, Property) and each.fact.trait in _SHAPE_OF_TRAIT
    } | dict(context.shapes)
    all_shapes = _shapes(link, found, hints)
    if (first := next(all_shapes, None)) is None:
        well_formed = next(_shapes(link, [], hints), None) is not None
        # The right side's letters still need shapes, if only those that custom gives them.
        link = link if well_formed else [left, *symbols(right), *names(right)]
        kept = _fitting(link, found, hints)
        if (first := next(_shapes(link, kept, hints), None)) is not None:
            yield Link(left, right, tuple(kept), first, complete and kept == found, well_formed)
        return
    seen: list[list[Shape]] = []
    for shapes in chain([first], islice(all_shapes, 4 * _MOST_SHAPES)):
        if (own := [shapes[family(name)] for name in names(left, right)]) not in seen and len(seen) < _MOST_SHAPES:
            seen.append(own)
            yield Link(left, right, tuple(found), shapes, complete)


def _has_unknown_kin(term: Term, premises: Sequence[Premise]) -> bool:
    """Whether it calls m_{k+1} where only m_k(p) is defined. How that depends on its index is not known."""
    heads = [premise.head for premise in premises if isinstance(premise, Definition)]
    defined = {plain(head.function) for head in heads if isinstance(head, Call)}
    others = {differentiated(plain(name))[0] for name in called(term)} - defined
    return not set(map(family, defined)).isdisjoint(map(family, others))


def _fitting(link: list[Term], found: list[Instance], hints: dict[Symbol, Shape]) -> list[Instance]:
    kept: list[Instance] = []
    for each in found:
        if isinstance(each.fact, Property) or next(_shapes(link, [*kept, each], hints), None) is not None:
            kept.append(each)
    return kept


def _shapes(link: list[Term], found: Sequence[Instance], hints: dict[Symbol, Shape]) -> Iterator[Shapes]:
    facts = [each.fact for each in found]
    terms = [*link, *map(_added_up, facts)]
    defined = [fact.head for fact in facts if isinstance(fact, Definition)]
    heads = {plain(head.function): head for head in defined if isinstance(head, Call)}
    for call in _calls_in(terms) if heads else ():
        if head := heads.get(plain(call.function)) or heads.get(differentiated(plain(call.function))[0]):
            terms += [Sum(pair) for pair in zip(call.arguments, head.arguments, strict=False)]
    return infer_shapes(terms, hints)


def _calls_in(terms: Sequence[Term]) -> list[Call]:
    return [node for term in filter(called, terms) for node in walk(term) if isinstance(node, Call)]


@per_term
def _added_up(fact: Premise) -> Term:
    return Sum(sides(fact))


def customary(link: Link, operator: str) -> list[Premise]:
    """What authors mostly leave unsaid: that matrices are symmetric, and numbers positive.

    An author who writes both A and Aᵀ in the result does not take A to be symmetric.
    """
    facts = [each.fact for each in link.instances]
    defined = {names(fact.head)[0] for fact in facts if isinstance(fact, Definition)}
    bound = names(*(side for fact in facts if isinstance(fact, Hypothesis) for side in sides(fact)))
    turned = [
        plain(node.operand)
        for node in walk(link.right)
        if isinstance(node, Transpose) and isinstance(node.operand, Symbol)
    ]
    written = [plain(symbol) for symbol in symbols(link.right)]
    has_trait = {fact.letter for fact in facts if isinstance(fact, Property) and fact.trait != Trait.SYMMETRIC}
    usual: list[Premise] = []
    for letter in names(link.left, link.right, *(side for fact in facts for side in sides(fact))):
        shape = link.shapes[family(letter)]
        if letter in has_trait or letter.name == IDENTITY.name or letter in defined:
            continue
        if shape == MATRIX and not 0 < turned.count(letter) < written.count(letter):
            usual.append(Property(letter, Trait.SYMMETRIC if operator == "==" else Trait.POSITIVE_DEFINITE))
        elif shape == SCALAR and letter not in bound:
            usual.append(Property(letter, Trait.POSITIVE))
    return usual


def _multiplies(term: Term, *letters: Symbol) -> bool:
    return any(set(letters) <= set(names(node)) for node in walk(term) if isinstance(node, Product | Function))


def occasional(link: Link) -> Iterator[list[Premise]]:
    """Hypotheses that would explain why something has gone: a unit vector, an inner product, an orthogonal matrix."""
    vectors = [letter for letter in names(link.left) if link.shapes[family(letter)] == COLUMN]
    vectors = [letter for letter in vectors if letter in map(plain, symbols(link.left))]
    if gone := [letter for letter in vectors if letter not in names(link.right)]:
        yield [Property(letter, Trait.UNIT) for letter in gone]
    for first, second in islice(combinations(vectors, 2), 6):
        if _multiplies(link.left, first, second) and not _multiplies(link.right, first, second):
            yield [Hypothesis(Relation("==", Product((Transpose(first), second)), integer(0)))]
    matrices = [letter for letter in names(link.left, link.right) if link.shapes[family(letter)] == MATRIX]
    if rotations := [letter for letter in matrices if letter.name in _USUAL_ORTHOGONAL]:
        yield [Property(letter, Trait.ORTHOGONAL) for letter in rotations]
