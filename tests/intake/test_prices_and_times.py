"""Prices and times that are for several pieces, or in a unit that only their ERP names."""

import pytest

import lotwise
from tests.support.tables import CALENDAR, tsv

ITEM = {"item": "A", "demand": 900, "setup_cost": 50, "holding_cost": 2, "policy": "continuous"}


def joined(*rows, **options):
    return lotwise.plan_table([ITEM], join=tsv(*rows), **CALENDAR | options).row(0, named=True)


@pytest.mark.parametrize(
    "rows",
    [
        ["item|Batch Size|Work Center|Run Time (min)", "A|200|M|100"],
        ["item|Operation No.|Run Time|Run Time Unit of Meas. Code|Lot Size|Unit Cost per",
         "A|10|30|MINUTES|60|99"],
        ["Item|Quantity|Workstation (Operations)|Operation Time (Operations)", "A|10|M|5"],
        ["Item|BOM Qty|Batch Size|Workstation|Operation Time", "A|10|1|M|5"],
        ["item|Batch size|Time per batch (h)", "A|240|2"],
        ["item|Minutes per batch|Batch size", "A|100|200"],
        ["item|Duration (min)|Per quantity", "A|100|200"],
        ["item|BOM Quantity|Cycle time (s)", "A|200|30"],
        ["Product|Operations/Work Center|Operations/Manual Duration", "A|M|00:30"],
        ["item|Run Rate (Min/Unit)", "A|0.5"],
        ["item|Operation Sequence|Run Rate", "A|10|0.5"],
        ["item|Setup Time (Min)|Run Rate", "A|0|0.5"],
        ["item|Setup Time (Min)|Run Rate", "A|0|240000"],
        ["item|Workstation|Operation Time", "A|M|30 s"],
    ],
)  # fmt: skip
def test_half_a_minute_for_a_piece_however_it_is_written(rows):
    row = joined(*rows)
    assert row["production_rate"] == pytest.approx(2000 * 120)
    assert row["cost_production"] == 0


def test_an_item_masters_batch_size_does_not_divide_its_time():
    item = ITEM | {"Batch size": 200, "Run time (s)": 30}
    assert lotwise.plan_table([item], **CALENDAR)["production_rate"][0] == 2000 * 120


@pytest.mark.parametrize(
    "rows",
    [
        ["item|Time before prod.", "A|30"],
        ["item|Time before prod.", "A|30:00"],
        ["item|Setup Time|Cleanup Time", "A|30:00|0"],
        ["item|Operation Sequence|Setup Time", "A|10|30"],
        ["item|Setup (min)", "A|30:00"],
        ["item|Setup (h)", "A|0:30"],
        ["item|Time before prod. (h)", "A|0.5"],
    ],
)
def test_half_an_hour_of_setup_however_it_is_written(rows):
    assert joined(*rows, production_rate="instant")["setup_hours"] == 0.5


@pytest.mark.parametrize(
    "rows",
    [
        ["MATNR|KBETR|KPEIN", "A|700|100"],
        ["Material|Scale quantity|Amount|Pricing unit", "A|1|7000|1000", "A|900000|69|10"],
        ["item|Unit Cost|Unit Cost per", "A|7|99"],
    ],
)
def test_a_price_is_for_its_price_unit(rows):
    assert joined(*rows, production_rate="instant")["cost_production"] == pytest.approx(6300)


def test_machines_that_differ_only_in_spelling_are_one(caplog):
    caplog.set_level("INFO")
    item = ITEM | {"production_rate": 3000, "setup_cost": None, "setup_hours": 0}
    items = [item | {"item": name, "machine": name} for name in ("Press 1", "PRESS 1", "press1")]
    rates = tsv("Work center|Hourly rate", "press 1|100")
    result = lotwise.plan_table(items, join=rates)
    assert result.select("machine", "status").unique().rows() == [("Press 1", "ok")]
    assert result["machine_load"].to_list() == pytest.approx([0.9] * 3)
    assert '"PRESS 1" as "Press 1"' in caplog.text
