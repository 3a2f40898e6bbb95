"""What is worth saying of a plan that was made. A table keeps a bit for each remark."""

from enum import IntFlag

from lotwise.notices import Notice


class Remark(IntFlag):
    FLAT_RAMP = 1
    FREE_SHIPMENTS = 2
    TINY_DELIVERIES = 4
    NO_SAFETY_STOCK = 8
    CURRENT_ASSUMED = 16
    CURRENT_SINGLE = 32
    CURRENT_BREAKS = 64
    IDLE = 128


_NOTICES = {
    Remark.FLAT_RAMP: Notice(
        "flat-ramp",
        "Stock costs the buyer no more than the vendor, so ramp-up gives the just-in-time plan.",
    ),
    Remark.FREE_SHIPMENTS: Notice(
        "free-shipments", "Deliveries are free, so more are always better and max_deliveries binds."
    ),
    Remark.TINY_DELIVERIES: Notice(
        "tiny-deliveries", "A delivery is less than one unit:", "lower max_deliveries."
    ),
    Remark.NO_SAFETY_STOCK: Notice(
        "no-safety-stock",
        "Demand varies, but this plan has no safety stock:",
        "use {@fill_rate} or {@safety_stock}.",
    ),
    Remark.CURRENT_ASSUMED: Notice(
        "current-assumed", "With no current_deliveries, the best number for today's lot is assumed."
    ),
    Remark.CURRENT_SINGLE: Notice(
        "current-single", "Today's single delivery is costed as after-rework."
    ),
    Remark.CURRENT_BREAKS: Notice(
        "current-breaks", "Today's plan breaks a limit, and is costed all the same."
    ),
    Remark.IDLE: Notice("idle", "There is no demand, so nothing is made."),
}


def remarks_in(bits: int) -> tuple[Notice, ...]:
    return tuple(notice for remark, notice in _NOTICES.items() if bits & remark.value)
