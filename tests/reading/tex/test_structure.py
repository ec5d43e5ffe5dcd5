import pytest

from exactopt.reading import parse_document
from exactopt.reading.document import Boundary, Heading, Notice, Prose, Statement
from exactopt.reading.statements import chains


def outline(text, name="absent/work.tex"):
    shown = {
        Boundary: lambda item: f"<{'' if item.opens else '/'}{item.name}>",
        Heading: lambda item: f"# {item.text}",
        Prose: lambda item: "¶" * item.opens + item.text,
        Statement: lambda item: "$",
    }
    return [shown[type(item)](item) for item in parse_document(text, name).items]


def test_environments_that_set_a_passage_apart_have_boundaries():
    text = r"""\begin{document}\begin{example}[One] a \begin{center}\begin{itemize}\item b\end{itemize}\end{center}
    \end{example}\begin{proof}[Sketch]\begin{align}1=1\end{align}\end{proof}\begin{mystery}c\end{mystery}"""
    assert outline(text) == [
        *("<example>", "# example One", "¶a", "¶b", "</example>"),
        *("<proof>", "¶", "$", "</proof>", "<mystery>", "¶c", "</mystery>"),
    ]


def test_the_authors_own_environments_have_boundaries_unless_they_are_displays():
    text = r"""\newenvironment{answer}{\textbf{Answer.}}{}\newenvironment{eq}{\begin{equation}}{\end{equation}}
    \newtheorem{bsp}{Beispiel}\begin{answer}\begin{eq}1=1\end{eq}\end{answer}\begin{bsp}a\end{bsp}"""
    assert outline(text) == ["<answer>", "¶Answer.", "$", "</answer>", "<beispiel>", "# beispiel", "¶a", "</beispiel>"]


@pytest.mark.parametrize(
    "text",
    [
        "::: {#exm-a}\n::: {.callout-note}\na\n:::\n:::\nb",
        "````{prf:example}\n```{note}\na\n```\n````\nb",
        ":::{prf:example}\na\n:::\nb",
        "```{example-start}\n```\na\n```{example-end}\n```\nb",
    ],
)
def test_myst_and_quarto_blocks_have_boundaries(text):
    assert outline(text, "work.md") == ["<example>", "# example", "¶a", "</example>", "¶b"]


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("a.tex", r"\par\noindent\textbf{Task 2.}"),
        ("a.tex", r"\\ {\bf Task 2.}"),
        ("a.tex", r"\\[2mm] {\large\bfseries Task 2.}"),
        ("a.tex", r"\vskip 0.5em \noindent\textbf{Task 2.}"),
        ("a.tex", r"\def\task#1{\medskip\stepcounter{task}\textbf{Task #1.}}\task{2}"),
        ("a.tex", r"\item[\textbf{Task 2.}]"),
        ("a.md", "\n**Task 2.**"),
        ("a.md", "<br>**Task 2.**"),
    ],
)
def test_bold_type_at_the_start_of_a_line_opens_a_paragraph(name, heading):
    assert outline(f"So $a = 1$ holds. {heading} Go on", name)[-2:] == ["holds.", "¶Task 2. Go on"]


def test_bold_type_inside_a_line_does_not():
    assert outline(r"It is \textbf{not} so") == outline("It is **not** so", "a.md") == ["¶It is not so"]


def test_what_is_no_formula_gets_a_notice(items):
    text = r"\def\a{\a\a} \a \input{gone} \begin{verbatim}"
    notices = items(Notice, text, "absent/work.tex")
    assert [notice.text for notice in notices] == ["\\a", "\\input{gone}", "\\begin{verbatim}"]
    assert "limit" in notices[0].cause


@pytest.mark.parametrize("side", ["{" * 60 + "1" + "}" * 60, "(" * 60 + "1" + ")" * 60, "1e999999", r"\a"])
def test_a_side_says_that_it_is_past_a_limit(sides, side):
    found = sides(rf"$\def\a{{\a\a}} \limit = {side}$")
    assert [(side.term, side.past_limit) for side in found] == [(None, False), (None, True)]


def test_a_failure_of_the_parser_costs_one_side(read, monkeypatch):
    real = chains.readings
    monkeypatch.setattr(
        chains, "readings", lambda atoms, **keys: real(atoms, **keys) if atoms[0].text != "b" else [][0]
    )
    assert read("$a = b = 1$") == ["a = ? = 1"]
