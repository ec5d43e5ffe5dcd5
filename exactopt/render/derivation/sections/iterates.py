"""The table of iterates."""

from collections.abc import Iterator
from dataclasses import replace

from exactopt.arithmetic.lengths import is_short
from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries
from exactopt.methods.formulas import K
from exactopt.methods.registry import Feature, has
from exactopt.problems.problem import Problem
from exactopt.render.derivation.calculations.naming import quantity
from exactopt.render.derivation.calculations.results import in_decimals
from exactopt.render.derivation.calculations.substitution import LARGEST_OPERAND
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.maths.numbers import Style, is_known, is_symbolic, written
from exactopt.render.paper.blocks import Heading, Table, Text
from exactopt.render.paper.lines import table_width
from exactopt.terms.tree import Array, Function, Number, Quotient, Symbol, Term, walk

# From left to right. On a page too narrow for all of them, the last to stay come first in _PRIORITY.
_COLUMNS = ("x", "f", "gnorm", "alpha", "beta", "radius", "rho", "lo", "hi")
_PRIORITY = ("f", "x", "gnorm", "alpha", "radius", "lo", "hi", "rho", "beta")
_FORMULA_PRIORITY = ("x", "alpha", "f", "beta", "radius", "rho", "lo", "hi")
_MOST_ROWS, _FIRST_ROWS, _LAST_ROWS = 45, 20, 10
_LONGEST_FRACTION, _MOST_FRACTION_ROWS = 4, 13
_Cell = tuple[Term, ...]


def write_iterates(sheet: Sheet) -> None:
    run = sheet.run
    if not run.steps and sheet.detail != "table":
        return
    listed: list[int | None] = list(range(run.steps + 1))
    if len(listed) > _MOST_ROWS:
        listed[_FIRST_ROWS:-_LAST_ROWS] = [None]
    kept: dict[str, list[_Cell]] = {}
    for name in _FORMULA_PRIORITY if sheet.problem.parameters else _PRIORITY:
        values = [None if k is None else run.value(name, k) for k in listed]
        if any(value is not None for value in values) and _suits_a_column(sheet.problem, name):
            wider = kept | {name: _cells(values, sheet.style)}
            kept = wider if table_width(_table(sheet, listed, wider)) <= sheet.page else kept
    if not kept:
        return
    sheet.add(Heading("Iterates"))
    if any(isinstance(node, Number) and node.place is not None for node in _nodes(kept)):
        sheet.say("Decimals are rounded to six significant digits, or to as many as are certain.")
    sheet.add(_table(sheet, listed, kept))


def _suits_a_column(problem: Problem, name: str) -> bool:
    """Outside a trust region, ρ is a working value and says nothing of progress."""
    if name == "rho":
        return has(problem.method, Feature.TRUST_REGION)
    return name != "x" or problem.size <= LARGEST_OPERAND


def _cells(values: list[Value | None], style: Style) -> list[_Cell]:
    """Fractions only if the whole column has short ones."""
    present = [value for value in values if value is not None]
    if any(map(is_symbolic, present)):
        return [() if value is None else (_cell(value, replace(style, longest=None)),) for value in values]
    short = len(values) <= _MOST_FRACTION_ROWS and all(is_short(value, _LONGEST_FRACTION) for value in present)
    style = replace(style, longest=_LONGEST_FRACTION) if short and not style.decimals else in_decimals(style)
    return [(_cell(value, style),) if value is not None and is_known(value) else () for value in values]


def _cell(value: Value, style: Style) -> Term:
    if isinstance(value, Matrix):
        return Array((tuple(written(entry, style).term for entry in entries(value)),), inline=True)
    return written(value, style).term


def _table(sheet: Sheet, listed: list[int | None], columns: dict[str, list[_Cell]]) -> Table:
    names = [name for name in _COLUMNS if name in columns]
    size = Function("abs" if sheet.problem.size == 1 else "norm", (quantity("g"),))
    header: list[Text] = [(sheet.working.named(size if name == "gnorm" else quantity(name)),) for name in names]
    indices: list[Text] = [(Symbol("vdots"),) if k is None else (str(k),) for k in listed]
    rows = zip(indices, *(columns[name] for name in names), strict=True)
    alignment = "r" + "".join("c" if name == "x" else "r" for name in names)
    return Table(
        ((K,), *header), tuple(rows), alignment, roomy=any(isinstance(node, Quotient) for node in _nodes(columns))
    )


def _nodes(columns: dict[str, list[_Cell]]) -> Iterator[Term]:
    return (node for column in columns.values() for cell in column for term in cell for node in walk(term))
