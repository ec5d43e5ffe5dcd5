"""Witnesses, queries, coverage and explanations in each output, from reports that are built by hand."""

import csv
import io
import re
from dataclasses import replace

import pytest

import exactopt
from exactopt.checking.findings import Assumption, Citation, Explanation, FileReport, Finding, Witness
from exactopt.reading import parse_document
from exactopt.reading.document import Boundary, Notice, Place, Source, Statement
from exactopt.render.findings.annotations import annotation_lines
from exactopt.render.findings.class_summary import brief_lines, class_csv, class_lines
from exactopt.render.findings.html import reports_html
from exactopt.render.findings.json import reports_json
from exactopt.render.findings.text import report_lines, summary
from exactopt.terms.typed import parse_typed

TEXT = r"""# Heavy ball

We minimise $f(x) = x^2$ with $x_{k+1} = x_k - \eta f'(x_k) + \frac12 (x_k - x_{k-1})$.

Start from $x_0 = 4$.

The first step gives $x_1 = 3$.

The second gives $$x_2 = \frac{5}{4}$$

and the third $x_3 = \frac{1}{16}$.

At the start, $f(x_0) = 61$, and $y = z$.
"""
DOCUMENT = parse_document(TEXT, "work.md")
PLACES = {item.sides[0].written: item.sides[-1].place for item in DOCUMENT.items if isinstance(item, Statement)}
RULE = Citation(PLACES["x_{k+1}"], "x_{k+1} = x_k - eta*2*x_k + (x_k - x_{k-1})/2")
RATE = Citation(None, "eta = 1/8")
START, FIRST = Citation(PLACES["x_0"], "x_0 = 4"), Citation(PLACES["x_1"], "x_1 = 3")


def steps(*texts):
    return tuple(map(parse_typed, texts))


WITNESS = Witness("rule", (RULE, RATE, START, FIRST), "the rule with k = 1", steps("3 - 6/8 + (3 - 4)/2", "7/4"))
CARRIED = Witness("rule", (RULE, Citation(PLACES["x_2"], "x_2 = 5/4")), "", steps("5/4 - 5/16 - 7/8", "1/16"))
DOUBT = Witness("substitution", (Citation(PLACES["f(x)"], "f(x) = x^2"), START), "", steps("4^2", "16"))
RIGHT = Finding(PLACES["x_1"], "correct", "3", "x₁")
SLIP = Finding(PLACES["x_2"], "wrong", "5/4", "x₂", expected="7/4", hint="look at the momentum", because=WITNESS)
QUERY = Finding(
    PLACES["f(x_0)"], "unchecked", "61", "f(x₀)", expected="16", reason="no working is shown", because=DOUBT, query=True
)
UNCHECKED = Finding(PLACES["y"], "unchecked", "z", reason="z has no value, nor a limit")
REPORT = FileReport(
    "work.md",
    (RIGHT, SLIP, Finding(PLACES["x_3"], "carried", "1/16", "x₃", expected="11/16", because=CARRIED), QUERY, UNCHECKED),
    (Assumption(PLACES["f(x)"], "heavy ball on f = x^2, from 4", (("f", "x^2"), ("x0", "4"), ("method", "ball"))),),
    document=DOCUMENT,
)


def only(*findings, **changes):
    return replace(REPORT, findings=findings, assumptions=(), **changes)


def terminal(report, **options):
    return "\n".join(report_lines(report, **options))


def page(*reports):
    return reports_html(reports).partition("</style>")[2]


def words(html):
    return re.sub(r"<[^>]*>", "", html)


@pytest.fixture
def checker(monkeypatch):
    """Make the command give a report of our choice. Returns the options that the checker was called with."""

    def give(report):
        options = {}
        monkeypatch.setattr("exactopt.cli.checking.check_files", lambda *_, **given: options.update(given) or [report])
        return options

    return give


def test_a_slip_shows_its_premises_and_then_its_working():
    assert terminal(only(SLIP)).splitlines()[3:-1] == [
        "      = line 3: x_{k+1} = x_k - eta*2*x_k + (x_k - x_{k-1})/2",
        "      = given: eta = 1/8",
        "      = line 5: x_0 = 4",
        "      = line 7: x_1 = 3",
        "      = working: the rule with k = 1: 3 - 6/8 + (3 - 4)/2 = 7/4",
        "      = hint: look at the momentum",
    ]


def test_a_carried_value_has_one_line_unless_everything_is_asked_for():
    assert "= from line 3, line 9: 5/4 - 5/16 - 7/8 = 1/16\n" in terminal(REPORT)
    assert "line 9: x_2 = 5/4" not in terminal(REPORT)
    assert "line 9: x_2 = 5/4" in terminal(REPORT, everything=True)


def test_a_long_witness_is_shortened_but_keeps_its_result():
    witness = Witness("rule", (START,) * 500, "", steps(" + ".join(["1234"] * 200), "246800"))
    report = only(replace(SLIP, because=witness))
    lines = terminal(report).splitlines()
    assert len(lines) < 20
    assert max(map(len, lines)) <= 110
    assert "= 246800" in " ".join(" ".join(lines).split())
    assert "and 492 more: line 5" in terminal(report)
    assert terminal(report, everything=True).count("x_0 = 4") == page(report).count("<dt><a") == 500


def test_a_query_is_always_a_note_with_both_values(cli, checker):
    report = only(RIGHT, QUERY, *[UNCHECKED] * 9)
    note = "note: f(x₀) is written as 61, but may have to be 16"
    checker(report)
    outcome = cli("check", "work.md")
    assert outcome.status == 0
    assert all(text in outcome.out for text in (note, "no working is shown", "working: 4^2 = 16", "1 query;"))
    assert UNCHECKED.reason not in outcome.out
    assert note in "\n".join(brief_lines(report))
    assert next(annotation_lines(report)).startswith("::notice file=work.md,line=13,")
    assert "is written as 61, but may have to be 16" in words(page(report))
    assert '<mark class="query"' in page(report).partition("<section>")[2]


def test_json_and_python_have_the_witness():
    (file,) = reports_json([REPORT])["files"]
    right, slip, _, query, _ = file["findings"]
    assert file["coverage"] == {"calculations": 5, "checked": 3}
    assert (right["because"], right["query"], query["query"], query["expected"]) == (None, False, True, "16")
    assert slip["because"]["ground"] == "rule"
    assert slip["because"]["premises"][1:3] == [{"line": None, "text": "eta = 1/8"}, {"line": 5, "text": "x_0 = 4"}]
    assert slip["because"]["working"] == "the rule with k = 1: 3 - 6/8 + (3 - 4)/2 = 7/4"
    report = exactopt.Report(REPORT)
    assert (report.first_slip.because, report.coverage) == (slip["because"], file["coverage"])
    assert len(set(report.findings)) == 5


def test_a_premise_elsewhere_names_its_file_and_cell():
    place = Place(Source("other.ipynb", ("a = 1",), cell=2), 1, 1, 1, 6)
    report = only(replace(SLIP, because=Witness("rule", (Citation(place, "a = 1"),))))
    because = reports_json([report])["files"][0]["findings"][0]["because"]
    assert because["premises"] == [{"line": 1, "cell": 2, "path": "other.ipynb", "text": "a = 1"}]
    assert "other.ipynb, cell 2, line 1: a = 1" in terminal(report)
    assert "<dt>other.ipynb, cell 2, line 1</dt>" in page(report)


def test_an_annotation_has_the_witness():
    assert "%0Aline 7: x_1 = 3%0Aworking: the rule with k = 1: 3 - " in next(annotation_lines(REPORT))


def test_the_page_typesets_the_working_and_links_each_premise_to_its_line():
    html = page(REPORT, replace(REPORT, path="copy.md"))
    ids, links = re.findall(r'id="(cited[^"]*)"', html), re.findall(r'href="#(cited[^"]*)"', html)
    assert len(ids) == len(set(ids)) == 8
    assert set(links) == set(ids)
    target = re.search(r'href="#([^"]*)">line 5<', html)[1]
    assert re.search(rf'<span class="cited" id="{target}">Start from<', html)
    assert "<mfrac><mn>7</mn><mn>4</mn></mfrac>" in re.search(r"<dt>working</dt>.*?</dd>", html)[0]


def test_only_the_values_of_an_assumption_are_typeset():
    note = re.search(r"Assumed:</b> (.*?)</p>", page(REPORT))[1]
    assert re.sub(r"<math.*?</math>", "□", note) == "heavy ball on f = □, from □"


@pytest.mark.parametrize("text", ["the step = a half", "<b>x</b> = 1\x1b[2J", r"\frac{1}{2} = x"])
def test_a_premise_that_is_no_typed_formula_stays_text(text):
    report = only(replace(SLIP, because=Witness("rule", (Citation(None, text),), lead=text)))
    witness = re.search(r'<div class="witness">.*?</div>', page(report))[0]
    assert not re.search("<math|<b>|\x1b", witness)
    assert "\x1b" not in terminal(report)
    assert words(witness).count(" = ") == 2


@pytest.mark.parametrize("answer", ["7/4", "16"])
def test_hints_only_gives_no_answer_away(answer):
    def outputs(report):
        flat = re.sub(r"<mfrac><mn>(\d+)</mn><mn>(\d+)</mn>", r"\1/\2", page(report))
        data = reports_json([report])["files"][0]["findings"]
        return [terminal(report, everything=True), "\n".join(annotation_lines(report)), words(flat), str(data)]

    report = only(SLIP, QUERY)
    shown = re.compile(rf"{answer}(?![,\d])|'{answer}'")
    assert all(shown.search(text) for text in outputs(report))
    assert not any(
        shown.search(text.replace("1/16", "").replace("{16}", "")) for text in outputs(report.without_answers())
    )
    assert "line 5: x_0 = 4" in terminal(report.without_answers())


NOTICE = Finding(Place(DOCUMENT.sources[0], 2, 1, 2, 1), "unchecked", "", reason="part.tex is missing", notice=True)


@pytest.mark.parametrize(
    ("findings", "said"),
    [
        (REPORT.findings, "1 wrong, 1 carried, 1 correct, 1 query; 3 of 5 calculations checked"),
        ((RIGHT, NOTICE), "0 wrong, 0 carried, 1 correct; 1 of 1 calculation checked"),
        ((QUERY, QUERY), "nothing could be checked, 2 queries; 0 of 2 calculations checked"),
        ((NOTICE,), "nothing to check"),
    ],
)
def test_the_summary_counts_calculations(findings, said):
    assert summary(only(*findings)) == said


def test_no_slip_found_comes_with_how_much_was_checked():
    reports = [only(*[RIGHT] * 20), only(RIGHT, *[UNCHECKED] * 9, path="thin.md")]
    for text in ("\n".join(class_lines(reports)), words(page(*reports))):
        assert "no slip found (21 of 30 calculations checked)" in text
        assert "thin.md, with 1 of 10 calculations checked" in text
    assert [row[-2:] for row in csv.reader(io.StringIO(class_csv(reports)))] == [
        ["calculations", "checked"],
        ["20", "20"],
        ["10", "1"],
    ]


def test_notices_and_limits_stand_out_whatever_their_words():
    report = only(NOTICE, replace(UNCHECKED, reason="too big", past_limit=True), *[UNCHECKED] * 9)
    for text in (terminal(report), "\n".join(brief_lines(report))):
        assert [reason in text for reason in (NOTICE.reason, "too big", UNCHECKED.reason)] == [True, True, False]


def test_a_boundary_draws_nothing_and_a_notice_is_noted_in_its_place():
    heading, *rest = DOCUMENT.items
    added = Boundary("lemma", True, NOTICE.place), Notice(r"\input{part}", NOTICE.reason, NOTICE.place)
    html = page(only(NOTICE, document=replace(DOCUMENT, items=(heading, *added, *rest))))
    assert "lemma" not in html
    assert html.count(NOTICE.reason) == 1
    assert html.index("Heavy ball") < html.index(NOTICE.reason) < html.index("We minimise")


def test_explain(cli, checker):
    evidence = (("5/4", Witness("rule", (FIRST,), "", steps("7/4")), "disagrees"),)
    explanation = Explanation(SLIP.place, "x_2 = 5/4", "Heavy ball", "calculation", (START, RATE), evidence)
    options = checker(replace(REPORT, explanations=(explanation,)))
    outcome = cli("check", "work.md", "--explain", 9)
    assert (outcome.status, options) == (1, {"explain": (None, 9)})
    assert outcome.out.splitlines()[:10] == [
        "work.md:9:26: x_2 = 5/4",
        "  scope:    Heavy ball",
        "  role:     calculation",
        "  facts:    line 5: x_0 = 4",
        "            given: eta = 1/8",
        "  evidence: 5/4, by rule: disagrees",
        "              line 7: x_1 = 3",
        "              working: 7/4",
        "",
        "work.md:9:26: wrong: x₂ should be 7/4",
    ]
    assert "x₃" not in outcome.out


def test_explain_a_line_without_a_statement(cli, checker):
    options = checker(FileReport("work.ipynb"))
    assert "line 2 of cell 3 holds no statement" in cli("check", "work.ipynb", "--explain", "3:2").out
    assert options == {"explain": (3, 2)}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("a.md b.md --explain 1", "one file"),
        (". --explain 1", "one file"),
        ("a.md --explain 0", "counted from 1"),
        ("a.md --explain ten", "give a line"),
        ("a.md --explain 2:1", "no notebook"),
        ("a.ipynb --explain 1", "CELL:LINE"),
        ("a.md --explain 1 --hints-only", "shows the answers"),
        ("a.md --explain 1 --json", "leave out --json"),
        ("a.md --explain 1 --html a.html", "leave out --html"),
        ("a.md --explain 1", "a.md: no such file"),
    ],
)
def test_explain_refuses(cli, checker, arguments, said):
    checker(FileReport("a.md", error="a.md: no such file"))
    outcome = cli("check", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert said in outcome.err
