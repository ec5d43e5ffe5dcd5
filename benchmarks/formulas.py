"""Random formulas in LaTeX, with structures nested in each other as they are in homework."""

from random import Random

_NAMES = ("x", "y", "A", "p_0", "x_{k+1}", "g^{(1)}", r"\alpha", r"\beta_2", r"\hat{x}", r"\mathbf{b}", "x^*", "V")
_NUMBERS = ("0", "1", "2", "3", "12", "0.25", "107", "1.5")
_SHAPES = (
    "% + %",
    "% - %",
    r"% \cdot %",
    r"\frac{%}{%}",
    r"\frac{%}{%}",
    r"\sqrt{%}",
    r"\left(%\right)^{2}",
    r"\left(%\right)^T",
    "(-%)",
    r"2\left(%\right)",
    r"\left\|%\right\|",
    r"\left|%\right|",
    "e^{@ - @}",
    r"\sin\left(%\right)",
    r"\left(%, %\right)",
    r"\begin{bmatrix} % \\ % \\ @ \end{bmatrix}",
    r"\begin{pmatrix} % & -@ \\ @ & % \end{pmatrix}",
    r"\begin{bmatrix} @ & -@ \end{bmatrix}",
)


def formula(dice: Random, depth: int = 3) -> str:
    if depth == 0 or dice.random() < 0.15:
        return dice.choice(dice.choice((_NAMES, _NUMBERS)))
    parts = (formula(dice, depth - 1 if sign == "%" else 0) if sign in "%@" else sign for sign in dice.choice(_SHAPES))
    return "".join(parts)
