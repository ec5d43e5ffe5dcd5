"""A run as a table that a student can lay beside their paper: one block a step, one row a quantity."""

from dataclasses import replace

from rich import box
from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from exactopt.algebra.shapes import MATRIX
from exactopt.arithmetic.matrices import Value, vector
from exactopt.arithmetic.operations import entries, is_exact, map_entries, norm, rows
from exactopt.arithmetic.scalars import has_parameters, precision, to_ball
from exactopt.methods.driver import describe_method
from exactopt.methods.line_searches.trials import Trial, trials_of
from exactopt.methods.registry import SHAPES
from exactopt.methods.run import LARGEST_LISTED_MATRIX, Run
from exactopt.problems.notation import Notation
from exactopt.render.terminal import counted
from exactopt.terms.text import pretty_symbol, term_text, value_text
from exactopt.terms.tree import Symbol, integer

_LONGEST_EXACT_ENTRY = 44
_LONGEST_FORMULA, _WIDEST_ROW = 240, 60
_TOO_LONG = "(long; see --full)"
_MOST_ENTRIES, _FIRST_ENTRIES = 64, 3
_FIRST_STEPS, _LAST_STEPS, _MOST_TRIALS = 6, 3, 6


def _label(notation: Notation, name: str, k: int) -> str:
    index = integer(k + notation.shifts.get(name, 0))
    symbol: Symbol = replace(notation.symbol(name), index=index, raised=name in notation.raised)
    return pretty_symbol(symbol)


def _laid_out(name: str, value: Value, digits: int) -> str:
    if SHAPES[name] != MATRIX or len(rows(value)) == 1:
        return value_text(value, digits)
    cells = [[value_text(entry, digits) for entry in row] for row in rows(value)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(f"[ {'  '.join(map(str.rjust, row, widths))} ]" for row in cells)


def _cells(name: str, value: Value, digits: int, whole: bool) -> tuple[str, str]:
    """The exact value, unless it is too long to read, and its decimal, unless it adds nothing."""
    if (count := len(entries(value))) > _MOST_ENTRIES and not whole:
        if SHAPES[name] == MATRIX:
            return f"{count:,} entries (see --full)", ""
        cells = _cells(name, vector(entries(value)[:_FIRST_ENTRIES]), digits, whole)
        exact, decimal = (cell if cell in ("", _TOO_LONG) else f"{cell[:-1]}, … of {count:,})" for cell in cells)
        return exact, decimal
    if any(map(has_parameters, entries(value))):
        return _formula_cell(name, value, whole), ""
    with precision(digits + 10):
        decimal = _laid_out(name, map_entries(to_ball, value), digits)
    decimal = "≈ " + decimal.replace("\n", "\n  ")
    if not is_exact(value):
        return "", decimal
    exact = _laid_out(name, value, digits)
    if not whole and max(len(value_text(entry)) for entry in entries(value)) > _LONGEST_EXACT_ENTRY:
        return _TOO_LONG, decimal
    return exact, decimal if any(sign in exact for sign in "/^s") else ""


def _formula_cell(name: str, value: Value, whole: bool) -> str:
    """Entry under entry, since formulas are wide."""
    cells = [[value_text(entry) for entry in row] for row in rows(value)]
    if not whole and max(len(cell) for row in cells for cell in row) > _LONGEST_FORMULA:
        return _TOO_LONG
    if len(text := _laid_out(name, value, 0)) <= _WIDEST_ROW * (len(cells) if SHAPES[name] == MATRIX else 1):
        return text
    if SHAPES[name] == MATRIX and len(cells) > 1:
        return "\n".join(f"[ {',  '.join(row)} ]" for row in cells)
    return text if len(cells) == 1 else "(" + ",\n ".join(cell for (cell,) in cells) + ")"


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
        table.add_row(_label(problem.notation, name, k), *map(Text, _cells(name, value, digits, whole)))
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
