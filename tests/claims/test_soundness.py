"""The provers on their own, without the testing that would hide a false proof behind a counterexample."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactopt.arithmetic.scalars import precision
from exactopt.claims.catalogue import catalogue
from exactopt.claims.prover import prove_in_general
from exactopt.claims.proving.every_n import prove_for_every_n
from exactopt.claims.proving.fractions import Budget
from exactopt.claims.proving.small_n import prove_for_small_n
from exactopt.claims.proving.solver import QUICK
from exactopt.claims.reading import read_claim
from exactopt.claims.testing.cases import WORKING_DIGITS, ClaimEvaluator
from exactopt.claims.testing.search import Search
from exactopt.terms.tree import Group, Negation, Power, Product, Relation, Symbol, integer, rewrite, walk

# One of each kind: the others differ from these only in the update that they are about.
NAMES = """bfgs-determinant bfgs-inverse bfgs-positive-definite broyden-least-change cauchy-schwarz-inverse
cg-bfgs-same-iterates cg-conjugate cg-distinct-eigenvalues dfp-finds-hessian dfp-secant dogleg-gamma dogleg-t
exact-step-minimises inverse-reverses-order kantorovich newton-one-step sherman-morrison sr1-finds-hessian
sr1-inverse sr1-symmetric steepest-rate steepest-zigzag"""
TRUE = {name: read_claim(catalogue()[name]).parts[0] for name in NAMES.split()}
MUTANTS_OF_A_CLAIM, SMALL_BUDGET = 2, 400_000
STRONGER = {"<=": ("<", "=="), ">=": (">", "=="), "<": (">",), ">": ("<",), "==": ("!=",), "!=": ("==",)}


class DeafSearch(Search):
    """Takes no notice of counterexamples, so that only the reasoning decides."""

    def examine(self, case):
        pass


def changed_terms(claim, term):
    """With a sign, a factor or a name changed at one place."""
    exponents = [part for node in walk(term) if isinstance(node, Power) for part in walk(node.exponent)]
    for node in (node for node in walk(term) if node not in exponents):
        twins = [name for name in claim.mentioned if name != node and claim.shape(name) == claim.shape(node)]
        swaps = twins if isinstance(node, Symbol) else []
        for new in (Group(Negation(node)), Group(Product((integer(2), node))), *swaps):
            yield rewrite(term, lambda part, node=node, new=new: new if part is node else None)


def mutants(claim):
    for place in range(len(claim.assumptions)):
        yield replace(claim, assumptions=claim.assumptions[:place] + claim.assumptions[place + 1 :])
    for name, kind in claim.given.items():
        if kind in ("spd", "symmetric") and not claim.methods:
            yield replace(claim, given={**claim.given, name: "symmetric" if kind == "spd" else "matrix"})
    for link in claim.conclusions:
        for operator in STRONGER[link.operator]:
            yield replace(claim, conclusions=(replace(link, operator=operator),))
    yield from (
        replace(claim, conclusions=(Relation(link.operator, left, link.right),))
        for link in claim.conclusions
        for left in changed_terms(claim, link.left)
    )
    for place, (name, term) in enumerate(claim.lets.items()):
        later = {*list(claim.lets)[place:]}
        acyclic = (new for new in changed_terms(claim, term) if not later & {*walk(new)})
        yield from (replace(claim, lets={**claim.lets, name: new}) for new in acyclic)


def assert_unproved(claim, size, *, small_too):
    budget = Budget(SMALL_BUDGET, (QUICK,))
    assert prove_in_general(claim, budget) is None
    if small_too:
        with precision(WORKING_DIGITS):
            proof = prove_for_small_n(DeafSearch(ClaimEvaluator(claim), 0), Budget(SMALL_BUDGET, (QUICK,)))
        assert proof is None or (proof.dimensions is not None and size not in proof.dimensions)


@pytest.mark.parametrize("name", TRUE)
def test_no_mutant_that_evaluation_refutes_is_proved(name, evaluated):
    candidates = list(mutants(TRUE[name]))
    Random(name).shuffle(candidates)
    refuted = 0
    for mutant in candidates:
        if refuted < MUTANTS_OF_A_CLAIM and (case := evaluated(mutant).counterexample):
            assert_unproved(mutant, case.size, small_too=not refuted)
            refuted += 1
    assert refuted


@pytest.mark.parametrize(
    ("names", "assumptions", "claim"),
    [
        # A sum can be invertible when its first term is not.
        ("A=matrix, u=vector, v=vector", ["v'*inv(A + u*v')*u == 1"], "u'*u == 0"),
        ("t=scalar, u=vector", ["u'*inv(t*I + u*u')*u > 0"], "t != 0"),
        # An equation cannot be solved for a vector whose weight may be zero.
        ("t=scalar, u=vector", ["t*u == 0"], "u == 0"),
        ("t=scalar", [], "sqrt(t^2) == t"),
        ("A=symmetric, x=vector", ["x'*A*x == 0"], "A*x == 0"),
        ("A=symmetric, x=vector", ["A >= 0", "x != 0"], "x'*A*x > 0"),
        ("A=spd, B=spd", [], "A*B == B*A"),
        ("A=spd, B=spd", [], "A*B > 0"),
        ("A=matrix, B=matrix", [], "trace(A*B) == trace(A'*B)"),
        ("A=matrix, x=vector", ["A*x == 0"], "A'*x == 0"),
        ("A=symmetric", [], "norm(A) == lambda_max(A)"),
        ("A=spd, B=spd", [], "lambda_max(A + B) == lambda_max(A) + lambda_max(B)"),
        ("A=matrix", [], "trace(A*A) >= 0"),
        ("A=spd, B=spd", [], "A^(1/2)*B*A^(1/2) == A*B"),
        # Two matrices need not stand in either order.
        ("A=symmetric", [], "A >= 0 or A < 0"),
        ("t=scalar", [], "t > 1 iff t^2 > 1"),
    ],
)
def test_tempting_steps_are_not_taken(claim_of, evaluated, names, assumptions, claim):
    false = claim_of(given=names, assume=assumptions, claim=claim)
    case = evaluated(false).counterexample
    assert_unproved(false, case.size if case else 2, small_too=True)


def matrix_texts():
    def grown(inner):
        forms = ("({} + {})", "({}*{})", "({}' - {})", "inv({} + u*u'*{})", "(u'*{}*v*{})", "(trace({})*inv({}))")
        return st.builds(str.format, st.sampled_from(forms), inner, inner)

    return st.recursive(st.sampled_from(["A", "B", "I", "inv(B)", "(u*v')", "(B + v*v')"]), grown, max_leaves=4)


@settings(max_examples=15)
@given(matrix_texts())
def test_a_normal_form_has_the_value_of_its_term(claim_of, evaluated, written_equations, text):
    claim = claim_of(given="A=matrix, B=spd, u=vector, v=vector", claim=f"{text}*u == {text}*u")
    if proof := prove_for_every_n(claim, Budget(SMALL_BUDGET, (QUICK,))):
        assert evaluated(written_equations(claim, proof)).counterexample is None
