import pytest

from exactopt.reading import read_document
from exactopt.reading.document import Directive, Heading, Notice, Prose

TEX = "absent/work.tex"


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        (r"\newcommand{\f}[2][1]{\frac{#1}{#2}} $\f{2} = \f[3]4$", "1/2 = 3/4"),
        (r"\def\col#1#2{\begin{bmatrix}#1\\#2\end{bmatrix}} $x = \col12$", "x = [1; 2]"),
        (r"\newcommand\T{^{\mathsf T}} \providecommand{\T}{2} $x\T$", "x'"),
        (r"\let\old\vec \renewcommand{\vec}[1]{\old{#1}} $\vec x_0$", "x_0"),
        (r"\DeclareMathOperator{\g}{grad} $\g f(x)$", "∇f(x)"),
        (r"\DeclarePairedDelimiter\size{\lVert}{\rVert} $\size*{g} = \size[\big]{g}$", "norm(g) = norm(g)"),
        (r"$\norm{g}_2 = \abs{-2} = \num{2e0}$", "norm(g) = abs(-2) = 2e0"),
        (r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be x = 1 \ee", "x = 1"),
        (r"\newenvironment{m}{\begin{bmatrix}}{\end{bmatrix}} $\begin{m}1\\2\end{m}$", "[1; 2]"),
        (r"\begin{eqnarray*} x & = & 1 \\ & & + 2 \\ & = & 3 \nonumber \end{eqnarray*}", "x = 1 + 2 = 3"),
        (r"\begin{align} a &= 1 \\ \intertext{that is} &= 2 \end{align}", "a = 1 = 2"),
        (r"\def\pair(#1,#2){#1} $x = \pair(1,2)$", "x = ?"),
        (r"\newcommand{\id}[1]{#1} $x = \id{1 + 2 = 3$", "x = ? = 3"),
    ],
)
def test_macros_and_environments(read, text, statement):
    assert read(text, TEX) == [statement]


def test_a_macro_is_placed_at_its_call_and_its_argument_at_itself(sides):
    found = sides("\\def\\half{\\frac12}\\def\\eq#1{\\[#1\\]}\n\\eq{x = \\half}", TEX)
    assert [(side.written, side.place.line, side.place.column) for side in found] == [("x", 2, 5), (r"\frac12", 2, 9)]


@pytest.mark.parametrize("definition", [r"\def\a{\a\a}", r"\def\a{\a}", r"\def\b#1{\b{#1#1}}\def\a{\b1}"])
def test_an_endless_macro_costs_only_its_side(read, sides, definition):
    text = definition + r" $\a = 1$ and $b = 2$ and $\a$"
    assert read(text, TEX) == ["? = 1", "b = 2", "?"]
    assert "limit" in sides(text, TEX)[0].unread


@pytest.mark.parametrize(
    "hidden",
    [
        "% $1 = 2$\n",
        r"\verb|$1 = 2$|",
        r"\sout{$1 = 2$}",
        r"\iffalse \ifx a \fi $1 = 2$ \fi",
        *(rf"\begin{{{name}}} $1 = 2$ \end{{{name}}}" for name in ("verbatim", "lstlisting", "comment")),
    ],
)
def test_skips_what_is_not_typeset(read, hidden):
    assert read(rf"5\% for \$3 {hidden} $a = 1$ \end{{document}} $3 = 4$", TEX) == ["a = 1"]


def test_a_comment_inside_a_side_does_not_end_it(read):
    assert read("\\[ a = 1 % one\n% more\n + 2 \\]", TEX) == ["a = 1 + 2"]


def test_structure(items):
    text = r"""\newtheorem{auf}{Exercise} \section*{The \emph{first} part}\label{one}
        % exactopt: method = "cg"
        \begin{auf}[Newton] Solve it. \begin{itemize} \item Then stop. \end{itemize} \end{auf} \question"""
    assert [(item.text, item.level) for item in items(Heading, text, TEX)] == [
        ("The first part", 1),
        ("exercise Newton", 7),
        ("question", 7),
    ]
    assert [(item.text, item.place.line) for item in items(Directive, text, TEX)] == [('method = "cg"', 2)]
    assert [(item.text, item.opens) for item in items(Prose, text, TEX)] == [("Solve it.", True), ("Then stop.", True)]


def test_tables(read):
    text = r"""\begin{tabular}{|c|c|c|} \hline \textbf{Iteration} & \multicolumn{2}{c|}{$x_k$} \\ \hline
        0 & 1 & $-2$ \\[2pt] 1 & $\begin{pmatrix} 1 \\ 2 \end{pmatrix}$ & \\ \hline \end{tabular}
        \[ \begin{array}{c|c} k & x_k \\ \hline 0 & (1, 2) \end{array} \]"""
    assert read(text, TEX) == [
        ["?", "x_k", None],
        ["0", "1", "-2"],
        ["1", "[1; 2]", None],
        ["k", "x_k"],
        ["0", "[1, 2]"],
    ]


def test_included_files_share_macros_and_keep_their_own_places(tmp_path, read, sides):
    (tmp_path / "parts").mkdir()
    (tmp_path / "own.sty").write_text(r"\def\one{1}")
    (tmp_path / "parts" / "first.tex").write_text("\\def\\two{2}\n$a = \\one$")
    main = tmp_path / "main.tex"
    main.write_text(r"\usepackage{amsmath,own} \input{parts/first} $b = \two$")
    assert read(main.read_text(), main) == ["a = 1", "b = 2"]
    place = sides(main.read_text(), main)[0].place
    assert (place.source.path, place.line) == (str(tmp_path / "parts" / "first.tex"), 2)
    assert place.source in read_document(main).sources


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("../outside", "outside"),
        ("{root}/outside.tex", "outside"),
        ("link", "outside"),
        ("loop", "not in"),
        ("missing", "not in"),
        ("x" * 5000, "not in"),
        ("main", "already"),
        ("binary", "binary"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_that_cannot_be_included_costs_only_itself(tmp_path, read, items, name, cause):
    folder = tmp_path / "student"
    folder.mkdir()
    (tmp_path / "outside.tex").write_text("$1 = 2$")
    (folder / "link.tex").symlink_to(tmp_path / "outside.tex")
    (folder / "loop.tex").symlink_to(folder / "loop.tex")
    (folder / "binary.tex").write_bytes(b"\0\1\2\3\0\0")
    text = rf"\input{{{name.format(root=tmp_path)}}} $a = 1$"
    (folder / "main.tex").write_text(text)
    assert read(text, folder / "main.tex") == ["notice", "a = 1"]
    assert cause in items(Notice, text, folder / "main.tex")[0].cause
