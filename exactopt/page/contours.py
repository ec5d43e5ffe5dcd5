"""The contour plot as plain SVG. Matplotlib has no wheel for the browser; NumPy and its contouring library have."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import contourpy
import numpy as np

from exactopt.errors import InputError
from exactopt.methods.run import Run
from exactopt.render.derivation.calculations.naming import Naming
from exactopt.render.html_page import html_text
from exactopt.render.plots.heights import Grid, heights, levels, window_around
from exactopt.render.plots.scene import BLUE, floats
from exactopt.terms.text import pretty_symbol
from exactopt.terms.tree import Symbol, integer

_SIDE, _LEFT, _TOP, _BOTTOM = 400, 64, 12, 44
_POINTS, _FARTHEST = 160, 1e100
_MOST_DOTS = 60
# A label stands this far from its dot, and is left out if it would come nearer than this to an earlier one.
_MOST_LABELS, _LABEL_OFFSET, _LABEL_ROOM = 10, 18, 30
CAPTION = "The objective and the path of the iterates, which starts at the open circle."


def contour_svg(run: Run) -> bytes:
    """Contours for two variables, and the graph for one."""
    objective = run.problem.objective
    if run.problem.parameters or run.problem.size > 2:
        raise InputError("a plot needs one or two variables, and numbers in place of any parameters")
    names = [pretty_symbol(variable) for variable in objective.variables]
    with np.errstate(all="ignore"):
        points = {k: floats(x) for k in range(run.steps + 1) if (x := run.value("x", k)) is not None}
        points = {k: point for k, point in points.items() if np.abs(point).max() < _FARTHEST}
        path = np.array(list(points.values()))
        if not points:
            raise InputError("the start is too far out to draw")
        window = window_around(path, 1)  # a square, so that right angles stay right
        grid = np.meshgrid(*(np.linspace(low, high, _POINTS) for low, high in window))
        if np.isnan(z := heights(objective, grid)).all():
            raise InputError("f has no value that can be drawn here")
        if len(names) == 1:
            curves = [np.column_stack([grid[0], z])]
            path = np.column_stack([path, heights(objective, [path[:, 0]])])
            low, high = np.nanquantile(z, [0, 0.98])  # a pole must not flatten the rest
            spare = (high - low) / 10 or 1
            window, names = np.vstack([window, [low - spare, high + spare]]), [*names, "f"]
        else:
            tracer = contourpy.contour_generator(grid[0], grid[1], z)
            curves = [np.asarray(line) for level in levels(z) for line in tracer.lines(level)]
        labels = [_iterate_name(run, k) for k in list(points)[:_MOST_LABELS]]
        return _drawing(window, names, curves, path, labels).encode()


def _iterate_name(run: Run, k: int) -> str:
    return pretty_symbol(replace(Naming(run.problem).symbol(Symbol("x", integer(k))), bold=False))


def _drawing(window: Grid, names: list[str], curves: list[Grid], path: Grid, labels: list[str]) -> str:
    def placed(points: Grid) -> Grid:
        shares = (points - window[:, 0]) / np.ptp(window, axis=1)
        return np.column_stack([shares[:, 0], 1 - shares[:, 1]]) * _SIDE

    dots = [(x, y) for x, y in placed(path)[:: 1 + len(path) // _MOST_DOTS] if np.isfinite(y)]
    width, height = _LEFT + _SIDE + 2 * _TOP, _TOP + _SIDE + _BOTTOM
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{-_LEFT} {-_TOP} {width} {height}" font-family="sans-serif" font-size="13">',
        f'<rect x="{-_LEFT}" y="{-_TOP}" width="{width}" height="{height}" fill="white"/>',
        f'<svg width="{_SIDE}" height="{_SIDE}" fill="none">',
        *(f'<path d="{_strokes(placed(curve))}" stroke="#8a8f98"/>' for curve in curves),
        f'<path d="{_strokes(placed(path))}" stroke="{BLUE}" stroke-width="2"/>',
        *(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4" fill="{BLUE}"/>' for x, y in dots[1:]),
        *(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="white" stroke="black"/>' for x, y in dots[:1]),
        f'</svg><rect width="{_SIDE}" height="{_SIDE}" fill="none" stroke="black"/>',
        # Bold, as in the text, since the axes may be called x₁ and x₂ too.
        '<g font-size="17" font-weight="bold" stroke="white" stroke-width="4" paint-order="stroke">',
        *_labelled(placed(path), labels),
        "</g>",
        *(
            _text(at, _SIDE + 18, label) + f'<path d="M{at} {_SIDE}v4" stroke="black"/>'
            for at, label in _ticks(window[0])
        ),
        *(
            _text(-7, _SIDE - at + 4, label, "end") + f'<path d="M0 {_SIDE - at}h-4" stroke="black"/>'
            for at, label in _ticks(window[1])
        ),
        _text(_SIDE // 2, _SIDE + 38, names[0]),
        _text(4 - _LEFT, _SIDE // 2, names[1], "start"),
        "</svg>",
    ]
    return "\n".join(parts)


def _labelled(path: Grid, labels: list[str]) -> Iterator[str]:
    """Each label stands on the side of its dot that the path leaves free."""
    taken: list[Grid] = []
    for k, label in enumerate(labels):
        arms = [path[k] - other for other in path[max(k - 1, 0) : k + 2]]
        away = sum((arm / length for arm in arms if (length := np.hypot(*arm)) > 0), np.zeros(2))
        if np.hypot(*away) < 0.1:  # the path runs straight through, or is one point
            away = np.array([arms[0][1], -arms[0][0]]) if arms[0].any() else np.array([1, -1])
        spot = path[k] + away / np.hypot(*away) * _LABEL_OFFSET
        if np.isfinite(spot).all() and all(np.hypot(*(spot - other)) > _LABEL_ROOM for other in taken):
            taken.append(spot)
            yield _text(round(spot[0]), round(spot[1]) + 5, label)


def _strokes(points: Grid) -> str:
    """The pen lifts where f has no value."""
    drawn = [False, *np.isfinite(points).all(axis=1)]
    pairs = zip(points, pairwise(drawn), strict=True)
    return "".join(f"{'L' if before else 'M'}{x:.1f} {y:.1f}" for (x, y), (before, now) in pairs if now)


def _ticks(ends: Grid) -> Iterator[tuple[int, str]]:
    low, high = ends
    unit = 10.0 ** np.floor(np.log10((high - low) / 3))
    gap = next(unit * factor for factor in (1, 2, 5, 10) if (high - low) / (unit * factor) <= 8)
    for multiple in range(int(np.ceil(low / gap)), int(np.floor(high / gap)) + 1):
        yield round((multiple * gap - low) / (high - low) * _SIDE), f"{multiple * gap:.8g}".replace("-", "−")


def _text(x: int, y: int, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{html_text(text)}</text>'
