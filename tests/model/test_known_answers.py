import polars as pl
import pytest

import lotwise
from tests.support.items import CASES, PAPER

ITEM = lotwise.Item(**PAPER)


@pytest.mark.parametrize(
    ("options", "lot", "deliveries", "cost", "opening"),
    [
        ({"as_published": True}, 2265, 3, 470_159.02, None),
        ({"as_published": True, "deliveries": 4}, 2562, 4, 470_200.35, None),
        ({"as_published": True, "policy": "after-rework"}, 1673, 2, 487_617.30, None),
        ({"lot_size": 2265, "deliveries": 3}, 2265, 3, 474_281.01, 95.40),
        ({}, 2176, 3, 474_198.93, 91.65),
        ({"policy": "after-rework"}, 1350, 2, 515_499.66, 702.41),
        ({"policy": "just-in-time"}, 2673, 4, 466_096.05, 54.10),
        ({"policy": "ramp-up"}, 2674, 4, 466_052.25, 49.74),
        ({"policy": "best"}, 2674, 4, 466_052.25, 49.74),
        ({"policy": "continuous"}, 2621, 0, 422_824.25, 0),
    ],
)
def test_the_papers_example(options, lot, deliveries, cost, opening):
    plan = lotwise.plan(ITEM, **options)
    assert (plan.lot_size, plan.deliveries, round(plan.total_cost, 2)) == (lot, deliveries, cost)
    assert opening in (None, round(plan.opening_stock, 2))


def test_the_papers_plan_mended_but_without_the_buffer():
    plan = lotwise.plan(ITEM, lot_size=2265, deliveries=3)
    assert round(plan.total_cost - plan.cost_buffer, 2) == 470_338.55


def test_ramp_up_reports_its_shares():
    shares = lotwise.plan(ITEM, policy="ramp-up").shares
    assert shares == pytest.approx([0.22976, 0.25675, 0.25675, 0.25675], abs=1e-5)


@pytest.mark.parametrize("name", ["basic", "limits", "policies-and-scrap", "practice"])
def test_the_worked_cases(name):
    result, expected = lotwise.plan_table(CASES / f"{name}.csv"), pl.read_csv(CASES / f"{name}.csv")
    for field in ("lot_size", "deliveries", "total_cost"):
        assert result[field].to_list() == pytest.approx(
            expected[f"expected_{field}"].to_list(), abs=1e-3
        )


@pytest.mark.parametrize(
    ("policy", "cost", "count"), [("just-in-time", 1903.287, 5), ("ramp-up", 1792.759, 4)]
)
def test_the_classic_vendor_and_buyer(policy, cost, count):
    item = lotwise.Item(
        demand=1000, production_rate=3200, setup_cost=400, shipment_cost=25,
        holding_cost=4, buyer_holding_cost=5,
    )  # fmt: skip
    plan = lotwise.plan(item, policy=policy, fractional=True)
    assert (round(plan.total_cost, 3), plan.deliveries) == (cost, count)
