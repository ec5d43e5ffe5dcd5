"""The reruns that one document keeps. Any of them can be made again, so the oldest go when they take too much room."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, TypeAlias
from weakref import WeakSet

from exactopt import limits
from exactopt.arithmetic.room import past_limit

if TYPE_CHECKING:
    from exactopt.checking.runs.rerun import Rerun

Kept: TypeAlias = "dict[Hashable, Rerun]"
# The limit on a document's steps bounds the reruns in this many variables or fewer.
_FEW_VARIABLES = 10


class Shelf:
    def __init__(self) -> None:
        self._held = 0
        self._entries: dict[tuple[int, Hashable], tuple[Kept, int]] = {}
        self._still_cited: WeakSet[Rerun] = WeakSet()

    def require_room(self, variables: int) -> None:
        """Before another rerun. One that has left the shelf still takes room while some evidence rests on it."""
        if variables > _FEW_VARIABLES and sum(rerun.held for rerun in self._still_cited) > limits.CHECKED_RUN_BYTES:
            raise past_limit("the memory of another rerun", limits.CHECKED_RUN_BYTES)

    def put(self, kept: Kept, key: Hashable, rerun: Rerun) -> Rerun:
        """Add it to an example's own reruns, from which it may later be taken. One may have several keys."""
        self.remove(kept, key)
        while self._entries and self._held + rerun.held > 2 * limits.CHECKED_RUN_BYTES:
            (_, oldest), (owner, _) = next(iter(self._entries.items()))
            self.remove(owner, oldest)
        kept[key], self._entries[id(kept), key] = rerun, (kept, rerun.held)
        self._held += rerun.held
        return rerun

    def remove(self, kept: Kept, key: Hashable) -> None:
        if rerun := kept.pop(key, None):
            if rerun.problem.size > _FEW_VARIABLES and rerun not in kept.values():
                self._still_cited.add(rerun)
            self._held -= self._entries.pop((id(kept), key))[1]
