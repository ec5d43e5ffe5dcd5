import re
import subprocess

import pytest
from hypothesis import strategies as st

from exactopt.methods.registry import METHODS, Feature, has
from exactopt.problems.keys import LINE_SEARCHES

_SMALL = st.integers(-3, 3)
_COORDINATES = _SMALL | st.sampled_from(["1/3", "-1.2", "0.75", "22/7"])
_BUMPS = ("exp({a} - {b}/2)", "log(1 + {a}^2)", "sin({a})*cos({b})", "sqrt(1 + {a}^2)", "({a}*{b} - 1)^2")


@st.composite
def _problems(draw, largest):
    method = draw(st.sampled_from(list(METHODS)))
    size = 1 if has(method, Feature.ONE_VARIABLE) else draw(st.integers(1, largest))
    vectors = st.lists(_COORDINATES, min_size=size, max_size=size)
    keys = {"method": method, "x0": draw(vectors), "steps": draw(st.integers(1, 2))}
    is_fitting = has(method, Feature.LEAST_SQUARES)
    if not is_fitting and draw(st.booleans()):
        rows = [[draw(_SMALL) for _ in range(size)] for _ in range(size)]
        keys["A"] = [[sum(row[i] * row[j] for row in rows) + (i == j) for j in range(size)] for i in range(size)]
        keys["b"] = draw(vectors)
    else:
        names = [f"x{index + 1}" for index in range(size)]
        bowl = [f"{draw(st.integers(1, 5))}*({name} - 1)^{draw(st.sampled_from([2, 4]))}" for name in names]
        bump = draw(st.sampled_from(_BUMPS)).format(a=names[0], b=names[-1])
        keys |= {"residuals": [*names, bump]} if is_fitting else {"f": " + ".join([*bowl, bump])}
    own = METHODS[method].keys
    keys |= {name: draw(st.sampled_from(key.choices)) for name, key in own.items() if key.choices}
    keys |= {"momentum": "1/2"} if "momentum" in own else {}
    if has(method, Feature.LINE_SEARCH):
        keys["line_search"] = draw(st.sampled_from(METHODS[method].searches or LINE_SEARCHES))
        keys |= {"alphas": "1/10"} if keys["line_search"] == "given" else {}
    return keys


@pytest.fixture(scope="session")
def problems():
    """Random problems' keys, for every method and search, in up to so many variables."""
    return _problems


@pytest.fixture(scope="session")
def complaints(program, tmp_path_factory):
    """pdflatex's errors and overfull boxes."""
    pdflatex = program("pdflatex")

    def compile_source(source, folder=None):
        folder = folder or tmp_path_factory.mktemp("tex")
        (folder / "trial.tex").write_text(source, encoding="utf-8")
        command = [pdflatex, "-draftmode", "-no-shell-escape", "-interaction=nonstopmode", "trial.tex"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        return re.findall(r"^(?:!|Overfull).*", done.stdout, re.MULTILINE) + ["failed"] * bool(done.returncode)

    return compile_source
