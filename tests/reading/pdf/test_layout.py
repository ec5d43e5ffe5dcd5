from pathlib import Path

import pytest
from homework import homework
from typeset import SETTINGS, compared, compiled, in_latex

import exactopt
from exactopt.reading import read_document
from exactopt.reading.document import Heading, Prose

ROOT = Path(__file__).parents[3]
FILLER = "These words fill the line, so that the paragraph is long enough to be broken more than once. "


@pytest.mark.parametrize("seed", range(500, 506))
def test_generated_homework_gets_its_sources_verdicts(typeset, seed):
    title = [title for title, setting in SETTINGS.items() if setting.engine == "pdflatex"][seed % 5]
    counts = compared(*typeset(in_latex(homework(seed).content.decode()), title))
    assert counts["same"] == counts["values"] > 0


@pytest.mark.parametrize(
    "name", ["tests/checking/students/hw3.tex", "derivations/quadratic-dfp.tex", "derivations/dogleg-second-leg.tex"]
)
def test_whole_documents_get_their_sources_accusations_and_confirmations(program, tmp_path, name):
    source = tmp_path / "work.tex"
    source.write_bytes((ROOT / name).read_bytes())
    wanted, got = (exactopt.check(path).counts for path in (source, compiled(source, program("pdflatex"))))
    assert (got["wrong"], got["carried"]) == (wanted["wrong"], wanted["carried"])
    assert got["correct"] + got["rounded"] >= 0.95 * (wanted["correct"] + wanted["rounded"]) > 0


def test_a_chain_goes_on_past_a_footer_a_header_and_its_numbers(typeset, statements):
    rows = r" \\ ".join(f"&= {number} + {40 - number}" for number in range(1, 40))
    _, made = typeset(rf"\begin{{align}} s {rows} \\ &\quad - 1 + 2 \end{{align}}", "small pages")
    (chain,) = statements(made)
    assert chain.count("=") == 39
    assert chain.endswith("= 39 + 1 - 1 + 2")
    slip = exactopt.check(made).first_slip
    assert (slip.page, slip.expected) == (3, "40")


def test_two_columns_are_read_in_turn(typeset, statements):
    body = "\\twocolumn " + "\n\n".join(rf"{FILLER} \[ x_{{{k}}} = {k} \]" for k in range(24))
    assert statements(typeset(body)[1]) == [f"x_{k} = {k}" for k in range(24)]


@pytest.mark.parametrize("title", ["Computer Modern", "Times"])
def test_formulas_are_told_from_the_sentence_around_them(typeset, statements, title):
    body = rf"""\section{{Problem 1}} Step 1: $x = 2$ (see below). In step 2 $y = 3$ (since $z = 1$), and $2 + 3 = 5$.
    {FILLER[:49]} $w = 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 + 9 + 10 + 11$. \emph{{Let $a = 4$ be a root of it.}}

    (2) $u = v$ \begin{{enumerate}} \item $t = 5$ \item $\mathrm{{tr}}(A) = 2$ \end{{enumerate}} Na\"ive $r = 1$,
    with $g = x log(x)$, $h = 2 \operatorname{{arsinh}} 1 = 3$ and w0 = 2.5."""
    source, made = typeset(body, title)
    assert statements(made) == statements(source)
    items = read_document(made).items
    assert [item.text for item in items if isinstance(item, Heading)] == ["Problem 1"]
    assert any("Naïve" in item.text for item in items if isinstance(item, Prose))


def test_a_table_goes_on_overleaf(typeset, statements):
    rows = "".join(rf"{k} & $({k}, -0.5)$ & -{k}.25 \\" for k in range(30))
    body = rf"\begin{{longtable}}{{c|cr}} $k$ & $x_k$ & $f(x_k)$ \\ \hline \endhead {rows} \end{{longtable}}"
    source, made = typeset(body, "small pages", r"\usepackage{longtable}")
    assert statements(made) == statements(source)
    assert len(statements(made)) == 31


def test_programs_their_output_and_figures_are_skipped(typeset, statements):
    body = r"""Before, $a = 1$.
\begin{verbatim}
x = 2 + 2
2 + 2 = 5
\end{verbatim}
\begin{lstlisting}
for step in range(10):
    total = 3 * 4 - 1
print(total)
\end{lstlisting}
\begin{tikzpicture} \draw (0, 0) -- (4, 4); \node at (2, 1) {$1 + 1 = 3$}; \end{tikzpicture}

After, $b = 2$."""
    assert statements(typeset(body, preamble=r"\usepackage{listings,tikz}")[1]) == ["a = 1", "b = 2"]


def test_a_formula_cut_by_a_footnote_is_not_accused(typeset):
    rows = r" \\ ".join(["&= 3"] * 14)
    body = rf"A\footnote{{Words.}} \begin{{align*}} 3 {rows} \\ &= 1 \displaybreak \\ &\quad + 2 \end{{align*}}"
    assert exactopt.check(typeset(body, "small pages")[1]).first_slip is None


def test_a_finding_has_its_page_and_box(cli, typeset):
    _, made = typeset(r"First page. \newpage \noindent $1 + 1 = 3$")
    (finding,) = cli("check", made, "--json").json["files"][0]["findings"]
    left, bottom, right, top = finding["box"]
    assert (finding["page"], finding["expected"]) == (2, "2")
    assert right - left == pytest.approx(5, abs=0.1), "a digit is half an em wide"
    assert 130 < left < 200
    assert 600 < bottom < top
    assert ":page 2:" in cli("check", made).out


def test_rows_that_look_alike_on_every_page_are_no_footer(typeset, statements):
    rows = r" \\ ".join([r"&\approx \begin{bmatrix} 1 \\ 2 \end{bmatrix}"] * 30)
    (chain,) = statements(typeset(rf"\begin{{align*}} v {rows} \end{{align*}}", "small pages", r"\pagestyle{empty}")[1])
    assert chain.count("≈") == 30
