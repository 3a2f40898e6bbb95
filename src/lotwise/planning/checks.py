"""Whether each item's inputs make sense, before any planning."""

from typing import Any

import numpy as np

from lotwise.columns import (
    ARRAYS,
    BREAKS,
    CALENDAR,
    DEFECT_RANGE,
    LARGEST,
    NUMBERS,
    REQUIRED,
    STAND_INS,
    Column,
)
from lotwise.model.arrays import EMPTY, NONE, ROUNDING, ZERO, Floats, Mask, value_range, where
from lotwise.model.breaks import Breaks
from lotwise.model.policies import BEST, CONTINUOUS
from lotwise.notices import Notice
from lotwise.planning.refusals import Refusals
from lotwise.plant.buyers import Buyers
from lotwise.plant.items import Items

NEEDED = (*REQUIRED, "shipment_cost", "rework_rate")  # The last two by most items only.


def check_values(items: Items) -> Refusals:
    """Refusals for cells that could not be read, are out of range, or are at odds."""
    refusals = Refusals(items.size, items.idle)
    for name, faults in items.faults.items():
        rows = where(items.unread[name] & refusals.wanted, items.size)
        refusals.extend(rows, np.broadcast_to(faults, items.size)[rows])
    for name, values in items.given.items():
        column = ARRAYS[name]
        least, most = value_range(values)
        is_above = least > 0 if column.positive else least >= 0
        if column.whole or not (is_above and most < (1 if column.below_one else column.most)):
            _check_range(column, values, refusals)
    refusals.add(
        items.current_policy == BEST, "not-a-policy", "{column} is best:",
        "name the policy that is used today.", column="current_policy",
    )  # fmt: skip
    if any(name in items.given for name in DEFECT_RANGE):
        _check_defect_range(items, refusals)
    for name, breaks in items.breaks.items():
        _check_breaks(name, breaks, items.most(BREAKS[name]), refusals)
    if "holding_rate" in items.given:
        refusals.add(
            has_no_cost_to_hold(items),
            "no-cost-to-hold", "{column} is {value:#} of a unit_cost that is 0 or missing:",
            "give unit_cost, or give holding_cost.",
            column="holding_rate", value=items["holding_rate"],
        )  # fmt: skip
    return refusals


def has_no_cost_to_hold(items: Items) -> Mask:
    """The items whose holding rate has no unit cost to work on."""
    return np.asarray(~items.has("holding_cost") & (items["holding_cost"] == 0))


def lacking(items: Items) -> dict[str, Mask]:
    """For each column that some items need, the items that need it and lack it."""
    lacks = {
        name: np.isnan(items[name]) if STAND_INS.get(name) in items.given else ~items.has(name)
        for name in NEEDED
    }
    lacks["shipment_cost"] = ~items.all_have("shipment_cost") & (items.policy != CONTINUOUS)
    if lacks["rework_rate"].any():
        reworks = items.has_defects() & (items["scrap_share"] < 1)
        lacks["rework_rate"] = lacks["rework_rate"] & reworks
    # Where a piece time is given, what is lacking is the calendar that makes a rate of it.
    for rate in ("production_rate", "rework_rate"):
        if (timed := lacks[rate] & items.has(STAND_INS[rate])).any():
            lacks[rate] = lacks[rate] & ~timed
            lacks |= {name: lacks.get(name, NONE) | (timed & ~items.has(name)) for name in CALENDAR}
    if items.gives("mttr_hours") or items.gives("breakdown_cost"):
        matters = (items["mttr_hours"] > 0) | (items["breakdown_cost"] > 0)
        lacks["mtbf_hours"] = matters & np.isnan(items["mtbf_hours"])
    if (priced := lacks["setup_cost"] & items.has("hourly_rate")).any():
        lacks |= {"setup_cost": lacks["setup_cost"] & ~priced, "setup_hours": priced}
    return lacks


def check(items: Items) -> Refusals:
    """Refusals for bad values, and for missing ones."""
    refusals = check_values(items)
    # A cell that could not be read is empty by now, and is not to be called missing as well.
    readable = items.readable
    for name, rows in lacking(items).items():
        if name == "shipment_cost" and items.buyers and name in items.buyers.given:
            rows = rows & ~_refuse_buyers_lacking(name, items.buyers, rows & readable, refusals)
        if rows.any():
            remedy = f"give it in {NUMBERS[name].unit}"
            if NUMBERS[name].unit.startswith("a "):
                remedy = f"give the cost of {NUMBERS[name].unit}"
            refusals.add(
                rows & readable, "missing", "{column} is missing:", f"{remedy}.", True, column=name
            )
    return refusals


def _refuse_buyers_lacking(name: str, buyers: Buyers, rows: Mask, refusals: Refusals) -> Mask:
    """Refuse the items that have several buyers, by the first that lacks a value."""
    rows = rows & (buyers.count > 1)
    first = buyers.places[np.arange(rows.size), np.isnan(buyers.given[name]).argmax(axis=1)]
    text = '{column} is missing for the buyer "{value}":'
    remedy = "give its own, or one for the item."
    picked = np.flatnonzero(rows & refusals.wanted)
    notices = (
        Notice("missing", text, remedy, column=name, value=buyers.names[place])
        for place in first[picked]
    )
    refusals.extend(picked, notices)
    return rows


def _check_breaks(name: str, breaks: Breaks, base: Floats, refusals: Refusals) -> None:
    """Refuse breaks whose quantities do not rise, or whose prices do not fall."""
    start, price = ZERO, base
    for place, (following, lower) in enumerate(zip(breaks.starts, breaks.prices, strict=True)):
        facts: dict[str, Any] = {
            "column": name,
            "value": lower,
            "start": following,
            "before": price,
        }
        refusals.add(
            (following <= start) & np.isfinite(following) & (place > 0), "swapped",
            "{column} has a break at {start:#} after one at {earlier:#}:",
            "put them in rising order of quantity, and give each as QUANTITY:PRICE.",
            earlier=start, **facts,
        )  # fmt: skip
        remedy = "Prices must fall with the quantity: were two of them swapped?"
        if not place:
            remedy = f"Give the {BREAKS[name]} that holds below the first break, or correct it."
        refusals.add(
            lower > price * (1 + ROUNDING), "swapped",
            "{column} has the price {value:#} from {start:# unit|# units}, but it is {before:#} "
            "below that.", remedy, **facts,
        )  # fmt: skip
        refusals.add(
            (lower == 0) & (name == "price_breaks"), "out-of-range",
            "{column} has the price 0 from {start:# unit|# units}:", "give a price above 0.",
            **facts,
        )  # fmt: skip
        start, price = following, lower


def _check_range(column: Column, values: Floats, refusals: Refusals) -> None:
    small = values <= 0 if column.positive else values < (-column.most if column.signed else 0)
    large = values >= 1 if column.below_one else values > column.most
    if column.whole:
        small = small | (values > np.floor(values))
    allowed = column.allowed
    if column.positive and column.kind == "share":
        allowed = f"a share above 0 and {'below' if column.below_one else 'at most'} 1"

    def refuse(rows: Mask, remedy: str, **facts: Floats) -> None:
        text = "{column} is {value:#}:"
        refusals.add(
            rows, "out-of-range", text, remedy, True, column=column.name, value=values, **facts
        )

    refuse(small, f"it must be {allowed}.")
    if not large.any():
        return
    if column.kind == "share":
        percent = large & (values < 100)
        hint = "For {value:#} percent, write {value:#}% or {share:#}."
        refuse(percent, f"it must be {allowed}. {hint}", share=values / 100)
        large = large & ~percent
    elif column.most == LARGEST:
        allowed = "a finite number, at most 1e15"
    refuse(large, f"it must be {allowed}.")


def _check_defect_range(items: Items, refusals: Refusals) -> None:
    low, high, mode = (items.given.get(name, EMPTY) for name in DEFECT_RANGE)
    used = ~items.has_distribution
    ranged = used & items.has(*DEFECT_RANGE)
    refusals.add(
        ranged & items.has("defect_rate"), "said-twice",
        "{column} is {value:#}, but a range is given too:",
        "keep either defect_rate, or defect_min and defect_max.",
        column="defect_rate", value=items["defect_rate"],
    )  # fmt: skip
    refusals.add(
        ranged & ~items.has("defect_max"), "missing",
        "{column} is missing: a range needs the worst run's rate.",
        "Give it, or give a fixed defect_rate.",
        column="defect_max",
    )  # fmt: skip
    refusals.add(
        used & (low > high), "swapped",
        "{column} is {value:#}, above defect_max {high:#}:", "swap them.",
        column="defect_min", value=low, high=high,
    )  # fmt: skip
    if "defect_mode" in items.given and (outside := (mode < low) | (mode > high)).any():
        refusals.add(
            used & outside, "out-of-range",
            "{column} is {value:#}:", "it must lie from defect_min {low:#} to defect_max {high:#}.",
            column="defect_mode", value=mode, low=np.fmax(low, 0), high=high,
        )  # fmt: skip
