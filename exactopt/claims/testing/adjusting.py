"""Changing a case: so that it meets the assumptions, and so that a counterexample is small."""

from collections.abc import Callable, Iterator

from flint import fmpq, fmpq_mat

from exactopt.algebra.kinds import KINDS, free_entries, from_entries, linear_solution
from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.arithmetic.matrices import Value, matrix, vector
from exactopt.arithmetic.operations import FUNCTIONS, entries, rows
from exactopt.arithmetic.scalars import ONE, Scalar, scalar_bits, to_rational
from exactopt.claims.statement import difference
from exactopt.claims.testing.cases import ClaimEvaluator, Instance, Specimen
from exactopt.terms.tree import Symbol

_MAGNITUDES = [ONE, fmpq(1, 2), fmpq(3), fmpq(1, 10), fmpq(30), -ONE, fmpq(1, 10**4), fmpq(10**7)]
_SHRINKING_SHARE = 20
_SIMPLEST = [fmpq(number) for number in (0, 1, -1, 2, -2, 3)]


def meeting_assumptions(judge: ClaimEvaluator, case: Specimen) -> Specimen:
    """Solve the equalities. Then, while it gets more assumptions met, turn a vector round or rescale a number."""
    claim = judge.claim
    if claim.methods:
        return case

    def met(trial: Specimen) -> int:
        return judge.assumptions_met(Instance(judge, trial, {}, {}))

    case = _meeting_equalities(judge, case)
    while (count := met(case)) < len(claim.assumptions):
        trials = (
            case.changed(name, new)
            for name, kind in claim.given.items()
            for new in (_MAGNITUDES if kind == "scalar" else [-case.values[name]] if kind == "vector" else [])
        )
        if (better := next((trial for trial in trials if met(trial) > count), None)) is None:
            break
        case = better
    return case


def _meeting_equalities(judge: ClaimEvaluator, case: Specimen) -> Specimen:
    """Solve each equality assumption, with those before it, for one given name in which they are linear."""
    claim = judge.claim
    equalities = [judge.compiled(difference(link)) for link in claim.plain_assumptions if link.operator == "=="]
    # Solving for a vector or a number leaves the matrices' special structure alone.
    names = sorted(claim.given, key=lambda name: KINDS[claim.given[name]] != MATRIX)[::-1]
    for count in range(1, len(equalities) + 1):

        def residual(trial: Specimen, count: int = count) -> list[Scalar]:
            instance = Instance(judge, trial, {}, {})
            return [entry for gap in equalities[:count] for entry in entries(gap(instance))]

        solved = (_solved_for(name, claim.given[name], case, residual) for name in names)
        case = next(filter(None, solved), case)
    return case


def _solved_for(
    name: Symbol, kind: str, case: Specimen, residual: Callable[[Specimen], list[Scalar]]
) -> Specimen | None:
    value = linear_solution(case.values[name], kind, case.size, lambda new: residual(case.changed(name, new)))
    return None if value is None else case.changed(name, value)


def shrunk(judge: ClaimEvaluator, case: Specimen) -> Specimen:
    """The simplest counterexample that small changes to this one reach."""
    may_go_on = judge.allowance(_SHRINKING_SHARE)
    while may_go_on():
        limit = _complexity(case)
        for candidate in _simpler(judge, case):
            if not may_go_on():
                break
            if _complexity(candidate) >= limit:
                continue
            candidate = meeting_assumptions(judge, candidate)
            if _complexity(candidate) < limit and judge.verdict(candidate) is False:
                case = candidate
                break
        else:
            break
    return case


def _complexity(case: Specimen) -> tuple[int, Scalar]:
    def cost(entry: Scalar) -> Scalar:
        if not isinstance(entry, fmpq):
            return 10**6 + scalar_bits(entry)
        return 2 * abs(entry.p) + (entry < 0) + 20 * (entry.q - 1)

    return case.size, sum(cost(entry) for value in case.values.values() for entry in entries(value))


def _simpler(judge: ClaimEvaluator, case: Specimen) -> Iterator[Specimen]:
    given = judge.claim.given
    for dropped in range(case.size if case.size > 1 else 0):
        yield Specimen(case.size - 1, {name: _without(case.values[name], given[name], dropped) for name in given})
    # Values that must change together are out of reach of the small steps below.
    plain = {COLUMN: vector([ONE] * case.size), MATRIX: FUNCTIONS["diag"](*map(fmpq, range(1, case.size + 1)))}
    yield Specimen(case.size, {name: plain.get(KINDS[kind], ONE) for name, kind in given.items()})
    for name, kind in given.items():
        free = free_entries(case.values[name], kind)
        for simpler in _simpler_entries(free):
            if simpler != free:
                yield case.changed(name, from_entries(simpler, kind, case.size))


def _without(value: Value, kind: str, dropped: int) -> Value:
    if kind == "scalar":
        return value
    kept = [row for index, row in enumerate(rows(value)) if index != dropped]
    return matrix(kept if KINDS[kind] == COLUMN else [row[:dropped] + row[dropped + 1 :] for row in kept])


def _simpler_entries(free: list[Scalar]) -> Iterator[list[Scalar]]:
    rational = [to_rational(entry) for entry in free]
    integers, _ = fmpq_mat([rational]).numer_denom()
    if largest := max(abs(entry) for entry in integers.entries()):
        for height in (1, 2, 3, 5, 10, 100, largest):
            yield [_rounded(fmpq(entry * height, largest)) for entry in integers.entries()]
    yield [-entry for entry in free]
    for place, entry in enumerate(rational):
        nearer = (_rounded(entry), _rounded(entry / 2), _rounded(entry * 9 / 10), entry - (ONE if entry > 0 else -ONE))
        shares = (_rounded(entry * parts) / parts for parts in (2, 3, 10, 100) if entry.q > parts)
        for simpler in (*_SIMPLEST, *nearer, *shares):
            yield [*free[:place], simpler, *free[place + 1 :]]


def _rounded(number: fmpq) -> fmpq:
    return fmpq((number + fmpq(1, 2)).floor())
