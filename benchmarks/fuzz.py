"""Fuzz the parsers and the readers: python benchmarks/fuzz.py [SECONDS] [SEED]

Two searches run for every target. Hypothesis looks for a crash or a broken promise and shrinks it. Then short texts
are repeated thousands of times, to find input whose reading time grows faster than its length.
"""

import json
import random
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

from exactopt.errors import InputError
from exactopt.reading import parse_document
from exactopt.reading.document import Document, Side, Statement, Table
from exactopt.reading.statements.sides import READER_FAILED
from exactopt.terms.latex.parser import parse_latex
from exactopt.terms.typed import parse_typed

_WORDS = r"""
0 1 2 12 345 0.5 1e-3 0,5 {,} . , ; : ! ? ' " + - * / ^ _ = = = < > ( ) [ ] { } { } | || & \\ ~ % # #1 $ $ $$
x y f d e T A H x1 x_1 alpha sin so of α ₀ ² ⁽ ⁾ ½ √ ∇ − ≈ 则 шаг ✓ ٣ \frac \frac12 \sqrt \binom \over \choose \cdot
\times \left \right \left. \| \{ \} \langle \rangle \nabla \partial \Delta \phi \min \log \det \bar \hat \dots \top
\mathbf \bf \text \text{a} \text{and} \text{ \operatorname \boxed \underbrace \color \textcolor \overset \not \tag
\quad \; \, \! \implies \to \le \pmatrix \begin{bmatrix} \end{bmatrix} \begin{array} \end{array} \begin{aligned}
\end{aligned} \begin{align} \end{align} \begin{cases} \end{cases} \begin{tabular}{c} \end{tabular} \hline \multicolumn
\section \item \begin{problem} \question \def \def\a \a \b \let \newcommand \newcommand{\b}[1] \newenvironment
\DeclarePairedDelimiter \DeclareMathOperator \newtheorem \norm \input \usepackage \verb \iffalse \fi \ensuremath
\begin{verbatim} \end{document} ` ``` ```math ~~~ <!-- --> <br> <pre> </td> ![ ]( --- === |-|-| ::: exactopt: ~= =>
\( \) \[ \] 10^{-3} |_ ^{(0)} \pm \mp \sum_{i=1}^3 \prod_{k=0}^2 i k \frac{d}{dt} \nabla_x L _A \max \text{s.t.} \textbf
\begin{proof} \end{proof} \vskip ** ~~ <del> </del> ```{exercise} [//]: \
"""
FRAGMENTS = [*_WORDS.split(), " ", " ", "    ", "\n", "\n", "\n\n", "\n> ", "\n- ", "\n# ", "\0", "\t"]
_FRAMES = ("%s", "$%s$", "$$x = %s = 1$$", "x = %s", "\\begin{align}%s\\end{align}", "a|b\n-|-\n1|%s", "$(%s)$")
_TEXTS = st.builds(
    lambda frame, parts: frame % "".join(parts),
    st.sampled_from(_FRAMES),
    st.lists(st.sampled_from(FRAGMENTS) | st.sampled_from(FRAGMENTS).map(" {}".format), max_size=30),
)
_REPEATS, _GROWTH = 1000, 8
_EXAMPLES_IN_A_ROUND = 300


def sides(document: Document) -> list[Side]:
    statements = [item for item in document.items if isinstance(item, Statement)]
    assert all(statement.sides[0].relation[:1] in "<>" for statement in statements)
    for table in document.items:
        statements += [cell for row in table.rows for cell in row if cell] if isinstance(table, Table) else []
    assert all(statement.sides for statement in statements)
    return [side for statement in statements for side in statement.sides]


def read(name: str, text: str) -> None:
    if name.endswith(".ipynb"):
        text = json.dumps({"cells": [{"cell_type": "markdown", "source": text}]})
    for side in sides(parse_document(text, name)):
        place = side.place
        assert (side.term is None) == bool(side.unread)
        assert not side.unread.startswith(READER_FAILED)
        assert (1, 1) <= (place.line, place.column) <= (place.end_line, place.end_column)
        assert place.end_column <= len(place.source.lines[place.end_line - 1]) + 1


def parse(parser: Callable[[str], object], text: str) -> None:
    with suppress(InputError):
        parser(text)


TARGETS: dict[str, Callable[[str], None]] = {
    "parse_latex": partial(parse, parse_latex),
    "parse_typed": partial(parse, parse_typed),
    **{name: partial(read, f"absent/{name}") for name in ("a.tex", "a.md", "a.ipynb", "a.txt")},
}


def search_crashes(target: Callable[[str], None], number: int, examples: int = _EXAMPLES_IN_A_ROUND) -> None:
    @seed(number)
    @settings(max_examples=examples, deadline=None, database=None, suppress_health_check=list(HealthCheck))
    @given(_TEXTS)
    def survives(text: str) -> None:
        target(text)

    survives()


def seconds(target: Callable[[str], None], text: str) -> float:
    start = time.process_time()
    target(text)
    return time.process_time() - start


def search_slowness(name: str, chance: random.Random) -> bool:
    """Says whether one random text took far more than its share of time when made longer."""
    head, unit, tail = ("".join(chance.choices(FRAGMENTS, k=chance.randint(least, 3))) for least in (0, 1, 0))
    frame = chance.choice(_FRAMES)
    short, long = (frame % (head + unit * times + tail * times) for times in (_REPEATS, _REPEATS * _GROWTH))
    before, after = seconds(TARGETS[name], short), seconds(TARGETS[name], long)
    is_slow = after > 0.5 and after > 2.5 * _GROWTH * max(before, 0.02)
    if is_slow:
        print(f"{name}: {before:.2f} s, then {after:.2f} s for {frame!r} % ({head!r} + {unit!r} * n + {tail!r} * n)")
    return is_slow


def main(duration: float = 180, first_seed: float = 0) -> int:
    deadline, rounds, slow = time.monotonic() + duration, 0, 0
    while time.monotonic() < deadline:
        number = int(first_seed) + rounds
        chance = random.Random(number)
        for name, target in TARGETS.items():
            search_crashes(target, number)
            slow += sum(search_slowness(name, chance) for _ in range(5))
        rounds += 1
    print(f"{rounds * _EXAMPLES_IN_A_ROUND * len(TARGETS):,} texts with no crash; {slow} grew faster than their length")
    return int(slow > 0)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
