"""The page in a real browser. Every test also fails on an error or a request to another host."""

from concurrent.futures import ThreadPoolExecutor

import httpx
import openpyxl
import pytest
from playwright.sync_api import expect

from tests.support.browser import browser, server
from tests.support.items import PAPER, ROOT, SAMPLES

expect.set_options(timeout=30_000)
MARKUP = (
    (SAMPLES / "clean.csv")
    .read_text("utf-8")
    .replace("000417", "<b>x</b>")
    .replace("10-2231", "</script><i>y")
)


@pytest.fixture(scope="module")
def address():
    with server() as found:
        yield found


@pytest.fixture(scope="module")
def chromium():
    with browser() as found:
        yield found


@pytest.fixture
def page(chromium, address):
    page, faults = chromium.new_page(), []
    ours = (address, "data:", "blob:", "file:")
    page.on("request", lambda request: request.url.startswith(ours) or faults.append(request.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(address)
    yield page
    page.close()
    assert not faults


def upload(page, name, data):
    page.get_by_role("link", name="A catalogue").click()
    page.set_input_files("#file", {"name": name, "mimeType": "text/csv", "buffer": data})


def test_the_plan_follows_an_edit_and_a_link_brings_it_back(page):
    lot = page.locator("[data-figure=lot]")
    expect(lot).to_have_text("2,176")
    page.get_by_label("Show the paper's figures").check()
    expect(lot).to_have_text("2,265")
    page.get_by_label("Show the paper's figures").uncheck()
    page.select_option("#policy", "continuous")
    for name, value in {
        "defect_max": "",
        "defect_min": "",
        "demand": "30000",
        "setup_cost": "150",
    }.items():
        page.fill(f"#{name}", value)
    expect(lot).to_have_text("949")  # √(2 × 150 × 30,000 / (20 × ½))
    expect(page.locator("[data-chart=lot-size]")).to_contain_text("Plan: 949")
    page.goto(page.url)
    expect(lot).to_have_text("949")


def test_an_error_stands_beside_its_field_and_hides_the_old_plan(page):
    page.fill("#rework_rate", "900")
    expect(page.locator("#rework_rate-error")).to_contain_text("must exceed 1,081")
    expect(page.locator("[data-figure=lot]")).to_be_hidden()


def test_the_simulation_runs_by_keyboard_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 700})
    expect(page.locator("[data-chart=sensitivity] svg")).to_be_visible()
    page.focus("#fill_rate")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("[data-html=simulation]")).to_contain_text("100.00% of demand")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_german_file_gives_the_right_workbook(page):
    upload(page, "german-excel.csv", (SAMPLES / "german-excel.csv").read_bytes())
    expect(page.get_by_label("Read Cost per delivery as")).to_have_value("shipment_cost")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the workbook").click()
    assert download.value.suggested_filename == "german-excel-plan.xlsx"
    with download.value.path().open("rb") as stream:
        rows = list(openpyxl.load_workbook(stream)["Plan"].values)
    assert [(row[0], row[4]) for row in rows[1:3]] == [("000417", 7881), ("Gehäuse 7", 1971)]


def test_a_reading_can_be_corrected_and_completed(page):
    upload(page, "a.csv", b"item,Menge,production_rate,setup_cost,holding_cost\nA,1000,2000,100,10")
    expect(page.locator("#upload-problem")).to_contain_text("Missing: demand")
    page.get_by_label("Read Menge as").select_option("demand")
    page.fill("[data-column=shipment_cost]", "0")
    page.select_option("#settings [name=policy]", "continuous")
    expect(page.locator("#table tbody td").nth(2)).to_have_text("200")


def test_results_can_be_sorted_searched_and_opened(page):
    upload(page, "items.csv", (ROOT / "examples/items.csv").read_bytes())
    expect(page.locator("[data-html=machine]")).to_contain_text("Lathe:")
    expect(page.locator("[data-chart=machine]")).to_contain_text("Bushing")
    names = page.locator("#table tbody a")
    page.get_by_role("button", name="Item", exact=True).click()
    expect(names).to_have_text(["Bracket", "Bushing", "Cover", "Housing", "Shaft"])
    page.get_by_label("Search").fill("hous")
    expect(names).to_have_text(["Housing"])
    lot = page.locator("#table tbody td").nth(2).inner_text()
    names.click()
    expect(page.locator("[data-figure=lot]")).to_have_text(lot)
    page.go_back()
    expect(names).to_be_visible()


def test_markup_in_a_name_stays_text_in_the_page_and_its_report(page, tmp_path):
    upload(page, "a.csv", MARKUP.encode())
    expect(page.locator("#table tbody a").first).to_have_text("<b>x</b>")
    expect(page.locator("[data-chart=savings]")).to_contain_text("<b>x</b>")
    assert page.locator("b, i").count() == 0
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    download.value.save_as(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_role("cell", name="<b>x</b>")).to_be_visible()
    assert page.locator("b, i, script").count() == 0


def test_a_chart_as_html_works_offline(page, run, tmp_path):
    (tmp_path / "items.csv").write_text(MARKUP, "utf-8")
    run("plan", tmp_path / "items.csv", "--chart", tmp_path / "chart.html")
    page.goto((tmp_path / "chart.html").as_uri())
    expect(page.locator("#chart svg").first).to_contain_text("</script><i>y")


def test_short_requests_are_answered_during_a_long_one(address):
    with (
        httpx.Client(base_url=address, timeout=120, trust_env=False) as client,
        ThreadPoolExecutor() as pool,
    ):
        long = pool.submit(client.post, "/api/plan", json=[PAPER] * 60_000)
        answered = 0
        while not long.done():
            answered += "2,176" in client.post("/api/page/plan", json=PAPER).text
    assert long.result().status_code == 200
    assert answered > 3


def test_buyers_come_from_a_second_file_and_go_with_their_item_into_the_form(page):
    # Abdul-Jalbar and others, 2008: 963.818 a year in fractional lots.
    items = (
        "item,production_rate,setup_cost,holding_cost,policy,machine\nP,2853,48,46,just-in-time,M"
    )
    buyers = "item,buyer,demand,shipment_cost,buyer_holding_cost\n"
    buyers += "P,<b>A</b>,5,36,79\nP,B,5,25,84\nP,C,34,62,55"
    upload(page, "items.csv", items.encode())
    file = {"name": "buyers.csv", "mimeType": "text/csv", "buffer": buyers.encode()}
    page.locator("#settings").get_by_label("Serve all buyers").check()
    page.set_input_files("#buyers-file", file)
    expect(page.locator("[data-html=machine]")).to_contain_text("963.82")
    page.locator("#table").get_by_role("link", name="P").click()
    page.get_by_text("Fixed decisions").click()
    page.get_by_label("Allow fractional lots").check()
    expect(page.locator("[data-figure=cost]")).to_have_text("963.82")
    expect(page.locator("[data-html=timetable]")).to_contain_text("<b>A</b>")
    page.fill("#buyers", "buyer,demand,shipment_cost\nA,22,1\na,22,1")
    expect(page.locator("#buyers-error")).to_contain_text("twice")


def test_orders_are_planned_from_a_forecast_and_downloaded(page):
    header, *rows = (ROOT / "tests/data/cases/seasons.csv").read_text().splitlines()
    items = "\n".join([f"{header},demand", *(f"{row},7000" for row in rows)])
    upload(page, "line.csv", items.encode())
    page.set_input_files("#forecast-file", ROOT / "tests/data/cases/seasons.forecast.csv")
    page.get_by_role("button", name="Plan the orders").click()
    expect(page.locator("[data-html=orders-lead]")).to_contain_text("week of 2027-01-04")
    expect(page.locator("[data-chart=orders]")).to_contain_text("Load and stock")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Download the orders").click()
    with saved.value.path().open("rb") as stream:
        rows = list(openpyxl.load_workbook(stream)["Plan"].values)
    # Whole units cost a little more than the 9,417.05 of fractional ones.
    assert 9417 < sum(row[rows[0].index("cost")] for row in rows[1:]) < 9440
