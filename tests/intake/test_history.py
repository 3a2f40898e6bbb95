import numpy as np
import pytest

import lotwise
from tests.support.tables import tsv

ITEM = {"item": "A", "demand": 1000, "production_rate": 9000, "rework_rate": 9000, "rework_cost": 1}
ITEM |= {"setup_cost": 100, "holding_cost": 10, "policy": "continuous"}


def planned(*rows, **options):
    return lotwise.plan_table(ITEM, history=tsv(*rows), **options).row(0, named=True)


@pytest.mark.parametrize(
    "rows",
    [
        ["Work order|item|produced|defective", "7|A|100|4", "8|A|200|4", "7|A|100|6"],
        ["WO No.|Item|Order Qty|Defect count", "7|A|100|4", "7|A||6", "|A|200|4"],
        ["run|item|quantity|Scrap", "7|A|60|4", "7|A|40|6", "8|A|200|4"],
        [
            "Date|item|Reason|produced|defective",
            "1.2.26|A|burr|100|4",
            "1.2.26|A|size|100|6",
            "1.2.26|A|burr|200|4",
        ],
        ["item|Good|NOK", "A|90|10", "A|196|4"],
        ["item|FPY %", "A|90", "A|98"],
        ["item|produced|defective|Yield", "A|100|10|90", "A|200|4|196"],
    ],
)
def test_the_rows_of_one_run_are_added_up(rows):
    assert planned(*rows)["defect_history"] == "0.1 0.02"


def test_rows_with_no_run_and_no_reason_are_a_run_each():
    assert (
        planned("date|item|produced|defective", "1.2.26|A|100|4", "1.2.26|A|100|6")[
            "defect_history"
        ]
        == "0.04 0.06"
    )


def test_runs_weigh_once_each_or_by_their_units(caplog):
    rows = ("item|produced|defective", "A|10|0", "A|10|0", "A|980|98")
    assert planned(*rows)["cost_rework"] == pytest.approx(1000 * 0.1 / 3)
    assert "3.33% by runs and 9.80% by units" in caplog.text
    caplog.clear()
    weighed = planned(*rows, history_weights="units")
    assert weighed["cost_rework"] == pytest.approx(98)
    assert "by units" not in caplog.text
    same = lotwise.Item(**ITEM, defects=lotwise.History([0] + [0.1] * 49))
    assert weighed["total_cost"] == pytest.approx(lotwise.plan(same).total_cost)
    assert lotwise.plan_table(weighed)["total_cost"][0] == weighed["total_cost"]


def test_the_simulator_draws_runs_by_their_weights():
    drawn = lotwise.History([0.3, 0.1], [1, 3]).quantile(np.arange(1000) / 1000)
    assert (drawn.tolist().count(0.1), drawn.tolist().count(0.3)) == (750, 250)


def test_weights_need_the_units():
    with pytest.raises(lotwise.LotwiseError, match="needs the column produced"):
        planned("item|defect_rate", "A|0.1", history_weights="units")


def test_an_item_with_a_bad_run_stays_refused_in_its_result():
    row = planned("run|item|produced|defective", "1|A|100|4", "2|A|10|6", "2|A|10|7")
    assert "row 3 of the history" in row["message"]
    assert "produced 10 and defective 13" in row["message"]
    assert lotwise.plan_table(row)["status"][0] == "error"


@pytest.mark.parametrize(
    "rows",
    [
        ["Order No.|Item No.|Output Quantity|Scrap Quantity", "1|A|200|0", "1|A|70|30"],
        ["item|Output|Scrapped", "A|270|30"],
        ["Item|Status|Qty To Manufacture|Manufactured Qty|Process Loss Qty",
         "A|Completed|300|270|30", "A|Not Started|900|0|0", "A|Cancelled|50|1|40"],
        ["WorkOrderID|ProductID|OrderQty|StockedQty|ScrappedQty", "1|A|300|270|30"],
        ["Order|Material|Yield|Scrap", "1|A|90|10", "1|A|90|10", "1|A|90|10"],
        ["AUFNR|MATNR|LMNGA|XMNGA|GRUND", "1|A|135|15|burr", "1|A|135|15|size"],
        ["AUFNR|MATNR|GAMNG|LMNGA|XMNGA", "1|A|300|135|15", "1|A|300|135|15"],
        ["run|item|produced|Scrap", "1|A|100|10", "1|A|100|10", "1|A|100|10"],
        ["run|item|produced|Scrap", "1|A|100|5", "1|A|100|15", "1|A|50|5", "1|A|50|5"],
        ["run|item|Reason|Good|Scrap", "1|A|burr|270|10", "1|A|size|270|20"],
        ["Order No.|Operation No.|Item No.|Output Quantity|Scrap Quantity", "1|10|A|0|0",
         "1|10|A|280|20", "1|20|A|270|10", "2|10|A|0|0"],
        ["Order|Material|Yield|Scrap", "1|A|270|30"],
        ["Material|Yield (pcs)|Scrap (pcs)", "A|45|5"],
        ["Order|Material|Good|Scrap Lines/Scrap", "1|A|90|5", "|||5"],
        ["Material|Scrap %", "A|10"],
    ],
)  # fmt: skip
def test_scrap_comes_on_top_of_the_good_units_and_is_not_reworked(rows):
    row = planned(*rows, unit_cost=9)
    assert (row["defect_history"], row["scrap_share"], row["cost_rework"]) == ("0.1", 1, 0)
    assert row["cost_production"] == pytest.approx(9 * 1000 / 0.9)


@pytest.mark.parametrize(
    "rows",
    [
        ["item|LMNGA|XMNGA|RMNGA", "A|360|10|30"],
        ["item|produced|Scrapped|Reworked", "A|400|10|30"],
        ["item|produced|Rejects|Rework", "A|400|10|30"],
        ["item|produced|Defects|Scrap", "A|400|40|10"],
        ["item|produced|Defects|Reworked", "A|400|40|30"],
        ["item|Order qty|Good|Scrap|Rework", "A|400|390|10|30"],
    ],
)
def test_both_counts_give_the_share_that_is_scrapped(rows):
    row = planned(*rows)
    assert (row["defect_history"], row["scrap_share"]) == ("0.1", 0.25)
    assert planned(*rows, scrap_share=0.5)["scrap_share"] == 0.5


def test_a_yield_beside_small_runs_is_a_count_with_a_warning(caplog):
    assert planned("item|Order quantity|Yield", "A|50|45")["defect_history"] == "0.1"
    assert "was read as good units" in caplog.text
    assert planned("item|Order quantity|Yield", "A|500|45")["defect_history"] == "0.55"


def test_defects_that_are_not_called_scrap_are_reworked():
    assert planned("item|produced|Rework", "A|400|40")["cost_rework"] == pytest.approx(100)
    row = planned("item|produced|Scrap", "A|400|40", map={"Scrap": "defective"})
    assert row["cost_rework"] == pytest.approx(100)


def test_the_mean_work_order_is_todays_lot_unless_the_item_has_one():
    rows = ("Work order|item|produced|defective", "1|A|100|0", "2|A|301|0", "3|A|400|0")
    row = planned(*rows)
    # Setups of 100 a run, and half a lot in stock but for the ninth that is used while it is made.
    assert row["current_lot"] == 267
    assert row["current_cost"] == pytest.approx(100 * 1000 / 267 + 10 * 267 / 2 * 8 / 9)
    assert planned(*rows, defaults={"current_lot": 50})["current_lot"] == 50
    in_boxes = lotwise.plan_table(ITEM | {"lot_multiple": 50}, history=tsv(*rows))
    assert in_boxes["current_lot"][0] == 250
    assert "current_lot" not in planned("item|produced|defective", "A|100|0")
    assert "current_lot" not in planned("Work order|item|Inspected|defective", "1|A|20|0")
