"""Trees as boxes. Brackets and multiplication signs are decided here, once for every format."""

import re
from dataclasses import replace

from flint import fmpq

from exactopt.render.maths.boxes import Accented, Box, Fenced, FractionBox, Glyph, Grid, Root, Row, Scripts, row
from exactopt.terms.literals import GREEK
from exactopt.terms.text import number_text
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    rewrite,
    ungrouped,
)

LETTERS = {name: letter for letter, name in GREEK.items()} | {"iota": "ι", "upsilon": "υ", "Pi": "Π", "Xi": "Ξ"}
# A Symbol with one of these names prints as the sign, so that a tree can stand for a matrix shown in part.
SIGNS = {"nabla": "∇", "partial": "∂", "ell": "ℓ", "infty": "∞", "dots": "…", "cdots": "⋯", "vdots": "⋮", "ddots": "⋱"}
PLUS, MINUS, TIMES, COMMA = Glyph("operator", "+"), Glyph("operator", "−"), Glyph("join", "×"), Glyph("sign", ",")
TOUCH, AFTER_COMMA, GAP = Glyph("join", ""), Glyph("operator", ""), Glyph("gap", "")

_RELATIONS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", ":=": "←"}
_FUNCTION_NAMES = {"log": "ln", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "trace": "tr"}
_NORMS = {"norm": None, "norm1": Glyph("number", "1"), "norminf": Glyph("sign", "∞"), "frobenius": Glyph("letter", "F")}
_LETTERED = {
    "lambda_min": Symbol("lambda", label="min"),
    "lambda_max": Symbol("lambda", label="max"),
    "cond": Symbol("kappa"),
}
_MARKS = {"*": "∗", "+": "+", "-": "−", "inf": "∞"}
_NEGATIVE, _DOT, _TRANSPOSED = Glyph("sign", "−"), Glyph("join", "⋅"), Glyph("letter", "T")


def relation_sign(operator: str) -> Glyph:
    return Glyph("relation", _RELATIONS.get(operator, operator))


def layout(term: Term | Relation, *, as_written: bool = False) -> Box:
    """Only `as_written` keeps multiplication signs that a reader can do without."""
    if isinstance(term, Relation):
        left, right = (layout(side, as_written=as_written) for side in (term.left, term.right))
        return row(left, relation_sign(term.operator), right)
    return _box(term if as_written else rewrite(term, _undotted))


def _undotted(term: Term) -> Term | None:
    if not isinstance(term, Product):
        return None
    factors = (rewrite(factor, _undotted) for factor in term.factors)
    return Product(tuple(part for each in factors for part in (each.factors if isinstance(each, Product) else (each,))))


def _box(term: Term) -> Box:
    match term:
        case Number():
            return _number(term)
        case Symbol():
            return _symbol(term)
        case Group(inside):
            return Fenced(_box(inside))
        case Negation(operand):
            return row(_NEGATIVE, _unsigned(operand))
        case Sum(terms):
            return _sum(terms)
        case Product():
            return _product(term)
        case Quotient(top, bottom):
            return FractionBox(_slashed(top), _slashed(bottom))
        case Power(base, exponent):
            return _raised(base, _slashed(exponent))
        case Transpose(Symbol(raised=True, label="") as name) if (
            isinstance(box := _symbol(name), Scripts) and box.above
        ):
            return replace(box, above=row(box.above, _TRANSPOSED))
        case Transpose(operand):
            return _raised(operand, _TRANSPOSED)
        case Array((only,), inline=True):
            return Fenced(_listed(only))
        case Array(rows):
            return Grid(tuple(tuple(map(_box, entries)) for entries in rows))
        case Function(name, arguments):
            return _function(name, arguments)
        case Call(function, arguments):
            return row(_symbol(function), Fenced(_listed(arguments)))


def _number(number: Number) -> Box:
    if number.place is None and number.value.q != 1:
        return FractionBox(*(_number(Number(fmpq(part))) for part in (number.value.p, number.value.q)))
    mantissa, _, exponent = number_text(number).partition("e")
    if mantissa.startswith("0.000") and mantissa.lstrip("0.") == "1":
        mantissa, exponent = "1", str(number.place)
    if not exponent:
        return Glyph("number", mantissa)
    power = row(*([_NEGATIVE] if exponent[0] == "-" else []), Glyph("number", exponent.lstrip("-")))
    tens = Scripts(Glyph("number", "10"), above=power)
    return tens if mantissa == "1" else row(Glyph("number", mantissa), TIMES, tens)


def _is_scientific(term: Term) -> bool:
    return isinstance(term, Number) and term.place is not None and "e" in number_text(term)


def _unsigned(term: Term) -> Box:
    """What may follow a plus or a minus."""
    if isinstance(term, Quotient) and isinstance(ungrouped(term.top), Negation):
        return FractionBox(Fenced(_slashed(term.top)), _slashed(term.bottom))
    return Fenced(_box(term)) if isinstance(term, Sum | Negation) else _box(term)


def _sum(terms: tuple[Term, ...]) -> Box:
    parts = [_box(terms[0])]
    for term in terms[1:]:
        parts += [MINUS, _unsigned(term.operand)] if isinstance(term, Negation) else [PLUS, _unsigned(term)]
    return row(*parts)


def _starts_with_number(term: Term) -> bool:
    match term:
        case Power(first, _) | Product((first, *_)) | Quotient(first, _):
            return _starts_with_number(first)
    return isinstance(term, Number) and not _is_scientific(term)


def _product(product: Product) -> Box:
    parts: list[Box] = []
    for position, factor in enumerate(product.factors):
        if position:
            # 2·½ must not look like a mixed number.
            mixed = isinstance(factor, Quotient) and isinstance(product.factors[position - 1], Number | Quotient)
            parts.append(_DOT if position in product.dots or mixed or _starts_with_number(factor) else TOUCH)
        parts.append(Fenced(_box(factor)) if _is_scientific(factor) else _unsigned(factor))
    return row(*parts)


def _slashed(term: Term) -> Box:
    """A stacked fraction is too small to read in a script, or as a half of another."""
    match ungrouped(term):
        case Quotient(Number() as top, Number() as bottom):
            return row(_box(top), Glyph("sign", "/"), _box(bottom))
        case Negation(Quotient() as size):
            return row(_NEGATIVE, _slashed(size))
    return _box(ungrouped(term))


def _raised(base: Term, above: Box) -> Box:
    box = _box(base)
    if isinstance(base, Symbol) and isinstance(box, Scripts) and box.above is None:
        return replace(box, above=above)
    bare = isinstance(box, Glyph | Fenced | Grid | Accented) or (isinstance(base, Symbol) and isinstance(box, Row))
    return Scripts(box if bare or isinstance(base, Call) else Fenced(box), above=above)


def _listed(terms: tuple[Term, ...]) -> Box:
    parts: list[Box] = []
    for term in terms:
        parts += [COMMA, AFTER_COMMA, _box(term)] if parts else [_box(term)]
    return row(*parts)


def _function(name: str, arguments: tuple[Term, ...]) -> Box:
    inside = _listed(tuple(map(ungrouped, arguments)))
    if name == "sqrt":
        return Root(inside)
    if name == "abs":
        return Fenced(inside, "|", "|")
    if name == "dot":
        return Fenced(inside, "⟨", "⟩")
    if name in _LETTERED:
        return row(_symbol(_LETTERED[name]), Fenced(inside))
    if name in _NORMS:
        return Scripts(Fenced(inside, "‖", "‖"), _NORMS[name]) if _NORMS[name] else Fenced(inside, "‖", "‖")
    return row(Glyph("function", _FUNCTION_NAMES.get(name, name)), Fenced(inside))


def _word(word: str, bold: bool = False) -> Box:
    if word == "nabla^2":
        return Scripts(_word("nabla"), above=Glyph("number", "2"))
    if word in SIGNS:
        return Glyph("sign", SIGNS[word])
    if word in LETTERS or (len(word) == 1 and word.isascii() and word.isalpha()):
        return Glyph("bold" if bold else "letter", LETTERS.get(word, word))
    return Glyph("word", word)


def _symbol(symbol: Symbol) -> Box:
    stem = symbol.name.rstrip("'")
    primes, label = len(symbol.name) - len(stem), symbol.label
    if not label and re.fullmatch(r"[A-Za-z]+_[A-Za-z]+", stem):
        stem, label = stem.split("_")
    *prefixes, last = [word for word in stem.split(" ") if not word.startswith("math")] or [stem]
    base = _word(last, symbol.bold)
    if symbol.accent in ("tilde", "hat", "bar"):
        base = Accented(base, symbol.accent)
    below, above = _scripts(symbol, label)
    above = [Glyph("sign", "′" * primes), *above] if primes else above
    base = row(*map(_word, prefixes), base)
    return Scripts(base, row(*below) if below else None, row(*above) if above else None) if below or above else base


def _scripts(symbol: Symbol, label: str) -> tuple[list[Box], list[Box]]:
    lower = [symbol.entry] if symbol.raised else [symbol.index, symbol.entry]
    below = [_listed(given)] if (given := tuple(term for term in lower if term is not None)) else []
    above: list[Box] = [Fenced(_slashed(symbol.index))] if symbol.raised and symbol.index is not None else []
    if label:
        mark = Glyph("sign", _MARKS[label]) if label in _MARKS else _word(label)
        is_high = len(label) == 1 and not label.islower()
        # p^{(k)} has no room above for a label, nor x_k below.
        (below if not below and (not is_high or (above and label.isalpha())) else above).append(mark)
    return below, above
