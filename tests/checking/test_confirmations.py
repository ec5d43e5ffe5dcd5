"""A value is confirmed only where another value would not have been."""

import pytest

from exactopt.checking.documents import check_document
from exactopt.reading import parse_document

IDLE = {
    "two lines meet at the origin": "We have $y = 2x$ and $y = 3x$. Hence\n$$y = 7x$$",
    "one case of several is the origin": "We solve $xy = 0$ and $y = 2x + xz$. Hence\n$$y = 7x$$",
    "an old zero": "Let $y = |x|$, which has a corner at $x = 0$. Another curve is\n$$y = 7x^3$$",
}


@pytest.mark.parametrize("text", IDLE.values(), ids=IDLE)
def test_what_holds_with_any_coefficient_is_not_confirmed(text):
    findings = check_document(parse_document(text, "homework.md")).findings
    assert [each.verdict for each in findings if each.place.line == 2 and each.verdict != "unchecked"] == []


def test_a_step_is_confirmed_though_an_unknown_turns_out_to_be_zero(marked):
    marked("""
        We solve $x + y = 2$ and $2x + y = 2$. Adding them gives
        $$3x + 2y = 4$$ @right
    """)


def test_a_step_length_is_not_excused_by_a_later_run_that_has_ended(marked):
    marked(r"""
        CG for $A = \begin{pmatrix}2&1\\1&2\end{pmatrix}$, $b = (3,0)$, $x_0 = (0,0)$.
        $r_0 = (3,0)$, $\alpha_0 = 1/2$, $x_1 = (3/2,0)$, $r_1 = (0,-3/2)$, $\beta_0 = 1/4$, $p_1 = (3/4,-3/2)$, @right
        $\alpha_1 = 5/3$. @unchecked
        For the right-hand side $(1,1)$, one step is enough: $r_0 = (1,1)$, $\alpha_0 = 1/3$, $r_1 = (0,0)$.
    """)
