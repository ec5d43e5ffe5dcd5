"""A claim on one case: exact values for its given names."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import prod

from flint import arb, fmpq, fmpq_mat

from exactopt import limits
from exactopt.algebra.kinds import is_of_kind
from exactopt.algebra.letters import IDENTITY
from exactopt.arithmetic.matrices import Value, identity
from exactopt.arithmetic.operations import (
    bits,
    entries,
    is_exact,
    is_positive_definite,
    is_symmetric,
    is_zero,
    rows,
    shape,
)
from exactopt.arithmetic.scalars import BITS_PER_DIGIT, sign
from exactopt.claims.connectives import Statement, is_true, relations_in
from exactopt.claims.runs import BRANCHES, branches_taken, problem_of, quantity, with_differences
from exactopt.claims.statement import DIMENSION, DISTINCT, HESSIAN, STEPS, Claim, difference
from exactopt.claims.testing.spectra import MEASURES, any_power
from exactopt.errors import LimitError, Undefined
from exactopt.methods.driver import drive
from exactopt.methods.work import Work
from exactopt.terms.evaluation import Compiled, compile_term, relation_holds
from exactopt.terms.tree import MINUS_ONE, Function, Power, Relation, Symbol, Term

# Nested roots and logarithms are balls. They are worked to this many digits, and decide only by a wide margin.
WORKING_DIGITS = 120
_MARGIN = fmpq(1, 10**60)
# What even the shortest numbers cost.
_BITS_OF_AN_ENTRY, _BITS_OF_AN_INSTANCE = 64, 4_000


@dataclass(frozen=True)
class Specimen:
    size: int
    values: Mapping[Symbol, Value]

    def changed(self, name: Symbol, value: Value) -> "Specimen":
        return Specimen(self.size, {**self.values, name: value})


def is_semidefinite(value: Value) -> bool:
    """For a symmetric matrix: no pivot is negative, and a zero pivot has a zero row."""
    remaining = rows(value)
    while remaining:
        (pivot, *top), *others = remaining
        if sign(pivot) < 0 or (sign(pivot) == 0 and any(map(sign, top))):
            return False
        remaining = [
            [
                entry - row[0] * above / pivot if sign(pivot) else entry
                for entry, above in zip(row[1:], top, strict=True)
            ]
            for row in others
        ]
    return True


def gap_holds(operator: str, gap: Value, ordered_matrices: bool) -> bool:
    """Whether left − right = `gap` makes the relation true. Raises Undefined if rounding leaves that open."""
    if not is_exact(gap):
        clear = any(abs(entry) > arb(_MARGIN) for entry in entries(gap))
        if not clear or ordered_matrices:
            raise Undefined("too close to call")
    if ordered_matrices:
        upper = gap if operator[0] == ">" else -gap
        return is_symmetric(upper) and (is_semidefinite if "=" in operator else is_positive_definite)(upper)
    return relation_holds(operator, gap, fmpq(0))


class Instance:
    """The value of each name in one case, at one choice of the indices."""

    def __init__(
        self, judge: "ClaimEvaluator", case: Specimen, runs: dict[str, Work], indices: Mapping[Symbol, int]
    ) -> None:
        self.judge, self.case, self.runs, self.indices = judge, case, runs, indices
        self._known = {**case.values, **{name: fmpq(index) for name, index in indices.items()}}

    def value(self, name: Symbol) -> Value:
        if name not in self._known:
            self._known[name] = self._worked_out(name)
        return self._known[name]

    def index(self, name: Symbol) -> int:
        assert name.index is not None
        index = self.judge.compiled(name.index)(self)
        if not isinstance(index, fmpq) or index.q != 1:
            raise Undefined("an index is not a whole number")
        return int(index.p)

    def _worked_out(self, name: Symbol) -> Value:
        if name in self.judge.claim.lets:
            return self.judge.counted(self.judge.compiled(self.judge.claim.lets[name])(self))
        if name == IDENTITY:
            return identity(self.case.size)
        if name == DIMENSION:
            return fmpq(self.case.size)
        if name == DISTINCT:
            return fmpq(fmpq_mat(rows(self.value(HESSIAN))).minpoly().degree())
        if name in BRANCHES:
            return fmpq(branches_taken(self.runs[""], name))
        if name == STEPS:
            run = self.runs[""]
            if not is_zero(run.value("g", run.k)):
                raise Undefined("the run was cut short")
            return fmpq(run.k)
        return quantity(self.runs, name.name, self.index(name))


class ClaimEvaluator:
    """Evaluates one claim on many cases. `work` counts the bits of the values worked out so far."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.work = claim, 0
        self._compiled: dict[Term, Compiled] = {}
        self._assumptions, self._conclusions = (
            [self._test(each) for each in statements] for statements in (claim.assumptions, claim.conclusions)
        )

    def _test(self, statement: Statement) -> Callable[[Instance], bool]:
        # Keyed by identity, since hashing a relation walks all of it.
        gaps = {
            id(link): (self.compiled(difference(link)), self.claim.orders_matrices(link))
            for link in relations_in((statement,))
        }

        def holds(instance: Instance, link: Relation) -> bool:
            gap, ordered = gaps[id(link)]
            return gap_holds(link.operator, gap(instance), ordered)

        return lambda instance: is_true(statement, partial(holds, instance))

    def allowance(self, share: int = 1) -> Callable[[], bool]:
        """Tells whether a search that starts now may go on, with one in `share` of the usual work."""
        limit = self.work + limits.TESTING_WORK // share
        return lambda: self.work < limit

    def compiled(self, term: Term) -> Compiled:
        if term not in self._compiled:
            self._compiled[term] = compile_term(term, self._bind)
        return self._compiled[term]

    def _bind(self, node: Term) -> Compiled | None:
        if isinstance(node, Power) and node.exponent != MINUS_ONE:
            base, exponent = self.compiled(node.base), self.compiled(node.exponent)
            return lambda instance: self.counted(any_power(base(instance), exponent(instance)))
        if isinstance(node, Function) and node.name in MEASURES:
            measure, argument = MEASURES[node.name], self.compiled(node.arguments[0])
            return lambda instance: measure(self.counted(argument(instance)))
        return (lambda instance: instance.value(node)) if isinstance(node, Symbol) else None

    def counted(self, value: Value) -> Value:
        """Definitions that square each other would otherwise outgrow any memory."""
        length = bits(value) if is_exact(value) else 0
        self.work += (length + _BITS_OF_AN_ENTRY) * prod(shape(value))
        if length > limits.CASE_DIGITS * BITS_PER_DIGIT:
            raise LimitError(f"a value is past the limit of {limits.CASE_DIGITS:,} digits")
        return value

    def assumptions_met(self, instance: Instance) -> int:
        """How many of the first assumptions hold."""
        count = 0
        self.work += _BITS_OF_AN_INSTANCE
        with suppress(Undefined, LimitError):
            for holds in self._assumptions:
                if not holds(instance):
                    break
                count += 1
        return count

    def instances(self, case: Specimen) -> Iterator[Instance]:
        try:
            runs = {ending: self._run(method, case) for ending, method in self.claim.methods.items()}
        except (Undefined, LimitError):
            return
        last = max((run.k for run in runs.values()), default=0)
        for choice in product(range(last + 1), repeat=len(self.claim.indices)):
            yield Instance(self, case, runs, dict(zip(self.claim.indices, choice, strict=True)))

    def holds(self, instance: Instance) -> bool | None:
        """None unless the instance meets the assumptions and every term has a value."""
        if self.assumptions_met(instance) < len(self._assumptions):
            return None
        try:
            outcomes = [holds(instance) for holds in self._conclusions]
        except (Undefined, LimitError):
            return None
        return all(outcomes)

    def verdict(self, case: Specimen) -> bool | None:
        """False if some instance breaks the claim, and None if none meets the assumptions."""
        if not all(is_of_kind(case.values[name], kind) for name, kind in self.claim.given.items()):
            return None
        met = None
        for instance in self.instances(case):
            if (outcome := self.holds(instance)) is False:
                return False
            met = met or outcome
        return met

    def _run(self, method: str, case: Specimen) -> Work:
        given = Instance(self, case, {}, {})
        problem = problem_of(self.claim, method, lambda term: self.compiled(term)(given))
        drive(work := with_differences(Work(problem)))
        return work
