"""What a user does on the page, for the tests in a browser."""

import openpyxl
from playwright.sync_api import expect

from tests.support.items import ROOT

PLANT = ROOT / "tests/data/one-stage-plant"
EXPORTS = sorted(PLANT.glob("*.csv"))
PHONE = {"width": 360, "height": 700}


def drop(page, files):
    """`files` has each file's text or bytes by its name."""
    payloads = [
        {"name": name, "mimeType": "", "buffer": data.encode() if isinstance(data, str) else data}
        for name, data in files.items()
    ]
    page.set_input_files("#file", payloads)
    settle(page)


def upload(page, **texts):
    drop(page, {f"{name}.csv": text for name, text in texts.items()})


def example_files():
    return {path.name: path.read_bytes() for path in sorted(PLANT.iterdir())}


def settle(page):
    """Wait until the plant's half has answered the last edit."""
    expect(page.locator("#catalogue-page")).to_have_attribute("aria-busy", "false")


def step(page, name):
    page.locator(".steps").get_by_role("link", name=name).click()


def saved(page, button, folder):
    with page.expect_download() as download:
        page.locator("main:visible").get_by_role("button", name=button).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def sheet(path, name="Plan"):
    """Without the messages, which each front words in its own terms."""
    rows = list(openpyxl.load_workbook(path)[name].values)
    return [[v for k, v in zip(rows[0], row, strict=True) if k != "message"] for row in rows]


def enter(control, text):
    control.fill(text)
    control.press("Tab")


def unfold(page, *titles):
    for title in titles:
        page.locator("#inputs summary", has_text=title).click()


def add_figure(page, name, text):
    """Under Settings, for the empty cells of a column."""
    page.get_by_label("Another figure").select_option(name)
    page.get_by_role("button", name="Add", exact=True).click()
    type_and_tab(page, text)
    settle(page)


def type_and_tab(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def cut_off(page):
    """The texts of the cells that reach beyond the screen, or beyond their table's frame."""
    return page.eval_on_selector_all(
        "main:not([hidden]) :is(td, th)",
        """cells => cells.filter((cell) => cell.checkVisibility()).filter((cell) => {
            const edge = Math.min(innerWidth, cell.closest(".grid").getBoundingClientRect().right);
            return cell.getBoundingClientRect().right > edge + 2;
        }).map((cell) => cell.textContent)""",
    )
