import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from flint import fmpq

from exactopt import limits
from exactopt.arithmetic.operations import entries, rows
from exactopt.errors import InputError, LimitError
from exactopt.methods.registry import METHODS
from exactopt.problems.keys import KEYS, help_of, key_named
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import FIELDS as PROBLEM_FIELDS
from exactopt.problems.problem import build_objective, build_problem, read_values
from exactopt.problems.settings import Setting, flag_of, gather
from exactopt.terms.text import symbol_text

BASE = {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": 0, "method": "cg"}
CLEAN = '# Café\nA = [[2, 1], [1, 6]]\nb = "(1, -1)"\nx0 = [0.1, -2]\nmethod = "cg"\n'


def problem(**keys):
    return build_problem(gather(None, BASE | keys))


def objective(f, **keys):
    return build_objective(gather(None, {"f": f} | keys))


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def from_file(content, **flags):
        Path("p.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return build_problem(gather("p.toml", flags, flags=True), "p.toml")

    return from_file


# Each key that is a field of Problem: what is written, and what it means.
FIELDS = {
    "method": ("Steepest Descent", "steepest"),
    "beta": ("PR+", "pr+"),
    "restart": (3, 3),
    "memory": ("4", 4),
    "scaling": ("Latest", "latest"),
    "form": ("direct", "direct"),
    "eta": ("1e-3", fmpq(1, 1000)),
    "bracket": ([0, 0.5], (0, fmpq(1, 2))),
    "line_search": ("strong_wolfe", "strong-wolfe"),
    "c1": (0.01, fmpq(1, 100)),
    "c2": ("2/5", fmpq(2, 5)),
    "first_step": (2, 2),
    "shrink": (Decimal("0.3"), fmpq(3, 10)),
    "zoom": ("interpolation", "interpolation"),
    "grid_step": (Fraction(1, 8), fmpq(1, 8)),
    "grid_max": (sympy.Rational(7, 2), fmpq(7, 2)),
    "alphas": ("1/2, 1/4", (fmpq(1, 2), fmpq(1, 4))),
    "hessian": ("SR1", "sr1"),
    "radius": ("3/2", fmpq(3, 2)),
    "max_radius": (4, 4),
    "accept": (0, 0),
    "steps": ("1e2", 100),
    "seconds": ("1/2", 0.5),
    "tol": (1e-12, fmpq(1, 10**12)),
    "norm": ("Infinity", "inf"),
    "arithmetic": ("exact", "exact"),
    "digits": (20, 20),
    "digit_budget": (99, 99),
    "title": ("Sheet 2", "Sheet 2"),
}
# These have tests of their own, here or beside this file.
OTHERS = {"parameters", "subject_to", "residuals", "momentum"} | {
    "f",
    "variables",
    "A",
    "b",
    "c",
    "x0",
    "spectrum",
    "size",
    "seed",
    "B0",
    "H0",
    "preconditioner",
    "notation",
    "symbols",
}


def test_every_key_is_tested():
    assert set(FIELDS) | OTHERS == set(KEYS)


@pytest.mark.parametrize("key", FIELDS)
def test_a_key_sets_its_field(key):
    written, meant = FIELDS[key]
    taker = next((name for name, method in METHODS.items() if key in method.keys and key not in PROBLEM_FIELDS), None)
    built = problem(A=2, b=1, x0=0, **{"method": taker or "cg", key: written})
    assert (built[key] if taker else getattr(built, key)) == meant


def test_the_manual_lists_every_key_with_its_help():
    manual = (Path(__file__).parents[2] / "docs" / "problems.md").read_text(encoding="utf-8")
    table = manual.partition("## Keys")[2].partition("\n## ")[0]
    assert dict(re.findall(r"^\| `(\w+)` \| (.*) \|$", table, re.MULTILINE)) == {key: help_of(key) for key in KEYS}


@pytest.mark.parametrize("key", KEYS)
def test_a_key_is_found_from_its_flag_and_in_any_case(key):
    assert key_named(flag_of(key)) == key_named(key.upper()) == key


def test_a_quadratic_from_its_parts_and_from_its_formula():
    parts = problem(c="1/3", x0="[1; 2]")
    formula = objective("x^2 + xy + 3y^2 + x + y + 1/3")
    assert isinstance(formula, Quadratic)
    assert parts.objective.value(parts.x0) == formula.value(parts.x0) == fmpq(55, 3)


@pytest.mark.parametrize(
    ("f", "keys", "names"),
    [
        ("x10^4 + x2^4", {}, ["x_2", "x_10"]),
        ("y^4 + x", {"variables": "y, x"}, ["y", "x"]),
        ("f(b, a) = a^4 + b", {}, ["b", "a"]),
        (r"\frac{1}{2}x_1^4", {"x0": [1, 2]}, ["x_1", "x_2"]),
        ("Powell", {}, ["x_1", "x_2", "x_3", "x_4"]),
    ],
)
def test_variables(f, keys, names):
    assert list(map(symbol_text, objective(f, **keys).variables)) == names


def test_a_named_objective_takes_its_coefficient():
    start = problem(x0=[0, 1]).x0
    assert [objective(name).value(start) for name in ("rosenbrock", "rosenbrock(80)")] == [101, 81]


def test_the_first_matrix_is_inverted_for_the_other_form():
    assert rows(problem(method="bfgs", B0=2, form="inverse")["H0"]) == [[fmpq(1, 2), 0], [0, fmpq(1, 2)]]
    assert rows(problem(method="bfgs", H0="diag(1, 3)")["H0"]) == [[1, 0], [0, 3]]


def test_jacobi_is_the_diagonal():
    assert rows(problem(preconditioner="Jacobi")["preconditioner"]) == [[2, 0], [0, 6]]


def test_symbols_rename_within_a_preset():
    notation = problem(notation="chong-zak", symbols="alpha=lambda").notation
    assert [notation.symbol(name).name for name in ("p", "alpha")] == ["d", "lambda"]


def test_defaults_follow_the_method_and_objective():
    smooth = build_problem(gather(None, {"f": "rosenbrock", "x0": 0, "method": "cg", "tol": 0.1}))
    assert (smooth.line_search, smooth.c2, smooth.steps) == ("strong-wolfe", fmpq(1, 10), 10_000)
    assert (problem().line_search, problem(method="newton").line_search) == ("exact", "unit")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace('"cg"', "“cg”"),
        CLEAN.replace("-", "−"),
        CLEAN.replace(" = ", "\u00a0=\u00a0"),
        CLEAN.upper(),
        "format = 1\n" + CLEAN,
    ],
)
def test_a_file_means_the_same_however_it_was_saved(read, content):
    found = read(content)
    assert (found.method, entries(found.x0), entries(found.objective.b)) == ("cg", [fmpq(1, 10), -2], [1, -1])


def test_flags_override_a_file_and_drop_its_alternatives(read):
    assert read(CLEAN, method="dfp").method == "dfp"
    assert not isinstance(read(CLEAN, f="rosenbrock").objective, Quadratic)
    assert read(CLEAN + "B0 = 2", H0="3", method="bfgs")["H0"].rows() == [[3, 0], [0, 3]]
    assert read(CLEAN, spectrum="5, 5").objective.A.rows() == [[5, 0], [0, 5]]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ("metod = 1", "p.toml:6: unknown key 'metod'. Did you mean 'method'?"),
        ('line_search = "armjio"', "p.toml:6: line_search: unknown value 'armjio'. Did you mean 'armijo'?"),
        ('Method = "cg"', "p.toml:6: method is set twice"),
        ("tol = 1/3", "p.toml:6:8: not TOML"),
        ("tol = -1", "p.toml:6: tol: must be positive, not -1"),
        ("tol = nan", "p.toml:6: tol: expected a finite number"),
        ("tol = true", "p.toml:6: tol: expected a number, not true"),
        ('tol = "0,5"', "write decimals with a point"),
        ('tol = "1/0"', "p.toml:6: tol: zero denominator"),
        ("c1 = 1", "p.toml:6: c1: must lie between 0 and 1"),
        ("steps = 2.5", "p.toml:6: steps: expected a whole number"),
        ("B0 = [[1, 2], [3, 4]]", "p.toml:6: B0: must be symmetric, but entry (1, 2) is 2 and entry (2, 1) is 3"),
        ('B0 = "diag(1, 2, 3)"', "p.toml:6: B0: is a 3×3 matrix, but the problem has 2 variables"),
        ("B0 = 1\nH0 = 1", "p.toml:7: H0: give either B0 or H0"),
        ('f = "x^2"', "p.toml:2: A: give either f, or A, b and c"),
        ('line_search = "wolfe"\nc1 = 0.5', "p.toml:7: c1: the Wolfe conditions need c1 < c2"),
        ('line_search = "given"', "p.toml:6: line_search: given steps need alphas"),
        ("radius = 3\nmax_radius = 2", "p.toml:6: radius: is larger than max_radius"),
        ('c = "\\frac{1}{2}"', "p.toml:6: c: a LaTeX command has lost its backslash"),
        ('c = "\\sqrt{2}"', "single quotes"),
        ("size = 2", "p.toml:6: size: goes with spectrum"),
        ("format = 2", "p.toml: format 2 is not one that this exactopt reads"),
    ],
)
def test_an_error_names_the_file_line_and_cause(read, extra, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(CLEAN + extra, method="dogleg" if re.match("B0|radius", extra) else None)


def test_an_error_in_a_flag_names_the_flag(read):
    with pytest.raises(InputError, match="--x0: has 3 entries"):
        read(CLEAN, x0="1, 2, 3")


@pytest.mark.parametrize(
    ("f", "message"),
    [("rosenbrok", "Did you mean 'rosenbrock'"), ("sqr(x)", "Did you mean 'sqrt'"), ("3", "no variable")],
)
def test_a_faulty_formula(f, message):
    with pytest.raises(InputError, match=message):
        objective(f)


@pytest.mark.parametrize(
    "keys",
    [
        {"steps": limits.STEPS + 1},
        {"digits": limits.PRECISION_DIGITS + 1},
        {"x0": [0] * (limits.DIMENSION + 1)},
        {"A": f"diag({', '.join('1' * (limits.DIMENSION + 1))})"},
        {"A": "diag(diag(diag(diag(diag(1, 2)))))"},
        {"c": "10^10^10"},
        {"c": "(" * 100 + "1" + ")" * 100},
    ],
)
def test_limits_are_named(keys):
    with pytest.raises(LimitError, match="limit"):
        problem(**keys)


def test_a_formula_has_a_limit_on_its_variables():
    with pytest.raises(LimitError, match="variables"):
        objective(" + ".join(f"x{index}" for index in range(limits.FORMULA_VARIABLES + 1)))


@pytest.mark.parametrize("raw", [f"diag({', '.join('1' * 60)})", [1] * 60])
def test_a_comment_may_ask_only_for_small_matrices(raw):
    with pytest.raises(LimitError, match="for a comment"):
        read_values({"A": Setting(raw, "hw.tex:3: A")})
