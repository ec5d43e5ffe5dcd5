"""The part that each character plays in a formula."""

from exactopt.terms.latex.vocabulary import FUNCTION_NAMES, OPERATOR_WORDS, RELATIONS

ARROWS = frozenset("⇒⟹⇔⟺⇐⟸→⟶←⟵↔↦⇝∴")
RELATION_SIGNS = frozenset(sign for sign in RELATIONS if len(sign) == 1) | ARROWS | frozenset("⊂⊆⊃⊇≺⪯⊥≲≳")
COMPARISONS = RELATION_SIGNS - ARROWS
OPERATORS = frozenset("+-−±∓×·⋅∗÷∙")
INFIXES = RELATION_SIGNS | OPERATORS
PUNCTUATION = frozenset(",;:.")
OPENERS, CLOSERS, BARS = frozenset("([{⟨⌊⌈"), frozenset(")]}⟩⌋⌉"), frozenset("|‖")
BRACKETS = OPENERS | CLOSERS | BARS
ENDINGS = PUNCTUATION | CLOSERS
LARGE_OPERATORS = frozenset("∑∏∫∮⋃⋂")
ONLY_IN_FORMULAS = LARGE_OPERATORS | frozenset("√∇∂∞≈≤≥≠∈‖⊤")
# These words take their scripts above and below in a display.
LIMIT_WORDS = frozenset({"min", "max", "lim", "sup", "inf", "argmin", "argmax", "minimize", "maximize"})
FUNCTION_WORDS = frozenset(FUNCTION_NAMES) | OPERATOR_WORDS | LIMIT_WORDS - {"minimize", "maximize"} | {"grad"}

# The command for each accent, and the combining character that it is in a word.
ACCENTS = {
    spelling: meaning
    for spellings, meaning in {
        "ˆ\u0302": ("\\hat", "\u0302"),
        "˜\u0303": ("\\tilde", "\u0303"),
        "¯ˉ\u0304\u0305": ("\\bar", "\u0304"),
        "\u20d7": ("\\vec", "\u20d7"),
        "˙\u0307": ("\\dot", "\u0307"),
        "¨\u0308": ("\\ddot", "\u0308"),
        "´\u0301": ("\\acute", "\u0301"),
        "`\u0300": ("\\grave", "\u0300"),
        "ˇ\u030c": ("\\check", "\u030c"),
        "˘\u0306": ("\\breve", "\u0306"),
        "˚\u030a": ("\\mathring", "\u030a"),
        "¸": ("\\cedilla", "\u0327"),
    }.items()
    for spelling in spellings
}
# The bracket that each piece is a part of. A straight piece of a brace or a root fits either side.
PIECES = {
    piece: whole
    for pieces, whole in {"⎛⎜⎝": "(", "⎞⎟⎠": ")", "⎡⎢⎣": "[", "⎤⎥⎦": "]", "⎧⎨⎩": "{", "⎫⎬⎭": "}", "⎪": ""}.items()
    for piece in pieces
} | {"⎷": "√"}
NEGATION = "\u0338"
UNKNOWN = "\ufffd"
