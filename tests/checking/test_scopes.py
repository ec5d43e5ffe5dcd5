"""A premise is trusted only as far as the text keeps to its subject."""

import pytest

CASES = {
    "each item of an answer key has a function of its own": r"""
        Differentiate $f(x,y) = F[x, y; ?]$.

        1. $f_x(x,y) = 2xy$ and $f_y(x,y) = x^2$, so $f_x(1,3) = 6$ and $f_y(1,3) = 1$. @right
        2. $f_x(x,y) = \cos x$ and $f_y(x,y) = 3y^2 + 1$.
    """,
    "so has an item that is numbered in plain text": r"""
        (a) Let $f(x) = x^3 + x$. Then $f'(x) = 3x^2 + 1$ and $f''(x) = 6x$. @right

        (b) The graph shows that $f'(2) = -7$.
    """,
    "a number may be escaped in Markdown": r"""
        4\. Let $f(x) = x^3 + x$. Then $f'(x) = 3x^2 + 1$ and $f'(1) = 4$. @right

        5\. $f(x) = 9$
    """,
    "what stands above a list holds in all its items": r"""
        Let $f(x) = x^3 + x$.

        1. $f(1) = 2$ and $f'(1) = 4$. @right
        2. $f(2) = 17$. @wrong
    """,
    "an item's function holds in the next where that bears it out": r"""
        1. Let $f(x) = x^3 + x$.
        2. $f(1) = 2$ and $f'(1) = 4$. @right
        3. $f(2) = 17$. @wrong
    """,
    "a telling slip needs no more than the item before": r"""
        1. Let $f(x, y) = x^3 + xy^2$.
        2. $\nabla f = (3x^2 + y^2, xy)$ @wrong
    """,
    "an unknown that was found long ago is no constant": r"""
        We solve $C + 2 = 3$, which gives $C = 1$. @right
        Now $a = 1$, $b = 2$, $c = 3$, $d = 4$, $m = 5$, $n = 6$, $p = 7$, $q = 8$, $r = 9$, $s = 10$, $t = 11$.
        $$B + C = 0 \implies B = -\frac{1}{2}$$
    """,
    "one that was just found is": r"""
        We solve $C + 2 = 3$, which gives $C = 1$. @right
        $$B + C = 0 \implies B = 1$$ @wrong
    """,
    "an inequality opens the other case": r"""
        If $x = 0$, then $\mu = 0$. If $x \neq 0$, then $y^2 = 3\mu^2 = \frac34$.
    """,
    "a setting may be given after its result": r"""
        The ratio is $r = \frac{a}{b}$. Compare

        - $r = 1$ ($a = b = 1$)
        - $r = 6$ ($a = 6$, $b = 1$)
    """,
    "data are no second spelling of the variables": r"""
        Let $L(w_1, w_2) = (w_1 x_1 + w_2 x_2 - y)^2$.
        $\frac{\partial L}{\partial w_2} = 2(w_1 x_1 + w_2 x_2 - y) x_2$ @right
        $\frac{\partial L}{\partial w_1} = 2(w_1 x_1 + w_2 x_2 + y) x_1$ @wrong
    """,
    "a capital may be the whole point": r"""
        $L(X; \lambda) = x^2 + 3y^4 + \lambda_1 (x + 2y - 3) + \lambda_2 (x - y)$
        $\frac{\partial L}{\partial x} = 2x + \lambda_1 + \lambda_2 = 0$ @right
        $\frac{\partial L}{\partial y} = 12 y^3 + 2\lambda_1 - \lambda_2 = 0$ @right
    """,
    "the equation of a fixed point defines nothing": r"""
        Simple iteration takes $x_{n+1} = \phi(x_n)$ to solve $\phi(x) = x$.

        # Chords

        | $n$ | $x_n$ |
        |---|---|
        | 0 | 1.0 |
        | 1 | 1.4142 |
        | 2 | 1.4142 |
        | 3 | 1.4142 |
        | 4 | 1.4142 |
        | 5 | 1.4142 |
    """,
    "an older rule does not stand in for one that cannot be followed": r"""
        One method is $x_{n+1} = x_n / 2$, and another is $x_{n+1} = x_n - F(x_n)$. We start at $x_0 = 8$.
        $x_1 = 4$ @right
        $x_2 = 2$ @right
        $x_3 = 1.7$
    """,
    "an arrow says what a value follows from": r"""
        $$y = 0 \implies -x = 8$$
        $$s = 0 \implies x = \frac{10}{2}$$
    """,
    "a value is no equation for the next": r"""
        Let $f(x) = \|x\|^2$. Take a hidden layer ($H = 2$ or $H = 4$).
    """,
    "a reduced matrix has other eigenvalues": r"""
        $$\begin{pmatrix} 2 & -2 \\ 1 & -1 \end{pmatrix} \implies \begin{pmatrix} 1 & -1 \\ 0 & 0 \end{pmatrix}$$
        So the eigenvalue $\lambda = 2$ has one eigenvector.
    """,
    "a table may count its start as the first row": r"""
        Let $f(x) = x^3 - 2$ and $x_0 = 1$, with $f(x_0) = -1$ and $f'(x) = 3x^2$. @right
        We use $x_{n+1} = x_n - \frac{f(x_n)}{f'(x_n)}$.

        | $k$ | $x_n$ | $x_{n+1}$ |
        |---|---|---|
        | 1 | 1 | 1.3333 |
        | 2 | 1.3333 | 1.2639 | @right
        | 3 | 1.2639 | 1.7599 | @wrong
    """,
    "a root of an equation is no iterate": r"""
        Let $f(x) = x^3 - x^2$. Gradient descent with step size $\alpha = 1/4$ starts at $x_0 = 1$.
        $x_1 = 1 - \frac14 \cdot 1 = \frac34$ @right
        $x_2 = \frac34 - \frac14 \cdot \frac{3}{16} = \frac{45}{64}$ @right

        $$3x^2 - 2x = 0 \iff x = \frac23$$ @right
    """,
    "a formula outlasts the values that were once put into it": r"""
        $x_2 = 0$, $x_3 = 7 - x_2 + x_4$, $x_4 = 0$, $x_2 = 9 + x_4 - x_3$

        $z = 10 + x_2 - 2x_4 = 10 + (9 + x_4 - x_3) - 2x_4 = 19 - x_4 - x_3$ @right
    """,
    "a function is what it is written out as": r"""
        Let $g(x) = (x^2 - 3)^2$. We solve $f(x) = g'(x) = x^3 - 3x = 0$.
        $f'(x) = 3x^2 - 3$ @right

        Let $r(x) = x^2$. The profit is $P(x) = r(x) - 1 = nx - 1 = x^2 - 1$, so $P''(x) = 2$. @right
    """,
}


@pytest.mark.parametrize("text", CASES.values(), ids=CASES)
def test_a_premise_holds_as_far_as_it_is_meant(marked, text):
    marked(text)
