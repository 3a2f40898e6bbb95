import logging

import pytest

import lotwise
from tests.files.test_workbooks import xlsx
from tests.support.tables import CALENDAR, tsv

REST = {"demand": 1000, "production_rate": 2000, "holding_cost": 10, "policy": "continuous"}
ITEMS = tsv("item|unit_cost", "0041|1", "0042|1", "0043|1")


def planned(*joins, items=ITEMS, **options):
    return lotwise.plan_table(items, join=list(joins), **REST | options)


def test_it_says_how_many_rows_matched_and_names_the_others(caplog):
    caplog.set_level(logging.INFO)
    result = planned(tsv("Material|Setup cost|Note", "42|400|b", "0041|100|a", "99|5|c"))
    assert result.select("item", "lot_size", "Note").rows() == [
        ("0041", 200, "a"),
        ("0042", 400, "b"),
        ("0043", None, None),
    ]
    for words in (
        "2 of 3 rows matched 2 of 3 items",
        "matches no item: 99",
        "no row for 0043",
        '"42" and "0042"',
    ):
        assert words in caplog.text


def test_a_code_that_could_mean_two_items_matches_neither(caplog):
    items = tsv("item|unit_cost", "041|1", "0041|1", "7|1")
    result = planned(tsv("item|setup_cost", "41|100", "7|100", "07|400"), items=items)
    assert result["setup_cost"].to_list() == [None, None, 100]
    assert "41 could mean several" in caplog.text
    sold = planned(
        items=items,
        sales=tsv("item|date|quantity", "41|2026-01|5", "7|2026-01|5", "07|2026-01|1"),
        demand=None,
        setup_cost=1,
    )
    assert sold.select("status", "demand").rows() == [("error", None), ("error", None), ("ok", 72)]


def test_two_rows_for_a_key_refuse_the_item_unless_they_agree(run, tmp_path):
    routings = tsv(
        "item|Operation|setup_cost",
        "0041|10|100",
        "0041|20|400",
        "0042|10|100",
        "0042|20|100",
        "0043|10|100",
    )
    result = planned(routings)
    assert result["status"].to_list() == ["error", "ok", "ok"]
    assert "setup_cost is 100 or 400 in rows 2, 3 of joined table 1" in result["message"][0]
    assert lotwise.plan_table(result, defaults={"setup_cost": 5})["status"][0] == "error"


def test_two_tables_that_disagree_are_warned_of(caplog):
    result = planned(
        tsv("item|unit_cost|Price unit", "0041|100|100", "0042|300|100", "0043|500|100"),
        items=ITEMS.replace(b"43\t1", b"43\t"),
        setup_cost=1,
    )
    assert result["cost_production"].to_list() == [1000, 1000, 5000]
    assert "unit_cost differs from that of an earlier table for 0042." in caplog.text


@pytest.mark.parametrize(
    "header", ["Work center|Hourly rate|Description", "No.|Cost per hour|Name"]
)
def test_a_table_of_machines_is_matched_on_the_machine_in_any_order(header):
    machines = tsv(header, "Press|50|big", "Lathe|200|small")
    routings = tsv(
        "item|machine|Setup time (min)", "0041|Press|120", "0042|Lathe|120", "0043|Press|480"
    )
    assert planned(machines, routings)["lot_size"].to_list() == [200, 400, 400]


def test_the_calendar_may_come_from_one_table_and_the_unit_from_another():
    items = tsv("item|machine|Run rate per hour", "A|M1|1", "B|M2|1")
    machines = tsv("machine|hours_per_day|days_per_year", "M1|8|250", "M2|16|250")
    assert planned(machines, items=items, production_rate=None, setup_cost=1)[
        "production_rate"
    ].to_list() == [2000, 4000]


def test_the_same_item_at_two_plants_is_two_items_on_two_machines():
    items = tsv("item|Plant|machine", "A|1000|Press", "A|2000|Press")
    costs = tsv("Material|Plnt|setup_cost", "A|2000|400", "A|1000|100")
    assert planned(costs, items=items).select("item", "Plant", "lot_size").rows() == [
        ("A", "1000", 200),
        ("A", "2000", 400),
    ]
    fitted = lotwise.machine(items, join=costs, **REST)
    assert fitted.select("item", "machine", "lot_size").rows() == [
        ("A", "Press", 200),
        ("A", "Press", 400),
    ]
    for command in (lotwise.schedule, lotwise.compare, lotwise.sweep, lotwise.simulate):
        result = command(items, join=costs, shipment_cost=1, **REST)
        assert result.select("item", "plant").unique(maintain_order=True).rows() == [
            ("A", "1000"),
            ("A", "2000"),
        ]


def test_the_tables_may_be_sheets_of_one_workbook(tmp_path):
    book = tmp_path / "plant.xlsx"
    book.write_bytes(
        xlsx(
            {
                "Items": [["item", "unit_cost"], [41, 1]],
                "Routing": [["item", "Cycle time (min)"], ["0041", 60]],
            }
        )
    )
    result = planned(
        f"{book}#Routing", items=f"{book}#Items", production_rate=None, setup_cost=100, **CALENDAR
    )
    assert result["lot_size"].to_list() == [200]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (tsv("item|setup_cost", "X|1"), "no row matches"),
        (tsv("setup_cost|min_lot", "1|2"), "no column to match on"),
    ],
)
def test_a_table_that_cannot_be_joined_says_why(table, words):
    with pytest.raises(lotwise.LotwiseError, match=f"joined table 1: .*{words}"):
        planned(table)
