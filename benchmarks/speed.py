"""Measure exactopt beside what a user would write instead. `docs/benchmarks.md` explains each row.

python benchmarks/speed.py [solve] [check] [memory] [--document FILE]
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import mpmath
import sympy

import exactopt

WILSON = [[10, 7, 8, 7], [7, 5, 6, 5], [8, 6, 10, 9], [7, 5, 9, 10]]
DOCUMENT_CHARACTERS = 50_000
# A lab report is mostly words and general formulas: this many paragraphs give it 150 values in all.
PARAGRAPHS_IN_A_REPORT = 15
PARAGRAPH = (
    "The method moves from $x_k$ along the direction $p_k$, and the step length is chosen so that the new gradient is "
    "orthogonal to that direction. Since the objective is quadratic, this step has a closed form, and no trial steps "
    "are needed. We keep every number as a fraction, so that the last iterate can be compared with the minimiser.\n\n"
)


class Row(NamedTuple):
    """`holds` is None where there is no target."""

    work: str
    measured: str
    target: str = ""
    holds: bool | None = None


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def side_by_side(ours: Callable[[], Any], theirs: Callable[[], Any], repeats: int) -> tuple[float, float]:
    """The least CPU time of each, taken in turns so that both meet the same load."""
    times: tuple[list[float], list[float]] = [], []
    for _ in range(repeats):
        answers = []
        for work, record in zip((ours, theirs), times, strict=True):
            start = time.process_time()
            answers.append(work())
            record.append(time.process_time() - start)
        if any(abs(a - b) > 1e-9 for a, b in zip(*answers, strict=True)):
            sys.exit("the two programs disagree")
    return min(times[0]), min(times[1])


def faster(work: str, times: tuple[float, float], required: float, goal: float) -> Row:
    ours, theirs = times
    measured = f"{theirs / ours:.1f}× faster ({ours:.2f} s, {theirs:.2f} s)"
    return Row(work, measured, f"{required}×, goal {goal}×", theirs / ours >= required)


def sympy_cg(A: Any, b: Any) -> Any:
    x, residual = sympy.zeros(A.rows, 1), -b
    direction, square = residual, residual.dot(residual)
    while square:
        image = A * direction
        length = square / direction.dot(image)
        x, residual = x + length * direction, residual - length * image
        previous, square = square, residual.dot(residual)
        direction = residual + square / previous * direction
    return x


def sympy_dfp(A: Any, b: Any) -> Any:
    x, gradient, H = sympy.zeros(A.rows, 1), b, sympy.eye(A.rows)
    while any(gradient):
        direction = -H * gradient
        image = A * direction
        length = -gradient.dot(direction) / direction.dot(image)
        step, change = length * direction, length * image
        mapped = H * change
        H += step * step.T / step.dot(change) - mapped * mapped.T / change.dot(mapped)
        x, gradient = x + step, gradient + change
    return x


def mpmath_steepest(steps: int) -> Any:
    with mpmath.workdps(50):
        A, b, x = mpmath.matrix(WILSON), mpmath.matrix([1, 2, 3, 4]), mpmath.zeros(4, 1)
        for _ in range(steps):
            gradient = A * x + b
            x -= mpmath.fdot(gradient, gradient) / mpmath.fdot(gradient, A * gradient) * gradient
        return x


def exact_times(method: str, size: int, loop: Callable[[Any, Any], Any], repeats: int) -> tuple[float, float]:
    generator = random.Random(1)
    root, b = (sympy.Matrix(size, width, lambda *_: generator.randint(-5, 5)) for width in (size, 1))
    A = root.T * root + sympy.eye(size)
    return side_by_side(
        lambda: exactopt.solve(A=A, b=b, x0=0, method=method, arithmetic="exact").x, lambda: loop(A, b), repeats
    )


def solve_rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    yield faster("Exact CG, n = 40", exact_times("cg", 40, sympy_cg, options.repeats), 30, 100)
    yield faster("Exact DFP, n = 20", exact_times("dfp", 20, sympy_dfp, options.repeats), 8, 30)
    keys: dict[str, Any] = {"A": WILSON, "b": [1, 2, 3, 4], "x0": 0, "method": "steepest", "arithmetic": "decimal"}
    times = side_by_side(lambda: exactopt.solve(**keys, steps=8000).x, lambda: mpmath_steepest(8000), options.repeats)
    yield faster("8,000 steps at 50 digits", times, 4, 10)
    flags = "--f rosenbrock --x0=-1,0.5 --method steepest --c1 0.01 --c2 0.1 --tol 1e-6 --steps 50000"
    for name, form in (("table", []), ("JSON", ["--json"])):
        yield Row(f"11,442 strong Wolfe steps, {name}", f"{command('solve', *flags.split(), *form).seconds:.1f} s")


def process(*arguments: object) -> Usage:
    """The CPU time of a Python process and its workers, and the peak memory of the largest."""
    # A child's peak memory starts from its parent's, so a small process stands between.
    measure = (
        "import json, resource, subprocess, sys\n"
        "status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)\n"
        "used = resource.getrusage(resource.RUSAGE_CHILDREN)\n"
        "print(json.dumps([status, used.ru_utime + used.ru_stime, used.ru_maxrss]))"
    )
    words = [sys.executable, "-c", measure, sys.executable, *map(str, arguments)]
    status, seconds, peak = json.loads(subprocess.check_output(words))
    if status not in (0, 1):
        sys.exit(f"exit status {status} from {' '.join(words[3:])}")
    return Usage(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def command(*arguments: object) -> Usage:
    return process("-m", "exactopt", *arguments)


def latex(value: Any) -> str:
    return str(sympy.latex(value, mat_str="pmatrix", mat_delim=""))


def exercise(number: int, generator: random.Random) -> str:
    """Conjugate gradients on a quadratic in two variables, worked as a student would, with a slip in every fifth."""
    off_diagonal = generator.randint(1, 2)
    A = sympy.Matrix([[generator.randint(3, 9), off_diagonal], [off_diagonal, generator.randint(3, 9)]])
    b = sympy.Matrix([generator.randint(1, 5), -generator.randint(1, 5)])
    lines = [
        f"## Exercise {number}",
        r"We minimise $f(x) = \frac{1}{2} x^T A x + b^T x$ by conjugate gradients with an exact line search, where",
        rf"$$A = {latex(A)}, \quad b = {latex(b)}, \quad x_0 = {latex(0 * b)}$$",
    ]
    for step in exactopt.solve(A=A, b=b, x0=0, method="cg").iterations[:-1]:
        k, x, g, p = step.k, latex(step.x), latex(step.g), latex(step.p)
        written = latex(step.x + step.alpha * step.p * (2 if number % 5 == 0 and k else 1))
        lines += [
            "The gradient at the current point gives the next direction, and along it we find the lowest point.",
            f"$$g_{k} = A x_{k} + b = {latex(A)} {x} + {latex(b)} = {g}$$",
            f"$$p_{k} = {p}$$",
            rf"$$\alpha_{k} = -\frac{{{p}^T {g}}}{{{p}^T {latex(A)} {p}}} = {latex(step.alpha)}$$",
            rf"$$x_{k + 1} = x_{k} + \alpha_{k} p_{k} = {x} + {latex(step.alpha)} {p} = {written}$$",
        ]
    return "\n\n".join(lines) + "\n\n"


def homework(characters: int, seed: int, paragraphs: int = 0) -> str:
    generator, text = random.Random(seed), "# Homework\n\n"
    while len(text) < characters:
        text += exercise(text.count("## ") + 1, generator) + paragraphs * PARAGRAPH
    return text


def saved(path: Path, text: str) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def scaling(work: str, small: Usage, large: Usage) -> Row:
    ratio = large.seconds / small.seconds
    measured = f"{ratio:.1f}× the time ({large.seconds:.1f} s), {large.megabytes:.0f} MB"
    return Row(work, measured, "12×, 500 MB", ratio <= 12 and large.megabytes < 500)


def against_import(document: Path, repeats: int) -> tuple[Usage, float, str]:
    pairs = [(command("check", document), process("-c", "import sympy")) for _ in range(repeats)]
    once, floor = map(min, zip(*pairs, strict=True))
    ratio = once.seconds / floor.seconds
    return once, ratio, f"{ratio:.1f}× the time ({once.seconds:.2f} s, {floor.seconds:.2f} s)"


def check_rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    document = options.document or saved(folder / "report.md", homework(DOCUMENT_CHARACTERS, 0, PARAGRAPHS_IN_A_REPORT))
    once, ratio, measured = against_import(document, options.repeats)
    yield Row("check a report, against SymPy", measured, "1.5×, goal 1×", ratio <= 1.5)

    if not options.document:
        bare = saved(folder / "homework.md", homework(DOCUMENT_CHARACTERS, seed=0))
        once, _, measured = against_import(bare, options.repeats)
        yield Row("check as much bare calculation", measured)

    longer = 10 * document.read_text(encoding="utf-8") if options.document else homework(10 * DOCUMENT_CHARACTERS, 0)
    ten_times = command("check", saved(folder / f"long{document.suffix}", longer))
    yield scaling("check, ten times as long", once, ten_times)

    for seed in range(500):
        text = homework(2_000, seed)
        for name in ("many", "few") if seed < 50 else ("many",):
            saved(folder / name / f"{seed}.md", text)
    yield scaling("check, 500 files against 50", command("check", folder / "few"), command("check", folder / "many"))


def memory_rows(options: argparse.Namespace, folder: Path) -> Iterator[Row]:
    def within_limit(work: str, *flags: object) -> Row:
        used = command("solve", "--b", 1, "--x0", 0, "--arithmetic", "decimal", *flags)
        return Row(work, f"{used.megabytes:.0f} MB ({used.seconds:.0f} s)", "500 MB", used.megabytes < 500)

    for method, size, steps in (("cg", 2000, 20), ("dfp", 450, 8)):
        # Dense, and positive definite because its diagonal dominates.
        table = ([1 / (1 + abs(i - j)) + (20 + i) * (i == j) for j in range(size)] for i in range(size))
        path = saved(folder / "A.csv", "\n".join(",".join(f"{entry:.4f}" for entry in row) for row in table))
        work = f"{method.upper()}, n = {size:,}, {steps} steps"
        yield within_limit(work, "--A", path, "--method", method, "--steps", steps)
    yield within_limit(
        "The longest run, JSON", "--A", "[1 0; 0 1e9]", "--method", "steepest", "--steps", 10**6, "--json"
    )


GROUPS = {"solve": solve_rows, "check": check_rows, "memory": memory_rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--document", type=Path, help="a file for the check rows, in place of a generated one")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of this many (default 3)")
    options, missed = parser.parse_args(), False
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {min(unknown)}")
    print(f"Python {sys.version.split()[0]}, {os.cpu_count()} cores; CPU time, ours first")
    with tempfile.TemporaryDirectory() as folder:
        for group in options.groups or GROUPS:
            for row in GROUPS[group](options, Path(folder)):
                verdict = {True: "holds", False: "MISSED", None: ""}[row.holds]
                print(f"{row.work:35}{row.measured:38}{row.target:17}{verdict}".rstrip(), flush=True)
                missed |= row.holds is False
    sys.exit(missed)


if __name__ == "__main__":
    main()
