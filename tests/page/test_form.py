import re
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from exactopt.methods.registry import METHODS
from exactopt.page.form import conditions, form_fields, settings_from
from exactopt.problems.keys import KEYS

ROOT = Path(__file__).parents[2]


def test_the_form_has_each_key_once_and_each_method(parsed):
    form = parsed(form_fields())
    assert sorted(name for name in form.values("name") if name != "objective") == sorted(KEYS)
    assert set(METHODS) <= set(form.values("value"))


def test_a_field_shows_only_where_its_key_has_an_effect():
    assert conditions("beta") == {"method": ["cg"]}
    assert conditions("b") == {"objective": ["A"]}
    assert conditions("momentum") == {"method": ["heavy-ball", "nesterov"]}
    assert "nesterov" not in conditions("line_search")["method"]
    assert conditions("steps") == {}
    assert conditions("shrink")["line_search"] == ["armijo"]
    assert {"dogleg", "newton"} & set(conditions("shrink")["method"]) == {"newton"}


def test_the_form_shows_no_keys_name(parsed):
    words = set(re.findall(r"\w+", parsed(form_fields().replace("<", " <")).text))
    assert words & {"analyse", "alphas", "tol", "fr", *(key for key in KEYS if "_" in key)} == set()


@pytest.mark.parametrize("name", ["x0=", "x_0 = ", "x₀ =", "x^{(0)} = ", "x⁽⁰⁾=", "x(0) = ", r"$\mathbf{x}_0 := "])
def test_a_start_may_come_with_its_name(name):
    assert settings_from({"x0": f"{name}(0, 1)"})["x0"].raw == "(0, 1)"


@pytest.mark.parametrize(
    ("named", "bare"),
    [
        ({"A": "Q = [2 1; 1 6]", "b": "b=1, 1", "steps": "n = 1"}, {"A": "[2 1; 1 6]", "b": "1, 1", "steps": "1"}),
        ({"f": "f(x,y) = x^2 + y^2", "alphas": "α = 1/4"}, {"f": "x^2 + y^2", "alphas": "1/4"}),
        ({"residuals": "r1(x, y) = x - 1; r2 = 2y"}, {"residuals": "x - 1; 2y"}),
    ],
)
def test_a_name_before_a_value_changes_nothing(ask, named, bare):
    rest = {"x0": "(0, 1)", "method": "steepest"}
    assert ask("solution", problem=rest | named)["html"] == ask("solution", problem=rest | bare)["html"]


@pytest.mark.parametrize(
    ("key", "text"), [("x0", "y = 1, x = 0"), ("x0", "x0 ="), ("x0", "2x = 4"), ("residuals", "x = 1; y = 2")]
)
def test_an_equation_is_not_taken_for_a_name(ask, key, text):
    reply = ask("paper", problem={key: text})
    assert reply["key"] == key
    assert reply["error"].startswith("give just the value")


@pytest.mark.parametrize(
    ("keys", "default"),
    [({}, "exact line search"), ({"f": "x^4"}, "strong Wolfe line search"), ({"method": "newton"}, "unit steps")],
)
def test_the_default_line_search_is_named(ask, keys, default):
    problem = {"f": "x^2", "x0": "1", "method": "bfgs", "steps": "1"} | keys
    assert ask("paper", problem=problem)["defaults"]["line_search"] == f"Default: {default}"


def test_the_pages_pins_are_versions_that_the_package_supports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    bundles = tomllib.loads((ROOT / "web" / "bundles.toml").read_text(encoding="utf-8"))
    pins = dict(wheel.split("==") for bundle in bundles.values() for wheel in bundle["wheels"])
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name in pins]
    assert needs
    assert [need.name for need in needs if not need.specifier.contains(pins[need.name], prereleases=True)] == []
