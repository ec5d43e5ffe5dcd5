import pytest

from exactopt.errors import Undefined
from exactopt.terms.evaluation import evaluate
from exactopt.terms.latex.parser import latex_readings, parse_latex
from exactopt.terms.literals import ParseError
from exactopt.terms.text import term_text
from exactopt.terms.tree import Call, Product, Symbol

X, Y = Symbol("x"), Symbol("y")


@pytest.mark.parametrize(
    ("latex", "value"),
    [
        (r"\sum_{i=1}^{100} i", 5050),
        (r"2\sum^4_{i=1} i(i+1) + 1", 81),
        (r"\prod_{k=1}^5 k", 120),
        (r"\sum\limits_{i=1}^3 \sum_{j=1}^i ij", 25),
        (r"\sum_{k=0}^4 {4 \choose k}", 16),
        (r"\sum_{k=-1}^2 |k - 1| - \sum_{t=1}^2 (-2)^t", 2),
        (r"\|\binom{3}{-1}\|_{A}^2", 21),
        (r"\langle \binom{3}{-1}, \binom{-1}{1} \rangle_A", -9),
    ],
)
def test_values(latex, value):
    assert evaluate(parse_latex(latex), {Symbol("A"): evaluate(parse_latex("[[2, 0], [0, 3]]"))}) == value


@pytest.mark.parametrize(
    ("latex", "written_out"),
    [
        (r"\sum_{i=1}^2 x_i x^{(i+1)}", "x_1 x^{(2)} + x_2 x^{(3)}"),
        (r"\sum_{j=1}^2 a_{1,j} b_{jj} x_{\min}", r"a_{1,1} b_{11} x_{\min} + a_{1,2} b_{22} x_{\min}"),
        (r"\frac{df}{dy}", r"\frac{\partial f}{\partial y}"),
        (r"\|x\|_{H_k}", r"\sqrt{x^T H_k x}"),
    ],
)
def test_means_the_same_as(latex, written_out):
    assert latex_readings(latex) == latex_readings(written_out)


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{d}{dt}(t^2 + 1) + 1", "derivative(t^2 + 1, t) + 1"),
        (r"\frac{\partial}{\partial x}\left[x y\right]", "derivative(x*y, x)"),
        (r"\frac{d(t + 1)^2}{dt}", "derivative((t + 1)^2, t)"),
        (r"\frac{d^2}{dt^2} t^3", "derivative(derivative(t^3, t), t)"),
        (r"\frac{d}{dt} f(x + t p)", "derivative(f(x + t*p), t)"),
    ],
)
def test_the_derivative_of_a_formula_is_read_and_has_no_value(latex, text):
    assert term_text(parse_latex(latex)) == text
    with pytest.raises(Undefined, match="derivative"):
        evaluate(parse_latex(latex))


@pytest.mark.parametrize(
    ("latex", "name", "entry"),
    [
        (r"\nabla_x L(x^*, \lambda)", "nabla L", X),
        (r"\nabla_{x,y} \mathcal{L}(x, y, \mu)", "nabla L", Product((X, Y))),
        (r"\nabla^2_{xx} L", "nabla^2 L", Product((X, X))),
        (r"\nabla_y f(x, y)", "nabla f", Y),
        (r"\nabla_x f(x_0)", "nabla f", None),
        (r"\nabla_w L(w)", "nabla L", None),
        (r"\nabla_{xx} f(x)", "nabla^2 f", None),
    ],
)
def test_gradients_in_some_of_the_variables(latex, name, entry):
    term = parse_latex(latex)
    assert (term.function if isinstance(term, Call) else term) == Symbol(name, entry=entry)


@pytest.mark.parametrize(
    "latex",
    [
        r"\sum_{i=1}^n i",
        r"\sum_{i=1}^{11} \sum_{j=1}^{10} 1",
        r"\frac{d}{dx} x^2 + x",
        r"\frac{df(x_0)}{dx}",
        r"\|A\|_F",
        r"\|x\|_p",
    ],
)
def test_is_not_read(latex):
    with pytest.raises(ParseError):
        parse_latex(latex)
