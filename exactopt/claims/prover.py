"""The verdict on a claim: test it, try to prove it for every n, test it harder, and then try small n."""

from collections.abc import Sequence
from dataclasses import replace

from exactopt.algebra.letters import IDENTITY
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import precision
from exactopt.claims.connectives import Statement, is_true, relations_in, rewritten
from exactopt.claims.proving.every_n import prove_for_every_n
from exactopt.claims.proving.fractions import Budget
from exactopt.claims.proving.induction.whole_runs import prove_from_invariants
from exactopt.claims.proving.one_step import prove_for_any_step
from exactopt.claims.proving.small_n import prove_for_small_n
from exactopt.claims.proving.solver import full_budget, quick_budget
from exactopt.claims.proving.splitting import prove_by_cases
from exactopt.claims.statement import DIMENSION, ZERO_TERM, Claim, difference
from exactopt.claims.testing.adjusting import shrunk
from exactopt.claims.testing.branches import branching_problems, longest_problem
from exactopt.claims.testing.cases import WORKING_DIGITS, ClaimEvaluator, Instance, Specimen, gap_holds
from exactopt.claims.testing.search import Search
from exactopt.claims.verdicts import Compared, Counterexample, Passage, Proof, Title, Verdict
from exactopt.terms.tree import Relation, Symbol, Term, as_integer, integer, rewrite, walk

# How many cases of each dimension: before a proof is tried, and after none is found.
_FIRST_LOOK = {2: 10, 3: 6, 5: 4}
_CLOSE_LOOK = {1: 30, 2: 150, 3: 100, 4: 50, 5: 40, 6: 15, 8: 12, 12: 6}
# A run costs several times as much as a formula.
_CLOSE_LOOK_AT_RUNS = {2: 40, 3: 30, 4: 20, 5: 12, 6: 5, 8: 5}
_LARGEST_DIMENSION, _LARGEST_RUN = 64, 20


def settle(claim: Claim, seed: int = 0) -> Verdict:
    """Each conclusion is settled alone, and the claim gets the weakest of their verdicts."""
    with precision(WORKING_DIGITS):
        searches = [Search(ClaimEvaluator(part), seed) for part in claim.parts]
        for search in searches:
            search.try_small_integers()
            search.sample(_FIRST_LOOK)
            if search.counterexample:
                return replace(_verdict(search, None), claim=claim)
        verdicts = []
        for search in searches:
            verdicts.append(_verdict(search, _proof(search)))
            if search.counterexample:
                break
        return replace(_weakest(verdicts), claim=claim)


def _weakest(verdicts: Sequence[Verdict]) -> Verdict:
    order = ("refuted", "undecided", "held", "proved")
    weakest = min(verdicts, key=lambda verdict: (order.index(verdict.word), len(verdict.sizes)))
    if weakest.word != "proved":
        return weakest
    proofs = [verdict.proof for verdict in verdicts if verdict.proof]
    limited = [set(proof.dimensions) for proof in proofs if proof.dimensions is not None]
    dimensions = tuple(sorted(set.intersection(*limited))) if limited else None
    if dimensions is not None and max(dimensions, default=1) == 1:
        return replace(weakest, word="held", proof=None)
    conditions = tuple(dict.fromkeys(condition for proof in proofs for condition in proof.side_conditions))

    def write() -> list[Passage]:
        """A lemma that several conclusions or cases use is proved once."""
        passages: list[Passage] = []
        for text in dict.fromkeys(tuple(proof.write()) for proof in proofs):
            for passage in filter(None, text):
                passages += [] if isinstance(passage[0], Title) and passage in passages else [passage]
        return passages

    return replace(weakest, proof=Proof(dimensions, conditions, write))


def _proof(search: Search) -> Proof | None:
    """Cheap attempts first, since a false claim makes the dear ones run to their limits."""
    claim = search.judge.claim
    proof = prove_in_general(claim, quick_budget())
    if not (proof and search.sizes_met):
        _look_closely(search)
    if search.counterexample:
        return None
    proof = proof or prove_in_general(claim, full_budget())
    if proof and search.sizes_met:
        return proof
    # This also looks for a case that meets the assumptions, where sampling has found none.
    small = prove_for_small_n(search, full_budget())
    # In one dimension everything commutes and is parallel.
    return proof or (small if small and small.dimensions != (1,) else None)


def prove_in_general(claim: Claim, budget: Budget) -> Proof | None:
    """For every n, by reasoning alone. The claim has one conclusion."""
    return prove_by_cases(claim, budget, _about_runs if claim.methods else prove_for_every_n)


def _about_runs(claim: Claim, budget: Budget) -> Proof | None:
    """Invariants give the proof that a textbook would, but a search among them may use up all that it is given."""
    with budget.share(budget.work // 2) as searching:
        proof = prove_from_invariants(claim, searching)
    if proof and not proof.side_conditions:
        return proof
    return min(
        filter(None, (proof, prove_for_any_step(claim, budget))),
        key=lambda each: len(each.side_conditions),
        default=None,
    )


def _look_closely(search: Search) -> None:
    """A claim that can see the dimension is also tried around each whole number that it names."""
    claim = search.judge.claim
    numbers = sorted({number for term in claim.terms for node in walk(term) if (number := as_integer(node) or 0) > 0})
    sizes = [size for number in numbers for size in (number, number + 1)]
    if claim.methods:
        search.try_problems(branching_problems())
        search.try_problems(longest_problem(size) for size in sizes if size <= _LARGEST_RUN)
        search.sample(_CLOSE_LOOK_AT_RUNS)
    else:
        named = [size for size in sizes if size <= _LARGEST_DIMENSION and {DIMENSION, IDENTITY} & {*claim.mentioned}]
        search.sample(_CLOSE_LOOK | {size: 3 for size in named if size not in _CLOSE_LOOK})


def _verdict(search: Search, proof: Proof | None) -> Verdict:
    claim, sizes = search.judge.claim, tuple(search.sizes_met)
    if search.counterexample:
        case = shrunk(search.judge, search.counterexample)
        return Verdict(claim, "refuted", sizes, counterexample=_worked(search.judge, case))
    if search.doubted:
        return Verdict(
            claim, "undecided", sizes, reason="z3 finds it false, but at no point with a checkable exact form"
        )
    if sizes:
        return Verdict(claim, "proved" if proof else "held", sizes, proof)
    absurd = replace(claim, conclusions=(Relation("==", ZERO_TERM, integer(1)),))
    if claim.assumptions and prove_in_general(absurd, quick_budget()):
        return Verdict(claim, "undecided", reason="the assumptions contradict each other")
    return Verdict(
        claim, "undecided", reason="no case was found that meets the assumptions and gives each term a value"
    )


def _worked(judge: ClaimEvaluator, case: Specimen) -> Counterexample:
    """Work the case out once more, with numbers for its indices, and keep the values to show."""
    claim = judge.claim
    instance = next(instance for instance in judge.instances(case) if judge.holds(instance) is False)

    def concrete(name: Symbol) -> Symbol:
        return Symbol(name.name, integer(instance.index(name))) if claim.is_quantity(name) else name

    def at_indices(term: Term) -> Term:
        return rewrite(term, lambda node: concrete(node) if isinstance(node, Symbol) else None)

    values = {concrete(name): instance.value(name) for name in claim.mentioned if name not in claim.lets}

    def evaluated(term: Term) -> Value:
        return judge.compiled(term)(Instance(judge, Specimen(case.size, values), {}, {}))

    for name, term in claim.lets.items():
        values[name] = evaluated(at_indices(term))

    def compared(relation: Relation) -> Compared:
        holds = gap_holds(relation.operator, evaluated(difference(relation)), claim.orders_matrices(relation))
        return Compared(relation, evaluated(relation.left), evaluated(relation.right), holds)

    def is_met(statement: Statement) -> bool:
        return is_true(statement, lambda relation: compared(relation).holds)

    *assumptions, conclusion = (rewritten(each, at_indices) for each in claim.assumptions + claim.conclusions)
    if is_met(conclusion) or not all(map(is_met, assumptions)):
        raise AssertionError("two evaluations of one case disagree")
    met = tuple(result for result in map(compared, relations_in(assumptions)) if result.holds)
    hidden = {*case.values, *claim.indices, IDENTITY, *([] if claim.owns(DIMENSION) else [DIMENSION])}
    shown = {name: value for name, value in values.items() if name not in hidden}
    return Counterexample(
        case, instance.indices, shown, met, conclusion, tuple(map(compared, relations_in([conclusion])))
    )
