"""How text looks and what a paragraph is, after all the styles that it inherits from."""

import re
from collections import Counter
from typing import NamedTuple

from exactopt import limits
from exactopt.reading.word.package import OFF, Element

_MONOSPACE = re.compile(r"courier|consol|\bmono\b|\wmono\b|menlo|monaco|\bcode\b|typewriter|cascadia|fixedsys", re.I)
_HEADING = re.compile(r"heading ([1-9])|title", re.IGNORECASE)
_SCRIPTS = {"superscript": "^", "subscript": "_"}
_SWITCHES = ("w:vanish", "w:strike", "w:dstrike", "w:u")
_USED = {*_SWITCHES, "w:pStyle", "w:rStyle", "w:vertAlign", "w:position", "w:outlineLvl", "w:numId", "w:ilvl"}
_LONGEST_LABEL = 255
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


Settings = dict[str, str]


class Styles:
    def __init__(self, styles: Element, numbering: Element) -> None:
        self._styles = {style.attributes.get("styleId", ""): style for style in styles.every("w:style")}
        self._resolved: dict[str, Settings] = {}
        usual = (
            name
            for name, style in self._styles.items()
            if style.attributes.get("type") == "paragraph" and style.attributes.get("default") in ("1", "true", "on")
        )
        self._usual = next(usual, "")
        self._defaults = _settings(styles.find("w:docDefaults", "w:rPrDefault", "w:rPr"))
        # In a document that is all in Courier, Courier marks no code.
        self._usual_font = (self._defaults | self._style(self._usual)).get("w:rFonts", "")
        labels = {
            each.attributes.get("abstractNumId"): {
                level.attributes.get("ilvl"): level.value("w:lvlText")[:_LONGEST_LABEL] for level in each.every("w:lvl")
            }
            for each in numbering.every("w:abstractNum")
        }
        self._labels = {
            each.attributes.get("numId"): labels.get(each.value("w:abstractNumId"), {})
            for each in numbering.every("w:num")
        }
        self._items: Counter[tuple[str, str]] = Counter()

    def _style(self, name: str, depth: int = 0) -> Settings:
        if name not in self._resolved and (style := self._styles.get(name)) and depth < limits.NESTING:
            self._resolved[name] = {}  # a style may be based on itself
            own = _settings(style.find("w:rPr")) | _settings(style.find("w:pPr"))
            # A style's id is in the author's language, but its name is in English.
            if named := _HEADING.fullmatch(style.value("w:name")):
                own.setdefault("w:outlineLvl", str(int(named[1] or 1) - 1))
            self._resolved[name] = self._style(style.value("w:basedOn"), depth + 1) | own
        return self._resolved.get(name, {})

    def of_paragraph(self, paragraph: Element) -> Settings:
        own = _settings(paragraph.find("w:pPr"))
        return self._defaults | self._style(own.get("w:pStyle", self._usual)) | own

    def look(self, run: Element, paragraph: Settings) -> Look:
        own = _settings(run.find("w:rPr"))
        settings = paragraph | self._style(own.get("w:rStyle", "")) | own
        font = settings.get("w:rFonts", "")
        hidden, struck, twice, underlined = (settings.get(tag, "off") not in OFF for tag in _SWITCHES)
        return Look(
            font,
            _SCRIPTS.get(settings.get("w:vertAlign", ""), ""),
            is_hidden=hidden,
            is_struck=struck or twice,
            is_code=font != self._usual_font and bool(_MONOSPACE.search(font)),
            is_shifted=bool(_SHIFT.fullmatch(settings.get("w:position", ""))),
            is_underlined=underlined,
        )

    def next_label(self, paragraph: Settings) -> str | None:
        """None outside a list. Only a label with a word in it, such as "Problem 2", is written out."""
        name, depth = paragraph.get("w:numId", "0"), paragraph.get("w:ilvl", "0")
        if name == "0":
            return None
        self._items[name, depth] += 1
        words = self._labels.get(name, {}).get(depth, "").partition("%")[0].strip()
        return f"{words} {self._items[name, depth]}. " if sum(map(str.isalpha, words)) > 2 else ""


def heading_level(paragraph: Settings) -> int:
    """From 1, or 0 for no heading."""
    level = paragraph.get("w:outlineLvl", "")
    return int(level) + 1 if re.fullmatch("[0-8]", level) else 0


def _settings(properties: Element | None) -> Settings:
    settings: Settings = {}
    for each in properties.children if properties else ():
        if each.tag == "w:numPr":
            settings |= _settings(each)
        elif each.tag == "w:rFonts" and (font := each.attributes.get("asciiTheme") or each.attributes.get("ascii")):
            settings[each.tag] = font[:_LONGEST_LABEL]
        elif each.tag in _USED:
            settings[each.tag] = each.attributes.get("val", "on")[:_LONGEST_LABEL]
    return settings
