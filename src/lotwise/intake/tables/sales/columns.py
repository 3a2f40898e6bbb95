"""Sales from a table that has a column for each period."""

import numpy as np

from lotwise.intake.headers.markers import is_beside_the_point
from lotwise.intake.headers.periods import is_period, missing_periods, periods_of
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.sales import Sales, bad_line
from lotwise.notices import Notice, warning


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


def about_columns(table: Table) -> list[Notice]:
    """Warnings for what a table with a column for each period may hide."""
    first = next(place for place, header in enumerate(table.headers) if is_period(header))
    notices = []
    if first and (before := table.headers[first - 1]).is_unread and not before.mapped:
        is_amount = before.samples and before.is_numeric and not is_beside_the_point(before)
        if is_amount and "overdue" not in table and not before.is_filtered:
            text = '"{value}" stands just before the periods, and was not read.'
            remedy = "If it is a forecast's overdue units, use {@map:{value}=overdue}."
            notices.append(warning("unread-header", text, remedy, value=before.text))
    labels = [h for h in table.headers if h.name != "item" and not h.is_number and h.samples]
    codes = table.text("item").series
    if not labels and len(repeated := codes.filter(codes.is_duplicated()).drop_nulls().unique()):
        text = "{items} {count:has|have} several rows, which were added up."
        remedy = "If they are different key figures, keep one."
        notices.append(
            warning("which-rows", text, remedy, items=sorted(repeated), count=len(repeated))
        )
    return notices
