"""`exactopt.analyse` and `exactopt.compare`. Their results are plain dictionaries with the keys of the JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import sympy

from exactopt import limits
from exactopt.api.warning import warn_of_ignored_keys
from exactopt.arithmetic.precision import in_turn
from exactopt.arithmetic.scalars import Scalar
from exactopt.arithmetic.symbolic import scalar_to_sympy
from exactopt.problems.parameters import Letters
from exactopt.problems.settings import gather
from exactopt.render.studies.analysis_sheet import analysis_data
from exactopt.render.studies.comparison_sheet import row_data
from exactopt.render.studies.numbers import Writer
from exactopt.studies.analysis import analyse_settings
from exactopt.studies.cases import cases_of
from exactopt.studies.comparison import compare_cases
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.symbolic import relation_to_sympy, sympy_symbols, to_sympy
from exactopt.terms.tree import Relation, Symbol, Term, symbols


@dataclass(frozen=True)
class _SymPyWriter(Writer):
    parameters: Letters = field(default_factory=dict)

    def scalar(self, value: Scalar) -> Any:
        return scalar_to_sympy(value, self.digits)

    def vector(self, values: Sequence[Any]) -> Any:
        return sympy.Matrix(values)

    def matrix(self, rows: Sequence[Sequence[Any]]) -> Any:
        return sympy.Matrix(rows)

    def formula(self, term: Term, variables: tuple[Symbol, ...]) -> Any:
        return to_sympy(term, self._names(term) | sympy_symbols(variables))

    def relation(self, relation: Relation) -> Any:
        return relation_to_sympy(relation, self._names(relation.left) | self._names(relation.right))

    def _names(self, term: Term) -> dict[Symbol, Any]:
        plain = sympy_symbols(tuple(name for name in symbols(term) if name not in CONSTANTS))
        return plain | {name: value.expression for name, value in self.parameters.items()}


@in_turn
def analyse(
    problem: str | Path | None = None, /, *, seconds: float = limits.ANALYSIS_SECONDS, **keys: Any
) -> dict[str, Any]:
    """The derivatives and the classified stationary points of a problem's objective, as SymPy objects.

    >>> [(list(point["x"]), point["kind"]) for point in analyse(f="x^3 - 6*x + y^2")["points"]]
    [([sqrt(2), 0], 'minimum'), ([-sqrt(2), 0], 'saddle')]
    >>> [(list(p["x"]), p["multipliers"]) for p in analyse(f="x^2 + 3y^2", subject_to="x + 2y = 7")["points"]]
    [([3, 2], [-6])]
    """
    analysis = analyse_settings(gather(problem, keys), str(problem or "analyse"), seconds)
    return analysis_data(analysis, _SymPyWriter(analysis.digits, analysis.objective.parameters))


@in_turn
def compare(
    problem: str | Path | None = None,
    /,
    *,
    methods: Sequence[str] | None = None,
    vary: Mapping[str, Any] | None = None,
    starts: int | None = None,
    box: Sequence[Any] | None = None,
    jobs: int | None = None,
    **keys: Any,
) -> list[dict[str, Any]]:
    """One row for each combination of the methods and the values in `vary`, from x0 or from random starts.

    >>> [row["steps"] for row in compare(A=[[2, 1], [1, 6]], b=[1, 1], x0=0, methods=["newton", "cg"])]
    [1, 2]
    """
    cases = cases_of(gather(problem, keys), str(problem or "compare"), methods, list((vary or {}).items()))
    warn_of_ignored_keys([case.settings for case in cases])
    return [row_data(row, _SymPyWriter) for row in compare_cases(cases, starts, box, jobs).rows]
