"""The steps of a long rounded run on a quadratic, as straight Python on FLINT's own arrays.

Most of an ordinary step's time goes on asking what kind each operand is, and on recording events. If a method has no
memory of its own, a step that passes the same tests as the one before uses the same formulas, so these are compiled
into one function. The digits are the same, and a step that turns out otherwise goes the ordinary way.

The source is made of the fixed pieces below alone: every name and number goes in as a constant, never as text.
"""

from collections.abc import Callable
from functools import reduce
from operator import add
from types import CodeType, FunctionType
from typing import Any

from exactopt.arithmetic.matrices import BallMatrix, Matrix, RationalMatrix
from exactopt.arithmetic.operations import divide
from exactopt.arithmetic.scalars import compare, reciprocal, sign
from exactopt.errors import Undefined
from exactopt.methods.events import Comparison, Let, Repeated
from exactopt.methods.formulas import CALLS, slot_of
from exactopt.methods.registry import METHODS
from exactopt.methods.work import Work
from exactopt.problems.objectives import QUADRATIC_GRADIENT, Quadratic
from exactopt.terms.evaluation import ORDERS, multiply_all
from exactopt.terms.tree import Call, Group, Negation, Number, Product, Quotient, Sum, Symbol, Term, Transpose

# A shorter stretch would not repay the compiling, and in more variables FLINT takes all the time anyway.
_COMPILED_EVERY, _MOST_VARIABLES = 32, 50
# A quantity that is missing, an operand of another kind, or no value.
_SURPRISES = (KeyError, AttributeError, TypeError, Undefined)
_HELPERS = {each.__name__: each for each in (BallMatrix, compare, divide, reciprocal, sign)}


class Repeater:
    def __init__(self, work: Work) -> None:
        problem = work.problem
        self._work = work
        self._step: Callable[[], bool] | None = None
        is_small_quadratic = isinstance(problem.objective, Quadratic) and problem.size <= _MOST_VARIABLES
        self._may_compile = is_small_quadratic and METHODS[problem.method].is_memoryless(problem)

    def take_step(self) -> bool:
        """Whether it could. If not, nothing is recorded."""
        work = self._work
        try:
            if self._step is None:
                if not self._may_compile or work.k % _COMPILED_EVERY or work.rounded_from in (None, work.k):
                    return False
                self._step = _Compiler(work).step()
            if self._step():
                return True
        except _SURPRISES:
            self._may_compile = self._step is not None
        self._step = None
        return False


class _Code:
    """The variable that holds a scalar, or if this is an `_Array`, an `arb_mat`. Operators write the next line."""

    is_exact = False

    def __init__(self, name: str, line: Callable[[str], str]) -> None:
        self.name, self.line = name, line

    def __str__(self) -> str:
        return self.name

    def like(self, expression: str) -> "_Code":
        return _Code(self.line(expression), self.line)

    def __add__(self, other: "_Code") -> "_Code":
        return (other if self.is_exact else self).like(f"{self} + {other}")

    def __mul__(self, other: "_Code") -> "_Code":
        if not isinstance(other, _Array):
            return self.like(f"{self} * {other}")
        if not isinstance(self, _Array):
            return other * self
        if self.is_exact and other.is_exact:
            raise TypeError("an exact product")
        if (shape := (self.shape[0], other.shape[1])) == (1, 1):
            return _Code(self.line(f"({self} * {other})[0, 0]"), self.line)
        return _Array(self.line(f"{self} * {other}"), self.line, shape)


class _Array(_Code):
    """One that `is_exact` is rounded here, so it must meet one that is not."""

    def __init__(self, name: str, line: Callable[[str], str], shape: tuple[int, int], is_exact: bool = False) -> None:
        super().__init__(name, line)
        self.shape, self.is_exact = shape, is_exact

    def like(self, expression: str) -> "_Array":
        if self.is_exact:
            raise TypeError("an exact result")
        return _Array(self.line(expression), self.line, self.shape)


class _Compiler:
    """Raises one of `_SURPRISES` at what it cannot take. While a method runs, row k is the last but one."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self._constants: dict[str, Any] = {**_HELPERS, "work": work, "rows": work.rows, "events": work.events}
        self._lines: list[str] = []
        self._variables: dict[str, str] = {}
        self._slots: dict[tuple[str, int | None], _Code] = {}
        self._written: list[str] = []

    def step(self) -> Callable[[], bool]:
        """The last step, to be taken again. It records nothing until it has passed every test."""
        if self._work.k < max(len(self._work.problem.alphas), 1):
            return lambda: False
        for event in (events := self._work.events[-2]):
            if isinstance(event, Let):
                self._let(event)
            elif isinstance(event, Comparison):
                self._test(event)
            else:
                raise TypeError("a note")
        ending = [*self._written, f"events[-1] = {self._constant(Repeated(events))}", "return True"]
        module = compile("\n    ".join(["def step():", *self._lines, *ending]), "<repeated step>", "exec")
        return FunctionType(next(each for each in module.co_consts if isinstance(each, CodeType)), self._constants)

    def _let(self, event: Let) -> None:
        term, (name, shift) = event.formula.term, event.formula.slot
        if shift is None or (name, shift) in self._slots:
            raise TypeError("a value that the rows do not keep")
        if isinstance(term, Number) or (term is None and self._work.problem.line_search == "given"):
            code = _Code(self._constant(event.value), self._line)
        elif isinstance(term, Negation) and isinstance(term.operand, Symbol):
            code = self._code(term)  # it is a point already
        else:
            code = (ball := self._code(term)).like(f"{ball}.mid()")
        self._slots[name, shift] = code
        self._written.append(f"{self._place(name, shift)} = {self._wrapped(code)}")

    def _test(self, event: Comparison) -> None:
        relation = event.condition.relation
        left, right = self._code(relation.left), self._code(relation.right)
        is_of_sign = isinstance(relation.right, Number) and not relation.right.value
        gap = f"sign({left})" if is_of_sign else f"compare({left}, {right})"
        self._lines.append(f"if {self._constant(ORDERS[relation.operator])}({gap}, 0) != {event.holds}: return False")

    def _line(self, expression: str) -> str:
        """What two formulas share, such as pᵀAp, is worked out once."""
        if expression not in self._variables:
            self._variables[expression] = f"value{len(self._variables)}"
            self._lines.append(f"{self._variables[expression]} = {expression}")
        return self._variables[expression]

    def _constant(self, value: object) -> str:
        self._constants[name := f"constant{len(self._constants)}"] = value
        return name

    def _place(self, name: str, shift: int) -> str:
        return f"rows[{shift - 2:d}][{self._constant(name)}]"

    def _wrapped(self, code: _Code) -> str:
        return f"BallMatrix({code}, {self._constant(code.shape)})" if isinstance(code, _Array) else code.name

    def _code(self, term: Term | None) -> _Code:
        match term:
            case Number(value):
                return _Code(self._constant(value), self._line)
            case Symbol():
                slot = slot_of(term)
                return self._slots.get(slot) or self._slots.setdefault(slot, self._read(*slot))
            case Group(inside):
                return self._code(inside)
            case Negation(operand):
                return (negated := self._code(operand)).like(f"-{negated}")
            case Transpose(operand) if isinstance(array := self._code(operand), _Array):
                return _Array(self._line(f"{array}.transpose()"), self._line, array.shape[::-1], array.is_exact)
            case Sum(terms):
                return reduce(add, map(self._code, terms))
            case Product(factors):
                product: _Code = multiply_all(list(map(self._code, factors)))
                return product
            case Quotient(top, bottom):
                above, below = self._code(top), self._code(bottom)
                if isinstance(above, _Array):
                    return above * below.like(f"reciprocal({below})")
                return above.like(f"divide({above}, {below})")
            case Call(function, (Symbol() as point,)) if CALLS[function.name] == "gradient":
                return self._gradient(self._code(point))
        raise TypeError("an operation that is not compiled")

    def _read(self, name: str, shift: int | None) -> _Code:
        if shift is not None:
            example, place = self._work.rows[shift - 2][name], self._place(name, shift)
            if isinstance(example, Matrix):
                return _Array(self._line(f"{place}.array"), self._line, example.shape)
            return _Code(self._line(place), self._line)
        if isinstance(value := self._work.named[name], RationalMatrix):
            return _Array(self._constant(value.balls().array), self._line, value.shape, is_exact=True)
        if isinstance(value, Matrix):
            raise TypeError("an irrational matrix")
        return _Code(self._constant(value), self._line)

    def _gradient(self, point: _Code) -> _Code:
        self._slots["x", None] = point
        gradient = self._code(QUADRATIC_GRADIENT)
        # Should the step fail after this, the ordinary one finds the call made, and does not count it again.
        self._lines.append(f"work.count_call('gradient', {point}, {self._wrapped(gradient)})")
        return gradient
