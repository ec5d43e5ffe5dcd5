"""What both parsers share: numbers, Greek letters, function names and the error for unreadable text."""

import re
from functools import lru_cache

from flint import fmpq, fmpz

from exactopt import limits
from exactopt.errors import InputError, LimitError
from exactopt.terms.tree import Number

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon epsilon zeta eta theta kappa lambda mu mu nu xi pi rho sigma tau phi phi chi psi "
    "omega Gamma Delta Delta Theta Lambda Sigma Phi Psi Omega"
)
# Some letters have two code points. The usual one comes last.
GREEK = dict(zip("αβγδϵεζηθκλµμνξπρστϕφχψωΓ∆ΔΘΛΣΦΨΩ", _GREEK_NAMES.split(), strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋ₖₙᵢⱼ", "0123456789+-knij", strict=True))
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᵏⁿᵁᴺᴮ", "0123456789+-()TknUNB", strict=True))
FRACTIONS = {"½": "(1/2)", "⅓": "(1/3)", "⅔": "(2/3)", "¼": "(1/4)", "¾": "(3/4)"}
FUNCTION_ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "tr": "trace"}

_DECIMAL = re.compile(r"([0-9]*)(?:\.([0-9]*))?(?:[eE]([-+]?[0-9]+))?")


class ParseError(InputError):
    """Text that is not a whole formula. `offset` is where the trouble starts."""

    def __init__(self, cause: str, offset: int = 0) -> None:
        super().__init__(cause)
        self.offset = offset


@lru_cache(maxsize=256)
def read_number(text: str) -> Number:
    """The exact value of digits such as 12, 0.25 or 1.25e-03."""
    if len(text) < 20 and text.isascii() and text.isdigit():
        return Number(fmpq(int(text)))
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[1] or match[2]):
        raise ParseError(f"'{text}' is not a number")
    whole, fraction, exponent = match.groups("")
    if len(text) > limits.DIGITS:
        raise LimitError(f"a number is past the limit of {limits.DIGITS:,} digits")
    if len(exponent) > 20 or abs(int(exponent or 0)) > limits.EXPONENT:
        raise LimitError(f"a number is past the exponent limit of {limits.EXPONENT:,}")
    place = int(exponent or 0) - len(fraction)
    return Number(fmpz(whole + fraction) * fmpq(10) ** place, place if fraction or exponent else None)


def check_nesting(depth: int) -> None:
    if depth > limits.NESTING:
        raise LimitError(f"brackets are nested past the limit of {limits.NESTING} levels")


def check_length(characters: int) -> None:
    if characters > limits.STATEMENT_CHARACTERS:
        raise LimitError(f"a formula is past the limit of {limits.STATEMENT_CHARACTERS:,} characters")
