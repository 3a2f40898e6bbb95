"""The stretch of time that sales cover, and how it is counted."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lotwise.errors import InputError, input_error
from lotwise.intake.parse.dates import Period, end_of
from lotwise.intake.parse.units import IN_A_YEAR
from lotwise.notices import Notice, warning

SHORT = 0.9  # Of a year. Less than that may be a season.
_SURELY_WEEKS = 6  # Dates on one weekday.


@dataclass(frozen=True)
class Span:
    """A stretch of `count` days, weeks or months from `first` to `last`, both included."""

    first: datetime.date
    last: datetime.date
    count: int
    length: str
    has_year: bool = True

    @property
    def in_a_year(self) -> int:
        return IN_A_YEAR[self.length]

    @property
    def years(self) -> float:
        return self.count / self.in_a_year

    @property
    def size(self) -> str:
        """The length in words, such as "12 months"."""
        return f"{self.count:,} {self.length}{'' if self.count == 1 else 's'}"

    def __str__(self) -> str:
        return f"{self.size}, {self.first} to {self.last}" if self.has_year else self.size

    def whole_months(self) -> tuple[int, int]:
        """The first month that lies wholly within, counted from 1970, and how many do."""
        first = np.datetime64(self.first - datetime.timedelta(1), "M").astype(int) + 1
        end = np.datetime64(self.last + datetime.timedelta(1), "M").astype(int)
        return int(first), max(int(end - first), 0)


def span_of(
    periods: Sequence[Period], start: datetime.date | None, end: datetime.date | None
) -> Span:
    """The span from the first period to the last, unless a start or an end is given."""
    if start and end and start > end:
        text, remedy = "{@from} is {value}, after {@to} {end}:", "swap them."
        raise input_error("swapped", text, remedy, value=start, end=end)
    days = sorted({period.start for period in periods})
    lengths = {period.length for period in periods}
    has_year = all(period.has_year for period in periods)
    if len(lengths) > 1 or (not has_year and any(period.has_year for period in periods)):
        raise InputError(
            "The periods are of different kinds: give them all as days, weeks or months."
        )
    if not has_year and (start or end):
        raise input_error("no-year", "The periods name no year:", "leave out {@from} and {@to}.")
    if not (start and end) and (not days or (len(days) == 1 and lengths == {"day"})):
        text = "There is only one date," if days else "There are no dates,"
        remedy = (
            "name the dates with {@map:HEADER=date}, or give {@lookup} if the orders' headers have "
            "them. If all lines lie within a known span, give {@from} and {@to}."
        )
        raise input_error("no-span", text + " so the span is not known:", remedy)
    first, last = start or days[0], end or days[-1]
    length = lengths.pop() if lengths else "day"
    if length == "day" and len(days) > 1:
        length = length_of(days)
        # A few days that are far apart in a given span share their weekday by chance.
        is_sparse = len(days) < min(_SURELY_WEEKS, (last - first).days / 14)
        length = "day" if length == "week" and start and end and is_sparse else length
    if length == "week":
        first += datetime.timedelta((days[0] - first).days % 7)
        last -= datetime.timedelta((last - days[0]).days % 7)
        span = Span(
            first, last + datetime.timedelta(6), (last - first).days // 7 + 1, length, has_year
        )
    elif length == "day":
        span = Span(first, last, (last - first).days + 1, length)
    else:
        step = 3 if length == "quarter" else 1
        first, last = (
            day.replace(month=day.month - (day.month - 1) % step, day=1) for day in (first, last)
        )
        count = 12 * (last.year - first.year) + last.month - first.month + step
        span = Span(first, end_of(Period(last, length)), count, "month", has_year)
    if span.count < 1 or (days and not any(span.first <= day <= span.last for day in days)):
        text = "The dates run from {first} to {last}, and none is within {@from} and {@to}."
        raise input_error("no-span", text, first=days[0], last=days[-1])
    return span


def length_of(days: Sequence[datetime.date]) -> str:
    """Whether these dates stand for months, weeks or days.

    A spreadsheet turns a month into its first day, and a ledger dates it by its last.
    """
    if all(day.day == 1 for day in days) or all(
        (day + datetime.timedelta(1)).day == 1 for day in days
    ):
        return "month"
    return "week" if len({day.weekday() for day in days}) == 1 else "day"


def span_notices(span: Span, periods: Sequence[Period]) -> list[Notice]:
    """The span in words, and warnings if it is short or has a long gap."""
    notices = [Notice("span", "Demand is taken over {value}.", value=span)]
    if not periods:
        text = "the lines have no dates, so all of them were taken to lie within that span."
        notices.append(warning("no-dates", text, "If their orders have dates, give {@lookup}."))
    if span.years < SHORT:
        text = "{value} is less than a year, so a season may pass for the year's demand."
        notices.append(warning("short-span", text, value=span.size))
    inside = {period.start for period in periods if span.first <= period.start <= span.last}
    edges = [span.first, *sorted(inside), span.last]
    before, after = max(pairwise(edges), key=lambda pair: pair[1] - pair[0])
    # A long silence across all items is more likely a mistyped date, or a gap in the export.
    usual = (span.last - span.first).days / max(len(inside), 1)
    if inside and span.has_year and (after - before).days > max(3 * usual, 45):
        text = "nothing is dated between {before} and {after}, which lowers every demand."
        remedy = (
            "If a date is wrong or the export has a gap, correct it, or give {@from} and {@to}."
        )
        notices.append(warning("gap", text, remedy, before=before, after=after))
    return notices
