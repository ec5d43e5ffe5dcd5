"""Polyak's heavy ball and Nesterov's method. Both move on from x[k] + μ(x[k] − x[k−1]), with x[−1] = x[0]."""

from collections.abc import Iterator
from dataclasses import replace

from exactopt.algebra.shapes import COLUMN
from exactopt.methods.directions.descent import MOVE, STEEPEST, search_and_move
from exactopt.methods.formulas import Formula
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import KEYS, METHOD, Key

_CARRIED = "mu*(x[k] - x[k-1])"
ROLL = Formula(
    f"x[k+1] = {MOVE.right_side} + {_CARRIED}",
    MOVE.about,
    mistakes={
        "leaving out the momentum": MOVE.right_side,
        "subtracting the momentum": f"{MOVE.right_side} - {_CARRIED}",
        "leaving out μ": f"{MOVE.right_side} + x[k] - x[k-1]",
        "μ times the previous direction, and not the previous move,": f"{MOVE.right_side} + mu*p[k-1]",
        "the gradient at the look-ahead point": f"x[k] + {_CARRIED} - alpha[k]*∇f(x[k] + {_CARRIED})",
        "the previous gradient (a stale gradient)": f"x[k] - alpha[k]*g[k-1] + {_CARRIED}",
    },
)
LOOK_AHEAD = Formula(
    f"z[k] = x[k] + {_CARRIED}",
    "the look-ahead point",
    mistakes={"subtracting the momentum": f"x[k] - {_CARRIED}", "leaving out μ": "2*x[k] - x[k-1]"},
)
DOWNHILL_AHEAD = Formula(
    "p[k] = -∇f(z[k])",
    "the direction",
    mistakes={"the gradient at the iterate itself": "-g[k]", "the gradient without its minus sign": "∇f(z[k])"},
)
MOVE_FROM_AHEAD = Formula(
    "x[k+1] = z[k] + alpha[k]*p[k]",
    MOVE.about,
    mistakes={
        "stepping from the iterate, and not from the look-ahead point,": MOVE.right_side,
        "the gradient at the iterate itself": "z[k] - alpha[k]*g[k]",
        "leaving out the momentum": "x[k] - alpha[k]*g[k]",
        "subtracting the step": "z[k] - alpha[k]*p[k]",
    },
)


def heavy_ball(work: Work) -> Iterator[None]:
    while True:
        yield
        work.let(STEEPEST)
        search_and_move(work, ROLL if work.k else MOVE)


def nesterov(work: Work) -> Iterator[None]:
    yield
    work.let(STEEPEST)
    search_and_move(work)
    while True:
        yield
        work.let(LOOK_AHEAD)
        work.let(DOWNHILL_AHEAD)
        search_and_move(work, MOVE_FROM_AHEAD)


_AT_REST = " The first step has none before it, and is a plain gradient step."
HEAVY_BALL = Method(
    name="heavy-ball",
    title="the heavy-ball method",
    aliases=("momentum", "polyak"),
    steps=heavy_ball,
    features=(Feature.LINE_SEARCH, Feature.VARIES),
    keys={
        "momentum": Key(
            METHOD,
            "The share μ of the last move that heavy-ball and nesterov repeat.",
            readers.read_not_negative,
            required=True,
            symbol="mu",
            symbolic=True,
            in_claims=True,
            letters=("mu", "beta", "gamma", "rho"),
        ),
        "alphas": replace(KEYS["alphas"], required=True),
    },
    defaults={"line_search": "given"},
    searches=("given",),
    idea="Each step goes along the negative gradient, and adds $mu$ times the move before it." + _AT_REST,
    cue=r"heavy.ball|momentum|动量|тяж[её]л\w+ шар",
    known_by=2,
    is_memoryless=lambda _: True,
    recurrence=lambda _: (STEEPEST, ROLL),
)
NESTEROV = replace(
    HEAVY_BALL,
    name="nesterov",
    title="Nesterov's method",
    aliases=(),
    steps=nesterov,
    quantities={"z": COLUMN},
    idea="Each step looks ahead by $mu$ times the move before it, and goes downhill from there." + _AT_REST,
    cue=r"nesterov(?:.{0,3} (?:accelerated )?momentum)?|нестеров|accelerated gradient",
    recurrence=lambda _: (LOOK_AHEAD, DOWNHILL_AHEAD, MOVE_FROM_AHEAD),
)
