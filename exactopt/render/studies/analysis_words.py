"""What the papers of an analysis say of a point or a set, with constraints or without."""

import re
from collections.abc import Iterator, Sequence

from exactopt.arithmetic.scalars import Scalar
from exactopt.render.paper.blocks import Block, Display, Span, TypesetChain, equation, paragraph
from exactopt.render.runs.conditions import listed, parameters_sentence
from exactopt.render.studies.numbers import stated
from exactopt.studies.analysis import Analysis
from exactopt.studies.findings import MAXIMUM, MINIMUM, SADDLE, UNDECIDED, Family, Point
from exactopt.terms.tree import Array, Negation, Sum, Symbol, Term, integer, symbols
from exactopt.terms.values import value_term

SHOWN_DIGITS = 10
F, ZERO = Symbol("f"), integer(0)
_KINDS = {MINIMUM: "minimum", MAXIMUM: "maximum", SADDLE: "saddle point"}


def kind_words(kind: str, *, is_global: bool = False) -> str:
    if kind == UNDECIDED:
        return "of undecided kind"
    return f"a {'' if kind == SADDLE else 'global ' if is_global else 'local '}{_KINDS[kind]}"


def in_words(text: str) -> list[Span]:
    """Our own sentence, with the objective's name set as mathematics."""
    return [F if piece == "f" else piece for piece in re.split(r"(?<![∇\w])(f)\b", text)]


def in_brackets(terms: Sequence[Term]) -> Term:
    return Array((tuple(terms),), inline=True) if len(terms) > 1 else terms[0]


def coordinates(values: Sequence[Scalar]) -> Term:
    return in_brackets([value_term(value, SHOWN_DIGITS) for value in values])


def premises(analysis: Analysis) -> Iterator[Block]:
    if analysis.parameters:
        assumed = analysis.findings.assumptions
        more = [" What follows assumes that ", *listed(assumed), "."] if assumed else []
        yield paragraph(*parameters_sentence(analysis.parameters), *more)


def point_remarks(point: Point) -> Iterator[Block]:
    spans = in_words(f"Here {point.reason}")
    spans += [": it is a local minimum if ", *listed(point.minimum_if), "."] if point.minimum_if else ["."]
    if point.provided:
        spans += [" The point exists if ", *listed(point.provided), "."]
    if point.periods:
        periods = sorted(point.periods, key=lambda period: [step == 0 for step in period])
        spans += [f" The point repeats at all whole multiples of the period{'s' * (len(periods) > 1)} "]
        spans += listed([coordinates(period) for period in periods])
        spans.append(", and is of the same kind there." if point.repeats_alike else ", where its kind may differ.")
    yield paragraph(*spans)
    if point.polynomials:
        yield paragraph("Each coordinate that has no exact value above is the root, nearest to its decimal, of")
        yield Display(tuple(equation(ZERO, polynomial) for polynomial in point.polynomials))


def balanced(term: Term) -> TypesetChain:
    """x² + y² = 1 for x² + y² − 1 = 0."""
    parts = term.terms if isinstance(term, Sum) else (term,)
    left = [part for part in parts if not isinstance(part, Negation)]
    right = [part.operand for part in parts if isinstance(part, Negation)]
    first, second = (Sum(tuple(side)) if len(side) > 1 else side[0] if side else ZERO for side in (left, right))
    return equation(first, second) if symbols(first) else equation(second, first)


def family_blocks(family: Family, digits: int, *, with_kind: bool = True) -> Iterator[Block]:
    """Its equations, after a sentence that has introduced them."""
    yield Display(tuple(map(balanced, family.equations)) or (equation(ZERO, ZERO),))
    spans: list[Span] = []
    if family.turns:
        spans += [
            "Here ",
            *listed(family.turns),
            " is any whole number. " if len(family.turns) == 1 else " are any whole numbers. ",
        ]
    if family.conditions:
        spans += ["They must also have ", *listed(family.conditions), ". "]
    if family.f is not None:
        spans += ["There ", stated(F, [[family.f]], digits), ". "]
    if with_kind and family.kind == UNDECIDED:
        spans.append("Their kind is not decided.")
    elif with_kind:
        spans.append(f"Each is {kind_words(family.kind, is_global=family.is_global)}.")
    if spans:
        yield paragraph(*spans)
