"""Past runs, as each item's list of defect rates."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, Column
from lotwise.errors import InputError
from lotwise.progress import silent
from lotwise.tables.headers import Vocabulary
from lotwise.tables.reading import Reading
from lotwise.tables.sheet import match_key
from lotwise.tables.sources import open_sheet
from lotwise.tables.table import Table, read_table

FEW_RUNS = 20  # The next run is the worst yet with a chance of 1 in n + 1: 5% here.
RUN_COLUMNS = {
    "item": COLUMNS["item"],
    "defect_rate": COLUMNS["defect_rate"],
    "produced": Column("produced", "count", "units", "Units made in the run.", None,
                       "made, output, run size, lot size, batch size", positive=True),
    "defective": Column("defective", "count", "units", "Defective units in the run.", None,
                        "defects, defectives, reworked, rejects, rejected"),
}  # fmt: skip


def add_history(table: Table, reading: Reading) -> None:
    """Fill defect_history for the items that have runs. An item with a bad run is refused."""
    runs = _read_runs(reading, table.notes)
    by_item = runs.group_by("key", maintain_order=True).agg(
        rates=pl.col("rate").drop_nulls().cast(pl.String).str.join(" "),
        runs=pl.col("rate").count(),
        fault=pl.col("fault").drop_nulls().first(),
    )
    items = match_key(table.texts["item"]).to_frame("key")
    found = items.join(by_item, on="key", how="left", maintain_order="left")
    rates = found.select(pl.when(pl.col("runs") > 0).then("rates")).to_series()
    before = table.texts.get("defect_history")
    table.texts["defect_history"] = rates if before is None else rates.fill_null(before)
    faulty = found["fault"].is_not_null().arg_true()
    table.refuse(faulty.to_numpy(), "", pl.col("fault"), fault=found["fault"].gather(faulty))
    if (strangers := by_item.join(items, on="key", how="anti", maintain_order="left")["key"]).len():
        table.notes.append(f"Warning: the history of {_some(strangers)} matches no item.")
    few = found.filter(pl.col("runs").is_between(1, FEW_RUNS - 1))
    if few.height:
        named = few.select(pl.format("{} ({} runs)", "key", "runs")).to_series()
        table.notes.append(
            f"Warning: few runs for {_some(named)}. With under {FEW_RUNS}, the worst defect "
            "rate is likely understated, and so is the opening stock."
        )


def _some(names: pl.Series) -> str:
    more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
    return ", ".join(names.head(10)) + more


def _read_runs(reading: Reading, notes: list[str]) -> pl.DataFrame:
    mapping = {header: name for header, name in reading.map.items() if name in RUN_COLUMNS}
    vocabulary, own = Vocabulary(RUN_COLUMNS, mapping, "produced"), replace(reading, sheet=None)
    try:
        table = read_table(open_sheet(reading.history, own, vocabulary, silent), own, vocabulary)
    except InputError as error:
        raise InputError(f"In the history: {error}") from None
    numbers = table.numbers
    counted = {"produced", "defective"} <= numbers.keys()
    if "item" not in table.texts or not (counted or "defect_rate" in numbers):
        raise InputError(
            "The history needs the columns item, and produced with defective, or defect_rate. "
            f"It has {', '.join(map(str, table.headers))}: rename them, or use --map."
        )
    notes += [f"In the history: {note}" for note in table.notes]
    empty = np.full(table.size, np.nan)
    produced, defective, stated = (
        numbers.get(k, empty) for k in ("produced", "defective", "defect_rate")
    )
    with np.errstate(all="ignore"):
        rate = np.where(np.isnan(produced + defective), stated, defective / produced)
        valid = (rate >= 0) & (rate < 1) & ~(produced <= 0)
    unread = dict(table.unread.select("row", "reason").iter_rows())
    valid[list(unread)] = False
    faults = [
        f"Run {row + 1} of the history cannot be used: "
        + unread.get(row, _why(produced[row], defective[row], stated[row]))
        for row in np.flatnonzero(~valid).tolist()
    ]
    fault = pl.Series([None] * table.size, dtype=pl.String).scatter(np.flatnonzero(~valid), faults)
    rates = pl.Series(np.where(valid, rate, np.nan), nan_to_null=True)
    key = match_key(table.texts["item"]).fill_null("(no item)")
    return pl.DataFrame({"key": key, "rate": rates, "fault": fault})


def _why(produced: float, defective: float, stated: float) -> str:
    given = {"produced": produced, "defective": defective, "defect_rate": stated}
    shown = " and ".join(
        f"{name} {value:g}" for name, value in given.items() if not np.isnan(value)
    )
    return (
        f"it has {shown or 'no numbers'}, which is no defect rate from 0 to below 1. "
        "Correct the run, or delete it."
    )
