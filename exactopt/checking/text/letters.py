"""All that is known of letters: what they usually stand for, and how derivatives are named."""

from functools import lru_cache
from typing import NamedTuple

from exactopt.records import replace
from exactopt.terms.tree import (
    Array,
    Call,
    Product,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    per_term,
    ungrouped,
    walk,
)

F = Symbol("f")
COUNTERS = ("k", "n", "i", "t", "j", "m")
ITERATES = ("x", "X", "w", "theta")
STEPS = ("alpha", "lambda", "t", "tau", "gamma", "eta", "s", "delta", "mu", "sigma", "h", "rho", "a", "omega")
USUAL_STEPS = ("alpha", "lambda", "t", "tau", "eta")
EIGENVALUES = ("lambda", "mu", "sigma")
FORM_MATRICES = ("A", "Q", "G", "H", "P", "C", "B", "K")
FORM_NAMES = (Symbol("A"), Symbol("Q"), Symbol("b"))
# Matrices and vectors under these names are definitions, which outlast their exercise.
LASTING = (*FORM_NAMES, *map(Symbol, "cMW"))
ALWAYS_FUNCTIONS = ("f", "phi")
LAGRANGIANS = ("L", "Lambda", "ell")
NOT_OBJECTIVES = ("h", "c", "m", "r", "phi", "psi", "theta", "H", "p", "d", "y", "x")
# Functions whose arguments are vectors or matrices.
OF_VECTORS = ("norm", "norm1", "norminf", "dot", "det", "trace")
# Letters for the objective's gradient and Hessian, unless the author defines them.
DERIVATIVES = {"g": 1, "grad": 1, "H": 2, "F": 2, "Hess": 2, "B": 2, "G": 2}
OPTIMAL = ("*", "min", "opt", "star")
NEXT = ("+", "new", "next", "neu", "nuevo")
LATEST = ("", "old", "alt", "current", "init", "start", "ini")

# The quantities of a run that a letter may stand for, the likeliest first. A minus turns the sign.
VECTORS = {
    **dict.fromkeys(("nabla f", "f'", "grad", "gradf", "gradient", "c"), ("g",)),
    "g": ("g", "-g"),
    "r": ("-g", "g"),
    **dict.fromkeys(("p", "d"), ("p", "s")),
    **dict.fromkeys(("S", "D", "P", "h", "v", "u", "w", "direction"), ("p",)),
    **dict.fromkeys(("s", "Delta x", "delta", "sigma"), ("s", "p")),
    **dict.fromkeys(("y", "q", "gamma", "Delta g"), ("y",)),
    "z": ("z", "-z"),
}
SURE_VECTORS = ("nabla f", "f'", "grad", "gradient", "g", "r", "p", "d", "s", "S", "y", "Delta x", "Delta g")
MATRICES = ("H", "B", "C", "D", "F", "G", "M", "S", "W", "A", "Q")
CORNERS = {
    **dict.fromkeys(("U", "u", "SD", "sd", "S"), ("pU",)),
    **dict.fromkeys(("N", "B", "QN", "GN", "FS", "newton", "Newton"), ("pN",)),
    **dict.fromkeys(("C", "c", "CP", "cauchy", "Cauchy"), ("pC", "pU")),
    **dict.fromkeys(("D", "DL", "dl", "dogleg", "*"), ("p",)),
}
INTERVAL_ENDS = {"a": "lo", "lo": "lo", "b": "hi", "hi": "hi"}
# In pairs: the left inner point of a golden section, then the right.
INNER_POINTS = ("u", "v", "c", "d", "lambda", "mu", "p", "q", "y", "z")
MIDPOINTS = ("c", "m", "p")
SECANT_PAIRS = (("s", "y"), ("Delta x", "Delta g"), ("delta", "gamma"))
# The search constants' names.
CONSTANTS = {
    "c1": (("c", 1), ("c", None), ("sigma", 1)),
    "c2": (("c", 2), ("sigma", 2)),
    "shrink": (("rho", None), ("beta", None), ("tau", None)),
}
# Where in a step each letter is worked out.
STAGES = {
    letter: stage
    for stage, letters in enumerate(
        ("x,X", "f,g,nabla f,r", "B,H,radius", "pu,pn", "gamma,t", "p,d", "alpha,lambda", "rho")
    )
    for letter in letters.split(",")
}
AFTER_THE_MOVE = ("s", "y", "beta", "Delta x", "Delta g")


class Family(NamedTuple):
    """The names that differ only in their index, such as p₀, p₁, …"""

    name: str
    label: str = ""
    accent: str = ""


@lru_cache(maxsize=4096)
def family_of(symbol: Symbol) -> Family:
    """A star on a step, as in α₀*, only says that it is the best one."""
    starred_step = symbol.label == "*" and symbol.name in STEPS
    is_plain = starred_step or (symbol.label in NEXT + LATEST and symbol.index is None)
    return Family(symbol.name, "" if is_plain else symbol.label, symbol.accent)


def running_index(index: Term | None) -> tuple[Symbol, int] | None:
    """The counter and the shift of an index such as k + 1."""
    match index:
        case Symbol(name, None) if name in COUNTERS:
            return index, 0
        case Sum((Symbol(name, None) as counter, shift)) if name in COUNTERS and (by := as_integer(shift)) is not None:
            return counter, by
    return None


class Derivative(NamedTuple):
    """The derivative of this order of `function`. A partial one names its `variables`; ∇ₓ is taken `among` some."""

    function: Symbol
    order: int
    variables: tuple[Term, ...] = ()
    among: tuple[Term, ...] = ()


@lru_cache(maxsize=4096)
def derivative_of(symbol: Symbol) -> Derivative:
    """What a name such as ∇²f₄, φ′ or ∂f/∂x is the derivative of. Any other name is its own, of order 0."""
    prefix, _, name = symbol.name.partition(" ")
    prefix, name = (prefix, name) if prefix in ("partial", "nabla", "nabla^2") else ("", symbol.name)
    plain = Symbol(name.rstrip("'"), symbol.index, symbol.label, symbol.accent)
    below = () if symbol.entry is None else _factors(symbol.entry)
    is_of_coordinates = len(below) == 1 and isinstance(below[0], Symbol) and bool(as_integer(below[0].index))
    if prefix == "partial" or (prefix == "nabla" and is_of_coordinates):
        return Derivative(plain, len(below), below)
    if prefix:
        return Derivative(plain, 1 if prefix == "nabla" else 2, among=tuple(dict.fromkeys(below)))
    if name in ("H", "Hess") and symbol.index == F:
        return Derivative(F, 2)
    if plain.name in ("f", *LAGRANGIANS) and (below := _variables_below(symbol)):
        return Derivative(Symbol(plain.name), len(below), below)
    return Derivative(plain if name != plain.name else symbol, len(name) - len(plain.name))


def _factors(term: Term) -> tuple[Term, ...]:
    return term.factors if isinstance(term, Product) else (term,)


def _variables_below(symbol: Symbol) -> tuple[Term, ...]:
    """The variables of f_x, f_{xy}, f_{x_1 x_2} and L_λ."""
    if symbol.label in ("lambda", "mu"):
        return (Symbol(symbol.label),)
    names = tuple(map(Symbol, symbol.label)) or (_factors(symbol.index) if symbol.index else ())
    variables = tuple(name for name in names if isinstance(name, Symbol) and name.name in ("x", "y", "z"))
    return variables if len(variables) == len(names) <= 2 else ()


def is_lagrangian(name: Symbol) -> bool:
    return name.name in LAGRANGIANS


def name_of(term: Term | None) -> Symbol | None:
    """f, of both f and f(x)."""
    return term if type(term) is Symbol else term.function if type(term) is Call else None


@per_term
def names_in(term: Term) -> list[Symbol]:
    """The symbols and the functions that are called."""
    return [name for node in walk(term) if (name := name_of(node))]


def listed(term: Term) -> tuple[Term, ...]:
    """The entries of a vector that is written out, or else the term alone."""
    inside = ungrouped(term.operand if isinstance(term, Transpose) else term)
    if isinstance(inside, Array) and 1 in (len(inside.rows), len(inside.rows[0])):
        return tuple(entry for row in inside.rows for entry in row)
    return (term,)


def names_of(head: Term | None) -> tuple[Symbol, ...]:
    """The names to which a first side gives a value: x₁, xᵀ, or both of (x₁, y₁)."""
    parts = () if head is None else listed(head)
    if len(parts) == 1:
        parts = (ungrouped(parts[0].operand if isinstance(parts[0], Transpose) else parts[0]),)
    names = tuple(part for part in parts if isinstance(part, Symbol))
    return names if len(names) == len(parts) else ()


def arguments_of(call: Call) -> tuple[Term, ...]:
    return listed(call.arguments[0]) if len(call.arguments) == 1 else call.arguments


def unmarked(term: Term) -> Term:
    """x, of x* and x̄: a formula at the solution is the same formula."""
    is_marked = isinstance(term, Symbol) and (term.label == "*" or term.accent == "bar")
    return replace(term, label="", accent="") if isinstance(term, Symbol) and is_marked else term
