"""A run as a table that a student can lay beside their paper: one block a step, one row a quantity."""

from dataclasses import replace

from flint import fmpq
from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from exactopt.algebra.shapes import MATRIX
from exactopt.arithmetic.lengths import is_short
from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import entries, is_exact, map_entries, norm, rows
from exactopt.arithmetic.scalars import precision, to_ball
from exactopt.methods.driver import describe_method
from exactopt.methods.line_searches.trials import Trial, trials_of
from exactopt.methods.registry import SHAPES
from exactopt.methods.run import LARGEST_LISTED_MATRIX, Run
from exactopt.problems.notation import Notation
from exactopt.render.maths.numbers import is_symbolic
from exactopt.render.runs.arrays import ArrayText
from exactopt.render.terminal import counted
from exactopt.terms.text import pretty_symbol, term_text, value_text
from exactopt.terms.tree import Symbol, integer

_TOO_LONG = "(long; see --full)"
_MOST_ENTRIES, _FIRST_ENTRIES = 64, 3
_FIRST_STEPS, _LAST_STEPS, _MOST_TRIALS = 6, 3, 6


def _label(notation: Notation, name: str, k: int) -> str:
    index = integer(k + notation.shifts.get(name, 0))
    symbol: Symbol = replace(notation.symbol(name), index=index, raised=name in notation.raised)
    return pretty_symbol(symbol)


def _cells(name: str, value: Value, digits: int, whole: bool) -> tuple[RenderableType, RenderableType]:
    """The exact value, unless it is too long to read, and its decimal, unless it adds nothing."""
    rest = []
    if (count := len(entries(value))) > _MOST_ENTRIES and not whole:
        if SHAPES[name] == MATRIX:
            return f"{count:,} entries (see --full)", ""
        value, rest = vector(entries(value)[:_FIRST_ENTRIES]), [[f"… of {count:,}"]]

    def laid_out(shown: Value, lead: str = "") -> RenderableType:
        cells = [[value_text(entry, digits) for entry in row] for row in rows(shown)]
        return ArrayText(cells + rest, lead) if isinstance(shown, Matrix) else Text(lead + cells[0][0])

    is_shown = is_short(value, None) if whole else is_short(value)
    exact = laid_out(value) if is_shown else _TOO_LONG if is_exact(value) else ""
    if is_symbolic(value) or (is_shown and all(isinstance(entry, fmpq) and entry.q == 1 for entry in entries(value))):
        return exact, ""
    with precision(digits + 10):
        return exact, laid_out(map_entries(to_ball, value), "≈ ")


def _trial_text(trial: Trial) -> str:
    outcome = next((test for test in trial.tests if not test.holds), None)
    verdict = f"fails {outcome.condition.about}" if outcome else "passes"
    return f"{'' if is_exact(trial.alpha) else '≈ '}{value_text(trial.alpha, 6)} {verdict}"


def _add_length(table: Table, run: Run, k: int, g: Value, digits: int) -> None:
    """The number that a tolerance is about."""
    kind = run.problem.norm
    with precision(run.working_digits):
        length = to_ball(norm(map_entries(to_ball, g), kind))
    label = f"‖{_label(run.problem.notation, 'g', k)}‖{'∞' if kind == 'inf' else ''}"
    table.add_row(label, "", f"≈ {value_text(length, digits)}")


def _add_step(table: Table, run: Run, k: int, whole: bool) -> None:
    problem = run.problem
    digits = problem.digits if whole else min(problem.digits, 6 if run.rounded_from is None else 10)
    if k >= run.parted_at and (k < run.steps or not run.converged):
        table.add_row(_label(problem.notation, "x", k), "", "no sure digit", end_section=True)
        return
    for name, value in run.quantities(k).items():
        if k >= run.parted_at and name not in ("x", "f"):
            continue
        if name == "alpha" and problem.line_search != "grid":
            trials = [_trial_text(trial) for trial in trials_of(run.events(k))]
            if len(trials) > _MOST_TRIALS and not whole:
                trials[2:-2] = [f"… {len(trials) - 4} more"]
            if trials:
                table.add_row("trials", Text("\n".join(trials), style="dim"))
        table.add_row(_label(problem.notation, name, k), *_cells(name, value, digits, whole))
        if name == "g" and (problem.tol is not None or problem.size > _MOST_ENTRIES) and not problem.parameters:
            _add_length(table, run, k, value, digits)
    if run.is_abridged(k):
        table.add_row("note", Text("Part of this step was dropped to save memory.", style="dim"))
    for name, fact in run.facts(k).items():
        table.add_row(name, {True: "yes", False: "no"}[fact] if isinstance(fact, bool) else fact)
    for note in run.notes(k):
        table.add_row("note", Text(note, style="yellow"))
    table.add_section()


def closing_line(run: Run) -> str:
    parts = [f"Stopped after {counted(run.steps, 'step')}: {run.stop}."]
    if run.assumptions:
        parts.append(f"This assumes {', '.join(term_text(each).replace('!=', '≠') for each in run.assumptions)}.")
    if run.rounded_from is not None:
        parts.append(f"High precision from step {run.rounded_from}: only digits that survived a rerun are shown.")
    if run.parted_at <= run.steps:
        parts.append(f"The rerun took another path from step {run.parted_at:,}; more digits would follow it further.")
    elif not run.settled:
        parts.append("The rerun ended a little differently, so the last steps depend on rounding.")
    if run.problem.size > LARGEST_LISTED_MATRIX and MATRIX in map(SHAPES.get, run.rules):
        parts.append(f"Matrices in more than {LARGEST_LISTED_MATRIX} variables are not shown.")
    return " ".join(parts)


def run_table(run: Run, *, whole: bool = False) -> RenderableType:
    table = Table(box=box.HORIZONTALS, show_edge=False)
    for heading in ("", "exact", "decimal"):
        table.add_column(heading, overflow="fold", no_wrap=not heading)
    hidden = range(0) if whole or run.steps <= 12 else range(_FIRST_STEPS, run.steps + 1 - _LAST_STEPS)
    for k in range(run.steps + 1):
        if k not in hidden:
            _add_step(table, run, k, whole)
        elif k == hidden.start:
            table.add_row("…", f"steps {k} to {hidden[-1]} (see --full)", end_section=True)
    title = describe_method(run.problem)
    closing = Text(closing_line(run), style="red" if run.failed else "")
    return Group(Text(title[0].upper() + title[1:], style="bold"), table, Text(), closing)
