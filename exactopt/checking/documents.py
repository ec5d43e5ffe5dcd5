"""Checking one document: try each statement on the facts above it, then judge all the trials together."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import field
from pathlib import Path

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import precision
from exactopt.checking.facts.premises import Known
from exactopt.checking.facts.view import AS_WRITTEN, Entry, Facts, Log
from exactopt.checking.findings import Assumption, FileReport, Finding
from exactopt.checking.judging.explaining import explanation_of, is_on_line
from exactopt.checking.judging.formulas import supplied_objective
from exactopt.checking.judging.recording import facts_from
from exactopt.checking.judging.trials import Trial, trials_of
from exactopt.checking.judging.verdicts import Judgement, judgements
from exactopt.checking.judging.wording import finding_of
from exactopt.checking.load import Load
from exactopt.checking.runs.assumptions import assumption_of
from exactopt.checking.runs.readings import Reading
from exactopt.checking.runs.run import Run
from exactopt.checking.runs.shelf import Shelf
from exactopt.checking.runs.survey import Survey
from exactopt.checking.stated_keys import StatedKeys
from exactopt.checking.text.chains import Chain, lines_of
from exactopt.checking.text.scopes import Example, Scope, examples_of
from exactopt.errors import InputError, LimitError
from exactopt.problems.settings import Settings
from exactopt.reading.document import Directive, Document, Notice
from exactopt.records import record, replace

_WORKING_DIGITS = 100
FAILED = "exactopt failed on this statement, through no fault of its author"
# A notebook's cell, or None, and a line.
Asked = tuple[int | None, int]


def check_document(document: Document, settings: Settings | None = None, explain: Asked | None = None) -> FileReport:
    with precision(_WORKING_DIGITS):
        load, lines = Load(document), lines_of(document)
        load.add_values(line.stated for line in lines if isinstance(line, Chain) and line.gives_value)
        hearing = _Hearing(StatedKeys(settings or {}), load)
        for example in examples_of(lines, has_problem=bool(settings)):
            hearing.hear(example)
        judged = list(judgements(hearing.trials))
        findings = [*hearing.notices, *(_finding(each, hearing.facts[each.trial.chain]) for each in judged)]
        asked = [chain for chain in hearing.facts if explain and is_on_line(chain, *explain, document.path)]
        explanations = (
            explanation_of(chain, hearing.facts[chain], [each for each in judged if each.trial.chain is chain])
            for chain in asked
        )
        order = {id(source): number for number, source in enumerate(document.sources)}
        if len(document.sources) == 1 or any(source.cell for source in document.sources):
            findings.sort(key=lambda each: (order.get(id(each.place.source), 0), each.place.line, each.place.column))
        return FileReport(
            document.path,
            tuple(findings),
            tuple(_assumptions(judged, hearing)),
            _made_trivial(judged, hearing),
            document=document,
            included=tuple(Path(source.path).resolve() for source in document.sources if source.path != document.path),
            explanations=tuple(explanations),
        )


@record(frozen=False)
class _Hearing:
    """Goes through the examples in order. This is the one place that adds to the facts."""

    given: StatedKeys
    load: Load
    log: Log = field(default_factory=Log)
    trials: list[Trial] = field(default_factory=list)
    notices: list[Finding] = field(default_factory=list)
    facts: dict[Chain, Facts] = field(default_factory=dict)
    keys: StatedKeys | None = None
    earlier: Reading | None = None
    shelf: Shelf = field(default_factory=Shelf)

    def hear(self, example: Example) -> None:
        before, keys = self.keys, self._keys_for(example)
        first = example.scopes[example.chains[0]] if example.chains else Scope(len(self.facts) + 1)
        if keys.objective and (before is None or not keys.has_objective_of(before)):
            self.log.add(replace(first, position=first.position - 1), supplied_objective(keys.objective))
        self.keys = keys
        run = Run(Survey(example, Facts(self.log, first), keys, self.earlier, self.shelf))
        for chain, scope in example.scopes.items():
            self._try(chain, Facts(self.log, scope, run))
        steps = 0
        with suppress(Exception):  # no statement has asked for a reading, so none is lost
            self.earlier = run.reading or self.earlier
            steps = max((slot.k for slot in run.placing.written), default=0) if run.placing else 0
        self.load.add_steps(steps)

    def _try(self, chain: Chain, facts: Facts) -> None:
        self.facts[chain] = replace(facts)  # without the answers that it is about to collect
        entries: list[Entry] = []
        try:
            trials = [] if chain.in_words else trials_of(chain, facts, len(self.trials))
            entries = list(facts_from(chain, trials, facts))
        except Exception as error:
            # One statement must not cost the file.
            cause = error if isinstance(error, InputError | ArithmeticError) else RuntimeError(f"{FAILED}: {error!r}")
            trials = [Trial(len(self.trials), chain, chain.sides[-1], facts.scope, unchecked=cause)]
        for error_kept in (trial.unchecked for trial in trials if isinstance(trial.unchecked, Exception)):
            error_kept.__traceback__ = None  # its frames would keep whole reruns alive
        self.log.add(facts.scope, entries)
        self.trials += trials
        self.load.add_values(_kept_values(trials, entries))
        side = chain.sides[0]
        if len(chain.sides) == 1 and side.past_limit:
            self.notices.append(Finding(side.place, "unchecked", side.written, reason=side.unread, past_limit=True))

    def _keys_for(self, example: Example) -> StatedKeys:
        keys = self.keys or self.given
        for line in example.lines:
            if isinstance(line, Notice):
                notice = Finding(line.place, "unchecked", line.text, reason=line.cause, notice=True)
                self.notices.append(replace(notice, hides_work=line.hides_work))
            elif isinstance(line, Directive):
                try:
                    before, keys = keys, keys.after(line)
                    reason = _replaced_keys(self.given, before, keys)
                except InputError as error:
                    reason = str(error)
                self.notices += [Finding(line.place, "unchecked", line.text, reason=reason, notice=True)] * bool(reason)
        return keys


def _kept_values(trials: list[Trial], entries: list[Entry]) -> Iterator[Value]:
    yield from (value for trial in trials for each in trial.comparisons for value in each.own.values)
    yield from (known.written for known in {fact for _, _, fact in entries if isinstance(fact, Known)})


def _replaced_keys(given: StatedKeys, before: StatedKeys, after: StatedKeys) -> str:
    """A marker must learn that a student's comment has changed the exercise."""
    touched = (key for key in given.settings if after.settings.get(key) is not before.settings.get(key))
    replaced = [key for key in touched if key not in after.settings or after.values[key] != given.values[key]]
    return f"the comment replaces the given {', '.join(replaced)}, so what follows is checked against that" * bool(
        replaced
    )


def _finding(judgement: Judgement, facts: Facts) -> Finding:
    assert facts.run is not None
    try:
        return finding_of(judgement, facts.run)
    except Exception as error:
        side, reason = judgement.trial.side, str(error) if isinstance(error, InputError) else f"{FAILED}: {error!r}"
        return Finding(side.place, "unchecked", side.written, reason=reason, past_limit=isinstance(error, LimitError))


def _assumptions(judged: list[Judgement], hearing: _Hearing) -> Iterator[Assumption]:
    """How an example was read, where a finding rests on that reading alone."""
    resting: dict[Run, list[Trial]] = {}
    for judgement in judged:
        trial, run = judgement.trial, hearing.facts[judgement.trial.chain].run
        grounds = [judgement.objection.comparison] if judgement.objection else trial.agreements
        if run and grounds and all(each.own.ground == "method" for each in grounds):
            resting.setdefault(run, []).append(trial)
    for run, trials in resting.items():
        if run.reading:
            uses_method = any(run.rests_on_method(each.own.premises) for trial in trials for each in trial.comparisons)
            yield assumption_of(run.reading, trials[0].chain.place, uses_method=uses_method)


def _made_trivial(judged: list[Judgement], hearing: _Hearing) -> str:
    last = {
        facts.run: facts for each in judged if each.verdict == "wrong" for facts in [hearing.facts[each.trial.chain]]
    }
    for run, facts in last.items():
        try:
            own, truth = (run.rerun(facts.seen(AS_WRITTEN)), run.rerun(facts)) if run else (None, None)
        except LimitError:
            continue
        if own and truth and own.has_zero_gradient and not (truth.has_zero_gradient and truth.k <= own.k):
            return f"a slip made the gradient zero at step {own.k}, so the rest of the exercise became trivial"
    return ""
