"""A formula that the text names, such as the BFGS update, against the methods' own, in the author's letters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import field
from enum import Enum, auto
from functools import cache
from itertools import islice, permutations
from typing import TypeAlias

from exactopt.algebra.context import Context, Definition, Property, Trait
from exactopt.algebra.inference import infer_shapes
from exactopt.algebra.letters import IDENTITY, differentiated, family, names, plain, powers_as_indices, step_of
from exactopt.algebra.links import iterates_in
from exactopt.algebra.outcomes import Counterexample, Mending, Outcome
from exactopt.algebra.repairs import Repair, Slip
from exactopt.algebra.shapes import COLUMN, MATRIX, SCALAR, Shape
from exactopt.algebra.trials import compare
from exactopt.methods.directions import quasi_newton
from exactopt.methods.directions.conjugate import BETA
from exactopt.methods.directions.updates import GRADIENT_CHANGE, STEP_TAKEN, UPDATES
from exactopt.methods.formulas import Formula
from exactopt.methods.line_searches.exact import EXACT_STEP
from exactopt.methods.regions import model_steps
from exactopt.records import record, replace
from exactopt.terms.tree import (
    MINUS_ONE,
    Call,
    Group,
    Negation,
    Power,
    Sum,
    Symbol,
    Term,
    calls_as_products,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from exactopt.terms.typed import parse_typed


class Name(Enum):
    DFP = quasi_newton.DFP.name
    BFGS = quasi_newton.BFGS.name
    SR1 = quasi_newton.SR1.name
    FLETCHER_REEVES = "fr"
    POLAK_RIBIERE = "pr"
    HESTENES_STIEFEL = "hs"
    DAI_YUAN = "dy"
    EXACT_STEP = "exact step"
    CAUCHY_POINT = "Cauchy point"
    SHERMAN_MORRISON = "Sherman–Morrison"


class Fit(Enum):
    STANDARD = auto()
    SLIP = auto()
    # Anything else, which is no error: a damped or scaled update, another sign convention, another method's formula.
    VARIANT = auto()


@record(slots=True)
class Match:
    """`standard` is the textbook's formula in the author's letters, and `letters` gives those by the textbook's."""

    fit: Fit
    about: str = ""
    standard: Term | None = None
    letters: Mapping[Symbol, Term] = field(default_factory=dict)
    repair: Repair | None = None
    counterexample: Counterexample | None = None


# A formula's title, and one way to write it.
_Form: TypeAlias = tuple[str, Term]
_MOST_LETTERS = 5
_MOST_ASSIGNMENTS = 8
_UPDATE_NAMES = (Name.DFP, Name.BFGS, Name.SR1)
_ROLES = {"A": MATRIX, "B": MATRIX, "H": MATRIX, "tau": SCALAR, "radius": SCALAR}
# The usual letters for the change in x, and for the change in the gradient.
_CHANGES = {"s": ("s", "Delta x", "p", "d", "delta", "sigma", "x"), "y": ("y", "Delta g", "q", "gamma", "g", "nabla f")}
_S, _Y, _CHANGE = STEP_TAKEN.target, GRADIENT_CHANGE.target, parse_typed(GRADIENT_CHANGE.right_side)


def match_formula(name: Name, head: Term, term: Term, context: Context | None = None) -> Match:
    """How `head = term` stands to the formula of that name. Of the context, only abbreviations such as ρ are used."""
    context = context or Context()
    if name == Name.SHERMAN_MORRISON:
        return _match_inverse(head, term, context)
    functions = {*context.functions, *map(_taken_at_x, walk(term))}
    term = calls_as_products(term, lambda letter: letter in functions or differentiated(letter)[1] > 0)
    term = powers_as_indices(term, iterates_in(term, names(term)))
    if (parts := _parts(term, name in _UPDATE_NAMES)) is None:
        return Match(Fit.VARIANT)
    others = (other for other in Name if other != name and _kin(other) == _kin(name))
    rivals = (candidate for other in others for candidate in _candidates(_forms(other), *parts, context))
    differing = []
    for fit, pool in ((Fit.STANDARD, _candidates(_forms(name), *parts, context)), (Fit.VARIANT, rivals)):
        for match, known in pool:
            if (outcome := compare(match.standard or term, term, known).outcome) == Outcome.AGREE:
                return replace(match, fit=fit)
            if outcome == Outcome.DIFFER and fit is Fit.STANDARD:
                differing.append((match, known))
    if name in _UPDATE_NAMES:
        # Under another letter than the matrix's own, the formula may be the correction alone.
        differing = [each for each in differing if _shares_a_letter(head, each[0])]
    slips = [slip for match, known in differing if (slip := _slip(match, term, known))]
    if not slips or any(_is_convention(name, slip, term) for slip in slips):
        return Match(Fit.VARIANT)
    return min(slips, key=lambda slip: list(Slip).index(slip.repair.slip) if slip.repair and slip.repair.slip else 0)


def _taken_at_x(node: Term) -> Symbol | None:
    """The g of g(x_k). No formula here multiplies by the iterate."""
    match node:
        case Call(function, (Symbol("x"),)):
            return function
    return None


def _shares_a_letter(head: Term, match: Match) -> bool:
    return any(own.name == other.name for own in names(head) for other in names(*match.letters.values()))


def _kin(name: Name) -> Name:
    """One name for all the formulas that do the same job."""
    return Name.BFGS if name in _UPDATE_NAMES else Name.FLETCHER_REEVES if name.value in BETA else name


def _match_inverse(head: Term, term: Term, context: Context) -> Match:
    """(A + uvᵀ)⁻¹ = … says all that is needed to check it, in any letters."""
    match = Match(Fit.STANDARD, "the Sherman–Morrison formula", head)
    if not isinstance(head, Power) or not isinstance(ungrouped(head.base), Sum):
        return Match(Fit.VARIANT)
    # The name says that the first letter is a matrix, and no number.
    context = replace(context, shapes={**dict.fromkeys(names(head)[:1], MATRIX), **context.shapes})
    if compare(head, term, context).outcome in (Outcome.AGREE, Outcome.AGREE_IF):
        return match
    return _slip(match, term, context) or Match(Fit.VARIANT)


def _slip(match: Match, term: Term, context: Context) -> Match | None:
    assert match.standard is not None
    result = compare(match.standard, term, context, mend=Mending.COPY)
    if result.outcome != Outcome.DIFFER or not result.repair:
        return None
    return replace(match, fit=Fit.SLIP, repair=result.repair, counterexample=result.counterexample)


def _is_convention(name: Name, slip: Match, term: Term) -> bool:
    """Whether the difference is one that authors choose, or the written formula is a family that holds the standard."""
    assert slip.repair is not None
    if slip.repair.slip in (Slip.FACTOR, Slip.TERM) and set(names(term)) != set(names(slip.repair.term)):
        return True
    if name in _UPDATE_NAMES:
        return False
    # Residuals or gradients, x + αp or x − αp, f with or without its ½, and the sign and index of the direction.
    conventions = (Slip.HALF, Slip.NUMBER, Slip.FACTOR) if name == Name.EXACT_STEP else ()
    opposite = compare(Negation(slip.repair.term), term).outcome in (Outcome.AGREE, Outcome.AGREE_IF)
    return opposite or slip.repair.slip in conventions


@cache
def _forms(name: Name) -> list[_Form]:
    def written(formula: Formula, *equivalents: str) -> list[_Form]:
        return [(formula.about, parse_typed(text)) for text in (formula.right_side, *equivalents)]

    if name in _UPDATE_NAMES:
        return [form for (method, _), formula in UPDATES.items() if method == name.value for form in written(formula)]
    if name == Name.EXACT_STEP:
        return written(EXACT_STEP, *EXACT_STEP.equivalents)
    if name == Name.CAUCHY_POINT:
        formulas = (model_steps.CAUCHY_POINT, model_steps.CAUCHY_SHARE, model_steps.STEEPEST_POINT)
        return [form for formula in formulas for form in written(formula)]
    forms = [form for rule, formula in BETA.items() if rule.rstrip("+") == name.value for form in written(formula)]
    change: dict[Term, Term] = {Group(_CHANGE): _Y}
    return list(dict.fromkeys([*forms, *((about, rewrite(term, change.get)) for about, term in forms)]))


def _parts(term: Term, is_update: bool) -> tuple[dict[Term, Shape], list[Term]] | None:
    """What may play a role, with its shape, and the same with repeats: letters, gradients and an update's changes."""
    found: list[Term] = []

    def collect(node: Term) -> Term | None:
        if not (isinstance(node, Symbol | Call) or (is_update and _is_one_quantity(node))):
            return None
        found.append(plain(node) if isinstance(node, Symbol) else node)
        return node

    rewrite(term, collect)
    # A slip may have spoilt the shapes, and then custom alone decides.
    shapes = next(infer_shapes([term]), None) or next(infer_shapes([*found, IDENTITY]), None)
    parts = {part: shapes[family(names(part)[0])] for part in found if part != IDENTITY} if shapes else {}
    return (parts, found) if 0 < len(parts) <= _MOST_LETTERS else None


def _is_one_quantity(node: Term) -> bool:
    """An update may have B⁻¹ for H, and (g_{k+1} − g_k) for y."""
    match node:
        case Power(Symbol(name), exponent):
            return exponent == MINUS_ONE and name.isupper()
        case Group(Sum((Symbol() | Call() as new, Negation(Symbol() | Call() as old)))):
            return names(new)[0].name == names(old)[0].name
    return False


def _candidates(
    forms: Sequence[_Form], parts: dict[Term, Shape], found: list[Term], context: Context
) -> Iterator[tuple[Match, Context]]:
    """Each form in the author's letters, with what is then known of them."""
    shapes = {names(part)[0]: shape for part, shape in parts.items()}
    symmetric = [Property(letter, Trait.SYMMETRIC) for letter, shape in shapes.items() if shape == MATRIX]
    for about, form in forms:
        roles = [role for role in dict.fromkeys(symbols(form)) if role != IDENTITY]
        choices = (dict(zip(roles, chosen, strict=True)) for chosen in permutations(parts, len(roles)))
        for letters in islice((each for each in choices if _is_plausible(each, parts)), _MOST_ASSIGNMENTS):
            spare = [part for part in parts if part not in letters.values()]
            abbreviations = [each for part in spare for each in _abbreviation(part, parts[part], letters, context)]
            unexplained = [part for part in spare if all(part != names(each.head)[0] for each in abbreviations)]
            # One stray letter may be a misprint for another of its own name. More make it another formula.
            used = {names(part)[0].name for part in letters.values()}
            if sum(map(found.count, unexplained)) <= 1 and all(names(part)[0].name in used for part in unexplained):
                standard = _in_letters(form, letters)
                known = Context((*symmetric, *abbreviations), shapes, context.functions)
                yield Match(Fit.STANDARD, about, standard, letters), known


def _in_letters(form: Term, letters: Mapping[Symbol, Term]) -> Term:
    return rewrite(form, lambda node: letters.get(node) if isinstance(node, Symbol) else None)


def _abbreviation(part: Term, shape: Shape, letters: Mapping[Symbol, Term], context: Context) -> list[Definition]:
    """The author's definition of a spare letter in terms of the others. Without one, ρ is 1/yᵀs."""
    own = {name.name for letter in letters.values() for name in names(letter)}
    for premise in reversed(context.premises):
        if isinstance(premise, Definition) and names(premise.head)[0].name == names(part)[0].name:
            return [premise] if {name.name for name in names(premise.term)} <= own else []
    if isinstance(part, Symbol) and part.name == "rho" and shape == SCALAR and _S in letters and _Y in letters:
        return [Definition(part, _in_letters(parse_typed("1/(y[k]'*s[k])"), letters))]
    return []


def _is_plausible(letters: Mapping[Symbol, Term], parts: Mapping[Term, Shape]) -> bool:
    """Shapes match, s and y are not each other's usual letters, and g_{k+1} is the step after g_k."""
    if any(parts[part] != _ROLES.get(role.name, COLUMN) for role, part in letters.items()):
        return False
    written = {role.name: names(part)[0].name for role, part in letters.items()}
    if written.get("s") in _CHANGES["y"] and written.get("y") in _CHANGES["s"]:
        return False
    new, old = (letters.get(role) for role in symbols(_CHANGE))
    return new is None or old is None or _follows(new, old)


def _follows(new: Term, old: Term) -> bool:
    if names(new)[0].name != names(old)[0].name:
        return False
    after, before = (next((step for name in names(part) if (step := step_of(name.index))), None) for part in (new, old))
    if after and before:
        return after == before.plus(1)
    return not any(name.label == "old" for name in names(new)) and not any(
        name.label in ("+", "new") for name in names(old)
    )
