"""The columns and the policies in words."""

from collections.abc import Iterable

from lotwise.columns import REQUIRED, Column
from lotwise.model.policies import SUMMARIES

_IF_MISSING = {
    "item": "the row's number",
    "policy": "early-first",
    "production_rate": "required, unless piece_time is given",
    "setup_cost": "required, unless hourly_rate and setup_hours are given",
    "holding_cost": "required, unless holding_rate is given",
    "shipment_cost": "required, but for continuous",
    "rework_rate": "required where anything is reworked",
    "defect_rate": "no defects",
    "defect_min": "0",
    "defect_mode": "a uniform range",
    "current_deliveries": "the best number for today's lot",
    "machine": "one machine",
}


def if_missing(column: Column) -> str:
    """What happens if a column is left out, in a few words."""
    if column.name in _IF_MISSING:
        return _IF_MISSING[column.name]
    if column.name in REQUIRED:
        return "required"
    return "none" if column.default is None else str(column.default)


def describe(column: Column) -> str:
    """A column's meaning, unit and default, for a help text."""
    unit = f" ({column.unit})" if column.unit else ""
    return f"{column.help.rstrip('.')}{unit}. If missing: {if_missing(column)}."


def policies_text(names: Iterable[str]) -> str:
    """A sentence on each of these policies."""
    used = set(names)
    return " ".join(f"Under {name}, {text}." for name, text in SUMMARIES.items() if name in used)
