"""Tables of buyers and price lists as plants have them, and what is wrong with them."""

import tomllib

import polars as pl
import pytest
from pytest import approx

import lotwise
from tests.support.tables import notes, one_row, tsv

ITEM = {"production_rate": 60_000, "setup_cost": 900, "holding_cost": 5, "shipment_cost": 150}
ITEMS = [{"item": "A", "demand": 5000} | ITEM, {"item": "B", "demand": 800} | ITEM]
BOUGHT = "item|demand|production_rate|setup_cost|unit_cost|holding_rate|policy"
STOCKPYL = tsv(BOUGHT, "007|1300|instant|8|0.75|0.3|continuous", "8|50|instant|8|1|0.3|continuous")


def with_buyers(*rows, **options):
    return lotwise.plan_table(ITEMS, buyers=tsv(*rows), **options)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["A|Acme|3000|", "A|ACME|2000|"], ["Acme", "twice"]),
        (["A|Acme|3000|", "A|Bolt|1000|"], ["demand is 5,000", "4,000"]),
        (["A|Acme|5000|", "A|Bolt||"], ["Bolt", "no demand"]),
        (["A|Acme|3000|", "A||2000|"], ["names no buyer"]),
        (["A|Acme|3000|-4", "A|Bolt|2000|"], ["Acme", "transit_days is -4"]),
        (["A|Acme|3000|soon", "A|Bolt|2000|3"], ["Acme", "soon"]),
    ],
)
def test_a_fault_among_the_buyers_refuses_their_item_alone(rows, words):
    plans = with_buyers("item|buyer|demand|transit_days", *rows)
    assert plans["status"].to_list() == ["error", "ok"]
    assert all(word in plans["message"][0] for word in words), plans["message"][0]
    assert plans["total_cost"][1] == lotwise.plan_table(ITEMS)["total_cost"][1]


def test_a_buyer_of_no_known_item_is_named():
    with notes() as said:
        plans = with_buyers("item|buyer|demand", "A|Acme|5000", "Z9|Bolt|10")
    assert "Bolt of Z9" in said.getvalue() and (plans["status"] == "ok").all()


def test_a_buyer_with_no_shipment_cost_is_named():
    items = [ITEMS[0] | {"shipment_cost": None}, ITEMS[1]]
    buyers = tsv("item|buyer|demand|shipment_cost", "A|Acme|3000|90", "A|Bolt|2000|")
    message = lotwise.plan_table(items, buyers=buyers)["message"][0]
    assert 'shipment_cost is missing for the buyer "Bolt"' in message


def test_a_plants_headers_and_units_give_the_same_as_ours():
    ours = with_buyers(
        "item|buyer|demand|buyer_holding_cost|max_shipment", "A|Acme|3800|9.5|400", "A|Bolt|1200|7|"
    )
    theirs = "Material;Kunde;Demand per quarter;Holding cost;Truck size\n"
    theirs += "A;Acme;950;9,5;400\nA;Bolt;300;7;"
    assert lotwise.plan_table(ITEMS, buyers=theirs.encode("cp1252")).equals(ours)


SALES = tsv(
    "item|date|customer|quantity",
    "A|2026-01-01|Acme|2000",
    "A|2026-06-09|Bolt|1300",
    "A|2026-07-02|Bolt|-300",
    "A|2026-12-31|acme|1000",
    "B|2026-03-04|Acme|700",
)


def test_sales_give_the_buyers_demands_only_when_asked():
    assert "buyer_count" not in lotwise.plan_table(ITEMS, sales=SALES)
    each = lotwise.plan_table(ITEMS, sales=SALES, buyers_from_sales=True, by_buyer=True)
    assert each.select("item", "buyer", "demand").rows() == [
        ("A", "Acme", 3000), ("A", "Bolt", 1000), ("B", "Acme", 700),
    ]  # fmt: skip


def test_a_customers_terms_hold_for_all_that_it_buys():
    terms = tsv("customer|shipment_cost", "Bolt|20", "Acme|300")
    each = lotwise.plan_table(ITEMS, sales=SALES, buyers=terms, by_buyer=True)
    assert each["shipment_cost"].to_list() == [300, 20, 300]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("800:0.68 400:0.72", "rising order"),
        ("400:0.68 800:0.72", "swapped"),
        ("400:0.9", "0.75"),
        ("400 at 0.72", "QUANTITY:PRICE"),
    ],
)
def test_bad_breaks_are_refused_with_the_cause(cell, words):
    row = one_row({"unit_cost": "0.75", "price_breaks": cell})
    assert row["status"] == "error" and words in row["message"], row["message"]


@pytest.mark.parametrize(
    "price_list",
    [
        tsv("item|from quantity|price", "007|400|0.72", "007|800|0.68"),
        tsv("Item No.|Minimum Quantity|Unit Price", "7|800|0.68", "7|0|0.75", "7|400|0.72"),
        b"Material;Staffelmenge;Preis;Price unit\n007;400;72,00;100\n007;800;68,00;100",
    ],
)
def test_a_price_list_gives_the_printed_answer(price_list):
    row = lotwise.plan_table(STOCKPYL, join=[price_list], fractional=True).row(0, named=True)
    assert (row["lot_size"], row["limited_by"]) == (800, "price_breaks")
    assert row["total_cost"] == approx(978.60)


def test_a_bad_row_of_a_price_list_refuses_its_item_alone():
    prices = tsv("item|from quantity|price", "007|400|call", "007|800|0.68", "8|10|0.9")
    plans = lotwise.plan_table(STOCKPYL, join=[prices])
    assert plans["status"].to_list() == ["error", "ok"] and "call" in plans["message"][0]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json", "parquet"])
def test_a_result_with_breaks_and_buyers_reads_back(ending, tmp_path, run):
    more = {"unit_cost": 20.5, "price_breaks": "1500:19.125", "freight_breaks": "0:2 300:1.5"}
    pl.DataFrame([item | more | {"backorder_cost": 9} for item in ITEMS]).write_csv(
        tmp_path / "i.csv"
    )
    (buyers := tmp_path / "b.csv").write_text("item,buyer,demand\nA,Acme,4000\nA,Bolt,1000")
    asked, result = ("--buyers", buyers, "--policy", "best"), tmp_path / f"plan.{ending}"
    assert run("plan", tmp_path / "i.csv", *asked, "--output", result).status == 0
    first, again = (
        run("plan", k, *asked, "--format", "json") for k in (tmp_path / "i.csv", result)
    )
    assert again.rows == first.rows
    assert "several buyers" in " ".join(run("plan", result).err.split())


def test_init_tells_buyers_and_a_price_list_from_an_item_master_with_a_purchaser(tmp_path):
    files = {
        "terms.csv": "Part,Customer,Annual demand\n007,Acme,1000\n007,Bolt,300\n8,Acme,50",
        "scales.csv": "Part,From qty,Price\n007,400,0.72\n007,800,0.68",
        "master.csv": "Part,Buyer,Annual demand,Unit cost\n007,JS,1300,0.75\n8,MK,50,1",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    lotwise.init([tmp_path / name for name in files], tmp_path / "plant.toml")
    found = tomllib.loads((tmp_path / "plant.toml").read_text())
    assert [found[k] for k in ("items", "buyers", "join")] == [
        "master.csv",
        "terms.csv",
        ["scales.csv"],
    ]
