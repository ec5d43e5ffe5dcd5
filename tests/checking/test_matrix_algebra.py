"""Steps of matrix algebra in any dimension, and formulas that the text names."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from accuracy import score, total
from homework.proofs import PROOFS, proof_homework
from homework.symbolic import symbolic_homework

import exactopt
from exactopt.algebra.points import Budget, OutOfWork
from exactopt.algebra.trials import agreement
from exactopt.checking.grounds import matrix_rulings

BFGS = r"B_{k+1} = B_k - \frac{B_k s_k s_k^T B_k}{s_k^T B_k s_k} + \frac{y_k y_k^T}{y_k^T s_k}"
MISPRINT = BFGS.replace("{y_k^T s_k}", "{y_k^T y_k}")
QUADRATIC = r"Let $f(x) = \frac12 x^T A x - b^T x$, where $A$ is symmetric."

JUDGED = {
    "a lost half is carried on": rf"""
        {QUADRATIC}
        $$f(x + t p) = \frac12 (x + t p)^T A (x + t p) - b^T (x + t p)$$ @right
        $$= \frac12 x^T A x + t p^T A x + t^2 p^T A p - b^T x - t b^T p$$ @wrong: lacks a factor ½
        $$= f(x) + t p^T (A x - b) + t^2 p^T A p$$ @carried
    """,
    "a chain recovers from a wrong letter": r"""
        $$(u + v)^T M (u - v)$$
        $$= u^T M u - u^T M v + v^T M u - v^T M u$$ @wrong: u should be v
        $$= u^T M (u - v) + v^T M (u - v)$$ @right
    """,
    "a lost square": r"""
        $$\|u - v\|^2 = (u - v)^T (u - v)$$ @right
        $$= \|u\|^2 - 2 u^T v + \|v\|$$ @wrong: should be norm(v)^2
    """,
    "a definition at another index": r"""
        Let $r_k = A x_k - b$ and $x_{k+1} = x_k + \alpha_k p_k$. Then
        $$r_{k+1} = A (x_k + \alpha_k p_k) - b$$ @right
        $$= r_k - \alpha_k A p_k$$ @wrong: the last sign should be +
    """,
    "a hypothesis that is given afterwards": r"""
        $$(g + \beta p)^T g = g^T g + \beta p^T g$$ @right
        $$= \|g\|^2,$$ @right
        since $p^T g = 0$.
    """,
    "a trait in words": r"""
        Let $Q$ be an $n \times n$ orthogonal matrix.
        $$\|Q x\|^2 = x^T Q^T Q x$$ @right
        $$= x^T x$$ @right
    """,
    "roots of a matrix": r"$$(B^{1/2} x)^T (B^{-1/2} x) = x^T x$$ @right",
    "a wrong gradient is carried into later steps": r"""
        Let $f(x) = \frac12 \|A x - b\|^2$.
        $$\nabla f(x) = A^T A x + A^T b$$ @wrong: the last sign should be −
        $$\nabla f(x + p) = A^T A (x + p) + A^T b$$ @carried
    """,
    "a Hessian that is not constant": r"""
        Let $f(x) = \frac14 \|x\|^4$.
        $$\nabla f(x) = \|x\|^2 x$$ @right
        $$\nabla^2 f(x) = \|x\|^2 I + x x^T$$ @wrong: lacks a factor 2
    """,
    "a gradient by one of the variables": r"""
        The Lagrangian is $L(x, \nu) = x^T x + \nu^T (A x - b)$.
        $$\nabla_x L(x, \nu) = 2 x - A^T \nu$$ @wrong: the last sign should be +
    """,
    "the chain rule for a function without a formula": r"""
        Let $\phi(t) = f(x + t p)$.
        $$\phi'(t) = \nabla f(x + t p)^T p$$ @right
        $$\phi''(t) = p^T \nabla^2 f(x + t p) p$$ @right
    """,
    "a minimiser": rf"""
        {QUADRATIC}
        Its minimiser is $x^* = A b$. @wrong: A should be inv(A)
    """,
    "lines of equations": r"""
        We need $2 x + A^T \nu - c = 0$, so
        $$2 x = c + A^T \nu$$ @wrong: the last sign should be −
        $$\implies x = \frac12 (c + A^T \nu)$$ @carried
    """,
    "a named formula": f"The BFGS update is\n$${BFGS}$$ @right",
    "a misprinted formula": f"## BFGS\nWe take\n$${MISPRINT}$$ @wrong: y_k should be s_k",
    "a named formula is a definition too": f"The BFGS update is\n$${BFGS}$$ @right\nso $B_{{k+1}} s_k = y_k$. @right",
}
NOT_ACCUSED = {
    "an equation to be solved": r"We solve $A^T A x = A^T b$ and $x^T A^T A x = x^T A A^T x$.",
    "a function is defined again": rf"{QUADRATIC} Now let $f(x) = \frac12 x^T A x + b^T x$.",
    "a letter is defined again": r"Let $r = b - A^T x$. Some books have $r = b + A^T x$.",
    "a skew matrix": r"For skew $K$, $(u + v)^T K u = u^T K u + v^T K u = u^T K u - u^T K v$.",
    "a cross product": r"$\mathbf{u} \times (\mathbf{v} + \mathbf{w}) = -(\mathbf{v} + \mathbf{w}) \times \mathbf{u}$",
    "a projection": r"For a projection, $\|P x\|^2 = x^T P^T P x = x^T P^2 x = x^T P x$.",
    "a hypothesis in words": r"By conjugacy, $(u + v)^T A (u + w) = u^T A u + u^T A w + v^T A u = c$.",
    "a constrained minimiser": rf"{QUADRATIC} Under the constraint, the minimiser is $x^* = 2 A^{{-1}} b$.",
    "a claim that is refuted": r"Show that $(A + u v^T)^T x = A^T x - v u^T x$, or give a counterexample.",
    "a formula without its name": f"We try $${MISPRINT}$$",
    "a formula that is called a variant": f"A modified BFGS update is $${MISPRINT}$$",
}
NOT_CONFIRMED = {
    "a restatement": r"Let $A^T y = c$. Recall that $A^T y = c$.",
    "what a trait means": r"$Q$ is orthogonal: $Q^T Q = I$. $S$ is symmetric: $S = S^T$.",
    "a claim by itself": r"Show that $u^T A v = w^T v$. We have $2 u^T A v = 2 w^T v$.",
    "matrices that do not commute": r"$(A + B)^2 = A^2 + 2 A B + B^2$",
    "a symmetry that no one has stated": r"Let $f(x) = x^T A x$. Then $\nabla f(x) = 2 A x$.",
    "a definition from another exercise": "# Exercise 1\nLet $y = A^T x$.\n# Exercise 2\n$y^T y = x^T A A^T x$",
    "a formula in the entries of its variable": r"Let $f(x) = x_1^2 + x_2^2$. At $\bar x$, $\nabla f(\bar x) = 0$.",
    "an inequality that trials do not refute": r"$\|u + v\|^2 = (u + v)^T (u + v) \le 1.99 (\|u\|^2 + \|v\|^2)$",
}


def findings(text, folder):
    (path := Path(folder, "work.md")).write_text(text, encoding="utf-8")
    return exactopt.check(path).findings


@pytest.mark.parametrize("name", JUDGED)
def test_each_step_gets_its_verdict(marked, name):
    marked(JUDGED[name])


@pytest.mark.parametrize("name", NOT_ACCUSED)
def test_what_may_be_right_is_not_accused(marked, name):
    marked(NOT_ACCUSED[name])


@pytest.mark.parametrize("name", NOT_CONFIRMED)
def test_the_last_side_is_not_confirmed(tmp_path, name):
    text = NOT_CONFIRMED[name]
    confirmed = [each for each in findings(text, tmp_path) if each.verdict == "correct"]
    assert len(confirmed) == ("\\le" in text)


def test_the_witness_has_the_premise_a_counterexample_and_the_mended_side(tmp_path):
    (finding,) = findings("Let $f(x) = b^T A x + x^T x$.\n\n$$\\nabla f(x) = A^T b + x$$", tmp_path)
    assert (finding.verdict, finding.expected, finding.because["ground"]) == ("wrong", "A'*b + 2*x", "algebra")
    assert [premise["line"] for premise in finding.because["premises"]] == [1]
    assert "the sides are (-1, 0) and (-1, 1)" in finding.because["working"]


@pytest.mark.parametrize(
    "text",
    [
        r"$(u + v)^T (u + v) = \|u + v\|^2 \le \|u\|^2 + \|v\|^2$",
        r"$u^T A (v + 2 w) = u^T A v + 2 u^T A w = u^T (A v + 2 A u)$",
    ],
    ids=["a false inequality", "a letter that may equal another"],
)
def test_what_a_missed_hypothesis_would_explain_is_a_query(tmp_path, text):
    first, last = findings(text, tmp_path)
    assert (first.verdict, last.verdict, last.query) == ("correct", "unchecked", True)
    assert "the sides are" in last.because["working"]


def test_a_step_whose_premises_were_not_thinned_out_is_confirmed_but_carries_no_slip(tmp_path, monkeypatch):
    def with_no_work_to_spare(left, right, context, budget, **options):
        for nodes in range(0, budget.left, 3):
            with suppress(OutOfWork):
                return agreement(left, right, context, Budget(nodes), **options)
        return None

    text = (
        r"Let $f(x) = \frac12 \|A x - b\|^2$. $$\nabla f(x) = A^T A x + A^T b$$"
        r" $$\nabla f(x + p) = A^T A (x + p) + A^T b$$ $$\nabla f(x - p) = A^T (A x - A p - b)$$"
    )
    assert [each.verdict for each in findings(text, tmp_path)] == ["wrong", "carried", "correct"]
    monkeypatch.setattr(matrix_rulings, "agreement", with_no_work_to_spare)
    verdicts = [each.verdict for each in findings(text, tmp_path)]
    assert [each for each in verdicts if each != "unchecked"] == ["wrong", "correct"]


def test_matrix_algebra_needs_neither_sympy_nor_z3():
    code = (
        "import sys, exactopt; print(exactopt.check(sys.argv[1]).counts['correct'], {'sympy', 'z3'} & {*sys.modules})"
    )
    result = subprocess.run([sys.executable, "-c", code, PROOFS / "bfgs-secant.tex"], capture_output=True, text=True)
    count, imported = result.stdout.split()
    assert int(count) >= 4 and imported == "set()"


@pytest.mark.parametrize("family", ["bfgs-i", "cg-c", "dogleg", "false"])
def test_our_own_proofs_are_not_accused(family):
    reports = [exactopt.check(path) for path in sorted(PROOFS.glob(f"{family}*.tex"))]
    assert reports and [report.path for report in reports if report.counts["wrong"] or report.counts["carried"]] == []


@pytest.mark.parametrize(
    ("homework", "seeds", "share"),
    [(symbolic_homework, range(2, 32, 3), 0.85), (proof_homework, range(24), 0.35)],
    ids=["generated proofs", "our own, some of which rest on lemmas"],
)
def test_slips_planted_in_proofs_are_found(homework, seeds, share):
    counts = total(score(homework(seed)) for seed in seeds)
    assert not counts["accused"] and counts["found"] >= share * counts["slips"] > 2


def test_a_side_is_not_blamed_for_a_slip_in_one_before_it_that_was_not_confirmed(marked):
    marked(r"""
        $$m = \min_v q(u, v) = u^T M u + 2 u^T N z + z^T z$$
        $$= z^T z - 2 z^T N^T u + u^T M u$$ @unchecked
    """)
