"""What every way of proving shares: terms as symbolic values, the facts known so far, and side conditions."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpq

from exactopt.algebra.letters import IDENTITY
from exactopt.algebra.shapes import COLUMN, MATRIX, ROW
from exactopt.arithmetic.scalars import whole_power
from exactopt.claims.connectives import Statement, sides
from exactopt.claims.proving.fractions import Budget, RationalFunction, Ring, TooHard
from exactopt.claims.proving.solver import Logic, Solver, all_of, sign_is
from exactopt.claims.statement import ZERO_TERM, Claim, divisors, halves
from exactopt.claims.verdicts import Passage
from exactopt.terms.tree import (
    MINUS_ONE,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
    Quotient,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    symbols,
    ungrouped,
    walk,
)

_HIGHEST_POWER = 64


@dataclass(frozen=True, eq=False)
class Bound:
    """`value` stands in the relation >, >=, == or != to 0. `term` is a telling way to write it, if there is one."""

    value: RationalFunction
    operator: str
    term: Term | None = None


@dataclass(frozen=True)
class Fact:
    """`why` gives its sentences in a written proof. `bound` says the same as `logic`, if that is about one sign."""

    logic: Logic
    why: Callable[[], Passage] = tuple
    bound: Bound | None = None

    @staticmethod
    def of(
        value: RationalFunction, operator: str, why: Callable[[], Passage] = tuple, term: Term | None = None
    ) -> "Fact":
        turned = operator[0] == "<"
        bound = Bound(-value if turned else value, operator.replace("<", ">"), None if turned else term)
        return Fact(sign_is(value, operator), why, bound)


@dataclass(frozen=True)
class Need:
    """What a term needs to have a value: that `term` is "nonzero", "not negative" or "invertible"."""

    term: Term
    quality: str

    @property
    def passage(self) -> Passage:
        if self.quality == "invertible":
            return self.term, " is invertible"
        return (Relation("!=" if self.quality == "nonzero" else ">=", self.term, ZERO_TERM),)


def needs_of(claim: Claim, term: Term) -> list[Need]:
    """What the term itself needs, apart from the definitions that it names."""
    needs = [Need(each, "invertible" if claim.shape(each) == MATRIX else "nonzero") for each in divisors(term)]
    for node in walk(term):
        match node:
            case Function("sqrt", (inside,)):
                needs.append(Need(ungrouped(inside), "not negative"))
            case Power(inside, exponent) if (halves(exponent) or 0) % 2 and claim.shape(inside) != MATRIX:
                needs.append(Need(ungrouped(inside), "not negative"))
    return list(dict.fromkeys(needs))


class Reasoner(ABC):
    """Numbers are RationalFunctions; vectors and matrices are whatever a subclass makes them.

    Every fact is true in each case that meets the assumptions and gives the claim's terms a value. So the only
    needs that may be taken on trust, as `side_conditions`, are those of the claim's own terms. `granted` holds
    terms whose needs are met because a run has worked them out.
    """

    def __init__(self, claim: Claim, budget: Budget, granted: frozenset[Term] = frozenset()) -> None:
        self.granted = granted
        self.claim, self.ring, self.efforts = claim, Ring(budget), budget.efforts
        self.solver = Solver(self.ring)
        self.facts: list[Fact] = []
        self.side_conditions: list[Need] = []
        self.values: dict[Symbol, Any] = {}
        self.needs: set[Need] = set()
        # How each variable is written in a proof.
        self.variable_terms: dict[int, Term] = {}

    @abstractmethod
    def given(self, name: Symbol) -> Any:
        """The value of any name but a definition's."""

    @abstractmethod
    def transposed(self, value: Any) -> Any: ...

    @abstractmethod
    def inverted(self, value: Any, term: Term) -> Any: ...

    @abstractmethod
    def invariant(self, name: str, value: Any, term: Term | None = None) -> RationalFunction:
        """A matrix's "trace" or "det". `term` is how the claim writes the matrix."""

    def measure(self, name: str, value: Any, term: Term) -> RationalFunction:
        """A matrix's "lambda_min", "lambda_max" or "norm"."""
        raise TooHard

    def matrix_root(self, term: Term) -> Any:
        raise TooHard

    def note_square(self, term: Term) -> None:
        """Called for each matrix X of which the claim has trace(XᵀX)."""
        return

    def remark(self, passage: Passage) -> None:
        """Something that a written proof says at this point."""
        return

    def selections(self, goal: Logic) -> Iterator[list[Fact]]:
        """Sets of facts from which to try to prove the goal, the likeliest first."""
        yield list(self.facts)

    def establish(self, goal: Logic, *, quickly: bool = False) -> list[Fact] | None:
        """Facts from which the goal follows, if any are found."""
        unsettled: Iterator[list[Fact]] = self.selections(goal)
        for effort in self.efforts[:1] if quickly else self.efforts:
            again = []
            for facts in unsettled:
                follows = self.solver.follows(goal, [fact.logic for fact in facts], effort)
                if follows:
                    return facts
                again += [facts] if follows is None else []
            unsettled = iter(again)
        return None

    def is_known(self, value: RationalFunction, operator: str) -> bool:
        return self.establish(sign_is(value, operator), quickly=True) is not None

    def require(self, need: Need, logic: Logic) -> None:
        if need not in self.needs:
            self.needs.add(need)
            self.settle_need(need, logic, None if need.term in self.granted else self.establish(logic, quickly=True))

    def settle_need(self, need: Need, logic: Logic, grounds: list[Fact] | None) -> None:
        if grounds is None:
            self.side_conditions.append(need)
        self.facts.append(Fact(logic))

    def ordered_assumptions(self) -> list[Statement]:
        """Those that need nothing first, since they may show that the others' denominators are not zero."""
        return sorted(self.claim.assumptions, key=lambda link: any(map(self._may_be_undefined, sides((link,)))))

    def _may_be_undefined(self, term: Term) -> bool:
        """Any use of a definition counts, so that the plainest assumptions come first."""
        defined = any(name in self.claim.lets for name in symbols(term))
        return defined or any(isinstance(node, Quotient | Power | Function) for node in walk(term))

    def value(self, term: Term) -> Any:
        match term:
            case Number(number):
                return self.ring.of(number)
            case Symbol():
                return self.named(term)
            case Group(inside):
                return self.value(inside)
            case Negation(operand):
                return -self.value(operand)
            case Transpose(operand):
                return self.transposed(self.value(operand))
            case Sum(parts) | Product(parts):
                return reduce(add if isinstance(term, Sum) else mul, map(self.value, parts))
            case Quotient(top, bottom):
                return self.value(top) * self._reciprocal(self.value(bottom), bottom)
            case Power(base, exponent):
                return self._power(base, self.value(exponent).constant)
            case Function():
                return self._function(term)
        raise TooHard

    def named(self, name: Symbol) -> Any:
        if name not in self.values:
            self.values[name] = self.value(self.claim.lets[name]) if name in self.claim.lets else self.given(name)
        return self.values[name]

    def new_variable(self, term: Term) -> RationalFunction:
        self.variable_terms[self.ring.count] = term
        return self.ring.variable()

    def _reciprocal(self, value: RationalFunction, term: Term) -> RationalFunction:
        if not (value := value.settled()):
            raise TooHard
        if value.constant is None:
            self.require(Need(ungrouped(term), "nonzero"), sign_is(value, "!="))
        return 1 / value

    def _power(self, base: Term, exponent: fmpq | None) -> Any:
        if exponent is None or exponent.q > 2 or abs(exponent.p) > _HIGHEST_POWER:
            raise TooHard
        value, times = self.value(base), abs(int(exponent.p))
        if self.claim.shape(base) == MATRIX:
            value = self.matrix_root(ungrouped(base)) if exponent.q == 2 else value
            square = self.inverted(value, ungrouped(base)) if exponent < 0 else value
            return whole_power(square, times, self.given(IDENTITY))
        if exponent.q == 2:
            value = self._square_root(value, base)
        return ((self._reciprocal(value, base) if exponent < 0 else value) ** times).settled()

    def _function(self, term: Function) -> RationalFunction:
        arguments = [self.value(argument) for argument in term.arguments]
        first, shape = arguments[0], self.claim.shape(term.arguments[0])
        match term.name:
            case "sqrt":
                return self._square_root(first, term.arguments[0])
            case "lambda_min" | "lambda_max" | "norm" if shape == MATRIX:
                return self.measure(term.name, first, ungrouped(term.arguments[0]))
            case "cond":
                square = term.arguments[0]
                return self.ring.of(
                    self.value(Product(tuple(Function("norm", (way,)) for way in (square, Power(square, MINUS_ONE)))))
                )
            case "frobenius":
                self.note_square(ungrouped(term.arguments[0]))
                return self.root(self.invariant("trace", self.transposed(first) * first), term)
            case "norm" | "abs":
                column = self.transposed(first) if shape == ROW else first
                return self.root(self.transposed(column) * column if shape in (ROW, COLUMN) else first * first, term)
            case "dot":
                return self.ring.of(self.transposed(first) * arguments[1])
            case "trace" | "det":
                if term.name == "trace" and (factor := _squared_factor(term.arguments[0])):
                    self.note_square(factor)
                return self.invariant(term.name, first, ungrouped(term.arguments[0]))
            case "min" | "max":
                gap = Function("abs", (Sum((term.arguments[0], Negation(term.arguments[1]))),))
                spread = self.root((first - arguments[1]) ** 2, gap)
                return self.ring.of(first + arguments[1] + (spread if term.name == "max" else -spread)) / 2
        raise TooHard

    def _square_root(self, radicand: RationalFunction, term: Term) -> RationalFunction:
        if radicand.constant is None or radicand.constant < 0:
            self.require(Need(ungrouped(term), "not negative"), sign_is(radicand, ">="))
        return self.root(radicand, Function("sqrt", (term,)))

    def root(self, radicand: Any, term: Term) -> RationalFunction:
        """The root of something that is not negative."""
        ring, radicand = self.ring, self.ring.of(radicand).settled()
        if (number := radicand.constant) is not None and number.p.is_square() and number.q.is_square():
            return ring.of(fmpq(number.p.isqrt(), number.q.isqrt()))
        for index, known in ring.roots.items():
            if known == radicand:
                return ring.of(ring.context.gen(index))
        root = self.new_variable(term)
        ring.roots[ring.count - 1] = radicand
        meaning = all_of([sign_is(root, ">="), sign_is(root * root - radicand, "==", settle=False)])
        self.facts.append(Fact(meaning, lambda: self.about_root(term, radicand)))
        return root

    def about_root(self, term: Term, radicand: RationalFunction) -> Passage:
        return ()


def _squared_factor(term: Term) -> Term | None:
    """The X of XᵀX, XXᵀ or XX."""
    match ungrouped(term):
        case Product((Transpose(left), right) | (left, Transpose(right)) | (left, right)) if left == right:
            return ungrouped(left)
    return None
