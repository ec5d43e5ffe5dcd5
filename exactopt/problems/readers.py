"""Readers for the value of one key, as TOML, a flag or Python gives it."""

import numbers
import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from itertools import accumulate
from typing import Any

from flint import arb, fmpq

from exactopt.arithmetic.matrices import Matrix, Value, describe, matrix
from exactopt.arithmetic.operations import as_column, entries, is_symmetric, is_zero, rows, shape
from exactopt.arithmetic.radicals import Radical
from exactopt.arithmetic.scalars import ClosedForm, Scalar, compare, sign, to_ball
from exactopt.errors import InputError, LimitError, suggestion
from exactopt.problems.formula_text import parse_formula, split_letters
from exactopt.problems.matrix_files.cells import check_dimension
from exactopt.problems.parameters import Letters, value_of
from exactopt.terms.text import value_text
from exactopt.terms.tree import Array, Symbol, calls_as_products

_FOR_EVER = 10**9
_DEPTH = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1)


def read_value(raw: Any, letters: Letters | None = None) -> Value:
    """A number, a vector or a matrix. A float means the decimal that it prints as, so 0.1 is 1/10."""
    if isinstance(raw, fmpq | Radical | ClosedForm | arb | Matrix):
        return raw
    if isinstance(raw, bool):
        raise InputError(f"expected a number, not {str(raw).lower()}")
    if isinstance(raw, numbers.Rational):
        return fmpq(int(raw.numerator), int(raw.denominator))
    if isinstance(raw, str | Decimal | numbers.Real):
        return _read_text(str(raw), letters or {})
    if hasattr(raw, "tolist"):
        return read_value(raw.tolist(), letters)
    if hasattr(raw, "free_symbols"):
        from exactopt.terms.symbolic import closed_term

        return value_of(closed_term(raw), letters or {})
    if isinstance(raw, list | tuple):
        check_dimension(len(raw))
        return matrix([entries(read_value(row, letters)) for row in raw])
    raise InputError(f"expected a number, a list or a string, not {raw}")


def _read_text(text: str, letters: Letters) -> Value:
    if re.fullmatch(r"\s*[-+]?(inf|infinity|nan)\s*", text, re.IGNORECASE):
        raise InputError(f"expected a finite number, not {text}")
    bare_list = re.search(r"[,;]|\d\s+-?[\d.]", text) and not re.search(r"[\[(\\]", text)
    term = calls_as_products(parse_formula(f"[{text}]" if bare_list else text), lambda _: False)
    return value_of(split_letters(term, tuple(letters)) if letters else term, letters)


def read_scalar(raw: Any) -> Scalar:
    if isinstance(value := read_value(raw), Matrix):
        comma = " (write decimals with a point)" if isinstance(raw, str) and "," in raw else ""
        raise InputError(f"expected a number, not {describe(value)}{comma}")
    return value


def read_positive(raw: Any) -> Scalar:
    if sign(value := read_scalar(raw)) <= 0:
        raise InputError(f"must be positive, not {value_text(value)}")
    return value


def read_seconds(raw: Any) -> float:
    return float(to_ball(read_positive(raw)).min(arb(_FOR_EVER)))


def read_not_negative(raw: Any) -> Scalar:
    if sign(value := read_scalar(raw)) < 0:
        raise InputError(f"must not be negative, but is {value_text(value)}")
    return value


def read_share(raw: Any) -> Scalar:
    if sign(value := read_scalar(raw)) <= 0 or compare(value, fmpq(1)) >= 0:
        raise InputError(f"must lie between 0 and 1, not {value_text(value)}")
    return value


def whole_number(least: int, most: int) -> Callable[[Any], int]:
    def read(raw: Any) -> int:
        value = read_scalar(raw)
        if not isinstance(value, fmpq) or value.q != 1 or value < least:
            raise InputError(f"expected a whole number from {least}, not {value_text(value)}")
        if value > most:
            raise LimitError(f"past the limit of {most:,}")
        return int(value.p)

    return read


def read_vector(raw: Any) -> Value:
    value = as_column(read_value(raw))
    if shape(value)[1] != 1:
        raise InputError(f"expected a vector, not {describe(value)}")
    return value


def read_list(raw: Any) -> tuple[Scalar, ...]:
    return tuple(entries(read_vector(raw)))


def read_symmetric(raw: Any) -> Value:
    value = read_value(raw)
    if shape(value)[0] != shape(value)[1]:
        raise InputError(f"expected a square matrix, not {describe(value)}")
    if not is_symmetric(value):
        table = rows(value)
        i, j = next((i, j) for i in range(len(table)) for j in range(i) if not is_zero(table[i][j] - table[j][i]))
        raise InputError(
            f"must be symmetric, but entry ({j + 1}, {i + 1}) is {value_text(table[j][i])} "
            f"and entry ({i + 1}, {j + 1}) is {value_text(table[i][j])}"
        )
    return value


def split_outside_brackets(text: str, separators: str) -> list[str]:
    items, depth = [""], 0
    for character in text:
        depth += _DEPTH.get(character, 0)
        if character in separators and not depth and not items[-1].endswith("\\"):
            items.append("")
        else:
            items[-1] += character
    return [item.strip() for item in items if item.strip()]


def read_formulas(raw: Any) -> tuple[str, ...]:
    """A list, or text with commas or semicolons between the formulas, perhaps in brackets."""
    if isinstance(raw, str):
        text = raw.strip()
        depths = list(accumulate(_DEPTH.get(character, 0) for character in text))
        is_enclosed = text.startswith(("(", "[")) and all(depths[:-1]) and not depths[-1]
        raw = split_outside_brackets(text[1:-1] if is_enclosed else text, ",;")
    if not isinstance(raw, Iterable) or not (texts := tuple(map(str, raw))):
        raise InputError("expected a list of formulas")
    check_dimension(len(texts))
    return texts


def read_words(raw: Any) -> str:
    if not isinstance(raw, str):
        raise InputError(f"expected text in quotes, not {raw}")
    return raw


def read_variables(raw: Any) -> tuple[Symbol, ...]:
    listed = parse_formula(f"[{', '.join(map(str, raw)) if isinstance(raw, list | tuple) else str(raw).strip('()[]')}]")
    names = [entry for row in listed.rows for entry in row] if isinstance(listed, Array) else [listed]
    variables = tuple(name for name in names if isinstance(name, Symbol))
    if len(set(variables)) < len(names):
        raise InputError("expected a list of different names, such as x, y")
    return variables


def one_of(choices: Iterable[str], aliases: Mapping[str, str] | None = None) -> Callable[[Any], str]:
    known = {choice: choice for choice in choices}

    def read(raw: Any) -> str:
        word = re.sub(r"[\s_]+", "-", str(raw).strip().lower())
        if choice := (known | dict(aliases or {})).get(word):
            return choice
        raise InputError(f"unknown value '{raw}'. {suggestion(word, known)}")

    return read
