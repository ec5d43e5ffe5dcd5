"""A run as a worked solution, written from its recorded events and the trees of its formulas."""

from collections.abc import Sequence

from exactopt.arithmetic.scalars import precision
from exactopt.errors import InputError
from exactopt.methods.driver import describe_method
from exactopt.methods.run import Run
from exactopt.problems.settings import Settings
from exactopt.render.derivation.options import Options
from exactopt.render.derivation.sections.closing import write_checks, write_result
from exactopt.render.derivation.sections.iterates import write_iterates
from exactopt.render.derivation.sections.method import write_method
from exactopt.render.derivation.sections.opening import write_problem
from exactopt.render.derivation.sections.steps import worked_steps, write_steps
from exactopt.render.derivation.settings import key_comments, prefers_decimals
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import capitalised
from exactopt.render.paper.blocks import Block, Figure, Heading, Paper


def derivation(run: Run, settings: Settings, options: Options) -> Paper:
    """`settings` are those from which the run's problem was built."""
    figures = _figures(run, options.plots)
    with precision(run.working_digits):
        sheet = Sheet(run, options, decimals=prefers_decimals(run.problem, settings))
        worked = worked_steps(run, options)
        write_problem(sheet)
        write_method(sheet, worked)
        write_steps(sheet, worked, options)
        write_iterates(sheet)
        write_result(sheet)
        write_checks(sheet, worked)
    return Paper(_title(run), (*sheet.finished(), *figures), key_comments(settings))


def summary(run: Run) -> Paper:
    """The table of iterates and the result alone."""
    with precision(run.working_digits):
        sheet = Sheet(run, Options("table"), decimals=False)
        write_iterates(sheet)
        write_result(sheet)
    return Paper(_title(run), tuple(block for block in sheet.finished() if not isinstance(block, Heading)))


def _title(run: Run) -> str:
    return run.problem.title or capitalised(describe_method(run.problem))


def _figures(run: Run, kinds: Sequence[str]) -> list[Block]:
    if not kinds:
        return []
    if run.problem.parameters:
        raise InputError("a figure needs numbers; put one in place of each parameter")
    from exactopt.render.plots import KINDS, figure_bytes

    def figure(kind: str) -> Figure:
        return Figure(
            kind, lambda file_format: figure_bytes(kind, [run], file_format), _CAPTIONS.get(kind, KINDS[kind])
        )

    return [Heading("Figures" if len(kinds) > 1 else "Figure"), *map(figure, kinds)]


# The descriptions in KINDS serve as captions, but for those that speak of other figures or of several runs.
_CAPTIONS = {
    "contour": "The objective and the path of the iterates.",
    "surface": "The surface of the objective and the path of the iterates.",
    "convergence": "Convergence of the objective, the gradient and the iterates.",
    "line-search": "The first line search.",
    "trust-region": "The first trust region, with the contours of its model.",
}
