"""Days, weeks, months and quarters as people write them."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lotwise.errors import InputError, bad_option, input_error

DATE_ORDERS = ("day-first", "month-first", "year-first")
_MONTHS = (
    "jan january januar jän janv janvier ene enero gen",
    "feb february februar fév févr février febrero",
    "mar march mär mrz märz mars marzo", "apr april avr avril abr abril", "may mai mayo mag mei",
    "jun june juni juin junio giu", "jul july juli juil juillet julio lug",
    "aug august aoû août ago agosto",
    "sep sept september septembre septiembre set", "oct october okt oktober octobre octubre ott",
    "nov november novembre noviembre", "dec december dez dezember déc décembre dic diciembre",
)  # fmt: skip
_MONTH_OF = {name: k for k, names in enumerate(_MONTHS, 1) for name in names.split()}
_PARTS = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw"), "week"),
    **dict.fromkeys(("m", "month", "monat"), "month"),
    **dict.fromkeys(("q", "qtr", "quarter"), "quarter"),
}
_FILLER = (
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b"
)
CLOCK = r"[Tt, ]+\d{1,2}:\d\d.*$"
_NO_YEAR = 2001  # Stands in where none is named. It starts on a Monday, and is no leap year.
_EXCEL_ZERO = datetime.date(1899, 12, 30)


class Period(NamedTuple):
    """A "day", "week", "month" or "quarter", by its first day.

    A week that names no year keeps its `number`, since its year may or may not have a week 53.
    """

    start: datetime.date
    length: str = "day"
    has_year: bool = True
    number: int = 0


def read_dates(texts: Sequence[str], order: str | None, where: str) -> list[Period | None]:
    """The period that each text names, or None if it is no date.

    The texts settle together whether 03/04 is in March.
    """
    _require_years(texts, where)
    readings = [_readings(text) for text in texts]
    for text, by_order in zip(texts, readings, strict=True):
        if (week := by_order.get("")) and week.has_year and week.number:
            raise no_week_53(text, week.start.year - (week.start.month == 1))
    pairs = zip(texts, readings, strict=True)
    open_ones = [(text, by_order) for text, by_order in pairs if by_order and "" not in by_order]
    order = order or _order(open_ones, where)
    return [by_order.get("") or by_order.get(order) for by_order in readings]


def no_week_53(text: str, year: int) -> InputError:
    """The error for a week 53 in a year that has none."""
    return input_error(
        "no-week-53", '"{value}" does not exist, since {year} has 52 weeks by ISO 8601:',
        "correct it, or give each week by its first day.", value=text, year=str(year),
    )  # fmt: skip


def _require_years(texts: Sequence[str], where: str) -> None:
    """Raise an error for days with no year.

    "Mar-26" alone is a month. Beside "Mar-05" and "Mar-12" it is a day.
    """
    matches = (
        re.fullmatch(r"(\d\d?)\W*([a-z]{3,})|([a-z]{3,})\W*(\d\d?)", text.lower()) for text in texts
    )
    numbers = {
        int(match[1] or match[4]): match[0]
        for match in matches
        if match and (match[2] or match[3]) in _MONTH_OF
    }
    if numbers and max(numbers) - min(numbers) >= 7:
        text = '"{value}" {where} looks like a day with no year:'
        remedy = "write dates as YYYY-MM-DD."
        raise input_error("no-year", text, remedy, value=numbers[min(numbers)], where=where)


def is_date(text: str) -> bool:
    """Whether a text can be read as a day, week, month or quarter."""
    return bool(_readings(text))


def _order(dates: Sequence[tuple[str, dict[str, Period]]], where: str) -> str:
    """The order of day and month that all these dates fit, or an error if that is unclear."""

    def read(order: str) -> list[Period]:
        return [by_order[order] for _, by_order in dates if order in by_order]

    def years(order: str) -> int:
        return max(read(order)).start.year - min(read(order)).start.year

    most = max(len(read(order)) for order in DATE_ORDERS)
    fitting = [order for order in DATE_ORDERS if len(read(order)) == most]
    if not most:
        return ""
    # Days taken for years would scatter over decades.
    fitting = [order for order in fitting if years(order) <= 2 * min(map(years, fitting)) + 2]
    if "day-first" in fitting and all(
        re.search(r"\d\.\s?\d|[a-z]{3}", text, re.I) for text, _ in dates
    ):
        fitting = [
            "day-first"
        ]  # Nobody puts the month first with points, or the year before a month's name.
    stray = next((text for text, by_order in dates if fitting[0] not in by_order), None)
    sure = next((text for text, by_order in dates if list(by_order) == fitting[:1]), dates[0][0])
    unclear = next(
        (text for text, by_order in dates if len({by_order.get(order) for order in fitting}) > 1),
        None,
    )
    if stray:
        text = '"{value}" and "{other}" {where} put the day and the month in different orders:'
        raise input_error(
            "mixed-dates", text, "write them all one way.", value=stray, other=sure, where=where
        )
    if unclear:
        text = '"{value}" {where} can be read in more than one way, and no other date settles it:'
        remedy = "give " + " or ".join(f"{{@dates:{order}}}" for order in fitting) + "."
        raise input_error("unclear-dates", text, remedy, value=unclear, where=where)
    return fitting[0]


@lru_cache(maxsize=4096)  # Each header is asked about many times.
def _readings(text: str) -> dict[str, Period]:
    """What the text means in each order of day, month and year, or under "" if that is plain."""
    text = re.sub(CLOCK, "", unicodedata.normalize("NFKC", text[:60]).strip()).lower()
    if serial := re.fullmatch(r"([3-6]\d{4})(\.\d+)?", text):  # A date that has lost its format.
        return {"": Period(_EXCEL_ZERO + datetime.timedelta(int(serial[1])))}
    text = re.sub(r"^((?:19|20)\d\d)(\d\d)(\d\d)?(\d{6}|t\d{6}z?)?$", r"\1-\2-\3", text)
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(_FILLER, " ", re.sub("[年月日]", " ", text)))
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if len(names) > 1 or any(len(number) not in (1, 2, 4) for number in numbers):
        return {}
    if not names:
        return _from_numbers(numbers)
    if names[0] in _MONTH_OF:
        return _with_a_month(_MONTH_OF[names[0]], numbers)
    place = parts.index(names[0]) + 1
    if names[0] not in _PARTS or place == len(parts) or len(numbers) > 2:
        return {}
    year = [part for k, part in enumerate(parts) if k not in (place - 1, place)]
    return _valid({"": ("".join(year), parts[place], "1")}, _PARTS[names[0]])


def _from_numbers(numbers: list[str]) -> dict[str, Period]:
    """The readings of a date that is written in numbers alone."""
    if len(numbers) == 2 and 4 in map(len, numbers):
        month, year = sorted(numbers, key=len)
        return _valid({"": (year, month, "1")}, "month")
    if len(numbers) != 3:
        return {}
    a, b, c = numbers
    if len(a) == 4:
        return _valid({"": (a, b, c)})
    return _valid({"day-first": (c, b, a), "month-first": (c, a, b), "year-first": (a, b, c)})


def _with_a_month(month: int, numbers: list[str]) -> dict[str, Period]:
    """The readings of a date that names its month."""
    if len(numbers) < 2:
        return _valid({"": ("".join(numbers), str(month), "1")}, "month")
    if len(numbers) > 2:
        return {}
    day, year = sorted(numbers, key=len) if 4 in map(len, numbers) else numbers
    return _valid({"": (year, str(month), day)})


def _valid(readings: dict[str, tuple[str, str, str]], length: str = "day") -> dict[str, Period]:
    """Those readings that are real dates. Each is a year, a part of the year and a day."""
    dates = {}
    for order, (written, part, day) in readings.items():
        year, number = int(written or _NO_YEAR), int(part)
        year += 0 if year > 99 else 2000 if year < 70 else 1900
        with suppress(ValueError):
            if length == "week":
                period = _week(year, number, bool(written))
            else:
                month = 3 * number - 2 if length == "quarter" else number
                period = Period(datetime.date(year, month, int(day)), length, bool(written))
            if len(written) != 1 and 1950 <= year < 2100:
                dates[order] = period
    return dates


def _week(year: int, number: int, has_year: bool) -> Period:
    """A week by its number. A week 53 that its year lacks keeps the number, to be refused later."""
    start = datetime.date.fromisocalendar(year, min(number, 52), 1)
    if not 1 <= number <= 53:
        raise ValueError(number)
    start += datetime.timedelta(weeks=max(number - 52, 0))
    is_placed = has_year and start.isocalendar().week == number
    return Period(start, "week", has_year, 0 if is_placed else number)


def end_of(period: Period) -> datetime.date:
    """A period's last day."""
    if period.length in ("day", "week"):
        return period.start + datetime.timedelta(6 if period.length == "week" else 0)
    month = np.datetime64(period.start, "M") + (3 if period.length == "quarter" else 1)
    last: datetime.date = (month.astype("datetime64[D]") - 1).item()
    return last


def date_option(name: str, value: object, order: str | None) -> datetime.date | None:
    """The day that `from` or `to` names. A month runs from its first day to its last."""
    if value is None:
        return None
    (period,) = read_dates([str(value)], order, f"as {name}")
    if not (period and period.has_year):
        raise bad_option(name, value, "give a date as YYYY-MM-DD.")
    return end_of(period) if name == "to" else period.start
