"""A table of iterates as statements: each cell equals its column's heading at its row's index."""

from collections.abc import Iterator

from exactopt.checking.text import cues, letters
from exactopt.reading.document import Statement, Table
from exactopt.records import replace
from exactopt.terms.tree import (
    Array,
    Call,
    Group,
    Power,
    Sum,
    Symbol,
    Term,
    Transpose,
    as_integer,
    integer,
    rewrite,
    symbols,
)


def table_statements(table: Table) -> Iterator[tuple[Statement, Term | None]]:
    """Each statement, with its column's heading if it was made from a row of iterates."""
    header, *body = table.rows
    headings = [_heading(cell) for cell in header]
    # A second column of the same quantity belongs to another run.
    headings = [None if term in headings[:column] else term for column, term in enumerate(headings)]
    counter = next((column for column, cell in enumerate(header) if _counts(cell)), None)
    iterates = counter is not None and _lists_iterates([term for term in headings if term])
    step = None if iterates else next((column for column, term in enumerate(headings) if _is_step(term)), None)
    for row in body:
        if step is not None and step < len(row) and (trial := row[step]) and trial.sides[0].term:
            yield from ((statement, None) for statement in _at_trial(headings, row, step, trial.sides[0].term))
            continue
        first = row[counter] if counter is not None and counter < len(row) else None
        k = as_integer(first.sides[0].term) if iterates and first else None
        made = []
        for column, cell in enumerate(row):
            heading = headings[column] if column < len(headings) and column != counter else None
            if cell is None:
                continue
            if k is None or heading is None or isinstance(cell.sides[0].term, Symbol):
                yield cell, None
                continue
            made.append((_named(cell, _at(heading, k)), heading))
        yield from sorted(made, key=lambda pair: _rank(pair[1]))


def _is_step(heading: Term | None) -> bool:
    return any(heading == Symbol(name) for name in letters.USUAL_STEPS)


def _at_trial(
    headings: list[Term | None], row: tuple[Statement | None, ...], step: int, trial: Term
) -> Iterator[Statement]:
    """In a table of a line search's trials, each formula in the step is taken at the row's step."""
    variable = headings[step]
    for heading, cell in zip(headings, row, strict=False):
        if cell and heading and heading != variable and variable in symbols(heading):
            yield _named(cell, rewrite(heading, lambda node: Group(trial) if node == variable else None))
        elif cell:
            yield cell


def _named(cell: Statement, name: Term) -> Statement:
    value, *others = cell.sides
    head = replace(value, term=name, alternatives=(), unread="")
    return replace(cell, sides=(head, replace(value, relation=value.relation or "="), *others))


def _heading(cell: Statement | None) -> Term | None:
    if cell is None:
        return None
    side = cell.sides[0]
    named = (
        Symbol(name, label=label) for words, name, label in cues.COLUMN_WORDS if words.search(side.written.lower())
    )
    return next(named, side.term)


def _counts(cell: Statement | None) -> bool:
    if cell is None:
        return False
    side = cell.sides[0]
    if isinstance(side.term, Symbol):
        return side.term.index is None and (
            side.term.name in letters.COUNTERS or bool(cues.COUNTER_COLUMN.match(side.term.name))
        )
    return bool(cues.COUNTER_COLUMN.match(side.written.lower()))


def _lists_iterates(headings: list[Term]) -> bool:
    """A table of a line search's trials has a counter too, but no column for the iterate."""
    for term in headings:
        if isinstance(term, Call) and isinstance(point := term.arguments[0], Symbol) and point.index is not None:
            return True
        if isinstance(term, Symbol | Power | Array | Transpose) and any(
            name.name in (*letters.ITERATES, *letters.INTERVAL_ENDS) or letters.running_index(name.index)
            for name in symbols(term)
        ):
            return True
    return False


def _rank(heading: Term) -> float:
    """Within a row, what is worked out first is judged first, whatever the order of the columns."""
    name = heading.function if isinstance(heading, Call) else next(iter(symbols(heading)), Symbol(""))
    if isinstance(name.index, Sum) or name.label in letters.NEXT:
        return len(letters.STAGES)
    if name.name in letters.INTERVAL_ENDS or name.name in letters.ITERATES:
        return -1 if name.name in letters.INTERVAL_ENDS else 0
    is_named = isinstance(heading, Symbol | Array | Transpose | Power)
    return letters.STAGES.get(name.name, 2) if is_named else 2.5


def _counted(index: Term | None, k: int) -> Term | None:
    """The value in row k of an index such as n or k + 1."""
    running = letters.running_index(index)
    return running and integer(k + running[1])


def _at(heading: Term, k: int) -> Term:
    def rule(node: Term) -> Term | None:
        if isinstance(node, Power) and isinstance(node.base, Symbol) and (index := _counted(node.exponent, k)):
            return replace(node.base, index=index, entry=node.base.index)
        if not isinstance(node, Symbol) or node.label == "*" or (node in letters.FORM_NAMES and node != heading):
            return None
        if node.label in letters.NEXT and node.index is None:
            return replace(node, index=integer(k + 1), label="")
        if index := _counted(node.index, k):
            return replace(node, index=index)
        # Under a heading x_1 stand the first entries of the iterates.
        return replace(node, index=integer(k), entry=node.index)

    return rewrite(heading, rule)
