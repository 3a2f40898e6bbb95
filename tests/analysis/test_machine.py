import numpy as np
import polars as pl
import pytest

import lotwise
from tests.support.items import CASES, POLICIES
from tests.support.plants import check_schedule, exhaustive, random_plant

pytestmark = pytest.mark.slow

PRESS = {"days_per_year": 240, "hours_per_day": 8, "fractional": True}


def test_ten_parts_on_one_press():
    common = lotwise.machine(CASES / "one-press.csv", method="common-cycle", **PRESS)
    assert round(common["total_cost"].sum(), 2) == 9879.78
    assert round(common["base_period_days"][0], 2) == 42.75
    assert round(common["alone_cost"].sum(), 2) == 7588.99
    assert lotwise.machine(CASES / "one-press.csv", **PRESS)["total_cost"].sum() <= 7697.10


@pytest.mark.parametrize("seed", range(12))
def test_random_plants_get_schedules_that_hold(seed):
    size, offline = (3, 8, 25)[seed % 3], seed % 4 == 0
    plant = random_plant(size, 0.5 + 0.035 * seed, seed).with_columns(
        policy=np.resize([*POLICIES, "best"], size),
        scrap_share=np.resize([0, 0.3 * (seed % 2)], size),
        lot_multiple=np.resize([1, 1, 50], size),
        max_shipment=np.resize([1e9, 1e9, 1e9, 400], size),
    )
    result = lotwise.machine(plant, rework_offline=offline)
    common = lotwise.machine(plant, rework_offline=offline, method="common-cycle")
    check_schedule(result, offline)
    check_schedule(common, offline)
    assert (
        result["alone_cost"].sum()
        <= result["total_cost"].sum()
        <= common["total_cost"].sum() + 1e-6
    )
    assert (result["lot_size"] % result["lot_multiple"] == 0).all()
    shipped = result.filter(pl.col("deliveries") > 0)
    assert (shipped["lot_size"] * 0.97 / shipped["deliveries"] <= shipped["max_shipment"]).all()


@pytest.mark.parametrize("seed", range(16))
def test_small_plants_match_exhaustive_search(seed):
    plant = random_plant(3 + seed % 2, 0.5 + 0.028 * seed, seed).with_columns(defect_max=0.0)
    plant = plant.with_columns(pl.col("setup_hours") * (1 + 10 * (seed % 3)))
    result = lotwise.machine(plant, policy="continuous", fractional=True)
    assert result["total_cost"].sum() <= exhaustive(plant) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_no_other_common_cycle_is_cheaper(seed):
    plant = random_plant(4, 0.6, seed).with_columns(
        max_shipment=700.0, policy=np.array(POLICIES[:4])
    )
    found = lotwise.machine(plant, method="common-cycle", fractional=True)
    years = found["base_period_days"][0] / 365 * np.geomspace(0.4, 2.5, 1500)
    costs = sum(
        lotwise.sweep(item, {"lot_size": item["demand"] * years})["total_cost"].to_numpy()
        for item in plant.to_dicts()
    )
    fits = years * 0.4 >= plant["setup_hours"].sum() / 24 / 365
    assert found["total_cost"].sum() <= np.nanmin(costs[fits]) * (1 + 1e-9)


def test_lot_limits_hold_on_a_shared_machine():
    plant = random_plant(4, 0.5, 1)
    own = lotwise.plan_table(plant)["lot_size"]
    plant = plant.with_columns(
        max_lot=pl.Series([None, own[1] // 2, None, own[3]]),
        min_lot=pl.Series([own[0] * 3, None, None, own[3]]),
    )
    result = lotwise.machine(plant.head(3))
    check_schedule(result)
    assert result["lot_size"][1] <= own[1] // 2
    assert result["lot_size"][0] >= own[0] * 3
    assert lotwise.machine(plant.tail(2))["lot_size"][1] == own[3]


def test_an_overloaded_machine_is_refused_and_the_others_are_planned(caplog):
    full = random_plant(4, 1.2, 0).with_columns(machine=pl.lit("Old"), item=np.array(list("abcd")))
    fine = random_plant(3, 0.5, 0).with_columns(machine=pl.lit("New"), item=np.array(list("efg")))
    result = lotwise.machine(pl.concat([full, fine]))
    assert result["status"].to_list() == ["error"] * 4 + ["ok"] * 3
    heaviest = full["item"][(full["demand"] / full["production_rate"]).arg_max()]
    assert all(word in result["message"][0] for word in ("Old", "120.0%", f"for {heaviest} ("))
    lotwise.plan_table(pl.concat([full, fine]))
    assert "machine Old is overloaded" in caplog.text
    assert "machine New" not in caplog.text


def test_costs_of_very_different_size_do_not_cancel():
    plant = random_plant(2, 0.5, 0).with_columns(shipment_cost=1e15)
    check_schedule(lotwise.machine(plant, fractional=True))


def test_limits_that_leave_no_time_for_setups_are_refused():
    result = lotwise.machine(random_plant(5, 0.9, 0), max_cycle_days=3, setup_hours=8)
    assert result["message"].str.contains("max_cycle_days").all()


def test_a_schedule_says_that_it_leaves_out_a_refused_item():
    plant = random_plant(3, 0.5, 0).with_columns(setup_cost=pl.Series([100, None, 100]))
    assert "no time for 1 refused" in lotwise.machine(plant)["message"][0]


def test_the_timetable_lists_every_run_on_dates():
    runs = lotwise.machine(CASES / "one-press.csv", timetable=True, start="2027-01-04", **PRESS)
    assert runs.height == sum(8 // k for k in (8, 2, 2, 1, 2, 4, 8, 1, 2, 2))
    assert str(runs["date"][0]) == "2027-01-04"
    assert (runs["end_day"][:-1] <= runs["start_day"][1:] + 1e-9).all()
