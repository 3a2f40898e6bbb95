import csv
import io
import json
import logging

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from tests.support.items import SAMPLES
from tests.support.tables import BASE, one_row

CLEAN = (SAMPLES / "clean.csv").read_text("utf-8")
LOTS = [7881, 1971, 35478, 377, 6258]


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        *(
            ("unit_cost", cell, 1234.5)
            for cell in [
                "1,234.5",
                "1.234,50",
                "1 234,5",
                "1\u202f234.5",
                "1'234.50",
                "1’234.5",
                "$1,234.50",
                "1.234,50 €",
                "EUR 1234.5",
                "US$ 1234.5",
                "1234,5 zł",
                "1.2345E+03",
                "1,2345e3",
                "+1234.5",
                " 1234.5 ",
                "１２３４．５",
            ]
        ),
        ("unit_cost", "1,50,000", 150_000),
        ("unit_cost", "1.850.000,-", 1_850_000),
        ("unit_cost", "2.5-", -2.5),
        ("unit_cost", "(2.5)", -2.5),
        ("unit_cost", "−2.5", -2.5),
        ("unit_cost", "-$2.50", -2.5),
        ("unit_cost", "$-2.50", -2.5),
        ("unit_cost", "2,50- €", -2.5),
        ("unit_cost", "7.7e-05", 7.7e-05),
        ("unit_cost", "$7.7e-05", 7.7e-05),
        ("unit_cost", " 7.7e-05", 7.7e-05),
        ("unit_cost", "1,234", 1234),
        ("unit_cost", "1.234", 1.234),
        ("unit_cost", "-", None),
        ("scrap_share", "8 %", 0.08),
        ("setup_hours", "2:30", 2.5),
        ("min_lot", "500 pcs", 500),
        ("max_lot", "0", None),
    ],
)
def test_numbers_are_read_as_people_write_them(column, cell, value):
    assert one_row({column: cell})[column] == value


@pytest.mark.parametrize(
    "cell", ["1,2,3", "12 34", "1.2.3", "5k", "ca. 5", "5%", "2:30", "NaN", "inf", "1e999", "5-6",
             "--5", "n/a", "TRUE", "2027-01-04", "5/h", "50¢", "1_000", "0x10", "12,34.5"],
)  # fmt: skip
def test_a_cell_that_is_no_plain_amount_is_refused_and_kept(cell):
    row = one_row({"unit_cost": cell})
    assert f'unit_cost is "{cell}"' in row["message"]
    assert row["unit_cost"] == cell


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.000", 1, 1000), ("1,000", 1000, 1)])
def test_where_nothing_settles_a_number_it_asks(cell, point, comma):
    cells = {"holding_cost": "2", "unit_cost": cell}
    with pytest.raises(lotwise.LotwiseError, match="give decimal"):
        one_row(cells)
    assert one_row(cells, decimal="point")["unit_cost"] == point
    assert one_row(cells, decimal="comma")["unit_cost"] == comma


@pytest.mark.parametrize("rows", [700, 60_000])
def test_the_last_row_can_settle_the_convention(rows):
    text = "demand;production_rate;setup_cost;holding_cost\n" + "1.200;90.000;200;2\n" * rows
    result = lotwise.plan_table((text + "1.200;90.000;200;2,5\n").encode(), policy="continuous")
    assert result["demand"].unique().to_list() == [1200]


def test_a_file_of_mixed_conventions_refuses_what_it_cannot_tell():
    row = one_row({"unit_cost": "12,5", "setup_cost": "1.850"})
    assert 'setup_cost is "1.850"' in row["message"]
    assert "give decimal" in row["message"]


@pytest.mark.parametrize("last", ["", "x,tbd,1,1,1\n", "x,1,5,1,1,1\n"])
def test_a_large_plain_file_is_read_like_a_small_one(last):
    text = (
        "item,demand,production_rate,setup_cost,holding_cost\n"
        + "007,1000,2000,100,10.0\n" * 50_000
    )
    result = lotwise.plan_table((text + last).encode(), policy="continuous")
    assert result.filter(status="ok").select("item", "lot_size").unique().rows() == [("007", 200)]
    assert result["status"].eq("error").sum() == bool(last)


@given(
    st.integers(0, 2**32),
    st.sampled_from([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["{}", "{} €", "${}", " {} "]),
    st.sampled_from([str, str.upper, lambda name: name.replace("_", " ").title()]),
    st.sampled_from(["", "Plant 2, lots\n\n", "sep={}\n"]),
)
def test_random_tables_in_random_conventions_read_back(
    seed, marks, separator, encoding, end, money, case, top
):
    random = np.random.default_rng(seed)
    names = ["007", "1E5", "NA", "1234567890123456", 'Größe "A", lang', "1.50", "null"]
    table = {name: (10 ** random.uniform(0, 7, 7)).round(random.integers(0, 4)) for name in BASE}
    table["unit_cost"] = random.integers(1, 99, 7) + 0.25
    order = random.permutation(["item", *table]).tolist()
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n", quoting=seed % 2)
    writer.writerow(map(case, order))
    for k, name in enumerate(names):
        cells = {"item": name}
        for column, values in table.items():
            text = f"{values[k]:,}".removesuffix(".0").translate(
                dict(zip(b".,", marks, strict=True))
            )
            cells[column] = money.format(text) if "cost" in column else text
        writer.writerow(cells[column] for column in order)
    data = (top.format(separator) + stream.getvalue()).replace("\n", end).encode(encoding)
    result = lotwise.plan_table(data, policy="continuous")
    assert result["item"].to_list() == names
    for name, values in table.items():
        assert result[name].to_list() == values.tolist()


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        *((name, "50", "min_lot", 50) for name in ["Minimum Order Quantity", "BSTMI", "MOQ (pcs)"]),
        *(
            (name, "50", "lot_multiple", 50)
            for name in [
                "Order Multiple",
                "Rounding value",
                "BSTRF",
                "FIXED_LOT_MULTIPLIER",
                "qty_multiple",
            ]
        ),
        ("BSTMA", "50", "max_lot", 50),
        ("Monthly demand", "100", "demand", 1200),
        ("demandPerWeek", "10", "demand", 520),
        ("Demand [units/day]", "4", "demand", 1000),
        ("Production rate (/h)", "9", "production_rate", 18_000),
        ("Holding cost per unit per month", "0.5", "holding_cost", 6),
        ("demand_sd (per week)", "10", "demand_sd", 10 * 52**0.5),
        ("Setup time (min)", "90", "setup_hours", 1.5),
        ("Setup time (days)", "2", "setup_hours", 16),
        ("Transit time (h)", "4", "transit_days", 0.5),
        ("Scrap share %", "40", "scrap_share", 0.4),
        ("Scrap share (%)", "40%", "scrap_share", 0.4),
        ("Carrying cost", "20%", "holding_rate", 0.2),
        ("Shipment cost per unit", "3", "shipping_unit_cost", 3),
    ],
)
def test_headers_are_understood_with_their_units(header, cell, column, value):
    drop = [column, "holding_cost" * (column == "holding_rate")]
    assert one_row({header: cell}, drop, hours_per_day=8, days_per_year=250)[
        column
    ] == pytest.approx(value)


@pytest.mark.parametrize(
    ("header", "hint"),
    [
        ("buyer_holdng_cost", "buyer_holding_cost"),
        ("Scrap %", "share of output"),
        ("Lot size", "not a limit"),
        ("Unit cost (per 12)", '"12" is not understood'),
        ("Unit cost (k€)", "unit_cost"),
        ("Rework rate (min/pc)", "rework_rate"),
    ],
)
def test_a_doubtful_header_is_not_read_but_warned_of(header, hint, caplog):
    row = one_row({header: "5"})
    assert (row[header], row["total_cost"]) == ("5", one_row({})["total_cost"])
    assert hint in caplog.text
    assert "map={" in caplog.text


@pytest.mark.parametrize(
    "cells", [{"Rework rate": "5%"}, {"Rework rate": "0.05"}, {"Rework rate %": "5"}]
)
def test_a_rework_rate_in_percent_is_not_taken_for_a_speed(cells):
    with pytest.raises(lotwise.LotwiseError, match=r"map=.*defect_rate"):
        one_row(cells)
    assert (
        one_row(cells, map=dict.fromkeys(cells, "defect_rate"), rework_rate=9000)["defect_rate"]
        == 0.05
    )


def test_two_headers_for_one_column_need_a_map():
    with pytest.raises(lotwise.LotwiseError, match=r"both mean demand.*map="):
        one_row({"Annual demand": "5"})
    assert one_row({"Annual demand": "5"}, map={"Annual demand": "demand"})["demand"] == 5
    assert one_row({"Annual demand": "5"}, map={"annual demand": "ignore"})["demand"] == 3400


def test_one_message_lists_all_that_is_missing():
    with pytest.raises(
        lotwise.LotwiseError, match=r"setup_cost.*holding_cost.*shipment_cost.*rework_rate"
    ):
        lotwise.plan_table(b"demand,production_rate,defect_rate\n5,50,0.1")


def test_defaults_fill_only_empty_cells_and_flags_override():
    data = b"demand,production_rate,setup_cost,holding_cost\n5,50,,1\n5,50,7,1\n5,50,tbd,1"
    filled = lotwise.plan_table(data, policy="continuous", defaults={"setup_cost": 3})
    assert filled["setup_cost"].to_list() == ["3.0", "7.0", "tbd"]
    assert (
        lotwise.plan_table(data, policy="continuous", setup_cost=3)["status"].to_list()
        == ["ok"] * 3
    )


@pytest.mark.parametrize(
    "text",
    [
        CLEAN + "Total,218400,3340000,320000,1347,20250,418,269,463,2270,0.08,0.485\n",
        CLEAN + ",218400,,,,,,,,,,\n\n(5 rows)\n",
        CLEAN + "Grand total:,,,,1347,,,,,,,\n",
        CLEAN.replace("10-2231", "Subtotal,43200\n" + CLEAN.split("\n")[0] + "\n10-2231"),
        CLEAN.replace("\n", "\n,pcs/year,,,$,$,$,$,$,$,-,-\n", 1),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", ", "),
        CLEAN.replace("000417", '12" pipe'),
        CLEAN.replace("000417", "Total"),
        CLEAN.replace("production_rate", '"Production\nrate"'),
        f"```csv\n{CLEAN}```\n",
    ],
)
def test_the_rows_around_the_items_do_not_disturb_them(text):
    assert lotwise.plan_table(text.encode())["lot_size"].to_list() == LOTS


@pytest.mark.parametrize("wrong", ["Ring, 12 mm", '"Ring, 12 mm'])
def test_a_row_that_has_slipped_is_refused_alone(wrong):
    head, *rows = CLEAN.replace('"Ring, 12 mm"', wrong).splitlines()
    result = lotwise.plan_table("\n".join([head, *reversed(rows)]).encode())
    assert result["lot_size"].to_list() == [None, *LOTS[-2::-1]]


def test_a_row_that_is_cut_short_is_warned_of(caplog):
    lotwise.plan_table(CLEAN.replace(",0,0.05", "").encode())
    assert 'fewer cells than the header, such as "10-2231,' in caplog.text


def test_a_mapped_header_keeps_its_unit_or_says_that_it_does_not(caplog):
    row = one_row(
        {"Zins %": "20", "Preis per 1000000": "50"},
        ["holding_cost"],
        map={"Zins %": "holding_cost", "Preis per 1000000": "unit_cost"},
    )
    assert row["holding_rate"] == 0.2
    assert '"1000000" was not converted' in caplog.text


def test_a_units_row_converts():
    text = b"item,demand,production_rate,setup_cost,holding_cost\n,per month,,$,\nA,100,9000,5,1\n"
    assert lotwise.plan_table(text * 2, policy="continuous")["demand"].to_list() == [1200, 1200]


def test_frames_json_and_parquet_give_the_same_plan():
    frame = pl.read_csv(CLEAN.encode(), schema_overrides={"item": pl.String})
    parquet = io.BytesIO()
    frame.write_parquet(parquet)
    sources = [
        frame, frame.lazy(), parquet.getvalue(), frame.write_json().encode(), io.StringIO(CLEAN),
        frame.write_ndjson().encode(), json.dumps({"items": frame.to_dicts()}).encode(),
        pd.DataFrame(frame.to_dict(as_series=False) | {"max_lot": np.nan}).set_index("item"),
    ]  # fmt: skip
    for source in sources:
        result = lotwise.plan_table(source)
        assert (result["lot_size"].to_list(), result["item"][0]) == (LOTS, "000417")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Корпус насоса", "cp1251"), ("Boîtier µ", "cp1252")]
)
def test_a_legacy_code_page_is_read_and_named(name, encoding, caplog):
    caplog.set_level(logging.INFO)
    assert lotwise.plan_table(CLEAN.replace("Gehäuse 7", name).encode(encoding))["item"][1] == name
    assert encoding in caplog.text


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (CLEAN.split("\n")[0].encode(), "no rows"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 broken", "cannot be opened"),
        (b"PAR1\0 broken", "damaged"),
        (b'[{"demand": 1,}]', "JSON"),
        (bytes(range(256)), "not a table"),
        (b"demand\n" + b"1\n" * 10_000_001, "limit is 10,000,000"),
        ((CLEAN + "demand,item,setup_cost,holding_cost\n").encode(), "second, different header"),
    ],
    ids=range(9),
)
def test_what_is_no_table_gets_a_plain_message(data, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        lotwise.plan_table(data)
