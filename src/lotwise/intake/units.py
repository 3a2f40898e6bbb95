"""Units in headers: which ones a column may carry, and how they convert."""

import re
from dataclasses import dataclass

import numpy as np

from lotwise.columns import Column
from lotwise.errors import InputError
from lotwise.model.arrays import Floats
from lotwise.notices import Notice, OptionNames
from lotwise.planning.items import Items

CURRENCIES = (
    "usd|eur|euro|gbp|chf|jpy|cny|rmb|cad|aud|nzd|inr|sek|nok|dkk|pln|czk|huf|mxn|brl|twd|krw|"
    "sgd|hkd|zar|kr|zł|kč|fr|rs"
)
SIGNS = "$€£¥₹₩₽₺"
PIECES = "units?|pcs?|pieces?|parts?|items?|ea|each|stk|stück|st|kg|lbs?"

# A rate's period: after "per", or as a word of its own.
_PERIODS = {
    "year": "per (year|yr|y|a|annum|jahr)|a year|year|yr|yearly|annual|annually|p a|pa",
    "quarter": "per (quarter|qtr)|quarterly",
    "month": "per (month|mo|mth|mon|monat)|a month|month|monthly",
    "week": "per (week|wk|w|woche)|a week|week|weekly",
    "working day": "per (working day|work day|workday|business day)",
    "day": "per (day|d|tag)|a day|day|daily",
    "hour": "per (hour|hr|h|std|stunde)|an hour|hourly|pph|uph",
    "minute": "per (minute|min)",
    "second": "per (second|sec|s)",
}
_DURATIONS = {
    "year": "years?",
    "month": "months?",
    "week": "weeks?|wks?",
    "working day": "working days?|work ?days?",
    "day": "days?|d",
    "hour": "hours?|hrs?|h mm|hh mm|h",
    "minute": "minutes?|mins?",
    "second": "seconds?|secs?|s",
}
_SHARES = {"percent": "percent|percentage|pct", "ppm": "ppm"}
_IN_A_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52}
_IN_AN_HOUR = {"hour": 1, "minute": 60, "second": 3600}


@dataclass(frozen=True)
class Unit:
    """`name` is a period, a duration, "percent" or "ppm". `unknown` is what was not understood."""

    name: str = ""
    unknown: str = ""


def read_unit(column: Column, words: str) -> Unit:
    """The unit in the words that a header has besides the column's name."""
    names = {"flow": _PERIODS, "spread": _PERIODS, "days": _DURATIONS, "hours": _DURATIONS}
    found = []
    for name, pattern in names.get(column.kind, _SHARES if column.kind == "share" else {}).items():
        words, count = re.subn(rf"\b({pattern})\b", " ", words)
        found += [name] * bool(count)
    idle = ["per|in|of|an?|20[2-9][0-9]"]
    if column.name.endswith("_cost"):
        idle += ["currency", CURRENCIES, "us"]
    if column.name == "holding_rate":
        idle += ["year|yr|annual|annum|yearly|p|pa|unit|cost|value"]
    if column.unit == "a run" or column.kind == "hours":
        idle += ["run|setup|set up|batch|lot|changeover"]
    elif column.unit == "a delivery":
        idle += ["delivery|shipment|trip|truck"]
    elif column.kind == "share":
        idle += ["share|fraction"]
    elif column.kind not in ("text", "days"):
        idle += [PIECES, "qty|quantity"]
    rest = re.sub(rf"\b({'|'.join(idle)})\b", " ", words).split()
    return Unit(found[0] if found else "", " ".join(rest + found[1:]))


def factor(header: str, column: Column, unit: str, items: Items) -> Floats | float:
    """What to multiply a column by, to give it the unit that lotwise works in."""
    duration = column.kind in ("days", "hours")
    own = {"days": "day", "hours": "hour"}.get(column.kind, "year")
    if unit in ("", own) or column.kind == "share" or (own, unit) == ("day", "working day"):
        return 1
    if own == "hour" and unit in _IN_AN_HOUR:
        return 1 / _IN_AN_HOUR[unit]
    if (own, unit) == ("day", "week"):
        return np.where(items.has("days_per_year"), items["days_per_year"] / 52, 7)
    hourly = unit in _IN_AN_HOUR or own == "hour"
    needed = ["hours_per_day"] * hourly
    if unit == "working day" or (hourly and not duration):
        needed.append("days_per_year")
    if lacking := [name for name in needed if not items.has(name).all()]:
        notice = Notice(
            "no-calendar", "\"{value}\" is {unit}, and that depends on the plant's calendar:",
            "give {lacking}.",
            column=column.name, value=header, lacking=OptionNames(lacking),
            unit=f"in {unit}s" if duration else f"per {unit}",
        )  # fmt: skip
        raise InputError(notice)

    def in_a_year(name: str) -> Floats | float:
        if name in _IN_AN_HOUR:
            return items["days_per_year"] * items["hours_per_day"] * _IN_AN_HOUR[name]
        return _IN_A_YEAR.get(name) or items["days_per_year"]

    if duration:
        return in_a_year(own) / in_a_year(unit)
    return in_a_year(unit) ** 0.5 if column.kind == "spread" else in_a_year(unit)
