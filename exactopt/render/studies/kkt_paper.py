"""An analysis with constraints, as a worked solution and as its result alone."""

from collections.abc import Iterator

from exactopt.arithmetic.operations import rows
from exactopt.render.paper.blocks import Block, Display, Heading, Link, Paper, Span, TypesetChain, equation, paragraph
from exactopt.render.runs.conditions import listed
from exactopt.render.studies.analysis_words import (
    SHOWN_DIGITS,
    ZERO,
    F,
    balanced,
    family_blocks,
    in_words,
    kind_words,
    point_remarks,
    premises,
)
from exactopt.render.studies.kkt_cases import case_blocks, partial, value_at
from exactopt.render.studies.numbers import stated
from exactopt.render.terminal import counted
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import LARGEST_SHOWN, Constrained, Ground, Point, Working
from exactopt.terms.tree import Array, Call, Negation, Product, Symbol, Term, Transpose

_TITLE = "Minimising subject to constraints"
_GROUNDS = {
    Ground.CONVEX: "The problem is convex, so every KKT point is a global minimum.",
    Ground.COMPACT: "The feasible set is closed and bounded, so f has a least value on it (Weierstrass). "
    "That is the least of the values above.",
    Ground.DECIDED: "Exact real algebra, which is not written out, shows that f goes no lower on the feasible set.",
}


def kkt_paper(analysis: Analysis, working: Working) -> Paper:
    digits = min(analysis.digits, SHOWN_DIGITS)
    blocks = [Heading("Problem"), *_problem(analysis, working), *_conditions(analysis, working)]
    blocks += case_blocks(analysis, working, digits)
    return Paper(_TITLE, (*blocks, *_results(analysis, working, digits, is_worked=True)))


def kkt_summary(analysis: Analysis, working: Working) -> Paper:
    digits = min(analysis.digits, SHOWN_DIGITS)
    blocks = [*_problem(analysis, working), paragraph("The Lagrangian is"), Display((_lagrangian(analysis, working),))]
    return Paper(_TITLE, (*blocks, *_results(analysis, working, digits, is_worked=False)))


def _problem(analysis: Analysis, working: Working) -> Iterator[Block]:
    yield paragraph("Minimise")
    yield Display((equation(Call(F, analysis.objective.variables), working.objective),))
    yield paragraph("subject to")
    yield Display(
        tuple(TypesetChain(each.left, (Link(each.operator, each.right),)) for each in analysis.constraints), "."
    )
    yield from premises(analysis)


def _lagrangian(analysis: Analysis, working: Working) -> TypesetChain:
    return equation(Call(working.name, analysis.objective.variables + working.multipliers), working.lagrangian)


def _conditions(analysis: Analysis, working: Working) -> Iterator[Block]:
    triples = list(zip(analysis.constraints, working.multipliers, working.functions, strict=True))
    inequalities = [(multiplier, term) for relation, multiplier, term in triples if relation.operator != "=="]
    yield Heading("The KKT conditions" if inequalities else "The Lagrange conditions")
    opening = "Write each inequality as an expression that is at most zero. " * bool(inequalities)
    yield paragraph(f"{opening}With one multiplier for each constraint, the Lagrangian is")
    yield Display((_lagrangian(analysis, working),), ".")
    derivatives = [*zip(analysis.objective.variables, working.partials, strict=True)]
    derivatives += [(multiplier, term) for relation, multiplier, term in triples if relation.operator == "=="]
    yield paragraph(
        "Its partial derivatives must be zero:" if not inequalities else "These partial derivatives must be zero:"
    )
    yield Display(tuple(equation(partial(working, name), term, ZERO) for name, term in derivatives), ".")
    if inequalities:
        yield paragraph(
            "Each inequality must hold, its multiplier must not be negative, and one of the two must be zero:"
        )
    for place, (multiplier, term) in enumerate(inequalities, start=1):
        signs = TypesetChain(term, (Link("<=", ZERO),)), TypesetChain(multiplier, (Link(">=", ZERO),))
        ending = "." if place == len(inequalities) else ","
        yield Display(
            (*signs, equation(Product((multiplier, term.operand if isinstance(term, Negation) else term)), ZERO)),
            ending,
            side_by_side=True,
        )


def _results(analysis: Analysis, working: Working, digits: int, *, is_worked: bool) -> Iterator[Block]:
    findings, variables = analysis.findings, analysis.objective.variables
    yield Heading("The KKT points")
    yield paragraph(*in_words(_census(analysis, working)))
    is_worked &= len(variables) <= LARGEST_SHOWN and any(_is_tested(point) for point in findings.points)
    hessian, tangents = (_spare(analysis, letters) for letters in ("HWB", "ZTV"))
    if is_worked:
        yield paragraph("For the second-order test, the Hessian of ", working.name, " in ", *listed(variables), " is")
        yield Display((equation(hessian, _bare(working.hessian)),), ".")
    for number, point in enumerate(findings.points, start=1):
        known = point.constrained
        assert known is not None
        yield Heading(f"Point {number}: {kind_words(point.kind, is_global=point.is_global)}", 2)
        yield _values(point, [*variables, *working.multipliers], [*point.x, *known.multipliers], digits)
        if is_worked and _is_tested(point):
            yield from _test(point, known, hessian, tangents, digits)
        yield from point_remarks(point)
        if not known.regular:
            yield paragraph(
                "The gradients of the active constraints are dependent, so other multipliers may serve too."
            )
    for number, family in enumerate(findings.families, start=1):
        yield Heading(f"Set {number}", 2)
        yield paragraph(f"Every real solution{'' if family.inhabited else ', if there is any,'} of")
        yield from family_blocks(family, digits)
    yield from _qualification(analysis, working, digits)
    if conclusion := _conclusion(analysis, working, digits):
        yield from (Heading("Conclusion"), paragraph(*conclusion))


def _spare(analysis: Analysis, letters: str) -> Symbol:
    taken = {symbol.name for symbol in (*analysis.objective.variables, *analysis.parameters)}
    return Symbol(next((letter for letter in letters if letter not in taken), letters))


def _bare(array: Array) -> Term:
    return array.rows[0][0] if len(array.rows) == 1 else array


def _is_tested(point: Point) -> bool:
    return point.constrained is not None and point.constrained.tangents is not None


def _values(point: Point, names: list[Symbol], values: list[object], digits: int) -> Display:
    chains = [stated(name, [[value]], digits) for name, value in zip(names, values, strict=True)]
    return Display((*chains, value_at(point.x, point.f, digits, brief=False)), ".", side_by_side=True)


def _test(point: Point, known: Constrained, hessian: Symbol, tangents: Symbol, digits: int) -> Iterator[Block]:
    there = stated(hessian, rows(point.hessian), digits, brief=True)
    if len(rows(known.reduced)) == len(point.x):
        yield from (paragraph("The test is on the whole Hessian,"), Display((there,), "."))
        return
    product = Product((Transpose(tangents), hessian, tangents))
    yield paragraph("Let the columns of ", tangents, " span the directions along the constraints that bind. Then")
    chains = (
        stated(name, rows(value), digits, brief=True)
        for name, value in ((tangents, known.tangents), (product, known.reduced))
    )
    yield Display((there, *chains), ".", side_by_side=True)


def _census(analysis: Analysis, working: Working) -> str:
    findings = analysis.findings
    if not findings.complete:
        found = f"{counted(len(findings.points), 'KKT point')} could be found" if findings.points else "None was found"
        return f"{found}. The list may be incomplete: {findings.gap}."
    where = "" if working.is_polynomial else " where f and the constraints are smooth"
    if findings.families or any(point.periods for point in findings.points):
        return f"There are no KKT points{where} but those below."
    if any(point.provided for point in findings.points):
        return f"Which of the points below are KKT points depends on the parameters. There are no others{where}."
    count = len(findings.points)
    found = f"exactly {counted(count, 'KKT point')}" if count else "no KKT point"
    return f"There {'are' if count > 1 else 'is'} {found}{where}."


def _qualification(analysis: Analysis, working: Working, digits: int) -> Iterator[Block]:
    yield Heading("Constraint qualification")
    if working.is_linear:
        yield paragraph(
            *in_words("The constraints are linear, so every local minimum at which f is smooth is a KKT point.")
        )
        return
    for point in working.irregular:
        yield paragraph("The gradients of the active constraints are dependent at the feasible point")
        yield _values(point, list(analysis.objective.variables), list(point.x), digits)
        when: list[Span] = ["That is so if ", *listed(point.provided), ". "] if point.provided else []
        kind = "and yet a global minimum" if point.is_global else "but it may be a minimum all the same"
        yield paragraph(*when, f"It is no KKT point, {kind}.")
    for family in working.irregular_sets:
        equations = listed(list(map(balanced, family.equations)))
        yield paragraph("The active gradients are dependent at any feasible point with ", *equations, ".")
        yield paragraph("A minimum there need not be a KKT point.")
    if not working.is_qualified:
        yield paragraph(
            "It is not settled where the active gradients are dependent. A minimum there need not be a KKT point."
        )
    elif not working.irregular and not working.irregular_sets:
        other = "other " * any(
            p.constrained is not None and not p.constrained.regular for p in analysis.findings.points
        )
        yield paragraph(
            f"At every {other}feasible point the active constraints are linear or have independent gradients. "
            "So every local minimum at which the functions are smooth is a KKT point."
        )


def _conclusion(analysis: Analysis, working: Working, digits: int) -> list[Span]:
    if working.is_infeasible:
        return ["No point meets all the constraints."]
    if working.has_no_minimum:
        return in_words("There is no global minimum: it would be among the points above, and f goes lower than each.")
    if working.ground is None:
        return []
    findings = analysis.findings
    values = [each.f for each in (*findings.points, *working.irregular) if each.is_global and not each.provided]
    values += [each.f for each in findings.families if each.is_global and each.inhabited and each.f is not None]
    least: list[Span] = (
        [" The least value is ", stated(Symbol("f", label="*"), [[values[0]]], digits), "."] if values else []
    )
    return [*in_words(_GROUNDS[working.ground]), *least]
