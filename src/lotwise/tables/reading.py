"""How a table is to be read: the options that settle what a file leaves open."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lotwise.columns import NUMBERS
from lotwise.errors import InputError
from lotwise.notices import Notice
from lotwise.planning.policy_names import policy_code, unknown_policy


@dataclass(frozen=True)
class Reading:
    """`overrides` replace a column, `defaults` fill its empty cells, and `only` picks items."""

    sheet: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    history: Any = None
    only: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal is {self.decimal!r}: choose point or comma.")

    @property
    def overrides_defects(self) -> bool:
        """An override replaces an item's own distribution. A default does not."""
        return any(name.startswith("defect_") for name in self.overrides)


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
        from lotwise.tables.numbers import read_option  # Polars is slow to load.

        number = read_option(NUMBERS[name], value, decimal)
    if not math.isfinite(number):
        remedy = f"give {NUMBERS[name].allowed}."
        raise InputError(
            Notice("unreadable", "{column} is {value!r}:", remedy, column=name, value=value)
        )
    return number


def share_value(name: str, text: str | None) -> float | None:
    """A share from an option that is not a column."""
    if text is None:
        return None
    try:
        return float(option_value("scrap_share", text))
    except InputError:
        raise InputError(f"{name} is {text!r}: give a share, such as 0.25 or 25%.") from None
