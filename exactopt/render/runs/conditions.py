"""What a result with parameters takes for granted, in words."""

from collections.abc import Mapping, Sequence

from exactopt.render.paper.blocks import Span
from exactopt.terms.tree import Relation, Symbol, integer


def listed(items: Sequence[Span]) -> list[Span]:
    """a, b and c."""
    joints = [*[", "] * (len(items) - 2), " and ", ""][-len(items) :]
    return [span for pair in zip(items, joints, strict=bool(items)) for span in pair]


def parameters_sentence(kinds: Mapping[Symbol, str]) -> list[Span]:
    positive = [Relation(">", name, integer(0)) for name, kind in kinds.items() if kind == "positive"]
    real = [name for name, kind in kinds.items() if kind == "real"]
    spans: list[Span] = ["Here "]
    if positive:
        spans += [*listed(positive), " is a parameter" if len(positive) == 1 else " are parameters"]
    if real:
        spans += [", and " * bool(positive), *listed(real)]
        spans.append(" is a real parameter" if len(real) == 1 else " are real parameters")
    return [*spans, "."]
