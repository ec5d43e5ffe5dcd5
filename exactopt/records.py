"""Dataclasses that cost less at start-up.

The standard ones compile six methods each, which took an eighth of a short check. These share their code, and they
leave it to the type checker to keep them frozen, which also makes them quicker to build. They have no `__post_init__`,
and every field is an argument.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from operator import attrgetter
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

__all__ = ["blank_record", "cached_property", "record", "replace"]
T = TypeVar("T")

# For the few loops that make most records: setting the fields of a blank one takes half as long as calling its class.
blank_record = object.__new__


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(
    *,
    eq: bool = True,
    init: bool = True,
    frozen: bool = True,
    kw_only: bool = False,
    slots: bool = False,
    class_defaults: bool = False,
) -> Callable[[type[T]], type[T]]:
    """The options are those of `dataclass`. Without `eq`, a record equals only itself.

    Only with `class_defaults` can the defaults be read from the class.
    """

    def decorate(plain: type[T]) -> type[T]:
        plain.__doc__ = plain.__doc__ or plain.__name__  # or else one is made from its signature
        made: Any = dataclass(init=False, repr=False, eq=False, kw_only=kw_only, slots=slots)(plain)
        members = fields(made)
        if hasattr(made, "__post_init__") or not all(each.init and each.kw_only == kw_only for each in members):
            raise TypeError(f"{made.__name__} needs the standard dataclass")
        names = [each.name for each in members if each.compare]
        methods = {"__repr__": _spelt, **(_by_value(attrgetter(*names), frozen) if eq else {})}
        methods |= {"__init__": _initialiser(made.__qualname__, members, kw_only)} if init else {}
        for each in () if slots or class_defaults else members:
            # Python 3.11 is several times slower to read an attribute that the class has too.
            if each.name in vars(made):
                delattr(made, each.name)
        for name in methods.keys() - {name for name, own in vars(made).items() if own is not None}:
            setattr(made, name, methods[name])
        return made  # type: ignore[no-any-return]

    return decorate


if TYPE_CHECKING:
    from dataclasses import replace
    from functools import cached_property
else:

    class cached_property:
        """As the standard one, without the lock that Python 3.11 takes. It is not for a frozen `dataclass`."""

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self.compute, self.name, self.__doc__ = compute, compute.__name__, compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            # Asking for its __dict__ would make all its attributes slower to read.
            setattr(instance, self.name, value := self.compute(instance))
            return value

    def replace(original: Any, /, **changes: Any) -> Any:
        """As the standard one, which takes three times as long."""
        places, values = _arguments(made := type(original))
        if not places:
            return dataclasses.replace(original, **changes)
        arguments = list(values(original))
        try:
            for name, value in changes.items():
                arguments[places[name]] = value
        except KeyError as error:
            raise TypeError(f"{made.__name__} has no field {error}") from None
        return made(*arguments)


@cache
def _arguments(made: Any) -> tuple[dict[str, int], Callable[[object], Any]]:
    """The place of each argument, and what gets their values. There are none unless all fields, and several, are."""
    names = made.__match_args__
    is_whole = 1 < len(names) == len(fields(made))
    return {name: place for place, name in enumerate(names) if is_whole}, attrgetter(*names) if is_whole else id


def _initialiser(owner: str, members: tuple[Field[Any], ...], kw_only: bool) -> FunctionType:
    """Records with equally many fields share their code, under other names."""
    names = tuple([each.name for each in members])
    factories = [(each.name, each.default_factory) for each in members if each.default_factory is not MISSING]
    # A field with a factory takes MISSING, until `fill` is called.
    defaults = {each.name: each.default for each in members if each.default is not each.default_factory}
    if not kw_only and tuple(defaults) != names[len(names) - len(defaults) :]:
        raise TypeError(f"in {owner}, a field with no default follows one that has one")

    def fill(self: object) -> None:
        for name, factory in factories:
            if getattr(self, name) is MISSING:
                setattr(self, name, factory())

    code = _storing(len(names)).replace(
        co_varnames=("self", *names),
        co_names=(*names, "fill"),
        co_qualname=f"{owner}.__init__",
        co_argcount=1 if kw_only else 1 + len(names),
        co_kwonlyargcount=len(names) if kw_only else 0,
    )
    function = FunctionType(code, {"fill": fill if factories else None})
    if kw_only:
        function.__kwdefaults__ = defaults
    else:
        function.__defaults__ = tuple(defaults.values())
    return function


@cache
def _storing(count: int) -> CodeType:
    names = [f"f{number}" for number in range(count)]
    body = "".join([f"self.{name} = {name}; " for name in names]) + "fill and fill(self)"
    module = compile(f"def __init__(self, {', '.join(names)}): {body}", "<record>", "exec")
    return next(each for each in module.co_consts if isinstance(each, CodeType))


def _spelt(self: Any) -> str:
    parts = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(parts)})"


def _by_value(values: Callable[[object], object], is_hashed: bool) -> dict[str, Callable[..., object] | None]:
    def equal(self: object, other: object) -> bool:
        return type(self) is type(other) and values(self) == values(other)

    def hashed(self: object) -> int:
        return hash(values(self))

    return {"__eq__": equal, "__hash__": hashed if is_hashed else None}
