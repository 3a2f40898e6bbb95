"""What is worth saying of a plan that was made. A table keeps a bit for each remark."""

from enum import IntFlag, auto

import numpy as np

from lotwise.columns import LOT_FOR_LOT, LOT_RULES
from lotwise.model.arrays import NONE, Floats, Ints, Mask
from lotwise.model.cost import Optimum
from lotwise.model.policies import Policy
from lotwise.model.task import Task
from lotwise.notices import Notice
from lotwise.planning.options import Options
from lotwise.planning.tasks import is_apart, may_wait
from lotwise.plant.items import Items

_MOST_YEARS = 1000


class Remark(IntFlag):
    """The remarks that have no figures, as bits."""

    NO_EARLY_DELIVERY = auto()
    FREE_SHIPMENTS = auto()
    NO_SAFETY_STOCK = auto()
    NO_FIT = auto()
    NO_BACKORDERS = auto()
    STOCK_NOT_BACKLOG = auto()
    NOT_ALL_WAIT = auto()
    EQUAL_FOR_FREIGHT = auto()
    NO_FREIGHT = auto()
    SERVED_TOGETHER = auto()
    SMALL_BUYER = auto()
    NOT_PROVEN = auto()
    CURRENT_AS_PLANNED = auto()
    CURRENT_ASSUMED = auto()
    CURRENT_SINGLE = auto()
    CURRENT_APART = auto()
    CURRENT_SMALL = auto()
    CURRENT_BREAKS = auto()
    FOLLOWS = auto()
    SOLD_FOLLOWS = auto()
    CANNOT_FOLLOW = auto()
    PHANTOM = auto()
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
    Remark.NO_BACKORDERS: Notice(
        "no-backorders",
        "This policy plans no backorders, so backorder_cost does not change it:",
        "just-in-time and continuous do.",
    ),
    Remark.STOCK_NOT_BACKLOG: Notice(
        "no-backorders",
        "A plan with safety stock has no backorders, so backorder_cost does not change it.",
    ),
    Remark.NOT_ALL_WAIT: Notice(
        "no-backorders", "Not all its buyers have a backorder_cost, so none of them waits."
    ),
    Remark.EQUAL_FOR_FREIGHT: Notice(
        "equal-for-freight", "With freight_breaks, ramp-up gives equal deliveries."
    ),
    Remark.NO_FREIGHT: Notice(
        "no-freight", "Under continuous there are no deliveries, so freight_breaks are not used."
    ),
    Remark.SERVED_TOGETHER: Notice(
        "served-together", "Under ramp-up all buyers are served on the same days."
    ),
    Remark.SMALL_BUYER: Notice(
        "small-buyer",
        "The lot is raised to give its smallest buyer a whole unit in each delivery:",
        "add that buyer's demand to another's, or use {@fractional}.",
    ),
    Remark.NOT_PROVEN: Notice(
        "not-proven", "This plan is not proven best, but none costs less than its lower_bound."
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
    Remark.CURRENT_APART: Notice(
        "current-apart", "Today's buyers are served apart, which is costed as just-in-time."
    ),
    Remark.CURRENT_SMALL: Notice(
        "current-small",
        "Today's lot is too small for an early delivery, and is costed as after-rework.",
    ),
    Remark.CURRENT_BREAKS: Notice(
        "current-breaks", "Today's plan breaks a limit, and is costed all the same."
    ),
    Remark.FOLLOWS: Notice(
        "lot-for-lot", "It is made or bought with each run of a parent, and lot_size is the mean."
    ),
    Remark.SOLD_FOLLOWS: Notice(
        "lot-for-lot", "Its own sales come out of those lots, with no cost for deliveries or stock."
    ),
    Remark.CANNOT_FOLLOW: Notice(
        "cannot-follow",
        "It has a fixed lot in spite of its lot_rule:",
        "lot-for-lot needs parents that all have plans, and draws within min_lot and max_lot.",
    ),
    Remark.PHANTOM: Notice("phantom", "It is a phantom, so its parents use its components."),
    Remark.IDLE: Notice("idle", "There is no demand, so nothing is made."),
}


def remarks_on(
    items: Items, policy: Policy, task: Task, best: Optimum, options: Options
) -> dict[Remark, Mask]:
    """For each remark, a mask of the plans that get it."""
    deliveries = np.atleast_2d(best.deliveries).max(axis=0) if items.buyers else best.deliveries
    free = (items.least("shipment_cost") == 0) & ~items.has("deliveries")
    if free.any():
        free = free & (deliveries == items["max_deliveries"])
    remarks = {
        Remark.FREE_SHIPMENTS: free,
        Remark.NO_SAFETY_STOCK: (items["demand_sd"] > 0) & ~items.has("safety_stock"),
        Remark.NO_FIT: ~items.has("hour_price") & ("hour_price" in items.given),
        Remark.CANNOT_FOLLOW: items.lot_rule == LOT_RULES.index(LOT_FOR_LOT),
        Remark.EQUAL_FOR_FREIGHT: items.has_freight_breaks & bool(policy.improve),
        Remark.NO_FREIGHT: items.has_freight_breaks & (not policy.fewest),
        Remark.NOT_PROVEN: best.bound < best.cost * (1 - 1e-11) if items.buyers else NONE,
    }
    if items.gives("backorder_cost"):
        asked, can = items.most("backorder_cost") > 0, np.array(bool(policy.backordered))
        may = may_wait(items) & (options.fill_rate is None)
        none_wait = ~(task.mean(best.backlog) > 0) & ~items.all_have("backorder_cost")
        remarks |= {
            Remark.NO_BACKORDERS: asked & ~can,
            Remark.STOCK_NOT_BACKLOG: asked & can & ~may,
            Remark.NOT_ALL_WAIT: asked & can & may & none_wait & ~is_apart(items, policy),
        }
    if items.buyers and task.shares is not None and policy.fewest:
        one_less = (best.lot - task.limits.step) * task.forms[0].spread
        is_least = (one_less < task.limits.least).any(axis=0) if not options.fractional else NONE
        remarks[Remark.SMALL_BUYER] = is_least & ~items.has("lot_size")
        remarks[Remark.SERVED_TOGETHER] = ~items.buyers.together & bool(policy.improve)
    return remarks


@np.errstate(all="ignore")
def tenths_of_years(years: Floats) -> Ints:
    """Cycles of over a year, rounded so that a table has few different ones. 0 for the rest."""
    tenths, rows = np.zeros(years.size, np.uint16), np.flatnonzero(years > 1 + 1e-9)
    long = np.minimum(years[rows], _MOST_YEARS)
    tenths[rows] = np.where(long < 10, np.rint(10 * long), 10 * np.rint(long))
    return tenths


def remarks_in(bits: int, tenths: int = 0) -> tuple[Notice, ...]:
    """The notices for some bits of Remark, and for a cycle of so many tenths of years."""
    notices = tuple(_NOTICES[remark] for remark in Remark(int(bits)))
    if not tenths:
        return notices
    span = "just over {value:g} year" if tenths == 10 else "{value:,g} years"
    if tenths == 10 * _MOST_YEARS:
        span = f"over {span}"
    long = Notice(
        "long-cycle", f"One lot is {span} of stock:",
        "give max_cycle_days to hold less.", column="max_cycle_days", value=tenths / 10,
    )  # fmt: skip
    return long, *notices
