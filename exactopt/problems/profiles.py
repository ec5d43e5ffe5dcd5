"""What reading a problem needs to know of a method. `methods.registry` adds the rest, and fills the table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from exactopt.records import record

if TYPE_CHECKING:
    from exactopt.problems.keys import Key
    from exactopt.problems.problem import Builder


class Feature(Enum):
    """Code outside a method's file asks for these, and never for its name."""

    # Every method is one of these three.
    LINE_SEARCH = auto()
    TRUST_REGION = auto()
    ONE_VARIABLE = auto()
    # The direction is −g, which authors rescale or turn uphill.
    DOWNHILL = auto()
    # On a quadratic, B is the Hessian and the direction leads to the minimiser.
    NEWTON_STEP = auto()
    # With exact searches on a quadratic it takes the iterates of CG, and so ends within n steps.
    CONJUGATE = auto()
    # It also takes CG's very directions, and no multiples of them.
    CG_DIRECTIONS = auto()
    # It updates an approximation B or H, which stays positive definite, or else may be skipped or reset.
    UPDATES = auto()
    STAYS_DEFINITE = auto()
    # It needs the residuals of a sum of squares.
    LEAST_SQUARES = auto()
    # Courses write it in several ways, so in a document `check` judges only its iterates. And since it begins as a
    # plainer method does, its name in prose casts doubt on any other reading.
    VARIES = auto()
    # In one variable: it narrows an interval, by its midpoint or by the values at two inner points.
    INTERVAL = auto()
    MIDPOINT = auto()
    INNER_POINTS = auto()
    # In one variable it also serves to find a root.
    FINDS_ROOTS = auto()
    # `check` tries it even where the text names no method.
    USUAL = auto()


@record(eq=False, kw_only=True)
class Profile:
    """`keys` are the method's own, and `defaults` the values that it gives to keys which others have too.

    `searches` are the only line searches that it takes, if it does not take all. `prepare` checks its keys against
    the rest of the problem, and puts them in their final form.
    """

    name: str
    title: str
    features: tuple[Feature, ...]
    aliases: tuple[str, ...] = ()
    keys: Mapping[str, Key] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    searches: tuple[str, ...] = ()
    prepare: Callable[[Builder], None] | None = None


PROFILES: dict[str, Profile] = {}
