"""The rows of a history as runs: those of one work order, or of one day's reasons, are one.

Several rows of a run are its confirmations, which add up, or its kinds of defect, which each repeat
its size. Rows of several operations count the same good units again at each step.
"""

import re

import numpy as np
import polars as pl

from lotwise.errors import input_error
from lotwise.intake.headers.header import DEFECTS
from lotwise.intake.table import Table
from lotwise.notices import Notice, warning

_COUNTS = ("produced", "ordered", "good", *DEFECTS)
_OF_A_CONFIRMATION = r"(?i)lmnga|yield|output|confirmed"  # Headers that never repeat a total.


def require_run_columns(table: Table, weights: str | None) -> None:
    """Raise an error unless the table has enough columns to give defect rates."""
    has_defects = any(name in table for name in DEFECTS)
    sized = "produced" in table or "ordered" in table or ("good" in table and has_defects)
    counted = sized and (has_defects or "good" in table)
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


def runs_of(lines: pl.DataFrame, table: Table, by_units: bool) -> tuple[pl.DataFrame, list[Notice]]:
    """A row for each run of our `row`, with its first `line`, its counts, `rate` and `is_valid`."""
    runs = lines.hstack(_cells(table)[lines["line"]])
    notices: list[Notice] = []
    repeated = pl.col("run").is_not_null() & pl.col("run").is_duplicated()
    if (parts := runs.filter(repeated)).height:
        merged, notices = _merged(parts, table)
        runs = pl.concat([runs.filter(~repeated), merged.select(runs.columns)]).sort("line")
    runs = _with_sizes(_with_defects(runs, table))
    produced = pl.col("produced")
    if "good" in table and "produced" not in table:  # Such as the posting of a setup alone.
        is_empty = ((produced == 0) & ~pl.col("is_unread")).fill_null(False)
        if count := runs.select(is_empty.sum()).item():
            text = "Left out {count:# run that has|# runs that have} made nothing."
            runs, notices = runs.filter(~is_empty), [*notices, Notice("runs", text, count=count)]
    rate = (pl.col("defective") / produced).fill_null(pl.col("stated"))
    sized = (produced > 0).fill_null(not by_units)
    is_valid = (rate >= 0) & (rate <= 1) & sized & ~pl.col("is_unread")
    return runs.with_columns(rate=rate, is_valid=is_valid.fill_null(False)), notices


def _cells(table: Table) -> pl.DataFrame:
    """The counts of each row, with its run and its `stated` rate."""

    def column(name: str) -> pl.Series:
        return pl.Series(table.numbers.get(name, np.full(table.size, np.nan)), nan_to_null=True)

    cells = pl.DataFrame({name: column(name) for name in _COUNTS}).with_columns(
        stated=column("defect_rate").fill_null((1 - column("first_pass_yield")).round(14)),
        run=_run_keys(table),
        lines=pl.lit(1, pl.UInt32),
    )
    is_negative = (pl.min_horizontal(*_COUNTS, "stated") < 0).fill_null(False)
    return cells.with_columns(
        is_unread=pl.Series(np.full(table.size, table.is_faulty)) | is_negative
    )


def _run_keys(table: Table) -> pl.Series:
    """A key for each row, which rows of one run share. A row with none is a run of its own."""
    keys = table.text("run").series
    size = next((name for name in ("produced", "ordered") if name in table), None)
    if "reason" in table and "date" in table and size:
        day = table.texts["date"].series + "\0" + pl.Series(table.numbers[size]).cast(pl.String)
        keys = keys.fill_null(day.set(pl.Series(table.texts["reason"].empty), None))
    return keys


def _total(name: str) -> pl.Expr:
    """The sum of a column, which is null if all its cells are."""
    return pl.when(pl.col(name).count() > 0).then(pl.sum(name))


def _merged(parts: pl.DataFrame, table: Table) -> tuple[pl.DataFrame, list[Notice]]:
    """One row for each run that has several."""
    lines = parts["line"].to_numpy()
    parts = parts.with_columns(
        pl.Series(name, table.text(name).places[lines]) for name in ("operation", "reason", "date")
    )
    notices = []
    for name in filter(table.__contains__, ("produced", "good")):
        parts, more = _without_repeated_sizes(parts, table, name)
        notices += more
    common = [
        *map(_total, (*DEFECTS, "stated")),
        pl.min("line"),
        pl.any("is_unread"),
        pl.sum("lines"),
    ]
    steps = parts.group_by("row", "run", "operation").agg(
        *common, _total("produced"), _total("good"), pl.max("ordered")
    )
    # The first step has all that was started, and the last one that is confirmed what is left.
    left = pl.col("good").filter(pl.col("good") > 0).min().fill_null(pl.min("good"))
    return steps.group_by("row", "run").agg(*common, pl.max("produced", "ordered"), left), notices


def _without_repeated_sizes(
    parts: pl.DataFrame, table: Table, name: str
) -> tuple[pl.DataFrame, list[Notice]]:
    """The rows with a size kept once, where it only stands again beside another kind of defect."""
    headers = {header.name: header for header in table.headers}
    step, size = ["row", "run", "operation"], pl.col(name)
    if re.search(_OF_A_CONFIRMATION, headers[name].text):
        return parts, []
    if "reason" in table:
        # A reason that comes again, with the same size on the same day, is another confirmation.
        kinds = [*step, name] if _is_constant(parts, name) else [*step, name, "date"]
        parts = parts.with_columns(turn=pl.int_range(pl.len()).over(*kinds, "reason"))
        is_first = pl.struct(*kinds, "turn").is_first_distinct()
        return parts.with_columns(pl.when(is_first).then(size)), []
    if name == "good" or not _is_constant(parts, name):
        return parts, []
    groups = parts.group_by(step).agg(
        count=size.count(), differ=pl.struct(*DEFECTS, "stated").n_unique() == pl.len()
    )
    if (groups := groups.filter(pl.col("count") > 1)).is_empty():
        return parts, []
    if 2 * groups["differ"].sum() <= len(groups):
        text = 'the rows of a run are equal under "{value}", and were added up as confirmations.'
        remedy = "If each repeats the run's size, add a column reason."
        return parts, [warning("runs", text, remedy, value=headers[name].text)]
    text = 'the rows of a run are equal under "{value}", which was taken as its size, once.'
    remedy = "If each row has units of its own, use {@map:{key}=ignore}."
    notice = warning("runs", text, remedy, value=headers[name].text, key=headers["run"].key)
    is_first = pl.struct(*step, name).is_first_distinct()
    return parts.with_columns(pl.when(is_first).then(size)), [notice]


def _is_constant(parts: pl.DataFrame, name: str) -> bool:
    """Whether every step of every run has the same in all its cells of a column."""
    filled = parts.drop_nulls(name)
    return filled.n_unique(["row", "run", "operation", name]) == filled.n_unique(
        ["row", "run", "operation"]
    )


def _with_defects(runs: pl.DataFrame, table: Table) -> pl.DataFrame:
    """The runs with all their `defective` units, and the `scrapped` among them if that is known."""
    defective, scrapped, reworked = map(pl.col, DEFECTS)
    if "scrapped" not in table and "reworked" not in table:
        return runs
    parts = pl.when(scrapped.is_not_null() | reworked.is_not_null()).then(
        pl.sum_horizontal(scrapped, reworked)
    )
    if "defective" not in table:
        return runs.with_columns(defective=parts)
    # The defects include the others, unless they are sometimes fewer. Then they are the rest.
    whole = (
        defective + parts.fill_null(0)
        if runs.select((parts > defective).any()).item()
        else defective
    )
    whole = whole.fill_null(parts)
    known = scrapped if "scrapped" in table else whole - reworked.fill_null(0)
    return runs.with_columns(defective=whole, scrapped=known)


def _with_sizes(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs with the units `produced`, and with any that are not good as `defective`."""
    produced, ordered, good, defective = map(pl.col, ("produced", "ordered", "good", "defective"))
    # What was mended may be among the good units too. Then the order's quantity shows it.
    most = pl.max_horizontal(ordered, good + pl.col("scrapped").fill_null(0))
    counted = good + defective
    counted = pl.when(ordered.is_not_null() & (counted > most)).then(most).otherwise(counted)
    return runs.with_columns(
        produced.fill_null(counted).fill_null(ordered),
        defective.fill_null(produced - good).fill_null((ordered - good).clip(0)),
    )
