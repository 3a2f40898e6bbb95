"""Machines that fail: in the plan, in the simulation, and under a fill rate."""

import pytest

import lotwise
from tests.support.structures import plan
from tests.support.tables import CALENDAR

ITEM = CALENDAR | {
    "demand": 10000, "production_rate": 40000, "rework_rate": 20000, "defect_rate": 0.1,
    "setup_cost": 400, "holding_cost": 2, "shipment_cost": 30, "policy": "just-in-time",
}  # fmt: skip
FAILING = ITEM | {"mtbf_hours": 40, "mttr_hours": 10, "breakdown_cost": 120}
REPAIRS = (500 + 100) / 40 * 120  # 500 hours of running and 100 of rework.


def first(command, item, **options):
    return command([item], **options).row(0, named=True)


def test_a_plan_takes_the_available_share_of_its_rates_and_pays_for_repairs():
    slower = first(lotwise.plan_table, ITEM | {"production_rate": 32000, "rework_rate": 16000})
    for item in (FAILING, ITEM | {"availability": 0.8, "mtbf_hours": 40, "breakdown_cost": 120}):
        row = first(lotwise.plan_table, item)
        assert row["lot_size"] == slower["lot_size"]
        assert row["cost_breakdown"] == pytest.approx(REPAIRS)
        assert row["vendor_cost"] == pytest.approx(slower["vendor_cost"] + REPAIRS)


def test_every_operation_pays_for_the_repairs_of_its_machine():
    routings = ["item|operation|machine|piece_time (s)", "A|10|Saw|360", "A|20|Mill|180"]
    machines = ["machine|mtbf_hours|mttr_hours|breakdown_cost", "Saw|50|1|100", "Mill|10|1|7"]
    defaults = {"setup_cost": 50, "holding_cost": 2, "policy": "continuous"}
    row = plan(["item|demand", "A|1000"], None, routings, machines, defaults)["A"]
    assert row["cost_breakdown"] == pytest.approx(100 / 50 * 100 + 50 / 10 * 7)


@pytest.mark.parametrize("policy", ["just-in-time", "early-first", "continuous"])
def test_the_simulation_agrees_on_the_time_and_the_cost_of_repairs(policy):
    row = first(lotwise.simulate, FAILING, policy=policy, cycles=40_000)
    assert row["repair_share"] == pytest.approx(0.2, rel=0.01)
    assert row["cost_breakdown"] == pytest.approx(REPAIRS, rel=0.01)
    assert row["fill_rate"] < 0.9999 < first(lotwise.simulate, ITEM, policy=policy)["fill_rate"]


def test_repairs_delay_a_delivery_as_often_as_their_distribution_says():
    from scipy.stats import gamma, poisson

    item = FAILING | {"defect_rate": 0, "policy": "after-rework"}
    row = first(lotwise.simulate, item, lot_size=2000, deliveries=1, cycles=40_000)
    # The run takes 100 hours and so fails 2.5 times. The plan allows 25 hours for that.
    late = sum(poisson.pmf(k, 2.5) * gamma.sf(25, k, scale=10) for k in range(1, 40))
    assert row["late_deliveries"] == pytest.approx(late, abs=0.01)


def test_a_fill_rate_sizes_stock_for_breakdowns_though_demand_is_steady():
    row = first(lotwise.plan_table, FAILING, fill_rate=0.999)
    held = {name: row[name] for name in ("lot_size", "deliveries")}
    with_it, with_half = (
        first(lotwise.simulate, FAILING, **held, safety_stock=share * row["safety_stock"], seed=5)
        for share in (1, 0.5)
    )
    assert with_half["fill_rate"] < 0.998 < with_it["fill_rate"] < 0.9995


def test_an_availability_alone_is_played_as_a_slower_machine():
    row = first(lotwise.simulate, ITEM | {"availability": 0.8})
    assert (row["fill_rate"], "mtbf_hours" in row["message"]) == (1, True)
