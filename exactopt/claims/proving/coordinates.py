"""Proofs and exact examples in one small dimension, entry by entry."""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import Any

from flint import fmpq

from exactopt.algebra.kinds import entry_count, from_entries
from exactopt.algebra.letters import IDENTITY
from exactopt.arithmetic import operations
from exactopt.arithmetic.matrices import Value, identity, matrix, vector
from exactopt.arithmetic.operations import FUNCTIONS, entries, rows, transpose
from exactopt.arithmetic.scalars import ONE, ZERO, Scalar
from exactopt.claims.connectives import AND, OR, Joined, Statement
from exactopt.claims.proving.fractions import Budget, RationalFunction, TooHard
from exactopt.claims.proving.reasoning import Fact, Need, Reasoner
from exactopt.claims.proving.solver import THOROUGH, Logic, all_of, any_of, negation, sign_is
from exactopt.claims.statement import HESSIAN, LINEAR_PART, START, Claim, difference
from exactopt.claims.testing.cases import Specimen
from exactopt.claims.testing.search import Search
from exactopt.terms.tree import Relation, Symbol, Term

# Hands out the next unknown. It is asked whether that must be positive.
Unknowns = Callable[[bool], Scalar]


def general_values(claim: Claim, groups: tuple[int, ...], unknown: Unknowns) -> dict[Symbol, Value]:
    """Values for the given names that cover every case, up to a change of orthonormal basis.

    No claim can tell two such bases apart, so the first symmetric matrix is diagonal. `groups` says how often each
    of its eigenvalues repeats. Another definite matrix is LDLᵀ, with L unit lower triangular. With no symmetric
    matrix, the basis is fitted to the vectors: the first has one entry, the second two, and so on.
    """
    size, fitted, values = sum(groups), 0, {}
    for name, kind in claim.given.items():
        if name == claim.first_symmetric:
            eigenvalues = [value for count in groups for value in [unknown(kind == "spd")] * count]
            values[name] = FUNCTIONS["diag"](*eigenvalues)
        elif kind == "spd":
            lower = matrix(
                [[unknown(False) if j < i else (ZERO, ONE)[i == j] for j in range(size)] for i in range(size)]
            )
            values[name] = lower * FUNCTIONS["diag"](*(unknown(True) for _ in range(size))) * transpose(lower)
        elif kind == "vector" and claim.first_symmetric is None:
            fitted += 1
            values[name] = vector([unknown(False) if place < fitted else ZERO for place in range(size)])
        else:
            values[name] = from_entries([unknown(False) for _ in range(entry_count(kind, size))], kind, size)
    if claim.methods:
        # With the first gradient as the unknown, most of a run does not depend on the start.
        values[LINEAR_PART] = values[LINEAR_PART] - values[HESSIAN] * values[START]
    return values


class Coordinates(Reasoner):
    """`search` is shown each case that z3 finds, whether it meets the assumptions or breaks the claim."""

    def __init__(self, claim: Claim, budget: Budget, groups: tuple[int, ...], search: Search) -> None:
        super().__init__(claim, budget)
        self.groups, self.size, self.search = groups, sum(groups), search
        self.general = general_values(claim, groups, self._unknown)

    def _unknown(self, positive: bool) -> RationalFunction:
        variable = self.ring.variable()
        self.facts += [Fact(sign_is(variable, ">"))] if positive else []
        return variable

    def given(self, name: Symbol) -> Any:
        return self.general.get(name, identity(self.size) if name == IDENTITY else fmpq(self.size))

    def value(self, term: Term) -> Any:
        value = super().value(term)
        return self.ring.of(value) if isinstance(value, fmpq) else value

    def transposed(self, value: Any) -> Any:
        return transpose(value)

    def inverted(self, value: Any, term: Term) -> Any:
        if not (size := self.invariant("det", value).settled()):
            raise TooHard
        self.require(Need(term, "invertible"), sign_is(size, "!="))
        return operations.inverse(value)

    def invariant(self, name: str, value: Any, term: Term | None = None) -> RationalFunction:
        return self.ring.of(FUNCTIONS[name](value))

    def logic(self, statement: Statement) -> Logic:
        if not isinstance(statement, Joined):
            return self._relation_logic(statement)
        parts = [self.logic(part) for part in statement.parts]
        if statement.word in (AND, OR):
            return all_of(parts) if statement.word == AND else any_of(parts)
        return any_of([all_of(parts), all_of(map(negation, parts))])

    def _relation_logic(self, relation: Relation) -> Logic:
        gap, operator = self.value(difference(relation)), relation.operator
        if operator in ("==", "!="):
            zero = self._is_zero(gap)
            return zero if operator == "==" else negation(zero)
        if not self.claim.orders_matrices(relation):
            return sign_is(gap, operator)
        upper, sign = gap if operator[0] == ">" else -gap, operator.replace("<", ">")
        return all_of([self._is_zero(upper - transpose(upper)), *(sign_is(m, sign) for m in self._minors(upper))])

    def _is_zero(self, value: Value) -> Logic:
        return all_of(sign_is(self.ring.of(entry), "==") for entry in entries(value))

    def _minors(self, value: Value) -> Iterator[RationalFunction]:
        table = rows(value)
        for count in range(1, self.size + 1):
            for chosen in combinations(range(self.size), count):
                yield self.invariant("det", matrix([[table[i][j] for j in chosen] for i in chosen]))

    def holds(self) -> bool:
        """Whether the claim is proved in this dimension."""
        for relation in self.ordered_assumptions():
            self.facts.append(Fact(self.logic(relation)))
        goal = all_of([self.logic(relation) for relation in self.claim.conclusions])
        known = [fact.logic for fact in self.facts]
        if self.size not in self.search.sizes_met:
            self._show(known)
        if (follows := self.solver.follows(goal, known, THOROUGH)) is False:
            self._show([*known, negation(goal)])
            # The general run stands for more than the real ones, so it may fail where they do not.
            self.search.doubted |= not self.claim.methods
        return bool(follows)

    def _show(self, logics: list[Logic]) -> None:
        if (example := self.solver.example(logics, THOROUGH)) is not None:
            numbers = iter(example)
            self.search.examine(Specimen(self.size, general_values(self.claim, self.groups, lambda _: next(numbers))))
