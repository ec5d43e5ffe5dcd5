"""What holds of every method that takes exact steps on a quadratic, whatever its directions."""

from exactopt.methods.directions.descent import MOVE, SLOPED
from exactopt.methods.directions.updates import GRADIENT_CHANGE, STEP_TAKEN
from exactopt.methods.invariants.records import Induction, Invariant, Theory, formula, given
from exactopt.methods.line_searches.exact import CURVES_UP, EXACT_STEP
from exactopt.problems.objectives import QUADRATIC_GRADIENT, QUADRATIC_VALUE
from exactopt.terms.text import term_text
from exactopt.terms.tree import Sum, Symbol, Term, children, rewrite

# The quadratic without its constant, which no run depends on.
OBJECTIVE = Sum(children(QUADRATIC_VALUE)[:-1])


def _at_iterate(term: Term) -> str:
    return term_text(rewrite(term, lambda node: Symbol("x", Symbol("k")) if node == Symbol("x") else None))


EXACT_SEARCH: Theory = (
    given("the stopping rule", "g[k] != 0", "k < steps"),
    # A direction that fails this test is replaced by −g, which passes it.
    given("the test of the slope", SLOPED.text),
    formula(f"f[k] = {_at_iterate(OBJECTIVE)}"),
    formula(f"g[k] = {_at_iterate(QUADRATIC_GRADIENT)}"),
    Invariant("positive curvature", CURVES_UP.text),
    formula(EXACT_STEP),
    formula(MOVE),
    formula(STEP_TAKEN),
    formula(GRADIENT_CHANGE),
    Invariant("no step is zero", "alpha[k] != 0", route=("alpha[k]",)),
    Invariant("the next gradient", "g[k+1] == g[k] + alpha[k]*A*p[k]", route=("g[k+1]", "x[k+1]", "g[k]")),
    Invariant("exact line search", "g[k+1]'*p[k] == 0", route=("the next gradient", "alpha[k]")),
    Invariant("the image of a direction", "A*p[k] == (g[k+1] - g[k])/alpha[k]", route=("the next gradient",)),
    Invariant("the step", "s[k] == alpha[k]*p[k]", route=("s[k]", "x[k+1]")),
    Invariant("the direction from the step", "p[k] == s[k]/alpha[k]", route=("the step",)),
    Invariant("the next iterate", "x[k+1] == x[k] + s[k]", route=("s[k]",)),
    Invariant("the iterate from the gradient", "x[k] == inv(A)*(g[k] - b)", route=("g[k]",)),
    Invariant("the change in the gradient", "y[k] == alpha[k]*A*p[k]", route=("y[k]", "the next gradient")),
    Invariant("the image as a change", "A*p[k] == y[k]/alpha[k]", route=("the change in the gradient",)),
    Invariant("the curvature condition", "s[k]'*y[k] > 0", route=("the step", "the change in the gradient")),
    Invariant(
        "the decrease",
        "f[k+1] == f[k] - (g[k]'*p[k])^2/(2*p[k]'*A*p[k])",
        route=("f[k+1]", "f[k]", "x[k+1]", "alpha[k]", "g[k]"),
    ),
    Invariant("half the slope", "f[k+1] == f[k] + alpha[k]*g[k]'*p[k]/2", route=("the decrease", "alpha[k]")),
    Induction("f falls", (Invariant("f falls", "f[k] < f[i]", "i < k", route=("the decrease at f[k]",)),)),
)
