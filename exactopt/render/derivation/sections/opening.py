"""The statement of the problem: the objective and its derivatives, the start, and when to stop."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations_with_replacement

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.methods.driver import describe_method
from exactopt.methods.events import Event, Let
from exactopt.methods.registry import Feature, has
from exactopt.methods.run import Run
from exactopt.problems.least_squares import Residuals, residuals_of
from exactopt.problems.objectives import Quadratic, Smooth
from exactopt.render.derivation.calculations.frame import X, in_coordinates
from exactopt.render.derivation.calculations.naming import at_step, quantity
from exactopt.render.derivation.calculations.results import ELLIPSES
from exactopt.render.derivation.calculations.substitution import LARGEST_OPERAND, tidied
from exactopt.render.derivation.needs import needs_gradients
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.paper.blocks import Display, Heading, Link, TypesetChain, equation
from exactopt.render.paper.lines import fits
from exactopt.render.runs.conditions import parameters_sentence
from exactopt.render.terminal import counted
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Power,
    Product,
    Quotient,
    Symbol,
    Term,
    children,
    integer,
    symbols,
    walk,
)

_LONGEST_DATUM = 30
_MOST_DERIVATIVES = 12
_OPENING_VALUES = ("x", "B", "H", "radius")


def is_given_at_start(event: Event, k: int) -> bool:
    """Whether the event is one that the opening states."""
    return k == 0 and isinstance(event, Let) and event.formula.term is None and _is_first(event.formula.slot)


def given_at_start(run: Run) -> list[Let]:
    return [event for event in run.events(0) if isinstance(event, Let) and is_given_at_start(event, 0)]


def _is_first(slot: tuple[str, int | None]) -> bool:
    return slot[0] in _OPENING_VALUES and slot[1] == 0


def datum(sheet: Sheet, name: Term, value: Value, *, decimals: bool = False) -> TypesetChain:
    """A value of the problem's own, which is worth more room than a result."""
    style = replace(sheet.style, longest=_LONGEST_DATUM, decimals=decimals or sheet.style.decimals)
    chain = sheet.working.stated(name, value, style)
    return replace(chain, links=chain.links[:1])


def write_problem(sheet: Sheet) -> None:
    sheet.add(Heading("Problem"))
    sheet.say("Minimise")
    if formula := sheet.working.formula:
        sheet.add(Display((equation(_head(sheet, formula, "f"), tidied(formula.term)),)))
        _write_start(sheet)
        _write_derivatives(sheet, formula)
    else:
        _write_quadratic(sheet)


def _write_start(sheet: Sheet) -> None:
    problem = sheet.problem
    chains = [_first_value(sheet, event) for event in given_at_start(sheet.run)]
    sheet.say(f"by {describe_method(problem)}, starting from")
    sheet.show(chains or [datum(sheet, quantity("x", 0), problem.x0)])
    if problem.parameters:
        sheet.say(*parameters_sentence(problem.parameters))
    if problem.tol is None and sheet.run.steps == problem.steps:
        sheet.say(f"Take {counted(problem.steps, 'step')}.")
    elif problem.tol is not None:
        tolerance = datum(sheet, X, problem.tol, decimals=True).links[0].side
        sheet.say(
            "Stop as soon as ", TypesetChain(sheet.working.named(gradient_size(sheet)), (Link("<", tolerance),)), "."
        )


def _first_value(sheet: Sheet, event: Let) -> TypesetChain:
    chain = datum(sheet, at_step(event.formula.target, 0), event.value)
    is_identity = isinstance(event.value, Matrix) and event.value == sheet.problem.identity
    return equation(chain.first, Symbol("I")) if is_identity else chain


def gradient_size(sheet: Sheet, k: int | None = None) -> Term:
    name = "abs" if sheet.problem.size == 1 else "norminf" if sheet.problem.norm == "inf" else "norm"
    return Function(name, (quantity("g", k),))


def quadratic_definition(sheet: Sheet, name: str) -> TypesetChain:
    """f or its gradient, in terms of A and b."""
    named, frame = sheet.working.named, sheet.working.frame(sheet.run.scope(0))
    return equation(named(Call(Symbol(name), (X,))), named(frame.quadratic(name, X)))


def quadratic_data(sheet: Sheet) -> list[TypesetChain]:
    """The value of each name in the definition of f."""
    frame = sheet.working.frame(sheet.run.scope(0))
    names = dict.fromkeys(name for name in symbols(frame.quadratic("f", X)) if name != X)
    return [datum(sheet, name, frame.value(name)) for name in names]


def _write_quadratic(sheet: Sheet) -> None:
    data = quadratic_data(sheet)
    sheet.say(quadratic_definition(sheet, "f"), ", where")
    sheet.show(data, ",")
    _write_start(sheet)
    gradient, hessian = quadratic_definition(sheet, "nabla f"), sheet.working.named(Symbol("A"))
    sheet.say("The gradient is ", gradient, ", and the Hessian is ", hessian, ".")
    if any(node in ELLIPSES for chain in data for link in chain.links for node in walk(link.side)):
        sheet.say(f"There are {sheet.problem.size:,} variables, so large arrays are shown in part.")


def _head(sheet: Sheet, formula: Smooth, name: str) -> Call:
    named = sheet.working.named
    return Call(named.function(name), formula.variables if sheet.problem.size <= LARGEST_OPERAND else (named(X),))


def _write_derivatives(sheet: Sheet, formula: Smooth) -> None:
    objective, size = sheet.problem.objective, sheet.problem.size
    if has(sheet.problem.method, Feature.LEAST_SQUARES) and (residuals := residuals_of(objective)):
        _write_residuals(sheet, formula, residuals)
        if not needs_gradients(sheet.run):
            return
    if size <= _MOST_DERIVATIVES:
        sheet.say("The derivative is" if size == 1 else "The gradient is")
        sheet.show(_derivative(sheet, formula, "nabla f"))
    if isinstance(objective, Quadratic):
        sheet.say("The function is quadratic, with the constant Hessian")
        sheet.show([datum(sheet, Symbol("A"), objective.A)])
    elif _uses_hessian(sheet) and size <= LARGEST_OPERAND:
        sheet.say("The second derivative is" if size == 1 else "The Hessian is")
        sheet.show(_derivative(sheet, formula, "nabla^2 f"))


def residual_arrays(residuals: Residuals) -> dict[str, Array]:
    """The residuals and their Jacobian by name, unless there are too many to write out."""
    if len(residuals.parts) > _MOST_DERIVATIVES:
        return {}
    return {
        "r": Array(tuple((tidied(part.term),) for part in residuals.parts)),
        "J": Array(tuple(children(part.gradient_term) for part in residuals.parts)),
    }


def _write_residuals(sheet: Sheet, formula: Smooth, residuals: Residuals) -> None:
    """Each as one array, if there is room."""
    for name, array in residual_arrays(residuals).items():
        head = Call(sheet.working.named.symbol(Symbol(name)), _head(sheet, formula, "f").arguments)
        if fits(head, array, sheet.page):
            sheet.say("The residuals are" if name == "r" else "Their Jacobian is")
            sheet.show([equation(head, array)])


def _uses_hessian(sheet: Sheet) -> bool:
    return sheet.run.calls["hessian"] > 0


def _derivative(sheet: Sheet, formula: Smooth, name: str) -> list[TypesetChain]:
    """As one array, or else entry by entry."""
    head, term = _head(sheet, formula, name), in_coordinates(formula, name)
    if not isinstance(term, Array) or fits(head, term, sheet.page):
        return [equation(head, term)]
    return list(_entries(sheet.working.named.function("f"), formula, term))


def _entries(f: Symbol, formula: Smooth, array: Array) -> Iterator[TypesetChain]:
    partial, two = Symbol("partial"), integer(2)
    by = [replace(variable, name=f"partial {variable.name}") for variable in formula.variables]
    if len(array.rows[0]) == 1:
        for variable, (entry,) in zip(by, array.rows, strict=True):
            yield equation(Quotient(Product((partial, f)), variable), entry)
        return
    for i, j in combinations_with_replacement(range(len(by)), 2):
        bottom = Power(by[i], two) if i == j else Product((by[i], by[j]))
        yield equation(Quotient(Product((Power(partial, two), f)), bottom), array.rows[i][j])
