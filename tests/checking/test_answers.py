"""Typed answers against a stated problem."""

import pytest

QUADRATIC = {"A": [[4, 1], [1, 3]], "b": [-1, -2], "x0": [2, 1]}


def test_follow_through_does_not_depend_on_the_order(marked):
    answers = ["p1 = (-1/2, 1) @wrong", "alpha0 = 1/4 @wrong", "x1 = (0, 1/4) @carried", "g1 = [-3/4; -5/4] @carried"]
    for order in (answers, answers[::-1]):
        marked("\n".join(order), "answers.txt", **QUADRATIC, method="cg")


def test_published_decimals_are_rounded(marked):
    # Wikipedia, "Conjugate gradient method", numerical example.
    report = marked(
        """
        α₀ = 73/331 @right
        x_1 = [0.2356 0.3384]' @right
        r1 = (−0.2810, 0.7492) @right
        beta0 = 0.0088 @right
        p1 = (-0.3511, 0.7229) @right
        Alpha1 = 0.4122 @right
        x2 = (0.0909, 0.6364) @right
        """,
        "answers.txt",
        **QUADRATIC,
        method="cg",
    )
    assert report.counts["correct"] == 1


def test_a_gap_in_the_answers_is_bridged(marked):
    marked(
        "g0 = (8, -3) @wrong: sign\nx1 = (2 - 584/235, 1 + 219/235) @carried", "a.txt", **QUADRATIC, method="steepest"
    )


def test_indices_count_from_zero(marked):
    marked("alpha1 = 73/331 @wrong", "a.txt", **QUADRATIC, method="steepest")


def test_the_notation_of_a_course(marked):
    problem = {"A": [[2, 1], [1, 6]], "b": [1, 1], "x0": 0, "method": "dfp", "B0": [[2, 0], [0, 6]]}
    answers = "p1 = (-1/2, -1/6) @right\ntau1 = 4/5 @right\nH1 = [107/50 29/50; 29/50 363/50] @right\ntau2 = 1 @wrong"
    marked(answers, "a.txt", **problem, notation="coursework")


def test_renamed_symbols(marked):
    marked(
        "mu0 = 73/331 @right\nw0 = (8, 3) @wrong", "a.txt", **QUADRATIC, method="cg", symbols={"alpha": "mu", "p": "w"}
    )


def test_a_comment_states_the_problem(marked):
    text = '# exactopt: f = "x^2 + 2*y^2"\n# exactopt: x0 = [2, 1]\n# exactopt: method = "newton"\nx1 = (0, 1) @wrong'
    marked(text, "a.txt")


def test_a_name_of_no_quantity_is_unchecked(marked):
    marked("zeta0 = 3 @unchecked\nx7 = (1, 1) @unchecked", "a.txt", **QUADRATIC, method="cg")


@pytest.mark.parametrize(("step", "label"), [("0.2", "right"), ("0.3", "right"), ("1", "wrong"), ("0.001", "wrong")])
def test_any_wolfe_step_is_accepted(marked, step, label):
    marked(f"alpha0 = {step} @{label}", "a.txt", **QUADRATIC, method="steepest", line_search="strong-wolfe")


def test_backtracking_leaves_no_choice(marked):
    problem = {**QUADRATIC, "method": "steepest", "line_search": "armijo"}
    marked("alpha0 = 1/4 @right", "a.txt", **problem)
    marked("alpha0 = 1/8 @wrong\nx1 = (1, 5/8) @carried", "a.txt", **problem)


def test_a_slip_can_change_the_branch_of_the_dogleg(marked):
    problem = {"f": "x^2/2 + y^2 + 2*x + 2*y", "x0": 0, "method": "dogleg", "radius": 2}
    marked("pN0 = (-1, -1) @wrong\np0 = (-1, -1) @carried\nx1 = (-1, -1) @carried", "a.txt", **problem)


def test_a_slip_that_makes_the_rest_trivial_is_noted(marked):
    report = marked("g0 = (0, 0) @wrong", "a.txt", **QUADRATIC, method="cg")
    assert "trivial" in report.trivial


def test_answers_from_standard_input(cli, monkeypatch):
    import io

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"beta0 = 4/5\n")))
    outcome = cli("check", "--A", "[2 1; 1 6]", "--b", "(1, 1)", "--x0", "0", "--method", "cg", "--json")
    (finding,) = outcome.json["files"][0]["findings"]
    assert (outcome.status, finding["written"], finding["expected"], finding["column"]) == (1, "4/5", "4/25", 9)


def test_a_gradient_at_a_point_and_a_step_may_be_named_in_words(marked):
    report = marked(
        """
        f(x,y) = x^2 + 3y^2, gradient descent with step 0.1
        x0 = (2,1)
        the gradient of f at (2, 1) = (4, 6) @right
        x1 = (1.6, 0.4) @right
        grad at x1 = (3.2, 1.2) @wrong
        x2 = (1.28, 0.28) @carried
        """,
        "answers.txt",
    )
    assert report.findings[-1].expected == "(32/25, 4/25)"


def test_a_typed_programme_has_its_objective(marked):
    marked(
        """
        Q2 min x^2+y^2 s.t. x+y=2
        L = x^2+y^2 - lambda(x+y-2) @right
        so x = 1, y = 1
        lambda = 2 @right
        """,
        "answers.txt",
    )


@pytest.mark.parametrize("first", [0, 1])
def test_the_first_midpoint_may_be_x0_or_x1(marked, first):
    answers = (f"x{k} = {middle} @right" for k, middle in enumerate(("1", "1/2", "3/4"), first))
    marked("\n".join(answers), "answers.txt", f="x^4 - 3*x + 1", bracket=[0, 2], method="bisection")


@pytest.mark.parametrize("points", [("0.76393", "0.76393", "0.94427"), ("0.61803", "0.85410", "1")])
def test_a_golden_sections_x_may_be_its_best_point_or_its_middle(marked, points):
    answers = (f"x{k} = {point} @right" for k, point in enumerate(points, 1))
    marked("\n".join(answers), "answers.txt", f="x^4 - 3*x + 1", bracket=[0, 2], method="golden")
