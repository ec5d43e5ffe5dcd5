"""The invariants of DFP and BFGS, which update H, and of SR1, which updates B, while it neither skips nor resets.

`first` is H[0] as a factor of a product, or nothing where that is I.
"""

from exactopt.methods.directions.descent import SLOPED
from exactopt.methods.directions.quasi_newton import DIRECTION
from exactopt.methods.directions.updates import DIRECT_FROM_INVERSE, SR1_RULES, UPDATES
from exactopt.methods.invariants import conjugate_directions as shared
from exactopt.methods.invariants.records import Induction, Invariant, Role, Theory, formula, given
from exactopt.methods.point import INVERSE

_AS_DIRECTIONS = ("the step", "the change in the gradient", "conjugacy")
_CONJUGACY = shared.conjugacy(
    "the image as a change at p[i]", "p[k]", "secant equations for H", "the step", "earlier directions"
)
_ORTHOGONAL_PAIRS = (
    Invariant("steps and earlier changes", "s[k]'*y[i] == 0", "i < k", route=_AS_DIRECTIONS),
    Invariant("changes and earlier steps", "y[k]'*s[i] == 0", "i < k", route=_AS_DIRECTIONS),
)
_PAIRS = tuple(pair.name for pair in _ORTHOGONAL_PAIRS)
_EARLIER_STEPS = Invariant("earlier steps", "g[k]'*s[i] == 0", "i < k", route=("the step", "earlier directions"))
_IN_SUBSPACE = ("gradients in the subspace", "directions in the subspace", "matrices on the subspace")


def _start(matrix: str, first: str) -> Invariant:
    return given("the first approximation", f"{matrix}[0] > 0") if first else formula(f"{matrix}[0] = I")


def _from_parallel_directions(first: str, multiple: str) -> tuple[Invariant, ...]:
    return (
        *shared.from_parallel_directions(first),
        Invariant(
            "the length of the gradient",
            f"g[k]'*{first}g[k] == -g[k]'*{multiple}",
            via="-g[k]'*d[k]",
            back=("the slope along d",),
            route=("parallel directions",),
        ),
        Invariant(
            "orthogonal gradients",
            f"g[j]'*{first}g[k] == 0",
            "k < j",
            via="-g[j]'*d[k]",
            back=("d[k]", "later gradients"),
            route=("later gradients",),
        ),
    )


def broyden(method: str, first: str) -> Theory:
    """DFP or BFGS."""
    secant = Invariant(
        "secant equations for H", "H[k]*y[i] == s[i]", "i < k", route=("H[k]", "secant equations for H", *_PAIRS)
    )
    on_subspace = Invariant(
        "matrices on the subspace",
        "Q*H[k] == Q",
        route=("H[k]", "matrices on the subspace", "the step", "y[k-1]", *_IN_SUBSPACE),
    )
    return (
        _start("H", first),
        Induction(
            "positive definiteness",
            (formula(UPDATES[method, "inverse"]), Invariant("positive definiteness", "H[k] > 0", route=("H[k]",))),
        ),
        formula(DIRECT_FROM_INVERSE),
        formula(DIRECTION["inverse"], guard=SLOPED),
        Induction(
            "conjugacy and the secant equations", (shared.EARLIER_DIRECTIONS, secant, _CONJUGACY, *_ORTHOGONAL_PAIRS)
        ),
        _EARLIER_STEPS,
        Invariant(
            "secant equations for B", "inv(H[k])*s[i] == y[i]", "i < k", via="inv(H[k])*H[k]*y[i]", back=(secant.name,)
        ),
        Invariant("secant equations in B", "B[k]*s[i] == y[i]", "i < k", route=("B[k]", "secant equations for B")),
        *shared.ending_by("n"),
        Invariant(
            "the last product", "H[n]*A == I", route=("the image as a change", secant.name, "the step"), on_basis=True
        ),
        Invariant("the last approximation", "H[n] == inv(A)", via="H[n]*A*inv(A)", route=("the last product",)),
        *(() if first else shared.within_krylov_space(on_subspace)),
        *_broyden_along_cg(method, first),
    )


def _broyden_along_cg(method: str, first: str) -> Theory:
    """BFGS takes CG's very directions, and DFP shorter ones."""
    scales = (formula("e[0] = 1"), formula("e[k+1] = -(y[k]'*H[k]*y[k])/(g[k]'*p[k])")) if method == "dfp" else ()
    multiple = "e[k]*p[k]" if scales else "p[k]"
    simplify = (
        "untouched gradients",
        "the image of the change",
        "y[k-1]",
        "orthogonal gradients",
        "earlier directions",
    )
    route = ("d[k]", "parallel directions", "the length of the gradient", "p[k]", "H[k]", "earlier steps", "e[k]")
    parts = (
        Invariant(
            "parallel directions", f"d[k] == {multiple}", route=(*route, *simplify, "the step", "earlier directions")
        ),
        *_from_parallel_directions(first, multiple),
        Invariant(
            "untouched gradients",
            f"H[k]*g[j] == {first}g[j]",
            "k < j",
            route=("H[k]", "earlier steps", "untouched gradients", "y[k-1]", "orthogonal gradients"),
        ),
        Invariant(
            "the image of the change",
            f"H[k]*y[k] == {first}g[k+1] + p[k]",
            route=("y[k]", "untouched gradients", "p[k]"),
        ),
    )
    return *shared.cg_direction(first), *scales, Induction("the directions of CG", parts), *shared.STEP_ALONG_CG


def sr1(first: str) -> Theory:
    secant = Invariant(
        "secant equations for B",
        "B[k]*s[i] == y[i]",
        "i < k",
        route=("the update at B[k]", "secant equations for B", "the residual", "r[k-1]"),
    )
    inverse = Invariant(
        "secant equations for H", "inv(B[k])*y[i] == s[i]", "i < k", via="inv(B[k])*B[k]*s[i]", back=(secant.name,)
    )
    residual = Invariant("the residual", "r[k]'*s[i] == 0", "i < k", route=("r[k]", secant.name, *_PAIRS))
    on_subspace = (
        Invariant(
            "matrices on the subspace",
            "Q*B[k] == Q",
            route=("B[k]", "matrices on the subspace", "the step", "y[k-1]", *_IN_SUBSPACE),
        ),
        Invariant(
            "inverses on the subspace", "Q*inv(B[k]) == Q", via="Q*B[k]*inv(B[k])", back=("matrices on the subspace",)
        ),
    )
    return (
        _start("B", first),
        given("the absence of skips", SR1_RULES["direct"][0].text),
        *(formula(each, role=Role.GIVEN) for each in (UPDATES["sr1", "direct"], DIRECTION["direct"], INVERSE)),
        formula("r[k] = y[k] - B[k]*s[k]"),
        Invariant("the update", "B[k+1] == B[k] + r[k]*r[k]'/(r[k]'*s[k])", route=("B[k+1]", "r[k]")),
        Induction("symmetry", (Invariant("symmetry", "B[k]' == B[k]", route=("the update at B[k]", "B[0]")),)),
        Induction(
            "conjugacy and the secant equations",
            (shared.EARLIER_DIRECTIONS, secant, inverse, _CONJUGACY, *_ORTHOGONAL_PAIRS, residual),
        ),
        _EARLIER_STEPS,
        Invariant("secant equations in H", "H[k]*y[i] == s[i]", "i < k", route=("H[k]", inverse.name)),
        *shared.ending_by("n"),
        Invariant(
            "the last approximation",
            "B[n] == A",
            route=("the direction from the step", secant.name, "the change in the gradient", "the step"),
            on_basis=True,
        ),
        *(() if first else shared.within_krylov_space(*on_subspace)),
        *_sr1_along_cg(first),
    )


def _sr1_along_cg(first: str) -> Theory:
    image = (
        "d[k]",
        "parallel directions",
        "the length of the gradient",
        "the direction from the step",
        "secant equations for B",
        "the update at B[k]",
        "B[0]",
    )
    simplify = (
        "untouched gradients",
        "e[k]",
        "the residual in gradients",
        "y[k-1]",
        "orthogonal gradients",
        "earlier steps",
    )
    parts = (
        Invariant("the image of d", "B[k]*d[k] == -e[k]*g[k]", route=(*image, *simplify)),
        Invariant(
            "parallel directions", "d[k] == e[k]*p[k]", via="inv(B[k])*B[k]*d[k]", route=("the image of d", "p[k]")
        ),
        *_from_parallel_directions(first, "e[k]*p[k]"),
        Invariant(
            "untouched gradients",
            f"B[k]*{first}g[j] == g[j]",
            "k < j",
            route=(
                "the update at B[k]",
                "B[0]",
                "untouched gradients",
                "the residual in gradients",
                "orthogonal gradients",
            ),
        ),
    )
    return (
        Invariant(
            "the residual in gradients",
            "r[k] == g[k+1] + (alpha[k] - 1)*g[k]",
            route=("r[k]", "y[k]", "the step", "p[k]"),
        ),
        *shared.cg_direction(first),
        formula("e[0] = 1"),
        formula(f"e[k+1] = 1 + alpha[k]*g[k+1]'*{first}g[k+1]/(r[k]'*s[k])", route=("r[k]",)),
        Induction("the directions of CG", parts),
        *shared.STEP_ALONG_CG,
    )
