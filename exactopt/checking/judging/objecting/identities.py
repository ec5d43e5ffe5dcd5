"""Whether a link between formulas is offered as true for all values of its letters."""

from exactopt.checking.closeness import multiple
from exactopt.checking.facts.free_letters import (
    holds_unknown_function,
    letters_in,
    parameters_in,
    value_of,
    variables_of,
)
from exactopt.checking.facts.premises import Known, Premise
from exactopt.checking.facts.view import Facts
from exactopt.checking.facts.worksheet import is_function
from exactopt.checking.grounds.evidence import Calculation
from exactopt.checking.judging.comparing import Comparison
from exactopt.checking.judging.slips import is_constant_gap
from exactopt.checking.literal import is_literal
from exactopt.checking.text import cues, equation_cues
from exactopt.checking.text.letters import derivative_of, family_of, name_of, names_in, running_index
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Power,
    Product,
    Sum,
    Symbol,
    Term,
    symbols,
    walk,
)

_BRANCHING = ("min", "max", "abs", "sign")


def is_meant_as_identity(comparison: Comparison, facts: Facts) -> bool:
    calculation = comparison.calculation
    chain, source, side = calculation.chain, calculation.source.term, calculation.side.term
    if source is None or side is None or any(holds_unknown_function(each, facts) for each in (source, side)):
        return False
    if _is_hedged(calculation) or _is_divided_through(comparison) or _is_a_differential_equation(source, side):
        return False
    # u^{n+1} = u^n speaks of two times.
    if (
        isinstance(source, Power)
        and isinstance(side, Power)
        and isinstance(side.base, Symbol)
        and side.base == source.base
    ):
        return False
    if comparison.own.ground == "method" and calculation.is_named:
        return True
    if comparison.own.ground == "algebra" and cues.DEMAND.search(chain.before) and not _holds_arithmetic(source):
        return False
    variables = variables_of(chain, side, facts)
    free = letters_in(side, facts) & set(calculation.points[0])
    # A variable that has gone, and has a value or a formula, has been substituted for.
    if any(facts.rules(name) or facts.value(name) for name in variables - free if name.name != "x" or name.index):
        return False
    if comparison.own.premises and any(_is_an_abbreviation(name, facts) for name in free):
        return False
    if any(_is_a_formula_in(free, premise) for premise in comparison.own.premises):
        return False
    if calculation.source is not chain.sides[0] and isinstance(source, Call) and _names_its_variables(source, facts):
        return False
    # In other letters altogether, it is the function along a curve.
    own, theirs = letters_in(side, facts), variables | letters_in(source, facts)
    if own and theirs and own.isdisjoint(theirs) and isinstance(source, Call):
        return False
    has_functions = any(is_function(name, facts) and name not in free for name in names_in(side))
    if has_functions or free - letters_in(source, facts) - parameters_in(source, facts) - variables:
        return False
    if any(is_function(name, facts) and name not in free for name in names_in(source)):
        return calculation.source is chain.sides[0] or len(chain.sides) > 2
    is_rewriting = cues.REWRITING.search(chain.sentence) and is_constant_gap(calculation, comparison.own)
    return len(chain.sides) > 2 or _holds_arithmetic(source) or bool(is_rewriting) or _is_multiplied_out(source)


def _is_a_formula_in(letters: set[Symbol], premise: Premise) -> bool:
    """Its value came from those that the letters once had, and they are free again."""
    term = premise.side.term if isinstance(premise, Known) and premise.side else None
    return term is not None and not letters.isdisjoint(symbols(term))


def _is_an_abbreviation(name: Symbol, facts: Facts) -> bool:
    """h_i = x_{i+1} − x_i ties together letters that were tried apart, as a recurrence does not."""
    rules = facts.rules((family_of(name), None)) if running_index(name.index) else ()
    return any(name.name not in {each.name for each in names_in(rule.body)} for rule in rules)


def _is_a_differential_equation(source: Term, side: Term) -> bool:
    found = derivative_of(name) if (name := name_of(source)) else None
    return bool(found and found.order and found.function in names_in(side))


def _names_its_variables(call: Call, facts: Facts) -> bool:
    """V = f(a, b) = … defines f anew."""
    is_free = (isinstance(each, Symbol) and value_of(each, facts) is None for each in call.arguments)
    return not derivative_of(call.function).order and all(is_free)


def _is_hedged(calculation: Calculation) -> bool:
    """Whether a formula is offered only as an approximation, or only for some values of its letters."""
    chain = calculation.chain
    sides = chain.sides[chain.sides.index(calculation.source) : chain.sides.index(calculation.side) + 1]
    nodes = (node for side in sides if side.term for node in walk(side.term))
    has_branches = any(isinstance(node, Function) and node.name in _BRANCHING for node in nodes)
    if equation_cues.MODULAR.search(f"{chain.sentence} {chain.after[:12]}"):
        return True
    return has_branches or any(side.relation == "≈" for side in sides[1:]) or bool(cues.PROVISO.match(chain.after))


def _is_divided_through(comparison: Comparison) -> bool:
    """What equals zero may lose a constant factor on the way."""
    calculation = comparison.calculation
    return calculation.chain.has_zero_side and multiple(calculation.written, comparison.own.values[0]) is not None


def _is_multiplied_out(term: Term) -> bool:
    """A matrix of numbers times a vector of letters, set equal to letters, is seldom a system to be solved."""
    first = term.factors[0] if isinstance(term, Product) and len(term.factors) == 2 else None
    return isinstance(first, Array) and is_literal(first) and len(first.rows) > 1


def _holds_arithmetic(term: Term) -> bool:
    """An equation to be solved has its numbers worked out already."""
    return any(isinstance(node, Sum) and is_literal(node) for node in walk(term))
