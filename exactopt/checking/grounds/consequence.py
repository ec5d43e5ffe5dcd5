"""An equation follows from those before it, or is a condition for a stationary point."""

from collections.abc import Iterable
from functools import partial
from itertools import islice, pairwise, starmap, takewhile

from exactopt.algebra.polynomials import Polynomial
from exactopt.algebra.repairs import Repair, Slip, summands
from exactopt.algebra.varieties import variety_of
from exactopt.checking.facts.premises import Premise, Standing
from exactopt.checking.facts.view import AS_WRITTEN, Facts
from exactopt.checking.facts.worksheet import is_function
from exactopt.checking.grounds.rulings import Link, Ruling
from exactopt.checking.literal import decimals_in, is_literal, same_formula
from exactopt.checking.solving.lines import Goals, Line, may_give, must_give
from exactopt.checking.solving.rows import Mood, Origin, Row, goes_on, has_plain_words, is_below, mood_of, progress_in
from exactopt.checking.solving.stationarity import chains_from, last_link, problem_in
from exactopt.checking.solving.supports import (
    Pool,
    Rows,
    has_decimals,
    letters_of,
    premises_of,
    rows_in,
    solved,
    trimmed,
)
from exactopt.checking.text import cues, equation_cues
from exactopt.checking.text.letters import names_in
from exactopt.checking.text.roles import Role, role_of
from exactopt.reading.document import Side
from exactopt.records import replace
from exactopt.terms.tree import Symbol, Term, walk

_MOST_SOURCES, _MOST_NODES, _SIBLINGS = 12, 80, 5
_OF_THE_PEN = (Slip.SIGN, Slip.NUMBER, Slip.HALF)


def consequence(link: Link, facts: Facts) -> Ruling | None:
    chain, left = link.chain, link.source.term
    if not link.position or left is None or link.side.relation == ":=" or role_of(chain) is Role.RULE:
        return None
    rights = [link.side.term] if link.side.term is not None else link.side.members
    if not rights or (chain.names and all(map(is_literal, rights))) or chain.column:
        return None
    # With a function's name in it, an equation is a definition or a demand.
    named = (name for term in (chain.head, left, *rights) if term for name in names_in(term))
    if chain.head is None or any(is_function(name, facts) and not facts.value(name) for name in named):
        return None
    if mood_of(chain, facts) is Mood.CONSTRAINT or not (rows := rows_in(facts)):
        return None
    rulings = [_ruling(Line(chain, (link.source, link.side), left, right, rows, facts)) for right in rights]
    if len(rulings) == 1 or not all(each and each.holds for each in rulings):
        return rulings[0] if len(rulings) == 1 else None
    return Ruling("equations", True, tuple(dict.fromkeys(one for each in rulings if each for one in each.premises)))


def _ruling(line: Line) -> Ruling | None:
    if not line.goals or not all(goal.letters for goal in line.goals):
        return None
    if any(row.origin is not Origin.DERIVED for row in line.copies):
        return None
    loose = {goal: line.support(goal, may_give) for goal in line.goals}
    # A wrong line may be true in one case, such as the one in which every unknown is zero.
    firm = {
        goal: rows and (rows if must_give(rows, goal) else line.support(goal, must_give))
        for goal, rows in loose.items()
    }
    failed = [goal for goal, rows in firm.items() if not rows]
    if len(failed) == 1 and _may_be_wrong(line):
        is_possible = bool(loose[failed[0]])
        if objection := _as_a_condition(line, is_possible) or _as_a_step(line, failed[0], is_possible):
            return objection
    # A supposition, or one more equation of a system, may happen to hold in some case.
    is_listed = goes_on(line.chain) and not progress_in(line.facts).followed
    if failed and (is_listed or mood_of(line.chain, line.facts) is Mood.SUPPOSED):
        return None
    supports = {goal: firm[goal] or loose[goal] or () for goal in line.goals}
    if not all(supports.values()) or all(starmap(_holds_idly, supports.items())):
        return None
    found = premises_of(row for rows in supports.values() for row in rows)
    return Ruling("equations", True, found, "it follows from the equations above")


def _holds_idly(goal: Polynomial, rows: Rows) -> bool:
    """y = 2x and y = 3x are both true at the origin, and neither follows from the other."""
    variety = solved(rows, goal)
    return variety is not None and variety.is_idle(goal)


def _may_be_wrong(line: Line) -> bool:
    chain, side = line.chain, line.sides[1]
    if line.copies or chain.compared or side.relation != "=" or side.term is None or side is not chain.sides[-1]:
        return False
    if not all(a.term and b.term and same_formula(a.term, b.term) for a, b in pairwise(chain.sides[:-1])):
        return False
    if cues.DENIAL.search(chain.after) or len([*walk(line.left), *walk(line.right)]) > _MOST_NODES:
        return False
    return all(each.boundary not in line.goals for each in problem_in(line.facts).constraints)


def _as_a_condition(line: Line, is_possible: bool) -> Ruling | None:
    """It is one edit from a condition that has not been written, and stands among the others."""
    facts, problem = line.facts, problem_in(line.facts)
    slopes = {row.polynomial: row for row in line.rows if row.origin is Origin.STATIONARY}
    if not all(goal.letters <= letters_of(slopes.values()) for goal in line.goals):
        return None
    written = [row for row in line.rows if row.origin in (Origin.GIVEN, Origin.DERIVED)]
    pairs = takewhile(lambda pair: goes_on(pair[1]) or is_below(*pair), pairwise(chains_from(facts, _SIBLINGS)))
    ahead = {*line.goals, *(each for _, later in pairs for each in last_link(later, facts))}
    beside = ahead | {row.polynomial for row in written if facts.scope.position - row.position < _SIBLINGS}
    is_among_them = not beside.isdisjoint(slopes)
    is_announced = equation_cues.STATIONARY.search(line.chain.sentence) and (problem.is_lagrangian or problem.is_free)
    if not is_among_them and (written or is_possible or not is_announced):
        return None
    is_listed = is_among_them and goes_on(line.chain) and not line.chain.names
    conditions = slopes | {row.polynomial: row for row in problem.rows if row.origin is Origin.CONSTRAINT and is_listed}
    # In a case, a term may be gone because a multiplier or a variable is zero.
    is_whole = (problem.is_free or problem.has_only_equalities) and not (facts.scope.cases or is_possible)
    slips = (*_OF_THE_PEN, Slip.POWER, *(Slip.TERM, Slip.FACTOR) * (is_whole and is_among_them))

    def fits(condition: Polynomial, goals: Goals) -> bool:
        return condition in goals and all(each in conditions for each in goals)

    taken = (ahead | {row.polynomial for row in written}) - set(line.goals)
    for condition, row in conditions.items():
        if condition in taken or len(condition.terms) == 1:
            continue
        if found := line.repair((row,), partial(fits, condition), slips, summands(condition.term())):
            return _objection((row,), *found)
    return None


def _as_a_step(line: Line, goal: Polynomial, is_possible: bool) -> Ruling | None:
    """It is presented as a consequence, and it is one edit from being one, or contradicts the equations above."""
    chain, facts = line.chain, line.facts
    last, mood, pool = progress_in(facts), mood_of(chain, facts), Pool(line.others, goal.letters, facts, AS_WRITTEN)
    if mood in (Mood.ADDED, Mood.SUPPOSED) or last.idle > 1 or not goal.is_algebraic:
        return None
    if is_possible and equation_cues.ALTERNATIVE.search(f"{chain.before[-8:]} {chain.after[:8]}"):
        return None
    # "… and x = …" gives a second solution, and does not rewrite the first.
    if chain.name and goes_on(chain) and chain.before.strip(", ") and any(_gives(row, chain.name) for row in line.rows):
        return None
    is_announced = mood is Mood.CONCLUDED and (not goes_on(chain) or (bool(chain.names) and last.followed))
    is_next = (
        goes_on(chain) and not last.idle and (last.followed or len(line.goals) > 1 or _is_solved_next(goal, facts))
    )
    if not (is_announced or is_next):
        return None

    def is_source(rows: Rows) -> bool:
        has_last = any(row.premise.chain is last.chain for row in rows)
        is_plain = all(row.polynomial.is_algebraic for row in rows) and pool.is_stationarity_meant(rows, chain)
        is_plain &= not any(row.origin is Origin.VALUE and pool.is_outdated(row) for row in rows)
        is_alone = last.followed or (len(rows) == 1 and rows[0].letters == goal.letters)
        return is_plain and (is_announced or (has_last and is_alone)) and pool.is_current(rows)

    def fits(rows: Rows, goals: Goals) -> bool:
        # A mended entry may say what another entry says.
        new = [each for each in goals if each not in line.goals] or list(goals[: len(goals) == len(line.goals)])
        gives = must_give if is_possible else may_give
        return len(new) == 1 and goal not in goals and new[0].letters == goal.letters and gives(rows, new[0])

    for rows in islice(filter(is_source, pool.candidates()), _MOST_SOURCES):
        if found := line.repair(rows, partial(fits, rows), _OF_THE_PEN[: 1 if _is_rounded(line, rows) else None]):
            if solved(rows, goal) is None:
                return None  # the line as written was too hard to decide, and may follow as well
            ruling = _objection(rows, *found)
            return ruling if found[0].slip is Slip.SIGN or has_plain_words(chain) else _doubted(ruling)
    is_doubtful = is_possible or not is_announced
    return None if is_doubtful else _contradiction(line, goal, pool, filter(is_source, pool.witnesses()))


def _gives(row: Row, name: Symbol) -> bool:
    return row.premise.chain is not None and row.premise.chain.name == name


def _is_solved_next(goal: Polynomial, facts: Facts) -> bool:
    """Whether the next statement goes on from an equation in one unknown, as it would not in a list of exercises."""
    variety = variety_of([goal]) if len(goal.letters) == 1 else None
    following = (each for chain in chains_from(facts, 2)[1:] for each in last_link(chain, facts))
    return bool(variety and any(map(variety.allows, following)))


def _contradiction(line: Line, goal: Polynomial, pool: Pool, sources: Iterable[Rows]) -> Ruling | None:
    def denies(rows: Rows) -> bool:
        variety, both = solved(rows, goal), variety_of([goal, *(row.polynomial for row in rows)])
        return bool(variety and variety.fixes(goal.letters) and variety.solutions and both and both.is_empty)

    rows = next(filter(denies, sources), None)
    if rows is None or _is_rounded(line, rows) or any(row.position < pool.last_solved for row in rows):
        return None
    variety = solved(rows := trimmed(rows, denies), goal)
    if variety is None or (mended := line.mended_at(variety.solutions[0])) is None:
        return None
    ruling = replace(_objection(rows, side=mended[1]), expected=mended[0])
    return ruling if line.chain.implied else _doubted(ruling)


def _doubted(ruling: Ruling) -> Ruling:
    doubt = Premise(words="this line is meant to follow from them", standing=Standing.ASSUMED)
    return replace(ruling, premises=(*ruling.premises, doubt))


def _is_rounded(line: Line, rows: Rows) -> bool:
    return bool(decimals_in(line.left) or decimals_in(line.right)) or has_decimals(rows)


def _objection(rows: Rows, repair: Repair | None = None, side: Side | None = None) -> Ruling:
    lead, steps = "it does not follow from the equations above", tuple[Term, ...]()
    if len(rows) == 1 and rows[0].origin is Origin.STATIONARY:
        lead, steps = "the partial derivative is a multiple of", (rows[0].polynomial.term(),)
    ruling = Ruling("equations", False, premises_of(rows), lead, steps, side=side, is_shown=True)
    return replace(ruling, expected=repair.term, repair=repair.words) if repair else ruling
