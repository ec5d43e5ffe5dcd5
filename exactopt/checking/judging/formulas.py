"""The definitions and rules that a chain adds to the facts."""

from collections.abc import Iterator

from exactopt.arithmetic.matrices import Matrix
from exactopt.arithmetic.operations import is_zero
from exactopt.checking.facts import functions
from exactopt.checking.facts.free_letters import letters_in
from exactopt.checking.facts.premises import Formula, Rule, Slips, Standing
from exactopt.checking.facts.view import AS_WRITTEN, Entry, Facts, Kind
from exactopt.checking.facts.worksheet import is_at_variables, is_function, resolved, variants
from exactopt.checking.judging.trials import Trial
from exactopt.checking.literal import entry_term, is_literal, same_formula
from exactopt.checking.text import letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Derivative, derivative_of, family_of, names_in
from exactopt.checking.text.roles import Definition, Role, definition_in, role_of
from exactopt.problems.objectives import QUADRATIC_VALUE, Objective, Quadratic
from exactopt.records import replace
from exactopt.terms.tree import Call, Symbol, Term, as_integer, called, rewrite, walk

_MOST_RULES, _MOST_STATED = 3, 12


def supplied_objective(objective: Objective) -> Iterator[Entry]:
    body, constants, variables = objective.term, {}, objective.variables
    if body is None and isinstance(objective, Quadratic):
        parts = {Symbol(name, label="given"): getattr(objective, name) for name in "Abc"}
        body = rewrite(QUADRATIC_VALUE, lambda node: next((name for name in parts if node == Symbol(name.name)), None))
        constants, variables = parts, variables if len(variables) > 1 else (Symbol("x"),)
    formula = Formula(
        words="the objective",
        standing=Standing.SUPPLIED,
        derivative=Derivative(letters.F, 0),
        arguments=(Symbol("x"),),
        coordinates=variables,
        body=body,
        constants=constants,
    )
    yield from (Entry(Kind.FORMULAS, letters.F, (formula,)), Entry(Kind.OBJECTIVE, None, letters.F))


def formulas_from(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    definition, role = definition_in(chain), role_of(chain)
    symbolic = [trial for trial in trials if trial.comparisons and trial.comparisons[0].calculation.is_symbolic]
    if definition and role is Role.DEFINITION and not _is_by_letter(symbolic):
        yield from _function(definition, symbolic, facts)
    elif (name := letters.name_of(chain.head)) and (definition or symbolic) and resolved(name, facts).order:
        yield from _derivative(chain, resolved(name, facts), definition, symbolic, facts)
    if chain.names and not chain.gives_value and not (definition and role is Role.DEFINITION):
        yield from _rules(chain, role, trials[-1].slips if trials else frozenset(), facts)
        if chain.name and facts.is_function(chain.name) and not symbolic:
            yield Entry(Kind.FORMULAS, chain.name, ())
    elif isinstance(chain.head, Call) and _may_be_a_constant_function(chain.head, chain, facts):
        yield Entry(Kind.FORMULAS, chain.head.function, ())


def _may_be_a_constant_function(head: Call, chain: Chain, facts: Facts) -> bool:
    """f(x) = 1 is an equation for an f that is being worked on, and ends one from further above."""
    if len(chain.sides) != 2 or not chain.gives_value or is_zero(chain.stated) or not facts.is_function(head.function):
        return False
    old = facts.seen(AS_WRITTEN).formulas(head.function)[:1]
    return any(each.scope and not facts.scope.lies_within(each.scope) and is_at_variables(head, each) for each in old)


def _is_by_letter(symbolic: list[Trial]) -> bool:
    """Whether g(x) = … has turned out to be the gradient."""
    return any(each.own.ground == "derivative" for trial in symbolic[:1] for each in trial.comparisons)


def _is_known(body: Term, definition: Definition, facts: Facts) -> bool:
    """Whether the body has a value once its arguments have."""
    own = {*definition.arguments, *functions.coordinates_in(body, definition.arguments)}
    calls = (node.function for node in walk(variants(body, facts)[0]) if isinstance(node, Call))
    if any(not facts.formulas(resolved(name, facts).function) or name == definition.name for name in calls):
        return False
    return all(name in own or facts.value(name) for name in letters_in(body, facts))


def _function(definition: Definition, symbolic: list[Trial], facts: Facts) -> Iterator[Entry]:
    chain, name = definition.chain, definition.name
    old = facts.seen(AS_WRITTEN).formulas(name) if facts.is_function(name) else ()
    is_here = bool(old) and (old[0].scope is None or old[0].scope.example == facts.scope.example)
    usable = [body for body in definition.bodies if name not in names_in(body) or name in definition.arguments]
    # A formula that is written out outranks one whose matrices or functions may be those of another problem.
    known = sorted(
        (body for body in usable if _is_known(body, definition, facts)),
        key=lambda body: bool(definition.matrices(body)),
    )
    if known and called(variants(known[0], facts)[0]) and not any(trial.slips for trial in symbolic):
        known = [body for body in known if not definition.matrices(body)][-1:] or known
    body = known[0] if known else usable[-1] if usable else None
    own = functions.coordinates_in(body, definition.arguments) if body else definition.arguments
    # A general form, or f along a line, does not replace the f that is being worked on.
    is_general = body is not None and not _is_known(body, definition, facts) and definition.is_form
    if is_here and old[0].body and (is_general or (definition.is_along_line and len(old[0].coordinates) > 1)):
        return
    is_changed = is_here and old[0].chain is not None and not (old[0].body and body and same_formula(old[0].body, body))
    if old and _is_one_branch(chain, old[0]):
        return
    first = symbolic[0] if symbolic and symbolic[0].comparisons[0].calculation.source is chain.sides[0] else None
    formula = Formula(
        chain=chain,
        side=next((side for side in chain.sides if side.term is body), None) if len(chain.sides) > 1 else None,
        scope=facts.scope,
        standing=Standing.ASSUMED if is_changed and not definition.is_along_line else Standing.STATED,
        slips=first.slips if first else frozenset(),
        derivative=Derivative(name, 0),
        arguments=definition.arguments,
        coordinates=own,
        body=body and variants(body, facts)[0],
    )
    formulas = (*old, formula) if formula.slips and is_here and old[0].chain is None else (formula,)
    mended = next((each.slip.repaired for each in first.objections if each.slip), None) if first else None
    if mended and len(formulas) == 1:
        formulas = (replace(formula, body=mended, slips=frozenset()), formula)
    if symbolic and symbolic[-1].slips and symbolic[-1] is not first and (last := symbolic[-1].side).term:
        formulas += (replace(formula, side=last, body=variants(last.term, facts)[0], slips=symbolic[-1].slips),)
    yield Entry(Kind.FORMULAS, name, formulas)
    # Its variables are variables again.
    yield from (Entry(Kind.VALUE, each, None) for each in own if _is_unknown(each, definition, facts))
    if definition.may_be_objective and not _keeps_objective(name, facts):
        yield Entry(Kind.OBJECTIVE, None, name)


def _is_one_branch(chain: Chain, old: Formula) -> bool:
    """Whether it only repeats what a function in cases is on one of its pieces."""
    branches = [each.term for side in (old.chain.sides if old.chain else ()) for each in side.branches if each.term]
    return any(side.term and same_formula(side.term, term) for side in chain.sides[1:] for term in branches)


def _is_unknown(name: Symbol, definition: Definition, facts: Facts) -> bool:
    known = facts.value(name)
    return known is not None and not isinstance(known.true, Matrix) and not definition.is_along_line


def _keeps_objective(name: Symbol, facts: Facts) -> bool:
    """A constraint g or a Lagrangian does not displace the f of the same example."""
    current = facts.formulas(facts.objective)[:1] if facts.objective else ()
    is_here = bool(current) and (current[0].scope is None or current[0].scope.example == facts.scope.example)
    return is_here and name.name != "f" and (facts.objective == letters.F or name.name in ("g", *letters.LAGRANGIANS))


def _derivative(
    chain: Chain, found: Derivative, definition: Definition | None, symbolic: list[Trial], facts: Facts
) -> Iterator[Entry]:
    """A derivative is kept if it has a slip that later steps may go on from, or if its function is not known."""
    old = facts.seen(AS_WRITTEN).formulas(found.function)
    body = symbolic[-1].side.term if symbolic else definition.bodies[-1] if definition and definition.bodies else None
    arguments = definition.arguments if definition else ()
    if body is None or any(is_function(name, facts) and derivative_of(name).order for name in names_in(body)):
        return
    slips = symbolic[-1].slips if symbolic else frozenset()
    is_remote = bool(old and old[0].scope and not facts.scope.adjoins(old[0].scope)) and not (
        symbolic and symbolic[0].agreements
    )
    if is_remote and is_literal(body):
        return  # as likely its value at a point
    is_base = not old or is_remote or (old[0].body is None and not old[0].coordinates)
    formula = Formula(
        chain=chain,
        side=symbolic[-1].side if symbolic else None,
        scope=facts.scope,
        slips=frozenset() if is_remote else slips,
        derivative=found,
        arguments=arguments if is_base else old[0].arguments,
        coordinates=functions.coordinates_in(body, arguments) if is_base else old[0].coordinates,
        body=variants(body, facts)[0],
    )
    if is_base:
        yield Entry(Kind.FORMULAS, found.function, (formula,) if not found.variables else ())
        yield from [Entry(Kind.OBJECTIVE, None, found.function)] * (found.function == letters.F)
    elif slips or old[0].body is None or old[0].derivative.order or any(each.derivative == found for each in old):
        others = [each for each in old if each.derivative != found]
        is_kept = bool(slips) or not others or others[0].body is None or others[0].derivative.order > found.order
        yield Entry(Kind.FORMULAS, found.function, (*others, *[formula] * is_kept)[:_MOST_STATED])


def _rules(chain: Chain, role: Role, slips: Slips, facts: Facts) -> Iterator[Entry]:
    sides = [side for side in chain.sides[1:] if side.term is not None and side.relation != "≈"]
    for place, name in enumerate(chain.names):
        is_general = role is Role.RULE
        key = (family_of(name), as_integer(name.entry)) if is_general else name
        is_unknown = not is_general and name.index is None and name.name.islower() and name.name not in letters.VECTORS
        rules = tuple(
            Rule(
                chain=chain,
                side=side,
                scope=facts.scope,
                standing=Standing.ASSUMED if is_unknown else Standing.STATED,
                slips=slips if side is sides[-1] else frozenset(),
                name=name,
                body=side.term if len(chain.names) == 1 else entry_term(side.term, place),
            )
            for side in sides
            if side.term is not None and (is_general or name not in names_in(side.term))
        )
        near = [rule for rule in facts.rules(key) if rule.scope and rule.scope.example == facts.scope.example]
        yield Entry(Kind.RULES, key, (*rules, *(near if is_general else ()))[:_MOST_RULES])
