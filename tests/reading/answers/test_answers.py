import pytest

from exactopt.reading.document import Directive, Prose, Statement

TXT = "answers.txt"


@pytest.mark.parametrize(
    ("text", "statements"),
    [
        ("H1 = [1 2; 3 4], x* = (1, 2); f* = -3", ["H_1 = [1, 2; 3, 4]", "x^* = [1, 2]", "f^* = -3"]),
        ("α₀ = 2/10 ≈ 0.2 ✓\nAlpha1 ~= 0,25", ["alpha_0 = 2/10 ≈ 0.2", "Alpha_1 ≈ 0.25"]),
        ("grad f(x1) = (1 -2) => x^(1) = (1,2)T", ["∇f(x_1) = [1, -2]", "=> x^{(1)} = [1, 2]'"]),
        ("x1 = (0,5; 1,5)", ["x_1 = [0.5; 1.5]"]),
        ("H = [1 2\n     3 4]\nB = [[1 2]\n [3 4]]", ["H = [1, 2; 3, 4]", "B = [1, 2; 3, 4]"]),
        ("x1 =\n\n   0.2\n  -0.3\n\ng = 1 + 2\n  = 3", ["x_1 = [0.2; -0.3]", "g = 1 + 2 = 3"]),
        ("x1 = (1,2)   p_U = 0.33...", ["x_1 = [1, 2]", "p^U = 0.33"]),
        ("1) x = 2\n- y = 3\n-g = 4\nalpha0: 0.5", ["x = 2", "y = 3", "-g = 4", "alpha_0 = 0.5"]),
        ("\\alpha_0 = \\frac12\nx1 = 2\nso $y = 3$", ["alpha_0 = 1/2", "x_1 = 2", "y = 3"]),
        ("x = (1, 2\ny = 3", ["x = ?", "y = 3"]),
        ("a = 1, 2, b = 3\nx, y = 0", ["a = ?", "b = 3", "? = 0"]),
        ("alpha = 0.2 x1 = (1,2)", ["alpha = ?", "? = [1, 2]"]),
        ("norm of g1 = 2\nstart at x0 = 1\n2 times 3 = 6", ["? = 2", "x_0 = 1", "? = 6"]),
    ],
)
def test_reads_typed_chains(read, text, statements):
    assert read(text, TXT) == statements


def test_words_comments_and_places(items):
    text = "# exactopt: steps = 1\nStep 1: we take alpha0 =  1/5 (exact) here # 1 = 2"
    directive, before, statement, after, comment = items(Directive | Prose | Statement, text, TXT)
    assert [item.text for item in (directive, before, after, comment)] == [
        "steps = 1",
        "Step 1: we take",
        "(exact) here",
        "1 = 2",
    ]
    value = statement.sides[1]
    assert statement.typed
    assert (value.written, value.place.line, value.place.column, value.place.end_column) == ("1/5", 2, 27, 30)
