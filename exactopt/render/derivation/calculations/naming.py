"""From the names inside formulas to those that the reader sees."""

from dataclasses import replace

from exactopt.algebra.shapes import COLUMN
from exactopt.methods.formulas import K, slot_of
from exactopt.methods.registry import SHAPES, Feature, has
from exactopt.methods.run import QUANTITIES
from exactopt.problems.problem import Problem
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import Call, Sum, Symbol, Term, Transpose, as_integer, integer, rewrite

# The vector that a book which writes ½xᵀAx − bᵀx calls b.
NEGATED_B = Symbol("negated b")
_SPELT_OUT = {
    "shrink": Symbol("rho"),
    "accept": Symbol("rho", label="min"),
    "reach": Symbol("r"),
}


def at_step(term: Term, k: int | None) -> Term:
    """With a number for k, unless that is None, and with f(x[k]) for f[k]."""

    def rule(node: Term) -> Term | None:
        if not isinstance(node, Symbol) or (shift := slot_of(node)[1]) is None:
            return None
        index = node.index if k is None else integer(k + shift)
        return Call(Symbol("f"), (Symbol("x", index),)) if node.name == "f" else replace(node, index=index)

    return rewrite(term, rule)


def quantity(name: str, k: int | None = None) -> Term:
    return at_step(Symbol(name, K), k)


class Naming:
    def __init__(self, problem: Problem) -> None:
        self.notation, self.one_variable = problem.notation, problem.size == 1
        self.has_residuals = has(problem.method, Feature.LEAST_SQUARES)
        # Beside a formula in x and y, or in x₁ and x₂, only bold type tells a vector from a coordinate.
        self.bold = not self.one_variable and (self.notation.bold or problem.objective.term is not None)

    def __call__(self, term: Term) -> Term:
        return rewrite(term, self._rule)

    def function(self, name: str) -> Symbol:
        """One of `formulas.CALLS`."""
        operator, _, primed = name.rpartition(" ")
        stem = primed.rstrip("'")
        symbol, primes = self.notation.symbol(stem), primed.removeprefix(stem)
        if operator and self.one_variable:
            operator, primes = "", "'" if operator == "nabla" else "''"
        return replace(symbol, name=f"{operator} {symbol.name}{primes}".strip())

    def _rule(self, node: Term) -> Term | None:
        match node:
            case Transpose(operand) if self.one_variable and not self.has_residuals:
                return self(operand)
            case Call(function, arguments):
                return Call(self.function(function.name), tuple(map(self, arguments)))
            case Symbol("I") if self.one_variable:
                return integer(1)
            case Symbol() if node not in CONSTANTS:
                return self.symbol(Symbol("b") if node == NEGATED_B else node)
        return None

    def symbol(self, symbol: Symbol) -> Symbol:
        name, _, label = symbol.name.partition("_")
        if symbol.index is not None and name not in QUANTITIES:
            return self.notation.names.get(f"{name}{as_integer(symbol.index)}", symbol)
        shown = self.notation.names.get(name) or _SPELT_OUT.get(name) or self.notation.symbol(name)
        bold = shown.bold or (
            self.bold and (SHAPES.get(name) == COLUMN or name == "b") and not shown.name.startswith("nabla")
        )
        shown = replace(shown, label=label or shown.label, bold=bold)
        if symbol.index is None:
            return shown
        return replace(shown, index=self._index(name, symbol), raised=name in self.notation.raised)

    def _index(self, name: str, symbol: Symbol) -> Term:
        shift = self.notation.shifts.get(name, 0)
        if (k := as_integer(symbol.index)) is not None:
            return integer(k + shift)
        ahead = slot_of(symbol)[1]
        counter, shift = (symbol.index or K, shift) if ahead is None else (K, shift + ahead)
        return Sum((counter, integer(shift))) if shift else counter
