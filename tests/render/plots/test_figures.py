import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.optimize import rosen

import exactopt
from exactopt.errors import InputError
from exactopt.methods.run import run_problem
from exactopt.problems.problem import build_objective, build_problem
from exactopt.problems.settings import gather
from exactopt.render.plots import KINDS, figure_bytes
from exactopt.render.plots.heights import heights, levels
from exactopt.render.plots.histories import history
from exactopt.render.plots.landscape import contour
from exactopt.render.plots.line_search import line_search
from exactopt.render.plots.scene import Scene
from exactopt.render.plots.trust_region import trust_region

QUADRATIC = {"A": "[2 1; 1 6]", "b": "(1, 1)", "x0": 0}
ROSENBROCK = {"f": "rosenbrock", "x0": [-1.2, 1]}


def run_of(**keys):
    return run_problem(build_problem(gather(None, keys)), rerun=False)


def painted(painter, run, step=0):
    """The last axes that hold lines, and those lines' points by label."""
    figure = Figure()
    painter(figure, Scene(run.problem.objective, (run,), ("run",), step, ()))
    axes = [axes for axes in figure.axes if axes.lines][-1]
    return axes, {line.get_label().partition(" (")[0]: line.get_xydata() for line in axes.lines}


def history_of(kind, run):
    return painted(lambda figure, scene: history(kind, figure, scene), run)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_drawn(kind):
    run = run_of(**ROSENBROCK, method="bfgs" if kind == "line-search" else "dogleg", steps=4)
    assert figure_bytes(kind, [run], "png").startswith(b"\x89PNG")


def test_the_help_and_the_manual_name_every_kind(cli):
    manual = (Path(__file__).parents[3] / "docs" / "plots.md").read_text(encoding="utf-8")
    assert all(f"| `{kind}` | {text} |" in manual for kind, text in KINDS.items())
    assert set(KINDS) <= set(re.findall(r"[a-z-]+", cli("plot", "--help").out))


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_a_file_has_its_format_and_the_same_bytes_each_time(tmp_path, ending, start):
    keys = QUADRATIC | {"method": "cg", "kind": "value", "output": tmp_path / f"f.{ending}"}
    assert exactopt.plot(**keys) == exactopt.plot(**keys) == keys["output"].read_bytes()
    assert keys["output"].read_bytes().startswith(start)


def test_heights_agree_with_scipy_and_levels_show_the_valley():
    grid = np.meshgrid(np.linspace(-2, 2, 200), np.linspace(-1, 3, 200))
    values = heights(build_objective(gather(None, {"f": "rosenbrock"})), grid)
    assert values == pytest.approx(rosen(np.array(grid)))
    # The valley's floor is below 9 in this window, and the walls rise to 2,500.
    assert (levels(values) < 9).sum() >= 5


@pytest.mark.parametrize(
    ("f", "values"),
    [("log(x)", [np.nan, np.nan, np.log(8)]), ("1/x", [-1 / 8, np.nan, 1 / 8]), ("x^(1/3)", [-2, 0, 2])],
)
def test_the_domain_is_the_one_that_runs_have(f, values):
    with np.errstate(all="ignore"):
        found = heights(build_objective(gather(None, {"f": f})), [np.array([-8.0, 0, 8])])
    assert found == pytest.approx(values, nan_ok=True)


def test_the_path_and_the_minimiser():
    _, lines = painted(contour, run_of(**QUADRATIC, method="steepest", steps=1))
    assert lines["run"] == pytest.approx(np.array([[0, 0], [-0.2, -0.2]]))
    assert lines["x*"][0] == pytest.approx([-5 / 11, -1 / 11])


def test_the_error_is_measured_from_the_minimiser_and_not_from_the_last_iterate():
    _, lines = history_of("error", run_of(**ROSENBROCK, method="steepest", steps=2))
    assert lines["run"][0, 1] == pytest.approx(2.2)


def test_sizes_below_the_smallest_float_are_drawn():
    _, lines = history_of("gradient", run_of(f="exp(x) - 2*x", x0=1, method="newton", digits=400, tol="1e-350"))
    assert lines["run"][-1, 1] < -350


def test_a_zero_is_marked_on_a_log_axis():
    _, lines = history_of("gradient", run_of(**QUADRATIC, method="cg"))
    assert np.isnan(lines["run"][2, 1])
    assert "zero, to the working precision" in lines


def test_the_acceptable_steps_are_the_wolfe_interval():
    # φ(α) = 5α² − 2α, so |φ′(α)| ≤ 1 on [0.1, 0.3], and φ(α) ≤ −0.8α up to 0.24.
    axes, lines = painted(line_search, run_of(**QUADRATIC, method="cg", line_search="strong-wolfe", c1=0.4, c2=0.5))
    band = axes.collections[0].get_paths()[0].vertices[:, 0]
    assert (band.min(), band.max()) == pytest.approx((0.1, 0.24), abs=0.002)
    assert lines["Armijo line"][:, 1] == pytest.approx(-0.8 * lines["Armijo line"][:, 0])
    assert list(lines["other trials"][:, 0]) == [1, 0.5, 0.25]


def test_the_dogleg_path_and_its_step_on_the_boundary():
    _, lines = painted(trust_region, run_of(**QUADRATIC, method="dogleg", radius=0.4))
    assert lines["dogleg path"] == pytest.approx(np.array([[0, 0], [-0.2, -0.2], [-5 / 11, -1 / 11]]))
    assert np.hypot(*lines["p₀, the step"][0]) == pytest.approx(0.4)


@pytest.mark.parametrize(
    "keys",
    [
        {"f": "x^4 - 3*x^2 + x", "x0": 2, "methods": ["newton", "bisection"]},
        {"f": "powell", "x0": [3, -1, 0, 1], "method": "bfgs"},
        {"f": "x - log(1 - x^2 - y^2)", "window": [-1.2, 1.2]},
        {"f": "x - 10*log(x)", "x0": 30, "method": "newton", "line_search": "armijo", "kind": "line-search"},
        {"f": "x^3 + y", "x0": 1, "method": "steepest", "line_search": "unit", "steps": 40},
        {"f": "x + y", "x0": 1, "method": "cauchy", "kind": "convergence"},
        {"f": "x^2 + y^2", "x0": 0, "method": "cg", "kind": "convergence"},
        QUADRATIC | {"method": "cg", "vary": {"title": [r"$\nonsense$", "_名"]}},
    ],
)
def test_awkward_problems_get_a_figure(keys):
    assert exactopt.plot(**keys)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"f": "powell", "kind": "contour"}, "needs two variables, and f has 4"),
        ({"f": "x^2", "kind": "surface"}, "needs two variables, and f has 1"),
        ({"f": "x^2", "kind": "error"}, "needs a run"),
        ({"f": "log(x)", "window": [-2, -1]}, "choose another window"),
        ({"f": "x^2", "window": [2, 1]}, "window: expected the least"),
        ({"f": "x^2", "kind": "contuor"}, "Did you mean 'contour'"),
        ({"f": "x^2", "output": "f.jpg"}, "must end in"),
        ({"f": "x", "x0": 0, "method": "cauchy", "kind": "error"}, "no stationary point"),
        (QUADRATIC | {"method": "cg", "kind": "radius"}, "only dogleg and cauchy"),
        (QUADRATIC | {"method": "cg", "kind": "trust-region"}, "needs the method dogleg"),
        (QUADRATIC | {"method": "cg", "kind": "line-search", "step": 2}, "there is no step 2"),
        (QUADRATIC | {"methods": ["cg", "dfp"], "kind": "line-search"}, "shows one run"),
        (QUADRATIC | {"method": "cg", "vary": {"b": [1, 2]}, "kind": "contour"}, "b cannot vary"),
    ],
)
def test_a_figure_that_does_not_fit_says_why(keys, message):
    with pytest.raises(InputError, match=message):
        exactopt.plot(**keys)


def test_a_failed_run_is_drawn_and_reported(cli, tmp_path):
    found = cli("plot", "--f", "x - log(x)", "--x0", 3, "--method", "newton", "-o", tmp_path / "f.png")
    assert (found.status, (tmp_path / "f.png").exists()) == (1, True)
    assert "outside the domain" in found.out


def test_matplotlib_is_imported_only_to_draw():
    code = "import sys, exactopt.render.plots; sys.exit('matplotlib' in sys.modules or 'numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    ("keys", "label"),
    [
        ({"alphas": "0.3"}, "α₀ = 0.3"),
        ({"alphas": "1/3"}, "α₀ = 1/3"),
        ({"alphas": "1/123457"}, "α₀ ≈ 0.000008100"),
        ({"alphas": "sqrt(2)/4"}, "α₀ ≈ 0.3536"),
        ({"line_search": "exact", "f": "exp(x) + x^2 + y^2"}, "α₀ ≈ 0.3517"),
    ],
)
def test_only_a_rounded_step_length_is_labelled_as_approximate(keys, label):
    run = run_of(**{"f": "x^2 + y^2 + x", "x0": 0, "method": "steepest", "steps": 1} | keys)
    assert label in painted(line_search, run)[1]


def test_an_exact_radius_and_ratio_are_labelled_as_equal():
    axes, _ = painted(trust_region, run_of(**QUADRATIC, method="dogleg", radius=1.5))
    assert "ρ₀ = 1," in axes.get_title()
    assert "trust region, Δ₀ = 1.5" in axes.get_legend_handles_labels()[1]


@pytest.mark.parametrize("method", ["heavy-ball", "nesterov"])
def test_the_line_of_a_step_with_momentum_leads_to_the_next_iterate(method):
    run = run_of(**QUADRATIC, method=method, alphas="1/5", momentum="1/2", steps=2)
    ((_, height),) = painted(line_search, run, step=1)[1]["α₁ = 0.2"]
    assert height == pytest.approx(float(run.value("f", 2)))
