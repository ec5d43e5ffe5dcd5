"""Results are the same in a thread pool as alone, and survive the way to another process."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpmath
import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

import exactopt
from exactopt.arithmetic.scalars import precision

ROSENBROCK = {"f": "rosenbrock", "x0": [-1.2, 1], "method": "bfgs", "arithmetic": "decimal"}
HOMEWORK = Path(__file__).parents[2] / "docs" / "samples" / "homework.tex"
JOBS = [
    *(lambda digits=digits: str(exactopt.solve(**ROSENBROCK, steps=20, digits=digits).x) for digits in (5, 50, 300)),
    lambda: exactopt.derive(**ROSENBROCK, steps=2, digits=20).text(),
    lambda: repr(exactopt.check(text=r"$\sqrt{2} + e = 4.1335$ and $\sin 1 = 0.8414709848078965066525$")),
    lambda: repr(exactopt.prove(given={"v": "vector"}, claim="norm(v) <= 1")),
    lambda: str(exactopt.compare(**ROSENBROCK, steps=5, digits=80)),
]


def test_threads_give_the_digits_that_each_job_gives_alone():
    jobs = [*JOBS, lambda: str(exactopt.analyse(A=[[2, 1, 0], [1, 3, 1], [0, 1, 7]], b=1))]
    alone, usual, before = [job() for job in jobs], sys.getswitchinterval(), (ctx.prec, mpmath.mp.prec)
    sys.setswitchinterval(2e-4)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert list(pool.map(lambda job: job(), jobs + JOBS)) == alone + alone[:-1]
    finally:
        sys.setswitchinterval(usual)
    assert (ctx.prec, mpmath.mp.prec) == before


def test_the_callers_own_precision_neither_matters_nor_changes():
    alone = [job() for job in JOBS]
    with ctx.workprec(8), mpmath.workprec(9):
        assert [job() for job in JOBS] == alone
        assert (ctx.prec, mpmath.mp.prec) == (8, 9)


def test_no_other_module_sets_a_precision():
    files = Path(exactopt.__file__).parent.rglob("*.py")
    setters = ("workprec", "workdps", "extraprec", ".prec = ", ".dps = ")
    assert [path.name for path in files if any(map(path.read_text("utf-8").count, setters))] == ["precision.py"]


@given(st.integers(1, 10**30), st.integers(-50, 50))
def test_a_pickled_ball_is_the_same_ball(number, power):
    with precision(60):
        ball = -arb(number).sqrt() * arb(10) ** power
    copy = pickle.loads(pickle.dumps(ball))
    assert (copy.mid(), copy.rad()) == (ball.mid(), ball.rad())


def shown(run):
    return run.x, run.iterations[1].g, run.iterations[2].H, run._repr_html_()


def written(verdict):
    return repr(verdict), verdict.text(), verdict.counterexample


@pytest.mark.parametrize(
    ("make", "read"),
    [
        (lambda: exactopt.solve(**ROSENBROCK), shown),
        (lambda: exactopt.solve(A=[[2, 1], [1, 60]], b=1, x0=["pi", 1], method="steepest", steps=70), shown),
        (lambda: exactopt.solve(f="x^2 + a*y^2", parameters="a > 0", x0=1, method="dfp"), shown),
        (lambda: exactopt.solve(**ROSENBROCK).iterations[3], lambda step: (step.k, step.B, step.notes)),
        (lambda: exactopt.check(HOMEWORK), lambda report: (repr(report), report.findings, report._repr_html_())),
        (lambda: exactopt.check(HOMEWORK).first_slip, lambda finding: finding),
        (lambda: exactopt.prove("sr1-secant"), written),
        (lambda: exactopt.prove(given={"B": "symmetric", "x": "vector"}, claim="x'*B*x >= 0"), written),
    ],
    ids=["run", "long run", "parameters", "iteration", "report", "finding", "proof", "counterexample"],
)
def test_results_survive_pickling(make, read):
    result = make()
    expected = read(result)
    assert read(pickle.loads(pickle.dumps(result))) == expected


def test_a_new_process_writes_the_same_derivations():
    methods = ("bfgs", "lbfgs", "dogleg")
    handouts = [exactopt.derive(f="x^4 + x*y + y^2", x0=1, method=method, steps=2) for method in methods]
    script = "import pickle, sys; pickle.dump([d.text() for d in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)"
    done = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(handouts), capture_output=True, check=True)
    assert pickle.loads(done.stdout) == [handout.text() for handout in handouts]
