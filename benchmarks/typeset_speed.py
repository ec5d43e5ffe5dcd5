"""What checking a PDF costs beside its source: python benchmarks/typeset_speed.py"""

import random
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader
from speed import PARAGRAPH, Usage, command, exercise
from typeset import SETTINGS, compiled, in_latex, written

_SETTING = SETTINGS["Computer Modern"]
_REPEATS = 3


def report(pages: int, folder: Path) -> tuple[Path, Path]:
    """Each page holds one worked exercise, and prose up to its foot."""
    dice = random.Random(0)
    body = "\n\\newpage\n".join(in_latex(exercise(number, dice) + 4 * PARAGRAPH) for number in range(1, pages + 1))
    source = written(
        "\\small\n" + body,
        _SETTING._replace(preamble=_SETTING.preamble + r"\textheight=24cm\topmargin=-2cm"),
        folder / f"{pages}.tex",
    )
    made = compiled(source, _SETTING.engine)
    if len(PdfReader(made).pages) != pages:
        sys.exit(f"{made.name} has another number of pages")
    return source, made


def best(path: Path) -> Usage:
    return min(command("check", path) for _ in range(_REPEATS))


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        source, short = map(best, report(10, Path(folder)))
        long = best(report(100, Path(folder))[1])
    extra, growth = short.seconds - source.seconds, long.seconds / short.seconds
    print(f"10 pages: {short.seconds:.2f} s, which is {extra:.2f} s more than their source (at most 1)")
    print(f"100 pages: {growth:.1f}× as long (at most 12), in {long.megabytes:.0f} MB (at most 500)")
    return int(extra > 1 or growth > 12 or long.megabytes > 500)


if __name__ == "__main__":
    sys.exit(main())
