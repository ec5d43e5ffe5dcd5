"""The equations that a chain adds to the facts."""

from collections.abc import Iterator
from contextlib import suppress

from exactopt.arithmetic.operations import is_zero
from exactopt.checking.facts.premises import Equation, Slips, Standing
from exactopt.checking.facts.view import Entry, Facts, Kind
from exactopt.checking.facts.worksheet import is_function, variants
from exactopt.checking.judging.trials import Trial
from exactopt.checking.literal import is_literal
from exactopt.checking.solving.rows import (
    PROGRESS,
    SOLVED,
    Mood,
    Origin,
    Progress,
    Row,
    goes_on,
    mood_of,
    own_rows,
    progress_in,
    rows_key,
)
from exactopt.checking.solving.scalars import equation_of, letter_of, written_out
from exactopt.checking.solving.stationarity import MOST_CONSTRAINTS, PROBLEM, Constraint, Problem, problem_in
from exactopt.checking.text.chains import INEQUALITIES, Chain
from exactopt.checking.text.letters import derivative_of, listed, name_of
from exactopt.checking.text.roles import Definition, Role, definition_in, role_of
from exactopt.checking.text.spelling import readable
from exactopt.errors import Undefined
from exactopt.reading.document import Side
from exactopt.records import replace
from exactopt.terms.tree import DERIVATIVE, Array, Call, Function, Group, Negation, Sum, Term, as_integer, integer

_MOST_EQUATIONS, _MOST_ROWS, _MOST_SIDES = 12, 24, 8
_ZERO = integer(0)
_CONSTRAINT_LETTERS = ("g", "h", "c")


def equations_from(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Entry]:
    mood, definition = mood_of(chain, facts), definition_in(chain)
    followed = any(each.own.ground == "equations" for trial in trials for each in trial.comparisons)
    followed |= _sets_slope_to_zero(chain)
    origin = Origin.CONSTRAINT if mood is Mood.CONSTRAINT else Origin.DERIVED if followed else Origin.GIVEN
    equations = list(_equations(chain, trials, facts))
    rows = [
        Row(polynomial, each, Origin.SLOPE if each.words else origin)
        for each in equations
        for polynomial in equation_of(each.left, each.right, facts, chain)
        if polynomial.letters
    ]
    if len(rows) == 1 and (mended := _mended(rows[0], chain, trials, facts)):
        rows = [replace(rows[0], mended=mended)]
    if rows:
        depth = len(facts.scope.cases)
        yield Entry(Kind.EQUATIONS, rows_key(facts, depth), (*own_rows(facts, depth), *rows)[-_MOST_ROWS:])
    if last := _along_the_line(chain, definition, trials, facts) or next((e for e in equations if not e.words), None):
        yield Entry(Kind.EQUATIONS, None, (*facts.equations, last)[-_MOST_EQUATIONS:])
    if problem := _problem(chain, mood, definition, facts):
        yield Entry(Kind.EQUATIONS, PROBLEM, problem)
    if chain.gives_value or chain.sides[-1].members:
        yield from (Entry(Kind.EQUATIONS, (SOLVED, facts.scope.example, letter_of(name)), True) for name in chain.names)
    progress = _progress(chain, replace(progress_in(facts), mood=mood, mention=chain), rows, followed, facts)
    yield Entry(Kind.EQUATIONS, (PROGRESS, facts.scope.example), progress)


def _mended(row: Row, chain: Chain, trials: list[Trial], facts: Facts) -> Row | None:
    """The equations above may have several solutions, and only this line says which of them is being sought."""
    repairs = {id(trial.side): each.slip.repaired for trial in trials for each in trial.objections if each.slip}
    if len(chain.sides) != 2 or row.origin is not Origin.DERIVED or not any(repairs.values()):
        return None
    left, right = (repairs.get(id(side)) or side.term for side in chain.sides)
    if not (left and right) or len(polynomials := equation_of(left, right, facts, chain)) != 1:
        return None
    words = f"it should be {readable(left)} = {readable(right)}"
    return Row(polynomials[0], _equation(chain, left, right, frozenset(), facts, words), row.origin)


def _sets_slope_to_zero(chain: Chain) -> bool:
    name = name_of(chain.head)
    return (
        name is not None
        and derivative_of(name).order == 1
        and len(chain.sides) > 2
        and chain.gives_value
        and is_zero(chain.stated)
    )


def _equations(chain: Chain, trials: list[Trial], facts: Facts) -> Iterator[Equation]:
    """Sides that were worked out from one another are one side. An equation with `words` is tacit."""
    if not 1 < len(chain.sides) <= _MOST_SIDES or chain.column or role_of(chain) is Role.RULE:
        return
    slips = {id(trial.side): trial.slips for trial in trials}
    name, groups = name_of(chain.head), _groups(chain, trials)
    is_named = name is not None and (definition_in(chain) is not None or is_function(name, facts))
    if name and derivative_of(name).order == 1 and derivative_of(name).function.index is None and groups:
        slope = next((side for side in chain.sides[:0:-1] if side.term and not is_literal(side.term)), None)
        is_jacobian = slope and isinstance(slope.term, Array) and listed(slope.term) == (slope.term,)
        if slope and slope.term and definition_in(chain) and not (chain.gives_value or is_jacobian):
            yield _equation(chain, slope.term, _ZERO, slips.get(id(slope), frozenset()), facts, f"{chain.text()} = 0")
    if is_named and len(groups) > 1 and len(groups[0]) == 1 and groups[0][0] is chain.sides[0]:
        groups = groups[1:] if len(groups) > 2 or definition_in(chain) else groups
    if len(groups) < 2:
        return
    is_set = is_literal(groups[-1][-1].term or _ZERO) and (is_named or not chain.names)
    anchor = groups[-1] if is_set else groups[0]
    for group in (each for each in groups if each is not anchor):
        ours, theirs = (group, anchor) if anchor is groups[-1] else (anchor, group)
        sound = next((side for side in ours[::-1] if not slips.get(id(side))), ours[0])
        for side in (ours[-1], sound)[: 1 + (sound is not ours[-1])]:
            carried = frozenset[int]().union(*(slips.get(id(each), ()) for each in (side, theirs[-1])))
            left, right = side.term, theirs[-1].term
            is_value = side is chain.sides[0] and bool(chain.names) and not is_named
            if left and right and not (is_literal(right) and (is_value or is_literal(left))):
                yield _equation(chain, left, right, carried, facts)


def _groups(chain: Chain, trials: list[Trial]) -> list[list[Side]]:
    worked = {
        id(trial.side)
        for trial in trials
        if any(each.own.ground not in ("equations", "substitution", "rule") for each in trial.comparisons)
        or (isinstance(chain.head, Call) and trial.agreements and not trial.agreements[0].calculation.is_symbolic)
    }
    groups: list[list[Side]] = []
    for side in (each for each in chain.sides if each.term is not None):
        if groups and id(side) in worked:
            groups[-1].append(side)
        else:
            groups.append([side])
    return groups


def _equation(chain: Chain, left: Term, right: Term, slips: Slips, facts: Facts, words: str = "") -> Equation:
    return Equation(chain=chain, words=words, scope=facts.scope, slips=slips, left=left, right=right)


def _along_the_line(chain: Chain, definition: Definition | None, trials: list[Trial], facts: Facts) -> Equation | None:
    """A step is where φ′ = 0."""
    right = chain.sides[-1].term
    if not (definition and definition.is_along_line) or right is None or is_literal(right):
        return None
    if (order := derivative_of(definition.name).order) > 1:
        return None
    slope = right if order else Function(DERIVATIVE, (variants(right, facts)[0], definition.arguments[0]))
    words = f"the step is where the slope of {chain.text()} is zero"
    equation = _equation(chain, slope, _ZERO, trials[-1].slips if trials else frozenset(), facts, words)
    return replace(equation, standing=Standing.ASSUMED)


def _problem(chain: Chain, mood: Mood, definition: Definition | None, facts: Facts) -> Problem | None:
    """The problem, if this statement changes it."""
    is_defined = definition and role_of(chain) is Role.DEFINITION
    if mood is not Mood.CONSTRAINT and not is_defined and facts.in_example(Kind.EQUATIONS, PROBLEM):
        return None
    new = replace(problem_in(facts), facts=facts.at(facts.scope.position + 1))
    if mood is Mood.CONSTRAINT and not chain.implied and (added := tuple(_constraints(chain, facts))):
        known = {each.boundary for each in new.stated} - {None}
        fresh = tuple(each for each in added if each.boundary not in known)
        return replace(new, stated=(*new.stated, *fresh)) if len(new.stated) <= MOST_CONSTRAINTS else None
    if definition and is_defined:
        is_beside = definition.name.name in _CONSTRAINT_LETTERS and not definition.is_along_line
        return new if is_beside else replace(new, name=definition.name)
    return None if facts.in_example(Kind.EQUATIONS, PROBLEM) else new


def _constraints(chain: Chain, facts: Facts) -> Iterator[Constraint]:
    is_equality = len(chain.sides) > 1
    if not is_equality and chain.previous is None:
        return
    left, right = chain.sides[-2:] if is_equality else (chain.previous, chain.sides[0])
    assert left is not None
    for member in left.members or (left.term,):
        term = None
        if member and right.term and (is_equality or right.relation in INEQUALITIES):
            low, high = (right.term, member) if right.relation in (">=", ">") else (member, right.term)
            with suppress(Undefined):
                term = written_out(Sum((low, Negation(Group(high)))), facts, chain)
        words = "" if is_equality else f"{left.written} {right.relation} {right.written}"
        yield Constraint(
            term, is_equality, _equation(chain, member or _ZERO, right.term or _ZERO, frozenset(), facts, words)
        )


def _progress(chain: Chain, old: Progress, rows: list[Row], followed: bool, facts: Facts) -> Progress:
    here = facts.scope.position
    if chain.previous and old.mood is not Mood.CONSTRAINT and chain.sides[0].relation in INEQUALITIES:
        old = replace(old, sign=here) if as_integer(chain.head) == 0 else replace(old, barrier=here)
    if len(chain.sides) == 1:
        return old
    is_plain = (
        bool(rows) or followed or goes_on(chain) or (chain.gives_value and bool(chain.names or name_of(chain.head)))
    )
    idle = 0 if followed or any(row.origin is not Origin.SLOPE for row in rows) else old.idle + 1
    return replace(old, chain=chain, followed=followed, idle=idle, barrier=old.barrier if is_plain else here)
