"""Random exact points that meet the premises."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import field
from functools import partial

from exactopt.algebra.context import Definition, Hypothesis, Premise, Property, Trait
from exactopt.algebra.draws import SMALL, Powers, Sort, drawn, sort_of
from exactopt.algebra.kinds import is_of_kind, linear_solution
from exactopt.algebra.letters import names, plain
from exactopt.algebra.points import Budget, Draw, Model, Point, Unknown
from exactopt.algebra.shapes import Shapes, is_bare_zero
from exactopt.arithmetic.matrices import Matrix, Value, identity
from exactopt.arithmetic.operations import entries, inner, is_zero, shape, transpose
from exactopt.arithmetic.scalars import ZERO, Scalar, sign
from exactopt.errors import LimitError, Undefined
from exactopt.records import cached_property, record
from exactopt.terms.evaluation import relation_holds
from exactopt.terms.tree import Call, Relation, Symbol, Term, symbols, ungrouped

# Draws that may fail before the first success. Equations are mostly met at once or never, but inequalities by luck.
_PATIENCE, _PATIENCE_FOR_LUCK = 4, 30
_MOST_UNKNOWNS = 5


@record(eq=False)
class Sampler:
    facts: Sequence[Premise]
    shapes: Shapes
    powers: Powers
    budget: Budget
    _sorts: dict[Symbol, Sort] = field(default_factory=dict)

    @cached_property
    def relations(self) -> list[Relation]:
        return [fact.relation for fact in self.facts if isinstance(fact, Hypothesis)]

    @cached_property
    def equations(self) -> list[Relation]:
        return [relation for relation in self.relations if relation.operator == "=="]

    @cached_property
    def _unsettled(self) -> list[Relation]:
        """All but the equation that is solved last."""
        return [relation for relation in self.relations if not self.equations or relation is not self.equations[-1]]

    def points(self, size: int, height: int, draws: int) -> Iterator[Point]:
        """Those of so many draws that meet the premises, or can be made to. Entries are at most `height`."""
        needs_luck = len(self.equations) < len(self.relations) or any(map(self._traits.get, self._letters))
        needs_luck |= bool(self.equations and self._traits) or height <= SMALL
        patience = _PATIENCE_FOR_LUCK if needs_luck else _PATIENCE
        for number in range(draws):
            if number >= patience:
                return
            with suppress(Undefined, LimitError):
                point = self._solving_equations(self._point(size, height, number))
                if point and self._meets_the_rest(point.changed({})):
                    patience = draws
                    yield point.changed({})

    def is_idle(self, fact: Premise) -> bool:
        """Whether the points so far would have been the same without this fact."""
        if not isinstance(fact, Property) or (letter := plain(fact.letter)) in self._letters:
            return False
        is_implied = fact.trait is Trait.SYMMETRIC and Trait.POSITIVE_DEFINITE in self._traits[letter]
        return is_implied or letter not in self._sorts

    @cached_property
    def _letters(self) -> dict[Symbol, Term]:
        definitions = (fact for fact in self.facts if isinstance(fact, Definition))
        return {plain(each.head): each.term for each in definitions if isinstance(each.head, Symbol)}

    @cached_property
    def _functions(self) -> dict[Symbol, tuple[tuple[Symbol, ...], Term]]:
        return {
            plain(fact.head.function): (tuple(map(plain, symbols(fact.head))), fact.term)
            for fact in self.facts
            if isinstance(fact, Definition) and isinstance(fact.head, Call)
        }

    @cached_property
    def _traits(self) -> dict[Symbol, set[Trait]]:
        traits: dict[Symbol, set[Trait]] = {}
        for fact in self.facts:
            if isinstance(fact, Property):
                traits.setdefault(plain(fact.letter), set()).add(fact.trait)
        return traits

    @cached_property
    def _model(self) -> Model:
        return Model(self.shapes, self._letters, self._functions, self.budget, {})

    def _sort(self, letter: Symbol) -> Sort:
        if letter not in self._sorts:
            self._sorts[letter] = sort_of(letter, self.shapes, self._traits.get(letter, set()), self.powers)
        return self._sorts[letter]

    def _point(self, size: int, height: int, number: int) -> Point:
        def seed(unknown: Unknown) -> Value:
            return drawn(unknown, self._sort(unknown.letter), size, height, number)

        values: dict[Unknown, Value] = {}

        def draw(unknown: Unknown) -> Value:
            if (value := values.get(unknown)) is None:
                value = seed(unknown)
                value = values[unknown] = value * value if self._sorts[unknown.letter].has_root else value
            return value

        return Point(Draw(size, draw, seed), self._model, {})

    def _solving_equations(self, point: Point) -> Point | None:
        """Solve each equation, with those before it, for one unknown in which they are linear."""
        earlier: set[Unknown] = set()
        for count, equation in enumerate(self.equations, 1):
            point = point.changed({})
            is_met, used = is_zero(point.gap(equation.left, equation.right)), point.used
            if not is_met:
                if (solution := self._solution(point, self.equations[:count], earlier)) is None:
                    return None
                point = point.changed(solution)
            earlier |= used.keys()
        return point

    def _solution(self, point: Point, equations: list[Relation], earlier: set[Unknown]) -> dict[Unknown, Value] | None:
        def rank(unknown: Unknown) -> tuple[bool, int, bool]:
            """Solving for a vector leaves the matrices' structure alone, and for a number may pick a special case."""
            return (
                not unknown.at,
                {"vector": 0, "scalar": 1}.get(self._sort(unknown.letter).kind, 2),
                unknown in earlier,
            )

        last, newest_first = equations[-1], list(point.used)[::-1]
        for unknown in sorted(newest_first, key=rank)[:_MOST_UNKNOWNS]:
            sort, start = self._sort(unknown.letter), point.used[unknown]
            if sort.has_root or sort.traits & {Trait.UNIT, Trait.ORTHOGONAL}:
                continue
            if is_bare_zero(last.right) and _is_lone(last.left) and names(last.left)[0] == unknown.letter:
                return {unknown: start * ZERO}
            residual = partial(_residual, point, equations if unknown in earlier else [last], unknown)
            value = linear_solution(start, sort.kind, point.draw.size, residual)
            if value is not None and not is_zero(value):
                return {unknown: value}
        return None

    def _meets_the_rest(self, point: Point) -> bool:
        """Solving may have spoilt a trait, and a letter that is defined has its traits only by luck."""
        changed = {unknown.letter: value for unknown, value in point.fixed.items()}
        changed |= {letter: point.value(letter) for letter in self._letters if letter in self._traits}
        return all(
            _has(trait, value) for letter, value in changed.items() for trait in self._traits.get(letter, ())
        ) and all(_holds(relation, point) for relation in self._unsettled)


def _residual(point: Point, equations: list[Relation], unknown: Unknown, value: Value) -> list[Scalar]:
    trial = point if value is point.used[unknown] else point.changed({unknown: value})
    return [entry for each in equations for entry in entries(trial.gap(each.left, each.right))]


def _is_lone(term: Term) -> bool:
    return isinstance(ungrouped(term), Symbol | Call)


def _holds(relation: Relation, point: Point) -> bool:
    """Vectors are ordered entry by entry, and matrices by definiteness."""
    gap = point.gap(relation.left, relation.right)
    if relation.operator in ("==", "!=") or not isinstance(gap, Matrix):
        return relation_holds(relation.operator, gap, ZERO)
    if min(gap.shape) == 1:
        return all(relation_holds(relation.operator, entry, ZERO) for entry in gap.entries())
    return is_of_kind(gap if relation.operator.startswith(">") else -gap, "spd")


def _has(trait: Trait, value: Value) -> bool:
    height, width = shape(value)
    match trait:
        case Trait.SYMMETRIC:
            return is_of_kind(value, "symmetric")
        case Trait.ORTHOGONAL:
            return is_zero(transpose(value) * value - identity(width))
        case Trait.UNIT:
            return is_zero(inner(value, value) - 1)
    if min(height, width) == 1:
        return all(sign(entry) > 0 for entry in entries(value))
    return is_of_kind(value, "spd")
