"""Breaks, backorders, failed rework and several buyers, against answers from elsewhere."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import lotwise
from tests.support import extras
from tests.support.items import CASES, POLICIES

SEEDS = 40
EQUAL = [policy for policy in POLICIES if policy != "ramp-up"]
SMALL = {"demand": 1300, "production_rate": "instant", "setup_cost": 8}
SCALE = SMALL | {"unit_cost": 0.75, "holding_rate": 0.3, "price_breaks": "400:0.72 800:0.68"}


def expected(frame, name):
    return frame[f"expected_{name}"].cast(float).to_list()


def test_the_worked_cases():
    plans = lotwise.plan_table(CASES / "extras.csv")
    for name in ("lot_size", "deliveries", "total_cost"):
        assert plans[name].to_list() == approx(expected(plans, name), rel=1e-7)


def test_the_worked_cases_with_several_buyers():
    items, buyers = CASES / "several-buyers.csv", CASES / "several-buyers.buyers.csv"
    plans = lotwise.plan_table(items, buyers=buyers)
    for name in ("lot_size", "total_cost"):
        assert plans[name].to_list() == approx(expected(plans, name), rel=1e-7)
    each = lotwise.plan_table(items, buyers=buyers, by_buyer=True)
    assert each["deliveries"].to_list() == expected(pl.read_csv(buyers), "deliveries")
    sums = each.group_by("item", maintain_order=True).agg(pl.selectors.numeric().sum())
    for name in ("deliveries", "total_cost", "buyer_cost", "vendor_cost", "demand"):
        assert sums[name].to_list() == approx(plans[name].to_list())


@pytest.mark.parametrize(
    ("inputs", "lot", "cost", "places"),
    [
        (SMALL | {"holding_cost": 0.225, "backorder_cost": 5}, 310.8126, 66.9214, 4),
        (
            {
                "demand": 500,
                "production_rate": 600,
                "setup_cost": 600,
                "holding_cost": 9.6,
                "backorder_cost": 100,
            },
            641.0928,
            935.9019,
            4,
        ),
        (SCALE, 800, 978.60, 2),
        (SCALE | {"price_break_kind": "incremental"}, 304.05, 1043.41, 2),
        (
            SMALL
            | {
                "demand": 2400,
                "setup_cost": 150,
                "holding_rate": 0.25,
                "unit_cost": 100,
                "price_breaks": "300:90 600:80",
                "price_break_kind": "incremental",
            },
            1481.89,
            222_762.81,
            2,
        ),
    ],
)
def test_printed_answers(inputs, lot, cost, places):
    plan = lotwise.plan(lotwise.Item(**inputs), policy="continuous", fractional=True)
    assert (round(plan.lot_size, places), round(plan.total_cost, places)) == (lot, cost)


def test_abdul_jalbar():
    names = ("buyer", "demand", "shipment_cost", "buyer_holding_cost")
    rows = [("A", 5, 36, 79), ("B", 5, 25, 84), ("C", 34, 62, 55)]
    plan = lotwise.plan(
        lotwise.Item(production_rate=2853, setup_cost=48, holding_cost=46),
        buyers=[dict(zip(names, row, strict=True)) for row in rows],
        policy="just-in-time", together=True, fractional=True,
    )  # fmt: skip
    assert (round(plan.cycle_days / 365, 4), round(plan.total_cost, 3)) == (0.3548, 963.818)


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("policy", EQUAL)
def test_brute_force_finds_nothing_cheaper(policy, together):
    items = [extras.random_extras(seed, policy) for seed in range(SEEDS)]
    rows, buyers = extras.tables(items)
    each = lotwise.plan_table(rows, buyers=buyers, together=together, by_buyer=True)
    compared = 0
    for item, plan in zip(items, each.partition_by("item"), strict=True):
        if plan["policy"][0] != policy:  # The early delivery would be empty.
            continue
        least = extras.brute_force(item, together)
        if plan["status"][0] == "error":
            assert least == np.inf, plan["message"][0]
            continue
        costs = extras.Costs(item, plan["lot_size"][:1], together)
        assert plan["total_cost"].sum() == approx(
            costs(plan["deliveries"].to_list())[0], rel=1e-9
        ), plan["item"][0]
        assert plan["total_cost"].sum() <= least * (1 + 1e-10), plan["item"][0]
        compared += 1
    assert compared > SEEDS / 2
