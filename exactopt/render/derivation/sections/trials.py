"""The trials of a search, as a table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from exactopt.methods.events import Comparison, Event, Let
from exactopt.render.derivation.needs import is_routine
from exactopt.render.derivation.sections.comparisons import inequality
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import capitalised
from exactopt.render.maths.numbers import is_known, written
from exactopt.render.paper.blocks import Link, Table, Text, TypesetChain
from exactopt.terms.tree import Symbol

_TRIED = ("alpha", "x_far")
_FIRST_ROWS, _LAST_ROWS = 4, 4
_MOST_TRIALS = 14
_GAP: Text = (Symbol("vdots"),)


def trial_ranges(events: Sequence[Event]) -> list[range]:
    """The positions of each trial's events. The search ends where a quantity of the run is set."""
    starts: list[int] = []
    for position, event in enumerate(events):
        if isinstance(event, Let) and event.formula.slot[1] is None:
            starts += [position] if event.formula.slot[0] in _TRIED else []
        elif isinstance(event, Let) and starts:
            return list(map(range, starts, [*starts[1:], position]))
    return list(map(range, starts, [*starts[1:], len(events)]))


def write_trial_table(sheet: Sheet, events: Sequence[Event], trials: list[range]) -> None:
    listed: Sequence[range | None] = trials
    if len(trials) > _MOST_TRIALS:
        listed = [*trials[:_FIRST_ROWS], None, *trials[-_LAST_ROWS:]]
    rows = [
        row
        for trial in listed
        for row in ([(_GAP, (), _GAP, ())] if trial is None else _rows(sheet, events[trial.start : trial.stop]))
    ]
    sheet.end_paragraph()
    sheet.say(f"The search takes {len(trials):,} trials in all. Long numbers in the table are rounded.")
    sheet.add(Table((("Trial",), ("Test",), ("What we find",), ("Met",)), tuple(rows), "rlcc"))


def _rows(sheet: Sheet, events: Sequence[Event]) -> Iterator[tuple[Text, ...]]:
    start, *others = events
    assert isinstance(start, Let)
    lead: Text = (written(start.value, replace(sheet.style, longest=6)).term,) if is_known(start.value) else ()
    for event in others:
        if isinstance(event, Comparison) and not is_routine(event):
            yield (
                lead,
                (capitalised(event.condition.about),),
                _compared(sheet, event),
                ("yes" if event.holds else "no",),
            )
            lead = ()


def _compared(sheet: Sheet, test: Comparison) -> Text:
    if found := inequality(test, sheet.style):
        return (TypesetChain(found[0].term, (Link(found[1], found[2].term),)),)
    return ("outside the domain" if test.left is None else "too close to show",)
