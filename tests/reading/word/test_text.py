"""What stands around the equations of a Word file."""

import pytest
from word_files import equation, paragraph, run, table, word_file

from exactopt.reading.document import Heading, Prose
from exactopt.reading.formats import document_from

UP, DOWN = '<w:vertAlign w:val="superscript"/>', '<w:vertAlign w:val="subscript"/>'
MATHTYPE = '<w:r><w:object><OLEObject ProgID="Equation.DSMT4"/></w:object></w:r>'


def style(name, inside, kind="paragraph"):
    return f'<w:style w:type="{kind}" w:styleId="{name}">{inside}</w:style>'


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["Let f(x) = x", run("2", UP), " + 4xy."], ["f(x) = x^2 + 4*x*y"]),
        (["so x", run("1", DOWN), " = (1, –2) and y = 3"], ["x_1 = [1, -2]", "y = 3"]),
        (["y = 2^10 + 1", run("0", ""), run("-", UP), run("3", UP)], ["y = 2^10 + 10^(-3)"]),
        (["Step 1: 2 + 3 = 5. Then y = (1, 2) results"], ["2 + 3 = 5", "y = [1, 2]"]),
        (["1) 2 + 3 = 5"], ["2 + 3 = 5"]),
        (["In step 2, y = 1, a minimum (with z = 2)"], ["y = 1", "z = 2"]),
        ([equation("y"), " = 1 + ", equation("z"), "/2"], ["y = 1 + z/2"]),
        (["Step 2 ", equation("y=1"), ", ", equation("z=2"), " – the end"], ["y = 1", "z = 2"]),
        (
            [
                run("a", '<w:rFonts w:ascii="Symbol"/>'),
                " = 2",
                '<w:r><w:sym w:font="Symbol" w:char="F0D7"/></w:r>',
                "3",
            ],
            ["alpha = 2*3"],
        ),
        (["y = ", run("4", "<w:strike/>"), run("9", "<w:vanish/>"), "5"], ["y = 5"]),
        (["y = ", "<w:del><w:r><w:delText>4</w:delText></w:r></w:del>", f"<w:ins>{run('5')}</w:ins>"], ["y = 5"]),
        (["y = 1", "<w:r><w:br/></w:r>", "z = 2"], ["y = 1", "z = 2"]),
        (["We need 3 steps, 2 - 3 at best"], []),
        (["if (y == 1) y = 2"], []),
        (["\\input{secret} $1 + 1$ % \\section{a}"], []),
        ([run("y = 1", '<w:rFonts w:ascii="Courier New"/>')], []),
    ],
)
def test_arithmetic_typed_as_text(word, parts, expected):
    assert word(paragraph(*parts)) == expected


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["10% of 50 = 5"], ["? = 5"]),
        (["5 mod 3 = 2"], ["? = 2"]),
        (["the norm of g = 5"], ["? = 5"]),
        (["y = 2 million"], ["y = ?"]),
        (["1/2 = 50 %"], ["1/2 = ?"]),
        (["2 x 3 = 6"], ["? = 6"]),
        (["y = x2 + 1"], ["y = ?"]),
        (["y = (1 + 2)2"], ["y = ?"]),
        (["2.(3 + 4) = 14"], ["? = 14"]),
        (["6 : (1 + 2) = 2"], ["? = 2"]),
        (["y = 5(cost + 1)"], ["y = ?"]),
        ([equation("50"), " % = 0.5"], ["50", "? = 0.5"]),
        (["y = 3 m"], ["y = ?"]),
        (["- 2 + 3 = 5"], ["? = 5"]),
        (["y = 3", run("2", '<w:position w:val="8"/>')], ["y = ?"]),
        (["y = ", run("3 + 4", "<w:u/>")], ["y = ?"]),
        (["y = 2", "<w:r><w:drawing/></w:r>"], ["lost: 1 × picture", "y = ?"]),
        ([equation("y=2"), MATHTYPE], ["y = ?", "lost: 1 × old equation"]),
        (["y = 500/10.000 = 0,05"], ["y = ? = 0.05"]),
    ],
)
def test_half_a_formula_is_never_taken_for_the_whole(word, parts, expected):
    assert word(paragraph(*parts)) == expected


def test_a_typed_factor_stays_with_its_equation(word):
    assert len(word(paragraph("so ", equation("y=a"), " (1 + 2) = 6"))) == 1


def test_looks_are_inherited(word):
    styles = style("Code", '<w:rPr><w:rFonts w:ascii="Consolas"/></w:rPr>') + style("Mine", '<w:basedOn w:val="Code"/>')
    styles += style("Up", f"<w:rPr>{UP}</w:rPr>", "character")
    code = paragraph("y = 1", settings='<w:pStyle w:val="Mine"/>')
    assert word(code, paragraph("z = 3", run("2", '<w:rStyle w:val="Up"/>')), styles=styles) == ["z = 3^2"]


def test_headings_and_numbered_exercises_in_any_language():
    styles = style("berschrift2", '<w:name w:val="heading 2"/>') + style("a", '<w:basedOn w:val="berschrift2"/>')
    numbering = '<w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:lvlText w:val="Aufgabe %1"/></w:lvl>'
    numbering += '</w:abstractNum><w:num w:numId="4"><w:abstractNumId w:val="0"/></w:num>'
    body = paragraph("Eins", settings='<w:outlineLvl w:val="0"/>') + paragraph("Zwei", settings='<w:pStyle w:val="a"/>')
    body += paragraph("Löse", settings='<w:numPr><w:numId w:val="4"/></w:numPr>') * 2
    items = document_from(word_file(body, styles=styles, numbering=numbering), "a.docx").items
    assert [(item.text, item.level) for item in items if isinstance(item, Heading)] == [("Eins", 1), ("Zwei", 2)]
    assert [item.text for item in items if isinstance(item, Prose)] == ["Aufgabe 1. Löse", "Aufgabe 2. Löse"]


def test_a_table_of_values(word):
    header = ["k", paragraph("x", run("k", DOWN))]
    rows = table(header, ["0", "1.5"], ["1", paragraph("10", run("2", UP))], ["2", paragraph("1") + paragraph("-2")])
    deleted = rows.replace("</w:tbl>", f"<w:tr><w:trPr><w:del/></w:trPr><w:tc>{paragraph('3')}</w:tc></w:tr></w:tbl>")
    assert word(deleted) == [["k", "x_k"], ["0", "1.5"], ["1", "10^2"], ["2", "?"]]


def test_a_table_that_numbers_equations(word):
    rows = (["", paragraph(equation(text)), f"({number})"] for number, text in enumerate(["y=1", "z=2"], 1))
    assert word(table(*rows)) == ["y = 1", "z = 2"]


def test_a_text_box_is_read_once_and_a_content_control_unless_empty(word):
    inside = f"<w:drawing><w:txbxContent>{paragraph(equation('y=1'))}</w:txbxContent></w:drawing>"
    both = f"<w:r><mc:AlternateContent><mc:Choice>{inside}</mc:Choice><mc:Fallback>{inside}</mc:Fallback>"
    control = "<w:sdt><w:sdtPr>%s</w:sdtPr><w:sdtContent>%s</w:sdtContent></w:sdt>"
    controls = control % ("", paragraph("z = 2")) + control % ("<w:showingPlcHdr/>", paragraph("a = 3"))
    assert word(paragraph(both + "</mc:AlternateContent></w:r>"), controls) == ["y = 1", "z = 2"]


def test_a_deleted_paragraph_mark_joins_two_paragraphs(word):
    assert word(paragraph("y = 1", settings="<w:rPr><w:del/></w:rPr>"), paragraph("2")) == ["y = 12"]


def test_what_may_hide_work_is_counted(word):
    note = f'<w:footnote w:id="2">{paragraph(equation("a=1"))}</w:footnote>'
    cites = paragraph("See", '<w:r><w:footnoteReference w:id="2"/></w:r>')
    assert word(paragraph(MATHTYPE) * 3, paragraph(equation("y=1")), cites, footnotes=note) == [
        "lost: 3 × old equation",
        "y = 1",
        "lost: 1 × note with equations",
    ]
