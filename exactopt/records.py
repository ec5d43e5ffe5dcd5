"""Dataclasses that cost less at start-up.

The standard ones compile six methods each, which took an eighth of a short check. Most of these compile nothing, and
they leave it to the type checker to keep them frozen, which also makes them quicker to build.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

__all__ = ["record", "replace"]
T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(
    *, eq: bool = True, init: bool = True, frozen: bool = True, kw_only: bool = False, slots: bool = False
) -> Callable[[type[T]], type[T]]:
    """The options are those of `dataclass`. Without `eq`, a record equals only itself."""

    def decorate(plain: type[T]) -> type[T]:
        plain.__doc__ = plain.__doc__ or plain.__name__  # or else one is made from its signature
        is_simple = _is_simple(plain)
        made: Any = dataclass(init=init and not is_simple, repr=False, eq=False, kw_only=kw_only, slots=slots)(plain)
        names = [each.name for each in fields(made) if each.compare]
        methods = {"__repr__": _spelt, **(_by_value(attrgetter(*names), frozen) if eq else {})}
        methods |= {"__init__": _initialiser(made, kw_only)} if init and is_simple else {}
        for each in fields(made) if is_simple and not slots else ():
            # Python 3.11 is several times slower to read an attribute that the class has too.
            if each.name in vars(made):
                delattr(made, each.name)
        for name in methods.keys() - {name for name, own in vars(made).items() if own is not None}:
            setattr(made, name, methods[name])
        return made  # type: ignore[no-any-return]

    return decorate


if TYPE_CHECKING:
    from dataclasses import replace
else:

    def replace(original: Any, /, **changes: Any) -> Any:
        """As the standard one, which takes three times as long."""
        places, values = _arguments(made := type(original))
        if not places:
            return dataclasses.replace(original, **changes)
        arguments = list(values(original))
        for name, value in changes.items():
            arguments[places[name]] = value
        return made(*arguments)


@cache
def _arguments(made: Any) -> tuple[dict[str, int], Callable[[object], Any]]:
    """The place of each argument, and what gets their values. There are none unless all fields, and several, are."""
    names = made.__match_args__
    is_whole = 1 < len(names) == len(fields(made))
    return {name: place for place, name in enumerate(names) if is_whole}, attrgetter(*names) if is_whole else id


def _is_simple(plain: Any) -> bool:
    """Whether its `__init__` has only to store its arguments."""
    members = (*vars(plain).values(), *(fields(plain) if dataclasses.is_dataclass(plain) else ()))
    is_stored = (each.init and each.default_factory is MISSING for each in members if isinstance(each, Field))
    return all(is_stored) and not hasattr(plain, "__post_init__")


def _initialiser(made: Any, kw_only: bool) -> FunctionType:
    """Records with equally many fields share their code, under other names."""
    names = tuple(each.name for each in fields(made))
    defaults = {each.name: each.default for each in fields(made) if each.default is not MISSING}
    code = _storing(len(names)).replace(
        co_varnames=("self", *names), co_names=names, co_qualname=f"{made.__qualname__}.__init__"
    )
    if not kw_only:
        return FunctionType(code, {}, argdefs=tuple(defaults.values()))
    function = FunctionType(code.replace(co_argcount=1, co_kwonlyargcount=len(names)), {})
    function.__kwdefaults__ = defaults
    return function


@cache
def _storing(count: int) -> CodeType:
    names = [f"field{number}" for number in range(count)]
    source = f"def __init__(self, {', '.join(names)}): {''.join(f'self.{name} = {name}; ' for name in names)}pass"
    return next(each for each in compile(source, "<record>", "exec").co_consts if isinstance(each, CodeType))


def _spelt(self: Any) -> str:
    parts = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(parts)})"


def _by_value(values: Callable[[object], object], is_hashed: bool) -> dict[str, Callable[..., object] | None]:
    def equal(self: object, other: object) -> bool:
        return type(self) is type(other) and values(self) == values(other)

    def hashed(self: object) -> int:
        return hash(values(self))

    return {"__eq__": equal, "__hash__": hashed if is_hashed else None}
