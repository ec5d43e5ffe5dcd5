import os
import subprocess
import sys
from contextlib import suppress

import pytest

from exactopt.algebra.context import Context, Definition, Hypothesis, Property, Trait
from exactopt.algebra.inference import infer_shapes
from exactopt.algebra.letters import family
from exactopt.algebra.outcomes import Mending, Outcome, Reason
from exactopt.algebra.points import Budget, OutOfWork
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR
from exactopt.algebra.trials import agreement, compare
from exactopt.arithmetic.operations import entries, inner, is_positive_definite, shape
from exactopt.terms.evaluation import evaluate
from exactopt.terms.latex.parser import parse_latex as tex
from exactopt.terms.tree import DERIVATIVE, Function, Relation, Sum


def let(text):
    return Definition(*map(tex, text.split("=")))


def given(left, right="0", operator="=="):
    return Hypothesis(Relation(operator, tex(left), tex(right)))


def link(text, *premises, operator="==", **known):
    context = Context(premises, {tex(name): own for name, own in known.items()})
    sides = map(tex, text.split("="))
    return compare(*sides, context, operator, mend=Mending.STEP)


SYMMETRIC = Property(tex("A"), Trait.SYMMETRIC)
DEFINITE = Property(tex("A"), Trait.POSITIVE_DEFINITE)
QUADRATIC = let(r"f(x) = \frac12 x^T A x - b^T x")
SQUARES = let(r"f(x) = \frac12 \|Ax - b\|^2")
CHANGE, STEP = let("y_k = g_{k+1} - g_k"), let("s_k = x_{k+1} - x_k")
MOVE, GRADIENT = let(r"x_{k+1} = x_k + \alpha_k p_k"), let("g_k = A x_k - b")
SR1 = let(r"B_{k+1} = B_k + \frac{(y_k - B_k s_k)(y_k - B_k s_k)^T}{(y_k - B_k s_k)^T s_k}")
DIRECTION, SEARCH = let(r"p_{k+1} = -g_{k+1} + \beta_k p_k"), given("g_{k+1}^T p_k")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"x^T A x + c", {"x": COLUMN, "A": MATRIX, "c": SCALAR}),
        (r"B^{-1} - \frac{B^{-1} U V^T B^{-1}}{1 + V^T B^{-1} U}", {"B": MATRIX, "U": COLUMN, "V": COLUMN}),
        (r"H + \frac{\delta \delta^T}{\delta^T \gamma}", {"H": MATRIX, r"\delta": COLUMN, r"\gamma": COLUMN}),
        (r"a x^2 + b x", {"a": SCALAR, "x": SCALAR}),
        (r"f(x) + L \|p\|^2 + \nabla f(x) \cdot p", {"L": SCALAR, "p": COLUMN, "f": SCALAR}),
    ],
)
def test_shapes_follow_from_use(text, expected):
    shapes = next(infer_shapes([tex(text)]))
    assert {name: shapes[family(tex(name))] for name in expected} == expected


def test_open_shapes_have_several_readings_until_a_hint_settles_them():
    terms, letter = [Sum((tex("x^T A x"), tex("1")))], tex("A")
    assert [shapes[family(letter)] for shapes in infer_shapes(terms)] == [MATRIX, SCALAR]
    assert [shapes[family(letter)] for shapes in infer_shapes(terms, {letter: SCALAR})] == [SCALAR]


@pytest.mark.parametrize(
    ("text", "needed"),
    [
        (r"(AB)^T = B^T A^T", []),
        (r"\|u + v\|^2 = u \cdot u + 2 \langle u, v \rangle + v^T v", []),
        (r"(A + uv^T)^{-1} = A^{-1} - \frac{A^{-1} u v^T A^{-1}}{1 + v^T A^{-1} u}", []),
        (r"(A^{1/2} x)^T (A^{-1/2} x) = |x|^2", []),
        (r"\left\| \frac{g}{\|g\|} \right\| = 1", []),
        (r"A g^T g = \|g\|^2 A", []),
        (r"t(u - v)^T H(u - v) = t u^T H(u - v) - t v^T H(u - v)", []),
        (r"\nabla f(x + 0p)^T \nabla^2 f(x) p = p^T \nabla^2 f(x) \nabla f(x)", []),
        (r"(I - A) A^k = A^k - A^{k+1}", []),
        (r"x^T A p = p^T A x", [SYMMETRIC]),
        (r"y_{k-1} + y_k = g_{k+1} - g_{k-1}", [CHANGE]),
        (r"\mathbf{y}_0 = g_1 - g_0", [CHANGE]),
        (r"y_k = A s_k", [CHANGE, STEP, GRADIENT]),
        (r"g_{k+1} = g_k + \alpha_k A p_k", [MOVE, GRADIENT]),
        (r"\|x^{k+1} - x^k\|^2 = \alpha_k^2 \|p^k\|^2", [MOVE]),
        (r"B_{k+1} s_k = y_k", [SR1]),
        (r"B_2 s_1 = y_1", [given("B_{k+1} s_k", "y_k")]),
        (r"g_k^T p_k = -\|g_k\|^2", [DIRECTION, SEARCH]),
        (r"p_0^T A (p_0 + p_1) = p_0^T A p_0", [given("p_i^T A p_j")]),
        (r"\nabla f(z) = Az - b", [QUADRATIC, SYMMETRIC]),
        (r"\nabla^2 f(x) = A^T A", [SQUARES]),
        (r"f(z) = -\frac12 b^T z", [QUADRATIC, given("Az", "b")]),
        (r"\nabla f(x) = x / \|x\|", [let(r"f(x) = \|x\|")]),
        (r"\nabla f(x) = 4 (x^T x) x", [let(r"f(x) = (x^T x)^2")]),
        (r"\phi'(t) = p^T A (x + tp) - b^T p", [let(r"\phi(t) = f(x + tp)"), QUADRATIC, SYMMETRIC]),
        (r"v^T A v = \lambda", [given("Av", r"\lambda v"), given(r"\|v\|", "1")]),
        (r"\|Qx\| = \|x\|", [given("Q^T Q", "I")]),
        (r"\nabla f(z)^T p = 0", [given(r"\nabla f(z)")]),
        (r"\|\alpha p\| = \alpha \|p\|", [given(r"\alpha", "0", ">")]),
    ],
)
def test_a_right_link_agrees_and_cites_just_what_it_needs(text, needed):
    result = link(text, *needed, given("c^T w"), Property(tex("W"), Trait.SYMMETRIC))
    assert result.outcome == Outcome.AGREE
    assert set(result.premises) == set(needed)


def test_premises_that_bear_on_a_link_but_are_not_needed_are_not_cited():
    result = link("B_{k+1} s_k = y_k", CHANGE, STEP, MOVE, GRADIENT, SR1, SEARCH, DEFINITE)
    assert (result.outcome, result.premises) == (Outcome.AGREE, (SR1,))


@pytest.mark.parametrize(
    ("text", "assumed"),
    [
        (r"x^T A p + p^T A x = 2 p^T A x", ["A is symmetric"]),
        (r"\lambda v^T v = \lambda", ["v has length 1"]),
        (r"\|u + v\|^2 = \|u\|^2 + \|v\|^2", ["u'*v = 0"]),
        (r"\|Qx\| = \|x\|", ["Q is orthogonal"]),
        (r"\|\alpha p\| = \alpha \|p\|", ["α is positive"]),
        (r"(AB)^{-1} = A^{-1} B^{-1}", []),
    ],
)
def test_a_link_that_may_rest_on_something_unsaid_is_reported_so(text, assumed):
    result = link(text)
    assert (result.outcome, list(map(str, result.assumed))) == (Outcome.AGREE_IF, assumed)


@pytest.mark.parametrize(
    ("text", "premises", "words"),
    [
        (r"\|u - v\|^2 = u^T u - 2 u^T v - v^T v", [], "the last sign should be +"),
        (r"\nabla f(x) = A^T A x - A b", [SQUARES], "A should be transposed in A*b"),
        (r"f(x + tp) = f(x) + t p^T (Ax - b) + t^2 p^T A p", [QUADRATIC], "t^2*p'*A*p lacks a factor ½"),
        (r"(AB)^{-1} = A^{-1} B^{-1}", [], "inv(A) and inv(B) should change places"),
        (r"z = Ab", [given("Az", "b")], "A should be inv(A)"),
        (r"y_k = g_{k+2} - g_k", [CHANGE], "g_{k+2} should be g_{k+1} in g_{k+2} - g_k"),
    ],
)
def test_a_slip_differs_and_has_a_repair(text, premises, words):
    result = link(text, *premises, A=MATRIX, B=MATRIX)
    assert result.outcome == Outcome.DIFFER
    assert result.repair.words == words


def test_a_counterexample_is_small_meets_the_hypotheses_and_can_be_reproduced():
    left, right = "(g + p)^T (Ag + Ap)", "g^T A g - p^T A p"
    example = link(f"{left} = {right}", DEFINITE, given("g^T p")).counterexample
    values = {tex(name): value for name, value in example.values.items()}
    assert shape(example.values["A"]) == (2, 2) and is_positive_definite(example.values["A"])
    assert inner(example.values["g"], example.values["p"]) == 0
    assert all(abs(entry) <= 3 for value in values.values() for entry in entries(value))
    assert example.left == evaluate(tex(left), values) != evaluate(tex(right), values) == example.right


def test_a_lost_transpose_that_spoils_the_shapes_still_has_a_repair():
    text = "(Ax)^T y = x A^T y"
    assert link(text, x=COLUMN).reason == Reason.ILL_SHAPED
    assert link(text, x=COLUMN).repair.words == "x should be transposed in x*A'*y"


def test_an_abbreviation_without_an_index_holds_the_index_still():
    premises = let(r"\rho = y_k^T s_k"), let(r"u_k = \rho s_k")
    assert link("u_k = y_k^T s_k s_k", *premises).outcome == Outcome.AGREE
    assert link("u_{k+1} = y_k^T s_k s_{k+1}", *premises).outcome == Outcome.DIFFER


@pytest.mark.parametrize(
    "text",
    [
        "A^T A = A A^T",
        "c^T y = c^T w",
        "x_2 = -x_2'",
        r"\|Ax\| = \|\lambda x\|",
        "c + p^T A q + p^T p = p^T p + c",
        "x^T A x = 0",
    ],
)
def test_an_equation_that_was_never_an_identity_has_no_repair(text):
    result = link(text)
    assert result.outcome != Outcome.AGREE and result.repair is None


def test_inequalities():
    text = r"(x^T x)^2 = (x^T A x)(x^T A^{-1} x)"
    assert link(text, DEFINITE, operator="<=").outcome == Outcome.AGREE
    assert link(text, operator="<=").outcome == Outcome.AGREE_IF
    example = link(text, DEFINITE, operator=">=").counterexample
    assert example.left < example.right
    assert link("t^2 = t", given("t", "0", ">"), given("t", "1", "<"), operator="<").outcome == Outcome.AGREE
    assert link("t^2 = t", operator=">=").outcome == Outcome.DIFFER


@pytest.mark.parametrize(
    ("text", "premises", "reason"),
    [
        ("x^T x = x_1^2 + x_2^2", [], Reason.ENTRIES),
        (r"d \langle x, y \rangle = \langle dx, y \rangle + \langle x, dy \rangle", [], Reason.DIFFERENTIAL),
        ("x^T x / 3 = 0.333 x^T x", [], Reason.ROUNDED),
        ("a^2 = 1 + b^2", [given("a^2 + b^2", "1")], Reason.UNMET),
        ("f(x) = x", [let("f(x) = f(x) + 1")], Reason.UNDEFINED),
        ("m_{k+1}(p) = g_{k+1}^T p", [let("m_k(p) = g_k^T p")], Reason.UNMET),
        ("x_{90} = x_0", [MOVE], Reason.UNMET),
        ("x^{99999} = x", [], Reason.UNDEFINED),
    ],
)
def test_what_cannot_be_settled_says_why(text, premises, reason):
    result = link(text, *premises)
    assert (result.outcome, result.reason) == (Outcome.UNDECIDED, reason)


def test_trials_are_the_same_in_every_process_and_need_no_heavy_import():
    script = (
        "import sys; from exactopt.algebra.trials import compare;"
        "from exactopt.terms.latex.parser import parse_latex as t;"
        "print(compare(t('x^T A y'), t('x^T A x')).counterexample, {'sympy', 'z3'} & set(sys.modules))"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed}, text=True)
        for seed in "12"
    }
    (output,) = outputs
    assert output.startswith("with x = ") and output.endswith("set()\n")


def test_sides_that_agree_still_do_if_the_budget_ends_while_their_premises_are_thinned_out():
    left, right, context = tex("y_k^T s_k"), tex("(g_{k+1} - g_k)^T s_k"), Context((CHANGE, STEP))
    found = []
    for nodes in range(100):
        with suppress(OutOfWork):
            result = agreement(left, right, context, Budget(nodes))
            found.append((result.outcome, result.premises, result.reason))
    assert list(dict.fromkeys(found)) == [
        (Outcome.AGREE, (CHANGE, STEP), Reason.TOO_HARD),
        (Outcome.AGREE, (CHANGE,), None),
    ]


def test_a_formula_that_holds_a_derivative_has_a_derivative():
    outer = Definition(tex("h(t)"), Function(DERIVATIVE, (tex("t^3 x^T x"), tex("t"))))
    assert link("h'(t) = 6 t x^T x", outer).outcome == Outcome.AGREE
