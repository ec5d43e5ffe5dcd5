"""How an example uses each family of names, such as p₀, p₁, …"""

from collections import Counter, defaultdict
from dataclasses import field

from exactopt.arithmetic.operations import shape
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import Family, family_of, name_of
from exactopt.records import record
from exactopt.terms.tree import MINUS_ONE, Call, Negation, Power, Product, Sum, Symbol, Term, as_integer, walk

_SHOWING_STEPS = (Call, Product, Negation, Sum)


@record(frozen=False)
class Usage:
    shapes: Counter[tuple[int, int]] = field(default_factory=Counter)
    indices: list[tuple[int, int | None]] = field(default_factory=list)  # each with the latest iterate's index
    is_step: bool = False
    is_counter: bool = False
    is_direction: bool = False
    is_subtracted: bool = False
    is_solved_with: bool = False

    @property
    def valued(self) -> int:
        return self.shapes.total()


def usages_in(survey: Survey) -> dict[Family, Usage]:
    usages = defaultdict[Family, Usage](Usage)
    latest: int | None = None
    forms = (each.matrices(each.bodies[0]) for each in survey.definitions if each.is_form and each.may_be_objective)
    parts = set(letters.FORM_NAMES).union(*forms)
    for chain in survey.chains:
        for node in (node for side in chain.sides if side.term is not None for node in walk(side.term)):
            if (symbol := name_of(node)) and symbol not in parts and family_of(symbol) not in usages:
                usages[family_of(symbol)] = Usage()
            if symbol and isinstance(symbol.index, Symbol):
                usages[family_of(symbol.index)].is_counter = True
            if type(node) in _SHOWING_STEPS:
                _note_steps(node, usages)
        if isinstance(chain.head, Symbol) and cues.STEP_SIZE.search(chain.before):
            usages[family_of(chain.head)].is_step = True
        for side in chain.sides if chain.gives_value else ():
            term = side.term
            name = term.base if isinstance(term, Power) and term.exponent == MINUS_ONE else term
            if not isinstance(name, Symbol) or name in parts:
                continue
            usage, index = usages[family_of(name)], as_integer(name.index)
            if name.entry is None:
                usage.shapes[shape(chain.stated)] += 1
            if index is not None:
                usage.indices.append((index, latest))
                latest = index if name.name in survey.iterate_letters and not name.label else latest
    return dict(usages)


def _note_steps(node: Term, usages: defaultdict[Family, Usage]) -> None:
    """In x + λd, and in φ(λ), λ is a step. In x − λd, d points uphill, and in r − βp, β has the other sign.

    In H⁻¹g, H is no inverse.
    """
    if isinstance(node, Call) and isinstance(argument := node.arguments[0], Symbol) and argument.name in letters.STEPS:
        usages[family_of(argument)].is_step = True
    first = node.factors[0] if isinstance(node, Product) else None
    if isinstance(first, Power) and first.exponent == MINUS_ONE and (name := name_of(first.base)):
        usages[family_of(name)].is_solved_with = True
    if (
        isinstance(node, Negation)
        and isinstance(node.operand, Product)
        and (weight := name_of(node.operand.factors[0]))
    ):
        usages[family_of(weight)].is_subtracted |= weight.name == "beta"
    if not (isinstance(node, Sum) and len(node.terms) == 2 and isinstance(point := node.terms[0], Symbol)):
        return
    second = node.terms[1].operand if isinstance(node.terms[1], Negation) else node.terms[1]
    if point.name not in "xX":
        return
    step, *rest = second.factors if isinstance(second, Product) else (None, second)
    if isinstance(step, Symbol):
        # H₀ in x − H₀g is no step.
        usages[family_of(step)].is_step |= step.name.islower()
    if isinstance(direction := rest[-1], Symbol) and isinstance(step, Symbol | None):
        usage = usages[family_of(direction)]
        usage.is_direction |= step is not None
        usage.is_subtracted |= second is not node.terms[1]
