"""The settings' values in a table: an override replaces a column, and a default fills its gaps."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lotwise.columns import CALENDAR, COLUMNS, NUMBERS, alternatives
from lotwise.intake.assemble.conversion import calendar_doubts, converted, factor
from lotwise.intake.parse.values import Quantity, shown
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.trace import Trace, either
from lotwise.model.arrays import Mask
from lotwise.notices import Notice
from lotwise.plant.items import Items


def with_settings(table: Table, settings: Settings, names: Collection[str] = COLUMNS) -> Table:
    """The table with the overrides and defaults of these columns in it."""

    # A unit needs the calendar, and a stand-in has its chance before what it stands in for.
    def in_order(values: Mapping[str, Any]) -> list[tuple[str, Any]]:
        last = ("setup_cost", "holding_cost")
        ranked = sorted(values, key=lambda name: (name not in CALENDAR, name in last))
        return [(name, values[name]) for name in ranked if name in names]

    defaults = in_order(settings.defaults)
    for name, _ in defaults:
        if name in CALENDAR:
            table = _with_default(table, settings, name)
    for name, value in in_order(settings.overrides):
        gone = [name, *(other for other in alternatives(name) if other not in settings.overrides)]
        table = _filled(table.without(*gone), settings, name, np.ones(table.size, bool), value)
        if "defect_history" in gone:
            table = replace(table, distribution=np.array(None))
    for name, _ in defaults:
        table = _with_default(table, settings, name)
    return table


def calendar_of(table: Table, settings: Settings) -> Items:
    """Each item's working days and hours, from the table and the settings."""
    return _calendar(with_settings(table, settings, CALENDAR))


def _calendar(table: Table) -> Items:
    return Items(table.size, {name: table.numbers[name] for name in CALENDAR if name in table})


def _with_default(table: Table, settings: Settings, name: str) -> Table:
    is_filled = table.has_entry(name, *alternatives(name))
    if name == "setup_cost":  # An hourly rate alone says nothing of it.
        is_filled &= table.has_entry(name, "setup_hours")
    if is_filled.all() or name in settings.overrides:
        return table
    return filled_by_default(table, settings, name, ~is_filled)


def filled_by_default(table: Table, settings: Settings, name: str, rows: Mask) -> Table:
    """The table with a column's default in these rows, and a notice that says so."""
    value, count = settings.defaults[name], int(rows.sum())
    part = "" if rows.all() else f" ({count:,} of {table.size:,} items)"
    notice = Notice(
        "filled", "Filled {column} = {value} for {count:# item|# items}.",
        column=name, value=shown(value), count=count,
        entries=[f"{name} = {shown(value)}{part}"],
    )  # fmt: skip
    return _filled(table, settings, name, rows, value).with_notices(notice)


def _filled(table: Table, settings: Settings, name: str, rows: Mask, value: Any) -> Table:
    """The table with a value from the settings in some rows, converted to lotwise's unit."""
    trace = Trace(f"The settings give {name} = {shown(value)}.")
    if isinstance(value, Quantity):
        column, unit = NUMBERS[name], replace(value.unit, source=f"{name} {value}")
        table = table.with_notices(*calendar_doubts(column, unit, _calendar(table)))
        value = converted(value.number, factor(column, unit, _calendar(table)))
        trace, table = replace(trace, is_worked_out=True), table.converted_from(name, rows, unit)
    if (
        name == "unit_cost"
        and "price_unit" in table
        and "price_unit" not in {*settings.overrides, *settings.defaults}
    ):
        table = table.filled("price_unit", rows, 1)  # The file's price unit is for its own prices.
    table = table.with_trace(name, either(lambda _: trace, table.traces.get(name), rows))
    return table.filled(name, rows, value)
