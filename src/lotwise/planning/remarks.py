"""What is worth saying of a plan that was made. A table keeps a bit for each remark."""

from enum import IntFlag, auto

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice

_MOST_YEARS = 1000


class Remark(IntFlag):
    NO_EARLY_DELIVERY = auto()
    FREE_SHIPMENTS = auto()
    NO_SAFETY_STOCK = auto()
    NO_FIT = auto()
    CURRENT_AS_PLANNED = auto()
    CURRENT_ASSUMED = auto()
    CURRENT_SINGLE = auto()
    CURRENT_SMALL = auto()
    CURRENT_BREAKS = auto()
    IDLE = auto()


_NOTICES = {
    Remark.NO_EARLY_DELIVERY: Notice(
        "no-early-delivery",
        "The early delivery of early-first would be less than one unit, so this is after-rework.",
    ),
    Remark.FREE_SHIPMENTS: Notice(
        "free-shipments", "Deliveries are free, so more are always better and max_deliveries binds."
    ),
    Remark.NO_SAFETY_STOCK: Notice(
        "no-safety-stock",
        "Demand varies, but this plan has no safety stock:",
        "use {@fill_rate} or {@safety_stock}.",
    ),
    Remark.NO_FIT: Notice(
        "no-fit", "No lots keep its machine within {@max_load}, so it has its own plan."
    ),
    Remark.CURRENT_AS_PLANNED: Notice(
        "current-as-planned",
        "With no current_policy, today's lot is taken to be delivered in the planned way.",
    ),
    Remark.CURRENT_ASSUMED: Notice(
        "current-assumed", "With no current_deliveries, the best number for today's lot is assumed."
    ),
    Remark.CURRENT_SINGLE: Notice(
        "current-single", "Today's single delivery is costed as after-rework."
    ),
    Remark.CURRENT_SMALL: Notice(
        "current-small",
        "Today's lot is too small for an early delivery, and is costed as after-rework.",
    ),
    Remark.CURRENT_BREAKS: Notice(
        "current-breaks", "Today's plan breaks a limit, and is costed all the same."
    ),
    Remark.IDLE: Notice("idle", "There is no demand, so nothing is made."),
}


def tenths_of_years(years: Floats) -> Ints:
    """Cycles of over a year, rounded so that a table has few different ones. 0 for the rest."""
    tenths, rows = np.zeros(years.shape, np.uint16), np.flatnonzero(years > 1 + 1e-9)
    long = np.minimum(years[rows], _MOST_YEARS)
    tenths[rows] = np.where(long < 10, np.maximum(np.rint(10 * long), 10), 10 * np.rint(long))
    return tenths


def remarks_in(bits: int, tenths: int = 0) -> tuple[Notice, ...]:
    notices = tuple(notice for remark, notice in _NOTICES.items() if bits & remark.value)
    if not tenths:
        return notices
    span = "just over {value:g} year" if tenths == 10 else "{value:,g} years"
    long = Notice(
        "long-cycle", f"One lot is {'over ' * (tenths == 10 * _MOST_YEARS)}{span} of stock:",
        "give max_cycle_days to hold less.", column="max_cycle_days", value=tenths / 10,
    )  # fmt: skip
    return long, *notices
