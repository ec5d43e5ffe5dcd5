"""One calculation as a chain: formula = numbers substituted = result."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import pairwise

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import shape
from exactopt.methods.formulas import slot_of
from exactopt.methods.registry import METHODS
from exactopt.methods.run import Run
from exactopt.methods.scope import Scope
from exactopt.problems.objectives import Smooth
from exactopt.render.derivation.calculations.frame import Frame
from exactopt.render.derivation.calculations.naming import Naming, quantity
from exactopt.render.derivation.calculations.parts import identity_of, parts_of, regrouped
from exactopt.render.derivation.calculations.results import in_decimals, result_sides
from exactopt.render.derivation.calculations.substitution import LARGEST_OPERAND, Substitution, tidied
from exactopt.render.maths.layout import layout
from exactopt.render.maths.numbers import Style, Written, is_known, written
from exactopt.render.paper.blocks import Link, TypesetChain
from exactopt.render.paper.lines import fits
from exactopt.terms.evaluation import CONSTANTS, evaluate
from exactopt.terms.tree import Call, Symbol, Term, symbols, walk

_MOST_DIGITS = 16
# Beside rounded numbers, a fraction any longer is rounded too.
_SHORT_FRACTION = 3
_MOST_LINES = 4
_Builder = Callable[[Substitution], Term | None]


def _rounded_value(value: Value, style: Style) -> Value:
    """What a reader gets from the value's decimal."""
    return evaluate(written(value, in_decimals(style)).term)


def chain_of(sides: list[Written]) -> TypesetChain:
    """`=` stands only between two exact sides. A side that looks like the one before it is left out."""
    kept = sides[:1]
    for side in sides[1:]:
        if layout(side.term) != layout(kept[-1].term):
            kept.append(side)
        else:
            kept[-1] = side._replace(exact=side.exact and kept[-1].exact)
    return TypesetChain(
        kept[0].term, tuple(Link("==" if a.exact and b.exact else "≈", b.term) for a, b in pairwise(kept))
    )


class Working:
    """Remembers the parts that have been worked out, so that none is shown twice."""

    def __init__(self, run: Run, style: Style, page: float, *, shows_parts: bool) -> None:
        objective = run.problem.objective
        self.style, self.page, self.shows_parts = style, page, shows_parts
        self.named, self.constants = Naming(run.problem), frozenset(run.scope(0).named)
        self._kept_names = {*self.constants, *METHODS[run.problem.method].scratch}
        self.formula = objective if isinstance(objective, Smooth) else None
        if self.formula is None and objective.term is not None:
            self.formula = objective.as_formula()
        self.is_symbolic = bool(run.problem.parameters)
        self._shown: dict[Hashable, Term] = {}

    def frame(self, scope: Scope) -> Frame:
        return Frame(scope, self.formula)

    def forget(self, target: Symbol) -> None:
        """A name has a new value. A new direction also makes a new φ."""

        def is_stale(node: Term) -> bool:
            return node == target or (target.name == "p" and isinstance(node, Call) and "phi" in node.function.name)

        self._shown = {key: term for key, term in self._shown.items() if not any(map(is_stale, walk(term)))}

    def trial_names(self, term: Term) -> list[Symbol]:
        """Names such as the trial step, whose values come and go. They are always shown as numbers."""
        plain = (name for name in symbols(term) if name.index is None and name not in CONSTANTS)
        return [name for name in plain if slot_of(name)[0] not in self._kept_names and " " not in name.name]

    def stated(self, first: Term, value: Value, style: Style | None = None) -> TypesetChain:
        """name = value."""
        left = self.named(first)
        return chain_of([Written(left, True), *result_sides(value, style or self.style, self._fitting(left, 1))])

    def at_iterate(self, frame: Frame, target: Symbol, formula: Term, value: Value) -> TypesetChain:
        """r₀ = r(x₀) = the formula with the iterate's coordinates = value."""
        x, left = quantity("x", frame.scope.k), self.named(target)
        call = Call(self.named.symbol(Symbol(target.name)), (self.named(x),))
        frame, body = frame.with_point(frame.value(x), formula)
        fitting = self._fitting(left, 1)
        whole = self._side(frame, lambda numbers: numbers.whole(body, []), value, self.style, fitting)
        sides = [Written(left, True), Written(call, True), *filter(None, [whole])]
        return chain_of([*sides, *result_sides(value, self.style, fitting)])

    def parts(self, frame: Frame, term: Term) -> list[TypesetChain]:
        """The chains to show before the term's own."""
        body = regrouped(frame, frame.on_line(term) or term)
        return [chain for part in parts_of(frame, body) for chain in self.worked(frame, part)]

    def worked(self, frame: Frame, term: Term) -> list[TypesetChain]:
        """The term's chain after those of its parts, unless the reader has seen it."""
        if not self.shows_parts:
            return []
        plain = regrouped(frame, self.label(frame, term).term)
        if (key := identity_of(frame, plain)) in self._shown or (value := frame.value(term)) is None:
            return []
        self._shown[key] = plain
        own = [chain_of(self.sides(frame, None, term, value))] if max(shape(value)) <= LARGEST_OPERAND else []
        return [*self.parts(frame, term), *(chain for chain in own if chain.links)]

    def label(self, frame: Frame, term: Term, value: Value | None = None) -> Written:
        """The term with numbers for its trial names, to enough digits to give `value`."""
        if not (names := self.trial_names(term)):
            return Written(tidied(term), True)

        def build(numbers: Substitution) -> Term:
            return numbers.only(term, names)

        side = None if value is None else self._side(frame, build, value, self.style, lambda _: True)
        return side or Substitution(frame, self.style, self.constants).attempt(build) or Written(term, True)

    def sides(
        self,
        frame: Frame,
        target: Term | None,
        term: Term,
        value: Value,
        *,
        by_parts: bool = True,
        style: Style | None = None,
    ) -> list[Written]:
        """From the name to the result. The numbers are those of the term's parts, or else of its names."""
        forms, frame, body, parts = self._unfolded(frame, term)
        parts, style = parts if by_parts else [], style or self.style
        sides = [] if target is None else [Written(target, True)]
        if target is None or not self.trial_names(term):
            sides += [self.label(frame, form, value) for form in forms]
        sides = [side._replace(term=self.named(side.term)) for side in sides]
        fitting = self._fitting(sides[0].term, _MOST_LINES)
        sides[1:] = [side for side in sides[1:] if fitting(side.term)]
        result = result_sides(value, style, self._fitting(sides[0].term, 1))
        if result and not isinstance(body, Symbol):
            whole = self._side(frame, lambda numbers: numbers.whole(body, parts), value, style, fitting)
            reduced = (
                self._side(frame, lambda numbers: numbers.reduced(body), value, style, fitting)
                if self.shows_parts
                else None
            )
            # Rounded numbers do not lead to long exact ones.
            follows = whole is None or reduced is None or whole.exact or not reduced.exact
            sides += filter(None, (whole, reduced if follows else None))
        return [*sides, *result]

    def _unfolded(self, frame: Frame, term: Term) -> tuple[list[Term], Frame, Term, list[Term]]:
        """The term's forms in names; and the frame, the formula and the parts for its form in numbers."""
        forms = [term, *filter(None, [frame.on_line(term)])]
        body = regrouped(frame, forms[-1])
        if not isinstance(body, Call):
            return forms, frame, body, list(parts_of(frame, body))
        if self.formula is not None:
            if body.function.name != "f" and len(self.formula.variables) > LARGEST_OPERAND:
                return forms, frame, body, [body]
            return forms, *frame.at_point(body), []
        (point,) = body.arguments
        body = frame.quadratic(body.function.name, point)
        return [*forms, body] if isinstance(point, Symbol) else forms, frame, body, [point]

    def _fitting(self, left: Term, lines: int) -> Callable[[Term], bool]:
        return lambda side: fits(left, side, self.page, lines)

    def _side(
        self, frame: Frame, build: _Builder, value: Value, style: Style, fitting: Callable[[Term], bool]
    ) -> Written | None:
        """In exact numbers if they fit, or else in the fewest digits that give the printed result."""
        exact = Substitution(frame, style, self.constants).attempt(build)
        if exact is None or (exact.exact and fitting(exact.term)):
            return exact
        if self.is_symbolic:
            return None
        printed = _rounded_value(value, style) if is_known(value) else None
        for side in self._roundings(frame, build, style):
            if not fitting(side.term):
                break
            given = frame.value(side.term, rounded=True)
            if given is not None and is_known(given) and _rounded_value(given, style) == printed:
                return side
        return None

    def _roundings(self, frame: Frame, build: _Builder, style: Style) -> Iterator[Written]:
        for digits in range(style.digits, _MOST_DIGITS + 1):
            rounding = replace(style, digits=digits, longest=_SHORT_FRACTION)
            if side := Substitution(frame, rounding, self.constants).attempt(build):
                yield side
