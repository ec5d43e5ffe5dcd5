"""A claim with its proof or its counterexample, as a paper."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from string import ascii_lowercase

from exactopt.algebra.shapes import is_bare_zero
from exactopt.arithmetic.matrices import Value
from exactopt.claims.connectives import Joined, relations_in, spelt_out
from exactopt.claims.statement import DIMENSION, DISTINCT, OTHER_RUN, RESETS, SKIPS, START, STEPS, Claim
from exactopt.claims.verdicts import NEW_PARAGRAPH, Citation, Compared, Counterexample, Passage, Title, Verdict, Working
from exactopt.claims.writing.phrases import listed
from exactopt.methods.invariants.exact_search import OBJECTIVE
from exactopt.render.maths.numbers import Style, written
from exactopt.render.paper.blocks import (
    PAGE_WIDTH,
    Block,
    Display,
    Heading,
    Link,
    Paper,
    Paragraph,
    Span,
    Text,
    TypesetChain,
)
from exactopt.render.paper.lines import fits
from exactopt.render.proofs.text import extent, runs_described
from exactopt.terms.tree import (
    Array,
    Group,
    Number,
    Relation,
    Symbol,
    Term,
    Transpose,
    integer,
    rewrite,
    symbols,
    walk,
)

_KINDS = {
    "scalar": ("a real number", "real numbers"),
    "vector": ("a vector", "vectors"),
    "matrix": ("a square matrix", "square matrices"),
    "symmetric": ("a symmetric matrix", "symmetric matrices"),
    "spd": ("a symmetric positive definite matrix", "symmetric positive definite matrices"),
}
_COUNTED = {STEPS: "steps", DISTINCT: "distinct eigenvalues", SKIPS: "skipped updates", RESETS: "resets"}
_MATRIX_ORDERS = {">": "≻", ">=": "⪰"}
_DECORATED = re.compile(r"([A-Za-z])(new|old|next|min|max|star|[A-Z])")
_STYLE = Style(longest=14)
_LARGEST_SUBSTITUTED = 3


def proof_paper(verdicts: Sequence[Verdict]) -> Paper:
    if len(verdicts) == 1:
        return Paper(_title(verdicts[0].claim), tuple(_Writer(verdicts[0]).blocks(level=1)))
    sections = ((Heading(_title(verdict.claim)), *_Writer(verdict).blocks(level=2)) for verdict in verdicts)
    return Paper("Claims", tuple(block for section in sections for block in section))


def _title(claim: Claim) -> str:
    return claim.title or claim.name


def _typeset_name(name: Symbol) -> Symbol:
    """Bnew and pU as they would be written by hand."""
    if name == Symbol("radius"):
        return Symbol("Delta")
    if name.label or not (parts := _DECORATED.fullmatch(name.name)):
        return name
    return replace(name, name=parts[1], label=parts[2].replace("star", "*"))


class _Writer:
    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.claim = verdict, verdict.claim
        self.lemmas = 0
        self.numbers: dict[Citation, str] = {}
        own = {*self.claim.given, *self.claim.lets}
        self.names: dict[Term, Term] = {name: new for name in own if (new := _typeset_name(name)) not in own}
        relations = relations_in(self.claim.assumptions + self.claim.conclusions)
        self.matrix_orders = {relation for relation in relations if self.claim.orders_matrices(relation)}

    def blocks(self, level: int) -> Iterator[Block]:
        verdict = self.verdict
        passages = [(self.claim.about,)] if self.claim.about else []
        yield from self._set([*passages, self._statement(), self._outcome()])
        if verdict.proof:
            yield Heading("Proof", level)
            yield from self._set(verdict.proof.write(), level + 1)
        if verdict.counterexample:
            yield Heading("Counterexample", level)
            yield from self._set(self._counterexample(verdict.counterexample))

    def _term(self, term: Term) -> Term:
        return rewrite(term, self._typeset)

    def _typeset(self, node: Term) -> Term | None:
        if isinstance(node, Symbol) and node.name.endswith(OTHER_RUN) and not self.claim.owns(node):
            name = node.name.removesuffix(OTHER_RUN)
            return node if name == STEPS.name else replace(node, name=name, accent="tilde")
        return self.names.get(node)

    def _span(self, span: str | Term | Relation) -> Span:
        if not isinstance(span, Relation):
            return span if isinstance(span, str) else self._term(span)
        operator, left, right = span.operator, self._term(span.left), self._term(span.right)
        if span in self.matrix_orders:
            left, right = (left, right) if operator[0] == ">" else (right, left)
            operator = _MATRIX_ORDERS[operator.replace("<", ">")]
        return Relation(operator, left, right)

    def _set(self, passages: Iterable[Passage], level: int = 2) -> Iterator[Block]:
        """Running text, with each run of workings as one display."""
        for passage in passages:
            spans: list[Span] = []
            chains: list[TypesetChain] = []
            for part in (*passage, NEW_PARAGRAPH):
                if isinstance(part, Working):
                    chains.append(self._chain(part))
                    continue
                if chains or isinstance(part, Title):
                    yield from (*_paragraph(spans), *([Display(tuple(chains), ".")] if chains else []))
                    spans, chains = [], []
                if not isinstance(part, Title):
                    spans += self._words((part,))
                elif part.text:
                    yield Heading(self._numbered(part), level)

    def _numbered(self, title: Title) -> str:
        if not title.parts:
            return title.text
        self.lemmas += 1
        for part, letter in zip(title.parts, ascii_lowercase, strict=False):
            self.numbers[part] = f"Lemma {self.lemmas}" + (f"({letter})" if title.parts[1:] else "")
        return f"Lemma {self.lemmas} ({title.text})"

    def _chain(self, working: Working) -> TypesetChain:
        pairs = zip(working.links, working.reasons or [()] * len(working.links), strict=True)
        links = (Link(sign, self._term(side), _merged(self._words(reason))) for (sign, side), reason in pairs)
        return TypesetChain(self._term(working.first), tuple(links))

    def _words(self, passage: Passage) -> list[Span]:
        parts = (self.numbers[part] if isinstance(part, Citation) else part for part in passage)
        return [
            span
            for part in parts
            if not isinstance(part, Working | Title) and part != ""
            for span in self._in_line(part)
        ]

    def _in_line(self, part: str | Term | Relation) -> list[Span]:
        """A formula that no line could hold is left to the displays."""
        sides = () if isinstance(part, str) else (part.left, part.right) if isinstance(part, Relation) else (part,)
        if all(fits(DIMENSION, side, PAGE_WIDTH) for side in sides):
            return [self._span(part)]
        return ["the long relation above" if isinstance(part, Relation) else "this long expression"]

    def _statement(self) -> Passage:
        claim = self.claim
        definitions = [Working(name, (("==", term),)) for name, term in claim.lets.items()]
        assumed: Passage = (
            ("Assume that ", *listed(map(spelt_out, claim.assumptions)), ". ") if claim.assumptions else ()
        )
        conclusions: Passage = tuple(self._displayed(each) for each in claim.conclusions if isinstance(each, Relation))
        if any(isinstance(each, Joined) for each in claim.conclusions):
            conclusions = *(span for each in claim.conclusions for span in ("; and that ", *spelt_out(each))), ". "
            conclusions = " ", *conclusions[1:]
        order: Passage = ()
        if self.matrix_orders:
            X, Y = Symbol("X"), Symbol("Y")
            meaning = " mean that the difference is symmetric and positive definite or semidefinite. "
            order = "For matrices, ", Relation("≻", X, Y), " and ", Relation("⪰", X, Y), meaning
        defined: Passage = ("Define", *definitions) if definitions else ()
        return *self._givens(), *self._runs(), *defined, *assumed, "The claim is that", *conclusions, *order

    def _displayed(self, relation: Relation) -> Working:
        shown = self._span(relation)
        assert isinstance(shown, Relation)
        return Working(shown.left, ((shown.operator, shown.right),))

    def _givens(self) -> Passage:
        clauses: list[Passage] = []
        for kind in dict.fromkeys(self.claim.given.values()):
            names = [(name,) for name, own in self.claim.given.items() if own == kind]
            clauses.append((*listed(names), f" {'' if clauses else 'be '}{_KINDS[kind][len(names) > 1]}"))
        sized = (", in dimension ", DIMENSION) if self.claim.has_dimension and not self.claim.owns(DIMENSION) else ()
        return ("Let ", *listed(clauses), *sized, ". ") if clauses else ()

    def _runs(self) -> Passage:
        claim = self.claim
        if not claim.methods:
            return ()
        named = (name for name in claim.counts if name in claim.mentioned and name in _COUNTED)
        counts = [span for name in named for span in ("Here ", name, f" is the number of {_COUNTED[name]}. ")]
        first: Passage = ()
        if claim.first_matrix and (name := Symbol(claim.first_matrix[0], integer(0))) not in claim.given:
            first = " and ", Relation("==", name, claim.first_matrix[1])
        indices = ("Indices range over the values that the run has. ",) if claim.indices else ()
        return (
            f"Run {runs_described(claim, 'marked with a tilde')} on ",
            OBJECTIVE,
            ", from ",
            START,
            *first,
            ". ",
            *counts,
            *indices,
        )

    def _outcome(self) -> Passage:
        verdict = self.verdict
        pieces = re.split(r"\b(n)\b", f"Verdict: {verdict.word} {extent(verdict)}")
        sentence = [DIMENSION if piece == "n" else piece for piece in pieces]
        if verdict.proof and verdict.proof.side_conditions:
            return *sentence, ", with the side condition that ", *listed(verdict.proof.side_conditions), "."
        return *sentence, ". This is evidence, not a proof." if verdict.word == "held" else "."

    def _counterexample(self, example: Counterexample) -> Iterator[Passage]:
        known = {**example.case.values, **example.values}
        indices = [(Relation("==", name, integer(index)),) for name, index in example.indices.items()]
        chosen = (", with ", *listed(indices), ",") if indices else ()
        yield "Take", *chosen, *(self._valued(name, value) for name, value in example.case.values.items())
        if example.values:
            yield "Then", *(self._valued(name, value) for name, value in example.values.items())
        chains = (chain for compared in example.assumptions for chain in self._sides(compared, known, False))
        if met := [chain for chain in dict.fromkeys(chains) if not isinstance(chain.first, Symbol)]:
            yield "The assumptions are met, since", *met
        elif example.assumptions:
            yield ("These values meet the assumptions.",)
        substitute = example.case.size <= _LARGEST_SUBSTITUTED
        if sides := [chain for compared in example.failure for chain in self._sides(compared, known, substitute)]:
            yield "The claim's sides come to", *sides, "So the claim is false here."
        else:
            yield ("So the claim is false here.",)

    def _valued(self, first: Term, value: Value, *between: Term) -> Working:
        term, exact = written(value, _STYLE)
        steps = (("==", step) for step in between if step != term and fits(first, step, PAGE_WIDTH))
        return Working(first, (*steps, ("==" if exact else "≈", term)))

    def _sides(self, compared: Compared, known: dict[Symbol, Value], substitute: bool) -> Iterator[Working]:
        for side, value in ((compared.relation.left, compared.left), (compared.relation.right, compared.right)):
            if is_bare_zero(side) or not symbols(side):
                continue
            numbers = {name: written(known[name], _STYLE) for name in symbols(side) if name in known}
            complete = len(numbers) == len(set(symbols(side))) and all(number.exact for number in numbers.values())
            if substitute and complete and not isinstance(side, Symbol):
                terms: dict[Term, Term] = {name: _operand(number.term) for name, number in numbers.items()}
                yield self._valued(side, value, _substituted(side, terms))
            else:
                yield self._valued(side, value)


def _operand(term: Term) -> Term:
    return term if isinstance(term, Array | Number) else Group(term)


def _substituted(side: Term, numbers: dict[Term, Term]) -> Term:
    """In one dimension a vector is a number, and needs no transposing."""

    def rule(node: Term) -> Term | None:
        if isinstance(node, Transpose):
            inside = rewrite(node.operand, rule)
            return Transpose(inside) if any(isinstance(part, Array) for part in walk(inside)) else inside
        return numbers.get(node)

    return rewrite(side, rule)


def _merged(spans: list[Span]) -> Text:
    """With neighbouring strings as one."""
    merged: list[Span] = []
    for span in spans:
        before = merged[-1] if merged else None
        if isinstance(span, str) and isinstance(before, str):
            merged[-1] = before + span
        else:
            merged.append(span)
    return tuple(merged)


def _paragraph(spans: list[Span]) -> list[Block]:
    if spans and isinstance(last := spans[-1], str):
        spans = [*spans[:-1], last.rstrip()]
    return [Paragraph(tuple(spans))] if spans else []
