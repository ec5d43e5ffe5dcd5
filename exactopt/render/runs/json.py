"""A run as JSON data."""

from typing import Any

from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries, is_exact, rows
from exactopt.arithmetic.scalars import ClosedForm, Scalar
from exactopt.methods.events import Comparison
from exactopt.methods.line_searches.trials import trials_of
from exactopt.methods.registry import SHAPES
from exactopt.methods.run import Run
from exactopt.terms.text import scalar_text, term_text
from exactopt.terms.tree import Relation


def scalar_json(value: Scalar, digits: int) -> str:
    """Text that SymPy reads, in which e is E."""
    return str(value.expression) if isinstance(value, ClosedForm) else scalar_text(value, digits)


def relation_json(relation: Relation) -> str:
    return term_text(relation).replace("^", "**")


def vector_json(value: Value, digits: int) -> list[str]:
    return [scalar_json(entry, digits) for entry in entries(value)]


def matrix_json(value: Value, digits: int) -> list[list[str]]:
    return [[scalar_json(entry, digits) for entry in row] for row in rows(value)]


def _test_json(test: Comparison, digits: int) -> dict[str, Any]:
    left, right = (None if side is None else scalar_json(side, digits) for side in (test.left, test.right))
    return {"name": test.condition.about, "left": left, "right": right, "holds": test.holds}


def _iteration_json(run: Run, k: int) -> dict[str, Any]:
    digits, quantities = run.problem.digits, run.quantities(k)
    kept = "x" in quantities or run.rounded_from is None or k < run.rounded_from
    entry: dict[str, Any] = {"k": k, "exact": kept and all(map(is_exact, quantities.values()))}
    for name, value in quantities.items():
        entry[name] = {MATRIX: matrix_json, COLUMN: vector_json}.get(SHAPES[name], scalar_json)(value, digits)
    if trials := trials_of(run.events(k)):
        entry["trials"] = [
            {"alpha": scalar_json(trial.alpha, digits), "tests": [_test_json(test, digits) for test in trial.tests]}
            for trial in trials
        ]
    if k >= run.parted_at:
        entry["sure"] = False
    if run.is_abridged(k):
        entry["abridged"] = True
    if notes := run.notes(k):
        entry["notes"] = notes
    return entry | run.facts(k)


def _conditions_json(run: Run) -> dict[str, Any]:
    return {
        "assumptions": list(map(relation_json, run.assumptions)),
        "branch": run.branch and relation_json(run.branch),
    }


def run_json(run: Run) -> dict[str, Any]:
    return {
        "method": run.problem.method,
        "steps": run.steps,
        "stop": run.stop,
        "failed": run.failed,
        "settled": run.settled,
        "calls": run.calls,
        "iterations": [_iteration_json(run, k) for k in range(run.steps + 1)],
    } | (_conditions_json(run) if run.problem.parameters else {})
