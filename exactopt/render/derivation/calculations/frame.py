"""The values of terms at one moment of a run, and what calls of f and φ stand for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries, is_zero
from exactopt.arithmetic.scalars import to_ball
from exactopt.errors import LimitError, Undefined, Unsettled
from exactopt.methods.formulas import CALLS, bind, slot_of
from exactopt.methods.run import QUANTITIES
from exactopt.methods.scope import LINE_SLOPE, POINT_ON_LINE, Scope
from exactopt.problems.objectives import QUADRATIC_GRADIENT, QUADRATIC_VALUE, Quadratic, Smooth
from exactopt.problems.parameters import without_rounding
from exactopt.render.derivation.calculations.naming import NEGATED_B, at_step, quantity
from exactopt.terms.evaluation import CONSTANTS, Compiled, compile_term
from exactopt.terms.tree import (
    Array,
    Call,
    Negation,
    Number,
    Sum,
    Symbol,
    Term,
    as_integer,
    integer,
    rewrite,
    symbols,
)
from exactopt.terms.typed import parse_typed

X, ALPHA, _B = Symbol("x"), Symbol("alpha"), Symbol("b")


def replaced(term: Term, values: Mapping[Symbol, Term]) -> Term:
    return rewrite(term, lambda node: values.get(node) if isinstance(node, Symbol) else None)


def in_coordinates(formula: Smooth, name: str) -> Term:
    """The formula of "f", "nabla f" or "nabla^2 f"."""
    term = formula.term if name == "f" else formula.gradient_term if name == "nabla f" else formula.hessian_term
    return term.rows[0][0] if isinstance(term, Array) and len(term.rows) == 1 else term


@dataclass(frozen=True)
class Frame:
    """Terms here have numbers for indices. `formula` is the objective in coordinates, if it was given so."""

    scope: Scope
    formula: Smooth | None
    coordinates: Mapping[Symbol, Value] = field(default_factory=dict)

    def value(self, term: Term, *, rounded: bool = False) -> Value | None:
        """None if it has none, or if the run has dropped an operand. With `rounded`, decimals are approximate."""

        def binder(node: Term) -> Compiled | None:
            if rounded and isinstance(node, Number) and node.place is not None:
                return lambda _: to_ball(node.value)
            return self._bind(node)

        try:
            return compile_term(term, without_rounding({}, binder) if self.scope.problem.parameters else binder)(
                self.scope
            )
        except (KeyError, Undefined, LimitError, Unsettled):
            return None

    def _bind(self, node: Term) -> Compiled | None:
        if isinstance(node, Call):
            argument, call = compile_term(node.arguments[0], self._bind), getattr(self.scope, CALLS[node.function.name])
            return lambda scope: call(argument(scope))
        if not isinstance(node, Symbol) or node in CONSTANTS:
            return None
        if node in self.coordinates:
            return lambda _: self.coordinates[node]
        if node == NEGATED_B:
            return lambda scope: -scope.named["b"]
        is_constant = slot_of(node)[0] in self.scope.named
        if node.name in QUANTITIES and (k := as_integer(node.index)) is not None and not is_constant:
            return lambda scope: scope.value(node.name, k)
        return bind(node)

    def on_line(self, term: Term) -> Term | None:
        """φ(α) or φ′(α) in terms of f."""
        if not (isinstance(term, Call) and term.function.name.startswith("phi")):
            return None
        k, (alpha,) = self.scope.k, term.arguments
        point = at_step(parse_typed(POINT_ON_LINE), k)
        meaning = Call(Symbol("f"), (point,)) if term.function.name == "phi" else at_step(parse_typed(LINE_SLOPE), k)
        if (length := self.value(alpha)) is None or not is_zero(length):
            return replaced(meaning, {ALPHA: alpha})
        at_start = {point: quantity("x", k), Call(Symbol("nabla f"), (point,)): quantity("g", k)}
        return rewrite(meaning, at_start.get)

    def quadratic(self, name: str, point: Term) -> Term:
        """The function "f", "nabla f" or "nabla^2 f" in terms of A, b and c, without those that are zero."""
        problem = self.scope.problem
        assert isinstance(problem.objective, Quadratic)
        whole = {"f": QUADRATIC_VALUE, "nabla f": QUADRATIC_GRADIENT}.get(name)
        if not isinstance(whole, Sum):
            return Symbol("A")
        terms: list[Term] = []
        for part in whole.terms:
            if not any(symbol.name in "bc" and is_zero(self.value(symbol)) for symbol in symbols(part)):
                negated = problem.notation.minus_b and _B in symbols(part)
                terms.append(Negation(replaced(part, {_B: NEGATED_B})) if negated else part)
        return replaced(Sum(tuple(terms)) if len(terms) > 1 else terms[0], {X: point})

    def at_point(self, call: Call) -> tuple["Frame", Term]:
        """The called function's formula, and a frame in which its variables are the point's coordinates."""
        assert self.formula is not None
        if (point := self.value(call.arguments[0])) is None:
            return self, call
        return self.with_point(point, in_coordinates(self.formula, call.function.name))

    def with_point(self, point: Value, term: Term) -> tuple["Frame", Term]:
        """The same for any term in the objective's variables."""
        assert self.formula is not None
        # The user's variables may have the names of a run's quantities.
        values = dict(zip(self.formula.variables, entries(point), strict=True)) | dict(self.formula.parameters)
        own = {name: Symbol("coordinate", integer(place)) for place, name in enumerate(values)}
        frame = replace(self, coordinates=dict(zip(own.values(), values.values(), strict=True)))
        return frame, replaced(term, own)
