"""What stays true along a run with exact line searches on a quadratic, as data for `prove`, which trusts none of it."""

from importlib import import_module
from typing import Any


def of(module: str) -> Any:
    """One of the modules here, imported late since only `prove` needs it."""
    return import_module(f"{__name__}.{module}")
