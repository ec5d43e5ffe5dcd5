"""What a font's name tells, and what a character tells in a font that holds all of mathematics."""

import re
import unicodedata

from exactopt.reading.pdf.boxes import Face


def _family(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_MATHS = _family(
    r"math|^(cm(br|ss)?(mi|b?sy|ex)|(ss)?ms[ab]m|eu[fsre]|rsfs|bbm|bbold|dsrom|stmary|wasy|lasy|esint|mnsym|mt(mi|sy|ex|2)"
    r"|[rn]?[tp]x(b?(mi|sy|ex))|new[tp]xb?mi|standardsym|symbol$|line|lcircle|xy)"
)
_ITALIC = _family(r"ital|obli|slant|-it|mi\d*$|^(cmmi|cm(bx)?(ti|sl)|cmssi|sf(ti|sl|bi|si)|eur)|(?-i:[a-z][OT]B?I$)")
_BOLD = _family(
    r"bold(?!$)|-bold|demi|-medi|black(?!board)|^(cm(b|mib|ssbx)|sf(b|sx|rb)|eu[rfs]b|r?[tp]xb)|bmi|[OT]BI?$"
)
_MONO = _family(r"mono|nimbusmon|couri|cursor|consol|menlo|typewriter|code|^(cm|sf)(i|sl)?tt|^sf(it|st)|[1x]tt")
_ALPHABETS = (
    (_family(r"^(msbm|bbm|bbold|dsrom|[tp]xsyb)|blackboard"), "\\mathbb"),
    (_family(r"^(cmb?sy|eus|rsfs|[tp]xb?sys?$)|mathsymbols"), "\\mathcal"),
    (_family(r"^euf"), "\\mathfrak"),
)
_MATHS_ITALIC = _family(r"^cmmi|^computermodern.*mathitalic")
_MISNAMING = _family(r"^(tex-)?math[abux]\d|^(line|lcircle|xy)")
_EXTENSION = _family(r"^(cmex|euex|mtex|n?[tp]xb?ex)|extension")
_TEX_FAMILY = _family(r"^(cm(mi|sy|ex|r)\d|lmmath|latinmodernmath|newcmmath|texgyre\w+math|[tp]x(sy|ex)|pazomath)")
_STYLED = {"DOUBLE-STRUCK": "\\mathbb", "SCRIPT": "\\mathcal", "FRAKTUR": "\\mathfrak"}
_SAME = str.maketrans("∆∣∥〈〉\u2329\u232a’‘⊺ıȷ\u00ad‐", "Δ|‖⟨⟩⟨⟩''⊤ij--")


def face_of(font: str) -> Face:
    is_maths = bool(_MATHS.search(font))
    bold = bool(_BOLD.search(font)) and not alphabet_of(font).endswith("bb")
    return Face(is_maths, bool(_ITALIC.search(font)), bold, not is_maths and bool(_MONO.search(font)))


def alphabet_of(font: str) -> str:
    """The command that gives this font's letters, if they are not the usual ones."""
    return next((command for family, command in _ALPHABETS if family.search(font)), "")


def holds_large_signs(font: str) -> bool:
    return bool(_EXTENSION.search(font))


def misnames_glyphs(font: str) -> bool:
    """In mathabx, the glyph called p is a bracket."""
    return bool(_MISNAMING.search(font))


def is_maths_italic(font: str) -> bool:
    return bool(_MATHS_ITALIC.search(font))


def is_typesetters(font: str) -> bool:
    return bool(_TEX_FAMILY.search(font))


def plain_character(text: str, face: Face) -> tuple[str, Face, str]:
    """Unicode's 𝑥 is an x in italics. The last is the command for an alphabet such as ℝ's."""
    name = unicodedata.name(text, "") if len(text) == 1 else ""
    if text == "ℓ":
        return text, face._replace(is_maths=True, italic=True), ""
    if name.startswith(("MATHEMATICAL", "DOUBLE-STRUCK", "SCRIPT", "PLANCK")) and unicodedata.decomposition(text):
        alphabet = next((command for word, command in _STYLED.items() if word in name), "")
        styled = Face(True, "ITALIC" in name or "PLANCK" in name, "BOLD" in name)
        return unicodedata.normalize("NFKC", text), styled, alphabet
    is_variant = text.isalpha() and unicodedata.category(text[0]) not in ("Lm", "Lo")
    return (unicodedata.normalize("NFKC", text) if is_variant else text).translate(_SAME), face, ""
