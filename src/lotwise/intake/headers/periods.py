"""A column for each month or week: which headers are such columns, and for which period."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lotwise.columns import Column
from lotwise.errors import InputError
from lotwise.intake.headers.header import Header
from lotwise.intake.parse.dates import Period, is_date, read_dates
from lotwise.notices import Notice, some, warning

_PREFIX = "period "
_OF_A_QUANTITY = (
    r"(?i)\b(demand|usage|sales|sold|consumption|forecast|qty|quantity|units?|pcs|menge|bedarf|"
    r"actuals?|period)\b"
)
_BY_COUNT = {12: "M", 52: "W", 53: "W"}


def with_period_columns(headers: Sequence[Header]) -> list[Header]:
    """Mark them, if there are several. They pass through to a result besides."""
    free = {
        k: _period_text(each.text, 0)
        for k, each in enumerate(headers)
        if each.is_unread and not each.mapped and each.is_numeric
    }
    found = [k for k, text in free.items() if is_date(text)]
    quarters = [k for k in found if re.search(r"(?i)q(tr|uarter)? ?\d", free[k])]
    if len(found) > len(quarters) + 1:  # Among months, quarters are subtotals.
        found = [k for k in found if k not in quarters]
    if len(found) < 2:
        numbered = [k for k, text in free.items() if re.fullmatch(r"\d\d?", text)]
        in_order = [int(free[k]) for k in numbered] == list(range(1, len(numbered) + 1))
        found = numbered if in_order and len(numbered) in _BY_COUNT else []
    marked = list(headers)
    for k in found:
        column = Column(f"{_PREFIX}{k}", "count", "units", "Units in one period.", signed=True)
        marked[k] = replace(headers[k], column=column, is_kept=True)
    return marked


def _period_text(header: str, count: int) -> str:
    """Without the words for a quantity. Twelve bare numbers are months, and 52 are weeks."""
    text = re.sub(_OF_A_QUANTITY, " ", re.sub(r"[_()\[\]]", " ", header)).strip(" -:")
    text = re.sub(r"^[Pp](?=\d\d?$)", "", text)
    return _BY_COUNT.get(count, "") + text if re.fullmatch(r"\d\d?", text) else text


def is_period(header: Header) -> bool:
    return header.name.startswith(_PREFIX)


def periods_of(headers: Sequence[Header], order: str | None) -> list[Period]:
    """The period of each of these headers. Those with no year follow one another."""
    texts = [_period_text(each.text, len(headers)) for each in headers]
    named = [each for each in read_dates(texts, order, "among the headers") if each]
    periods = named if any(each.has_year for each in named) else in_sequence(named)
    # Twice January is two years, but not if one is "Sales" and the other "Forecast".
    kinds = {"".join(re.findall(_OF_A_QUANTITY, each.text.replace("_", " "))) for each in headers}
    if len(set(periods if len(kinds) == 1 else named)) < len(headers):
        text = "The columns {value} do not name one period each:"
        remedy = "ignore the others with {@map:HEADER=ignore}."
        listed = some([f'"{each.text}"' for each in headers], 14)
        raise InputError(Notice("periods", text, remedy, value=listed))
    return periods


def missing_periods(headers: Sequence[Header], periods: Sequence[Period]) -> list[Notice]:
    """A pivot table leaves out a month with no sales, but so does a header that was not read."""
    ordered = sorted(zip(periods, (each.text for each in headers), strict=True))
    steps = [(later.start - earlier.start).days for (earlier, _), (later, _) in pairwise(ordered)]
    usual = {"week": 7, "month": 31, "quarter": 92}.get(periods[0].length, min(steps, default=0))
    text = 'no column stands between "{value}" and "{next}", so that time counts as no sales.'
    gaps = [k for k, step in enumerate(steps) if step > 1.5 * usual > 6]
    return [
        warning("missing-period", text, value=ordered[k][1], next=ordered[k + 1][1])
        for k in gaps[:3]
    ]


def in_sequence(periods: Sequence[Period]) -> list[Period]:
    """From October to September, the year turns at January. They may run backwards too."""
    rises = sum(later > earlier for earlier, later in pairwise(periods))
    backwards = 2 * rises < len(periods) - 1
    ordered = list(periods[::-1] if backwards else periods)
    dated, turns = [ordered[0]], 0
    for earlier, period in pairwise(ordered):
        turns += period < earlier
        if period.length == "week":
            start = period.start + datetime.timedelta(weeks=52 * turns)
        else:
            start = period.start.replace(year=period.start.year + turns)
        dated.append(period._replace(start=start))
    return dated[::-1] if backwards else dated


def names_periods(row: Sequence[str]) -> bool:
    return sum(map(names_period, row[:60])) > 2


def names_period(text: str) -> bool:
    return is_date(_period_text(text, 0))
