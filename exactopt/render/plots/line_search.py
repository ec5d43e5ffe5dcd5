"""φ(α) at one step, with the Armijo line, the acceptable steps and the trials."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import inner
from exactopt.arithmetic.scalars import ZERO, Scalar, precision
from exactopt.errors import InputError, Undefined
from exactopt.methods.directions.descent import MOVE
from exactopt.methods.events import Let
from exactopt.methods.formulas import Condition
from exactopt.methods.line_searches.shared import SUFFICIENT_DECREASE
from exactopt.methods.line_searches.trials import trials_of
from exactopt.methods.line_searches.wolfe import CURVATURE
from exactopt.methods.registry import Feature, has, methods_with
from exactopt.methods.run import Run
from exactopt.methods.scope import Scope
from exactopt.problems.objectives import Quadratic
from exactopt.render.plots.heights import Grid
from exactopt.render.plots.scene import BLUE, GREEN, VERMILION, Scene, floats, literal
from exactopt.terms.evaluation import relation_holds

_SAMPLES = 500
_CLOSE_UP = 2.6
_MOST_NUMBERED = 14


class _Line(Scope):
    """The line of one step, on which the search's own conditions can be tested at any α."""

    def __init__(self, run: Run, k: int) -> None:
        super().__init__(run.problem)
        self.k, self._run = k, run
        self.at_start = cache(lambda function: function(ZERO))
        self.bend = None
        # With momentum the step is taken along p from another point than the iterate.
        moves = (event.formula for event in run.events(k) if isinstance(event, Let) and event.formula.slot == ("x", 1))
        self.is_shifted = any(move != MOVE for move in moves)
        if isinstance(objective := run.problem.objective, Quadratic):
            # A parabola needs one product with A, and not one for each sample.
            self.bend = inner(self.value("p", k), objective.A * self.value("p", k))

    def value(self, name: str, k: int) -> Value:
        if name == "x" and self.is_shifted:
            return self._run.value("x", k + 1) - self.value("alpha", k) * self.value("p", k)
        return self._run.value(name, k)

    def phi(self, alpha: Scalar) -> Scalar:
        if self.bend is None:
            return super().phi(alpha)
        return self.at_start(super().phi) + alpha * (self.slope(ZERO) + alpha * self.bend / 2)

    def slope(self, alpha: Scalar) -> Scalar:
        if self.bend is None:
            return super().slope(alpha)
        return self.at_start(super().slope) + alpha * self.bend

    def sides(self, condition: Condition, alpha: float) -> tuple[Scalar, Scalar]:
        self.named["alpha"] = arb(alpha)
        return condition.sides[0](self), condition.sides[1](self)


@dataclass(frozen=True)
class _Search:
    """Heights are drawn less `base`, which is φ(0) where floats could not tell φ(α) from it."""

    line: _Line
    conditions: tuple[Condition, ...]
    trials: Grid
    taken: float
    base: Scalar

    def heights(self, alphas: Grid) -> Grid:
        return np.array([self._height(alpha) for alpha in alphas])

    def _height(self, alpha: float) -> float:
        try:
            (height,) = floats(self.line.phi(arb(alpha)) - self.base)
        except Undefined:
            return np.nan
        return height if abs(height) < 1e200 else np.nan

    def armijo_line(self, alphas: Grid) -> Grid:
        self.line.named["alpha"] = ZERO
        start = SUFFICIENT_DECREASE.sides[1](self.line)
        self.line.named["alpha"] = arb(1)
        return floats(start - self.base)[0] + alphas * floats(SUFFICIENT_DECREASE.sides[1](self.line) - start)[0]

    def accepts(self, alpha: float) -> bool:
        try:
            return all(
                relation_holds(test.relation.operator, *self.line.sides(test, alpha)) for test in self.conditions
            )
        except Undefined:
            return False


def line_search(figure: Figure, scene: Scene) -> None:
    if any(not has(run.problem.method, Feature.LINE_SEARCH) for run in scene.runs):
        raise InputError(
            f"a line-search figure needs one of the methods {', '.join(methods_with(Feature.LINE_SEARCH))}"
        )
    run = scene.run_at_step("line-search")
    with precision(run.working_digits):
        search = _search_of(run, scene.step)
        reach = _CLOSE_UP * (search.taken if np.isfinite(search.taken) and search.taken else 1)
        far = search.trials.max(initial=0)
        if far > 2 * reach > 0:
            figure.set_size_inches(7.5, 3.8)
            overview, close_up = figure.subplots(1, 2)
            _overview(overview, scene, search)
            close_up.set_title("near the step taken")
        else:
            figure.set_figheight(4)
            close_up, reach = figure.add_subplot(), max(reach, 1.05 * far) if reach > 0 else reach
        _close_up(close_up, scene, search, reach)
    x, alpha, p = scene.name("x", scene.step + 1), scene.name("alpha", scene.step), scene.name("p", scene.step)
    origin = f"\nThe line starts from {x} − {alpha}{p}, and not from the iterate." if search.line.is_shifted else ""
    figure.suptitle(f"Step {scene.step} of {literal(scene.labels[0])}{origin}", fontsize=10)


def _search_of(run: Run, k: int) -> _Search:
    line, kind, alpha = _Line(run, k), run.problem.line_search, run.value("alpha", k)
    tested = (
        (SUFFICIENT_DECREASE, CURVATURE[kind]) if kind in CURVATURE else (SUFFICIENT_DECREASE,) * (kind == "armijo")
    )
    trials = np.array([floats(trial.alpha)[0] for trial in trials_of(run.events(k))])
    start = line.phi(ZERO)
    fall, size = (abs(floats(value)[0]) for value in (line.slope(ZERO) * (1 if alpha is None else alpha), start))
    taken = np.nan if alpha is None else floats(alpha)[0]
    return _Search(line, tested, trials[trials > 0], taken, start if fall < 1e-4 * size else ZERO)


def _overview(axes: Axes, scene: Scene, search: _Search) -> None:
    """Every trial, on axes that can hold many orders of size."""
    alphas = np.geomspace(search.trials.min() / 2, search.trials.max() * 1.3, _SAMPLES)
    values = _draw(axes, scene, search, alphas)
    axes.set(xscale="log", xlim=(alphas[0], alphas[-1]), title="all trials")
    typical = np.nanmax(np.abs(search.heights([0, np.nan_to_num(search.taken)])))
    if np.nanmin(values, initial=np.inf) > 0 and np.nanmax(values, initial=0) > 100 * typical:
        axes.set_yscale("log")
    elif np.nanmax(np.abs(values), initial=0) > 100 * typical > 0:
        axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(typical)))


def _close_up(axes: Axes, scene: Scene, search: _Search, reach: float) -> None:
    alphas = np.linspace(0, reach, _SAMPLES)
    values = _draw(axes, scene, search, alphas)
    axes.set_xlim(min(0, reach), max(0, reach))
    axes.locator_params(axis="x", nbins=5)
    lowest = np.nanmin(values, initial=values[0])
    if (fall := values[0] - lowest) > 0:
        tried = search.heights([alpha for alpha in (*search.trials, search.taken) if abs(alpha) <= abs(reach)])
        top = max(min(np.nanmax(values), values[0] + 2 * fall), np.nanmax(tried, initial=lowest))
        axes.set_ylim(lowest - (top - lowest) / 10, top + (top - lowest) / 8)


def _draw(axes: Axes, scene: Scene, search: _Search, alphas: Grid) -> Grid:
    alpha, phi, values = scene.name("alpha"), scene.name("phi"), search.heights(alphas)
    curve = f"{phi}({alpha})" if search.base is ZERO else f"{phi}({alpha}) − {phi}(0)"
    axes.plot(alphas, values, color="black", linewidth=1.4, label=curve)
    if search.conditions:
        axes.plot(alphas, search.armijo_line(alphas), "--", color=BLUE, label="Armijo line")
        good, band = [search.accepts(alpha) for alpha in alphas], axes.get_xaxis_transform()
        axes.fill_between(alphas, 0, 1, good, transform=band, color=GREEN, alpha=0.2, lw=0, label="acceptable steps")
    _mark_trials(axes, search)
    if np.isfinite(search.taken):
        label = scene.stated("alpha", search.line.value("alpha", scene.step))
        axes.plot(search.taken, search.heights([search.taken]), "o", color=BLUE, markersize=7, label=label)
    axes.set(xlabel=alpha, ylabel=curve)
    return values


def _mark_trials(axes: Axes, search: _Search) -> None:
    trials, values = search.trials, search.heights(search.trials)
    others, outside = trials != search.taken, np.isnan(values)
    few = len(trials) <= _MOST_NUMBERED
    if (others & ~outside).any():
        axes.plot(trials[others], values[others], "x" if few else ".", color=VERMILION, label="other trials")
    if outside.any():
        top, label = axes.get_xaxis_transform(), "trial with no value to draw"
        axes.plot(trials[outside], [0.98] * outside.sum(), "^", transform=top, color=VERMILION, label=label)
    for number, place in enumerate(zip(trials, values, strict=True) if few and len(trials) > 1 else (), start=1):
        axes.annotate(str(number), place, xytext=(-4, 6), textcoords="offset points", ha="center", fontsize=8)
