"""The one owner of the working precision. FLINT and mpmath each keep theirs in a global, so threads take turns."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from threading import RLock
from typing import ParamSpec, TypeVar

from flint import ctx

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# What both libraries start with.
_USUAL_BITS = 53
_turn = RLock()


class WorkingBits:
    """Sets FLINT's precision for a block, which no other thread may enter meanwhile."""

    __slots__ = ("_before", "_bits", "_lock")

    def __init__(self, bits: int) -> None:
        self._bits, self._lock = bits, _turn

    def __enter__(self) -> None:
        self._lock.acquire()
        self._before = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._before
        self._lock.release()


def in_turn(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For every public way in: neither another thread nor the caller's own precision can change its digits."""

    @wraps(function)
    def alone(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        with WorkingBits(_USUAL_BITS):
            # mpmath is slow to import, and has its usual precision until someone does.
            if (context := getattr(sys.modules.get("mpmath"), "mp", None)) is None:
                return function(*arguments, **keywords)
            with context.workprec(_USUAL_BITS):
                return function(*arguments, **keywords)

    return alone


def _renew_turn() -> None:
    """The thread whose turn it was does not exist in a forked process."""
    global _turn
    _turn = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_turn)
