"""Which method and line search an example may use, by its words and then by its letters."""

from flint import fmpq

from exactopt.checking.closeness import is_short_decimal
from exactopt.checking.facts.premises import Standing
from exactopt.checking.runs.options import INEXACT, Cost, Option, Start
from exactopt.checking.runs.survey import Survey
from exactopt.checking.runs.usages import Usage
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Family, family_of, names_in
from exactopt.methods.registry import METHODS, Feature, has, methods_with
from exactopt.problems.keys import KEYS

# Searches whose words also turn up in a description of another.
_PARTS = {
    "armijo": ("open", "unit"),
    "wolfe": ("open", "unit", "armijo"),
    "strong-wolfe": ("open", "unit", "armijo", "wolfe"),
}
_ROUND_STEPS = {fmpq(1, denominator) for denominator in (1, 2, 4, 5, 10, 20, 100, 1000)} | {fmpq(2), fmpq(3, 10)}
Usages = dict[Family, Usage]


def method_options(survey: Survey, usages: Usages, start: Start, has_residuals: bool) -> list[Option[str]]:
    example = survey.example

    def can_run(method: str) -> bool:
        lacks = has(method, Feature.ONE_VARIABLE) and not start.ends
        lacks |= has(method, Feature.LEAST_SQUARES) and not has_residuals
        return not lacks and survey.stated_keys(method) is not None

    # What an example says itself outweighs a heading that it shares with others.
    own = cues.methods_in(example.introduction)
    headed = next(filter(None, map(cues.methods_in, reversed(example.titles))), ())
    named = [method for method in (*headed, *reversed(own)) if method in (own or headed)]
    named = [method for method in named if can_run(method)]
    options = list(map(Option, named))
    if (fixed := survey.keys.values.get("method")) and (can_run(fixed) or not has(fixed, Feature.VARIES)):
        cost = Cost.AGAINST_THE_TEXT if survey.earlier is None and survey.keys.problem else Cost.UNUSUAL
        return _once([Option(fixed, standing=Standing.SUPPLIED), *(option._replace(cost=cost) for option in options)])
    later = cues.methods_in(example.text)
    likely = [survey.earlier.method] if survey.earlier and survey.is_same_exercise else []
    likely += [*later, *_by_letters(usages)]
    rest = Cost.AGAINST_THE_TEXT if named else Cost.UNLIKELY if _by_letters(usages) else Cost.NONE
    options += (Option(method, Cost.AGAINST_THE_TEXT if named else Cost.NONE, Standing.ASSUMED) for method in likely)
    options += (Option(method, rest, Standing.ASSUMED) for method in methods_with(Feature.USUAL))
    return _once([option for option in options if can_run(option.value)])


def _once(options: list[Option[str]]) -> list[Option[str]]:
    first = {option.value: option for option in reversed(options)}
    return [first[value] for value in dict.fromkeys(option.value for option in options)]


def _by_letters(usages: Usages) -> list[str]:
    """The methods whose own letters the example uses."""
    valued = {family: usage for family, usage in usages.items() if usage.valued}
    names = {family.name for family in valued}
    updated = any(family.name in "HBC" and len(usage.indices) > 1 for family, usage in valued.items())
    has_pair = any(
        usage.shapes.most_common(1)[0][0][0] > 1
        for family, usage in valued.items()
        if family.name in ("y", "Delta g", "gamma")
    )
    has_radius = "Delta" in names or any(family.label == "U" for family in valued)
    likely = list(methods_with(Feature.TRUST_REGION) if has_radius else ())
    usual = [METHODS[name] for name in methods_with(Feature.USUAL)]
    if any(family.name == "beta" and usage.indices for family, usage in valued.items()):
        likely += (method.name for method in usual if "beta" in method.quantities)
    if has_pair or updated:
        likely += methods_with(Feature.UPDATES)
    if updated and not has_pair:
        likely += (method.name for method in usual if Feature.NEWTON_STEP in method.features)
    return likely


def root_options(survey: Survey) -> list[Option[bool]]:
    """Whether a method in one variable seeks a root of f, and not a minimum."""
    if survey.keys.objective:
        return [Option(False, standing=Standing.SUPPLIED)]
    is_root = bool(cues.ROOTS.search(survey.example.introduction))
    return [Option(is_root), Option(not is_root)]


def dictation_options(survey: Survey, usages: Usages, method: Standing) -> list[Option[bool]]:
    """Whether the exercise dictates the directions. It may, if one is written down with no working."""
    bare = [
        chain for chain in survey.chains if chain.states_vector and len(chain.sides) == 2 and chain.name
        if chain.name.name in ("p", "d", "s", "u", "v", "h")
    ]  # fmt: skip
    if not bare:
        return [Option(False)]
    earlier = survey.chains[: survey.chains.index(bare[0])]
    follows_gradient = any(
        name.name in ("nabla f", "g")
        for each in earlier
        if each.states_vector and each.head
        for name in names_in(each.head)
    )
    is_cued = any(cues.DICTATING.search(chain.before) for chain in bare) or (
        not follows_gradient and (cues.STARTING.search(bare[0].before) or bare[0].before in ("and", "with"))
    )
    is_unnamed = method is Standing.ASSUMED and not _by_letters(usages) and not follows_gradient
    return [Option(False), Option(True, Cost.UNUSUAL if is_cued or is_unnamed else Cost.AGAINST_THE_TEXT)]


def choice_options(survey: Survey, name: str) -> list[Option[str]]:
    """For a key such as CG's rule for β."""
    key = KEYS[name]
    if name in survey.keys.values or survey.keys.problem:
        return [Option(survey.keys.values.get(name, key.default))]
    named = cues.choices_in(survey.example.text, key)
    cost = Cost.AGAINST_THE_TEXT if named else Cost.NONE
    return _once([*map(Option, named), *(Option(each, cost, Standing.ASSUMED) for each in key.choices)])


def search_options(survey: Survey, usages: Usages, method: str) -> list[Option[str]]:
    keys, earlier = survey.keys, survey.earlier
    families = {family for family, usage in usages.items() if usage.is_step or family.name in letters.USUAL_STEPS}
    if cues.EIGENVALUES.search(survey.example.text):
        families.discard(Family("lambda"))
    steps = [chain for chain in survey.chains if chain.name and family_of(chain.name) in families and chain.gives_value]
    named = _named_searches(survey, method, all(chain.stated == 1 for chain in steps))
    if "line_search" in keys.values or "alphas" in keys.values:
        return [Option(keys.values.get("line_search", "given"), standing=Standing.SUPPLIED)]
    if keys.problem and method == keys.problem.method and not (named and earlier):
        return [Option(keys.problem.line_search, standing=Standing.SUPPLIED)]
    if METHODS[method].searches:
        return list(map(Option, METHODS[method].searches))
    has_line = any(definition.is_along_line for definition in survey.definitions)
    given = [chain for chain in steps if chain in survey.in_opening and len(chain.sides) == 2 and not chain.implied]
    given = [] if has_line else given
    fixed = [chain.stated for chain in given if chain.name and chain.name.index is None]
    is_fixed = bool(fixed) and all(step == fixed[0] and is_short_decimal(step) for step in fixed)
    others = [Option(search, Cost.AGAINST_THE_TEXT, Standing.ASSUMED) for search in ("exact", "open")]
    if named:
        return _once([*map(Option, named), *[Option("given")] * is_fixed, *others])
    if given:
        return [Option("given"), others[0] if is_fixed else Option("exact")]
    if earlier and earlier.search in INEXACT and method == earlier.method and survey.is_same_exercise:
        return [Option(earlier.search), Option("exact"), Option("open", Cost.UNUSUAL)]
    is_unit = METHODS[method].defaults.get("line_search") == "unit" and all(chain.stated == 1 for chain in steps)
    is_worked_out = (
        has_line or any(map(_is_worked_out, steps)) or "beta" in METHODS[method].quantities or (is_unit and not steps)
    )
    usual = (
        [Option("unit"), Option("exact", Cost.UNLIKELY)] if is_unit else [Option("exact"), Option("unit", Cost.UNUSUAL)]
    )
    return [*usual, Option("open", Cost.UNLIKELY if is_worked_out else Cost.NONE)]


def _named_searches(survey: Survey, method: str, all_unit: bool) -> list[str]:
    example = survey.example
    above = [title for title in reversed(example.titles) if set(cues.methods_in(title)) <= {method}]
    own = cues.searches_in(example.introduction) or cues.searches_in(example.text)
    headed = next(filter(None, map(cues.searches_in, above)), ())
    named = dict.fromkeys(search for search in (*headed, *own) if search in (own or headed))
    parts = {part for search in named for part in _PARTS.get(search, ())}
    return [search for search in named if search not in parts and (search != "unit" or all_unit)]


def _is_worked_out(step: Chain) -> bool:
    """Whether a step comes from a calculation, or is no number that anyone would pick."""
    return len(step.sides) > 2 or step.implied or not (isinstance(step.stated, fmpq) and step.stated in _ROUND_STEPS)
