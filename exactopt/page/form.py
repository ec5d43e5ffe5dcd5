"""The problem's form, with a field for each key. Its methods, and the keys that each takes, are the registry's."""

from itertools import groupby
from urllib.parse import urlencode

from exactopt.methods.registry import METHODS, Feature
from exactopt.problems.keys import KEYS, SEARCH_KEYS, help_of, keys_by_group
from exactopt.render.derivation.wording import capitalised
from exactopt.render.html_page import html_text

# The fields that are in view, with a label and a line of help. The rest are folded away, under their keys' names.
_MAIN = {
    "f": ("Objective f", "Such as x^2 + 2y^2, typed or in LaTeX."),
    "A": ("Matrix A", "For f = ½xᵀAx + bᵀx, such as [2 1; 1 6]."),
    "b": ("Vector b", "Such as (1, 1)."),
    "residuals": ("Residuals r", "For f = ½Σr², such as x - 1; 10(y - x^2)."),
    "x0": ("Start", ""),
    "method": ("Method", ""),
    **{name: (capitalised(name), key.help) for name, key in KEYS.items() if key.required},
    "line_search": ("Line search", ""),
    "alphas": ("Given step length", "If the exercise sets one, such as 0.1, or one for each step."),
    "radius": ("First radius", ""),
    "bracket": ("First interval", "Such as 0, 2."),
    "steps": ("Steps", ""),
    "notation": ("Notation", ""),
}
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
        f"<fieldset><legend>{group}</legend>{''.join(_field(key, key, help_of(key)) for key in keys)}</fieldset>"
        for group, keys in groupby(others, lambda key: KEYS[key].group)
    )
    return (
        f'<div class="segments" role="radiogroup" aria-label="Give the objective as">{kinds}</div>'
        f"{''.join(_field(key, *words) for key, words in _MAIN.items())}"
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


def _field(key: str, label: str, help_text: str) -> str:
    attributes = f'id="key-{key}" name="{key}" aria-describedby="help-{key}"'
    if KEYS[key].choices:
        options = (f'<option value="{value}">{html_text(text)}</option>' for value, text in _options(key).items())
        control = f"<select {attributes}>{''.join(options)}</select>"
    else:
        control = f'<input {attributes} autocapitalize="off" spellcheck="false">'
    when = html_text(urlencode(conditions(key), doseq=True))
    return (
        f'<div class="field" id="field-{key}" data-when="{when}"><label for="key-{key}">{label}</label>{control}'
        f'<small id="help-{key}">{html_text(help_text)}</small></div>'
    )


def _options(key: str) -> dict[str, str]:
    if key == "method":
        return {"": "Choose one"} | {
            name: capitalised(method.title.removeprefix("the ")) for name, method in METHODS.items()
        }
    return {"": "Default"} | {choice: choice.title() if key in _MAIN else choice for choice in KEYS[key].choices}
