"""Days of a plan as dates."""

import datetime

import polars as pl

from lotwise.commands.shared.command import Flag
from lotwise.errors import InputError
from lotwise.notices import Notice

Start = datetime.date | str | None
START = Flag("start", "the date of day 0, as YYYY-MM-DD", metavar="DATE")


def start_date(start: Start) -> datetime.date | None:
    if start is None or isinstance(start, datetime.date):
        return start.date() if isinstance(start, datetime.datetime) else start
    try:
        return datetime.date.fromisoformat(start)
    except (TypeError, ValueError):
        raise InputError(f"start is {start!r}: give a date as YYYY-MM-DD.") from None


def dates_from(first: datetime.date, day: pl.Series, days_per_year: pl.Series) -> pl.Series:
    """Working days are spread evenly over the calendar."""
    offset = (day * (365 / days_per_year).clip(lower_bound=1) + 1e-9).floor()
    if (offset > (datetime.date.max - first).days).any():
        raise InputError(
            Notice("too-large", "The timetable runs past the year 9999:", "choose fewer {@cycles}.")
        )
    return (offset.cast(pl.Int32) + (first - datetime.date(1970, 1, 1)).days).cast(pl.Date)
