"""What an analysis finds, as data."""

from dataclasses import dataclass
from enum import Enum, auto

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.scalars import Scalar
from exactopt.terms.tree import Array, Relation, Symbol, Term

MINIMUM, MAXIMUM, SADDLE, UNDECIDED = "minimum", "maximum", "saddle", "undecided"
# In more variables no matrix is worked out for each point: nobody could read it.
LARGEST_SHOWN = 12
# In more variables a characteristic polynomial or an exact solution takes too long.
LARGEST_EXACT = 60
# Of more cases than this, only those that give a KKT point are written out.
MOST_CASES_SHOWN = 16


@dataclass(frozen=True)
class Constrained:
    """What the constraints add to a point. They are counted from 0, and those in `active` hold with equality.

    It is `regular` if their gradients are independent. The columns of `tangents` span the directions that keep
    the equalities and the constraints with positive multipliers, and `reduced` is the Hessian on those.
    """

    multipliers: tuple[Scalar, ...]
    active: tuple[int, ...]
    regular: bool
    tangents: Value = None
    reduced: Value = None


@dataclass(frozen=True)
class Point:
    """A stationary point. An approximate coordinate is a ball that is proved to hold the true one.

    `reason` completes "because …". `polynomials` vanish at the coordinates that no radical here expresses.
    It exists for the parameters that meet `provided`. If they decide its kind, it is a minimum under `minimum_if`.
    It comes again at any whole numbers of its `periods`, and with the same kind if it `repeats_alike`.
    With constraints, `hessian` is the Lagrangian's.
    """

    x: tuple[Scalar, ...]
    f: Scalar
    kind: str
    reason: str
    hessian: Value = None
    inverse: Value = None
    polynomials: tuple[Term, ...] = ()
    provided: tuple[Relation, ...] = ()
    minimum_if: tuple[Relation, ...] = ()
    periods: tuple[tuple[Scalar, ...], ...] = ()
    repeats_alike: bool = False
    constrained: Constrained | None = None
    is_global: bool = False


@dataclass(frozen=True)
class Family:
    """Every real solution of `equations` = 0 at which f is smooth is stationary, if it meets the `conditions`.

    Unless the set is known to be `inhabited`, there may be one, many or none. `turns` stand for any whole numbers.
    """

    equations: tuple[Term, ...]
    kind: str = UNDECIDED
    f: Scalar = None
    is_global: bool = False
    inhabited: bool = False
    turns: tuple[Symbol, ...] = ()
    conditions: tuple[Relation, ...] = ()


@dataclass(frozen=True)
class Candidate:
    """A solution of one case's equations, with a multiplier for each constraint.

    If it is no KKT point of this case, `fault` is a multiplier or a constraint's c, and its value.
    """

    x: tuple[Scalar, ...]
    multipliers: tuple[Scalar, ...]
    f: Scalar
    fault: tuple[Term, Scalar] | None = None
    provided: tuple[Relation, ...] = ()


@dataclass(frozen=True)
class KktCase:
    """The multipliers of the `binding` inequalities are positive, and those of the other inequalities are zero.

    `steps` solve the `equations` for one unknown after another, which leaves those in `left`.
    Sets of solutions are either `families`, or `refused` by the inequalities, or `covered` by other multipliers.
    """

    binding: tuple[int, ...]
    equations: tuple[Term, ...]
    steps: tuple[tuple[Symbol, Term], ...] = ()
    left: tuple[Term, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    families: tuple[Family, ...] = ()
    refused: tuple[Family, ...] = ()
    covered: bool = False
    solved: bool = True


class Ground(Enum):
    """Why a point is known to be a global minimum."""

    CONVEX = auto()
    COMPACT = auto()
    DECIDED = auto()


@dataclass(frozen=True)
class Working:
    """The KKT conditions and their cases. L = f + Σ λᵢcᵢ, with the `multipliers` for λ and the `functions` for c.

    `irregular` are the feasible places that are no KKT points, but at which the active gradients are dependent.
    `is_qualified` says that all such places have been looked for.
    """

    name: Symbol
    multipliers: tuple[Symbol, ...]
    functions: tuple[Term, ...]
    objective: Term
    lagrangian: Term
    partials: tuple[Term, ...]
    hessian: Array
    is_linear: bool
    is_polynomial: bool
    case_count: int
    cases: tuple[KktCase, ...] = ()
    irregular: tuple[Point, ...] = ()
    irregular_sets: tuple[Family, ...] = ()
    is_qualified: bool = False
    ground: Ground | None = None
    has_no_minimum: bool = False
    is_infeasible: bool = False


@dataclass(frozen=True)
class Eigenvalues:
    """In increasing order, with repeats. An exact steepest-descent step multiplies f − f* by at most `rate`."""

    values: tuple[Scalar, ...]
    condition: Scalar = None
    rate: Scalar = None


@dataclass(frozen=True)
class Findings:
    """If `complete`, f has no other stationary point where it is smooth; otherwise `gap` says why that is not known.

    On a quadratic, the point stays stationary when it moves along any of the `flat` directions.
    With constraints there is `working`, and the points and families are those that meet the KKT conditions.
    """

    gradient: Array | None = None
    hessian: Array | None = None
    eigenvalues: Eigenvalues | None = None
    points: tuple[Point, ...] = ()
    flat: tuple[Value, ...] = ()
    families: tuple[Family, ...] = ()
    complete: bool = False
    gap: str = ""
    assumptions: tuple[Relation, ...] = ()
    working: Working | None = None
