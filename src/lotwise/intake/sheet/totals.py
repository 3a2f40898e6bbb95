"""Rows that sum up others: totals, subtotals and the heads of groups."""

import numpy as np
import polars as pl

from lotwise.columns import REQUIRED
from lotwise.intake.headers.header import ITEMS, Schema
from lotwise.intake.headers.periods import is_period
from lotwise.intake.sheet.groups import group_rows
from lotwise.intake.table import Table
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice

TOTAL = (
    r"(?i)^[*\s]*((grand |sub[ -]?)?totals?|sum|(gesamt|zwischen)?summe|gesamt(ergebnis)?|"
    r"totale|totaal|合计|合計)"
)
_FIRST_ROWS = 3000  # A table that has groups has one among these.


def without_sums(table: Table, schema: Schema, is_result: bool) -> Table:
    """The table without its totals, and without the rows that sum up a group."""
    table = _without_totals(table, schema)
    if schema is not ITEMS or is_result or not group_rows(table, _FIRST_ROWS).any():
        return table
    is_sum = group_rows(table, table.size)
    first = table.text("item")[int(is_sum.argmax())]
    text = "Skipped {count:# row that sums|# rows that sum} up a group"
    text += ': "{value}".' if first else "."
    table = table.with_notices(Notice("skipped", text, count=int(is_sum.sum()), value=first))
    return _without_totals(table.keep(np.flatnonzero(~is_sum)), schema)


def _without_totals(table: Table, schema: Schema) -> Table:
    if "component" in schema.columns or "number" in table:  # They have no item to a row.
        return table
    labels = [table.text("item").series]
    if labels[0].null_count():
        labels += [column for column in table.others if column.dtype == pl.String]
    required = [table.numbers[name] for name in REQUIRED if name in table.numbers]
    for name in table.texts.keys() & {"date", "due"} if schema.is_ledger else ():
        required.append(np.where(table.texts[name].empty, np.nan, 0))
    key = next((header.name for header in table.headers if is_period(header)), schema.key)
    totals = _total_rows(labels, table.numbers.get(key), required)
    if not 0 < totals.size < table.size:
        return table
    name = labels[0][int(totals[-1])]
    text = "Skipped {count:# total row|# total rows}" + (': "{value}".' if name else ".")
    table = table.with_notices(Notice("skipped", text, count=totals.size, value=name))
    return table.keep(np.setdiff1d(np.arange(table.size), totals, assume_unique=True))


def _rows_matching(labels: pl.Series, pattern: str) -> pl.Series:
    """The numbers of the rows whose label matches. A query, unlike a series, uses all cores."""
    query = labels.to_frame().lazy().select(pl.first().str.contains(pattern))
    return query.collect().to_series().arg_true()


def _total_rows(labels: list[pl.Series], amounts: Floats | None, required: list[Floats]) -> Ints:
    """The rows that sum up others. An item that is merely called "Total" is not among them.

    `labels` are the text columns, the item's first. `required` are those that an item fills.
    """
    size = len(labels[0])
    called, exactly = np.zeros(size, bool), np.zeros(size, bool)
    for k, column in enumerate(labels):
        rows = _rows_matching(column, TOTAL + r"\b|^\s*\*+\s*$")
        if k:  # Another column's label counts only where the item has no name.
            rows = rows.filter(labels[0].gather(rows).is_null())
        called[rows.to_numpy()] = True
        alone = rows.filter(column.gather(rows).str.contains(TOTAL + r"\W*$"))
        exactly[alone.to_numpy()] = True
    if size > 2 and labels[0][-1] is None and labels[0].null_count() < size / 2:
        called[-1] = True
    if not called.any():
        return np.flatnonzero(called)
    complete = ~np.isnan(sum(required, np.zeros(size)))
    totals = exactly & ~complete
    if amounts is not None:
        plain = np.where(called | np.isnan(amounts), 0, amounts)
        running, counted = np.cumsum(plain), np.cumsum(~called)
        marks = np.flatnonzero(called)
        since, count = np.diff(running[marks], prepend=0), np.diff(counted[marks], prepend=0)
        sums = np.isclose(
            amounts[marks, None], np.c_[since, running[marks], 0 * since + running[-1]]
        )
        totals[marks] |= sums.any(axis=1) & ((count != 1) | exactly[marks] | ~complete[marks])
    return np.flatnonzero(totals)
