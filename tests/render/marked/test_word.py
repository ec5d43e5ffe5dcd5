"""Comments in a copy of a Word file."""

import re
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from defusedxml.ElementTree import fromstring
from word_files import equation, paragraph, run, table, word_file

from exactopt.checking.findings import FileReport, Finding
from exactopt.reading.formats import document_from
from exactopt.render.marked import marked_copy

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
WORK = paragraph("Sums") + paragraph("First ", equation("1+1=2"), " and then ", equation("20+21=42"), ".")
OURS = re.compile(r"<w:commentRange\w+ xmlns[^>]*>|<w:r xmlns.*?</w:r>")


@pytest.fixture
def marked(cli, tmp_path, monkeypatch):
    """Gives each comment's text, by the text that it is anchored at."""
    monkeypatch.chdir(tmp_path)

    def mark(body, *flags, **parts):
        Path("work.docx").write_bytes(word_file(body, **parts))
        assert cli("check", "work.docx", "--marked", "out.docx", *flags).status == 1
        with ZipFile("out.docx") as copy:
            document, comments = (fromstring(copy.read(f"word/{name}.xml")) for name in ("document", "comments"))
        covered, inside = {}, set()
        for element in document.iter():
            if element.tag in (f"{W}commentRangeStart", f"{W}commentRangeEnd"):
                inside ^= {element.get(f"{W}id")}
            for number in inside:
                covered[number] = covered.get(number, "") + (element.text or "")
        assert len({comment.get(f"{W}id") for comment in comments}) == len(comments)
        return {covered.get(comment.get(f"{W}id")): "\n".join(comment.itertext()) for comment in comments}

    return mark


def test_a_slip_is_marked_at_its_equation_and_nothing_else_changes(marked):
    comments = marked(WORK)
    assert comments.keys() == {"Sums", "20+21=42"}
    assert "should be 41" in comments["20+21=42"]
    assert "1 wrong" in comments["Sums"]
    with ZipFile("work.docx") as original, ZipFile("out.docx") as copy:
        assert OURS.sub("", copy.read("word/document.xml").decode()) == original.read("word/document.xml").decode()
        assert b"comments+xml" in copy.read("[Content_Types].xml")
        assert b'Target="comments.xml"' in copy.read("word/_rels/document.xml.rels")


def test_a_slip_is_marked_at_its_cell(marked):
    rule = paragraph("Let x_0 = 1 and x_n = 3x", run("n-1", '<w:vertAlign w:val="subscript"/>'))
    comments = marked(rule + table(["n", "x_n"], ["0", "1"], ["1", "3"], ["2", "9"], ["3", "-27"]))
    assert "should be 27" in comments["-27"]


def test_a_slip_in_a_text_box_is_marked_outside_it(marked):
    marked(paragraph("See", f"<w:r><w:pict><w:txbxContent>{paragraph('2 + 2 = 5')}</w:txbxContent></w:pict></w:r>"))
    with ZipFile("out.docx") as copy:
        assert not re.search(b"<w:txbxContent>.*comment.*</w:txbxContent>", copy.read("word/document.xml"))


def test_earlier_comments_stay(marked):
    theirs = paragraph('<w:commentRangeStart w:id="7"/>', run("Mine"), '<w:commentRangeEnd w:id="7"/>')
    comments = marked(WORK + theirs, comments=f'<w:comment w:id="7">{paragraph("Why?")}</w:comment>')
    assert (comments["Mine"], len(comments)) == ("Why?", 3)


def test_hints_only_holds_the_answer_back(marked):
    assert "41" not in "".join(marked(WORK, "--hints-only").values())


def test_text_stays_text():
    data, hint = word_file(WORK), "</w:t> & ]]> \uffff"
    place = document_from(data, "a.docx").items[0].place
    copy = marked_copy(FileReport("a.docx", (Finding(place, "wrong", "<b>", hint=hint),)), data)
    text = "".join(fromstring(ZipFile(BytesIO(copy)).read("word/comments.xml")).itertext())
    assert "written: <b>" in text
    assert hint[:-1] in text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("work.docx --marked work.docx", "is an input"),
        ("work.docx --marked out.pdf", "is a .docx file"),
        ("work.md --marked out.docx", "--html marks any other"),
        ("- --marked out.docx", "standard input"),
        ("work.docx work.md --marked work.md", "cannot be made a folder"),
        ("work.docx --marked a.docx --csv a.docx", "a file each"),
    ],
)
def test_refusals_write_nothing(cli, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    files = {Path("work.docx"): word_file(WORK), Path("work.md"): b"$1 + 1 = 2$"}
    for path, content in files.items():
        path.write_bytes(content)
    outcome = cli("check", *arguments.split())
    assert (outcome.status, said in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in Path().iterdir()} == files
