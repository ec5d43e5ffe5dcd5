import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from exactopt.methods.registry import METHODS
from exactopt.page.form import conditions, form_fields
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


def test_the_pages_pins_are_versions_that_the_package_supports():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    bundles = tomllib.loads((ROOT / "web" / "bundles.toml").read_text(encoding="utf-8"))
    pins = dict(wheel.split("==") for bundle in bundles.values() for wheel in bundle["wheels"])
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name in pins]
    assert needs
    assert [need.name for need in needs if not need.specifier.contains(pins[need.name], prereleases=True)] == []
