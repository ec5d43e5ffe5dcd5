"""How much one document holds, counted before it is read: a sign takes some hundreds of bytes once it is."""

from exactopt import limits
from exactopt.errors import LimitError
from exactopt.patterns import lazy_pattern

_WORD_OR_SIGN = lazy_pattern(r"\\?[A-Za-z]+|[0-9]+|[^ ]")


class Tally:
    """The text of all of a document's cells and included files, and what its macros add."""

    def __init__(self) -> None:
        self._name, self._characters, self._tokens = "", 0, 0
        self._uncounted: list[str] = []

    def add_text(self, text: str, path: str) -> None:
        self._name = self._name or path
        self._characters += len(text)
        check_size(self._name, self._characters, limits.DOCUMENT_CHARACTERS, "characters of text")
        self._uncounted.append(text)
        self.add_tokens(0)

    def add_tokens(self, count: int) -> None:
        self._tokens += count
        # Most documents are too short to be worth counting.
        while self._uncounted and self._tokens + self._characters > limits.DOCUMENT_TOKENS:
            self._tokens += _WORD_OR_SIGN.subn("", self._uncounted.pop())[1]
        check_size(self._name, self._tokens, limits.DOCUMENT_TOKENS, "words, signs and line ends")


def check_size(name: str, count: int, limit: int, unit: str) -> None:
    if count > limit:
        cause = f"this document is past the limit of {limit:,} {unit}"
        raise LimitError(f"{name}: {cause}; check it in parts, or {limits.HOW_TO_RAISE}")
