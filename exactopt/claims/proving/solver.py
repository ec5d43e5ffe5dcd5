"""Statements about the signs of rational functions, decided by z3 over the real numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq, fmpq_poly

from exactopt import limits
from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.polynomials import real_roots
from exactopt.arithmetic.scalars import Scalar, to_ball
from exactopt.claims.proving.fractions import Budget, Polynomial, RationalFunction, Ring, TooHard
from exactopt.terms.evaluation import relation_holds

# In z3's own count of work, which unlike a clock gives the same answer on a busy machine.
QUICK, THOROUGH = 150_000, 3_000_000
_QUESTION_COST = 3_000
# z3 leaves some of its arithmetic uncounted. This only keeps such a question from running for ever.
_RUNAWAY_MILLISECONDS = 10_000
_MOST_TERMS = 2_000


def quick_budget() -> Budget:
    return Budget(limits.PROOF_WORK // 5, (QUICK,))


def full_budget() -> Budget:
    return Budget(limits.PROOF_WORK, (QUICK, THOROUGH))


@dataclass(frozen=True)
class Logic:
    """A formula in SMT-LIB, made of numbered variables only. `denominators` are known not to be zero."""

    text: str
    variables: frozenset[int] = frozenset()
    denominators: frozenset[str] = frozenset()


TRUE, FALSE = Logic("true"), Logic("false")


def _joined(connective: str, parts: Iterable[Logic], neutral: Logic, decisive: Logic) -> Logic:
    kept = [part for part in dict.fromkeys(parts) if part != neutral]
    if decisive in kept:
        return decisive
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return Logic(
        f"({connective} {' '.join(part.text for part in kept)})",
        frozenset().union(*(part.variables for part in kept)),
        frozenset().union(*(part.denominators for part in kept)),
    )


def all_of(parts: Iterable[Logic]) -> Logic:
    return _joined("and", parts, TRUE, FALSE)


def any_of(parts: Iterable[Logic]) -> Logic:
    return _joined("or", parts, FALSE, TRUE)


def negation(logic: Logic) -> Logic:
    return {TRUE: FALSE, FALSE: TRUE}.get(logic) or Logic(f"(not {logic.text})", logic.variables, logic.denominators)


def _number(value: fmpq) -> str:
    size = f"(/ {abs(value.p)}.0 {value.q}.0)" if value.q != 1 else f"{abs(value.p)}.0"
    return f"(- {size})" if value < 0 else size


def _applied(operator: str, operands: list[str]) -> str:
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"


def _polynomial(polynomial: Polynomial) -> str:
    if len(polynomial) > _MOST_TERMS:
        raise TooHard
    terms = [
        _applied("*", [_number(weight), *(f"v{index}" for index, power in enumerate(powers) for _ in range(power))])
        for powers, weight in polynomial.terms()
    ]
    return _applied("+", terms)


def sign_is(value: RationalFunction, operator: str, *, settle: bool = True) -> Logic:
    """`value` stands in this relation to 0. It is said factor by factor, which keeps the degrees low."""
    value = value.settled() if settle else value
    if value.constant is not None:
        return TRUE if relation_holds(operator, value.constant, fmpq(0)) else FALSE
    if len(value.top) + len(value.bottom) > _MOST_TERMS:
        raise TooHard
    constant, factors = value.factors
    texts = [(_polynomial(factor), power) for factor, power in factors]
    zero = _applied("or", ["false", *(f"(= {text} 0.0)" for text, power in texts if power > 0)])
    odd = _applied("*", [_number(constant / abs(constant)), *(text for text, power in texts if power % 2)])
    text = {
        "==": zero,
        "!=": f"(not {zero})",
        "<": f"(and (not {zero}) (< {odd} 0.0))",
        ">": f"(and (not {zero}) (> {odd} 0.0))",
        "<=": f"(or {zero} (< {odd} 0.0))",
        ">=": f"(or {zero} (> {odd} 0.0))",
    }[operator]
    return Logic(text, value.variables, frozenset(text for text, power in texts if power < 0))


class Solver:
    def __init__(self, ring: Ring) -> None:
        self.ring, self._counted = ring, 0
        self._answers: dict[tuple[Logic, int], tuple[bool | None, Any]] = {}

    @cached_property
    def _context(self) -> Any:
        import z3

        return z3.Context()

    def follows(self, goal: Logic, facts: Sequence[Logic], effort: int) -> bool | None:
        """True only if no real numbers meet the facts and miss the goal; None if z3 cannot tell."""
        if goal == TRUE or goal in facts:
            return True
        possible, _ = self._check(all_of([*facts, negation(goal)]), effort)
        return None if possible is None else not possible

    def example(self, facts: Sequence[Logic], effort: int) -> list[Scalar] | None:
        """A value for each variable. One that no radical expresses is rounded, so the caller must check them."""
        import z3

        possible, model = self._check(all_of(facts), effort)
        if not possible:
            return None
        names = (z3.Real(f"v{index}", self._context) for index in range(self.ring.count))
        return [_exact(model.eval(name, model_completion=True)) for name in names]

    def _check(self, logic: Logic, effort: int) -> tuple[bool | None, Any]:
        if logic == FALSE:
            return False, None
        if (logic, effort) not in self._answers:
            self._answers[logic, effort] = self._ask(logic, effort)
        return self._answers[logic, effort]

    def _ask(self, logic: Logic, effort: int) -> tuple[bool | None, Any]:
        import z3

        script = "".join(f"(declare-const v{index} Real)" for index in sorted(logic.variables))
        script += "".join(f"(assert (not (= {text} 0.0)))" for text in sorted(logic.denominators))
        # The order of the variables can decide between milliseconds and hours, so a second one gets a turn.
        for order in ({}, {"shuffle_vars": True, "reorder": False, "seed": 1}):
            self.ring.budget.spend(_QUESTION_COST + len(logic.text))
            solver = z3.With(z3.Tactic("qfnra-nlsat", self._context), **order).solver()
            solver.set(rlimit=effort, timeout=_RUNAWAY_MILLISECONDS)
            solver.from_string(f"{script}(assert {logic.text})")
            answer = solver.check()
            # The count runs on through a context, and z3 omits it while it is zero.
            before, self._counted = self._counted, dict(iter(solver.statistics())).get("rlimit count", self._counted)
            self.ring.budget.work -= self._counted - before
            if answer != z3.unknown:
                return (True, solver.model()) if answer == z3.sat else (False, None)
            if solver.reason_unknown() == "interrupted from keyboard":
                raise KeyboardInterrupt
            if self._counted - before < effort and solver.reason_unknown() in ("timeout", "canceled"):
                self.ring.budget.work = 0
        return None, None


def _exact(number: Any) -> Scalar:
    import z3

    if z3.is_rational_value(number):
        return fmpq(number.as_string())
    near = _exact(number.approx(20))
    roots = real_roots(fmpq_poly([_exact(coefficient) for coefficient in number.poly()]))
    root = min((root for root, _ in roots), key=lambda root: abs(to_ball(root) - near).mid())
    return root if is_exact(root) else near
