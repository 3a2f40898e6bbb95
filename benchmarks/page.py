"""The time from an action to its answer on screen, with a large catalogue on the page."""

from collections.abc import Sequence

import numpy as np
import polars as pl
from playwright.sync_api import Page

from benchmarks.measure import catalogue, report
from tests.support.browser import browser, server

SIZE = 20_000
_ACT = """([control, value, watched]) => new Promise(done => {
    const field = document.querySelector(control), began = performance.now();
    const painted = () => setTimeout(() => done(performance.now() - began));
    new MutationObserver((_, watcher) => { watcher.disconnect(); requestAnimationFrame(painted); })
        .observe(document.querySelector(watched), {childList: true});
    if (value === null) return field.click();
    field.value = value;
    field.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def _time(page: Page, what: str, actions: Sequence[tuple], most: int, pause: int = 120) -> None:
    times = []
    for action in actions:
        times.append(page.evaluate(_ACT, list(action)))
        page.wait_for_timeout(pause)
    report(f"ms {what}", np.median(times), most=most, note=f"slowest {max(times):.0f}")


def main() -> None:
    row = pl.int_range(pl.len())
    items = catalogue(SIZE).with_columns(
        description=pl.format("Bracket {}x{} zinc", row % 97, row % 61),
        machine=pl.format("WC-{}", row % 400),
        current_lot=pl.col("demand") // 6,
    )
    file = {"name": "items.csv", "mimeType": "text/csv", "buffer": items.write_csv().encode()}
    with server() as address, browser() as chromium:
        page = chromium.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{address}#catalogue/changes")
        page.set_input_files("#file", file)
        page.wait_for_selector("[data-chart=savings] svg")
        names = ("item", "description", "lot_size", "saving", "reason") * 3
        sorts = [(f"[data-field={name}] button", None, "#place") for name in names]
        _time(page, f"to sort {SIZE:,} items", sorts, 200)
        typed = ("bracket 1x2 zinc"[:k] for k in range(1, 16))
        _time(page, "to search them", [("[name=search]", text, "#place") for text in typed], 200)
        page.locator("#table .change a").first.click()
        page.wait_for_selector("[data-chart=sensitivity] svg")
        for name, pause in (("while typing", 120), ("after a pause", 1500)):
            edits = [
                ("#setup_cost", 1000 + 10 * k + pause, "[data-figure=cost]") for k in range(15)
            ]
            _time(page, f"from an edit of one to its plan, {name}", edits, 100, pause)
