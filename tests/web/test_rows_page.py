"""Choosing rows on the page, and headers that mean one thing in one table and another elsewhere."""

import tomllib

import pytest
from playwright.sync_api import expect

import lotwise
from tests.support.pages import PHONE, cut_off, drop, saved, settle, step

FILES = {
    "items.csv": "item,Type,unit_cost,production_rate,setup_cost,holding_cost,policy\n"
    "A,FERT,1,instant,1,999,continuous\n",
    "sales.csv": "Month,Type,item,qty\n2026-01,W,A,800\n2026-04,S,A,125\n2026-12,<b>,A,7\n"
    "2026-01,S,A,25\n2026-12,S,A,50\n",
}


@pytest.fixture
def page(plant_page):
    return plant_page


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def planned_from_saved_settings(page, folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)
    settings = saved(page, "Save the settings", folder)
    return tomllib.loads(settings.read_text()), lotwise.plan_table(settings)


def test_a_question_on_rows_is_answered_by_ticking_values(page, tmp_path):
    drop(page, FILES)
    expect(page.locator("#status")).to_contain_text("W (800), S (200), <b> (7)")
    sales = card(page, "sales.csv")
    expect(sales.get_by_role("checkbox", checked=False)).to_have_count(3)
    sales.get_by_label("S (3 rows)").check()
    expect(page.locator("#status")).to_contain_text("See the changes")
    sales.get_by_label("S (3 rows)").click()  # The last value cannot be taken away.
    expect(sales.get_by_label("S (3 rows)")).to_be_checked()
    sales.get_by_label("<b> (1 row)").check()
    settle(page)
    page.reload()
    expect(sales.get_by_text("2 of 3 values")).to_be_visible()
    settings, result = planned_from_saved_settings(page, tmp_path, FILES)
    assert (settings["where"], result["demand"][0]) == ({"sales": {"Type": ["S", "<b>"]}}, 207)

    page.set_viewport_size(PHONE)
    sales.get_by_text("2 of 3 values").click()
    assert not cut_off(page)
    sales.get_by_role("button", name="Read all rows").click()
    expect(page.locator("#status")).to_contain_text("tells the rows apart")


def test_a_choice_on_one_card_leaves_the_same_header_of_another_kind_alone(page, tmp_path):
    files = {
        "items.csv": FILES["items.csv"].replace("Type", "Amount").replace("FERT", "9"),
        "sales.csv": "Month,item,qty,Amount\n2026-01,A,1,30\n2026-12,A,1,40\n",
    }
    drop(page, files)
    card(page, "sales.csv").get_by_label("Read Amount as").select_option("quantity")
    settle(page)
    expect(card(page, "items.csv").get_by_label("Read Amount as")).to_have_value("ignore")
    settings, result = planned_from_saved_settings(page, tmp_path, files)
    assert (settings["map"], result["demand"][0]) == ({"sales": {"Amount": "quantity"}}, 70)


def test_saved_filters_are_loaded_and_one_with_no_column_can_be_forgotten(page):
    settings = 'items = "items.csv"\nsales = "sales.csv"\n[where]\nGone = 1\nsales = {Type = "s"}'
    drop(page, FILES | {"plant.toml": settings})
    expect(page.locator("#status")).to_contain_text("Gone")
    page.get_by_role("button", name="Forget the filter on “Gone”").click()
    expect(card(page, "sales.csv").get_by_text("1 of 3 values")).to_be_visible()
    expect(page.locator("#status")).to_contain_text("See the changes")


def test_headers_of_orders_and_stock_each_find_their_part(page):
    files = {
        "items.csv": FILES["items.csv"],
        "lines.csv": "Order,item,qty\n1,A,52\n2,A,5148\n3,A,999\n",
        "orders.csv": "Order,Month,Status\n1,2026-01,done\n2,2026-12,done\n3,2026-12,draft\n",
        "bins.csv": "item,Bin,Qty\nA,1,10\nA,2,20\n",
    }
    drop(page, files)
    for name, role in (("lines.csv", "sales"), ("orders.csv", "lookup"), ("bins.csv", "stock")):
        expect(card(page, name).get_by_role("combobox", name="Part")).to_have_value(role)
    page.get_by_role("button", name="That is right").click()
    expect(page.locator("#notes")).not_to_contain_text("bins.csv")
    step(page, "Orders")
    page.get_by_role("button", name="Plan the orders").click()
    # A week's demand of 5,200 / 52, less the 30 in stock.
    expect(page.locator("[data-html=orders] tbody tr").first.locator("td").nth(1)).to_have_text(
        "70"
    )
