"""A judgement as a finding: its name, the right value, where the two differ, and the witness."""

from contextlib import suppress

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import as_column, entries
from exactopt.arithmetic.scalars import sign
from exactopt.checking.closeness import Figure, equal, significant_digits, within
from exactopt.checking.facts.premises import Premise
from exactopt.checking.findings import Finding, Witness
from exactopt.checking.grounds.evidence import Evidence
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.judging.slips import Kind, Slip, differing_entries, entry_name
from exactopt.checking.judging.trials import Trial
from exactopt.checking.judging.verdicts import Judgement
from exactopt.checking.literal import decimals_in, is_literal
from exactopt.checking.reasons import Reason
from exactopt.checking.runs.run import Run
from exactopt.checking.text.spelling import decimal_text, exact_text, readable, shown
from exactopt.errors import InputError, LimitError, Undefined, suggestion
from exactopt.methods.registry import SHAPES
from exactopt.records import replace
from exactopt.terms.text import term_text
from exactopt.terms.tree import Term, ungrouped

_MOST_ENTRIES_NAMED, _MOST_DIGITS = 2, 20
_ROUNDING = 0.02


def finding_of(judgement: Judgement, run: Run) -> Finding:
    trial, verdict, objection = judgement.trial, judgement.verdict, judgement.objection
    side, head = trial.side, trial.chain.head
    slot = (
        run.slot_of(trial.chain)
        if any(each.own.ground == "method" for each in trial.comparisons) or trial.chain.typed
        else None
    )
    finding = Finding(
        side.place,
        verdict,
        side.written if side.term is None else term_text(side.term),
        "" if head is None or is_literal(head) else readable(head),
        f"{slot.name}_{slot.k}" if slot else "",
    )
    if verdict == "correct":
        return finding
    if verdict == "unchecked" and objection is None:
        is_limit = side.past_limit or isinstance(judgement.reason, LimitError) or judgement.reason is Reason.TOO_FAR
        return replace(finding, reason=_why(judgement, run), past_limit=is_limit or trial.chain.sides[0].past_limit)
    comparison = objection.comparison if objection else trial.agreements[0]
    finding = _with_expected(finding, judgement, comparison)
    if verdict == "rounded":
        return finding
    premises = objection.premises if objection else comparison.own.premises
    slip = _most_telling_slip(trial)
    hint, is_repair = (slip.hint, slip.kind is Kind.REPAIR) if slip else ("", False)
    finding = replace(finding, because=witness_of(comparison, premises), hint=hint, is_repair=is_repair)
    return replace(finding, query=True, reason=_why(judgement, run)) if verdict == "unchecked" else finding


def _why(judgement: Judgement, run: Run) -> str:
    reason, chain = judgement.reason, judgement.trial.chain
    if reason is Reason.UNREAD or chain.sides[0].past_limit:
        return judgement.trial.side.unread or chain.sides[0].unread
    if reason is Reason.NOTHING_TO_COMPARE and chain.name and run.survey.is_answer_sheet and not run.slot_of(chain):
        if chain.states_vector and (count := len(entries(chain.stated))) != run.size:
            return f"it has {count} entries, but the problem has {run.size} variables"
        if len(chain.name.name) > 2 and chain.name.name not in SHAPES:
            return f"no quantity is called '{chain.name.name}'. {suggestion(chain.name.name, SHAPES)}"
    return reason.value if isinstance(reason, Reason) else str(reason)


def _most_telling_slip(trial: Trial) -> Slip | None:
    slips = [objection.slip for objection in trial.objections if objection.slip and objection.slip.hint]
    return min(slips, key=lambda slip: slip.kind is not Kind.KNOWN, default=None)


def _with_expected(finding: Finding, judgement: Judgement, comparison: Comparison) -> Finding:
    trial, own = judgement.trial, as_column(comparison.own.values[0])
    if comparison.calculation.is_symbolic:
        formula = _right_formula(judgement, comparison) if trial.objections else None
        return replace(finding, expected=comparison.own.instead or (term_text(formula) if formula else ""))
    true = (
        as_column(trial.true)
        if trial.true is not None and judgement.is_certain and finding.verdict != "unchecked"
        else own
    )
    is_subject = bool(trial.objections) and comparison.calculation.source is trial.chain.sides[0]
    if (trial.true is None or is_subject) and comparison.true and judgement.is_certain:
        true = as_column(comparison.true.values[0])
    if finding.verdict == "rounded" and not within(own, true, _ROUNDING):
        return finding  # that value belongs to another meaning of its name
    finding = replace(finding, expected=exact_text(true))
    decimals = decimals_in(trial.side.term) if trial.side.term else []
    if decimals and any(mark in finding.expected for mark in ("/", "^", "sqrt")):
        digits = min(max(4, *map(significant_digits, decimals)) + 1, _MOST_DIGITS)
        finding = replace(finding, decimal=decimal_text(true, digits))
    if finding.verdict != "wrong":
        return finding
    has_slips = any(premise.slips for each in trial.objections for premise in each.premises)
    # An earlier side of the same chain may hold the slip.
    is_apart = not equal(own, true) and (has_slips or not within(own, true, _ROUNDING))
    follows = exact_text(own) if is_apart else ""
    return replace(finding, follows=follows, reason=_differences(comparison.calculation.written, true))


def _right_formula(judgement: Judgement, comparison: Comparison) -> Term | None:
    slip = judgement.objection.slip if judgement.objection else None
    with suppress(Undefined, InputError):
        if comparison.own.ground != "algebra" and (formula := (comparison.true or comparison.own).formula()):
            return formula
    return slip.repaired if slip and slip.repaired else comparison.calculation.source.term


def witness_of(comparison: Comparison, premises: tuple[Premise, ...]) -> Witness:
    evidence, calculation = comparison.own, comparison.calculation
    citations = sorted(
        dict.fromkeys(premise.citation for premise in premises if premise.chain is not calculation.chain),
        key=lambda citation: (
            citation.place is None,
            citation.place and (citation.place.source.cell or 0, citation.place.line),
        ),
    )
    steps = [*_steps(evidence), *([] if calculation.is_symbolic else [shown(evidence.values[0])])]
    distinct = {term_text(ungrouped(step)): step for step in steps}
    return Witness(evidence.ground, tuple(citations), evidence.lead, tuple(distinct.values()))


def _steps(evidence: Evidence) -> list[Term]:
    with suppress(Undefined, InputError):
        return list(evidence.working())
    return []


def _differences(figure: Figure, true: Value) -> str:
    off = differing_entries(figure, true)
    is_whole = not isinstance(figure.value, Matrix) or not isinstance(true, Matrix) or len(off) == len(entries(true))
    if is_whole or len(off) > _MOST_ENTRIES_NAMED:
        return ""
    return "; ".join(
        f"{entry_name(true, place)} is {_entry_text(figure, place)}, should be {exact_text(entries(true)[place])}"
        for place in off
    )


def _entry_text(figure: Figure, place: int) -> str:
    """An entry as it was written, if it was a decimal."""
    entry, number = entries(figure.value)[place], figure.numbers[place] if place < len(figure.numbers) else None
    return "-" * (sign(entry) < 0) + term_text(number) if number else exact_text(entry)
