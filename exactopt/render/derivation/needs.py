"""Which of a step's events the reader needs."""

from collections.abc import Iterator

from exactopt.methods.events import Comparison, Event, Let
from exactopt.methods.formulas import slot_of
from exactopt.methods.run import Run
from exactopt.methods.stopping import ZERO_GRADIENT
from exactopt.terms.tree import Call, Symbol, Term, walk

# The first are worth showing for their own sake, and the others if a step follows.
_RESULTS = ("x", "B", "H", "p", "alpha")
_FOR_LATER = ("rho", "s", "y")
_STEPS_SURVEYED = 50


def surveyed(steps: range) -> range:
    """As many steps as are searched for the formulas that they use."""
    return steps[:_STEPS_SURVEYED]


def is_routine(test: Comparison) -> bool:
    """A guard that is worth a sentence only when it fails, and did not."""
    condition = test.condition
    calls = any(isinstance(node, Call) for node in walk(condition.relation.left))
    return test.holds and bool(condition.fails) and not condition.holds and not calls


def terms_of(event: Event) -> tuple[Term, ...]:
    if isinstance(event, Comparison):
        return () if is_routine(event) else (event.condition.relation.left, event.condition.relation.right)
    return (event.formula.term,) if isinstance(event, Let) and event.formula.term is not None else ()


def slots_read(event: Event) -> Iterator[tuple[str, int | None]]:
    for node in (node for term in terms_of(event) for node in walk(term)):
        if isinstance(node, Symbol):
            yield slot_of(node)
        elif isinstance(node, Call) and node.function.name == "phi'":
            yield "g", 0


def needs_gradients(run: Run) -> bool:
    """The driver works each one out, though some methods look only at values, at residuals or at another point."""
    if run.problem.tol is not None or run.stop.startswith(ZERO_GRADIENT) or not run.steps:
        return True
    return any(name == "g" for event in run.events(min(1, run.steps - 1)) for name, _ in slots_read(event))


def idle_positions(run: Run, k: int) -> set[int]:
    """Where step k works out what nothing then uses, as the dogleg's first leg when it takes the Newton point."""
    idle: set[int] = set()
    read: set[tuple[str, int | None]] = set()
    for position, event in reversed(list(enumerate(run.events(k)))):
        if isinstance(event, Let) and event.formula.slot not in read and _is_spare(run, event, k):
            idle.add(position)
        else:
            read.update(slots_read(event))
    return idle


def _is_spare(run: Run, event: Let, k: int) -> bool:
    name, shift = event.formula.slot
    if name == "g":
        return not needs_gradients(run)
    if name == "beta":
        return k == run.steps - 1 and run.stop.startswith(ZERO_GRADIENT)
    if name in _FOR_LATER:
        return k == run.steps - 1
    # A step that broke down shows all that it had.
    return shift == 0 and name not in _RESULTS and event.formula.term is not None and k < run.steps


def needed_events(run: Run, k: int) -> list[Event]:
    idle = idle_positions(run, k)
    return [event for position, event in enumerate(run.events(k)) if position not in idle]
