"""What is missing from a whole table, and which defaults stood in."""

import numpy as np

from lotwise.columns import CALENDAR, NUMBERS, STAND_INS
from lotwise.errors import MissingError
from lotwise.model.arrays import Mask
from lotwise.model.policies import CONTINUOUS
from lotwise.notices import Notice, OptionNames, warning
from lotwise.planning.checks import NEEDED, lacking
from lotwise.plant.items import Items


def require_columns(items: Items, *hints: Notice) -> None:
    """Stop, naming all that is missing, if a column that every item needs is not there."""
    if all(map(items.gives, NEEDED)):
        return
    absent = {name: rows for name, rows in lacking(items).items() if not items.gives(name)}
    for name, other in STAND_INS.items():
        if other in items.given:
            absent.pop(name, None)
    if items.idle.all() or not any(
        (rows | items.idle).all() or name in CALENDAR for name, rows in absent.items()
    ):
        return
    needed = [NUMBERS[name] for name, rows in absent.items() if rows.any()]
    if all(column.name in CALENDAR for column in needed):
        names = [column.name for column in needed]
        text = "A time for a piece becomes a rate by the plant's calendar:"
        raise MissingError(
            Notice("no-calendar", text, "give {lacking}.", lacking=OptionNames(names)),
            columns=names,
        )
    notice = Notice(
        "missing", "Missing: {value}.",
        "Give each as a column, for all items with {first:N}, or for empty cells with "
        "{@defaults:{column}=N}.",
        value=", ".join(f"{column.name} ({column.unit})" for column in needed),
        column=needed[0].name, first=OptionNames([needed[0].name]),
    )  # fmt: skip
    raise MissingError(notice, *hints, columns=[column.name for column in needed])


def default_notices(items: Items, policy_given: bool) -> list[Notice]:
    """Notices that name each default which has a bearing on some item."""
    defective = items.has("defect_max", "defect_rate", "first_pass_yield") | items.has_distribution
    delivered = items.policy != CONTINUOUS
    always = np.array(True)
    matters: dict[str, Mask] = {
        "unit_cost": always,
        "buyer_holding_cost": delivered,
        "shipping_unit_cost": always,
        "rework_cost": defective,
        "rework_holding_cost": defective,
        "scrap_share": defective,
        "scrap_cost": defective & (items["scrap_share"] + items["rework_failure_share"] > 0),
        "max_deliveries": delivered,
        "days_per_year": always,
    } | {name: always for name in ("demand_sd", "transit_days") if name in items.given}
    used = {
        f"{name} = {NUMBERS[name].default}": rows & ~items.all_have(name)
        for name, rows in matters.items()
    } | {
        "holding_cost = holding_rate × unit_cost": items.has("holding_rate")
        & ~items.has("holding_cost"),
        "defect_min = 0": items.has("defect_max") & ~items.has("defect_min"),
        "no defects": ~defective,
        "policy = early-first": np.array(not policy_given),
        "current_policy = the planned policy": items.has("current_lot")
        & (items.current_policy < 0),
    }
    readable = items.readable & ~items.idle
    entries = []
    for text, rows in used.items():
        if rows.all():
            entries.append(text)
        elif rows.any() and (count := np.count_nonzero(rows & readable)):
            entries.append(f"{text} ({count:,} of {items.size:,} items)")
    notices = (
        [Notice("defaults", "Defaults used: {value}.", value="; ".join(entries), entries=entries)]
        if entries
        else []
    )
    if idle := np.count_nonzero(items.idle):
        text = "{count:# item has|# items have} no demand, and {count:gets|get} a lot of 0."
        notices.append(Notice("idle", text, count=idle))
    if not defective.any() and items.has("rework_rate").any():
        notices.append(
            warning(
                "rework-without-defects", "{column} is given, but no defects are.",
                "It is a speed in units a year; the share of a run that needs rework is "
                "defect_rate.",
                column="rework_rate",
            )
        )  # fmt: skip
    return notices
