"""The rows of bills and routings that are in use today, and those that cannot be read."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from lotwise.intake.counting.judging import judge
from lotwise.intake.counting.rules import IN_USE
from lotwise.intake.headers.markers import YES
from lotwise.intake.parse.dates import end_of, read_dates
from lotwise.intake.parse.units import squash
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask, Objects, present
from lotwise.notices import Notice, abridged

MOST_LINES = 2_000_000
_NO_END = r"(?<!\d)(2[1-9]|[3-9]\d)\d\d(?!\d)|^(99991231|[6-9]\d{4}$|2958465$)"  # Or day numbers.
_NO_DATE = r"(?<!\d)(0\d|1[0-8])\d\d(?!\d)|(?<!\d)19[0-4]\d(?!\d)|^[0\W]*$|(?i:^null$)"


@dataclass(frozen=True)
class Current:
    """Which rows of a table `count`, and for each the notice on why it is unusable, or None."""

    count: Mask
    faults: Objects
    notices: list[Notice]


def current_rows(table: Table, settings: Settings) -> Current:
    """The rows whose status and dates put them in use."""
    judged = judge(table, np.ones(table.size), IN_USE)
    notices = [notice for notice in judged.notices if notice.kind != "left-out-rows"]
    if left_out := int((~judged.count).sum()):
        text = "Left out {count:# row that is|# rows that are} not in use, by type or status."
        notices.append(Notice("left-out-rows", text, count=left_out))
    faults, is_valid = cell_faults(table), np.ones(table.size, bool)
    for name in filter(table.__contains__, ("valid_from", "valid_to")):
        verdicts = table.texts[name].by_row(_valid_on(table.texts[name], name, settings), True)
        is_unread = verdicts == "?"
        is_valid &= verdicts.astype(bool)
        for row in np.flatnonzero(is_unread).tolist():
            text, remedy = '{column} is "{value:.60}":', "write it as YYYY-MM-DD."
            faults[row] = Notice(
                "unreadable", text, remedy, column=name, value=table.texts[name][row]
            )
    if outside := int((judged.count & ~is_valid).sum()):
        text = "Left out {count:# row that is|# rows that are} not valid on {value}."
        notices.append(Notice("left-out-rows", text, count=outside, value=settings.valid_on))
    return Current(judged.count & is_valid, faults, notices)


def _valid_on(texts: Texts, name: str, settings: Settings) -> list[bool | str]:
    """For each date of a column, whether it lets its row count, or "?" if it is no date."""
    day: datetime.date = settings.valid_on
    verdicts: list[bool | str] = []
    cells = list(texts.values)
    for cell, period in zip(cells, read_dates(cells, settings.dates, f"as {name}"), strict=True):
        if period and period.has_year:
            verdicts.append(period.start <= day if name == "valid_from" else day <= end_of(period))
        elif re.search(_NO_DATE, cell[:10]):  # Such as 0001-01-01, which an ERP has for none.
            verdicts.append(True)
        else:
            verdicts.append(name == "valid_to" if re.search(_NO_END, cell[:10]) else "?")
    return verdicts


def cell_faults(table: Table) -> Objects:
    """For each row, the notice on a cell that is unreadable or out of range, or None."""
    faults = np.empty(table.size, object)
    for header in table.headers:
        if not (column := header.column) or header.name not in table.numbers:
            continue
        values = table.numbers[header.name]
        # An operation may take no time for a piece.
        is_small = values <= 0 if column.positive and column.kind != "piece" else values < 0
        is_odd = column.whole & (values > np.floor(values))
        for row in np.flatnonzero(is_small | is_odd | (values > column.most)).tolist():
            faults[row] = Notice(
                "out-of-range", "{column} is {value:#}:", "give {allowed}.", column=header.name,
                value=float(values[row]), allowed=column.allowed,
            )  # fmt: skip
    for unread in table.faults.values():
        faults = np.where(present(unread), unread, faults)
    return faults


def one_version(table: Table, rows: Ints, lines: Ints, noun: str) -> tuple[Mask, dict[int, Notice]]:
    """Which of these `lines` are of their item's one bill or routing, and why some items have none.

    Of several, the default counts. With no such mark the item is refused, and the first stands in.
    """
    names = [
        name for name in ("number", "version") if name in table and not _is_row_id(table, name)
    ]
    if not names or not lines.size:
        return np.ones(lines.size, bool), {}
    is_default = says_yes(table, "is_default")
    label = pl.concat_str(names, separator=" ", ignore_nulls=True)
    frame = pl.DataFrame({name: table.texts[name].take(lines).series for name in names}).select(
        label=label, row=rows, is_default=is_default[lines], at=table.rows[lines]
    )
    is_default_one = pl.col("is_default").any().over("row", "label")
    frame = frame.with_columns(is_chosen=is_default_one | ~pl.col("is_default").any().over("row"))
    firsts = frame.filter("is_chosen").unique(["row", "label"], keep="first", maintain_order=True)
    several = firsts.filter(pl.col("row").is_duplicated()).group_by("row").agg("label", "at")
    text = "It has several {noun} in use, {value}, from rows {rows} of {table}:"
    remedy = "keep one, or choose it with {@where}."
    faults = {
        row: Notice(
            "several", text, remedy, noun=noun, table=table.place,
            value=abridged([f'"{label}"' for label in labels], 5),
            rows=abridged(list(map(str, at)), 5),
        )
        for row, labels, at in several.iter_rows()
    }  # fmt: skip
    first = pl.col("label").filter("is_chosen").first().over("row")
    return frame.select(pl.col("label") == first).to_series().to_numpy(), faults


def says_yes(table: Table, column: str) -> Mask:
    """The rows that are ticked in a column."""
    marks = table.text(column)
    return marks.by_row([squash(text) in YES for text in marks.values], False, bool)


def _is_row_id(table: Table, name: str) -> bool:
    """Whether a column that might number the bills or routings numbers their rows instead."""
    cells = table.texts[name].series
    is_called_so = any(h.name == name and squash(h.text).endswith("id") for h in table.headers)
    return is_called_so and cells.is_unique().all() and cells.str.contains(r"^\d+$").all()


def line_fault(table: Table, line: int, why: Notice) -> Notice:
    """The reason for refusing the item that has this line."""
    text = "Row {row} of {table} cannot be used: {why}"
    return Notice(
        "bad-line", text, column=why.column, row=table.rows[line], table=table.place, why=why
    )
