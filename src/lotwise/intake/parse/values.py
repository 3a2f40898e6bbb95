"""One value from a flag, a keyword or a form."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lotwise.columns import BREAKS, INSTANT, NUMBERS, PLAIN_BREAKS, STAND_INS, Column
from lotwise.errors import InputError, bad_option, input_error
from lotwise.intake.parse.units import (
    INSTANT_RATES,
    INSTANTLY,
    PER_SHARE,
    WITH_UNIT,
    Unit,
    is_inverse,
    unit_in,
)
from lotwise.notices import OptionNames
from lotwise.planning.policy_names import policy_code, unknown_policy

Amount = float | str | None  # Text is read as a flag's value is, such as "20%" or "100/day".

_SAY_THE_SAME = (("setup_cost", "setup_hours", "hourly_rate"), *STAND_INS.items())
_KINDS_OF_VALUE = {
    "hours": "a time",
    "piece": "a time for one unit",
    "share": "a share",
    "hourly": "a cost by the hour",
    "flow": "a rate",
}


@dataclass(frozen=True)
class Quantity:
    """A number with a unit, which may need the plant's calendar to be converted."""

    number: float
    unit: Unit

    def __str__(self) -> str:
        return f"{self.number:.10g} {self.unit.source}".replace(" /", "/")


def option_value(name: str, value: Any, decimal: str | None = None) -> float | str | Quantity:
    """A value from a flag or a keyword: text for a text column, else a finite number."""
    if name.endswith("policy") and policy_code(value) is None:
        raise InputError(unknown_policy(name, value))
    if name not in NUMBERS:
        text = str(value).encode(errors="replace").decode()
        return _breaks(name, text, decimal) if name in BREAKS else text
    if isinstance(value, Quantity):
        return value if value.unit else float(value.number)
    column, bare, unit = NUMBERS[name], value, Unit()
    if isinstance(value, str):
        if name in INSTANT_RATES and value.strip().lower() in INSTANTLY:
            return INSTANT
        bare, unit = split_unit(column, value)
    number = _number(column, bare, decimal)
    remedy = f"give {column.allowed}."
    if column.kind == "piece" and not unit.name:
        number, remedy = math.nan, "give a time with its unit, such as 45 s or 1.5 min."
    if not math.isfinite(number) and (other := _better_column(name, value, decimal)):
        text, remedy = "{column} is {value!r}, which is {what}:", "give it as {other} instead."
        raise input_error(
            "other-column", text, remedy, column=name, value=value,
            what=_KINDS_OF_VALUE[NUMBERS[other].kind], other=OptionNames([other]),
        )  # fmt: skip
    if not math.isfinite(number):
        raise input_error("unreadable", "{column} is {value!r}:", remedy, column=name, value=value)
    if unit.name in PER_SHARE:
        return number / PER_SHARE[unit.name]
    return Quantity(number, unit) if unit else number


def _better_column(name: str, value: Any, decimal: str | None) -> str | None:
    """The column that says the same another way, if the value has a unit of that column."""
    groups = (group for group in _SAY_THE_SAME if name in group and isinstance(value, str))
    for other in (other for group in groups for other in group if other != name):
        bare, unit = split_unit(NUMBERS[other], value)
        is_percent = NUMBERS[other].kind == "share" and "%" in value
        with suppress(InputError):
            if (unit.name or is_percent) and math.isfinite(_number(NUMBERS[other], bare, decimal)):
                return other
    return None


def _breaks(name: str, text: str, decimal: str | None) -> str:
    """A flag's breaks in their plain form."""
    if decimal != "comma" and re.fullmatch(PLAIN_BREAKS, text):
        return text

    from lotwise.intake.parse.break_cells import plain_option  # Polars is slow to load.

    return plain_option(name, text, decimal)


def split_unit(column: Column, text: str) -> tuple[str, Unit]:
    """The number and the unit of a text such as "100/day". With no unit, it is left whole."""
    pattern = WITH_UNIT.replace(r"[/\p{L}]", r"(?:/|[^\W\d_])")
    if _is_float(text) or not (parts := re.match(pattern, text.strip()[:200])):
        return text, Unit()
    unit = unit_in(column, parts[2])
    return (text, Unit()) if unit.unknown or is_inverse(column, parts[2]) else (parts[1], unit)


def _is_float(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(value, bool)


def _number(column: Column, value: Any, decimal: str | None) -> float:
    """A value as a number, or NaN if it is none."""
    if not isinstance(value, str):
        return float(value) if _is_float(value) else math.nan
    if decimal != "comma":
        if _is_float(value):
            return float(value)
        if column.kind == "share" and (percent := re.fullmatch(r"(\d+(\.\d\d?)?) ?%", value)):
            return float(percent[1]) / 100

    from lotwise.intake.parse.numbers import read_option  # Polars is slow to load.

    return read_option(column, value, decimal)


def share_value(name: str, value: Any) -> Any:
    """A share from an option that is not a column. Only text needs reading."""
    try:
        return option_value("scrap_share", value) if isinstance(value, str) else value
    except InputError:
        raise bad_option(name, value, "give a share, such as 0.25 or 25%.") from None


def shown(value: float | str | Quantity) -> str:
    """A value as a user would type it."""
    if value == INSTANT:
        return INSTANTLY[0]
    return f"{value:.10g}" if isinstance(value, float) else str(value)
