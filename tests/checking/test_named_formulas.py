"""The right formulas are as printed by Nocedal and Wright (2006), and by Chong and Żak in their own letters."""

import re

import pytest

from exactopt.algebra.context import Context, Definition
from exactopt.checking.named_formulas import Fit, Name, match_formula
from exactopt.terms.latex.parser import parse_latex as tex
from exactopt.terms.text import term_text

BFGS = r"B_{k+1} = B_k - \frac{B_k s_k s_k^T B_k}{s_k^T B_k s_k} + \frac{y_k y_k^T}{y_k^T s_k}"
PRODUCT_FORM = r"H_{k+1} = (I - \rho_k s_k y_k^T) H_k (I - \rho_k y_k s_k^T) + \rho_k s_k s_k^T"
DFP = (
    r"C^{(k+1)} = C^{(k)} + \frac{\Delta x^{(k)} \Delta x^{(k)T}}{\Delta x^{(k)T} \Delta g^{(k)}}"
    r" - \frac{C^{(k)} \Delta g^{(k)} \Delta g^{(k)T} C^{(k)}}{\Delta g^{(k)T} C^{(k)} \Delta g^{(k)}}"
)
SR1 = r"H_n = H + \frac{(y - Hd)(y - Hd)^T}{d^T(y - Hd)}"
SR1 = re.sub(r"([Hyd])(?!_)", r"\1_{n-1}", SR1)
INVERSE = r"(A + uv^T)^{-1} = A^{-1} - \frac{A^{-1} u v^T A^{-1}}{1 + v^T A^{-1} u}"
RIBIERE = r"\beta_{k+1} = \frac{\nabla f_{k+1}^T (\nabla f_{k+1} - \nabla f_k)}{\|\nabla f_k\|^2}"


def matched(name, text, *definitions):
    context = Context(tuple(Definition(*map(tex, each.split("="))) for each in definitions))
    return match_formula(name, *map(tex, text.split("=")), context)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (Name.BFGS, BFGS),
        (Name.BFGS, BFGS.replace("s_k", "(x_{k+1} - x_k)").replace("y_k", "(g_{k+1} - g_k)")),
        (Name.BFGS, PRODUCT_FORM),
        (Name.DFP, DFP),
        (
            Name.DFP,
            r"H^+ = H + \frac{\delta \delta^T}{\delta^T \gamma} - \frac{H \gamma \gamma^T H}{\gamma^T H \gamma}",
        ),
        (Name.DFP, r"D_{k+1} = D_k + \frac{p_k p_k^T}{p_k^T q_k} - \frac{(D_k q_k)(D_k q_k)^T}{q_k^T D_k q_k}"),
        (Name.SR1, SR1),
        (Name.SR1, r"B_+^{-1} = B^{-1} + \frac{(s - B^{-1} y)(s - B^{-1} y)^T}{(s - B^{-1} y)^T y}"),
        (Name.FLETCHER_REEVES, r"\beta_k = \frac{(g^{k+1})^T g^{k+1}}{(g^k)^T g^k}"),
        (Name.SHERMAN_MORRISON, INVERSE),
        (Name.FLETCHER_REEVES, r"\beta_k = \frac{\|\nabla f(x_k)\|^2}{\|\nabla f(x_{k-1})\|^2}"),
        (Name.POLAK_RIBIERE, RIBIERE),
        (Name.HESTENES_STIEFEL, r"\beta_k = \frac{g_{k+1}^T y_k}{d_k^T y_k}"),
        (Name.DAI_YUAN, r"\beta_k = \frac{\|g_{k+1}\|^2}{(g_{k+1} - g_k)^T p_k}"),
        (Name.EXACT_STEP, r"\alpha^{(k)} = \frac{-d^{(k)T} g^{(k)}}{d^{(k)T} A^T d^{(k)}}"),
        (Name.EXACT_STEP, r"\alpha_k = \frac{-p_k^T g(x_k)}{p_k^T A p_k}"),
        (Name.EXACT_STEP, r"t = \frac{\|r\|^2}{r \cdot Q r}"),
        (Name.CAUCHY_POINT, r"p_k^C = -\tau_k \frac{\Delta_k}{\|g_k\|} g_k"),
        (Name.CAUCHY_POINT, r"\tau_k = \min(\|g_k\|^3 / (\Delta_k g_k^T B_k g_k), 1)"),
    ],
)
def test_a_textbook_formula_is_standard_in_any_letters(name, text):
    assert matched(name, text).fit == Fit.STANDARD


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        (Name.BFGS, BFGS.replace("{y_k^T s_k}", "{y_k^T y_k}"), "y_k should be s_k in"),
        (Name.BFGS, BFGS.replace(r"+ \frac", r"- \frac"), "the last sign should be +"),
        (Name.BFGS, BFGS.replace("{y_k^T s_k}", "{y_k^T s_{k+1}}"), "s_{k+1} should be s_k in"),
        (Name.BFGS, PRODUCT_FORM.replace("y_k s_k^T", "s_k y_k^T"), "should be transposed"),
        (Name.DFP, DFP.replace(r"T} \Delta g^{(k)}}", r"T} \Delta x^{(k)}}", 1), "Δx^{(k)} should be Δg"),
        (Name.SR1, SR1.replace(r"+ \frac", r"- \frac"), "the last sign should be +"),
        (Name.SHERMAN_MORRISON, INVERSE.replace("1 + v", "1 - v"), "the sign before v'*inv(A)*u should be +"),
        (Name.POLAK_RIBIERE, RIBIERE.replace(r"\|^2", r"\|"), "norm(∇f_k) should be norm(∇f_k)^2"),
        (Name.FLETCHER_REEVES, r"\beta_k = \frac{g_k^T g_k}{g_{k+1}^T g_{k+1}}", "is upside down"),
    ],
)
def test_a_misprint_is_a_slip_with_its_repair(name, text, words):
    match = matched(name, text)
    assert match.fit == Fit.SLIP and words in match.repair.words
    assert match.counterexample.left != match.counterexample.right


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (Name.BFGS, BFGS.replace(r"+ \frac", r"+ \gamma_k \frac")),
        (Name.BFGS, BFGS + r" + \phi_k (s_k^T B_k s_k) v_k v_k^T"),
        (Name.BFGS, r"B_{k+1} = B_k + \alpha u u^T + \beta v v^T"),
        (Name.BFGS, "B_{k+1} s_k = y_k"),
        (Name.BFGS, "s_k = x_{k+1} - x_k"),
        (Name.BFGS, DFP),
        (Name.BFGS, BFGS.replace("B_{k+1} = B_k", "C_k =")),
        (Name.FLETCHER_REEVES, RIBIERE),
        (Name.HESTENES_STIEFEL, r"\beta_k = -\frac{r_{k+1}^T (r_{k+1} - r_k)}{p_k^T (r_{k+1} - r_k)}"),
        (Name.EXACT_STEP, r"\alpha = \frac{r^T p}{p^T A p}"),
        (Name.EXACT_STEP, r"\alpha = \frac{g^T g}{2 g^T A g}"),
        (Name.EXACT_STEP, r"\alpha = \frac{g^T g}{g^T A^T A g}"),
        (Name.EXACT_STEP, r"\alpha = \frac{g^T A g}{g^T A^2 g}"),
        (Name.CAUCHY_POINT, r"p^S = -\frac{\Delta}{\|g\|} g"),
        (Name.CAUCHY_POINT, r"\tau = \frac{g^T g}{g^T B g}"),
        (Name.SHERMAN_MORRISON, r"B = A + u v^T"),
    ],
)
def test_a_variant_is_no_slip(name, text):
    assert matched(name, text).fit == Fit.VARIANT


def test_the_authors_abbreviation_outranks_the_usual_one():
    divided = r"H^+ = (I - s y^T / \rho) H (I - y s^T / \rho) + s s^T / \rho"
    assert matched(Name.BFGS, divided, r"\rho = y^T s").fit == Fit.STANDARD
    assert matched(Name.BFGS, PRODUCT_FORM, r"\rho_k = \frac{1}{y_k^T y_k}").fit != Fit.STANDARD


def test_the_letters_are_reported():
    letters = {role.name: term_text(letter) for role, letter in matched(Name.SR1, SR1).letters.items()}
    assert letters == {"B": "H_{n-1}", "s": "d_{n-1}", "y": "y_{n-1}"}
