"""How soon the page is usable and gives verdicts, in Chromium on loopback. Needs the `web` extra."""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

sys.path.insert(0, str(Path(__file__).parent.parent / "web"))

import build
import driving

TARGETS = {
    "usable": (1, "s"),
    "first verdict": (8, "s"),
    "sent for it": (25, "MB"),
    "repeated check": (0.3, "s"),
    "first verdict, next visit": (8, "s"),
}
# From a paste to the frame that shows its verdicts.
_PASTE = """text => new Promise(resolve => {
    const start = performance.now(), pane = document.querySelector("#check-result");
    new MutationObserver(() => {
        if (pane.ariaBusy === "false") requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
    }).observe(pane, { attributeFilter: ["aria-busy"] });
    const editor = document.querySelector("#work");
    editor.value = text;
    editor.dispatchEvent(new InputEvent("input", { inputType: "insertFromPaste" }));
})"""


def visit(browser: Browser, site: Path) -> list[float]:
    """The figures of TARGETS, with an empty cache."""
    sample = build.EXAMPLE.read_text(encoding="utf-8")
    with driving.serving(site) as (address, sent), browser.new_context() as context:
        page = context.new_page()
        start = time.perf_counter()
        page.goto(address, wait_until="commit")
        page.get_by_text("An example with one slip").wait_for()
        page.get_by_role("textbox", name="Your work").press("Enter")
        usable = time.perf_counter() - start
        page.wait_for_function("() => document.querySelector('[data-verdict]')", timeout=120_000)
        first = time.perf_counter() - start
        page.get_by_text("Saved for use offline").wait_for()
        size = sum((site / (path.lstrip("/") or "index.html")).stat().st_size for path in sent) / 1e6
        repeats = [page.evaluate(_PASTE, sample.replace("&= 4", f"&= {value}")) for value in range(5, 14)]
        start = time.perf_counter()
        page.reload()
        page.wait_for_function("() => document.querySelector('[data-verdict]')", timeout=120_000)
        return [usable, first, size, statistics.median(repeats), time.perf_counter() - start]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, help="a built site; by default one is built")
    parser.add_argument("--repeats", type=int, default=3, help="take the median of this many visits (default 3)")
    options, visits, missed = parser.parse_args(), [], False
    with tempfile.TemporaryDirectory() as scratch:
        if not options.site:
            build.build(Path(scratch))
        for _ in range(options.repeats):
            with driving.chromium() as browser:
                visits.append(visit(browser, options.site or Path(scratch)))
                version = browser.version
    print(f"Chromium {version}; wall-clock time, the median of {options.repeats} visits")
    for (name, (target, unit)), figures in zip(TARGETS.items(), zip(*visits, strict=True), strict=True):
        holds = (figure := statistics.median(figures)) <= target
        print(f"{name:28}{f'{figure:.2f} {unit}':12}{f'{target} {unit}':9}{'holds' if holds else 'MISSED'}")
        missed |= not holds
    sys.exit(missed)


if __name__ == "__main__":
    main()
