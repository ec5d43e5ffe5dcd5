"""Notation that parses, and may mean something else. A side that has it can be confirmed, and never accused."""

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
# Orders of magnitude, variations and expectations look like factors.
_OPERATORS = ("o", "O", "mathcal O", "d", "delta", "E")
_PRIMED_BRACKET = lazy_pattern(r"[)\]] ?(?:'|\^ ?\{? ?\\prime)")
_PRIME = lazy_pattern(r"'|\\prime")
_PRIMED_CALL = lazy_pattern(r"(?<![\w\\])[a-z]'+ ?\([a-z]\)")
_COORDINATES = frozenset(map(Symbol, "xyz"))


def may_be_misread(side: Side, chain: Chain) -> bool:
    is_primed = _PRIME.search(side.written) or chain.column
    is_primed_letter = isinstance(side.term, Transpose) and isinstance(side.term.operand, Symbol) and is_primed
    # (142) is a permutation or an equation's number, and what starts with a plus is the rest of a sum.
    is_label = isinstance(side.term, Group) and as_integer(side.term) is not None and "-" not in side.written
    if is_primed_letter or is_label or side.written.startswith("+"):
        return True
    nodes = walk(side.term) if side.term else ()
    if Transpose in map(type, nodes) and _PRIME.search(side.written) and _primes_derivatives(chain):
        return True
    return any(_is_doubtful(node, side.written) for node in nodes)


def _primes_derivatives(chain: Chain) -> bool:
    """Whether some prime in it is plainly a derivative, as in f″ or k′(x). Then no other is a transpose."""
    terms = [side.term for side in chain.sides if side.term]
    is_named = any(name.name.endswith("'") for term in terms for name in names_in(term))
    return not chain.typed and (is_named or any(_PRIMED_CALL.search(side.written) for side in chain.sides))


def _is_doubtful(node: Term, written: str) -> bool:
    match node:
        case Product(factors):
            return any(starmap(_is_differential, pairwise(factors)))
        case Power(_, Negation()):  # f⁻¹(3) is no reciprocal
            return bool(_INVERSE_FUNCTION.search(written))
        case Transpose(operand) if _PRIMED_BRACKET.search(written):  # (sin x)′ is a derivative
            return any(isinstance(part, Function | Power | Quotient) for part in walk(operand))
        case Call(Symbol(name)) if name in _OPERATORS:
            return True
        case Function("norm" | "norm1" | "norminf", (Number() | Power(Symbol("e")),)):  # a vector of ones or of errors
            return True
        case Function(name, (formula, variable)) if name == DERIVATIVE:
            # Under a straight d, y may depend on x. In ∂TC/∂q, TC is one name.
            is_total = "partial" not in written and "∂" not in written and variable in (*_COORDINATES, Symbol("t"))
            is_implicit = is_total and bool(_COORDINATES.intersection(names_in(formula)) - {variable})
            return is_implicit or (variable not in names_in(formula) and not called(formula))
    return False


def _is_differential(first: Term, second: Term) -> bool:
    letter = second.base if isinstance(second, Power) else second
    is_variation = first == Symbol("delta") and isinstance(second, Group | Array)
    return is_variation or (first == Symbol("d") and isinstance(letter, Symbol) and letter.name.islower())
