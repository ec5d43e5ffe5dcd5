"""Stationary points, Lagrangians in any sign convention, KKT systems, and penalty and barrier functions."""

import pytest

import exactopt
from exactopt.cli import main

PROBLEM = "Minimise $f(x, y) = 2x^2 + y^2$ subject to $x + 3y = 19$.\n"
WORK = {
    "stationary points": r"""
        Find the critical points of $f(x, y) = x^3 - 3xy + y^3$.
        $$3x^2 - 3y = 0$$ @right
        $$3y^2 - 3x = 0$$ @right
        So $y = x^2$ @right
        and $x^4 = x$, @right
        which gives $(x, y) = (0, 0)$ @right
        and $(x, y) = (1, -1)$. @wrong
        """,
    "the first of the conditions is wrong": r"""
        Let $f(x, y) = x^2 + 3xy + 4y^2 - 7x$. We solve
        $$2x + 3y + 7 = 0$$ @wrong: should be −
        $$3x + 8y = 0$$ @right
        and find $x = -8$ @carried
        and $y = 3$. @carried
        """,
    "a wrong derivative is carried into its equation": r"""
        Let $f(t) = t^3 - 6t^2$.
        Then $f'(t) = 3t^2 - 6t$. @wrong
        Setting $f'(t) = 0$
        gives $t = 0$ @right
        or $t = 2$. @carried
        """,
    "points that are only listed": r"""
        Let $f(x, y) = x^3 - 12x + y^2 - 2y$.
        The stationary points are $(2, 1)$ @right
        and $(-2, -1)$. @wrong
        """,
    "an objective with no name": r"""
        Maximise $xy$ subject to $2x + y = 8$. The Lagrange conditions are
        $$y = 2\lambda$$ @right
        $$x = \lambda$$ @right
        so $4\lambda = 8$ @right
        and $\lambda = 2$, $x = 2$, @right
        $y = 2$. @wrong
        """,
    "the signs of the first line hold for the second": PROBLEM
    + r"""The KKT conditions are
        $$4x + \mu = 0$$ @right
        $$2y - 3\mu = 0$$ @wrong: should be +
        """,
    "a constraint is miscopied into the Lagrangian": PROBLEM
    + r"""$$L(x, y, \lambda) = 2x^2 + y^2 + \lambda(x + 3y + 19)$$ @wrong: should be −
        $$4x + \lambda = 0$$ @right
        $$2y + 3\lambda = 0$$ @right
        so $x + 3y = -19$. @carried
        """,
    "parallel gradients": PROBLEM
    + r"""With $g(x, y) = x + 3y$, we need $\nabla f = \lambda \nabla g$, so
        $$4x = \lambda$$ @right
        $$2y = 3\lambda$$ @right
        Hence $y = 6x$, @right
        $x = 1$ and $y = 6$, @right
        and $\lambda = 2$. @wrong
        """,
    "inequalities, by cases": r"""
        Minimise $f(x, y) = (x - 3)^2 + (y - 2)^2$ subject to $x + y \le 3$ and $x \ge 0$.
        The KKT conditions are
        $$2(x - 3) + \mu_1 - \mu_2 = 0$$ @right
        $$2(y - 2) + \mu_1 = 0$$ @right
        $$\mu_1 (x + y - 3) = 0$$ @right
        $$\mu_2 x = 0$$ @right

        Case 1: $\mu_1 = 0$ and $\mu_2 = 0$.
        Then $x = 3$ and $y = 2$, which is infeasible. @right

        Case 2: $\mu_2 = 0$ and $x + y = 3$.
        Then $x = 2$, $y = 1$ @right
        and $\mu_1 = 4$. @wrong
        """,
    "cases in a list, under constraints in rows": r"""
        \begin{align*}
        \text{minimize} \quad & f(x) = (x_1-2)^2 + 2(x_2-1)^2 \\
        \text{subject to} \quad & x_1 + 4x_2 \le 3 \\
        & x_1 \ge x_2
        \end{align*}
        The KKT conditions are
        $$2(x_1 - 2) + \lambda_1 + \lambda_2 = 0$$ @wrong: should be −
        $$4(x_2 - 1) + 4\lambda_1 + \lambda_2 = 0$$ @right
        - $\lambda_1 = \lambda_2 = 0$: then $x_1 = 2$, $x_2 = 1$. @right
        - $\lambda_1 = 0$, $x_1 = x_2$: then $x_1 = 4/3$. @right
        - $\lambda_2 = 0$, $x_1 + 4x_2 = 3$: then $x_1 = 5/3$. @right
        """,
    "the solution of the other case": r"""
        Maximise $f(x, y) = 3x + 4y$ subject to $x^2 + y^2 = 25$.
        $$3 = 2\lambda x$$ @right
        $$4 = 2\lambda y$$ @right
        $$x^2 + y^2 = 25$$
        So $\lambda = \pm 1/2$. @right
        If $\lambda = -1/2$, then $x = 3$. @wrong
        """,
    "a line that holds only at the origin": r"""
        Let $f(x, y) = x^4 + y^4 - 4xy$. At a critical point
        $$x^3 + y = 0$$ @wrong: should be −
        $$y^3 - x = 0$$ @right
        """,
    "a constraint is miscopied among the conditions": PROBLEM
    + r"""$$4x = \lambda$$ @right
        $$2y = 3\lambda$$ @right
        $$x + 3y = 18$$ @wrong: should be 19
        """,
    "a root of a system is no stationary point": r"""
        Let $f(x) = \begin{pmatrix} x_1^2 + x_2^2 - 2 \\ x_1 - x_2 \end{pmatrix}$.
        Then $x^* = (1, 1)$ is a root.
        """,
    "a penalty function": r"""
        Minimise $f(x) = x^2$ subject to $x - 1 = 0$.
        The penalty function is $P(x) = x^2 + \rho (x - 1)^2$. @right
        It is stationary where $2x + 2\rho(x - 1) = 0$, @right
        so $x = \frac{\rho}{1 - \rho}$. @wrong: should be +
        """,
    "a barrier function": r"""
        Minimise $f(x) = 3x$ subject to $x \ge 2$.
        Let $B(x, \mu) = 3x - \mu \log(x - 2)$. @right
        Then $3 - \frac{\mu}{x - 2} = 0$, @right
        so $x = 2 + \frac{\mu}{3}$. @right
        """,
    "a minimum on the boundary is no stationary point": r"""
        Minimise $f(x) = (x - 3)^2$ on the interval $[0, 1]$.
        The derivative is negative throughout, so $x^* = 1$.
        """,
    "an inactive constraint is left out": r"""
        Minimise $f(x, y) = x^2 + y^2$ subject to $x + y \ge 2$ and $x \le 5$.
        $$L = x^2 + y^2 - \lambda (x + y - 2) + \mu (x - 5)$$ @right
        The second is slack, so the KKT conditions are
        $$2x - \lambda = 0$$
        $$2y - \lambda = 0$$ @right
        """,
}


@pytest.mark.parametrize("text", WORK.values(), ids=WORK)
def test_work_with_stationary_points(marked, text):
    marked(text)


@pytest.mark.parametrize(
    ("lagrangian", "multiplier"),
    [
        (r"2x^2 + y^2 + \lambda(x + 3y - 19)", -4),
        (r"2x^2 + y^2 - \lambda(x + 3y - 19)", 4),
        (r"2x^2 + y^2 + \lambda(19 - x - 3y)", 4),
        (r"x^2 + \frac12 y^2 - \lambda(x + 3y - 19)", 2),
    ],
)
def test_the_multiplier_has_the_sign_of_its_lagrangian(marked, lagrangian, multiplier):
    for value, verdict in ((multiplier, "right"), (-multiplier, "wrong")):
        marked(rf"""{PROBLEM}$$L(x, y, \lambda) = {lagrangian}$$ @right
            Solving, $x^* = 1$, $y^* = 6$ @right
            and $\lambda^* = {value}$. @{verdict}""")


def test_constraints_may_be_supplied(marked):
    text = r"""
        $$4x - \lambda = 0$$ @right
        $$2y - 2\lambda = 0$$ @wrong: should be 3
        """
    marked(text, f="2x^2 + y^2", subject_to=["x + 3y = 19"])


@pytest.mark.parametrize("suffix", ["md", "tex"])
@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        ("x^2 + 3y^2 - 4x", ["x + 2y = 7", "x >= 0", "x^2 + y^2 <= 16"]),
        ("x*y", ["x^2 + 4y^2 = 8"]),
        ("(x1 - 3)^2 + (x2 - 2)^2", ["x1 + x2 <= 3", "x1 >= 0", "x2 >= 0"]),
    ],
)
def test_our_own_worked_solution_is_confirmed(tmp_path, objective, constraints, suffix):
    (problem := tmp_path / "problem.toml").write_text(f"f = {objective!r}\nsubject_to = {constraints!r}\n")
    with pytest.raises(SystemExit, match="0"):
        main(["analyse", str(problem), "-o", str(handout := tmp_path / f"handout.{suffix}")])
    findings = exactopt.check(handout).findings
    assert len(findings) > 15
    assert [(each.line, each.written) for each in findings if each.verdict not in ("correct", "rounded")] == []


def test_a_multiplier_beside_a_right_point_is_checked_with_no_star(marked):
    for value, verdict in ((-4, "right"), (7, "wrong")):
        marked(rf"""{PROBLEM}$$L(x, y, \lambda) = 2x^2 + y^2 + \lambda(x + 3y - 19)$$ @right
            Solving gives $x = 1$, $y = 6$, @right
            and $\lambda = {value}$. @{verdict}""")


def test_the_true_values_after_a_slip_are_those_of_the_case_in_hand(marked):
    report = marked(r"""
        Minimise $f(x, y) = x^2 + y^2$ subject to $x + 2y \ge 5$, with $L(x, y, \mu) = x^2 + y^2 - \mu(x + 2y - 5)$.
        The KKT conditions give $2x - \mu = 0$ and $2y - 2\mu = 0$, so that
        $$x = \frac{\mu}{2}$$ @right
        $$y = \mu$$ @right
        The constraint is active:
        $$-\frac{5\mu}{2} = 5$$ @wrong
        $$\mu = -2$$ @carried
        Hence
        $$x^* = -1$$ @carried
        $$y^* = -2$$ @carried
        $$f(x^*, y^*) = 5$$ @right
    """)
    assert [each.expected for each in report.findings if each.verdict == "carried"] == ["2", "1", "2"]
