"""A column for each month or week: which headers are such columns, and for which period."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lotwise.columns import Column
from lotwise.errors import input_error
from lotwise.intake.headers.header import Header
from lotwise.intake.parse.dates import Period, is_date, read_dates
from lotwise.notices import Notice, abridged, warning

_PREFIX = "period "
_OF_A_QUANTITY = (
    r"(?i)\b(demand|usage|sales|sold|consumption|forecast|qty|quantity|units?|pcs|menge|bedarf|"
    r"actuals?|period)\b"
)
_LONGEST_STEP = 250  # Days. A step back by more is a step forward, into the next year.
_BY_COUNT = {12: "M", 52: "W", 53: "W"}


def with_period_columns(headers: Sequence[Header], fewest: int = 2) -> list[Header]:
    """The headers, with those that name periods marked if there are at least the `fewest`."""
    free = {
        k: _period_text(header.text, 0)
        for k, header in enumerate(headers)
        if header.is_unread and not header.mapped and header.is_numeric
    }
    places = [k for k, text in free.items() if is_date(text)]
    quarters = [place for place in places if re.search(r"(?i)q(tr|uarter)? ?\d", free[place])]
    if len(places) > len(quarters) + 1:  # Among months, quarters are subtotals.
        places = [place for place in places if place not in quarters]
    if len(places) < fewest:
        numbered = [k for k, text in free.items() if re.fullmatch(r"\d\d?", text)]
        in_order = [int(free[place]) for place in numbered] == list(range(1, len(numbered) + 1))
        places = numbered if in_order and len(numbered) in _BY_COUNT else []
    marked = list(headers)
    for place in places:
        column = Column(f"{_PREFIX}{place}", "count", "units", "Units in one period.", signed=True)
        marked[place] = replace(headers[place], column=column, is_kept=True)
    return marked


def _period_text(header: str, count: int) -> str:
    """A header without its words for a quantity.

    Among a `count` of 12, a bare number is a month, and among 52 a week.
    """
    text = re.sub(_OF_A_QUANTITY, " ", re.sub(r"[_()\[\]]", " ", header)).strip(" -:")
    text = re.sub(r"^[Pp](?=\d\d?$)", "", text)
    return _BY_COUNT.get(count, "") + text if re.fullmatch(r"\d\d?", text) else text


def is_period(header: Header) -> bool:
    """Whether a header has been marked as one period's column."""
    return header.name.startswith(_PREFIX)


def periods_of(headers: Sequence[Header], order: str | None) -> list[Period]:
    """The period of each of these headers. Those with no year follow one another."""
    texts = [_period_text(header.text, len(headers)) for header in headers]
    named = [period for period in read_dates(texts, order, "among the headers") if period]
    periods = named if any(period.has_year for period in named) else in_sequence(named)
    # Twice January is two years, but not if one is "Sales" and the other "Forecast".
    kinds = {
        "".join(re.findall(_OF_A_QUANTITY, header.text.replace("_", " "))) for header in headers
    }
    if len(set(periods if len(kinds) == 1 else named)) < len(headers):
        text = "The columns {value} do not name one period each:"
        remedy = "ignore the others with {@map:HEADER=ignore}."
        listed = abridged([f'"{header.text}"' for header in headers], 14)
        raise input_error("periods", text, remedy, value=listed)
    return periods


def missing_periods(headers: Sequence[Header], periods: Sequence[Period]) -> list[Notice]:
    """Warnings for gaps between the periods.

    A pivot table leaves out a month with no sales, but so does a header that was not read.
    """
    ordered = sorted(zip(periods, (header.text for header in headers), strict=True))
    steps = [(later.start - earlier.start).days for (earlier, _), (later, _) in pairwise(ordered)]
    usual = {"week": 7, "month": 31, "quarter": 92}.get(periods[0].length, min(steps, default=0))
    text = 'no column stands between "{value}" and "{next}", so that time counts as no sales.'
    gaps = [k for k, step in enumerate(steps) if step > 1.5 * usual > 6]
    return [
        warning("missing-period", text, value=ordered[place][1], next=ordered[place + 1][1])
        for place in gaps[:3]
    ]


def in_sequence(periods: Sequence[Period]) -> list[Period]:
    """Periods with no year, given years so that they follow one another.

    From October to September, the year turns at January. They may run backwards too.
    """
    steps = ((later.start - earlier.start).days for earlier, later in pairwise(periods))
    rises = sum(step < -_LONGEST_STEP or 0 < step <= _LONGEST_STEP for step in steps)
    backwards = 2 * rises < len(periods) - 1
    ordered = list(periods[::-1] if backwards else periods)
    dated, turns = [ordered[0]], 0
    weeks_in_a_year = max(52, *(period.number for period in periods))
    for earlier, period in pairwise(ordered):
        turns += period < earlier
        if period.length == "week":
            start = period.start + datetime.timedelta(weeks=weeks_in_a_year * turns)
        else:
            start = period.start.replace(year=period.start.year + turns)
        dated.append(period._replace(start=start))
    return dated[::-1] if backwards else dated


def names_periods(row: Sequence[str]) -> bool:
    """Whether several cells of a row name periods."""
    return sum(map(names_period, row[:60])) > 2


def names_period(text: str) -> bool:
    """Whether a text names a day, week, month or quarter."""
    return is_date(_period_text(text, 0))
