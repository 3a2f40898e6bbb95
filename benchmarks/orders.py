"""Plans by periods: free items against stockpyl, and a plant with full machines."""

import datetime
import logging
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl
from stockpyl.wagner_whitin import wagner_whitin

import lotwise
from benchmarks.measure import LOTWISE, catalogue, peak_megabytes, report, seconds

FREE, FEW, MACHINES, EACH, LOAD = 10_000, 20, 40, 50, 0.85
HOURS = {"days_per_year": 260, "hours_per_day": 16}


def forecast_for(items: pl.DataFrame, weeks: int) -> pl.DataFrame:
    """With seasons and noise. Slow movers have many empty weeks."""
    random, size = np.random.default_rng(2), items.height
    season = 1 + 0.3 * np.sin(2 * np.pi * (np.arange(weeks)[:, None] / 52 + random.random(size)))
    mean = items["demand"].to_numpy() / 52 * season * random.gamma(10, 0.1, (weeks, size))
    days = (datetime.date(2027, 1, 4) + datetime.timedelta(weeks=k) for k in range(weeks))
    return items.select("item").with_columns(
        pl.Series(str(day), units) for day, units in zip(days, random.poisson(mean), strict=True)
    )


def stocked(size: int) -> pl.DataFrame:
    """A fifth have one stock, a third lose some units as scrap, and all start with some weeks'."""
    random, items = np.random.default_rng(3), catalogue(size)
    weekly = items["demand"].to_numpy() / 52
    return items.with_columns(
        policy=pl.Series(np.where(random.random(size) < 0.2, "continuous", "best")),
        scrap_share=random.choice([0, 0, 0.3], size),
        on_hand=np.round(weekly * random.uniform(0, 3, size)),
        buyer_on_hand=np.round(weekly * random.uniform(1, 3, size)),
        setup_cost=pl.col("setup_cost") / 5,
    )


def plant() -> tuple[pl.DataFrame, pl.DataFrame]:
    """Runs, rework and the setups of the items' own steady plans take LOAD of each machine."""
    random, size = np.random.default_rng(4), MACHINES * EACH
    items = stocked(size).with_columns(
        **HOURS,
        machine=pl.Series([f"M{k % MACHINES}" for k in range(size)]),
        setup_hours=random.uniform(0.5, 3, size).round(1),
        production_rate=1e6 * random.uniform(0.5, 2, size),
        rework_rate=5e5,
        lot_multiple=random.choice([0, 0, 10, 50], size),
        min_lot=random.choice([0, 0, 100], size),
        max_shipment=(pl.col("demand") // 13 + 10) * (random.random(size) < 0.15),
    )
    for _ in range(5):  # Setups keep their share, so the rates get there in a few steps.
        speed = lotwise.plan_table(items, policy="continuous")["machine_load"] / LOAD
        items = items.with_columns(pl.col("production_rate", "rework_rate") * speed.fill_null(1))
    return items, forecast_for(items, 26)


def main() -> None:
    logging.disable(logging.WARNING)
    items = stocked(FREE)
    forecast = forecast_for(items, 52)
    some = list(zip(items.head(FEW).to_dicts(), forecast.drop("item").rows(), strict=False))
    one, two, theirs = seconds(
        lambda: lotwise.orders(items, forecast=forecast, policy="continuous"),
        lambda: lotwise.orders(items, forecast=forecast),
        lambda: [
            wagner_whitin(52, k["holding_cost"] / 52, k["setup_cost"], list(d)) for k, d in some
        ],
    )
    for name, ours in (("one stock", one), ("two stocks", two)):
        ratio = theirs / FEW / (ours / FREE)
        report(f"wagner_whitin / orders, per item, {name}", ratio, note=f"{ours:.2f} s")

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.csv") for name in ("items", "forecast", "orders")]
        for frame, path in zip(plant(), paths, strict=False):
            frame.write_csv(path)
        began = time.perf_counter()
        words = paths[0], "--forecast", paths[1], "--output", paths[2], "--seconds", 120
        peak = peak_megabytes(LOTWISE, "orders", *words)
        report(
            "seconds for 2,000 items on 40 machines, 26 weeks",
            time.perf_counter() - began,
            most=120,
        )
        report("peak MB", peak, most=2000)
        result = pl.read_csv(paths[2], infer_schema_length=None)
    each = result.group_by("machine").agg(pl.max("gap"), pl.sum("late"), pl.sum("busy_hours"))
    note = f"worst {each['gap'].max():.1%}; {(each['late'] > 0).sum()} machines late; "
    note += f"{each['busy_hours'].mean() / (26 * 80):.0%} of the hours used"
    report("mean proven gap, in percent", 100 * each["gap"].mean(), most=3, note=note)
