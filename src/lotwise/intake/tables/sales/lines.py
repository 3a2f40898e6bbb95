"""What was sold and when, from a row for each line or a column for each period."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from lotwise.columns import Column
from lotwise.errors import input_error
from lotwise.intake.headers.header import DATE, Schema
from lotwise.intake.headers.periods import in_sequence, is_period, missing_periods, periods_of
from lotwise.intake.parse.dates import DATE_ORDERS, Period, read_dates
from lotwise.intake.parse.units import words
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.notices import Notice, warning

SALES = Schema(
    [
        "item",
        "plant",
        DATE,
        Column("year", "text", "", "The year, if the date has none."),
        Column("quantity", "count", "units", "Units sold. A return is negative.", signed=True),
        Column("returned", "count", "units", "Units that came back."),
        Column("measure", "text", "", "The unit of measure. An item must keep to one."),
        Column("line_type", "text", "", "Marks a return or a credit note."),
        Column("line_status", "text", "", "Marks a cancelled line."),
        BUYER := Column("buyer", "text", "", "The customer's name or code."),
    ],
    "quantity",
    {"demand": "quantity", "produced": "quantity"},
    is_ledger=True,
)
_CANCELLED = r"(?i)cancel|void|storn|annul"
_RETURN = r"(?i)return|credit|refund|retour|gutschrift|\brma\b"


@dataclass(frozen=True)
class Sales:
    """The quantity in each `row` and `period` of a table. `period` is a place in `periods`, or -1.

    A quantity is NaN where the line cannot be used, and `fault(line)` says why.
    """

    table: Table
    row: Ints
    period: Ints
    quantity: Floats
    periods: Sequence[Period]
    fault: Callable[[int], Notice]
    notices: Sequence[Notice]


def sales_of(table: Table, settings: Settings) -> Sales:
    """The net quantities and their periods, from a table of lines or of columns for periods."""
    if any(map(is_period, table.headers)):
        return _from_columns(table, settings)
    if "item" not in table or "quantity" not in table:
        text = (
            "Sales need the columns item, date and quantity, or a column for each period. These "
            "have {value}:"
        )
        raise input_error(
            "missing", text, "rename them, or use {@map}.", value=", ".join(map(str, table.headers))
        )
    periods, period = _dates(table, settings)
    quantity, notices = _net(table)
    notices += _mixed_measures(table)
    if periods and not periods[0].has_year:
        notices.append(warning("no-year", "the dates name no year, so all were taken as of one."))
    undated = (period < 0) & bool(periods)
    quantity = np.where(undated & (quantity != 0) | table.has_entry(""), np.nan, quantity)

    def fault(line: int) -> Notice:
        unread = table.faults_in(line)
        date = table.text("date")[line]
        why = "it has no quantity."
        if undated[line]:
            why = f'"{date}" is no date.' if date else "it has no date."
        return _bad_line(table, line, unread or why)

    return Sales(table, np.arange(table.size), period, quantity, periods, fault, notices)


def _bad_line(table: Table, row: int, why: object) -> Notice:
    text, remedy = "Row {row} of {table} cannot be used: {why}", "Correct the row, or delete it."
    return Notice(
        "bad-line", text, remedy, column="demand", row=table.rows[row],
        table=table.place or "the table", why=why,
    )  # fmt: skip


def _from_columns(table: Table, settings: Settings) -> Sales:
    """The sales in a table that has a column for each period."""
    headers = [header for header in table.headers if is_period(header)]
    periods = periods_of(headers, settings.dates)
    cells = np.array([table.numbers[header.name] for header in headers])
    blank = ~np.array([table.has_entry(header.name) for header in headers])
    # Columns for months that are yet to come would count as months with no sales.
    filled = np.flatnonzero(~blank.all(axis=1))
    ends = [periods[place] for place in filled] or periods
    used = [k for k, period in enumerate(periods) if min(ends) <= period <= max(ends)]
    notices = missing_periods(headers, periods)
    if unused := [header.text for k, header in enumerate(headers) if k not in used]:
        notices.append(
            warning("empty-periods", "{items} are empty, and were left out.", items=unused)
        )
    headers, periods = [headers[place] for place in used], [periods[place] for place in used]
    cells, blank = cells[used], blank[used]
    if gaps := int((blank & ~blank.all(axis=0)).sum()):
        text = "among the periods, {count:# empty cell was|# empty cells were} taken as no sales."
        notices.append(warning("empty-periods", text, count=gaps))
    cells = np.where(table.has_entry(""), np.nan, np.where(blank, 0, cells))

    def fault(line: int) -> Notice:
        place, row = divmod(line, table.size)
        unread = table.faults[""][row] if table.has_entry("")[row] else None
        why = (
            unread
            or f'"{headers[place].text}" is "{table.faults[headers[place].name][row].value}".'
        )
        return _bad_line(table, row, why)

    period, row = np.divmod(np.arange(cells.size), table.size)
    return Sales(table, row, period, cells.ravel(), periods, fault, notices)


def _dates(table: Table, settings: Settings) -> tuple[list[Period], Ints]:
    """The periods that are named, and each row's place among them."""
    if "date" not in table:
        return [], np.full(table.size, -1)
    texts = table.texts["date"]
    header = next(header.text for header in table.headers if header.name == "date")
    part = next(
        (word for word in ("week", "kw", "month", "monat", "quarter") if word in words(header)),
        "month",
    )
    labels = [_labelled(text, part) for text in texts.values]
    if "year" in table and not any(
        period.has_year for period in read_dates(labels, DATE_ORDERS[0], "") if period
    ):
        texts = Texts.of(Texts(labels, texts.places).series + " " + table.texts["year"].series)
        labels = list(texts.values)
    dates = read_dates(labels, settings.dates, f'under "{header}"')
    used = np.bincount(texts.places + 1, minlength=len(dates) + 1)[1:]
    periods = sorted(
        {period for period, count in zip(dates, used, strict=True) if period and count}
    )
    if not periods:
        text = '"{header}" holds no dates, but "{value}":'
        remedy = "write them as YYYY-MM-DD, or use {@map:{header}=ignore}."
        raise input_error("no-dates", text, remedy, header=header, value=texts[0])
    if not any(
        period.has_year for period in periods
    ):  # The year is taken to start after the longest gap.
        gaps = [
            (later.start - earlier.start).days % 365
            for earlier, later in pairwise([periods[-1], *periods])
        ]
        first = gaps.index(max(gaps)) if max(gaps) > 45 else 0
        periods = periods[first:] + periods[:first]
    place = {period: k for k, period in enumerate(periods)}
    periods = periods if any(period.has_year for period in periods) else in_sequence(periods)
    return periods, texts.by_row(
        [place.get(period, -1) if period else -1 for period in dates], -1, int
    )


def _labelled(text: str, part: str) -> str:
    """A date's text, with a bare number labelled as the `part` of the year that its header says."""
    if part in ("week", "kw"):
        text = re.sub(r"^(\d{4})\W?(\d\d?)$|^(\d\d?)\W(\d{4})$", r"W\2\3 \1\4", text)
    return f"{part} {text}" if re.fullmatch(r"\d\d?", text) else text


def _net(table: Table) -> tuple[Floats, list[Notice]]:
    """Each line's quantity, negative for a return."""
    quantity, notices = table.numbers["quantity"], []

    def marked(name: str, pattern: str) -> Mask:
        texts = table.text(name)
        return texts.by_row([bool(re.search(pattern, text)) for text in texts.values], False, bool)

    if "line_status" in table and (cancelled := marked("line_status", _CANCELLED)).any():
        quantity = np.where(cancelled, 0, quantity)
        notices.append(
            Notice(
                "cancelled",
                "{count:# cancelled line was|# cancelled lines were} left out.",
                count=int(cancelled.sum()),
            )
        )
    if np.count_nonzero(quantity < 0) > 4 * np.count_nonzero(quantity > 0):
        quantity = 0 - quantity
        text = (
            "most quantities are negative, as in a stock ledger, so they were taken as sales and "
            "the others as returns."
        )
        notices.append(warning("ledger", text, "Leave out any receipts from production."))
    if "line_type" in table and (returns := marked("line_type", _RETURN) & (quantity > 0)).any():
        quantity = np.where(returns, -quantity, quantity)
        text = "{count:# line was|# lines were} taken off, since the type means a return."
        notices.append(Notice("returns", text, count=int(returns.sum())))
    if "returned" in table:
        returned = np.where(table.has_entry("returned"), np.abs(table.numbers["returned"]), 0)
        quantity = np.where(table.has_entry("quantity") | (returned == 0), quantity, 0) - returned
    return quantity, notices


def _mixed_measures(table: Table) -> list[Notice]:
    """A warning for items whose lines are in several units of measure."""
    if len(table.text("measure").values) < 2:
        return []
    pairs = pl.DataFrame({name: table.texts[name].series for name in ("item", "measure")})
    items = pairs.drop_nulls().unique(maintain_order=True)["item"]
    names = items.filter(items.is_duplicated()).unique(maintain_order=True).to_list()
    text = "the lines of {items} are in several units of measure, and were added as they stand."
    return (
        [warning("measures", text, "Export them in the base unit.", items=names)] if names else []
    )
