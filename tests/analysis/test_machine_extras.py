"""A shared machine whose items have breaks, backorders and several buyers."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

import lotwise
from tests.support import extras

pytestmark = pytest.mark.slow

POLICIES = ("early-first", "after-rework", "just-in-time", "continuous")
LIMITS = ("min_lot", "max_lot", "lot_multiple", "max_cycle_days", "max_shipment", "setup_hours")


def plant(seed):
    """Three quick items with a fixed defect rate, so that every run is the same."""
    items = [extras.random_extras(3 * seed + k, POLICIES[(seed + k) % 4]) for k in range(3)]
    for item in items:
        for each, name in product((item, *item["buyers"]), (*LIMITS, "defect_mode")):
            each.pop(name, None)
        rate = 20 * item["demand"]
        item |= {"defect_min": item["defect_max"], "production_rate": rate, "rework_rate": rate}
    return items


def least_costs(item, years):
    good = extras.Costs(item, [1]).good
    costs = extras.Costs(item, years * item["demand"] / good)
    first = {"continuous": 0, "early-first": 2}.get(item["policy"], 1)
    each = range(first, item["max_deliveries"] + 1) if first else [0]
    return np.min([costs(counts) for counts in product(each, repeat=len(item["buyers"]))], axis=0)


@pytest.mark.parametrize("seed", range(12))
def test_no_common_cycle_is_cheaper(seed):
    items = plant(seed)
    rows, buyers = extras.tables(items)
    asked = {"buyers": buyers, "fractional": True}
    result = lotwise.machine(rows, method="common-cycle", **asked)
    years = np.append(np.geomspace(0.02, 5, 5000), result["cycle_days"][0] / 365 * (1 + 1e-11))
    costs = sum(least_costs(item, years) for item in items)
    changeable = result["cost_setup"].sum() * 2
    assert result["machine_cost"][0] == approx(costs[-1], rel=1e-9)
    assert result["machine_cost"][0] <= costs.min() + 2e-3 * changeable
    best = lotwise.machine(rows, **asked).row(0, named=True)
    assert best["machine_bound"] <= best["machine_cost"] <= costs[-1] + 2e-3 * changeable


@pytest.mark.parametrize(
    ("more", "lot"),
    [
        ({}, 750),
        ({"lot_multiple": 100}, 800),  # A mean of 750 would have runs of 700.
        ({"defect_max": 0.2, "scrap_share": 1}, 834),  # The best run needs 0.9 of the mean.
    ],
)
def test_every_run_earns_the_price_that_is_counted(more, lot):
    item = {
        "demand": 3000, "production_rate": 90_000, "setup_cost": 20, "holding_cost": 2,
        "unit_cost": 10, "price_breaks": "750:9", "policy": "continuous",
    }  # fmt: skip
    row = lotwise.machine([item | more]).row(0, named=True)
    assert (row["lot_size"], row["planned_unit_cost"]) == (lot, 9)
    assert "price_breaks" in row["limited_by"]
