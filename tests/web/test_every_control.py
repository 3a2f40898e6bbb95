"""Work every button, select, link, switch and fold of both halves, and look for an effect.

A control has an effect if a file is saved, or if the text on the screen, the address, the stored
draft or another field differs once the page is at rest again. The `page` fixture fails on any
error in the console.
"""

import json

import pytest
from playwright.sync_api import Error, expect

from tests.support.pages import drop, settle

CONTROLS = """(parent) => [...document.querySelectorAll(
    `${parent} :is(button, select, a, summary, input[type=checkbox])`
)].filter((control) => control.checkVisibility() && !control.disabled && !control.ariaCurrent)"""
# What a user can see or would save. A select's own value is no effect, and the focus is one only
# for the buttons that are there to lead to a field.
STATE = """(control) => {
    const fields = [...document.querySelectorAll("input, select, textarea")];
    const others = fields.filter((field) => field !== control);
    const focus = document.activeElement;
    return JSON.stringify([
        location.href, sessionStorage.getItem("draft"), document.body.innerText,
        others.map((field) => field.value), control.matches(".link, #add-dates") && focus.name,
        [...document.querySelectorAll("[aria-sort]")].map((header) => header.outerHTML),
    ]);
}"""
NAME = """(control) => [
    control.tagName, control.closest("section")?.ariaLabel, control.ariaLabel, control.name,
    control.options ? control.labels[0]?.firstChild.textContent : control.textContent,
].filter(Boolean).join(" ").trim()"""
NO_CHARTS = "window.vegaEmbed = async () => ({ finalize() {} });"  # They slow each reload down.
BUSY = """:visible:is(
    [aria-busy=true], [aria-disabled], p:text-matches("^(Fitting|Planning|Playing) the .*…$")
)"""
NEXT_OPTION = """({ options, selectedIndex }) =>
    [...options].find((option) => option.index > selectedIndex && !option.disabled)?.index ?? 0"""
UNFOLD = "document.querySelectorAll('main details').forEach((fold) => { fold.open = true; })"
ITEMS = "item,plant,machine,demand,production_rate,setup_cost,holding_cost,current_lot,Menge\n"
ITEMS += "\n".join(f"I{k},P{k % 2},M{k % 3},{k + 9}00,1e6,50,2,{k + 1}00,1" for k in range(120))
SETTINGS = """
    items = "items.csv"
    policy = "continuous"
    seconds = 2
    periods = 2
    item = ["I0", "I1", "I2", "I3", "I4", "I5"]
    defaults = {hours_per_day = 8, days_per_year = 250}
"""
MISPLACED = "?production_rate=45+s&holding_cost=20%25"


def plant_with_questions(page):
    """Files that bring up each kind of note, a guess, and a header that no file has."""
    settings = """
        items = "items.csv"
        defaults = {production_rate = 1e6, setup_cost = 5, holding_cost = 2, policy = "continuous"}
        map = {Gone = "ignore", Menge = "demand"}
    """
    files = {"plant.toml": settings, "items-2027.csv": "item,Menge\nA,100", "empty.csv": ""}
    drop(page, files | {"limits.csv": "item,max_lot\nA,10"})
    drop(page, {"lots.csv": "item,min_lot,Fixed Lot Size\nA,5,7", "broken.toml": "="})
    drop(page, {"lots (1).csv": "item,min_lot\nA,6"})
    for text in ("Confirm our guess", "Forget", "Use it as", "Use both", "That is right"):
        expect(page.get_by_role("button", name=text)).to_be_visible()


def long_plant(page):
    drop(page, {"items.csv": ITEMS, "plant.toml": SETTINGS.replace("item = ", "# item = ")})


def small_plant(page):
    drop(page, {"items.csv": ITEMS, "plant.toml": SETTINGS})


def on_the_second_page(page):
    page.click("#next")
    expect(page.locator("#place")).to_contain_text("51 to 100")


def with_orders(page):
    if page.locator("#save-orders").is_hidden():
        page.click("#plan-orders")
    expect(page.locator("#save-orders")).to_be_visible()


def with_a_schedule(page):
    expect(page.locator("#save-timetable")).to_be_visible()


def with_an_opened_item(page):
    page.locator("#table tbody a").first.click()
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")


def with_faults(page):
    expect(page.locator("#problem")).to_be_visible()


SCREENS = {
    "start": (None, "#catalogue/files", None, "body"),
    "files": (plant_with_questions, "#catalogue/files", None, "#catalogue-page"),
    "settings": (small_plant, "#catalogue/settings", None, "#catalogue-page"),
    "changes": (long_plant, "#catalogue/changes", on_the_second_page, "[data-step=changes]"),
    "machines": (small_plant, "#catalogue/machines", with_a_schedule, "[data-step=machines]"),
    "orders": (small_plant, "#catalogue/orders", None, "[data-step=orders]"),
    "planned orders": (small_plant, "#catalogue/orders", with_orders, "#plan-orders ~"),
    "opened item": (small_plant, "#catalogue/changes", with_an_opened_item, "body"),
    "faulty item": (None, MISPLACED, with_faults, ":is(#answer, .error)"),
}  # fmt: skip


class Screen:
    """One screen, which can be brought back to how it was before a control was worked."""

    def __init__(self, page, name):
        self.page = page
        add_files, self.place, self.prepare, self.parent = SCREENS[name]
        if add_files:
            add_files(page)
        self.stored = page.evaluate("JSON.stringify(sessionStorage)")
        self.saved, self.requests = [], set()
        page.on("request", lambda request: self.requests.add(request))
        for event in ("requestfinished", "requestfailed"):
            page.on(event, lambda request: self.requests.discard(request))
        page.on("download", lambda download: self.saved.append(download))
        page.route("**/vega.js", lambda route: route.fulfill(body=NO_CHARTS))

    def restore(self):
        page = self.page
        page.evaluate(
            "(stored) => { sessionStorage.clear(); Object.assign(sessionStorage, stored); }",
            json.loads(self.stored),
        )
        page.evaluate("(address) => history.replaceState(null, '', address)", f"/{self.place}")
        page.reload()
        self.requests.clear()  # Those that the reload broke off get no event.
        if "catalogue" in self.place:
            settle(page)
        if self.prepare:
            self.prepare(page)
        page.evaluate(UNFOLD)
        self.rest()

    def rest(self):
        """Wait until nothing is on its way, twice in a row."""
        quiet = 0
        while quiet < 2:
            self.page.wait_for_timeout(40)
            quiet = 0 if self.requests or self.page.locator(BUSY).count() else quiet + 1

    def controls(self):
        found = self.page.evaluate_handle(CONTROLS, self.parent).get_properties().values()
        return [handle.as_element() for handle in found]

    def has_effect(self, control):
        page, before, downloads = self.page, control.evaluate(STATE), len(self.saved)
        if control.evaluate("(control) => Boolean(control.options)"):
            control.select_option(index=control.evaluate(NEXT_OPTION))
            if control.evaluate("(select) => select.matches('#add-figure select')"):
                before = control.evaluate(STATE)  # It acts through its button.
                page.click("#add-figure button")
        else:
            control.click()
        for _ in range(10):
            self.rest()
            if len(self.saved) > downloads or _state(control) != before:
                return True
        return False


def _state(control):
    try:
        return control.evaluate(STATE)
    except Error:  # A link has loaded another page.
        return None


@pytest.mark.parametrize("name", SCREENS)
def test_every_control_has_an_effect(plant_page, name):
    screen = Screen(plant_page, name)
    screen.restore()
    names = [control.evaluate(NAME) for control in screen.controls()]
    assert names
    idle = []
    for place, control_name in enumerate(names):
        is_a_later_row = control_name.startswith("A I") and names[place - 1].startswith("A I")
        if not is_a_later_row:
            screen.restore()
            if not screen.has_effect(screen.controls()[place]):
                idle.append(control_name)
    assert idle == []
