"""Tests of the checker that need no labels, over any documents.

python benchmarks/invariants.py FILE...

Each invariant changes a document as it was read, so every value keeps its place, and yields what it finds amiss.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from random import Random
from typing import Any

from witnesses import Unevaluable, faults_of

from exactopt.checking.documents import check_document
from exactopt.checking.findings import Finding
from exactopt.errors import InputError
from exactopt.reading import parse_document, read_document
from exactopt.reading.document import Directive, Document, Heading, Item, Place, Prose, Side, Statement, Table
from exactopt.terms.text import term_text
from exactopt.terms.tree import Call, Number, Power, Symbol, Term, rewrite, symbols, walk

UNRELATED = (
    "Written by Adam Kowalski.",
    "Author: Helen Newton.",
    "Last modified on Tuesday.",
    "Thanks to Maria Adam for lending me her notes.",
    "The office hour has moved to the library.",
)
# A letter that nothing defines has only its customary meaning, so the new one must be able to bear that.
RENAMINGS = (("alpha", "eta"), ("alpha", "tau"), ("p", "d"), ("d", "p"), ("A", "Q"), ("Q", "A"), ("x", "w"))
UNEVALUATED = "not evaluated"
CONFIRMED = ("correct", "rounded")
_CORRUPTION = 7
Spot = tuple[str, int | None, int, int]


def _named(spot: Spot) -> str:
    return ":".join(str(part) for part in spot if part is not None)


def _spot(place: Place) -> Spot:
    return place.source.path, place.source.cell, place.line, place.column


@lru_cache(maxsize=8)
def _findings(document: Document) -> tuple[Finding, ...]:
    return check_document(document).findings


def _verdicts(document: Document) -> dict[Spot, str]:
    return {_spot(each.place): "query" if each.query else each.verdict for each in _findings(document)}


def _confirmed(document: Document) -> set[Spot]:
    """A direction may be rescaled, another step may pass a line search, and another matrix be as definite."""
    found = (each for each in _findings(document) if each.verdict in CONFIRMED and "definite" not in each.written)
    return {_spot(each.place) for each in found if not each.quantity.startswith(("p_", "alpha_"))}


def _changes(before: Document, after: Document, cause: str) -> Iterator[str]:
    """The verdicts on the text of `before` that differ in `after`."""
    old, new, paths = _verdicts(before), _verdicts(after), {source.path for source in before.sources}
    for spot in (spot for spot in old | new if spot[0] in paths and old.get(spot) != new.get(spot)):
        yield f"{_named(spot)}: {old.get(spot, 'nothing')} became {new.get(spot, 'nothing')} {cause}"


def _with(document: Document, position: int, markdown: str) -> Document:
    added, items = parse_document(markdown, "added.md").items, document.items
    return replace(document, items=(*items[:position], *added, *items[position:]))


def _paragraphs(items: Sequence[Item]) -> list[int]:
    """Where a paragraph can be put without parting a sentence from its maths."""

    def is_break(before: Item, item: Item) -> bool:
        is_closed = not isinstance(before, Prose) or before.text.rstrip().endswith(".")
        starts_a_sentence = isinstance(item, Prose) and item.opens and item.text[:1].isupper()
        return is_closed and not isinstance(before, Heading) and (isinstance(item, Heading) or starts_a_sentence)

    return [0, *(place for place in range(1, len(items)) if is_break(items[place - 1], items[place])), len(items)]


def _parts(thing: Any) -> Iterator[Any]:
    """The thing and all that it is made of, short of places."""
    yield thing
    if isinstance(thing, tuple):
        for part in thing:
            yield from _parts(part)
    elif is_dataclass(thing) and not isinstance(thing, Place):
        for field in fields(thing):
            yield from _parts(getattr(thing, field.name))


def _rebuilt(thing: Any, change: Callable[[Any], Any]) -> Any:
    """The thing with each of its records changed, the inner ones first."""
    if isinstance(thing, tuple):
        return tuple(_rebuilt(part, change) for part in thing)
    if not is_dataclass(thing) or isinstance(thing, Place | type):
        return thing
    return change(replace(thing, **{each.name: _rebuilt(getattr(thing, each.name), change) for each in fields(thing)}))


def _renamed(swap: dict[str, str], part: Any) -> Any:
    if not isinstance(part, Symbol):
        return part
    name = " ".join(swap.get(word, word) for word in part.name.split(" "))
    return replace(part, name=name, label=swap.get(part.label, part.label))


def _numbers_used_once(term: Term) -> list[Number]:
    """But for zeros and exponents, which may be indices. Two changes may cancel."""
    nodes = walk(term)
    exponents = {part for node in nodes if isinstance(node, Power) for part in walk(node.exponent)}
    numbers = (node for node in nodes if isinstance(node, Number) and node.value)
    return [number for number in numbers if nodes.count(number) == 1 and number not in exponents]


def _defines_f(item: Item) -> bool:
    if not isinstance(item, Statement) or item.typed or len(item.sides) != 2 or item.sides[1].relation != "=":
        return False
    head, body = (side.term for side in item.sides)
    is_f = isinstance(head, Call) and head.function == Symbol("f")
    return bool(is_f and body and symbols(body)) and all(isinstance(each, Symbol) for each in head.arguments)


def joining(first: Document, second: Document) -> Iterator[str]:
    """Two exercises joined get the findings that each gets alone. A comment that sets keys is meant to last."""
    if any(isinstance(item, Directive) for item in first.items):
        return
    first, second = _with(first, 0, "# Exercise 1"), _with(second, 0, "# Exercise 2")
    joined = Document(first.path, first.items + second.items, first.sources + second.sources)
    yield from _changes(first, joined, f"before {second.path}")
    yield from _changes(second, joined, f"after {first.path}")


def unrelated_prose(document: Document, dice: Random) -> Iterator[str]:
    sentence, position = dice.choice(UNRELATED), dice.choice(_paragraphs(document.items))
    yield from _changes(document, _with(document, position, sentence), f"with “{sentence}” as item {position}")


def renaming(document: Document, dice: Random) -> Iterator[str]:
    """One letter gives way to another that the document does not use."""
    used = {word for part in _parts(document.items) if isinstance(part, Symbol) for word in part.name.split(" ")}
    pairs = [(old, new) for old, new in RENAMINGS if old in used and new not in used]
    for old, new in dice.sample(pairs, min(1, len(pairs))):
        renamed = replace(document, items=_rebuilt(document.items, partial(_renamed, {old: new})))
        yield from _changes(document, renamed, f"with {new} for {old}")


def restating(document: Document, dice: Random) -> Iterator[str]:
    """The definition of f is said again, before the next heading or definition."""
    items = document.items
    definitions = [place for place, item in enumerate(items) if _defines_f(item)]
    for start in dice.sample(definitions, min(1, len(definitions))):
        later = range(start + 1, len(items))
        end = next((place for place in later if place in definitions or isinstance(items[place], Heading)), len(items))
        positions = [place for place in _paragraphs(items) if start < place <= end]
        for position in dice.sample(positions, min(1, len(positions))):
            text = " = ".join(" ".join(side.written.split()) for side in items[start].sides)
            restated = _with(document, position, f"Recall that ${text}$.")
            yield from _changes(document, restated, f"with {text} again as item {position}")


def corrupting(document: Document, dice: Random) -> Iterator[str]:
    """A value is confirmed no longer once a number in it is another, unless it was the author's to choose."""
    confirmed = _confirmed(document)
    sides = [part for part in _parts(document.items) if isinstance(part, Side) and _spot(part.place) in confirmed]
    numbered = [(side, side.term) for side in sides if side.term and _numbers_used_once(side.term)]
    for side, term in dice.sample(numbered, min(1, len(numbered))):
        old = dice.choice(_numbers_used_once(term))
        changed = rewrite(term, {old: replace(old, value=old.value * _CORRUPTION)}.get)
        other = replace(side, term=changed, alternatives=())
        items = _rebuilt(document.items, lambda part, side=side, other=other: other if part == side else part)
        if _spot(side.place) in _confirmed(replace(document, items=items)):
            yield f"{_named(_spot(side.place))}: {term_text(changed)} is confirmed as well as {term_text(term)}"


def witnessing(document: Document, _: Random) -> Iterator[str]:
    """SymPy bears out the working of each accusation, and the lines that it cites do not confirm the value."""
    sides = {_spot(part.place): part for part in _parts(document.items) if isinstance(part, Side)}
    for finding in (finding for finding in _findings(document) if finding.verdict == "wrong"):
        spot = _spot(finding.place)
        try:
            faults = list(faults_of(finding, sides[spot].term if spot in sides else None))
        except Unevaluable as error:
            faults = [f"{UNEVALUATED}: {error}"]
        if _verdicts(_cited(document, finding)).get(spot) in CONFIRMED:
            faults.append("the cited lines alone confirm it")
        yield from (f"{_named(spot)}: {fault}" for fault in faults)


def _cited(document: Document, finding: Finding) -> Document:
    places = [finding.place, *(each.place for each in (finding.because.premises if finding.because else ()))]
    lines = {_spot(place)[:3] for place in places if place}

    def is_cited(thing: Any) -> bool:
        own = (part for part in _parts(thing) if isinstance(part, Place))
        return any((*_spot(each)[:2], line) in lines for each in own for line in range(each.line, each.end_line + 1))

    items = (
        Table((item.rows[0], *filter(is_cited, item.rows[1:]))) if isinstance(item, Table) else item
        for item in document.items
        if is_cited(item) or isinstance(item, Directive)
    )
    return replace(document, items=tuple(items))


INVARIANTS: tuple[Callable[[Document, Random], Iterator[str]], ...] = (
    witnessing,
    unrelated_prose,
    renaming,
    restating,
    corrupting,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="each is also joined to the one before it")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    tried, broken, violations, earlier = Counter[str](), Counter[str](), Counter[str](), None
    for path in options.files:
        try:
            document = read_document(path)
        except InputError as error:
            print(error, flush=True)
            continue
        found = {each.__name__: list(each(document, Random(f"{options.seed} {path.name}"))) for each in INVARIANTS}
        found |= {joining.__name__: list(joining(earlier, document))} if earlier else {}
        earlier = document
        for name, lines in found.items():
            count = sum(UNEVALUATED not in line for line in lines)
            tried[name] += 1
            broken[name] += bool(count)
            violations[name] += count
            print("".join(f"{name}: {line}\n" for line in lines), end="", flush=True)
    print("\n| invariant | documents | with a violation | violations |\n|---|--:|--:|--:|")
    for name in tried:
        print(f"| {name} | {tried[name]} | {broken[name]} | {violations[name]} |")
    sys.exit(1 if violations.total() else 0)


if __name__ == "__main__":
    main()
