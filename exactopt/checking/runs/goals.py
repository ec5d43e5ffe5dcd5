"""The objectives that an example may be about."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from flint import fmpq

from exactopt.algebra.derivatives import derivative
from exactopt.arithmetic.matrices import Matrix, Value, matrix, vector
from exactopt.arithmetic.operations import entries, is_symmetric, is_zero, shape
from exactopt.checking.closeness import count_differing, equal, paired
from exactopt.checking.facts import functions
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.literal import height_of_arrays, is_identity, is_literal, literal_value, probe
from exactopt.checking.runs.options import Cost, Goal, Option
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text import cues, letters
from exactopt.checking.text.letters import F, name_of
from exactopt.checking.text.roles import Definition, definition_in
from exactopt.errors import InputError, ShapeError, Undefined
from exactopt.methods.directions.conjugate import CONJUGATE_GRADIENTS
from exactopt.methods.registry import Feature, has, methods_with
from exactopt.problems.least_squares import half_sum_of_squares
from exactopt.problems.objectives import Objective, Quadratic, Smooth, objective_of
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import (
    Array,
    Function,
    Group,
    Negation,
    Number,
    Power,
    Product,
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
from exactopt.terms.values import value_term

_MOST_OWN = 3
_DIGITS = 60
SUPPLIED_OBJECTIVE = Premise(words="the objective", standing=Standing.SUPPLIED)


class _Untidied(Smooth):
    """Its derivatives are evaluated and never shown, so they need not wait for SymPy."""

    def _derivative(self, *variables: Symbol) -> Term:
        term = self.term
        for variable in variables:
            term = derivative(term, variable) or integer(0)
        return term


def goal_options(survey: Survey) -> list[Option[Goal]]:
    defined = [each for each in reversed(survey.definitions) if each.may_be_objective]
    explicit = sorted((each for each in defined if not each.is_form), key=lambda each: each.name != F)
    own = [goal for each in explicit[:_MOST_OWN] if (goal := _defined(survey, each)) and not _is_linear(goal.objective)]
    options = [*_from_residuals(survey), *map(Option, own), *_from_matrices(survey, defined, own)]
    if (supplied := survey.keys.objective) is not None:
        # The first problem in a document is the one that the file sets, even if it is miscopied.
        cost = Cost.AGAINST_THE_TEXT if survey.earlier is None else Cost.UNUSUAL
        names = frozenset({F}).union(*(option.value.names for option in options))
        others = (option for option in options if not is_same_objective(option.value.objective, supplied))
        fixed = Option(Goal(supplied, names, (SUPPLIED_OBJECTIVE,)), standing=Standing.SUPPLIED)
        return [fixed, *(option._replace(cost=cost) for option in others)]
    if any(each.name.name != "g" for each in explicit) or _gives_secant_pair(survey):
        return options
    by_gradient = [] if options else list(islice(_by_gradient(survey), 1))
    inherited = [Option(goal, Cost.UNUSUAL if options else Cost.NONE) for goal in _inherited(survey)]
    return [*options, *inherited, *by_gradient] if survey.is_same_exercise else [*options, *by_gradient, *inherited]


def _from_residuals(survey: Survey) -> list[Option[Goal]]:
    """½‖r‖², from r(x) or from r₁(x), r₂(x), …, where the method that is named takes them. The ½ may not be meant."""
    defined = {each.name: each for each in survey.definitions if each.name.name == "r" and each.bodies}
    if not defined or not any(has(method, Feature.LEAST_SQUARES) for method in survey.example.named_methods):
        return []
    parts = [defined[Symbol("r")]] if Symbol("r") in defined else list(defined.values())
    body = half_sum_of_squares([entry for each in parts for entry in letters.listed(each.bodies[-1])])
    used = [survey.premise(each.chain) for each in parts]
    with suppress(InputError, Undefined):
        objective = _objective(survey, body, parts[0].arguments, used)
        return [Option(Goal(objective, frozenset(), tuple(dict.fromkeys(used)), has_level=False))]
    return []


def _is_linear(objective: Objective) -> bool:
    return isinstance(objective, Quadratic) and is_zero(objective.A)


def _inherited(survey: Survey) -> Iterator[Goal]:
    formula = next(iter(survey.facts.formulas(survey.facts.objective or F)), None)
    earlier = survey.earlier
    if earlier and (formula is None or not formula.scope or formula.scope.example <= _number(earlier.survey)):
        yield earlier.goal
    elif formula and formula.chain and (definition := definition_in(formula.chain)):
        yield from filter(None, [_defined(survey, definition, formula)])


def _number(survey: Survey) -> int:
    return survey.example.scopes[survey.chains[0]].example


def _gives_secant_pair(survey: Survey) -> bool:
    """An exercise that starts from s and y has no use for the objective before it."""
    stated = islice((chain for chain in survey.chains if chain.states_vector and len(chain.sides) > 1), 2)
    first = {chain.name.name for chain in stated if chain.is_plain_arithmetic and chain.name}
    return not survey.is_same_exercise and first in map(set, letters.SECANT_PAIRS)


def _names(survey: Survey, name: Symbol) -> frozenset[Symbol]:
    is_taken = any(each.name.name == "f" and each.name not in (F, name) for each in survey.definitions)
    forms = {each.name for each in survey.definitions if each.may_be_objective and each.is_form}
    return frozenset({name} if is_taken else {name, F, *forms})


def _defined(survey: Survey, definition: Definition, premise: Premise | None = None) -> Goal | None:
    for body in sorted(definition.bodies, key=lambda body: bool(definition.matrices(body))):
        used: list[Premise] = []
        with suppress(InputError, Undefined):
            objective = _objective(survey, body, definition.arguments, used)
            premises = (premise or survey.premise(definition.chain), *used)
            return Goal(objective, _names(survey, definition.name), tuple(dict.fromkeys(premises)))
    return None


def _objective(survey: Survey, body: Term, arguments: tuple[Symbol, ...], used: list[Premise]) -> Objective:
    body = calls_as_products(body, lambda name: name.name in letters.ALWAYS_FUNCTIONS)
    whole, variables = arguments[0] if arguments else Symbol("x"), functions.coordinates_in(body, arguments)
    constants = {name: survey.value(name) for name in symbols(body) if name not in (*variables, whole, *CONSTANTS)}
    sizes = [shape(found[0])[1] for found in constants.values() if found] + [height_of_arrays(body) or 1]
    sizes += [len(node.arguments) for node in walk(body) if isinstance(node, Function) and node.name == "diag"]
    variables = variables or functions.numbered(whole.name, max(sizes))
    if len(variables) > functions.MOST_VARIABLES:
        raise Undefined("too many variables")

    def substitute(node: Term) -> Term | None:
        if not isinstance(node, Symbol) or node not in constants:
            return None
        if is_identity(node):
            return Function("diag", (integer(1),) * len(variables))
        if found := constants[node]:
            used.append(found[1])
            return Group(value_term(found[0], _DIGITS))
        # The constant of a quadratic form often goes unstated.
        if node == Symbol("c") and max(sizes) > 1:
            return integer(0)
        raise Undefined(f"{node.name} has no value")

    written_out = functions.in_coordinates(rewrite(rewrite(body, _as_products), substitute), whole, variables)
    objective = objective_of(written_out, variables)
    objective = _Untidied(objective.term, variables) if isinstance(objective, Smooth) else objective
    try:
        objective.value(vector([probe(name, 0) for name in variables]))
    except ShapeError:
        raise
    except Undefined:
        pass  # the probe is outside its domain
    return objective


def _as_products(node: Term) -> Term | None:
    """⟨u, v⟩ and ‖v‖² as products, so that a quadratic written with them is seen to be one."""
    match node:
        case Function("dot", (left, right)):
            return Product((Transpose(Group(rewrite(left, _as_products))), Group(rewrite(right, _as_products))))
        case Power(Function("norm", (inside,)), Number(value)) if value == 2:
            return _as_products(Function("dot", (inside, inside)))
        case Transpose(Array((row,), True)):
            return Array(tuple((entry,) for entry in row))
    return None


def is_same_objective(left: Objective, right: Objective) -> bool:
    points = [vector([probe(name, which) for name in left.variables]) for which in range(2)]
    with suppress(InputError, Undefined):
        return len(left.variables) == len(right.variables) and all(equal(left.value(x), right.value(x)) for x in points)
    return False


def _from_matrices(survey: Survey, defined: list[Definition], explicit: list[Goal]) -> list[Option[Goal]]:
    """Quadratics made of the matrices that this example states."""
    form = next((each for each in defined if each.is_form), None) or _inherited_form(survey)
    parts = {*letters.FORM_NAMES, *(form.matrices(form.bodies[0]) if form else ())}
    named = {
        name: value
        for name in parts
        if name in survey.values
        if isinstance(value := survey.values[name].stated, Matrix)
    }
    if any(_restates_hessian(square, goal.objective) for square in named.values() for goal in explicit):
        return []
    cost = Cost.UNUSUAL if explicit else Cost.NONE
    is_meant = form and (form in defined or (named and (form.matrices(form.bodies[0]) & set(named) or len(named) == 1)))
    inherited = None if form is None or form in defined else next(iter(survey.facts.formulas(form.name)), None)
    if form and is_meant and (goal := _defined(survey, form, inherited)):
        return [Option(goal, cost)]
    squares = [found for name in letters.FORM_NAMES[:2] if named and (found := survey.value(name))]
    system = _system(survey) or (squares and (b := survey.value(Symbol("b"))) and (squares[0], b))
    if not system:
        return [] if explicit else _model(survey) or _equations(survey)
    (A, first), (b, second) = system
    if not isinstance(A, Matrix) or not is_symmetric(A) or shape(b) != (shape(A)[0], 1):
        return []
    # Nothing says which sign b has, but a linear system is Ax = b.
    premises = tuple(dict.fromkeys((first, second)))
    return [
        Option(Goal(Quadratic.of(A, b * sign, fmpq(0)), frozenset({F}), premises), cost) for sign in (fmpq(-1), fmpq(1))
    ]


def _inherited_form(survey: Survey) -> Definition | None:
    formulas = survey.facts.formulas(survey.facts.objective or F)
    definition = definition_in(formulas[0].chain) if formulas and formulas[0].chain else None
    return definition if definition and definition.is_form else None


def _restates_hessian(square: Value, objective: Objective) -> bool:
    """Whether a matrix is meant as a quadratic's own, with the ½ or without it, and perhaps with a slip or two."""
    if not isinstance(objective, Quadratic) or paired(square, objective.A) is None:
        return False
    forms = (objective.A, objective.A * fmpq(1, 2))
    return any(2 * count_differing(square, meant) <= len(entries(meant)) for meant in forms)


def _system(survey: Survey) -> tuple[tuple[Value, Premise], tuple[Value, Premise]] | None:
    """A and b from [4 1; 1 3]·x = (1, 2)."""
    for chain in survey.chains:
        head = chain.sides[-2].term if chain.states_vector and len(chain.sides) > 1 else None
        if isinstance(head, Product) and len(head.factors) == 2 and not chain.names:
            left, unknown = head.factors
            if isinstance(left, Array) and is_literal(left) and not is_literal(unknown):
                premise = survey.premise(chain)
                return ((A, premise), (chain.stated, premise)) if (A := literal_value(left)) is not None else None
    return None


def _model(survey: Survey) -> list[Option[Goal]]:
    """An exercise on one trust-region step may give only the model's g and B."""
    by_name = {symbol.name: chain for symbol, chain in reversed(survey.values.items())}
    g, B = (next(filter(None, map(by_name.get, names)), None) for names in (("g", "nabla f"), ("B", "H", "nabla^2 f")))
    if not (g and B and {*methods_with(Feature.TRUST_REGION)} & set(cues.methods_in(survey.example.text))):
        return []
    if not isinstance(B.stated, Matrix) or not is_symmetric(B.stated) or shape(g.stated) != (shape(B.stated)[0], 1):
        return []
    return [
        Option(Goal(Quadratic.of(B.stated, g.stated, fmpq(0)), frozenset(), (survey.premise(g), survey.premise(B))))
    ]


def _equations(survey: Survey) -> list[Option[Goal]]:
    """½xᵀAx − bᵀx, for a system that conjugate gradients solve and that is written one equation at a time."""
    is_solved = any(name.name == "r" and chain.states_vector for name, chain in survey.values.items())
    rows = [chain for chain in survey.opening if isinstance(chain.head, Sum) and isinstance(chain.stated, fmpq)]
    if not (is_solved or CONJUGATE_GRADIENTS.name in cues.methods_in(survey.example.text)):
        return []
    residuals = [Sum((chain.head, Negation(value_term(chain.stated)))) for chain in rows if chain.head]
    quadratic = _with_slopes(survey, residuals)
    return [Option(Goal(quadratic, frozenset({F}), tuple(map(survey.premise, rows))))] if quadratic else []


def _by_gradient(survey: Survey) -> Iterator[Option[Goal]]:
    """A sheet of solutions often leaves f itself to the question."""
    for chain in survey.chains:
        body = chain.sides[-1].term
        is_formula = name_of(chain.head) == Symbol("nabla f") and len(chain.sides) > 1 and chain.stated is None
        if is_formula and body and (quadratic := _with_slopes(survey, letters.listed(body))):
            yield Option(Goal(quadratic, frozenset({F}), (survey.premise(chain),), has_level=False))


def _with_slopes(survey: Survey, parts: Iterable[Term]) -> Quadratic | None:
    parts = tuple(parts)
    variables = functions.coordinates_in(Sum(parts), ()) if len(parts) > 1 else ()
    if not variables or len(variables) != len(parts):
        return None
    with suppress(InputError, Undefined):
        slopes = [_objective(survey, part, variables, []) for part in parts]
        linear = [
            each for each in slopes if isinstance(each, Quadratic) and _is_linear(each) and each.variables == variables
        ]
        if len(linear) == len(parts) and is_symmetric(A := matrix([entries(slope.b) for slope in linear])):
            return Quadratic(A, vector([slope.c for slope in linear]), fmpq(0), variables)
    return None
