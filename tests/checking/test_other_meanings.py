"""Notation that parses as a calculation and may mean something else, beside the slips that must still be found."""

import pytest

CASES = {
    "a prime on a function is a derivative": r"""
        Let $W(x) = x^3$. Then $\frac{W'}{W} = \frac{3}{x}$ and $\frac{W'(x)}{W(x)} = \frac{3}{x}$.
        The curve $\gamma(t) = (2\cos t, 2\sin t)$ has $\|\gamma'(t)\| = \sqrt{(2 \sin t)^2 + (2 \cos t)^2} = 2$.
        $(u^2 + v^2)' = (1)' = 0$
        $(\frac{\cos x}{\sin x})' = \frac{(\cos x)' \sin x - \cos x (\sin x)'}{\sin^2 x} = -\frac{1}{\sin^2 x}$
    """,
    "a prime on a matrix is a transpose": r"""
        $A = \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}$, $b = \begin{pmatrix} 1 \\ 1 \end{pmatrix}$
        $A' b = \begin{pmatrix} 4 \\ -6 \end{pmatrix}$ @wrong
    """,
    "an approximation has a value of its own": r"""
        $\cos 1 \approx p_2(1) = \frac12$
        $\sin 1 \approx 1 - \frac{1}{6} + \frac{1}{120} = 0.84167$ @right
        $\sin 1 \approx 1 - \frac{1}{6} = 0.9333$ @wrong
    """,
    "an iteration ends at an estimate": r"""
        After two iterations we have $\sqrt{7} \approx 2.6667$.

        The side is $\sqrt{7} \approx 2.6667$. @wrong
    """,
    "a lone e, π or I is a name": r"""
        The error is $e \approx 0.3$. The projection has $\|\pi\| = 1$. With no forcing, $\beta = I = 0$.
    """,
    "a number may be a label": r"""
        The value at node $4 = 200 \times 0.3 + 100 \times 0.7 = 130$. @right
        The value at node $5 = 200 \times 0.4 + 100 \times 0.6 = 150$. @wrong
    """,
    "numerals may be binary": r"""
        $1011 + 110 = 10001$
        $1.011 \cdot 2^2 = 10.11 \cdot 2^1$
        $1.1 \times 2^1 = 3$
        $1010 + 120 = 1101$ @wrong
        $1.1 \times 0.1 = 1.1$ @wrong
    """,
    "a count is rounded": r"""
        A page holds $n = \frac{2048}{12} = 170$ entries.
        So $m = \frac{2048}{12} = 160$ entries. @wrong
    """,
    "a brace may give a part its value": r"""
        $u^{n+1} = u^n + h \underbrace{\mu}_{=0} u^n = u^n$
        $s = v_0^{n+1} = v_0^n = t$
    """,
    "a formula may hold on one side of zero": r"""
        Let $f(x) = x^2$ on the right. We find $f'(x) = 2x$ for $x > 0$, and $f'(x) = -2x$ for $x < 0$.
    """,
    "what would be so is not": r"""
        Let $p(x) = 1 - x^2$, with $p(2) = -3$. @right
        If it matched the cosine, we would have $p(1) = \cos(1)$.
    """,
    "a label is its own inverse": r"""
        From $y_s(w^T x_s + b) = 1$ we get
        $$b = y_s - w^T x_s = y_s - \sum_i \alpha_i y_i x_i^T x_s$$
    """,
    "an operator of several letters is no factor": r"""
        $E = \text{fl}\left(\frac{x - y}{x}\right) = \text{fl}(\text{fl}(x - y) / x)$
    """,
    "D may take a derivative": r"""
        $D(\|Ax\|) = D(\sqrt{(Ax)^T (Ax)}) = \frac{1}{2 \sqrt{(Ax)^T (Ax)}} D((Ax)^T (Ax))$

        Let $q(x) = \frac12 r(x)^T r(x)$. Then $D q(x) = r(x)^T D r(x)$.
    """,
    "polynomials may be congruent": r"""
        Modulo 5, $x^2 + 19 = x^2 - 1 = (x + 1)(x - 1)$.
    """,
    "beside a power of e, 3e-1 is a difference": r"""
        $1 - \frac{e^0}{3e-1} = 1 - \frac{1}{3e-1} = \frac{3e-2}{3e-1}$
    """,
    "a column times a row may be meant as an inner product": r"""
        $\begin{bmatrix} 3 \\ 6 \end{bmatrix} \cdot \begin{bmatrix} 2 & -1 \end{bmatrix} = 6 - 6 = 0$
    """,
    "± before a letter makes an equation": r"""
        At $x = 0$ nothing happens. We solve $x^2 - y^2 = 0$, $x^2 + y^2 = 8$, which gives $y = \pm x$.
    """,
    "× may be a cross product": r"""
        $a = (1, 2, 0)$, $b = (0, 1, 1)$, $a \cdot b = 2$ @right
        $|a \times b| = \sqrt{2^2 + (-1)^2 + 1^2} = \sqrt{6}$
    """,
    "a colon parts a point from the value there": r"""
        At $x = 0.25$: $\approx 1.1302$
    """,
    "a pole is no root": r"""
        The equation $\tan x = 1$ gives $x = \pi/4$; and $x = \pi/2$ is no crossing. @right
    """,
    "a contradiction is named in Chinese": r"""
        若 $x = y = 0$，则 $0 + 0 = 2$ 矛盾。
    """,
    "3,3 is not 3 twice": r"""
        Il rapporto è $\frac{33}{10} = 3,3$.
    """,
    "a constraint is solved with a root": r"""
        Maximise $xyz$ subject to
        $$\frac{x^2}{p^2} + \frac{y^2}{q^2} + \frac{z^2}{r^2} = 1.$$
        Solving for $z$ in the constraint we have
        $$z = r \sqrt{1 - \frac{x^2}{p^2} - \frac{y^2}{q^2}}.$$
    """,
    "working that is a little coarse is no slip if the result is right": r"""
        $a = 30 - (0.031470)(0.41667) = 30 - 0.013120 = 29.9869$ @right
    """,
}


@pytest.mark.parametrize("text", CASES.values(), ids=CASES)
def test_only_the_slips_are_accused(marked, text):
    marked(text)


def test_a_difference_quotient_should_be_its_own_value_and_not_the_derivative(marked):
    report = marked(r"""
        Let $f(x) = x^3$.
        $f'(1) \approx \frac{f(2) - f(1)}{1} = \frac{8 - 1}{1} = 9$ @wrong
    """)
    assert [each.expected for each in report.findings if each.verdict == "wrong"] == ["7"]
