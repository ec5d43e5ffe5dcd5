"""The built page in Chromium, for the tests and the benchmark."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from build import Handler, server
from playwright.sync_api import Browser, Page, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def chromium() -> Iterator[Browser]:
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        raise FileNotFoundError("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@contextmanager
def serving(folder: Path) -> Iterator[tuple[str, list[str]]]:
    """The folder's address, and a growing list of the paths whose content was sent."""
    sent: list[str] = []

    class Recorder(Handler):
        def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
            if code == 200:
                sent.append(self.path)

    with server(folder, handler=Recorder) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{running.server_port}/", sent
        finally:
            running.shutdown()


def settle(page: Page) -> None:
    """Wait until the view shows the reply to the latest change."""
    page.locator('.result-pane[aria-busy="false"]:visible').wait_for(timeout=120_000)


def verdicts(page: Page) -> list[str]:
    """Those in the view that is open."""
    marks = page.locator(".result-pane:visible [data-verdict]")
    return list(marks.evaluate_all("marks => marks.map(mark => mark.dataset.verdict)"))
