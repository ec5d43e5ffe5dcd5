"""The verdict on a calculation: confirm from facts, and accuse only with a witness whose premises are corroborated."""

from collections.abc import Iterator, Sequence
from enum import Enum
from functools import partial

from flint import fmpq

from exactopt.checking.closeness import within
from exactopt.checking.facts.assertions import Assertion
from exactopt.checking.facts.premises import Equation, Formula, Known, Premise, Rule, Standing
from exactopt.checking.findings import Verdict
from exactopt.checking.judging.record import Record
from exactopt.checking.judging.slips import Kind
from exactopt.checking.judging.trials import Objection, Trial
from exactopt.checking.reasons import Reason
from exactopt.checking.text.letters import derivative_of, name_of
from exactopt.checking.text.roles import Role, role_of
from exactopt.records import record
from exactopt.terms.tree import Term

_MOST_GUESSES = 2
# So many statements after its last use, a number may no longer be meant.
_IDLE, _IDLE_IF_UNLIKE = 8, 3
_ALIKE = fmpq(1, 10)


class Corroboration(Enum):
    CLOSED = "it has no premises"
    SUPPLIED = "the premises were supplied"
    WORKING = "the author's own working uses these premises"
    CONFIRMED = "other calculations on these premises are right"
    ONE_SLIP = "it is one slip from the expected value, and enough else agrees"


@record()
class Judgement:
    """`objection` is the witness to a wrong value, or the cause of a query."""

    trial: Trial
    verdict: Verdict
    objection: Objection | None = None
    corroboration: Corroboration | None = None
    reason: Reason | Exception | None = None
    is_certain: bool = True


def judgements(trials: Sequence[Trial]) -> Iterator[Judgement]:
    record, wrong = Record(trials), set[int]()
    for trial in trials:
        judgement = _judgement(trial, record, wrong)
        wrong |= {trial.number} if judgement.verdict == "wrong" else set()
        yield judgement


def _judgement(trial: Trial, record: Record, wrong: set[int]) -> Judgement:
    if trial.agreements:
        # What follows from a value that is only queried is right as far as anyone knows.
        verdict: Verdict = "carried" if trial.slips & wrong else "rounded" if trial.is_rounded else "correct"
        return Judgement(trial, verdict, is_certain=trial.slips <= wrong)
    if trial.objections and record.is_rounded_away(trial):
        return Judgement(trial, "unchecked", reason=Reason.NEAR)
    for objection in trial.objections:
        if corroboration := _corroboration(trial, objection, record):
            rests_on = (premise.slips for each in trial.objections for premise in each.premises)
            earlier = (
                other.slips
                for other in record.trials[: trial.number][-len(trial.chain.sides) :]
                if other.chain is trial.chain
            )
            return Judgement(
                trial,
                "wrong",
                objection,
                corroboration,
                is_certain=frozenset[int]().union(*rests_on, *earlier) <= wrong,
            )
    for objection in trial.objections:
        if _is_worth_asking(trial, objection, record):
            reason = Reason.RESTATED if record.is_restated(trial) else Reason.UNCORROBORATED
            return Judgement(trial, "unchecked", objection, reason=reason)
    return Judgement(trial, "unchecked", reason=Reason.REMOTE if trial.objections else trial.unchecked)


def _corroboration(trial: Trial, objection: Objection, record: Record) -> Corroboration | None:
    premises = objection.premises
    values = [premise for premise in premises if isinstance(premise, Known)]
    others = [premise for premise in premises if not isinstance(premise, Known)]

    is_attested = partial(record.is_attested, trial=trial)

    def holds(premise: Premise) -> bool:
        return record.is_in_force(premise, trial) or is_attested(premise)

    def is_plain(premise: Premise) -> bool:
        is_reused = isinstance(premise, Known) and premise.reused
        return (record.is_in_force(premise, trial) and not is_reused) or is_attested(premise)

    if not premises:
        return Corroboration.CLOSED
    if others and all(premise.standing is Standing.SUPPLIED for premise in others) and all(map(holds, values)):
        return Corroboration.SUPPLIED
    if _rests_on_an_old_number(trial, objection, record):
        return None
    if record.is_recovered(trial) and all(holds(premise) or not premise.needs for premise in premises):
        return Corroboration.WORKING
    if _is_guesswork(trial, objection, record) or any(record.has_lapsed(premise, trial) for premise in premises):
        return None
    if _is_another_formula(objection) and not all(record.is_at_hand(premise, trial) for premise in premises):
        return None
    if _is_shown(objection) and all(map(is_plain, premises)):
        return Corroboration.WORKING
    if record.is_restated(trial) or record.is_habitual(trial, objection):
        return None
    is_confirmed = all(map(is_attested, others)) and all(map(is_plain, values)) and any(map(is_attested, premises))
    if is_confirmed and (not _is_a_stray_number(objection) or record.is_established(others, trial)):
        return Corroboration.CONFIRMED
    if _is_a_step(objection) and all(map(is_plain, premises)) and record.is_carried_on(trial):
        return Corroboration.WORKING
    is_borne_out = all(holds(premise) or _is_outweighed(premise, trial, objection, record) for premise in premises)
    return Corroboration.ONE_SLIP if is_borne_out and (objection.slip or objection.is_one_edit_off()) else None


def _rests_on_an_old_number(trial: Trial, objection: Objection, record: Record) -> bool:
    """The less the value is like the expected one, the fresher the numbers must be that speak against it."""
    others = [premise for premise in objection.premises if not isinstance(premise, Known)]
    comparison = objection.comparison
    is_alike = objection.is_explained or within(comparison.calculation.written.value, comparison.own.values[0], _ALIKE)
    # The numbers that a recurrence or a method is given last as long as it does.
    if any(_is_a_recipe(each) or (is_alike and isinstance(each, Formula)) for each in others):
        return False
    return any(record.idle_for(each, trial) > (_IDLE if is_alike else _IDLE_IF_UNLIKE) for each in objection.premises)


def _is_a_recipe(premise: Premise) -> bool:
    if isinstance(premise, Rule):
        return premise.chain is not None and role_of(premise.chain) is Role.RULE
    return not isinstance(premise, Equation | Assertion | Formula)


def _is_guesswork(trial: Trial, objection: Objection, record: Record) -> bool:
    """With as many guesses as are allowed, all else must be plainly in force."""
    standings = [premise.standing for premise in objection.premises]
    stated = (premise for premise in objection.premises if premise.standing is Standing.STATED)
    is_remote = not all(record.is_in_force(premise, trial) for premise in stated)
    return standings.count(Standing.ASSUMED) + is_remote > _MOST_GUESSES


def _is_another_formula(objection: Objection) -> bool:
    """A formula that is nothing like the expected one is more often of another function than a slip."""
    comparison = objection.comparison
    is_of_values = comparison.own.is_shown or comparison.own.instead
    return comparison.calculation.is_symbolic and objection.slip is None and not is_of_values


def _is_a_stray_number(objection: Objection) -> bool:
    """A number with no working, which no slip explains, is more often the value of something else than a mistake."""
    comparison = objection.comparison
    is_of_a_run = comparison.own.ground == "method" and comparison.calculation.is_named
    is_bare = not comparison.calculation.is_symbolic and not is_of_a_run
    return is_bare and objection.slip is None and not objection.is_one_edit_off()


def _is_shown(objection: Objection) -> bool:
    """Whether the source is a formula that the author wrote in order to work the side out."""
    calculation = objection.comparison.calculation
    is_solved = objection.comparison.own.ground == "equations" and calculation.chain.implied
    is_inner = calculation.source is not calculation.chain.sides[0]
    # In f_x(1, 1) = f_y(1, 1) = 0, the second name is no working.
    is_working = is_inner and not (name_of(calculation.chain.head) and _is_of_a_derivative(calculation.source.term))
    return is_solved or objection.comparison.own.is_shown or is_working


def _is_of_a_derivative(term: Term | None) -> bool:
    name = name_of(term)
    return name is not None and bool(derivative_of(name).variables)


def _is_a_step(objection: Objection) -> bool:
    """Whether it is a step of an iteration that takes no guess at the method: the author's rule, or a gradient."""
    name = objection.comparison.calculation.name
    ground = objection.comparison.own.ground
    return name is not None and name.index is not None and (ground == "rule" or (ground, name.name) == ("method", "g"))


def _is_outweighed(premise: Premise, trial: Trial, objection: Objection, record: Record) -> bool:
    """Whether the slip is so telling that it bears out a premise which is only ours."""
    if premise.standing is not Standing.ASSUMED:
        return False
    is_known = objection.slip is not None and objection.slip.kind is Kind.KNOWN
    if premise.needs == 0:
        return is_known
    return (record.confirmations(premise, trial) > 0 and not record.is_often_off(premise, trial)) or (
        is_known and record.support(objection.premises, trial) > 0
    )


def _is_worth_asking(trial: Trial, objection: Objection, record: Record) -> bool:
    """A difference from something that was stated far above is no news."""
    stated = (premise for premise in objection.premises if premise.standing is Standing.STATED)
    return all(record.is_in_force(premise, trial) or record.is_attested(premise, trial) for premise in stated)
