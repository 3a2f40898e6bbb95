"""The time from an edit to the new plan on screen."""

import numpy as np

from benchmarks.measure import report
from tests.support.browser import browser, server

_EDIT = """value => new Promise(done => {
    const field = document.querySelector("#setup_cost"), began = performance.now();
    const painted = () => setTimeout(() => done(performance.now() - began));
    new MutationObserver((_, watcher) => { watcher.disconnect(); requestAnimationFrame(painted); })
        .observe(document.querySelector("[data-figure=cost]"), {childList: true});
    field.value = value;
    field.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def main() -> None:
    with server() as address, browser() as chromium:
        page = chromium.new_page()
        page.goto(address)
        page.wait_for_selector("[data-chart=sensitivity] svg")
        for name, pause in (("while typing", 120), ("after a pause", 1500)):
            times = []
            for k in range(15):
                times.append(page.evaluate(_EDIT, str(10_000 + 100 * k + pause)))
                page.wait_for_timeout(pause)
            report(
                f"ms from an edit to the plan, {name}",
                np.median(times),
                most=100,
                note=f"slowest {max(times):.0f}",
            )
