"""The edits of a term that undo one slip, and the search for the smallest that makes it right."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto
from itertools import combinations, islice
from typing import TypeAlias

from flint import fmpq

from exactopt.algebra.letters import names, plain, shifted
from exactopt.errors import LimitError, Undefined
from exactopt.records import record, replace
from exactopt.terms.text import term_text
from exactopt.terms.tree import (
    MINUS_ONE,
    Array,
    Call,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_factor,
    children,
    integer,
    rewrite,
    symbols,
)

MOST_EDITS = 1_200
_ONE, _TWO = integer(1), integer(2)


class Slip(Enum):
    """In the order tried. The later kinds more often fit by chance, or stand in for a hypothesis that was missed."""

    SIGN = auto()
    NUMBER = auto()
    TRANSPOSE = auto()
    POWER = auto()
    HALF = auto()
    ORDER = auto()
    LETTER = auto()
    FACTOR = auto()
    TERM = auto()


@record(slots=True)
class Repair:
    term: Term
    words: str
    slip: Slip | None = None


@record(slots=True)
class _Site:
    """A node, with what puts another in its place in the whole term."""

    node: Term
    parent: Term | None
    put: Callable[[Term], Term]
    # The nearest thing around it that is more than the node with a mark or brackets.
    around: Term | None = None

    @property
    def is_summand(self) -> bool:
        """Whether it is one of the things added up, without its sign."""
        holders = Sum | Negation | Group | Array | Function | Call
        return not isinstance(self.node, Sum | Negation) and (self.parent is None or isinstance(self.parent, holders))


# A node's replacement, and words with a {} for each of the terms that follow. Few are ever spelt out.
_Edit: TypeAlias = tuple[Term, str, *tuple[Term, ...]]


def smallest_repair(
    term: Term,
    fits: Callable[[Term], bool],
    letters: Iterable[Term] = (),
    *,
    lost_terms: Iterable[Term] = (),
    slips: Container[Slip] = frozenset(Slip),
) -> Repair | None:
    """The first edit that `fits`, which may raise Undefined for one that has no value.

    `letters` may stand in for the term's own, or have been lost from it. So may `lost_terms`, as summands.
    """
    for slip, site, (new, words, *named) in islice(_edits(term, letters, lost_terms, slips), MOST_EDITS):
        with suppress(Undefined, LimitError):
            if fits(edited := site.put(new)):
                return Repair(edited, words.format(*map(term_text, named)), slip)
    return None


def restores_an_index(written: Term, repair: Repair) -> bool:
    """Whether the slip is only an index that is lost or mistyped, which misleads no one."""
    mended = names(repair.term)
    stray = (name.name for name in names(written) if name.index is None and name not in mended)
    return not {name.name for name in mended if name.index is not None}.isdisjoint(stray)


def summands(term: Term) -> list[Term]:
    """What a term adds up, without signs or outer brackets."""
    if isinstance(term, Sum | Negation | Group):
        return [part for child in children(term) for part in summands(child)]
    return [term]


def is_copy(first: Term, second: Term) -> bool:
    """Whether two terms differ only in brackets, spelling, transposed letters and the order of what they add.

    No one writes X = X. A "repair" that leads there shows an equation, such as AᵀA = AAᵀ, and no slip.
    """
    return _outline(first) == _outline(second)


def _outline(term: Term) -> str:
    parts = [_outline(child) for child in children(term)]
    match term:
        case Symbol() | Number():
            return repr(plain(term) if isinstance(term, Symbol) else term.value)
        case Group() | Transpose(Symbol()):
            return parts[0]
        case Function(name) | Call(name):
            return f"{name}({', '.join(parts)})"
    return f"{type(term).__name__}({', '.join(sorted(parts) if isinstance(term, Sum) else parts)})"


def _edits(
    term: Term, letters: Iterable[Term], lost_terms: Iterable[Term], slips: Container[Slip]
) -> Iterator[tuple[Slip, _Site, _Edit]]:
    sites = list(_sites(_Site(term, None, lambda new: new)))
    known, lost = list(dict.fromkeys([*symbols(term), *letters])), list(lost_terms)
    kinds: dict[Slip, Callable[[_Site], Iterator[_Edit]]] = {
        Slip.SIGN: _signs,
        Slip.NUMBER: _numbers,
        Slip.TRANSPOSE: _transposes,
        Slip.POWER: _powers,
        Slip.HALF: _halves,
        Slip.ORDER: _orders,
        Slip.LETTER: lambda site: _letters(site, known),
        Slip.FACTOR: lambda site: _factors(site, known),
        Slip.TERM: lambda site: _terms(site, known, lost),
    }
    return ((slip, site, edit) for slip in Slip if slip in slips for site in sites for edit in kinds[slip](site))


def _sites(site: _Site) -> Iterator[_Site]:
    yield site
    node = site.node
    for place, child in enumerate(parts := children(node)):

        def put(new: Term, place: int = place) -> Term:
            remaining = iter(_spliced(parts, place, new))
            return site.put(rewrite(node, lambda part: None if part is node else next(remaining)))

        is_wrapper = isinstance(node, Transpose | Power | Group | Negation)
        yield from _sites(_Site(child, node, put, (site.around or node) if is_wrapper else node))


def _spliced(parts: Sequence[Term], place: int, *new: Term) -> tuple[Term, ...]:
    return (*parts[:place], *new, *parts[place + 1 :])


def _negated(term: Term) -> Term:
    return term.operand if isinstance(term, Negation) else Negation(as_factor(term))


def _signs(site: _Site) -> Iterator[_Edit]:
    node = site.node
    if isinstance(node, Sum):
        for place, part in enumerate(node.terms):
            last = site.parent is None and place == len(node.terms) - 1
            which = "the last sign" if last else "the sign before {}"
            right, size = ("+", part.operand) if isinstance(part, Negation) else ("−", part)
            yield Sum(_spliced(node.terms, place, _negated(part))), f"{which} should be {right}", size
    if isinstance(node, Negation) and not isinstance(site.parent, Sum | Power):
        yield node.operand, "{} should have no minus sign", node.operand
    elif site.parent is None or isinstance(site.parent, Array | Function | Call):
        yield _negated(node), "{} should have the opposite sign", node


def _numbers(site: _Site) -> Iterator[_Edit]:
    if not isinstance(node := site.node, Number):
        return
    value, unit = node.value, fmpq(10) ** (node.place or 0)
    near = [value + step * unit for step in (1, -1, 2, -2, 10, -10)]
    for other in dict.fromkeys([*near, value * 2, value / 2, *(unit * digit for digit in range(1, 10))]):
        if other > 0 and other != value and (other / unit).q == 1:
            yield (new := Number(other, node.place)), "the {} in {} should be {}", node, site.parent or node, new


def _transposes(site: _Site) -> Iterator[_Edit]:
    match node := site.node:
        case Transpose(operand):
            yield operand, "{} should not be transposed", operand
            yield (new := Power(operand, MINUS_ONE)), "{} should be {}", node, new
        case Symbol() | Group() | Call() if not isinstance(site.parent, Transpose):
            words = "{} should be transposed" + " in {}" * isinstance(site.around, Product)
            yield Transpose(node), words, node, site.around or node


def _powers(site: _Site) -> Iterator[_Edit]:
    node = site.node
    others: list[Term] = []
    if isinstance(node, Power):
        others = [node.base, Transpose(node.base)] if node.exponent == MINUS_ONE else [node.base]
        others.append(Power(node.base, _negated(node.exponent)))
    elif isinstance(node, Symbol | Group | Call | Function) and not isinstance(site.parent, Power):
        others = [Power(node, _TWO), Power(node, MINUS_ONE)]
    return ((new, "{} should be {}", node, new) for new in others)


def _halves(site: _Site) -> Iterator[_Edit]:
    node = site.node
    if site.is_summand or (site.parent is None and isinstance(node, Sum)):
        whole = as_factor(node)
        yield Product((Quotient(_ONE, _TWO), whole)), "{} lacks a factor ½", node
        yield Product((_TWO, whole)), "{} lacks a factor 2", node


def _orders(site: _Site) -> Iterator[_Edit]:
    match node := site.node:
        case Product(factors):
            for first, second in combinations(range(len(factors)), 2):
                swapped = _spliced(_spliced(factors, first, factors[second]), second, factors[first])
                yield replace(node, factors=swapped), "{} and {} should change places", factors[first], factors[second]
        case Quotient(top, bottom):
            yield Quotient(bottom, top), "{} is upside down", node


def _letters(site: _Site, known: list[Term]) -> Iterator[_Edit]:
    if isinstance(node := site.node, Symbol):
        neighbours = [shifted(node, step) for step in (1, -1)]
        within = "{} should be {}" if site.parent is None else "{} should be {} in {}"
        for other in dict.fromkeys([*known, *neighbours]):
            if other != node:
                yield other, within, node, other, site.around or node


def _factors(site: _Site, known: list[Term]) -> Iterator[_Edit]:
    node = site.node
    factors, dots = (node.factors, node.dots) if isinstance(node, Product) else ((node,), frozenset[int]())
    if isinstance(node, Product):
        for place, factor in enumerate(factors):
            rest = Product(_spliced(factors, place), frozenset(dot - (dot > place) for dot in dots) - {0})
            yield rest if len(factors) > 2 else rest.factors[0], "{} should have no factor {}", node, factor
    if isinstance(node, Quotient):
        yield node.top, "{} should not be divided by {}", node.top, node.bottom
    if site.is_summand or (isinstance(site.parent, Quotient) and not isinstance(node, Sum)):
        for letter in known:
            for place in range(len(factors) + 1):
                moved = frozenset(dot + (dot >= place) for dot in dots)
                yield Product((*factors[:place], letter, *factors[place:]), moved), "{} lacks a factor {}", node, letter


def _terms(site: _Site, known: list[Term], lost: list[Term]) -> Iterator[_Edit]:
    node = site.node
    parts = node.terms if isinstance(node, Sum) else (node,)
    if isinstance(node, Sum):
        for place, part in enumerate(parts):
            rest = _spliced(parts, place)
            yield Sum(rest) if len(rest) > 1 else rest[0], "the term {} should not be there", part
    if site.parent is None or isinstance(node, Sum):
        crosses = [Product((_TWO, *pair)) for pair in combinations(known, 2)] if site.parent is None else []
        for part in (*lost, *known, *crosses):
            yield Sum((*parts, part)), "the term + {} is missing", part
            yield Sum((*parts, _negated(part))), "the term − {} is missing", part
