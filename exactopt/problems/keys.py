"""Every key of a problem. Each is also a flag and a keyword of `exactopt.solve`.

Those of the methods join `KEYS` when `exactopt.methods` is imported.
"""

from collections.abc import Callable, Mapping
from dataclasses import field
from typing import Any

from exactopt import limits
from exactopt.errors import InputError, suggestion
from exactopt.problems import readers
from exactopt.problems.constraints import read_constraints
from exactopt.problems.notation import PRESETS, read_renamings
from exactopt.problems.parameters import read_parameters
from exactopt.problems.profiles import PROFILES, Profile
from exactopt.problems.spectra import read_spectrum
from exactopt.records import record

LINE_SEARCHES = ("exact", "unit", "armijo", "wolfe", "strong-wolfe", "grid", "given")
GROUPS = ("Objective", "Method", "Line search", "Trust region", "Stopping and arithmetic", "Notation")
_OBJECTIVE, METHOD, _SEARCH, REGION, _STOPPING, _OUTPUT = GROUPS


@record(eq=False)
class Key:
    group: str
    help: str
    read: Callable[[Any], Any]
    choices: tuple[str, ...] = ()
    # That of a method's key. The others' are on `Problem`.
    default: Any = None
    required: bool = False
    # Its name in formulas, and the letters under which `check` looks for its value in a document.
    symbol: str = ""
    letters: tuple[str, ...] = ()
    # The value may be the name of a CSV or Matrix Market file; may hold parameters; may be set in a claim.
    in_file: bool = False
    symbolic: bool = False
    in_claims: bool = False
    # Setting it drops these, so that a flag can replace a file's choice.
    replaces: tuple[str, ...] = ()
    # It has an effect only where that other key has one of these values.
    only_with: tuple[str, tuple[str, ...]] | None = None
    # How a derivation states a value, which stands for {}.
    sentence: str = ""
    # How `check` knows each choice in lower-case prose.
    cues: Mapping[str, str] = field(default_factory=dict)


def choice(
    group: str, text: str, choices: tuple[str, ...], aliases: Mapping[str, str] | None = None, **rest: Any
) -> Key:
    return Key(group, text.format(", ".join(choices)), readers.one_of(choices, aliases), choices, **rest)


def _of_searches(text: str, read: Callable[[Any], Any], *searches: str, **rest: Any) -> Key:
    return Key(_SEARCH, text, read, only_with=("line_search", searches), **rest)


def _method_key() -> Key:
    aliases = {alias: name for name, profile in PROFILES.items() for alias in profile.aliases}
    return choice(METHOD, "{}.", tuple(PROFILES), aliases)


def _formula(raw: Any) -> str:
    return str(raw) if hasattr(raw, "free_symbols") else readers.read_words(raw)


def _b(raw: Any) -> Any:
    return "random" if isinstance(raw, str) and raw.lower() == "random" else readers.read_vector(raw)


_WOLFE = ("wolfe", "strong-wolfe")

KEYS = {
    "f": Key(
        _OBJECTIVE,
        "A formula, typed or in LaTeX; or powell, or rosenbrock, whose 100 becomes 10 in rosenbrock(10).",
        _formula,
        replaces=("residuals", "A", "b", "c", "spectrum", "size"),
    ),
    "residuals": Key(
        _OBJECTIVE,
        "In place of f, the formulas r of f = ½Σr²: a list, or text with commas between them.",
        readers.read_formulas,
        replaces=("f", "A", "b", "c", "spectrum", "size"),
    ),
    "variables": Key(_OBJECTIVE, "The order of f's variables. Default: natural order.", readers.read_variables),
    "A": Key(
        _OBJECTIVE,
        "The symmetric matrix of ½xᵀAx + bᵀx + c, in place of f; or its file.",
        readers.read_symmetric,
        in_file=True,
        symbolic=True,
        replaces=("f", "residuals", "variables", "spectrum", "size"),
    ),
    "b": Key(_OBJECTIVE, "Its vector, or random. Default: 0.", _b, in_file=True, symbolic=True),
    "c": Key(_OBJECTIVE, "Its constant. Default: 0.", readers.read_scalar, symbolic=True),
    "spectrum": Key(
        _OBJECTIVE,
        "In place of A, its eigenvalues: a list, linear(1, 9), geometric(1, 9).",
        read_spectrum,
        in_file=True,
        replaces=("f", "residuals", "variables", "A"),
    ),
    "size": Key(_OBJECTIVE, "The number of variables, with spectrum.", readers.whole_number(1, limits.DIMENSION)),
    "seed": Key(_OBJECTIVE, "Fixes all that is random. Default: 0.", readers.whole_number(0, 2**64)),
    "x0": Key(
        _OBJECTIVE,
        "The start. One number stands for every coordinate.",
        readers.read_vector,
        in_file=True,
        symbolic=True,
    ),
    "parameters": Key(_OBJECTIVE, "Letters that stay symbolic, such as a=positive, b=real.", read_parameters),
    "subject_to": Key(_OBJECTIVE, "Constraints for analyse and check, such as x + 2y = 7, x >= 0.", read_constraints),
    "method": _method_key(),
    "line_search": choice(
        _SEARCH, "{}. Default: exact on a quadratic, otherwise strong-wolfe.", LINE_SEARCHES, {"backtracking": "armijo"}
    ),
    "c1": _of_searches("Sufficient decrease. Default: 1e-4.", readers.read_share, "armijo", *_WOLFE),
    "c2": _of_searches("Curvature. Default: 0.9.", readers.read_share, *_WOLFE),
    "first_step": _of_searches("The first trial step. Default: 1.", readers.read_positive, "armijo", *_WOLFE),
    "shrink": _of_searches("Armijo's backtracking factor. Default: 1/2.", readers.read_share, "armijo"),
    "zoom": choice(
        _SEARCH,
        "How Wolfe's zoom picks a trial: {}. Default: bisection.",
        ("bisection", "interpolation"),
        only_with=("line_search", _WOLFE),
    ),
    "grid_step": _of_searches("The grid's spacing. Default: 0.01.", readers.read_positive, "grid"),
    "grid_max": _of_searches("The grid's last point. Default: 2.", readers.read_positive, "grid"),
    "alphas": _of_searches(
        "The given step lengths. One number is used at every step.",
        readers.read_list,
        "given",
        in_claims=True,
        in_file=True,
        symbolic=True,
    ),
    "steps": Key(
        _STOPPING,
        "The most steps. Default: 10; n if CG or a quasi-Newton method needs them on a quadratic; 10,000 with tol.",
        readers.whole_number(0, limits.STEPS),
    ),
    "seconds": Key(_STOPPING, f"The time limit of a run. Default: {limits.RUN_SECONDS}.", readers.read_seconds),
    "tol": Key(_STOPPING, "Stop once ‖g‖ is below this.", readers.read_positive),
    "norm": choice(_STOPPING, "The norm for tol: {}. Default: 2.", ("2", "inf"), {"infinity": "inf"}),
    "arithmetic": choice(_STOPPING, "{}. Default: auto, exact within the digit budget.", ("auto", "exact", "decimal")),
    "digits": Key(
        _STOPPING, "Digits of an approximate value. Default: 50.", readers.whole_number(1, limits.PRECISION_DIGITS)
    ),
    "digit_budget": Key(
        _STOPPING, "The longest exact number under auto. Default: 1,000 digits.", readers.whole_number(1, limits.DIGITS)
    ),
    "title": Key(_OUTPUT, "The title of a derivation.", readers.read_words),
    "notation": choice(_OUTPUT, "For derivations and typed answers: {}.", tuple(PRESETS)),
    "symbols": Key(_OUTPUT, "Other names for quantities, such as alpha=lambda, p=d.", read_renamings),
}
OBJECTIVE_KEYS = ("f", "residuals", "A", "spectrum")
SEARCH_KEYS = {name: key for name, key in KEYS.items() if key.group == _SEARCH}


def admit(profile: Profile) -> None:
    """Add a method to the values of `method`, and its keys to `KEYS`. Methods that share a key read it alike."""
    if profile.name in PROFILES:
        raise ValueError(f"there is already a method called {profile.name}")
    if clash := next((name for name, key in profile.keys.items() if KEYS.get(name, key).read is not key.read), None):
        raise ValueError(f"{profile.name}: there is already another key called {clash}")
    PROFILES[profile.name] = profile
    KEYS.update({name: key for name, key in profile.keys.items() if name not in KEYS}, method=_method_key())


def keys_by_group() -> dict[str, Key]:
    return dict(sorted(KEYS.items(), key=lambda pair: GROUPS.index(pair[1].group)))


def help_of(key: str) -> str:
    """With the defaults that some methods give it."""
    takers: dict[str, list[str]] = {}
    for profile in PROFILES.values():
        if key in profile.defaults:
            takers.setdefault(str(profile.defaults[key]), []).append(profile.name)
    return KEYS[key].help + "".join(f" For {', '.join(names)}: {value}." for value, names in takers.items())


def key_named(spelling: str) -> str:
    """The key that a spelling means, whatever its letter case and hyphens."""

    def folded(name: str) -> str:
        return name.lower().replace("-", "").replace("_", "").replace(" ", "")

    for key in KEYS:
        if folded(key) == folded(spelling):
            return key
    raise InputError(f"unknown key '{spelling}'. {suggestion(spelling, KEYS)}")
