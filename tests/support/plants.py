"""Random plants, a checker of their schedules, and an exhaustive search for small ones."""

from itertools import pairwise, product

import numpy as np
import polars as pl
import pytest


def random_plant(size, load, seed):
    """Items whose runs, at the worst defect rate, take `load` of one machine."""
    random = np.random.default_rng([size, seed])
    demand, share = 10 ** random.uniform(3, 5, size), load * random.dirichlet(np.full(size, 2))
    worst, holding = random.uniform(0, 0.1, size), 0.2 * 10 ** random.uniform(0, 2, size)
    speed = demand * (1 + 2 * worst) / share
    return pl.DataFrame(
        {
            "demand": demand,
            "production_rate": speed,
            "rework_rate": speed / 2,
            "defect_max": worst,
            "holding_cost": holding,
            "buyer_holding_cost": holding * random.uniform(1, 3, size),
            "setup_cost": 10 ** random.uniform(2, 3.3, size),
            "shipment_cost": 10 ** random.uniform(1, 2.3, size),
            "setup_hours": random.uniform(0.5, 4, size) * min(1, 30 / size),
        }
    )


def check_schedule(result, rework_offline=False):
    """No two runs overlap, around the end too; each item starts evenly, and meets its demand."""
    rows = result.to_dicts()
    period, repeat = rows[0]["base_period_days"], max(row["multiple"] for row in rows)
    runs = []
    for row in rows:
        assert row["status"] == "ok", row["message"]
        cycle, x, scrap = row["multiple"] * period, row["defect_max"], row.get("scrap_share", 0)
        assert bin(row["multiple"]).count("1") == 1
        assert row["cycle_days"] == pytest.approx(cycle)
        needed = row["demand"] * cycle / 365
        assert row["lot_size"] * (1 - scrap * x / 2) >= needed * (1 - 1e-9)
        worst_lot = max(row["lot_size"], needed / (1 - scrap * x))
        rework = 0 if rework_offline else (1 - scrap) * x / row["rework_rate"]
        days = row["setup_hours"] / 24 + 365 * worst_lot * (1 / row["production_rate"] + rework)
        assert row["busy_days"] >= days * (1 - 1e-9)
        assert 0 <= row["first_start_day"] < cycle
        starts = row["first_start_day"] + cycle * np.arange(2 * repeat // row["multiple"])
        runs += [(start, start + row["busy_days"]) for start in starts]
    runs.sort()
    for (_, end), (start, _) in pairwise(runs):
        assert end <= start + 1e-11 * period * repeat


def exhaustive(plant, multiples=(1, 2, 4, 8)):
    """The least yearly cost over all multiples and periods, for `continuous` with no defects."""
    share = (plant["demand"] / plant["production_rate"]).to_numpy()
    setup, per_run = plant["setup_hours"].to_numpy() / 24 / 365, plant["setup_cost"].to_numpy()
    holding = (plant["holding_cost"] * plant["demand"]).to_numpy() * (1 - share) / 2
    best = np.inf
    for k in map(np.array, product(multiples, repeat=plant.height)):
        slots = np.array(list(product(*map(range, k))))
        runs = np.arange(k.max())[:, None, None] % k == slots
        free = 1 - runs @ (share * k)
        needed = np.where(free > 0, (runs @ setup) / np.maximum(free, 1e-12), np.inf)
        falling, rising = (per_run / k).sum(), holding @ k
        period = max(np.sqrt(falling / rising), needed.max(axis=0).min())
        best = min(best, falling / period + rising * period)
    return best
