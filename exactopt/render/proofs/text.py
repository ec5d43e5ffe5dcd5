"""Verdicts in words, for the terminal and as JSON data."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from exactopt.algebra.kinds import KINDS
from exactopt.algebra.shapes import COLUMN, MATRIX, is_bare_zero
from exactopt.arithmetic.matrices import Value
from exactopt.arithmetic.operations import is_exact
from exactopt.claims.connectives import Joined, Statement, spelt_out
from exactopt.claims.runs import search_of
from exactopt.claims.statement import OTHER_RUN, Claim
from exactopt.claims.verdicts import Citation, Compared, Counterexample, Passage, Title, Verdict, Working
from exactopt.methods.driver import SEARCH_TITLES
from exactopt.methods.registry import METHODS
from exactopt.render.runs.json import matrix_json, vector_json
from exactopt.render.terminal import counted, printable
from exactopt.terms.text import scalar_text, term_text, value_text
from exactopt.terms.tree import Relation, Symbol, Term, rewrite

if TYPE_CHECKING:
    from rich.table import Table

_DIGITS = 20
_COLOURS = {"proved": "green", "held": "yellow", "refuted": "red", "undecided": "magenta"}


def extent(verdict: Verdict) -> str:
    """How much is known, to follow the verdict's word."""
    sizes, proof = verdict.sizes, verdict.proof
    sized = verdict.claim.has_dimension
    if verdict.counterexample:
        return f"at n = {verdict.counterexample.case.size}" if sized else "by a counterexample"
    if verdict.reason:
        return f"as {verdict.reason}"
    span = f"n = {min(sizes)}" if min(sizes) == max(sizes) else f"n = {min(sizes)} to {max(sizes)}"
    if proof is None:
        return f"in {counted(len(sizes), 'exact case')}" + (f", {span}" if sized else "")
    if proof.dimensions is None:
        return "for every n" if sized else "for all values"
    beyond = ", and held in the larger cases tried" if max(sizes) > max(proof.dimensions) else ""
    return f"for n = {', '.join(map(str, proof.dimensions))}{beyond}"


def runs_described(claim: Claim, marked: str = f"names ending in {OTHER_RUN}") -> str:
    def described(method: str) -> str:
        own = ((key, option) for key, option in claim.options.items() if key in METHODS[method].keys)
        keys = [f"{key} = {option if isinstance(option, str) else typed(claim, option)}" for key, option in own]
        search = [] if search_of(method) == "given" else [SEARCH_TITLES[search_of(method)]]
        return f"{METHODS[method].title} with {' and '.join([*keys, *search])}"

    first, *others = map(described, claim.methods.values())
    return first + "".join(f", and {other} ({marked})" for other in others)


def typed(claim: Claim, maths: Term | Statement) -> str:
    """With the names as their author spelt them, and a run's quantities as p[k]."""

    def spelt(node: Term) -> Term | None:
        if isinstance(node, Symbol) and node.index is not None and node.name in claim.quantities:
            return Symbol(f"{node.name}[{term_text(node.index).replace(' ', '')}]")
        return Symbol(claim.spellings[node]) if isinstance(node, Symbol) and node in claim.spellings else None

    if isinstance(maths, Joined):
        return "".join(span if isinstance(span, str) else typed(claim, span) for span in spelt_out(maths))
    if isinstance(maths, Relation):
        return f"{typed(claim, maths.left)} {maths.operator} {typed(claim, maths.right)}"
    return term_text(rewrite(maths, spelt))


def side_conditions(verdict: Verdict) -> list[str]:
    def text(passage: Passage) -> str:
        spans = (span for span in passage if not isinstance(span, Working | Citation | Title))
        return "".join(span if isinstance(span, str) else typed(verdict.claim, span) for span in spans)

    return [text(passage) for passage in verdict.proof.side_conditions] if verdict.proof else []


def _value_json(value: Value, kind: str) -> Any:
    return {COLUMN: vector_json, MATRIX: matrix_json}.get(KINDS[kind], scalar_text)(value, _DIGITS)


def verdict_json(verdict: Verdict) -> dict[str, Any]:
    claim = verdict.claim
    data: dict[str, Any] = {"name": claim.name, "verdict": verdict.word, "cases": len(verdict.sizes)}
    if proof := verdict.proof:
        data |= {"dimensions": list(proof.dimensions or ()) or "all", "side_conditions": side_conditions(verdict)}
    if example := verdict.counterexample:
        values = {
            claim.spelling(name): _value_json(example.case.values[name], kind) for name, kind in claim.given.items()
        }
        indices = {claim.spelling(name): str(index) for name, index in example.indices.items()}
        failure = next(compared for compared in example.failure if not compared.holds)
        sides = {"left": value_text(failure.left, _DIGITS), "right": value_text(failure.right, _DIGITS)}
        data |= {"counterexample": values | indices, "n": example.case.size, "fails": typed(claim, example.failed)}
        data |= sides
    if verdict.reason:
        data["reason"] = verdict.reason
    if claim.expect:
        data |= {"expected": claim.expect, "as_expected": verdict.as_expected}
    return data


def _statement_lines(claim: Claim) -> Iterator[tuple[str, str]]:
    if claim.methods:
        yield "runs of", runs_described(claim)
    if claim.first_matrix and claim.first_matrix[1] not in claim.given:
        yield "from", f"{claim.first_matrix[0]}0 = {typed(claim, claim.first_matrix[1])}"
    if claim.given:
        yield "given", ", ".join(f"{claim.spelling(name)} {kind}" for name, kind in claim.given.items())
    yield from (("let", f"{claim.spelling(name)} = {typed(claim, term)}") for name, term in claim.lets.items())
    yield from (("assume", typed(claim, relation)) for relation in claim.assumptions)
    yield from (("claim", typed(claim, relation)) for relation in claim.conclusions)


def _valued(name: str, value: Value) -> str:
    return f"{name} {'=' if is_exact(value) else '≈'} {value_text(value)}"


def _sides(claim: Claim, compared: Compared) -> Iterator[str]:
    for side, value in ((compared.relation.left, compared.left), (compared.relation.right, compared.right)):
        if not is_bare_zero(side) and typed(claim, side) != value_text(value):
            yield _valued(typed(claim, side), value)


def _counterexample_lines(claim: Claim, example: Counterexample) -> Iterator[tuple[str, str]]:
    yield from (("take", _valued(claim.spelling(name), value)) for name, value in example.case.values.items())
    yield from (("take", f"{claim.spelling(name)} = {index}") for name, index in example.indices.items())
    yield from (("then", _valued(typed(claim, name), value)) for name, value in example.values.items())
    for compared in example.assumptions:
        yield "true", f"{typed(claim, compared.relation)}, with {' and '.join(_sides(claim, compared))}"
    yield "false", typed(claim, example.failed)
    yield from (("since", side) for compared in example.failure for side in _sides(claim, compared))


def _labelled(lines: Iterator[tuple[str, str]]) -> list[str]:
    listed = list(lines)
    before = ["", *(label for label, _ in listed)]
    return [f"  {label if label != last else '':8} {text}" for (label, text), last in zip(listed, before, strict=False)]


def verdict_report(verdict: Verdict) -> str:
    claim = verdict.claim
    lines = [f"{claim.name}: {claim.title}" if claim.title else claim.name, *_labelled(_statement_lines(claim))]
    surprise = "" if not claim.expect else ", as expected" if verdict.as_expected else f", but expected {claim.expect}"
    lines.append(f"{verdict.word} {extent(verdict)}{surprise}")
    lines += _labelled(("provided", condition) for condition in side_conditions(verdict))
    if verdict.counterexample:
        lines += _labelled(_counterexample_lines(claim, verdict.counterexample))
    return printable("\n".join(lines))


def verdict_table(verdicts: Sequence[Verdict]) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table("claim", "verdict", "extent", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    expects = any(verdict.claim.expect for verdict in verdicts)
    if expects:
        table.add_column("as expected")
    for verdict in verdicts:
        provided = f", provided {' and '.join(conditions)}" if (conditions := side_conditions(verdict)) else ""
        met = "yes" if verdict.as_expected else f"NO: expected {verdict.claim.expect}"
        table.add_row(
            Text(printable(verdict.claim.name)),
            Text(verdict.word, _COLOURS[verdict.word]),
            Text(printable(extent(verdict) + provided)),
            *([met if verdict.claim.expect else ""] if expects else []),
        )
    return table


def verdict_summary(verdicts: Sequence[Verdict]) -> str:
    words = [verdict.word for verdict in verdicts]
    counts = ", ".join(f"{words.count(word)} {word}" for word in _COLOURS if word in words)
    summary = f"{counted(len(verdicts), 'claim')}: {counts}."
    if not all(verdict.claim.expect for verdict in verdicts):
        return summary
    surprises = sum(not verdict.as_expected for verdict in verdicts)
    return f"{summary} {f'{surprises} not' if surprises else 'All'} as expected."
