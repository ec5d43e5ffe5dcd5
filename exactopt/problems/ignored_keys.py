"""The keys that are set and have no effect. They are no error, since one file may serve several methods."""

from collections.abc import Sequence

from exactopt.problems.keys import KEYS, SEARCH_KEYS, Key
from exactopt.problems.problem import Problem
from exactopt.problems.profiles import PROFILES, Feature
from exactopt.problems.settings import Settings, located


def ignored_keys(versions: Sequence[Settings], problem: Problem | None = None) -> list[str]:
    """A message for each key that no version of a problem uses.

    Without the `problem` itself, a key counts as used if a choice that is not stated could call for it.
    """
    found = [_reasons(settings, problem) for settings in versions]
    unused = [key for key in found[0] if all(key in reasons for reasons in found)]
    return [
        f"{versions[0][key].place}: ignored, since {' and '.join(dict.fromkeys(reasons[key] for reasons in found))}"
        for key in unused
    ]


def _reasons(settings: Settings, problem: Problem | None) -> dict[str, str]:
    if (method := _stated(settings, "method")) is None:
        return {}
    profile = PROFILES[method]
    taken: dict[str, Key] = {**(SEARCH_KEYS if Feature.LINE_SEARCH in profile.features else {}), **profile.keys}
    particular = {*SEARCH_KEYS, *(key for each in PROFILES.values() for key in each.keys)}
    reasons = {}
    for key in (key for key in settings if key in particular):
        if key not in taken:
            reasons[key] = f"{method} does not take it"
        elif condition := taken[key].only_with:
            other, values = condition
            if (value := _chosen(settings, problem, other)) not in (None, *values):
                reasons[key] = f"{other} is {value}, not {' or '.join(values)}"
    return reasons


def _chosen(settings: Settings, problem: Problem | None, key: str) -> str | None:
    if problem is None:
        return _stated(settings, key)
    return problem.line_search if key == "line_search" else str(problem[key])


def _stated(settings: Settings, key: str) -> str | None:
    if key not in settings:
        return None
    with located(settings[key].place):
        return str(KEYS[key].read(settings[key].raw))
