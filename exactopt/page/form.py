"""The problem's form, with a field for each key. Its methods, and the keys that each takes, are the registry's."""

import re
from collections.abc import Mapping
from itertools import groupby
from urllib.parse import urlencode

from exactopt.errors import InputError
from exactopt.methods.registry import METHODS, Feature
from exactopt.page.labels import choice_words, help_line, label_of
from exactopt.problems.keys import KEYS, SEARCH_KEYS, keys_by_group
from exactopt.problems.problem import Problem
from exactopt.problems.settings import Settings, gather
from exactopt.render.derivation.wording import capitalised
from exactopt.render.html_page import html_text

# The fields that are in view. The rest are folded away.
_MAIN = (
    *("f", "A", "b", "residuals", "x0", "method", "form"),
    *(name for name, key in KEYS.items() if key.required),
    *("line_search", "alphas", "radius", "bracket", "steps", "notation"),
)
# These have no effect until that other field is filled.
_NEEDS = {"size": "spectrum", "norm": "tol"} | dict.fromkeys(("shrink", "grid_step", "grid_max"), "line_search")
# What follows a first letter in x0 =, x^{(0)} =, \mathbf{b} := or r(x, y) =.
_REST_OF_NAME = r"[\w\\{}^⁽⁾]*(?:\([\w, ]*\)\}?)?\s*:?="
_NAME = re.compile(rf"^[\s$]*\\?[^\W\d]{_REST_OF_NAME}")
# Only r is a name here, since x = 1 may be meant as the residual x - 1.
_RESIDUAL_NAME = re.compile(rf"(?:^|(?<=[,;]))[\s$]*r{_REST_OF_NAME}")
# Their own readers give an equals sign its meaning.
_TAKE_EQUALS = ("f", "parameters", "subject_to", "symbols", "title")
# The ways to give an objective, each with its label and its keys.
_OBJECTIVES = {
    "f": ("A formula", ("f", "variables")),
    "A": ("A and b", ("A", "b", "c", "spectrum", "size", "seed")),
    "residuals": ("Residuals", ("residuals", "variables")),
}


def form_fields() -> str:
    kinds = "".join(
        f'<label><input type="radio" name="objective" value="{key}"> {label}</label>'
        for key, (label, _) in _OBJECTIVES.items()
    )
    others = (key for key in keys_by_group() if key not in _MAIN)
    groups = "".join(
        f"<fieldset><legend>{group}</legend>{''.join(map(_field, keys))}</fieldset>"
        for group, keys in groupby(others, lambda key: KEYS[key].group)
    )
    return (
        f'<div class="segments" role="radiogroup" aria-label="Give the objective as">{kinds}</div>'
        f"{''.join(map(_field, _MAIN))}"
        f'<details id="more"><summary>More settings</summary>{groups}</details>'
    )


def conditions(key: str) -> dict[str, list[str]]:
    """The key's field is shown only while each of these other fields has one of its values, or none."""
    if kinds := [kind for kind, (_, keys) in _OBJECTIVES.items() if key in keys]:
        return {"objective": kinds}
    takers = [
        name
        for name, method in METHODS.items()
        if key in method.keys or (key in SEARCH_KEYS and Feature.LINE_SEARCH in method.features and not method.searches)
    ]
    other, values = KEYS[key].only_with or ("", ())
    return ({"method": takers} if takers else {}) | ({other: list(values)} if other else {})


def settings_from(values: Mapping[str, str]) -> Settings:
    return gather(None, {key: _unnamed(key, text) for key, text in values.items() if text.strip()})


def _unnamed(key: str, text: str) -> str:
    """The value without the name that people copy along with it."""
    if key in _TAKE_EQUALS or "=" not in text:
        return text
    value = (_RESIDUAL_NAME if key == "residuals" else _NAME).sub("", text).strip(" $")
    if "=" in value or not value:
        raise InputError(f"{key}: give just the value here. {help_line(key)}".strip())
    return value


def defaults_taken(problem: Problem, settings: Settings) -> dict[str, str]:
    """What to call the empty choice of each list whose default depends on the problem, or in Check on the text."""
    taken = {"line_search": problem.line_search, "form": problem["form"], "notation": "standard"}
    return {key: f"Default: {choice_words(key, choice)}" for key, choice in taken.items() if key not in settings}


def _field(key: str) -> str:
    attributes = f'id="key-{key}" name="{key}" aria-describedby="help-{key}"'
    if KEYS[key].choices:
        options = (f'<option value="{value}">{html_text(text)}</option>' for value, text in _options(key).items())
        control = f"<select {attributes}>{''.join(options)}</select>"
    else:
        control = f'<input {attributes} placeholder=" " autocapitalize="off" spellcheck="false">'
    when = html_text(urlencode(conditions(key), doseq=True))
    return (
        f'<div class="field" id="field-{key}" data-when="{when}" data-needs="{_NEEDS.get(key, "")}">'
        f'<label for="key-{key}">{label_of(key)}</label>{control}'
        f'<small id="help-{key}">{html_text(help_line(key))}</small></div>'
    )


def _options(key: str) -> dict[str, str]:
    choices = {choice: capitalised(choice_words(key, choice)) for choice in KEYS[key].choices}
    if key == "method":
        return {"": "Choose one"} | choices
    if key in ("line_search", "form", "notation"):
        return {"": "Default"} | choices
    return {"": f"Default: {choice_words(key, getattr(Problem, key, KEYS[key].default))}"} | choices
