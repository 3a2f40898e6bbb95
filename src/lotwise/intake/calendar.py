"""The plant's calendar, from the options start, workdays and holidays."""

import datetime
import re
from dataclasses import replace

from lotwise.errors import bad_option
from lotwise.intake.settings import Settings
from lotwise.intake.tables.holidays import Holidays, days_off
from lotwise.plant.calendar import Calendar

Start = datetime.date | str | None
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAY_OF = {name[:end]: day for day, name in enumerate(_NAMES) for end in range(2, 10)}


def read_calendar(
    start: Start, workdays: str | None, holidays: Holidays, settings: Settings
) -> Calendar:
    """The calendar that these options give. The `settings` say how dates are written."""
    first_day, week = start_date(start), None if workdays is None else _week(workdays)
    if holidays is None:
        return Calendar(first_day, week)
    return Calendar(first_day, week, *days_off(holidays, settings))


def with_start(settings: Settings, start: Start) -> Settings:
    """The settings in which bills and routings are those that are valid at the start."""
    if not settings.tables.keys() & {"bom", "routings"}:
        return settings
    return replace(settings, valid_on=start_date(start) or settings.valid_on)


def start_date(start: Start) -> datetime.date | None:
    """The day that the option start names."""
    if start is None or isinstance(start, datetime.date):
        return start.date() if isinstance(start, datetime.datetime) else start
    try:
        return datetime.date.fromisoformat(start)
    except (TypeError, ValueError):
        raise bad_option("start", start, "give a date as YYYY-MM-DD.") from None


def _week(workdays: str) -> str:
    """The working week as NumPy takes it: a 1 for each working day, from Monday.

    >>> _week("sun-tue, Thursday")
    '1101001'
    """
    chosen: set[int] = set()
    text = re.sub(r"\s*([-–]|\bto\b)\s*", "-", str(workdays).lower().strip())
    for span in re.split(r"[,;\s]+", text):
        ends = [_DAY_OF.get(word, -1) for word in span.split("-")]
        if -1 in ends or len(ends) > 2:
            raise bad_option("workdays", workdays, "write it as mon-fri or mon,wed,fri.")
        chosen |= {(ends[0] + k) % 7 for k in range((ends[-1] - ends[0]) % 7 + 1)}
    return "".join("01"[day in chosen] for day in range(7))
