"""Runs in the worker. `import flint` links 39 libraries, each slowly in a browser, and a check needs half of them."""

import re
import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from typing import Any


def _attribute(name: str) -> Any:
    """A type comes from its own library. Any other name, such as those that SymPy asks for, loads them all."""
    home = "flint.pyflint" if name == "ctx" else f"flint.types.{re.sub(r'(?<=mpoly)_(ctx|vec)$', '', name)}"
    if find_spec(home):
        return getattr(import_module(home), name)
    assert _SPEC and _SPEC.loader
    del vars(_FLINT)["__getattr__"]
    _SPEC.loader.exec_module(_FLINT)
    return getattr(_FLINT, name)


_SPEC = find_spec("flint")
assert _SPEC
_FLINT = sys.modules["flint"] = module_from_spec(_SPEC)
vars(_FLINT)["__getattr__"] = _attribute
