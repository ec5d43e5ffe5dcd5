"""The DFP, BFGS and SR1 updates, each in its direct (B) and inverse (H) form."""

from flint import fmpq

from exactopt.arithmetic.operations import inverse
from exactopt.arithmetic.scalars import ZERO
from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.point import INVERSE
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import METHOD, Key
from exactopt.problems.problem import Builder
from exactopt.problems.settings import located

MATRIX = {"direct": "B", "inverse": "H"}
_TEXTS = {
    ("dfp", "direct"): "(I - y*s'/(y'*s))*B*(I - s*y'/(y'*s)) + y*y'/(y'*s)",
    ("dfp", "inverse"): "H + s*s'/(s'*y) - H*y*y'*H/(y'*H*y)",
    ("bfgs", "direct"): "B - B*s*s'*B/(s'*B*s) + y*y'/(y'*s)",
    # Multiplied out, the usual product form costs n² and not n³.
    ("bfgs", "inverse"): "H + (1 + y'*H*y/(s'*y))*(s*s'/(s'*y)) - (H*y*s' + s*y'*H)/(s'*y)",
    ("sr1", "direct"): "B + (y - B*s)*(y - B*s)'/((y - B*s)'*s)",
    # Sherman–Morrison applied to the direct form.
    ("sr1", "inverse"): "H + (s - H*y)*(s - H*y)'/((s - H*y)'*y)",
}
_AT_K = str.maketrans({letter: f"{letter}[k]" for letter in "BHsy"})


def _indexed(text: str) -> str:
    return text.translate(_AT_K)


def _update(name: str, form: str) -> Formula:
    text = _TEXTS[name, form]
    mistakes = {
        **{f"the {other.upper()} update": _TEXTS[other, form] for other in ("dfp", "bfgs", "sr1") if other != name},
        "swapping s and y, as in the update of the other of B and H,": text.translate(str.maketrans("sy", "ys")),
        "the wrong sign of y": text.replace("y", "(-y)"),
        "sᵀs in place of sᵀy": text.replace("(s'*y)", "(s'*s)").replace("(y'*s)", "(s'*s)"),
        "adding a term that should be subtracted": text.replace(" - ", " + "),
        "leaving out the previous matrix": f"{text} - {MATRIX[form]}",
        "not updating": MATRIX[form],
    }
    return Formula(
        f"{MATRIX[form]}[k+1] = {_indexed(text)}",
        f"the {name.upper()} update",
        mistakes={words: _indexed(wrong) for words, wrong in mistakes.items()},
    )


UPDATES = {key: _update(*key) for key in _TEXTS}
FIRST_MATRIX = {form: Formula(f"{name}[k]", "the first approximation") for form, name in MATRIX.items()}
RESET_MATRIX = {form: Formula(f"{name}[k] = I", "the reset approximation") for form, name in MATRIX.items()}
DIRECT_FROM_INVERSE = Formula("B[k] = inv(H[k])", "the inverse", mistakes={"not inverting": "H[k]"})
STEP_TAKEN = Formula(
    "s[k] = x[k+1] - x[k]",
    "the change in the iterate",
    equivalents=("alpha[k]*p[k]",),
    mistakes={"subtracting the other way round": "x[k] - x[k+1]", "leaving out the step length": "p[k]"},
)
GRADIENT_CHANGE = Formula(
    "y[k] = g[k+1] - g[k]",
    "the change in the gradient",
    equivalents=("A*s[k]", "alpha[k]*A*p[k]"),
    mistakes={
        "subtracting the other way round": "g[k] - g[k+1]",
        "adding the gradients": "g[k+1] + g[k]",
        "swapping s and y": "s[k]",
    },
)


def _sr1_rules(residual: str, along: str) -> tuple[Condition, Condition]:
    denominator = f"({residual})'*{along}"
    return (
        Condition(
            _indexed(f"{denominator} != 0"), "SR1's denominator", "The update is defined.", "The update is not defined."
        ),
        Condition(
            f"abs({_indexed(denominator)}) >= eta*norm({_indexed(along)})*norm({_indexed(residual)})",
            "SR1's skip rule",
            "The update is safe.",
            "The update is not safe.",
        ),
    )


SR1_RULES = {"direct": _sr1_rules("y - B*s", "s"), "inverse": _sr1_rules("s - H*y", "y")}
FIRST_MATRIX_KEYS = {
    name: Key(METHOD, text, readers.read_symmetric, in_file=True, symbolic=True, replaces=(other,))
    for name, other, text in (
        ("B0", "H0", "First approximation of the Hessian. Default: I."),
        ("H0", "B0", "First approximation of the inverse Hessian, in place of B0."),
    )
}
ETA = Key(
    METHOD,
    "The threshold of SR1's skip rule. Default: 1e-8.",
    readers.read_not_negative,
    default=fmpq(1, 10**8),
    symbol="eta",
)


def prepare_approximation(builder: Builder, form: str) -> None:
    """Leave B0 or H0, whichever the form updates."""
    values = builder.values
    if "B0" in values and "H0" in values:
        raise builder.error("H0", "give either B0 or H0, not both")
    values["form"], own = form, f"{MATRIX[form]}0"
    if key := next((key for key in FIRST_MATRIX_KEYS if key in values), None):
        first = builder.square(key)
        with located(builder.settings[key].place):
            values[own] = first if key == own else inverse(first)
    if values["parameters"]:
        # Any threshold above 0 is passed for some values of a parameter and not for others.
        values.setdefault("eta", ZERO)


def start_approximation(work: Work) -> None:
    """Set the matrix that the form updates. The other is its inverse, worked out on demand."""
    problem, form = work.problem, work.problem["form"]
    work.rules |= {"H": INVERSE} if form == "direct" else {"B": DIRECT_FROM_INVERSE}
    first = problem[f"{MATRIX[form]}0"]
    work.give(FIRST_MATRIX[form], problem.identity if first is None else first)


KEEP = {form: Formula(f"{name}[k+1] = {name}[k]", "the unchanged approximation") for form, name in MATRIX.items()}


def skip_update(work: Work, reason: str) -> None:
    work.note(f"The update is skipped: {reason}.")
    work.let(KEEP[work.problem["form"]])


def update(work: Work, name: str) -> None:
    form = work.problem["form"]
    defined, safe = SR1_RULES[form]
    has_threshold = work.problem["eta"] != 0 or not work.problem.parameters
    if name == "sr1" and not work.test(defined):
        skip_update(work, "its denominator is zero")
    elif name == "sr1" and has_threshold and not work.test(safe):
        skip_update(work, "its denominator is below the skip rule's threshold")
    else:
        work.let(UPDATES[name, form])
