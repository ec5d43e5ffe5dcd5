"""The cases of a worked KKT solution."""

from collections.abc import Iterator
from dataclasses import replace

from exactopt.arithmetic.operations import is_exact
from exactopt.arithmetic.scalars import Scalar, has_parameters
from exactopt.render.paper.blocks import Block, Display, Heading, Link, Span, TypesetChain, equation, paragraph
from exactopt.render.runs.conditions import listed
from exactopt.render.studies.analysis_words import ZERO, F, balanced, family_blocks
from exactopt.render.studies.numbers import stated
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import Candidate, KktCase, Working
from exactopt.terms.tree import Call, Negation, Power, Product, Quotient, Relation, Symbol, Term, symbols
from exactopt.terms.values import value_term

_MOST_ARGUMENTS = 4


def case_blocks(analysis: Analysis, working: Working, digits: int) -> Iterator[Block]:
    inequalities = [index for index, relation in enumerate(analysis.constraints) if relation.operator != "=="]
    yield Heading("The cases" if inequalities else "Solving the equations")
    if inequalities:
        yield paragraph(_plan(analysis, working, len(inequalities)))
    for number, case in enumerate(working.cases, start=1):
        if inequalities:
            yield Heading(f"Case {number}: {_title(case, len(inequalities))}", 2)
            signs = [Relation(">" if i in case.binding else "==", working.multipliers[i], ZERO) for i in inequalities]
        supposed: list[Span] = ["Suppose that ", *listed(signs), ". "] if inequalities else []
        if stuck := _stuck_derivative(analysis, working, case):
            yield paragraph(*supposed, "Then ", stuck, ", which is not zero, so there is no KKT point here.")
            continue
        if inequalities and (equations := [term for term in case.equations if term != ZERO]):
            yield paragraph(*supposed, "The equations become")
            yield Display(tuple(equation(term, ZERO) for term in equations), ".")
        elif inequalities:
            yield paragraph(*supposed, "Then every equation holds.")
        yield from _substitution(analysis, working, case)
        yield from _solutions(analysis, working, case, digits)


def partial(working: Working, variable: Symbol) -> Term:
    return Quotient(Product((Symbol("partial"), working.name)), replace(variable, name=f"partial {variable.name}"))


def _stuck_derivative(analysis: Analysis, working: Working, case: KktCase) -> TypesetChain | None:
    """One that has no unknown left in it. As an equation it would read 1 = 0."""
    unknowns = {*analysis.objective.variables, *working.multipliers}
    for variable, term in zip(analysis.objective.variables, case.equations, strict=False):
        if term != ZERO and unknowns.isdisjoint(symbols(term)):
            return equation(partial(working, variable), term)
    return None


def _plan(analysis: Analysis, working: Working, inequalities: int) -> str:
    text = "The multiplier of an inequality is either zero, or positive, in which case the constraint is active."
    if inequalities > (size := len(analysis.objective.variables)):
        text += f" No more than {size} of them need to be positive at once, since that is the number of variables."
    text += f" This gives {working.case_count:,} cases."
    if len(working.cases) < working.case_count:
        left_out = "give no KKT point" if analysis.findings.complete else "gave no KKT point or were not reached"
        text += f" Those that are left out below {left_out}."
    return text


def _title(case: KktCase, inequalities: int) -> str:
    if not case.binding:
        return "the inequality does not bind" if inequalities == 1 else "no inequality binds"
    if inequalities == 1:
        return "the inequality binds"
    numbers = "".join(map(str, listed([str(index + 1) for index in case.binding])))
    return f"constraints {numbers} bind" if len(case.binding) > 1 else f"constraint {numbers} binds"


def _substitution(analysis: Analysis, working: Working, case: KktCase) -> Iterator[Block]:
    """Nothing, if the solution can be read off."""
    unknowns = {*analysis.objective.variables, *working.multipliers}
    if not case.left and all(unknowns.isdisjoint(symbols(value)) for _, value in case.steps):
        return
    if case.steps:
        yield paragraph("Solving for one unknown at a time, and substituting it in the other equations, gives")
        yield Display(tuple(equation(name, value) for name, value in case.steps), ".", side_by_side=True)
    if impossible := [term for term in case.left if unknowns.isdisjoint(symbols(term))]:
        yield paragraph("One of the expressions that must be zero is then ", impossible[0], ".")
    elif (case.steps and case.left) or any(
        isinstance(term, Product | Negation | Power) for term in set(case.left) - set(case.equations)
    ):
        yield paragraph("This leaves" if case.steps else "In factors, the equations are")
        yield Display(tuple(equation(term, ZERO) for term in case.left), ".")


def _solutions(analysis: Analysis, working: Working, case: KktCase, digits: int) -> Iterator[Block]:
    count, has_sets = len(case.candidates), bool(case.families or case.refused or case.covered)
    if not case.solved:
        yield paragraph("Not all solutions could be found, so this case may have others.")
    elif not count and not has_sets:
        yield paragraph("No real numbers meet all of these, so there is no KKT point here.")
    for number, candidate in enumerate(case.candidates):
        is_only = count == 1 and case.solved and not has_sets and not any(p.periods for p in analysis.findings.points)
        opening = "The only solution is" if is_only else "Another solution is" if number else "One solution is"
        yield from _candidate(analysis, working, case, candidate, opening, digits)
    for family in case.families:
        yield paragraph(f"There are KKT points{'' if family.inhabited else ', or may be,'} among the solutions of")
        yield from family_blocks(family, digits, with_kind=False)
    for family in case.refused:
        equations = listed(list(map(balanced, family.equations)))
        which = ["The solutions with ", *equations] if equations else ["Its solutions"]
        yield paragraph(*which, " are rejected: each breaks an inequality, or lacks a positive multiplier.")
    if case.covered:
        yield paragraph(
            "Where the active gradients are dependent, other multipliers serve too, with one more of them zero."
        )


def _candidate(
    analysis: Analysis, working: Working, case: KktCase, candidate: Candidate, opening: str, digits: int
) -> Iterator[Block]:
    active = (i for i, relation in enumerate(analysis.constraints) if relation.operator == "==" or i in case.binding)
    values = [*zip(analysis.objective.variables, candidate.x, strict=True)]
    values += [(working.multipliers[index], candidate.multipliers[index]) for index in active]
    yield paragraph(opening)
    yield Display(tuple(stated(name, [[value]], digits, brief=True) for name, value in values), ".", side_by_side=True)
    if candidate.fault is not None:
        yield paragraph(*_rejection(working, *candidate.fault, digits))
        return
    verdict: list[Span] = ["This is a KKT point"]
    verdict += [" if ", *listed(candidate.provided)] if candidate.provided else []
    yield paragraph(*verdict, ", with ", value_at(candidate.x, candidate.f, digits), ".")


def value_at(x: tuple[Scalar, ...], f: Scalar, digits: int, *, brief: bool = True) -> TypesetChain:
    """f(3, 2) = 21, or f ≈ 1.7 where the coordinates are long or rounded."""
    is_short = len(x) <= _MOST_ARGUMENTS and all(is_exact(value) and not has_parameters(value) for value in x)
    return stated(Call(F, tuple(map(value_term, x))) if is_short else F, [[f]], digits, brief=brief)


def _rejection(working: Working, name: Term, value: Scalar, digits: int) -> list[Span]:
    shown = stated(name, [[value]], digits, brief=True)
    if not (isinstance(name, Symbol) and name in working.multipliers):
        term, sign, size = (name.operand, "<", -value) if isinstance(name, Negation) else (name, ">", value)
        links = stated(term, [[size]], digits, brief=True).links
        return ["It is rejected as infeasible, since ", TypesetChain(term, (*links, Link(sign, ZERO))), "."]
    if value == 0:
        return ["It does not belong to this case, since ", shown, "."]
    return ["It is rejected, since ", TypesetChain(name, (*shown.links, Link("<", ZERO))), "."]
