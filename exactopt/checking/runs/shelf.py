"""The reruns that one document keeps. Any of them can be made again, so the oldest go when they take too much room."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, TypeAlias

from exactopt import limits

if TYPE_CHECKING:
    from exactopt.checking.runs.rerun import Rerun

Kept: TypeAlias = "dict[Hashable, Rerun]"


class Shelf:
    def __init__(self) -> None:
        self._held = 0
        self._entries: dict[tuple[int, Hashable], tuple[Kept, int]] = {}

    def put(self, kept: Kept, key: Hashable, rerun: Rerun) -> Rerun:
        """Add it to an example's own reruns, from which it may later be taken."""
        self.remove(kept, key)
        while self._entries and self._held + rerun.held > 2 * limits.CHECKED_RUN_BYTES:
            (_, oldest), (owner, _) = next(iter(self._entries.items()))
            self.remove(owner, oldest)
        kept[key], self._entries[id(kept), key] = rerun, (kept, rerun.held)
        self._held += rerun.held
        return rerun

    def remove(self, kept: Kept, key: Hashable) -> None:
        if kept.pop(key, None):
            self._held -= self._entries.pop((id(kept), key))[1]
