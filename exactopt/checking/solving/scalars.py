"""The author's terms as formulas in scalar letters, with their functions written out."""

from collections.abc import Iterator
from itertools import product

from exactopt.algebra.polynomials import Polynomial, polynomials_of
from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.operations import is_exact
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Formula
from exactopt.checking.facts.view import TRUTH, Facts
from exactopt.checking.facts.worksheet import Worksheet, is_function, resolved, variants
from exactopt.checking.text import letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Derivative, name_of, running_index
from exactopt.errors import Undefined
from exactopt.records import replace
from exactopt.terms.text import pretty_symbol
from exactopt.terms.tree import Array, Call, Group, Symbol, Term, rewrite, symbols, walk
from exactopt.terms.values import value_term

MULTIPLIERS = ("lambda", "mu", "nu", "u", "v", "w", "y", "z", "s", "alpha", "beta", "gamma", "eta", "xi", "l")
_MOST_NODES, _MOST_DEPTH, _MOST_VARIABLES = 300, 3, 10


def letter_of(name: Symbol) -> Symbol:
    """x*, x̄ and x are one unknown."""
    is_marked = name.label in letters.OPTIMAL or name.accent == "bar"
    return replace(name, label="", accent="") if is_marked else name


def equation_of(left: Term, right: Term, facts: Facts, chain: Chain | None = None) -> tuple[Polynomial, ...]:
    """A polynomial for each entry that says something, if the equation is one in scalars."""
    sides = in_scalars(left, right, facts, chain)
    return tuple(each for each in (sides and polynomials_of(*sides)) or () if each.terms)


def in_scalars(left: Term, right: Term, facts: Facts, chain: Chain | None = None) -> tuple[Term, Term] | None:
    names = set(symbols(left) + symbols(right))
    if len(set(map(letter_of, names))) < len(names):
        return None
    try:
        return written_out(left, facts, chain), written_out(right, facts, chain)
    except Undefined:
        return None


def written_out(term: Term, facts: Facts, chain: Chain | None = None, depth: int = 0) -> Term:
    """Raises Undefined if a name may be a vector, a matrix or a function that we do not know."""
    nodes = list(walk(term))
    if depth > _MOST_DEPTH or len(nodes) > _MOST_NODES:
        raise Undefined("the formula is too long")
    if any(isinstance(node, Call) and not is_function(node.function, facts) and _is_a_call(node) for node in nodes):
        raise Undefined("a function is not known")

    def rule(node: Term) -> Term | None:
        if (name := name_of(node)) is None:
            return None
        if isinstance(node, Call) or _names_a_function(name, facts):
            return Group(written_out(_called(node, resolved(name, facts), facts), facts, None, depth + 1))
        return _letter(name, facts, chain)

    return rewrite(variants(term, facts)[0], rule)


def _is_a_call(call: Call) -> bool:
    """y(0) and q(x, y) are no products, but λ(2x, 2y) is."""
    if len(call.arguments) > 1:
        return call.function.name not in MULTIPLIERS[:3]
    return len(list(walk(call.arguments[0]))) == 1


def _names_a_function(name: Symbol, facts: Facts) -> bool:
    return letters.derivative_of(name).order > 0 or facts.is_function(name)


def _letter(name: Symbol, facts: Facts, chain: Chain | None) -> Term:
    own = facts.formulas(facts.objective)[:1] if facts.objective else ()
    if own and name in own[0].coordinates:
        return name
    known = facts.value(name)
    if known and isinstance(known.true, Matrix):
        if known.lasting and is_exact(known.true):
            return value_term(known.true)
    elif _is_small_letter(name) and not running_index(name.index) and not (chain and name.name in chain.bold):
        return letter_of(name)
    raise Undefined("this may be no scalar")


def _is_small_letter(name: Symbol) -> bool:
    return name.name.islower() and len(pretty_symbol(Symbol(name.name))) == 1


def coordinates_of(formula: Formula, facts: Facts) -> tuple[Symbol, ...]:
    size = Worksheet(facts).size_of(formula)
    if not size or size > _MOST_VARIABLES:
        raise Undefined("the number of variables is not known")
    return functions.coordinates_of(formula, size)


def _called(node: Term, found: Derivative, facts: Facts) -> Term:
    formulas = facts.seen(TRUTH).formulas(found.function)
    if not formulas or found.order > 2:
        raise Undefined("the function is not known")
    own = coordinates_of(formulas[0], facts)
    at = letters.arguments_of(node) if isinstance(node, Call) else own
    if len(at) < len(own) and all(isinstance(each, Symbol) and each.index is None for each in at):
        at = own
    if len(at) != len(own):
        raise Undefined("the point does not fit the function")
    table: dict[Term, Term] = {name: value_term(value) for name, value in formulas[0].constants.items()}
    table |= {name: Group(each) for name, each in zip(own, at, strict=True)}
    cells = [rewrite(cell, table.get) for cell in _cells(found, formulas, own)]
    if not cells:
        raise Undefined("that is no variable of the function")
    return cells[0] if len(cells) == 1 else Array(tuple((cell,) for cell in cells))


def _cells(found: Derivative, formulas: tuple[Formula, ...], own: tuple[Symbol, ...]) -> Iterator[Term]:
    taken = tuple(functions.place_of(each, own) for each in found.variables)
    for places in [taken] if taken else product(functions.axes_of(found, own), repeat=found.order):
        formula = functions.source_of(formulas, places, len(own))
        if formula is None or formula.body is None:
            raise Undefined("the function is not known")
        yield functions.partial_term(formula, own, places)
