"""The page for one item, in a real browser."""

from playwright.sync_api import expect

from tests.support.items import SAMPLES
from tests.support.pages import unfold


def test_the_plan_follows_an_edit_and_a_link_brings_it_back(page):
    lot = page.locator("[data-figure=lot]")
    expect(lot).to_have_text("2,176")
    page.locator("#inputs").get_by_label("Show the paper's figures").check()
    expect(lot).to_have_text("2,265")
    page.get_by_role("button", name="Clear").click()
    expect(page.locator("#demand-error")).to_contain_text("missing")
    page.select_option("#policy", "continuous")
    values = {"demand": 30000, "production_rate": 60000, "setup_cost": 150, "holding_cost": 20}
    for name, value in values.items():
        page.fill(f"#{name}", str(value))
    expect(lot).to_have_text("949")  # √(2 × 150 × 30,000 / (20 × ½))
    expect(page.locator("[data-chart=lot-size]")).to_contain_text("Plan: 949")
    page.goto(page.url)
    expect(lot).to_have_text("949")
    with page.expect_download() as saved:
        page.locator("#inputs").get_by_role("button", name="Download the report").click()
    assert "Make 949 units" in saved.value.path().read_text("utf-8")


def test_the_needed_inputs_and_the_answer_fit_a_laptop(page):
    page.set_viewport_size({"width": 1366, "height": 650})  # 768, less the browser's own bars
    expect(page.locator("#inputs .field:visible")).to_have_count(6)
    for each in ("#policy", "#clear", "[data-figure=cost]"):
        expect(page.locator(each)).to_be_in_viewport(ratio=1)


def test_an_error_stands_beside_its_field_and_hides_the_old_plan(page):
    unfold(page, "Defects")
    page.fill("#rework_rate", "900")
    expect(page.locator("#rework_rate-error")).to_contain_text("must exceed 1,081")
    expect(page.locator("[data-figure=lot]")).to_be_hidden()


def test_it_says_how_a_number_was_read_and_what_is_not_used(page):
    unfold(page, "Holding and shipping", "Defects")
    page.fill("#setup_cost", "12.000")
    page.fill("#holding_rate", "20%")
    page.fill("#defect_history", "1% 2%")
    expect(page.locator("#defect_max-reading")).to_contain_text("Not used")
    expect(page.locator("#holding_rate-reading")).to_contain_text("Not used")
    expect(page.locator("#setup_cost-reading")).to_contain_text("For 12 thousand, write 12000")
    expect(page.locator("#problem")).to_be_hidden()


def test_the_simulation_runs_by_keyboard_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 700})
    expect(page.locator("[data-chart=sensitivity] svg")).to_be_visible()
    page.focus("#simulate")
    page.keyboard.press("Enter")
    expect(page.locator("[data-html=simulation]")).to_contain_text("100.00% of demand")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_simulation_plays_the_plan_that_is_shown(page):
    unfold(page, "Random demand", "Safety stock")
    page.fill("#demand_sd", "900")
    page.fill("#fill_rate", "99%")
    expect(page.locator("#answer")).to_contain_text("safety stock")
    page.click("#simulate")
    played = page.locator("[data-html=simulation]")
    expect(played).to_contain_text("of demand")
    expect(played).to_contain_text(page.inner_text("[data-figure=lot]"))
    expect(played).to_contain_text(page.inner_text("[data-figure=cost]")[:5])


def test_a_chart_as_html_works_offline(page, run, tmp_path):
    text = (SAMPLES / "clean.csv").read_text("utf-8").replace("10-2231", "</script><i>y")
    (tmp_path / "items.csv").write_text(text, "utf-8")
    run("plan", tmp_path / "items.csv", "--chart", tmp_path / "chart.html")
    page.goto((tmp_path / "chart.html").as_uri())
    expect(page.locator("#chart svg").first).to_contain_text("</script><i>y")
