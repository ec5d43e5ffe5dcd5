"""Letters that stay symbolic, and the evaluation of formulas that hold them."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from flint import fmpq

from exactopt import limits
from exactopt.arithmetic.operations import number
from exactopt.arithmetic.scalars import ELEMENTARY, ClosedForm, Scalar
from exactopt.errors import InputError, LimitError, suggestion
from exactopt.patterns import lazy_pattern
from exactopt.terms.evaluation import CONSTANTS, Binder, Compiled, compile_term
from exactopt.terms.literals import ParseError
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import Function, Symbol, Term, rewrite
from exactopt.terms.typed import parse_typed
from exactopt.terms.values import value_term

# What each parameter stands for: a closed form, or the rational that was put in its place.
Letters: TypeAlias = Mapping[Symbol, Scalar]

KINDS = ("positive", "real")
_ENTRY = lazy_pattern(r"\s*([^=:>\s]+)\s*(?:[=:]\s*[\"']?(\w+)[\"']?|(>\s*0))?\s*")
_FORMS = 'expected a table such as { a = "positive", b = "real" }, or text such as "a > 0, b"'


def read_parameters(raw: Any) -> dict[Symbol, str]:
    pairs = raw.items() if isinstance(raw, Mapping) else _listed(raw)
    kinds: dict[Symbol, str] = {}
    for spelling, kind in pairs:
        if (word := str(kind).lower()) not in KINDS:
            raise InputError(f"unknown kind '{kind}' for {spelling}. {suggestion(word, KINDS)}")
        if (name := _name(str(spelling))) in kinds:
            raise InputError(f"{spelling} is named twice")
        kinds[name] = word
    if len(kinds) > limits.PARAMETERS:
        raise LimitError(f"{len(kinds):,} parameters are past the limit of {limits.PARAMETERS}")
    return kinds


def _listed(raw: Any) -> list[tuple[str, str]]:
    texts = raw if isinstance(raw, list | tuple) else raw.strip("{} ").split(",") if isinstance(raw, str) else [""]
    entries = [_ENTRY.fullmatch(str(text)) for text in texts]
    if not all(entries):
        raise InputError(_FORMS)
    return [(entry[1], entry[2] or ("positive" if entry[3] else "real")) for entry in entries if entry]


def _name(spelling: str) -> Symbol:
    try:
        name = parse_typed(spelling.lstrip("\\"))
    except ParseError:
        name = None
    if not isinstance(name, Symbol) or not symbol_text(name).isidentifier():
        raise InputError(f"'{spelling}' is not a name such as a, c1 or gamma")
    if name in CONSTANTS:
        raise InputError(f"{spelling} is a constant; choose another letter")
    return name


def letters_for(kinds: Mapping[Symbol, str], at: Mapping[Symbol, fmpq] | None = None) -> Letters:
    letters: dict[Symbol, Scalar] = {}
    for name, kind in kinds.items():
        if at and name in at:
            letters[name] = at[name]
        else:
            from exactopt.arithmetic.closed_forms import parameter

            letters[name] = parameter(symbol_text(name), positive=kind == "positive")
    return letters


def symbolic(letters: Letters) -> Letters:
    return {name: value for name, value in letters.items() if isinstance(value, ClosedForm)}


def with_given_values(term: Term, letters: Letters) -> Term:
    """The term with numbers for the parameters that have them."""
    given: dict[Term, Term] = {name: value_term(value) for name, value in letters.items() if isinstance(value, fmpq)}
    return rewrite(term, lambda node: given.get(node) if isinstance(node, Symbol) else None) if given else term


def without_rounding(letters: Letters, bind: Binder = lambda _: None) -> Binder:
    """A binder under which π, e and the elementary functions give closed forms, as do the parameters."""
    from exactopt.arithmetic.closed_forms import closed, closed_function
    from exactopt.terms.symbolic import to_sympy

    def binder(node: Term) -> Compiled | None:
        if bound := bind(node):
            return bound
        match node:
            case Symbol() if node in letters or node in CONSTANTS:
                value = letters[node] if node in letters else closed(to_sympy(node, {}))
                return lambda _: value
            case Function(name, (argument,)) if name in ELEMENTARY:
                inside = compile_term(argument, binder)
                return lambda scope: closed_function(name, number(inside(scope), f"the argument of {name}"))
        return None

    return binder


def value_of(term: Term, letters: Letters) -> Any:
    term, left = with_given_values(term, letters), symbolic(letters)
    return compile_term(term, without_rounding(left) if left else lambda _: None)(None)
