"""Generated homework, compiled to PDF, must get its source's verdicts. `docs/accuracy.md` explains the figures.

python benchmarks/typeset.py [--count N] [--first SEED] [--keep FOLDER]
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from difflib import SequenceMatcher
from functools import partial
from pathlib import Path
from typing import NamedTuple

from homework import homework

import exactopt

REQUIRED_SHARE = 0.99


class Setting(NamedTuple):
    engine: str
    preamble: str


_ARTICLE = r"\documentclass%s{article}\usepackage{amsmath,amssymb}%s"
# Or else a bold Greek letter is not printed at all.
_UNICODE_BOLD = r"\AtBeginDocument{\let\mathbf\symbf\let\boldsymbol\symbfit}"
SETTINGS = {
    "Computer Modern": Setting("pdflatex", _ARTICLE % ("", "")),
    "Latin Modern": Setting("pdflatex", _ARTICLE % ("[12pt]", r"\usepackage[T1]{fontenc}\usepackage{lmodern}")),
    "Times": Setting("pdflatex", _ARTICLE % ("[11pt]", r"\usepackage{mathptmx}")),
    "Palatino": Setting("pdflatex", _ARTICLE % ("", r"\usepackage{mathpazo}")),
    "small pages": Setting(
        "pdflatex", _ARTICLE % ("", r"\pagestyle{myheadings}\markright{Sheet 2}\textheight=9cm\allowdisplaybreaks")
    ),
    "XeTeX": Setting("xelatex", _ARTICLE % ("", "")),
    "LuaTeX": Setting("lualatex", _ARTICLE % ("", r"\usepackage{unicode-math}" + _UNICODE_BOLD)),
}


def compiled(source: Path, engine: str) -> Path:
    command = [engine, "-interaction=batchmode", "-no-shell-escape", source.name]
    subprocess.run(command, cwd=source.parent, capture_output=True, check=True)
    return source.with_suffix(".pdf")


def written(body: str, setting: Setting, path: Path) -> Path:
    path.write_text(f"{setting.preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n", encoding="utf-8")
    return path


def in_latex(text: str) -> str:
    """Some of the generated homework is written in Markdown."""
    text = re.sub(r"(?m)^## (.*)", r"\\section*{\1}", text)
    text = text.replace(r"$$\begin{aligned}", r"\begin{align*}").replace(r"\end{aligned}$$", r"\end{align*}")
    return re.sub(r"(?m)^- (.*)", r"\\begin{itemize}\\item \1\\end{itemize}", text)


def verdicts(path: Path) -> list[tuple[str, str | None]]:
    findings = exactopt.check(path).findings
    return [(each.verdict, each.expected if each.verdict == "wrong" else None) for each in findings]


def compared(source: Path, made: Path) -> Counter[str]:
    wanted, got = verdicts(source), verdicts(made)
    same = sum(block.size for block in SequenceMatcher(None, wanted, got, autojunk=False).get_matching_blocks())
    extra = Counter(each for each in got if each[0] == "wrong") - Counter(wanted)
    return Counter(documents=1, values=max(len(wanted), len(got)), same=same, accused=extra.total())


def score_seed(seed: int, folder: Path) -> tuple[str, Counter[str]]:
    title = list(SETTINGS)[seed % len(SETTINGS)]
    work = homework(seed)
    source = written(in_latex(work.content.decode()), SETTINGS[title], (folder / work.name).with_suffix(".tex"))
    counts = compared(source, compiled(source, SETTINGS[title].engine))
    if counts["same"] < counts["values"]:
        print(f"{source.name}: {counts['same']} of {counts['values']}", file=sys.stderr)
    return title, counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--keep", type=Path, help="a folder for the documents")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        scores = list(pool.map(partial(score_seed, folder=folder), range(options.first, options.first + options.count)))
    columns = ("documents", "values", "same", "accused")
    print(f"| set in | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for title in (*SETTINGS, "all"):
        total = sum((counts for setting, counts in scores if title in (setting, "all")), Counter[str]())
        print(f"| {title} | {' | '.join(f'{total[column]:,}' for column in columns)} |")
    sys.exit(0 if total["same"] >= REQUIRED_SHARE * total["values"] and not total["accused"] else 1)


if __name__ == "__main__":
    main()
