"""What was sold and when: the rows that count, in either shape of table."""

from dataclasses import replace

import numpy as np

from lotwise.errors import InputError, input_error
from lotwise.intake.counting.judging import judge
from lotwise.intake.counting.rules import SOLD, Rule
from lotwise.intake.headers.header import QUANTITIES
from lotwise.intake.headers.periods import is_period
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.columns import about_columns, from_columns
from lotwise.intake.tables.sales.lines import from_lines
from lotwise.intake.tables.sales.quantities import quantities
from lotwise.intake.tables.sales.sales import Sales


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
    if periods:
        sales = from_columns(table, settings)
        is_return = judged.taken_off[judged.count][sales.row]
        quantity = np.where(is_return, -np.abs(sales.quantity), sales.quantity)
        sales = replace(sales, quantity=quantity, notices=[*sales.notices, *about_columns(table)])
    else:
        sales = from_lines(table, settings, judged)
    return replace(sales, notices=[*judged.notices, *sales.notices], meanings=judged.meanings)
