"""The steps of a run, event by event."""

from collections.abc import Sequence

from exactopt.methods.events import Comparison, Event, Let
from exactopt.methods.point import NEXT_GRADIENT
from exactopt.methods.registry import Feature, has
from exactopt.methods.run import Run
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.render.derivation.calculations.naming import at_step, quantity
from exactopt.render.derivation.calculations.working import chain_of
from exactopt.render.derivation.options import Options
from exactopt.render.derivation.sections.asides import ASIDES
from exactopt.render.derivation.sections.comparisons import is_routine, write_comparison
from exactopt.render.derivation.sections.opening import is_given_at_start
from exactopt.render.derivation.sections.trials import trial_ranges, write_trial_table
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import capitalised
from exactopt.render.paper.blocks import Heading
from exactopt.render.runs.conditions import listed
from exactopt.terms.tree import Symbol

_SHORT_RUN, _FIRST_STEPS = 5, 3
_FEW_TRIALS = 2


def worked_steps(run: Run, options: Options) -> list[int]:
    """All of a short run; the first few steps and the last of a long one. A step that broke down counts."""
    if options.detail == "table":
        return []
    count = run.steps + bool(run.events(run.steps))
    first = options.worked or (count if count <= _SHORT_RUN else _FIRST_STEPS)
    return [k for k in sorted({*range(min(first, count)), max(count - 1, 0)}) if not run.is_abridged(k)]


def write_steps(sheet: Sheet, worked: Sequence[int]) -> None:
    for before, k in zip([-1, *worked], worked, strict=False):
        sheet.add(Heading(f"Iteration {k:,}" if sheet.run.steps else "At the start"))
        if k > before + 1:
            _resume(sheet, before + 1, k)
        if assumed := [relation for relation, first in sheet.run.assumptions.items() if first == k]:
            sheet.say("From here on, assume that ", *listed(assumed), ".")
        _write_step(sheet, k)


def _resume(sheet: Sheet, first: int, k: int) -> None:
    """Restate what the step takes over from those that are left out."""
    run = sheet.run
    lets = (event.formula.slot for event in run.events(k - 1) if isinstance(event, Let))
    names = dict.fromkeys(["x", "g", *(name for name, shift in lets if shift == 1)])
    frame = sheet.working.frame(run.scope(k))
    values = {term: value for name in names if (value := frame.value(term := quantity(name, k))) is not None}
    span = f"Iteration {first:,} goes" if k - first == 1 else f"Iterations {first:,} to {k - 1:,} go"
    styles = {quantity("x", k): sheet.iterate_style(k + 1)}
    stated = (sheet.working.stated(term, value, styles.get(term)) for term, value in values.items())
    chains = [chain for chain in stated if chain.links]
    sheet.say(f"{span} the same way{', and this one starts from' if chains else '.'}")
    if chains:
        sheet.show(chains)


def _write_step(sheet: Sheet, k: int) -> None:
    events = sheet.run.events(k)
    trials = trial_ranges(events)
    # A long search is a table. Its last trial is worked in full, and in the first step its first trial too.
    tabled = [] if len(trials) <= _FEW_TRIALS else trials if sheet.detail == "steps" else trials[k == 0 : -1]
    unworked = range(tabled[0].start, tabled[-1].stop) if tabled else range(0)
    starts = {trial.start for trial in trials}
    for position, (event, scope) in enumerate(sheet.run.replay(k)):
        if position in unworked:
            if position == unworked.start:
                write_trial_table(sheet, events, trials)
            continue
        if position in starts:
            sheet.end_paragraph()
        if tabled and position == unworked.stop and position in starts:
            sheet.say("Here is the last trial in full.")
        if not is_given_at_start(event, k) and not _is_idle(sheet.run, event, k):
            _write_event(sheet, sheet.working.frame(scope), event)


def _is_idle(run: Run, event: Event, k: int) -> bool:
    """A value that nothing needs: β once the gradient is zero, or a slope in a search that compares values."""
    if not isinstance(event, Let):
        return False
    if has(run.problem.method, Feature.INNER_POINTS):
        return event.formula is NEXT_GRADIENT
    return k == run.steps - 1 and run.stop.startswith("gradient") and event.formula.slot[0] == "beta"


def _write_event(sheet: Sheet, frame: Frame, event: Event) -> None:
    if isinstance(event, Let):
        _write_let(sheet, frame, event)
    elif not isinstance(event, Comparison):
        sheet.say(*sheet.sentence(event.text))
    elif not is_routine(event):
        write_comparison(sheet, frame, event)


def _write_let(sheet: Sheet, frame: Frame, event: Let) -> None:
    formula, working, k = event.formula, sheet.working, frame.scope.k
    target, about = at_step(formula.target, k), sheet.words(formula.about)
    about += " at the new iterate" if formula is NEXT_GRADIENT else ""
    if formula in ASIDES:
        ASIDES[formula](sheet, frame)
    if formula.term is None:
        parts, chain = [], working.stated(target, event.value)
    else:
        term = at_step(formula.term, k)
        style = sheet.iterate_style(k + 1) if formula.slot == ("x", 1) else None
        parts, chain = (
            working.parts(frame, term),
            chain_of(working.sides(frame, target, term, event.value, style=style)),
        )
    if parts:
        sheet.say(f"For {about} we need")
        sheet.show(parts, ",")
    sheet.say("so that" if parts else f"{capitalised(about)} is")
    sheet.show([chain])
    sheet.explain_rounding(chain)
    if isinstance(target, Symbol):
        working.forget(target)
