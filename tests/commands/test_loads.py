import re

import numpy as np
import polars as pl
import pytest

import lotwise
from tests.support.items import CASES
from tests.support.plants import random_plant

pytestmark = pytest.mark.slow

PRESS = {"days_per_year": 240, "hours_per_day": 8, "fractional": True}


def load_of(rows, lot="lot_size"):
    per_unit = 1 / rows["production_rate"] + rows["defect_max"] / rows["rework_rate"]
    return (rows["demand"] * (per_unit + rows["setup_hours"] / 8760 / rows[lot])).sum()


def plant(**loads):
    parts = (
        random_plant(6, load, k).with_columns(machine=pl.lit(name))
        for k, (name, load) in enumerate(loads.items())
    )
    return pl.concat(parts).with_columns(
        setup_hours=30.0, current_lot=(pl.col("demand") / 10).round(), hours_per_day=24,
        item=pl.format("P{}", pl.int_range(pl.len())),
    )  # fmt: skip


def test_the_press_at_92_percent():
    rows = lotwise.plan_table(CASES / "one-press.csv", max_load="92%", **PRESS)
    assert (round(rows["total_cost"].sum(), 2), round(rows["hour_price"][0], 2)) == (9204.37, 70.87)
    assert rows["limited_by"].to_list() == ["max_load"] * 10
    again = lotwise.plan_table(rows, fractional=True)
    assert round(again["total_cost"].sum(), 2) == 7588.99


@pytest.mark.parametrize("policy", ["early-first", "best"])
def test_each_machine_gets_the_least_price_at_which_its_lots_fit(policy):
    source = plant(Idle=0.2, Busy=0.8, Over=1.05)
    free, rows = (lotwise.plan_table(source, policy=policy, max_load=k) for k in (None, 0.9))
    for name in ("Idle", "Over"):
        assert rows.filter(machine=name)["lot_size"].equals(free.filter(machine=name)["lot_size"])
    assert rows["hour_price"].gather([0, 12]).to_list() == [0, None]
    busy = rows.filter(machine="Busy")
    assert (
        load_of(free.filter(machine="Busy"))
        > 0.9
        >= load_of(busy)
        == pytest.approx(busy["machine_load"][0])
    )
    assert busy["current_machine_load"][0] == pytest.approx(load_of(busy, "current_lot"))
    for share, fits in ((1, True), (0.999, False)):
        dearer = pl.col("setup_cost") + 30 * share * busy["hour_price"][0]
        priced = lotwise.plan_table(
            source.filter(machine="Busy").with_columns(dearer), policy=policy
        )
        assert (load_of(priced) <= 0.9) == fits
        assert not fits or priced["lot_size"].equals(busy["lot_size"])
    setups = busy["setup_cost"] * busy["demand"] / busy["lot_size"]
    assert busy["cost_setup"].to_list() == pytest.approx(setups.to_list())


def test_a_machine_that_cannot_reach_the_limit_is_brought_to_all_its_hours(run, tmp_path):
    (source := plant(Tight=0.95)).write_csv(tmp_path / "plant.csv")
    free, full, limited = (lotwise.plan_table(source, max_load=k) for k in (None, 1, 0.9))
    assert load_of(free) > 1 >= load_of(limited) > 0.99
    assert limited["lot_size"].equals(full["lot_size"])
    assert "It stays within 100%" in run("plan", tmp_path / "plant.csv", "--max-load", "90%").text


def test_the_cost_of_fitting_is_shown_and_warned_of_where_it_is_out_of_proportion(run, tmp_path):
    (source := plant(Busy=0.8, Brim=0.899)).write_csv(tmp_path / "plant.csv")
    free, fitted = (lotwise.plan_table(source, max_load=k) for k in (None, 0.9))
    ran = run("plan", tmp_path / "plant.csv", "--max-load", "90%")
    added = (fitted["total_cost"] - free["total_cost"]).reshape((2, 6)).arr.sum()
    assert f"80.0% {added[0]:,.0f}" in ran.text and f"more hours {added[1]:,.0f}" in ran.text
    assert f"costs {added.sum():,.0f} a year, which is out of proportion on Brim." in ran.text
    assert f"Brim pays {added[1]:,.0f} a year" in " ".join(ran.err.split())
    assert "Busy pays" not in " ".join(ran.err.split())


@pytest.mark.parametrize("more", [[], ["--policy", "best"], ["--price-breaks", "3000:0.5"]])
def test_todays_cost_does_not_move_with_the_limit(run, tmp_path, more):
    source = plant(Busy=0.8, Brim=0.899, Tight=0.95).with_columns(unit_cost=1.0)
    slow = source.with_columns(pl.col("item") + "s", demand=3.0, current_lot=400.0)
    pl.concat([source, slow], how="vertical_relaxed").write_csv(tmp_path / "plant.csv")
    costs, headlines = [], set()
    for limit in ([], ["--max-load", "90%"]):
        words = ["plan", tmp_path / "plant.csv", *more, *limit]
        costs.append([row["current_cost"] for row in run(*words, "--format", "json").rows])
        headlines.add(re.search(r"cost ([\d,]+) a year today", run(*words).text)[1])
    assert costs[0] == costs[1] and len(headlines) == 1


def test_machines_with_one_remedy_share_one_warning(run, tmp_path):
    plant(A=0.9, B=0.9, C=0.9).write_csv(tmp_path / "plant.csv")
    assert " ".join(run("plan", tmp_path / "plant.csv").err.split()).count("Larger lots can") == 1


def test_a_picked_item_keeps_the_lot_and_load_that_it_has_among_all():
    source, fields = plant(Busy=0.8), ("lot_size", "machine_load", "hour_price")
    whole, picked = (lotwise.plan_table(source, max_load=0.9, item=k) for k in (None, "P2"))
    assert picked.select(fields).row(0) == whole.select(fields).row(2)
    assert lotwise.schedule(source, max_load=0.9, item="P2")["quantity"][0] == whole["lot_size"][2]


def test_plan_tells_what_would_mend_each_overloaded_machine(run, tmp_path):
    source = plant(Fine=0.2, Setups=0.9, Runs=1.1, Held=0.9)
    held = pl.when(pl.col("machine") == "Held").then("current_lot")
    source.with_columns(max_lot=held).write_csv(tmp_path / "plant.csv")
    ran, rows = run("plan", tmp_path / "plant.csv"), lotwise.plan_table(tmp_path / "plant.csv")
    assert "3 machines are overloaded; on 1 the runs alone are too long" in ran.text
    for name, runs, need in (
        ("Setups", 90, "larger lots"),
        ("Runs", 110, "more hours"),
        ("Held", 90, "easier limits"),
    ):
        own = rows.filter(machine=name)
        short = (load_of(own) - 1) * 8760
        assert own["machine_hours_short"][0] == pytest.approx(short)
        line = f"{name} {load_of(own, 'current_lot'):.1%} {load_of(own):.1%} {runs}.0%"
        assert f"{line} {np.ceil(short):,.0f} {need}" in ran.text
    assert "give --max-load 100%" in " ".join(ran.err.split())


def test_safety_stock_takes_no_machine_time_beyond_max_load():
    rows = lotwise.plan_table(plant(Busy=0.8), max_load=0.9, fill_rate=0.95, demand_sd=300)
    assert load_of(rows) <= 0.9


@pytest.mark.parametrize("value", [0, 90, "much"])
def test_a_max_load_that_is_no_share_is_refused(value):
    with pytest.raises(lotwise.LotwiseError, match="max_load"):
        lotwise.plan_table(plant(Busy=0.8), max_load=value)


def test_a_single_item_is_fitted_too_or_says_that_it_cannot_be():
    item = lotwise.Item(
        demand=3000, production_rate=4000, setup_cost=50, holding_cost=4, setup_hours=87.6,
        policy="continuous",
    )  # fmt: skip
    assert lotwise.plan(item, max_load=0.78).lot_size == 1000
    assert "No lots keep its machine within max_load" in lotwise.plan(item, max_load=0.7).message


def test_every_command_gives_a_machine_the_same_hours(caplog):
    """Each item needs 70% of its own hours. The press has their mean, 250 × 16."""
    item = {"demand": 7000, "production_rate": 10_000, "setup_cost": 1, "holding_cost": 99}
    item |= {"policy": "continuous", "machine": "Press", "days_per_year": 250}
    items = [item | {"item": name, "hours_per_day": hours} for name, hours in (("A", 8), ("B", 24))]
    assert lotwise.plan_table(items)["machine_hours_short"][0] == pytest.approx(0.4 * 4000)
    assert re.search("over 1,(599|600) hours a year", lotwise.machine(items)["message"][0])
    lotwise.orders(items, periods=1, fractional=True)
    assert f"Up to {0.4 * 4000 / 52:.1f} more a week" in caplog.text
    assert caplog.text.count("disagree on the working hours, from 2,000 to 6,000 a year.") == 3
