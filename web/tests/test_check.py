import io
import json
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

import pypdf
import pytest
from driving import settle, verdicts
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
SAMPLE = ROOT / "docs" / "samples" / "homework.tex"
DOCUMENTS = [SAMPLE, *sorted(path for path in (ROOT / "tests/checking/students").iterdir() if path.suffix != ".toml")]
HOSTILE = "<img src=x onerror=window.hacked=1><script>window.hacked=1<\\/script>"


def command_line(*paths):
    done = subprocess.run([sys.executable, "-m", "exactopt", "check", "--json", *paths], capture_output=True)
    files = json.loads(done.stdout)["files"]
    return {Path(file["path"]): Counter(finding["verdict"] for finding in file["findings"]) for file in files}


@pytest.fixture(scope="module")
def expected():
    return command_line(*DOCUMENTS)


def editor(page):
    return page.get_by_role("textbox", name="Your work")


def open_file(page, file):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open a file").click()
    chooser.value.set_files(file)
    expect(page.locator("#origin")).to_contain_text(file["name"] if isinstance(file, dict) else file.name)
    settle(page)


@pytest.mark.parametrize("path", DOCUMENTS, ids=lambda path: path.name)
def test_the_verdicts_are_the_command_lines(page, expected, path):
    open_file(page, path)
    assert Counter(verdicts(page)) == expected[path] != {}


def test_a_mark_gives_the_hint_then_the_witness_then_the_value_by_keyboard(page):
    page.get_by_role("button", name="β₀ = 4: wrong").press("Enter")
    note = page.locator(".note.wrong")
    expect(note.get_by_text("the ratio upside down")).to_be_visible()
    expect(note.locator(".witness")).to_be_hidden()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(note.locator(".witness")).to_be_visible()
    expect(page.locator(".premise")).to_have_count(4)
    expect(note.get_by_text("should be")).to_be_hidden()
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(note.get_by_text("should be")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator('[data-verdict="wrong"]')).to_be_focused()
    expect(page.locator(".premise")).to_have_count(0)


def test_a_slip_is_mended_where_its_note_leads(page):
    page.locator('[data-verdict="wrong"]').click()
    page.get_by_role("button", name="Go to line 11").click()
    page.keyboard.type("1/4")
    settle(page)
    assert verdicts(page)[-2:] == ["correct", "wrong"]


def test_the_lines_that_the_page_suggests_are_checked(page):
    editor(page).fill(editor(page).get_attribute("placeholder"))
    settle(page)
    assert verdicts(page) == ["correct", "correct"]


def test_an_older_reply_is_never_shown(page):
    page.evaluate(
        """() => new MutationObserver(() => window.seen.push(document.querySelectorAll("[data-verdict]").length))
            .observe((window.seen = [], document.querySelector("#check-body")), { childList: true })"""
    )
    editor(page).fill(SAMPLE.read_text().replace("\\end{document}", "$1 + 1 = 2$\n\n" * 200))
    page.wait_for_timeout(50)
    editor(page).fill("2 + 2 = 5")
    settle(page)
    assert page.evaluate("window.seen") == [1]
    assert verdicts(page) == ["wrong"]


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_a_pdf_or_word_file_is_checked_and_comes_back_marked(page, tmp_path, suffix):
    path = tmp_path / f"homework{suffix}"
    command = ["pdflatex", "-interaction=batchmode", SAMPLE] if suffix == ".pdf" else ["pandoc", SAMPLE, "-o", path]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    editor(page).fill("my draft")
    open_file(page, path)
    assert Counter(verdicts(page)) == command_line(path)[path]
    assert "wrong" in verdicts(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download marked copy").click()
    assert download.value.suggested_filename == f"homework-marked{suffix}"
    copy = io.BytesIO(download.value.path().read_bytes())
    if suffix == ".pdf":
        notes = str([note.get_object().get("/Contents") for note in pypdf.PdfReader(copy).pages[0]["/Annots"]])
    else:
        notes = zipfile.ZipFile(copy).read("word/comments.xml").decode()
    assert "should be 1/4" in notes
    page.get_by_role("button", name="Close file").click()
    expect(editor(page)).to_have_value("my draft")


def test_a_dropped_file_can_be_undone(page):
    editor(page).fill("my draft")
    transfer = page.evaluate_handle(
        """() => { const it = new DataTransfer(); it.items.add(new File(["$2 + 2 = 5$"], "a.md")); return it }"""
    )
    page.dispatch_event("main", "drop", {"dataTransfer": transfer})
    expect(editor(page)).to_have_value("$2 + 2 = 5$")
    settle(page)
    assert verdicts(page) == ["wrong"]
    page.get_by_role("button", name="Undo").click()
    expect(editor(page)).to_have_value("my draft")


def test_hostile_text_and_file_names_stay_text(page):
    editor(page).fill(f"\\section{{{HOSTILE}}} {HOSTILE} $1 + 1 = 3$ [a](javascript:alert(1))")
    settle(page)
    expect(page.locator("#check-body")).to_contain_text("onerror")
    assert page.locator("main :is(img, script, a)").count() == 0
    open_file(page, {"name": "<img src=x onerror=window.hacked=1>.png", "mimeType": "", "buffer": b"\x89PNG\r\n"})
    expect(page.get_by_role("alert")).to_contain_text("<img src=x onerror=window.hacked=1>.png: a photo")
    assert page.locator("main img").count() == 0
    assert page.evaluate("window.hacked") is None


def test_the_policy_stops_a_script_that_got_in(page):
    page.evaluate("""document.body.insertAdjacentHTML("beforeend", "<b id=in onclick=window.hacked=1>in</b>")""")
    page.locator("#in").evaluate("it => { it.click(); it.remove() }")
    assert page.evaluate("window.hacked") is None
    assert "Content Security" in page.faults.pop()
