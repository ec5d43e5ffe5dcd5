"""markdown-it's block parser, with rules for what CommonMark lacks: display maths, MyST, Quarto and pipe tables."""

import re

from markdown_it import MarkdownIt, rules_block
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token as Block

from exactopt import limits
from exactopt.patterns import lazy_pattern
from exactopt.records import record

BULLET = lazy_pattern(r"[ \t]*+(?:[-*+]|[0-9]{1,9}[.)])(?:[ \t]++|$)", re.MULTILINE)
# MyST and R Markdown put running text in fences too.
_PROSE_FENCE = lazy_pattern(r"[ ]*\{(?:prf:|dropdown|admonition|note|tip|hint|toggle|exercise|solution|example|proof)")
_TIGHT_HEADING = lazy_pattern(r"^([ ]{0,3}#{1,6}+)\S", re.MULTILINE)
_UNDERLINE = lazy_pattern(r"={2,}+[ ]*+|-{2,}+[ ]*+")
_TABLE_RULE = lazy_pattern(r"(?=[^-]*+-)(?=[^|]*+\|)[ \t|:-]++")
_DELIMITERS = lazy_pattern(r"\$\$|\\\\|\\[][()]|\\(?:begin|end)\{|`[^`]{1,200}+`|<!--|<(?:pre|script|style|code)\b")
_NOT_MATHS = lazy_pattern(r"\$|^#|^[^\\{]*?[^\W\d]{3} [^\W\d]{2}")
_INTERRUPTS = ["paragraph", "blockquote", "list"]
_BLOCK_MARKS = "`~>*-_+#:0123456789"
_LAZY_LINES = 30


def parse_blocks(text: str) -> list[Block]:
    """The blocks in order, the outer ones first. Nothing inside a line is parsed."""
    parser = MarkdownIt("zero", {"maxNesting": limits.NESTING})
    ruler = parser.block.ruler
    ruler.enable(["table", "code", "fence", "blockquote", "hr", "list", "heading", "lheading"])
    ruler.at("table", _table, {"alt": ["paragraph"]})
    ruler.at("fence", _fence, {"alt": _INTERRUPTS})
    ruler.at("blockquote", _quote, {"alt": _INTERRUPTS})
    ruler.before("lheading", "division", _division, {"alt": _INTERRUPTS})
    ruler.before("lheading", "running_text", _running_text)
    ruler.before("table", "plain_text", _plain_text)
    blocks: list[Block] = []
    # Notebooks show "#Title" as a heading. Only the blocks' lines are used, so the letter is not missed.
    parser.block.parse(_TIGHT_HEADING.sub(r"\1 ", text), parser, {"missing": set()}, blocks)
    return blocks


def _content(state: StateBlock, line: int) -> str:
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]


def _push(state: StateBlock, kind: str, start: int, end: int) -> None:
    state.push(kind, "", 0).map = [start, end]
    state.line = end


def _table(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """markdown-it's own rule counts the header's bars, and so refuses a table with $|x|$ in it."""
    if start + 1 >= end or "|" not in _content(state, start) or state.is_code_block(start):
        return False
    if not _TABLE_RULE.fullmatch(_content(state, start + 1)):
        return False
    if not silent:
        _push(state, "table", start, next((at for at in range(start, end) if "|" not in _content(state, at)), end))
    return True


def _division(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    found = _content(state, start).startswith(":::")
    if found and not silent:
        _push(state, "division", start, start + 1)
    return found


def _quote(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """The search for lines that continue a quote without a > is cut short, or it would take quadratic time."""
    if not rules_block.blockquote(state, start, end, True):
        return False
    if silent:
        return True
    marked = next((line for line in range(start, end) if not _content(state, line).startswith(">")), end)
    return rules_block.blockquote(state, start, min(marked + _LAZY_LINES, end), False)


def _fence(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    found = rules_block.fence(state, start, end, silent)
    if silent or not found:
        return found
    fence, after = state.tokens[-1], state.line
    fence.meta["closed"] = after > start + 1 and _content(state, after - 1).startswith(fence.markup)
    if _PROSE_FENCE.match(fence.info):
        fence.type, last, outer_end = "passage", after - fence.meta["closed"], state.lineMax
        state.level, state.lineMax = state.level + 1, last
        state.md.block.tokenize(state, start + 1, last)
        state.level, state.lineMax = state.level - 1, outer_end
        _push(state, "passage_close", last, after)
    return True


@record(frozen=False, slots=True)
class _Displays:
    in_dollars: bool = False
    depth: int = 0

    @property
    def is_open(self) -> bool:
        return self.in_dollars or self.depth > 0

    def follow(self, delimiter: str) -> None:
        self.in_dollars ^= delimiter == "$$"
        if delimiter in ("\\[", "\\(", "\\begin{"):
            self.depth += 1
        elif self.depth and delimiter in ("\\]", "\\)", "\\end{"):
            self.depth -= 1


def _is_plain(state: StateBlock, line: int) -> bool:
    """Whether a line can open nothing but a paragraph, so that the other rules need not be tried."""
    content = _content(state, line)
    return content[:1] not in _BLOCK_MARKS and "|" not in content and not state.is_code_block(line)


def _plain_text(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    return _is_plain(state, start) and _running_text(state, start, end, silent)


def _running_text(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A paragraph that no line inside a display or a comment can interrupt, whatever that line looks like."""
    if start + 1 < end and _UNDERLINE.fullmatch(_content(state, start + 1)):
        first = _content(state, start)
        if "$$" not in first and first.count("\\begin{") + first.count("\\[") + first.count("<!--") == 0:
            return False
    displays, line, resume = _Displays(), start, 0
    outer, state.parentType = state.parentType, "paragraph"
    while line < end:
        first_column = state.bMarks[line] + state.tShift[line]
        if line > start and resume <= state.bMarks[line]:
            if _abandons_display(state, line, end) if displays.is_open else _interrupts(state, line, end):
                break
            if displays.is_open:
                _push(state, "maths", line, line + 1)
            elif BULLET.match(state.src, first_column):
                # CommonMark wants a list to start at 1, and not too far in. Authors do not.
                _push(state, "list_item_open", line, line + 1)
        resume = _follow(state, displays, max(resume, first_column), state.eMarks[line])
        line += 1
    state.parentType = outer
    _push(state, "text", start, line)
    return True


def _follow(state: StateBlock, displays: _Displays, position: int, end: int) -> int:
    """Follow a line's delimiters. Gives the offset reached, which is past the line if a comment goes on."""
    while match := _DELIMITERS.search(state.src, position, end):
        position = match.end()
        if (delimiter := match[0])[0] != "<":
            displays.follow(delimiter)
        elif (closer := "-->" if delimiter == "<!--" else f"</{delimiter[1:]}>") not in state.env["missing"]:
            found = state.src.find(closer, position)
            position = max(position, found)
            if found < 0:
                state.env["missing"].add(closer)
    return position


def _interrupts(state: StateBlock, line: int, end: int) -> bool:
    if state.isEmpty(line):
        return True
    if _is_plain(state, line) or state.is_code_block(line) or state.sCount[line] < 0:
        return False
    return any(rule(state, line, end, True) for rule in state.md.block.ruler.getRules("paragraph"))


def _abandons_display(state: StateBlock, line: int, end: int) -> bool:
    """A stray delimiter must not turn the rest of the file into maths."""
    if not state.isEmpty(line):
        return _content(state, line).startswith("```")
    following = _content(state, line + 1).strip() if line + 1 < end else ""
    return following != "$$" and bool(_NOT_MATHS.search(following))
