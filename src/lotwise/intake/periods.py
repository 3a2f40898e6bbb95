"""A column for each month or week: which headers are such columns, and for which period."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lotwise.columns import Column
from lotwise.errors import InputError
from lotwise.intake.dates import Period, is_date, read_dates
from lotwise.intake.header import Header
from lotwise.notices import Notice, some

_PREFIX = "period "
_OF_A_QUANTITY = (
    r"(?i)\b(demand|usage|sales|sold|consumption|forecast|qty|quantity|units?|pcs|menge|bedarf|"
    r"actuals?|period)\b"
)
_BY_COUNT = {12: "M", 52: "W", 53: "W"}


def with_period_columns(headers: Sequence[Header]) -> list[Header]:
    """Mark them, if there are several. They pass through to a result besides."""
    free = [
        k
        for k, each in enumerate(headers)
        if each.is_unread and not each.mapped and each.is_numeric
    ]
    found = [k for k in free if is_date(_period_text(headers[k].text, 0))]
    if len(found) < 2:
        numbered = [k for k in free if re.fullmatch(r"\d\d?", _period_text(headers[k].text, 0))]
        in_order = [int(_period_text(headers[k].text, 0)) for k in numbered] == list(
            range(1, len(numbered) + 1)
        )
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
    periods = [each for each in read_dates(texts, order, "among the headers") if each]
    if len(periods) == len(headers) and not any(each.has_year for each in periods):
        periods = _in_sequence(periods)
    kinds = {
        re.sub(
            r"[\W\d_]", "", "".join(re.findall(_OF_A_QUANTITY, each.text.replace("_", " ")))
        ).lower()
        for each in headers
    }
    if len(set(periods)) < len(headers) or (
        len(kinds) > 1 and not periods[0].has_year and len(headers) > 12
    ):
        text = "The columns {value} do not name one period each:"
        remedy = "ignore the others with {@map:HEADER=ignore}."
        raise InputError(
            Notice("periods", text, remedy, value=some([f'"{each.text}"' for each in headers], 14))
        )
    return periods


def _in_sequence(periods: Sequence[Period]) -> list[Period]:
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
    return sum(is_date(_period_text(cell, 0)) for cell in row[:60]) > 2
