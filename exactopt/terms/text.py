"""Trees and values as typed text, which `parse_typed` reads back to the same value."""

import re
from functools import lru_cache

from flint import fmpq

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.scalars import Scalar, decimal_text
from exactopt.records import replace
from exactopt.terms.literals import GREEK, SUBSCRIPTS, SUPERSCRIPTS
from exactopt.terms.tree import (
    MINUS_ONE,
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
    per_term,
    ungrouped,
)
from exactopt.terms.values import value_term

_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)
# Python writes short numbers twice as fast as FLINT does.
_SHORT_BITS = 200
_PREFIXES = {"nabla^2": "∇²", "nabla": "∇"} | {name: letter for letter, name in GREEK.items()}
_LOWERED, _RAISED = ({ord(plain): small for small, plain in table.items()} for table in (SUBSCRIPTS, SUPERSCRIPTS))


def _rational_text(value: fmpq) -> str:
    if value.height_bits() > _SHORT_BITS:
        return str(value)
    top, bottom = int(value.p), int(value.q)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def number_text(number: Number) -> str:
    """A literal as it was written, trailing zeros included."""
    if number.place is None:
        return _rational_text(number.value)
    digits = str(number.value / fmpq(10) ** number.place)
    if number.place >= 0 or -number.place > len(digits) + 5:
        point = "." if digits[1:] else ""
        return f"{digits[0]}{point}{digits[1:]}e{number.place + len(digits) - 1}"
    digits = digits.zfill(1 - number.place)
    return f"{digits[: number.place]}.{digits[number.place :]}"


@lru_cache(maxsize=4096)
def symbol_text(symbol: Symbol) -> str:
    prefix, _, rest = symbol.name.rpartition(" ")
    text = _PREFIXES.get(prefix, prefix) + rest
    if prefix and symbol.entry is not None and not symbol.raised:
        variables = symbol.entry.factors if isinstance(symbol.entry, Product) else (symbol.entry,)
        text = f"{_PREFIXES.get(prefix, '∂')}_{{{','.join(map(term_text, variables))}}}{rest}"
    below, above = (symbol.entry, symbol.index) if symbol.raised else (symbol.index, None)
    if below is not None:
        index = term_text(below).replace(" ", "")
        text += f"_{index}" if index.isdigit() or len(index) == 1 else f"_{{{index}}}"
    if above is not None:
        text += f"^{{({term_text(above)})}}"
    return text + (f"{'^' if len(symbol.label) == 1 else '_'}{symbol.label}" if symbol.label else "")


@lru_cache(maxsize=4096)
def pretty_symbol(symbol: Symbol) -> str:
    """A name for people to read, such as α₀."""
    text = symbol_text(replace(symbol, name=_PREFIXES.get(symbol.name, symbol.name)))
    text = re.sub(r"_(\d+)", lambda digits: digits[1].translate(_LOWERED), text)
    return re.sub(r"\^\{(\(\d+\))\}", lambda digits: digits[1].translate(_RAISED), text)


def term_text(term: Term | Relation) -> str:
    if isinstance(term, Relation):
        return f"{term_text(term.left)} {term.operator} {term_text(term.right)}"
    return _printed(term)[0]


def _at_least(term: Term, strength: int) -> str:
    text, own = _printed(term)
    return text if own >= strength else f"({text})"


@per_term
def _printed(term: Term) -> tuple[str, int]:
    match term:
        case Symbol():
            return symbol_text(term), _ATOM
        case Number(value):
            return number_text(term), _ATOM if term.place is not None or value.q == 1 else _PRODUCT
        case Group(inside):
            return f"({term_text(inside)})", _ATOM
        case Negation(operand):
            return f"-{_at_least(operand, _PRODUCT)}", _SIGNED
        case Sum((first, *others)):
            signed = (
                f" - {_at_least(part.operand, _PRODUCT)}"
                if isinstance(part, Negation)
                else f" + {_at_least(part, _PRODUCT)}"
                for part in others
            )
            return _at_least(first, _SIGNED) + "".join(signed), _SUM
        case Product((first, *others)):
            return "*".join([_at_least(first, _PRODUCT), *(_at_least(factor, _POWER) for factor in others)]), _PRODUCT
        case Quotient(top, bottom):
            return f"{_at_least(top, _PRODUCT)}/{_at_least(bottom, _POWER)}", _PRODUCT
        case Power(base, exponent) if exponent == MINUS_ONE and not isinstance(base, Number):
            return f"inv({term_text(ungrouped(base))})", _ATOM
        case Power(base, exponent):
            return f"{_at_least(base, _ATOM)}^{_at_least(exponent, _ATOM)}", _POWER
        case Transpose(operand):
            return f"{_at_least(operand, _ATOM)}'", _POWER
        case Array(rows):
            return "[" + "; ".join(", ".join(map(term_text, row)) for row in rows) + "]", _ATOM
        case Function(name, arguments) if name in ("norm1", "norminf"):
            return f"‖{term_text(arguments[0])}‖_{{{name[4:]}}}", _ATOM
        case Function(name, arguments) | Call(name, arguments):
            head = name if isinstance(name, str) else symbol_text(name)
            return f"{head}({', '.join(map(term_text, arguments))})", _ATOM
    raise AssertionError(term)


def scalar_text(value: Scalar, digits: int = 10) -> str:
    """Text that SymPy reads. It has a decimal point if, and only if, the value is approximate."""
    if type(value) is fmpq:
        return _rational_text(value)
    return term_text(value_term(value)).replace("^", "**") if is_exact(value) else decimal_text(value, digits)


def value_text(value: Value, digits: int = 10) -> str:
    """A number, a vector as (1, 2), or a matrix as [1 2; 3 4]."""
    if not isinstance(value, Matrix):
        return scalar_text(value, digits).replace("**", "^")
    rows = [[value_text(entry, digits) for entry in row] for row in value.rows()]
    if min(value.shape) == 1:
        return f"({', '.join(entry for row in rows for entry in row)})"
    separator = ", " if any(" " in entry for row in rows for entry in row) else " "
    return f"[{'; '.join(map(separator.join, rows))}]"
