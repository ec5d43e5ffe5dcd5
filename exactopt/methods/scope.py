"""What the names in a formula mean at one step of a run."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import transpose
from exactopt.arithmetic.scalars import Scalar
from exactopt.methods.formulas import bind, compiled
from exactopt.problems.objectives import Quadratic
from exactopt.problems.problem import Problem
from exactopt.problems.profiles import PROFILES
from exactopt.terms.evaluation import compile_term
from exactopt.terms.tree import Term

POINT_ON_LINE = "x[k] + alpha*p[k]"
LINE_SLOPE = "∇f(x[k] + alpha*p[k])'*p[k]"


class Scope(ABC):
    """`named` holds the problem's constants and the current trial values."""

    _last_curvature: tuple[Value, Value, Scalar] = (None, None, None)

    def __init__(self, problem: Problem) -> None:
        self.problem, self.k = problem, 0
        self.named: dict[str, Value] = {
            "c_1": problem.c1,
            "c_2": problem.c2,
            "shrink": problem.shrink,
            "h": problem.grid_step,
            "alpha_max": problem.grid_max,
            "I": problem.identity,
        }
        self.named |= {key.symbol: problem[name] for name, key in PROFILES[problem.method].keys.items() if key.symbol}
        if isinstance(objective := problem.objective, Quadratic):
            self.named |= {"A": objective.A, "b": objective.b, "c": objective.c}

    @abstractmethod
    def value(self, name: str, k: int) -> Value:
        """A quantity of the run. Raises KeyError if the run has none."""

    def evaluate(self, term: Term) -> Value:
        return compile_term(term, bind)(self)

    def f(self, x: Value) -> Scalar:
        return self.problem.objective.value(x)

    def gradient(self, x: Value) -> Value:
        return self.problem.objective.gradient(x)

    def hessian(self, x: Value) -> Value:
        return self.problem.objective.hessian(x)

    def curvature(self, p: Value) -> Scalar:
        """pᵀAp. An exact search tests it and then divides by it, and the product with A is most of a step's work."""
        A, (last_p, last_A, result) = self.named["A"], self._last_curvature
        if p is not last_p or A is not last_A:
            self._last_curvature = p, A, (result := transpose(p) * A * p)
        return result

    def phi(self, alpha: Scalar) -> Scalar:
        return self.f(self._with_trial(compiled(POINT_ON_LINE), alpha))

    def slope(self, alpha: Scalar) -> Scalar:
        return self._with_trial(compiled(LINE_SLOPE), alpha)

    def _with_trial(self, compute: Callable[["Scope"], Value], alpha: Scalar) -> Value:
        trial, self.named["alpha"] = self.named.get("alpha"), alpha
        try:
            return compute(self)
        finally:
            self.named["alpha"] = trial
