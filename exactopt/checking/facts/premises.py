"""The things that an expected value can rest on."""

from collections.abc import Hashable, Mapping
from dataclasses import field
from enum import Enum, auto

from exactopt.arithmetic.matrices import Value
from exactopt.checking.findings import Citation
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.letters import Derivative
from exactopt.checking.text.scopes import Scope
from exactopt.reading.document import Place, Side
from exactopt.records import record
from exactopt.terms.tree import Symbol, Term

# Slips go by the numbers of the trials that found them.
Slips = frozenset[int]


class Standing(Enum):
    SUPPLIED = auto()  # by a problem file, a flag or a comment
    STATED = auto()  # by the author
    ASSUMED = auto()  # by us
    DOUBTED = auto()  # by us, though the prose suggests otherwise

    __hash__ = object.__hash__  # Enum's own is slow


@record(eq=False, kw_only=True)
class Premise:
    """It is a `chain` up to one `side`, or else `words`. It is borne out by as many confirmations as it `needs`."""

    chain: Chain | None = None
    side: Side | None = None
    words: str = ""
    place: Place | None = None
    scope: Scope | None = None
    standing: Standing = Standing.STATED
    slips: Slips = frozenset()
    needs: int = 1

    @property
    def identity(self) -> Hashable:
        """Premises that are made of one statement stand and fall together."""
        return self.chain or self

    @property
    def citation(self) -> Citation:
        if self.chain is None:
            return Citation(self.place, self.words, self.place is None and self.standing is not Standing.SUPPLIED)
        return Citation(self.chain.place, self.words or self.chain.text(self.side))


@record(eq=False, kw_only=True)
class Known(Premise):
    """A value as `written`, as it would be with no slip or rounding (`true`), and as `meant`, before it was rounded.

    `blurred` holds all that the written value may stand for. `trial` is the one that judged it. A value that is
    `lasting` is a definition, as a matrix A is. One that is `reused` is not its letter's first in the example.
    """

    written: Value
    true: Value
    meant: Value
    blurred: Value = None
    trial: int | None = None
    lasting: bool = False
    reused: bool = False
    given: bool = True


@record(eq=False, kw_only=True)
class Formula(Premise):
    """A function or one of its derivatives. With no `coordinates`, its one argument is a vector of any size.

    It has no `body` if that could not be read.
    """

    derivative: Derivative
    arguments: tuple[Symbol, ...]
    coordinates: tuple[Symbol, ...]
    body: Term | None
    constants: Mapping[Symbol, Value] = field(default_factory=dict)


@record(eq=False, kw_only=True)
class Rule(Premise):
    """A formula for one name, such as d = −∇f(x₀), or for each of a family, such as x_{k+1}."""

    name: Symbol
    body: Term


@record(eq=False, kw_only=True)
class Equation(Premise):
    left: Term
    right: Term


@record()
class Point:
    """The point that was named last. That a later ∇f is taken there is an `assumption`."""

    known: Known
    assumption: Premise


@record(eq=False)
class Departure:
    """A value that is not what the formulas give: a slip, a rounding, or the author's own choice.

    `key` is a slot of the run, or a part of a formula, such as pᵀAp, whose value would be `instead_of`.
    """

    key: Hashable
    known: Known
    instead_of: Value = None


@record()
class Scaling:
    """A value of a function that is wrong by a plain `factor`."""

    known: Known
    factor: Value
