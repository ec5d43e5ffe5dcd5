"""A value solves the equations before it, or is a stationary point of the objective."""

from contextlib import suppress

from flint import fmpq

from exactopt.algebra.roots import roots_of
from exactopt.arithmetic.matrices import Matrix, Value, vector
from exactopt.arithmetic.operations import approximate, entries, is_exact, is_zero, map_entries, shape, solve_linear
from exactopt.arithmetic.scalars import Scalar
from exactopt.checking.closeness import matched, nearest_multiple, size
from exactopt.checking.facts.free_letters import letters_in
from exactopt.checking.facts.premises import Equation, Premise, Standing
from exactopt.checking.facts.view import AS_WRITTEN, Facts
from exactopt.checking.facts.worksheet import Worksheet, variants
from exactopt.checking.grounds.evidence import Calculation, Evidence
from exactopt.checking.grounds.solutions import solution
from exactopt.checking.literal import is_literal
from exactopt.checking.solving.rows import Mood, mood_of
from exactopt.checking.solving.scalars import equation_of
from exactopt.checking.text import cues, letters
from exactopt.checking.text.examples import is_start
from exactopt.checking.text.letters import Derivative, family_of, running_index
from exactopt.checking.text.spelling import readable
from exactopt.errors import InputError, Undefined
from exactopt.records import replace
from exactopt.terms.tree import Negation, Sum, Symbol

_MOST_NEWTON_STEPS = 30
_SHORT_DENOMINATOR = 720_720


def equations(calculation: Calculation, facts: Facts) -> Evidence | None:
    chain = calculation.chain
    if not calculation.is_named or calculation.is_symbolic or chain.column:
        return None
    if is_start(chain) or (len(chain.sides) == 2 and cues.STARTING.search(chain.before[-20:])):
        return None
    if any(running_index(rule.name.index) for rule in facts.rules((family_of(chain.names[0]), None))):
        return None
    if (mood := mood_of(chain, facts)) is Mood.CONSTRAINT:
        return None
    # Each step along a line has an equation of its own, whatever was solved for that letter before.
    is_a_step = any(each.standing is Standing.ASSUMED for each in facts.equations[-1:])
    is_a_step = is_a_step and bool(calculation.name and _root(calculation, facts.seen(AS_WRITTEN), calculation.name))
    if not is_a_step and (found := solution(calculation, facts)):
        return found
    if mood is Mood.SUPPOSED:
        return None
    if calculation.name and (found := _root(calculation, facts, calculation.name)):
        is_read = all(side.term is not None and is_literal(side.term) for side in chain.sides[1:-1])
        is_doubtful = mood is Mood.ADDED or not is_read or _is_polynomial(facts.equations[-1], facts)
        return replace(found, only_confirms=is_doubtful)
    first = chain.names[0]
    is_optimum = first.label in letters.OPTIMAL and first.name in letters.ITERATES
    return _stationary_point(calculation, facts) if is_optimum else None


def _is_polynomial(equation: Equation, facts: Facts) -> bool:
    found = equation_of(equation.left, equation.right, facts, equation.chain)
    return bool(found) and not equation.words and all(each.is_algebraic for each in found)


def _root(calculation: Calculation, facts: Facts, name: Symbol) -> Evidence | None:
    """The last equation is solved numerically where it is no polynomial, or holds vectors."""
    equation: Equation | None = facts.equations[-1] if facts.equations else None
    if equation is None or equation.scope is None or facts.scope.position - equation.scope.position > 2:
        return None
    if isinstance(equation.left, Symbol) and is_literal(equation.right):
        return None  # a value, which the next replaces
    if equation.slips and not facts.world.adopts(equation):
        return None
    residual = variants(Sum((equation.left, Negation(equation.right))), facts)[0]
    unknown = next((each for each in letters_in(residual, facts) if each in (name, Symbol(name.name))), None)
    if unknown is None or (isinstance(calculation.written.value, Matrix) and not calculation.side.members):
        return None
    sheet, written = Worksheet(facts), entries(calculation.written.value)

    def gap(value: Scalar) -> Scalar:
        result = sheet.value(residual, {unknown: value})
        if isinstance(result, Matrix):
            raise Undefined("several equations in one")
        return result

    with suppress(Undefined):
        expected = matched(written, roots_of(gap, written[0]) or [])
        if len(expected) == len(written):
            lead = f"a solution of {readable(equation.left)} = {readable(equation.right)}"
            return Evidence("equations", (vector(expected),), (equation, *sheet.used), lead, yields=True)
    return None


def _stationary_point(calculation: Calculation, facts: Facts) -> Evidence | None:
    if facts.objective is None or facts.run is None:
        return None
    sheet, written = Worksheet(facts), calculation.written.value
    if (point := _polished(sheet, facts.objective, written)) is None:
        return None
    is_free = not facts.run.survey.has_constraints and not facts.run.survey.is_variant
    is_plain = is_free and shape(written) != (1, 1) and not facts.run.survey.has_steps
    words = "the problem has no constraints, and this is its exact solution"
    premise = Premise(words=words, standing=Standing.STATED if is_plain else Standing.ASSUMED)
    return Evidence(
        "equations", (point,), (*sheet.used, premise), "where the gradient is zero", only_confirms=not is_free
    )


def _polished(sheet: Worksheet, function: Symbol, point: Value) -> Value | None:
    """The stationary point that a written point stands for, by Newton's method."""
    slope, curvature = Derivative(function, 1), Derivative(function, 2)
    with suppress(Undefined, InputError):
        x = point
        for count in range(_MOST_NEWTON_STEPS):
            if is_exact(gradient := sheet.function_value(slope, x)) and is_zero(gradient):
                return x
            step = solve_linear(sheet.function_value(curvature, x), gradient)
            x = approximate(x - step) if count else x - step
            if size(step) < fmpq(1, 10**70):
                short = map_entries(lambda entry: nearest_multiple(entry, fmpq(1, _SHORT_DENOMINATOR)), x)
                is_short = is_exact(gradient := sheet.function_value(slope, short)) and is_zero(gradient)
                return (short if is_short else x) if size(x - point) < 1 + size(point) else None
    return None
