"""A table's numbers in the units that lotwise works in."""

import numpy as np

from lotwise.intake.table import Table
from lotwise.intake.units import factor
from lotwise.notices import Notice, warning
from lotwise.planning.items import Items

_ZERO_IS_NONE = ("max_lot", "lot_multiple", "max_shipment", "max_cycle_days", "current_lot")


@np.errstate(all="ignore")  # A calendar that makes no sense is refused later, row by row.
def in_own_units(table: Table, calendar: Items) -> Table:
    for header in table.headers:
        column = header.column
        if not column or column.name not in table.numbers:
            continue
        values = table.numbers[column.name]
        if header.unit.name:
            values = values * factor(header.text, column, header.unit.name, calendar)
        per_day = header.unit.name == "day" and column.kind != "days"
        if per_day and not calendar.has("days_per_year").all():
            text = '"{value}" was taken over 365 days.'
            remedy = "If it counts working days, give {@days_per_year}."
            table = table.noting(warning("365-days", text, remedy, value=header.text))
        if column.name in _ZERO_IS_NONE and (zero := values == 0).any():
            values = np.where(zero, np.nan, values)
            text = "{column} is 0 for {count:,} item(s), read as none."
            table = table.noting(Notice("zero", text, column=column.name, count=int(zero.sum())))
        table = table.with_numbers(**{column.name: values})
    return table
