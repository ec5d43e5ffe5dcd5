"""Limited-memory BFGS, by the two-loop recursion (Nocedal and Wright, Algorithms 7.4 and 7.5)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from exactopt import limits
from exactopt.algebra.shapes import COLUMN, SCALAR
from exactopt.methods.directions.descent import STEEPEST, ensure_descent, search_and_move
from exactopt.methods.directions.updates import FIRST_MATRIX_KEYS, GRADIENT_CHANGE, STEP_TAKEN, prepare_approximation
from exactopt.methods.formulas import Formula
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import METHOD, Key, choice

PAIR_WEIGHT = Formula(
    "rho[k] = 1/(y[k]'*s[k])",
    "the weight of this pair",
    mistakes={"not inverting": "y[k]'*s[k]", "sᵀs in place of sᵀy": "1/(s[k]'*s[k])"},
    failure="the change in the gradient is orthogonal to the step",
)
SCALE = Formula(
    "gamma[k] = s[k-1]'*y[k-1]/(y[k-1]'*y[k-1])",
    "the scale",
    mistakes={"the ratio upside down": "y[k-1]'*y[k-1]/(s[k-1]'*y[k-1])"},
)
FIRST_LOOP_START = Formula("q = g[k]", "the start of the first loop")
# The bodies of the loops, for the pair i.
COEFFICIENT = Formula("a[i] = rho[i]*s[i]'*q", "the pair's coefficient")
REDUCE = Formula("q = q - a[i]*y[i]", "the reduced vector")
CORRECT = Formula("r = r + (a[i] - rho[i]*y[i]'*r)*s[i]", "the corrected vector")
PLAIN_START, SCALED_START, GIVEN_START = (
    Formula(f"r = {factor}q", "the start of the second loop") for factor in ("", "gamma[k]*", "H0*")
)
PRODUCT = Formula("z[k]", "the result of the loops")
DIRECTION = Formula(
    "p[k] = -z[k]",
    "the direction",
    mistakes={"leaving out the minus sign": "z[k]", "leaving out the stored pairs": "-g[k]"},
)


@cache
def _for_pair(body: Formula, age: int) -> Formula:
    return replace(body, text=body.text.replace("[i]", f"[k-{age}]"), general=body)


def _two_loops(work: Work, pairs: int) -> None:
    work.let(FIRST_LOOP_START)
    for age in range(1, pairs + 1):
        work.let(_for_pair(COEFFICIENT, age))
        work.let(_for_pair(REDUCE, age))
    if pairs and work.problem["scaling"] == "latest":
        work.let(SCALE)
        product = work.let(SCALED_START)
    else:
        product = work.let(PLAIN_START if work.problem["H0"] is None else GIVEN_START)
    for age in range(pairs, 0, -1):
        product = work.let(_for_pair(CORRECT, age))
    work.give(PRODUCT, product)


def lbfgs(work: Work) -> Iterator[None]:
    work.reach = memory = work.problem["memory"]
    pairs = 0

    def forget_pairs() -> None:
        nonlocal pairs
        pairs = 0

    while True:
        yield
        if pairs or work.problem["H0"] is not None:
            _two_loops(work, pairs)
            work.let(DIRECTION)
        else:
            work.let(STEEPEST)
        ensure_descent(work, forget_pairs)
        search_and_move(work)
        work.let(STEP_TAKEN)
        work.let(GRADIENT_CHANGE)
        work.let(PAIR_WEIGHT)
        pairs = min(pairs + 1, memory)


LBFGS = Method(
    name="lbfgs",
    title="L-BFGS",
    aliases=("l-bfgs",),
    steps=lbfgs,
    features=(Feature.LINE_SEARCH, Feature.CONJUGATE, Feature.VARIES),
    keys={
        "memory": Key(
            METHOD,
            "How many pairs s, y L-BFGS keeps. Default: 10.",
            readers.whole_number(1, limits.STEPS),
            default=10,
            in_claims=True,
            sentence="The number of pairs is at most {:,}.",
            letters=("m",),
        ),
        "scaling": choice(
            METHOD,
            "L-BFGS starts its second loop from H0, or from (sᵀy/yᵀy)I of the latest pair: {}. Default: none.",
            ("none", "latest"),
            default="none",
            in_claims=True,
            cues={"latest": r"\bscal(?:e|ed|ing)\b"},
        ),
        "B0": FIRST_MATRIX_KEYS["B0"],
        "H0": replace(FIRST_MATRIX_KEYS["H0"], symbol="H_0"),
    },
    prepare=lambda builder: prepare_approximation(builder, "inverse"),
    quantities={"gamma": SCALAR, "z": COLUMN, "rho": SCALAR},
    scratch={"a": SCALAR, "q": COLUMN, "r": COLUMN},
    idea="The direction is that of BFGS updates by the latest pairs $s[i]$ and $y[i]$, but no matrix is formed. "
    "A first loop goes through the pairs from the newest to the oldest, and a second loop comes back.",
    cue=r"\bl-?bfgs|limited.memory(?:[- ]bfgs)?",
    known_by=2,
)
