"""Markdown. Its markup is struck out, and tokens that stand for it are put among the LaTeX tokens."""

import re
from collections.abc import Iterator
from copy import copy
from operator import attrgetter

from exactopt.patterns import lazy_pattern
from exactopt.reading.answers.reader import read_typed
from exactopt.reading.document import Item
from exactopt.reading.markdown.listings import arithmetic_in
from exactopt.reading.sources import Page, struck_out
from exactopt.reading.tex.files import Submission
from exactopt.reading.tex.running_text import Insert
from exactopt.reading.tex.structure import HEADING_END, ITEM
from exactopt.terms.latex.tokens import STRUCK, Token, tokenise

_TAGS = (
    "a|b|i|u|p|em|strong|div|span|details|summary|center|img|sup|sub|font|math|mark|ul|ol|li|hr|table|tr|td|th|thead|"
    "tbody|blockquote|figure|figcaption|small|h[1-6]"
)
# Every branch starts with a plain character, so that a search passes over the others at once.
_INLINE = lazy_pattern(
    rf"""<(?:(?P<comment>!--)
        |(?P<block>pre|code|script|style|del|strike|s)(?:[ ]++[a-z-]{{2,20}}=[^<>]{{0,200}})?[ ]?>
        |(?P<break>br[ ]?/?>|/(?:td|th|li|p|h[1-6])>)
        |/?(?:{_TAGS})(?:[ ][a-z-]{{2,20}}(?:=[^<>\n$]{{0,500}})?)?[ ]?/?>)
    |\[(?<![^\s\0]\[)[^][\n]{{1,40}}\]:[ ]*+(?:\#|<>)[ ]++[("'].*
    |~~\$[^~\n]{{1,2000}}\$~~
    |`(?:(?<=\$`)(?=[^`]{{1,2000}}`\$)|(?=\$(?:[\s.,;:)]|\Z))|(?P<code>`*+))
    |&(?:amp|lt|gt|nbsp|emsp|ensp);
    |\\(?:[_*]|\\?`|(?<=\d\\)\.(?=[ ]))
    |!\[[^][\n$]{{0,300}}\]\([^()\n]{{0,500}}+\)|\]\((?:https?:|\#|\./)[^()\s]{{0,500}}+\)""",
    re.VERBOSE | re.MULTILINE,
)
_ENTITIES = {"&amp;": "&", "&lt;": "<", "&gt;": ">", "\\_": "_", "\\*": "*", "&nbsp;": "~", "&ensp;": "~"}
_ENTITIES |= {"&emsp;": "\\quad", "\\.": "."}
_FRONT_MATTER = lazy_pattern(r"---[ ]*\n(?=[\w-]+:)(?:.*\n){0,200}?(?:---|\.\.\.)[ ]*(?:\n|\Z)")
_TITLE = lazy_pattern(r"""^title:[ ]*["']?(.*?)["']?$""", re.MULTILINE)
_COMMAND = lazy_pattern(r"(\\\\{0,2})(?:frac|begin|alpha|nabla|cdot)")
_DOUBLED_NORM = lazy_pattern(r"(?<!\\)\\\\\|([^|&$\n]{1,200})\\\\\|")
_CALCULATION = lazy_pattern(r"(?<!\w)(?:f\([a-z][\w, ]{0,20}\)|[xgpd]_?[01₀₁]) ?=")
_PICTURE = lazy_pattern(r";base64,[A-Za-z0-9+/=]{1000,}+")
_LONGEST_CODE = 2000


def read_markdown(page: Page, submission: Submission) -> list[Item]:
    # Imported here, so that only those who read Markdown wait for markdown-it.
    from exactopt.reading.markdown.blocks import Layout

    page = _without_pictures(page)
    submission.tally.add_text(page.text, page.source.path)
    marks: list[Token] = []
    layout = Layout(_without_front_matter(page.text, marks))
    marks += layout.marks
    inserts: list[Insert] = [(start, arithmetic_in(page, start, listing)) for start, listing in layout.listings]
    text = _unescaped(struck_out(layout.shown, _hidden(page, layout.shown, marks, inserts)))
    if page.source.cell is None and _is_typed_work(text, marks):
        typed = copy(page)
        typed.text = text.replace(STRUCK, " ").replace("**", "  ")
        return read_typed(typed, submission, inserts)
    submission.sources.append(page.source)
    return submission.read(page, sorted(marks + tokenise(text), key=attrgetter("start")), inserts)


def _without_pictures(page: Page) -> Page:
    """A pasted picture is no text. Lines keep their numbers."""
    if ";base64," not in page.text or not _PICTURE.search(page.text):
        return page
    text = "\n".join(_PICTURE.sub(";base64,…", line) for line in page.source.lines)
    return Page(text, page.source.path, cell=page.source.cell, decimal_commas=page.decimal_commas)


def _is_typed_work(text: str, marks: list[Token]) -> bool:
    """Whether a calculation is typed as plain text, with no LaTeX anywhere."""
    has_latex = "$" in text or "\\" in text or any(mark.text == "\\[" for mark in marks)
    return not has_latex and bool(_CALCULATION.search(text))


def _unescaped(text: str) -> str:
    """Undo the doubled backslashes that some renderers ask for."""
    lengths = [len(slashes) for slashes in _COMMAND.findall(text)]
    if lengths.count(2) > lengths.count(1):
        return re.sub(r"\\{4}|\\{2}", lambda match: STRUCK * (len(match[0]) // 2) + match[0][::2], text)
    for opener, closer in ("()", "[]", "{}"):
        if "\\\\" + closer in text and re.search(rf"(?<!\\)\\\\\{closer}", text):
            text = re.sub(rf"(?<!\\)\\(?=\\[\{opener}\{closer}](?![0-9.]{{1,5}}[a-z]{{2}}\]))", STRUCK, text)
    return _DOUBLED_NORM.sub(rf"{STRUCK}\\|\1{STRUCK}\\|", text) if "\\\\|" in text else text


def _without_front_matter(text: str, marks: list[Token]) -> str:
    """Its title stays, as a heading."""
    front = text.startswith("---") and _FRONT_MATTER.match(text)
    if not front:
        return text
    title = _TITLE.search(text, 0, front.end())
    start, end = title.span(1) if title else (0, 0)
    marks += [Token(" heading 1", start, start), Token(HEADING_END, end, end)] if title else []
    # The title's line must not look indented, and the last line must be blank, to end its paragraph.
    return struck_out(text[:end], [(0, start)]) + re.sub(".", " ", text[end : front.end()]) + text[front.end() :]


def _hidden(page: Page, text: str, marks: list[Token], inserts: list[Insert]) -> Iterator[tuple[int, int]]:
    """Inline code, comments, withdrawn text and tags."""
    position = 0
    missing: set[str] = set()
    while match := _INLINE.search(text, position):
        start, position = match.span()
        if match["comment"] or match["block"]:
            closing = "-->" if match["comment"] else f"</{match['block']}>"
            end = -1 if closing in missing else text.find(closing, position)
            if end < 0:
                missing.add(closing)
            elif match["comment"] and (directive := page.directive(position, end)):
                inserts.append((start, [directive]))
            position = position if end < 0 else end + len(closing)
        elif match["code"] is not None:
            position += _code_length(text[position : position + _LONGEST_CODE], match[0])
            # Inside a formula, code such as `r alpha` stands for a value that we cannot know.
            marks.append(Token("\\verb", start, position))
        elif match["break"] or match[0] in _ENTITIES:
            marks.append(Token(_ENTITIES.get(match[0], ITEM if match[0][1] == "/" else "\\newline"), start, position))
        yield start, position


def _code_length(ahead: str, ticks: str) -> int:
    end = ahead.partition("\n\n")[0].find(ticks)
    return 0 if end < 0 else end + len(ticks)
