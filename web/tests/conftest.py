"""The built site in Chromium, served from a subfolder. A page error or a request elsewhere fails a test."""

import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent.parent))

import build
import driving

FOLDER = "course/week 3"


@pytest.fixture(scope="session")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("space")
    build.build(folder / FOLDER)
    return folder


@pytest.fixture(scope="session")
def browser():
    with driving.chromium() as running:
        yield running


@contextmanager
def _visitor(browser, root, **options):
    with driving.serving(root) as (host, sent), browser.new_context(**options) as context:
        page = context.new_page()
        page.home, page.sent, page.faults = f"{host}{FOLDER.replace(' ', '%20')}/", sent, []

        def on_request(request):
            if not request.url.removeprefix("blob:").startswith(host) or request.method != "GET":
                page.faults.append(request.url)

        context.on("request", on_request)
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and page.faults.append(message.text))
        yield page


@pytest.fixture
def newcomer(browser, root):
    """A browser that has not opened the page yet, with a phone's screen."""
    with _visitor(browser, root, viewport={"width": 360, "height": 740}) as page:
        yield page
        assert page.faults == []


@pytest.fixture(scope="session")
def _regular(browser, root):
    with _visitor(browser, root) as page:
        page.goto(page.home)
        driving.settle(page)
        yield page


@pytest.fixture
def page(_regular):
    """Starting Python takes seconds, so most tests share one page. It is on Check, with no problem in force."""
    _regular.goto(f"{_regular.home}#view=check")
    for name in ("Close file", "Clear", "Example"):
        if (button := _regular.get_by_role("button", name=name, exact=True)).is_visible():
            button.click()
    driving.settle(_regular)
    _regular.faults.clear()
    yield _regular
    assert _regular.faults == []
