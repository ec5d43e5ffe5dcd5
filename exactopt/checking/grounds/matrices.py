"""Two formulas in vectors and matrices agree at exact random points, under the definitions and hypotheses in scope."""

from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.matrix_steps import steps_to
from exactopt.checking.grounds.rulings import Link, Ruling


def matrices(link: Link, facts: Facts) -> Ruling | None:
    if (first := next(steps := steps_to(link, facts), None)) is None:
        return None
    # Numerical work has no such steps, and should not wait for this import.
    from exactopt.checking.grounds.matrix_rulings import ruling_on

    return ruling_on(first, steps)
