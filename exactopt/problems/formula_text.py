"""From the text of `f` to an objective: typed, in LaTeX, or by name."""

import re
from collections.abc import Collection, Sequence

from exactopt import limits
from exactopt.arithmetic.operations import FUNCTIONS
from exactopt.errors import InputError, LimitError, suggestion
from exactopt.patterns import lazy_pattern
from exactopt.problems.least_squares import half_sum_of_squares
from exactopt.problems.matrix_files.cells import check_dimension
from exactopt.problems.objectives import Objective, coordinates, objective_of
from exactopt.problems.parameters import Letters, symbolic, with_given_values
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.literals import FUNCTION_ALIASES, GREEK, ParseError
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Power,
    Product,
    Symbol,
    Term,
    as_integer,
    calls_as_products,
    children,
    rewrite,
    symbols,
    walk,
)
from exactopt.terms.typed import parse_typed

# Each has its formula and the default of its coefficient, `a`.
NAMED = {
    "rosenbrock": ("{a}*(x2 - x1^2)^2 + (1 - x1)^2", "100"),
    "powell": ("(x1 + 10*x2)^2 + 5*(x3 - x4)^2 + (x2 - 2*x3)^4 + {a}*(x1 - x4)^4", "10"),
}
_NAMED = lazy_pattern(rf"\s*({'|'.join(NAMED)})\s*(?:\((.+)\))?\s*", re.IGNORECASE)
# In double quotes, TOML and Python read the start of \frac, \begin, \times and \right as a control character.
_SWALLOWED_COMMAND = lazy_pattern("[\b\f]|\t(imes|an|heta|frac|ext)|\right")
_USUAL_VARIABLES = "xyzuvw"
RAW_QUOTES = "Put text with backslashes in single quotes in TOML, or in r'…' in Python"


def parse_formula(text: str) -> Term:
    """Typed text, or LaTeX if it has a command or dollar signs. An error quotes the place."""
    if _SWALLOWED_COMMAND.search(text):
        raise InputError(f"a LaTeX command has lost its backslash. {RAW_QUOTES}")
    term = _parsed(text)
    check_dimension(widest(term))
    return term


def widest(term: Term) -> int:
    """A bound on the rows and columns of any matrix in the formula, known before one is built."""
    match term:
        case Function("diag", arguments):
            sizes = [widest(part) for part in arguments]
            return sum(size if _is_listed(part) else size**2 for part, size in zip(arguments, sizes, strict=True))
        case Array(rows):
            return max(len(rows), *map(len, rows), *map(widest, children(term)))
    return max(map(widest, children(term)), default=1)


def _is_listed(term: Term) -> bool:
    return isinstance(term, Array) and 1 in (len(term.rows), len(term.rows[0]))


def _parsed(text: str) -> Term:
    try:
        if "\\" in text or "$" in text:
            from exactopt.terms.latex.parser import parse_latex

            return parse_latex(text.replace("$", " "))
        return parse_typed(text)
    except ParseError as error:
        excerpt = text[max(0, error.offset - 30) : error.offset + 30].strip()
        raise InputError(f'cannot read "{excerpt}": {error} at character {error.offset + 1}') from None


def read_objective(
    text: str,
    variables: tuple[Symbol, ...] = (),
    size: int | None = None,
    letters: Letters | None = None,
    others: Sequence[Symbol] = (),
) -> Objective:
    """`size` is the length of the start, which may show that x1, x2, … has a coordinate that f does not use.

    `letters` are the parameters, and `others` the variables of the constraints, which f need not use either.
    """
    if named := _NAMED.fullmatch(text):
        formula, default = NAMED[named[1].lower()]
        coefficient = named[2] or default
        text = formula.format(a=coefficient if coefficient.isdigit() else f"({coefficient})")
    elif re.fullmatch(r"\s*[A-Za-z]{5,}\s*", text) and not variables:
        raise InputError(f"unknown function '{text}'. {suggestion(text.strip(), NAMED)}")
    head, equals, body = text.partition("=")
    if equals:
        left = parse_formula(head)
        if not variables and isinstance(left, Call) and len(left.arguments) > 1:
            variables = tuple(argument for argument in left.arguments if isinstance(argument, Symbol))
    return objective_in(parse_formula(body if equals else text), variables, size, letters, others)


def read_residuals(
    texts: Sequence[str], variables: tuple[Symbol, ...], size: int | None, letters: Letters, others: Sequence[Symbol]
) -> Objective:
    return objective_in(half_sum_of_squares(list(map(parse_formula, texts))), variables, size, letters, others)


def plain_formula(term: Term, variables: tuple[Symbol, ...] = (), parameters: Collection[Symbol] = ()) -> Term:
    """The formula with its products spelt out: x(y + 1) and xy."""
    known = (*(variables or map(Symbol, _USUAL_VARIABLES)), *parameters) if parameters else variables
    for node in walk(term):
        is_call = isinstance(node, Call) and _is_word(node.function) and node.function not in parameters
        if isinstance(node, Call) and is_call and not _is_run_of_letters(node.function, known):
            raise InputError(f"unknown function '{node.function.name}'. {suggestion(node.function.name, FUNCTIONS)}")
    for symbol in set(symbols(term)) - set(known):
        if (name := symbol.name[:-1]) in FUNCTIONS or name in FUNCTION_ALIASES:
            raise InputError(f"'{symbol.name}' needs brackets, as in {name}({symbol.name[-1]})")
    return split_letters(calls_as_products(term, lambda _: False), known)


def objective_in(
    term: Term,
    variables: tuple[Symbol, ...] = (),
    size: int | None = None,
    letters: Letters | None = None,
    others: Sequence[Symbol] = (),
) -> Objective:
    letters = letters or {}
    term = with_given_values(plain_formula(term, variables, letters), letters)
    named = symbols(term) if variables else [*symbols(term), *others]
    used = {symbol for symbol in named if symbol not in CONSTANTS or symbol in variables} - set(letters)
    if variables and (stray := sorted(map(symbol_text, used - set(variables)))):
        raise InputError(f"'{stray[0]}' is not one of the variables {', '.join(map(symbol_text, variables))}")
    if not variables and size and (used or not letters) and used <= set(coordinates(size)):
        variables = coordinates(size)
    if not (variables or used):
        raise InputError("the formula has no variable")
    if (count := len(variables or used)) > limits.FORMULA_VARIABLES:
        raise LimitError(f"{count:,} variables are past the limit of {limits.FORMULA_VARIABLES} for a formula; give A")
    return objective_of(term, variables or tuple(sorted(used, key=_natural)), symbolic(letters))


def _natural(symbol: Symbol) -> tuple[str, int, str]:
    return symbol.name, as_integer(symbol.index) or 0, symbol_text(symbol)


def _is_word(symbol: Symbol) -> bool:
    return len(symbol.name) > 1 and symbol.name not in GREEK.values()


def _is_run_of_letters(symbol: Symbol, variables: tuple[Symbol, ...]) -> bool:
    letters = {variable.name for variable in variables} or set(_USUAL_VARIABLES)
    return (
        _is_word(symbol) and symbol == Symbol(symbol.name) and symbol not in variables and set(symbol.name) <= letters
    )


def split_letters(term: Term, variables: tuple[Symbol, ...]) -> Term:
    """Read xy as x·y, and xy^2 as x·y²."""

    def rule(node: Term) -> Term | None:
        base = node.base if isinstance(node, Power) else node
        if not isinstance(base, Symbol) or not _is_run_of_letters(base, variables):
            return None
        *first, last = map(Symbol, base.name)
        return Product((*first, Power(last, rewrite(node.exponent, rule)) if isinstance(node, Power) else last))

    return rewrite(term, rule)
