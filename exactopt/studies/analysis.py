"""An objective's derivatives and stationary points, within a time limit."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from exactopt import limits
from exactopt.arithmetic.matrices import Value, vector
from exactopt.arithmetic.operations import entries
from exactopt.arithmetic.scalars import ZERO
from exactopt.errors import InputError
from exactopt.problems.objectives import Objective, Quadratic, Smooth
from exactopt.problems.problem import DEFAULT_DIGITS, build_objective, read_values
from exactopt.problems.settings import Settings, located
from exactopt.studies.findings import Findings
from exactopt.studies.isolation import isolated
from exactopt.studies.quadratics import quadratic_stages
from exactopt.terms.tree import Relation, Symbol

# The rest of the time is kept for a numerical search.
_ALGEBRA_SHARE = 0.7
_LONGEST_SECONDS = 86_400
_READ_AGAIN = ("digits", "x0", "spectrum", "variables", "parameters", "subject_to")


@dataclass(frozen=True)
class Analysis:
    objective: Objective
    findings: Findings
    digits: int
    constraints: tuple[Relation, ...] = ()
    parameters: Mapping[Symbol, str] = field(default_factory=dict)


def analyse_settings(settings: Settings, name: str, seconds: float = limits.ANALYSIS_SECONDS) -> Analysis:
    if not 0 < seconds <= _LONGEST_SECONDS:
        raise InputError(f"seconds: must be positive and at most {_LONGEST_SECONDS:,}, not {seconds}")
    objective = build_objective(settings, name)
    values = read_values({key: settings[key] for key in _READ_AGAIN if key in settings})
    constraints, parameters = values.get("subject_to", ()), values.get("parameters", {})
    digits, size = values.get("digits", DEFAULT_DIGITS), len(objective.variables)
    working = 2 * max(digits, DEFAULT_DIGITS) + 10
    centre = vector((entries(ZERO if parameters else values.get("x0", ZERO)) * size)[:size])
    if constraints:
        with located(settings["subject_to"].place):
            stages = isolated(_kkt_stages, objective, constraints, centre, working, seconds=seconds)
        findings = _last(*stages, seconds, "the KKT conditions")
    elif isinstance(objective, Quadratic) and not parameters:
        known = values["spectrum"].eigenvalues(size) if "spectrum" in values else []
        findings = _last(*isolated(quadratic_stages, objective, known, working, seconds=seconds), seconds)
    else:
        with located(next(settings[key] for key in ("f", "residuals", "parameters") if key in settings).place):
            findings = _of_formula(objective, centre, working, seconds)
    return Analysis(objective, findings, digits, constraints, parameters)


def _of_formula(objective: Objective, centre: Value, working: int, seconds: float) -> Findings:
    deadline = time.monotonic() + seconds
    share = 1 if objective.parameters else _ALGEBRA_SHARE
    findings = _last(*isolated(_exact_stages, objective, working, seconds=seconds * share), seconds)
    if findings.complete or objective.parameters or (left := deadline - time.monotonic()) <= 0:
        return findings
    stages, _ = isolated(_searched_stages, objective, findings, centre, working // 2 + 10, seconds=left)
    return stages[-1] if stages else findings


# These import SymPy in the other process alone.
def _exact_stages(objective: Objective, digits: int) -> Iterator[Findings]:
    from exactopt.studies.stationary import exact_stages

    return exact_stages(objective.as_formula(), digits)


def _searched_stages(objective: Smooth, findings: Findings, centre: Value, digits: int) -> Iterator[Findings]:
    from exactopt.studies.stationary import searched_stages

    return searched_stages(objective, findings, centre, digits)


def _kkt_stages(
    objective: Objective, constraints: tuple[Relation, ...], centre: Value, digits: int
) -> Iterator[Findings]:
    from exactopt.studies.kkt.stages import kkt_stages

    return kkt_stages(objective.as_formula(), constraints, centre, digits)


def _last(stages: list[Findings], finished: bool, seconds: float, equations: str = "∇f = 0") -> Findings:
    findings = stages[-1] if stages else Findings()
    if finished or findings.complete:
        return findings
    return replace(findings, gap=f"solving {equations} exactly did not fit in the time limit of {seconds:g} s")
