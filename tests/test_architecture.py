"""Imports run one way, only two layers print, and the public surface is the one that is documented."""

import ast
import re
from pathlib import Path

import pytest

import exactopt
from exactopt import limits

PACKAGE = Path(exactopt.__file__).parent
DOCS = Path(__file__).parent.parent / "docs"
LAYERS = [
    *(
        "errors",
        "limits",
        "records",
        "patterns",
        "files",
        "library",
        "arithmetic",
        "terms",
        "algebra",
        "problems",
        "methods",
        "studies",
    ),
    *("reading", "checking", "claims", "strategies", "render", "api", "page", "__init__", "cli", "__main__"),
]
MODULES = {path.relative_to(PACKAGE): ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}


def layer_of(path):
    return path.parts[0].removesuffix(".py")


def imported_layers(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("exactopt."))


def test_imports_run_one_way():
    upward = {
        f"{path} imports {layer}"
        for path, tree in MODULES.items()
        for layer in imported_layers(tree)
        if layer in LAYERS and LAYERS.index(layer) > LAYERS.index(layer_of(path))
    }
    assert not upward


@pytest.mark.parametrize(
    ("names", "allowed"),
    [
        ({"print"}, {"render", "cli"}),
        ({"compile"}, {"records", "methods"}),
        ({"eval", "exec", "sympify", "parse_expr", "lambdify"}, set()),
    ],
)
def test_only_some_layers_may_call(names, allowed):
    callers = {
        layer_of(path)
        for path, tree in MODULES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        if getattr(node.func, "id", None) in names
        or getattr(node.func, "attr", None) in names - {"print", "eval", "compile"}
    }
    assert callers <= allowed


def test_every_public_name_exists_and_is_documented():
    manual = (DOCS / "python.md").read_text(encoding="utf-8")
    for name in exactopt.__all__:
        assert getattr(exactopt, name)
        assert re.search(rf"`{name}\b", manual), name


def test_every_limit_is_stated():
    manual = (DOCS / "limits.md").read_text(encoding="utf-8")
    stated = dict(re.findall(r"^\| `(\w+)` \| ([\d,]+) ", manual, re.MULTILINE))
    assert stated == {
        name: f"{value:,}" for name, value in vars(limits).items() if name.isupper() and type(value) is int
    }
