"""Where each statement stands: in which exercise, worked example, section and case."""

from collections.abc import Iterator
from typing import NamedTuple

from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain, Line, opens_exercise
from exactopt.checking.text.examples import example_starts, is_work
from exactopt.checking.text.letters import names_in
from exactopt.reading.document import Boundary, Directive, Heading, Prose
from exactopt.reading.tex.structure import EXERCISE_LEVEL
from exactopt.records import cached_property, record, replace
from exactopt.terms.tree import Symbol, Term, as_integer

# How many statements a reader keeps in mind.
SPAN = 60
_PASSAGE_LEVEL = EXERCISE_LEVEL + 1


class Section(NamedTuple):
    number: int
    level: int
    title: str


class Supposition(NamedTuple):
    """It is `about` the name whose value it supposes, or has a label such as "Case 2"."""

    number: int
    about: Term | None
    title: str


@record(slots=True)
class Scope:
    """The scopes around one statement, which is the `position`th of its document.

    `item` numbers the list item that began last in its section, and is 0 above the first.
    """

    position: int = 0
    exercise: int = 0
    example: int = 0
    sections: tuple[Section, ...] = ()
    cases: tuple[Supposition, ...] = ()
    item: int = 0

    @property
    def titles(self) -> list[str]:
        """The headings above it in lower case, the outermost first."""
        return [section.title.lower() for section in self.sections]

    def keeps_values_of(self, earlier: "Scope") -> bool:
        """A value ends with its exercise or its case. One that is set before the first exercise holds in all."""
        cases = earlier.cases
        return earlier.exercise in (0, self.exercise) and (not cases or self.cases[: len(cases)] == cases)

    def adjoins(self, other: "Scope") -> bool:
        return self.example == other.example and abs(self.position - other.position) <= SPAN

    def lies_within(self, earlier: "Scope") -> bool:
        """Whether what was stated there is still plainly in force."""
        return self.adjoins(earlier) and self.is_under(earlier)

    def is_under(self, other: "Scope") -> bool:
        """Whether it is in the other's section, or in a part of that."""
        return self.sections[: len(other.sections)] == other.sections

    def is_past_item_of(self, earlier: "Scope") -> bool:
        """Whether the other stands in a list item that has ended. The next may go on from it, or start afresh."""
        return earlier.item not in (0, self.item)

    def __str__(self) -> str:
        titles = [*(f"“{each.title}”" for each in self.sections), *(f"“{each.title}”" for each in self.cases)]
        return " › ".join(["the document", *titles]) + f", worked example {self.example}"


@record(eq=False)
class Example:
    """The lines of one worked example, and the scope of each chain."""

    lines: tuple[Line, ...]
    scopes: dict[Chain, Scope]

    @cached_property
    def chains(self) -> list[Chain]:
        return list(self.scopes)

    def place_of(self, scope: Scope) -> int:
        """Where its statement stands among the `chains`."""
        return scope.position - self.scopes[self.chains[0]].position

    @cached_property
    def opening(self) -> tuple[Line, ...]:
        """What comes before the first step is worked."""
        return self.lines[: next((place for place, line in enumerate(self.lines) if is_work(line)), len(self.lines))]

    @cached_property
    def _from_its_heading(self) -> int:
        """What comes before the last heading that names a method, such as a table of contents, is not about it."""
        headings = ((place, line) for place, line in enumerate(self.opening) if isinstance(line, Heading))
        return max((place for place, heading in headings if cues.methods_in(heading.text)), default=0)

    @cached_property
    def introduction(self) -> str:
        return words_of(self.opening[self._from_its_heading :])

    @cached_property
    def text(self) -> str:
        """The words up to the end of the section in which the last step is worked."""
        last = max((place for place, line in enumerate(self.lines) if is_work(line)), default=len(self.lines))
        end = next((place for place in range(last, len(self.lines)) if isinstance(self.lines[place], Heading)), None)
        return words_of(self.lines[self._from_its_heading : end])

    @cached_property
    def titles(self) -> list[str]:
        """The headings above its first step, the outermost first."""
        first = next(filter(is_work, self.chains), self.chains[0])
        return self.scopes[first].titles

    @cached_property
    def named_methods(self) -> tuple[str, ...]:
        """Those of its titles and its text."""
        return cues.methods_in(" ".join([*self.titles, self.text]))


def words_of(lines: tuple[Line, ...]) -> str:
    """A heading is a sentence of its own."""
    worded = (line for line in lines if isinstance(line, Heading | Prose))
    return " \n".join(line.text + "." * isinstance(line, Heading) for line in worded).lower()


def examples_of(lines: list[Line], *, has_problem: bool) -> Iterator[Example]:
    in_order = _answers_in_order(lines, has_problem)
    lines, starts = (in_order, [0]) if in_order else (lines, example_starts(lines, has_problem=has_problem))
    scope = Scope()
    for number, (start, end) in enumerate(zip(starts, [*starts[1:], len(lines)], strict=True), 1):
        scope, scopes = replace(scope, example=number), {}
        for place, line in enumerate(lines[start:end], start + 1):
            scope = _entered(scope, line, place)
            if isinstance(line, Chain):
                scope = scopes[line] = replace(scope, position=scope.position + 1)
        yield Example(tuple(lines[start:end]), scopes)


def _entered(scope: Scope, line: Line, number: int) -> Scope:
    if isinstance(line, Chain):
        return _in_case(scope, Supposition(number, line.head, line.text())) if _opens_a_case(line, scope) else scope
    if isinstance(line, Boundary):
        # A solution lies within its problem, and ends where the next solution begins.
        level = _PASSAGE_LEVEL + bool(cues.GOING_ON.match(line.name.lower()))
        return _in_section(scope, Section(number, level, line.name)) if line.opens else scope
    if not isinstance(line, Heading | Prose):
        return scope
    title = line.text[:40]
    if opens_exercise(line):
        level = line.level if isinstance(line, Heading) else EXERCISE_LEVEL
        return _in_section(replace(scope, exercise=number), Section(number, level, line.text[:80]))
    if (isinstance(line, Heading) or line.opens) and cues.CASE.match(title.lower()):
        return _in_case(scope, Supposition(number, None, title))
    if isinstance(line, Heading) and not cues.GOING_ON.match(title.lower()):
        return _in_section(scope, Section(number, line.level, line.text[:80]))
    is_item = isinstance(line, Prose) and (line.opens_item or (line.opens and cues.ITEM_LABEL.match(title.lower())))
    return replace(scope, item=number) if is_item else scope


def _opens_a_case(chain: Chain, scope: Scope) -> bool:
    """A supposed value opens one. An inequality does only as the rival of one, as "if λ > 0" is of "if λ = 0"."""
    is_a_value = chain.gives_value and len(chain.sides) == 2 and chain.names
    is_compared = chain.compared and len(chain.sides) == 1 and chain.head and not chain.previous
    is_a_rival = is_compared and any(each.about == chain.head for each in scope.cases)
    return bool((is_a_value or is_a_rival) and cues.SUPPOSING.search(chain.before))


def _in_section(scope: Scope, section: Section) -> Scope:
    around = (each for each in scope.sections if each.level < section.level)
    return replace(scope, sections=(*around, section), cases=(), item=0)


def _in_case(scope: Scope, case: Supposition) -> Scope:
    """A case ends where another about the same name begins. A labelled one ends what was supposed before it."""
    alike = (depth for depth, each in enumerate(scope.cases) if each.about == case.about)
    depth = next(alike, 0 if case.about is None else len(scope.cases))
    return replace(scope, cases=(*scope.cases[:depth], case))


def _answers_in_order(lines: list[Line], has_problem: bool) -> list[Line]:
    """Typed answers to a stated problem come in any order, but a slip carries on in the order of the method."""
    chains = [line for line in lines if isinstance(line, Chain)]
    directives = [line for line in lines if isinstance(line, Directive)]
    is_answers = all(chain.typed for chain in chains) and (has_problem or directives)
    if not is_answers or any(is_work(line) for line in lines[: lines.index(directives[-1]) if directives else 0]):
        return []
    others = [line for line in lines if not isinstance(line, Chain | Prose | Heading)]
    return [*others, *sorted(chains, key=_place_in_the_run)]


def _place_in_the_run(chain: Chain) -> tuple[float, float]:
    names = names_in(chain.head) if chain.head else []
    places = [_place_of(name, index) for name in names if (index := as_integer(name.index)) is not None]
    step, rank = max(places, default=(0, letters.STAGES["pu"]) if any(name.label for name in names) else (-1, 0))
    return step, rank + 0.25 * (len(names) > 1)


def _place_of(name: Symbol, index: int) -> tuple[float, float]:
    letter = name.name.lower() if len(name.name) > 1 and " " not in name.name else name.name
    if letter in letters.AFTER_THE_MOVE:
        return index + 1, letters.STAGES["g"] + 0.5
    return index, letters.STAGES.get(letter, letters.STAGES["pu"] if name.label else letters.STAGES["p"] + 0.5)
