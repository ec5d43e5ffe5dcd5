"""Saying in a line how an example was read."""

from flint import fmpq

from exactopt.checking.findings import Assumption
from exactopt.checking.runs.options import AUTHORS_STEPS
from exactopt.checking.runs.readings import Reading
from exactopt.checking.text.spelling import exact_text
from exactopt.methods.driver import describe_method
from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.objectives import Objective, Quadratic
from exactopt.reading.document import Place
from exactopt.terms.text import pretty_symbol, term_text
from exactopt.terms.tree import Array, Symbol, walk

_LONGEST = 200
MEANINGS = {
    "B": "the Hessian or its approximation",
    "H": "the inverse Hessian or its approximation",
    "hessian": "the Hessian",
    "g": "the gradient",
    "p": "the direction",
    "s": "the change in x",
    "y": "the change in g",
    "alpha": "the step length",
    "x": "the iterate",
    "beta": "the weight of the previous direction",
}


def method_words(reading: Reading) -> str:
    title = METHODS[reading.method].title
    if reading.seeks_root:
        return f"{title} for a root"
    return (
        f"{title} with the author's step lengths"
        if reading.search in AUTHORS_STEPS
        else describe_method(reading.problem)
    )


def assumption_of(reading: Reading, place: Place, *, uses_method: bool) -> Assumption:
    keys = _keys(reading, uses_method)
    shown = {key: text if len(text) <= _LONGEST else text[:_LONGEST] + "…" for key, text in keys.items()}
    parts = ", ".join(f"{key} = {shown[key]}" for key in "Abc" if key in keys)
    text = (f"f = {shown['f']}" if "f" in keys else f"½xᵀAx + bᵀx with {parts}") + f", from {shown['x0']}"
    if uses_method:
        extras = [f"{key} = {shown[key]}" for key in METHODS[reading.method].keys if key in keys]
        extras += ["the author's directions"] * reading.dictated + _conventions(reading)
        text = "; ".join([f"{method_words(reading)} on {text}", *extras])
    return Assumption(place, text, tuple(keys.items()))


def _objective_keys(objective: Objective) -> dict[str, str]:
    term = objective.term
    if isinstance(objective, Quadratic) and (term is None or any(isinstance(node, Array) for node in walk(term))):
        keys = {"A": exact_text(objective.A), "b": exact_text(objective.b)}
        return keys | ({"c": exact_text(objective.c)} if objective.c != 0 else {})
    assert term is not None
    return {"f": term_text(term)}


def _keys(reading: Reading, uses_method: bool) -> dict[str, str]:
    problem = reading.problem
    keys = _objective_keys(reading.goal.objective) | {"x0": exact_text(problem.x0)}
    if not uses_method:
        return keys
    keys["method"] = problem.method
    if has(problem.method, Feature.LINE_SEARCH):
        keys["line_search"] = "given" if reading.search in AUTHORS_STEPS else reading.search
    own = METHODS[problem.method].keys
    keys |= {name: problem[name] for name, key in own.items() if key.cues and problem[name] != key.default}
    keys |= {name: exact_text(fmpq(1) * problem[name]) for name, key in own.items() if key.letters}
    if has(problem.method, Feature.UPDATES):
        keys |= {name: exact_text(problem[name]) for name in ("B0", "H0") if problem[name] is not None}
    return keys


def _conventions(reading: Reading) -> list[str]:
    base, valued = reading.start.base, {(name.name, name.label) for name in reading.survey.values}
    said = [f"x counts from {base}"] if base else []
    for family, cast in reading.casts.items():
        letter = pretty_symbol(Symbol(family.name, label=family.label))
        if family[:2] not in valued or cast.quantity not in MEANINGS:
            continue
        is_plain = family.name == cast.quantity or family.name.startswith("nabla")
        if cast.sign < 0 or not is_plain or cast.quantity == "H":
            said.append(f"{letter} is {'minus ' * (cast.sign < 0)}{MEANINGS[cast.quantity]}")
        if cast.shift != base:
            said.append(f"{letter} counts from {cast.shift}")
    return list(dict.fromkeys(said))
