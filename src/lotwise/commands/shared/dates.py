"""The flags of the calendar, and a plan's days as a column of dates."""

import datetime
from typing import cast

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


def last_date(timetable: pl.DataFrame) -> datetime.date | None:
    """The latest date in a timetable, or None if it has no dates."""
    dates = timetable.get_column("date", default=pl.Series([], dtype=pl.Date))
    return cast(datetime.date | None, dates.max())
