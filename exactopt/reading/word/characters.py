"""The characters that a reader sees in a run. Old fonts put Greek letters and signs where Latin letters belong."""

import re
import unicodedata

from exactopt.files import plain_typography
from exactopt.reading.word.package import TEXTS, Element

UNKNOWN, THIN_SPACE = "\ufffd", "\u2006"
# Adobe's Symbol encoding, from the codes 0x20 and 0xA1.
_SYMBOL = dict(
    enumerate(
        " !∀#∃%&∋()∗+,-./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
        0x20,
    )
) | dict(enumerate("ϒ'≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂∙÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑", 0xA1))
_FONTS = {
    "Symbol": _SYMBOL | {0xF1: "⟩", 0xF2: "∫"},
    "Wingdings": {0x20: " ", 0xE0: "→", 0xE8: "⇒", 0xF0: "⇒", 0xF3: "⇔"},
}
_MARKS = {"w:tab": "\t", "w:ptab": "\t", "w:br": "\n", "w:cr": "\n", "w:noBreakHyphen": "-"}
_VARIANTS = str.maketrans(
    {"ℎ": "h", "ⅆ": "d", "ⅇ": "e", "∣": "|", "⁄": "/", "∕": "/", "〈": "⟨", "〉": "⟩", "″": "''", "ϑ": "θ", "ϱ": "ρ"}
    | {"\u2329": "⟨", "\u232a": "⟩", "\n": " ", "\r": " ", "\u2001": "\t", "\u2003": "\t", "\u3000": "\t"}
    | dict.fromkeys("\u2000\u2004\u2005\u2007\u2008\u205f", " ")
    | dict.fromkeys("\u2006\u2009\u200a\u202f", THIN_SPACE)
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\u2061\u2062\ufeff", "")
)
_STYLED = re.compile("[\U0001d400-\U0001d7ff\uff01-\uff5e]")


def characters(element: Element, font: str) -> str:
    """Those of one child of a run: "\\n" is a line break, and "\\t" any wide space."""
    if element.tag == "w:sym":
        code = element.attributes.get("char", "")
        if not re.fullmatch("[0-9a-cefA-CEF]?[0-9a-fA-F]{1,3}", code):
            return UNKNOWN
        return _in_font(chr(int(code, 16)), element.attributes.get("font", font))
    return _in_font(element.text, font) if element.tag in TEXTS else _MARKS.get(element.tag, "")


def _in_font(text: str, font: str) -> str:
    if (codes := _FONTS.get(font)) is not None:
        text = re.sub("[\x20-\xff\uf020-\uf0ff]", lambda match: codes.get(ord(match[0]) & 0xFF, UNKNOWN), text)
    return plain_typography(_STYLED.sub(_unstyled, text).translate(_VARIANTS))


def _unstyled(match: re.Match[str]) -> str:
    """An italic or full-width letter is the letter. A script or double-struck one is another name."""
    is_other = re.search("SCRIPT|FRAKTUR|DOUBLE-STRUCK", unicodedata.name(match[0], ""))
    return match[0] if is_other else unicodedata.normalize("NFKC", match[0])
