"""Teaches `pickle` the FLINT types that values are made of. Nothing is rounded, whatever the working precision."""

import copyreg

from flint import arb, arb_mat, fmpz_mat


def _ball(middle: tuple[int, int], radius: tuple[int, int]) -> arb:
    # FLINT rounds a given radius up by one unit in its thirty bits, so it is given a little less.
    mantissa, exponent = radius
    return arb(middle, ((mantissa << 64) - 1, exponent - 64)) if mantissa else arb(middle)


def _ball_parts(ball: arb) -> tuple[object, ...]:
    if not ball.is_finite():
        return arb, ("nan",)
    return _ball, tuple(tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))


def register() -> None:
    copyreg.pickle(arb, _ball_parts)  # type: ignore[arg-type]
    copyreg.pickle(arb_mat, lambda table: (arb_mat, (table.nrows(), table.ncols(), table.entries())))
    copyreg.pickle(fmpz_mat, lambda table: (fmpz_mat, (table.nrows(), table.ncols(), list(map(int, table.entries())))))
