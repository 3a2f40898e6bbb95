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
