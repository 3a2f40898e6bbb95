"""The rows of a history as runs: those of one work order, or of one day's reasons, are one."""

import numpy as np
import polars as pl

from lotwise.errors import input_error
from lotwise.intake.table import Table


def require_run_columns(table: Table, weights: str | None) -> None:
    """Raise an error unless the table has enough columns to give defect rates."""
    sized = "produced" in table or ("good" in table and "defective" in table)
    counted = sized and ("defective" in table or "good" in table)
    if "item" not in table or not (
        counted or "defect_rate" in table or "first_pass_yield" in table
    ):
        raise input_error(
            "missing",
            "The history needs the columns item, and produced with defective, or defect_rate. "
            "It has {value}:",
            "rename them, or use {@map}.",
            value=", ".join(map(str, table.headers)),
        )
    if weights == "units" and not sized:
        text = "Weighing runs by their units needs the column produced:"
        remedy = "add it, or give {@history_weights:runs}."
        raise input_error("missing", text, remedy)


def runs_of(lines: pl.DataFrame, table: Table, by_units: bool) -> pl.DataFrame:
    """A row for each run of our `row`, with its first `line`, its `rate` and `is_valid`."""

    def column(name: str) -> pl.Series:
        return pl.Series(table.numbers.get(name, np.full(table.size, np.nan)), nan_to_null=True)

    produced, defective, good = map(pl.col, ("produced", "defective", "good"))
    cells = pl.DataFrame(
        {name: column(name) for name in ("produced", "defective", "good")}
    ).with_columns(
        stated=column("defect_rate").fill_null((1 - column("first_pass_yield")).round(14)),
        is_unread=np.full(table.size, table.is_faulty),
        run=_run_keys(table),
        lines=pl.lit(1, pl.UInt32),
    )
    cells = cells.with_columns(
        is_unread=pl.col("is_unread")
        | (pl.min_horizontal(produced, defective, good, "stated") < 0).fill_null(False)
    )
    runs = lines.hstack(cells[lines["line"]])
    repeated = pl.col("run").is_not_null() & pl.col("run").is_duplicated()
    if (parts := runs.filter(repeated)).height:

        def total(values: pl.Expr) -> pl.Expr:
            return pl.when(values.count() > 0).then(values.sum())

        merged = parts.group_by("row", "run").agg(
            pl.min("line"), total(produced.unique()), total(defective), total(good.unique()),
            total(pl.col("stated")),
            pl.col("is_unread").any(), pl.sum("lines"),
        )  # fmt: skip
        runs = pl.concat([runs.filter(~repeated), merged.select(runs.columns)]).sort("line")
    runs = runs.with_columns(
        produced.fill_null(good + defective), defective.fill_null(produced - good)
    )
    rate = (defective / produced).fill_null(pl.col("stated"))
    sized = (produced > 0).fill_null(not by_units)
    return runs.with_columns(
        rate=rate,
        is_valid=((rate >= 0) & (rate <= 1) & sized & ~pl.col("is_unread")).fill_null(False),
    )


def _run_keys(table: Table) -> pl.Series:
    """A key for each row, which rows of one run share. A row with none is a run of its own."""
    keys = table.text("run").series
    if "reason" in table and "date" in table and "produced" in table:
        day = (
            table.texts["date"].series + "\0" + pl.Series(table.numbers["produced"]).cast(pl.String)
        )
        keys = keys.fill_null(day.set(pl.Series(table.texts["reason"].empty), None))
    return keys
