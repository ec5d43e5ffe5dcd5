"""Tables of values under a header row."""

import re
from collections.abc import Sequence

from exactopt.patterns import lazy_pattern
from exactopt.reading.document import Side, Statement, Table
from exactopt.reading.sources import Page
from exactopt.reading.statements.chains import Chains
from exactopt.reading.tex.formulas import is_word
from exactopt.reading.tex.structure import DISPLAYS, SETTINGS
from exactopt.records import replace
from exactopt.terms.latex.atoms import to_atoms, words_of
from exactopt.terms.latex.tokens import Token, brace_partners, environment_name, spelling
from exactopt.terms.latex.vocabulary import GOALS, INVISIBLE, RELATIONS, SUBJECT_TO, TEXTS, commands, is_digits
from exactopt.terms.tree import Array

Cell = list[Token]

_DELIMITERS = ("$", "\\(", "\\)")
_RULES = commands("hline toprule midrule bottomrule endhead endfirsthead centering par addlinespace bfseries hdashline")
_ROW_ENDS = ("\\\\", "\\tabularnewline", "\\cr")
_WIDEST_SPAN = 50
_MEASURES = lazy_pattern(r"norm|err|fehler|change|diff|(?:of|at|in)$", re.IGNORECASE)


def cells_of(tokens: Sequence[Token], *, layout_arguments: int) -> list[list[Cell]]:
    """The rows of a table's body, without rules and layout."""
    partners = brace_partners(tokens)

    def past(position: int, arguments: int) -> int:
        for _ in range(arguments):
            ahead = [token.text for token in tokens[position : position + 8]]
            for opener, closer in ("[]", "()"):
                position += ahead.index(closer) + 1 if ahead[:1] == [opener] and closer in ahead else 0
            position = partners.get(position, position) + 1
        return position

    rows: list[list[Cell]] = [[[]]]
    position, depth, spanned = past(0, layout_arguments), 0, 0
    while position < len(tokens):
        token, end = tokens[position], partners.get(position, position) + 1
        if depth == 0 and (token.text == "&" or token.text in _ROW_ENDS):
            rows[-1] += [[] for _ in range(spanned + (token.text == "&"))]
            rows += [] if token.text == "&" else [[[]]]
            end, spanned = _past_spacing(tokens, end) if token.text != "&" else end, 0
        elif token.text == "\\multicolumn":
            width = spelling(tokens[position + 2 : position + 3])
            end, spanned = (
                past(end, 2),
                min(int(width), _WIDEST_SPAN) - 1 if width.isdecimal() and len(width) < 3 else 0,
            )
        elif token.text in SETTINGS and token.text not in ("\\textcolor", "\\colorbox"):
            end = past(end, SETTINGS[token.text])
        elif token.text not in _RULES:
            depth += token.text.startswith("\\begin{") - token.text.startswith("\\end{")
            rows[-1][-1] += tokens[position:end]
        position = end
    return [row for row in rows if any(row)]


def _past_spacing(tokens: Sequence[Token], position: int) -> int:
    """Past the [4pt] of \\\\[4pt]."""
    ahead = [token.text for token in tokens[position : position + 7]]
    end = ahead.index("]") if ahead[:1] == ["["] and "]" in ahead else 0
    return position + end + 1 if end and ahead[end - 1] in ("pt", "ex", "em", "mm", "cm") else position


def array_table(page: Page, tokens: list[Token]) -> Table | None:
    """The table in a formula that is nothing but an `array` with rules or words."""
    texts = [token.text for token in tokens]
    if "\\begin{array}" not in texts or "\\end{array}" not in texts:
        return None
    start, end = texts.index("\\begin{array}"), len(texts) - texts[::-1].index("\\end{array}")
    for atom in to_atoms(tokens[:start] + tokens[end:]):
        is_display = atom.text.startswith(("\\begin{", "\\end{")) and environment_name(atom.text) in DISPLAYS
        if not is_display and atom.text not in (".", ",", "\\\\"):
            return None
    has_rules = "\\hline" in texts or "\\midrule" in texts
    if not has_rules and not any(map(texts[start : start + 20].__contains__, ("|", "\\text"))):
        return None
    rows = cells_of(tokens[start + 1 : end - 1], layout_arguments=1)
    openings = [atom for row in rows for atom in to_atoms(row[0])[:1]]
    is_problem = any(atom.text == SUBJECT_TO for atom in openings) or (
        not has_rules and bool(openings) and openings[0].text in GOALS
    )
    return None if is_problem else table_of(page, rows)


def table_of(page: Page, rows: list[list[Cell]]) -> Table | None:
    """The table, unless its cells are mostly calculations or sentences that are better read one by one."""
    width = max(map(len, rows), default=0)
    if len(rows) < 2 or width < 2 or width * len(rows) > 4 * sum(map(len, rows)):
        return None
    header = [_cell(page, cell, in_header=True) for cell in rows[0]]
    body = [[_cell(page, cell, in_header=False) for cell in row] for row in rows[1:]]
    with_relations = sum(_has_relation(cell) for row in rows[1:] for cell in row[1:])
    with_values = sum(cell is not None and cell.sides[-1].term is not None for row in body for cell in row[1:])
    states_values = any(_has_relation(cell) and _ends_in_number(_bare(cell)) for cell in rows[0][1:])
    if states_values or 2 * with_relations > with_values or not with_values:
        return None
    return Table(tuple((*row, *[None] * (width - len(row))) for row in [header, *body]))


def _ends_in_number(cell: Cell) -> bool:
    return is_digits(cell[-1].text) and cell[-2].text not in ("_", "^")


def _has_relation(cell: Cell) -> bool:
    texts = [token.text for token in _bare(cell)]
    return any(text in ("=", "\\approx", "≈") for text in texts[1:])


def _bare(cell: Cell) -> Cell:
    """Without maths delimiters and Markdown's emphasis."""
    start, end = 0, len(cell)
    while end - start > 2 and cell[start].text == cell[end - 1].text and cell[start].text in ("*", "_"):
        start, end = start + 1, end - 1
    return [token for token in cell[start:end] if token.text not in _DELIMITERS]


def _parted(cell: Cell) -> tuple[list[Cell], Cell]:
    """The formulas in a cell, and its words."""
    formulas: list[Cell] = []
    words: Cell = []
    inside = False
    for position, token in enumerate(cell):
        if token.text in _DELIMITERS:
            inside = not inside
            formulas += [[]] if inside else []
        elif inside:
            formulas[-1].append(token)
        elif is_word(token) and not any(before.text in ("_", "^") for before in cell[max(position - 3, 0) : position]):
            words.append(token)
    return formulas, words


def _alter_meaning(words: Cell) -> bool:
    """A column headed "step size $t$" holds t, but one headed "error in $x$" does not hold x."""
    return len(words) > 2 or any(_MEASURES.match(word.text) for word in words)


def _as_vector(side: Side) -> Side:
    """In a cell, the brackets of (1.5, -0.75) are often left out."""
    if not side.members or any(sign in side.written for sign in ("\\pm", "\\mp", "±", "∓")):
        return side
    return replace(side, term=Array((side.members,), inline=True), members=(), unread="")


def _cell(page: Page, cell: Cell, *, in_header: bool) -> Statement | None:
    tokens = _bare(cell)
    if all(token.text in ("-", "—", "{", "}") or token.text in TEXTS or token.text in INVISIBLE for token in tokens):
        return None
    formulas, words = _parted(cell)
    if words and in_header and len(formulas) == 1 and formulas[0] and cell[-1].text != "}":
        tokens, words = formulas[0], words if _alter_meaning(words) else []
    chains = Chains(page)
    if not words:
        chains.formula(tokens, display=False)
    items = chains.items()
    statements = [item for item in items if isinstance(item, Statement)]
    if len(statements) == 1 and items[0] is statements[0]:
        first, *others = map(_as_vector, statements[0].sides)
        relation = RELATIONS.get(tokens[0].text, "=")
        return replace(statements[0], sides=(first if relation == "=" else replace(first, relation=relation), *others))
    tokens = _bare(cell)
    written, cause = (spelling(tokens), "several values in one cell") if statements else (words_of(tokens), "words")
    return Statement((Side(None, written, page.span(tokens), unread=cause),))
