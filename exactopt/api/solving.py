"""`exactopt.solve`, and its results as SymPy objects."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from exactopt.algebra.shapes import SCALAR
from exactopt.api.warning import warn_of_ignored_keys
from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.precision import in_turn
from exactopt.methods import run as recorded
from exactopt.methods.driver import describe_method
from exactopt.methods.registry import SHAPES
from exactopt.problems.problem import problem_to_run
from exactopt.problems.settings import gather


class Iteration:
    """The quantities of index `k` as SymPy objects, under the names that `solve --json` uses.

    One that the method does not have at this index, such as `beta` for Newton, is None.
    """

    def __init__(self, run: recorded.Run, k: int) -> None:
        self._run, self.k = run, k

    @property
    @in_turn
    def exact(self) -> bool:
        return all(map(is_exact, self._run.quantities(self.k).values()))

    @property
    def notes(self) -> list[str]:
        """Skipped updates, resets, and the change to high precision."""
        return self._run.notes(self.k)

    @in_turn
    def __getattr__(self, name: str) -> Any:
        if name in ("case", "accepted"):
            return self._run.facts(self.k).get(name)
        if name not in recorded.QUANTITIES:
            raise AttributeError(f"an iteration has no quantity '{name}'")
        from exactopt.arithmetic.symbolic import matrix_to_sympy, scalar_to_sympy

        value = self._run.value(name, self.k)
        convert = scalar_to_sympy if SHAPES[name] == SCALAR else matrix_to_sympy
        return None if value is None else convert(value, self._run.problem.digits)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *recorded.QUANTITIES, "case", "accepted"]

    @in_turn
    def __repr__(self) -> str:
        return f"<Iteration {self.k}: {', '.join(self._run.quantities(self.k))}>"


class Run:
    """What `solve` returns. `stop` says why it ended; it `failed` after a breakdown or a missed tolerance."""

    def __init__(self, run: recorded.Run) -> None:
        self._run = run
        self.steps, self.stop, self.failed = run.steps, run.stop, run.failed

    @cached_property
    def iterations(self) -> Sequence[Iteration]:
        return tuple(Iteration(self._run, k) for k in range(self.steps + 1))

    @property
    @in_turn
    def assumptions(self) -> list[Any]:
        """What the steps take for granted of the parameters, as SymPy relations."""
        from exactopt.terms.symbolic import relation_to_sympy

        names = {name: value.expression for name, value in self._run.problem.objective.parameters.items()}
        return [relation_to_sympy(relation, names) for relation in self._run.assumptions]

    @property
    def x(self) -> Any:
        """The last iterate."""
        return Iteration(self._run, self.steps).x

    @in_turn
    def _repr_html_(self) -> str:
        from exactopt.render.derivation import summary
        from exactopt.render.paper.html import paper_html

        return paper_html(summary(self._run), fragment=True)

    def __repr__(self) -> str:
        return f"<Run of {describe_method(self._run.problem)}, {self.steps} steps: {self.stop}>"


@in_turn
def solve(problem: str | Path | None = None, /, **keys: Any) -> Run:
    """Run a method on a problem, given as a file, as keywords, or as a file with keywords that override it.

    >>> run = solve(A=[[2, 1], [1, 6]], b=[1, 1], x0=[0, 0], method="cg")
    >>> run.iterations[0].beta, list(run.x)
    (4/25, [-5/11, -1/11])
    """
    settings = gather(problem, keys)
    built = problem_to_run(settings, str(problem or "solve"))
    warn_of_ignored_keys([settings], built)
    return Run(recorded.run_problem(built))
