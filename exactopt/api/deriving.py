"""`exactopt.derive`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from exactopt.api.warning import warn_of_ignored_keys
from exactopt.arithmetic.precision import in_turn
from exactopt.methods.driver import describe_method
from exactopt.methods.run import Run, run_problem
from exactopt.problems.problem import problem_to_run
from exactopt.problems.readers import one_of
from exactopt.problems.settings import Settings, gather, input_files, located
from exactopt.render.derivation import derivation
from exactopt.render.derivation.options import Options, read_options
from exactopt.render.paper.blocks import Paper
from exactopt.render.paper.formats import paper_text, write_paper


class Derivation:
    """What `derive` returns. A notebook shows it typeset."""

    def __init__(self, run: Run, settings: Settings, options: Options, inputs: Sequence[Path]) -> None:
        self._run, self._settings, self._options, self._inputs = run, settings, options, inputs

    @in_turn
    def text(self, format: str = "tex", *, fragment: bool = False) -> str:
        """The source, in "tex", "md" or "html"."""
        with located("format"):
            kind = one_of(("tex", "md", "html"))(format)
        return paper_text(self._paper(fragment), kind, fragment=fragment)

    @in_turn
    def save(self, path: str | Path, *, fragment: bool = False) -> None:
        """Write a .tex, .pdf, .md or .html file."""
        write_paper(self._paper(fragment), Path(path), fragment=fragment, inputs=self._inputs)

    def _paper(self, fragment: bool) -> Paper:
        return derivation(self._run, self._settings, replace(self._options, fragment=fragment))

    @in_turn
    def _repr_html_(self) -> str:
        return paper_text(self._paper(False), "html", fragment=True)

    def __repr__(self) -> str:
        return f"<Derivation of {describe_method(self._run.problem)}>"


@in_turn
def derive(
    problem: str | Path | None = None,
    /,
    *,
    detail: str = "full",
    worked: int | None = None,
    plot: str | Sequence[str] = (),
    **keys: Any,
) -> Derivation:
    """Write out a run as a worked solution. The problem is given as for `solve`, the rest as for `exactopt derive`.

    >>> handout = derive(A=[[2, 1], [1, 6]], b=[1, 1], x0=[0, 0], method="cg")
    >>> r"\\frac{4}{25}" in handout.text("tex")
    True
    """
    options = read_options(detail, worked, [plot] if isinstance(plot, str) else list(plot))
    settings = gather(problem, keys)
    built = problem_to_run(settings, str(problem or "derive"))
    warn_of_ignored_keys([settings], built)
    return Derivation(run_problem(built), settings, options, input_files(problem, settings))
