"""What a figure shows, and the names and colours that all figures share."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries
from exactopt.arithmetic.scalars import Scalar, to_ball
from exactopt.errors import InputError
from exactopt.methods.run import Run
from exactopt.problems.notation import Notation
from exactopt.problems.objectives import Objective
from exactopt.render.maths.numbers import Style, written
from exactopt.render.terminal import counted, printable
from exactopt.studies.convergence import limit_point
from exactopt.terms.text import pretty_symbol, term_text
from exactopt.terms.tree import integer

# The least and greatest value of each variable in turn. Empty leaves the choice to the figure.
Window: TypeAlias = tuple[float, ...]

# Okabe and Ito's colours, which colour-blind readers tell apart. The markers do the same in a grey print.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "black")
_MARKERS = "os^DPX<>h"
_MOST_MARKERS = 60
_LONGEST_LABEL = 60
_DIGITS = 4


@dataclass(frozen=True)
class Scene:
    objective: Objective
    runs: tuple[Run, ...]
    labels: tuple[str, ...]
    step: int
    window: Window

    @property
    def size(self) -> int:
        return len(self.objective.variables)

    @cached_property
    def limit_points(self) -> tuple[Value | None, ...]:
        return tuple(map(limit_point, self.runs))

    def variable(self, position: int) -> str:
        return literal(pretty_symbol(self.objective.variables[position]))

    def name(self, quantity: str, k: int | None = None) -> str:
        """A quantity's name in the problem's notation, with the index k if one is given."""
        notation = self.runs[0].problem.notation if self.runs else Notation()
        symbol = notation.symbol(quantity)
        if k is not None:
            index = integer(k + notation.shifts.get(quantity, 0))
            symbol = replace(symbol, index=index, raised=quantity in notation.raised)
        text = pretty_symbol(replace(symbol, label=""))
        return literal(text) + (rf"$^\mathrm{{{symbol.label}}}$" if symbol.label.isalnum() else "")

    def stated(self, quantity: str, value: Scalar) -> str:
        """The quantity at this step: = its exact value, or ≈ a rounded one. A decimal shows the size of a surd."""
        term, exact = written(value, Style(_DIGITS, longest=_DIGITS if isinstance(value, fmpq) else 0, decimals=True))
        return f"{self.name(quantity, self.step)} {'=' if exact else '≈'} {term_text(term).replace('-', '−')}"

    def style(self, position: int) -> dict[str, Any]:
        """How a run's line is drawn and labelled, the same in every figure."""
        run, weight = self.runs[position], (len(self.runs) - 1 - position) / max(len(self.runs) - 1, 1)
        return {
            "color": _COLOURS[position % len(_COLOURS)],
            "marker": _MARKERS[position % len(_MARKERS)],
            # Earlier runs are drawn heavier, so that one shows from under another that takes the same steps.
            "markersize": 4 + 1.5 * weight,
            "markevery": 1 if run.steps <= _MOST_MARKERS else 1 + run.steps // 15,
            "linewidth": 1.2 + weight,
            "label": f"{literal(self.labels[position])} ({counted(run.steps, 'step')}{', failed' * run.failed})",
        }

    def run_at_step(self, kind: str) -> Run:
        """The one run of a figure that shows a single step."""
        if len(self.runs) != 1:
            raise InputError(f"a {kind} figure shows one run, not {len(self.runs)}")
        (run,) = self.runs
        if not 0 <= self.step <= run.steps or run.value("p", self.step) is None:
            if 0 <= self.step < run.steps and run.value("x", self.step) is None:
                raise InputError(f"step {self.step} of this long run was not kept; set steps = {self.step + 1}")
            raise InputError(
                f"there is no step {self.step}: steps count from 0, and the run took {run.steps} ({run.stop})"
            )
        return run


def literal(text: str) -> str:
    """A user's text, so that Matplotlib neither reads it as mathematics nor hides it for a leading underscore."""
    short = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    return " " * short.startswith("_") + printable(" ".join(short.split())).replace("$", r"\$")


def floats(value: Value) -> list[float]:
    return [float(to_ball(entry)) for entry in entries(value)]
