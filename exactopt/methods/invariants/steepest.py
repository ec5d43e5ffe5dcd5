"""The invariants of steepest descent."""

from exactopt.methods.directions.descent import STEEPEST
from exactopt.methods.invariants.records import Invariant, Theory, formula

STEEPEST_DESCENT: Theory = (
    formula(STEEPEST),
    Invariant("the gradient from the direction", "g[k] == -p[k]", route=("p[k]",)),
)
