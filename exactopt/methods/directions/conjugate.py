"""Conjugate gradients, linear and nonlinear, with restarts and a preconditioner."""

from collections.abc import Iterator
from typing import Any

from flint import fmpq

from exactopt import limits
from exactopt.algebra.shapes import COLUMN, SCALAR
from exactopt.arithmetic.operations import FUNCTIONS, rows
from exactopt.methods import invariants
from exactopt.methods.directions.descent import STEEPEST, ensure_descent, search_and_move
from exactopt.methods.formulas import Formula
from exactopt.methods.registry import Feature, Method
from exactopt.methods.work import Work
from exactopt.problems import readers
from exactopt.problems.keys import METHOD, Key, choice
from exactopt.problems.problem import Builder
from exactopt.problems.settings import located

# {z} is the preconditioned gradient, which without a preconditioner is g itself.
_POLAK_RIBIERE = "{z}[k+1]'*(g[k+1] - g[k])/(g[k]'*{z}[k])"
_RULES = {
    "fr": ("Fletcher–Reeves", "g[k+1]'*{z}[k+1]/(g[k]'*{z}[k])"),
    "pr": ("Polak–Ribière", _POLAK_RIBIERE),
    "pr+": ("non-negative Polak–Ribière", f"max({_POLAK_RIBIERE}, 0)"),
    "hs": ("Hestenes–Stiefel", "{z}[k+1]'*(g[k+1] - g[k])/(p[k]'*(g[k+1] - g[k]))"),
    "dy": ("Dai–Yuan", "g[k+1]'*{z}[k+1]/(p[k]'*(g[k+1] - g[k]))"),
}


def _beta(rule: str, z: str) -> Formula:
    name, text = _RULES[rule][0], _RULES[rule][1].format(z=z)
    others = {f"the {other} formula": wording.format(z=z) for other, wording in _RULES.values() if other != name}
    return Formula(
        f"beta[k] = {text}",
        f"the {name} coefficient",
        equivalents=(f"{z}[k+1]'*A*p[k]/(p[k]'*A*p[k])", *others.values()),
        mistakes={
            "the ratio upside down": f"1/({text})",
            "the norms without their squares": "norm(g[k+1])/norm(g[k])",
            "leaving out the denominator": "g[k+1]'*g[k+1]",
            **others,
        },
    )


def _direction(z: str) -> Formula:
    return Formula(
        f"p[k] = -{z}[k] + beta[k-1]*p[k-1]",
        "the direction",
        mistakes={
            "the wrong sign of β": f"-{z}[k] - beta[k-1]*p[k-1]",
            "the gradient without its minus sign": f"{z}[k] + beta[k-1]*p[k-1]",
            "leaving out the β term": f"-{z}[k]",
            "leaving out β": f"-{z}[k] + p[k-1]",
            "the previous gradient (a stale gradient)": f"-{z}[k-1] + beta[k-1]*p[k-1]",
        },
    )


BETA = {rule: _beta(rule, "g") for rule in _RULES}
CONJUGATE = _direction("g")
PRECONDITIONED_BETA = {rule: _beta(rule, "z") for rule in _RULES}
PRECONDITIONED_CONJUGATE = _direction("z")
PRECONDITIONED_STEEPEST = Formula("p[k] = -z[k]", "the direction")
_SINGULAR = "the preconditioner is singular"
PRECONDITION = Formula("z[k] = inv(M)*g[k]", "the preconditioned gradient", failure=_SINGULAR)
NEXT_PRECONDITION = Formula("z[k+1] = inv(M)*g[k+1]", PRECONDITION.about, failure=_SINGULAR)


def conjugate_gradients(work: Work) -> Iterator[None]:
    rule, restart = work.problem["beta"], work.problem["restart"]
    preconditioned = work.problem["preconditioner"] is not None
    steepest, conjugate, beta = (
        (PRECONDITIONED_STEEPEST, PRECONDITIONED_CONJUGATE, PRECONDITIONED_BETA[rule])
        if preconditioned
        else (STEEPEST, CONJUGATE, BETA[rule])
    )

    def starts_afresh(k: int) -> bool:
        return k % restart == 0 if restart else k == 0

    if preconditioned:
        work.let(PRECONDITION)
    while True:
        yield
        if starts_afresh(work.k):
            if work.k:
                work.note("The method restarts here.", notable=False)
            work.let(steepest)
        else:
            work.let(conjugate)
        if preconditioned or not starts_afresh(work.k):
            ensure_descent(work)
        search_and_move(work)
        if preconditioned:
            work.let(NEXT_PRECONDITION)
        if not starts_afresh(work.k + 1):
            work.let(beta)


def _read_preconditioner(raw: Any) -> Any:
    return "jacobi" if isinstance(raw, str) and raw.lower() == "jacobi" else readers.read_symmetric(raw)


def _prepare(builder: Builder) -> None:
    values = builder.values
    if isinstance(values.get("preconditioner"), str):
        x0 = builder.x0
        with located(builder.settings["preconditioner"].place):
            diagonal = [row[index] for index, row in enumerate(rows(builder.objective.hessian(x0)))]
            values["preconditioner"] = FUNCTIONS["diag"](*diagonal)
    if "preconditioner" in values:
        values["preconditioner"] = builder.square("preconditioner")


CONJUGATE_GRADIENTS = Method(
    name="cg",
    title="conjugate gradients",
    aliases=("conjugate-gradient", "conjugate-gradients"),
    steps=conjugate_gradients,
    features=(Feature.LINE_SEARCH, Feature.CONJUGATE, Feature.CG_DIRECTIONS, Feature.USUAL),
    keys={
        "beta": choice(
            METHOD,
            "CG's rule: {}. Default: fr.",
            tuple(_RULES),
            default="fr",
            in_claims=True,
            cues={"pr": "polak", "hs": "hestenes", "dy": "dai.{1,3}yuan", "fr": "reeves", "pr+": "polak"},
        ),
        "restart": Key(
            METHOD,
            "CG takes p = −g whenever k is a multiple of this.",
            readers.whole_number(1, limits.STEPS),
            sentence="The method restarts whenever $k$ is a multiple of {:,}.",
        ),
        "preconditioner": Key(
            METHOD,
            "CG's matrix M, or jacobi for the Hessian's diagonal at x0.",
            _read_preconditioner,
            symbol="M",
            in_file=True,
        ),
    },
    defaults={"c2": fmpq(1, 10)},
    prepare=_prepare,
    quantities={"z": COLUMN, "beta": SCALAR},
    idea="The first direction is downhill from the start, and each later one adds a multiple of the one before.",
    cue=r"conjugate[- ](?:gradient|direction)|\bp?cg\b|fletcher.{1,3}reeves|polak|hestenes|konjugiert\w* gradient"
    r"|gradient\w* (?:coniugat|conjugad|conjugu|sprzężon)|сопряж\w+ градиент|共[轭軛]梯度|共役勾配|켤레",
    is_memoryless=lambda problem: not problem["restart"],
    # The direction is left out, since it may be reset.
    recurrence=lambda choices: (BETA[choices["beta"]],),
    theory=lambda choices, _: invariants.of("conjugate").conjugate_gradients(choices["beta"]),
)
