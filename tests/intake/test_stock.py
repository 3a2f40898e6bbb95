"""Today's stock. With a demand of 1,000 and dear stock, the one lot is what the stock lacks."""

import pytest

import lotwise
from tests.support.tables import ITEM_COSTS, notes, tsv

FORECAST = tsv("item|2027-01-04", "A|1000", "B|1000")
ITEMS = [{"item": code} | ITEM_COSTS for code in "AB"]
either_way = pytest.mark.parametrize("keyword", ["stock", "join"])


def stocks(*rows, keyword="stock", items=ITEMS, **options):
    result = lotwise.orders(items, forecast=FORECAST, **{keyword: tsv(*rows)}, **options)
    return [None if lot is None else 1000 - lot for lot in result["lot_size"]]


@either_way
@pytest.mark.parametrize(
    "rows",
    [
        ["Item|Batch|On hand", "A|L1|100", "A|L2|100"],
        ["ProductID|LocationID|Shelf|Bin|Quantity", "A|1|A|1|150", "A|6|B|5|50"],
        ["Item Code|Warehouse|Actual Quantity|Reserved Quantity|Projected Qty|Valuation Rate",
         "A|Stores - X|120|50|7|2", "A|Finished Goods - X|80|0|7|2", "A|Rejected - X|9|0|0|2"],
        ["Product|Location|Quantity|Reserved Quantity|Available Quantity", "A|WH/Stock|200|50|150",
         "A|Partners/Customers|900|0|900", "A|Virtual Locations/Production|-1100|0|0"],
        ["Bin Code|Item No.|Quantity|Quantity (Base)", "B1|A|4|192", "B2|A|8|8"],
        ["MATNR|LGORT|LABST|INSME|SPEME", "A|0001|150|7|8", "A|0002|50|0|0"],
        ["item|Stock type|on_hand", "A|Unrestricted|200", "A|Quality inspection|5", "A|Blocked|6"],
        ["item|Status|on_hand", "A||150", "A|Available|50", "A|On hold|5", "A|Expired|6"],
        ["item|Lot|Blocked|on_hand", "A|1||200", "A|2|X|30"],
        ["item|Bin|Nettable|on_hand", "A|1|Yes|200", "A|2|No|30"],
        ["item|Bin|on_hand", "A|R1|200", "A|QUARANTINE|30"],
        ["item|On hand|Blocked qty", "A|230|30"],
        ["item|Unrestricted|Blocked qty", "A|200|30"],
        ["item|Bin|on_hand", "A|R1|230", "A|R2|-30", "A|R3|", "Total||200"],
        ["Product|Quants/Location|Quants/On hand", "A|Shelf 1|150", "|Shelf 2|50"],
    ],
)  # fmt: skip
def test_the_stock_that_can_be_used_adds_up(rows, keyword):
    assert stocks(*rows, keyword=keyword) == [200, 0]


@either_way
def test_a_negative_stock_is_owed(keyword, caplog):
    assert stocks("item|on_hand", "A|-30", "B|5", keyword=keyword) == [-30, 5]
    assert "the stock of A is negative, so 30 units are owed" in caplog.text


@either_way
def test_a_status_that_is_not_understood_is_asked_about(keyword):
    rows = ("item|Status|on_hand", "A|01|200", "A|07|30")
    with pytest.raises(lotwise.LotwiseError, match=r"01 \(200\), 07 \(30\).*where="):
        stocks(*rows, keyword=keyword)
    assert stocks(*rows, keyword=keyword, where={"Status": "01"}) == [200, 0]


def test_what_was_left_out_is_told():
    with notes() as said:
        stocks("item|Status|on_hand", "A|OK|150", "A|Quarantined|200")
    assert 'Left out 1 row with 200 units, by "Status": Quarantined (200).' in said.getvalue()


@pytest.mark.parametrize("bad", ["A|2|PCS|lots", "A|2|BOX|3"])
def test_a_bad_bin_refuses_its_item_alone(bad):
    assert stocks("item|Bin|UOM|on_hand", "A|1|PCS|5", bad, "B|1|PCS|7") == [None, 7]


def test_each_plant_has_its_own_bins():
    items = [{"item": "A", "plant": plant} | ITEM_COSTS for plant in "NS"]
    stock = tsv("item|plant|Location|on_hand", "A|N|1|10", "A|N|2|20", "A|S|1|400")
    forecast = tsv("item|plant|2027-01-04", "A|N|1000", "A|S|1000")
    assert lotwise.orders(items, forecast=forecast, stock=stock)["lot_size"].to_list() == [970, 600]


def test_a_table_of_more_columns_that_repeats_the_stock_counts_it_once():
    rows = ("item|Supplier|min_lot|on_hand", "A|X|1|200", "A|Y|1|200")
    assert stocks(*rows, keyword="join") == [200, 0]


def test_equal_rows_with_no_bin_are_warned_of(caplog):
    assert stocks("item|on_hand", "A|100", "A|100") == [200, 0]
    assert "are equal and name no bin" in caplog.text


@pytest.mark.parametrize(
    "rules",
    [
        ["Product|Location|Min Quantity|Max Quantity|Cost", "A|1|5000|9000|2", "A|2|10|20|2"],
        ["Item|Minimum Inventory Level|Maximum Inventory Level", "A|5000|9000"],
        ["Item|Min Qty", "A|5000"],
    ],
)
def test_a_reordering_rule_does_not_limit_the_lot(rules, caplog):
    result = lotwise.plan_table([ITEMS[0] | {"demand": 500}], join=tsv(*rules))
    assert (result["lot_size"][0], "price_breaks" in result) == (100, False)
    assert "is a level of stock" in caplog.text and '": "min_lot"' not in caplog.text
