"""DFP, BFGS and SR1 with a line search."""

from collections.abc import Iterator
from dataclasses import replace

from exactopt.algebra.shapes import MATRIX
from exactopt.methods import invariants
from exactopt.methods.directions.descent import STEEPEST, ensure_descent, may_reset, search_and_move
from exactopt.methods.directions.newton import NEWTON
from exactopt.methods.directions.updates import (
    DIRECT_FROM_INVERSE,
    ETA,
    FIRST_MATRIX_KEYS,
    GRADIENT_CHANGE,
    RESET_MATRIX,
    STEP_TAKEN,
    UPDATES,
    prepare_approximation,
    start_approximation,
    update,
)
from exactopt.methods.events import Breakdown
from exactopt.methods.formulas import Formula
from exactopt.methods.registry import METHODS, Feature, Method
from exactopt.methods.work import Work
from exactopt.problems.keys import METHOD, choice
from exactopt.problems.problem import Builder

DIRECTION = {
    "direct": replace(NEWTON, failure="the approximation of the Hessian is singular"),
    "inverse": Formula(
        "p[k] = -H[k]*g[k]",
        "the direction",
        equivalents=(NEWTON.right_side,),
        mistakes={
            "leaving out the minus sign": "H[k]*g[k]",
            "B in place of H": "-inv(H[k])*g[k]",
            "the previous gradient (a stale gradient)": "-H[k]*g[k-1]",
            "the previous matrix": "-H[k-1]*g[k]",
        },
    ),
}


def quasi_newton(work: Work) -> Iterator[None]:
    form = work.problem["form"]

    def reset() -> None:
        work.let(RESET_MATRIX[form])

    start_approximation(work)
    while True:
        yield
        try:
            work.let(DIRECTION[form])
        except Breakdown as cause:
            if not may_reset(work) or work.k == 0:
                raise
            work.note(f"There is no direction, since {cause}. The approximation is reset.")
            reset()
            work.let(STEEPEST)
        ensure_descent(work, reset)
        search_and_move(work)
        work.let(STEP_TAKEN)
        work.let(GRADIENT_CHANGE)
        update(work, work.problem.method)


def _prepare(builder: Builder) -> None:
    values = builder.values
    given = "direct" if "B0" in values else "inverse" if "H0" in values else None
    usual = METHODS[values["method"]].defaults.get("form", _FORM.default)
    prepare_approximation(builder, values.get("form") or values["notation"].form or given or usual)


_FORM = choice(
    METHOD,
    "Which update runs: {}. Default: direct with B0, otherwise inverse.",
    ("direct", "inverse"),
    default="inverse",
)
_FEATURES = (Feature.LINE_SEARCH, Feature.CONJUGATE, Feature.UPDATES, Feature.USUAL)
_IDEA = (
    "The direction comes from a matrix that approximates {{role}}. After each step, an update of rank {} makes "
    "that matrix agree with the change in the gradient."
)


def _rank_two(name: str, cue: str, *features: Feature) -> Method:
    return Method(
        name=name,
        title=name.upper(),
        steps=quasi_newton,
        features=(*_FEATURES, Feature.STAYS_DEFINITE, *features),
        keys={**FIRST_MATRIX_KEYS, "form": _FORM},
        prepare=_prepare,
        quantities={"B": MATRIX, "H": MATRIX},
        idea=_IDEA.format("two"),
        cue=cue,
        recurrence=lambda _: (DIRECTION["inverse"], UPDATES[name, "inverse"], DIRECT_FROM_INVERSE),
        theory=lambda _, first: invariants.of("quasi_newton").broyden(name, first),
    )


BFGS = _rank_two("bfgs", r"bfgs|broyden.{1,3}fletcher", Feature.CG_DIRECTIONS)
DFP = _rank_two("dfp", r"\bdfp|davidon|дэвидон|давидон")
SR1 = Method(
    name="sr1",
    title="SR1",
    steps=quasi_newton,
    features=_FEATURES,
    keys={**BFGS.keys, "eta": ETA},
    defaults={"form": "direct"},
    prepare=_prepare,
    quantities=BFGS.quantities,
    idea=_IDEA.format("one"),
    cue=r"\bsr-?1\b|rank[- ](?:one|1) (?:correction|update|algorithm|method|formula)|symmetric rank",
    theory=lambda _, first: invariants.of("quasi_newton").sr1(first),
)
