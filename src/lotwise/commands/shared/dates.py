"""The flags of the calendar, and a plan's days as a column of dates."""

import polars as pl

from lotwise.commands.shared.command import Flag
from lotwise.intake.kinds import table_kinds
from lotwise.model.arrays import Floats
from lotwise.plant.calendar import Calendar

DATE_FLAGS = (
    Flag("start", "the date of day 0, as YYYY-MM-DD", metavar="DATE"),
    Flag("workdays", "such as mon-fri or mon-thu,sat", metavar="DAYS"),
    *map(Flag.for_table, table_kinds("calendar")),
)


def dates_column(calendar: Calendar, days: pl.Series, days_per_year: Floats) -> pl.Series:
    """The date of each of these days. It is empty where the day is."""
    dates = calendar.dates(days.fill_null(0).to_numpy(), days_per_year)
    return pl.Series("date", dates).set(days.is_null(), None)
