import pytest

from exactopt.reading.document import Prose, Statement


@pytest.mark.parametrize(
    ("formula", "statements"),
    [
        (r"a = 1, b = 2; c = 3 \quad d = 4 \\ g = 5.", ["a = 1", "b = 2", "c = 3", "d = 4", "g = 5"]),
        (r"a \approx 1 \le 2 \not\le 3 \overset{?}{=} 4 \stackrel{(1)}{=} 5", ["a ≈ 1 <= 2 other 3 other 4 = 5"]),
        (r"a := 1 \ne 2 \quad b \gets 3", ["a := 1 != 2", "b := 3"]),
        (r"a = 1 \implies b = 2 \to c = 3", ["a = 1", "=> b = 2", "=> c = 3"]),
        (r"x_k \to 0", ["x_k other 0"]),
        (r"k = 0: x = 1 \wedge y = 2", ["k = 0", "x = 1", "y = 2"]),
        (r"\boxed{a = 1} \qquad (15)", ["a = 1"]),
        (r"a = 1 \text{ and } \text{step} = 2", ["a = 1", "step = 2"]),
        (r"\alpha = 0,25, \; x = (0,5; 1,2)", ["alpha = 0.25", "x = [0.5, 1.2]"]),
        (
            r"\begin{aligned} a &= 1 + 2 \\ &\quad - 3 = 0 && \text{(so)} \\ &= 0 \end{aligned}",
            ["a = 1 + 2 - 3 = 0 = 0"],
        ),
        (r"\begin{aligned} a &= 1 + \\ &+ 2 = \\ &= 3 \end{aligned}", ["a = 1 + 2 = 3"]),
        (r"\begin{aligned} a &= \left( 1 \right. \\ & \left. + 2 \right) \end{aligned}", ["a = (1 + 2)"]),
        (r"\begin{aligned} a &= 1 & b &= 2 \\ &= 3 & &= 4 \end{aligned}", ["a = 1 = 3", "b = 2 = 4"]),
        (r"\begin{aligned} -s &= x - y \\ -y &= g \end{aligned}", ["-s = x - y", "-y = g"]),
        (r"g = 0 \iff \begin{cases} 2x = 1 \\ -y = 2 \end{cases}", ["g = 0", "=> 2*x = 1", "-y = 2"]),
        (r"\left\{ \begin{array}{rcl} x &=& 1 \\ -y &=& 2 \end{array} \right.", ["x = 1", "-y = 2"]),
        (r"(2)\; x = 1 \\ (b) \quad y = 2 \text{, } z = 3", ["x = 1", "y = 2", "z = 3"]),
        (r"2 \le 1 \quad \times \\ a = 1 \quad ✗", ["2 <= 1", "a = 1"]),
        (r"故x=1，则y=2", ["x = 1", "y = 2"]),
        (r"\mathbf{x^{(1)} = \frac15}", ["x^{(1)} = 1/5"]),
        (r"\min_{x} f(x) = x^2 + 1", ["f(x) = x^2 + 1"]),
    ],
)
def test_splits_a_formula(read, formula, statements):
    assert read(f"$${formula}$$") == statements


@pytest.mark.parametrize(
    ("formula", "statements"),
    [
        (r"\lambda = 0.39, 2.55", ["lambda = ?"]),
        (r"x_0 = 1, 2, 3, \quad y = 1", ["x_0 = ?", "y = 1"]),
        (r"x, y = 0", ["? = 0"]),
        (r"x = 1 \text{ or } 2", ["x = ?", "2"]),
        (r"x = 2 \text{ times } 3 = 6", ["x = ? = 6"]),
        (r"x = 6 : 3 = 2", ["x = ? = 2"]),
        (r"\text{rank } A = 2", ["? = 2"]),
        (r"\text{cost} - 2 = 3", ["cost - 2 = 3"]),
        (r"\text{the gradient at } (1, 2) = (2, 4)", ["? = [2, 4]"]),
        (r"\min_\alpha \phi(\alpha) = 3", ["? = 3"]),
        (r"x = \frac12 \quad \binom12", ["x = ?"]),
        (r"x = 1 \; y = 2", ["x = ?", "? = 2"]),
        ("p = -g\ny = 2", ["p = ?", "? = 2"]),
        (r"a = 1 + 2 \\ - 3 = 0", ["a = ?", "? = 0"]),
        (r"a = 1 - \\ - 3", ["a = ?"]),
        (r"\begin{aligned} b &= (1,2) \\ & (3,4)^T \\ &= 11 \end{aligned}", ["b = ?", "? = 11"]),
        (r"\begin{aligned} x &= a + b, \quad b = 2 \\ &= 5 \end{aligned}", ["x = a + b", "b = 2", "5"]),
        (r"t = \begin{cases} 1 & x = 0 \\ 2 & x = 1 \end{cases}", ["t = ?"]),
        (r"x = (1, 2 = y, z = 3", ["x = ? = y", "z = 3"]),
        (r"x = \frac{1}{2 = 3, y = 4", ["x = ? = 3", "y = 4"]),
    ],
)
def test_never_gives_part_of_a_side_as_the_whole(read, formula, statements):
    assert read(f"$${formula}$$") == statements


@pytest.mark.parametrize(
    ("text", "statements"),
    [
        ("$$a = 1$$\n\n$$+ 2$$\n$$= 3$$", ["a = 1 + 2 = 3"]),
        ("$$a = 1$$ and so $$= 3$$", ["a = 1", "3"]),
        ("$$g = (1,2)$$ $$-g = (-1,-2)$$", ["g = [1, 2]", "-g = [-1, -2]"]),
        ("$$g = (1,2)$$\n$-g$ points downhill", ["g = [1, 2]", "-g"]),
        ("- $a = 1$\n- $= 2$", ["a = 1", "2"]),
        (r"$a = 1$ $\implies$ $b = 2$", ["a = 1", "=> b = 2"]),
        (r"$x_1$ = $(1,2)$ and $\alpha$ = 0.5, so $y =$ 3.", ["x_1 = [1, 2]", "alpha = 0.5", "y = 3"]),
        ("$a = 1$/5 and $b = 2$ - the $k$-th - $c = 3$ - $d = 4$", ["a = 1/5", "b = 2", "k", "c = 3", "d = 4"]),
        (r"2 $\times 3 = 6$ and 1 + $2 = 3$", ["? = 6", "? = 3"]),
        ("$a$ = 2 + something, $b$ = 3 x + 1, $c$ = 2 times 3", ["a = ?", "b = 3*x + 1", "c = ?"]),
        ("$a = 1 + `r step` + 2$", ["a = ?"]),
    ],
)
def test_joins_formulas(read, text, statements):
    assert read(text) == statements


@pytest.mark.parametrize(
    "broken",
    ["a $ sign and", "$x = 1 + 2 and then", "x = 1$ and", "$$x = 1\n\n", r"\[ x = 1 +", r"\begin{align} x &= 1 +."],
)
@pytest.mark.parametrize("name", ["absent/work.md", "absent/work.tex"])
def test_a_stray_delimiter_costs_only_itself(read, sides, broken, name):
    text = f"$a = 1$ then {broken} so $b = 2$ and $c = 3$\n\n$$d = 4$$"
    assert read(text, name) == ["a = 1", "?", "b = 2", "c = 3", "d = 4"]
    assert "no partner" in sides(text, name)[2].unread


def test_deep_nesting_costs_only_its_side(sides):
    deep, *others = sides("$" + "{" * 5000 + "1" + "}" * 5000 + " = 1$ and $2$")
    assert "limit" in deep.unread
    assert [side.written for side in others] == ["1", "2"]


def test_a_side_is_placed_at_its_own_text(sides):
    text = "Thus\n$$\\boxed{\\mathbf{x}_0 =  \\left( 1,\n 2 \\right)}.$$"
    found = [(side.written, side.place.line, side.place.column, side.place.end_line) for side in sides(text)]
    assert found == [(r"\mathbf{x}_0", 2, 10, 2), (r"\left( 1, 2 \right)", 2, 26, 3)]


def test_keeps_the_other_readings(sides):
    assert [len(side.alternatives) for side in sides(r"$2\frac12 = 2.5$")] == [1, 0]


def test_words_and_formulas_come_in_order(items):
    found = items(Prose | Statement, "Take *this* $a = 1 \\text{ and } b = 2$.\n\n$$c = 3$$")
    summary = [(item.text, item.opens) if isinstance(item, Prose) else item.display for item in found]
    assert summary == [("Take this", True), False, ("and", False), False, ("", True), True]
