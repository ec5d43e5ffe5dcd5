"""A test of a method, worked in numbers."""

from dataclasses import replace

from flint import fmpq

from exactopt.arithmetic.matrices import Value
from exactopt.methods.events import Comparison
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.render.derivation.calculations.naming import at_step
from exactopt.render.derivation.calculations.results import in_decimals
from exactopt.render.derivation.sheet import Sheet
from exactopt.render.derivation.wording import uncapitalised
from exactopt.render.maths.boxes import width
from exactopt.render.maths.layout import layout
from exactopt.render.maths.numbers import Style, Written, is_known, is_symbolic, written
from exactopt.render.paper.blocks import Link, TypesetChain
from exactopt.terms.evaluation import evaluate, relation_holds
from exactopt.terms.tree import OPPOSITES, Call, Sum, Symbol, Term, rewrite, symbols, walk

_MOST_DIGITS = 20
_PLAIN_FRACTION = 3
# A long name is left out of a sentence only right after its own working.
_WIDEST_REPEATED, _WIDEST_NAME = 7.0, 14.0


def inequality(test: Comparison, style: Style) -> tuple[Written, str, Written] | None:
    """The two values and the sign that truly stands between them, in enough digits to show it."""
    if test.left is None or not (is_known(test.left) and is_known(test.right)):
        return None
    sign = test.condition.relation.operator
    sign = sign if test.holds else OPPOSITES[sign]
    if is_symbolic(test.left) or is_symbolic(test.right):
        return written(test.left, style), sign, written(test.right, style)
    are_equal = relation_holds("==", test.left, test.right)
    for digits in range(style.digits, _MOST_DIGITS + 1):
        left, right = (_comparable(side, replace(style, digits=digits)) for side in (test.left, test.right))
        printed = evaluate(left.term), evaluate(right.term)
        if relation_holds(sign, *printed) and (are_equal or printed[0] != printed[1]):
            return left, "≈" if sign == "==" and not (left.exact and right.exact) else sign, right
    return None


def _comparable(value: Value, style: Style) -> Written:
    """Long fractions and radicals cannot be compared by eye."""
    return written(value, replace(style, longest=_PLAIN_FRACTION) if isinstance(value, fmpq) else in_decimals(style))


def write_comparison(sheet: Sheet, frame: Frame, test: Comparison, *, is_stated: bool) -> None:
    """`is_stated` if the sentence before has named the test."""
    condition, working = test.condition, sheet.working
    left, right = (
        _with_steps_added(sheet, frame, side) for side in (condition.relation.left, condition.relation.right)
    )
    outcome = condition.holds if test.holds else condition.fails
    outcome = outcome or f"The test of {condition.about} {'is passed' if test.holds else 'fails'}."
    if test.left is None:
        sheet.say(*sheet.sentence(f"The trial point is outside the domain of f, so {uncapitalised(outcome)}"))
        return
    compound = (side for side in (left, right) if not isinstance(side, Symbol) and _has_names(side))
    chains = [chain for side in compound for chain in working.worked(frame, side)]
    # A bare value would only be repeated in the sentence that follows.
    if is_worked := sum(len(chain.links) for chain in chains) > 1:
        sheet.say("For it we need" if is_stated else f"To test {condition.about}, we need")
        sheet.show(chains)
    if not (found := inequality(test, sheet.style)):
        sheet.say(*sheet.sentence(outcome))
        return
    first, sign, second = found
    links, widest = [Link(sign, second.term)], _WIDEST_REPEATED if is_worked else _WIDEST_NAME
    if name := _name(sheet, frame, right, widest):
        links.append(Link("==" if name.exact and second.exact else "≈", name.term))
    if name := _name(sheet, frame, left, widest):
        links.insert(0, Link("==" if name.exact and first.exact else "≈", first.term))
    sheet.say(
        "Since ",
        TypesetChain(name.term if name else first.term, tuple(links)),
        ", ",
        *sheet.sentence(uncapitalised(outcome)),
    )


def _with_steps_added(sheet: Sheet, frame: Frame, side: Term) -> Term:
    """The side at this step, with φ(0.09) for φ(α + h)."""

    def rule(node: Term) -> Term | None:
        match node:
            case Call(Symbol("phi") as phi, (Sum() as step,)) if (value := frame.value(step)) is not None:
                number = written(value, sheet.style)
                return Call(phi, (number.term,)) if number.exact else None
        return None

    return rewrite(at_step(side, frame.scope.k), rule)


def _has_names(term: Term) -> bool:
    return bool(symbols(term)) or any(isinstance(node, Call) for node in walk(term))


def _name(sheet: Sheet, frame: Frame, side: Term, widest: float) -> Written | None:
    """What to call a side within a sentence, if anything is short enough."""
    label = sheet.working.label(frame, side)
    name = sheet.working.named(label.term)
    return label._replace(term=name) if label.exact and _has_names(name) and width(layout(name)) <= widest else None
