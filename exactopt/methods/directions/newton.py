"""Newton's method."""

from collections.abc import Iterator

from exactopt.algebra.shapes import MATRIX
from exactopt.methods.directions.descent import ensure_descent, search_and_move
from exactopt.methods.formulas import Formula
from exactopt.methods.point import HESSIAN, INVERSE
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work

NEWTON = Formula(
    "p[k] = -inv(B[k])*g[k]",
    "the direction",
    equivalents=("-H[k]*g[k]",),
    mistakes={
        "leaving out the minus sign": "inv(B[k])*g[k]",
        "the matrix in place of its inverse": "-B[k]*g[k]",
        "leaving out the determinant": "-det(B[k])*inv(B[k])*g[k]",
        "the previous gradient (a stale gradient)": "-inv(B[k])*g[k-1]",
        "the previous matrix": "-inv(B[k-1])*g[k]",
    },
    failure="the Hessian is singular",
)


def newton(work: Work) -> Iterator[None]:
    work.rules |= {"B": HESSIAN, "H": INVERSE}
    while True:
        yield
        work.let(HESSIAN)
        work.let(NEWTON)
        ensure_descent(work)
        search_and_move(work)


NEWTONS_METHOD = Method(
    name="newton",
    title="Newton's method",
    steps=newton,
    features=(Feature.LINE_SEARCH, Feature.NEWTON_STEP, Feature.FINDS_ROOTS, Feature.USUAL),
    defaults={"line_search": "unit"},
    quantities={"B": MATRIX, "H": MATRIX},
    idea="Each direction leads to the stationary point of the second-order Taylor model of $f$.",
    cue=r"newton|ньютон|牛[顿頓]|ニュートン|뉴턴",
    recurrence=lambda _: (HESSIAN, INVERSE, NEWTON),
)
