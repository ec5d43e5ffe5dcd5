"""Momentum, L-BFGS and Gauss–Newton, which courses write in several ways."""

import pytest

import exactopt

BOWL = r"Minimise $f(x, y) = x^2 + 2y^2$ from $x_0 = (2, 1)$"
CONSTANTS = r"with step size $\alpha = 0.1$ and $\beta = 0.5$."
SHEET = {"f": "x^2 + 2y^2", "x0": [2, 1], "alphas": "1/10", "momentum": "1/2"}


@pytest.mark.parametrize(
    ("name", "second", "third", "hint"),
    [
        ("the heavy-ball method", "1.08, 0.16", "0.864, 0.096", "leaving out the momentum"),
        ("gradient descent with momentum", "1.08, 0.16", "1.124, 0.316", "subtracting the momentum"),
        ("Nesterov's accelerated gradient", "1.12, 0.24", "0.656, -0.036", "the gradient at the iterate itself"),
    ],
)
def test_a_method_named_in_prose_accuses_once_an_iterate_has_shown_its_variant(marked, name, second, third, hint):
    marked(f"""
        {BOWL} by {name}, {CONSTANTS}

        $x_1 = (1.6, 0.6)$ @right

        $x_2 = ({second})$ @right

        $x_3 = ({third})$ @wrong: {hint}
    """)


@pytest.mark.parametrize(
    ("name", "work"),
    [
        # The velocity is an average of the gradients.
        ("gradient descent with momentum", "x_1 = (1.8, 0.8); x_2 = (1.52, 0.54)"),
        # The iterates are the look-ahead points.
        ("Nesterov momentum", "x_1 = (1.4, 0.4); x_2 = (0.88, 0.06)"),
        # The momentum sets in a step later.
        ("Nesterov's method", "x_1 = (1.6, 0.6); x_2 = (1.28, 0.36); x_3 = (0.896, 0.144)"),
        # The text says momentum, and means Nesterov's.
        ("the momentum method", "x_1 = (1.6, 0.6); x_2 = (1.12, 0.24); x_3 = (0.704, 0.036)"),
        # The direction holds the momentum.
        ("the heavy-ball method", "x_1 = (1.6, 0.6); x_2 = (1.08, 0.16); d_2 = (-4.76, -2.84); x_3 = (0.604, -0.124)"),
        # The gradient is that at the look-ahead point, which is called y.
        (
            "Nesterov's method",
            "x_1 = (1.6, 0.6); x_2 = (1.12, 0.24); y_2 = (0.88, 0.06); g_2 = (1.76, 0.24); x_3 = (0.704, 0.036)",
        ),
        # The momentum changes.
        ("the heavy-ball method", r"x_1 = (1.6, 0.6); x_2 = (1.08, 0.16); \beta = 0.25; x_3 = (0.734, -0.014)"),
    ],
)
def test_right_work_in_another_variant_is_not_accused(marked, name, work):
    marked("\n\n".join([f"{BOWL} by {name}, {CONSTANTS}", *(f"${line}$" for line in work.split("; "))]))


@pytest.mark.parametrize("keys", [{}, {"method": "heavy-ball"}])
def test_the_authors_own_recurrence_outranks_the_textbooks(marked, keys):
    text = rf"""
        {BOWL} by the heavy-ball method, {CONSTANTS}
        We use $x_{{k+1}} = x_k - \alpha (1 - \beta) \nabla f(x_k) + \beta (x_k - x_{{k-1}})$
        with $x_1 = (1.6, 0.6)$ given.

        $x_2 = (1.24, 0.28)$ @right

        $x_3 = (0.936, 0.064)$ @right
    """
    marked(text, **keys)


def test_a_mention_of_momentum_leaves_plain_descent_as_it_was(marked):
    report = marked(rf"""
        Momentum and Nesterov come next week. {BOWL} by gradient descent with step size $\alpha = 0.1$.

        $x_1 = (1.6, 0.6)$ @right

        $x_2 = (1.28, 0.36)$ @right

        $x_3 = (1.024, -0.216)$ @wrong
    """)
    assert report.assumptions[0].text.startswith("steepest descent")


def test_lbfgs_is_known_in_prose(marked):
    run = exactopt.solve(f="x^2/2 + y^2", x0=[2, 1], method="lbfgs", memory=1, line_search="unit", steps=3)
    x, p = (run.iterations[2].x, run.iterations[2].p)
    report = marked(rf"""
        Apply L-BFGS with $m = 1$ and unit steps to $f(x, y) = x^2/2 + y^2$ from $x_0 = (2, 1)$.

        $x_1 = (0, -1)$ @right

        $x_2 = {tuple(x)}$ @right

        $x_3 = {tuple(x - p)}$ @wrong: subtracting the step
    """)
    assert report.assumptions[0].text.startswith("L-BFGS with unit steps")


@pytest.mark.parametrize(
    "problem",
    [
        "$r(x, y) = (x^2 + y^2 - 2, x - y, x + y - 3)$",
        "$r_1(x, y) = x^2 + y^2 - 2$, $r_2(x, y) = x - y$ and $r_3(x, y) = x + y - 3$",
        "$f(x, y) = (x^2 + y^2 - 2)^2 + (x - y)^2 + (x + y - 3)^2$",
    ],
)
def test_gauss_newton_is_known_in_prose(marked, problem):
    marked(rf"""
        Apply the Gauss–Newton method to {problem}, starting from $x_0 = (1, 0)$.

        $x_1 = (3/2, 3/2)$ @right

        $x_2 = (15/8, 15/8)$ @wrong: subtracting the step
    """)


def test_a_damped_gauss_newton_step_is_not_accused(marked):
    marked(r"""
        Apply the damped Gauss–Newton method to $r(x, y) = (x^2 + y^2 - 2, x - y, x + y - 3)$ from $x_0 = (1, 0)$.

        $x_1 = (3/2, 3/2)$

        $x_2 = (21/16, 21/16)$
    """)


@pytest.mark.parametrize(
    ("keys", "answers", "hint"),
    [
        (SHEET | {"method": "heavy-ball"}, "x2 = (1.12, 0.24)", "the gradient at the look-ahead point"),
        (SHEET | {"method": "nesterov"}, "z1 = (1.8, 0.8)", "subtracting the momentum"),
        (SHEET | {"method": "nesterov"}, "p1 = (-3.2, -2.4)", "the gradient at the iterate itself"),
        ({"f": "x^2/2 + y^2", "x0": [2, 1], "method": "lbfgs", "line_search": "unit"}, "rho0 = 12", "not inverting"),
        ({"f": "x^2/2 + y^2", "x0": [2, 1], "method": "lbfgs", "line_search": "unit"}, "p1 = (0, 2)", "stored pairs"),
        ({"residuals": "x^2 - 1; x", "x0": 2, "method": "gauss-newton"}, "r0 = (3, 2)\np0 = -14/23", "whole Hessian"),
    ],
)
def test_known_mistakes_are_hints_on_an_answer_sheet(keys, answers, hint):
    assert hint in exactopt.check(text=answers, **keys).first_slip.hint
