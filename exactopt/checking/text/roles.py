"""What a statement is for. Only what the author has worked out is judged."""

from enum import Enum
from functools import lru_cache

from exactopt.checking.closeness import plain_numbers
from exactopt.checking.literal import is_literal
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import F, derivative_of, family_of, name_of, names_in, running_index
from exactopt.records import record
from exactopt.terms.tree import Array, Call, Function, Symbol, Term, as_integer, calls_as_products, symbols

INNER_PRODUCT = Symbol("⟨,⟩")


class Role(Enum):
    MENTION = "a mention, which claims no value"
    DEFINITION = "a definition"
    VALUE = "a value: given, unless a ground expects one"
    RULE = "a general rule"
    EQUATION = "an equation: a condition, a constraint or a hypothesis"
    CALCULATION = "a calculation"


@record(eq=False)
class Definition:
    """`name(arguments) = body`, where the name may be a derivative's. It has no bodies if the formula is unread."""

    chain: Chain
    name: Symbol
    arguments: tuple[Symbol, ...]
    bodies: tuple[Term, ...]

    @property
    def is_form(self) -> bool:
        """Whether it is written with named matrices, as ½xᵀAx − bᵀx is."""
        return bool(self.bodies) and all(self.matrices(body) for body in self.bodies)

    def matrices(self, body: Term) -> set[Symbol]:
        used = symbols(calls_as_products(body, lambda _: False))
        return {symbol for symbol in used if symbol.name in letters.FORM_MATRICES and symbol not in self.arguments}

    @property
    def is_along_line(self) -> bool:
        return len(self.arguments) == 1 and self.arguments[0].name in letters.STEPS

    @property
    def may_be_objective(self) -> bool:
        is_plain = not derivative_of(self.name).order and self.name != INNER_PRODUCT
        is_plain &= not any(isinstance(body, Array) for body in self.bodies)
        return is_plain and self.name.name not in letters.NOT_OBJECTIVES and not self.is_along_line


@lru_cache(maxsize=256)
def role_of(chain: Chain) -> Role:
    head, sides = chain.head, chain.sides
    if (definition := definition_in(chain)) and not derivative_of(definition.name).order:
        return Role.DEFINITION
    if len(sides) == 1:
        return Role.MENTION
    if _is_rule(chain):
        return Role.RULE
    if len(sides) > 2 or head is None:
        return Role.CALCULATION
    if chain.names:
        is_value = chain.gives_value or (sides[1].members and all(map(is_literal, sides[1].members)))
        return Role.VALUE if is_value else Role.CALCULATION if definition else Role.DEFINITION
    is_denied = not chain.compared and cues.DENIAL.search(chain.after)
    if cues.DEMAND.search(chain.before) or is_denied or all(is_whole(side.term) for side in sides):
        return Role.EQUATION
    return Role.CALCULATION


def is_whole(term: Term | None) -> bool:
    """Two plain whole numbers or matrices are set equal in a contradiction or a row operation, and not worked out."""
    numbers = plain_numbers(term) if term else ()
    return bool(numbers) and all(number is not None and number.place is None for number in numbers)


def _is_rule(chain: Chain) -> bool:
    if not chain.names or chain.gives_value:
        return False
    if all(running_index(name.index) for name in chain.names):
        return True
    body, first = chain.sides[1].term, chain.names[0]
    is_unindexed = first.index is None or len(chain.names) > 1 or chain.sides[1].relation == ":="
    updated = {(family_of(name), name.index) for name in chain.names}
    used = {(family_of(name), name.index) for name in names_in(body)} if body else set()
    return is_unindexed and not derivative_of(first).order and updated <= used and not isinstance(body, Symbol)


@lru_cache(maxsize=256)
def definition_in(chain: Chain) -> Definition | None:
    """The function, or the derivative, for which the chain gives a formula."""
    head, bodies = chain.head, [side.term for side in chain.sides[1:] if side.relation != "≈"]
    is_alone = len(chain.sides) == 1 and not chain.compared and not name_of(head)
    if is_alone and head is not None and cues.MINIMISE.search(chain.before) and F not in names_in(head):
        head, bodies = F, [head]
    if isinstance(head, Function) and head.name == "dot" and bodies:
        pair = tuple(name for name in head.arguments if isinstance(name, Symbol) and name.index is None)
        if len(set(pair)) == 2 and (bodies[0] is None or {name.name for name in pair} <= _letters_in(bodies[0])):
            return Definition(chain, INNER_PRODUCT, pair, tuple(filter(None, bodies[:1])))
    if isinstance(head, Symbol) and head.index is None and (_may_be_function(head) or derivative_of(head).order):
        name, arguments = head, tuple[Term, ...]()
    elif isinstance(head, Symbol) and derivative_of(head).variables:
        name, arguments = head, ()
    elif isinstance(head, Call):
        name, arguments = head.function, letters.arguments_of(head)
    else:
        return None
    variables = tuple(each for each in arguments if isinstance(each, Symbol) and not (each.label or each.accent))
    if len(set(variables)) < len(arguments) or _is_point(variables) or not bodies or chain.column:
        return None
    if bodies == list(variables) and name.name == "phi":
        return None  # a fixed point's equation
    wanted = {
        spelt for variable in variables for spelt in (variable.name, variable.name.lower(), variable.name.upper())
    }
    readable = [body for body in bodies if body is not None and _letters_in(body) & (wanted or _letters_in(body))]
    if not variables and not derivative_of(name).order and len(chain.sides) > 1:
        readable = [body for body in readable if _letters_in(body) & {"x", "y"}]
    # f(x, y) = 2x⁴ ≥ 0 says what f is on a curve.
    if chain.compared and len(variables) > 1 and not any(set(variables) <= set(symbols(body)) for body in readable):
        return None
    return Definition(chain, name, variables, tuple(readable)) if readable or bodies[0] is None else None


def _may_be_function(name: Symbol) -> bool:
    return name == Symbol(name.name) and name.name in ("f", "J", *letters.LAGRANGIANS)


def _letters_in(body: Term) -> set[str]:
    return {name.name for name in symbols(calls_as_products(body, lambda _: False)) if not is_literal(name)}


def _is_point(arguments: tuple[Symbol, ...]) -> bool:
    """f(x₁, x₂) names its variables, but f(x₁) and f(x₀, y₀) are taken at a point."""
    counts: dict[str, list[int | None]] = {}
    for argument in arguments:
        if argument.index is not None or argument.entry is not None:
            counts.setdefault(argument.name, []).append(None if argument.entry else as_integer(argument.index))
    first = next(iter(counts.values()), [])
    is_listed = all(
        indices == list(range(indices[0] or 0, (indices[0] or 0) + len(indices))) for indices in counts.values()
    )
    return bool(counts) and not (is_listed and (len(first) > 1 or arguments[0].index is None))
