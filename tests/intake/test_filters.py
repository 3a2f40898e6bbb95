"""Filters, maps for one kind of table, lookups, and lines that stand under their order."""

import io

import pytest

import lotwise
from tests.support.tables import ITEM_COSTS, YEAR, demands, notes, tsv

LEDGER = (
    "date|Site|item|quantity",
    "2026-02-03|01|A|800",
    "2026-04-08|2|A|125",
    "2026-09-10||A|75",
)


@pytest.mark.parametrize(
    ("kept", "demand"),
    [("2", 125), (2, 125), ("1", 800), (["01", "2"], 925), ("", 75), ([2, None], 200)],
)
def test_a_filter_keeps_the_rows_with_its_values(kept, demand):
    assert demands(*LEDGER, where={"site": kept}) == [demand, 0]


def test_filters_on_two_headers_must_both_hold():
    where = {"Site": ["1", "2"], "date": ["2026-04-08", "2026-09-10"]}
    assert demands(*LEDGER, where=where) == [125, 0]


def test_a_filter_holds_for_every_table_with_the_header_unless_it_names_one():
    items = tsv("item|Group", "A|x", "B|y")
    sales = tsv("item|Group|quantity", "A|x|1", "A|y|20", "B|y|300", "B|x|4000")

    def planned(where):
        result = lotwise.plan_table(items, sales=sales, where=where, **ITEM_COSTS, **YEAR)
        return dict(result.select("item", "demand").rows())

    assert planned({"Group": "y"}) == {"B": 300}
    assert planned({"sales": {"Group": "y"}}) == {"A": 20, "B": 300}
    assert planned({"Group": "y", "sales": {"Group": "x"}}) == {"B": 4000}


def test_a_map_for_one_kind_of_table_wins_and_touches_no_other():
    items, sales = tsv("item|Amount", "A|7"), tsv("item|Amount", "A|30")
    mapping = {"Amount": "unit_cost", "sales": {"Amount": "quantity"}}
    result = lotwise.plan_table(items, sales=sales, map=mapping, **ITEM_COSTS, **YEAR)
    assert result["cost_production"][0] == 210


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": {"Sight": "1"}}, 'where names "Sight", but the headers are .*"Site"'),
        ({"where": {"history": {"Site": "1"}}}, "for the history, but no such table is read"),
        ({"where": {"Site": "9"}}, r'none has "9" under "Site": choose from 01, 2, \(empty\)'),
        ({"where": {"seles": {"Site": "1"}}}, '"seles", which is no table: choose from items'),
        ({"where": "Site=1"}, "give it by header"),
        ({"where": {"Site": []}}, "give a value to keep"),
        ({"map": {"items": {"Site": "ignore"}}}, '"Site" for the items, but their headers are'),
    ],
)
def test_a_filter_or_map_that_finds_nothing_stops_the_call(options, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        demands(*LEDGER, **options)


def test_a_value_that_no_row_has_is_warned_of(caplog):
    assert demands(*LEDGER, where={"Site": ["2", "3"]}) == [125, 0]
    assert 'no row has "3" under "Site"' in caplog.text


def test_flags_replace_the_filters_of_a_settings_file(run, tmp_path):
    (tmp_path / "items.csv").write_text("item,Site\nA,2\n")
    (tmp_path / "sales.csv").write_bytes(tsv(*LEDGER))
    (tmp_path / "forecast.csv").write_text("item,Version,2027-01-04,2027-01-11\nA,1,5,5\nA,2,7,7\n")
    (settings := tmp_path / "plant.toml").write_text(
        'items = "items.csv"\nsales = "sales.csv"\nforecast = "forecast.csv"\n'
        'from = 2026-01-01\nto = 2026-12-31\npolicy = "continuous"\nproduction_rate = "instant"\n'
        'setup_cost = 1\nholding_cost = 1\n[where]\nVersion = 2\n[where.sales]\nSite = [1, ""]\n'
        '[map]\nSite = "ignore"\n'
    )

    def demand(command, *flags):
        return run(command, settings, *flags, "--format", "json").rows[0]["demand"]

    assert demand("plan") == 875
    assert demand("plan", "--where", "Site=2") == 125
    assert demand("plan", "--where", "sales:Site=1", "--where", "sales:Site=2") == 925
    assert demand("orders") == 7


LINES = ("Order no|item|quantity", "0071|A|500", "0072|A|60", "0072|B|5", "0073|A|25", "0074|B|9")
HEADERS = (
    "Order No.|Order date|Channel", "71|2025-11-18|x", "72|2026-03-05|x", "73|2026-09-25|y",
    "74|2026-10-01|y",
)  # fmt: skip


def test_a_lookup_gives_the_lines_their_orders_columns():
    assert demands(*LINES, lookup=tsv(*HEADERS)) == [85, 14]
    assert demands(*LINES, lookup=[io.BytesIO(tsv(*HEADERS))], where={"Channel": "y"}) == [25, 9]


def test_a_filter_or_a_map_may_name_the_lookup():
    lines = ("Order no|item|Channel|quantity", "72|A|y|60", "73|A|x|25")
    assert demands(*lines, lookup=tsv(*HEADERS), where={"lookup": {"Channel": "y"}}) == [25, 0]
    assert demands(*lines, lookup=tsv(*HEADERS), where={"Channel": "y"}) == [60, 0]
    headers = tsv(
        "Order no|Entered|Gone out", "72|2026-01-01|2027-01-05", "73|2025-01-01|2026-01-09"
    )
    assert demands(*lines, lookup=headers, map={"lookup": {"Gone out": "date"}}) == [25, 0]


def test_a_line_whose_order_is_not_listed_refuses_its_item(caplog):
    assert demands(*LINES, lookup=tsv(*HEADERS[:-1])) == [85, None]
    assert 'has no "Order no" 0074' in caplog.text


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["Document|Order date", "71|2026-01-01"], 'No table has a column "Document"'),
        (["Order no|Order date", "1|2026-01-01"], "with its values"),
        ([*HEADERS, "72|2026-03-06|x"], '"72" in rows 3, 6, which differ'),
        (["Order no", "71"], "others beside it"),
    ],
)
def test_a_lookup_that_cannot_be_used_says_why(rows, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        demands(*LINES, lookup=tsv(*rows))


@pytest.mark.parametrize(
    "rows",
    [
        ["Order Date|Order Lines/Product|Order Lines/Quantity", "2026-02-02|A|12", "|B|7",
         "2026-11-04|B|20", "|A|33"],
        ["order_line/product_id/default_code|order_line/quantity|Order Date", "A|12|2026-02-02",
         "B|7|", "B|20|2026-11-04", "A|33|"],
        ["ID|Date|Total Quantity|Item Code (Items)|Quantity (Items)|Rate (Taxes)",
         "S1|2026-02-02|19|A|12|19", "|||B|7|7", "|||||3", "S3|2026-11-04|53|B|20|", "|||A|33|"],
        ["Order|Date|Item|Qty", "S1|2026-02-02|A|12", "||B|7", "S0|2025-01-01|A|9", "||B|9",
         "S3|2026-11-04|B|20", "||A|33", "|||90"],
        ["Order|Date|Item|Qty", "S1|2026-02-02|A|12", " | |B|7", "S3|2026-11-04|B|20", " | |A|33"],
        ["Item|Date|Qty", "A|2026-02-02|12", "|2026-11-04|33", "B|2026-02-02|7", "|2026-11-04|20"],
    ],
    ids=["Odoo", "field names", "ERPNext", "plain headers and a total", "spaces", "pivot table"],
)  # fmt: skip
def test_lines_take_the_empty_cells_from_their_order(rows):
    with notes() as said:
        assert demands(*rows) == [45, 27]
    assert "from the row above" in said.getvalue()


def test_a_lone_empty_cell_is_a_gap_and_not_a_line():
    rows = ("Date|Item|Qty", "2026-02-02|A|12", "|B|7", "2026-03-02|A|1", "2026-04-02|B|1")
    assert demands(*rows) == [13, None]
    rows = ("Date|Item|Description|Qty", "2026-02-02|A|Axle|12", "2026-02-02|||1", "2026-03-02|||1")
    assert demands(*rows) == [12, 0]
