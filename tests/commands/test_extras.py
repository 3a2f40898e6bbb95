"""Breaks, backorders and several buyers in each command, and where they have no model."""

import re

import polars as pl
import pytest
from pytest import approx

import lotwise
from tests.support import extras
from tests.support.items import PAPER, POLICIES

pytestmark = pytest.mark.slow

TWO = [{"buyer": "North", "demand": 2400}, {"buyer": "South", "demand": 1000, "shipment_cost": 900}]
BREAKS = {"price_breaks": "3000:95", "freight_breaks": "600:0.05"}


@pytest.mark.parametrize(
    ("more", "options", "status", "words"),
    [
        ({"backorder_cost": 90}, {}, "ok", "plans no backorders"),
        ({"backorder_cost": 90}, {"policy": "continuous", "safety_stock": 5}, "ok", "safety stock"),
        (BREAKS, {"policy": "ramp-up"}, "ok", "equal deliveries"),
        (BREAKS, {"policy": "continuous"}, "ok", "freight_breaks are not used"),
        (BREAKS, {"as_published": True}, "error", "as_published"),
        ({}, {"buyers": TWO, "policy": "ramp-up"}, "ok", "on the same days"),
        ({}, {"buyers": TWO, "as_published": True}, "error", "as_published"),
        ({}, {"buyers": TWO, "fill_rate": 0.9}, "error", "fill_rate with several buyers"),
    ],
)
def test_a_combination_with_no_model_is_named(more, options, status, words):
    row = lotwise.plan_table([PAPER | more], **options).row(0, named=True)
    assert row["status"] == status and words in row["message"], row["message"]


def test_a_buyers_saving_is_against_its_own_deliveries_of_today():
    item = extras.random_extras(4, "after-rework") | {"current_lot": 400}
    item["buyers"] = [
        {"share": 0.7, "current_deliveries": 3},
        {"share": 0.3, "current_deliveries": 1, "shipment_cost": 9},
    ]
    rows, buyers = extras.tables([item])
    plan, each = (lotwise.plan_table(rows, buyers=buyers, by_buyer=k) for k in (False, True))
    assert plan["current_cost"][0] == approx(extras.Costs(item, [400])([3, 1])[0])
    assert each["saving"].sum() == approx(plan["saving"][0])


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("policy", POLICIES)
def test_the_sums_that_explain_prints_add_up(policy, together):
    rows, buyers = extras.tables([extras.random_extras(seed, policy) for seed in range(12)])
    text = " ".join(str(lotwise.explain(rows, buyers=buyers, together=together)).split())
    arithmetic = r"[\d(](?:[-\d,.e×+/() ]|(?:for|to) [a-z ]+)*"
    sums = re.findall(rf"(?:a[145]|z2·Q) = ({arithmetic}) = (-?[\d,.]*\d)", text)
    assert len(sums) >= 10
    for left, right in sums:
        value = eval(re.sub(r"(for|to) [a-z ]+|,", "", left).replace("×", "*"))
        assert value == approx(float(right.replace(",", "")), rel=1e-4, abs=1e-4), left


def test_a_sweep_of_the_price_moves_the_breaks_of_the_ranking_but_not_those_given():
    item = PAPER | BREAKS
    assert lotwise.sweep([item], {"unit_cost": [95, 130]})["planned_unit_cost"].to_list() == [
        95,
        95,
    ]
    ranked = lotwise.sweep([item]).filter(input="unit_cost")
    assert ranked["cost_change_up"][0] == approx(0.1 * 95 * 3400)


def test_safety_stock_is_held_at_the_price_that_is_paid():
    item = {k: v for k, v in PAPER.items() if "holding" not in k} | {"holding_rate": 0.2}
    item |= {"price_breaks": "3000:80", "demand_sd": 300, "transit_days": 9}
    one = [{"buyer": "North"}]
    row = lotwise.plan_table([item], fill_rate=0.999, buyers=one).row(0, named=True)
    assert row["cost_safety_stock"] == approx(16 * row["safety_stock"]) != 0
    each = lotwise.plan_table([item], fill_rate=0.999, buyers=one, by_buyer=True)
    assert each["total_cost"][0] == approx(row["total_cost"])


def test_the_cost_curve_steps_down_at_a_break():
    spec = lotwise.chart(lotwise.Item(**PAPER, price_breaks="3000:95"), "lot-size").to_dict()
    points = pl.DataFrame(
        next(iter(spec["datasets"].values()))
        if "datasets" in spec
        else spec["layer"][0]["data"]["values"]
    )
    costs = points.filter(pl.col("lot").is_between(2999.9, 3000), Deliveries="4")["cost"]
    assert costs[0] - costs[-1] == approx(5 * 3400, rel=1e-4)


@pytest.mark.parametrize("policy", [*POLICIES, "best"])
def test_the_report_of_one_item_shows_them_all(policy):
    item = PAPER | BREAKS | {"backorder_cost": 90, "current_lot": 1500}
    page = lotwise.report([item], buyers=TWO, policy=policy)
    assert "3000:95" in page and "Price breaks" in page
    assert ("South" in page) == (policy != "continuous")
    assert ("of demand waits" in page) == (policy in ("just-in-time", "continuous", "best"))


def test_the_results_of_extras_come_once_and_after_the_inputs():
    names = lotwise.plan_table([PAPER | BREAKS | {"note": "x"}]).columns
    assert names[-2:] == ["planned_unit_cost", "planned_shipping_unit_cost"]
    assert names.index("total_cost") < names.index("demand") < names.index("note")
