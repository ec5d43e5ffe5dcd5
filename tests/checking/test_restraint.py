"""Right work that a hasty reading would accuse, each beside the slip that must still be found."""

import pytest

CASES = {
    "a formula after ≈ is an approximation": r"""
        Let $f(x) = x^2 + x$.
        $f(1 + h) = (1 + h)^2 + 1 + h = 2 + 3h + h^2 \approx 2 + 3h$ @right
        $f(2 + h) = (2 + h)^2 + 2 + h = 6 - 5h + h^2$ @wrong
    """,
    "a formula may hold on one branch only": r"""
        $p(t) = \max(t - 2, 0) = 0 + 0 t$ for small steps.

        $q(t) = 1 + \sqrt{(t - 9)^2} = 10 - t$ if $t < 9$.
    """,
    "δ may be written for ∂": r"""
        $u = 3$, $v = 2$, $w = 5$.
        $\frac{\delta w}{\delta t} = \frac{\delta w}{\delta u} \frac{\delta u}{\delta t} + \frac{\delta w}{\delta v} \frac{\delta v}{\delta t} = 7$
    """,  # noqa: E501
    "σ may be a singular value": r"""
        The matrix $M = \begin{pmatrix} 4 & 0 \\ 0 & 9 \end{pmatrix}$ has the eigenvalues
        $\lambda_1 = 4$ and $\lambda_2 = 9$. @right
        From these eigenvalues, $\sigma_{\max} = 3$.
    """,
    "a second solution does not rewrite the first": r"""
        We solve $x^2 = (a + 1)^2$.
        This gives $x = a + 1$ @right
        and $x = -a - 1$.
    """,
    "a capital may be the variable": r"""
        Let $g(X) = \det X$.

        The next function is $g(x) = \operatorname{tr}(X^{-1})$.
    """,
    "a name may go back to an earlier function": r"""
        One choice is $\phi(x) = x^2/4$, with $\phi'(1) = 1/2$. @right
        Another is $\phi(x) = x^3$, with $\phi'(1) = 3$. @right
        We keep the first, so $q = |\phi'(1)| = 1/2$.
    """,
    "a new matrix ends the sequence of the old one": r"""
        $A_1 = \begin{pmatrix} 1 & 1 \\ 0 & 1 \end{pmatrix}$

        $A = \begin{pmatrix} 2 & 0 \\ 1 & 3 \end{pmatrix}$, $P = \begin{pmatrix} 0 & 1 \\ 1 & 0 \end{pmatrix}$

        $A_2 = P A_1 = \begin{pmatrix} 1 & 3 \\ 2 & 0 \end{pmatrix}$
    """,
    "a prime on the outer function may be meant for the whole": r"""
        $f(x) = x^2$, $g(x) = 3x$, $f(g(x)) = 9x^2$ @right
        $f'(g(x)) = 18x$
    """,
    "× may be a cross product": r"""
        $u = (1, 0, 0)$, $v = (0, 1, 0)$
        $w = u \times v = (0, 0, 1)$
    """,
    "three statements may run together": r"""
        $$u = \begin{pmatrix} 1 \\ 2 \end{pmatrix} \text{ } v = \begin{pmatrix} 3 \\ 4 \end{pmatrix} \text{ } w = \begin{pmatrix} 5 \\ 6 \end{pmatrix}$$
    """,  # noqa: E501
    "what is zero may lose a factor": r"""
        $0 = 2x(x - 1) - 4 = 2x^2 - 2x - 4 = (x - 2)(x + 1)$

        $p(x) = 2x(x - 1) - 4 = 2x^2 - 2x - 4 = (x - 2)(x + 1)$ @wrong
    """,
    "a gradient at the current point is no point": r"""
        Let $f(x) = x_1^4 + x_2^2$ and $x_0 = (1, 1)$. The gradient and Hessian at the current point:
        $g = (4, 2)$, $B = \begin{pmatrix} 12 & 0 \\ 0 & 2 \end{pmatrix}$ @right
    """,
    "a sum of rounded numbers is rounded too": r"""
        $u = 1/45 \approx 0.0222$ @right
        $v = 0 + 0.0222 = 0.0222$ @right
        $w = 100 \cdot 0.0222 = 2.2222$ @right
        $z = 100 \cdot 0.0222 = 2.2422$ @wrong
    """,
    "a constraint is no recipe for its first letter": r"""
        Take $x = 1$ and $s = 4$ at first.

        Maximise $z = 3 - x - s$ subject to $y = 7 - x - s$, $u = 5 - x + s$.

        Its corner is $(y, u) = (7, 5)$.
    """,
    "f⁻¹ is an inverse function": r"""
        $f(x) = x^3$, so $f(2) = 8$ @right
        and $f^{-1}(8) = 2$.
    """,
    "a prime on a bracket may be a derivative": r"""
        $y = 2 (e^{3x})' = 2 e^{3x} (3x)' = 6 e^{3x}$
    """,
    "an inverse tangent may be taken in another quadrant": r"""
        $\theta = \arctan(-1) = \frac{7\pi}{4}$

        $\theta = \arctan(-1) = \frac{\pi}{4}$ @wrong
    """,
    "a power of ten may give only a size": r"""
        $2^{40} = 10^{12}$

        $2^{40} = 10^{14}$ @wrong
    """,
    "an equation in unknowns that had values in another case": r"""
        Let $y = 0$. Then $y + 1 = 1$. @right

        Now $x = y$ and $z = 2$, so $x^2 + y^2 + z^2 = 36$.
    """,
    "a list of lines is no solution": r"""
        The region is bounded by $4 - x - y = 0$.

        The least value occurs along the line segments $x = 0$, $y = 0$.
    """,
    "a gradient under the name g is no objective": r"""
        The gradient is $g(x) = (6x_1 - x_2, 2x_2 - x_1)$ and the Hessian is
        $H(x) = \begin{pmatrix} 6 & -1 \\ -1 & 2 \end{pmatrix}$.
    """,
    "two functions are set, and then solved in turn": r"""
        Differentiate $f(x) = x^3$ and then $f(x) = \sin x$.

        First, $f'(x) = 3x^2$.

        Second, $f'(x) = \cos x$. @right
    """,
    "a gradient in no variable of the function": r"""
        $L(x, \lambda) = x^2 + \lambda x$, and $\nabla_w L(x, \lambda) = 0$.
    """,
    "dx is no product": r"""
        $(x + dx)^2 = (x + dx)(x + dx) = x^2 + 2x dx + dx^2$
    """,
    "values that differ one after another belong to another function": r"""
        $f(x, y) = x^2 + y$, so $f(1, 1) = 2$. @right

        For the next one, $f_x(x, y) = \cos x$ and $f_y(x, y) = e^y$, and $f(0, 0) = 7$.
    """,
    "the words after a value may name another point": r"""
        $f(x) = 4x - x^2$ and $f'(x) = 4 - 2x = 0 \Rightarrow x = 2$, while @right
        $f = 3$ at the ends of the interval.
    """,
    "a numbered case ends a supposition": r"""
        We solve $x^2 + y^2 = 8$. If $y = 0$, then $x^2 = 8$. @right

        In the second case $x = t$ and $y = -t$, which gives $t^2 + t^2 = 8$.
    """,
    "row operations may be joined by =": r"""
        $\begin{pmatrix} 2 & 1 & 3 \\ 4 & 1 & 5 \end{pmatrix} = \begin{pmatrix} 1 & 1/2 & 3/2 \\ 4 & 1 & 5 \end{pmatrix}$
    """,  # noqa: E501
    "two capitals may be one name": r"""
        The marginal cost is $\frac{\partial TC}{\partial q} = 1$.
    """,
    "o is no factor": r"""
        Let $f(x) = o(x^a)$ and $g(x) = o(x^b)$. Then $f(x) g(x) = o(x^{a + b})$.
    """,
    "a bound on the eigenvalues is no eigenvalue": r"""
        $H = \begin{pmatrix} 3 & 0 \\ 0 & 1 \end{pmatrix}$ has the eigenvalues $1$ and $3$. @right

        None of the eigenvalues are $< 0$.
    """,
    "a function may be taken along a curve": r"""
        $f(x, y) = x^2 + 2y^2$, and at first $t = 0$.

        On the circle, $f(x, y) = F(t) = \cos^2 t + 2 \sin^2 t = 1 + \sin^2 t$.
    """,
    "x_n may be the last entry": r"""
        Back substitution starts with $x_n = y_n$.

        $y_1 = 4$, $y_2 = 3$, so $x_2 = 3$ and
        $x_1 = 4 - 3 = 1$. @right
    """,
    "φ after the run has ended": r"""
        Newton's method on $f(x) = x^2$ from $x_0 = 1$ gives $x_1 = 0$ and $x_2 = 0$. @right

        $\phi(t) = 3t + 1$
    """,
    "a matrix may pass its name to an equivalent one": r"""
        $H = \begin{pmatrix} 1 & 3 \\ 3 & 1 \end{pmatrix}$, $u = (1, 0)$, and $u^T H u = 1$. @right

        $H \sim \begin{pmatrix} 0 & 2 \\ 2 & 0 \end{pmatrix}$, $v = (1, 1)$, so $v^T H v = 2 + 2 = 4$.
    """,
    "‖1‖ may be the norm of a function": r"""
        On this interval $\|1\|^2 = 6$.
    """,
    "a word after a number may be its unit": r"""
        That takes $2000 \cdot 1500 = 3$ megabytes.

        The other takes $2000 \cdot 1500 = 4$ megabytes. @wrong
    """,
    "δ may be a variation": r"""
        Let $A$ be a symmetric matrix. $0 = \delta [A^{-1} A] = \delta [A^{-1}] A + A^{-1} \delta A$
    """,
    "a gradient that is set to zero may lose its 2": r"""
        $\frac{\partial}{\partial w} \|Xw - y\|^2 = X^T (Xw - y) = 0$

        $\frac{\partial}{\partial v} \|Xv - y\|^2 = 2 X^T (Xv + y) = 0$ @wrong
    """,
    "a function may be defined after another name": r"""
        $f(x, y) = x^2 + y^2$

        The area is $S = f(a, b) = \frac12 ab$.
    """,
    "a rule says nothing after many unseen steps": r"""
        One iteration is $x_{n+1} = x_n^2 - 2$.

        Another gives $x_1 = 3$, $x_2 = 7$, and at last $x_{12} = 2$.
    """,
    "the cosine of a vector is no failure": r"""
        $\cos(1, 2) = 3$
    """,
    "e may be the error": r"""
        $\|e^{(2)}\|_\infty = 0.4$
    """,
    "a primed letter is another letter": r"""
        $a_1 = y_1 = 4$ and $b_1 = y'_1 = -2$
    """,
    "a given decimal may have more digits": r"""
        $h = 0.918$

        $g = 0.918 - 0.5001 = 0.4182$

        $k = 0.918 - 0.5001 = 0.4479$ @wrong
    """,
    "a constraint is no calculation": r"""
        Before, $p = (3, 4)$.

        Now minimise $c^T p$ subject to $r = (p^T p)^{1/2} = 1$.
    """,
    "a variable may be a function of another": r"""
        $f(x, y) = x^2 + y^2$, and on the curve $R = f(x, y(x)) = x^2 + x^4$.
    """,
    "odd notation is no failure": r"""
        $x^0 = (1, 2)$, and $(\pm 1)^2$ is a square.

        $y_{k+1} = (1, 2) + y_k$, $y_0^{(1)} = 3$ and $y_{-3}^{(1)} = 3$.

        Let $A$ be symmetric and $u^T A u = 1$. Then $e^{A} u + e^{A} u = 2 e^{A} u$.
    """,
    "a prime on a number is no transpose": r"""
        $y = 3$ and $y' = 0$.
    """,
    "a row that starts with ± is a new equation": r"""
        \begin{align*}
        2 + 2 &= (x - 1)^2 \\
        \pm 2 &= x - 1
        \end{align*}
    """,
    "an angle with π in it is not in degrees": r"""
        $\arccos(\cos 4\pi) = \arccos(1) = 0$

        $\cos(\pi/3) = 0.9998$ @wrong
    """,
    "a slope that is the same for all positive x is no constant": r"""
        Take $f(x) = |x| + 3x$. To the left of zero we have $f' = 2$.
    """,
    "square brackets round a lone decimal take its whole part": r"""
        So $[5.3] = 5$.

        $2[5.3] = 10.8$ @wrong
    """,
    "beside a derivative, no prime is a transpose": r"""
        Put $G(u) = \int_0^u e^t dt$ and $k(x) = G(x^2)$.
        Then $k'(x) = G'(x^2) \cdot \frac{d}{dx}(x^2) = e^{x^2} \cdot 2x$.

        Solve $f' = 0$ for $f(x) = x$, and look at $f'' = (f')'$.
    """,
    "under a straight d, y may depend on x": r"""
        $y'' = -\frac{d}{dx}\left(\frac{x}{y}\right) = -\frac{y - x y'}{y^2} = -\frac{y - x(-\frac{x}{y})}{y^2}$

        $\frac{d}{dx}(x^3 + 3x) = 3x^2 - 3 = 3(x^2 - 1)$ @wrong
    """,
    "a derivative that is given by its own function is an equation": r"""
        \textbf{Example:} $\frac{dy}{dx} = 2xy, y(0) = 1$. $\Rightarrow y = e^{x^2}$
        \textbf{Example:} $\frac{dy}{dx} = y(3 - y)$: $y = 0$ (repels), $y = 3$ (attracts).
    """,
    "a function of an unknown is an equation, whatever value the letter had": r"""
        - For the first pair, $\cos(\theta) = \frac{0}{2 \cdot 3} = 0$. Thus $\theta = \frac{\pi}{2}$.
        - For the second, $\cos(\theta) = \frac{4}{\sqrt{5} \cdot \sqrt{5}} = \frac{4}{5}$.
    """,
    "an estimate need not be an eigenvalue yet": r"""
        $A = \begin{bmatrix} 5 & 2 \\ 2 & 2 \end{bmatrix}$

        The first estimate of the eigenvalue is $\lambda \approx 7$.

        The eigenvalues are $\lambda_1 = 6$ and

        $\lambda_2 = -1$ @wrong
    """,
    "one branch does not replace a function in cases": r"""
        $f(x) = \begin{cases} x^3, & x < 0, \\ x - 2, & x \ge 0. \end{cases}$

        When $x < 0$, $f(x) = x^3 < 0$. The joint $x = 0$ belongs to the other piece, so $f(0) = -2 \le 0$.
    """,
    "a constant function ends one from another section": r"""
        # Products

        $f(x) = x$ and $g(x) = e^x$, with $f'(x) = 1$ and $g'(x) = e^x$.

        # Quotients

        Take $g(x) = x$ with $f(x) = 1$, so that $f/g = 1/x$. The proof uses $g(x) g(x) = [g(x)]^2$.
    """,
    "a whole part may hold a fraction": r"""
        $\left\lbrack \frac{7}{3} \right\rbrack = 2$

        $\left[ \frac{7}{3} \right] = 4$ @wrong
    """,
    "a count may be rounded up to one": r"""
        We need $\frac{2}{3} = 0.667 \approx 1$ lorry.
    """,
    "digits in brackets may be a permutation": r"""
        $(123)(12) = (13)$

        $(12)(13) = 166$ @wrong
    """,
    "working may round a function's value to few digits": r"""
        $\frac{4 \log(10)}{-\log(0.999)} = \frac{4 \times 2.303}{0.001}$

        $\frac{4 \log(10)}{-\log(0.999)} = \frac{4 \times 2.303}{0.01}$ @wrong
    """,
    "a primed heading is another letter": r"""
        | $k$ | $x_k$ | $F(x_k)$ | $x_k^{\prime}$ |
        |---|---|---|---|
        | 1 | 1 | 90 | 5 |
        | 2 | 6 | 80 | 3 |
        | 3 | 3 | 60 | 6 |
    """,
    "a point that is named ends the values of its coordinates": r"""
        $f(x, y) = x^3 + y^3 - 3xy$ has $f_x = 3x^2 - 3y$. One critical point has $x = 1$ and $y = 1$.

        The discriminant is $D = 36xy - 9$. At $(0, 0)$: $D = -9$.

        At $(1, 1)$: $D = 36 - 9 = 27$.
    """,
    "what held in its own section is not borne out in the next": r"""
        # Divided differences

        $f(x) = x^5$, so $f(1) = 1$, $f(2) = 32$ and $f'(2) = 80$.

        # Interpolation

        Some function has $f(3) = 486$.
    """,
    "one agreement does not bear out a guess against a stray number": r"""
        The nodes end at $x_1 = 2$.

        Between them we have $u(x) = \sqrt[3]{2x}$, which grows. So its largest value is $u(x) = \sqrt[3]{4}$,
        and its least is $u(x) = \sqrt[3]{2}$.
    """,
    "a sign after braces speaks of all their rows": r"""
        $\min \left\{ \begin{array}{l} 3 + 4 = 7 \\ 5 + 6 = 11 \end{array} \right\} = 7$ @right

        $\min \left\{ \begin{array}{l} 3 + 4 = 7 \\ 5 + 6 = 12 \end{array} \right\} = 7$ @wrong
    """,
    "coefficients that were given may be rounded": r"""
        The fit gives $a = 0.0002$ and $b = 0.0030$, so $N = \frac{1}{0.0002 + \frac{0.0030}{50}} = 4114$.

        With $t = 1.66666667$, $40 - 12(1.66666667) = 20$.

        And $40 - 12(1.66666667) = 22$. @wrong
    """,
    "a machine loses what is below its epsilon": r"""
        $1 + 2^{-54} = 1$

        $1 + 2^{-4} = 1$ @wrong
    """,
    "near a modulus, = may be a congruence": r"""
        $14 \cdot 2 \equiv 2 \cdot 2 \equiv 1 \pmod 3$

        $\frac{1}{2} + \frac{1}{3} = \frac{2}{5}$ @wrong
    """,
    "a number may count ten thousands": r"""
        共 $30 \times 1001 \times 1001 \approx 3000$ 万次。
    """,
    "an assignment is no identity": r"""
        $G = Q^T Q$
        $Hold = (G + I)^{-1} Q^T Y$
        $H = Hold - \mu$
        $\mu = \mu + H - Hold$

        Let $B$ be symmetric and $B_{\mathrm{new}} = B + \frac{r r^T}{r^T s}$. Then

        $B_{\mathrm{new}}^T = \left(B - \frac{r r^T}{r^T s}\right)^T = B - \frac{r r^T}{r^T s}$ @wrong
    """,
    "a rule does not give the term that it starts from": r"""
        Let $\omega_k = \omega_0 + 2k\pi$. It is fastest at $\omega_0 = \pi$.

        For $\omega_0 = 7\pi/8$, $2\pi/\omega_0 = 16/7$.
    """,
    "a norm may have doubled backslashes": r"""
        $$g(y) = f(x) + \nabla f(x)^T (y - x) + \frac{1}{2t} \\|y - x\\|_2^2$$

        It is easy to minimise, since $\nabla g(y) = \nabla f(x) + \frac{1}{t}(y - x)$. @right
    """,
    "equations end with their case": r"""
        ### Corner A

        $R_1 \to 2x_1 + 6x_2 + s_1 = 18$

        $R_1 \to 2(0) + 6(0) + s_1 = 18$

        $R_1 \to s_1 = 18$

        $R_2 \to 3x_1 + 5x_2 + s_2 = 29$

        $R_2 \to 3(0) + 5(0) + s_2 = 29$

        $R_2 \to s_2 = 29$

        ### Corner B

        $x_1, s_1 = 0$

        $R_1 \to 2x_1 + 6x_2 + s_1 = 18$

        $R_1 \to 2(0) + 6x_2 + (0) = 18$

        $R_1 \to x_2 = \frac{18}{6} = 3$

        $R_2 \to 3x_1 + 5x_2 + s_2 = 29$

        $R_2 \to 3(0) + 5(3) + s_2 = 29$

        $R_2 \to s_2 = 14$
    """,
    "a letter may touch a function's name": r"""
        $f(x) = xlog(x)$

        $f'(x) = log(x) + 1$ @right
    """,
    "a chain that is assumed is no identity": r"""
        If we assume $x_1 = x_2 = -x_2$, both vanish.
    """,
    "an equation whose root is sought is a new one": r"""
        We iterate on

        $$x(1 + \frac{1}{1 + x}) - 4 = 0$$

        Then we find the root of

        $$x(1 + \frac{7}{1 + x}) - 4 = 0$$
    """,
    "an initial condition is not worked out": r"""
        $0 = \ln(1) + c \Rightarrow c = 0$

        $y(x) = x^2 + c x + 2$, so $y(0) = 2$ and $y(3) = 11$ and $y(2) = 6$.

        Now take the initial condition $y(1) = \frac{5}{3}$.
    """,
    "a row may be an aside within a chain": r"""
        The step satisfies $p^T B p = -g^T p$. So
        \begin{align*}
        f(x) - m(p) &= f(x) - \left(f(x) + g^T p + \frac{1}{2} p^T B p\right) \\
        & p^T B p = -g^T p \\
        &= p^T B p - \frac{1}{2} p^T B p \\
        &= \frac{1}{2} \lambda^2
        \end{align*}
    """,
    "alternatives do not hold at once": r"""
        So $x = y, \mu = 0$ or $x = -y, \nu = 0$.

        We get $\mu = 0$ or $x = -4$.
    """,
    "a letter with a general formula is not free": r"""
        $S(x) = \frac{(x - x_i)^2 (h_i + 2(x_{i+1} - x))}{h_i^3}$, where $h_i = x_{i+1} - x_i$.

        $S''(x) = \frac{6(x_i + x_{i+1} - 2x)}{h_i^3}$

        $S(x_{i+1}) = \frac{(x_{i+1} - x_i)^2}{h_i^2}$
    """,
    "a candidate far below its equations does not claim to solve them": r"""
        Find the extrema of $f(x) = x^3 - 6x^2$ on $[-1, 5]$.

        $f'(x) = 3x^2 - 12x = 3x(x - 4)$

        $f'(x) = 0$ when $x = 0$ or $x = 4$

        The values are $f(0) = 0$, $f(4) = 64 - 96 = -32$, $f(-1) = -1 - 6 = -7$ and $f(5) = 125 - 150 = -25$.

        | $x = -1$ | an end | $-7$ |
        |---|---|---|
        | $x = 0$ | inside | $0$ |
        | $x = 4$ | inside | $-32$ |
        | $x = 5$ | an end | $-25$ |
    """,
}


@pytest.mark.parametrize("text", CASES.values(), ids=CASES)
def test_right_work_stands(marked, text):
    assert all("failed" not in finding.reason for finding in marked(text).findings)


def test_a_function_from_far_above_is_not_borne_out_by_one_chance_agreement(marked):
    between = "\n\n".join(f"$a_{{{count}}} = {count}$" for count in range(30))
    marked(f"# One\n\n$f(z) = z^2$\n\n{between}\n\n# Two\n\n$f(0) = 0 + 0$ @right\n\n$f(3) = 5$")


def test_a_function_ends_with_its_solution(marked):
    first = r"\begin{solution} Here $f = x + y$ has no maximum. \end{solution}"
    second = r"\begin{solution} Along one axis $f(0, h) = h^3$, so $f_y(0, 0) = 0$ and $f(0, 0) = 0$. \end{solution}"
    marked(f"{first}\n\n{second}", "key.tex")
