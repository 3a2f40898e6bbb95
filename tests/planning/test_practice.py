"""Plans that a plant can carry out: slow movers, long setups and freak runs."""

from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lotwise
from tests.support import oracle
from tests.support.items import PAPER, POLICIES, random_item

pytestmark = pytest.mark.slow

seeds = st.integers(0, 2**32)
CLASSIC = {
    "demand": 1000, "production_rate": 3200, "setup_cost": 400, "shipment_cost": 25,
    "holding_cost": 5,
}  # fmt: skip
LONG_SETUP = {
    "demand": 3000, "production_rate": 4000, "setup_cost": 50, "holding_cost": 4,
    "policy": "continuous", "setup_hours": 584,
}  # fmt: skip
NO_DEFECTS = {name: value for name, value in PAPER.items() if name != "defect_max"}


def planned(item, **options):
    return lotwise.plan(lotwise.Item(**item), **options)


@pytest.mark.parametrize("policy", ["ramp-up", "best"])
def test_deliveries_ramp_up_where_both_firms_pay_the_same_for_stock(policy):
    plan = planned(CLASSIC, policy=policy)
    assert (plan.lot_size, plan.deliveries, round(plan.total_cost, 2)) == (510, 3, 1863.12)
    assert plan.shares == pytest.approx(np.array([1, 3.2, 3.2**2]) / 14.44)


@given(seeds)
def test_with_cheap_stock_at_the_buyer_no_ramp_that_ships_at_once_is_cheaper(seed):
    item = random_item(seed, "ramp-up")
    item["buyer_holding_cost"] = item["holding_cost"] * (seed % 5) / 4
    plan = planned(item, fractional=True)
    assert plan.total_cost == pytest.approx(oracle.cost(item, plan.lot_size, plan.shares))
    least_opening = item | {"buyer_holding_cost": item["holding_cost"]}
    for count in range(2, 6):
        shares = oracle.slsqp_shares(least_opening, count)
        fixed, falling, rising, _ = oracle.curve(item, np.maximum(shares, 0))
        assert (
            plan.total_cost <= fixed + 2 * np.sqrt(falling * rising) * 1.00001 or min(shares) < 1e-5
        )


def test_hundreds_of_deliveries_that_all_ramp_are_as_good_as_the_geometric_series():
    item = CLASSIC | {"production_rate": 1010, "buyer_holding_cost": 5.001, "shipment_cost": 0.01}
    plan, count = planned(item, policy="ramp-up", fractional=True), np.arange(2, 1001)
    growth = 1.01**count
    first, squares = 0.01 / (growth - 1), 0.01 / 2.01 * (growth + 1) / (growth - 1)
    rising = 5 * (first / 1.01 + (1 - 1 / 1.01) / 2) + 0.001 * squares / 2
    least = (2 * np.sqrt(1000 * (400 + 0.01 * count) * rising)).min()
    assert least * 0.999 < plan.total_cost <= least * (1 + 1e-6)


def test_a_cycle_holds_its_setup():
    plan = planned(LONG_SETUP)
    assert (plan.lot_size, plan.limited_by) == (800, "setup_hours")
    assert planned(LONG_SETUP, setup_hours=100).limited_by == ""
    priced = planned(LONG_SETUP | {"setup_cost": None, "hourly_rate": 50 / 584}, current_lot=548)
    assert (priced.lot_size, priced.limited_by) == (800, "setup_hours")
    assert priced.current_cost == pytest.approx(3000 * 50 / 548 + 548 / 2)
    assert "breaks a limit" in priced.message


@pytest.mark.parametrize("limit", ["lot_size", "max_lot"])
def test_a_lot_too_small_for_its_setup_is_refused_with_the_least(limit):
    with pytest.raises(lotwise.LotwiseError, match=f"{limit} is 548.*setup_hours.*800"):
        planned(LONG_SETUP, **{limit: 548})


def slow_mover(seed, policy):
    random = np.random.default_rng(seed)
    item = random_item(seed, policy) | {"max_deliveries": 25}
    scale = 10 ** random.uniform(-3.3, -1.5)
    item |= {name: item[name] * scale for name in ("demand", "rework_rate")}
    item["production_rate"] *= scale * random.choice([1, 30, 1e4])
    item["shipment_cost"] *= random.choice([0, 0.01, 1])
    return item | ({"lot_multiple": 5} if seed % 4 == 0 else {})


@pytest.mark.parametrize("policy", POLICIES[:4])
@given(seeds)
def test_a_slow_mover_gets_the_cheapest_plan_with_no_empty_delivery(policy, seed):
    item = slow_mover(seed, policy)
    plan = planned(item)
    assert (plan.policy != policy) == ("after-rework" in plan.message)
    item["policy"] = plan.policy
    shares = plan.shares or oracle.equal(plan.deliveries)
    assert plan.lot_size * oracle.typical_sizes(item, shares).min() >= 1 - 1e-9
    assert plan.total_cost == pytest.approx(oracle.cost(item, plan.lot_size, shares), rel=1e-9)
    assert plan.total_cost <= oracle.brute_force(item) * (1 + 1e-10)


@pytest.mark.parametrize("policy", [*POLICIES, "best"])
def test_timetables_of_slow_movers_replay_in_order_with_no_empty_delivery_or_shortage(policy):
    items = [slow_mover(seed, policy) | {"item": str(seed)} for seed in range(150)]
    events, plans = lotwise.schedule(items, cycles=3), lotwise.plan_table(items)
    parts = events.partition_by("item")
    for item, plan, own in zip(items, plans.to_dicts(), parts, strict=True):
        assert all(first <= second for first, second in pairwise(own["day"]))
        assert plan["opening_stock"] == 0 or plan["opening_stock"] > 1e-6
        sent = own.filter(event="deliver")
        assert sent.height == 3 * plan["deliveries"]
        assert (sent["quantity"] >= 1).all()
        before = own["buyer_stock"][0] + sent["quantity"].cum_sum() - sent["quantity"]
        first = sent["cycle"] == 1
        assert ((before - sent["day"] * item["demand"] / 365).filter(first) > -1e-5).all()


@pytest.mark.parametrize("fractional", [False, True])
def test_an_instant_run_has_no_early_delivery(fractional):
    plan = planned(CLASSIC, production_rate="instant", fractional=fractional)
    assert (plan.policy, plan.deliveries, plan.opening_stock) == ("after-rework", 1, 0)
    rows = lotwise.compare(CLASSIC, production_rate="instant", fractional=fractional)
    assert rows["policy"].to_list() == list(POLICIES)
    assert "less than one unit" in rows["message"][0]


def test_more_deliveries_than_units_are_refused():
    with pytest.raises(lotwise.LotwiseError, match="at most 3 cannot fill 5 deliveries"):
        planned(CLASSIC, policy="just-in-time", lot_size=3, deliveries=5)


def test_a_long_cycle_says_how_many_years_of_stock_it_is():
    rows = lotwise.plan_table([CLASSIC | {"min_lot": lot} for lot in (1000, 2500, 41_200)])
    assert rows["message"][0] == ""
    assert "2.5 years of stock: give max_cycle_days" in rows["message"][1]
    assert "41 years" in rows["message"][2]
    assert planned(CLASSIC, min_lot=2500).message == rows["message"][1]


def test_todays_lot_is_said_to_be_delivered_in_the_planned_way():
    assert "in the planned way" in planned(CLASSIC, current_lot=300).message
    assert "planned way" not in planned(CLASSIC, current_lot=300, current_policy="jit").message


@pytest.mark.parametrize("freak", [0.8, 1])
def test_one_freak_run_is_pointed_out_and_cover_leaves_it_out(freak):
    usual = np.linspace(0.008, 0.02, 60)
    item = NO_DEFECTS | {"defects": lotwise.History([*usual, freak])}
    plan = planned(item, cover="95%")
    capped = planned(NO_DEFECTS | {"defects": lotwise.History(np.minimum([*usual, 1], usual[57]))})
    assert (plan.lot_size, plan.opening_stock) == pytest.approx(
        (capped.lot_size, capped.opening_stock)
    )
    assert plan.cost_rework == pytest.approx(60 * 3400 * (usual.sum() + freak) / 61)
    with pytest.raises(lotwise.LotwiseError, match=f"rare run.*95%.*{plan.total_cost:,.2f}"):
        planned(item)


def test_a_rare_run_that_only_drives_the_cost_is_pointed_out():
    item = NO_DEFECTS | {"defects": lotwise.History([0.01] * 60 + [0.35])}
    assert f"{planned(item, cover=0.95).total_cost:,.2f}" in planned(item).message
    assert planned(NO_DEFECTS | {"defects": lotwise.History([0.01] * 60 + [0.012])}).message == ""


def test_cover_counts_the_weights_of_runs():
    runs = lotwise.History([0.01, 0.1, 0.2], [90, 5, 5])
    for cover, worst in ((0.9, 0.01), (0.91, 0.1), (0.95, 0.1), (0.951, 0.2)):
        plan = planned(NO_DEFECTS | {"defects": runs}, cover=cover, policy="after-rework")
        assert plan.opening_stock / plan.lot_size == pytest.approx(34 / 600 + 34 / 22 * worst)


@pytest.mark.parametrize("cover", [0.1, 0.6, 0.95])
@pytest.mark.parametrize(
    ("defects", "same"),
    [
        (lotwise.Uniform(0.05, 0.3), stats.uniform(0.05, 0.25)),
        (lotwise.Triangular(0, 0.1, 0.4), stats.triang(0.25, 0, 0.4)),
        (stats.beta(2, 5, scale=0.4), stats.beta(2, 5, scale=0.4)),
    ],
)
def test_a_covered_distribution_is_planned_like_its_capped_runs(defects, same, cover):
    item = NO_DEFECTS | {"scrap_share": 0.3, "scrap_cost": 7}
    rates = np.minimum(same.ppf((np.arange(20_000) + 0.5) / 20_000), same.ppf(cover))
    plan = planned(item | {"defects": defects}, cover=cover, fractional=True)
    capped = planned(item | {"defects": lotwise.History(rates)}, fractional=True)
    for field in ("lot_size", "opening_stock", "cycle_days", "cost_buffer", "cost_vendor_holding"):
        assert getattr(plan, field) == pytest.approx(getattr(capped, field), rel=2e-4)
    started = 3400 / (1 - 0.3 * same.mean())
    assert plan.cost_production == pytest.approx(100 * started)
    assert plan.cost_scrap == pytest.approx(7 * 0.3 * same.mean() * started)


def test_a_column_of_stock_cover_still_passes_through():
    rows = pl.DataFrame([CLASSIC] * 2)
    assert "cover" not in lotwise.plan_table(rows.with_columns(Cover=pl.Series([0.6, 30]))).columns
    assert lotwise.plan_table(rows.with_columns(Cover=pl.lit("95%")))["cover"][0] == 0.95
