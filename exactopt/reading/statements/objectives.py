"""The "min" that opens an optimisation problem, which is a word, and not the function of that name."""

from collections.abc import Sequence

from exactopt.terms.latex.atoms import Atom, top_level
from exactopt.terms.latex.vocabulary import GOALS, RELATION, WIDE, is_letter, nesting_change

_LONGEST_GOAL = 60
_FUNCTIONS = ("\\min", "\\max")


def goal_length(run: Sequence[Atom]) -> int:
    """How many atoms at the start are "min" or its like, with what is written under it."""
    if not run or run[0].text not in GOALS:
        return 0
    if len(run) < 3 or run[1].text != "_":
        return 1 + (len(run) > 2 and run[1].text == "*")  # the star of a command
    starts = [*top_level(run[:_LONGEST_GOAL]), len(run)]
    return starts[3] if len(starts) > 3 else len(run)


def states_goal(runs: Sequence[Sequence[Atom]]) -> bool:
    """In "min f(x) = x² + …", the formula is that of f. In "min f(x) = 3", the number is not."""
    length = goal_length(runs[0])
    if not length or runs[0][0].text not in _FUNCTIONS:
        return bool(length)
    objective = runs[0][length:]
    if _is_collection(objective):
        return False
    # A \quad or an & stands between them in the layout of a problem.
    if len(runs) == 1 or (objective and objective[0].gap == WIDE):
        return True
    value = [atom.text for atom in runs[-1]]
    is_formula = any(sign in value[1:] for sign in "^+-") and any(map(is_letter, value))
    repeats = not objective or value[:2] == [atom.text for atom in objective[:2]] or any(map(GOALS.get, value))
    is_named = bool(objective) and (objective[0].text == "{" or nesting_change(objective[0].text) == 0)
    return len(runs) == 2 and is_formula and is_named and not repeats


def _is_collection(atoms: Sequence[Atom]) -> bool:
    """Whether they start like the (1, 2) of min(1, 2), or the set of min{t : t > 0}."""
    if not atoms or nesting_change(atoms[0].text) <= 0:
        return False
    depth = 0
    for atom in atoms:
        depth += nesting_change(atom.text)
        if depth == 0:
            break
        if depth == 1 and (atom.text in (",", ";", ":", "{,}") or atom.text[0] == RELATION):
            return True
    return False
