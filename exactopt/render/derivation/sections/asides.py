"""The equations behind two values: an exact step on a polynomial, and the dogleg's share of its second leg."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import entries
from exactopt.arithmetic.scalars import to_ball
from exactopt.methods.formulas import Formula
from exactopt.methods.line_searches.exact import FIRST_MINIMISER
from exactopt.methods.regions.model_steps import LEG_SHARE, SECOND_LEG
from exactopt.methods.scope import POINT_ON_LINE
from exactopt.problems.objectives import Smooth
from exactopt.render.derivation.calculations.frame import Frame, replaced
from exactopt.render.derivation.calculations.naming import at_step, quantity
from exactopt.render.derivation.calculations.results import in_decimals
from exactopt.render.derivation.calculations.substitution import tidied
from exactopt.render.derivation.calculations.working import chain_of
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.maths.numbers import Written, is_known, written
from exactopt.render.paper.blocks import Display, equation
from exactopt.terms.tree import Call, Function, Negation, Power, Product, Sum, Symbol, Term, integer
from exactopt.terms.typed import parse_typed

_HIGHEST_DEGREE, _LONGEST_COEFFICIENT = 8, 14
# ‖pU + t(pN − pU)‖² − Δ², by falling powers of t.
_LEG_COEFFICIENTS = ("norm(pN[k] - pU[k])^2", "-2*gamma[k]", "norm(pU[k])^2 - radius[k]^2")
_ZERO = integer(0)


def _polynomial(coefficients: Sequence[Term], variable: Term) -> Term:
    """The coefficients go by falling powers."""
    terms: list[Term] = []
    for power, coefficient in zip(range(len(coefficients) - 1, -1, -1), coefficients, strict=True):
        size = coefficient.operand if isinstance(coefficient, Negation) else coefficient
        term = Product((size, Power(variable, integer(power)) if power > 1 else variable)) if power else size
        terms += [] if size == _ZERO else [term if size is coefficient else Negation(term)]
    return tidied(Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else _ZERO)


def _in_numbers(sheet: Sheet, coefficients: Sequence[Value], variable: Term) -> Written:
    numbers = [written(coefficient, replace(sheet.style, longest=_LONGEST_COEFFICIENT)) for coefficient in coefficients]
    if not all(number.exact for number in numbers):
        numbers = [written(coefficient, in_decimals(sheet.style)) for coefficient in coefficients]
    return Written(_polynomial([number.term for number in numbers], variable), all(n.exact for n in numbers))


def _line_coefficients(objective: Smooth, x: Value, p: Value) -> list[Value] | None:
    """Those of φ, by falling powers."""
    if objective.parameters:
        from exactopt.methods.line_searches.parametric import line_coefficients

        return line_coefficients(objective, x, p)
    if (line := objective.along(x, p)) is None or line.degree() > _HIGHEST_DEGREE:
        return None
    # `along` rounds any other point and direction to rationals.
    is_rational = all(isinstance(entry, fmpq) for entry in entries(x) + entries(p))
    return [weight if is_rational else to_ball(weight) for weight in reversed(line.coeffs())]


def _line_function(sheet: Sheet, frame: Frame) -> None:
    k, objective = frame.scope.k, sheet.working.formula
    x, p = (frame.value(quantity(name, k)) for name in "xp")
    line = _line_coefficients(objective, x, p) if objective and is_known(x) and is_known(p) else None
    point = sheet.maths(f"f({POINT_ON_LINE})", k)
    if line is None:
        sheet.say("The first local minimiser of ", point, " is found numerically.")
        return

    def head(name: str) -> Term:
        return Call(replace(sheet.working.named.function(name), index=integer(k)), (sheet.maths("alpha"),))

    derivative = [weight * (len(line) - place) for place, weight in enumerate(line[:-1], start=1)]
    value, slope = (_in_numbers(sheet, weights, sheet.maths("alpha")) for weights in (line, derivative))
    chains = (
        chain_of([Written(head("phi"), True), Written(point, True), value]),
        chain_of([Written(head("phi'"), True), slope]),
    )
    sheet.say("Along the direction,")
    sheet.add(Display(chains, "."))
    sheet.say("The first positive root at which the derivative changes sign is the minimiser.")


def _leg_equation(sheet: Sheet, frame: Frame) -> None:
    assert SECOND_LEG.term is not None
    k, working, t = frame.scope.k, sheet.working, Symbol("t")
    step = replaced(at_step(SECOND_LEG.term, k), {Symbol("t", integer(k)): t})
    on_boundary = equation(working.named(Function("norm", (step,))), working.named(quantity("radius", k)))
    coefficients = [at_step(parse_typed(text), k) for text in _LEG_COEFFICIENTS]
    sheet.say("Squaring ", on_boundary, " gives the quadratic")
    sheet.add(Display((equation(working.named(_polynomial(coefficients, t)), _ZERO),), "."))
    values = [frame.value(coefficient) for coefficient in coefficients]
    if parts := [chain for term in coefficients for chain in working.parts(frame, Sum((term,)))]:
        sheet.say("With")
        sheet.show(parts, ",")
    if all(map(is_known, values)):
        sheet.say("it is" if parts else "In numbers it is")
        sheet.add(Display((chain_of([_in_numbers(sheet, values, working.named(t)), Written(_ZERO, True)]),), "."))
    sheet.say("Its roots have opposite signs, and the positive one lies on the leg.")


ASIDES: dict[Formula, Callable[[Sheet, Frame], None]] = {FIRST_MINIMISER: _line_function, LEG_SHARE: _leg_equation}
