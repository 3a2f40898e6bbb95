"""The command line from CSV to CSV, against Polars reading that input and writing that result."""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.measure import LOTWISE, catalogue, command, peak_megabytes, report, seconds

SIZE = 1_000_000


def main() -> None:
    items, row = catalogue(SIZE), pl.int_range(pl.len())
    policies = np.resize(["early-first", "after-rework", "just-in-time", "continuous"], SIZE)
    bad = {
        "setup_cost": pl.when(row % 20 == 0)
        .then(pl.lit("tbd"))
        .otherwise(pl.col("setup_cost").cast(pl.String)),
        "production_rate": pl.when(row % 20 == 1).then(10).otherwise("production_rate"),
    }
    tables = {
        "clean": (items, {}),
        "limits": (items.with_columns(lot_multiple=50, max_lot=20_000, max_shipment=2000), {}),
        "mixed policies": (items.with_columns(policy=policies), {}),
        "decimal commas": (items, {"separator": ";", "decimal_comma": True}),
        "10% bad rows": (items.with_columns(**bad), {}),
    }
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "items.csv"), Path(folder, "plan.csv")
        words = (LOTWISE, "plan", source, "--output", target)
        times = {}
        for name, (table, form) in tables.items():
            table.write_csv(source, **form)
            memory = peak_megabytes(*words)
            result = pl.read_csv(target)

            def polars(form: dict = form, result: pl.DataFrame = result) -> None:
                pl.read_csv(source, **form)
                result.write_csv(target)

            times[name], theirs = seconds(command(*words), polars, repeats=5)
            note = f"{times[name]:.2f} s, {memory:,.0f} MB"
            report(
                f"lotwise / Polars, {name}",
                times[name] / theirs,
                most=2 if name == "clean" else np.inf,
                note=note,
            )
            if name == "clean":
                report("peak memory in MB, clean", memory, most=1500)
        items.head(SIZE // 10).write_csv(source)
        report(
            "1,000,000 rows / 100,000 rows", times["clean"] / seconds(command(*words))[0], most=12
        )
