"""Breaks, backorders, failed rework and several buyers, against answers from elsewhere."""

import numpy as np
import polars as pl
import pytest
from pytest import approx

import lotwise
from tests.support import extras, oracle
from tests.support.items import CASES, POLICIES, random_item, random_limits

pytestmark = pytest.mark.slow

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


@pytest.mark.parametrize("seed", range(12))
def test_ramp_up_with_price_breaks_is_the_best_of_all_lots_at_their_own_prices(seed):
    kind = ("all-units", "incremental")[seed % 2]
    item = random_item(seed, "ramp-up") | {"max_deliveries": 8, "price_break_kind": kind}
    item |= {"price_breaks": {150: 29.8, 420: 29.1}, "holding_rate": item.pop("holding_cost") / 30}
    plan = lotwise.plan_table(extras.tables([item | {"buyers": []}])[0]).row(0, named=True)
    lots = np.unique(np.r_[10:3000:10, plan["lot_size"] + np.arange(-3, 4)])
    priced = [
        item | {"unit_cost": price, "price_breaks": None, "min_lot": lot, "max_lot": lot}
        for lot, price in zip(lots.tolist(), extras.mean_price(item, lots).tolist(), strict=True)
    ]
    assert plan["total_cost"] == approx(lotwise.plan_table(priced)["total_cost"].min(), rel=1e-10)
    own = priced[lots.tolist().index(plan["lot_size"])]
    own |= {"holding_cost": own["holding_rate"] * own["unit_cost"]}
    shares = np.array(plan["shares"].split(), float)
    assert plan["total_cost"] == approx(oracle.cost(own, plan["lot_size"], shares), rel=1e-9)


@pytest.mark.parametrize("policy", [*POLICIES, "best"])
def test_one_listed_buyer_gives_the_result_of_none(policy):
    items = [
        random_item(seed, "early-first") | random_limits(seed)
        | {"item": str(seed), "policy": policy, "current_lot": 300, "transit_days": 2}
        for seed in range(30)
    ]  # fmt: skip
    plain = lotwise.plan_table(items)
    own = ("demand", "buyer_holding_cost", "shipment_cost", "max_shipment", "transit_days")
    buyers = [{"item": k["item"], "buyer": "B"} | {n: k.pop(n, None) for n in own} for k in items]
    assert lotwise.plan_table(items, buyers=buyers).select(plain.columns).equals(plain)


@pytest.mark.parametrize("policy", POLICIES)
def test_halves_served_together_change_nothing_but_the_delivery_costs(policy):
    items = [
        random_item(seed, policy) | {"item": str(seed), "backorder_cost": 30} for seed in range(30)
    ]
    halves = [
        {"item": item["item"], "buyer": name, "demand": item["demand"] / 2}
        for item in items
        for name in "AB"
    ]
    split = lotwise.plan_table(items, buyers=halves, together=True, fractional=True)
    twice = [item | {"shipment_cost": 2 * item["shipment_cost"]} for item in items]
    whole = lotwise.plan_table(twice, fractional=True)
    for name in ("lot_size", "deliveries", "opening_stock", *whole.select("^cost_.*$").columns):
        assert split[name].to_list() == approx(whole[name].to_list(), rel=1e-6), name


@pytest.mark.parametrize("policy", ["early-first", "after-rework", "just-in-time"])
@pytest.mark.parametrize("seed", range(3))
def test_with_thirty_buyers_no_change_of_the_lot_and_one_buyer_gains(policy, seed):
    random = np.random.default_rng(seed)
    item = random_item(seed, policy) | {"setup_cost": 9000.0}
    item |= {name: 30 * item[name] for name in ("demand", "production_rate", "rework_rate")}
    item["buyers"] = [
        {"share": share, "shipment_cost": 10 ** random.uniform(0.5, 2), "buyer_holding_cost": 40}
        for share in random.dirichlet(np.full(30, 4)).tolist()
    ]
    rows, buyers = extras.tables([item])
    plan = lotwise.plan_table(rows, buyers=buyers).row(0, named=True)
    counts = lotwise.plan_table(rows, buyers=buyers, by_buyer=True)["deliveries"].to_numpy()
    costs = extras.Costs(item, np.round(plan["lot_size"] * np.r_[1, 0.9:1.1:0.01]))
    assert costs(counts.tolist())[0] == approx(plan["total_cost"], rel=1e-9)
    steps = np.r_[np.eye(30, dtype=int), -np.eye(30, dtype=int)]
    others = [each for each in counts + steps if each.min() > (policy == "early-first")]
    assert min(costs(each.tolist()).min() for each in others) >= plan["total_cost"] * (1 - 1e-12)
    assert plan["lower_bound"] == approx(plan["total_cost"], rel=1e-4)
