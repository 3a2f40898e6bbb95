"""The gap to the lower bound on random plants, and the time for 200 items."""

import time

import numpy as np
import polars as pl

import lotwise
from benchmarks.measure import report, seconds
from tests.support.plants import check_schedule, random_plant

PLANTS = {10: 20, 50: 5, 200: 3}  # Items, and plants of that size at each load.


def main() -> None:
    moderate, slowest = [], 0.0
    for size, count in PLANTS.items():
        for load in (0.5, 0.65, 0.8, 0.9, 0.95):
            gaps = []
            for seed in range(count):
                plant, began = random_plant(size, load, seed), time.perf_counter()
                result = lotwise.machine(plant, hours_per_day=24)
                slowest = max(slowest, (time.perf_counter() - began) * (size == 200))
                check_schedule(result)
                gaps.append(100 * result["machine_gap"][0])
            report(f"% gap, {size} items at {load:.0%} load", np.mean(gaps))
            moderate += [np.mean(gaps)] * (load <= 0.8)
    report("% gap, mean of the rows up to 80% load", np.mean(moderate), most=2)
    report("seconds for 200 items, the slowest plant", slowest, most=5)
    machines = [
        random_plant(50, load, k).with_columns(machine=pl.lit(f"M{k}"))
        for k, load in enumerate(np.linspace(0.5, 0.99, 40))
    ]
    plant = pl.concat(machines).with_columns(
        hours_per_day=24, min_lot=pl.int_range(pl.len()) % 7 * 500
    )
    scheduled, fitted, planned = seconds(
        lambda: lotwise.machine(plant),
        lambda: lotwise.plan_table(plant, max_load=0.9),
        lambda: lotwise.plan_table(plant),
        repeats=1,
    )
    report("seconds for 2,000 items on 40 machines", scheduled, most=15)
    report("plan with max_load / without", fitted / planned, note=f"{fitted:.2f} s")
