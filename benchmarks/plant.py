"""A plant's own exports, against a plain Polars script that reads, groups and joins them."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measure import LOTWISE, command, peak_megabytes, report, seconds

ITEMS, SALES, RUNS = 20_000, 1_000_000, 200_000
SETTINGS = """
items = "materials.csv"
join = ["routings.csv"]
sales = "sales.csv"
history = "runs.csv"
history_weights = "units"

[defaults]
hours_per_day = 16
days_per_year = 250
hourly_rate = 120
holding_rate = "20%"
shipment_cost = 40
rework_rate = "30/hour"
"""
PLAIN = """
import sys, polars as pl
def read(name, **more):
    path = f"{sys.argv[1]}/{name}.csv"
    return pl.read_csv(path, schema_overrides={"Material": pl.String}, **more)
sales = read("sales", try_parse_dates=True)
days = (sales["Posting date"].max() - sales["Posting date"].min()).days + 1
demand = sales.group_by("Material").agg(demand=pl.sum("Quantity") * 365 / days)
rate = pl.col("Defective") / pl.col("Produced")
runs = read("runs").group_by("Material").agg(mean=rate.mean(), worst=rate.max())
items = read("materials")
for table in (read("routings"), demand, runs):
    items = items.join(table, on="Material", how="left")
items.write_csv(f"{sys.argv[1]}/joined.csv")
"""


def write_exports(folder: Path) -> None:
    """A few items sell most. Some are dead, some lack a cost, and some lines are returns."""
    random = np.random.default_rng(0)
    codes = pl.int_range(100_000, 100_000 + ITEMS, eager=True).cast(pl.String).str.zfill(8)
    popular = random.lognormal(0, 1.5, ITEMS) * (random.random(ITEMS) > 0.05)
    popular /= popular.sum()
    cost = np.where(random.random(ITEMS) < 0.02, np.nan, random.lognormal(2.5, 1, ITEMS).round(2))
    made = random.integers(50, 2000, RUNS)
    tables = {
        "materials": {
            "Material": codes,
            "Description": "Part " + codes,
            "Standard cost": cost,
            "Rounding value": random.choice([0, 10, 50], ITEMS),
            "Current lot": random.integers(1, 40, ITEMS) * 50,
        },
        "routings": {
            "Material": codes.shuffle(seed=0),
            "Work center": np.char.add("WC-", random.integers(0, 200, ITEMS).astype(str)),
            "Setup time (min)": random.integers(15, 240, ITEMS),
            "Cycle time (s)": random.integers(5, 90, ITEMS),
        },
        "sales": {
            "Posting date": np.datetime64("2025-01-01") + np.sort(random.integers(0, 730, SALES)),
            "Material": codes.gather(random.choice(ITEMS, SALES, p=popular)),
            "Quantity": random.integers(1, 200, SALES)
            * np.where(random.random(SALES) < 0.02, -1, 1),
        },
        "runs": {
            "Work order": 5_000_000 + np.arange(RUNS),
            "Material": codes.gather(random.choice(ITEMS, RUNS, p=popular)),
            "Produced": made,
            "Defective": random.binomial(made, random.beta(1, 50, RUNS)),
        },
    }
    for name, columns in tables.items():
        pl.DataFrame(columns, nan_to_null=True).write_csv(folder / f"{name}.csv")
    (folder / "plant.toml").write_text(SETTINGS)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_exports(folder)
        words = (LOTWISE, "plan", folder / "plant.toml", "--output", folder / "plan.csv")
        ours, theirs = seconds(
            command(*words), command(sys.executable, "-c", PLAIN, folder), repeats=7
        )
        report(
            "lotwise / Polars, a million sales lines", ours / theirs, most=3, note=f"{ours:.2f} s"
        )
        report("peak memory in MB", peak_megabytes(*words), most=1500)
        plans, plain = (pl.read_csv(folder / f"{each}.csv") for each in ("plan", "joined"))
        assert np.allclose(plans["demand"], plain["demand"].fill_null(0).clip(0))
