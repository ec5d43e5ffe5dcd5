"""The one expression tree. It is immutable, and never reordered or simplified."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial, wraps
from itertools import filterfalse, islice, repeat
from operator import attrgetter, is_
from typing import Any, TypeAlias, TypeVar

from flint import fmpq

from exactopt.records import blank_record, record

T = TypeVar("T")
# A term, or something that is made of terms.
_Asked = TypeVar("_Asked")
_REMEMBERED = 4096


def per_term(compute: Callable[[_Asked], T]) -> Callable[[_Asked], T]:
    """Remember the answers for the terms seen last. They go by identity, since hashing a term walks all of it."""
    answers: dict[int, tuple[_Asked, T]] = {}

    @wraps(compute)
    def remembered(term: _Asked) -> T:
        if (found := answers.get(id(term))) is None:
            if len(answers) >= _REMEMBERED:
                answers.clear()
            found = answers[id(term)] = term, compute(term)
        return found[1]

    return remembered


@record(slots=True)
class Number:
    """A literal that is not negative. A decimal has the `place` of its last digit: −2 for 0.25 and for 2.5e-1."""

    value: fmpq
    place: int | None = None

    @per_term
    def __hash__(self) -> int:
        # FLINT hashes a rational by way of Fraction, which is slow.
        return hash(self.value.p)


@record(slots=True, init=False, eq=False)
class Symbol:
    """A name with its decorations. Equal symbols are one object, since they are compared and hashed all the time.

    `name` spells Greek out ("alpha", "Delta") and takes in what works as part of a name: "Delta x", "nabla f",
    "nabla^2 f", "phi'". `index` is a subscript, or a bracketed superscript if `raised`. With both, as in
    x_1^{(0)}, the subscript is the `entry`. `label` is a word or mark above or below: "U", "*", "+", "new", "lo".
    `accent` is "tilde", "hat" or "bar".
    """

    name: str
    index: Term | None
    label: str
    accent: str
    entry: Term | None
    raised: bool
    bold: bool

    def __new__(
        cls,
        name: str,
        index: Term | None = None,
        label: str = "",
        accent: str = "",
        entry: Term | None = None,
        raised: bool = False,
        bold: bool = False,
    ) -> Symbol:
        parts = (name, index, label, accent, entry, raised, bold)
        if (found := _SYMBOLS.get(parts)) is not None:
            return found
        made: Any = blank_record(cls)
        made.name, made.index, made.label, made.accent, made.entry, made.raised, made.bold = parts
        return _SYMBOLS.setdefault(parts, made)

    def __reduce__(self) -> tuple[Any, ...]:
        return Symbol, tuple(getattr(self, field) for field in self.__match_args__)


_SYMBOLS: dict[tuple[object, ...], Symbol] = {}


@record(slots=True)
class Negation:
    operand: Term


@record(slots=True)
class Sum:
    """a − b is Sum(a, Negation(b))."""

    terms: tuple[Term, ...]


@record(slots=True)
class Product:
    """`dots` holds the positions of the factors that have a sign (·, × or *) written before them."""

    factors: tuple[Term, ...]
    dots: frozenset[int] = frozenset()


@record(slots=True)
class Quotient:
    top: Term
    bottom: Term


@record(slots=True)
class Power:
    """An inverse is the power −1."""

    base: Term
    exponent: Term


@record(slots=True)
class Transpose:
    operand: Term


@record(slots=True)
class Group:
    """Brackets that the author wrote."""

    inside: Term


@record(slots=True)
class Array:
    """A matrix. It is `inline` if written like (1, 2) or [1 2], where a row often stands for a column."""

    rows: tuple[tuple[Term, ...], ...]
    inline: bool = False


@record(slots=True)
class Function:
    """One of `arithmetic.operations.FUNCTIONS`: sqrt, exp, norm, abs (also |v| and |M|), det, dot, …

    Or `DERIVATIVE`, of a formula with respect to a variable, which has no value until someone differentiates it.
    """

    name: str
    arguments: tuple[Term, ...]


@record(slots=True)
class Call:
    """A name followed by round brackets. Only context tells f(x) from A(x + y): see `calls_as_products`."""

    function: Symbol
    arguments: tuple[Term, ...]


@record(slots=True)
class Relation:
    """`operator` is one of ==, !=, <, <=, >, >=."""

    operator: str
    left: Term
    right: Term


OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


Term: TypeAlias = (
    Number | Symbol | Negation | Sum | Product | Quotient | Power | Transpose | Group | Array | Function | Call
)

DERIVATIVE = "derivative"
MINUS_ONE = Negation(Number(fmpq(1)))


@lru_cache(maxsize=256)
def integer(value: int) -> Term:
    return Number(fmpq(value)) if value >= 0 else Negation(Number(fmpq(-value)))


@per_term
def as_integer(term: Term | None) -> int | None:
    """The integer that a term spells, if it does."""
    if isinstance(term, Number):
        return int(term.value.p) if term.place is None and term.value.q == 1 else None
    if isinstance(term, Negation):
        return (size := as_integer(term.operand)) and -size
    return as_integer(term.inside) if isinstance(term, Group) else None


def ungrouped(term: Term) -> Term:
    while isinstance(term, Group):
        term = term.inside
    return term


def as_factor(term: Term) -> Term:
    """A sum needs brackets to stand in a product."""
    return Group(term) if isinstance(term, Sum) else term


_LEAVES = frozenset({Number, Symbol})
_OPERANDS: dict[type, Callable[[Any], tuple[Term, ...]]] = {
    **dict.fromkeys(_LEAVES, lambda _: ()),
    **dict.fromkeys((Negation, Transpose), lambda term: (term.operand,)),
    **dict.fromkeys((Function, Call), attrgetter("arguments")),
    Group: lambda term: (term.inside,),
    Sum: attrgetter("terms"),
    Product: attrgetter("factors"),
    Quotient: attrgetter("top", "bottom"),
    Power: attrgetter("base", "exponent"),
    Array: lambda term: tuple([entry for row in term.rows for entry in row]),
}


def children(term: Term) -> tuple[Term, ...]:
    """The operands. A symbol's index and a call's function are parts of a name, not operands."""
    return _OPERANDS[type(term)](term)


@per_term
def walk(term: Term) -> tuple[Term, ...]:
    """The term and all below it, left to right."""
    found, pending = [], [term]
    while pending:
        found.append(node := pending.pop())
        if type(node) not in _LEAVES:
            pending += _OPERANDS[type(node)](node)[::-1]
    return tuple(found)


@per_term
def symbols(term: Term) -> tuple[Symbol, ...]:
    return tuple([node for node in walk(term) if type(node) is Symbol])


def rewrite(term: Term, rule: Callable[[Term], Term | None]) -> Term:
    """Replace the outermost terms for which `rule` has an answer."""
    if (answer := rule(term)) is not None:
        return answer
    if type(term) in _LEAVES:
        return term
    old = _OPERANDS[type(term)](term)
    parts = tuple(map(rewrite, old, repeat(rule)))
    return term if all(map(is_, parts, old)) else _WITH_OPERANDS[type(term)](term, parts)


def _with_entries(array: Array, entries: tuple[Term, ...]) -> Array:
    remaining = iter(entries)
    return Array(tuple([tuple(islice(remaining, len(row))) for row in array.rows]), array.inline)


_WITH_OPERANDS: dict[type, Callable[[Any, tuple[Term, ...]], Term]] = {
    **dict.fromkeys((Negation, Transpose, Group, Quotient, Power), lambda term, parts: type(term)(*parts)),
    Sum: lambda _, parts: Sum(parts),
    Product: lambda term, parts: Product(parts, term.dots),
    Function: lambda term, parts: Function(term.name, parts),
    Call: lambda term, parts: Call(term.function, parts),
    Array: _with_entries,
}


@per_term
def called(term: Term) -> frozenset[Symbol]:
    """The names that are followed by round brackets."""
    return frozenset([node.function for node in walk(term) if type(node) is Call])


def calls_as_products(term: Term, is_function: Callable[[Symbol], bool]) -> Term:
    """Read name(…) as a product wherever the name is no function, so that x(y + 1)^2 squares the bracket alone."""
    factors = frozenset(filterfalse(is_function, called(term)))
    return _multiplying_by(factors)(term) if factors else term


@lru_cache(maxsize=64)
def _multiplying_by(names: frozenset[Symbol]) -> Callable[[Term], Term]:
    def split(node: Term) -> tuple[Term, Term] | None:
        match node:
            case Call(name, arguments) if name in names:
                inside = tuple(rewrite(argument, rule) for argument in arguments)
                return name, Group(inside[0]) if len(inside) == 1 else Array((inside,), inline=True)
            case Transpose(operand) if parts := split(operand):
                return parts[0], Transpose(parts[1])
            case Power(base, exponent) if parts := split(base):
                return parts[0], Power(parts[1], rewrite(exponent, rule))
        return None

    def rule(node: Term) -> Term | None:
        if parts := split(node):
            return Product(parts)
        if not isinstance(node, Product):
            return None
        factors: list[Term] = []
        dots = set()
        for position, factor in enumerate(node.factors):
            if position in node.dots:
                dots.add(len(factors))
            factors.extend(split(factor) or (rewrite(factor, rule),))
        return Product(tuple(factors), frozenset(dots))

    return per_term(partial(rewrite, rule=rule))
