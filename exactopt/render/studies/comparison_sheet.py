"""A comparison as a paper, as JSON data and as a table."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from exactopt import limits
from exactopt.arithmetic.operations import entries, is_exact
from exactopt.arithmetic.scalars import Scalar, decimal_text, to_decimal
from exactopt.render.maths.numbers import Style, written
from exactopt.render.paper.blocks import Block, Paper, Table, Text, paragraph
from exactopt.render.studies.files import Sheet
from exactopt.render.studies.numbers import Writer
from exactopt.render.terminal import counted
from exactopt.studies.comparison import Comparison, Ending, Row, Spread
from exactopt.studies.sampling import COUNTS
from exactopt.terms.text import value_text
from exactopt.terms.tree import Function, Symbol
from exactopt.terms.values import decimal_term

_HEADINGS = dict(zip(COUNTS, ("steps", "f calls", "gradient calls", "Hessian calls"), strict=True))
_SPEED_FORMATS = {"order": ".2f", "rate": ".12g"}
_NOTHING = "–"


def comparison_sheet(comparison: Comparison) -> Sheet:
    data = [row_data(row) for row in comparison.rows]
    flat = [_flat(row, entry) for row, entry in zip(comparison.rows, data, strict=True)]
    return Sheet(_paper(comparison), {"rows": data}, [list(flat[0]), *(list(entry.values()) for entry in flat)])


def _counts(row: Row) -> dict[str, Any]:
    """What a row holds besides its exact or high-precision values."""
    data: dict[str, Any] = {"choices": row.choices, "description": row.description}
    if (ending := row.ending) is None:
        data |= {"starts": len(row.tallies), "failures": row.failures}
        for name in COUNTS:
            data[f"{name}_mean"], data[f"{name}_sd"] = row.spread(name)
        return data
    speed = ending.speed
    return (
        data
        | dict(zip(COUNTS, row.tallies[0].counts, strict=True))
        | {"order": speed and speed.order and round(speed.order, 2), "rate": speed and _rounded_rate(speed.rate)}
        | {"stop": ending.stop, "failed": bool(row.failures), "settled": ending.settled}
    )


def _rounded_rate(rate: float) -> float:
    """Near 1, the digits that matter are those of the distance from 1."""
    return round(1 - float(f"{1 - rate:.2g}"), 15) if rate > 0.5 else float(f"{rate:.2g}")


def row_data(row: Row, writer: type[Writer] = Writer) -> dict[str, Any]:
    if (ending := row.ending) is None:
        return _counts(row)
    write = writer(ending.digits)
    values = {"f": write.optional(ending.f), "gnorm": write.optional(ending.gnorm)}
    return _counts(row) | values | {"x": write.column(entries(ending.x))}


def _flat(row: Row, data: dict[str, Any]) -> dict[str, object]:
    """A spreadsheet needs decimals, and one value a cell. A varied key must not take the column of a result."""
    flat = {name: value for name, value in data.items() if name not in ("choices", "x")}
    if ending := row.ending:
        values = {"f": ending.f, "gnorm": ending.gnorm}
        flat |= {name: decimal_text(value, ending.digits) for name, value in values.items() if value is not None}
    return {f"{key} setting" if key in flat else key: text for key, text in row.choices.items()} | flat


def _paper(comparison: Comparison) -> Paper:
    rows = comparison.rows
    descriptions = list(dict.fromkeys(row.description for row in rows))
    title = f"Runs of {descriptions[0]}" if len(descriptions) == 1 else "Methods compared"
    return Paper(title, (_table(rows), *_notes(comparison, descriptions)))


def _table(rows: tuple[Row, ...]) -> Table:
    counts = [name for name in COUNTS if name == "steps" or any(_is_used(row, name) for row in rows)]
    header: list[Text] = [(name,) for name in (*rows[0].choices, *map(_HEADINGS.__getitem__, counts))]
    single = rows[0].ending is not None
    results: list[Text] = [(Symbol("f"),), (Function("norm", (Symbol("g"),)),), ("order",), ("rate",)]
    header += results if single else [("failed",)]
    body = tuple((*((text,) for text in row.choices.values()), *_cells(row, counts)) for row in rows)
    return Table(tuple(header), body, ("l" * len(rows[0].choices)).ljust(len(header), "r"))


def _is_used(row: Row, name: str) -> bool:
    return any(tally.counts[COUNTS.index(name)] for tally in row.tallies)


def _cells(row: Row, counts: list[str]) -> list[Text]:
    if (ending := row.ending) is None:
        return [*((_spread(row.spread(name)),) for name in counts), (f"{row.failures} of {len(row.tallies)}",)]
    data = _counts(row)
    speed = [_NOTHING if data[name] is None else format(data[name], form) for name, form in _SPEED_FORMATS.items()]
    return [
        *((f"{data[name]:,}",) for name in counts),
        _number(ending.f, min(ending.digits, 8)),
        _number(ending.gnorm, min(ending.digits, 3)),
        *((text,) for text in speed),
    ]


def _spread(spread: Spread) -> str:
    return " ± ".join(f"{number:,.1f}" for number in spread if number is not None) or _NOTHING


def _number(value: Scalar | None, digits: int) -> Text:
    """A decimal, which is rounded, or a short exact value."""
    if value is None:
        return (_NOTHING,)
    if is_exact(value) and (shown := written(value, Style(digits, longest=digits // 2))).exact:
        return (shown.term,)
    if not (decimal := to_decimal(value, digits)):
        return ("< ", decimal_term(fmpq(10) ** max(decimal.adjusted(), -limits.EXPONENT), 1))
    return (decimal_term(value, digits),)


def _notes(comparison: Comparison, descriptions: list[str]) -> Iterator[Block]:
    rows = comparison.rows
    if len(descriptions) > 1:
        yield paragraph(f"The runs are of {'; '.join(descriptions)}.")
    if comparison.tol is not None:
        yield paragraph("The tolerance for the gradient is ", written(comparison.tol, Style(longest=1)).term, ".")
    if comparison.box is not None:
        low, high = map(value_text, comparison.box)
        yield paragraph(
            f"Each row has the same {counted(len(rows[0].tallies), 'random start')}, with coordinates from {low} to "
            f"{high}. Entries are the mean ± the sample standard deviation over the runs that did not fail."
        )
    else:
        yield paragraph("Decimals are rounded. Order and rate are estimated from the last lengths of the gradient.")
    remarks: dict[str, list[str]] = {}
    for row in rows:
        if row.ending and (remark := _remark(row.ending, bool(row.failures))):
            remarks.setdefault(remark, []).append(", ".join(map(" = ".join, row.choices.items())) or row.description)
    for remark, cases in remarks.items():
        lead = "In every run" if len(cases) == len(rows) > 1 else f"With {' or with '.join(cases)}"
        yield paragraph(f"{lead}: {remark}.")


def _remark(ending: Ending, failed: bool) -> str:
    unsettled = "a rerun at higher precision took another path, so the counts depend on rounding"
    return "; ".join([ending.stop] * failed + [unsettled] * (not ending.settled))
