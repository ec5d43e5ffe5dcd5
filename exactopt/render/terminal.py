"""What all terminal output shares."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from exactopt.patterns import lazy_pattern

if TYPE_CHECKING:
    from rich.console import Console

# Control and direction characters, by which a stranger's file could redraw the marker's terminal.
_UNSAFE = lazy_pattern("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")

_SIGNS = "≈~ ≠!= ≤<= ≥>= −- ‖|| ∇grad ∞inf √sqrt ·* ×x →-> ⇒=> …... ′' ″'' ⁄/ ∂d ∑sum ✓ok ✗x ─- │| —-- –- ‘' ’' “\" ”\""


def spelt_out(symbols: str) -> str:
    """In ASCII, for an encoding that lacks them: α₁₀ is alpha_10. What has no spelling keeps its code."""
    import unicodedata

    signs, text, last_mark = {pair[0]: pair[1:] for pair in _SIGNS.split()}, "", ""
    for symbol in symbols:
        mark = {"<sub>": "_", "<super>": "^"}.get(unicodedata.decomposition(symbol).partition(" ")[0], "")
        text += mark if mark != last_mark else ""
        last_mark = mark
        for plain in symbol if symbol in signs else unicodedata.normalize("NFKC", symbol):
            if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(plain, "")):
                name = greek[2].replace("LAMDA", "LAMBDA")
                text += name.lower() if greek[1] == "SMALL" else name.title()
            else:
                text += signs.get(plain) or plain.encode("ascii", "backslashreplace").decode()
    return text


def printable(text: str) -> str:
    return text if text.isprintable() else _UNSAFE.sub("\ufffd", text)


def one_line(text: str) -> str:
    """A line break in a file's name must not start a line that looks like ours."""
    return printable(text).replace("\n", "\ufffd")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def console() -> "Console":
    """A console that prints text as it is: brackets in it are never markup."""
    from rich.console import Console

    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 120)


@contextmanager
def progress(label: str, total: int | None, *, forks: bool = False) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the amount done. The bar shows only on a terminal, and vanishes after.

    Work that `forks` gets no thread to move the clock on: a child would inherit the locks that the thread holds.
    """
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn(label, markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=not forks) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done, refresh=forks)
