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
