"""f itself, as contours, a surface or a graph, with the runs' paths."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from exactopt.errors import InputError
from exactopt.methods.run import Run
from exactopt.problems.objectives import Quadratic
from exactopt.render.plots.heights import Grid, heights, levels, window_around
from exactopt.render.plots.scene import Scene, floats

_CONTOUR_POINTS, _SURFACE_POINTS = 500, 90
# The iterates of a failed run that are further from the start than this, in its own lengths, are out of the picture.
_RUNAWAY = 30
_FARTHEST = 1e100
_START = {"marker": "o", "color": "black", "markerfacecolor": "white", "markersize": 7, "label": "start"}
_LIMIT = {"marker": "*", "color": "black", "markerfacecolor": "#F0E442", "markersize": 11, "markeredgewidth": 0.7}


def contour(figure: Figure, scene: Scene) -> None:
    if scene.size == 1:
        _graph(figure.add_subplot(), scene)
        return
    window = _window(scene, "contour", 2)
    axes = figure.add_subplot(xlabel=scene.variable(0), ylabel=scene.variable(1))
    x, y, z = _sampled(scene, window, _CONTOUR_POINTS)
    if len(steps := levels(z)) > 1:
        shades = ListedColormap(colormaps["Greys"](np.linspace(0.42, 0.02, len(steps) + 1)))
        bands = axes.contourf(x, y, z, steps, cmap=shades, norm=_by_band(steps, shades), extend="both")
        axes.contour(x, y, z, steps, colors="0.4", linewidths=0.4, linestyles="solid")
        figure.colorbar(bands, ticks=steps, format="%.12g", label=scene.name("f")).ax.tick_params(labelsize=8)
    if np.isnan(z).any():
        reason = "outside the domain" if np.nanmax(np.abs(z)) < _FARTHEST else "no value to draw"
        hatching: dict[str, Any] = {"hatch": "///", "facecolor": "white", "edgecolor": "0.6", "linewidth": 0}
        axes.fill_between(window[0], *window[1], zorder=0, label=reason, **hatching)
    _add_paths(axes, scene, lambda points: tuple(points.T))
    axes.set(xlim=window[0], ylim=window[1])
    # Equal scales keep right angles right, unless they would leave only a strip.
    if 1 / 3 < np.ptp(window[0]) / np.ptp(window[1]) < 3:
        axes.set_aspect("equal")


def surface(figure: Figure, scene: Scene) -> None:
    window = _window(scene, "surface", 2)
    axes: Any = figure.add_subplot(projection="3d", computed_zorder=False)
    x, y, z = _sampled(scene, window, _SURFACE_POINTS)
    shades = ListedColormap(colormaps["cividis"](np.linspace(0.25, 1, 256)))
    norm = _by_band(steps, shades) if len(steps := levels(z)) > 1 else None
    axes.plot_surface(x, y, z, rstride=1, cstride=1, cmap=shades, norm=norm, alpha=0.75, linewidth=0, rasterized=True)

    def lifted(points: Grid) -> tuple[Grid, ...]:
        inside = np.all((points >= window[:, 0]) & (points <= window[:, 1]), axis=1)
        return (*points.T, np.where(inside, heights(scene.objective, list(points.T)), np.nan))

    _add_paths(axes, scene, lifted)
    axes.set(xlim=window[0], ylim=window[1], xlabel=scene.variable(0), ylabel=scene.variable(1))
    axes.set_zlabel(scene.name("f"), labelpad=8)
    axes.locator_params(nbins=5)
    axes.view_init(elev=38, azim=-115)


def _graph(axes: Axes, scene: Scene) -> None:
    window = _window(scene, "contour", 1)
    x, z = _sampled(scene, window, 4 * _CONTOUR_POINTS)
    axes.plot(x, z, color="0.25", linewidth=1.2)
    _add_paths(axes, scene, lambda points: (points[:, 0], heights(scene.objective, [points[:, 0]])), linestyle=":")
    low, high = np.nanquantile(z, [0.02, 0.98])  # a pole must not flatten the rest
    if high > low:
        spare = (high - low) / 2
        bottom, top = max(np.nanmin(z), low - spare), min(np.nanmax(z), high + spare)
        axes.set_ylim(bottom - spare / 8, top + spare / 8)
    axes.set(xlim=window[0], xlabel=scene.variable(0), ylabel=scene.name("f"))
    axes.grid(color="0.9")


def _by_band(steps: Grid, shades: ListedColormap) -> BoundaryNorm:
    return BoundaryNorm(steps, shades.N, extend="both")


def _sampled(scene: Scene, window: Grid, count: int) -> list[Grid]:
    grid = np.meshgrid(*(np.linspace(low, high, count) for low, high in window))
    if np.isnan(z := heights(scene.objective, grid)).all():
        raise InputError("f has no value that can be drawn in this window; choose another window")
    return [*grid, z]


def _add_paths(axes: Any, scene: Scene, placed: Any, **style: Any) -> None:
    """`placed` turns an array of points, one a row, into the coordinates to draw."""
    for position, run in enumerate(scene.runs):
        path, own = _path(run), scene.style(position) | style
        axes.plot(*placed(path), **own, zorder=3)
        if len(dropped := np.flatnonzero(np.isnan(path[:-1, 0]) & ~np.isnan(path[1:, 0]))):
            ends = path[[np.flatnonzero(np.isnan(path[:, 0]))[0] - 1, dropped[-1] + 1]]
            axes.plot(*placed(ends), ":", color=own["color"], label="steps not kept")
    for run in scene.runs:
        axes.plot(*placed(_path(run)[:1]), linestyle="", zorder=4, **_START)
    for point in _limits(scene):
        axes.plot(*placed(point), linestyle="", zorder=5, label=f"{scene.name('x')}*", **_LIMIT)


def _path(run: Run) -> Grid:
    """The iterates, one a row. NaN stands for one that a long run did not keep, or that is too large to draw."""
    missing = [np.nan] * run.problem.size
    path = np.array([missing if (x := run.value("x", k)) is None else floats(x) for k in range(run.steps + 1)])
    return np.where(np.abs(path) < _FARTHEST, path, np.nan)


def _limits(scene: Scene) -> list[Grid]:
    return [np.array([floats(point)]) for point in scene.limit_points if point is not None]


def _window(scene: Scene, kind: str, size: int) -> Grid:
    """The least and greatest value of each variable, one variable a row."""
    if scene.size != size:
        raise InputError(f"a {kind} figure needs two variables, and f has {scene.size}; try the kind convergence")
    if scene.window:
        window = np.reshape(np.resize(scene.window, 2 * size), (size, 2))
    else:
        window = window_around(_landmarks(scene), 0.8)
    if not (np.all(np.abs(window) < 10 * _FARTHEST) and np.all(np.ptp(window, axis=1) > 1 / _FARTHEST)):
        raise InputError("the window is too large or too small to draw; choose another window")
    return window


def _landmarks(scene: Scene) -> Grid:
    """The points that the picture should hold."""
    points = []
    for run in scene.runs:
        path = _path(run)
        near = np.abs(path - path[0]).max(axis=1) < (_RUNAWAY * (1 + np.abs(path[0]).max()) if run.failed else np.inf)
        points += list(path[near])
    if points:
        # A run that stops far from its limit would shrink to a dot beside it.
        reach = 25 * np.ptp(points, axis=0).max()
        return points + [point[0] for point in _limits(scene) if np.abs(point - points[0]).max() < reach]
    if isinstance(objective := scene.objective, Quadratic):
        A = np.nan_to_num(np.reshape(floats(objective.A), (scene.size, -1)))
        return [-np.linalg.lstsq(A, np.nan_to_num(floats(objective.b)), rcond=None)[0]]
    return [np.zeros(scene.size)]
