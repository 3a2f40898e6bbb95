"""What was sold and when, from a row for each line or a column for each period."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotwise.errors import InputError, input_error
from lotwise.intake.counting.judging import Judged, judge
from lotwise.intake.counting.measures import mixed_measures
from lotwise.intake.counting.rules import SOLD, Rule
from lotwise.intake.headers.header import QUANTITIES
from lotwise.intake.headers.periods import is_period, missing_periods, periods_of
from lotwise.intake.parse.dates import Period
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.dating import periods_by_row
from lotwise.intake.tables.sales.quantities import netted, quantities, quantity_notices
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice, warning


@dataclass(frozen=True)
class Sales:
    """The quantity in each `row` and `period` of a table. `period` is a place in `periods`, or -1.

    The `table` has only the rows that count, and `meanings` are those of the others too. A quantity
    is NaN where the line cannot be used, and `fault(line)` says why.
    """

    table: Table
    row: Ints
    period: Ints
    quantity: Floats
    periods: Sequence[Period]
    fault: Callable[[int], Notice]
    notices: Sequence[Notice]
    meanings: Collection[str] = ()


def sales_of(table: Table, settings: Settings, rule: Rule = SOLD) -> Sales:
    """The net quantities of the rows that count by the `rule`, and their periods."""
    periods = [table.numbers[header.name] for header in table.headers if is_period(header)]
    if not periods and not ("item" in table and any(name in table for name in QUANTITIES)):
        text = (
            "Sales need the columns item, date and quantity, or a column for each period or for "
            "each item. These have {value}:"
        )
        listed = ", ".join(map(str, table.headers))
        raise input_error("missing", text, "rename them, or use {@map}.", value=listed)
    judged = judge(table, np.nansum(periods, axis=0) if periods else quantities(table)[0], rule)
    if not judged.count.any():
        raise InputError(judged.notices[-1].as_error())
    if not judged.count.all():
        table = replace(table, others=[]).keep(np.flatnonzero(judged.count))
    sales = from_columns(table, settings) if periods else _from_lines(table, settings, judged)
    if periods and judged.taken_off.any():
        is_return = judged.taken_off[judged.count][sales.row]
        sales = replace(
            sales, quantity=np.where(is_return, -np.abs(sales.quantity), sales.quantity)
        )
    return replace(sales, notices=[*judged.notices, *sales.notices], meanings=judged.meanings)


def date_column(table: Table) -> str:
    """The column that dates the lines: the day on which they are due, unless the map says not."""
    is_chosen = any(header.name == "date" and header.mapped for header in table.headers)
    return "due" if "due" in table and not is_chosen else "date"


def _from_lines(table: Table, settings: Settings, judged: Judged) -> Sales:
    """The sales in a table that has a row for each line."""
    dated_by = date_column(table)
    periods, period = periods_by_row(table, dated_by, settings)
    quantity, factors = quantities(table)
    quantity, notices = netted(table, quantity, judged.taken_off[judged.count], judged)
    notices += quantity_notices(table, factors)
    if periods and not periods[0].has_year:
        notices.append(warning("no-year", "the dates name no year, so all were taken as of one."))
    undated = (period < 0) & bool(periods)
    quantity = np.where(undated & (quantity != 0) | table.has_entry(""), np.nan, quantity)
    mixed = mixed_measures(table, factors)
    quantity[list(mixed)] = np.nan

    def fault(line: int) -> Notice:
        if line in mixed:
            text = "The item cannot be summed in {table}: {why}"
            return Notice("measures", text, column="demand", table=table.place, why=mixed[line])
        unread, date = table.faults_in(line), table.text(dated_by)[line]
        why = "it has no quantity."
        if undated[line]:
            why = f'"{date}" is no date.' if date else "it has no date."
        return bad_line(table, line, unread or why)

    return Sales(table, np.arange(table.size), period, quantity, periods, fault, notices)


def bad_line(table: Table, row: int, why: object) -> Notice:
    """The reason for refusing an item that has this row."""
    text, remedy = "Row {row} of {table} cannot be used: {why}", "Correct the row, or delete it."
    return Notice(
        "bad-line", text, remedy, column="demand", row=table.rows[row],
        table=table.place or "the table", why=why,
    )  # fmt: skip


def from_columns(table: Table, settings: Settings) -> Sales:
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
        return bad_line(table, row, why)

    period, row = np.divmod(np.arange(cells.size), table.size)
    return Sales(table, row, period, cells.ravel(), periods, fault, notices)
