"""The value of a term under the facts in scope, with a note of every premise that it took."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from itertools import product

from flint import fmpq

from exactopt.algebra.derivatives import derivative as differentiated
from exactopt.arithmetic.matrices import Matrix, Value, matrix, vector
from exactopt.arithmetic.operations import as_column, entries, is_zero, shape
from exactopt.checking.closeness import equal
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Formula, Known, Premise, Standing
from exactopt.checking.facts.rules import formulas_for
from exactopt.checking.facts.view import Facts, Kind
from exactopt.checking.literal import USUAL, Effort, Evaluator, Habit, height_of_arrays, holds_identity, probe
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Derivative, derivative_of, family_of
from exactopt.checking.text.roles import INNER_PRODUCT
from exactopt.errors import LimitError, ShapeError, Undefined
from exactopt.records import replace
from exactopt.terms.evaluation import UnknownName
from exactopt.terms.text import value_text
from exactopt.terms.tree import (
    Call,
    Function,
    Symbol,
    Term,
    as_integer,
    called,
    calls_as_products,
    integer,
    per_term,
    rewrite,
    symbols,
    walk,
)

Bindings = Mapping[Symbol, Value]
NO_BINDINGS: Bindings = {}
_MOST_DEPTH, _MOST_LOOKUPS = 24, 3_000
_KEY_DIGITS = 12
_APART = (fmpq(1), fmpq(-37, 11))
_FEW_STATEMENTS = 8


def call_key(derivative: Derivative, at: Value) -> Hashable:
    """What a stated value of a function is filed under, however its point is spelt."""
    return derivative, value_text(as_column(at), _KEY_DIGITS)


def resolved(name: Symbol, facts: Facts) -> Derivative:
    """As `derivative_of`, with g for the objective's gradient and H for its Hessian unless they are functions."""
    order = letters.DERIVATIVES.get(name.name)
    if order and name == Symbol(name.name) and facts.objective and not facts.is_function(name):
        return Derivative(facts.objective, order)
    found = derivative_of(name)
    function = facts.function_called(found.function)
    return found if function is found.function else found._replace(function=function)


def is_function(name: Symbol, facts: Facts) -> bool:
    found = resolved(name, facts)
    return found.order > 0 or facts.is_function(found.function) or name.name in letters.ALWAYS_FUNCTIONS


def variants(term: Term, facts: Facts) -> list[Term]:
    """The term with each name(…) as a call or a product: both ways, where the name is a function and has a value."""
    if facts.is_function(INNER_PRODUCT):
        term = rewrite(term, _own_inner_product)
    if not called(term):
        return [term]

    def has_value(name: Symbol) -> bool:
        return not derivative_of(name).order and facts.value(name) is not None

    as_calls = calls_as_products(term, partial(is_function, facts=facts))
    as_products = calls_as_products(term, lambda name: is_function(name, facts) and not has_value(name))
    return [as_calls] if as_calls is as_products else [as_calls, as_products]


def _own_inner_product(node: Term) -> Term | None:
    is_pair = isinstance(node, Function) and node.name == "dot"
    return Call(INNER_PRODUCT, node.arguments) if isinstance(node, Function) and is_pair else None


def is_at_variables(call: Call, formula: Formula) -> bool:
    """Whether the call is f(x) or f(x₁, x₂), and not f at some point."""
    arguments = letters.arguments_of(call)
    if len(arguments) == 1:
        return arguments == formula.arguments or (arguments[0] == Symbol("x") and len(formula.coordinates) != 1)
    own = formula.coordinates or functions.numbered("x", len(arguments))
    plain = [name for name in arguments if isinstance(name, Symbol)]
    return arguments == formula.arguments or (
        arguments in functions.spellings(own, plain) and arguments == tuple(map(letters.unmarked, arguments))
    )


class Worksheet:
    """Free letters have their values in `bindings`. With `updating`, a bare letter is the latest of its family."""

    def __init__(self, facts: Facts, chain: Chain | None = None, habit: Habit = USUAL, updating: bool = False):
        self.facts, self.chain, self.habit, self.updating = facts, chain, habit, updating
        self.used: dict[Premise, None] = {}
        self._derived: dict[Hashable, Value | None] = {}
        self._depth = self._lookups = 0
        self._effort = Effort()
        self._outermost: Term = integer(0)

    def value(self, term: Term, bindings: Bindings = NO_BINDINGS) -> Value:
        """Raises UnknownName if a name has no value."""
        if self._depth > _MOST_DEPTH:
            raise Undefined("its definitions are nested too deeply")
        self._outermost = self._outermost if self._depth else term
        size = self._size_of_identity(term) if holds_identity(term) else None
        evaluator = Evaluator(partial(self._named, bindings), self.habit, self.facts.world.blur, size)
        evaluator.effort = self._effort
        self._depth += 1
        try:
            return evaluator(_differentiated(term))
        finally:
            self._depth -= 1

    def _size_of_identity(self, term: Term) -> int | None:
        stated = (self.facts.value(name) for name in (*symbols(term), *symbols(self._outermost)))
        heights = (shape(known.true)[0] for known in stated if known and isinstance(known.true, Matrix))
        size = height_of_arrays(term) or next(heights, None) or height_of_arrays(self._outermost)
        return size or (self.facts.run.size if self.facts.run else None)

    def taken(self, known: Known) -> Value:
        self.used[known] = None
        return self.facts.world.value_of(known)

    def _named(self, bindings: Bindings, term: Term, evaluator: Evaluator) -> Value:
        self._lookups += 1
        if self._lookups > _MOST_LOOKUPS:
            raise Undefined("its definitions take too many steps")
        if isinstance(term, Call):
            return self._called(term, bindings, evaluator)
        assert isinstance(term, Symbol)
        for value in self._meanings(term, bindings):
            if value is not None:
                return value
        raise UnknownName(term)

    def _meanings(self, name: Symbol, bindings: Bindings) -> Iterator[Value | None]:
        facts = self.facts
        yield bindings.get(name)
        found = derivative_of(name)
        formulas = facts.formulas(found.function)
        if formulas and bindings:
            yield self._at_bound_variables(found, formulas, bindings)
        if not (formulas and (self.updating or facts.afresh)):
            yield self._stated(name)
            yield self._by_rule(name, bindings, near=True)
        if formulas and (found.order or name == found.function):
            yield self._at_the_point(found, formulas)
        if facts.run and (quantity := facts.once(("in the run", name), partial(facts.run.value_of, name, facts))):
            self.used |= dict.fromkeys(quantity[1])
            yield quantity[0]
        yield self._by_rule(name, bindings, near=False)

    def _stated(self, name: Symbol) -> Value | None:
        facts = self.facts
        is_bare = name.index is None and name.label in letters.LATEST
        if known := (self.updating and is_bare and facts.latest(family_of(name))) or facts.value(name):
            return self.taken(known)
        if (entry := as_integer(name.entry)) and name.index is not None:
            whole = facts.value(replace(name, entry=None))
            return entries(self.taken(whole))[entry - 1] if whole and 0 < entry <= len(entries(whole.true)) else None
        parts: list[Known] = []
        while name.index is not None and (part := facts.value(_entry_of(name, len(parts) + 1))):
            parts.append(part)
        return vector([self.taken(part) for part in parts]) if len(parts) > 1 else None

    def _by_rule(self, name: Symbol, bindings: Bindings, *, near: bool) -> Value | None:
        if not (formulas := formulas_for(name, self.facts)):
            return None
        key = (name, near, tuple(map(str, bindings.items())))
        if key not in self._derived:
            self._derived[key] = None  # a rule that leads back to its own name gives nothing
            example = self.facts.scope.example
            values = (
                self.attempt(partial(self.value, variants(body, self.facts)[0], bindings), rule)
                for rule, body in formulas
                if near == (rule.scope is not None and rule.scope.example == example)
            )
            self._derived[key] = next((value for value in values if value is not None), None)
        return self._derived[key]

    def attempt(self, compute: Callable[[], Value], premise: Premise) -> Value | None:
        """A value that rests on this premise, or None with no trace left."""
        before = dict(self.used)
        try:
            self.used[premise] = None
            return compute()
        except Undefined:
            self.used = before
            return None

    def _called(self, call: Call, bindings: Bindings, evaluator: Evaluator) -> Value:
        found = resolved(call.function, self.facts)
        formulas = self.facts.formulas(found.function)
        if call.function == INNER_PRODUCT:
            self.used[formulas[0]] = None
            pair = dict(
                zip(formulas[0].arguments, (as_column(evaluator(each)) for each in call.arguments), strict=True)
            )
            return self.value(variants(formulas[0].body or Function("dot", formulas[0].arguments), self.facts)[0], pair)
        if formulas and is_at_variables(call, formulas[0]) and not self.updating:
            value = self._at_bound_variables(found, formulas, bindings)
            if (value := self._at_the_point(found, formulas) if value is None else value) is not None:
                return value
        if formulas and found.order == 2 and (constant := self._constant(found, formulas)) is not None:
            return constant
        at = vector([entry for argument in call.arguments for entry in entries(evaluator(argument))])
        return self.function_value(found, at, bindings) if bindings else self._at(found, formulas, at)

    def _at(self, found: Derivative, formulas: tuple[Formula, ...], at: Value) -> Value:
        """The author's own value at this point, if they have stated one since the function was defined."""
        known = None if self.facts.afresh and self._depth == 1 else self.facts.value(call_key(found, at))
        defined = formulas[0].scope if formulas else None
        is_since = known and known.scope and (defined is None or defined.position < known.scope.position)
        if known and is_since and (not formulas or formulas[0].body is None or self.facts.world.adopts(known)):
            self.used |= {each: None for each in formulas[:1] if each.standing is Standing.ASSUMED}
            return self.taken(known)
        return self.function_value(found, at)

    def function_value(self, found: Derivative, at: Value, bindings: Bindings = NO_BINDINGS) -> Value:
        formulas, size = self.facts.formulas(found.function), shape(at)[0]
        if not formulas:
            if self.facts.run and (along := self.facts.run.along_the_line(found, at, self.facts)):
                self.used |= dict.fromkeys(along[1])
                return along[0]
            raise UnknownName(found.function)
        own = functions.coordinates_of(formulas[0], size)
        if len(own) != size or size > functions.MOST_VARIABLES:
            raise ShapeError("the point does not fit the function")
        inside = {**bindings, **formulas[0].constants, **dict(zip(own, entries(at), strict=True))}

        def entry(*places: int) -> Value:
            formula = functions.source_of(formulas, places, size)
            if formula is None or formula.body is None:
                raise UnknownName(found.function)
            self.used[formula] = None
            return self.value(functions.partial_term(formula, own, places), inside)

        if found.variables or not found.order or size == 1:
            return entry(*([functions.place_of(each, own) for each in found.variables] or [0] * found.order))
        axes = functions.axes_of(found, own)
        if found.order > 2 or not axes:
            raise UnknownName(found.function)
        return matrix([[entry(i, *rest) for rest in product(axes, repeat=found.order - 1)] for i in axes])

    def size_of(self, formula: Formula) -> int | None:
        """How many variables a function has. For a form, its matrices say."""
        if formula.coordinates or formula.body is None:
            return len(formula.coordinates) or None
        names = (name for name in letters.names_in(formula.body) if name not in formula.arguments)
        values = (formula.constants.get(name, (known := self.facts.value(name)) and known.true) for name in names)
        squares = sorted((value.shape for value in values if isinstance(value, Matrix)), key=lambda size: -size[1])
        return (squares[0][1] if squares[0][1] > 1 else squares[0][0]) if squares else height_of_arrays(formula.body)

    def _at_bound_variables(self, found: Derivative, formulas: tuple[Formula, ...], bindings: Bindings) -> Value | None:
        own = functions.coordinates_of(formulas[0], self.size_of(formulas[0]) or 1)
        if not all(name in bindings for name in own):
            return None
        return self.function_value(found, vector([bindings[name] for name in own]), bindings)

    def _constant(self, found: Derivative, formulas: tuple[Formula, ...]) -> Value | None:
        """A derivative that is the same everywhere needs no point."""
        if size := self.size_of(formulas[0]):
            own = functions.coordinates_of(formulas[0], size)
            with suppress(Undefined, LimitError):
                # On both sides of zero, since |x| has the same slope all along one.
                here, there = (self.function_value(found, vector([probe(x, 0) * by for x in own])) for by in _APART)
                return here if equal(here, there) else None
        return None

    def _at_the_point(self, found: Derivative, formulas: tuple[Formula, ...]) -> Value | None:
        if found.order and (constant := self._constant(found, formulas)) is not None:
            return constant
        point, size = self.facts.point, self.size_of(formulas[0])
        if point is None or not size:
            return None
        at = self.facts.world.value_of(point.known)
        at = vector([fmpq(0)] * size) if shape(at) == (1, 1) and is_zero(at) and size > 1 else at
        if shape(at) != (size, 1):
            return None
        self.used[point.known] = None
        if not (self.updating or self._is_at(point.known)):
            self.used[point.assumption] = None
        return self._at(found, formulas, at)

    def _is_at(self, point: Known) -> bool:
        """Whether the words leave no doubt that the statement is about this point."""
        chain = self.chain
        if not (chain and point.chain and point.scope):
            return False
        if self.facts.scope.position - point.scope.position > _FEW_STATEMENTS or not self.facts.scope.adjoins(
            point.scope
        ):
            return False
        if cues.ELSEWHERE.match(chain.after) or self._has_rival(point, point.chain):
            return False
        is_plain = (chain.is_terse and not self.facts.scope.is_past_item_of(point.scope)) or cues.THERE.search(
            chain.sentence
        )
        return bool(is_plain) or chain.sentence_number == point.chain.sentence_number

    def _has_rival(self, point: Known, stating: Chain) -> bool:
        """Whether the sentence that states this point has just stated another."""
        earlier = (each.known for _, each in self.facts.log.before(self.facts.scope, Kind.POINT, None)[1:2] if each)
        others = (each.chain for each in earlier if not equal(each.written, point.written))
        return not stating.is_terse and any(each and each.sentence_number == stating.sentence_number for each in others)


@lru_cache(maxsize=1024)
def _entry_of(name: Symbol, place: int) -> Symbol:
    return replace(name, entry=integer(place))


@per_term
def _differentiated(term: Term) -> Term:
    return rewrite(term, _derivative_taken) if Function in map(type, walk(term)) else term


def _derivative_taken(node: Term) -> Term | None:
    match node:
        case Function("derivative", (formula, Symbol() as variable)):
            return differentiated(formula, variable, functions.chain_rule) or integer(0)
    return None
