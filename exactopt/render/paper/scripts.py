"""Text that pdflatex cannot set, such as Cyrillic or Chinese. TeX picks the font, so the source travels."""

import unicodedata

from exactopt.render.maths.latex import OTHER_SCRIPT

# The first that is installed and has every character is taken. Those most like the body's type come first.
_FONTS = """\
Latin Modern Roman,CMU Serif,Noto Serif,Times New Roman,DejaVu Serif,%
Noto Serif CJK SC,Noto Sans CJK SC,FandolSong-Regular.otf,Songti SC,SimSun,Yu Mincho,Malgun Gothic,%
WenQuanYi Micro Hei,WenQuanYi Zen Hei,DejaVu Sans"""
_CHOICE = r"""% Compile this with xelatex or lualatex. If no font of this list will do, add the name of one that does.
\def\scriptfonts{FONTS}
\def\scriptcodes{CODES}
\usepackage{iftex}
\ifPDFTeX\errmessage{The text needs xelatex or lualatex}\fi
\usepackage[no-math]{fontspec}
\makeatletter
\newif\if@covered
\@for\script@name:=\scriptfonts\do{\if@covered\else\IfFontExistsTF{\script@name}{%
  \begingroup\fontspec{\script@name}\global\@coveredtrue
  \@for\script@code:=\scriptcodes\do{\iffontchar\font\script@code\relax\else\global\@coveredfalse\fi}\endgroup
  \if@covered\expandafter\newfontfamily\expandafter SWITCH\expandafter{\script@name}[Ligatures=TeX]\fi}{}\fi}
\if@covered\else\errmessage{No font that was tried has all the text's characters}\fi
\makeatother"""
_IN_FRAGMENT = r"""% Some text needs a font that has its script. If yours lacks it, define SWITCH to change to one.
\providecommand{SWITCH}{}"""
_RIGHT_TO_LEFT = r"\errmessage{Text that runs from right to left would come out in the wrong order}"
# Otherwise TeX leaves out a character that its font lacks, and says so only in the log.
_NO_LOSS = r"\tracinglostchars=3"
_MOST_NAMED, _CODES_A_LINE = 8, 16


def foreign_characters(latex: str) -> str:
    """Those that pdflatex cannot set, each once."""
    lines = (line for line in latex.split("\n") if not line.startswith("%"))
    return "".join(dict.fromkeys(character for line in lines for character in line if not character.isascii()))


def font_lines(characters: str, *, fragment: bool) -> list[str]:
    """LaTeX that either finds a font for the characters or stops with the reason."""
    if not characters:
        return []
    codes = [str(ord(character)) for character in characters]
    rows = (",".join(codes[start : start + _CODES_A_LINE]) for start in range(0, len(codes), _CODES_A_LINE))
    setup = _IN_FRAGMENT if fragment else _CHOICE.replace("FONTS", _FONTS).replace("CODES", ",%\n".join(rows))
    refusal = [_RIGHT_TO_LEFT] if _runs_leftward(characters) else []
    return [*refusal, setup.replace("SWITCH", OTHER_SCRIPT), _NO_LOSS]


def _runs_leftward(characters: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in characters)


def what_is_needed(characters: str) -> str:
    named = characters[:_MOST_NAMED] + "…" * (len(characters) > _MOST_NAMED)
    if _runs_leftward(characters):
        return f"For the characters {named}, write .html"
    return (
        f"The characters {named} need xelatex or lualatex, and one font that has them all (Debian and Ubuntu: apt "
        "install texlive-xetex, and fonts-cmu for Cyrillic and Greek or fonts-noto-cjk for Chinese, Japanese and "
        "Korean); or write .html, which needs no TeX"
    )
