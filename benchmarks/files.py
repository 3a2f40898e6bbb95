"""The command line from CSV to CSV, against Polars reading that input and writing that result."""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from python_calamine import CalamineWorkbook

import lotwise
from benchmarks.measure import LOTWISE, catalogue, command, peak_megabytes, report, seconds

SIZE, WORKBOOK_ROWS, SCHEDULED = 1_000_000, 30_000, 10_000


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
            result = pl.read_csv(target, infer_schema_length=None)

            def polars(form: dict = form, result: pl.DataFrame = result) -> None:
                pl.read_csv(source, **form)
                result.write_csv(target)

            times[name], theirs = seconds(command(*words), polars, before=target.unlink)
            note = f"{times[name]:.2f} s, {memory:,.0f} MB"
            report(f"lotwise / Polars, {name}", times[name] / theirs, most=3, note=note)
            if name == "clean":
                report("peak memory in MB, clean", memory, most=1500)
        items.head(SIZE // 10).write_csv(source)
        report(
            "1,000,000 rows / 100,000 rows", times["clean"] / seconds(command(*words))[0], most=12
        )
        _workbook(items.head(WORKBOOK_ROWS), Path(folder, "items.xlsx"))
        items.head(SCHEDULED).write_csv(source)
        scheduled, planned = seconds(
            command(LOTWISE, "schedule", *words[2:]), command(*words), repeats=3
        )
        report(f"schedule / plan, {SCHEDULED:,} items", scheduled / planned, most=4)


def _workbook(items: pl.DataFrame, path: Path) -> None:
    items.write_excel(path, column_formats={"defect_rate": "0.0%"})
    ours, theirs = seconds(
        lambda: lotwise.plan_table(path),
        lambda: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
    )
    what = f"plan_table / calamine's read, a workbook of {items.height:,} rows"
    report(what, ours / theirs, most=3, note=f"{ours:.2f} s")
