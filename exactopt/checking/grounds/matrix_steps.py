"""Which links may be steps of matrix algebra, and what each is held against."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from exactopt.algebra.context import Context, Definition, Hypothesis, Property
from exactopt.algebra.instances import sides
from exactopt.algebra.letters import differentiated, names, plain
from exactopt.algebra.relevance import Level, levels
from exactopt.algebra.shapes import COLUMN, MATRIX
from exactopt.checking.facts.assertions import (
    Assertion,
    bearing_on,
    example_of,
    is_vector,
    letters_of,
    outline_of,
    term_of,
    vectors_in,
)
from exactopt.checking.facts.view import Facts
from exactopt.checking.grounds.rulings import Link
from exactopt.checking.literal import is_literal
from exactopt.checking.text import algebra_cues, cues, equation_cues
from exactopt.checking.text.chains import INEQUALITIES, Chain
from exactopt.checking.text.letters import FORM_MATRICES, ITERATES, OPTIMAL, SURE_VECTORS, derivative_of, name_of
from exactopt.checking.text.misreadings import has_cross
from exactopt.checking.text.roles import INNER_PRODUCT, definition_in
from exactopt.reading.document import Side
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import (
    DERIVATIVE,
    Array,
    Call,
    Function,
    Product,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    calls_as_products,
    integer,
    rewrite,
    symbols,
    walk,
)

_MOST_NODES = 400
_LINES_BEFORE, _LINES_AFTER, _LINES_TO_AN_EQUATION = 40, 8, 6
# Expectations, orders of magnitude and the like look like factors or functions, and are neither.
_OPERATORS = ("mathbb", "mathcal O", "partial")


@record()
class Step:
    """That `right`, the link's side, is `left`, which is written at `source`."""

    link: Link
    source: Side
    left: Term
    right: Term
    assertions: tuple[Assertion, ...]
    facts: Facts
    # What the words say the left side is, such as a minimiser.
    meaning: Assertion | None = None

    @cached_property
    def context(self) -> Context:
        """What is known of the letters, with no premises yet."""
        letters = [name for name in map(plain, symbols(self.left) + symbols(self.right)) if name.entry is None]
        known = [name for name in letters if is_vector(name, self.facts)]
        shapes = {name: COLUMN for name in known if name.name.islower() and " " not in name.name}
        if not self.is_spatial:
            # If the capitals are numbers after all, what holds for matrices holds for them.
            shapes |= {name: MATRIX for name in letters if len(name.name) == 1 and name.name.isupper()}
        heads = (each.fact.head for each in self.assertions if isinstance(each.fact, Definition))
        return Context((), shapes, frozenset(head.function for head in heads if isinstance(head, Call)), general=False)

    @cached_property
    def is_spatial(self) -> bool:
        """Whether anything says that some letter is no number."""
        terms = (self.left, self.right, *self._formulas)
        return (
            any(isinstance(node, Transpose) for term in terms for node in walk(term))
            or any(map(vectors_in, terms))
            or any(name.name.startswith("nabla") for name in names(*terms))
            or any(isinstance(each.fact, Property) for each in self.assertions)
            or any(is_vector(name, self.facts) for name in names(self.left, self.right))
        )

    @cached_property
    def is_of_matrices(self) -> bool:
        """Whether it is spatial, or looks so by a product such as Ax."""
        terms = (calls_as_products(term, lambda _: False) for term in (self.left, self.right, *self._formulas))
        products = (node for term in terms for node in walk(term) if isinstance(node, Product))
        pairs = (pair for node in products for pair in pairwise(node.factors))
        return self.is_spatial or any(
            isinstance(first, Symbol) and first.name in FORM_MATRICES and any(map(_is_usual_vector, symbols(second)))
            for first, second in pairs
        )

    @property
    def _formulas(self) -> list[Term]:
        return [each.fact.term for each in self.assertions if isinstance(each.fact, Definition)]

    @property
    def is_of_a_name(self) -> bool:
        chain = self.link.chain
        return isinstance(self.left, Symbol) or (self.source is chain.sides[0] and definition_in(chain) is not None)

    @property
    def is_derivative(self) -> bool:
        """Whether the left side asks for the derivative of a formula that is known."""
        if isinstance(self.left, Function):
            return self.left.name == DERIVATIVE
        function, order = differentiated(name) if (name := name_of(self.left)) else (None, 0)
        return order > 0 and any(each.defines(function) for each in self.assertions)

    def restates(self, assertion: Assertion) -> bool:
        """Whether it only says again what was asserted, perhaps at another index or the other way round."""
        is_alike = assertion.written_letters == self.letters
        return is_alike and outline_of(*sides(assertion.fact)) == outline_of(self.left, self.right)

    @cached_property
    def letters(self) -> set[str]:
        return letters_of(self.left, self.right)

    @cached_property
    def levels(self) -> list[Level]:
        true = (each for each in (self.meaning, *self.assertions) if each and not each.slips)
        # A function's own formula outranks what is said of its derivative.
        return self._levels(sorted(true, key=lambda each: each.is_of_a_derivative))

    @cached_property
    def levels_as_written(self) -> list[Level]:
        """Those on which the author goes on from a slip."""
        slipped = [each for each in self.assertions if each.slips]
        found = self._levels([*slipped, *(each for each in self.assertions if not each.slips)]) if slipped else []
        return [level for level in found if any(each.source in slipped for each in (*level.definitions, *level.likely))]

    def _levels(self, assertions: Iterable[Assertion]) -> list[Level]:
        left = Sum((self.left, *sides(self.meaning.fact))) if self.meaning else self.left
        found = levels(left, self.right, [each.sourced for each in assertions])
        # A = Aᵀ and QᵀQ = I only say what a trait is, unless the letter has a formula.
        is_alone = len(self.letters) == 1 and len(self.link.chain.sides) == 2
        is_turned = self.left == Transpose(self.right) or self.right == Transpose(self.left)
        return [level for level in found if level.definitions or not (is_turned or (is_alone and level.traits))]

    @cached_property
    def line_before(self) -> Assertion | None:
        """The equation in the same letters, just above, from which the author concludes this one."""
        chain = self.link.chain
        lines = algebra_cues.lines_around(example_of(self.facts), chain, _LINES_TO_AN_EQUATION, 0)
        above = next((line for line in lines[::-1] if isinstance(line, Chain) and len(line.sides) > 1), None)
        is_concluded = equation_cues.CONCLUDING.search(chain.before) and not equation_cues.ADDING.search(chain.before)
        if self.link.position != 1 or not (chain.implied or is_concluded or lines[-1:] == (above,)):
            return None
        found = (each for each in self.assertions if each.chain is above and not isinstance(each.fact, Property))
        return next((each for each in found if each.letters == self.letters), None)

    @cached_property
    def words(self) -> str:
        return algebra_cues.passage(example_of(self.facts), self.link.chain, _LINES_BEFORE, _LINES_AFTER)


def steps_to(link: Link, facts: Facts) -> Iterator[Step]:
    """From the side before, and then from the chain's first side and the last but one."""
    chain, position, relation = link.chain, link.position, link.side.relation
    if relation not in ("=", *INEQUALITIES) or chain.column or not _is_formal(link.side, facts):
        return
    if (right := term_of(link.side, chain)) is None:
        return
    if position == 1 and chain.name and (chain.gives_value or algebra_cues.DEFINING.search(chain.before)):
        return
    earlier = [chain.sides[place] for place in dict.fromkeys((0, position - 2))] if position > 1 else []
    is_exact = all(side.relation != "≈" for side in chain.sides[1:position])
    for source in (link.source, *earlier * is_exact):
        left = term_of(source, chain)
        if left is None or is_literal(left) or not _is_formal(source, facts) or left == right:
            continue
        meaning = _as_minimiser(left, link, facts) if position == 1 else None
        terms = [left, right, *(sides(meaning.fact) if meaning else ())]
        assertions = tuple([each for each in bearing_on(terms, chain, facts) if _matters(each, relation)])
        left, written = _with_partials(left, assertions), _with_partials(right, assertions)
        step = Step(link, source, left, written, assertions, facts, meaning)
        has_capitals = any(name.name.isupper() for name in symbols(left))
        has_operators = any(name.name.startswith(_OPERATORS) for name in names(left, written))
        if (has_capitals or step.is_of_matrices) and not has_operators and not any(map(step.restates, assertions)):
            yield step


def _is_usual_vector(name: Symbol) -> bool:
    return name.name in (ITERATES[0], *SURE_VECTORS)


def _is_formal(side: Side, facts: Facts) -> bool:
    """Whether it is in letters alone, with products and inner products that are the usual ones."""
    nodes = walk(side.term) if side.term else ()
    if len(nodes) > _MOST_NODES or Array in map(type, nodes):
        return False
    inner = (node for node in nodes if isinstance(node, Function) and node.name in ("dot", "norm"))
    if facts.is_function(INNER_PRODUCT) and any(inner):
        return False
    return not has_cross(side) or any(isinstance(node, Transpose) for node in nodes)


def _matters(assertion: Assertion, relation: str) -> bool:
    """Inequalities are met only by luck, and an equation needs none but the sign of a letter."""
    if not isinstance(assertion.fact, Hypothesis) or assertion.fact.relation.operator == "==":
        return True
    return relation in INEQUALITIES or len(assertion.letters) == 1


def _with_partials(term: Term, assertions: Iterable[Assertion]) -> Term:
    """∇ₓL(x, λ) and ∂f/∂x, as the derivatives of a function that has a formula."""
    if not any(name.entry for name in names(term)):
        return term
    heads = (each.fact.head for each in assertions if isinstance(each.fact, Definition))
    calls = {head.function: head for head in heads if isinstance(head, Call)}

    def rule(node: Term) -> Term | None:
        found = derivative_of(name) if (name := name_of(node)) and name.entry else None
        if not found or not (head := calls.get(found.function)):
            return None
        arguments = node.arguments if isinstance(node, Call) else head.arguments
        by = set(found.variables or found.among)
        if len(head.arguments) == 1 and found.among:
            return Call(replace(name, entry=None), arguments) if name and by == set(names(*head.arguments)) else None
        is_plain = found.order == 1 and by <= set(names(*arguments)) and names(*arguments) == names(*head.arguments)
        return Function(DERIVATIVE, (Call(head.function, arguments), *by)) if is_plain else None

    return rewrite(term, rule) if calls else term


def _as_minimiser(left: Term, link: Link, facts: Facts) -> Assertion | None:
    """The gradient is zero at what is called the minimiser of an objective without constraints."""
    chain, objective = link.chain, facts.objective
    if not (isinstance(left, Symbol) and left.label in OPTIMAL and objective):
        return None
    variables = [formula.arguments for formula in facts.formulas(objective)[:1]]
    words = algebra_cues.passage(example_of(facts), chain, _LINES_BEFORE, _LINES_AFTER)
    is_called = algebra_cues.MINIMISER.search(algebra_cues.passage(example_of(facts), chain, 3, 0)[-80:])
    if variables != [(Symbol(left.name),)] or not is_called or cues.CONSTRAINED.search(words):
        return None
    gradient = Call(replace(objective, name=f"nabla {objective.name}"), (left,))
    fact = Hypothesis(Relation("==", gradient, integer(0)))
    return Assertion(words="the gradient is zero at a minimiser", scope=facts.scope, fact=fact)
