"""Steps inside a trust region: the Cauchy point and the dogleg. Each says whether it ends on the boundary."""

from dataclasses import replace
from functools import partial

from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR
from exactopt.arithmetic.operations import is_positive_definite
from exactopt.arithmetic.scalars import ONE, compare
from exactopt.methods.directions.newton import NEWTON
from exactopt.methods.formulas import Condition, Formula
from exactopt.methods.regions.loop import REGION_IDEA, REGION_KEYS, prepare_region, trust_region
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work

CURVED = Condition(
    "g[k]'*B[k]*g[k] > 0",
    "curvature along the gradient",
    holds="The model has a minimum along the negative gradient.",
    fails="The model falls without end along the negative gradient, so the step goes to the boundary.",
)
CAUCHY_SHARE = Formula("tau[k] = min(norm(g[k])^3/(radius[k]*g[k]'*B[k]*g[k]), 1)", "the share of the radius")
WHOLE_SHARE = Formula("tau[k] = 1", CAUCHY_SHARE.about)
CAUCHY_POINT = Formula(
    "p[k] = -tau[k]*radius[k]/norm(g[k])*g[k]",
    "the Cauchy point",
    mistakes={"leaving out the gradient's length": "-tau[k]*radius[k]*g[k]", "τ = 1": "-radius[k]/norm(g[k])*g[k]"},
)

STEEPEST_POINT = Formula(
    "pU[k] = -(g[k]'*g[k])/(g[k]'*B[k]*g[k])*g[k]",
    "the model's minimiser along the gradient",
    mistakes={
        "leaving out the Hessian": "-g[k]",
        "the ratio upside down": "-(g[k]'*B[k]*g[k])/(g[k]'*g[k])*g[k]",
    },
)
NEWTON_POINT = replace(NEWTON, text=f"pN[k] = {NEWTON.right_side}", about="the Newton point")
GAMMA = Formula("gamma[k] = (pN[k] - pU[k])'*(-pU[k])", "the inner product of the two legs")
NEWTON_INSIDE = Condition(
    "norm(pN[k]) <= radius[k]",
    "the Newton point's length",
    holds="The Newton point lies in the trust region, so it is the step.",
    fails="The Newton point lies outside the trust region.",
)
NEWTON_ON_BOUNDARY = Condition(
    "norm(pN[k]) == radius[k]", "the step's length", "It ends on the boundary.", "It ends inside the boundary."
)
FIRST_LEG_LEAVES = Condition(
    "norm(pU[k]) >= radius[k]",
    "the first leg's length",
    holds="The path leaves the trust region on its first leg.",
    fails="The path leaves the trust region on its second leg.",
)
# The roots of ‖pU + t(pN − pU)‖² = Δ². Their product is negative, so only the + root lies on the leg.
_ROOT = "(gamma[k] {} sqrt(gamma[k]^2 + norm(pN[k] - pU[k])^2*(radius[k]^2 - norm(pU[k])^2)))/norm(pN[k] - pU[k])^2"
_OTHER_ROOT = "the other root of the quadratic for t"
LEG_SHARE = Formula(
    f"t[k] = {_ROOT.format('+')}", "the share of the second leg", mistakes={_OTHER_ROOT: _ROOT.format("-")}
)
FULL_STEP = Formula("p[k] = pN[k]", "the step")
FIRST_LEG = Formula(
    "p[k] = radius[k]/norm(pU[k])*pU[k]",
    "the step",
    mistakes={"ignoring the radius": "pU[k]", "the Newton point": "pN[k]"},
)
SECOND_LEG = Formula(
    "p[k] = pU[k] + t[k]*(pN[k] - pU[k])",
    "the step",
    mistakes={
        _OTHER_ROOT: f"pU[k] + {_ROOT.format('-')}*(pN[k] - pU[k])",
        "measuring t from the Newton point": "pN[k] + t[k]*(pU[k] - pN[k])",
        "shortening the Newton step to the radius": "radius[k]/norm(pN[k])*pN[k]",
        "ignoring the radius": "pN[k]",
        "stopping at the end of the first leg": "pU[k]",
    },
)


def cauchy_point(work: Work) -> bool:
    share = work.let(CAUCHY_SHARE if work.test(CURVED) else WHOLE_SHARE)
    work.let(CAUCHY_POINT)
    work.mark("case", "Cauchy point")
    return compare(share, ONE) == 0


def dogleg(work: Work) -> bool:
    if not is_positive_definite(work.value("B", work.k)):
        work.note("The model's matrix is not positive definite, so the step is the Cauchy point.")
        return cauchy_point(work)
    work.let(STEEPEST_POINT)
    work.let(NEWTON_POINT)
    work.let(GAMMA)
    if work.test(NEWTON_INSIDE):
        work.let(FULL_STEP)
        work.mark("case", "Newton point")
        return work.test(NEWTON_ON_BOUNDARY)
    if work.test(FIRST_LEG_LEAVES):
        work.let(FIRST_LEG)
        work.mark("case", "first leg")
    else:
        work.let(LEG_SHARE)
        work.let(SECOND_LEG)
        work.mark("case", "second leg")
    return True


_OF_THE_MODEL = {"B": MATRIX, "H": MATRIX, "radius": SCALAR}
CAUCHY = Method(
    name="cauchy",
    title="the Cauchy point method",
    steps=partial(trust_region, cauchy_point),
    features=(Feature.TRUST_REGION,),
    keys=REGION_KEYS,
    prepare=prepare_region,
    quantities={**_OF_THE_MODEL, "tau": SCALAR, "rho": SCALAR},
    idea=REGION_IDEA.format("It goes to the model's lowest point along the negative gradient."),
    cue=r"cauchy[- ](?:point|step|punkt)|p(?:unto|oint) d[ei] cauchy",
)
DOGLEG = replace(
    CAUCHY,
    name="dogleg",
    title="the dogleg method",
    steps=partial(trust_region, dogleg),
    quantities={**_OF_THE_MODEL, "pU": COLUMN, "pN": COLUMN, **dict.fromkeys(("gamma", "t", "tau", "rho"), SCALAR)},
    idea=REGION_IDEA.format(
        "It follows the path that leads first to $pU[k]$ and then to $pN[k]$, as far as the radius allows."
    ),
    cue=r"dog[- ]?leg",
)
