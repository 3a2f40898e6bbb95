"""Days of a plan as dates, on the plant's calendar."""

import datetime
import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from lotwise.commands.shared.command import Flag
from lotwise.errors import InputError, bad_option
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.tables.holidays import DaysOff, Holidays, days_off
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice, warning

Start = datetime.date | str | None
DATE_FLAGS = (
    Flag("start", "the date of day 0, as YYYY-MM-DD", metavar="DATE"),
    Flag("workdays", "such as mon-fri or mon-thu,sat", metavar="DAYS"),
    Flag("holidays", "a code such as DE or DE-BY, or a file of dates", metavar="CODE|FILE"),
)
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FIVE_DAYS, _EVERY_DAY = "1111100", "1111111"
_WEEKS = 52.4  # The most that a year has of one weekday, on average over five: 262 / 5.
_LAST_YEAR_OF_HOLIDAYS = 2100


@dataclass(frozen=True)
class Calendar:
    """A plan's days are working days, unless its year has more of them than the week allows.

    Then they are spread evenly over the year, and what falls on a day off moves to the day before.
    """

    start: datetime.date | None
    week: str | None
    days_off: DaysOff
    days_per_year: Floats  # Each item's, or NaN if it has no plan.
    is_given: bool

    @classmethod
    def of(
        cls, catalogue: Catalogue, start: Start, workdays: str | None, holidays: Holidays
    ) -> "Calendar":
        days = np.broadcast_to(catalogue.items["days_per_year"], catalogue.items.size)
        return cls(
            _start_date(start),
            None if workdays is None else _week(workdays),
            days_off(holidays, catalogue.settings),
            np.where((days > 0) & (days <= 366), days, np.nan),
            workdays is not None or holidays is not None,
        )

    def _counts_workdays(self, days_per_year: Floats) -> Ints:
        return days_per_year <= _WEEKS * (self.week or _FIVE_DAYS).count("1") + 1e-9

    def dates(self, day: pl.Series, rows: Ints) -> pl.Series:
        """The dates of some days, each of the item in one of the `rows`."""
        assert self.start is not None
        days, year = day.fill_null(0).to_numpy(), np.nan_to_num(self.days_per_year[rows], nan=365)
        counted = self._counts_workdays(year)
        offsets = np.floor(days * np.where(counted, 1, np.maximum(365 / year, 1)) + 1e-9)
        # Far enough for a plant that is shut half of the time.
        years = offsets.max(initial=0) / (26 * (self.week or _FIVE_DAYS).count("1")) + 2
        end = int(min(self.start.year + years, _LAST_YEAR_OF_HOLIDAYS))
        off, start = self.days_off(range(self.start.year, end + 1)), np.datetime64(self.start)
        steps = np.minimum(offsets, 1e7).astype(int)
        by_count = np.busday_offset(start, steps, "forward", self.week or _FIVE_DAYS, off)
        week = self.week or _EVERY_DAY
        spread = np.busday_offset(start + steps, 0, "backward", week, off)
        first = np.busday_offset(start, 0, "forward", week, off)
        dates = np.where(counted, by_count, np.maximum(spread, first))
        if (dates > np.datetime64(datetime.date.max)).any():
            text, remedy = "The timetable runs past the year 9999:", "give {@max_cycle_days}"
            raise InputError(Notice("too-large", text, remedy + ", or list fewer cycles."))
        return pl.Series(dates).set(day.is_null(), None)

    def working_days(self, edges: Ints, in_a_year: int) -> Floats:
        """In each period between these dates, with a column for each item."""
        year = np.nan_to_num(self.days_per_year, nan=365)
        if not self.is_given:
            return np.broadcast_to(year / in_a_year, (len(edges) - 1, year.size))
        off = self.days_off(range(edges[0].item().year, edges[-1].item().year + 1))
        short, full = (
            np.busday_count(edges[:-1], edges[1:], self.week or week, off)[:, None]
            for week in (_FIVE_DAYS, _EVERY_DAY)
        )
        return np.where(self._counts_workdays(year), short, full).astype(float)

    def first_workdays(self, days: Ints) -> Ints:
        """On or after each of these days."""
        off = self.days_off(range(days[0].item().year, days[-1].item().year + 2))
        usual = _FIVE_DAYS if self._counts_workdays(self.days_per_year).any() else _EVERY_DAY
        return np.asarray(np.busday_offset(days, 0, "forward", self.week or usual, off))

    def notices(self) -> list[Notice]:
        if not self.start:
            text = "{@workdays} and {@holidays} only place dates:"
            return [warning("unused", text, "give {@start}.")] * self.is_given
        years = np.unique(self.days_per_year[~np.isnan(self.days_per_year)])
        counted = self._counts_workdays(years)
        notices = []
        if counted.any() and not self.week:
            text = "With {value:g} days a year, the dates are taken to be Monday to Friday."
            notices.append(Notice("workdays", text, "If not, give {@workdays}.", value=years[0]))
        off = self.days_off(range(self.start.year, self.start.year + 2))
        first = np.datetime64(self.start)
        working = np.busday_count(first, first + 365, self.week or _FIVE_DAYS, off)
        odd = years[(counted | bool(self.week)) & (np.abs(years - working) > 0.05 * working)]
        text = "days_per_year is {value:g}, but the calendar has {count} working days in a year."
        remedy = "Dates and hours will not match the plan: mend {@days_per_year} or {@holidays}."
        return notices + [
            warning("calendar", text, remedy, value=k, count=working) for k in odd[:1]
        ]


def _start_date(start: Start) -> datetime.date | None:
    if start is None or isinstance(start, datetime.date):
        return start.date() if isinstance(start, datetime.datetime) else start
    try:
        return datetime.date.fromisoformat(start)
    except (TypeError, ValueError):
        raise bad_option("start", start, "give a date as YYYY-MM-DD.") from None


def _week(workdays: str) -> str:
    """As NumPy has it: a 1 for each working day, from Monday.

    >>> _week("sun-tue, Thursday")
    '1101001'
    """
    chosen: set[int] = set()
    for span in re.split(
        r"[,;\s]+", re.sub(r"\s*([-–]|\bto\b)\s*", "-", str(workdays).lower().strip())
    ):
        ends = [
            next(
                (k for k, name in enumerate(_NAMES) if len(word) > 1 and name.startswith(word)), -1
            )
            for word in span.split("-")
        ]
        if -1 in ends or len(ends) > 2:
            raise bad_option("workdays", workdays, "write it as mon-fri or mon,wed,fri.")
        chosen |= {(ends[0] + k) % 7 for k in range((ends[-1] - ends[0]) % 7 + 1)}
    return "".join("01"[day in chosen] for day in range(7))
