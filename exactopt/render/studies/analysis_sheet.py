"""An analysis as a paper, as JSON data and as a table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries, is_exact, rows
from exactopt.arithmetic.scalars import Scalar, decimal_text, has_parameters
from exactopt.render.studies.analysis_paper import analysis_paper
from exactopt.render.studies.analysis_words import coordinates
from exactopt.render.studies.files import Sheet
from exactopt.render.studies.kkt_paper import kkt_paper, kkt_summary
from exactopt.render.studies.numbers import Writer
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import Family, Point
from exactopt.terms.text import scalar_text, symbol_text, term_text
from exactopt.terms.tree import Symbol, Term, integer, rewrite


def analysis_sheet(analysis: Analysis) -> Sheet:
    data, table = analysis_data(analysis, Writer(analysis.digits)), _table(analysis)
    if working := analysis.findings.working:
        return Sheet(kkt_paper(analysis, working), data, table, kkt_summary(analysis, working))
    return Sheet(analysis_paper(analysis), data, table)


def analysis_data(analysis: Analysis, write: Writer) -> dict[str, Any]:
    findings, variables = analysis.findings, analysis.objective.variables

    # SymPy cannot read a bare lambda, which is a word of Python's.
    indexed: dict[Term, Term] = {name: replace(name, index=name.index or integer(1)) for name in _multipliers(analysis)}

    def formulas(terms: Sequence[Term]) -> list[Any]:
        return [write.formula(rewrite(term, indexed.get), variables) for term in terms]

    def point_data(point: Point) -> dict[str, Any]:
        return _point(point, write) | {"polynomials": formulas(point.polynomials)}

    def set_data(family: Family) -> dict[str, Any]:
        return {
            "equations": formulas(family.equations),
            "kind": family.kind,
            "f": write.optional(family.f),
            "global": family.is_global,
            "inhabited": family.inhabited,
            "integers": formulas(family.turns),
            "conditions": [
                write.relation(replace(each, left=rewrite(each.left, indexed.get))) for each in family.conditions
            ],
        }

    data = {
        "variables": formulas(variables),
        "gradient": findings.gradient and write.vector(formulas([entry for (entry,) in findings.gradient.rows])),
        "hessian": findings.hessian and write.matrix(list(map(formulas, findings.hessian.rows))),
        "complete": findings.complete,
        "gap": findings.gap or None,
        "assumptions": list(map(write.relation, findings.assumptions)),
        "points": list(map(point_data, findings.points)),
        "directions": [write.column(entries(direction)) for direction in findings.flat],
        "sets": list(map(set_data, findings.families)),
    }
    if working := findings.working:
        data["lagrangian"] = formulas([working.lagrangian])[0]
        data["multipliers"] = formulas(working.multipliers)
        data["qualification"] = {
            "complete": working.is_qualified,
            "points": list(map(point_data, working.irregular)),
            "sets": list(map(set_data, working.irregular_sets)),
        }
    if eigenvalues := findings.eigenvalues:
        data["eigenvalues"] = list(map(write.scalar, eigenvalues.values))
        data["condition_number"] = write.optional(eigenvalues.condition)
        data["rate_bound"] = write.optional(eigenvalues.rate)
    return data


def _multipliers(analysis: Analysis) -> tuple[Symbol, ...]:
    return working.multipliers if (working := analysis.findings.working) else ()


def _point(point: Point, write: Writer) -> dict[str, Any]:
    def matrix(value: Value | None) -> Any:
        return None if value is None else write.matrix([list(map(write.scalar, row)) for row in rows(value)])

    data = {
        "x": write.column(point.x),
        "exact": all(map(is_exact, point.x)),
        "f": write.scalar(point.f),
        "kind": point.kind,
        "reason": point.reason,
        "hessian": matrix(point.hessian),
        "inverse_hessian": matrix(point.inverse),
        "periods": [write.column(period) for period in point.periods],
        "provided": list(map(write.relation, point.provided)),
        "minimum_if": list(map(write.relation, point.minimum_if)),
    }
    if known := point.constrained:
        data["multipliers"] = list(map(write.scalar, known.multipliers))
        data |= {"active": [index + 1 for index in known.active], "regular": known.regular}
    return data | ({"global": point.is_global} if known or point.is_global else {})


def _table(analysis: Analysis) -> list[list[object]]:
    """One value a row, since points, sets and eigenvalues have no columns in common."""
    findings, names = analysis.findings, list(map(symbol_text, analysis.objective.variables))

    def row(item: str, name: str, value: Scalar) -> list[object]:
        decimal = None if has_parameters(value) else decimal_text(value, analysis.digits)
        return [item, name, scalar_text(value) if is_exact(value) else None, decimal]

    table: list[list[object]] = [["item", "name", "exact", "decimal"], ["list", "complete", findings.complete, None]]
    table += [["list", "assumes", term_text(relation), None] for relation in findings.assumptions]
    working = findings.working
    points = {f"point {number}": point for number, point in enumerate(findings.points, start=1)}
    points |= {f"irregular point {n}": point for n, point in enumerate(working.irregular if working else (), start=1)}
    for item, point in points.items():
        table.append([item, "kind", point.kind, None])
        table += [row(item, *pair) for pair in zip([*names, "f"], [*point.x, point.f], strict=True)]
        if working and point.constrained:
            table += map(partial(row, item), map(symbol_text, working.multipliers), point.constrained.multipliers)
        table += [[item, "provided", term_text(relation), None] for relation in point.provided]
        table += [[item, "period", term_text(coordinates(period)), None] for period in point.periods]
    for number, direction in enumerate(findings.flat, start=1):
        table += [row(f"direction {number}", *pair) for pair in zip(names, entries(direction), strict=True)]
    for number, family in enumerate(findings.families, start=1):
        table.append([f"set {number}", "kind", family.kind, None])
        table += [[f"set {number}", "equation", f"0 = {term_text(term)}", None] for term in family.equations]
        table += [[f"set {number}", "condition", term_text(relation), None] for relation in family.conditions]
    if eigenvalues := findings.eigenvalues:
        table += [row("A", f"eigenvalue {number}", value) for number, value in enumerate(eigenvalues.values, start=1)]
        summary = {"condition number": eigenvalues.condition, "rate bound": eigenvalues.rate}
        table += [row("A", name, value) for name, value in summary.items() if value is not None]
    return table
