"""The commands and environments that give a document its structure."""

from exactopt.terms.latex.tokens import PARAGRAPH
from exactopt.terms.latex.vocabulary import MATRICES, commands, word_set

# Marks that the Markdown reader puts among the tokens. No token from a file starts with a blank.
HEADING_MARKS = {f" heading {level}": level for level in range(1, 7)}
HEADING_END = " heading end"
# Put before the name of an environment that the author defined, since its own \begin and \end are expanded away.
OPENS, CLOSES = " opens ", " closes "
ITEM = "\\item"

HEADINGS = {
    **dict.fromkeys(commands("title chapter section"), 1),
    **dict.fromkeys(commands("subsection frametitle"), 2),
    "\\subsubsection": 3,
    "\\paragraph": 4,
    "\\subparagraph": 5,
}
EXERCISE_LEVEL = 7
EXERCISES = word_set(
    """problem prob exercise exer ex exo example exmp exa eg question task homeworkproblem xca aufgabe beispiel
    übung uebung exercice exemple ejercicio ejemplo problema esercizio esempio exercicio exercício exemplo
    questao questão opgave voorbeeld zadanie przyklad przykład priklad příklad задача пример 例 例题"""
)
EXERCISE_COMMANDS = commands(
    "question titledquestion problem exercise example Problem Question Exercise Example aufgabe Aufgabe"
)
ITEMS = commands("item part subpart")
PARAGRAPH_ENDS = ITEMS | {PARAGRAPH, HEADING_END, *HEADINGS, *HEADING_MARKS}

DISPLAYS = word_set(
    """equation align alignat flalign gather multline eqnarray displaymath IEEEeqnarray dmath math aligned gathered
    split"""
)
TABLES = {"tabular": 1, "longtable": 1, "tabularx": 2, "tabulary": 2, "tblr": 1, "NiceTabular": 1}
LISTS = word_set(
    "itemize enumerate description compactitem compactenum inparaenum enumitem parts subparts questions tasks choices"
)
# These arrange text without setting it apart.
LAYOUTS = word_set(
    """document center centering flushleft flushright raggedright figure subfigure wrapfigure table subtable wraptable
    sidewaystable threeparttable tablenotes minipage frame columns column multicols list trivlist quote quotation
    small footnotesize scriptsize tiny large Large normalsize spacing singlespace doublespace onehalfspace landscape
    adjustbox adjustwidth samepage sloppypar subequations empheq tabbing titlepage CJK otherlanguage onlyenv overprint
    cases dcases alignedat multlined algorithmic"""
)
BOLD_TYPE = commands("textbf bf bfseries")
LINE_BREAKS = commands("\\ newline linebreak noindent smallskip medskip bigskip vspace vskip newpage clearpage hrule")
FILES = commands("input include subfile")
INCLUDES = FILES | commands("usepackage")
# The number of arguments that are not words of the text.
SETTINGS = dict.fromkeys(
    commands(
        """label ref eqref cref Cref autoref pageref cite citep citet includegraphics documentclass vspace hspace color
        textcolor colorbox pagestyle thispagestyle bibliography bibliographystyle geometry hypersetup lstset author date
        graphicspath usetikzlibrary pgfplotsset theoremstyle lstinputlisting usetheme newcounter rowcolor cellcolor
        cline cmidrule noalign sout xout stepcounter refstepcounter arabic alph Alph roman Roman needspace
        pdfinfo"""
    ),
    1,
) | dict.fromkeys(commands("setlength addtolength setcounter addtocounter numberwithin rule resizebox multirow"), 2)

# Authors restyle these, and their meaning stays.
PROTECTED = (
    PARAGRAPH_ENDS
    | INCLUDES
    | EXERCISE_COMMANDS
    | commands("left right frac sqrt begin end label tag")
    | {f"\\{end}{{{name}}}" for end in ("begin", "end") for name in (*DISPLAYS, "bmatrix", "pmatrix", "cases")}
) - {"\\part"}


def sets_apart(environment: str) -> bool:
    """Whether an environment holds a passage of its own, as an example does. One that we do not know may."""
    return not any(environment in kind for kind in (LISTS, LAYOUTS, DISPLAYS, TABLES, MATRICES))
