"""Brackets in LaTeX: groups, tuples and matrices."""

from collections.abc import Sequence
from itertools import pairwise

from exactopt.terms.latex.atoms import Atom, split_at, top_level
from exactopt.terms.latex.cursor import Cursor
from exactopt.terms.latex.tokens import environment_name
from exactopt.terms.latex.vocabulary import (
    BARE_MATRICES,
    BLANK,
    MATRICES,
    SPACE,
    THIN,
    TOUCHING,
    WIDE,
    is_digits,
    is_letter,
)
from exactopt.terms.literals import ParseError
from exactopt.terms.tree import (
    Array,
    Call,
    Function,
    Group,
    Negation,
    Number,
    Product,
    Sum,
    Symbol,
    Term,
    Transpose,
    walk,
)

CLOSER_OF = {"(": ")", "[": "]", "\\{": "\\}", "\\langle": "\\rangle"}
_NEED_MORE = frozenset("+-*/^_") | {"\\frac", "\\sqrt", "\\nabla"}


def is_bare_matrix(atoms: Sequence[Atom]) -> bool:
    """Whether the atoms are one matrix with no brackets of its own."""
    if not atoms or len(list(top_level(atoms))) > 1 + (atoms[0].text == "\\matrix"):
        return False
    first = atoms[0].text
    return first == "\\matrix" or (first.startswith("\\begin{") and environment_name(first) in BARE_MATRICES)


def environment(cursor: Cursor) -> Term:
    opener = cursor.peek()
    name = environment_name(opener)
    if name not in MATRICES:
        raise ParseError(f"a '{name}' environment is not one value")
    inside = cursor.inside(opener.replace("\\begin", "\\end", 1))
    array = cursor.recall(_all_as_matrix, inside) or matrix(cursor, inside)
    return Function("det" if name[0] == "v" else "norm", (array,)) if name[0] in "vV" else array


def _all_as_matrix(cursor: Cursor) -> Array:
    return matrix(cursor, cursor.atoms)


def matrix(cursor: Cursor, atoms: Sequence[Atom]) -> Array:
    lines = [line for line in split_at(atoms, "\\\\") if line]
    rows = [split_at(line, "&") for line in lines]
    if all(len(row) == 1 for row in rows):
        rows = [_entries(cursor, line, "[" if len(lines) == 1 else "") for line in lines]
    elif any(_lost_row_end(cell) for row in rows for cell in row):
        raise ParseError("a space in a matrix may be a row's end that lost a backslash")
    cells = [[cell[:-1] if cell and cell[-1].text == "," else cell for cell in row] for row in rows]
    return _rectangle([[cursor.read(cell) for cell in row] for row in cells])


def _lost_row_end(cell: Sequence[Atom]) -> bool:
    return any(atom.gap == SPACE and is_digits(before.text) for before, atom in pairwise(cell))


def _rectangle(rows: Sequence[Sequence[Term]], *, inline: bool = False) -> Array:
    if len({len(row) for row in rows}) != 1:
        raise ParseError("the rows of a matrix differ in length" if rows else "a matrix is empty")
    return Array(tuple(map(tuple, rows)), inline)


def listed(cursor: Cursor) -> list[list[Term]]:
    """The rows of entries in the bracket ahead."""
    opener = cursor.peek()
    lines = split_at(cursor.inside(CLOSER_OF[opener]), ";")
    if len(lines) > 1 and not lines[-1]:
        lines.pop()
    return [[cursor.read(entry) for entry in _entries(cursor, line, opener)] for line in lines]


def arguments(cursor: Cursor) -> tuple[Term, ...]:
    return tuple(entry for row in listed(cursor) for entry in row)


def bracket(cursor: Cursor) -> Term:
    opener, start = cursor.peek(), cursor.position
    rows = listed(cursor)
    entries = [entry for row in rows for entry in row]
    if opener == "\\langle":
        if len(entries) < 2:
            raise ParseError("an inner product needs two vectors")
        if len(entries) == 2 and cursor.peek() == "_" and cursor.peek(1) != "2":
            cursor.advance()
            return Group(weighted(cursor, entries[0], cursor.argument(), entries[1]))
        is_vector = len(entries) > 2 or (any(map(_looks_scalar, entries)) and cursor.choices.choose("angles", True))
        return _rectangle([entries], inline=True) if is_vector else Function("dot", tuple(entries))
    if len(entries) == 1:
        return entries[0] if is_bare_matrix(cursor.atoms[start + 1 : cursor.position - 1]) else Group(entries[0])
    if opener == "\\{":
        raise ParseError("a set, not one value")
    if opener == "[" and (nested := _nested_rows(entries, cursor.texts[start + 1])):
        return _rectangle(nested)
    if any(isinstance(entry.operand if isinstance(entry, Transpose) else entry, Array) for entry in entries):
        raise ParseError("a list of vectors, not one value")
    if len(rows) == 1 or (opener == "(" and len(rows) == len(entries)):
        return _rectangle([entries], inline=True)
    return _rectangle(rows)


def weighted(cursor: Cursor, left: Term, weight: Sequence[Atom], right: Term) -> Term:
    """uᵀAv, for the subscript A of an inner product or a norm. F stands for Frobenius, and L² for a space."""
    texts = [atom.text for atom in weight]
    is_matrix = bool(texts) and (texts[0] == "\\nabla" or (is_letter(texts[0]) and texts[0].lstrip("\\")[0].isupper()))
    if not is_matrix or texts[0] in ("F", "L") or texts in (["H", "^", "1"], ["H", "S"]):
        raise ParseError("a norm or inner product of an unknown kind")
    u, a, v = (
        Group(part) if isinstance(part, Sum | Negation | Product) else part
        for part in (left, cursor.read(weight), right)
    )
    return Product((Transpose(u), a, v))


def _looks_scalar(term: Term) -> bool:
    """Calculus books write vectors as ⟨2x, 4⟩."""
    nodes = list(walk(term))
    is_plain = all(node.name in ("x", "y", "z") and not node.bold for node in nodes if isinstance(node, Symbol))
    return (
        is_plain
        and any(isinstance(node, Number) for node in nodes)
        and not any(isinstance(n, Array | Call) for n in nodes)
    )


def _nested_rows(entries: list[Term], first: str) -> list[Sequence[Term]]:
    """The rows of [[1, 2], [3, 4]] or [[1], [2]]."""
    rows: list[Sequence[Term]] = []
    for entry in entries:
        if isinstance(entry, Array) and entry.inline:
            rows.append(entry.rows[0])
        elif isinstance(entry, Group) and first == "[":
            rows.append((entry.inside,))
        else:
            return []
    return rows


def _entries(cursor: Cursor, atoms: Sequence[Atom], opener: str) -> list[Sequence[Atom]]:
    parts = split_at(atoms, ",")
    if len(parts) > 1:
        return parts if parts[-1] else parts[:-1]
    cuts = [at for at in top_level(atoms) if at and atoms[at].gap and _parts_entries(cursor, atoms, at, opener)]
    return [atoms[start:end] for start, end in zip([0, *cuts], [*cuts, len(atoms)], strict=True)]


def _parts_entries(cursor: Cursor, atoms: Sequence[Atom], position: int, opener: str) -> bool:
    """Whether the space before this atom separates two entries, as in [1 \\quad -2]."""
    before, atom = atoms[position - 1].text, atoms[position]
    after = atoms[position + 1] if position + 1 < len(atoms) else atom
    if not opener or before in _NEED_MORE or atom.text in ("*", "/", "^", "_", "{"):
        return False
    if atom.text in ("+", "-"):
        if atom.gap == BLANK:
            # Typeset, [1 -2] is a difference; typed, it is a vector.
            looks_typed = opener == "[" and after.gap == TOUCHING and atom.text == "-" and is_digits(before)
            return looks_typed and is_digits(after.text) and cursor.choices.choose("typed row", True)
        return after.gap <= BLANK and (atom.gap == WIDE or cursor.choices.choose("spaced sign", True))
    is_script = position > 1 and atoms[position - 2].text in ("^", "_", "\\frac")
    if is_digits(before) and is_digits(atom.text) and not is_script:
        return atom.gap != THIN or len(atom.text) != 3
    if atom.gap < SPACE:
        return atom.gap == THIN and atom.text == "\\frac" and cursor.choices.choose("spacing", opener == "[")
    return atom.gap == WIDE or cursor.choices.choose("spacing", opener == "[" or not is_letter(atom.text))
