"""Derivatives written as fractions: ∂f/∂x₁, dφ/dα, and d/dt of a formula."""

from collections.abc import Callable, Sequence

from exactopt.records import replace
from exactopt.terms.latex.atoms import Atom
from exactopt.terms.latex.cursor import Cursor
from exactopt.terms.latex.names import FUNCTION_LETTERS, called, named
from exactopt.terms.latex.vocabulary import is_letter
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import DERIVATIVE, Call, Function, Power, Product, Symbol, Term, as_integer, ungrouped, walk


def derivative(
    cursor: Cursor, top: Sequence[Atom], bottom: Sequence[Atom], operand: Callable[[Cursor], Term]
) -> Term | None:
    """The meaning of the fraction, or None for an ordinary one. `operand` reads the formula that follows d/dt."""
    if not top or len(bottom) < 2 or top[0].text != bottom[0].text or top[0].text not in ("d", "\\partial"):
        return None
    if not is_letter(bottom[1].text):
        return None
    sign, squared = top[0].text, "".join(atom.text for atom in top[1:5])
    skipped = 5 if squared.startswith("^{2}") else 3 if squared.startswith("^2") else 1
    if sign == "d" and skipped == 1 and squared[:1] in ("^", "_"):
        return None
    variables = _variables(cursor.read([atom for atom in bottom if atom.text != sign]), order=1 + (skipped > 1))
    if top[skipped:]:
        function = cursor.read(top[skipped:])
    else:
        function = named(cursor) if cursor.peek().removeprefix("\\") in FUNCTION_LETTERS else operand(cursor)
        if not _is_named_function(function):
            return _of_formula(function, variables)
    name = function.function if isinstance(function, Call) else function
    is_composed = sign == "d" and isinstance(function, Call) and function.arguments != variables[:1]
    if is_composed and variables[0] not in walk(function):
        raise ParseError("a derivative may be taken at a point, or along a path")
    if not isinstance(name, Symbol) or name.raised or is_composed:
        return _of_formula(function, variables)
    if sign == "\\partial" or (name.name == "f" and variables[0] != Symbol("x")):
        name = replace(name, name=f"partial {name.name}", entry=Product(variables) if variables[1:] else variables[0])
    else:
        name = replace(name, name=name.name + "'" * len(variables))
    return Call(name, function.arguments) if isinstance(function, Call) else called(cursor, name, has_powers=False)


def _is_named_function(term: Term) -> bool:
    name = term.function if isinstance(term, Call) else term
    return isinstance(name, Symbol) and name.name.rstrip("'") in FUNCTION_LETTERS


def _variables(below: Term, order: int) -> tuple[Term, ...]:
    if isinstance(below, Power) and as_integer(below.exponent) == 2:
        below = Product((below.base, below.base))
    variables = below.factors if isinstance(below, Product) else (below,)
    if not all(isinstance(variable, Symbol) for variable in variables):
        raise ParseError("a derivative with respect to a formula")
    if len(variables) != order:
        raise ParseError("the orders of a derivative differ")
    return variables


def _of_formula(formula: Term, variables: tuple[Term, ...]) -> Term:
    formula = ungrouped(formula)
    for variable in reversed(variables):
        formula = Function(DERIVATIVE, (formula, variable))
    return formula
