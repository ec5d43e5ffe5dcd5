"""What the form calls each key and each choice, for people who never see a problem file."""

from exactopt.methods.driver import SEARCH_TITLES
from exactopt.methods.registry import METHODS
from exactopt.problems.keys import KEYS, help_of
from exactopt.render.derivation.wording import capitalised

_LABELS = {
    "f": "Objective f",
    "A": "Matrix A",
    "b": "Vector b",
    "c": "Constant c",
    "residuals": "Residuals r",
    "variables": "Order of the variables",
    "spectrum": "Eigenvalues",
    "size": "Number of variables",
    "seed": "Random seed",
    "x0": "Start",
    "subject_to": "Constraints",
    "beta": "Formula for β",
    "restart": "Steps between restarts",
    "B0": "First Hessian approximation",
    "H0": "First inverse Hessian approximation",
    "form": "Matrix to update",
    "eta": "Threshold for skipping an update",
    "scaling": "Scaling of the first matrix",
    "bracket": "First interval",
    "c1": "Sufficient decrease c₁",
    "c2": "Curvature c₂",
    "first_step": "First trial step",
    "shrink": "Backtracking factor",
    "zoom": "Narrowing the bracket",
    "grid_step": "Grid spacing",
    "grid_max": "End of the grid",
    "alphas": "Given step length",
    "hessian": "Matrix of the model",
    "radius": "First radius",
    "max_radius": "Largest radius",
    "accept": "Threshold for accepting a step",
    "seconds": "Time limit in seconds",
    "tol": "Tolerance",
    "norm": "Norm for the tolerance",
    "digits": "Working precision",
    "digit_budget": "Longest exact number",
    "symbols": "Your own letters",
}
# In place of the key's own help, where that speaks of files, commands or other keys.
_HELP = {
    "f": "Such as x^2 + 2y^2, typed or in LaTeX.",
    "A": "For f = ½xᵀAx + bᵀx, such as [2 1; 1 6].",
    "b": "Such as (1, 1).",
    "c": "Added to f.",
    "residuals": "For f = ½Σr², such as x - 1; 10(y - x^2).",
    "variables": "Such as y, x. Default: alphabetical.",
    "spectrum": "In place of A, to make one up: such as 1, 4, 9.",
    "size": "The eigenvalues repeat to fill it.",
    "x0": "Such as (0, 1).",
    "subject_to": "Such as x + 2y = 7, x >= 0. Only Check takes them.",
    "form": "Books differ: choose the one that your course approximates.",
    "H0": "Give this or the one above.",
    "bracket": "Such as 0, 2.",
    "line_search": "The default is exact on a quadratic, and otherwise strong Wolfe. Newton's method takes unit steps.",
    "alphas": "If the exercise sets one, such as 0.1, or one for each step.",
    "radius": "",
    "steps": "",
    "digit_budget": "In digits. Past it, the run goes on in decimals. Default: 1,000.",
    "title": "The heading of the exercise and its solution.",
    "notation": "The letters and indices of your textbook.",
}
# The label says all that the key's help does, but for the default.
_SAID_BY_LABEL = ("B0", "eta", "c1", "c2", "first_step", "shrink", "grid_step", "grid_max", "max_radius", "seconds")
_CHOICES = {
    "line_search": SEARCH_TITLES,
    "form": {"inverse": "inverse Hessian (often H)", "direct": "Hessian (often B)"},
    "beta": {
        "fr": "Fletcher–Reeves",
        "pr": "Polak–Ribière",
        "pr+": "Polak–Ribière, never below 0",
        "hs": "Hestenes–Stiefel",
        "dy": "Dai–Yuan",
    },
    "scaling": {"latest": "by sᵀy/yᵀy of the latest pair"},
    "hessian": {"exact": "the Hessian", "sr1": "SR1 updates", "bfgs": "BFGS updates"},
    "norm": {"2": "Euclidean", "inf": "largest entry"},
    "arithmetic": {"auto": "exact while it is short", "exact": "always exact", "decimal": "decimals"},
    "notation": {
        "standard": "standard (xₖ, gₖ, pₖ, αₖ, βₖ)",
        "nocedal-wright": "Nocedal and Wright (∇fₖ, βₖ₊₁)",
        "chong-zak": "Chong and Żak (x⁽ᵏ⁾, d⁽ᵏ⁾, Q)",
        "coursework": "coursework (p₁, τ₁, Hessian H)",
    },
}


def label_of(key: str) -> str:
    return _LABELS.get(key) or capitalised(key.replace("_", " "))


def help_line(key: str) -> str:
    """A list of choices explains itself."""
    if key in _SAID_BY_LABEL:
        return help_of(key).partition(". ")[2]
    return _HELP.get(key, "" if KEYS[key].choices else help_of(key))


def choice_words(key: str, choice: str) -> str:
    words = METHODS[choice].title if key == "method" else _CHOICES.get(key, {}).get(choice, choice)
    return words.removeprefix("the ").removeprefix("a ")
