from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from exactopt.arithmetic.scalars import ELEMENTARY, compare, decimal_text, precision, scalar_power, to_rational
from exactopt.arithmetic.symbolic import scalar_to_sympy
from exactopt.errors import LimitError, Undefined


@pytest.mark.parametrize("name", ELEMENTARY)
def test_functions_agree_with_mpmath(name):
    with precision(60), mpmath.workdps(80):
        text = decimal_text(ELEMENTARY[name](fmpq(3, 7)), 50)
        assert abs(mpmath.mpf(text) / getattr(mpmath, name)(mpmath.mpf(3) / 7) - 1) < 1e-49


@pytest.mark.parametrize(
    ("name", "at", "cause"),
    [
        ("log", 0, "domain"),
        ("log", -1, "domain"),
        ("asin", 2, "domain"),
        ("sqrt", -1, "negative"),
        ("exp", 10**12, "limit"),
        ("sin", 10**200, "limit"),
    ],
)
def test_a_function_without_a_value_says_why(name, at, cause):
    with precision(50), pytest.raises(Undefined, match=cause):
        ELEMENTARY[name](fmpq(at))


def test_an_exponential_too_small_to_hold_is_zero_within_a_bound():
    assert decimal_text(ELEMENTARY["exp"](fmpq(-(10**30))), 10).startswith("0.0e-")


def test_odd_roots_of_negative_numbers_are_real():
    assert [scalar_power(fmpq(-8), fmpq(top, 3)) for top in (1, 2, -1)] == [-2, 4, fmpq(-1, 2)]


@pytest.mark.parametrize(("base", "exponent"), [(2, 10**6), (10**100, 10**4)])
def test_huge_powers_are_refused(base, exponent):
    with pytest.raises(LimitError, match="limit"):
        scalar_power(fmpq(base), fmpq(exponent))


@given(st.integers(-(10**30), 10**30), st.integers(0, 10**12), st.integers(-60, 30), st.integers(1, 40))
def test_every_point_of_a_ball_is_within_the_last_printed_place(middle, radius, exponent, digits):
    with precision(100):
        text = decimal_text(arb(middle, radius) * arb(10) ** exponent, digits)
    printed = Decimal(text)
    assert "." in text
    assert len(printed.as_tuple().digits) <= digits
    for end in (middle - radius, middle + radius):
        assert abs(Fraction(printed) - end * Fraction(10) ** exponent) <= Fraction(10) ** printed.as_tuple().exponent


def test_a_ball_with_no_sure_digit_does_not_print_as_plain_zero():
    assert decimal_text(arb("0.3 +/- 0.5"), 10) == "0.0e1"
    assert decimal_text(arb(0), 10) == "0.0"


def test_rounding_noise_does_not_decide_a_comparison():
    with precision(50):
        nearly_two = (arb(2).sqrt().mid() ** 2).mid()
        assert compare(nearly_two, fmpq(2)) == 0
        assert compare(nearly_two + arb(10) ** -45, fmpq(2)) == 1


def test_precision_is_restored_after_an_error():
    before = ctx.prec
    with pytest.raises(Undefined), precision(500):
        ELEMENTARY["log"](fmpq(0))
    assert ctx.prec == before


def test_very_long_and_very_small_numbers_reach_sympy():
    with precision(5000):
        long, small = scalar_to_sympy(-arb.pi(), 5000), scalar_to_sympy(arb(-(10**8)).exp(), 20)
    with mpmath.workdps(5010):
        assert abs(mpmath.mpf(long) + mpmath.pi) < mpmath.mpf(10) ** -4998
        assert abs(mpmath.mpf(small) / mpmath.exp(-(10**8)) - 1) < 1e-18


@pytest.mark.parametrize("exponent", [10**12, -(10**12)])
def test_a_diverging_value_is_not_written_out_as_a_rational(exponent):
    with pytest.raises(LimitError, match="digits"):
        to_rational(arb(3) * arb(2) ** exponent)
