"""Days in words. A plan counts the plant's working days, which a reader must not take for dates."""

import numpy as np
from numpy.typing import ArrayLike

from lotwise.views.blocks import count, figure

_CALENDAR_YEAR = 365


def day_name(days_per_year: ArrayLike) -> str:
    """The word for a day: "working day", unless every day of these years is worked.

    >>> day_name(365), day_name([365, 250])
    ('day', 'working day')
    """
    return "working day" if np.any(np.less(days_per_year, _CALENDAR_YEAR)) else "day"


def span_text(days: float, days_per_year: float, digits: int = 2) -> str:
    """A number of days, and what it comes to on the calendar if that is another.

    >>> span_text(30, 250)
    '30 working days (44 on the calendar)'
    """
    text = count(days, day_name(days_per_year), digits=digits)
    on_calendar = figure(days * _CALENDAR_YEAR / days_per_year, digits)
    if days_per_year >= _CALENDAR_YEAR or on_calendar == figure(days, digits):
        return text
    return f"{text} ({on_calendar} on the calendar)"


def days_note(days_per_year: ArrayLike) -> str:
    """A sentence for a table of days, or nothing if they are the calendar's."""
    years = np.unique(days_per_year)
    if day_name(years) == "day":
        return ""
    if years.size > 1:
        return "Days are working days, of each item's own year."
    return f"Days are working days, of {figure(years.item())} a year."
