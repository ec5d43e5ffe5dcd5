"""The Gauss–Newton method for f = ½‖r‖²: Newton's method with JᵀJ in place of the Hessian."""

from collections.abc import Iterator

from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.methods.directions.descent import ensure_descent, search_and_move
from exactopt.methods.directions.newton import NEWTONS_METHOD, newton
from exactopt.methods.formulas import Formula
from exactopt.methods.point import INVERSE
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work
from exactopt.problems.least_squares import residuals_of
from exactopt.problems.problem import Builder

RESIDUALS, JACOBIAN = Formula("r[k]", "the vector of residuals"), Formula("J[k]", "the Jacobian")
NORMAL_MATRIX = Formula(
    "B[k] = J[k]'*J[k]",
    "the matrix of the normal equations",
    mistakes={"JJᵀ in place of JᵀJ": "J[k]*J[k]'", "the whole Hessian": "∇²f(x[k])"},
)
GAUSS_NEWTON_STEP = Formula(
    "p[k] = -inv(B[k])*(J[k]'*r[k])",
    "the direction",
    mistakes={
        "leaving out the minus sign": "inv(B[k])*J[k]'*r[k]",
        "the matrix in place of its inverse": "-B[k]*J[k]'*r[k]",
        "J in place of its transpose": "-inv(B[k])*J[k]*r[k]",
        "the whole Hessian": "-inv(∇²f(x[k]))*g[k]",
    },
    failure="the columns of the Jacobian are linearly dependent",
)


def gauss_newton(work: Work) -> Iterator[None]:
    if (residuals := residuals_of(work.problem.objective)) is None:
        # A claim's quadratic stands for any linear residuals. Their JᵀJ is its Hessian, and Jᵀr its gradient.
        yield from newton(work)
        return
    work.rules |= {"H": INVERSE}
    while True:
        yield
        x = work.value("x", work.k)
        work.give(RESIDUALS, residuals.at(x))
        work.give(JACOBIAN, residuals.jacobian(x))
        work.let(NORMAL_MATRIX)
        work.let(GAUSS_NEWTON_STEP)
        ensure_descent(work)
        search_and_move(work)


def _prepare(builder: Builder) -> None:
    if residuals_of(builder.objective) is None:
        raise builder.error("method", "gauss-newton needs residuals, or an f that is written as a sum of squares")


GAUSS_NEWTON = Method(
    name="gauss-newton",
    title="the Gauss–Newton method",
    aliases=("gauss–newton",),
    steps=gauss_newton,
    features=(Feature.LINE_SEARCH, Feature.NEWTON_STEP, Feature.LEAST_SQUARES, Feature.VARIES),
    defaults={"line_search": "unit"},
    prepare=_prepare,
    quantities={"r": COLUMN, "J": MATRIX, "B": MATRIX, "H": MATRIX},
    idea="Each direction minimises the length of the linearised residuals $r[k] + J[k]*p$.",
    cue=r"gau(?:ss|ß).{1,3}newton|гаусса.{1,3}ньютона|高斯.?牛[顿頓]",
    recurrence=NEWTONS_METHOD.recurrence,
)
