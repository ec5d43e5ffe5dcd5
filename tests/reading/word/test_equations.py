"""An equation reads as the LaTeX that looks like it, or is left unread."""

import pytest
from word_files import box, equation, paragraph, signs


def e(*parts):
    return box("e", *parts)


def fraction(top, bottom, **settings):
    return box("f", box("num", top), box("den", bottom), **settings)


def power(base, exponent):
    return box("sSup", e(base), box("sup", exponent))


def matrix(*rows):
    return box("m", *(box("mr", *map(e, row)) for row in rows))


def array(*lines):
    return box("eqArr", *map(e, lines))


def square(*parts):
    return box("d", e(*parts), begChr="[", endChr="]")


SAME = {
    r"\frac{1+a}{2}": [fraction("1+a", "2")],
    r"\frac{1}{2a}": [fraction("1", "2a", type="lin")],
    r"x_1^2": [box("sSubSup", e("x"), box("sub", "1"), box("sup", "2"))],
    r"12.5": ["1", "2.", "5"],
    r"2 \cdot 10^{-3}": ["2⋅1", power("0", "-3")],
    r"(1+a)^2": ["(1+a", power(")", "2")],
    r"3 - a^2": ["3", power("-a", "2")],
    r"\sqrt{2} + \sqrt[3]{a}": [box("rad", box("deg"), e("2"), degHide="1"), "+", box("rad", box("deg", "3"), e("a"))],
    r"\|a\| + |b|": [box("d", e("a"), begChr="‖", endChr="‖"), "+", box("d", e("b"), begChr="|", endChr="|")],
    r"(1, 2)": [box("d", e("1"), e("2"), sepChr=",")],
    r"[1, -2]": [square("1  -2")],
    r"1 - 2": ["1 − 2"],
    r"\begin{bmatrix}1&2\\3&4\end{bmatrix}": [square(matrix("12", "34"))],
    r"\begin{bmatrix}1\\-2\end{bmatrix}": [square(array("1", "-2"))],
    r"\begin{pmatrix}1\\2\end{pmatrix}": [box("d", e(fraction("1", "2", type="noBar")))],
    r"\begin{bmatrix}1&2&5\\3&4&6\end{bmatrix}": [square(matrix([matrix("12", "34"), array("5", "6")]))],
    r"\begin{vmatrix}1&2\\3&4\end{vmatrix}": [box("d", e(matrix("12", "34")), begChr="|", endChr="|")],
    r"\hat a + \bar b + \vec c": [
        box("acc", e("a")),
        "+",
        box("bar", e("b"), pos="top"),
        "+",
        box("acc", e("c"), chr="⃗"),
    ],
    r"\sin^2 a": [box("func", box("fName", power("sin", "2")), e("a"))],
    r"\sum_{i=1}^3 i": [box("nary", box("sub", "i=1"), box("sup", "3"), e("i"), chr="∑")],
    r"1 + 2": [box("limLow", e(box("groupChr", e("1+2"))), box("lim", "3"))],
    r"7": [box("borderBox", e("7")), box("phant", e("0"), show="0"), signs("1", look="<w:vanish/>")],
    r"\mathbf a + \alpha b": [signs("a", '<m:sty m:val="bi"/>'), "+𝛼𝑏"],
    r"35": ["3", f"<w:del>{signs('4')}</w:del>", "<m:r><w:del><m:t>9</m:t></w:del><w:ins><m:t>5</m:t></w:ins></m:r>"],
    r"a^2": ["a", signs("2", look='<w:vertAlign w:val="superscript"/>')],
    r"1 \text{ and } z = 2": ["1", signs(" and ", "<m:nor/>"), "z=2"],
    r"1 \text{ where } z = 2": ["1 where z=2"],
    r"\begin{cases}1 & a>0\\2 & a\le0\end{cases}": [box("d", e(array("1&a>0", "2&a≤0")), begChr="{", endChr="")],
}


@pytest.mark.parametrize("latex", SAME)
def test_an_equation_reads_as_its_latex(word, read, latex):
    found = word(paragraph(equation("y=", *SAME[latex])))
    assert found == read(f"$y = {latex}$")
    assert "?" not in "".join(found) or "cases" in latex


@pytest.mark.parametrize(
    "part",
    [
        power("1+a", "2"),
        power("-2", "2"),
        power("1/2", "2"),
        fraction("1+a", "2", type="lin"),
        square(array("1  -2", "3  -4")),
        square(matrix([array("1", "2"), "3"])),
        array("1+2", "+3"),
        box("sPre", box("sub", "1"), box("sup", "2"), e("a")),
        box("acc", e("a"), chr="̌"),
        box("borderBox", e("2"), strikeBLTR="1"),
        box("novelty", e("2")),
        signs("3", look="<w:strike/>") + signs("4"),
        signs("3") + "<m:r><w:drawing/></m:r>",
        signs("\\frac12"),
    ],
)
def test_a_doubt_costs_its_side_alone(word, part):
    assert word(paragraph(equation("y=", part, "=5"))) == ["y = ? = 5"]


def test_rows_continue_a_chain_and_lose_their_numbers(word):
    assert word(paragraph(equation(array("y&=1+2#(1)", "&=3", "z&=4")))) == ["y = 1 + 2 = 3", "z = 4"]
    rows = equation("y=1+2", "<m:r><w:br/></m:r>") + equation("=3")
    assert word(paragraph(f"<m:oMathPara>{rows}</m:oMathPara>")) == ["y = 1 + 2 = 3"]


def test_an_equation_that_is_struck_out_is_skipped(word):
    assert word(paragraph(equation(signs("y=1", look="<w:strike/>")), " ", equation("y=2"))) == ["y = 2"]
