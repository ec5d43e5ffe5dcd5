"""Word's equations (OMML) as LaTeX.

Word hides where a box of a formula ends, and authors leave their typing in the wrong one. So a formula is written as
a reader sees it, and is in doubt where its boxes say something else.
"""

import re
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from exactopt.reading.transcripts import escaped
from exactopt.reading.word.characters import UNKNOWN, characters
from exactopt.reading.word.package import Element
from exactopt.reading.word.revisions import kept
from exactopt.reading.word.signs import ARROWS, RELATION_SIGNS, doubt, formula_text
from exactopt.reading.word.styles import Look

_ACCENTS = {"̂": "hat", "^": "hat", "̃": "tilde", "~": "tilde", "̄": "bar", "̅": "bar", "¯": "bar", "‾": "bar"}
_ACCENTS |= {"⃗": "vec", "⃑": "vec", "→": "vec", "̇": "dot", "̈": "ddot"}
_LARGE_SIGNS = {"∑": "\\sum", "∏": "\\prod", "∫": "\\int"}
_MATRICES = {"()": "pmatrix", "[]": "bmatrix", "||": "vmatrix", "‖‖": "Vmatrix", "∥∥": "Vmatrix"}
_ALPHABETS = {"double-struck": "\\mathbb", "script": "\\mathcal", "fraktur": "\\mathfrak"}
_STRIKES = ("m:strikeH", "m:strikeV", "m:strikeBLTR", "m:strikeTLBR")
_RUNS, _STACKS = ("m:r", "w:r"), ("m:m", "m:eqArr")
_OBJECTS = ("w:drawing", "w:pict", "w:object")
_RELATION = re.compile(f"[{re.escape(RELATION_SIGNS + ARROWS)}]")
_GAP = r"(?:\\[ ,]|\\quad | )"
_EDGES = re.compile(rf"\A{_GAP}++|(?<![\\ ])(?<!\\[ ,])(?<!\\quad ){_GAP}++\Z")
_ENTRIES = re.compile(r"[\w)}](?:\\ |\\quad )+(?:-(?! )|[0-9]|\\frac)")
_STRUCK = "part of it is struck out"
_NO_NAME = re.compile(r"\\(?:text|min|max)|s\.? ?t|[-+]$")
_NUMBERED = re.compile(r"\\#.*")

Grid = list[list[str]]


class _Type(NamedTuple):
    command: str = ""
    script: str = ""
    is_prose: bool = False
    is_struck: bool = False


def equation_latex(equation: Element, look: Callable[[Element], Look]) -> str:
    """Nothing, if all of it is deleted, hidden or struck out."""
    return _trimmed(_Writer(equation, look).row(equation))


def _trimmed(latex: str) -> str:
    return _EDGES.sub("", latex)


def _doubted(latex: str, cause: str) -> str:
    """On every side that it reaches into."""
    return doubt(cause) + _RELATION.sub(lambda sign: sign[0] + doubt(cause), latex)


def _outside_brackets(latex: str) -> str:
    depth, outside = 0, []
    for token in re.findall(r"\\begin|\\end|.", latex):
        depth += (token in "([{⟨" or token == "\\begin") - (token in ")]}⟩" or token == "\\end")
        outside += [token if depth == 0 else "@"]
    return re.sub(r"\|[^|]*\||‖[^‖]*‖", "@", "".join(outside))


def _is_sum(latex: str) -> bool:
    return bool(re.search(r"[\w@)}\]] ?[-+]", _outside_brackets(latex)))


def _content(box: Element | None) -> Iterator[Element]:
    """Without properties and bookmarks, and without the boxes that only group."""
    for child in kept(box) if box else ():
        if child.tag == "m:box":
            yield from _content(child.find("m:e"))
        elif child.tag in _RUNS or (child.tag.startswith("m:") and not child.tag.endswith("Pr")):
            yield child


def _runs_in(element: Element) -> Iterator[Element]:
    for child in kept(element):
        yield from [child] if child.tag in _RUNS else _runs_in(child)


def _with_lost_signs(row: list[str]) -> Iterator[str]:
    """LibreOffice drops the = that opens a cell when it saves an alignment, so that d & -g = 1 was d = -g = 1."""
    for before, cell in pairwise(["", *row]):
        is_name = before and not (_RELATION.search(before) or _NO_NAME.search(before))
        is_bare = is_name and _RELATION.search(cell) and not _RELATION.match(cell)
        yield cell[:1] + doubt("a sign may be missing before it") + cell[1:] if is_bare else cell


def _environment(name: str, grid: Grid) -> str:
    rows = " \\\\ ".join(" & ".join(row) for row in grid)
    return f"\\begin{{{name}}}{rows}\\end{{{name}}}"


class _Writer:
    def __init__(self, equation: Element, look: Callable[[Element], Look]) -> None:
        self.look = look
        runs = [run for run in _runs_in(equation) if self.text(run).strip()]
        self.is_gone = all(look(run).is_struck for run in runs)
        # A bold equals sign stresses a result, and makes no letter a vector.
        self.is_stressed = any("=" in self.text(run) and _is_bold(run) for run in runs)
        self.in_array = False

    def text(self, run: Element) -> str:
        look = self.look(run)
        parts = (UNKNOWN if child.tag in _OBJECTS else characters(child, look.font) for child in kept(run))
        return "" if look.is_hidden else "".join(parts)

    def type(self, run: Element) -> _Type | None:
        if run.tag not in _RUNS:
            return None
        look = self.look(run)
        bold = "\\mathbf" if _is_bold(run) and not self.is_stressed else ""
        is_prose = run.tag == "w:r" or bool(run.switch("m:rPr", "m:nor"))
        return _Type(_ALPHABETS.get(run.value("m:rPr", "m:scr"), bold), look.script, is_prose, look.is_struck)

    def row(self, box: Element | None) -> str:
        parts: list[str] = []
        for kind, group in groupby(() if self.is_gone else _content(box), self.type):
            if kind is not None:
                parts.append(self.runs(list(group), kind))
                continue
            for element in group:
                parts.append(self.structure(element, _trimmed(parts[-1])[-1:] if parts else ""))
        return "".join(parts)

    def box(self, element: Element, tag: str) -> str:
        return _trimmed(self.row(element.find(tag)))

    def runs(self, runs: list[Element], kind: _Type) -> str:
        latex = formula_text("".join(map(self.text, runs)), bold=kind.command, is_prose=kind.is_prose)
        latex = latex.replace("\\&", "&") if self.in_array else latex
        if kind.is_struck and _trimmed(latex):
            return _doubted(latex, _STRUCK)
        return f"{kind.script}{{{latex}}}" if kind.script and _trimmed(latex) else latex

    def structure(self, element: Element, before: str) -> str:
        """`before` is the last character so far in the same box."""
        settings = element.find(element.tag + "Pr") or Element("", {})
        if settings.find("m:ctrlPr", "w:del"):
            rest = "".join(self.row(box) for box in element.children if box is not settings)
            return rest and _doubted(rest, "a tracked change deletes a sign around it")
        match element.tag:
            case "m:f":
                return self.fraction(element, settings.value("m:type"), before)
            case "m:sSub" | "m:sSup" | "m:sSubSup":
                return self.scripted(element, before)
            case "m:rad":
                degree = "" if settings.switch("m:degHide") else self.box(element, "m:deg")
                return f"\\sqrt{degree and f'[{degree}]'}{{{self.box(element, 'm:e')}}}"
            case "m:d":
                return self.delimited(element, settings)
            case "m:m":
                return _environment("matrix", [list(_with_lost_signs(row)) for row in self.grid(element)])
            case "m:eqArr":
                return self.array(element, before)
            case "m:nary":
                sign = settings.value("m:chr", default="∫")
                return f"{_LARGE_SIGNS.get(sign, escaped(sign))}{self.scripts(element)} {self.box(element, 'm:e')}"
            case "m:func":
                return f"{self.box(element, 'm:fName')} {self.box(element, 'm:e')}"
            case "m:limLow" | "m:limUpp":
                return self.limited(element)
            case "m:acc" | "m:bar" | "m:groupChr" | "m:borderBox" | "m:phant":
                return self.decorated(element.tag, settings, self.box(element, "m:e"))
            case "m:oMath":
                return self.row(element)
        inside = "".join(self.row(box) for box in element.children)
        return _doubted(
            inside, "a script stands before its letter" if element.tag == "m:sPre" else "its form is unknown"
        )

    def fraction(self, element: Element, kind: str, before: str) -> str:
        top, bottom = self.box(element, "m:num"), self.box(element, "m:den")
        if kind == "noBar":
            return _environment("matrix", [[top], [bottom]])
        is_unclear = kind == "lin" and (_is_sum(top) or _is_sum(bottom) or before.isdigit())
        return f"\\frac{{{top}}}{{{bottom}}}" + doubt("it is unclear how far the slash reaches") * is_unclear

    def scripts(self, element: Element) -> str:
        scripts = ((sign, self.box(element, tag)) for sign, tag in (("_", "m:sub"), ("^", "m:sup")))
        return "".join(f"{sign}{{{script}}}" for sign, script in scripts if script)

    def scripted(self, element: Element, before: str) -> str:
        base, scripts = self.box(element, "m:e"), self.scripts(element)
        last = _RELATION.split(base)[-1]
        subtracts = before.isalnum() or before in tuple(")]}")
        is_wide = _is_sum(last) or "/" in _outside_brackets(last) or (base[:1] == "-" and not subtracts)
        is_bracket = base[-1:] in tuple(")]|‖")
        is_unclear = element.tag != "m:sSub" and is_wide and not (is_bracket and base[0] != "-" and not _is_sum(last))
        return base + scripts + doubt("the power's box holds more than the power shows") * is_unclear

    def limited(self, element: Element) -> str:
        base, note = self.box(element, "m:e"), self.box(element, "m:lim")
        if [child.tag for child in _content(element.find("m:e"))] == ["m:groupChr"] or not note:
            return base
        if element.tag == "m:limLow" and re.fullmatch(r"(?:arg\W*)?\\(?:min|max|lim)", base):
            return f"{base}_{{{note}}}"
        if element.tag == "m:limUpp" and note in _ACCENTS:
            return f"\\{_ACCENTS[note]}{{{base}}}"
        return f"\\{'under' if element.tag == 'm:limLow' else 'over'}set{{{note}}}{{{base}}}"

    def decorated(self, tag: str, settings: Element, inside: str) -> str:
        sign = settings.value("m:chr", default="̂" if tag == "m:acc" else "⏟")
        if tag == "m:acc":
            return f"\\{_ACCENTS[sign]}{{{inside}}}" if sign in _ACCENTS else _doubted(inside, "its accent is unknown")
        if tag == "m:bar":
            return f"\\{'over' if settings.value('m:pos') == 'top' else 'under'}line{{{inside}}}"
        if tag == "m:groupChr" and sign not in "⏟⏞︸︷⎵⎴":
            return f"\\overset{{{inside}}}{{{escaped(sign)}}}"
        if any(map(settings.switch, _STRIKES)):
            return _doubted(inside, _STRUCK)
        return "" if settings.switch("m:show") is False else inside

    def delimited(self, element: Element, settings: Element) -> str:
        opener, between, closer = (
            characters(Element("m:t", {}, text=settings.value(tag, default=usual)), "")
            for tag, usual in (("m:begChr", "("), ("m:sepChr", "|"), ("m:endChr", ")"))
        )
        boxes = element.every("m:e")
        only = self.only(boxes[0]) if len(boxes) == 1 else None
        if only and only.tag in _STACKS and opener == "{" and not closer.strip():
            return _environment("cases", self.lines(only) if only.tag == "m:eqArr" else self.grid(only))
        if only and only.tag in _STACKS and opener + closer in _MATRICES:
            return _environment(_MATRICES[opener + closer], self.grid(only))
        if only and opener + closer == "()" and only.value("m:fPr", "m:type") == "noBar":
            return f"\\binom{{{self.box(only, 'm:num')}}}{{{self.box(only, 'm:den')}}}"
        return escaped(opener) + escaped(between).join(_trimmed(self.row(box)) for box in boxes) + escaped(closer)

    def only(self, box: Element) -> Element | None:
        shown = [child for child in _content(box) if child.tag not in _RUNS or self.text(child).strip()]
        return shown[0] if len(shown) == 1 else None

    def lines(self, array: Element) -> Grid:
        """In an equation array, & aligns and # starts the equation's number."""
        outer, self.in_array = self.in_array, True
        lines = [_trimmed(_NUMBERED.sub("", self.row(line))) for line in array.every("m:e")]
        self.in_array = outer
        return [[line] for line in lines if line]

    def array(self, array: Element, before: str) -> str:
        lines = self.lines(array)
        if len(lines) < 2:
            return "".join(line for (line,) in lines)
        if any(_RELATION.search(line) for (line,) in lines):
            return _environment("aligned", lines)
        is_enclosed = before in tuple("([")
        return _environment("matrix", lines) + doubt("its rows may be a vector, or one long line") * (not is_enclosed)

    def grid(self, stack: Element) -> Grid:
        """Word's menu stops at 3 × 3, so larger matrices are made of smaller ones, or of arrays."""
        is_matrix = stack.tag == "m:m"
        rows = [row.every("m:e") for row in stack.every("m:mr")] if is_matrix else [[e] for e in stack.every("m:e")]
        grid: Grid = []
        for row in rows:
            blocks = [self.block(cell) for cell in row]
            if len({len(block) for block in blocks}) > 1:
                return [[doubt("its blocks do not line up")]]
            grid += [[entry for part in parts for entry in part] for parts in zip(*blocks, strict=True)]
        return [row for row in grid if is_matrix or any(row)]

    def block(self, cell: Element) -> Grid:
        if (only := self.only(cell)) and only.tag in _STACKS:
            return self.grid(only)
        entry = _trimmed(self.row(cell))
        is_unclear = bool(_ENTRIES.search(entry)) and not _RELATION.search(entry)
        return [[entry + doubt("blanks may part several entries") * is_unclear]]


def _is_bold(run: Element) -> bool:
    return run.value("m:rPr", "m:sty") in ("b", "bi")
