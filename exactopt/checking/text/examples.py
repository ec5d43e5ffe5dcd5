"""Splitting a document into its worked examples.

An example ends where the author states another problem, turns to another method, or starts counting again.
"""

from itertools import takewhile

from exactopt.arithmetic.matrices import Matrix, Value
from exactopt.arithmetic.operations import entries, is_zero
from exactopt.checking.closeness import equal, within
from exactopt.checking.literal import is_literal, same_formula
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain, Line, opens_exercise
from exactopt.checking.text.letters import derivative_of, name_of
from exactopt.checking.text.roles import Definition, definition_in
from exactopt.reading.document import Directive, Heading, Prose
from exactopt.terms.tree import Call, Symbol, as_integer, symbols

_SAME = 0.01
# Many methods share a start and a first step.
_FEWEST_REPEATED = 2


def iterate_index(chain: Chain) -> int | None:
    """k if the chain starts x_k or (x_k, y_k)."""
    first = chain.names[0] if chain.names else None
    if first is None or first.name not in letters.ITERATES or first.label:
        return None
    return as_integer(first.index) if all(name.index == first.index for name in chain.names) else None


def is_start(chain: Chain) -> bool:
    return iterate_index(chain) == 0 and chain.gives_value and chain.is_plain_arithmetic


def is_work(line: Line) -> bool:
    """Whether the line gives a value to something that a step works out, such as g₀, ∇f(x₀) or p^U."""
    if not isinstance(line, Chain) or not line.gives_value or is_start(line):
        return False
    head = line.head
    if isinstance(head, Call):
        return not is_zero(line.stated) and any(
            is_literal(argument) or any(as_integer(name.index) is not None for name in symbols(argument))
            for argument in head.arguments
        )
    if iterate_index(line):
        return iterate_index(line) != 1 or len(line.sides) > 2
    if not isinstance(head, Symbol) or head.name in ("c", "Delta"):
        return False
    if line.states_vector or len(line.sides) > 2:
        return as_integer(head.index) is not None or head.label in letters.CORNERS
    return head.name == "beta" and as_integer(head.index) is not None


def example_starts(lines: list[Line], *, has_problem: bool) -> list[int]:
    return _Splitter(lines, has_problem).split()


class _Splitter:
    def __init__(self, lines: list[Line], has_problem: bool) -> None:
        self.lines, self.cuts, self.has_problem = lines, [0], has_problem
        self.form: dict[Symbol, tuple[int, Value]] = {}
        self.begin()

    def begin(self) -> None:
        self.last_work = self.last_derivative = -1
        self.functions: dict[Symbol, tuple[int, Definition]] = {}
        self.written: dict[tuple[object, ...], tuple[int, Value]] = {}
        self.methods: set[str] = set()
        self.turn: int | None = None  # where another method was last mentioned

    def split(self) -> list[int]:
        position = 0
        while position < len(self.lines):
            cut = self.cut_for(position)
            if cut is not None and cut > self.cuts[-1]:
                self.cuts.append(cut)
                self.begin()
                position = cut
            else:
                self.note(position)
                position += 1
        return self.cuts

    def note(self, position: int) -> None:
        line = self.lines[position]
        self.has_problem |= isinstance(line, Directive)
        if isinstance(line, Heading | Prose):
            named = set(cues.methods_in(line.text))
            if self.last_work < 0:
                self.methods = named if named and isinstance(line, Heading) else self.methods | named
            elif named - self.methods:
                self.turn = position
        elif isinstance(line, Chain):
            if definition := _objective_in(line):
                self.functions[definition.name] = position, definition
            if isinstance(line.head, Symbol) and line.head in letters.FORM_NAMES and isinstance(line.stated, Matrix):
                self.form[line.head] = position, line.stated
            if key := self.key(line):
                self.written.setdefault(key, (position, line.stated))
            if _states_a_derivative(line):
                self.last_derivative = position
            if is_work(line) or (key and (iterate_index(line) or 0) > 0 and len(self.written) > 1):
                self.last_work = position

    @staticmethod
    def key(chain: Chain) -> tuple[object, ...] | None:
        head = chain.head
        if (index := iterate_index(chain)) is not None and chain.stated is not None:
            is_entry = isinstance(head, Symbol) and (head.entry or (index and not chain.states_vector))
            return None if is_entry or len(chain.sides) == 1 else ("x", index)
        if isinstance(head, Symbol) and as_integer(head.index) is not None and isinstance(chain.stated, Matrix):
            return head.name, head.index, head.label, head.accent
        return None

    def cut_for(self, position: int) -> int | None:
        line, worked = self.lines[position], self.last_work >= 0
        if isinstance(line, Directive):
            return self.break_before(position) if worked else None
        if opens_exercise(line):
            return position
        if (
            isinstance(line, Prose)
            and line.opens
            and worked
            and self.methods
            and (lead := cues.LEAD_IN.match(line.text[:80]))
        ):
            return position if set(cues.methods_in(lead[1])) - self.methods else None
        if isinstance(line, Heading):
            has_steps = worked or any(key != ("x", 0) and key[0] == "x" for key in self.written)
            return self.break_before(position) if has_steps and set(cues.methods_in(line.text)) - self.methods else None
        if not isinstance(line, Chain):
            return None
        if definition := _objective_in(line):
            return self.cut_for_objective(position, definition)
        if isinstance(line.head, Symbol) and line.head in self.form and isinstance(line.stated, Matrix):
            stated_at, value = self.form[line.head]
            is_in_use = worked or stated_at >= self.cuts[-1] or bool(self.functions)
            return self.break_before(position) if is_in_use and not equal(value, line.stated) else None
        return self.cut_for_restatement(position, line)

    def cut_for_objective(self, position: int, definition: Definition) -> int | None:
        where, earlier = self.functions.get(definition.name, (-1, None))
        if earlier and earlier.bodies and definition.bodies and same_formula(earlier.bodies[0], definition.bodies[0]):
            return None
        return self.break_before(position, max(where, self.last_derivative)) if self.last_work >= 0 or earlier else None

    def cut_for_restatement(self, position: int, chain: Chain) -> int | None:
        key = self.key(chain)
        if key == ("x", 0) and chain.column and self.last_work > self.written.get(key, (position,))[0]:
            # A summary needs the work above it to say what was run, unless the problem is supplied.
            return None if not self.has_problem and self.sums_up(position) else self.break_before(position)
        if key not in self.written or key is None:
            return self.break_before(position) if is_start(chain) and self.last_work >= 0 and not self.written else None
        earlier, value = self.written[key]
        is_first_entry = not isinstance(chain.stated, Matrix) and chain.stated == entries(value)[0]
        repeats = is_first_entry or within(chain.stated, value, _SAME)
        if self.turn is not None and self.turn > earlier and (not repeats or key[1] == 0 or is_work(chain)):
            return self.paragraph_of(self.turn)
        if repeats:
            return None
        gap = self.lines[max(self.last_work, earlier) + 1 : position]
        if is_start(chain) or any(_starts_a_part(line) for line in gap):
            return self.break_before(position, earlier)
        return None

    def sums_up(self, position: int) -> bool:
        """Whether the table that starts here repeats the iterates that have been worked out."""
        cells = takewhile(
            lambda line: isinstance(line, Chain),
            map(self.lines.__getitem__, range(position, len(self.lines))),
        )
        keyed = ((self.key(cell), cell) for cell in cells if isinstance(cell, Chain) and cell.column)
        repeats = [within(cell.stated, self.written[key][1], _SAME) for key, cell in keyed if key in self.written]
        return len(repeats) > _FEWEST_REPEATED and all(repeats)

    def paragraph_of(self, position: int) -> int:
        while position > self.cuts[-1] and not _opens(self.lines[position]) and not is_work(self.lines[position - 1]):
            position -= 1
        return position

    def break_before(self, position: int, after: int = -1) -> int:
        """The most natural place to break since the last step was worked."""
        gap = range(max(self.last_work, after, self.cuts[-1]) + 1, position + 1)
        levels = {place: line.level for place in gap if isinstance(line := self.lines[place], Heading)}
        if levels:
            return max(place for place, level in levels.items() if level == min(levels.values()))
        if self.turn is not None and self.turn in gap:
            return self.paragraph_of(self.turn)
        return next((place for place in gap if _opens(self.lines[place])), min(gap.start, position))


def _objective_in(chain: Chain) -> Definition | None:
    definition = definition_in(chain)
    if definition is None or definition.name.name in ("g", *letters.LAGRANGIANS):
        return None
    return definition if definition.may_be_objective and not definition.is_form else None


def _states_a_derivative(chain: Chain) -> bool:
    name = name_of(chain.head)
    return name is not None and derivative_of(name).order > 0 and len(chain.sides) > 1


def _starts_a_part(line: Line) -> bool:
    if isinstance(line, Prose):
        return bool(cues.searches_in(line.text) or (line.opens and cues.PART.match(line.text.lower())))
    return isinstance(line, Heading)


def _opens(line: Line) -> bool:
    return isinstance(line, Heading) or (isinstance(line, Prose) and line.opens)
