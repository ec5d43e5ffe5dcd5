import pytest

from exactopt.reading.document import Prose, Statement, Table
from exactopt.terms.text import term_text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$\lambda = 3, 9$", ["3", "9"]),
        (r"$\lambda = 3,9$", ["3", "9"]),
        (r"$\lambda = 0.5,\; -2.5.$", ["0.5", "-2.5"]),
        (r"$x = 0, \pm 2$", ["0", "2", "-2"]),
        (r"$x = \frac{1 \pm \sqrt5}{2}$", ["(1 + sqrt(5))/2", "(1 - sqrt(5))/2"]),
        (r"$x = (\pm 1, \mp 2)$", ["[1, -2]", "[-1, 2]"]),
        (r"$k = 1, 2, \dots$", []),
        ("x0 = ±2", ["2", "-2"]),
        ("x0 = 3, 9", ["3", "9"]),
    ],
)
def test_several_values_are_members(sides, text, expected):
    _, side = sides(text)
    assert (side.term, list(map(term_text, side.members))) == (None, expected)


def test_cells_hold_vectors_and_keep_their_relation(read, items):
    text = r"""\begin{equation}\label{t}\begin{array}{c|c|c}\hline
    n & {\bf x}=[x_1,\,x_2] & f({\bf x}) \\\hline 0 & 2.5, -0.25 & 3 \\ 1 & 0.5, 1 & \approx 0 \\\hline
    \end{array}. \nonumber\end{equation}"""
    assert read(text) == [["n", "x = [x_1, x_2]", "f(x)"], ["0", "[2.5, -0.25]", "3"], ["1", "[0.5, 1]", "≈ 0"]]
    assert items(Table, text)[0].rows[1][1].sides[0].term.inline


def test_a_display_that_starts_with_a_minus_may_be_a_new_statement(read):
    assert read("$$a + b = c$$ $$-a + 2b = d$$") == ["a + b = c", "-a + 2*b = d"]
    assert read("$$a + b = c$$ $$-a + 2b$$") == ["a + b = c - a + 2*b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"{4 \choose 1}", ["4", "[4; 1]"]),
        (r"\binom{4}{2} + {3 \choose 1}", ["[4; 2] + [3; 1]", "6 + 3"]),
        (r"{4 \choose 1} + \binom{x}{y}", ["[4; 1] + [x; y]"]),
    ],
)
def test_binomials_have_two_readings(sides, text, expected):
    (side,) = sides(f"${text}$")
    assert list(map(term_text, (side.term, *side.alternatives))) == expected


@pytest.mark.parametrize(
    "layout",
    [
        r"\min \; F \quad \text{s.t.} \quad G",
        r"\min_{u, v} F \quad s.t. \; G",
        r"\begin{aligned} \text{min. } & F \\ \text{s.t.} & G \end{aligned}",
        r"\begin{array}{ll} \text{minimize} & F \\ \text{subject to} & G \end{array}",
        r"\begin{matrix} \underset{u}{\text{Minimise}} & F \\ \mathrm{s.t.} & G \end{matrix}",
        r"\begin{alignat}{2} \min\limits_u \quad && F \\ \text{subject to:} \quad && G \end{alignat}",
    ],
)
@pytest.mark.parametrize("goal", ["min", "max"])
def test_the_words_of_a_problem_are_prose(items, read, layout, goal):
    text = (
        layout.replace("min", goal).replace("Min", goal.title()).replace("F", "(u+1)^2 + v").replace("G", r"-u \le 1")
    )
    found = [getattr(item, "text", "$") for item in items((Prose, Statement), f"So $${text}$$")]
    assert found == ["So", f"{goal}imise", "$", "subject to", "$"]
    assert read(f"$${text}$$") == ["(u + 1)^2 + v", "-u <= 1"]


def test_a_least_value_is_no_objective(read):
    assert read(r"$\min(1, 2) = 1$ and $\min f(x) = 3$ and $\min_x f(x) = f(x^*)$") == [
        "min(1, 2) = 1",
        "? = 3",
        "? = f(x^*)",
    ]


@pytest.mark.parametrize("frame", [r"\begin{cases} %s \end{cases}", r"\left\{\begin{array}{ll} %s \end{array}\right."])
def test_a_piecewise_side_has_branches(sides, frame):
    rows = (
        r"x^2, & \text{if } 0 \le x < 1 \\ \infty & x = 2 \text{ and } y > 0 \\ 1 & x \in S \\ -x & \text{otherwise.}"
    )
    _, side = sides(f"$$f(x) = {frame % rows}$$")
    assert side.term is None
    assert [branch.term and term_text(branch.term) for branch in side.branches] == ["x^2", None, "1", "-x"]
    conditions = [branch.conditions and list(map(term_text, branch.conditions)) for branch in side.branches]
    assert conditions == [["0 <= x", "x < 1"], ["x == 2", "y > 0"], None, ()]


def test_a_note_over_a_sign_does_not_change_it(read):
    text = (
        r"$a \overset{\text{by definition}}{=} b \overset{3! = 6}{=} \underset{(1)}{\overset{(2)}{=}} c \overset?= d$"
    )
    assert read(text) == ["a = b = c other d"]
