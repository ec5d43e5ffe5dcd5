"""Terms and values as a finding spells them."""

from collections.abc import Sequence

from flint import fmpq

from exactopt.arithmetic.lengths import is_short
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries, map_entries
from exactopt.arithmetic.scalars import to_ball
from exactopt.checking.text.letters import derivative_of
from exactopt.records import replace
from exactopt.terms.text import pretty_symbol, term_text, value_text
from exactopt.terms.tree import Call, Negation, Power, Product, Sum, Symbol, Term, integer, per_term, rewrite
from exactopt.terms.values import value_term

# A sum of surds soon outgrows a sentence.
_ROOM_FOR_A_FRACTION, _ROOM_FOR_A_SURD = 30, 12
_SHOWN_DIGITS = 10


@per_term
def readable(term: Term) -> str:
    """With names such as α₀ and ∂f/∂x₁."""
    return term_text(rewrite(term, _prettily))


@per_term
def _pretty(name: Symbol) -> Symbol:
    function, order, variables, _ = derivative_of(name)
    if not variables:
        return Symbol(pretty_symbol(replace(name, raised=name.entry is not None and name.index is not None)))
    below = "".join(f"∂{readable(variable)}" for variable in variables)
    return Symbol(f"∂{'²' * (order == 2)}{pretty_symbol(function)}/{below}")


def _prettily(node: Term) -> Term | None:
    if isinstance(node, Call):
        return Call(_pretty(node.function), tuple(rewrite(argument, _prettily) for argument in node.arguments))
    return _pretty(node) if isinstance(node, Symbol) else None


def _fits(value: Value) -> bool:
    is_rational = all(isinstance(entry, fmpq) for entry in entries(value))
    return is_short(value, _ROOM_FOR_A_FRACTION if is_rational else _ROOM_FOR_A_SURD)


def exact_text(value: Value) -> str:
    """The exact value where it is short enough to read, or else a decimal after ≈."""
    return value_text(value) if _fits(value) else f"≈ {decimal_text(value, _SHOWN_DIGITS)}"


def decimal_text(value: Value, digits: int) -> str:
    return value_text(map_entries(to_ball, value), digits)


def shown(value: Value) -> Term:
    """The value as a step of a witness: exact if that is short, or else with a decimal point."""
    return value_term(value if _fits(value) else map_entries(to_ball, value), _SHOWN_DIGITS)


def polynomial_term(coefficients: Sequence[fmpq], variable: Symbol) -> Term:
    """The coefficients start with the constant's, and the term with the highest power."""
    terms: list[Term] = []
    for degree, weight in reversed([pair for pair in enumerate(coefficients) if pair[1]]):
        power = variable if degree == 1 else Power(variable, integer(degree))
        size = value_term(abs(weight))
        size = size if not degree else power if abs(weight) == 1 else Product((size, power))
        terms.append(Negation(size) if weight < 0 else size)
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else integer(0)
