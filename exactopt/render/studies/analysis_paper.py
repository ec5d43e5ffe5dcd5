"""An analysis as a paper."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from exactopt.arithmetic.operations import entries, is_exact, rows
from exactopt.arithmetic.scalars import Scalar, sign
from exactopt.problems.objectives import QUADRATIC_GRADIENT, QUADRATIC_VALUE, Quadratic
from exactopt.render.paper.blocks import Block, Display, Heading, Paper, TypesetChain, equation, paragraph
from exactopt.render.studies.analysis_words import SHOWN_DIGITS, F, family_blocks, kind_words, point_remarks, premises
from exactopt.render.studies.numbers import stated
from exactopt.render.terminal import counted
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import LARGEST_SHOWN, Eigenvalues, Family, Point
from exactopt.terms.tree import MINUS_ONE, Array, Group, Power, Symbol, Term, integer
from exactopt.terms.typed import parse_typed

_GRADIENT, _HESSIAN = Symbol("nabla f"), Symbol("nabla^2 f")


def analysis_paper(analysis: Analysis) -> Paper:
    findings, digits = analysis.findings, min(analysis.digits, SHOWN_DIGITS)
    blocks = [*_objective(analysis, digits), *premises(analysis)]
    if findings.eigenvalues:
        blocks += _eigenvalues(findings.eigenvalues, digits)
    blocks += [Heading("Stationary points"), paragraph(_census(analysis))]
    for number, point in enumerate(findings.points, start=1):
        blocks += _point(analysis, point, f"Point {number}", digits)
    for number, family in enumerate(findings.families, start=1):
        blocks += _family(family, f"Set {number}", digits)
    return Paper("Analysis of f", tuple(blocks))


def _objective(analysis: Analysis, digits: int) -> Iterator[Block]:
    objective, findings, size = analysis.objective, analysis.findings, len(analysis.objective.variables)
    chains = [equation(F, objective.term)] if objective.term else []
    if isinstance(objective, Quadratic):
        chains += [
            equation(F, QUADRATIC_VALUE),
            equation(_GRADIENT, QUADRATIC_GRADIENT, *([_bare(findings.gradient)] if findings.gradient else [])),
            equation(_HESSIAN, Symbol("A")),
        ]
        shown = "Abc" if size <= LARGEST_SHOWN else "c"
        chains += [stated(Symbol(name), rows(getattr(objective, name)), digits) for name in shown]
    elif findings.gradient and findings.hessian:
        chains += [equation(_GRADIENT, _bare(findings.gradient)), equation(_HESSIAN, _bare(findings.hessian))]
    yield Display(tuple(chains))
    if size > LARGEST_SHOWN:
        yield paragraph(f"With {size:,} variables, vectors and matrices are not printed. The JSON holds the points.")


def _bare(array: Array) -> Term:
    return array.rows[0][0] if len(array.rows) == 1 else array


def _eigenvalues(eigenvalues: Eigenvalues, digits: int) -> Iterator[Block]:
    values, count = eigenvalues.values, len(eigenvalues.values)
    half = LARGEST_SHOWN // 4
    shown = range(count) if count <= LARGEST_SHOWN else [*range(half), *range(count - half, count)]
    yield Heading("Eigenvalues of A")
    if count > LARGEST_SHOWN:
        distinct = f", with {counted(len(list(groupby(values))), 'different value')}" * all(map(is_exact, values))
        yield paragraph(f"There are {count:,}{distinct}. These are the least and the greatest.")
    yield Display(tuple(stated(Symbol("lambda", integer(index + 1)), [[values[index]]], digits) for index in shown))
    if eigenvalues.condition is None:
        singular = any(is_exact(value) and not sign(value) for value in values)
        yield paragraph(f"A is {'singular' if singular else 'singular or nearly so'}: no condition number is given.")
        return
    yield paragraph("The condition number is")
    yield Display((stated(Symbol("kappa"), [[eigenvalues.condition]], digits),))
    if eigenvalues.rate is not None:
        yield paragraph("A step of steepest descent with exact line search multiplies the error in f by at most")
        yield Display((stated(parse_typed("((kappa - 1)/(kappa + 1))^2"), [[eigenvalues.rate]], digits),))


def _census(analysis: Analysis) -> str:
    findings = analysis.findings
    found = counted(len(findings.points), "stationary point")
    if not findings.complete:
        if findings.families:
            return f"There may be others than those below: {findings.gap}."
        some = f"{found} could be found and proved" if findings.points else "None was found"
        return f"{some}. There may be {'others' if findings.points else 'some'}: {findings.gap}."
    if findings.flat:
        directions = counted(len(findings.flat), "direction")
        return f"They are infinitely many: the point below can move freely in {directions} d."
    if findings.families:
        return f"They are the {'points and ' * bool(findings.points)}sets below, and no others."
    where = "" if analysis.objective.is_polynomial else " where it is smooth"
    if any(point.periods for point in findings.points):
        return f"f has exactly {found}{where}, each counted once with its repeats."
    if any(point.provided for point in findings.points):
        return f"Which of the points below exist depends on the parameters. f has no others{where}."
    return f"f has {f'exactly {found}' if findings.points else 'no stationary point'}{where}."


def _point(analysis: Analysis, point: Point, name: str, digits: int) -> Iterator[Block]:
    variables, chains = analysis.objective.variables, list[TypesetChain]()
    yield Heading(f"{name}: {kind_words(point.kind, is_global=analysis.objective.is_quadratic)}", 2)
    if len(variables) <= LARGEST_SHOWN:
        chains += [stated(variable, [[value]], digits) for variable, value in zip(variables, point.x, strict=True)]
        for number, direction in enumerate(analysis.findings.flat, start=1):
            chains.append(stated(Symbol("d", integer(number)), _column(entries(direction)), digits))
    chains.append(stated(F, [[point.f]], digits))
    for label, value in ((_HESSIAN, point.hessian), (Power(Group(_HESSIAN), MINUS_ONE), point.inverse)):
        if value is not None:
            chains.append(stated(label, rows(value), digits))
    yield Display(tuple(chains))
    yield from point_remarks(point)


def _column(values: Sequence[Scalar]) -> list[list[Scalar]]:
    return [[value] for value in values]


def _family(family: Family, name: str, digits: int) -> Iterator[Block]:
    yield Heading(name, 2)
    if not family.equations:
        yield paragraph("f is constant, so every point is stationary.")
        return
    yield paragraph(f"Every real solution{'' if family.inhabited else ', if there is any,'} at which f is smooth:")
    yield from family_blocks(family, digits)
