"""A whole plant with bills and routings, against the same items without them."""

import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
import polars as pl

from benchmarks.measure import LOTWISE, catalogue, command, peak_megabytes, report, seconds
from lotwise.planning.rules import search
from tests.support.structures import planned_and_best

ITEMS, LINES, OPERATIONS, LEVELS, MACHINES = 20_000, 60_000, 50_000, 8, 600
CALENDAR = ("--days-per-year", 250, "--hours-per-day", 16)


def write_plant(folder: Path) -> None:
    """The tables of a plant in which the last level is bought, and a twentieth of parts is sold."""
    random, items, width = np.random.default_rng(0), catalogue(ITEMS), ITEMS // LEVELS
    codes, level = items["item"], np.arange(ITEMS) // width
    items = items.with_columns(current_lot=pl.col("demand") // 4 + 10)
    items.write_csv(folder / "alone.csv")
    is_sold = (level == 0) | (random.random(ITEMS) < 0.05)
    items.drop("production_rate", "rework_rate").with_columns(
        demand=pl.when(pl.Series(is_sold)).then(pl.col("demand") // 10),
        rework_rate=pl.lit(10**7),
    ).write_csv(folder / "items.csv")

    component = np.append(
        np.arange(width, ITEMS), random.integers(width, ITEMS, LINES - ITEMS + width)
    )
    above = np.maximum(level[component] - random.choice([1, 2], LINES, p=[0.8, 0.2]), 0)
    bom = {
        "parent": codes.gather(above * width + random.integers(0, width, LINES)),
        "component": codes.gather(component),
        "quantity": random.choice([0.02, 0.1, 0.25, 1, 2], LINES, p=[0.3, 0.3, 0.2, 0.15, 0.05]),
    }
    made = ITEMS - width
    item = np.sort(np.append(np.arange(made), random.integers(0, made, OPERATIONS - made)))
    routings = {
        "item": codes.gather(item),
        "operation": 10 * (1 + np.arange(OPERATIONS) - np.searchsorted(item, item)),
        "machine": np.char.add("WC-", random.integers(0, MACHINES, OPERATIONS).astype(str)),
        "setup_hours": random.uniform(0.2, 4, OPERATIONS).round(1),
        "piece_time (s)": random.integers(5, 120, OPERATIONS),
    }
    machines = {
        "machine": np.char.add("WC-", np.arange(MACHINES).astype(str)),
        "hours_per_day": random.choice([16, 24], MACHINES),
        "mtbf_hours": np.where(random.random(MACHINES) < 0.5, 200, np.nan),
    }
    machines["mttr_hours"] = machines["mtbf_hours"] / 20
    for name, columns in {"bom": bom, "routings": routings, "machines": machines}.items():
        pl.DataFrame(columns, nan_to_null=True).write_csv(folder / f"{name}.csv")


def report_search() -> None:
    """How far the sweeps alone end above the best rules, on plants that can be tried in full."""
    with patch.object(search, "_MOST_CELLS", 0):
        costs = np.array([planned_and_best(seed, 14) for seed in range(60)])
    above = 100 * (costs[:, 0] / costs[:, 1] - 1)
    report("plants of 60 on which the sweeps find the best rules", float((above < 1e-7).sum()))
    report("the most that they end above the best, in %", max(above.max(), 0))


def main() -> None:
    report_search()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_plant(folder)
        tables = [f"--{name}={folder / name}.csv" for name in ("bom", "routings", "machines")]
        alone = (LOTWISE, "plan", folder / "alone.csv", *CALENDAR, "--output", folder / "a.csv")
        whole = (LOTWISE, "plan", folder / "items.csv", *CALENDAR[:2], *tables)
        whole += ("--output", folder / "plan.csv")
        with_them, without = seconds(command(*whole), command(*alone))
        note = f"{with_them:.2f} s"
        report("with bills and routings / without", with_them / without, most=5, note=note)
        report("peak memory in MB", peak_megabytes(*whole), most=1000)
        plans = pl.read_csv(folder / "plan.csv", infer_schema_length=None)
        assert plans["level"].max() == LEVELS - 1
        assert (plans["lot_size"] > 0).sum() > 0.9 * ITEMS
        (fitted,) = seconds(command(*whole, "--max-load", "85%"), repeats=1)
        report("seconds with a load limit", fitted)
