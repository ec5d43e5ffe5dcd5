"""Where an example may start, and with which index."""

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from exactopt.arithmetic.matrices import Value, vector
from exactopt.arithmetic.operations import entries, is_zero, shape
from exactopt.checking.closeness import equal
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.literal import is_literal, literal_value
from exactopt.checking.runs.goals import is_same_objective
from exactopt.checking.runs.iterates import Iterate, iterate_in
from exactopt.checking.runs.options import Cost, Goal, Option, Start
from exactopt.checking.runs.survey import Survey
from exactopt.checking.text import cues, letters
from exactopt.checking.text.chains import Chain
from exactopt.checking.text.examples import is_work
from exactopt.checking.text.scopes import words_of
from exactopt.errors import InputError
from exactopt.methods.registry import Feature, has
from exactopt.problems.objectives import Quadratic
from exactopt.terms.tree import Array, Call, Symbol, as_integer
from exactopt.terms.typed import parse_typed

_MOST_POINTS = 3
_SUPPLIED = Premise(words="the start", standing=Standing.SUPPLIED)


def start_options(survey: Survey, goal: Goal) -> list[Option[Start]]:
    size = len(goal.objective.variables)
    origin = vector([fmpq(0)] * size)
    if not goal.names:
        return [Option(Start(origin, base, goal.premises[0])) for base in (0, 1)]
    indexed = _indexed(survey, goal)
    if (fixed := survey.keys.start(size)) is not None:
        ends = survey.keys.problem["bracket"] if survey.keys.problem else ()
        # With an interval and no start, books differ: x₁ is the first midpoint, the second, or the best point.
        is_open = bool(ends) and "x0" not in survey.keys.settings
        start = Start(fixed, 0, _SUPPLIED, ends, x_is_ours=not is_open)
        starts = [(start, Cost.NONE)] + [(start._replace(base=1), Cost.UNUSUAL)] * (is_open or not survey.is_typed)
        starts += [(start._replace(x_is_ours=True), Cost.UNUSUAL)] * is_open
        own = [Option(indexed[0], Cost.UNUSUAL if survey.earlier else Cost.AGAINST_THE_TEXT)] if 0 in indexed else []
        return [Option(start, cost, Standing.SUPPLIED) for start, cost in starts] + own
    options = list(_intervals(survey)) if size == 1 else []
    first = indexed[min(indexed)] if indexed else None
    is_given = first is not None and (first.base == 0 or _precedes_work(survey, first))
    if first and is_given:
        options.append(Option(first._replace(ends=_two_starts(first, indexed))))
        if first.base == 0:
            renamed = 1 in indexed and equal(first.point, indexed[1].point) and _precedes_work(survey, indexed[1])
            others = [indexed[1]] if renamed else []
            if first.premise.chain and first.premise.chain.column:  # a table's first row only repeats the start
                others += (Start(point, 0, premise) for point, premise in _unnamed(survey, goal)[:1])
            return [*options, *(Option(start, Cost.UNUSUAL) for start in others)]
    rivals = [
        Start(point, base, premise) for point, premise in _unnamed(survey, goal)[:_MOST_POINTS] for base in (0, 1)
    ]
    earlier = survey.earlier.start if survey.earlier and _is_same_problem(survey, survey.earlier.goal, goal) else None
    if earlier and not rivals:
        rivals.append(earlier)
    if first and is_given and rivals and not (first.premise.chain and cues.STARTING.search(first.premise.chain.before)):
        # x₁ may be the first result, written down with no working.
        cost = Cost.UNLIKELY if survey.is_same_exercise or rivals[0] is not earlier else Cost.NONE
        options[-1] = options[-1]._replace(cost=cost)
        options.insert(0 if cost is Cost.UNLIKELY else len(options), Option(rivals.pop(0)))
    options += map(Option, rivals)
    if first and not options and any(is_work(chain) for chain in _after(survey, first)):
        options.append(Option(first))
    if not options and isinstance(goal.objective, Quadratic) and goal.objective.term is None:
        standing = Standing.ASSUMED if cues.methods_in(survey.example.text) else Standing.DOUBTED
        guess = Premise(words="the start is 0, as is usual for a linear system", standing=standing)
        options.append(Option(Start(origin, 0, guess)))
    return options


def _is_same_problem(survey: Survey, earlier: Goal, goal: Goal) -> bool:
    """The objective may be inherited, or said again."""
    return earlier is goal or (survey.is_same_exercise and is_same_objective(earlier.objective, goal.objective))


def _after(survey: Survey, start: Start) -> list[Chain]:
    return survey.chains[survey.chains.index(start.premise.chain) + 1 :] if start.premise.chain else []


def _precedes_work(survey: Survey, start: Start) -> bool:
    chain = start.premise.chain
    before = survey.chains[: survey.chains.index(chain)] if chain else []
    return bool(chain and chain.is_plain_arithmetic) and not any(map(is_work, before))


def _two_starts(first: Start, indexed: dict[int, Start]) -> tuple[Value, ...]:
    second = indexed.get(first.base + 1)
    return (first.point, second.point) if second and shape(first.point) == (1, 1) else ()


def _iterates(survey: Survey, goal: Goal) -> Iterator[tuple[Chain, Iterate]]:
    for chain in survey.chains:
        if chain.gives_value and (iterate := iterate_in(chain.names, chain.stated, survey, goal)):
            yield chain, iterate


def _indexed(survey: Survey, goal: Goal) -> dict[int, Start]:
    """The value first written for each x_k, whole or entry by entry."""
    size, found, parts = len(goal.objective.variables), dict[int, Start](), dict[int, dict[int, Value]]()
    for chain, iterate in _iterates(survey, goal):
        if (index := as_integer(iterate.name.index)) is None or (index in found and iterate.entry is None):
            continue
        point = _filled(chain.stated, size)
        if iterate.entry is not None:
            known = parts.setdefault(index, {0: fmpq(0)} if index in found and is_zero(found[index].point) else {})
            is_new = iterate.entry not in known
            known.setdefault(iterate.entry, chain.stated)
            point = vector([known[at] for at in range(size)]) if is_new and len(known) == size else None
        if point is not None:
            found[index] = Start(point, index, survey.premise(chain))
    return found


def _filled(value: Value, size: int) -> Value | None:
    return value if shape(value) == (size, 1) else vector([value] * size) if is_zero(value) else None


def _unnamed(survey: Survey, goal: Goal) -> list[tuple[Value, Premise]]:
    """Such as "from (1, 2)", "at x = (1, 2)", "x₁ = 2, x₂ = 1" and "the origin". Those called a start come first."""
    size, found = len(goal.objective.variables), list[tuple[bool, Value, Premise]]()
    coordinates: dict[int, Value] = {}
    for chain, iterate in _iterates(survey, goal):
        is_plain = chain in survey.in_opening and chain.is_plain_arithmetic and iterate.name.index is None
        if is_plain and iterate.name.label in letters.LATEST:
            if iterate.entry is not None:
                coordinates[iterate.entry] = chain.stated
            point = vector([coordinates[at] for at in range(size)]) if len(coordinates) == size else chain.stated
            found.append((bool(cues.STARTING.search(chain.sentence)), point, survey.premise(chain)))
    for chain in survey.opening:
        is_called = bool(cues.STARTING.search(chain.before))
        if len(chain.sides) == 1 and chain.stated is not None and (size > 1 or is_called):
            found.append((is_called, chain.stated, survey.premise(chain)))
    words = words_of(survey.example.opening)
    for text in cues.PLAIN_TUPLE.findall(words)[:_MOST_POINTS]:
        with suppress(InputError):
            found.append((False, literal_value(parse_typed(text)), Premise(words=f"the start is {text}")))
    if cues.ORIGIN.search(words):
        found.append((True, vector([fmpq(0)] * size), Premise(words="the start is the origin")))
    for chain in survey.chains if not found else ():
        if (
            isinstance(call := chain.head, Call)
            and call.function.name in ("nabla f", "f'")
            and is_literal(Array((call.arguments,)))
        ):
            point = literal_value(call.arguments[0] if len(call.arguments) == 1 else Array((call.arguments,)))
            found.append((False, point, survey.premise(chain)))
            break
    fitting = (each for each in sorted(found, key=lambda each: not each[0]) if each[1] is not None)
    return [(point, premise) for _, point, premise in fitting if shape(point) == (size, 1)]


def _intervals(survey: Survey) -> Iterator[Option[Start]]:
    """The first [a, b] of a search in one variable."""
    if not any(has(method, Feature.INTERVAL) for method in survey.example.named_methods):
        return
    ends: dict[str, tuple[Value, Symbol]] = {}
    for chain in (
        chain for chain in survey.chains if chain.gives_value and len(chain.names) == len(entries(chain.stated))
    ):
        for name, value in zip(chain.names, entries(chain.stated), strict=True):
            if name.name in letters.INTERVAL_ENDS:
                ends.setdefault(letters.INTERVAL_ENDS[name.name], (value, name))
        if len(ends) == 2:
            (low, name), (high, _) = ends["lo"], ends["hi"]
            yield Option(Start(low, as_integer(name.index) or 0, survey.premise(chain), (low, high)))
            return
