"""Inputs as a plant keeps them. The expected values are worked out beside them."""

import datetime

import pytest

import lotwise
from tests.files.test_workbooks import xlsx
from tests.support.tables import CALENDAR, one_row, tsv

REWORK = {"rework_rate": 9000}


@pytest.mark.parametrize(
    ("cells", "column", "value"),
    [
        *(
            (cells, "production_rate", 2000 * 3600 / 90)
            for cells in [
                {"Cycle time (s)": "90"},
                {"Run time per piece [min]": "1.5"},
                {"Std cycle time (sec/pc)": "90"},
                {"Run time (hours per 100)": "2.5"},
                {"Run time (min/1,000 pcs)": "1500"},
                {"Cycle time": "90 s"},
                {"Cycle time": "0:01:30"},
                {"Cycle time (s)": "0:01:30.0"},
                {"Cycle time (mm:ss)": "1:30"},
                {"Run Time": "1.5", "Run Time Unit of Meas. Code": "MINUTES"},
                {"Machine time": "2.5", "Unit": "H", "Base quantity": "100"},
                {"Run Qty/Hr": "40"},
                {"Pcs/h": "40"},
                {"UPH": "40"},
                {"Seconds per piece": "90"},
                {"Min/pc": "1.5"},
                {"Production rate": "40", "Production rate unit": "HOURS"},
                {"Production rate (P)": "80000"},
            ]
        ),
        ({"Setup time (min)": "90", "Hourly rate": "$200"}, "setup_cost", 300),
        ({"Setup Hrs": "1.5", "Machine $/h": "200"}, "setup_cost", 300),
        ({"Setup time": "90", "Time unit": "min", "Cost per hour": "200"}, "setup_cost", 300),
        ({"Setup time": "90", "Setup UoM": "MIN", "Machine rate (€/h)": "200"}, "setup_cost", 300),
        ({"Price per 1,000": "850"}, "unit_cost", 0.85),
        ({"Price": "850", "Price unit": "100"}, "cost_production", 3400 * 8.5),
        ({"Setup time": "90", "VGE01": "MIN", "Hourly rate": "200"}, "setup_cost", 300),
        ({"Setup time": "1.5", "Class": "S", "Hourly rate": "200"}, "setup_cost", 300),
        ({"Ordering cost": "30"}, "setup_cost", 30),
        ({"Chg-over $": "30"}, "setup_cost", 30),
        ({"Setup cost (K)": "30"}, "setup_cost", 30),
        ({"Annual demand (D)": "500"}, "demand", 500),
        ({"Daily demand (d)": "4"}, "demand", 1000),
        ({"Avg monthly demand": "100"}, "demand", 1200),
        ({"Usage 12M": "500"}, "demand", 500),
        ({"Usage last 6 months": "500"}, "demand", 1000),
        ({"Demand": "10", "Per": "week"}, "demand", 520),
        ({"Demand": "10", "Unit": "EA"}, "demand", 10),
        ({"Unit cost per 100": "850"}, "unit_cost", 8.5),
        ({"Std Price (€/1000 pcs)": "850"}, "unit_cost", 0.85),
        ({"Standard cost": "850", "PEINH": "100"}, "cost_production", 3400 * 8.5),
        ({"Standard price": "850", "per": "1000"}, "cost_production", 3400 * 0.85),
        ({"Rounding Val.": "50"}, "lot_multiple", 50),
        ({"Min. Lot Sze": "50"}, "min_lot", 50),
        ({"Size Minimum": "50"}, "min_lot", 50),
        ({"Work Ctr": "W1"}, "machine", "W1"),
        ({"No.": "1896-S", "Description": "Desk"}, "item", "1896-S"),
        ({"No.": "1", "Name": "Desk"}, "item", "Desk"),
    ],
)
def test_a_plants_own_words_and_units_are_read(cells, column, value):
    row = one_row(cells, [column], **CALENDAR)
    assert row["status"] == "ok", row["message"]
    assert row[column] == (value if isinstance(value, str) else pytest.approx(value))


@pytest.mark.parametrize(
    "cells",
    [{"FPY": "97.6%"}, {"Yield": "0.976"}, {"First pass yield": "97.6"}, {"Yield %": "97.6"}],
)
def test_a_yield_is_the_rest_of_the_defects(cells):
    assert one_row(cells, **REWORK)["defect_rate"] == pytest.approx(0.024)


def test_a_unit_may_differ_from_row_to_row_and_must_be_there():
    table = tsv(
        "item|demand|production_rate|holding_cost|Setup Time|Setup Time Unit|Hourly rate",
        *(
            f"{k}|1000|2000|10|{time}|100"
            for k, time in enumerate(["2|HOURS", "30|MINUTES", "1|DAYS", "5|", "5|SHIFTS"])
        ),
    )
    result = lotwise.plan_table(table, policy="continuous", **CALENDAR)
    assert result["setup_cost"].to_list() == [200, 50, 800, None, None]
    assert "no unit" in result["message"][3]
    assert 'setup_hours is "5 SHIFTS"' in result["message"][4]


def test_a_time_cell_of_a_workbook_is_a_piece_time():
    rows = [
        ["demand", "Cycle time", "setup_cost", "holding_cost"],
        [10, datetime.time(0, 1, 30), 1, 1],
    ]
    result = lotwise.plan_table(xlsx({"Items": rows}), policy="continuous", **CALENDAR)
    assert result["production_rate"][0] == pytest.approx(80_000)


@pytest.mark.parametrize(
    ("cells", "drop", "options", "words"),
    [
        ({"Cycle time": "90"}, "production_rate", CALENDAR, "no unit.*piece_time seconds"),
        ({"Std cycle time": "0.1"}, "production_rate", CALENDAR, "no unit"),
        ({"Cycle time (pcs/h)": "90"}, "production_rate", CALENDAR, "not understood"),
        ({"Cycle time (s)": "90"}, "production_rate", {}, "days_per_year and hours_per_day"),
        ({"Machine rate per hour": "90"}, "production_rate", CALENDAR, "Missing"),
        ({"Hourly rate": "90"}, "setup_cost", {}, "Missing: setup_hours"),
        ({"Avg demand": "90"}, "demand", {}, '"avg" is not understood'),
        ({"Demand rate (d)": "90"}, "demand", {}, '"d" is not understood'),
        ({"Usage 12M": "9", "Usage 3M": "2"}, "demand", {}, "both mean demand"),
        ({"Carrying cost": "0.25"}, "holding_cost", {}, "holding_rate.*holding_cost"),
        ({"Cost per 100": "9", "Price unit": "10"}, "", {}, "price_unit is given too"),
        (
            {"Loss": "0.9", "Yield": "0.98"},
            "",
            {"map": {"Yield": "defect_rate"}},
            "first_pass_yield",
        ),
        ({"Machine $/h": "90"}, "", {"map": {"Machine $/h": "setup_cost"}}, "hourly_rate"),
        ({"Sec/pc": "90"}, "", {"map": {"Sec/pc": "production_rate"}}, "piece_time"),
        ({"T": "90"}, "", {"map": {"T": "piece_time"}}, "no unit"),
        ({"NA": "5%"}, "", {"map": {"NA": "rework_rate"}}, "holds shares"),
        ({"U": "9"}, "", {"map": {"U": "demand per fortnight"}}, "cannot have the unit"),
    ],
)
def test_what_could_be_read_two_ways_is_asked_about(cells, drop, options, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        one_row(cells, [drop], **options)


@pytest.mark.parametrize("header", ["Carrying cost ($)", "Carrying cost per unit", "Holding cost"])
def test_a_carrying_cost_that_is_plainly_money_is_not(header):
    assert one_row({header: "0.25"}, ["holding_cost"])["holding_cost"] == 0.25


def test_a_column_of_letters_is_never_offered_as_a_rate(caplog):
    with pytest.raises(lotwise.LotwiseError) as error:
        one_row({"ProductLine": "M", "Output/h": "high"}, ["production_rate"])
    assert "ProductLine" not in str(error.value) + caplog.text
    assert "Output" not in str(error.value) + caplog.text


@pytest.mark.parametrize(
    ("target", "column", "value"),
    [
        ("demand per month", "demand", 36),
        ("demand/week", "demand", 156),
        ("setup hours min", "setup_hours", 0.05),
        ("defect_rate %", "defect_rate", 0.03),
        ("unit_cost per 100", "unit_cost", 0.03),
        ("holding_cost %", "holding_rate", 0.03),
    ],
)
def test_a_map_takes_a_unit(target, column, value):
    assert one_row({"X": "3"}, map={"X": target}, **REWORK)[column] == pytest.approx(value)


@pytest.mark.parametrize("kind", ["json", "file"])
def test_flags_take_units(kind, run, tmp_path):
    words = "--demand 4/day --piece-time 1.8h --setup-hours 30min --hourly-rate 200"
    words += " --unit-cost 5000/100"
    words += " --holding-rate 20% --days-per-year 250 --hours-per-day 14.4 --policy continuous"
    more = ["--chart", tmp_path / "chart.svg"] * (kind == "file")
    (row,) = run("plan", *words.split(), "--format", "json", *more).rows
    inputs = [row[name] for name in ("demand", "production_rate", "setup_cost", "unit_cost")]
    assert inputs == pytest.approx([1000, 2000, 100, 50])
    assert row["lot_size"] == 200  # √(2 × 100 × 1,000 / (10 × ½))


def test_an_item_takes_units_alone_and_in_a_list():
    item = lotwise.Item(
        demand="4/day",
        piece_time="1 h",
        setup_cost=100,
        holding_cost=10,
        policy="continuous",
        **CALENDAR,
    )
    assert lotwise.plan(item).lot_size == lotwise.plan_table([item])["lot_size"][0] == 200
    with pytest.raises(lotwise.LotwiseError, match="unit"):
        lotwise.Item(piece_time=60)


@pytest.mark.parametrize("header", ["production_rate", "Production rate per hour"])
def test_instant_gives_the_plain_order_quantity(header):
    cells = {"demand": "1300", header: "Instant", "setup_cost": "8", "holding_cost": "0.225"}
    row = one_row(cells, ["production_rate"], fractional=True, **CALENDAR)
    assert row["lot_size"] == pytest.approx((2 * 8 * 1300 / 0.225) ** 0.5, rel=1e-9)
    assert row["production_rate"] == "instant"


def test_a_stand_in_gives_way_with_a_word_and_fills_the_gaps(caplog):
    table = tsv(
        "item|demand|production_rate|Cycle time (s)|setup_cost|holding_cost",
        "A|1000|2000|60|100|10", "B|1000||60|100|10", "C|1000|2000|tbd|100|10",
    )  # fmt: skip
    result = lotwise.plan_table(table, policy="continuous", **CALENDAR)
    assert result.select("status", "production_rate").rows() == [
        ("ok", 2000),
        ("ok", 120_000),
        ("ok", 2000),
    ]
    assert "for A it gives 120,000, not 2,000" in caplog.text


def test_a_price_from_the_settings_is_not_divided_by_the_files_price_unit():
    cells = {"Standard cost": "", "Price unit": "100"}
    assert one_row(cells, unit_cost=2)["cost_production"] == 6800
    assert one_row(cells, defaults={"unit_cost": 2})["cost_production"] == 6800


def test_a_sweep_of_a_stand_in_moves_what_it_stands_in_for():
    item = {"demand": 1000, "production_rate": 2000, "holding_cost": 10, "setup_hours": 2}
    swept = lotwise.sweep(item, {"hourly_rate": [50, 200]}, policy="continuous")
    assert swept["lot_size"].to_list() == [200, 400]


def test_a_setup_time_that_looks_like_minutes_is_warned_of(caplog):
    assert one_row({"Setup time": "90", "Hourly rate": "100"}, ["setup_cost"])["setup_cost"] == 9000
    assert '"Setup time" was read in hours' in caplog.text


def test_a_holding_rate_beside_a_holding_cost_gives_way_with_a_word(run):
    words = "plan --demand 1000 --production-rate 2000 --setup-cost 100 --policy continuous"
    ran = run(*words.split(), "--holding-cost", 10, "--unit-cost", 20, "--holding-rate", "20%")
    assert "it gives 4, not 10. holding_cost was used" in " ".join(ran.err.split())
