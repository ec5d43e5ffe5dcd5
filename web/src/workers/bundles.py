"""Runs in the worker. An import from a bundle that is not here yet ends the job, which is run again once it is."""

import sys
from typing import Any

import lazy_flint  # noqa: F401 (it must come before the package)

from exactopt.page.jobs import answer

# The name of each absent module's bundle. The worker keeps this up to date.
absent: dict[str, str] = {}


class _Needs(BaseException):
    """No Exception, since the checker survives those by leaving a statement unchecked."""


class _Watcher:
    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name in absent:
            raise _Needs(absent[name])


def attempt(request: str, data: Any) -> dict[str, Any]:
    try:
        return answer(request, data.to_bytes())
    except _Needs as needs:
        return {"needs": str(needs)}


sys.meta_path.insert(0, _Watcher)
