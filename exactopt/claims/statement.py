"""A claim as data, and the shapes of its terms."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any

from flint import fmpq

from exactopt.algebra.kinds import KINDS
from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, ROW, SCALAR, TRANSPOSED, Shape, is_bare_zero, product_shape
from exactopt.claims.connectives import Statement, sides
from exactopt.errors import InputError, LimitError, Undefined, suggestion
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.terms.evaluation import evaluate
from exactopt.terms.text import symbol_text, term_text
from exactopt.terms.tree import (
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    children,
    integer,
    symbols,
    ungrouped,
    walk,
)

DIMENSION, STEPS, DISTINCT = (Symbol(name) for name in ("n", "steps", "distinct"))
SKIPS, RESETS = Symbol("skips"), Symbol("resets")
HESSIAN, LINEAR_PART, START = Symbol("A"), Symbol("b"), Symbol("x", integer(0))
ZERO_TERM = integer(0)
OTHER_RUN = "_other"
FOR_EVERY_N = "proved for every n"

_VECTORS = ((COLUMN,), (ROW,))
_SIGNATURES: dict[str, tuple[tuple[Shape, ...], ...]] = {
    **dict.fromkeys(("sqrt", "exp", "log"), ((SCALAR,),)),
    "abs": ((SCALAR,), *_VECTORS),
    "norm": ((SCALAR,), *_VECTORS, (MATRIX,)),
    **dict.fromkeys(("det", "trace", "lambda_min", "lambda_max", "frobenius", "cond"), ((MATRIX,),)),
    **dict.fromkeys(("min", "max"), ((SCALAR, SCALAR),)),
    "dot": ((COLUMN, COLUMN),),
}


@dataclass(frozen=True, eq=False)
class Claim:
    """For all values of `given` that meet the `assumptions`, wherever the terms are defined, `conclusions` hold.

    `methods` maps the ending of a quantity's name, "" or OTHER_RUN, to the method whose run has it. `quantities`
    holds those names' shapes. `spellings` has the names as their author wrote them. `options` holds the methods'
    keys, each a word or a formula in the given names. `first_matrix` is "B" or "H" with its value at the start, where
    that is not I. `sources` has the words that cite an assumption which is a lemma of a longer proof.
    """

    name: str
    given: Mapping[Symbol, str]
    lets: Mapping[Symbol, Term] = field(default_factory=dict)
    assumptions: tuple[Statement, ...] = ()
    conclusions: tuple[Statement, ...] = ()
    methods: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, Shape] = field(default_factory=dict)
    indices: tuple[Symbol, ...] = ()
    spellings: Mapping[Symbol, str] = field(default_factory=dict)
    options: Mapping[str, str | Term] = field(default_factory=dict)
    first_matrix: tuple[str, Term] | None = None
    sources: Mapping[Relation, tuple[Any, ...]] = field(default_factory=dict)
    title: str = ""
    about: str = ""
    expect: str = ""

    @cached_property
    def mentioned(self) -> tuple[Symbol, ...]:
        """Every name that the assumptions and conclusions depend on."""
        found: dict[Symbol, None] = {}
        pending = list(sides(self.assumptions + self.conclusions))
        for term in pending:
            for symbol in symbols(term):
                if symbol not in found:
                    found[symbol] = None
                    pending += [self.lets[symbol]] if symbol in self.lets else []
                    pending += [symbol.index] if self.is_quantity(symbol) and symbol.index else []
        return tuple(found)

    @property
    def parts(self) -> list["Claim"]:
        """One claim for each conclusion, so that the terms of one cannot narrow the cases of another."""
        return [replace(self, conclusions=(conclusion,)).trimmed for conclusion in self.conclusions]

    @property
    def trimmed(self) -> "Claim":
        """A definition that nothing uses must not narrow the claim by its denominators."""
        return replace(
            self,
            lets={name: term for name, term in self.lets.items() if name in self.mentioned},
            indices=tuple(name for name in self.indices if name in self.mentioned),
        )

    @property
    def plain_assumptions(self) -> list[Relation]:
        """Those without "or" and "if and only if"."""
        return [each for each in self.assumptions if isinstance(each, Relation)]

    @property
    def plain_conclusions(self) -> list[Relation]:
        """For a prover that is given each case apart."""
        plain = [each for each in self.conclusions if isinstance(each, Relation)]
        assert len(plain) == len(self.conclusions)
        return plain

    @property
    def terms(self) -> list[Term]:
        """The sides of its relations, and the definitions that they use."""
        used = [term for name, term in self.lets.items() if name in self.mentioned]
        return [*used, *sides(self.assumptions + self.conclusions)]

    @property
    def first_symmetric(self) -> Symbol | None:
        return next((name for name, kind in self.given.items() if kind in ("spd", "symmetric")), None)

    @property
    def has_dimension(self) -> bool:
        """False for a claim about numbers alone."""
        if self.methods or (DIMENSION in self.mentioned and not self.owns(DIMENSION)):
            return True
        return any(self.shape(name) != SCALAR for name in self.mentioned)

    @property
    def counts(self) -> tuple[Symbol, ...]:
        """The whole numbers that a run has. Only a matrix that may lose its definiteness is ever skipped or reset."""
        branches = (SKIPS, RESETS) if self.methods and may_branch(self.methods[""]) else ()
        return (DIMENSION, STEPS, DISTINCT, *(name for name in branches if not self.owns(name))) if self.methods else ()

    @property
    def choices(self) -> dict[str, str]:
        """The word for each of its methods' keys that takes one."""
        keys = (pair for method in self.methods.values() for pair in METHODS[method].keys.items())
        return {name: str(self.options.get(name, key.default)) for name, key in keys if key.in_claims and key.choices}

    def orders_matrices(self, relation: Relation) -> bool:
        return relation.operator not in ("==", "!=") and self.compared(relation) == MATRIX

    def owns(self, symbol: Symbol) -> bool:
        return symbol in self.given or symbol in self.lets

    def is_quantity(self, symbol: Symbol) -> bool:
        return symbol.name in self.quantities and symbol == Symbol(symbol.name, symbol.index or ZERO_TERM)

    def spelling(self, symbol: Symbol) -> str:
        return self.spellings.get(symbol) or symbol_text(symbol)

    def compared(self, relation: Relation) -> Shape:
        """The shape of both sides. A bare 0 takes the other side's."""
        left, right = self.shape(relation.left), self.shape(relation.right)
        if left != right and not any(is_bare_zero(side) for side in (relation.left, relation.right)):
            raise InputError(f"cannot compare {left.value} with {right.value} in {term_text(relation)}")
        shape = right if left == SCALAR else left
        if shape in (COLUMN, ROW) and relation.operator not in ("==", "!="):
            raise InputError(f"vectors have no order in {term_text(relation)}; compare their norms")
        return shape

    def shape(self, term: Term) -> Shape:
        """Raises InputError for a term that is not well formed in every dimension."""
        if isinstance(term, Symbol):
            return self._shape_of_name(term)
        parts = [self.shape(child) for child in children(term)]
        match term:
            case Number():
                return SCALAR
            case Group() | Negation():
                return parts[0]
            case Transpose():
                return TRANSPOSED[parts[0]]
            case Sum() if other := next((part for part in parts if part != parts[0]), None):
                raise InputError(f"cannot add {parts[0].value} and {other.value} in {term_text(term)}")
            case Quotient() if parts[1] != SCALAR:
                raise InputError(f"cannot divide by {parts[1].value} in {term_text(term)}")
            case Sum() | Quotient():
                return parts[0]
            case Product():
                return reduce(lambda left, right: _product(left, right, term), parts)
            case Power(_, exponent):
                if parts == [SCALAR, SCALAR] or (parts[0] == MATRIX and halves(exponent) is not None):
                    return parts[0]
                raise InputError(f"{term_text(term)}: only numbers have powers, and matrices whole ones and halves")
            case Function(name):
                return _function(name, tuple(parts))
        raise InputError(f"{term_text(term)}: a claim is about every dimension, so it cannot list entries")

    @cached_property
    def _shapes(self) -> dict[Symbol, Shape]:
        counts = (DIMENSION, *self.counts, *self.indices)
        built_in = {IDENTITY: MATRIX, **dict.fromkeys(counts, SCALAR)}
        own = {name: KINDS[kind] for name, kind in self.given.items()}
        return {name: shape for name, shape in built_in.items() if name not in self.lets} | own

    def _shape_of_name(self, symbol: Symbol) -> Shape:
        if symbol in self.lets and symbol not in self._shapes:
            self._shapes[symbol] = self.shape(self.lets[symbol])
        if symbol in self._shapes:
            return self._shapes[symbol]
        if symbol.index is not None and self.is_quantity(symbol):
            if self.shape(symbol.index) != SCALAR:
                raise InputError(f"the index of {symbol_text(symbol)} is not a number")
            return self.quantities[symbol.name]
        known = [*map(self.spelling, {**self._shapes, **self.lets}), *(f"{name}[k]" for name in self.quantities)]
        raise InputError(f"unknown name '{symbol_text(symbol)}'. {suggestion(symbol_text(symbol), known)}")


def may_branch(method: str) -> bool:
    return has(method, Feature.UPDATES) and not has(method, Feature.STAYS_DEFINITE)


def halves(exponent: Term) -> int | None:
    """How many halves an exponent is, if it is a plain number that has a whole number of them."""
    if symbols(exponent):
        return None
    try:
        doubled = evaluate(exponent) * 2
    except (Undefined, LimitError):
        return None
    return int(doubled.p) if isinstance(doubled, fmpq) and doubled.q == 1 else None


def divisors(term: Term) -> Iterator[Term]:
    """The denominators in a term, and the bases of its negative powers."""
    for node in walk(term):
        if isinstance(node, Quotient):
            yield ungrouped(node.bottom)
        elif isinstance(node, Power) and (halves(node.exponent) or 0) < 0:
            yield ungrouped(node.base)


def difference(relation: Relation) -> Term:
    """Left minus right, without a bare 0."""
    if is_bare_zero(relation.right):
        return relation.left
    right = Negation(Group(relation.right) if isinstance(relation.right, Sum | Negation) else relation.right)
    return right if is_bare_zero(relation.left) else Sum((relation.left, right))


def _product(left: Shape, right: Shape, term: Term) -> Shape:
    if shape := product_shape(left, right):
        return shape
    raise InputError(f"cannot multiply {left.value} by {right.value} in {term_text(term)}")


def _function(name: str, arguments: tuple[Shape, ...]) -> Shape:
    if name not in _SIGNATURES:
        raise InputError(f"a claim cannot use {name}; it has inv, {', '.join(_SIGNATURES)}")
    if arguments not in _SIGNATURES[name]:
        raise InputError(f"{name} cannot take {' and '.join(shape.value for shape in arguments)}")
    return SCALAR
