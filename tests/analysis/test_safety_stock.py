import numpy as np
import pytest
from scipy import optimize, stats

import lotwise
from lotwise.safety.stock import stock_for
from lotwise.simulation.demand import Demand
from tests.support.items import PAPER

pytestmark = pytest.mark.slow

RANDOM = PAPER | {"demand_sd": 300, "transit_days": 10}
BASE = {"demand": 8000, "holding_cost": 8, "buyer_holding_cost": 20}
FAST = BASE | {"production_rate": 100_000, "setup_cost": 2500}
CHEAP_TRIPS = FAST | {"shipment_cost": 2, "demand_sd": 800, "transit_days": 5, "policy": "jit"}
LUMPY = BASE | {
    "production_rate": 30_000, "setup_cost": 900, "buyer_holding_cost": 9, "shipment_cost": 200,
    "demand_sd": 1500, "transit_days": 2,
}  # fmt: skip
BUSY = BASE | {
    "production_rate": 8400, "setup_cost": 500, "shipment_cost": 100, "demand_sd": 1200,
    "transit_days": 3, "policy": "jit",
}  # fmt: skip


def planned(item, **options):
    return lotwise.plan(lotwise.Item(**item), **options)


def played(item, **options):
    return lotwise.simulate(item, **options).row(0, named=True)


@pytest.mark.parametrize("policy", ["early-first", "ramp-up", "continuous"])
def test_the_safety_stock_is_the_least_that_reaches_the_fill_rate(policy):
    plan = lotwise.plan(lotwise.Item(**RANDOM), policy=policy, fill_rate=0.995)
    assert plan.fill_rate == pytest.approx(0.995, abs=0.001)
    assert plan.cost_safety_stock == 80 * plan.safety_stock
    less = {
        "lot_size": plan.lot_size,
        "deliveries": plan.deliveries,
        "safety_stock": plan.safety_stock - 12,
    }
    assert played(RANDOM, policy=policy, **less)["fill_rate"] < 0.995


def test_neighbouring_plans_are_tried_within_the_limits():
    item = lotwise.Item(**RANDOM)
    kept = lotwise.plan(item, fill_rate=0.99, lot_size=2176, deliveries=3)
    assert (kept.lot_size, kept.deliveries) == (2176, 3)
    assert lotwise.plan(item, fill_rate=0.99).total_cost < kept.total_cost
    limited = lotwise.plan(item, fill_rate=0.99, max_lot=2200, lot_multiple=100)
    assert limited.lot_size in range(100, 2201, 100)


def test_todays_plan_has_its_own_safety_stock():
    item = FAST | {"shipment_cost": 400, "demand_sd": 1500, "transit_days": 10}
    plan = planned(item, fill_rate=0.99, current_lot=2400, current_deliveries=6)
    today = planned(item, fill_rate=0.99, lot_size=2400, deliveries=6)
    assert plan.current_cost == pytest.approx(50_201, rel=0.01)
    assert plan.current_cost == pytest.approx(today.total_cost)
    assert plan.buyer_saving == pytest.approx(today.buyer_cost - plan.buyer_cost)


def test_the_search_reaches_far_fewer_deliveries():
    plan = planned(CHEAP_TRIPS, fill_rate=0.95)
    assert plan.deliveries < 20
    assert plan.total_cost == pytest.approx(22_780, rel=0.004)


def test_the_policies_are_compared_with_their_own_safety_stocks():
    best, rows = (
        planned(LUMPY, policy="best", fill_rate=0.98),
        lotwise.compare(LUMPY, fill_rate=0.98),
    )
    assert (best.policy, best.total_cost) == ("early-first", pytest.approx(19_436, rel=0.006))
    assert rows.filter("best")["total_cost"].item() == best.total_cost
    other = planned(LUMPY, policy="just-in-time", fill_rate=0.98)
    assert rows.select("total_cost", "safety_stock").row(2) == (
        other.total_cost,
        other.safety_stock,
    )
    assert f"{other.total_cost:,.0f}" in lotwise.report(LUMPY, fill_rate=0.98)


def test_a_busy_line_meets_its_target():
    plan = planned(BUSY, fill_rate=0.98)
    fixed = {name: getattr(plan, name) for name in ("lot_size", "deliveries", "safety_stock")}
    assert played(BUSY, cycles=150_000, seed=1, **fixed)["fill_rate"] == pytest.approx(
        0.98, abs=0.005
    )


def test_a_short_play_says_that_it_does_not_show_the_target():
    assert (
        "not shown to be met" in played(BUSY, fill_rate=0.98, lot_size=4600, cycles=3000)["message"]
    )


def test_a_table_on_several_cores_gives_each_item_the_stock_that_it_gets_alone():
    items = [CHEAP_TRIPS | {"demand": 1000 * k, "shipment_cost": 50} for k in range(34)]
    rows = lotwise.plan_table([*items, LUMPY | {"policy": "best"}], fill_rate=0.95)
    assert rows.select("lot_size", "fill_rate").row(0) == (0, None)
    for row, item in ((7, items[7]), (34, LUMPY | {"policy": "best"})):
        alone = planned(item, fill_rate=0.95)
        assert rows.select("total_cost", "fill_rate").row(row) == pytest.approx(
            (alone.total_cost, alone.fill_rate)
        )


def test_the_manuals_figures_beside_the_normal_formula():
    """A call comes part of the way through an order, and orders in transit are gamma."""
    options = {"transit_days": 10, "production_rate": 1e7, "lot_size": 2400, "deliveries": 6}
    plan, sd = planned(CHEAP_TRIPS, fill_rate=0.99, **options), 800 * np.sqrt(10 / 365)
    z = optimize.brentq(lambda z: sd * (stats.norm.pdf(z) - z * stats.norm.sf(z)) - 4, 0, 5)
    random, size = np.random.default_rng(0), 10**6
    late = random.random(size) * random.exponential(80, size) - 8000 * 10 / 365
    late += random.gamma(100 * 10 / 365, 80, size)
    exact = optimize.brentq(lambda stock: np.clip(late - stock, 0, 400).mean() - 4, 0, 2000)
    assert (round(z * sd), round(exact, -1)) == (197, 340)
    assert plan.safety_stock == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize("is_flow", [False, True])
def test_the_stock_found_leaves_just_the_allowed_share_unmet(is_flow):
    random = np.random.default_rng(0)
    deficit, size = random.normal(20, 60, 3000), random.choice([10.0, 50.0], 3000)
    stock = stock_for(0.9, deficit, size, is_flow)
    unmet = size * (deficit > stock) if is_flow else np.clip(deficit - stock, 0, size)
    assert unmet.sum() / size.sum() == pytest.approx(0.1, abs=1e-3 if is_flow else 1e-12)


def test_demand_drawn_in_one_go_reads_the_same_as_without_its_index():
    indexed, plain = (Demand(1, 1, 64, np.random.default_rng(0)) for _ in range(2))
    length = indexed.draw_all(50_000)
    plain._extend(50_000 / plain.order_rate)
    points = np.random.default_rng(1).uniform(0, 0.8 * length, (3000, 2))
    assert (indexed.time_of(points) == plain.time_of(points)).all()
    assert (indexed.level_at(points) == plain.level_at(points)).all()
