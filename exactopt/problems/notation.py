"""A course's own notation. Inside the product every quantity has one name and counts from 0."""

from collections.abc import Mapping
from dataclasses import field, replace
from typing import Any

from exactopt.errors import InputError, suggestion
from exactopt.problems.formula_text import parse_formula
from exactopt.records import record
from exactopt.terms.tree import Symbol

RENAMEABLE = (
    *("x", "f", "g", "p", "alpha", "beta", "s", "y", "B", "H", "A", "b", "c", "M", "z", "r", "J"),
    *("radius", "rho", "pU", "pN", "gamma", "t", "tau", "phi", "lo", "hi", "u", "v"),
)
# These can be renamed too, though no answer is ever about them.
_CONSTANTS = ("c1", "c2", "shrink", "h", "eta", "accept", "mu")
_STANDARD = {
    "radius": Symbol("Delta"),
    "pU": Symbol("p", label="U"),
    "pN": Symbol("p", label="N"),
    "lo": Symbol("a"),
    "hi": Symbol("b"),
}


@record()
class Notation:
    """`shifts` is added to a quantity's index. Those in `raised` carry it as x⁽ᵏ⁾. With `minus_b`, f has −bᵀx."""

    names: Mapping[str, Symbol] = field(default_factory=dict)
    shifts: Mapping[str, int] = field(default_factory=dict)
    raised: frozenset[str] = frozenset()
    minus_b: bool = False
    bold: bool = False
    form: str | None = None

    def symbol(self, quantity: str) -> Symbol:
        """The quantity's symbol, without an index."""
        return self.names.get(quantity) or _STANDARD.get(quantity) or Symbol(quantity)

    def renamed(self, names: Mapping[str, Symbol]) -> "Notation":
        return replace(self, names={**self.names, **names})


PRESETS = {
    "standard": Notation(),
    "nocedal-wright": Notation(
        names={"g": Symbol("nabla f"), "pN": Symbol("p", label="B")}, shifts={"beta": 1}, minus_b=True
    ),
    "chong-zak": Notation(
        names={"p": Symbol("d"), "A": Symbol("Q"), "s": Symbol("Delta x"), "y": Symbol("Delta g"), "B": Symbol("F")},
        raised=frozenset({"x", "g", "p", "s", "y"}),
        minus_b=True,
        bold=True,
    ),
    # H approximates the Hessian itself, so the direct form is the one that runs.
    "coursework": Notation(
        names={"B": Symbol("H"), "H": Symbol("C"), "alpha": Symbol("tau"), "tau": Symbol("sigma")},
        shifts={"p": 1, "alpha": 1},
        bold=True,
        form="direct",
    ),
}


def read_renamings(raw: Any) -> dict[str, Symbol]:
    """A table such as {alpha = "lambda", p = "d"}, or the text "alpha=lambda, p=d"."""
    if isinstance(raw, str):
        raw = {old.strip(): new for old, _, new in (pair.partition("=") for pair in raw.split(","))}
    if not isinstance(raw, Mapping):
        raise InputError('expected a table such as { alpha = "lambda" }')
    names = {}
    for quantity, spelling in raw.items():
        if quantity not in (known := RENAMEABLE + _CONSTANTS):
            raise InputError(f"unknown quantity '{quantity}'. {suggestion(quantity, known)}")
        symbol = parse_formula(str(spelling))
        if not isinstance(symbol, Symbol) or symbol.index is not None:
            raise InputError(f"'{spelling}' is not a name without an index")
        names[quantity] = symbol
    return names
