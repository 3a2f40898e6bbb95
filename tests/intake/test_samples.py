import polars as pl
import pytest

import lotwise
from tests.support.items import SAMPLES

EXPECTED = pl.read_csv(SAMPLES / "clean.expected.csv", schema_overrides={"item": pl.String})
CALENDAR = {"hours_per_day": 16, "days_per_year": 250}


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "german-excel.csv",
        "erp-list.txt",
        "unicode-text.xls",
        "planner-workbook.xlsx",
        "other-units.csv",
    ],
)
def test_each_sample_gives_the_clean_plan(name):
    result = lotwise.plan_table(SAMPLES / name, **CALENDAR if "units" in name else {})
    assert (
        result.select("item", "lot_size", "deliveries", pl.col("total_cost").round(3)).rows()
        == EXPECTED.rows()
    )


def test_hours_need_the_plants_calendar():
    with pytest.raises(lotwise.LotwiseError, match=r"pcs/h.*hours_per_day and days_per_year"):
        lotwise.plan_table(SAMPLES / "other-units.csv")


def test_each_bad_row_is_refused_for_its_own_reason():
    first, *bad, last = lotwise.plan_table(SAMPLES / "bad-rows.csv").to_dicts()
    assert round(first["total_cost"], 2) == round(last["total_cost"], 2) == 485_479.76
    reasons = [
        "demand is missing", 'setup_cost is "tbd"', 'unit_cost is "#N/A"', "holding_cost is -2.5",
        "production_rate 37,000", "rework_rate 2,000", "write 8% or 0.08", "defect_min is 0.1",
    ]  # fmt: skip
    for row, reason in zip(bad, reasons, strict=True):
        assert (row["status"], row["total_cost"]) == ("error", None)
        assert reason in row["message"]
        assert row["item"] in row["message"]


def test_past_runs_replace_the_range(caplog):
    result = lotwise.plan_table(SAMPLES / "clean.csv", history=SAMPLES / "runs.csv")
    plans = result.select("lot_size", "deliveries", pl.col("total_cost").round(2)).rows()
    assert plans[:2] == [(7859, 4, 483_803.67), (1972, 4, 685_630.93)]
    assert result["lot_size"][2:].equals(EXPECTED["expected_lot_size"][2:])
    assert "few runs for 000417 (12 runs)" in caplog.text


def test_history_names_strangers_and_refuses_the_item_of_a_bad_run(caplog):
    runs = b"item;produced;defective;defect rate\n418;10;1;\n000417;10;11;\n10-2231;;;5 %\n"
    result = lotwise.plan_table(SAMPLES / "clean.csv", history=runs)
    assert "1 row matches no item: 418" in caplog.text
    assert "row 3 of the history" in result["message"][0]
    fixed = lotwise.plan_table(SAMPLES / "clean.csv", defect_rate=0.05)
    assert result["total_cost"][2] == pytest.approx(fixed["total_cost"][2])


def test_a_run_that_has_slipped_is_not_used():
    runs = b"item,produced,defective\n000417,8000,1,200\n10-2231,100,5\n"
    result = lotwise.plan_table(SAMPLES / "clean.csv", history=runs)
    assert "more cells than the header" in result["message"][0]
    assert result["status"].to_list() == ["error", "ok", "ok", "ok", "ok"]
