"""The invariants of conjugate gradients. On a quadratic they hold for every rule for β."""

from exactopt.methods.directions.conjugate import BETA, CONJUGATE
from exactopt.methods.directions.descent import SLOPED, STEEPEST
from exactopt.methods.invariants import conjugate_directions as shared
from exactopt.methods.invariants.records import Induction, Invariant, Theory, formula

_SIMPLIFY = ("orthogonal gradients", "exact line search", "the slope")
_SLOPE = Invariant("the slope", "g[k]'*p[k] == -g[k]'*g[k]", route=("p[k]", "exact line search"))
_CONJUGACY = Induction(
    "conjugacy",
    (
        shared.EARLIER_DIRECTIONS,
        Invariant(
            "orthogonal gradients",
            "g[k]'*g[i] == 0",
            "i < k",
            via="-g[k]'*p[i]",
            back=("p[i]", "earlier directions"),
            route=("earlier directions",),
        ),
        shared.conjugacy("p[k]", "conjugacy", "the image of a direction", *_SIMPLIFY, "beta[k-1]", *_SIMPLIFY),
    ),
)
_COROLLARIES: Theory = (
    Invariant("every rule is Fletcher–Reeves", BETA["fr"].text, route=("beta[k]", *_SIMPLIFY)),
    Invariant("the first gradient from its direction", "g[0] == -p[0]", route=("p[0]",)),
    Invariant("a gradient from directions", "g[k+1] == beta[k]*p[k] - p[k+1]", route=("p[k+1]",)),
    Invariant(
        "the length of a direction",
        "p[k+1]'*p[k+1] == g[k+1]'*g[k+1] + beta[k]^2*p[k]'*p[k]",
        route=("p[k+1]", "exact line search"),
    ),
    Induction(
        "earlier gradients",
        (
            Invariant(
                "earlier gradients",
                "p[k]'*g[i] == -g[k]'*g[k]",
                "i < k",
                route=(
                    "p[k]",
                    "orthogonal gradients",
                    "earlier gradients",
                    "the slope",
                    "every rule is Fletcher–Reeves",
                ),
            ),
        ),
    ),
    Induction(
        "the angles between directions",
        (
            Invariant(
                "angles",
                "p[k]'*p[i] == g[k]'*g[k]/(g[i]'*g[i])*p[i]'*p[i]",
                "i < k",
                route=("p[k]", "earlier directions", "angles", "every rule is Fletcher–Reeves"),
            ),
        ),
    ),
)
_PARALLEL = Invariant(
    "parallel directions",
    "d[k] == p[k]",
    route=("d[k]", "parallel directions", "p[k]", "every rule is Fletcher–Reeves"),
)


def conjugate_gradients(beta: str) -> Theory:
    return (
        formula(BETA[beta], route=("exact line search",)),
        formula(STEEPEST, "k == 0"),
        formula(CONJUGATE, guard=SLOPED, route=("exact line search",)),
        _SLOPE,
        _CONJUGACY,
        *_COROLLARIES,
        *shared.ending_by("n"),
        *shared.within_krylov_space(),
        *shared.cg_direction(""),
        Induction("parallel directions", (_PARALLEL, *shared.from_parallel_directions(""))),
        *shared.STEP_ALONG_CG,
    )
