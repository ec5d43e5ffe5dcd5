"""The steps of a run, event by event."""

from collections.abc import Sequence
from dataclasses import replace

from exactopt.methods.directions.gauss_newton import JACOBIAN, RESIDUALS
from exactopt.methods.events import Comparison, Event, Let
from exactopt.methods.formulas import Formula
from exactopt.methods.point import NEXT_GRADIENT
from exactopt.methods.run import Run
from exactopt.problems.least_squares import residuals_of
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.render.derivation.calculations.naming import at_step, quantity
from exactopt.render.derivation.calculations.working import chain_of
from exactopt.render.derivation.needs import (
    idle_positions,
    is_routine,
    needed_events,
    slots_read,
    surveyed,
)
from exactopt.render.derivation.options import Options
from exactopt.render.derivation.sections.asides import ASIDES
from exactopt.render.derivation.sections.comparisons import write_comparison
from exactopt.render.derivation.sections.opening import is_given_at_start, residual_arrays
from exactopt.render.derivation.sections.rules import recurs, rule_of, state_rule, write_rules
from exactopt.render.derivation.sections.trials import trial_ranges, write_trial_table
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import capitalised
from exactopt.render.paper.blocks import Heading, TypesetChain
from exactopt.render.runs.conditions import listed
from exactopt.terms.tree import Symbol, Term, children, integer, symbols

_SHORT_RUN, _FIRST_STEPS = 5, 3
_FEW_TRIALS, _MOST_EARLIER, _MOST_REJECTED = 2, 12, 8


def worked_steps(run: Run, options: Options) -> list[int]:
    """All of a short run; the first few steps and the last of a long one. A step that broke down counts."""
    if options.detail == "table":
        return []
    count = run.steps + bool(run.events(run.steps))
    first = options.worked or (count if count <= _SHORT_RUN else _FIRST_STEPS)
    return [k for k in sorted({*range(min(first, count)), max(count - 1, 0)}) if not run.is_abridged(k)]


def write_steps(sheet: Sheet, worked: Sequence[int], options: Options) -> None:
    """An excerpt that nobody asked for works out the parts of each formula only once."""
    is_brief = options.worked is None and len(worked) < sheet.run.steps
    for before, k in zip([-1, *worked], worked, strict=False):
        if k > before + 1:
            _pass_over(sheet, range(before + 1, k))
        sheet.add(Heading(f"Iteration {k:,}" if sheet.run.steps else "At the start"))
        if k > before + 1:
            _resume(sheet, k)
        if assumed := [relation for relation, first in sheet.run.assumptions.items() if first == k]:
            sheet.say("From here on, assume that ", *listed(assumed), ".")
        _write_step(sheet, k, is_brief)
    sheet.working.shows_parts = sheet.detail == "full"


def _pass_over(sheet: Sheet, steps: range) -> None:
    """A formula that the next worked step has too is stated there."""
    run, is_one = sheet.run, len(steps) == 1
    sheet.add(Heading(f"Iteration {steps[0]:,}" if is_one else f"Iterations {steps[0]:,} to {steps[-1]:,}"))
    sheet.say("This one goes the same way." if is_one else "These go the same way.")
    rejected = [f"{k:,}" for k in steps if run.facts(k).get("accepted") is False]
    if 0 < len(rejected) <= _MOST_REJECTED:
        sheet.say(f"In iteration{'s' * (len(rejected) > 1)} ", *listed(rejected), " the step is rejected.")
    elif rejected:
        sheet.say(f"In {len(rejected):,} of them the step is rejected.")
    later = set(map(rule_of, needed_events(run, steps.stop)))
    events = (event for k in surveyed(steps) for event in needed_events(run, k) if rule_of(event) not in later)
    write_rules(sheet, "New here:", events)


def _resume(sheet: Sheet, k: int) -> None:
    """Restate what the step takes over from those that are left out."""
    run = sheet.run
    before, now = (
        [event.formula.slot for event in needed_events(run, j) if isinstance(event, Let)] for j in (k - 1, k)
    )
    earlier = (slot for event in run.events(k) for slot in slots_read(event) if slot not in now)
    slots = [("x", 0), *((name, 0) for name, shift in before if shift == 1)]
    slots += [(name, shift) for name, shift in earlier if shift is not None and shift < 0][:_MOST_EARLIER]
    frame = sheet.working.frame(run.scope(k))
    terms = (quantity(name, k + shift) for name, shift in slots)
    values = {term: value for term in terms if (value := frame.value(term)) is not None}
    styles = {quantity("x", j): sheet.iterate_style(k + 1) for j in (k - 1, k)}
    stated = (sheet.working.stated(term, value, styles.get(term)) for term, value in values.items())
    chains = [chain for chain in stated if chain.links]
    if chains:
        sheet.say("This step starts from")
        sheet.show(chains)


def _write_step(sheet: Sheet, k: int, is_brief: bool) -> None:
    events, idle = sheet.run.events(k), idle_positions(sheet.run, k)
    trials = trial_ranges(events)
    # A long search is a table. Its last trial is worked in full, and in the first step its first trial too.
    tabled = [] if len(trials) <= _FEW_TRIALS else trials if sheet.detail == "steps" else trials[k == 0 : -1]
    unworked = range(tabled[0].start, tabled[-1].stop) if tabled else range(0)
    starts = {trial.start for trial in trials}
    for position, (event, scope) in enumerate(sheet.run.replay(k)):
        if trials[1:] and position == trials[0].start:
            write_rules(sheet, "The search goes by these rules.", events[position : trials[-1].stop])
        if position in unworked:
            if position == unworked.start:
                write_trial_table(sheet, events, trials)
            continue
        if position in starts:
            sheet.end_paragraph()
        if tabled and position == unworked.stop and position in starts:
            sheet.say("Here is the last trial.")
        if not is_given_at_start(event, k) and position not in idle:
            is_familiar = is_brief and k > 0 and rule_of(event) in sheet.stated
            sheet.working.shows_parts = sheet.detail == "full" and not is_familiar
            _write_event(sheet, sheet.working.frame(scope), event)


def _write_event(sheet: Sheet, frame: Frame, event: Event) -> None:
    if isinstance(event, Let):
        _write_let(sheet, frame, event)
    elif not isinstance(event, Comparison):
        sheet.say(*sheet.sentence(event.text))
    elif not is_routine(event):
        write_comparison(sheet, frame, event, is_stated=state_rule(sheet, event))


def _in_coordinates(sheet: Sheet, formula: Formula) -> Term | None:
    residuals = residuals_of(sheet.problem.objective)
    if not (residuals and sheet.working.formula and (array := residual_arrays(residuals).get(formula.target.name))):
        return None
    return entries[0] if len(entries := children(array)) == 1 else array


def _write_let(sheet: Sheet, frame: Frame, event: Let) -> None:
    formula, working, k = event.formula, sheet.working, frame.scope.k
    target, about = at_step(formula.target, k), sheet.words(formula.about)
    about += " at the new iterate" if formula is NEXT_GRADIENT else ""
    if formula in ASIDES:
        ASIDES[formula](sheet, frame)
    parts: list[TypesetChain] = []
    if formula in (RESIDUALS, JACOBIAN) and (array := _in_coordinates(sheet, formula)):
        chain = working.at_iterate(frame, replace(formula.target, index=integer(k)), array, event.value)
    elif formula.term is None:
        chain = working.stated(target, event.value)
    else:
        term = at_step(formula.term, k)
        style = sheet.iterate_style(k + 1) if formula.slot == ("x", 1) else None
        parts, chain = (
            working.parts(frame, term),
            chain_of(working.sides(frame, target, term, event.value, style=style)),
        )
        if target in symbols(term) and not working.trial_names(term) and chain.links:
            chain = replace(chain, links=(replace(chain.links[0], sign=":="), *chain.links[1:]))
    is_stated = recurs(sheet, event, k) and state_rule(sheet, event, "." if parts else ",")
    if parts:
        sheet.say("For it we need" if is_stated else f"For {about} we need")
        sheet.show(parts, ",")
    sheet.say("so that" if parts else "so here" if is_stated else f"{capitalised(about)} is")
    sheet.show([chain])
    sheet.explain_rounding(chain)
    if isinstance(target, Symbol):
        working.forget(target)
