"""A sentence or two on the idea of each line search, and the case of sentences."""

ROLES = {"direct": "the Hessian", "inverse": "the inverse of the Hessian"}

_WOLFE = (
    "The trial step is doubled until it passes the tests with $c1$ and $c2$, or until a step that does is bracketed "
    "between $alpha_lo$ and $alpha_hi$; the bracket is then narrowed."
)
SEARCH_IDEAS = {
    "exact": "The step length is the first local minimiser of $f$ along the direction.",
    "armijo": "The trial step is multiplied by $shrink$ until the decrease is sufficient, as measured by $c1$.",
    "wolfe": _WOLFE,
    "strong-wolfe": _WOLFE,
    "grid": "The step length is the first multiple of $h$, up to $alpha_max$, that is no higher than its neighbours.",
}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalised(sentence: str) -> str:
    """For the middle of a longer sentence. A name such as SR1 keeps its capital."""
    return sentence if sentence[1:2].isupper() else sentence[:1].lower() + sentence[1:]
