"""An operation's figures, from its routing, its machine, its item, or else the settings."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from lotwise.columns import BREAKDOWNS, CALENDAR
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.settings import Settings
from lotwise.intake.structure.current import says_yes
from lotwise.intake.table import Table
from lotwise.model.arrays import ALL, Ints, Mask

SPEEDS = ("piece_time", "production_rate")


OF_A_MACHINE = (*CALENDAR, *BREAKDOWNS)


def with_figures(
    table: Table, listed: Table, of_items: Table, rows: Ints, settings: Settings
) -> Table:
    """The operations with each gap filled: from the machine, the item, or else the settings."""
    table = _filled(table, listed, OF_A_MACHINE)
    table = _filled(table, of_items, CALENDAR)
    table = _with_fixed_times(in_own_units(table, calendar_of(table, settings)), table)
    table = _filled(table, listed, ("hourly_rate", "machine_count"))
    table = _filled(table, of_items, ["hourly_rate"])

    def takes_the_items(*names: str) -> Mask:
        """The first operation of each item whose routing has none of these figures."""
        has_any = np.bincount(rows, table.has_entry(*names)) > 0
        return np.asarray(~has_any[rows] & pl.Series(rows).is_first_distinct().to_numpy())

    has_own_speed = (
        of_items.has_entry(*SPEEDS) & (np.bincount(rows, table.has_entry(*SPEEDS)) == 0)[rows]
    )
    table = _filled(table, of_items, SPEEDS, takes_the_items(*SPEEDS))
    table = _filled(table, of_items, ["setup_hours"], takes_the_items("setup_hours"))
    table = _filled(table, listed, ["setup_hours"])
    # The other operations of an item that has its own speed take no time, whatever the default.
    table = table.filled("piece_time", has_own_speed & ~table.has_entry(*SPEEDS), 0)
    return with_settings(table, settings, (*OF_A_MACHINE, "hourly_rate", "setup_hours", *SPEEDS))


def _with_fixed_times(table: Table, as_given: Table) -> Table:
    """The operations, with a time that is marked as fixed taken as a setup."""
    if not (is_fixed := says_yes(table, "fixed_time") & table.has_entry("piece_time")).any():
        return table
    units = np.broadcast_to(as_given.units.get("piece_time", np.array(None)), table.size)
    hours = table.numbers["piece_time"] * [unit.per if unit else 1 for unit in units] / 3600
    setup = np.nan_to_num(table.numbers.get("setup_hours", np.zeros(table.size)))
    return table.filled("setup_hours", is_fixed, setup + hours).filled("piece_time", is_fixed, 0)


def _filled(table: Table, source: Table, names: Iterable[str], rows: Mask = ALL) -> Table:
    """The table with its gaps in these columns and rows taken from another."""
    for name in filter(source.numbers.__contains__, names):
        values = table.numbers.get(name, np.full(table.size, np.nan))
        table = table.with_numbers(
            **{name: np.where(rows & np.isnan(values), source.numbers[name], values)}
        )
    return table
