"""Formulas and conditions as data: written once, then run, printed, checked and proved."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from dataclasses import field, fields
from functools import cache, lru_cache, reduce
from importlib import import_module
from operator import attrgetter, getitem
from typing import Any

from exactopt.records import cached_property, record
from exactopt.terms.evaluation import Compiled, compile_term
from exactopt.terms.text import symbol_text
from exactopt.terms.tree import (
    MINUS_ONE,
    Call,
    Power,
    Product,
    Relation,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    rewrite,
)
from exactopt.terms.typed import parse_relations, parse_typed

K = Symbol("k")
# The names that a formula may call, and the Scope method behind each.
CALLS = {"f": "f", "nabla f": "gradient", "nabla^2 f": "hessian", "phi": "phi", "phi'": "slope"}


@record(eq=False)
class Formula:
    """`text` is "name = formula", or a bare name for a value that no formula gives, such as a root.

    A name with an index, `alpha[k]`, is a quantity of the run; one without is a constant or a trial value.
    `equivalents` agree with the formula on a correct run, but may not after a slip. `mistakes` maps words that
    complete "this is what … gives" to a wrong formula. `failure` is the cause to report if it has no value.
    One pass of a loop has the loop's body as its `general` form.
    """

    text: str
    about: str
    equivalents: tuple[str, ...] = ()
    mistakes: Mapping[str, str] = field(default_factory=dict)
    failure: str = ""
    general: Formula | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)

    @cached_property
    def target(self) -> Symbol:
        target = parse_typed(self.text.partition("=")[0])
        assert isinstance(target, Symbol)
        return target

    @property
    def right_side(self) -> str:
        return self.text.partition("=")[2].strip()

    @cached_property
    def term(self) -> Term | None:
        return parse_typed(self.right_side) if self.right_side else None

    @cached_property
    def slot(self) -> tuple[str, int | None]:
        return slot_of(self.target)

    @cached_property
    def compute(self) -> Compiled:
        assert self.term is not None
        return compile_term(self.term, bind)


@record(eq=False)
class Condition:
    """One relation, with a sentence for each outcome. A sentence may be empty."""

    text: str
    about: str
    holds: str = ""
    fails: str = ""

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)

    @cached_property
    def relation(self) -> Relation:
        (relation,) = parse_relations(self.text)
        return relation

    @cached_property
    def sides(self) -> tuple[Compiled, Compiled]:
        return compile_term(self.relation.left, bind), compile_term(self.relation.right, bind)


def _reduced(rule: Formula | Condition) -> tuple[Any, ...]:
    """A formula is known by its identity, so one that a module here defines is pickled by its name."""
    for module in [name for name in list(sys.modules) if name.startswith(f"{__package__}.")]:
        for name, value in list(vars(sys.modules[module]).items()):
            if (path := _path_to(rule, value)) is not None:
                return _defined, (module, name, *path)
    return type(rule), tuple(getattr(rule, each.name) for each in fields(rule))


def _path_to(rule: object, value: object, depth: int = 2) -> tuple[Any, ...] | None:
    if value is rule:
        return ()
    parts = value.items() if type(value) is dict else enumerate(value) if type(value) is tuple else ()
    paths = ((key, _path_to(rule, part, depth - 1)) for key, part in (parts if depth else ()))
    return next(((key, *path) for key, path in paths if path is not None), None)


def _defined(module: str, name: str, *path: Any) -> Any:
    return reduce(getitem, path, getattr(import_module(module), name))


@lru_cache(maxsize=1024)
def slot_of(symbol: Symbol) -> tuple[str, int | None]:
    """Where a name's value is kept: ("x", 1) for x[k+1], and ("c_1", None) for the constant c1."""
    match symbol.index:
        case index if index == K:
            return symbol.name, 0
        case Sum((index, shift)) if index == K:
            return symbol.name, as_integer(shift)
    return symbol_text(symbol), None


def bind(term: Term) -> Compiled | None:
    """Compile a formula's names to look-ups in a Scope."""
    match term:
        case Symbol():
            name, shift = slot_of(term)
            if shift is None:
                return lambda scope: scope.named[name]
            return lambda scope: scope.value(name, scope.k + shift)
        case Call(function, (argument,)):
            method: Callable[[Any], Any] = attrgetter(CALLS[function.name])
            at = compile_term(argument, bind)
            return lambda scope: method(scope)(at(scope))
        case Product((Transpose(Symbol("p") as left), Symbol("A"), right)) if left == right:
            direction = compile_term(left, bind)
            return lambda scope: scope.curvature(direction(scope))
        case Power(Symbol("M"), exponent) if exponent == MINUS_ONE:
            return attrgetter("problem.inverse_preconditioner")
    return None


@cache
def compiled(text: str) -> Compiled:
    """One of the product's own formulas as a function of a Scope."""
    return compile_term(parse_typed(text), bind)


def renamed(formula: Formula | Term, name_for: Callable[[str, int], Term]) -> Term:
    """The formula's right side, with `name_for(name, shift)` in place of each name[k + shift]."""

    def rule(node: Term) -> Term | None:
        if not isinstance(node, Symbol):
            return None
        name, shift = slot_of(node)
        return node if shift is None else name_for(name, shift)

    term = formula.term if isinstance(formula, Formula) else formula
    assert term is not None
    return rewrite(term, rule)
