"""One value from a flag, a keyword or a form."""

import math
from typing import Any

from lotwise.columns import NUMBERS
from lotwise.errors import InputError
from lotwise.notices import Notice, OptionNames
from lotwise.planning.policy_names import policy_code, unknown_policy


def option_value(name: str, value: Any, decimal: str | None = None) -> float | str:
    """A value from a flag or a keyword: text for a text column, else a finite number."""
    if name.endswith("policy") and policy_code(value) is None:
        raise InputError(unknown_policy(name, value))
    if name not in NUMBERS:
        return str(value).encode(errors="replace").decode()
    try:
        number = math.nan if isinstance(value, bool) else float(value)
        spelled = decimal == "comma" and isinstance(value, str)
    except (TypeError, ValueError, OverflowError):
        number, spelled = math.nan, isinstance(value, str)
    if spelled:
        from lotwise.intake.numbers import read_option

        number = read_option(NUMBERS[name], value, decimal)
    if not math.isfinite(number):
        remedy = f"give {NUMBERS[name].allowed}."
        raise InputError(
            Notice("unreadable", "{column} is {value!r}:", remedy, column=name, value=value)
        )
    return number


def share_value(name: str, value: Any) -> Any:
    """A share from an option that is not a column. Only text needs reading."""
    try:
        return option_value("scrap_share", value) if isinstance(value, str) else value
    except InputError:
        text, remedy = "{option} is {value!r}:", "give a share, such as 0.25 or 25%."
        notice = Notice("unreadable", text, remedy, value=value, option=OptionNames([name]))
        raise InputError(notice) from None


def shown(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"
