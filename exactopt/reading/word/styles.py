"""How text looks and what a paragraph is, after all the styles that it inherits from."""

import re
from collections import Counter
from typing import NamedTuple

from exactopt import limits
from exactopt.reading.word.package import Element

_MONOSPACE = re.compile(r"courier|consol|\bmono\b|\wmono\b|menlo|monaco|\bcode\b|typewriter|cascadia|fixedsys", re.I)
_HEADING = re.compile(r"heading ([1-9])|title", re.IGNORECASE)
_SCRIPTS = {"superscript": "^", "subscript": "_"}
_NOTHING = Element("", {})
# Text that is moved up or down by this many half-points may be a script.
_SHIFT = re.compile(r"-?(?:[4-9]|[1-9][0-9]+)")


class Look(NamedTuple):
    """`script` is "^", "_" or nothing."""

    font: str = ""
    script: str = ""
    is_hidden: bool = False
    is_struck: bool = False
    is_code: bool = False
    is_shifted: bool = False
    is_underlined: bool = False


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {style.attributes.get("styleId"): style for style in styles.every("w:style")}
        self._lineages: dict[str, list[Element]] = {}
        usual = [
            name or ""
            for name, style in self._styles.items()
            if style.attributes.get("type") == "paragraph" and style.attributes.get("default") in ("1", "true", "on")
        ]
        self._usual = usual[0] if usual else ""
        self._defaults = styles.find("w:docDefaults", "w:rPrDefault") or _NOTHING
        # In a document that is all in Courier, Courier marks no code.
        self._usual_font = _font(_properties([*self._lineage(self._usual), self._defaults], "w:rPr"))
        lists = {each.attributes.get("abstractNumId"): each for each in numbering.every("w:abstractNum")}
        self._lists = {
            each.attributes.get("numId"): lists.get(each.value("w:abstractNumId"), _NOTHING)
            for each in numbering.every("w:num")
        }
        self._items: Counter[tuple[str, str]] = Counter()

    def _lineage(self, name: str) -> list[Element]:
        if name not in self._lineages:
            lineage = self._lineages[name] = []
            style = self._styles.get(name)
            while style and len(lineage) < limits.NESTING and style not in lineage:
                lineage.append(style)
                style = self._styles.get(style.value("w:basedOn"))
        return self._lineages[name]

    def of_paragraph(self, paragraph: Element) -> list[Element]:
        return self._lineage(paragraph.value("w:pPr", "w:pStyle", default=self._usual))

    def look(self, run: Element, paragraph_styles: list[Element]) -> Look:
        own = self._lineage(run.value("w:rPr", "w:rStyle"))
        layers = _properties([run, *own, *paragraph_styles, self._defaults], "w:rPr")
        set_here = {setting.tag: layer for layer in reversed(layers) for setting in layer.children}

        def is_on(tag: str) -> bool:
            return bool(set_here.get(tag, _NOTHING).switch(tag))

        font = _font(layers)
        return Look(
            font,
            _SCRIPTS.get(set_here.get("w:vertAlign", _NOTHING).value("w:vertAlign"), ""),
            is_hidden=is_on("w:vanish"),
            is_struck=is_on("w:strike") or is_on("w:dstrike"),
            is_code=font != self._usual_font and bool(_MONOSPACE.search(font)),
            is_shifted=bool(_SHIFT.fullmatch(set_here.get("w:position", _NOTHING).value("w:position"))),
            is_underlined=is_on("w:u"),
        )

    def heading_level(self, paragraph: Element) -> int:
        """From 1, or 0 for no heading. A style's id is in the author's language, but its name is in English."""
        for layer in [paragraph, *self.of_paragraph(paragraph)]:
            if re.fullmatch("[0-9]", level := layer.value("w:pPr", "w:outlineLvl")):
                return (int(level) + 1) % 10
            if named := _HEADING.fullmatch(layer.value("w:name")):
                return int(named[1] or 1)
        return 0

    def next_label(self, paragraph: Element) -> str | None:
        """None outside a list. Only a label with a word in it, such as "Problem 2", is written out."""
        layers = [paragraph, *self.of_paragraph(paragraph)]
        name, depth = (
            next(filter(None, (layer.value("w:pPr", "w:numPr", tag) for layer in layers)), "0")
            for tag in ("w:numId", "w:ilvl")
        )
        if name == "0":
            return None
        self._items[name, depth] += 1
        levels = self._lists.get(name, _NOTHING).children[: limits.NESTING]
        label = next((level.value("w:lvlText") for level in levels if level.attributes.get("ilvl") == depth), "")
        words = label[: limits.NESTING].partition("%")[0].strip()
        return f"{words} {self._items[name, depth]}. " if sum(map(str.isalpha, words)) > 2 else ""


def _properties(layers: list[Element], tag: str) -> list[Element]:
    return [found for layer in layers if (found := layer.find(tag))]


def _font(layers: list[Element]) -> str:
    names = (
        each.attributes.get("asciiTheme") or each.attributes.get("ascii") for each in _properties(layers, "w:rFonts")
    )
    return next(filter(None, names), "")
