"""Trees, values and papers in each format."""

import re
from xml.etree import ElementTree

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import exactopt
from exactopt.arithmetic.lengths import is_short
from exactopt.errors import Undefined
from exactopt.library import problem_file
from exactopt.problems.readers import read_value
from exactopt.render.maths.latex import box_latex
from exactopt.render.maths.layout import layout
from exactopt.render.maths.mathml import term_mathml
from exactopt.render.maths.numbers import Style, written
from exactopt.render.paper.blocks import Display, Heading, Paper, Table, equation, paragraph
from exactopt.render.paper.formats import paper_text
from exactopt.terms.evaluation import evaluate
from exactopt.terms.latex.parser import parse_latex
from exactopt.terms.tree import Call, Function, Group, Negation, Number, Power, Product, Quotient, Sum, Symbol, integer
from exactopt.terms.typed import parse_typed

HOSTILE = r"\input{/etc/passwd} $x$ 100% a_b^c ~ # & {<script>alert(1)</script> ^^5c [a](b) é Ż α₀ --> `|"

numbers = st.integers(0, 30).map(integer) | st.sampled_from([Number(fmpq(1, 4), -2), Number(fmpq(15, 10**9), -9)])
trees = st.recursive(
    numbers,
    lambda inner: st.one_of(
        st.builds(Negation, inner),
        st.builds(Group, inner),
        st.builds(Quotient, inner, inner),
        st.builds(Power, inner, st.integers(-2, 3).map(integer)),
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: Sum(tuple(parts))),
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: Product(tuple(parts))),
    ),
    max_leaves=10,
)


def term_latex(term, **options):
    return box_latex(layout(term, **options))


@given(trees)
def test_latex_reads_back_to_the_same_value(tree):
    def value(term):
        try:
            return evaluate(term)
        except Undefined:
            return None

    assert value(parse_latex(term_latex(tree))) == value(tree)


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("2*(-3)", "2 (-3)"),
        ("2*3", r"2 \cdot 3"),
        ("2*(1/2)", r"2 \left(\frac{1}{2}\right)"),
        ("1 - -2", "1 - (-2)"),
        ("-2^2", "-2^2"),
        ("p[k]'*A*p[k]", "p_k^T A p_k"),
        ("x^{(1)}'", "x^{(1)T}"),
        ("inv(B[0])", "B_0^{-1}"),
        ("(8/25)/(24/25)", r"\frac{8/25}{24/25}"),
        ("1.5e-9", r"1.5 \times 10^{-9}"),
        ("norm(g)^2", r"\lVert g\rVert^2"),
    ],
)
def test_brackets_and_signs(typed, latex):
    assert term_latex(parse_typed(typed)) == latex


def test_an_authors_multiplication_signs_are_kept_on_request():
    assert term_latex(parse_latex(r"u \cdot v"), as_written=True) == r"u \cdot v"


def test_a_common_denominator_is_pulled_out():
    matrix = read_value("[107/50 29/50; 29/50 363/50]")
    latex = term_latex(written(matrix, Style(6)).term)
    assert latex == r"\frac{1}{50} \begin{bmatrix} 107 & 29 \\ 29 & 363 \end{bmatrix}"


def hostile_paper():
    name = Symbol(HOSTILE, integer(1), label=HOSTILE[:12], accent="hat", entry=Symbol("%"), bold=True)
    maths = Call(name, (Function(HOSTILE[:20], (Symbol("$"),)),))
    table = Table(((HOSTILE,), (maths,)), (((HOSTILE,), (maths,)),), "lc")
    blocks = Heading(HOSTILE), paragraph(HOSTILE, " " + "w" * 300), Display((equation(maths, maths),)), table
    return Paper(HOSTILE * 3, blocks, ('exactopt: f = "--> <b>"',))


def test_text_stays_text_in_latex(complaints):
    source = paper_text(hostile_paper(), "tex")
    assert r"\input" not in source
    assert complaints(source) == []


def test_text_stays_text_in_html_and_markdown():
    page = ElementTree.fromstring(f"<root>{paper_text(hostile_paper(), 'html', fragment=True)}</root>")
    assert page.find(".//script") is None
    assert page.find(".//h2").text == HOSTILE
    markdown = paper_text(hostile_paper(), "md")
    assert "<script" not in markdown
    assert markdown.count("-->") == 1


def test_markdown_leaves_githubs_mathematics_whole():
    """GitHub reads escapes and emphasis within dollar signs too, and then refuses some commands."""
    starred = parse_latex(r"\mathbf{x}_k^* + \operatorname{tr}(A) y^* + \mathbf{x}_{k+1}")
    papers = hostile_paper(), Paper("Stars", (paragraph(starred, " and ", starred),))
    sources = [paper_text(paper, "md") for paper in papers]
    sources += [exactopt.derive(problem_file(name)).text("md") for name in ("bowl-lbfgs", "dogleg-second-leg")]
    for source in sources:
        formulas = re.findall(r"\$\$[^$]+\$\$|\$[^$\n]+\$", source)
        shown = ElementTree.fromstring(f"<r>{MarkdownIt().render(source.rpartition(' -->')[2])}</r>")
        text = "".join(shown.itertext())
        assert formulas
        assert [formula for formula in formulas if formula not in text] == []
        assert not re.search(r"\\(operatorname|phantom|ensuremath|allowbreak|char|tag|resizebox)", source)
    assert parse_latex(sources[1].split("$")[1]) == starred


@pytest.mark.parametrize(
    ("typed", "longest"),
    [("-123/4567", 4), ("(1/2, 12345)", 5), ("sqrt(2)/12", 3), ("1 + sqrt(2)/12", 4), ("1 + sqrt(2) + sqrt(13)", 7)],
)
def test_the_room_that_a_number_needs(typed, longest):
    assert is_short(read_value(typed), longest)
    assert not is_short(read_value(typed), longest - 1)


def test_mathml_has_the_structure_of_the_tree():
    maths = ElementTree.fromstring(term_mathml(parse_typed("[1 2; 3 4]*x_1^2/sqrt(2)")))
    assert [len(maths.findall(f".//{tag}")) for tag in ("mfrac", "mtd", "msubsup", "msqrt")] == [1, 4, 1, 1]


def test_long_sides_break_before_operators_and_keep_their_value(complaints):
    terms = " + ".join(f"{n}*{n + 1}" for n in range(1000, 1040))
    for side in map(parse_typed, (terms, f"({terms})/({terms} + 1)", "*".join(map(str, range(1000, 1040))))):
        source = paper_text(Paper("Long", (Display((equation(Symbol("a"), side),)),)), "tex")
        body = source.split("a &= ")[1].split(r"\end{align*}")[0]
        first, *rest = body.split("\\\\\n&\\quad ")
        assert rest
        assert all(line.startswith(("+", r"\times")) for line in rest)
        assert evaluate(parse_latex(" ".join([first, *rest]))) == evaluate(side)
        assert complaints(source) == []
