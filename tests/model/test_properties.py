import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from tests.support import oracle
from tests.support.items import POLICIES, random_item, random_limits, with_failures

pytestmark = pytest.mark.slow

seeds = st.integers(0, 2**32)
every_policy = pytest.mark.parametrize("policy", POLICIES)


def planned(item, **options):
    return lotwise.plan(lotwise.Item(**item), **options)


@every_policy
@given(seeds)
def test_no_allowed_pair_beats_the_answer(policy, seed):
    item = with_failures(random_item(seed, policy), seed)
    item |= {"max_deliveries": 20} | random_limits(seed)
    least = oracle.brute_force(item)
    if math.isinf(least):
        with pytest.raises(lotwise.LotwiseError, match=r"max_lot|max_cycle_days|max_shipment"):
            planned(item)
        return
    plan = planned(item)
    fixed, falling, rising, largest = oracle.curve(
        item, plan.shares or oracle.equal(plan.deliveries)
    )
    assert plan.lot_size in oracle.allowed_lots(item)
    assert plan.deliveries <= item["max_deliveries"]
    assert plan.lot_size * largest <= item.get("max_shipment", math.inf) * (1 + 1e-9)
    true_cost = fixed + falling / plan.lot_size + rising * plan.lot_size
    assert plan.total_cost == pytest.approx(true_cost, rel=1e-10)
    assert plan.total_cost <= least * (1 + 1e-10)


@pytest.mark.parametrize("policy", POLICIES[:4])
@given(seeds)
def test_a_limit_is_named_if_lifting_it_saves_money(policy, seed):
    base, limits = random_item(seed, policy), random_limits(seed)
    try:
        plan = planned(base | limits)
    except lotwise.LotwiseError:
        return
    for name in limits:
        eased = planned(base | limits | {name: None})
        if eased.total_cost < plan.total_cost - 1e-6:
            assert name in plan.limited_by
    assert bool(plan.limited_by) == (planned(base).total_cost < plan.total_cost - 1e-7)


@given(seeds, st.booleans())
def test_a_general_solver_finds_no_better_shares(seed, capped):
    item = random_item(seed, "ramp-up")
    item["buyer_holding_cost"] = item["holding_cost"] * (1.02 + seed % 7 / 3 if seed % 3 else 1)
    free = planned(item)
    if capped:
        item |= {"max_shipment": free.lot_size * max(free.shares) * (0.7 + seed % 30 / 100)}
    plan = planned(item)
    assert plan.total_cost <= planned(item, policy="just-in-time").total_cost
    random = np.random.default_rng(seed)
    for count in range(max(plan.deliveries - 1, 2), min(plan.deliveries + 2, 16)):
        for lot in (
            plan.lot_size,
            plan.lot_size + 1,
            round(plan.lot_size * random.uniform(0.9, 1.1)),
        ):
            most = (
                item.get("max_shipment", math.inf)
                / lot
                / (1 - item["scrap_share"] * item["defect_min"])
            )
            if most * count > 1:
                shares = oracle.slsqp_shares(
                    item, count, min(most, 1), np.sort(random.dirichlet([3] * count))
                )
                if shares.max() <= most * (1 + 1e-9) and lot * shares.min() > 2:
                    assert plan.total_cost <= oracle.cost(item, lot, shares) * (1 + 1e-9)


@every_policy
@given(seeds)
def test_the_parts_add_up(policy, seed):
    plan = planned(random_item(seed, policy), transit_days=seed % 3, safety_stock=seed % 5)
    parts = [value for name, value in vars(plan).items() if name.startswith("cost_")]
    assert min(parts) >= 0
    assert sum(parts) == pytest.approx(plan.total_cost)
    assert plan.buyer_cost == pytest.approx(
        plan.cost_buyer_holding + plan.cost_buffer + plan.cost_safety_stock
    )
    assert plan.vendor_cost + plan.buyer_cost == pytest.approx(plan.total_cost)


def stock_curves(events, days):
    """Days and both stocks, just before and just after each event, to the end of the cycle."""
    points = []
    for row in events.iter_rows(named=True):
        moved = row["quantity"] * (row["event"] == "deliver")
        points.append((row["day"], row["vendor_stock"] + moved, row["buyer_stock"] - moved))
        points.append((row["day"], row["vendor_stock"], row["buyer_stock"]))
    return np.array([*points, (days, 0, events["buyer_stock"][0])]).T


@every_policy
@given(seeds)
def test_the_timetables_stock_curves_give_the_formulas_cost(policy, seed):
    item = random_item(seed, policy) | {"defect_mode": None}
    x = item["defect_min"] = item["defect_max"]
    plan = planned(item, fractional=True)
    events = lotwise.schedule(item, fractional=True)
    days, vendor, buyer = stock_curves(events, plan.cycle_days)
    defective = plan.lot_size * x * events.filter(event="end run")["day"][0] / 2
    at_vendor = (np.trapezoid(vendor, days) + defective) / plan.cycle_days
    assert item["holding_cost"] * at_vendor == pytest.approx(plan.cost_vendor_holding)
    at_buyer = np.trapezoid(buyer, days) / plan.cycle_days
    assert item["buyer_holding_cost"] * at_buyer == pytest.approx(plan.cost_buyer_holding, abs=1e-6)


@every_policy
@given(seeds, st.sampled_from([0, 0.3, 0.77, 1]))
def test_no_stock_goes_negative_and_deliveries_are_whole(policy, seed, place):
    item = random_item(seed, policy) | {"max_shipment": 90 if seed % 2 else None}
    x = min(
        item["defect_min"] + place * (item["defect_max"] - item["defect_min"]), item["defect_max"]
    )
    events = lotwise.schedule(item, at_defect_rate=x)
    assert stock_curves(events, 0)[1:].min() >= -1e-6
    sizes = events.filter(event="deliver")["quantity"]
    if policy != "continuous":
        good = events["quantity"][0] * (1 - item["scrap_share"] * x)
        assert (sizes == sizes.round()).all()
        assert abs(sizes.sum() - good) < 1
        assert sizes.max() <= (item["max_shipment"] or math.inf)


@given(seeds)
def test_with_no_defects_continuous_is_the_textbook_production_quantity(seed):
    item = random_item(seed, "continuous") | {"defect_min": 0, "defect_max": 0, "defect_mode": None}
    idle = 1 - item["demand"] / item["production_rate"]
    textbook = math.sqrt(2 * item["setup_cost"] * item["demand"] / (item["holding_cost"] * idle))
    assert planned(item, fractional=True).lot_size == pytest.approx(textbook)


@every_policy
@given(seeds, st.sampled_from([1e-3, 7.3, 1e4]), st.sampled_from([1 / 365, 1 / 12, 10]))
def test_units_of_money_and_time_change_no_decision(policy, seed, money, time):
    item = random_item(seed, policy) | {"lot_multiple": 1 + seed % 9, "max_shipment": 200}
    per_time = ("demand", "production_rate", "rework_rate", "holding_cost")
    other = item | {
        name: value
        * (money if name.endswith("cost") else 1)
        * (time if name.endswith(per_time) else 1)
        for name, value in item.items()
        if name.endswith(("cost", *per_time))
    }
    before, after = planned(item), planned(other)
    assert (after.lot_size, after.deliveries) == (before.lot_size, before.deliveries)
    assert after.total_cost == pytest.approx(before.total_cost * money * time)


def test_a_table_gives_each_item_the_plan_it_gets_alone():
    items = [random_item(k, (*POLICIES, "best")[k % 6]) | random_limits(k) for k in range(150)]
    for item, row in zip(items, lotwise.plan_table(items).iter_rows(named=True), strict=True):
        if row["status"] == "ok":
            plan = planned(item)
            assert (row["lot_size"], row["limited_by"]) == (plan.lot_size, plan.limited_by)
            assert row["total_cost"] == pytest.approx(plan.total_cost)
        else:
            with pytest.raises(lotwise.LotwiseError) as refusal:
                planned(item)
            assert row["message"].split(": ", 1)[1] in str(refusal.value)
