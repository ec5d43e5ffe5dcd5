"""The result, and the checks that theory promises, worked in numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import determinant, is_positive_definite
from exactopt.errors import Unsettled
from exactopt.methods.directions.updates import UPDATES
from exactopt.methods.events import Comparison, Let
from exactopt.methods.formulas import Condition
from exactopt.methods.registry import Feature, has
from exactopt.methods.stopping import ZERO_GRADIENT
from exactopt.problems.objectives import Quadratic
from exactopt.render.derivation.calculations.naming import at_step, quantity
from exactopt.render.derivation.calculations.working import chain_of
from exactopt.render.derivation.sections.comparisons import inequality
from exactopt.render.derivation.sections.opening import gradient_size
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import ROLES
from exactopt.render.maths.numbers import Written, is_known, is_symbolic
from exactopt.render.paper.blocks import Heading, Link, TypesetChain
from exactopt.render.runs.conditions import listed
from exactopt.render.terminal import counted
from exactopt.terms.evaluation import relation_holds
from exactopt.terms.tree import Call, Symbol, symbols

_MOST_CHECKED_STEPS = 3
_SECANT = {"direct": "B[k+1]*s[k] == y[k]", "inverse": "H[k+1]*y[k] == s[k]"}
_RECOVERED = {"direct": "B[k] == A", "inverse": "H[k]*A == I"}


def write_result(sheet: Sheet) -> None:
    run, working = sheet.run, sheet.working
    sheet.add(Heading("Result"))
    if run.branch:
        sheet.say(
            f"The method stops after {counted(run.steps, 'step')}: what follows depends on whether ", run.branch, "."
        )
    else:
        sheet.say(*sheet.sentence(_ending(sheet)))
    last, frame = run.steps, working.frame(run.scope(run.steps))
    x, f = quantity("x", last), quantity("f", last)
    chains = [working.stated(x, frame.value(x), sheet.iterate_style(last))]
    if (value := frame.value(f)) is not None:
        chains.append(
            chain_of(working.sides(frame, None, f, value)) if sheet.detail == "full" else working.stated(f, value)
        )
    if sheet.problem.tol is not None and (value := frame.value(size := gradient_size(sheet, last))) is not None:
        chains.append(working.stated(size, value, replace(sheet.style, longest=0)))
    if chains := [chain for chain in chains if chain.links]:
        sheet.say("It ends at")
        sheet.show(chains)
    if run.assumptions:
        sheet.say("This assumes that ", *listed(list(run.assumptions)), ".")
    if run.stop == ZERO_GRADIENT:
        sheet.say(_kind_of_point(sheet))
    if not run.settled:
        sheet.say("The path depends on rounding: a run to more digits goes another way, so some values are left out.")


def _ending(sheet: Sheet) -> str:
    run = sheet.run
    steps = counted(run.steps, "step")
    if run.stop.startswith("breakdown: "):
        when = f"after {steps}" if run.steps else "at once"
        return f"The method breaks down {when}: {run.stop.removeprefix('breakdown: ')}."
    if run.stop.startswith(ZERO_GRADIENT):
        return f"The {run.stop} {f'after {steps}' if run.steps else 'at the start'}, so the method stops."
    if run.stop.startswith("tolerance"):
        return f"The tolerance is met {f'after {steps}' if run.steps else 'at the start'}."
    return f"The method stops at its limit of {steps}{', short of the tolerance' if run.failed else ''}."


def _kind_of_point(sheet: Sheet) -> str:
    objective = sheet.problem.objective
    last = sheet.run.steps
    hessian = sheet.working.frame(sheet.run.scope(last)).value(Call(Symbol("nabla^2 f"), (quantity("x", last),)))
    try:
        is_definite = hessian is not None and is_positive_definite(hessian)
    except Unsettled as doubt:
        return f"This is a stationary point. As to its kind, {doubt}."
    if not is_definite:
        return "This is a stationary point, but the Hessian there is not positive definite: it need not be a minimiser."
    if _may_vanish(sheet, hessian):
        return "The Hessian there is positive definite unless it is singular, as it may be for some parameters."
    kind = "the global minimiser" if isinstance(objective, Quadratic) else "a strict local minimiser"
    return f"The Hessian there is positive definite, so this is {kind}."


def _promises(sheet: Sheet, worked: Sequence[int]) -> Iterator[tuple[str, list[tuple[str, int]]]]:
    """A sentence, and the relations that it speaks of, each with its k."""
    run, problem = sheet.run, sheet.problem
    steps = [k for k in worked if k < run.steps][:_MOST_CHECKED_STEPS]
    updated = [k for k in steps if any(isinstance(e, Let) and e.formula in UPDATES.values() for e in run.events(k))]
    yield "The updated matrix meets the secant condition:", [(_SECANT[problem["form"]], k) for k in updated]
    if has(problem.method, Feature.LINE_SEARCH) and problem.line_search == "exact" and problem.size > 1:
        orthogonal = [("g[k+1]'*p[k] == 0", k) for k in steps]
        yield "An exact search leaves the new gradient orthogonal to the direction:", orthogonal
        if isinstance(problem.objective, Quadratic) and has(problem.method, Feature.CONJUGATE):
            pairs = [(f"p[{i}]'*A*p[{j}] == 0", j) for i, j in combinations(steps, 2)]
            yield "The directions are conjugate:", pairs
    if isinstance(problem.objective, Quadratic) and updated:
        yield f"The last matrix is {ROLES[problem['form']]}:", [(_RECOVERED[problem["form"]], run.steps)]
    yield "A step that the radius cuts short ends on the boundary:", [("norm(p[k]) == radius[k]", k) for k in steps]
    on_second_leg = [k for k in steps if run.value("t", k) is not None]
    yield "The dogleg's second leg leads away from the centre:", [("gamma[k] < 0", k) for k in on_second_leg]
    if run.steps and run.stop.startswith(ZERO_GRADIENT):
        yield "The gradient vanishes at the last iterate:", [("∇f(x[k]) == 0", run.steps)]
    if run.steps:
        yield "The objective has fallen:", [(f"f(x[{run.steps}]) < f(x[0])", 0)]


def write_checks(sheet: Sheet, worked: Sequence[int]) -> None:
    """Theory's promises have conditions, so each is tested, and stated only where it holds."""
    if sheet.detail == "table":
        return
    checks = [
        (sentence, chains)
        for sentence, relations in _promises(sheet, worked)
        if (chains := [chain for text, k in relations if (chain := _checked(sheet, Condition(text, sentence), k))])
    ]
    if checks:
        sheet.add(Heading("Checks"))
    for sentence, chains in checks:
        sheet.say(sentence)
        sheet.show(chains)
        sheet.end_paragraph()


def _checked(sheet: Sheet, condition: Condition, k: int) -> TypesetChain | None:
    working, relation = sheet.working, condition.relation
    frame = working.frame(sheet.run.scope(sheet.run.steps))
    left, right = at_step(relation.left, k), at_step(relation.right, k)
    values = frame.value(left), frame.value(right)
    if any(value is None or not is_known(value) for value in values) or not _is_sure(sheet, relation.operator, *values):
        return None
    if relation.operator == "==":
        named = [Written(working.named(right), True)] if symbols(right) or isinstance(values[0], Matrix) else []
        return chain_of([*working.sides(frame, None, left, values[0], by_parts=False), *named])
    if not (found := inequality(Comparison(condition, *values, True), sheet.style)):
        return None
    first, sign, second = found
    links = [Link("==" if first.exact else "≈", first.term), Link(sign, second.term)]
    links += [Link("==" if second.exact else "≈", working.named(right))] if symbols(right) else []
    return TypesetChain(working.named(left), tuple(links))


def _is_sure(sheet: Sheet, operator: str, left: Value, right: Value) -> bool:
    """Whether the relation holds for all values of the parameters that the run allows."""
    try:
        return relation_holds(operator, left, right) and (operator == "==" or not _may_vanish(sheet, left - right))
    except Unsettled:
        return False


def _may_vanish(sheet: Sheet, value: Value) -> bool:
    if not is_symbolic(value):
        return False
    from exactopt.methods.parametric import assumptions_for

    return not sheet.run.assumptions.keys() >= set(assumptions_for(determinant(value)))
