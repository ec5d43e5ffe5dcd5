"""The methods' own formulas, under the names by which a claim refers to them, as in `Bnew = "@bfgs-direct"`."""

from collections.abc import Mapping

from exactopt.errors import InputError, suggestion
from exactopt.methods.directions import gauss_newton
from exactopt.methods.directions.updates import UPDATES
from exactopt.methods.formulas import Formula, renamed
from exactopt.methods.line_searches.exact import EXACT_STEP
from exactopt.methods.regions import model_steps
from exactopt.terms.tree import Group, Symbol, Term, rewrite

FORMULAS: dict[str, Formula] = {
    **{f"{name}-{form}": formula for (name, form), formula in UPDATES.items()},
    "exact-step": EXACT_STEP,
    "gauss-newton-matrix": gauss_newton.NORMAL_MATRIX,
    "gauss-newton-step": gauss_newton.GAUSS_NEWTON_STEP,
    "steepest-point": model_steps.STEEPEST_POINT,
    "newton-point": model_steps.NEWTON_POINT,
    "dogleg-gamma": model_steps.GAMMA,
    "dogleg-t": model_steps.LEG_SHARE,
    "dogleg-step": model_steps.SECOND_LEG,
}


def formula_term(name: str, lets: Mapping[Symbol, Term]) -> Term:
    """A named formula without its indices, B for B[k], and with r for a bracket that `lets` defines r to be."""
    if name.lower() not in FORMULAS:
        raise InputError(f"unknown formula '@{name}'. {suggestion(name, FORMULAS)}")
    names: dict[Term, Term] = {Group(term): short for short, term in lets.items()}
    return rewrite(renamed(FORMULAS[name.lower()], lambda quantity, _: Symbol(quantity)), names.get)
