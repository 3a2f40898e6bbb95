"""The day, week or month of each line."""

import re
from itertools import pairwise

import numpy as np

from lotwise.errors import input_error
from lotwise.intake.headers.periods import in_sequence
from lotwise.intake.parse.dates import DATE_ORDERS, Period, read_dates
from lotwise.intake.parse.units import words
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.intake.tables.sales.span import length_of
from lotwise.model.arrays import Ints


def periods_by_row(table: Table, name: str, settings: Settings) -> tuple[list[Period], Ints]:
    """The periods that the column `name` has, and each row's place among them."""
    if name not in table:
        return [], np.full(table.size, -1)
    texts = table.texts[name]
    header = next(header.text for header in table.headers if header.name == name)
    part = next(
        (word for word in ("week", "kw", "month", "monat", "quarter") if word in words(header)),
        "month",
    )
    labels = [_labelled(text, part) for text in texts.values]
    if "year" in table and not any(
        period.has_year for period in read_dates(labels, DATE_ORDERS[0], "") if period
    ):
        texts = Texts.of(Texts(labels, texts.places).series + " " + table.texts["year"].series)
        labels = list(texts.values)
    dates = read_dates(labels, settings.dates, f'under "{header}"')
    for length, names in (("month", {"month", "monat"}), ("week", {"week", "kw", "woche"})):
        if names & set(words(header)):
            dates = _as_periods(dates, length)
    used = np.bincount(texts.places + 1, minlength=len(dates) + 1)[1:]
    periods = sorted(
        {period for period, count in zip(dates, used, strict=True) if period and count}
    )
    if not periods:
        text = '"{header}" holds no dates, but "{value}":'
        remedy = "write them as YYYY-MM-DD, or use {@map:{header}=ignore}."
        raise input_error("no-dates", text, remedy, header=header, value=texts[0])
    if not any(period.has_year for period in periods):  # It starts after the longest gap.
        gaps = [
            (later.start - earlier.start).days % 365
            for earlier, later in pairwise([periods[-1], *periods])
        ]
        first = gaps.index(max(gaps)) if max(gaps) > 45 else 0
        periods = periods[first:] + periods[:first]
    place = {period: k for k, period in enumerate(periods)}
    periods = periods if any(period.has_year for period in periods) else in_sequence(periods)
    return periods, texts.by_row(
        [place.get(period, -1) if period else -1 for period in dates], -1, int
    )


def _labelled(text: str, part: str) -> str:
    """A date's text, with a bare number labelled as the `part` of the year that its header says."""
    if part in ("week", "kw"):
        text = re.sub(r"^(\d{4})\W?(\d\d?)$|^(\d\d?)\W(\d{4})$", r"W\2\3 \1\4", text)
    return f"{part} {text}" if re.fullmatch(r"\d\d?", text) else text


def _as_periods(dates: list[Period | None], length: str) -> list[Period | None]:
    """Days as the months or weeks that their header says they are, if they can be such."""
    days = [period.start for period in dates if period and period.length == "day"]
    if len(days) < sum(map(bool, dates)):
        return dates
    if length == "month" and length_of(days) == "month":
        return [period and Period(period.start.replace(day=1), length) for period in dates]
    if length == "week" and len({day.weekday() for day in days}) == 1:
        return [period and Period(period.start, length) for period in dates]
    return dates
