import subprocess
import sys
from pathlib import Path

import build
from driving import settle, verdicts
from playwright.sync_api import expect


def test_it_opens_on_an_example_keeps_a_draft_and_works_offline(newcomer, root):
    page, editor = newcomer, newcomer.get_by_role("textbox", name="Your work")
    page.goto(page.home)
    expect(page.get_by_role("progressbar")).to_be_visible()
    settle(page)
    assert verdicts(page) == [*5 * ["correct"], "wrong", "carried"]
    expect(page.get_by_text("7 of 7 calculations checked")).to_be_visible()
    expect(page.get_by_text("the ratio upside down")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_text("Saved for use offline").wait_for()
    archives = sorted(Path(path).stem for path in page.sent if path.endswith(".zip"))
    assert archives == ["core", "exactopt", "python_stdlib"]
    editor.fill("2 + 2 = 5")
    page.context.set_offline(True)
    away = root.rename(root.with_name("away"))
    try:
        page.reload()
        settle(page)
        expect(editor).to_have_value("2 + 2 = 5")
        assert verdicts(page) == ["wrong"]
        page.get_by_role("tab", name="Check").press("End")
        expect(page.get_by_role("alert")).to_contain_text("needs the algebra library", timeout=60_000)
    finally:
        away.rename(root)

    page.context.set_offline(False)
    page.get_by_role("button", name="Also save").click()
    page.get_by_text("All saved for use offline").wait_for()
    page.context.set_offline(True)
    page.sent.clear()
    page.get_by_role("button", name="Try again").click()
    settle(page)
    expect(page.get_by_role("heading", name="Conjugate gradients with exact line search")).to_be_visible()
    assert not [path for path in page.sent if path.endswith(".zip")]


def test_every_package_has_its_licence(root):
    text = next(root.rglob("licences.txt")).read_text(encoding="utf-8").lower()
    wheels = [wheel.split("==")[0] for bundle in build.BUNDLES.values() for wheel in bundle["wheels"]]
    headings = "\n".join(part.split("\n")[1] for part in text.split("=" * 79)[1::2])
    names = ["exactopt", "pyodide", "stix", *(name.removesuffix("-solver").replace("-", "_") for name in wheels)]
    assert [name for name in names if name not in headings] == []


def test_the_build_does_not_overwrite_another_page(tmp_path):
    (tmp_path / "index.html").write_text("My course")
    done = subprocess.run([sys.executable, build.__file__, tmp_path], capture_output=True, text=True)
    assert done.returncode == 2
    assert "some other page" in done.stderr
    assert (tmp_path / "index.html").read_text() == "My course"
