import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from exactopt.errors import LimitError
from exactopt.terms.evaluation import evaluate
from exactopt.terms.latex.parser import latex_readings, parse_latex
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import MINUS_ONE, Array, Call, Number, Power, Product, Symbol, Transpose, integer
from exactopt.terms.typed import parse_typed

X0 = Symbol("x", integer(0))
D0 = Symbol("d", integer(0), raised=True)
F = Symbol("f")


@pytest.mark.parametrize(
    ("latex", "typed"),
    [
        (r"\frac12 x^T A x - b^\top x", "{1/2} x' A x - b' x"),
        (r"\dfrac{1}{2} + \tfrac34 + \nicefrac{1}{3} + {1 \over 5}", "1/2 + 3/4 + 1/3 + 1/5"),
        (r"3(-2) \cdot 4 \times 5", "3(-2)*4*5"),
        (r"x^{k+1} + \alpha^0 + x_{k+1}", "x^{k+1} + alpha^0 + x_{k+1}"),
        (r"A^\intercal + A^{\mathsf T} + A' + A^\mathrm{T} + (A)^t + A^{\rm{T}}", "A' + A' + A' + A' + (A)' + A'"),
        (r"A^{-1} + A^{-T} + 10^-3 + x^t", "A^-1 + {A^-1}' + 10^-3 + x^t"),
        (r"(-3)^t + (\frac12)^t", "(-3)^t + (1/2)^t"),
        (r"\varphi''(\varepsilon) + \phi^\prime(0)", "phi''(epsilon) + phi'(0)"),
        (r"\nabla^2 f_4\left(1, 2\right)^{-1}", "inv(∇²f_4(1, 2))"),
        (r"\operatorname{grad} f(x) + \mathrm{Hess}\, f(x) + \nabla_x f(x) + Hf(x)", "∇f(x) + ∇²f(x) + ∇f(x) + ∇²f(x)"),
        (r"u^\top \mathsf{A} v + u^\intercal {v}", "u' A v + u' v"),
        (r"r^Tr + A^Tr_0", "r' r + A' r_0"),
        (r"(1, 2)^{\mathrm T} + A^{\text T} + A^\mathrm T", "(1, 2)' + A' + A'"),
        (r"{}^t(1, 2)", "(1, 2)'"),
        (r"\mqty(1 & 2 \\ 3 & 4) + \nabla_w f(w_0)", "[1 2; 3 4] + ∇f(w_0)"),
        (r"\langle 2x, 4 \rangle + \parallel g \parallel", "(2 x, 4) + ‖g‖"),
        (r"\frac{d}{d\alpha} \phi(\alpha)", "phi'(alpha)"),
        (r"\nabla f^T(x_0)", "∇f(x_0)'"),
        (r"\nabla f\begin{pmatrix}1\\2\end{pmatrix}", "∇f([1; 2])"),
        (r"\left.\nabla f(x)\right|_{x = x_0}", "∇f(x_0)"),
        (r"\frac{\mathrm{d}\varphi(\alpha)}{\mathrm{d}\alpha}", "phi'(alpha)"),
        (r"\frac{d^T g}{d^T A d}", "{d' g}/{d' A d}"),
        (r"\Delta x_0^T \Delta g_0", "Δx_0' Δg_0"),
        (r"\langle u, v \rangle + \frac{<u,v>}{\left< v,v \right>}", "dot(u, v) + dot(u, v)/dot(v, v)"),
        (r"\|g\|_2^2 + \lVert g \rVert^2_2 + ||g||_\infty + \Vert g \Vert_1", "‖g‖^2 + ‖g‖^2 + ‖g‖_inf + ‖g‖_1"),
        (r"|x| |y|", "|x| |y|"),
        (r"2\sqrt2 + \sqrt[3]{8} + e^{-x}", "2 sqrt(2) + (8)^{1/3} + e^-x"),
        (r"\ln 2 + \sin^2 x + \log_{10} 100 + \min\{1, 2\}", "log(2) + sin(x)^2 + log(100)/log(10) + min(1, 2)"),
        (r"\begin{vmatrix}1&2\\3&4\end{vmatrix}", "det([1 2; 3 4])"),
        (r"\left|\begin{array}{cc}1&2\\3&4\end{array}\right|", "det([1 2; 3 4])"),
        (r"\boxed{\textcolor{red}{1} + {\color{blue} 2}} \checkmark \tag{3} \label{a}", "1 + 2"),
        (r"\underbrace{1 + 2}_{\text{three}} + \phantom{-}3, \quad (2.15)", "1 + 2 + 3"),
        (r"{{x}_{1}}+{{\left( 1,2 \right)}^{T}}", "x_1 + (1, 2)'"),
        (r"-{b + c}", "-b + c"),
        ("−α₁ + β⁽¹⁾ + xᵀy + A⁻¹ + √2", "-alpha_1 + beta^{(1)} + x' y + A^-1 + sqrt(2)"),
    ],
)
def test_gives_the_tree_of_the_typed_formula(latex, typed):
    assert parse_latex(latex) == parse_typed(typed)


@pytest.mark.parametrize(
    ("latex", "tree"),
    [
        (r"d^{(0)}", D0),
        (r"d^{[0]}", D0),
        *((text, Transpose(D0)) for text in (r"d^{(0)T}", r"d^{(0)\top}", r"d^{(0)^T}", r"{d^{(0)}}^T")),
        (r"d^{(0)^{-1}}", Power(D0, MINUS_ONE)),
        *((text, Symbol("x", integer(0), entry=integer(1), raised=True)) for text in ("x_1^{(0)}", "x^{(0)}_1")),
        (r"y^{*2}", Power(Symbol("y", label="*"), integer(2))),
        (r"x^\star", Symbol("x", label="*")),
        (r"x^+", Symbol("x", label="+")),
        *((text, Symbol("p", label="U")) for text in ("p^U", "p_U", r"p^{\text{U}}")),
        *((text, Symbol("p", label="new")) for text in (r"p_{\text{new}}", "p^{new}", r"p_\mathrm{new}")),
        *((text, Symbol("t", label="min")) for text in ("t_{min}", r"t_{\min}")),
        (r"p_k^{\rm SD}", Symbol("p", Symbol("k"), label="SD")),
        (r"H_{12}", Symbol("H", integer(12))),
        (r"H_{1,2}", Symbol("H", label="1,2")),
        (r"H_{ij}", Symbol("H", label="ij")),
        *(
            (text, Symbol("x", integer(0), bold=True))
            for text in (r"\mathbf{x}_0", r"\bm{x_0}", r"{\bf x}_0", r"\vec x_0", r"\underline{x}_0", r"\textbf{x}_0")
        ),
        (r"\widetilde{H}_0", Symbol("H", integer(0), accent="tilde")),
        (r"\frac{\partial f}{\partial x_0}", Symbol("partial f", entry=X0)),
        (r"\frac{\partial^2 f}{\partial x_0^2}", Symbol("partial f", entry=Product((X0, X0)))),
        (r"\frac{\partial f(x_0)}{\partial y}", Call(Symbol("partial f", entry=Symbol("y")), (X0,))),
        (r"f(x_0)^2", Power(Call(F, (X0,)), integer(2))),
    ],
)
def test_names(latex, tree):
    assert parse_latex(latex) == tree


@pytest.mark.parametrize(
    ("latex", "value", "place"),
    [
        ("1.25e-03", fmpq(1, 800), -5),
        (r"1.25\times10^{-3}", fmpq(1, 800), -5),
        (r"3 \cdot 10^{-4}", fmpq(3, 10000), -4),
        ("0{,}5", fmpq(1, 2), -1),
        ("0,25", fmpq(1, 4), -2),
        (r"12\,345", fmpq(12345), None),
        ("1{,}000{,}100", fmpq(1000100), None),
        (r"0.333\ldots", fmpq(333, 1000), -3),
        (r"0.1\overline{6}", fmpq(1, 6), None),
        ("0,(3)", fmpq(1, 3), None),
        (r"\mathbf{0.50}", fmpq(1, 2), -2),
    ],
)
def test_numbers(latex, value, place):
    assert latex_readings(latex) == (Number(value, place),)


@pytest.mark.parametrize("latex", ["(1,-2)", "(1; -2)", r"[1,\;-2]", r"[1 \quad -2]", r"[1\ -2]", "(1, -2,)"])
def test_tuples(latex):
    assert parse_latex(latex) == Array(((integer(1), integer(-2)),), inline=True)


@pytest.mark.parametrize(
    ("latex", "typed"),
    [
        (r"\begin{bmatrix} 1 & 2 \\[4pt] 3 & 4 \\ \end{bmatrix}", "[1 2; 3 4]"),
        (r"\left[ {\begin{array}{*{20}{c}} 1&{2} \\ 3&4 \end{array}} \right]", "[1 2; 3 4]"),
        (r"\begin{pmatrix*}[r] 1 & 2 \\ 3 & 4 \end{pmatrix*}", "[1 2; 3 4]"),
        (r"\pmatrix{1 & 2 \cr 3 & 4}", "[1 2; 3 4]"),
        ("[[1,2],[3,4]]", "[1 2; 3 4]"),
        ("[1,2;3,4]", "[1 2; 3 4]"),
        *((text, "[1; 2]") for text in (r"{1 \atop 2}", "[[1],[2]]")),
        (r"\begin{pmatrix} 0,5 \\ 1,2 \end{pmatrix}", "[0.5; 1.2]"),
    ],
)
def test_matrices(latex, typed):
    assert latex_readings(latex) == (parse_typed(typed),)


@pytest.mark.parametrize(
    ("latex", "habit", "values"),
    [
        (r"2\frac12", False, ["1", "5/2"]),
        (r"2\frac32", False, ["3"]),
        ("1/2(4)", False, ["2", "1/8"]),
        ("12{,}345", False, ["12345", "12.345"]),
        ("12{,}345", True, ["12.345", "12345"]),
        ("0.1(6)", False, ["0.6", "1/6"]),
        ("(0,5; 1,2)", False, ["(0.5, 1.2)"]),
        ("(1,2)", False, ["(1, 2)"]),
        ("(1,2)", True, ["(1, 2)", "1.2"]),
        ("(1 - 0,5)", True, ["0.5", "(1, 5)"]),
        ("2,5", True, ["2.5"]),
        ("[1 -2]", False, ["(1, -2)", "-1"]),
    ],
)
def test_gives_every_reading_with_the_likeliest_first(latex, habit, values):
    found = latex_readings(latex, decimal_commas=habit)
    assert [evaluate(term) for term in found] == [evaluate(parse_typed(value)) for value in values]


def test_a_raised_exponent_may_be_a_power_of_ten():
    assert latex_readings("1.5e^{-3}") == (parse_typed("1.5 e^-3"), parse_typed("1.5e-3"))


def test_an_inverse_before_a_point_may_be_a_call_or_a_product():
    assert latex_readings("H^{-1}(x_0)") == (parse_typed("H(x_0)^-1"), parse_typed("{H^-1} (x_0)"))


@pytest.mark.parametrize(
    "latex",
    [
        *("", "2 3", "1 +", "2,3", "1,2,3", "2^10", "2^3^2", "5!", "(1", "1)", "{1", "1}", "x = 1", "{a+b}^2"),
        *(r"1 \pm 2", r"1 + \dots", r"\unknown{1}", r"50\%", r"\|g\|_*", r"\sin^{-1} x", r"\min_x f(x)"),
        *(
            r"\frac{d}{dx} x^2 - 1",
            r"d\phi/d\alpha",
            r"\nabla_{2y} f",
            r"\nabla_x (x + y)",
            r"\mathbf{1}^T x",
            r"\cancel{2}",
        ),
        *(r"2 \text{ metres}", r"\frac12 \quad (1, 2)", r"\{1, 2\}", "((1, 2), (3, 4))", r"f(x, y)|_{x = 1}"),
        r"\begin{bmatrix} 1 & 2 \\ 3 \end{bmatrix}",
        r"\begin{bmatrix} 1 & 2 \ -3 & 4 \end{bmatrix}",
        r"\begin{bmatrix} 1 \\ 2 \end{pmatrix}",
        r"\begin{pmatrix} - \\ 1 \end{pmatrix}",
    ],
)
def test_refuses_what_it_would_have_to_guess(latex):
    with pytest.raises(ParseError):
        parse_latex(latex)


@pytest.mark.parametrize(
    "latex",
    [
        *(opener * 5000 + "1" + closer * 5000 for opener, closer in ("{}", "()", ("x^{", "}"), (r"\frac{1}{", "}"))),
        *(prefix * 5000 + "x" for prefix in ("-", r"\sin ", "1/", r"\surd ")),
        "x" + "^T" * 5000,
        "1+" * 60_000 + "1",
        "1e999999",
    ],
    ids=lambda latex: latex[:12],
)
def test_names_the_limit(latex):
    with pytest.raises(LimitError, match="limit"):
        parse_latex(latex)


def test_reads_nested_brackets_after_powers_once_each():
    assert evaluate(parse_latex("x^2(" * 30 + "3" + ")" * 30), {Symbol("x"): fmpq(1)}) == 3


def _combined(parts):
    forms = st.sampled_from(
        [
            (r"%s + %s", lambda a, b: a + b),
            (r"%s - \left(%s\right)", lambda a, b: a - b),
            (r"(%s) \cdot \bigl[%s\bigr]", lambda a, b: a * b),
            (r"(%s)\,(%s)^2", lambda a, b: a * b * b),
            (r"\frac{%s}{1 + {(%s)}^{2}}", lambda a, b: a / (1 + b * b)),
        ]
    )
    return st.builds(lambda form, a, b: (form[0] % (a[0], b[0]), form[1](a[1], b[1])), forms, parts, parts)


@given(st.recursive(st.integers(-99, 99).map(lambda number: (str(number), fmpq(number))), _combined, max_leaves=12))
def test_arithmetic_has_its_value(formula):
    latex, value = formula
    assert evaluate(parse_latex(latex)) == value
