"""Findings as JSON data."""

from collections.abc import Sequence
from typing import Any

from exactopt.checking.findings import Citation, FileReport, Finding, Witness
from exactopt.reading.document import Place


def _source_json(place: Place, report: FileReport) -> dict[str, Any]:
    source = place.source
    entry: dict[str, Any] = {key: number for key, number in (("cell", source.cell), ("page", place.page)) if number}
    return entry | ({"path": source.path} if source.path != report.path else {})


def _place_json(place: Place, report: FileReport) -> dict[str, Any]:
    return {"line": place.line, "column": place.column} | _source_json(place, report)


def _premise_json(premise: Citation, report: FileReport) -> dict[str, Any]:
    place = premise.place
    where = {"line": place.line} | _source_json(place, report) if place else {"line": None}
    return {**where, "text": premise.text}


def _witness_json(witness: Witness, report: FileReport) -> dict[str, Any]:
    premises = [_premise_json(premise, report) for premise in witness.premises]
    return {"ground": witness.ground, "premises": premises, "working": witness.working or None}


def finding_json(finding: Finding, report: FileReport) -> dict[str, Any]:
    entry = _place_json(finding.place, report) | {
        "end_line": finding.place.end_line,
        "end_column": finding.place.end_column,
    }
    if regions := [region[1:] for region in finding.place.regions if region.page == finding.place.page]:
        lefts, bottoms, rights, tops = zip(*regions, strict=True)
        entry["box"] = [round(length, 1) for length in (min(lefts), min(bottoms), max(rights), max(tops))]
    entry |= {"verdict": finding.verdict, "written": finding.written}
    texts = ("name", "quantity", "expected", "follows", "reason", "hint")
    entry |= {field: getattr(finding, field) or None for field in texts}
    return entry | {"because": finding.because and _witness_json(finding.because, report), "query": finding.query}


def reports_json(reports: Sequence[FileReport]) -> dict[str, Any]:
    return {
        "files": [
            {
                "path": report.path,
                "error": report.error or None,
                "status": report.status,
                "counts": report.counts,
                "coverage": report.coverage._asdict(),
                "trivial": report.trivial or None,
                "assumed": [
                    _place_json(assumption.place, report) | {"text": assumption.text, "problem": dict(assumption.keys)}
                    for assumption in report.assumptions
                ],
                "findings": [finding_json(finding, report) for finding in report.findings],
            }
            for report in reports
        ]
    }
