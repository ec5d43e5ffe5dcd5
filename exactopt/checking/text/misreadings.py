"""Notation that parses, and may mean something else. A side that has it can be confirmed, and never accused."""

from itertools import pairwise, starmap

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
    called,
    walk,
)

_INVERSE_FUNCTION = lazy_pattern(r"(?<![\w\\])[fgh] ?\^ ?\{ ?- ?\d ?\} ?(?:\\left)?[()]")
# Orders of magnitude, variations and expectations look like factors.
_OPERATORS = ("o", "O", "mathcal O", "d", "delta", "E")
_PRIMED_BRACKET = lazy_pattern(r"[)\]] ?(?:'|\^ ?\{? ?\\prime)")


def may_be_misread(side: Side) -> bool:
    is_primed_letter = (
        isinstance(side.term, Transpose) and isinstance(side.term.operand, Symbol) and "'" in side.written
    )
    # What starts with a plus is the rest of a sum.
    if is_primed_letter or side.written.startswith("+"):
        return True
    return side.term is not None and any(_is_doubtful(node, side.written) for node in walk(side.term))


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
        case Function(name, (formula, variable)) if name == DERIVATIVE:  # in ∂TC/∂q, TC is one name
            return variable not in names_in(formula) and not called(formula)
    return False


def _is_differential(first: Term, second: Term) -> bool:
    letter = second.base if isinstance(second, Power) else second
    is_variation = first == Symbol("delta") and isinstance(second, Group | Array)
    return is_variation or (first == Symbol("d") and isinstance(letter, Symbol) and letter.name.islower())
