"""The derivation as it is being written: sentences run on until something is displayed."""

import re
from collections.abc import Hashable
from dataclasses import replace

from exactopt.arithmetic.operations import is_zero, norm
from exactopt.arithmetic.scalars import to_decimal
from exactopt.methods.run import Run
from exactopt.render.derivation.calculations.naming import at_step
from exactopt.render.derivation.calculations.working import Working
from exactopt.render.derivation.options import Options
from exactopt.render.maths.boxes import width
from exactopt.render.maths.numbers import Style
from exactopt.render.paper.blocks import FRAGMENT_WIDTH, PAGE_WIDTH, Block, Display, Paragraph, Span, TypesetChain
from exactopt.render.paper.lines import inline_box
from exactopt.terms.tree import Array, Quotient, Term, children, walk
from exactopt.terms.typed import parse_typed

_WIDEST_IN_LINE = 15.0
_CHANGED_DIGITS, _MOST_DIGITS = 3, 12


def suits_a_line(chain: TypesetChain) -> bool:
    """Whether it is short, and has neither a matrix nor a fraction of more than two numbers."""
    nodes = [node for side in (chain.first, *(link.side for link in chain.links)) for node in walk(side)]
    tall = any(
        isinstance(node, Array) or (isinstance(node, Quotient) and any(map(children, children(node)))) for node in nodes
    )
    return not tall and width(inline_box(chain)) <= _WIDEST_IN_LINE


class Sheet:
    def __init__(self, run: Run, options: Options, *, decimals: bool) -> None:
        self.run, self.problem, self.detail = run, run.problem, options.detail
        self.page = FRAGMENT_WIDTH if options.fragment else PAGE_WIDTH
        self.style = Style(longest=4, decimals=True) if decimals else Style(longest=7)
        self.working = Working(run, self.style, self.page, shows_parts=options.detail == "full")
        # The formulas and tests that the reader has met.
        self.stated: set[Hashable] = set()
        self._blocks: list[Block] = []
        self._spans: list[Span] = []
        self._has_explained_rounding = False

    def maths(self, text: str, k: int | None = None) -> Term:
        """One of the product's own typed formulas, in the course's notation."""
        return self.working.named(at_step(parse_typed(text), k))

    def iterate_style(self, k: int) -> Style:
        """With enough digits to tell iterate k from the one before, as is needed near a minimiser."""
        x, before = self.run.value("x", k), self.run.value("x", k - 1)
        if self.problem.parameters or x is None or before is None or is_zero(x) or is_zero(change := x - before):
            return self.style
        shared = to_decimal(norm(x, "inf"), 1).adjusted() - to_decimal(norm(change, "inf"), 1).adjusted()
        return replace(self.style, digits=min(max(self.style.digits, shared + _CHANGED_DIGITS), _MOST_DIGITS))

    def spans(self, template: str) -> list[Span]:
        """Our own words, with typed formulas between dollar signs."""
        return [self.maths(piece) if place % 2 else piece for place, piece in enumerate(template.split("$"))]

    def words(self, text: str) -> str:
        return text.replace("gradient", "derivative") if self.problem.size == 1 and "conjugate" not in text else text

    def sentence(self, text: str) -> list[Span]:
        """A method's plain words, with the objective's name set as mathematics."""
        return self.spans(re.sub(r"\bf\b", "$f$", self.words(text).replace("$", "")))

    def say(self, *spans: Span) -> None:
        self._spans += [" ", *spans] if self._spans else spans

    def show(self, chains: list[TypesetChain], ending: str = ".") -> None:
        """Finish the sentence with these chains, within the line if there is just a small one."""
        if len(chains) == 1 and suits_a_line(chains[0]):
            self.say(chains[0], ending)
        else:
            self.add(Display(tuple(chains), ending, side_by_side=all(len(chain.links) == 1 for chain in chains)))

    def explain_rounding(self, chain: TypesetChain) -> None:
        """Once, after the first calculation on rounded numbers."""
        if not self._has_explained_rounding and sum(link.sign == "≈" for link in chain.links) > 1:
            self.say("(Rounded operands carry as many digits as the result needs.)")
            self._has_explained_rounding = True

    def end_paragraph(self) -> None:
        if self._spans:
            self._blocks.append(Paragraph(tuple(self._spans)))
        self._spans = []

    def add(self, block: Block) -> None:
        self.end_paragraph()
        self._blocks.append(block)

    def finished(self) -> list[Block]:
        self.end_paragraph()
        return self._blocks
