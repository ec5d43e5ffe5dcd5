"""Evening out the habits of notation, so that one name has one spelling."""

import re
from collections import Counter
from functools import lru_cache
from itertools import chain as concatenate

from exactopt.arithmetic.matrices import identity
from exactopt.arithmetic.operations import shape
from exactopt.checking.closeness import within
from exactopt.checking.literal import is_identity, is_literal, literal_value, same_formula
from exactopt.checking.text.tables import table_statements
from exactopt.problems.formula_text import split_letters
from exactopt.reading.document import Item, Side, Statement, Table
from exactopt.records import replace
from exactopt.terms.evaluation import CONSTANTS
from exactopt.terms.tree import (
    Call,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Term,
    as_integer,
    per_term,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

_DELTA = Symbol("delta")
_SCRIPT_L = re.compile(r"math(?:cal|scr) L$")


@per_term
def _plainly(term: Term) -> Term:
    return rewrite(term, _plain_symbol)


def _plain_symbol(term: Term) -> Term | None:
    """Bold, a script L and the position of an index are matters of taste, which one author varies from line to line."""
    if isinstance(term, Call) and (function := _plain_name(term.function)) is not term.function:
        return Call(function, tuple(rewrite(argument, _plain_symbol) for argument in term.arguments))
    return _plain_name(term) if isinstance(term, Symbol) else None


@lru_cache(maxsize=4096)
def _plain_name(name: Symbol) -> Symbol:
    entry = name.entry and rewrite(name.entry, _plain_symbol)
    return replace(name, name=_SCRIPT_L.sub("L", name.name), bold=False, raised=False, entry=entry)


def _typed_derivative(term: Term) -> Term | None:
    """df/dx, as it is typed."""
    match term:
        case Quotient(Symbol("df", None), Symbol(name, index)) if len(name) == 2 and name[0] == "d":
            return Symbol("partial f", entry=Symbol(name[1], index))
    return None


def _is_ratio_of_variations(term: Term) -> bool:
    parts = (term.top, term.bottom) if isinstance(term, Quotient) else ()
    return bool(parts) and all(isinstance(part, Product) and part.factors[0] == _DELTA for part in parts)


def raised_names(items: tuple[Item, ...]) -> frozenset[str]:
    """The names that count their iterations as x^0, x^1, …: nobody writes those as powers."""
    statements = concatenate.from_iterable(
        [item] if isinstance(item, Statement) else [cell for cell, _ in table_statements(item)]
        for item in items
        if isinstance(item, Statement | Table)
    )
    return frozenset(
        node.base.name
        for statement in statements
        if (head := statement.sides[0].term) is not None
        for node in walk(head)
        if isinstance(node, Power) and isinstance(node.base, Symbol) and node.base not in CONSTANTS
        if node.base.index is None and as_integer(node.exponent) in (0, 1)
    )


def evened(side: Side, statement: Statement, raised: frozenset[str]) -> Side:
    if len(side.members) == 2 and "," not in side.written and same_formula(*side.members):
        side = replace(side, term=side.members[0], members=(), unread="")  # as in (±1)²
    if side.term is None:
        return replace(side, members=tuple(rewrite(member, _plain_symbol) for member in side.members))
    if _DELTA in symbols(side.term) and any(map(_is_ratio_of_variations, walk(side.term))):
        return replace(side, term=None, alternatives=(), unread="δu/δv may be a derivative")
    terms = [_plainly(term) for term in (side.term, *side.alternatives)]
    terms = [ungrouped(term) if isinstance(ungrouped(term), Symbol) else term for term in terms]
    if statement.typed:
        terms = [split_letters(rewrite(term, _typed_derivative), ()) for term in terms]
    if raised:
        terms = [_with_raised_indices(term, statement, raised) for term in terms]
    return replace(side, term=terms[0], alternatives=tuple(terms[1:]))


def _with_raised_indices(term: Term, statement: Statement, raised: frozenset[str]) -> Term:
    """x^2 is an iterate, unless x also stands bare in the statement, as the variable of a formula does."""
    everything = [side.term for side in statement.sides if side.term is not None] or [term]
    nodes = [node for whole in everything for node in walk(whole)]
    unraised = Counter(node for node in nodes if isinstance(node, Symbol) and node.index is None)
    unraised -= Counter(node.base for node in nodes if isinstance(node, Power) and isinstance(node.base, Symbol))
    bare = {name.name for name in unraised}
    # In an equation such as 3α² = 1 there is no other sign of what α is.
    equation = isinstance(everything[0], Sum) and len({symbol.name for symbol in symbols(everything[0])}) == 1

    def rule(node: Term) -> Term | None:
        if not (isinstance(node, Power) and isinstance(base := node.base, Symbol) and base.name in raised):
            return None
        count = as_integer(node.exponent)
        if count is None:
            is_counter = {symbol.name for symbol in symbols(node.exponent)} == {"k"}
            return replace(base, index=node.exponent, entry=base.index) if is_counter else None
        if count in (0, 1) or (count > 1 and base.name not in bare and not equation and _may_count(base, node, term)):
            return replace(base, index=node.exponent, entry=base.index)
        return None

    return rewrite(term, rule)


def _may_count(base: Symbol, node: Power, side: Term) -> bool:
    """x_1^2 is a square, except where it is the whole side."""
    return base.index is None or node is side


def constant_taken(sides: list[Side]) -> Symbol | None:
    """e, π or I, if the statement gives that letter a value that the constant does not have."""
    head, last = sides[0].term, sides[-1].term
    if len(sides) < 2 or not isinstance(head, Symbol) or not is_literal(head) or sides[1].relation not in ("=", ":="):
        return None
    value = literal_value(last) if last is not None and is_literal(last) else None
    if value is None:
        return None if is_identity(head) else head
    own = literal_value(head) if head in CONSTANTS else identity(shape(value)[0])
    return None if within(value, own, 0.05) else head


def with_own_letters(side: Side, taken: frozenset[Symbol]) -> Side:
    """Set the letters that the author has taken for something else apart from the constants. eˣ stays as it is."""

    def rule(node: Term) -> Term | None:
        if isinstance(node, Power) and node.base == Symbol("e"):
            return node
        return replace(node, accent="own") if isinstance(node, Symbol) and node in taken else None

    return replace(side, term=rewrite(side.term, rule)) if taken and side.term else side
