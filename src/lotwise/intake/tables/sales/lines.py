"""Sales from a table that has a row for each line."""

import numpy as np

from lotwise.intake.counting.judging import Judged
from lotwise.intake.counting.measures import mixed_measures
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.dating import periods_by_row
from lotwise.intake.tables.sales.quantities import netted, quantities, quantity_notices
from lotwise.intake.tables.sales.sales import Sales, bad_line
from lotwise.notices import Notice, warning


def date_column(table: Table) -> str:
    """The column that dates the lines: the day on which they are due, unless the map says not."""
    is_chosen = any(header.name == "date" and header.mapped for header in table.headers)
    return "due" if "due" in table and not is_chosen else "date"


def from_lines(table: Table, settings: Settings, judged: Judged) -> Sales:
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
