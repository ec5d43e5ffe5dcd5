"""The characters behind the glyph names of TeX's fonts, many of which Adobe's list lacks or reads otherwise."""

import re

from fontTools.agl import toUnicode

from exactopt.reading.pdf.signs import NEGATION


def _table(text: str) -> dict[str, str]:
    words = text.split()
    return dict(zip(words[::2], words[1::2], strict=True))


_NAMES = _table(
    """Delta Δ Omega Ω mu μ epsilon1 ε phi1 φ theta1 θ rho1 ρ pi1 π sigma1 ς lscript ℓ dotlessj j prime ′ bardbl ‖
    angbracketleft ⟨ angbracketright ⟩ angleleft ⟨ angleright ⟩ latticetop ⊤ intercal ⊤ star ⋆ mapsto ↦ lessmuch ≪
    greatermuch ≫ similarequal ≃ lessorequalslant ⩽ greaterorequalslant ⩾ precedesequal ⪯ followsequal ⪰ follows ≻
    floorleft ⌊ floorright ⌋ ceilingleft ⌈ ceilingright ⌉ nabla ∇ triangle △ square □ squaresolid ■ check ✓
    defines ≜ equaldotrightleft ≒ colonequal ≔ nequal ≠ nelement ∉ squiggleright ⇝ circlemultiply ⊗ circledot ⊙
    minusplus ∓ vector \u20d7 triangleright ▷ triangleleft ◁ lessorsimilar ≲ greaterorsimilar ≳ emptyset ∅
    parenlefttp ⎛ parenleftex ⎜ parenleftbt ⎝ parenrighttp ⎞ parenrightex ⎟ parenrightbt ⎠
    bracketlefttp ⎡ bracketleftex ⎢ bracketleftbt ⎣ bracketrighttp ⎤ bracketrightex ⎥ bracketrightbt ⎦
    bracelefttp ⎧ braceleftmid ⎨ braceleftbt ⎩ bracerighttp ⎫ bracerightmid ⎬ bracerightbt ⎭ braceex ⎪
    radicalbt ⎷ radicalvertex ⎪ radicaltp ⎪ vextendsingle | vextenddouble ‖
    bracehtipdownleft ⏟ bracehtipdownright ⏟ bracehtipupleft ⏟ bracehtipupright ⏟
    barex | bardblex ‖ Rfractur ℜ trianglerightsld ▶ hat ˆ summation ∑ product ∏ union ∪ contintegral ∮"""
) | {"negationslash": NEGATION}
_SIZE = re.compile(r"(?:[bB]igg?|text|display|wide(?:r|st)?|(?<=tp|ex|bt)A)(?:\.\d)?$")


def character_named(name: str) -> str:
    """Nothing if the name is unknown."""
    stem = _SIZE.sub("", name) or name
    text = _NAMES.get(name) or _NAMES.get(stem) or toUnicode(name) or toUnicode(stem)
    return text if is_meaningful(text) else ""


def is_meaningful(text: str) -> bool:
    """A character for private use says nothing outside its own font."""
    return bool(text) and not "\ue000" <= text[0] <= "\uf8ff"


# TeX's own layout of a maths italic font. Some fonts keep to it, but name their glyphs as a text font would.
MATHS_ITALIC = dict(
    enumerate(
        "ΓΔΘΛΞΠΣΥΦΨΩαβγδεζηθικλμνξπρστυφχψωεθπρςφ↼↽⇀⇁\ufffd\ufffd▷◁0123456789.,</>⋆"
        "∂ABCDEFGHIJKLMNOPQRSTUVWXYZ♭♮♯⌣⌢ℓabcdefghijklmnopqrstuvwxyzij℘\u20d7"
    )
)
