"""What LaTeX's commands mean to us. Each family of spellings has one canonical form."""

from functools import lru_cache

from exactopt.arithmetic.operations import FUNCTIONS
from exactopt.terms.literals import FUNCTION_ALIASES, GREEK

# How far an atom stands from the one before: touching, a blank in the source, \, or \; or \quad.
TOUCHING, BLANK, THIN, SPACE, WIDE = range(5)


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _families(families: dict[str, str]) -> dict[str, str]:
    return {spelling: canonical for canonical, spellings in families.items() for spelling in spellings.split()}


GREEK_NAMES = frozenset(GREEK.values()) | {"iota", "upsilon", "Pi", "Xi", "ell"}
FUNCTION_NAMES = {name: name for name in FUNCTIONS if name not in ("dot", "norm1", "norminf")} | FUNCTION_ALIASES
FUNCTION_NAMES |= {"Tr": "trace", "sen": "sin", "tg": "tan", "arctg": "atan", "Det": "det"}
# Words that act on what follows them, so that "cond A = 3" must not be taken for "A = 3".
OPERATOR_WORDS = word_set("cond rank rang rg span dim ker sign sgn arg argmin argmax proj prox eig dist adj inv")
ARITHMETIC_WORDS = word_set("times plus minus over divided squared cubed root percent twice half mal fois")

RELATIONS = _families(
    {
        "=": "= ＝",
        "≈": r"≈ ≃ ≅ ≒ ≐ \approx \simeq \cong \approxeq \thickapprox \doteq \fallingdotseq",
        ":=": r"≔ ← ≡ \coloneqq \coloneq \eqqcolon \triangleq \equiv \leftarrow \gets \longleftarrow",
        "<": r"< \lt",
        ">": r"> \gt",
        "<=": r"≤ ⩽ \le \leq \leqslant \leqq",
        ">=": r"≥ ⩾ \ge \geq \geqslant \geqq",
        "!=": r"≠ \ne \neq",
        "other": r"""∈ ∉ ∼ ≪ ≫ ≻ ⪰ ∝ ≰ ≱ ≮ ≯ \in \notin \sim \ll \gg \succ \succeq \prec \preceq \propto \subset \nleq
            \subseteq \ngeq \nless \ngtr \nleqslant \ngeqslant \perp \mapsto \lesssim \gtrsim \napprox""",
    }
)
# A relation's atom is its sign after this mark, so that no word can be mistaken for one.
RELATION = "="
IMPLIES, ARROW = "\\implies", "\\to"
# An atom of words from \text{…} starts with this mark.
WORDS = '"'
SUBJECT_TO = WORDS + "subject to "
# What opens an optimisation problem. The first two may also be functions.
GOALS = {"\\min": "minimise", "\\max": "maximise", "\\minimise": "minimise", "\\maximise": "maximise"}
# By their letters alone, in lower case.
PROBLEM_WORDS = _families(
    {
        "\\min": "min",
        "\\max": "max",
        "\\minimise": "minimise minimize minimiere minimiser minimizar",
        "\\maximise": "maximise maximize maximiere maximiser maximizar",
        SUBJECT_TO: "st subjectto subjto",
    }
)

SPELLINGS = (
    {sign: RELATION + relation for sign, relation in RELATIONS.items()}
    | {letter: "\\" + name for letter, name in GREEK.items()}
    | {f"\\{prefix}{name}": "\\" + name for name in GREEK_NAMES for prefix in ("var", "up", "text")}
    | {f"\\{spelling}": "\\" + name for spelling, name in FUNCTION_NAMES.items()}
    | _families(
        {
            "*": r"\cdot \times \ast \bullet \cdotp \centerdot \textperiodcentered \texttimes · ⋅ × ∗ ∙",
            "/": r"\div \slash ÷",
            "-": r"\textminus",
            "\\minimise": r"\minimize",
            "\\maximise": r"\maximize",
            "\\pm": "±",
            "\\mp": "∓",
            "\\sum": "∑",
            "\\prod": "∏",
            "(": r"\lparen （",
            ")": r"\rparen ）",
            ",": "， 、",
            ";": r"； ∧ \wedge \land \&",
            "T": "Т",
            WORDS + "or ": r"∨ \vee \lor",
            "\\textquotedbl": '"',
            ":": r"\colon ：",
            "[": r"\lbrack",
            "]": r"\rbrack",
            "\\{": r"\lbrace",
            "\\}": r"\rbrace",
            "|": r"\vert \lvert \rvert \mid",
            "\\|": r"\Vert \lVert \rVert \parallel ‖ ∥",
            "\\langle": "⟨",
            "\\rangle": "⟩",
            "\\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
            "\\binom": r"\dbinom \tbinom",
            "\\matrix": r"\array",
            "\\top": r"\intercal ⊤",
            "\\nabla": r"∇ \triangledown \bigtriangledown \grad",
            "\\Delta": r"\triangle",
            "\\partial": "∂",
            "\\infty": "∞",
            "\\surd": "√",
            "\\dots": r"… \ldots \cdots \dotsc \dotsb",
            "\\tilde": r"\widetilde",
            "\\hat": r"\widehat",
            "\\bar": r"\overline",
            "\\\\": r"\cr \newline \tabularnewline",
            "'": r"\prime",
            IMPLIES: r"""⇒ ⟹ ⇔ ⟺ ∴ \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow \therefore
                \leadsto \rightsquigarrow \Rarr \rArr""",
            ARROW: r"→ ⟶ \rightarrow \longrightarrow \leftrightarrow \rarr",
        }
    )
)
# Signs typed as several characters that touch.
LIGATURES = {
    ("|", "|"): "\\|",
    ("=<", "=="): "=<=",
    ("=>", "=="): "=>=",
    ("!", "=="): "=!=",
    (":", "=="): "=:=",
    ("==", ":"): "=:=",
    ("==", "=="): "==",
    ("==", "=>"): IMPLIES,
    ("=<=", "=>"): IMPLIES,
    ("-", "=>"): ARROW,
    ("=<", "=<"): "=other",
    ("=>", "=>"): "=other",
    ("==", "?"): "=other",
    ("?", "=="): "=other",
    ("+", "=="): "=other",
    ("-", "=="): "=other",
    (".", "."): "..",
    ("..", "."): "\\dots",
}
GAPS = (
    dict.fromkeys(commands(", thinspace"), THIN)
    | dict.fromkeys(commands("; : > enspace space medspace thickspace") | {"\\ ", "\\\n", "\\\t", "~"}, SPACE)
    | dict.fromkeys(commands("quad qquad hfill enskip"), WIDE)
)
SIZES = commands("left right middle") | {
    f"\\{size}{end}" for size in ("big", "Big", "bigg", "Bigg") for end in ("", "l", "r", "m")
}
INVISIBLE = commands(
    """! / displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag checkmark qed qedhere
    square blacksquare Box allowbreak displaybreak relax strut mathstrut par small footnotesize scriptsize tiny large
    Large normalsize it sf cal protect negthinspace negmedspace xspace hline toprule midrule bottomrule boldmath"""
) | set("✓✔✅✗✘❌□∎■")
# The number of arguments that vanish with the command.
VANISHING = dict.fromkeys(
    commands("tag label color phantom vphantom hphantom vspace cline ding eqref footnote noalign cellcolor"), 1
)
SPACERS = commands("hspace mspace")
# These show their last argument, and the number says how many come before it.
WRAPPERS = dict.fromkeys(
    commands(
        """boxed Aboxed fbox framebox underbrace overbrace mathit mathsf mathtt mathnormal ensuremath smash mathop
        mathrel mathbin mathord mathclap mathllap mathrlap lefteqn shoveleft shoveright num numprint hl bbox"""
    ),
    0,
) | {"\\textcolor": 1, "\\colorbox": 1, "\\fcolorbox": 2}
BOLD = commands("mathbf bm boldsymbol pmb bold mathbfit symbf symbfit symbfup vec overrightarrow underline uline vb")
TEXTS = commands(
    "text textrm textnormal textit textbf textsf texttt textup textsc emph mbox hbox mathrm operatorname "
    "intertext shortintertext"
)
STACKS = commands("overset stackrel underset")
# These take the note above them as an argument.
LONG_SIGNS = {"\\xrightarrow": ARROW, "\\xRightarrow": IMPLIES, "\\xlongequal": RELATION + "="}
ACCENTS = commands("tilde hat bar")
ARGUMENT_COUNTS = {"^": 1, "_": 1, "\\frac": 2, "\\binom": 2, "\\sqrt": 1} | dict.fromkeys(ACCENTS, 1)

BARE_MATRICES = frozenset({"matrix", "smallmatrix", "array"})
MATRICES = BARE_MATRICES | {f"{fence}{size}matrix" for fence in "pbBvV" for size in ("", "small")}
MATRICES |= {"pNiceMatrix", "bNiceMatrix"}
# Environments whose first argument lays out the columns.
WITH_LAYOUT = frozenset({"array", "alignat", "alignedat", "IEEEeqnarray", "tabular"})
OPENERS = frozenset({"(", "[", "{", "\\{", "\\langle"})
CLOSERS = frozenset({")", "]", "}", "\\}", "\\rangle"})


@lru_cache(maxsize=1024)
def nesting_change(text: str) -> int:
    if text in OPENERS or text.startswith("\\begin{"):
        return 1
    return -1 if text in CLOSERS or text.startswith("\\end{") else 0


@lru_cache(maxsize=1024)
def is_letter(text: str) -> bool:
    """Whether an atom is one Latin or Greek letter."""
    return (len(text) == 1 and text.isascii() and text.isalpha()) or (text[:1] == "\\" and text[1:] in GREEK_NAMES)


@lru_cache(maxsize=1024)
def is_digits(text: str) -> bool:
    return "0" <= text[:1] <= "9"
