"""Typed answers: chains such as `alpha0 = 2/10 = 0.2`, among words and comments, with any LaTeX read as LaTeX."""

import re
from collections.abc import Iterable, Iterator

from exactopt.patterns import lazy_pattern
from exactopt.reading.answers.sides import AT_A_POINT, typed_members, typed_readings
from exactopt.reading.document import Item, Place, Prose, Side, Statement
from exactopt.reading.sources import Page, struck_out
from exactopt.reading.statements.sides import parsed
from exactopt.reading.tex.files import Submission
from exactopt.reading.tex.running_text import Insert
from exactopt.records import replace
from exactopt.terms.latex.tokens import STRUCK, Token, tokenise
from exactopt.terms.latex.vocabulary import ARITHMETIC_WORDS, FUNCTION_NAMES, GREEK_NAMES, OPERATOR_WORDS, word_set

_COMMENT = lazy_pattern(r"(?:#|(?:^|(?<=\s))(?:%|//)).*", re.MULTILINE)
_RULE = lazy_pattern(r"^[ \t]*+[-=_*~]{3,}+[ \t]*+$", re.MULTILINE)
_LATEX = lazy_pattern(r"\\[A-Za-z]{2}|\\[][()]|\$[^$]*+\$")
_DELIMITED = lazy_pattern(r"\$|\\[(\[]|\\begin\{(?:align|equation|gather|eqnarray|tabular)")
_DISPLAY_PARTS = lazy_pattern(r"\$\$|(?<!\\)\\[][]|\\(?:begin|end)\{")
_LABEL = lazy_pattern(
    r"[ \t]*+(?:(?:[-*•]|\(?(?:[0-9]{1,2}|[a-z]|[ivx]{1,4})\)|[0-9]{1,2}\.)[ \t]++(?=[^\W\d]|[∇|‖])|>>)?"
)
_NUMBERS = lazy_pattern(r"[ \t\0]*+(?:[-+]?[0-9.][0-9./]*+(?:[eE][-+]?[0-9]++)?[ \t\0]*+)++")
_RELATIONS = {"=": "=", "==": "=", ":=": ":=", "←": ":=", "≤": "<=", "≥": ">=", "≠": "!="}
_RELATIONS |= dict.fromkeys(("≈", "~=", "=~", "~", "≃", "≅"), "≈") | {
    sign: sign for sign in ("<", ">", "<=", ">=", "!=")
}
_RELATIONS |= dict.fromkeys(("=?", "?=", "+=", "-=", "∈"), "other")
_IMPLIES = ("=>", "==>", "<=>", "->", "⇒", "→", "⟹", "⇔", "∴")
_SIGN = "|".join(map(re.escape, sorted((*_RELATIONS, *_IMPLIES), key=len, reverse=True)))
_PART = lazy_pattern(
    rf"""(?P<sign>{_SIGN})|(?P<open>[(\[{{])|(?P<close>[)\]}}])
    |(?P<stop>;|,(?![0-9])|(?<![0-9]),|:(?![ ]?[0-9(])|(?<=[0-9₀-₉]):(?=[ ])|(?<!\.)\.(?=\s|$)|[✓✔]
    |(?<=[0-9)])[ ]{{3,}}+(?=[-0-9.]++[ ]*+[<>≤≥]))
    |(?P<word>(?<![^\s,;:(])[^\W\d_]{{2,}}+(?:[-'][^\W\d_]{{2,}}+)*+(?![^\s,;:.!?)]))""",
    re.VERBOSE,
)
_NAMES = {*GREEK_NAMES, *FUNCTION_NAMES, *OPERATOR_WORDS, *ARITHMETIC_WORDS, "grad", "hess", "nabla"}
_SHORT_WORDS = word_set("so is at of to we if in on as or by it an de la el et en le es da di il um zu ok no")
# "The norm of g1 = 2" is not about g1.
_OF = lazy_pattern(
    r"(?:\b(?:of|de|von|di|do)|(?<!start)(?<!starting)(?<!begin)(?<=[\w)]) (?:at|in|en|bei))$", re.IGNORECASE
)
_NEXT_NAME = lazy_pattern(r"(?<=[0-9)\]'T])([ \t]++)[^\W\d][\w^*]*+(?:\([\w, ]*+\))?[ \t]*+$")
_INDEXED_NAME = lazy_pattern(r"(?:alpha|beta|tau|rho|[^\W\d_])_?[0-9₀-₉]{1,4}")
_BARE_VALUE = lazy_pattern(r"[-+0-9.,;/()\[\] ]++")
_PROGRAMME = lazy_pattern(
    r"\b(?P<goal>min|max)(?:imi[sz]e)?:? ++(?P<objective>[^=<>≤≥\n]{1,300}?),? ++(?:s\.? ?t\.?|subject to):?(?= )",
    re.IGNORECASE,
)
_OPERATORS = tuple("+-*/^×·=≈<>~")
_LONGEST_NAME, _LONGEST_OPENING = 60, 400


def read_answers(page: Page, submission: Submission) -> list[Item]:
    submission.tally.add_text(page.text, page.source.path)
    return read_typed(page, submission)


def read_typed(page: Page, submission: Submission, inserts: Iterable[Insert] = ()) -> list[Item]:
    submission.sources.append(page.source)
    comments = [match.span() for match in _COMMENT.finditer(page.text) if not _is_parameter(match)]
    rules = [match.span() for match in _RULE.finditer(page.text)]
    text = struck_out(page.text, sorted(comments + rules)).replace(STRUCK, " ")
    notes = [*inserts, *((start, [_note(page, start, end)]) for start, end in comments)]
    notes.sort(key=lambda note: -note[0])
    items: list[Item] = []
    for start, end, is_latex in _passages(text):
        while notes and notes[-1][0] < start:
            items += notes.pop()[1]
        if is_latex:
            items += submission.read(page, _latex_tokens(text, start, end), [])
        else:
            items += _Passage(page, text, start, end).items()
    return items + [item for _, note in reversed(notes) for item in note]


def typed_items(page: Page, offset: int, text: str) -> list[Item]:
    """What a stretch of typed text holds, given its offset in the page."""
    return [item for start, end, _ in _passages(text) for item in _Passage(page, text, start, end, offset).items()]


def _is_parameter(comment: re.Match[str]) -> bool:
    return comment[0][1:2].isdigit() and "}" in comment[0]


def _note(page: Page, start: int, end: int) -> Item:
    return page.directive(start, end) or Prose(page.text[start:end].lstrip("#%/ ").strip(), page.place(start, end))


def _latex_tokens(text: str, start: int, end: int) -> list[Token]:
    tokens = tokenise(text, start, end)
    if _DELIMITED.search(text, start, end):
        return tokens
    return [Token("\\[", start, start), *tokens, Token("\\]", end, end)]


def _passages(text: str) -> Iterator[tuple[int, int, bool]]:
    """Lines, joined where a bracket or a display is open or the next line goes on. Says which are LaTeX."""
    start = end = offset = brackets = displays = 0
    is_latex = in_dollars = waiting = False
    for line in text.split("\n"):
        bare = line.strip()
        is_open = (in_dollars or displays > 0) and bool(bare)
        has_rows = (brackets > 0 and "=" not in bare) or (waiting and bool(_NUMBERS.fullmatch(line)))
        goes_on = bare.startswith(("=", "≈", "~=", "+ ", "$=", "$$=")) or text[max(end - 1, 0) : end] in ("+", "*", "-")
        goes_on |= bare.startswith(("- ", "* ")) and "=" not in bare and not bare[2:3].isalpha()
        if bare and end > start and not (is_open or has_rows or goes_on or (waiting and text[end - 1] == "=")):
            yield start, end, is_latex
            start = end
        if bare:
            if start == end:
                start, brackets, displays, is_latex, in_dollars, waiting = offset, 0, 0, False, False, False
            end = offset + len(line.rstrip())
            brackets += sum(map(line.count, "([")) - sum(map(line.count, ")]"))
            waiting = bare.endswith("=") or (waiting and has_rows)
            for part in _DISPLAY_PARTS.findall(line):
                in_dollars ^= part == "$$"
                displays += (part in ("\\[", "\\begin{")) - (part in ("\\]", "\\end{"))
            is_latex |= bool(_LATEX.search(line))
        else:
            brackets = 0
        offset += len(line) + 1
    if end > start:
        yield start, end, is_latex


class _Passage:
    """One line, or several that belong together."""

    def __init__(self, page: Page, text: str, start: int, end: int, offset: int = 0) -> None:
        self.page, self.text, self.end, self.offset = page, text, end, offset
        label = _LABEL.match(text, start, end)
        # The words still to give out start at `words`, and the side being read at `side`.
        self.words = self.side = label.end() if label else start
        self.sides: list[Side] = []
        self.found: list[Item] = []
        self.relation, self.implied = "", False

    def items(self) -> list[Item]:
        depth = 0
        self.programme()
        names = [found.span() for found in AT_A_POINT.finditer(self.text, self.side, self.end)]
        for part in _PART.finditer(self.text, self.side, self.end):
            kind = part.lastgroup
            if kind == "word" and any(start <= part.start() < end for start, end in names[:_LONGEST_NAME]):
                continue
            if kind == "open" and depth == 0 and self.is_remark(part):
                self.finish(part.start(), part.end())
            elif kind in ("open", "close"):
                depth = max(depth + (1 if kind == "open" else -1), 0)
            elif depth:
                continue
            elif part[0] in _IMPLIES:
                self.finish(*part.span())
                self.implied = True
            elif kind == "sign" or self.is_labelling_colon(part):
                self.sign(part)
            elif self.is_word(part) if kind == "word" else self.is_stop(part):
                self.finish(*part.span())
        self.finish(self.end, self.end)
        self.give_words(self.end)
        return self.found

    def programme(self) -> None:
        """The objective of "min x^2 + y^2 s.t. …", which no sign marks as a formula."""
        found = _PROGRAMME.search(self.text, self.side, min(self.side + _LONGEST_OPENING, self.end))
        if not found or "=" in self.text[self.side : found.start()]:
            return
        self.give_words(found.start())
        goal = Prose(f"{found['goal'].lower()}imise", self.place(*found.span("goal")), opens=not self.found)
        self.found.append(goal)
        self.words = self.side = found.start("objective")
        self.add_side(found.end("objective"))
        self.finish(found.end("objective"), found.end(), is_complete=True)
        self.found.append(Prose("subject to", self.place(self.words, found.end())))
        self.words = found.end()

    def place(self, start: int, end: int) -> Place:
        return self.page.place(self.offset + start, self.offset + end)

    def before(self, position: int) -> str:
        return self.text[max(self.side, position - _LONGEST_NAME) : position].rstrip()

    def after(self, position: int) -> str:
        return self.text[position : min(position + _LONGEST_NAME, self.end)].lstrip()

    def is_labelling_colon(self, part: re.Match[str]) -> bool:
        """Whether this is the colon of `alpha0: 0.5`."""
        if part[0] != ":" or self.sides or not _INDEXED_NAME.fullmatch(self.before(part.start()).strip()):
            return False
        return bool(_BARE_VALUE.fullmatch(self.text, part.end(), self.end))

    def is_remark(self, bracket: re.Match[str]) -> bool:
        word = re.match(r"[^\W\d_]{3,}(?=[ ):]|$)", self.after(bracket.end()))
        before = self.before(bracket.start())
        is_spaced = self.text[bracket.start() - 1 : bracket.start()].isspace()
        return bool(word and word[0] not in _NAMES and is_spaced and before and not before.endswith(_OPERATORS))

    def is_word(self, part: re.Match[str]) -> bool:
        word = part[0].lower()
        if word in _NAMES or (len(word) == 2 and word not in _SHORT_WORDS and (word.isascii() or word[0] < "Ѐ")):
            return False
        before, after = self.before(part.start()), self.after(part.end())
        if word in ("gradient", "hessian") and re.match(r"f\b", after):
            return False
        return not (before.endswith(_OPERATORS) or (self.sides and not before) or after.startswith(_OPERATORS))

    def is_stop(self, part: re.Match[str]) -> bool:
        """A comma in `x = 1, 2` or `x, y = 0` is part of a list."""
        if part[0] == ":":
            return not self.after(part.end()).startswith(tuple("0123456789("))
        if part[0] not in ",;":
            return True
        if not self.sides:
            return part[0] == ";" or not re.fullmatch(r"[^\W\d]\w{0,8}", self.before(part.start()).strip())
        return not re.match(r"[-+(\[.0-9][^=≈]*+$|[-+.0-9/ ]++[,;]", self.after(part.end()))

    def sign(self, part: re.Match[str]) -> None:
        end, relation = part.start(), _RELATIONS.get(part[0], "=")
        name = _NEXT_NAME.search(self.text, max(self.side, end - _LONGEST_NAME), end) if self.sides else None
        if name and len(name[1].expandtabs()) > 1:
            self.finish(*name.span(1))
        elif name and not any(map(str.isalpha, self.text[self.side : name.start()].replace("T", ""))):
            # "alpha = 0.2 x1 = …" is two statements, or one with a product.
            self.add_side(name.start(), "it is unclear where this side ends")
            self.finish(*name.span(1), is_complete=True)
            self.add_side(end, "it is unclear where this side starts")
            self.relation, self.side = relation, part.end()
            return
        if self.sides or self.text[self.side : end].strip():
            self.add_side(end)
            self.relation = relation
        self.side = part.end()

    def add_side(self, end: int, doubt: str = "") -> None:
        raw = self.text[self.side : end]
        start, text = self.side + len(raw) - len(raw.lstrip()), raw.strip()
        if not self.sides:
            if _OF.search(self.text[max(self.words, start - _LONGEST_NAME) : start].rstrip()):
                doubt = "the words before it may be part of its name"
            self.give_words(start)
        side = Side(None, " ".join(text.split()), self.place(start, start + len(text)), self.relation, doubt)
        if not doubt:
            rows, habit = _with_rows(text), self.page.decimal_commas
            side = parsed(
                side,
                lambda: typed_readings(rows, decimal_commas=habit),
                lambda unread: replace(unread, members=typed_members(rows, decimal_commas=habit)),
            )
        self.sides.append(side)

    def finish(self, end: int, resume: int, *, is_complete: bool = False) -> None:
        if self.sides:
            if not is_complete:
                self.add_side(end)
            self.found.append(Statement(tuple(self.sides), self.implied, typed=True))
            self.sides, self.relation, self.implied, self.words = [], "", False, end
        self.side = resume

    def give_words(self, end: int) -> None:
        text = " ".join(self.text[self.words : end].split())
        if any(map(str.isalnum, text)):
            self.found.append(Prose(text, self.place(self.words, end), opens=not self.found))
        self.words = end


def _with_rows(text: str) -> str:
    """Rows of bare numbers, as MATLAB prints them, are a matrix. Any other line break outside brackets is a space."""
    lines = [line for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and all(map(_NUMBERS.fullmatch, lines)):
        return "[" + "\n".join(lines) + "]"
    depth, parts = 0, []
    for line in lines:
        depth += sum(map(line.count, "([")) - sum(map(line.count, ")]"))
        parts.append(line + ("\n" if depth > 0 and not line.rstrip().endswith(_OPERATORS) else " "))
    return "".join(parts).strip()
