"""Past runs, as each item's list of defect rates."""

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.intake.header import RUNS
from lotwise.intake.keys import match_key
from lotwise.intake.reading import read_table
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.notices import Notice, warning

FEW_RUNS = 20  # The next run is the worst yet with a chance of 1 in n + 1: 5% here.


def with_history(table: Table, settings: Settings) -> Table:
    """Fill defect_history for the items that have runs. An item with a bad run is refused."""
    runs, faults, notices = _read_runs(settings)
    by_item = runs.group_by("key", maintain_order=True).agg(
        rates=pl.col("rate").drop_nulls().cast(pl.String).str.join(" "),
        runs=pl.col("rate").count(),
        fault=pl.col("row").filter(pl.col("rate").is_null()).first(),
    )
    items = match_key(table.texts["item"].series).to_frame("key")
    found = items.join(by_item, on="key", how="left", maintain_order="left")
    rates = found.select(pl.when(pl.col("runs") > 0).then("rates")).to_series()
    rates = rates.fill_null(table.text("defect_history").series)
    faulty = found["fault"].is_not_null().to_numpy()
    table = table.refusing("history", faulty, [faults[row] for row in found["fault"].drop_nulls()])
    if (strangers := by_item.join(items, on="key", how="anti", maintain_order="left")["key"]).len():
        text = "the history of {items} matches no item."
        notices.append(warning("unmatched", text, items=strangers.to_list()))
    few = found.filter(pl.col("runs").is_between(1, FEW_RUNS - 1))
    if few.height:
        notices.append(
            warning(
                "few-runs",
                "few runs for {items}. With under {value}, the worst defect rate is likely "
                "understated, and so is the opening stock.",
                items=[f"{key} ({count} runs)" for key, count in few["key", "runs"].iter_rows()],
                value=FEW_RUNS,
            )
        )
    return table.with_texts(defect_history=Texts.of(rates)).noting(*notices)


def _read_runs(settings: Settings) -> tuple[pl.DataFrame, dict[int, Notice], list[Notice]]:
    try:
        table = read_table(settings.history, RUNS, settings)
    except InputError as error:
        raise InputError(*(each.found_in("the history") for each in error.notices)) from None
    numbers = table.numbers
    counted = {"produced", "defective"} <= numbers.keys()
    if "item" not in table or not (counted or "defect_rate" in numbers):
        notice = Notice(
            "missing",
            "The history needs the columns item, and produced with defective, or defect_rate. "
            "It has {value}:", "rename them, or use {@map}.",
            value=", ".join(map(str, table.headers)),
        )  # fmt: skip
        raise InputError(notice)
    empty = np.full(table.size, np.nan)
    produced, defective, stated = (
        numbers.get(k, empty) for k in ("produced", "defective", "defect_rate")
    )
    with np.errstate(all="ignore"):
        rate = np.where(np.isnan(produced + defective), stated, defective / produced)
        valid = (rate >= 0) & (rate < 1) & ~(produced <= 0)
    for column in table.faults.values():
        valid &= ~column.astype(bool)
    faults = {
        row: Notice(
            "bad-run", "Run {number} of the history cannot be used: {why}", number=row + 1,
            why=tuple(column[row] for column in table.faults.values() if column[row])
            or _why(produced[row], defective[row], stated[row]),
        )
        for row in np.flatnonzero(~valid).tolist()
    }  # fmt: skip
    rates = pl.Series(np.where(valid, rate, np.nan), nan_to_null=True)
    key = match_key(table.texts["item"].series).fill_null("(no item)")
    runs = pl.DataFrame({"key": key, "rate": rates}).with_row_index("row")
    return runs, faults, [each.found_in("the history") for each in table.notices]


def _why(produced: float, defective: float, stated: float) -> str:
    given = {"produced": produced, "defective": defective, "defect_rate": stated}
    shown = " and ".join(
        f"{name} {value:g}" for name, value in given.items() if not np.isnan(value)
    )
    return (
        f"it has {shown or 'no numbers'}, which is no defect rate from 0 to below 1. "
        "Correct the run, or delete it."
    )
