"""An item as a plant knows it, typed into the page in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.pages import PHONE, cut_off, saved

TYPED = {
    "demand": "1200 a month", "piece_time": "45 s", "setup_hours": "90 minutes",
    "hourly_rate": "80 an hour", "unit_cost": "12.50", "holding_rate": "20%", "defect_rate": "3%",
    "rework_rate": "25 an hour", "shipment_cost": "60", "lot_multiple": "50",
    "current_lot": "5000", "days_per_year": "250", "hours_per_day": "8",
}  # fmt: skip
BUYERS = "buyer,demand,shipment_cost\nNorth,9000,61.5\nSouth,5400,47.25"


@pytest.fixture
def page(page):
    page.get_by_role("button", name="Clear").click()
    page.eval_on_selector_all("#inputs details", "folds => folds.forEach((k) => k.open = true)")
    fill(page, **TYPED)
    expect(page.locator("#answer")).to_contain_text("Make 1,750 units")
    return page


def fill(page, **texts):
    for name, text in texts.items():
        page.fill(f"#{name}", text)


def part(page, name):
    expect(page.locator("#results")).to_have_attribute("aria-busy", "false")
    return page.locator(f"[data-html={name}]")


def report(page, folder):
    page = saved(page, "Download the report", folder).read_text("utf-8")
    return " ".join(re.sub(r"<[^>]+>", " ", page).replace("&#x27;", "'").split())


def test_a_first_day_dates_the_timetable_as_the_command_does(page, run, tmp_path):
    page.get_by_role("button", name="Set its first day").click()
    page.keyboard.type("2027-03-22")
    fill(page, holidays="DE")
    flags = [word for name, text in TYPED.items() for word in (f"--{name.replace('_', '-')}", text)]
    more = ["--start", "2027-03-22", "--holidays", "DE", "--format", "json"]
    dates = [row["date"] for row in run("schedule", *flags, *more).rows]
    expect(part(page, "timetable").locator("td:nth-child(2)")).to_have_text(dates)
    assert f"{dates[-1]} deliver" in report(page, tmp_path)
    fill(page, start="soon")
    expect(page.locator("#start-error")).to_contain_text("“First day” is 'soon'")


def test_picking_the_best_policy_gives_the_saving_that_was_promised(page):
    today = re.compile(r"costs ([\d,]+) a year\. By changing")
    cost = today.search(part(page, "plan").inner_text())[1]
    best = re.search(r"best policy is ([\w-]+)", part(page, "compare").inner_text())[1]
    row = part(page, "compare").locator("table").last.get_by_role("row", name=best)
    expect(row.locator("td").nth(1)).to_have_text("2,705")
    page.select_option("#policy", best)
    expect(part(page, "plan")).to_contain_text("This plan saves 2,705 a year")
    assert today.search(part(page, "plan").inner_text())[1] == cost
    expect(part(page, "compare")).to_contain_text(f"at {cost} a year")
    expect(page.locator("#current_policy")).to_have_value("early-first")


def test_days_are_called_working_days_and_the_stock_is_the_timetables(page):
    expect(page.locator("#answer")).to_contain_text("every 30 working days (44 on the calendar)")
    expect(page.locator("#day-name")).to_have_text("working days between runs")
    fill(page, safety_stock="500")
    expect(part(page, "timetable").locator("tbody td:last-child").first).to_have_text("516.0")
    expect(part(page, "plan")).to_contain_text("needs 516 units in stock")


def test_the_screen_and_the_report_have_one_fill_rate(page, tmp_path):
    fill(page, demand_sd="900", fill_rate="98%")
    expect(part(page, "plan")).to_contain_text("sized for a fill rate of 98%")
    page.click("#simulate")
    expect(page.locator("[data-html=simulation]")).to_contain_text("A delivery is late if")
    rates = re.compile(r"\b9[789]\.\d\d%")
    on_screen = set(rates.findall(page.inner_text("#results")))
    assert len(on_screen) == 3 and on_screen == set(rates.findall(report(page, tmp_path)))


def test_the_report_has_the_buyers_own_terms(page, tmp_path):
    fill(page, buyers=BUYERS)
    expect(page.locator("#answer")).to_contain_text("2 buyers")
    assert "North 9000 61.5 South 5400 47.25" in report(page, tmp_path)


def test_typing_a_name_starts_no_search(page):
    part(page, "plan")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.locator("#item").press_sequentially("Bracket", delay=100)
    expect(page.locator("#item-name")).to_have_text("Bracket")
    assert requests == [] and "item=Bracket" in page.url


def test_numbers_are_read_as_the_page_prints_them(page):
    fill(page, demand="1,200 a month", current_lot="5,000")
    expect(page.locator("#demand-reading")).to_have_text("Read as 1200 per month.")
    expect(page.locator("[data-figure=lot]")).to_have_text("1,750")
    fill(page, buyers="buyer\tdemand\nNorth\t9,000\nSouth\t5,400")
    expect(part(page, "plan").get_by_role("row", name="North")).to_contain_text("9,000")


@pytest.mark.parametrize("text", ["98", "much", "0", "100%"])
def test_a_bad_fill_rate_marks_its_field(page, text):
    fill(page, demand_sd="900", fill_rate=text)
    expect(page.locator("#fill_rate")).to_have_attribute("aria-invalid", "true")


@pytest.mark.parametrize(
    ("wrong", "right", "label"),
    [
        ("production_rate", "piece_time", "Piece time"),
        ("holding_cost", "holding_rate", "Holding rate"),
    ],
)
def test_a_value_in_the_wrong_field_is_moved_with_one_click(page, wrong, right, label):
    text = TYPED[right].replace("45 s", "45 seconds a piece")
    fill(page, **{right: "", wrong: text})
    page.get_by_role("button", name=f"Move it to “{label}”").click()
    expect(page.locator(f"#{right}")).to_have_value(text)
    expect(page.locator("[data-figure=lot]")).to_be_visible()
    expect(page.locator("[data-figure=lot]")).to_have_text("1,750")


def test_a_failed_download_leaves_the_plan(page, faults):
    page.route("**/report", lambda route: route.abort())
    page.locator("#inputs").get_by_role("button", name="Download the report").click()
    expect(page.locator("#inputs")).to_contain_text("Nothing was saved")
    expect(page.locator("[data-figure=lot]")).to_be_visible()
    assert "Failed to load resource" in faults.pop()


@pytest.mark.parametrize(
    "more",
    [
        {"max_lot": "1000", "safety_stock": "40", "lot_size": "900"},
        {"demand_sd": "900", "backorder_cost": "9", "price_breaks": "3000:12", "buyers": BUYERS},
        {"defect_min": "1%", "max_shipment": "0.5", "demand": ""},
    ],
)
def test_no_raw_name_or_repeated_sentence_is_shown_and_all_fits_a_phone(page, more):
    page.set_viewport_size(PHONE)
    fill(page, **more)
    page.wait_for_selector("#problem:visible, #results[aria-busy=false]")
    text = page.eval_on_selector("#item-page", "main => main.textContent")
    assert re.findall(r"[a-z]+_[a-z]+|--[a-z]+|\w\(s\)", text) == []
    assert text.count("the best number for today's lot is assumed") <= 1
    assert cut_off(page) == []


def test_a_cost_of_many_millions_stays_in_its_card_on_a_phone(page):
    page.set_viewport_size(PHONE)
    fill(page, unit_cost="20000")
    cost = page.locator("[data-figure=cost]")
    expect(cost).to_have_text(re.compile(r"^28\d,\d{3},\d{3}$"))  # 14,400 units at 20,000.
    figure, card = cost.bounding_box(), page.locator("#figures").bounding_box()
    assert figure["x"] + figure["width"] <= card["x"] + card["width"] + 1
