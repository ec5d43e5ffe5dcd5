"""The trust region at one step, with the model's contours and the dogleg path."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from exactopt.arithmetic.scalars import ZERO
from exactopt.errors import InputError
from exactopt.methods.registry import Feature, has, methods_with
from exactopt.methods.run import Run
from exactopt.problems.objectives import Quadratic
from exactopt.render.plots.heights import Grid, heights, levels
from exactopt.render.plots.scene import BLUE, GREEN, PURPLE, SKY, VERMILION, Scene, floats

_POINTS = 300
# In radii: a Newton point further off is left out, and a region is cut where it dwarfs the step.
_FARTHEST, _SMALLEST_STEP = 5, 1 / 8


def trust_region(figure: Figure, scene: Scene) -> None:
    if any(not has(run.problem.method, Feature.TRUST_REGION) for run in scene.runs):
        raise InputError(f"a trust-region figure needs the method {' or '.join(methods_with(Feature.TRUST_REGION))}")
    if scene.size != 2:
        raise InputError(f"a trust-region figure needs two variables, and f has {scene.size}; try the kind radius")
    run, k = scene.run_at_step("trust-region"), scene.step
    (radius,) = floats(run.value("radius", k))
    points = {name: np.array(floats(value)) for name in ("pU", "pN", "p") if (value := run.value(name, k)) is not None}
    if not 1e-100 < np.hypot(*points["p"]) <= 2 * radius < 1e100:
        raise InputError(f"step {k} is too large or too small to draw")
    # The axes measure from the iterate, since a late step is too small for floats to add to it.
    axes = figure.add_subplot(aspect="equal", title=_title(scene, run))
    axes.set(xlabel=f"change in {scene.variable(0)}", ylabel=f"change in {scene.variable(1)}")
    window = _window(points, radius)
    _model_contours(axes, run, k, window)
    region = f"trust region, {scene.stated('radius', run.value('radius', k))}"
    axes.add_patch(Circle((0, 0), radius, facecolor=(SKY, 0.18), edgecolor=BLUE, linewidth=1.4, label=region))
    _path(axes, scene, points)
    axes.set(xlim=window[0], ylim=window[1])
    axes.locator_params(nbins=6)


def _title(scene: Scene, run: Run) -> str:
    facts, rho = run.facts(scene.step), run.value("rho", scene.step)
    ratio = "" if rho is None else f"{scene.stated('rho', rho)}, "
    return f"Step {scene.step}: {facts.get('case')}, {ratio}{'accepted' if facts.get('accepted') else 'rejected'}"


def _window(points: dict[str, Grid], radius: float) -> Grid:
    length = np.hypot(*points["p"])
    reach = radius if length > _SMALLEST_STEP * radius else 1.2 * length
    shown = [point for point in points.values() if np.hypot(*point) < _FARTHEST * radius]
    corners = np.array([(-reach, -reach), (reach, reach), *shown])
    centre, half = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.ptp(corners, axis=0) * 0.6
    half = np.maximum(half, 0.8 * half.max())
    return np.column_stack([centre - half, centre + half])


def _model_contours(axes: Axes, run: Run, k: int, window: Grid) -> None:
    grid = np.meshgrid(*(np.linspace(low, high, _POINTS) for low, high in window))
    model = heights(Quadratic.of(run.value("B", k), run.value("g", k), ZERO), grid)
    axes.contour(*grid, model, levels(model), colors="0.65", linewidths=0.6, linestyles="solid")
    axes.plot([], [], color="0.65", linewidth=0.6, label="contours of the model")


def _path(axes: Axes, scene: Scene, points: dict[str, Grid]) -> None:
    k, step = scene.step, points["p"]
    if "pN" in points:
        axes.plot(*np.transpose([(0, 0), points["pU"], points["pN"]]), "--", color="black", label="dogleg path")
        axes.plot(*points["pU"], "s", color=GREEN, zorder=4, label=f"{scene.name('pU')}, end of the first leg")
        axes.plot(*points["pN"], "D", color=PURPLE, zorder=4, label=f"{scene.name('pN')}, the Newton point")
    axes.plot([0, step[0]], [0, step[1]], color=VERMILION, linewidth=1.8)
    axes.plot(*step, "o", color=VERMILION, markersize=5, zorder=5, label=f"{scene.name('p', k)}, the step")
    axes.plot(0, 0, "o", color="black", markerfacecolor="white", zorder=3, label=scene.name("x", k))
