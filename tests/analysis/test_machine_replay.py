"""Every field of `machine`, against a replay of its slots and the tests' own stock curves."""

import math

import numpy as np
import polars as pl
import pytest

import lotwise
from tests.support import oracle
from tests.support.items import CASES, POLICIES
from tests.support.plants import random_plant

pytestmark = pytest.mark.slow

PRESS = {"days_per_year": 240, "hours_per_day": 8, "fractional": True}
PLAIN = {
    "defect_min": 0, "defect_max": 0, "scrap_share": 0, "rework_rate": 1, "unit_cost": 0,
    "rework_cost": 0, "scrap_cost": 0, "shipping_unit_cost": 0, "setup_hours": 0, "min_lot": 1,
    "max_lot": math.inf, "lot_multiple": 1, "max_cycle_days": math.inf,
}  # fmt: skip


def as_item(row):
    holding = dict.fromkeys(("buyer_holding_cost", "rework_holding_cost"), row["holding_cost"])
    return PLAIN | holding | {name: value for name, value in row.items() if value is not None}


def replay_slots(item, slots=3000):
    """Each slot's run, which covers demand until the next slot, and what it leaves over."""
    needed = item["demand"] * item["multiple"] * item["base_period_days"] / 365
    step = item["lot_size"] if item["may_skip"] else item["lot_multiple"]
    made = step * np.ceil(needed * np.arange(slots + 1) / step - 1e-7)
    return np.diff(made), needed, (made - needed * np.arange(slots + 1))[1:]


def check_item(item):
    runs, needed, left = replay_slots(item)
    lot = item["lot_size"]
    assert runs.max() == lot <= item["max_lot"]
    assert runs[runs > 0].min() >= item["min_lot"]
    hours = item["setup_hours"] + 8760 * lot * (
        1 / item["production_rate"] + item["defect_max"] / item["rework_rate"]
    )
    assert item["busy_days"] == pytest.approx(hours / 24)
    mean = lot if item["may_skip"] else needed
    assert item["cycle_days"] == pytest.approx(365 * mean / item["demand"])
    assert (
        np.diff(np.flatnonzero(runs)).max() * needed / item["demand"] * 365
        <= item["max_cycle_days"] + 1e-6
    )
    shares = np.array(item.get("shares", "").split() or oracle.equal(item["deliveries"]), float)
    if item["deliveries"]:
        assert mean * oracle.typical_sizes(item, shares).min() >= 1 - 1e-9
        opening = oracle.shipments(item, item["defect_max"], shares)[0][0]
        assert item["opening_stock"] == pytest.approx(opening * lot, abs=1e-6)
    # A run that skips slots starts early, by the demand that is left when its slot comes.
    early = (left + needed - runs)[runs > 0] if item["may_skip"] else left
    extra = item["holding_cost"] * early.mean()
    slack = 0.03 * item["holding_cost"] * (needed if item["may_skip"] else item["lot_multiple"])
    assert item["total_cost"] == pytest.approx(oracle.cost(item, mean, shares) + extra, abs=slack)
    assert item["vendor_cost"] + item["buyer_cost"] == pytest.approx(item["total_cost"])
    assert sum(v for k, v in item.items() if k.startswith("cost_")) == pytest.approx(
        item["total_cost"]
    )


def check_machine(plant, **options):
    result, runs = (lotwise.machine(plant, timetable=each, **options) for each in (False, True))
    assert (result["status"] == "ok").all(), result["message"][0]
    items, alone = [as_item(row) for row in result.to_dicts()], lotwise.plan_table(plant)
    for item in items:
        check_item(item)
        own = runs.filter(item=item["item"])
        period, turns = item["base_period_days"], np.arange(own.height)
        starts = item["first_start_day"] + turns * item["multiple"] * period
        assert own["start_day"].to_numpy() == pytest.approx(starts)
        assert own["run_day"].to_numpy() == pytest.approx(starts + item["setup_hours"] / 24)
        assert own["end_day"].to_numpy() == pytest.approx(starts + item["busy_days"])
        assert own["period"].to_list() == (np.floor(starts / period + 1e-9) + 1).tolist()
        assert own.select("lot_size", "may_skip").unique().rows() == [
            (item["lot_size"], item["may_skip"])
        ]
    assert (runs["end_day"][:-1] <= runs["start_day"][1:] * (1 + 1e-11) + 1e-11).all()
    assert (runs["end_day"] <= runs["period"] * period * (1 + 1e-11)).all()
    first = items[0]
    assert first["machine_load"] == pytest.approx(
        (result["busy_days"] / result["cycle_days"]).sum()
    )
    assert first["machine_cost"] == pytest.approx(result["total_cost"].sum())
    assert "deliveries" in options or result["alone_cost"].to_list() == pytest.approx(
        alone["total_cost"].to_list()
    )
    assert first["machine_bound"] <= first["machine_cost"] * (1 + 1e-12)
    gap = (first["machine_cost"] - first["machine_bound"]) / result["alone_cost"].sum()
    assert first["machine_gap"] == pytest.approx(gap, abs=1e-12)
    return result


def awkward_plant(seed):
    """With a slow mover, fixed batches and multiples, at a load of up to 99%."""
    random, load = np.random.default_rng(seed), (0.1, 0.5, 0.8, 0.95, 0.99)[seed % 5]
    rows = random_plant(3 + seed % 4, load, seed).to_dicts()
    slow = rows[0] | {
        "demand": float(random.integers(1, 60)),
        "min_lot": int(random.choice([1, 500])),
    }
    rows.append(slow | {"production_rate": 1e7, "rework_rate": 1e7})
    for k, row in enumerate(rows):
        row |= {"item": f"P{k}", "policy": (*POLICIES, "best")[(seed + k) % 6]}
        if load < 0.6 and k < 2:
            row |= dict.fromkeys(("min_lot", "max_lot"), round(row["demand"] / (11 + 6 * k), -1))
        elif k == 2:
            row["lot_multiple"] = 25
    return rows


@pytest.mark.parametrize("seed", range(20))
def test_awkward_plants_replay_with_no_empty_delivery_overlap_or_shortage(seed):
    check_machine(awkward_plant(seed))


@pytest.mark.parametrize("name", ["fixed-batches", "fresh-and-slow", "bound"])
def test_idle_machines_get_a_schedule_near_their_items_own_costs(name):
    result = check_machine(CASES / f"machines/{name}.csv")
    assert result["total_cost"].sum() <= 1.003 * result["alone_cost"].sum()


def test_fixed_batches_with_no_common_measure_skip_slots():
    plant = pl.read_csv(CASES / "machines/fixed-batches.csv").with_columns(
        demand=pl.Series([12_007, 7919])
    )
    result = check_machine(plant).filter("may_skip")
    assert "skip" in result["message"][0]


def test_a_fixed_batch_with_scrap_has_slots_enough_for_the_worst_runs():
    row = lotwise.machine(CASES / "machines/fixed-batch-with-scrap.csv").row(0, named=True)
    assert (row["lot_size"], row["may_skip"]) == (1000, True)
    assert row["multiple"] * row["base_period_days"] <= 980 / 12_000 * 365


def test_the_opening_stock_lasts_for_the_largest_run():
    row = lotwise.machine(CASES / "machines/opening-stock.csv").row(0, named=True)
    assert row["opening_stock"] == pytest.approx(1363, abs=1)
    assert row["opening_stock"] == pytest.approx(10_000 * row["busy_days"] / 365)
    at_the_mean = lotwise.plan_table(CASES / "machines/opening-stock.csv", lot_size=row["lot_size"])
    extra = 3 * (row["opening_stock"] - at_the_mean["opening_stock"][0])
    assert row["cost_buffer"] == pytest.approx(at_the_mean["cost_buffer"][0] + extra, rel=1e-3)


def press_at(load):
    press = pl.read_csv(CASES / "one-press.csv")
    return press.with_columns(
        pl.col("demand") * load / (pl.col("demand") / pl.col("production_rate")).sum()
    )


def least_cost_within(press, most):
    """The classic lots for each of many prices on setup time, of which the cheapest that fit."""
    share = (press["demand"] / press["production_rate"]).to_numpy()
    rising = (press["holding_cost"] * press["demand"]).to_numpy() * (1 - share) / 2
    setup, hours = press["setup_cost"].to_numpy(), press["setup_hours"].to_numpy()
    years = np.sqrt((setup + np.geomspace(1e-4, 1e5, 400_000)[:, None] * hours) / rising)
    fits = share.sum() + (hours / 1920 / years).sum(axis=1) <= most
    return (setup / years + rising * years).sum(axis=1)[fits].min()


@pytest.mark.parametrize(("load", "known"), [(0.92, 7946.69), (0.97, 12_331.63), (0.99, 38_625.49)])
def test_a_nearly_full_press_gets_the_best_known_schedule_and_a_bound_with_setup_time(load, known):
    result = lotwise.machine(press_at(load), **PRESS)
    assert result["total_cost"].sum() == pytest.approx(known, rel=1e-4)
    assert result["machine_bound"][0] == pytest.approx(
        least_cost_within(press_at(load), 1), rel=1e-4
    )


def test_deliveries_can_be_fixed():
    plant = random_plant(4, 0.6, 2).with_columns(item=np.array(list("abcd")))
    assert check_machine(plant, deliveries=7)["deliveries"].to_list() == [7] * 4


def test_a_schedule_keeps_within_max_load():
    result = lotwise.machine(CASES / "one-press.csv", max_load="92%", **PRESS)
    assert (result["busy_days"] / result["cycle_days"]).sum() <= 0.92 + 1e-12
    assert round(result["machine_bound"][0], 2) == 9204.37 < result["machine_cost"][0] < 9600


def test_a_refusal_says_whether_a_schedule_can_exist():
    fresh, slow = pl.read_csv(CASES / "machines/fresh-and-slow.csv").to_dicts()
    assert "none exists" in lotwise.machine([fresh, slow | {"setup_hours": 200}])["message"][0]
    assert "one may exist" in lotwise.machine([fresh, slow], method="common-cycle")["message"][0]


def test_savings_are_those_of_the_scheduled_plans_and_limits_that_bind_are_named():
    plant = random_plant(3, 0.7, 4).with_columns(
        current_lot=700, current_deliveries=2, policy=pl.lit("just-in-time"),
        min_lot=pl.Series([None, 40_000, None]), lot_multiple=pl.Series([None, None, 50]),
    )  # fmt: skip
    result = lotwise.machine(plant)
    for item in map(as_item, result.to_dicts()):
        today = oracle.cost(item, 700, oracle.equal(2))
        at_buyer = item["buyer_holding_cost"] * 700 / 4
        assert item["current_cost"] == pytest.approx(today)
        assert item["saving"] == pytest.approx(today - item["total_cost"])
        assert item["buyer_saving"] == pytest.approx(at_buyer - item["buyer_cost"])
    assert result["limited_by"][2] == "lot_multiple"
    assert lotwise.machine(plant[1])["limited_by"][0] == "min_lot"
