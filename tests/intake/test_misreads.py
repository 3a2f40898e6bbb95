"""Ordinary files that could pass for something else. Each must give the plan of its clean twin."""

import calendar
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import lotwise
from tests.support.items import ROOT
from tests.support.tables import BASE, notes, one_row, tsv

NUMBERS = {name: float(cell) for name, cell in BASE.items()}


def planned(source, **options):
    return lotwise.plan_table(source, policy="continuous", **options)


@pytest.mark.parametrize("kind", [Decimal, np.float32, np.float16, np.longdouble, Fraction])
@pytest.mark.parametrize("make", [list, pd.DataFrame])
def test_a_typed_number_is_never_parsed(kind, make):
    rows = [NUMBERS | {"holding_cost": kind("1.125"), "unit_cost": "2,5"}]
    row = planned(make(rows)).row(0, named=True)
    assert (row["holding_cost"], row["unit_cost"]) == (1.125, 2.5)


@pytest.mark.parametrize("kind", [pl.UInt128, pl.Int128, pl.Decimal(20, 3), pl.Float32])
def test_wide_and_narrow_columns(kind):
    frame = pl.DataFrame([NUMBERS]).with_columns(pl.col("demand").cast(kind))
    assert planned(frame)["demand"][0] == 3400


def test_the_levels_of_a_multiindex_are_one_header():
    levels = [("Demand", ""), ("Production", "rate"), ("Setup", "cost"), ("Holding", "cost")]
    index = pd.MultiIndex.from_tuples([("A", "North")], names=["item", "plant"])
    frame = pd.DataFrame([list(NUMBERS.values())], index, pd.MultiIndex.from_tuples(levels))
    row = planned(frame).row(0, named=True)
    assert {name: row[name] for name in (*NUMBERS, "item")} == NUMBERS | {"item": "A"}


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("unit_cost", " $-   ", 0),
        ("unit_cost", " -   € ", 0),
        ("unit_cost", "EUR -", 0),
        ("scrap_share", "21.875%", 0.21875),
        ("setup_hours", "0:08:34.5", 514.5 / 3600),
        ("setup_hours", "0:08:34,5", 514.5 / 3600),
    ],
)
def test_notations(name, cell, value):
    assert one_row({name: cell, "holding_cost": "2"})[name] == pytest.approx(value)


@pytest.mark.parametrize("rows", [1, 60_000])
def test_text_that_begins_like_a_zlib_stream(rows):
    lines = "".join(f"x^{k},x^{k},{','.join(BASE.values())}\n" for k in range(rows))
    assert planned(f"x^,item,{','.join(BASE)}\n{lines}".encode())["item"][0] == "x^0"


MISREADS = ROOT / "tests/data/misreads"
EXPECTED = pl.read_csv(MISREADS / "expected.csv")


@pytest.mark.parametrize("name", EXPECTED["arguments"].unique(maintain_order=True))
def test_a_file_that_could_be_misread(name):
    found = lotwise.plan_table(MISREADS / name).with_columns(pl.col("total_cost").round(3))
    expected = EXPECTED.filter(arguments=name).drop("arguments")
    assert found.select(expected.columns).rows() == expected.rows()


def with_columns(*rows, **options):
    """Plan a table that has these columns, and takes the rest from keywords."""
    defaults = NUMBERS | {"rework_rate": 50_000, "unit_cost": 10}
    with notes() as said:
        return planned(tsv(*rows), defaults=defaults, **options), said.getvalue()


def column(header, cells, **options):
    return with_columns(f"item|{header}", *(f"I{k}|{c}" for k, c in enumerate(cells)), **options)


@pytest.mark.parametrize(
    ("name", "cells", "values", "said"),
    [
        ("defect_rate", "0.6 0.4 2.4", [0.006, 0.004, 0.024], "read in percent"),
        ("defect_rate", "0 0.2 1 3 4 2%", [0, 0.002, 0.01, 0.03, 0.04, 0.02], "read in percent"),
        ("defect_rate", "0.4 0.5 0.6", [0.4, 0.5, 0.6], "0.5 is 50%"),
        ("defect_rate", "0.1 0.2 0.2 1.2", [0.1, 0.2, 0.2, 1.2], "0.5 is 50%"),
        ("defect_rate", "0.02 0.03 0.01 5", [0.02, 0.03, 0.01, 5], ""),
        ("scrap_share", "1 25 100", [0.01, 0.25, 1], "read in percent"),
        ("scrap_share", "1 1 0.5", [1, 1, 0.5], ""),
    ],
)
def test_a_column_of_shares_has_one_scale(name, cells, values, said):
    frame, notes = column(name, cells.split())
    assert frame[name].to_list() == pytest.approx(values)
    assert said in notes if said else "percent" not in notes


def test_a_column_of_both_scales_is_asked_about():
    with pytest.raises(lotwise.LotwiseError, match="both shares and percent"):
        column("NCR", [0.02, 0.03, 4, 5], map={"NCR": "defect_rate"})
    frame, _ = column("NCR", [0.02, 4], map={"NCR": "defect_rate %"})
    assert frame["defect_rate"].to_list() == pytest.approx([0.0002, 0.04])


def test_both_ends_of_a_range_have_one_scale():
    frame, _ = with_columns("item|defect_min|defect_max", "A|0.1|2", "B|0.2|4")
    assert frame.select("defect_min", "defect_max").rows() == [(0.001, 0.02), (0.002, 0.04)]


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Lot size, minimum", "min_lot"),
        ("Order Qty (Max)", "max_lot"),
        ("Batch size max", "max_lot"),
        ("Multiple, order", "lot_multiple"),
        ("Shipment size maximum", "max_shipment"),
        ("Holding cost (customer)", "buyer_holding_cost"),
    ],
)
def test_a_name_in_another_order(header, name):
    assert column(header, [500])[0][name][0] == 500


def test_an_unknown_limit_is_warned_of():
    assert '"Largest run" was not read. It may be max_lot' in column("Largest run", [500])[1]


def test_a_code_that_stands_twice_at_one_plant_is_warned_of():
    assert "several rows have the code" not in with_columns("item|plant", "A|1", "A|2")[1]
    assert "have the code A." in with_columns("item|plant", "A|1", "B|1", "A|1")[1]


@pytest.mark.parametrize(
    "header",
    [
        ["Item|Demand|Holding cost||Defect rate|", "||Vendor|Buyer|Min|Max"],
        ["Item|Demand|Holding cost|Holding cost|Defects|Defects", "Item||Vendor|Buyer|Min|Max"],
        ["||Vendor|Buyer|Defect rate|", "Item|Demand|Holding cost|Holding cost|Min|Max"],
        ["Part|Annual|Holding|Buyer holding|Min|Max", "number|demand|cost|cost|defects|defects"],
        ["Plant 7|||||", "|Demand|Holding cost||Defect rate|", "Item|a year|Vendor|Buyer|Min|Max"],
    ],
)
def test_a_header_in_two_rows(header):
    frame, _ = with_columns(*header, "A|1200|2|6|0.01|0.03")
    names = "item", "demand", "holding_cost", "buyer_holding_cost", "defect_min", "defect_max"
    assert frame.select(names).rows() == [("A", 1200, 2, 6, 0.01, 0.03)]


@pytest.mark.parametrize("months", [range(1, 13), calendar.month_abbr[1:]])
@pytest.mark.parametrize("top", ["Demand", "Sales", "2026"])
@pytest.mark.parametrize("is_low", [False, True])
def test_months_under_one_label(months, top, is_low):
    if top == "2026" and 1 in months:
        top = "Usage"
    names = ["Item|Setup cost|Unit cost|", "|||"][:: -1 if is_low else 1]
    upper, lower = names[0] + top + "|" * 11, names[1] + "|".join(map(str, months))
    frame, _ = with_columns(upper, lower, "A|50|3|" + "|".join(str(10 * k) for k in range(1, 13)))
    assert frame.select("item", "demand", "setup_cost").rows() == [("A", 780, 50)]


def test_a_title_or_a_first_item_is_no_part_of_the_header():
    assert with_columns("Monthly|", "Demand|Item", "100|A")[0]["demand"][0] == 100
    frame, _ = with_columns("Item|Demand||Setup cost", "A|100|new|", "B|200||5")
    assert frame["demand"].to_list() == [100, 200]


def test_rows_that_describe_the_columns():
    labels = ["Item|Annual demand|Setup cost", "item|demand|setup_cost", "Text|Float|Decimal(9,2)"]
    assert with_columns(*labels, "A|100|5")[0]["item"].to_list() == ["A"]
    assert with_columns(labels[0], "B|tbd|tbd", "A|100|5")[0]["item"].to_list() == ["B", "A"]


A, B, C = "A|100|1000|10|1", "B|200|3000|30|2", "C|400|5000|70|4"
AB, ALL = "300|4000|40|3", "700|9000|110|7"


@pytest.mark.parametrize(
    "rows",
    [
        [f"Fluids|{AB}", A, B, "Other|400|5000|70|4", C],
        [A, B, f"Fluids|{AB}", C],
        [A, B, "Fluids Total|300|2000|20|1.5", C, "Other Total|400|5000|70|4", f"Total|{ALL}"],
        [f"All (3)|{ALL}", f"  Fluids (2)|{AB}", A, B, "  Other (1)|400|5000|70|4", C],
        ["Fluids|300|||", A, B, "Other|400|||", C],
        [A, B, "|300|||", C, "|400|||"],
    ],
)
def test_group_rows_are_no_items(rows):
    frame, notes = with_columns("item|demand|production_rate|setup_cost|holding_cost", *rows)
    assert frame["item"].to_list() == ["A", "B", "C"]
    assert "Skipped" in notes


@pytest.mark.parametrize(
    "first", ["D|300|4000|40|5", "Bolt (2)|250|4000|40|3", "D|100|1000|10|1", "D|300|||"]
)
def test_an_item_that_is_a_sum_by_chance_is_planned(first):
    header = "item|demand|production_rate|setup_cost|holding_cost"
    assert with_columns(header, first, A, B, C, "E|900|5000|70|4")[0].height == 5


@pytest.mark.parametrize("speed, hinted", [("production_rate", False), ("Cycle time (s)", True)])
def test_a_lot_size_may_be_a_base_quantity_only_beside_a_piece_time(speed, hinted, caplog):
    row = {"demand": 10, speed: 90, "setup_cost": 5, "holding_cost": 1, "Lot size": 100}
    lotwise.plan_table([row], policy="continuous", days_per_year=250, hours_per_day=8)
    assert '"Lot size" was not read' in caplog.text
    assert ("base_quantity" in caplog.text) == hinted


@pytest.mark.parametrize(
    ("column", "typed", "other"),
    [
        ("production_rate", "45 seconds a piece", "piece_time"),
        ("production_rate", "1.5 min/pc", "piece_time"),
        ("rework_rate", "3 min", "rework_piece_time"),
        ("piece_time", "80 an hour", "production_rate"),
        ("holding_cost", "20%", "holding_rate"),
        ("setup_cost", "90 minutes", "setup_hours"),
        ("setup_cost", "80 an hour", "hourly_rate"),
        ("setup_hours", "80 an hour", "hourly_rate"),
    ],
)
def test_a_value_in_the_unit_of_another_column_is_pointed_to_that(column, typed, other):
    with pytest.raises(lotwise.LotwiseError, match=f"give it as {other} instead"):
        lotwise.plan_table([{"demand": 1000}], **{column: typed})


def test_a_time_for_a_piece_in_a_cell_is_not_read_as_a_rate():
    item = {"demand": 1000, "setup_cost": 100, "holding_cost": 10, "policy": "continuous"}
    items = [item | {"production_rate": cell} for cell in ("1.5 min/pc", "2 pcs/min")]
    rows = lotwise.plan_table(items, days_per_year=250, hours_per_day=8)
    assert rows["status"].to_list() == ["error", "ok"]
