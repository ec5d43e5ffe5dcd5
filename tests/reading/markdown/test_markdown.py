import pytest

from exactopt.reading.document import Directive, Heading, Table


@pytest.mark.parametrize(
    "hidden",
    [
        "`$1 = 2$`",
        "~~$1 = 2$~~",
        "<!-- $1 = 2$\n\n$$3 = 4$$ -->",
        "```{r}\n$1 = 2$\n\n```",
        "> ~~~\n> $1 = 2$\n> ~~~",
        "    $1 = 2$\n    $3 = 4$",
        "<pre>$1 = 2$</pre>",
        "It costs $5, or $10 new.",
    ],
)
def test_skips_what_is_not_maths(read, hidden):
    assert read(f"Text.\n\n{hidden}\n\n$a = 1$") == ["a = 1"]


@pytest.mark.parametrize(
    "text",
    [
        "```math\nx_1 = 1\n- 2\n```",
        "$$\nx_1 = 1\n\n- 2\n$$",
        "> $$\n> x_1 = 1\n> - 2\n>\n> $$",
        "1. First\n\n    $x_1 = 1 - 2$",
        "<details><summary>Answer</summary>\n\n$x_1 = 1 - 2$\n</details>",
        "$`x_1 = 1 - 2`$",
        r"\\(x\_1 = 1 - 2\\)",
        r"$$\\begin{aligned} x_1 &amp;= 1 \\\\ &- 2 \\end{aligned}$$",
        "$$\nx_1 = 1 % = 3\n- 2\n$$",
        r"$\newcommand{\v}[1]{\mathbf{#1}}$ **$\v x_1 = 1 − 2$**",
    ],
)
def test_finds_maths_in_every_container(read, text):
    assert read(text) == ["x_1 = 1 - 2"]


def test_headings_and_directives(items, read):
    text = '---\ntitle: "Sheet 1"\n---\n\nPart\n====\n\n### Step $k = 1$ ##\n<!-- exactopt: steps = 2 -->\n::: {#exr-a}'
    found = [(item.text, item.level, item.place.line) for item in items(Heading, text)]
    assert found == [("Sheet 1", 1, 2), ("Part", 1, 5), ("Step k = 1", 3, 8), ("exercise", 7, 10)]
    assert [item.text for item in items(Directive, text)] == ["steps = 2"]
    assert read(text) == ["k = 1"]


def test_a_table_of_values(read, items):
    text = r"""| Iteration | $x_k$ | Step $\alpha$ | $|g_k|$ | error in $x$ |
|:--|--|--|--|--:|
| 0 | (1, −2) | **0.5** | - | 1 |
| 1 | $(3, 4)$ | 1/2 | 1e-3 |
$a = 1$"""
    assert read(text) == [
        ["?", "x_k", "alpha", "abs(g_k)", "?"],
        ["0", "[1, -2]", "0.5", None, "1"],
        ["1", "[3, 4]", "1/2", "0.001", None],
        "a = 1",
    ]
    (table,) = items(Table, text)
    assert table.rows[0][0].sides[0].written == "Iteration"
    assert (table.rows[1][1].sides[0].place.line, table.rows[1][1].sides[0].place.column) == (3, 7)


def test_a_table_of_calculations_gives_statements(read):
    assert read("Step | Work\n--|--\none | $1 + 1 = 2$\ntwo | $-x = 3$") == ["1 + 1 = 2", "-x = 3"]


@pytest.mark.parametrize(
    "withdrawn",
    [
        "~~so $1 = 2$, and\n$3 = 4$ too~~",
        '<del>$1 = 2$</del> <s>$1 = 2$</s> <strike class="x">$1 = 2$</strike>',
        "[//]: # ($f(1) = 2$)",
        "- item\n  ```\n  $1 = 2$",
        "- item\n\n      $1 = 2$",
        "Some <!-- $1 = 2$\n\n```\n--> words",
    ],
)
def test_skips_what_is_withdrawn_and_no_more(read, withdrawn):
    assert read(f"{withdrawn}\n\n$a = 1,~~b = 2,~~c = 3$") == ["a = 1", "b = 2", "c = 3"]


@pytest.mark.parametrize("margin", ["", "> ", "   "])
def test_a_display_survives_lines_that_look_like_markdown(read, sides, margin):
    lines = ["So $$a", "=", "|b|", "", "      + 1", "- 2", "* 3", "> 0", "$$"]
    text = "1. Item\n\n" + "\n".join(margin + line for line in lines)
    assert read(text) == ["a = abs(b) + 1 - 2*3 > 0"]
    assert (sides(text)[-1].place.line, sides(text)[-1].place.column) == (10, len(margin) + 3)


@pytest.mark.parametrize("words", ["$a = 1$", "x0 = 1"])
def test_a_fence_of_arithmetic_is_read_in_order(read, sides, words):
    text = f"{words}\n\n> ```text\n> f'(4) = 2 × 4\n>  = 8\n> x_new = x - α\n> ```\n\n{words}"
    assert read(text)[1:-1] == ["f'(4) = 2*4 = 8", "x_new = x - alpha"]
    assert (sides(text)[2].place.line, sides(text)[2].place.column) == (4, 3)


@pytest.mark.parametrize(
    "listing",
    [
        "x = 4\nprint(x)",
        "y = x**2",
        "x = np.ones(3)",
        "rate = 0.1",
        "x = 1;",
        "Step 1: x = 4",
        "x = 0.30000000000000004",
    ],
)
def test_programs_and_their_output_are_not_read(read, listing):
    assert read(f"```\n{listing}\n```\n```python\nrun()\n```\nOutput:\n```\nx = 4\n```") == []
