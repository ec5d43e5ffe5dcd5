"""Notation that parses, and may mean something else. A side that has it can be confirmed, and never accused."""

from collections.abc import Callable
from itertools import pairwise, starmap

from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import names_in
from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Side
from exactopt.terms.tree import (
    DERIVATIVE,
    Array,
    Call,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Symbol,
    Term,
    Transpose,
    as_integer,
    called,
    walk,
)

_INVERSE_FUNCTION = lazy_pattern(r"(?<![\w\\])[fgh] ?\^ ?\{ ?- ?\d ?\} ?(?:\\left)?[()]")
# Orders of magnitude, derivatives, variations, expectations and roundings look like factors.
_OPERATORS = ("o", "O", "mathcal O", "d", "D", "delta", "E", "fl", "rd")
_PRIME = lazy_pattern(r"'|\\prime")
_PRIMED_CALL = lazy_pattern(r"(?<![\w\\])[a-z]'+ ?\([a-z]\)")
_TIMES_E = lazy_pattern(r"\de[-+]\d")
_VALUED_BRACE = lazy_pattern(r"\\(?:under|over)brace.*[_^] ?\{ ?(?:=|\\approx)")
_CONSTANTS_OR_NAMES = (Symbol("e"), Symbol("I"))
_COORDINATES = frozenset(map(Symbol, "xyz"))


def may_be_misread(source: Side, side: Side, chain: Chain, may_be_array: Callable[[Symbol], bool]) -> bool:
    """Whether either side of a link may be."""
    return any(_is_unclear(each, chain, may_be_array) for each in (source, side))


def _is_unclear(side: Side, chain: Chain, may_be_array: Callable[[Symbol], bool]) -> bool:
    # (142) is a permutation or an equation's number, and what starts with a plus is the rest of a sum.
    is_label = isinstance(side.term, Group) and as_integer(side.term) is not None and "-" not in side.written
    if is_label or side.term in _CONSTANTS_OR_NAMES or side.written.startswith("+"):
        return True
    if _TIMES_E.search(side.written) and any("e^" in each.written for each in chain.sides):
        return True  # beside eˣ, 2e-1 is 2e − 1
    nodes = walk(side.term) if side.term else ()
    is_primed = _PRIME.search(side.written) or chain.column
    for primed in (node for node in nodes if isinstance(node, Transpose)) if is_primed else ():
        is_a_new_letter = primed is side.term and isinstance(primed.operand, Symbol)
        if is_a_new_letter or _primes_derivatives(chain) or not _may_be_transposed(primed.operand, may_be_array):
            return True
    return bool(_VALUED_BRACE.search(side.written)) or any(_is_doubtful(node, side.written) for node in nodes)


def has_cross(side: Side) -> bool:
    """× is read as a plain product, and may be a cross product."""
    return "\\times" in side.written or "×" in side.written


def _primes_derivatives(chain: Chain) -> bool:
    """Whether some prime in it is plainly a derivative, as in f″ or k′(x). Then no other is a transpose."""
    terms = [side.term for side in chain.sides if side.term]
    is_named = any(name.name.endswith("'") for term in terms for name in names_in(term))
    return not chain.typed and (is_named or any(_PRIMED_CALL.search(side.written) for side in chain.sides))


def _may_be_transposed(term: Term, may_be_array: Callable[[Symbol], bool]) -> bool:
    """On a number or a function, a prime is a derivative."""
    nodes = walk(term)
    is_a_formula = any(isinstance(node, Function | Power | Quotient) for node in nodes)
    return Array in map(type, nodes) or (not is_a_formula and any(map(may_be_array, names_in(term))))


def _is_doubtful(node: Term, written: str) -> bool:
    match node:
        case Product(factors):
            return any(starmap(_is_differential, pairwise(factors)))
        case Power(_, Negation()):  # f⁻¹(3) is no reciprocal
            return bool(_INVERSE_FUNCTION.search(written))
        case Call(Symbol(name)) if name in _OPERATORS:
            return True
        case Function("norm" | "norm1" | "norminf", (Number() | Symbol("e" | "pi") | Power(Symbol("e")),)):
            return True  # a vector of ones or of errors, or a map
        case Function(name, (formula, variable)) if name == DERIVATIVE:
            # Under a straight d, y may depend on x. In ∂TC/∂q, TC is one name.
            is_total = "partial" not in written and "∂" not in written and variable in (*_COORDINATES, Symbol("t"))
            is_implicit = is_total and bool(_COORDINATES.intersection(names_in(formula)) - {variable})
            return is_implicit or (variable not in names_in(formula) and not called(formula))
    return False


def _is_differential(first: Term, second: Term) -> bool:
    letter = second.base if isinstance(second, Power) else second
    is_variation = first == Symbol("delta") and isinstance(second, Group | Array)
    is_operator = first == Symbol("D") and isinstance(second, Call | Group)
    return (
        is_variation or is_operator or (first == Symbol("d") and isinstance(letter, Symbol) and letter.name.islower())
    )
