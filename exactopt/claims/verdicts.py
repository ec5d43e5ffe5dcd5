"""What is known about a claim: verdicts, proofs and counterexamples as data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, TypeAlias

from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.precision import in_turn
from exactopt.claims.connectives import Statement
from exactopt.claims.statement import FOR_EVERY_N, Claim
from exactopt.claims.testing.cases import Specimen
from exactopt.terms.tree import Relation, Symbol, Term


@dataclass(frozen=True)
class Working:
    """A displayed chain that ends a sentence. Each link is a Relation's operator and the next side.

    `reasons` has a few words for each link, if it has any.
    """

    first: Term
    links: tuple[tuple[str, Term], ...]
    reasons: tuple["Passage", ...] = ()


@dataclass(frozen=True)
class Citation:
    """Stands for the number of the lemma that says this."""

    statement: Relation


@dataclass(frozen=True)
class Title:
    """A heading. With `parts` it is that of a lemma, and gives them their numbers."""

    text: str
    parts: tuple[Citation, ...] = ()


NEW_PARAGRAPH = Title("")
Span: TypeAlias = str | Term | Relation | Working | Citation | Title
# Sentences, with mathematics in the line or displayed.
Passage: TypeAlias = tuple[Span, ...]


@dataclass(frozen=True)
class Proof:
    """`dimensions` is None for all. `write` gives the paragraphs, which take longer to find than the proof."""

    dimensions: tuple[int, ...] | None
    side_conditions: tuple[Passage, ...]
    write: Callable[[], list[Passage]]

    def __post_init__(self) -> None:
        # Writing moves the prover's state on, and a second account could read otherwise.
        object.__setattr__(self, "write", cache(self.write))

    @in_turn
    def __reduce__(self) -> tuple[Any, ...]:
        # The prover's own state cannot be pickled, so the paragraphs go in its place.
        return Proof, (self.dimensions, self.side_conditions, partial(list, self.write()))


@dataclass(frozen=True)
class Compared:
    relation: Relation
    left: Value
    right: Value
    holds: bool


@dataclass(frozen=True)
class Counterexample:
    """`values` has the definitions and the run's quantities that the relations use. `failure` works out `failed`."""

    case: Specimen
    indices: Mapping[Symbol, int]
    values: Mapping[Symbol, Value]
    assumptions: tuple[Compared, ...]
    failed: Statement
    failure: tuple[Compared, ...]


@dataclass(frozen=True)
class Verdict:
    """`word` is proved, held, refuted or undecided. `sizes` has the dimension of each case that met the assumptions."""

    claim: Claim
    word: str
    sizes: tuple[int, ...] = ()
    proof: Proof | None = None
    counterexample: Counterexample | None = None
    reason: str = ""

    @property
    def as_expected(self) -> bool:
        """Without an `expect`, anything but a refutation is. A proof meets the expectation that a claim holds."""
        if not (expected := self.claim.expect):
            return self.word != "refuted"
        if expected == FOR_EVERY_N:
            return self.proof is not None and self.proof.dimensions is None
        return self.word == expected or (self.word, expected) == ("proved", "held")
