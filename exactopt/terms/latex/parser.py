"""The parser for one side of a LaTeX formula. It consumes the whole side or raises ParseError."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from exactopt.errors import LimitError
from exactopt.files import plain_typography
from exactopt.records import replace
from exactopt.terms.latex.atoms import Atom, split_at, to_atoms
from exactopt.terms.latex.brackets import CLOSER_OF, arguments, bracket, environment, is_bare_matrix, matrix, weighted
from exactopt.terms.latex.commas import Reading, comma_readings
from exactopt.terms.latex.cursor import Choices, Cursor
from exactopt.terms.latex.derivatives import derivative
from exactopt.terms.latex.names import evaluated, exponent_atoms, named, starts_name, superscripted
from exactopt.terms.latex.numbers import number
from exactopt.terms.latex.series import counter, series
from exactopt.terms.latex.tokens import fault_cause, is_past_limit, tokenise
from exactopt.terms.latex.vocabulary import FUNCTION_NAMES, SPACE, WIDE, WORDS, is_digits, is_letter
from exactopt.terms.literals import ParseError, check_length, check_nesting
from exactopt.terms.tree import (
    Array,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    Term,
    Transpose,
    as_integer,
    integer,
    ungrouped,
)

_FUNCTIONS = {"\\" + name for name in FUNCTION_NAMES.values()} - {"\\sqrt"}
_PLAIN_MATRICES = ("\\pmatrix", "\\bmatrix", "\\matrix", "\\mqty")
_SERIES = ("\\sum", "\\prod")
_STARTS = {
    *_SERIES,
    "\\frac",
    "\\sqrt",
    "\\surd",
    "\\binom",
    "{",
    "|",
    "\\|",
    *CLOSER_OF,
    *_FUNCTIONS,
    *_PLAIN_MATRICES,
}
_NORMS = {"2": "norm", "1": "norm1", "\\infty": "norminf"}
_PUNCTUATION = (",", ".", ";", "。")
_SIGNS = ({"\\pm": "+", "\\mp": "-"}, {"\\pm": "-", "\\mp": "+"})
_LARGEST_BINOMIAL = 1000
_MOST_DOUBTS = 3
_LONGEST_EQUATION_NUMBER = 8


def parse_latex(text: str) -> Term:
    """The likeliest reading of one side."""
    return latex_readings(text)[0]


def latex_readings(text: str, *, decimal_commas: bool = False) -> tuple[Term, ...]:
    check_length(len(text))
    atoms = without_punctuation(to_atoms(tokenise(plain_typography(text))))
    last = max((position for position, atom in enumerate(atoms) if atom.gap == WIDE), default=0)
    if last and is_equation_number(atoms[last:]):
        atoms = without_punctuation(atoms[:last])
    return readings(atoms, decimal_commas=decimal_commas)


def without_punctuation(atoms: Sequence[Atom]) -> Sequence[Atom]:
    end = len(atoms)
    while end and atoms[end - 1].text in _PUNCTUATION:
        end -= 1
    return atoms[:end]


def is_equation_number(atoms: Sequence[Atom]) -> bool:
    """Whether the atoms are (15), (2.3), (4a), (ii) or (*)."""
    texts = [atom.text for atom in atoms]
    if not 3 <= len(texts) <= _LONGEST_EQUATION_NUMBER or texts[0] != "(" or texts[-1] != ")":
        return False
    return all(text.isalnum() or text in (".", "*", "\\star", "\\dagger") for text in texts[1:-1])


def readings(atoms: Sequence[Atom], *, decimal_commas: bool = False) -> tuple[Term, ...]:
    """Every way to read one side, the likeliest first."""
    texts = [atom.text for atom in atoms]
    check_length(sum(map(len, texts)))
    if faults := [text for text in texts if text[0] == " "]:
        if limit := next(filter(is_past_limit, faults), None):
            raise LimitError(fault_cause(limit))
        raise ParseError(fault_cause(faults[0]) or "markup stands inside a formula")
    if "1" in texts and _has_lone_bold_one(atoms):
        raise ParseError("a bold 1 may be a vector of ones")
    has_commas = "," in texts or "{,}" in texts
    terms: list[Term] = []
    errors: list[ParseError] = []
    for commas in comma_readings(atoms, decimal_commas) if has_commas else [{}]:
        plain = _with_points(atoms, commas) if commas else atoms
        likely = Choices()
        _attempt(plain, likely, terms, errors)
        if len(likely.met) > _MOST_DOUBTS:
            raise ParseError("it can be read in too many ways")
        for count in range(len(likely.met)):
            for doubts in combinations(sorted(likely.met), count + 1):
                _attempt(plain, Choices(frozenset(doubts)), terms, errors)
    if not terms:
        raise errors[0]
    return tuple(terms)


def members(atoms: Sequence[Atom], *, decimal_commas: bool = False) -> tuple[Term, ...]:
    """The values of a list, or of a side with ±. There are none if any of them can be read in two ways."""
    commas, *others = comma_readings(atoms, decimal_commas)
    variants: list[Sequence[Atom]] = []
    for part in split_at(_with_points(atoms, commas), ","):
        if any(atom.text in _SIGNS[0] for atom in part):
            variants += [[replace(atom, text=signs.get(atom.text, atom.text)) for atom in part] for signs in _SIGNS]
        else:
            variants.append(part)
    found = [readings(variant) for variant in variants] if len(variants) > 1 and not others else []
    return tuple(terms[0] for terms in found) if all(len(terms) == 1 for terms in found) else ()


def _has_lone_bold_one(atoms: Sequence[Atom]) -> bool:
    ones = [position for position, atom in enumerate(atoms) if atom.bold and atom.text == "1"]
    return any(sum(atom.bold for atom in atoms[max(position - 1, 0) : position + 2]) == 1 for position in ones)


def _attempt(atoms: Sequence[Atom], choices: Choices, terms: list[Term], errors: list[ParseError]) -> None:
    try:
        term = _whole(Cursor(atoms, _whole, choices, 0))
    except ParseError as error:
        errors.append(error)
    else:
        terms += [] if term in terms else [term]


def _with_points(atoms: Sequence[Atom], commas: Reading) -> list[Atom]:
    result: list[Atom] = []
    for position, atom in enumerate(atoms):
        if commas.get(position - 1) == "":
            result[-1] = replace(result[-1], text=result[-1].text + atom.text)
        elif commas.get(position) != "":
            touches = position in commas or position - 1 in commas
            result.append(replace(atom, text=commas.get(position, atom.text), gap=0) if touches else atom)
    return result


def _whole(cursor: Cursor) -> Term:
    for infix in ("\\over", "\\choose", "\\atop"):
        if infix in cursor.texts and len(parts := split_at(cursor.atoms, infix)) == 2:
            top, bottom = map(cursor.read, parts)
            if infix == "\\choose":
                return _binomial(cursor, top, bottom, likely_coefficient=True)
            return Quotient(top, bottom) if infix == "\\over" else Array(((top,), (bottom,)))
    term = _sum(cursor)
    if cursor.peek():
        raise cursor.unexpected()
    return term


def _binomial(cursor: Cursor, top: Term, bottom: Term, *, likely_coefficient: bool) -> Term:
    """A binomial coefficient, or a column of two entries."""
    n, k = as_integer(top), as_integer(bottom)
    counts = (n, k) if n is not None and k is not None and 0 <= n <= _LARGEST_BINOMIAL and k >= 0 else None
    if not cursor.choices.choose_alike(
        "binomial", likely_coefficient and counts is not None and counts[1] <= counts[0]
    ):
        return Array(((top,), (bottom,)))
    if counts is None:
        raise ParseError("a binomial coefficient of something other than whole numbers")
    return integer(comb(*counts))


def _sum(cursor: Cursor) -> Term:
    terms = [_signed(cursor)]
    while (text := cursor.peek()) and (text in ("+", "-") or _passes_line_break(cursor)):
        terms.append(_signed(cursor))
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0]


def _passes_line_break(cursor: Cursor) -> bool:
    """Inside brackets, a long sum may go on in the next row of an alignment."""
    if [cursor.peek(), cursor.peek(1)] == ["\\\\", "&"] and cursor.peek(2) in ("+", "-"):
        cursor.position += 2
        return True
    return False


def _signed(cursor: Cursor, *, tight: bool = False) -> Term:
    minuses = 0
    while sign := cursor.take("+", "-"):
        minuses += sign == "-"
    check_nesting(cursor.depth + minuses)
    term = _factor(cursor) if tight else _product(cursor)
    for _ in range(minuses):
        term = Negation(term)
    return term


def _product(cursor: Cursor) -> Term:
    factors, dots, depth = [_factor(cursor)], set(), cursor.depth
    while cursor.peek():
        if cursor.take("*"):
            dots.add(len(factors))
            factors.append(_signed(cursor, tight=True))
        elif cursor.take("/"):
            cursor.deepen()
            top = _multiplied(factors, dots)
            factors, dots = [Quotient(top, _divisor(cursor))], set()
        elif _follows_as_factor(cursor):
            factors.append(_next_factor(cursor, factors[-1]))
        else:
            break
    cursor.depth = depth
    return _multiplied(factors, dots)


def _multiplied(factors: list[Term], dots: set[int]) -> Term:
    return Product(tuple(factors), frozenset(dots)) if len(factors) > 1 else factors[0]


def _divisor(cursor: Cursor) -> Term:
    """1/2x is usually half of x, but gᵀg/gᵀAg divides by all that follows."""
    if cursor.peek() == "d" and is_letter(cursor.peek(1)):
        raise ParseError("a derivative written with a slash")
    factors = [_signed(cursor, tight=True)]
    if _follows_as_factor(cursor) and cursor.choices.choose("slash", not isinstance(factors[0], Number | Group)):
        while _follows_as_factor(cursor):
            factors.append(_next_factor(cursor, factors[-1]))
    return _multiplied(factors, set())


def _follows_as_factor(cursor: Cursor) -> bool:
    text = cursor.peek()
    if not text or text in "+-" or text == cursor.open_bar:
        return False
    return text in _STARTS or is_digits(text) or starts_name(text) or text.startswith("\\begin{")


def _next_factor(cursor: Cursor, before: Term) -> Term:
    """A factor with no sign before it."""
    while isinstance(before, Negation):
        before = before.operand
    is_script = cursor.peek(-2) in ("^", "_", "\\frac", "\\sqrt", "}")
    if is_digits(cursor.peek()) and (isinstance(before, Number) or (is_digits(cursor.peek(-1)) and not is_script)):
        raise ParseError("two numbers stand side by side")
    if cursor.peek()[0] == WORDS or cursor.peek(-1)[:1] == WORDS:
        raise ParseError("words stand inside a formula")
    rest = cursor.atoms[cursor.position : cursor.position + _LONGEST_EQUATION_NUMBER + 1]
    if cursor.gap() == WIDE or (cursor.gap() == SPACE and is_equation_number(rest)):
        raise ParseError("a space may or may not stand for a product")
    return _factor(cursor)


def _factor(cursor: Cursor) -> Term:
    depth = cursor.depth
    term = _primary(cursor)
    while sign := cursor.take("^", "'"):
        script = exponent_atoms(cursor) if sign == "^" else [cursor.atoms[cursor.position - 1]]
        term = superscripted(cursor, term, script)
    if cursor.peek() == "|" and cursor.peek(1) == "_" and cursor.open_bar != "|":
        term = evaluated(cursor, term)
    cursor.depth = depth
    return term


def _primary(cursor: Cursor) -> Term:
    text = cursor.peek()
    if is_digits(text) or (text == "." and is_digits(cursor.peek(1)) and not cursor.gap(1)):
        return number(cursor)
    if text in cursor.choices.counters and cursor.peek(1) != "_":
        return counter(cursor)
    if starts_name(text):
        return named(cursor)
    if text == "^":
        return _transposed_from_the_left(cursor)
    if text in CLOSER_OF:
        return bracket(cursor)
    if text.startswith("\\begin{"):
        return environment(cursor)
    if text == "{":
        return _braced(cursor)
    if text not in _STARTS:
        raise cursor.unexpected()
    cursor.advance()
    if text in ("\\frac", "\\binom"):
        top, bottom = cursor.argument(splits_digits=True), cursor.argument(splits_digits=True)
        if text == "\\binom":
            return _binomial(cursor, cursor.read(top), cursor.read(bottom), likely_coefficient=False)
        return derivative(cursor, top, bottom, _differentiated) or Quotient(cursor.read(top), cursor.read(bottom))
    if text == "\\mqty" and cursor.peek() in ("(", "["):
        return matrix(cursor, cursor.inside(CLOSER_OF[cursor.peek()]))
    if text in _PLAIN_MATRICES:
        return matrix(cursor, cursor.argument())
    cursor.deepen()
    if text in _SERIES:
        return series(cursor, text)
    if text in ("|", "\\|"):
        return _barred(cursor, text)
    return _function(cursor, text[1:]) if text in _FUNCTIONS else _root(cursor, text)


def _differentiated(cursor: Cursor) -> Term:
    """What follows d/dt. Without brackets, it is unclear whether a sum that follows belongs to it."""
    cursor.deepen()
    is_bracketed = cursor.peek() in CLOSER_OF
    factors = [_factor(cursor)]
    while _follows_as_factor(cursor) and cursor.choices.choose("differentiated", True):
        factors.append(_next_factor(cursor, factors[-1]))
    is_next_derivative = cursor.peek(1) == "\\frac" and cursor.peek(3) in ("d", "\\partial")
    if cursor.peek() in ("+", "-", "*", "/") and not is_bracketed and not is_next_derivative:
        raise ParseError("it is unclear where a derivative ends")
    return _multiplied(factors, set())


def _transposed_from_the_left(cursor: Cursor) -> Term:
    """ᵗ(1, 2), as in French and Japanese."""
    failure = cursor.unexpected()
    cursor.advance()
    if [atom.text for atom in cursor.argument()] not in (["t"], ["T"], ["\\top"]):
        raise failure
    cursor.deepen()
    return Transpose(_primary(cursor))


def _braced(cursor: Cursor) -> Term:
    """Braces do not show, so {a + b}^2 does not look like what it seems to mean."""
    term = cursor.read(cursor.inside("}"))
    if isinstance(term, Sum | Negation) or (cursor.peek() == "^" and isinstance(term, Product)):
        raise ParseError("braces stand where brackets may be meant")
    return term


def _root(cursor: Cursor, sign: str) -> Term:
    if sign == "\\surd" or cursor.peek() == "(":
        return Function("sqrt", (ungrouped(_primary(cursor)),))
    if cursor.peek() == "[":
        degree = cursor.read(cursor.inside("]"))
        return Power(Group(cursor.read(cursor.argument())), Quotient(integer(1), degree))
    return Function("sqrt", (cursor.read(cursor.argument()),))


def _barred(cursor: Cursor, bar: str) -> Term:
    outer, cursor.open_bar, start = cursor.open_bar, bar, cursor.position
    inside = _sum(cursor)
    is_determinant = bar == "|" and is_bare_matrix(cursor.atoms[start : cursor.position])
    if not cursor.take(bar):
        raise cursor.unexpected()
    cursor.open_bar = outer
    power = exponent_atoms(cursor) if cursor.take("^") else None
    name = "det" if is_determinant else "abs" if bar == "|" else "norm"
    term = Function(name, (inside,))
    if cursor.take("_"):
        script = cursor.argument()
        if (kind := "".join(atom.text for atom in script)) in _NORMS:
            term = Function(_NORMS[kind], (inside,))
        else:
            term = Function("sqrt", (weighted(cursor, inside, script, inside),))
    return term if power is None else superscripted(cursor, term, power)


def _function(cursor: Cursor, name: str) -> Term:
    base = cursor.read(cursor.argument()) if name == "log" and cursor.take("_") else None
    power = cursor.read(cursor.argument()) if cursor.take("^") else None
    if power is not None and not isinstance(power, Number):
        raise ParseError(f"a superscript on {name} may mean its inverse")
    if cursor.peek() in ("(", "\\{"):
        given = arguments(cursor)
    elif name in ("min", "max"):
        raise ParseError(f"a {name}imum over a set")
    else:
        given = (cursor.read(cursor.argument()) if cursor.peek() == "{" else _bare_argument(cursor),)
    if name == "norm" and len(given) > 1:
        raise ParseError("a norm of an unknown kind")
    term: Term = Function(name, given)
    if base is not None:
        term = Quotient(term, Function("log", (base,)))
    return term if power is None else Power(term, power)


def _bare_argument(cursor: Cursor) -> Term:
    """The 2x of sin 2x."""
    factors = [_factor(cursor)]
    while _follows_as_factor(cursor) and cursor.peek() not in _FUNCTIONS:
        if not cursor.choices.choose("argument", True):
            break
        factors.append(_next_factor(cursor, factors[-1]))
    if cursor.peek() == "/" and cursor.peek(1) not in _FUNCTIONS:
        raise ParseError("it is unclear where a function's argument ends")
    return _multiplied(factors, set())
