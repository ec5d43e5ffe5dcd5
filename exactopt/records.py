"""Dataclasses that cost less at start-up.

The standard ones compile six methods each, which took an eighth of a short check. Most of these compile nothing, and
they leave it to the type checker to keep them frozen, which also makes them quicker to build.
"""

from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(*, eq: bool = True, init: bool = True, **options: bool) -> Callable[[type[T]], type[T]]:
    """Without `eq`, a record equals only itself. The `options` are those of `dataclass`."""

    def decorate(plain: type[T]) -> type[T]:
        plain.__doc__ = plain.__doc__ or plain.__name__  # or else one is made from its signature
        is_simple = not options.get("kw_only") and _is_simple(plain)
        made: Any = dataclass(init=init and not is_simple, repr=False, eq=False, **options)(plain)
        names = [each.name for each in fields(made) if each.compare]
        methods = {"__repr__": _spelt, **(_by_value(attrgetter(*names)) if eq else {})}
        methods |= {"__init__": _initialiser(made)} if init and is_simple else {}
        for name in methods.keys() - {name for name, own in vars(made).items() if own is not None}:
            setattr(made, name, methods[name])
        return made  # type: ignore[no-any-return]

    return decorate


def _is_simple(plain: type) -> bool:
    """Whether its `__init__` has only to store its arguments."""
    has_options = any(isinstance(each, Field) for each in vars(plain).values())
    return plain.__bases__ == (object,) and not has_options and not hasattr(plain, "__post_init__")


def _initialiser(made: Any) -> FunctionType:
    """Records with equally many fields share their code, under other names."""
    names = tuple(each.name for each in fields(made))
    code = _storing(len(names)).replace(
        co_varnames=("self", *names), co_names=names, co_qualname=f"{made.__qualname__}.__init__"
    )
    return FunctionType(code, {}, argdefs=tuple(each.default for each in fields(made) if each.default is not MISSING))


@cache
def _storing(count: int) -> CodeType:
    names = [f"field{number}" for number in range(count)]
    source = f"def __init__(self, {', '.join(names)}): {''.join(f'self.{name} = {name}; ' for name in names)}pass"
    return next(each for each in compile(source, "<record>", "exec").co_consts if isinstance(each, CodeType))


def _spelt(self: Any) -> str:
    parts = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(parts)})"


def _by_value(values: Callable[[object], object]) -> dict[str, Callable[..., object]]:
    def equal(self: object, other: object) -> bool:
        return type(self) is type(other) and values(self) == values(other)

    def hashed(self: object) -> int:
        return hash(values(self))

    return {"__eq__": equal, "__hash__": hashed}
